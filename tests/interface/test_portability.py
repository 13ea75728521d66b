"""elasp with what only POSIX has taken away. This is a simulation, and not a run on Windows."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from interface.support import DINNER

ROOT = Path(__file__).parents[2]
MERGE = sorted(map(str, (ROOT / "examples" / "debugging").glob("*.omn")))
WITHOUT_POSIX = os.environ | {
    "PYTHONPATH": os.pathsep.join([str(Path(__file__).parent / "without_posix"), str(ROOT)]),
    "PYTHONWARNDEFAULTENCODING": "1",
}


def python(*arguments, env=WITHOUT_POSIX):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=200)


@pytest.mark.parametrize(
    "code",
    [
        "os.fork",
        "os.getppid",
        "signal.setitimer",
        "import fcntl",
        "from os import killpg",
        "open(0)",
    ],
)
def test_the_calls_are_really_taken_away(code):
    as_part_of_elasp = f"exec(compile({code!r}, elasp.__file__, 'exec'), vars(elasp) | locals())"
    done = python("-c", f"import elasp, os, signal; __name__ = 'elasp'; {as_part_of_elasp}")
    assert any(word in done.stderr for word in ("portable", "POSIX", "cannot import", "encoding"))
    assert done.returncode == 1


def test_every_module_can_be_imported():
    program = """
import importlib, pkgutil, elasp
for module in pkgutil.walk_packages(elasp.__path__, "elasp."):
    importlib.import_module(module.name)
"""
    done = python("-c", program)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["query", *DINNER, "--query", ROOT / "examples" / "unsafe-orders.rq"],
        ["classify", *MERGE],
        ["debug", *MERGE],
        ["debug", *MERGE, "--method", "saturation", "--jobs", 2],
    ],
    ids=["query", "classify", "debug", "debug with jobs"],
)
def test_a_command_answers_as_usual(arguments, tmp_path):
    command = ["-m", "elasp", *arguments, "--timeout", 150, "--format", "json"]
    usual = python(*command, env=os.environ)
    output = tmp_path / "answer.json"
    output.write_text("An earlier answer, which is replaced.", encoding="utf-8")
    done = python(*command, "--output", output)
    assert (done.returncode, done.stderr) == (usual.returncode, "")
    assert output.read_text(encoding="utf-8") == usual.stdout
    assert json.loads(usual.stdout)["complete"]


def test_a_busy_pool_ends_at_once_and_in_silence():
    program = """
import os, time
from elasp.cli.workers import workers
with workers(2) as pool:
    pool.submit(int).result()
    tasks = [pool.submit(time.sleep, 1000) for _ in range(20)]
    time.sleep(0.2)
    for task in tasks:
        task.cancel()
os._exit(0)
"""
    done = python("-c", program)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("env", [os.environ, WITHOUT_POSIX], ids=["as usual", "without POSIX"])
def test_a_busy_worker_ends_when_its_owner_is_killed(env):
    program = """
from elasp.asp import Solver
def started():
    print(flush=True)
    return [2000]
solver = Solver(functions={"started": started}, may_explode=True)
solver.ground("n(1..@started()). :- n(A), n(B), n(C), n(D), A + B + C + D < 0.")
"""
    with subprocess.Popen(
        [sys.executable, "-c", program], env=env, stdout=subprocess.PIPE
    ) as owner:
        owner.stdout.readline()
        time.sleep(0.5)  # For the reply to reach the worker, which then reads no more.
        (worker,) = (child for child in psutil.Process(owner.pid).children() if is_clingo(child))
        owner.kill()
    deadline = time.monotonic() + 20
    while is_clingo(worker) and time.monotonic() < deadline:
        time.sleep(0.05)
    if is_clingo(worker):
        worker.kill()
        pytest.fail("The worker went on grounding.")


def is_clingo(process):
    """Whether it runs the worker's script. One that has ended has no command line."""
    try:
        return "backend.py" in " ".join(process.cmdline())
    except psutil.Error:
        return False
