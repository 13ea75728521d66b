"""Dense knowledge bases against the finite model finder, with every optimisation forced on."""

import pytest
from reasoning.asking import all_facts, as_tuples
from reasoning.dense_worlds import DenseWorld
from reasoning.finite_models import finite_answer
from reasoning.small_worlds import INDIVIDUALS

from elasp import model as m
from elasp.asp import solver
from elasp.datalog import maintenance, text
from elasp.inference import certain, engine
from elasp.inference.answers import Anchored, Demand
from elasp.inference.check import kinds
from elasp.inference.engine import Engine
from elasp.inference.search import admission
from elasp.tableau.settings import Settings

FORCED = {
    "kinds alone": [(certain, "ROUNDS_FOR_FEW", 1000), (kinds, "COMMON_FROM", 1)],
    "all together": [(certain, "ROUNDS_FOR_FEW", 0)],
    "lazy equality": [(certain, "ROUNDS_FOR_FEW", 1000), (admission, "FIRST_ALLOWANCE", 0)],
    "no maintenance": [(maintenance, "MAX_MATCHES", -1)],
    "worker": [
        (text, "MAX_ROWS", -1),
        (solver, "_PACK_FROM", 0),
        (solver, "_NUMBERS_IN_A_PACK", 2),
    ],
}


def narrow_demands(everything):
    yield from (Demand(types=frozenset({type})) for type in sorted(everything.types))
    for index, property in enumerate(sorted(everything.properties)):
        is_forward = index % 2 or isinstance(property, m.DataProperty)
        for x in INDIVIDUALS:
            anchor = Anchored(property, x) if is_forward else Anchored(property, None, x)
            yield Demand(anchored=frozenset({anchor}))
    yield Demand(same=True)


@pytest.mark.parametrize("seed", range(250))
def test_certain_facts_are_those_of_all_small_models(seed, monkeypatch):
    for setting in list(FORCED.values())[seed % len(FORCED)]:
        monkeypatch.setattr(*setting)
    knowledge = DenseWorld(seed).knowledge()
    facts = all_facts(knowledge)
    assert facts == finite_answer(knowledge, facts)


@pytest.mark.parametrize("seed", range(400, 480))
def test_narrow_questions_add_up_to_all_facts(seed):
    knowledge = DenseWorld(seed).knowledge()
    shared = Engine(knowledge)
    engines = iter(lambda: shared if seed % 2 else Engine(knowledge), None)
    parts = [as_tuples(next(engines).facts(d)) for d in narrow_demands(shared.everything())]
    assert all_facts(knowledge) == (None if None in parts else set().union(*parts))


@pytest.mark.parametrize("seed", range(500, 540))
def test_an_assertion_is_looked_up_as_it_would_be_refuted(seed, monkeypatch):
    world = DenseWorld(seed)
    knowledge, (x, y) = world.knowledge(), world.random.sample(INDIVIDUALS, 2)
    claims = [m.ClassAssertion(world.name(), x), m.PropertyAssertion(world.properties[0], x, y)]
    refuted = [Engine(knowledge).entails([claim]) for claim in claims]
    monkeypatch.setattr(engine, "FACTS_FROM", 0)
    assert [Engine(knowledge).entails([claim]) for claim in claims] == refuted


@pytest.mark.parametrize("seed", range(600, 660))
def test_unique_names_are_as_if_all_were_stated_to_differ(seed):
    knowledge = DenseWorld(seed).knowledge()
    knowledge = knowledge.without(a for a in knowledge.axioms if isinstance(a, m.SameIndividual))
    stated = knowledge.adding(m.KnowledgeBase({m.DifferentIndividuals(INDIVIDUALS): "test"}))
    assert all_facts(knowledge, settings=Settings(unique_names=True)) == all_facts(stated)
