"""The reasoner against its twins: a finite model finder, and its own plainest settings."""

import pytest
from reasoning.asking import all_facts, subsumptions
from reasoning.finite_models import certain_facts, finite_answer
from reasoning.small_worlds import CLASSES, INDIVIDUALS, World

from elasp import model as m
from elasp.inference import certain
from elasp.inference.check import together as model_check
from elasp.inference.engine import Engine
from elasp.inference.search import admission
from elasp.tableau import search
from elasp.tableau.settings import Settings

CLOSED_DOMAIN = m.SubClassOf(m.THING, m.OneOf(INDIVIDUALS))
PROBE = m.NamedIndividual("urn:probe")


def with_axioms(knowledge, *axioms):
    return knowledge.adding(m.KnowledgeBase(dict.fromkeys(axioms, "test")))


@pytest.mark.parametrize("seed", range(150))
def test_certain_facts_are_those_of_all_small_models(seed):
    knowledge = World(seed).knowledge()
    facts = all_facts(knowledge)
    assert facts == finite_answer(knowledge, facts)


@pytest.mark.parametrize("seed", range(200, 260))
def test_over_a_closed_domain_the_model_finder_is_exact(seed):
    knowledge = World(seed).knowledge(CLOSED_DOMAIN, size=(2, 6))
    assert all_facts(knowledge) == certain_facts(knowledge, 3)


@pytest.mark.parametrize("seed", range(300, 350))
def test_the_subsumers_of_a_class_are_the_types_of_any_member(seed):
    knowledge = World(seed, without=("rules", "keys")).knowledge()
    found = subsumptions(knowledge)
    if found is None:
        assert certain_facts(knowledge, 7) is None
        return
    for name in CLASSES:
        facts = certain_facts(with_axioms(knowledge, m.ClassAssertion(name, PROBE)), 7)
        types = {m.NOTHING.iri} if facts is None else {f[0] for f in facts if f[1:] == (PROBE.iri,)}
        assert {sup for sub, sup in found if sub == name.iri} == types - {name.iri}


@pytest.mark.parametrize("seed", range(400, 460))
def test_an_assertion_is_entailed_exactly_when_it_is_certain(seed):
    world = World(seed)
    knowledge = world.knowledge()
    facts = all_facts(knowledge)
    x, y, name, role = world.individual(), world.individual(), world.name(), world.role()
    link = (
        (role.property.iri, y.iri, x.iri)
        if isinstance(role, m.Inverse)
        else (role.iri, x.iri, y.iri)
    )
    claims = {m.ClassAssertion(name, x): (name.iri, x.iri), m.PropertyAssertion(role, x, y): link}
    for claim, fact in claims.items():
        assert Engine(knowledge).entails([claim]).holds == (facts is None or fact in facts)


@pytest.mark.parametrize("seed", range(500, 620))
def test_checking_by_kinds_agrees_with_checking_everything_together(seed, monkeypatch):
    knowledge = World(seed).knowledge(size=(5, 12))
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", 1000)
    by_kinds = all_facts(knowledge)
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", 0)
    assert all_facts(knowledge) == by_kinds


@pytest.mark.parametrize("seed", range(700, 780))
def test_one_node_for_many_alike_agrees_with_a_node_for_each(seed, monkeypatch):
    world = World(seed, most=4, without=("rules", "keys"))
    world.features.add("counting")
    knowledge = world.knowledge(size=(2, 6))
    monkeypatch.setattr(search, "PROXY_FROM", 100)
    one_each = subsumptions(knowledge)
    monkeypatch.setattr(search, "PROXY_FROM", 2)
    assert subsumptions(knowledge) == one_each


@pytest.mark.parametrize("seed", range(800, 880))
def test_the_disjointness_test_changes_no_answer(seed):
    knowledge = World(seed).knowledge()
    for answers in (all_facts, subsumptions):
        assert answers(knowledge, settings=Settings(False)) == answers(knowledge)


@pytest.mark.parametrize("seed", range(900, 1020))
def test_admitting_equalities_as_needed_agrees_with_admitting_all(seed, monkeypatch):
    world = World(seed)
    world.features |= {"counting", "rules"}
    knowledge = world.knowledge()
    all_at_once = all_facts(knowledge)
    monkeypatch.setattr(admission, "FIRST_ALLOWANCE", 0)
    assert all_facts(knowledge) == all_at_once


@pytest.mark.parametrize("seed", range(1100, 1220))
def test_a_first_attempt_among_the_neighbours_changes_no_answer(seed, monkeypatch):
    knowledge = World(seed).knowledge(size=(5, 12))
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", 0)
    together = all_facts(knowledge)
    monkeypatch.setattr(model_check, "NEARBY", 1 + seed % 2)
    assert all_facts(knowledge) == together
