from __future__ import annotations

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from interface.support import (
    CLASH,
    DINNER,
    FAMILY,
    MISSING_IMPORT,
    NS,
    names,
    ontology,
    reason,
    table,
)
from rdflib import OWL, RDF, Literal

import elasp
from elasp.budget import Budget
from elasp.rendering import json_text


def test_every_public_name_resolves():
    assert all(callable(getattr(elasp, name)) for name in elasp.__all__)
    assert not hasattr(elasp, "Engine")


def test_the_dinner_needs_a_rule_a_builtin_a_default_and_cases():
    dinner, query = elasp.load(*DINNER), "SELECT * { ?guest :mustAvoid ?dish }"
    by_chaining = ["Ben Hummus", "Cleo SherryTrifle", "Dan SherryTrifle"]
    assert table(elasp.Reasoner(dinner, rule_semantics="forward").query(query)) == by_chaining
    assert table(elasp.Reasoner(dinner).query(query)) == ["Ada Noodles", *by_chaining]


def test_instances_are_a_sorted_set():
    found = reason(FAMILY).instances("Human or Animal")
    assert found == names("Jack", "Mary", "Rex") == list(found)
    assert found == set(names("Rex", "Jack", "Mary"))
    assert found - set(names("Jack")) == set(names("Mary", "Rex"))
    assert found != names("Jack")
    assert (found.complete, found.caveats, len(found)) == (True, (), 3)


def test_an_ontology_is_extended_by_copying():
    family = ontology(FAMILY)
    more = family.with_axioms("Jack Type not Animal").with_rules("Human(?x) -> Mortal(?x)")
    assert elasp.Reasoner(more).instances("Mortal") == names("Jack", "Mary")
    assert elasp.Reasoner(family).instances("Human") == names("Mary")
    assert pickle.loads(pickle.dumps(more)).axioms == more.axioms


@pytest.mark.parametrize("suffix", [".ttl", ".owl", ".ofn"])
def test_an_ontology_is_saved_but_never_over_its_source(tmp_path, suffix):
    family, path = ontology(FAMILY), tmp_path / f"family{suffix}"
    family.write(path)
    again = elasp.load(path)
    assert set(again.axioms) == set(family.axioms)
    with pytest.raises(elasp.InputError, match="input"):
        again.write(path)


def test_entailment():
    reasoner = reason(FAMILY)
    assert reasoner.entails("Jack Type Being", "Orphan SubClassOf Child")
    assert not reasoner.entails("Jack Type Being", "Jack Type Human")
    assert reasoner.entails(ontology(":Jack a :Child ."))
    with pytest.raises(elasp.Undecided, match="absent"):
        reasoner.entails(ontology(":Jack a :Child ." + MISSING_IMPORT))


@pytest.mark.filterwarnings("ignore:The tuples of")
def test_materialization_has_all_facts_or_the_new_ones():
    reasoner = reason(FAMILY, "parent(?x, ?y) ^ age(?y, ?a) -> raised(?y, ?x, ?a)")
    jack, mary, ann, annie = names("Jack", "Mary", "Ann", "Annie")
    human, being, age, raised = names("Human", "Being", "age", "raised")
    everything, new = reasoner.materialize(), reasoner.materialize(new=True)
    told = {(mary, RDF.type, human), (jack, age, Literal(9)), (annie, OWL.sameAs, ann)}
    assert told <= set(everything.graph) - set(new.graph)
    assert (jack, RDF.type, being) in new.graph
    assert list(new.graph.subjects(age)) == [annie]
    assert {row[:2] for row in new.tuples[raised]} == {(ann, mary), (annie, mary), (mary, jack)}
    tuples = [row[:3] for row in everything.to_json()["tuples"]]
    assert [NS + "raised", str(mary), str(jack)] in tuples
    assert "raised(Mary, Jack, " in everything.serialize()


@pytest.mark.parametrize(
    "ask",
    [
        lambda reasoner: reasoner.instances("Human"),
        lambda reasoner: reasoner.materialize(),
        lambda reasoner: reasoner.classify(),
        lambda reasoner: reasoner.entails("Human SubClassOf Animal"),
    ],
)
def test_without_a_model_nothing_is_answered(ask):
    reasoner = reason(CLASH)
    assert reasoner.is_consistent() is False
    with pytest.raises(elasp.Inconsistent):
        ask(reasoner)


def test_what_is_not_proved_is_undecided():
    reasoner = reason(FAMILY + MISSING_IMPORT)
    with pytest.raises(elasp.Undecided, match="absent"):
        reasoner.is_consistent()
    assert reasoner.entails("Jack Type Being")
    assert reasoner.materialize().to_json()["consistent"] is None
    assert "Incomplete" in reasoner.instances("Human")._repr_html_()


@pytest.mark.parametrize("polls", [0, 1, 2, 3, 5, 8, 13])
def test_each_call_gets_the_whole_time_again(monkeypatch, polls):
    reasoner, query = reason(FAMILY, timeout=600), "SELECT ?x { ?x a :Being }"
    left, check = iter(range(polls)), Budget.check

    def run_out(budget):
        if next(left, None) is None:
            budget.interrupt()
        check(budget)

    with monkeypatch.context() as patch:
        patch.setattr(Budget, "check", run_out)
        early = reasoner.query(query)
    late = reasoner.query(query)
    assert (table(late), late.complete) == (["Ann", "Annie", "Jack", "Mary", "Rex"], True)
    assert table(early) == table(late) if early.complete else set(table(early)) <= set(table(late))


def test_a_query_too_big_for_its_time_keeps_the_rows_found():
    numbers = " ".join(map(str, range(500)))
    product = " ".join(f"VALUES ?{name} {{ {numbers} }}" for name in "abc")
    query = f"SELECT * {{ {product} FILTER(?a + ?b = ?c) FILTER(?a + ?c < 900 + ?b) }}"
    rows = reason(FAMILY, timeout=0.2).query(query)
    assert "time limit" in rows.caveats[0]
    assert all(a.value + b.value == c.value for a, b, c in rows)


def test_ctrl_c_leaves_the_reasoner_usable(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    reasoner = reason(FAMILY)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Budget, "check", interrupt)
        reasoner.query("SELECT ?x { ?x a :Human }")
    assert table(reasoner.query("SELECT ?x { ?x a :Human }")) == ["Mary"]


def test_any_executor_gives_the_same_answers():
    with ThreadPoolExecutor(2) as executor:
        shared = reason(FAMILY, executor=executor).classify()
    assert shared.to_json() == reason(FAMILY).classify().to_json()


def test_misuse_is_explained():
    with pytest.raises(elasp.InputError, match=r"elasp\.load"):
        elasp.Reasoner("family.ttl")
    with pytest.raises(elasp.InputError, match="certain, forward, merged"):
        reason(FAMILY, rule_semantics="backward")
    with pytest.raises(elasp.InputError, match="nothing to load"):
        elasp.load()
    with pytest.raises(elasp.InputError, match="Choose one of"):
        reason(FAMILY).instances("Human").serialize("turtle")


def test_json_is_the_same_in_however_many_pieces(monkeypatch):
    facts = elasp.Reasoner(elasp.load(*DINNER)).materialize()
    whole = facts.serialize("json")
    monkeypatch.setattr(json_text, "_ROWS_A_PIECE", 2)
    assert facts.serialize("json") == whole
    assert json.loads(whole) == facts.to_json()
