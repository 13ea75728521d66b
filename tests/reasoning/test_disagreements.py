"""Random knowledge bases on which HermiT gives another answer, cut down to what matters.

Each right answer here is confirmed by the finite model finder: a fact that is not certain has a
small countermodel.
"""

import pytest
from notation import iri, knowledge
from reasoning.asking import all_facts
from reasoning.finite_models import certain_facts

NOT_CERTAIN = [
    ("C", "a", ["c Type C", "a Type {c} or s some C"]),
    ("C", "a", ["C EquivalentTo {b, c}", "C EquivalentTo inverse p only C", "a Type Thing"]),
    (
        "C",
        "a",
        ["not (inverse q some A) SubClassOf D", "D SubClassOf {c}", "c Type C", "a Type Thing"],
    ),
    ("D", "c", ["D SubClassOf {a, c}", "C SubClassOf D", "b Type C"]),
    ("A", "b", ["D or d max 6 (not {0, 1}) SubClassOf {b, c}", "a Type A", "a Type D"]),
    (
        "C",
        "a",
        [
            "differentFrom(?x, ?y) ^ B(?y) -> t(?x, ?y)",
            "D(?x) ^ C(?y) ^ B(?y) -> t(?x, ?x)",
            "D SubClassOf p only B",
            *("a p b", "a Type D", "c Type D", "c Type C"),
        ],
    ),
    (
        "A",
        "c",
        [
            *("Reflexive: p", "p Self SubClassOf q some A", "A SubClassOf {a}"),
            *("B SubClassOf D", "D EquivalentTo {b, c}", "D SubClassOf p only (q only B)"),
        ],
    ),
]


@pytest.mark.parametrize(("type", "individual", "axioms"), NOT_CERTAIN)
def test_an_equality_that_is_only_possible_passes_on_no_types(type, individual, axioms):
    told = knowledge(*axioms)
    facts = all_facts(told)
    assert (iri(type), iri(individual)) not in facts
    assert facts == certain_facts(told, 5)


def test_a_rule_can_make_all_individuals_equal():
    told = knowledge("differentFrom(?x, ?y) -> differentFrom(?x, ?x)", "c Type A", "a Type Thing")
    assert (iri("A"), iri("a")) in all_facts(told) == certain_facts(told, 3)
