"""A tableau that takes successors from earlier models instead of building them (model merging).

Suppose that x needs a child for ∃r.C, and an earlier model had such a child y. Then x can be linked
to y in that model, and needs no child of its own, provided that:

- the earlier model has no nominals;
- neither x nor y has an at-most restriction that concerns the link;
- y already has all that the universal restrictions of x pass along the link, and the reverse.

Blocking would spare much of the same work, but only after a child has been made and its label
filled.
"""

from __future__ import annotations

from collections import defaultdict, deque
from typing import NamedTuple

from elasp.normalize.concepts import AT_MOST
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau

Task = tuple[Node, int]
"""A node, and an existential restriction in its label."""

SUCCESSORS_KEPT = 8


class _Successor(NamedTuple):
    """The label of a node in an earlier model, and what its ∀ restrictions ask of a predecessor."""

    label: frozenset[int]
    passes_back: set[int]


class SuccessorCachingTableau(Tableau):
    """For callers that read only the labels of roots, as some children are missing."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._watchers = context.terminology.restrictions_by_role
        self._successors: dict[int, deque[_Successor]] = defaultdict(
            lambda: deque(maxlen=SUCCESSORS_KEPT)
        )
        """The latest ones for each existential restriction."""
        self._made = self.graph.agenda()
        self._skipped = self.graph.agenda()
        self._needed: dict[Task, None] = {}

    def remember(self) -> None:
        """Cache the nodes of the model that the last run has found."""
        self.blocking.remember(self.graph.nodes, self.blocked)
        for existential, child in () if self.rules.nominal_roots else self._made:
            number, role, _ = self._concepts.restriction[existential]
            is_in_model = child.alive and child.parent not in self.blocked
            if number == 1 and is_in_model and not child.is_data:
                passes_back = self._passed_on(child, role ^ 1)
                if passes_back is not None:
                    successor = _Successor(frozenset(child.label), passes_back)
                    self._successors[existential].appendleft(successor)

    def _passed_on(self, node: Node, role: int) -> set[int] | None:
        """The fillers that a node's ∀ restrictions pass along a link. None if a ≤ concerns it."""
        kind, restriction = self._concepts.kind, self._concepts.restriction
        watchers = self._watchers[role].keys() & node.label.keys()
        if AT_MOST in map(kind.__getitem__, watchers):
            return None
        return {restriction[concept][2] for concept in watchers}

    def _is_known(self, node: Node, existential: int) -> bool:
        """Whether a cached successor satisfies this restriction of the node."""
        if existential in self._successors:
            passed = self._passed_on(node, self._concepts.restriction[existential][1])
            for label, passes_back in self._successors[existential]:
                if passed is not None and passed <= label and passes_back <= node.label.keys():
                    return True
        return False

    def _satisfy(self, task: Task) -> bool:
        if task not in self._needed and self._is_known(*task):
            self._skipped.append(task)
            return False
        return super()._satisfy(task)

    def _add_child(self, node: Node, concept: int, why: Dependencies) -> Node:
        child = super()._add_child(node, concept, why)
        self._made.append((concept, child))
        return child

    def _unblock(self) -> bool:
        """Also make the skipped children whose parents' labels have outgrown the cached ones."""
        due = [t for t in self._skipped if t not in self._needed and not self._is_known(*t)]
        for task in dict.fromkeys(due):
            self.graph.put(self._needed, task, None)
            self.rules.existentials.append(task)
        return bool(due) or super()._unblock()
