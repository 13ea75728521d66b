"""Each kind of axiom follows where it should, and only there."""

import pytest
from notation import axioms, knowledge

from elasp.inference.engine import Engine


def follows(claim, *premises, data=""):
    """Claims that are separated by ` & ` share their anonymous individuals."""
    claims = claim.split(" & ")
    parsed = axioms(*claims, *premises, data=data)
    return Engine(knowledge(*parsed[len(claims) :])).entails(parsed[: len(claims)])


# Each claim follows from its premises, and no longer once any one of them is gone.
CASES = {
    "A SubClassOf C": ["A SubClassOf r some B", "r some B SubClassOf C"],
    "A EquivalentTo B": ["A SubClassOf B", "not A SubClassOf not B"],
    "A DisjointWith B": ["A SubClassOf r min 2", "B SubClassOf r max 1"],
    "A DisjointUnionOf B, C": ["A EquivalentTo B or C", "B SubClassOf not C"],
    "r SubPropertyOf s": ["r Range {a}", "r Domain s value a"],
    "r o s SubPropertyOf t": ["r SubPropertyOf t", "s SubPropertyOf t", "Transitive: t"],
    "r InverseOf s": ["r EquivalentTo s", "Symmetric: s"],
    "r DisjointWith s": ["r Range A", "s Range not A"],
    "r Domain A": ["r InverseOf s", "s Range A"],
    "Functional: r": ["r Range {a}"],
    "InverseFunctional: r": ["r SubPropertyOf inverse s", "Functional: s"],
    "Reflexive: t": ["Thing SubClassOf r some Thing", "r o inverse r SubPropertyOf t"],
    "Irreflexive: r": ["Asymmetric: r"],
    "Asymmetric: r": ["r Domain A", "r Range not A"],
    "Transitive: r": ["r Domain A", "r Range not A"],
    "d SubPropertyOf e": ["d Range {5}", "d Domain e value 5.0"],
    "d DisjointWith e": ["d Range xsd:integer", "e Range xsd:string"],
    "d Range xsd:byte": ["d Range xsd:integer[>= 0]", "d Range xsd:decimal[< 100]"],
    "Functional: d": ["d Range xsd:integer[> 1, < 3]"],
    "A HasKey d": ["B HasKey d", "A SubClassOf B"],
    "C HasKey d": [
        "d Range xsd:boolean",
        "d value true SubClassOf {a}",
        "d value false SubClassOf {b}",
    ],
    "a Type B": ["a Type r some A", "A SubClassOf inverse r only B"],
    "a r c": ["a Type s some (s value c)", "s o s SubPropertyOf r"],
    "a d 2": ["a Type d min 2 xsd:integer[>= 1, <= 2]"],
    "not (a r b)": ["a Type r only A", "b Type not A"],
    "a SameAs b": ["A HasKey d", "a Type A and d value 1", "b Type A and d value 1.0"],
    "a DifferentFrom b": ["a d 1", "b d 2", "Functional: d"],
    "a r _:x & _:x Type B": ["a Type A", "A SubClassOf r some B"],
    "_:x r _:y & _:y Type B": ["a Type s some (r some B)"],
    "A(?x) ^ r(?x, ?y) -> C(?y)": ["A(?x) ^ r(?x, ?y) -> B(?y)", "B SubClassOf C"],
    "A(?x) -> B(?x) | C(?x)": ["A SubClassOf B or C"],
}


@pytest.mark.parametrize("claim", CASES)
def test_a_claim_needs_exactly_its_premises(claim):
    premises = CASES[claim]
    assert follows(claim, *premises, data="d e") == (True, ())
    for left_out in premises:
        rest = [premise for premise in premises if premise != left_out]
        assert follows(claim, *rest, data="d e") == (False, ())


def test_rules_bind_named_individuals_only():
    assert follows("A SubClassOf B", "A(?x) -> B(?x)").holds is False
    assert follows("A SubClassOf B", "A(?x) -> B(?x)", "A SubClassOf {a}").holds is True


def test_the_universal_role_reaches_everything():
    everywhere = "a Type owl:topObjectProperty only A"
    assert follows("B SubClassOf A", everywhere).holds
    assert follows("b Type owl:topObjectProperty some A", "a Type r some A").holds


def test_a_cycle_of_anonymous_individuals_is_left_undecided():
    verdict = follows("_:x r _:y & _:y r _:x", "a r b")
    assert verdict.holds is None
    assert "trees" in verdict.caveats[0]


def test_a_rule_with_built_ins_is_proved_without_them_or_left_undecided():
    claim = "d(?x, ?v) ^ swrlb:lessThan(?v, 3) -> A(?x)"
    assert follows(claim, "d Domain A", data="d").holds
    assert follows(claim, "d Domain B", data="d").holds is None
