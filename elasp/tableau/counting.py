"""At-most restrictions: merge neighbours until there are few enough, or find that they differ.

For (≤n r.C)(x), the neighbours that count are the y with r(x, y) and C(y).

    clash  more than n count, and are known to differ  ⊢  clash
    ≤      more than n count, among them y and z       ⊢  y = z, or else y ≠ z
    root   x is a root, y counts, and y is the child of another node  ⊢  y becomes a root

For n = 1 the merge needs no choice. The last rule does the job of the nominal introduction rule in
Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description Logics" (JAIR 36, 2009). The
choose rule, which decides between C and ¬C for each neighbour, is compiled by `Terminology`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import combinations
from operator import or_

from elasp.normalize.concepts import AT_MOST, TOP
from elasp.tableau.graph import Clash, CompletionGraph, Dependencies, Node
from elasp.tableau.propagation import Propagation

Choose = Callable[[Callable[[Dependencies], None]], Dependencies]


class Counting:
    """Applies these rules to one graph. `choose` opens a choice, as in `Tableau.choose`."""

    def __init__(self, rules: Propagation, graph: CompletionGraph, choose: Choose) -> None:
        self._rules, self._graph, self._choose = rules, graph, choose

    def enforce(self, task: tuple[Node, int]) -> bool:
        """Take one step towards ≤n r.C on a node. False if it holds already."""
        node, bound = task
        if not node.alive:
            return False
        graph = self._graph
        limit, role, qualifier = graph.terminology.concepts.restriction[bound]
        counted = {
            neighbour: link | neighbour.label[qualifier] | node.label[bound]
            for neighbour, link in graph.neighbours(node, role)
            if qualifier in neighbour.label
        }
        if node.parent is None:
            for neighbour, why in counted.items():
                if neighbour.parent not in (None, node):
                    # Blocking would copy this neighbour, and each copy would count.
                    if neighbour.weight > 1:
                        raise Clash(why | neighbour.weight_reasons | neighbour.alike)
                    self._merge(graph.new_node(None, why), neighbour, why)
                    return True
        weights = {n: n.weight if n.parent is node else 1 for n in counted}
        if sum(weights.values()) <= limit:
            return False

        order = sorted(counted, key=lambda neighbour: neighbour.number)
        for clique, why in self._cliques(order):
            if sum(weights[member] for member in clique) > limit:
                why = reduce(or_, (counted[member] for member in clique), why)
                raise Clash(
                    reduce(or_, (m.with_weight(why) for m in clique if weights[m] > 1), why)
                )
        # Two children are merged if they can be, since that changes no named neighbour's label.
        children = [neighbour for neighbour in order if neighbour.parent is node]
        first, second = next(
            (first, second)
            for group in (children, order)
            for second in reversed(group)
            for first in group
            if first is not second and self._difference(first, second) is None
        )
        if limit == 1:
            self._merge(first, second, counted[first] | counted[second])
        elif max(weights[first], weights[second]) > 1 and first.parent is not second.parent:
            # The siblings behind a proxy differ, so if they are alike, none is the other node.
            proxy = first if weights[first] > 1 else second
            self._separate(first, second, proxy.alike | proxy.weight_reasons | proxy.label[TOP])
        else:
            exist = first.label[TOP] | second.label[TOP]
            bit = self._choose(partial(self._separate, first, second))
            self._merge(first, second, bit | exist)
        return True

    def _merge(self, first: Node, second: Node, why: Dependencies) -> None:
        self._graph.merge(first, second, why)
        kept, _ = first.find()
        if kept.is_data:
            self._rules.check_values(kept)
        # The kept node may have gained weight but no link, so its parent must count again.
        if kept.parent is not None and kept.weight > 1:
            watchers = self._graph.terminology.restrictions_by_role
            kind = self._graph.terminology.concepts.kind
            for role in kept.parent.links[kept]:
                bounds = watchers[role].keys() & kept.parent.label.keys()
                self._rules.counts += [(kept.parent, b) for b in bounds if kind[b] == AT_MOST]

    def _separate(self, first: Node, second: Node, why: Dependencies) -> None:
        for node in (first, second):
            self._graph.join(node, (first, second), why)
        if first.is_data:
            self._rules.check_values(first)

    def _difference(self, first: Node, second: Node) -> Dependencies | None:
        why = self._graph.difference(first, second)
        if why is None and first.is_data:
            return self._rules.values.difference(first, second)
        return why

    def _cliques(self, nodes: list[Node]) -> Iterator[tuple[list[Node], Dependencies]]:
        """Sets of pairwise different nodes, each with why they differ.

        They are grown greedily, so the largest may be missed, but not if all the nodes differ.
        """
        covered: set[Node] = set()
        for start in nodes:
            if start not in covered:
                clique = [start]
                for node in nodes:
                    if node is not start and all(
                        self._difference(node, m) is not None for m in clique
                    ):
                        clique.append(node)
                covered.update(clique)
                reasons = (self._difference(*pair) or 0 for pair in combinations(clique, 2))
                yield clique, reduce(or_, reasons, 0)
