"""The generator, the grid, and the scripts that plot them."""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from merging.test_results import EXAMPLES, PARENTS

import elasp
from elasp import experiments
from elasp import model as m

GRID = {"mergeable": [0.0, 0.5, 1.0], "seed": [1]}
SMALL = {"rules": 8, "individuals": 30}


def without_times(rows):
    return [{k: v for k, v in row.items() if not k.endswith("seconds")} for row in rows]


@pytest.mark.parametrize(("rules", "depth", "individuals"), [(2, 1, 0), (7, 2, 31), (20, 50, 100)])
def test_the_generator_makes_as_much_as_it_is_asked_for(rules, depth, individuals):
    ontology = experiments.generate(rules=rules, depth=depth, individuals=individuals)
    assert len(ontology.rules) == rules
    assert len(ontology.entities(m.NamedIndividual)) == individuals


def test_the_seed_decides_the_ontology():
    first, again, other = (experiments.generate(seed=seed).axioms for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("mergeable", "disjunctive", "recalls"),
    [(1, 0.25, [0.75, 1, 1]), (0, 0.25, [0.75, 0.75, 1]), (0.5, 1, [0, 0.5, 1]), (1, 0, [1, 1, 1])],
)
def test_recall_is_as_the_construction_says(mergeable, disjunctive, recalls):
    shares = {"mergeable": mergeable, "disjunctive": disjunctive}
    rows = experiments.run({}, rules=24, depth=3, individuals=64, instances="Goal", **shares)
    assert [row["recall"] for row in rows] == recalls
    assert [bool(row["merged_rules"]) for row in rows] == [False, recalls[0] < recalls[1], False]
    assert rows[2]["answers"] == 16


def test_the_users_own_files_give_rows_that_pandas_reads():
    pandas = pytest.importorskip("pandas")
    rows = experiments.run({"instances": ["Human or Animal", "Carer"]}, files=PARENTS)
    table = pandas.DataFrame(rows).pivot(index="instances", columns="semantics", values="answers")
    assert table.to_dict("index") == {
        "Human or Animal": {"forward": 1, "merged": 3, "certain": 3},
        "Carer": {"forward": 0, "merged": 0, "certain": 1},
    }


def test_a_row_that_ran_out_of_time_has_no_recall():
    rows = experiments.run({}, timeout=0, **SMALL)
    assert {(row["complete"], row["recall"]) for row in rows} == {(False, None)}


def test_a_pair_of_any_size_merges():
    grid = {"class_atoms": [3], "role_atoms": [0, 4], "all_pairs": [False, True]}
    rows = experiments.run(
        grid, measure=experiments.measure_merging, generator=experiments.rule_pair
    )
    assert [(row["merged_rules"], row["definitions"]) for row in rows] == [(1, 1), (1, 9)] * 2


@pytest.mark.parametrize(
    "grid",
    [
        {"rules": 10},
        {"rule": [10]},
        {"mergeable": [2]},
        {"depth": [0]},
        {"files": ["a"], "seed": [1]},
    ],
)
def test_a_bad_grid_is_bad_input(grid):
    with pytest.raises(elasp.InputError):
        experiments.run(grid)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_same_rows(pool):
    with pool(2) as executor:
        rows = experiments.run(GRID, executor=executor, **SMALL)
    assert without_times(rows) == without_times(experiments.run(GRID, **SMALL))


@pytest.mark.parametrize(("name", "jobs"), [("recall", 1), ("time", 1), ("cost", 2)])
def test_each_script_draws_its_plot(tmp_path, name, jobs):
    pytest.importorskip("pandas")
    pytest.importorskip("matplotlib")
    script, picture = EXAMPLES / f"plot_{name}.py", tmp_path / "plot.png"
    options = ["--quick", f"--jobs={jobs}", f"--output={picture}"]
    table = subprocess.check_output([sys.executable, script, *options], text=True)
    assert "seconds" in table.splitlines()[0]
    assert picture.read_bytes().startswith(b"\x89PNG")
