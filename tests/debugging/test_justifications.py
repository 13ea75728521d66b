"""Justifications and minimal inconsistent subsets, with assertions and rules."""

import pytest
from debugging import subsets
from generators import Generator
from notation import axiom, axioms, knowledge, names

from elasp import model as m
from elasp.budget import Budget
from elasp.debug import justifications as search
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.explanation import Explanation
from elasp.debug.summary import summary
from elasp.inference import decisions


def justifications(stated, conclusion, **options):
    explanation = Explanation(stated, conclusion, Budget(), **options)
    found = subsets.as_sets(explanation.find_justifications())
    return found, explanation


@pytest.mark.parametrize(
    ("lines", "conclusion"),
    [
        ("A SubClassOf r some B; r Domain C", "A SubClassOf C"),
        ("A SubClassOf B; B SubClassOf A", "A EquivalentTo B"),
        ("r Range A; r Range B; A DisjointWith B", "r SubPropertyOf owl:bottomObjectProperty"),
        ("r SubPropertyOf s; s SubPropertyOf t", "r SubPropertyOf t"),
        ("a Type A; a r b; A(?x) ^ r(?x, ?y) -> A(?y)", "b Type A"),
        ("a Type A or B; A(?x) -> C(?x); B(?x) -> C(?x)", "a Type C"),
        ("a age 20; age(?x, ?n) ^ swrlb:greaterThan(?n, 17) -> Adult(?x)", "a Type Adult"),
        ("a r b; a r c; Functional: r", "b SameAs c"),
        ("a r b; r(?x, ?y) -> seen(?x, ?y, ?x)", "-> seen(a, b, a)"),
        ("a Type A; a Type not A", "B SubClassOf C"),
    ],
)
def test_any_kind_of_entailment(lines, conclusion):
    needed = axioms(*lines.split("; "))
    stated = knowledge(*needed, "X SubClassOf A", "x Type X", "x r y")
    found, explanation = justifications(stated, axiom(conclusion))
    assert (found, explanation.entailed, explanation.caveats) == ({frozenset(needed)}, True, {})


@pytest.mark.parametrize("conclusion", ["A SubClassOf A or B", "a Type Thing"])
def test_a_tautology_needs_no_axiom(conclusion):
    assert justifications(knowledge("A SubClassOf B"), axiom(conclusion))[0] == {frozenset()}


@pytest.mark.parametrize("conclusion", ["B SubClassOf A", "a Type A"])
def test_what_does_not_follow_has_no_justification(conclusion):
    found, explanation = justifications(knowledge("A SubClassOf B", "a Type B"), axiom(conclusion))
    assert (found, explanation.entailed) == (set(), False)


@pytest.mark.parametrize("generator", [subsets.TreeGenerator, Generator])
@pytest.mark.parametrize("batch", range(2))
def test_justifications_meet_the_definition(generator, batch):
    for seed in range(12 * batch, 12 * batch + 12):
        make = generator(seed)
        stated = subsets.random_axioms(make, 5)
        for conclusion in (m.SubClassOf(make.named_class(), make.expression(1)), make.axiom()):
            found, explanation = justifications(knowledge(*stated), conclusion)
            expected = subsets.minimal_subsets(
                stated,
                lambda subset, goal=conclusion: decisions.is_entailed(subset, goal, Budget()).holds,
            )
            assert explanation.caveats or found == expected


def test_a_justification_is_found_among_many_assertions():
    crowd = [
        m.PropertyAssertion(
            axiom("a r b").property, *(m.NamedIndividual(f"i{k}") for k in (n, n + 1))
        )
        for n in range(3000)
    ]
    needed = axioms("a Type A", "a r b", "b r c", "A SubClassOf r only A")
    found, explanation = justifications(knowledge(*crowd, *needed), axiom("c Type A"))
    assert (found, explanation.caveats) == ({frozenset(needed)}, {})


