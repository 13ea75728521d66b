"""No file holds less than was asked for without saying so, or another format than its name."""

from __future__ import annotations

import gzip
import json
from pathlib import Path

import pytest
from interface.support import FAMILY, HEADER, ontology

import elasp
from elasp.cli import main

GRANDPARENTS = "parent(?x, ?y) ^ parent(?y, ?z) -> grandparent(?x, ?z)"
LINES = "Predicate: line\nparent(?x, ?y) ^ parent(?y, ?z) -> line(?x, ?y, ?z)"
LEFT_OUT = "SWRL cannot say parent(?x, ?y) ^ parent(?y, ?z) -> line(?x, ?y, ?z), so it is left out."


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("family.ttl").write_text(f"{HEADER}{FAMILY}:Centaur rdfs:subClassOf :Human, :Animal .")
    Path("rules.swrl").write_text(f"{GRANDPARENTS}\n{LINES}")
    return lambda command: (main(command.split()), *capsys.readouterr())


def test_a_rule_file_is_refused_for_more_than_rules(run):
    code, out, err = run("debug family.ttl --repaired out.swrl")
    assert (code, out) == (2, "")
    assert "holds only rules" in err
    with pytest.raises(elasp.InputError, match="holds only rules"):
        elasp.load("family.ttl").write("out.swrl")
    assert not Path("out.swrl").exists()


def test_rules_alone_are_written_as_rule_text(tmp_path):
    rules = ontology(":parent a owl:ObjectProperty .", LINES)
    rules.write(tmp_path / "out.swrl")
    assert elasp.load(tmp_path / "out.swrl").rules == rules.rules


@pytest.mark.parametrize("suffix", ["ttl", "owl", "jsonld", "ofn", "omn"])
def test_a_repair_is_written_less_the_rules_beyond_swrl(run, suffix):
    code, out, _ = run(f"debug family.ttl rules.swrl --repaired out.{suffix} --format json")
    assert (code, json.loads(out)["caveats"]) == (3, [f"out.{suffix}: {LEFT_OUT}"])
    written = elasp.load(f"out.{suffix}")
    assert [note.value.lexical for note in written.ontology_annotations] == [LEFT_OUT]
    reasoner = elasp.Reasoner(written)
    assert reasoner.entails("Jack grandparent Ann")
    assert reasoner.debug().coherent


def test_python_warns_of_the_rules_that_it_leaves_out():
    with pytest.warns(UserWarning, match="SWRL cannot say") as heard:
        text = ontology(FAMILY, LINES).serialize(format="functional")
    assert [str(warning.message) for warning in heard] == [LEFT_OUT]
    assert "DLSafeRule" not in text


def test_the_suffix_before_gz_gives_the_syntax(tmp_path):
    ontology(FAMILY).write(tmp_path / "out.ofn.gz")
    assert gzip.decompress((tmp_path / "out.ofn.gz").read_bytes()).startswith(b"Prefix(")


@pytest.mark.parametrize(
    ("command", "output", "offered"),
    [
        ("classify", "h.ofn", ".txt, .json, .ttl, .nt, .rdf, .dot"),
        ("classify", "h.omn.gz", ".ttl"),
        ("classify", "h.jsonld", ".ttl"),
        ("classify --semantics gfp --why A B", "h.ttl", ".txt, .json,"),
        ("classify --semantics gfp --description-graph", "h.ttl", ".txt, .json, .dot,"),
        ("materialize", "facts.ofn", ".jsonld"),
        ("materialize", "facts.xlsx", ".csv"),
        ("merge --compare", "m.swrl", ".txt, .json,"),
        ("check", "answer.html", ".txt, .json,"),
    ],
)
def test_a_suffix_that_cannot_be_kept_is_refused_before_reading(run, command, output, offered):
    code, _, err = run(f"{command} absent.ttl -o {output}")
    assert code == 2
    assert err.startswith(f"error: {output}: This answer cannot be written as ")
    assert offered in err
    assert not Path(output).exists()


@pytest.mark.parametrize(
    ("options", "start"),
    [("-o h.log", "owl:Thing"), ("-o h.xml", "<?xml"), ("--format json -o h.ofn", "{")],
)
def test_other_suffixes_and_a_stated_format_are_obeyed(run, options, start):
    assert run(f"classify family.ttl {options}")[0] == 1
    assert Path(options.split()[-1]).read_text(encoding="utf-8").startswith(start)
