"""Which axioms fit an EL terminology."""

from itertools import permutations

import pytest
from cycles.terminologies import NS, below, both, concept, defined, knowledge_of, some

from elasp.cycles.terminology import ELTerminology, Misfit
from elasp.model import (
    ANY_LITERAL,
    NOTHING,
    THING,
    TOP_OBJECT_PROPERTY,
    ClassAssertion,
    DataProperty,
    DisjointClasses,
    EquivalentClasses,
    Inverse,
    NamedIndividual,
    ObjectProperty,
    Or,
    Some,
    Transitive,
)

A, B, C = map(concept, "ABC")
R = ObjectProperty(NS + "r")


@pytest.mark.parametrize(
    ("axiom", "reason"),
    [
        (defined("A", some("r", Or((B, C)))), "it is outside EL"),
        (defined("A", NOTHING), "it is outside EL"),
        (below("A", Some(Inverse(R), B)), "it is outside EL"),
        (below("A", Some(TOP_OBJECT_PROPERTY, B)), "it is outside EL"),
        (below("A", Some(DataProperty(NS + "d"), ANY_LITERAL)), "it is outside EL"),
        (below(some("r", "A"), "B"), "its left side is not a class name"),
        (below(THING, "B"), "its left side is not a class name"),
        (defined(THING, some("r", "A")), "neither side is a class name"),
        (
            EquivalentClasses((A, both(B, C), some("r", B))),
            "it gives its class a second definition",
        ),
        (DisjointClasses((A, B)), "it is not a definition of a class"),
        (Transitive(R), "it is not a definition of a class"),
        (ClassAssertion(A, NamedIndividual(NS + "a")), "it is not a definition of a class"),
    ],
)
def test_an_axiom_does_not_fit(axiom, reason):
    assert ELTerminology(knowledge_of(axiom)).misfits == [Misfit(axiom, reason)]


def test_tautologies_fit_and_say_nothing():
    axioms = defined("A", some("r", "B")), below("A", THING), below(NOTHING, "B"), defined("B", "B")
    terminology = ELTerminology(knowledge_of(*axioms))
    assert (terminology.misfits, terminology.conditions) == ([], {})
    assert terminology.definitions == {A: some("r", "B")}


def test_synonyms_share_one_definition_in_whatever_order_they_are_read():
    second, condition = defined("C", some("s", "A")), below("A", "P")
    axioms = defined("A", "B"), defined("B", "C"), defined("B", some("r", "A")), second, condition
    for ordered in permutations(axioms):
        terminology = ELTerminology(knowledge_of(*ordered))
        assert terminology.synonyms[A] == [A, B, C]
        assert terminology.definitions == {A: some("r", "A")}
        assert [misfit.axiom for misfit in terminology.misfits] == [second, condition]


def test_one_axiom_can_name_synonyms_and_define_them():
    body = some("r", "C")
    terminology = ELTerminology(knowledge_of(defined("B", body), EquivalentClasses((A, B, body))))
    assert terminology.synonyms == {A: [A, B], C: [C]}
    assert (terminology.definitions, terminology.misfits) == ({A: body}, [])
