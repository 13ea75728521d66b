"""Forward semantics against its definition: assert what fires, and reason again from nothing."""

from itertools import product

import pytest
from notation import iri, knowledge
from reasoning.asking import all_facts
from reasoning.dense_worlds import DenseWorld, X, Y
from reasoning.small_worlds import INDIVIDUALS

from elasp import model as m
from elasp.inference import certain
from elasp.inference.check import kinds
from elasp.inference.search import answer_sets

GOALS = [m.Class(iri(f"Goal{number}")) for number in range(2)]
"""No axiom mentions these, so a rule that concludes one cannot undo a model."""


def random_rule(world):
    def named():
        return world.choice([*world.classes, *GOALS])

    body = [m.ClassAtom(named(), (X,))]
    if world.random.random() < 0.4:
        body.append(m.PropertyAtom(world.choice(world.properties), (X, Y)))
    head = world.choice([named(), named(), world.choice(GOALS), m.Or((named(), named()))])
    return m.Rule(tuple(body), ((m.ClassAtom(head, body[-1].terms[-1:]),),))


def stating(axioms):
    return m.KnowledgeBase(dict.fromkeys(axioms, "test"))


def fired(rules, facts):
    for rule, x, y in product(rules, INDIVIDUALS, INDIVIDUALS):
        value, ((head,),) = {X: x, Y: y}, rule.head
        body = ((atom.fields()[0].iri, *(value[t].iri for t in atom.terms)) for atom in rule.body)
        if facts.issuperset(body):
            yield m.ClassAssertion(head.type, value[head.terms[0]])


def forward_by_restarts(axioms, rules):
    asserted = set()
    while (facts := all_facts(axioms.adding(stating(sorted(asserted))))) is not None:
        if asserted == (asserted := set(fired(rules, facts))):
            break
    return facts


@pytest.mark.parametrize("seed", range(120))
def test_forward_facts_are_those_of_firing_and_starting_again(seed, monkeypatch):
    monkeypatch.setattr(kinds, "COMMON_FROM", seed % 2)
    world = DenseWorld(seed, without=("rules", "builtins"))
    axioms, rules = world.knowledge(), [random_rule(world) for _ in range(4)]
    assert all_facts(axioms.adding(stating(rules)), "forward") == forward_by_restarts(axioms, rules)


@pytest.mark.parametrize("rounds", [0, 25])
def test_a_fact_that_is_proved_by_search_fires_rules_that_open_new_cases(rounds, monkeypatch):
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", rounds)
    first = ("a Type S", "S(?x) -> A(?x) | B(?x)", "A SubClassOf C", "B SubClassOf C")
    second = ("C(?x) -> D(?x)", "D SubClassOf E or F", "E SubClassOf G", "F SubClassOf G")
    facts = all_facts(knowledge(*first, *second, "G(?x) -> H(?x)"), "forward")
    assert {name for name, _ in facts} - {m.THING.iri} == set(map(iri, "SCDGH"))


def test_what_follows_in_every_case_needs_no_search(monkeypatch):
    monkeypatch.setattr(answer_sets.Search, "candidate", None)
    cases = ("a Type A or B", "A SubClassOf C", "B SubClassOf C")
    facts = all_facts(knowledge(*cases, "A(?x) -> G(?x)", "C(?x) -> H(?x)"), "forward")
    assert {fact for fact in facts if fact[0] != m.THING.iri} == {
        (iri(name), iri("a")) for name in "CH"
    }
