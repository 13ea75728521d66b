"""`check`, `entails`, `classify`, `materialize`, `debug` and `explain` give one account."""

import pytest
from notation import knowledge as stating
from reasoning.extreme_worlds import DenseExtremes, SmallExtremes

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.explanation import Explanation
from elasp.debug.justifications import INCONSISTENCY
from elasp.inference.engine import Engine


def follows(knowledge, claim):
    return Engine(knowledge).entails([claim]).holds


def only(knowledge, axioms):
    """Those axioms, with all the declarations."""
    return knowledge.without(set(knowledge.axioms) - set(axioms))


def assert_explained(knowledge, claim, is_entailed):
    explanation = Explanation(knowledge, claim, Budget(), limit=1)
    list(explanation.find_justifications())
    assert explanation.entailed == is_entailed, claim
    for justification in explanation.justifications:
        assert follows(only(knowledge, justification), claim), claim
        for axiom in justification:
            assert not follows(only(knowledge, set(justification) - {axiom}), claim), claim


def assertions_of(facts):
    return {
        *(m.ClassAssertion(name, x) for name, members in facts.types.items() for x in members),
        *(m.PropertyAssertion(p, *pair) for p, pairs in facts.links.items() for pair in pairs),
    }


def assert_agreement(world):
    knowledge = world.knowledge()
    is_consistent, caveats = Engine(knowledge).consistency()
    if caveats:
        pytest.skip("outside OWL 2 DL")
    hierarchy = Engine(knowledge).classify()
    facts = Engine(knowledge).facts(Engine(knowledge).everything())
    diagnosis = Diagnosis(knowledge, Budget(), limit=2)
    assert is_consistent == hierarchy.consistent == facts.consistent == diagnosis.consistent
    assert follows(knowledge, INCONSISTENCY) == (not is_consistent)
    assert_explained(knowledge, INCONSISTENCY, not is_consistent)

    conflicts = list(diagnosis.find_conflicts())
    assert bool(conflicts) == (not is_consistent or bool(hierarchy.unsatisfiable))
    diagnosis.find_repairs(insist=True)
    repaired = Engine(knowledge.without(diagnosis.repairs[0].axioms)).classify()
    assert repaired.consistent and not (is_consistent and repaired.unsatisfiable)
    if not is_consistent:
        return
    assert set(diagnosis.unsatisfiable) == hierarchy.unsatisfiable
    assert set(diagnosis.unsatisfiable_properties) == hierarchy.unsatisfiable_properties

    certain = assertions_of(facts)
    certain |= {m.SubClassOf(c, d) for c, above in hierarchy.subsumers.items() for d in {c, *above}}
    classes = [m.NOTHING, *hierarchy.subsumers, *hierarchy.unsatisfiable]
    certain |= {m.SubClassOf(c, d) for c in hierarchy.unsatisfiable for d in classes}
    derived = sorted(certain - set(knowledge.axioms))
    for claim in (*world.claims(), *world.random.sample(derived, min(2, len(derived)))):
        is_entailed = follows(knowledge, claim)
        if is_listed(claim, knowledge):
            assert is_entailed == (claim in certain), claim
        assert_explained(knowledge, claim, is_entailed)


def is_listed(claim, knowledge):
    """Whether `classify` or `materialize` would give the claim if it followed."""
    names = m.signature([claim]) - {m.THING, m.NOTHING}
    is_plain = not any(isinstance(part, m.Inverse) for part in claim.walk())
    return is_plain and all(n in knowledge.signature and not m.is_reserved(n.iri) for n in names)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("make", [SmallExtremes, DenseExtremes])
def test_all_commands_agree(make, seed):
    assert_agreement(make(seed))


@pytest.mark.parametrize("restriction", ["Irreflexive: r", "Asymmetric: r"])
def test_outside_owl_2_dl_a_clash_among_names_is_found_by_all(restriction):
    stated = stating("Transitive: r", restriction, "a r b", "b r c", "c r a")
    assert Engine(stated).consistency().holds is False
    assert follows(stated, INCONSISTENCY)
    assert [set(each) for each in Diagnosis(stated, Budget()).find_conflicts()] == [
        set(stated.axioms)
    ]