def test_a_summary_merges_only_what_is_far_and_alike():
    far = axioms(
        *["a Type A", "b Type A", "c Type A", "d Type B", "a r d", "b r d", "c r d"],
        *['a name "x"', 'b name "y"', 'a code "x"', 'b code "y"'],
    )
    near = axioms("name Domain A", "Functional: code", data="name code")
    gone = set(far) - set(summary(far, near, names("c")))
    assert gone == set(axioms("b Type A", "b r d", 'b name "y"', 'b code "y"'))
    assert axiom('a code "y"') in summary(far, near, names("c"))


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 6, 9])
def test_searching_nearby_first_loses_no_justification(seed, monkeypatch):
    make = subsets.TreeGenerator(seed)
    make.individuals += sorted(names(*"defg"))
    who, role = make.named_individual, make.roles[0]
    crowd = [f"n{n} Type A" for n in range(40)]
    stated = knowledge(
        *["r some A SubClassOf B", "r some B SubClassOf C", *crowd, make.axiom()],
        *(m.ClassAssertion(make.named_class(), who()) for _ in range(4)),
        *(m.PropertyAssertion(role, who(), who()) for _ in range(9)),
    )
    expected, _ = justifications(stated, axiom("a Type C"))
    monkeypatch.setattr(search, "NEIGHBOURHOOD", 2 + seed)
    assert justifications(stated, axiom("a Type C"))[0] == expected


def test_an_inconsistent_ontology_has_minimal_inconsistent_subsets_and_a_repair():
    stated = axioms(
        "a Type Student",
        "a supervises a",
        "Student(?x) ^ supervises(?x, ?x) -> false",
        "supervises Domain Staff",
        "Staff DisjointWith Student",
        "b Type Staff",
    )
    diagnosis = Diagnosis(knowledge(*stated), Budget(), protected=stated[:1])
    expected = [stated[:3], stated[:2] + stated[3:5]]
    assert subsets.as_sets(diagnosis.find_conflicts()) == subsets.as_sets(expected)
    diagnosis.find_repairs(5)
    assert (diagnosis.consistent, diagnosis.caveats) == (False, {})
    assert [each[:2] for each in diagnosis.repairs] == [((stated[1],), True)]


def test_an_axiom_can_matter_just_by_naming_an_individual():
    stated = axioms("a Type B", "Thing SubClassOf A", "A(?x) -> false")
    diagnosis = Diagnosis(knowledge(*stated), Budget())
    assert subsets.as_sets(diagnosis.find_conflicts()) == {frozenset(stated)}


@pytest.mark.parametrize("naming", [(), ("a Type B",)])
def test_a_declared_individual_is_there_whichever_axioms_are_left_out(naming):
    needed = axioms("Reflexive: r", "r(?x, ?y) -> differentFrom(?x, ?y)")
    stated = knowledge(*needed, *naming, "Individual: a")
    found, explanation = justifications(stated, search.INCONSISTENCY)
    assert (found, explanation.entailed) == ({frozenset(needed)}, True)
    diagnosis = Diagnosis(stated, Budget())
    assert subsets.as_sets(diagnosis.find_conflicts()) == {frozenset(needed)}
    diagnosis.find_repairs()
    assert (diagnosis.repairs[0].confirmed, diagnosis.caveats) == (True, {})


@pytest.mark.parametrize("naming", ["Individual: a", "a Type C", None])
def test_a_rule_empties_a_class_through_the_top_property_if_anyone_is_named(naming):
    needed = axioms("A SubClassOf owl:topObjectProperty only B", "B(?x) -> false")
    stated = knowledge(*needed, naming or "Class: C")
    diagnosis = Diagnosis(stated, Budget())
    assert diagnosis.unsatisfiable == (sorted(names("A", kind=m.Class)) if naming else [])
    assert subsets.as_sets(diagnosis.find_conflicts()) == ({frozenset(needed)} if naming else set())
    found, _ = justifications(stated, axiom("A SubClassOf Nothing"))
    assert found == ({frozenset(stated.axioms)} if naming else set())


def test_an_axiom_can_empty_a_class_just_by_naming_a_value():
    stated = knowledge(
        *("A SubClassOf {a}", "A SubClassOf d some xsd:integer[> 0, < 4]"),
        *("d(?x, ?v) -> false", "b e 1", "b e 2"),
        data="d",
    )
    assert justifications(stated, axiom("A SubClassOf Nothing"))[0] == {frozenset(stated.axioms)}
