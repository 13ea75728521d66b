"""The fixpoint semantics beside OWL's own."""

from cycles.terminologies import (
    RandomTerminology,
    concept,
    graph_of,
    knowledge_of,
    pairs,
)

from elasp.budget import Budget
from elasp.cycles.classification import classify
from elasp.cycles.comparison import Disagreement, disagreements
from elasp.inference.answers import Classification
from elasp.inference.engine import Engine
from elasp.model import NOTHING


def all_three(terminology):
    graph = graph_of(*terminology.axioms)
    fixpoints = (classify(graph, s, Budget()).classification for s in ("gfp", "lfp"))
    return Engine(knowledge_of(*terminology.axioms)).classify(), *fixpoints


def test_all_three_are_equal_on_acyclic_terminologies():
    for seed in range(100):
        descriptive, gfp, lfp = all_three(RandomTerminology(seed, acyclic=True))
        assert descriptive == gfp == lfp, seed
        assert disagreements(descriptive, gfp, lfp) == []


def test_what_holds_in_every_model_holds_in_both_fixpoints():
    for seed in range(100):
        descriptive, gfp, lfp = three = all_three(RandomTerminology(seed))
        rows = disagreements(*three)
        assert not any(row.descriptive for row in rows), seed
        assert sum(row.gfp for row in rows) == len(pairs(gfp) - pairs(descriptive))
        assert {row.sub for row in rows if row.sup == NOTHING} == lfp.unsatisfiable


def test_an_unfinished_hierarchy_refutes_nothing():
    a, b = concept("A"), concept("B")
    apart = Classification(True, {a: frozenset(), b: frozenset()}, frozenset())
    nested = apart._replace(subsumers={a: frozenset([b]), b: frozenset()})
    unfinished = Classification(True, {}, frozenset(), caveats=("Time was up.",))
    assert disagreements(unfinished, nested, nested) == []
    assert disagreements(unfinished, nested, apart) == [Disagreement(a, b, None, True, False)]
