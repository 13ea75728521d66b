"""Algorithms 1 and 2 of Gu, Lü, Chang and Xu: the greatest simulation on BDDs.

A relation between nodes is a Boolean function of their binary codes. S(x, y) says that y may still
simulate x. It starts as the inclusion of labels, and each round narrows it by every role R:

    E(z, y)  =  ∃u. R(y, u) ∧ S(z, u)
    A(x, y)  =  ∀z. R(x, z) → E(z, y)
    S(x, y) :=  S(x, y) ∧ A(x, y)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from elasp.budget import Budget
from elasp.cycles.diagrams import Bdd, Diagrams, words
from elasp.cycles.graph import DescriptionGraph, Simulation
from elasp.model import ObjectProperty


class Round(NamedTuple):
    """The relations of one round, which is steps ④ and ⑤ in the paper."""

    old: Bdd
    """The pairs (x, y) that were left before it."""
    reaching: list[Bdd]
    """For each role, E(z, y): some successor of y is paired with z."""
    matching: list[Bdd]
    """For each role, A(x, y): each successor of x is paired with some successor of y."""
    new: Bdd
    """The pairs (x, y) that are left after it."""


class SymbolicGraph:
    """A description graph as Boolean functions of the binary codes of its nodes.

    The words x, z, y and u are interleaved in that order, so that (x, y) can be renamed to (z, u)
    or x to y without reordering a diagram.
    """

    def __init__(self, graph: DescriptionGraph, diagrams: Diagrams) -> None:
        self._graph, self._diagrams = graph, diagrams
        width = max(1, (len(graph.labels) - 1).bit_length())
        self.x, self.z, self.y, self.u = words("xzyu", width)
        self.nodes = diagrams.encode(((node,) for node in range(len(graph.labels))), self.x)

    def cyclic_nodes(self) -> Bdd:
        """Cyc(x), the nodes that reach a cycle: the greatest set in which each has a successor."""
        bdd, x, z = self._diagrams, self.x, self.z
        links = [(node, to) for node, edges in enumerate(self._graph.edges) for _, to in edges]
        edges = bdd.encode(links + [(node, node) for node in self._graph.circular], x, z)
        cyclic = self.nodes
        while (fewer := bdd.exists_both(z, edges, bdd.rename(cyclic, {x: z}))) is not cyclic:
            cyclic = fewer
            bdd.tidy()
        return cyclic

    def roles(self, within: Bdd) -> list[Bdd]:
        """For each role, its edges R(x, z) between nodes of a set."""
        bdd = self._diagrams
        links: dict[ObjectProperty, list[tuple[int, int]]] = defaultdict(list)
        for node, edges in enumerate(self._graph.edges):
            for role, target in edges:
                links[role].append((node, target))
        inside = bdd.conjoin(within, bdd.rename(within, {self.x: self.z}))
        return [bdd.conjoin(bdd.encode(pairs, self.x, self.z), inside) for pairs in links.values()]

    def label_inclusion(self, within: Bdd) -> Bdd:
        """The pairs (x, y) from a set where y has every primitive of x."""
        bdd, x, y, u = self._diagrams, self.x, self.y, self.u
        marks = ((node, mark) for node, label in enumerate(self._graph.labels) for mark in label)
        labels = bdd.conjoin(bdd.encode(marks, x, u), within)
        included = bdd.forall_implies(u, labels, bdd.rename(labels, {x: y}))
        return bdd.conjoin(included, bdd.conjoin(within, bdd.rename(within, {x: y})))

    def rounds(self, within: Bdd) -> Iterator[Round]:
        """The refinement on a set of nodes. Its last round holds the greatest simulation."""
        bdd, x, y, z, u = self._diagrams, self.x, self.y, self.z, self.u
        old = self.label_inclusion(within)
        roles = [(role, bdd.rename(role, {x: y, z: u})) for role in self.roles(within)]
        while True:
            new, successors = old, bdd.rename(old, {x: z, y: u})
            reaching, matching = [], []
            for from_x, from_y in roles:
                bdd.tidy()
                reaching.append(bdd.exists_both(u, from_y, successors))
                matching.append(bdd.forall_implies(z, from_x, reaching[-1]))
                new = bdd.conjoin(new, matching[-1])
            yield Round(old, reaching, matching, new)
            if new is old:
                return
            old = new


def simulate(
    graph: DescriptionGraph, least: bool, budget: Budget, node_limit: int | None = None
) -> Simulation:
    """The greatest simulation; for `least` fixpoints, without the nodes that reach a cycle.

    Raises `TooManyNodes` past the limit.
    """
    bdd = Diagrams(budget, node_limit)
    symbolic = SymbolicGraph(graph, bdd)
    within, empty = symbolic.nodes, frozenset[int]()
    if least:
        cyclic = symbolic.cyclic_nodes()
        within = bdd.conjoin(within, bdd.negate(cyclic))
        empty = frozenset(node for (node,) in bdd.decode(cyclic, symbolic.x))
    for number, latest in enumerate(symbolic.rounds(within), 1):
        budget.report("Refining the simulation", number)
        greatest = latest.new
    simulators: list[list[int]] = [[] for _ in graph.labels]
    for node, simulator in bdd.decode(greatest, symbolic.x, symbolic.y):
        simulators[node].append(simulator)
    return Simulation(simulators, empty)
