"""Why one node is below another, or is not.

A proof is a simulation that has the pair, and a disproof shows why none has. Both are found among
the pairs of nodes that the question reaches, so no engine has to run.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from elasp.budget import Budget
from elasp.cycles.bitset_engine import cyclic_nodes
from elasp.cycles.graph import DescriptionGraph, Edge
from elasp.model import ObjectProperty


class Pair(NamedTuple):
    """The claim that `sub` ⊑ `sup`, which is that `sub` simulates `sup`."""

    sup: int
    sub: int


class EdgeToMatch(NamedTuple):
    """An edge of a pair's `sup`, with a candidate for each edge of `sub` by the same role.

    A candidate pairs the targets of the two edges. The edge is matched if any candidate holds.
    """

    edge: Edge
    candidates: tuple[Pair, ...]


class Proof(NamedTuple):
    """A simulation that starts with the claim: for each pair, how each edge of `sup` is matched.

    A node paired with itself needs no proof, and is listed only if that is the claim.
    """

    matches: dict[Pair, list[tuple[ObjectProperty, Pair]]]


class Disproof(NamedTuple):
    """Why the claim, which comes first, is in no simulation. No failure leads back to itself.

    A pair fails for a primitive that `sub` lacks, or for an edge whose candidates all fail. The
    failures form one path, except where an edge has several candidates.
    """

    failures: dict[Pair, int | EdgeToMatch]


class Lasso(NamedTuple):
    """A path into a cycle, which makes `start` empty under lfp semantics.

    It ends on a node that it has been through, or on one whose top level unfolds for ever.
    """

    start: int
    path: list[Edge]


class Evidence(NamedTuple):
    """Whether a claim holds, and what shows it."""

    holds: bool
    witness: Proof | Disproof | Lasso | None


def evidence(graph: DescriptionGraph, claim: Pair, least: bool, budget: Budget) -> Evidence:
    """Decide the claim under greatest or `least` fixpoint semantics, and give a witness.

    A disproof is as shallow as any, since failures are propagated breadth first.
    """
    empty = cyclic_nodes(graph) if least else frozenset()
    for node in (claim.sub, claim.sup):
        if node in empty:
            return Evidence(node == claim.sub, _lasso(graph, node, empty))
    failures = _failures(graph, claim, budget)
    if claim in failures:
        return Evidence(False, _disproof(claim, failures))
    return Evidence(True, _proof(graph, claim, failures))


def emptiness(graph: DescriptionGraph, node: int, least: bool) -> Evidence:
    """Decide whether a node is empty. If it is not, the graph itself is the model that shows so."""
    empty = cyclic_nodes(graph) if least else frozenset()
    return Evidence(True, _lasso(graph, node, empty)) if node in empty else Evidence(False, None)


def _edges_to_match(graph: DescriptionGraph, pair: Pair) -> Iterator[EdgeToMatch]:
    if pair.sup != pair.sub:
        offered = graph.edges[pair.sub]
        for role, target in graph.edges[pair.sup]:
            yield EdgeToMatch(
                (role, target), tuple(Pair(target, to) for r, to in offered if r == role)
            )


def _failures(
    graph: DescriptionGraph, claim: Pair, budget: Budget
) -> dict[Pair, int | EdgeToMatch]:
    """All the pairs that the claim depends on and that fail, each with its earliest cause."""
    failures: dict[Pair, int | EdgeToMatch] = {}
    waiting: dict[Pair, list[tuple[Pair, EdgeToMatch]]] = defaultdict(list)
    unrefuted: dict[tuple[Pair, Edge], int] = {}
    pairs = [claim]
    for pair in pairs:  # Candidates are appended as they are met.
        budget.check()
        if missing := graph.labels[pair.sup] - graph.labels[pair.sub]:
            failures[pair] = min(missing)
            continue
        required = list(_edges_to_match(graph, pair))
        if unmatched := next(
            (edge_to_match for edge_to_match in required if not edge_to_match.candidates), None
        ):
            failures[pair] = unmatched
            continue
        for edge_to_match in required:
            unrefuted[pair, edge_to_match.edge] = len(edge_to_match.candidates)
            for candidate in edge_to_match.candidates:
                if candidate not in waiting and candidate != claim:
                    pairs.append(candidate)
                waiting[candidate].append((pair, edge_to_match))

    queue = deque(failures)
    while queue:
        budget.check()
        for pair, edge_to_match in waiting[queue.popleft()]:
            unrefuted[pair, edge_to_match.edge] -= 1
            if not unrefuted[pair, edge_to_match.edge] and pair not in failures:
                failures[pair] = edge_to_match
                queue.append(pair)
    return failures


def _disproof(claim: Pair, failures: dict[Pair, int | EdgeToMatch]) -> Disproof:
    needed: dict[Pair, int | EdgeToMatch] = {}
    stack = [claim]
    while stack:
        if (pair := stack.pop()) not in needed:
            cause = needed[pair] = failures[pair]
            if isinstance(cause, EdgeToMatch):
                stack += reversed(cause.candidates)
    return Disproof(needed)


def _proof(graph: DescriptionGraph, claim: Pair, failures: dict[Pair, int | EdgeToMatch]) -> Proof:
    matches: dict[Pair, list[tuple[ObjectProperty, Pair]]] = {claim: []}
    pairs = [claim]

    def is_new(pair: Pair) -> bool:
        return pair.sup != pair.sub and pair not in matches

    for pair in pairs:
        for (role, _), candidates in _edges_to_match(graph, pair):
            candidate = min((a for a in candidates if a not in failures), key=is_new)
            matches[pair].append((role, candidate))
            if is_new(candidate):
                matches[candidate] = []
                pairs.append(candidate)
    return Proof(matches)


def _lasso(graph: DescriptionGraph, start: int, empty: frozenset[int]) -> Lasso:
    path: list[Edge] = []
    node, passed = start, set[int]()
    while node not in passed and node not in graph.circular:
        passed.add(node)
        onward = [(role, target) for role, target in graph.edges[node] if target in empty]
        closing = ((role, target) for role, target in onward if target in passed)
        role, node = next(closing, onward[0])
        path.append((role, node))
    return Lasso(start, path)
