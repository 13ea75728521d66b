"""Both engines against the definitions, and the choice between them."""

import sys
from importlib.util import find_spec

import pytest
from cycles.terminologies import (
    RandomTerminology,
    below,
    concept,
    defined,
    empty,
    graph_of,
    pairs,
    some,
)

from elasp.budget import Budget
from elasp.cycles.classification import classify
from elasp.errors import InputError
from elasp.model import THING

needs_pyeda = pytest.mark.skipif(not find_spec("pyeda"), reason="pyeda is not installed")

CATS = (
    defined("Lion", "Animal", some("parent", "Lion")),
    defined("Tiger", "Animal", some("parent", "Tiger")),
)


@pytest.fixture(params=[pytest.param("bdd", marks=needs_pyeda), "bitset"])
def under(request):
    def classified(semantics, *axioms):
        outcome = classify(graph_of(*axioms), semantics, Budget(), request.param)
        assert outcome.engine == request.param
        return outcome.classification

    return classified


@pytest.mark.parametrize("semantics", ["gfp", "lfp"])
def test_random_terminologies_agree_with_evaluating_the_fixpoints(under, semantics):
    for seed in range(250):
        terminology = RandomTerminology(seed)
        assert under(semantics, *terminology.axioms) == terminology.evaluated(semantics), seed


def test_lions_are_tigers_under_gfp_and_neither_exists_under_lfp(under):
    assert pairs(under("gfp", *CATS)) == {"Lion<Tiger", "Tiger<Lion", "Lion<Animal", "Tiger<Animal"}
    assert empty(under("lfp", *CATS)) == {"Lion", "Tiger"}


def test_a_class_that_only_reaches_a_cycle_is_empty_too(under):
    """The paper prints A →* B →+ A, which would miss Keeper."""
    found = under("lfp", *CATS, defined("Keeper", some("feeds", "Lion")))
    assert empty(found) == {"Lion", "Tiger", "Keeper"}


def test_names_on_a_top_level_cycle_pool_their_conjuncts(under):
    axioms = defined("A", "B", "P"), defined("B", "A", some("r", "Q")), defined("C", some("r", "Q"))
    assert pairs(under("gfp", *axioms)) == {"A<B", "B<A", "A<P", "B<P", "A<C", "B<C"}
    assert empty(under("lfp", *axioms)) == {"A", "B"}


def test_primitive_definitions_keep_cyclic_classes_apart(under):
    axioms = below("A", some("r", "A")), below("B", some("r", "B")), defined("C", some("r", "C"))
    assert pairs(under("gfp", *axioms)) == {"A<C", "B<C"}


def test_synonyms_are_no_cycle(under):
    found = under("lfp", defined("A", "B"), defined("B", "C"), defined("C", "A"), below("B", "P"))
    assert not empty(found)
    assert pairs(found) == {f"{a}<{b}" for a in "ABC" for b in "ABCP" if a != b}


def test_a_class_that_requires_only_itself_is_everything_or_nothing(under):
    axiom = defined("A", "A", THING)
    assert under("gfp", axiom).subsumers[THING] == {concept("A")}
    assert empty(under("lfp", axiom)) == {"A"}


def test_an_empty_terminology_has_only_thing(under):
    assert under("lfp").subsumers == {THING: frozenset()}


def test_a_long_ring_needs_no_deep_recursion():
    ring = [defined(f"A{i}", some("r", f"A{i + 1}")) for i in range(3000)]
    graph = graph_of(*ring, defined("A3000", "P", some("r", "A0")))
    assert pairs(classify(graph, "gfp", Budget(), "bitset").classification) == {"A3000<P"}
    assert len(classify(graph, "lfp", Budget(), "bitset").classification.unsatisfiable) == 3001


@needs_pyeda
def test_auto_moves_to_bit_sets_past_the_node_budget_and_bdd_does_not():
    graph = graph_of(*CATS)
    within, past = (classify(graph, "gfp", Budget(), "auto", nodes) for nodes in (10_000, 10))
    assert (within.engine, past.engine) == ("bdd", "bitset")
    assert within.classification == past.classification
    assert classify(graph, "gfp", Budget(), "bdd", 10).engine == "bdd"


def test_without_pyeda_auto_takes_bit_sets_and_bdd_names_the_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyeda", None)
    assert classify(graph_of(*CATS), "gfp", Budget()).engine == "bitset"
    with pytest.raises(InputError, match=r"elasp\[bdd\]"):
        classify(graph_of(*CATS), "gfp", Budget(), "bdd")


@pytest.mark.parametrize("engine", ["auto", "bitset"])
def test_when_time_is_up_the_answer_is_true_and_says_that_it_is_partial(engine):
    budget = Budget()
    budget.interrupt()
    assert pairs(classify(graph_of(*CATS), "gfp", budget, engine).classification) == {
        "Lion<Animal",
        "Tiger<Animal",
    }
    for seed in range(40):
        terminology = RandomTerminology(seed)
        found = classify(graph_of(*terminology.axioms), "gfp", budget, engine).classification
        assert found.caveats
        assert pairs(found) <= pairs(terminology.evaluated("gfp"))
