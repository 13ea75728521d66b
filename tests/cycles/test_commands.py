"""`classify --semantics`, `semantics` and the experiment, as a user runs them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from elasp.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples" / "cycles"
CATS, NS = str(EXAMPLES / "cats.ofn"), "http://example.org/cats#"


@pytest.fixture
def unfit(tmp_path):
    path = tmp_path / "unfit.ttl"
    path.write_text(f"<{NS}Lion> <http://www.w3.org/2002/07/owl#disjointWith> <{NS}Tiger> .")
    return str(path)


@pytest.mark.parametrize(
    ("options", "code", "printed"),
    [
        ("gfp --engine bitset", 0, "Lion ≡ Tiger"),
        ("gfp --node-budget 1", 0, "Engine: bitset"),
        ("lfp", 1, "Unsatisfiable classes (3)"),
        ("gfp --why Maneater Lion", 0, "Maneater ⊑ Lion holds"),
        ("gfp --why Cub Lion", 1, "Cub ⊑ Lion does not hold"),
        ("gfp --why Cub Lyon", 2, ""),
        ("gfp --description-graph", 0, "digraph terminology {"),
    ],
)
def test_exit_codes(options, code, printed, capsys):
    assert main(["classify", CATS, "--semantics", *options.split()]) == code
    assert printed in capsys.readouterr().out


def test_unfit_axioms_are_refused_or_left_out(unfit, capsys):
    command = ["classify", CATS, unfit, "--semantics", "gfp", "--format", "json"]
    assert main(command) == 2
    refusal = capsys.readouterr()
    assert not refusal.out
    assert all(word in refusal.err for word in ("Lion", "unfit.ttl", "--ignore-unfit"))
    assert main([*command, "--ignore-unfit"]) == 3
    answer = json.loads(capsys.readouterr().out)
    assert not answer["complete"]
    assert [NS + "Lion", NS + "Tiger"] in answer["subclass_of"]


def test_all_three_semantics_read_the_same_axioms(unfit, capsys):
    assert main(["semantics", CATS, "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out)["disagreements"]
    claim = {"sub": NS + "Lion", "sup": NS + "Tiger"}
    assert claim | {"descriptive": False, "gfp": True, "lfp": True} in rows
    assert main(["semantics", CATS, unfit, "--format", "json", "--ignore-unfit"]) == 3
    assert json.loads(capsys.readouterr().out)["disagreements"] == rows


def test_the_command_works_without_pyeda():
    script = "import sys; sys.modules['pyeda'] = None; from elasp.cli import main; main()"
    command = [sys.executable, "-c", script, "classify", CATS, "--semantics", "gfp"]
    assert b"Engine: bitset" in subprocess.run(command, capture_output=True, check=True).stdout


def test_the_experiment_prints_a_row_for_each_size():
    pytest.importorskip("pyeda")
    command = [sys.executable, EXAMPLES / "copies.py", "--copies", "1", "3", "--runs", "1"]
    table = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    assert [row.split()[1] for row in table.splitlines()] == ["copies", "---:", "1", "3"]
