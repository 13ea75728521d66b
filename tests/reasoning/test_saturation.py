"""Classification against its twins: the tableau alone, and the rules run for each class."""

import itertools
import random

import pytest
from notation import iri
from reasoning.asking import subsumptions
from reasoning.small_worlds import World

from elasp import model as m
from elasp.asp import saturation
from elasp.inference.entailment.assertion_model import AssertionModel, NeedsRules
from elasp.inference.hierarchy import classification
from elasp.tableau import successor_cache


def terminology(seed):
    """Mostly Horn, with inverses and transitivity: what saturation closes, or nearly."""
    draw = random.Random(seed)
    names = [m.Class(iri(f"C{index}")) for index in range(draw.randint(4, 9))]
    p, q, s = (m.ObjectProperty(iri(name)) for name in "pqs")

    def name():
        return draw.choice(names)

    def role(among=(p, q, s)):
        property = draw.choice(among)
        return m.Inverse(property) if draw.random() < 0.4 else property

    def some():
        return m.Some(role(), name())

    makers = [
        (4, lambda: m.SubClassOf(name(), name())),
        (8, lambda: m.SubClassOf(name(), some())),
        (4, lambda: m.SubClassOf(name(), m.Only(role(), draw.choice([name(), name(), some()])))),
        (4, lambda: m.EquivalentClasses((name(), m.And((name(), some()))))),
        (2, lambda: m.SubClassOf(some(), name())),
        (2, lambda: m.SubClassOf(m.And((name(), name())), name())),
        (1, lambda: m.SubClassOf(name(), m.Or((name(), draw.choice([name(), some()]))))),
        (0.5, lambda: m.DisjointClasses(draw.sample(names, 2))),
        (0.5, lambda: m.Range(role(), name())),
        (0.5, lambda: m.SubClassOf(name(), m.AtMost(draw.randint(1, 2), role((p, q)), m.THING))),
        (0.5, lambda: m.SubClassOf(name(), m.AtLeast(draw.randint(2, 3), role((p, q)), name()))),
        (1, lambda: m.Transitive(s)),
        (1, lambda: m.SubPropertyOf(role((p, q)), draw.choice([q, s]))),
    ]
    weights, makers = zip(*makers, strict=True)
    axioms = [make() for make in draw.choices(makers, weights, k=draw.randint(5, 14))]
    return m.KnowledgeBase(dict.fromkeys(axioms, "random"))


def derivation(seed):
    """One long argument that wanders up and down a tree, with a new class for each step."""
    draw = random.Random(seed)
    new = (m.Class(iri(f"C{index}")) for index in itertools.count())
    roles = [m.ObjectProperty(iri(name)) for name in "pq"]
    inverse = {role: m.Inverse(role) for role in roles} | {m.Inverse(role): role for role in roles}
    latest = next(new)
    labels, links, node, axioms = [[latest]], [[]], 0, []
    for _ in range(draw.randint(4, 14)):
        premise = draw.choice([latest, latest, draw.choice(labels[node])])
        step = draw.choice("∃∃∀∀∀∀∀⊑⊓⊓⊔≤s" if links[node] else "∃")
        latest = conclusion = next(new)
        if step == "∃":
            role = draw.choice(list(inverse))
            axioms.append(m.SubClassOf(premise, m.Some(role, latest)))
            links[node].append((role, len(labels)))
            links.append([(inverse[role], node)])
            labels.append([latest])
            latest = draw.choice(labels[node][-2:])
            continue
        if step == "∀":
            role, node = draw.choice(links[node])
            conclusion = m.Only(role, latest)
        elif step == "⊓":
            premise = m.And((premise, draw.choice(labels[node])))
        elif step == "⊔":
            conclusion = m.Or((next(new), next(new)))
            axioms.append(m.SubClassOf(conclusion, latest))
        elif step == "≤":
            role, node = draw.choice(links[node])
            bound = m.AtMost(1, role, m.THING)
            axioms.append(m.SubClassOf(draw.choice([premise, m.Some(role, m.THING)]), bound))
            conclusion = m.Some(role, latest)
        elif step == "s":
            conclusion = m.And((m.HasSelf(roles[0]), m.Only(roles[0], latest)))
        axioms.append(m.SubClassOf(premise, conclusion))
        labels[node].append(latest)
    if draw.random() < 0.6:
        axioms.append(m.SubClassOf(m.And((latest, draw.choice(labels[node]))), m.NOTHING))
    return m.KnowledgeBase(dict.fromkeys(axioms, "random"))


def leave_all_open(terminology, asked, reported, budget):
    return saturation.Saturated({c: frozenset({c} & reported.keys()) for c in asked}, set(asked))


# The larger seeds are the first that need some rule of gaps.lp.
CASES = [(derivation, seed) for seed in (*range(100), 155, 189, 390)]
CASES += [(terminology, seed) for seed in (*range(20), 270, 1028, 1252)]


@pytest.mark.parametrize(("generator", "seed"), CASES)
def test_what_saturation_closes_has_no_other_subsumers(generator, seed, monkeypatch):
    told = generator(seed)
    found = subsumptions(told)
    monkeypatch.setattr(saturation, "ADDITIONS_PER_CONTEXT", 0)
    assert subsumptions(told, timeout=600) == found
    monkeypatch.setattr(classification, "saturate", leave_all_open)
    assert subsumptions(told) == found


@pytest.mark.parametrize("seed", range(90))
def test_reusing_a_successor_agrees_with_building_it_again(seed, monkeypatch):
    world = World(seed, without=("rules", "keys", "nominals"))
    told = [derivation(seed), terminology(seed), world.knowledge(size=(4, 10))][seed % 3]
    monkeypatch.setattr(classification, "saturate", leave_all_open)
    found = subsumptions(told)
    monkeypatch.setattr(successor_cache, "SUCCESSORS_KEPT", 0)
    assert subsumptions(told) == found


def run_the_rules(background, plant):
    raise NeedsRules


@pytest.mark.parametrize("seed", range(40))
def test_a_model_that_is_seen_to_satisfy_the_rules_does(seed, monkeypatch):
    world = World(seed, disjunctive_rules=seed % 4 == 0)
    world.features |= {"nominals", "rules"}
    value = m.HasValue(world.role(), world.individual())
    reach = m.SubClassOf(world.name(), m.And((value, world.expression(1))))
    told = world.knowledge(reach, world.rule(), world.rule(), size=(2, 5))
    found = subsumptions(told)
    monkeypatch.setattr(AssertionModel, "admits", run_the_rules)
    assert subsumptions(told) == found
