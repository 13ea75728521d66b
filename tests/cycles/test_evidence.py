"""Every proof, refutation and cycle is checked step by step against the graph."""

from itertools import product

import pytest
from cycles.terminologies import RandomTerminology, graph_of, node_of

from elasp.budget import Budget
from elasp.cycles.evidence import EdgeToMatch, Lasso, Pair, Proof, emptiness, evidence


def check_proof(graph, claim, proof):
    assert next(iter(proof.matches)) == claim
    for (sup, sub), matches in proof.matches.items():
        assert graph.labels[sup] <= graph.labels[sub]
        assert sup == sub or tuple((role, pair.sup) for role, pair in matches) == graph.edges[sup]
        for role, pair in matches:
            assert (role, pair.sub) in graph.edges[sub]
            assert pair in proof.matches or pair.sup == pair.sub


def check_failure(graph, pair, failures, above=()):
    assert pair not in above
    cause = failures[pair]
    if not isinstance(cause, EdgeToMatch):
        assert cause in graph.labels[pair.sup] - graph.labels[pair.sub]
        return
    role, target = cause.edge
    assert cause.edge in graph.edges[pair.sup]
    for offered, to in graph.edges[pair.sub]:
        if offered == role:
            check_failure(graph, Pair(target, to), failures, (*above, pair))


def check_lasso(graph, lasso):
    nodes = [lasso.start]
    for edge in lasso.path:
        assert edge in graph.edges[nodes[-1]]
        nodes.append(edge[1])
    assert nodes[-1] in nodes[:-1] or nodes[-1] in graph.circular


@pytest.mark.parametrize("semantics", ["gfp", "lfp"])
def test_evidence_is_valid_and_agrees_with_evaluating_the_fixpoints(semantics):
    least = semantics == "lfp"
    for seed in range(100):
        terminology = RandomTerminology(seed)
        graph, truth = graph_of(*terminology.axioms), terminology.evaluated(semantics)
        for sub, sup in product(terminology.names, repeat=2):
            claim = Pair(node_of(graph, sup), node_of(graph, sub))
            holds, witness = evidence(graph, claim, least, Budget())
            assert holds == (sub in {sup, *truth.unsatisfiable} or sup in truth.subsumers[sub])
            if isinstance(witness, Lasso):
                assert least
                assert witness.start == (claim.sub if holds else claim.sup)
                check_lasso(graph, witness)
            elif holds:
                assert isinstance(witness, Proof)
                check_proof(graph, claim, witness)
            else:
                check_failure(graph, claim, witness.failures)
        for name in terminology.names:
            found = emptiness(graph, node_of(graph, name), least)
            assert found.holds == (name in truth.unsatisfiable)
