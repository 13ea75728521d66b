"""Satisfiability in the corners of SROIQ(D)."""

import pytest
from notation import expression, knowledge

from elasp import model as m
from elasp.budget import Budget
from elasp.inference.check.abox_tableau import ABoxTableau
from elasp.inference.decisions import is_consistent
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context


def consistent(*axioms):
    verdict = is_consistent(knowledge(*axioms).axioms, Budget())
    assert not verdict.caveats
    return verdict.holds


def nodes_needed(*axioms):
    """The size of the graph when the search ends, and whether it found a model."""
    form = NormalForm(knowledge(*axioms).axioms)
    part = ABoxTableau(form, Context(form.terminology, Budget()), form.terms.individuals)
    has_model = part.search() is None
    return len(part.tableau.graph.nodes), has_model


def test_a_concept_with_only_infinite_models_is_satisfiable():
    assert consistent("a Type not A and r some A", "A SubClassOf r some A", "InverseFunctional: r")


def test_blocking_compares_the_parents_too():
    # The second D has the label of the first, but its parent is a C. After Horrocks and Sattler.
    axioms = [
        "Transitive: r",
        "f SubPropertyOf r",
        "D SubClassOf C and f some (not C)",
        "a Type not C and inverse f some D and inverse r only (inverse f some D)",
    ]
    assert consistent(*axioms)
    assert not consistent(*axioms, "Functional: f")


@pytest.mark.parametrize(("room", "fits"), [(2, False), (3, True)])
def test_a_nominal_counts_every_copy_of_a_blocked_node(room, fits):
    axioms = [
        "a Type A",
        "A SubClassOf r some B and s value o",
        "B SubClassOf r some C and s value o",
        "C SubClassOf r some A and s value o",
        "DisjointClasses: A, B, C",
        f"o Type inverse s max {room}",
    ]
    assert consistent(*axioms) == fits


def test_an_endless_chain_cannot_fit_under_a_nominal():
    assert not consistent(
        "a Type A and inverse r only Nothing",
        "A SubClassOf r some A and s value o",
        "InverseFunctional: r",
        "o Type inverse s max 4",
    )


@pytest.mark.parametrize(("limit", "fits"), [(49_999, False), (50_000, True)])
def test_large_cardinalities_are_counted_and_not_built(limit, fits):
    size, has_model = nodes_needed(
        f"a Type r min 20000 A and r min 30000 B and r max {limit}", "A DisjointWith B"
    )
    assert (has_model, size < 10) == (fits, True)


def test_many_alike_children_overlap_and_split_as_far_as_needed():
    assert nodes_needed("a Type r min 2000 A and r min 3000 B and r max 3000")[0] < 10
    size, has_model = nodes_needed("a Type r min 1000 (A or B) and r max 500 A and r max 500 B")
    assert has_model and size < 10
    size, has_model = nodes_needed("a Type r exactly 1000", "a r b")
    assert has_model and size < 30


@pytest.mark.parametrize(("count", "fits"), [(256, True), (257, False)])
def test_a_datatype_has_only_so_many_values(count, fits):
    assert consistent(f"a Type d min {count} xsd:byte") == fits


def test_disjoint_data_properties_share_out_the_values():
    axioms = ["DisjointProperties: d, e, f", "a Type d some {1, 2} and e some {1, 2}"]
    assert consistent(*axioms, "a Type f some {2, 3}")
    assert not consistent(*axioms, "a Type f some {1, 2}")


def test_merged_individuals_keep_the_values_of_both():
    assert not consistent("d DisjointWith e", "a d 1", "b e 1", "a SameAs b")


def test_dates_and_times_are_ordered():
    early, late = '"2020-01-01Z"^^xsd:date', '"2021-01-01Z"^^xsd:date'
    assert not consistent(f"a d {early}", f"d Range xsd:date[>= {late}]")
    assert consistent(f"a d {late}", f"d Range xsd:date[>= {early}]")


def test_many_disjoint_classes_are_all_disjoint():
    group = f"DisjointClasses: {', '.join(f'C{index}' for index in range(200))}"
    assert consistent(group, "a Type C17", "b Type C145")
    assert not consistent(group, "a Type C17 and C145")


def test_a_long_chain_of_definitions_needs_no_deep_recursion():
    chain = [f"C{index} EquivalentTo r some C{index + 1}" for index in range(1100)]
    assert not consistent(*chain, "a Type C0", "C1100 SubClassOf Nothing")


def test_the_deepest_expression_that_readers_allow_is_decided():
    deep = expression("A")
    for depth in range(49):
        deep = m.Some(m.ObjectProperty("urn:r"), m.Or((deep, m.Class(f"urn:c{depth}"))))
    assert consistent(m.EquivalentClasses((expression("B"), deep)), "B SubClassOf C", "a Type B")
