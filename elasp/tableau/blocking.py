"""Blocking, which keeps the graph finite, and the cache of nodes that are known to be satisfiable.

With `Human ⊑ ∃parent.Human` the ≥ rule would make parents for ever. A node is blocked, and gets no
children, if an older node has the same signature: in the model, it gets a copy of that blocker's
subtree. The blocker need not be an ancestor. This is anywhere blocking, as in Motik, Shearer and
Horrocks, "Hypertableau Reasoning for Description Logics" (JAIR 36, 2009).

Their pairwise blocking also compares the labels of the two parents. Here a signature has only what
that comparison is needed for: which of the node's cardinality restrictions count its parent. If a
node's subtree has no link to a root, its signature is satisfiable in any other graph too, so it is
cached and blocks nodes in later runs.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from elasp.structures.graphs import reachable
from elasp.tableau.graph import CompletionGraph, Node

Cache = set[Hashable]

_ANCESTORS_CHECKED = 16
"""How far up `seems_blocked` looks. At depths that are powers of two, it looks all the way."""


class Blocking:
    """Decides which nodes of one graph are blocked."""

    def __init__(self, graph: CompletionGraph, cache: Cache) -> None:
        self._graph = graph
        self._cache = cache
        self._blockers: dict[Hashable, Node] = {}

    def seems_blocked(self, node: Node) -> bool:
        """A quick guess whether a node or an ancestor is blocked, which ends every infinite path.

        It may err either way. `blocked_nodes` is exact, and is asked when no other work is left.
        """
        nodes = self._graph.nodes
        path: dict[Hashable, Node] = {}
        reach = _ANCESTORS_CHECKED if node.depth & (node.depth - 1) else node.depth
        while node.parent is not None and len(path) < reach:
            signature = self.signature(node)
            if signature in path or signature in self._cache:
                return True
            blocker = self._blockers.get(signature, node)
            is_older = blocker.number < node.number and nodes[blocker.number] is blocker
            if is_older and blocker.alive and self.signature(blocker) == signature:
                return True
            path[signature] = node
            node = node.parent
        self._blockers |= path
        return False

    def blocked_nodes(self, nodes: Iterable[Node]) -> dict[Node, Node | None]:
        """Each blocked node with its blocker: None if it is cached, or its parent is blocked."""
        first: dict[Hashable, Node] = {}
        blocked: dict[Node, Node | None] = {}
        for node in nodes:
            if node.parent is None or not node.alive or node.is_data:
                continue
            if node.parent in blocked or (signature := self.signature(node)) in self._cache:
                blocked[node] = None
            elif (blocker := first.setdefault(signature, node)) is not node:
                blocked[node] = blocker
        return blocked

    def remember(
        self, nodes: Sequence[Node], blocked: dict[Node, Node | None], *, roots_stay: bool = False
    ) -> None:
        """Cache the signatures of a complete graph's nodes whose subtrees have no link to a root.

        With `roots_stay`, those with such links are cached too. The caller must then know that the
        subtrees added nothing to the roots, and that each graph which shares the cache has the same
        roots.
        """
        blocked_by: dict[Node, list[Node]] = {}
        for node, blocker in blocked.items():
            if blocker is not None:
                blocked_by.setdefault(blocker, []).append(node)
        nodes = [node for node in nodes if node.alive and not node.is_data]
        linked = [node for node in nodes if not roots_stay and any(self._roots_beside(node))]
        # A node's subtree is part of its parent's, and is copied below the nodes that it blocks.
        attached = set(reachable(linked, lambda n: [n.parent or n, *blocked_by.get(n, ())]))
        self._cache.update(
            self.signature(node)
            for node in nodes
            if node not in attached and node not in blocked and node.expanded
        )

    def signature(self, node: Node) -> Hashable:
        """All that a node's subtree depends on: its label, `_counted`, and its links to roots."""
        parent = node.parent
        stamp = (
            self._graph.epoch,
            len(node.label),
            node.link_changes,
            parent and len(parent.label),
        )
        if node.stamp != stamp:
            node.stamp = stamp
            node.signature = (
                frozenset(node.label),
                self._counted(node, parent) if parent else frozenset(),
                frozenset((n.number, r) for n in self._roots_beside(node) for r in node.links[n]),
            )
        return node.signature

    def _counted(self, node: Node, parent: Node) -> frozenset[int]:
        """The cardinality restrictions in the node's label that count its parent."""
        terminology = self._graph.terminology
        restriction = terminology.concepts.restriction
        return frozenset(
            concept
            for role in node.links[parent]
            for concept in terminology.cardinalities_by_role[role].keys() & node.label.keys()
            if restriction[concept][2] in parent.label
        )

    @staticmethod
    def _roots_beside(node: Node) -> Iterable[Node]:
        """The neighbours outside the tree: for a child, these can only be roots."""
        return (
            n for n in node.links if n is not node.parent and n is not node and n.parent is not node
        )
