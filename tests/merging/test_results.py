"""`elasp merge` and `elasp.merge_rules`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from merging.small import NS, ontology, random_ontology

import elasp
from elasp import model as m
from elasp.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples" / "merging"
PARENTS = [str(EXAMPLES / "parents.omn"), str(EXAMPLES / "parents.swrl")]
TWO_TERMS = "a Type A or B", "A(?x) ^ p(?x, ?y) -> G(?x)", "B(?x) ^ p(?x, ?y) -> H(?y)"


def command(capsys, *arguments):
    code = main(["merge", *map(str, arguments)])
    return code, *capsys.readouterr()


def forward(knowledge, expression):
    found = elasp.Reasoner(knowledge, rule_semantics="forward").instances(expression)
    return sorted(iri.partition("#")[2] for iri in found)


def test_the_result_has_rules_sources_definitions_and_reasons():
    result = elasp.merge_rules(elasp.load(*PARENTS))
    assert result.complete
    assert result.rules == [
        (
            "Animal_or_Human(?x) ^ parent(?x, ?y) -> Animal_or_Human(?y)",
            (
                "Human(?x) ^ parent(?x, ?y) -> Human(?y)",
                "Animal(?x) ^ parent(?x, ?y) -> Animal(?y)",
            ),
        )
    ]
    assert result.definitions == {"Animal_or_Human": "Animal or Human"}
    assert result.why_not("humans", 2) is None
    assert "role atoms do not match" in result.why_not("doctors", "vets")
    assert forward(result.ontology, "Animal_or_Human") == ["Jack", "Johnson", "Mary"]


@pytest.mark.parametrize("pair", [("humans", "nobody"), (0, 1), (1, 5), (1, "humans")])
def test_a_rule_that_is_not_there_is_bad_input(pair):
    with pytest.raises(elasp.InputError):
        elasp.merge_rules(elasp.load(*PARENTS)).why_not(*pair)


def test_json(capsys):
    code, out, _ = command(capsys, *PARENTS, "--format", "json")
    answer = json.loads(out)
    assert (code, answer["complete"]) == (0, True)
    assert [rule.split("(")[0] for rule in answer["rules"]] == ["DLSafeRule"]
    assert "ObjectUnionOf(<http://example.org/parents#Animal>" in answer["definitions"][0]
    assert list(map(len, answer["sources"])) == [2]
    assert [pair["reason"] for pair in answer["unmerged"]] == ["different-roles"]


def test_why_not_in_json(capsys):
    answer = json.loads(command(capsys, *PARENTS, "--why-not", 3, 4, "--format", "json")[1])
    assert (len(answer["rules"]), answer["merged"], answer["reason"]) == (
        2,
        False,
        "different-roles",
    )


@pytest.mark.parametrize("suffix", ["swrl", "ttl", "owl", "nt", "jsonld", "ofn", "omn"])
def test_an_exported_file_gives_a_forward_engine_the_merged_answers(capsys, tmp_path, suffix):
    path = tmp_path / f"merged.{suffix}"
    assert command(capsys, *PARENTS, "-o", path) == (0, "", "")
    loaded = elasp.load(*PARENTS, path) if suffix == "swrl" else elasp.load(path)
    assert len(loaded.rules) == 5
    assert forward(loaded, "Human or Animal") == ["Jack", "Johnson", "Mary"]
    assert not elasp.merge_rules(loaded).rules


def test_manchester_rules_have_no_annotations_since_the_owl_api_fails_on_them():
    result = elasp.merge_rules(elasp.load(*PARENTS))
    assert "From [humans]" in result.serialize("functional")
    assert "Annotations" not in result.serialize("manchester")


def test_a_rule_file_holds_any_merged_rule(tmp_path):
    for seed in range(8):
        knowledge = random_ontology(seed, rich=True)
        result = elasp.merge_rules(knowledge, all_pairs=True)
        result.write(tmp_path / "merged.swrl")
        assert len(elasp.load(tmp_path / "merged.swrl").rules) == len(result.rules)


def test_owl_leaves_out_a_head_that_swrl_cannot_say_and_tells(tmp_path):
    result = elasp.merge_rules(ontology(*TWO_TERMS))
    with pytest.warns(UserWarning, match="SWRL cannot say"):
        result.write(tmp_path / "merged.ttl")
    assert len(elasp.load(tmp_path / "merged.ttl").rules) == 2
    assert "left out" in (tmp_path / "merged.ttl").read_text()


def test_the_command_is_incomplete_when_it_leaves_a_rule_out_or_reaches_its_limit(capsys, tmp_path):
    ontology(*TWO_TERMS).write(tmp_path / "in.ofn")
    code, _, err = command(capsys, tmp_path / "in.ofn", "--format", "turtle")
    assert code == 3
    assert "SWRL cannot say" in err
    ontology(*(f"A{n}(?x) -> H{n}(?x)" for n in range(3))).write(tmp_path / "in.swrl")
    code, out, _ = command(
        capsys, tmp_path / "in.swrl", "--all-pairs", "--limit=1", "--format=swrl"
    )
    assert code == 3
    assert out.startswith("# Merging stopped at its limit")


def test_an_input_is_never_overwritten(tmp_path):
    ontology("A(?x) -> H(?x)").write(tmp_path / "in.ofn")
    with pytest.raises(elasp.InputError, match="input"):
        elasp.merge_rules(elasp.load(tmp_path / "in.ofn")).write(tmp_path / "in.ofn")


@pytest.mark.parametrize(
    "options", [["--instances", "Human"], ["--compare", "--format", "swrl"], ["--limit", "0"]]
)
def test_options_that_make_no_sense_are_bad_usage(capsys, options):
    assert command(capsys, *PARENTS, *options)[:2] == (2, "")


def test_a_rules_name_cannot_steer_a_terminal_or_break_out_of_a_comment(tmp_path):
    knowledge = ontology(*TWO_TERMS)
    name = m.Annotation(m.LABEL, m.Literal("\x1b[2J\n-> false"))
    named = knowledge.adding(m.KnowledgeBase({}, annotations={knowledge.rules[0]: (name,)}))
    result = elasp.merge_rules(named)
    assert "\x1b" not in repr(result) + result.serialize("swrl")
    result.write(tmp_path / "merged.swrl")
    assert len(elasp.load(tmp_path / "merged.swrl").rules) == 1


def test_introduced_names_never_appear_in_answers():
    reasoner = elasp.Reasoner(ontology(*TWO_TERMS, "a p b"), rule_semantics="merged")
    assert "merged#" not in reasoner.materialize().serialize("json")
    types = {str(row[0]) for row in reasoner.query("SELECT ?c WHERE { :a a ?c }")}
    assert all(iri.startswith((NS, m.OWL)) for iri in types)


def test_the_output_does_not_depend_on_hash_order():
    script = (
        "import elasp; from merging.small import random_ontology\n"
        "for seed in range(20):\n"
        "    print(elasp.merge_rules(random_ontology(seed, True), all_pairs=seed % 4 == 0))"
    )

    def output(seed):
        variables = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.check_output([sys.executable, "-c", script], env=variables)

    assert output("1") == output("2")
