"""Why one node is below another, or is not.

The evidence is found on the pairs that the question reaches, so it needs no engine.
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


class Demand(NamedTuple):
    """An edge of a pair's `sup`, and the pairs that its `sub` could answer it with."""

    edge: Edge
    answers: tuple[Pair, ...]


class Proof(NamedTuple):
    """A simulation that starts with the claim: for each pair, how each edge of `sup` is matched.

    A node paired with itself needs no proof, and is listed only if that is the claim.
    """

    matches: dict[Pair, list[tuple[ObjectProperty, Pair]]]


class Refutation(NamedTuple):
    """Why the claim, which comes first, is in no simulation. No failure leads back to itself.

    A pair fails for a primitive that `sub` lacks, or for a demand whose answers all fail. This is
    one path, except where `sub` has several edges by the demanded role.
    """

    failures: dict[Pair, int | Demand]


class Lasso(NamedTuple):
    """A path into a cycle, which makes `start` empty under lfp semantics.

    It ends on a node that it has been through, or on one whose top level unfolds for ever.
    """

    start: int
    path: list[Edge]


class Evidence(NamedTuple):
    """Whether a claim holds, and what shows it."""

    holds: bool
    witness: Proof | Refutation | Lasso | None


def evidence(graph: DescriptionGraph, claim: Pair, least: bool, budget: Budget) -> Evidence:
    """Decide the claim under greatest or `least` fixpoint semantics. A refutation is shallowest."""
    empty = cyclic_nodes(graph) if least else frozenset()
    for node in (claim.sub, claim.sup):
        if node in empty:
            return Evidence(node == claim.sub, _lasso(graph, node, empty))
    failures = _failures(graph, claim, budget)
    if claim in failures:
        return Evidence(False, _refutation(claim, failures))
    return Evidence(True, _proof(graph, claim, failures))


def emptiness(graph: DescriptionGraph, node: int, least: bool) -> Evidence:
    """Decide whether a node is empty. If it is not, the graph itself is the model that shows so."""
    empty = cyclic_nodes(graph) if least else frozenset()
    return Evidence(True, _lasso(graph, node, empty)) if node in empty else Evidence(False, None)


def _demands(graph: DescriptionGraph, pair: Pair) -> Iterator[Demand]:
    if pair.sup != pair.sub:
        offered = graph.edges[pair.sub]
        for role, target in graph.edges[pair.sup]:
            yield Demand((role, target), tuple(Pair(target, to) for r, to in offered if r == role))


def _failures(graph: DescriptionGraph, claim: Pair, budget: Budget) -> dict[Pair, int | Demand]:
    """All the pairs that the claim depends on and that fail, each with its earliest cause."""
    failures: dict[Pair, int | Demand] = {}
    waiting: dict[Pair, list[tuple[Pair, Demand]]] = defaultdict(list)
    unrefuted: dict[tuple[Pair, Edge], int] = {}
    pairs = [claim]
    for pair in pairs:  # Answers are appended as they are met.
        budget.check()
        if missing := graph.labels[pair.sup] - graph.labels[pair.sub]:
            failures[pair] = min(missing)
            continue
        demands = list(_demands(graph, pair))
        if unanswered := next((demand for demand in demands if not demand.answers), None):
            failures[pair] = unanswered
            continue
        for demand in demands:
            unrefuted[pair, demand.edge] = len(demand.answers)
            for answer in demand.answers:
                if answer not in waiting and answer != claim:
                    pairs.append(answer)
                waiting[answer].append((pair, demand))

    queue = deque(failures)
    while queue:
        budget.check()
        for pair, demand in waiting[queue.popleft()]:
            unrefuted[pair, demand.edge] -= 1
            if not unrefuted[pair, demand.edge] and pair not in failures:
                failures[pair] = demand
                queue.append(pair)
    return failures


def _refutation(claim: Pair, failures: dict[Pair, int | Demand]) -> Refutation:
    needed: dict[Pair, int | Demand] = {}
    stack = [claim]
    while stack:
        if (pair := stack.pop()) not in needed:
            cause = needed[pair] = failures[pair]
            if isinstance(cause, Demand):
                stack += reversed(cause.answers)
    return Refutation(needed)


def _proof(graph: DescriptionGraph, claim: Pair, failures: dict[Pair, int | Demand]) -> Proof:
    matches: dict[Pair, list[tuple[ObjectProperty, Pair]]] = {claim: []}
    pairs = [claim]

    def is_new(pair: Pair) -> bool:
        return pair.sup != pair.sub and pair not in matches

    for pair in pairs:
        for (role, _), answers in _demands(graph, pair):
            answer = min((a for a in answers if a not in failures), key=is_new)
            matches[pair].append((role, answer))
            if is_new(answer):
                matches[answer] = []
                pairs.append(answer)
    return Proof(matches)


def _lasso(graph: DescriptionGraph, start: int, empty: frozenset[int]) -> Lasso:
    path: list[Edge] = []
    node, passed = start, set[int]()
    while node not in passed and node not in graph.circular:
        passed.add(node)
        onward = (edge for edge in graph.edges[node] if edge[1] in empty)
        path.append(min(onward, key=lambda edge: edge[1] not in passed))
        node = path[-1][1]
    return Lasso(start, path)
