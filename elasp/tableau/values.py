"""Data nodes: whether each can be given a value, and different ones different values.

A data node is a leaf whose label holds data ranges. With R and S for data ranges:

    R(v), S(v), …, and no value is in them all                   ⊢  clash
    siblings must differ, and their ranges have too few values   ⊢  clash

The second is a list colouring problem, which `assign` solves. A range that cannot be interpreted is
taken to allow any value, and is reported by `Ranges.note_uninterpreted` where that could matter.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from operator import and_, or_

from elasp import data
from elasp.budget import Budget
from elasp.normalize.concepts import DATA, TOP
from elasp.structures.memo import Memo
from elasp.tableau.graph import Clash, CompletionGraph, Dependencies, Node

Inequalities = dict[Node, dict[Node, Dependencies]]
"""For each data node, the siblings that it must differ from, and why."""


class ConcreteDomain:
    """The checks on the data nodes of one graph. A failed check raises `Clash`."""

    def __init__(self, graph: CompletionGraph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self._ranges = graph.terminology.ranges
        self._kind = graph.terminology.concepts.kind
        self._intersection: Memo[frozenset[int], data.Space] = Memo(self._intersect)

    def constant(self, node: Node) -> int | None:
        """The concept that fixes the node's value, if there is one."""
        return next((c for c in node.label if self._ranges.value_of(c) is not None), None)

    def space(self, node: Node) -> data.Space:
        """The values that the node's label allows."""
        return self._intersection[frozenset(c for c in node.label if self._kind[c] == DATA)]

    def restrict(self, node: Node, concept: int) -> None:
        """Check a node that has gained a data range."""
        constant = self.constant(node)
        if constant is None:
            ranges = [c for c in node.label if self._kind[c] == DATA]
            # An unknown datatype alone, or its complement alone, is sure to have some value.
            if len(ranges) > 1 or node.groups:
                self._ranges.note_uninterpreted(ranges)
            if not self._count(self.space(node), 1):
                raise Clash(self._reasons(node))
            return
        value = self._ranges.value_of(constant)
        assert value is not None
        others = (
            [c for c in node.label if self._kind[c] == DATA] if concept == constant else [concept]
        )
        for other in others:
            verdict = other if other == constant else self._ranges.decide(value, other)
            if verdict is None:
                self._ranges.note_uninterpreted([other])
            elif verdict != other:
                raise Clash(node.label[constant] | node.label[other])

    def difference(self, first: Node, second: Node) -> Dependencies | None:
        """Why two data nodes cannot be one, if their constants show it."""
        one, other = self.constant(first), self.constant(second)
        if one is None or other is None or one == other:
            return None
        value = self._ranges.value_of(one)
        assert value is not None
        if self._ranges.decide(value, other) is None:
            self._ranges.note_uninterpreted([other])
            return None
        return first.label[one] | second.label[other]

    def possible(self, node: Node, is_key: bool) -> list[int]:
        """The values of a data node that could be certain, or could matter to a rule.

        There are none if its ranges allow plenty of values: it can then take one that is not in the
        input and that no sibling has. If `is_key`, it must also avoid those of other individuals.
        """
        terms = self._graph.terminology.terms
        if (constant := self.constant(node)) is not None:
            value = self._ranges.value_of(constant)
            assert value is not None
            return [value]
        assert node.parent is not None
        siblings = sum(other.weight for other in node.parent.links if other.is_data)
        plenty = terms.most_values + siblings + 1 + is_key * len(terms.individuals)
        space = self.space(node)
        size = self._count(space, plenty)
        if size == plenty:
            return []
        values = space.sample(size)
        return [terms.value(v) for v in values if is_key or size <= siblings or terms.knows(v)]

    def assign(self, parent: Node) -> None:
        """Check that the data children of a node can get values that keep all their inequalities.

        Nodes with values to spare are set aside. Among the rest, the pigeonhole principle is tried
        on cliques, and only then are values searched for.
        """
        unequal = self._inequalities(parent)
        spaces = {node: self.space(node) for node in unequal}

        while easy := [node for node in unequal if self._has_room(node, spaces[node], unequal)]:
            for node in easy:
                for other in unequal.pop(node):
                    unequal.get(other, {}).pop(node, None)
        if not unequal:
            return
        for clique in self._cliques(unequal):
            need = sum(node.weight for node in clique)
            if self._count(reduce(or_, (spaces[node] for node in clique)), need) < need:
                why = self._blame(clique, unequal)
                raise Clash(reduce(or_, (node.with_weight(why) for node in clique)))
        why = self._blame(list(unequal), unequal)
        # The search gives each node one value, so any proxy has to be split first.
        if alike := reduce(or_, (node.alike for node in unequal if node.weight > 1), 0):
            raise Clash(why | alike | reduce(or_, (node.weight_reasons for node in unequal)))
        if not self._colour({n: spaces[n].sample(len(unequal)) for n in unequal}, unequal):
            raise Clash(why)

    def _inequalities(self, parent: Node) -> Inequalities:
        roles = self._graph.terminology.roles
        children = [n for n in parent.links if n.is_data and (n.groups or roles.disjoint)]
        unequal: Inequalities = {child: {} for child in children}
        for first, second in combinations(children, 2):
            why = self._graph.difference(first, second)
            for role, one in parent.links[first].items():
                for other_role, other in parent.links[second].items():
                    if why is None and roles.are_disjoint(role, other_role):
                        why = one | other
            if why is not None:
                unequal[first][second] = unequal[second][first] = why
        return unequal

    def _count(self, space: data.Space, limit: int) -> int:
        """The number of values in a space, up to a limit. If unknown, the limit, with a caveat."""
        try:
            return space.count(limit)
        except data.Unsupported as reason:
            self._ranges.note_uncounted(str(reason))
            return limit

    def _has_room(self, node: Node, space: data.Space, unequal: Inequalities) -> bool:
        """Whether a node has enough values left, whichever ones the nodes unequal to it take."""
        need = node.weight + sum(other.weight for other in unequal[node])
        return self._count(space, need) == need

    @staticmethod
    def _cliques(unequal: Inequalities) -> Iterator[list[Node]]:
        for start in unequal:
            clique = [start]
            yield clique
            for node in unequal[start]:
                if all(member in unequal[node] for member in clique):
                    clique = [*clique, node]
            yield clique

    def _blame(self, nodes: list[Node], unequal: Inequalities) -> Dependencies:
        differences = (unequal[first].get(second, 0) for first, second in combinations(nodes, 2))
        return reduce(or_, [*map(self._reasons, nodes), *differences])

    def _reasons(self, node: Node) -> Dependencies:
        return reduce(
            or_, (why for c, why in node.label.items() if c == TOP or self._kind[c] == DATA)
        )

    def _colour(self, choices: dict[Node, list[data.Value]], unequal: Inequalities) -> bool:
        """Whether unequal nodes can get different values: backtracking, fewest choices first."""
        order = sorted(choices, key=lambda node: len(choices[node]))
        taken: dict[Node, data.Value] = {}
        attempts = [iter(choices[order[0]])]
        while attempts:
            self._budget.check()
            node = order[len(attempts) - 1]
            taken.pop(node, None)
            used = {taken[other] for other in unequal[node] if other in taken}
            for value in attempts[-1]:
                if value not in used:
                    taken[node] = value
                    if len(taken) == len(order):
                        return True
                    attempts.append(iter(choices[order[len(attempts)]]))
                    break
            else:
                attempts.pop()
        return False

    def _intersect(self, concepts: frozenset[int]) -> data.Space:
        spaces = (self._ranges.space[concept] for concept in sorted(concepts))
        return reduce(and_, (space for space in spaces if space is not None), data.EVERYTHING)
