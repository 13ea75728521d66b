"""The command as a process: what it imports, and how it ends."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from interface.support import DINNER, HEADER

ELASP = [sys.executable, "-m", "elasp"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes and terminals")

# Grounding this rule over 80 individuals would take years.
CROWD = HEADER + " ".join(f":i{a} :knows :i{b} ." for a in range(80) for b in range(80))
ENDLESS = " ^ ".join(f"knows(?{a}, ?{b})" for a in "abcdefg" for b in "abcdefg" if a < b)


def run(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*ELASP, *arguments], timeout=100, encoding="utf-8", **options)


@pytest.fixture
def endless(tmp_path):
    """A query that warns once it is read, and then never ends."""
    (tmp_path / "crowd.ttl").write_text(CROWD)
    (tmp_path / "clique.swrl").write_text(f"{ENDLESS} -> Popular(?a)")
    files = [str(tmp_path / "crowd.ttl"), str(tmp_path / "clique.swrl")]
    query = "SELECT * { { ?x a :Popular } UNION { ?x a :Unknown } }"
    return ["query", *files, "--query", query, "--format", "json"]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"clingo", "pyoxigraph", "elasp.model", "rich"}),
        (["query", DINNER[1], "--query", "SELECT * { ?x a :Trifle }"], {"rdflib", "rich"}),
        (["query", *DINNER, "--instances", "Guest"], {"rdflib", "rich", "networkx", "pyeda"}),
    ],
)
def test_heavy_libraries_are_not_imported(arguments, unwanted):
    done = run(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "elasp.cli" in imported
    assert not imported & unwanted


def test_the_same_input_gives_the_same_bytes():
    query = "CONSTRUCT { ?s :has [ :all ?all ] } { SELECT ?s (GROUP_CONCAT(STR(?o)) AS ?all) "
    query += "{ ?s ?p ?o } GROUP BY ?s }"
    arguments = ("query", *DINNER, "--query", query, "--format", "turtle")
    first, second = (
        run(*arguments, env=os.environ | {"PYTHONHASHSEED": seed, "LC_ALL": locale}).stdout
        for seed, locale in (("1", "C"), ("2", "C.UTF-8"))
    )
    assert "Noodles" in first
    assert first == second


def test_a_time_limit_ends_a_grounding(endless):
    done = run(*endless, "--timeout", "1.5")
    assert done.returncode == 3
    assert "time limit" in json.loads(done.stdout)["caveats"][0]


@posix
def test_ctrl_c_prints_what_is_certain(endless):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*ELASP, *endless, "--timeout", "60"], **pipes) as process:
        assert any("never mentions" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    assert process.returncode == 3
    assert "Interrupted" in answer["caveats"][0]
    assert answer["head"] == {"vars": ["x"]}


@posix
def test_a_time_limit_ends_the_wait_for_input():
    reading, writing = os.pipe()
    with open(reading) as silent, open(writing, "w"):
        done = run("check", "-", "--timeout", "0.3", stdin=silent)
    assert (done.returncode, done.stdout) == (3, "")
    assert "time limit" in done.stderr


@posix
def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as closed:
        done = run("materialize", *DINNER, stdout=closed)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with open("/dev/full", "w") as full:
        done = run("materialize", *DINNER, stdout=full)
    assert done.returncode == 2
    assert done.stderr.startswith("error: standard output: The result could not be written: ")


@posix
def test_long_work_shows_progress_on_a_terminal(endless):
    screen, terminal = os.openpty()
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([*ELASP, *endless, "--timeout", "60"], **options) as process:
        os.close(terminal)
        shown = b""
        while b" s  " not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert not json.loads(process.stdout.read())["complete"]
    os.close(screen)
