"""Work spread over a Dask cluster of real processes gives the same results, even if one is lost."""

import os
from concurrent.futures import Executor

import pytest
from merging.small import ontology
from merging.test_experiments import GRID, SMALL, without_times

import elasp
from elasp import experiments

distributed = pytest.importorskip("distributed")


class LosingAWorker(Executor):
    """Hands tasks to a cluster. The first worker to start on the second task dies in it."""

    def __init__(self, client, marker):
        self.executor, self.marker, self.tasks = client.get_executor(pure=False), marker, 0

    def submit(self, task, *arguments):
        def fatal_once(marker):
            if not marker.exists():
                marker.touch()
                os._exit(1)
            return task(*arguments)

        self.tasks += 1
        if self.tasks == 2:
            return self.executor.submit(fatal_once, self.marker)
        return self.executor.submit(task, *arguments)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "processes": True,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
        "local_directory": str(tmp_path_factory.mktemp("cluster")),
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as connected:
        yield connected


def grid(executor):
    return without_times(experiments.run(GRID, executor=executor, **SMALL))


def debugging(executor):
    conflicts = [f"A{n} SubClassOf {sup}" for n in range(4) for sup in (f"B{n}", f"not B{n}")]
    reasoner = elasp.Reasoner(ontology(*conflicts), executor=executor)
    return reasoner.debug(method="saturation").to_json()


def classification(executor):
    """The test makes a share of the classes small, so that these few are spread."""
    axioms = [f"A{n} SubClassOf B{n} or C{n}" for n in range(4)]
    axioms += [f"{case}{n} SubClassOf p only D" for n in range(4) for case in "BC"]
    knowledge = ontology(*axioms, "E EquivalentTo p only D")
    return elasp.Reasoner(knowledge, executor=executor).classify().to_json()


def test_the_clusters_own_executor_runs_a_grid(client):
    assert grid(client.get_executor()) == grid(None)


@pytest.mark.parametrize("job", [grid, debugging, classification])
def test_losing_a_worker_changes_no_result(client, tmp_path, monkeypatch, job):
    monkeypatch.setattr("elasp.inference.hierarchy.classification.SHARE", 2)
    executor = LosingAWorker(client, tmp_path / "lost")
    assert job(executor) == job(None)
    assert executor.marker.exists()
