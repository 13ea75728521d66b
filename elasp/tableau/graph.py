"""The completion graph: nodes, labels and links, with a trail by which changes are undone.

The graph is a forest. Named individuals are roots, which may be linked in any way. The unnamed
individuals below a root form a tree, and may also have links to roots.

Every fact carries its dependency set, mostly called `why`. That is an integer with one bit for each
assumption or choice from which the fact was derived. A conclusion gets the union, `|`, of the sets
of its premises. So a clash names the choices that caused it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from elasp.normalize.concepts import TOP
from elasp.normalize.terminology import Terminology

Dependencies = int
Mark = tuple[int, int, tuple[tuple[int, int], ...]]
"""A state of a graph: the length of its trail, its number of nodes, and each agenda's progress."""

_NO_GROUPS: dict[Hashable, Dependencies] = {}


class Clash(Exception):
    """The graph is contradictory, given these dependencies."""

    def __init__(self, dependencies: Dependencies) -> None:
        self.dependencies = dependencies


class Node:
    """An individual or a data value. A root has no parent, and is never blocked.

    A node of `weight` n is a proxy for n different siblings that are all alike. This keeps the
    graph small for a restriction such as ≥1000 r.C.
    """

    __slots__ = (
        "alike", "alive", "awake", "depth", "expanded", "groups", "is_data", "label",
        "link_changes", "links", "merged", "number", "parent", "postponed", "signature", "stamp",
        "weight", "weight_reasons",
    )  # fmt: skip

    def __init__(self, number: int, parent: Node | None, is_data: bool) -> None:
        self.number = number
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.is_data = is_data
        self.label: dict[int, Dependencies] = {}
        self.links: dict[Node, dict[int, Dependencies]] = {}
        """For each neighbour, the roles that lead to it from this node."""
        self.groups = _NO_GROUPS
        """The inequalities: two nodes that share a group are different."""
        self.alive = True
        """False once the node has been merged into another, or pruned with an ancestor."""
        self.awake = True
        """Until a root is woken, it makes no choices and gets no children."""
        self.expanded = False
        """Whether it was found not to be blocked, and so may have children."""
        self.postponed = False
        """Whether it seemed blocked when it first needed a child."""
        self.link_changes = 0
        """Grows whenever a link changes that is not to a child."""
        self.merged: tuple[Node, Dependencies] | None = None
        """The node that it was merged into, and why."""
        self.weight = 1
        self.alike: Dependencies = 0
        """For a proxy: the choices that guessed its siblings to be alike."""
        self.weight_reasons: Dependencies = 0
        """For a proxy: the dependencies of the merges that it has been through."""
        self.signature: Hashable = None
        self.stamp: Hashable = None
        """`Blocking.signature` caches its result, and by this stamp sees when that is stale."""

    def find(self) -> tuple[Node, Dependencies]:
        """The node that this one has been merged into, or else itself, and why."""
        node, dependencies = self, 0
        while node.merged:
            node, why = node.merged
            dependencies |= why
        return node, dependencies

    def with_weight(self, dependencies: Dependencies) -> Dependencies:
        """The dependencies of a clash in which this proxy counted as `weight` nodes.

        The guess that the siblings are alike is to blame only if the clash depends on a later
        choice, which each sibling might have made differently.
        """
        dependencies |= self.weight_reasons
        earliest = self.alike & -self.alike
        return dependencies | self.alike if dependencies >= 2 * earliest else dependencies


class Agenda(list[Any]):
    """A queue of work. Items before the index `done` stay in it, so that undoing restores them."""

    __slots__ = ("done",)

    def __init__(self) -> None:
        self.done = 0


class CompletionGraph:
    """A completion graph. `mark` saves its state, and `undo` goes back to that.

    It applies no rule itself. New concepts and links queue up for `Propagation`, and a change that
    contradicts the graph raises `Clash`.
    """

    def __init__(self, terminology: Terminology) -> None:
        self.terminology = terminology
        self.nodes: list[Node] = []
        self.new_concepts = Agenda()
        self.new_links = Agenda()
        self.epoch = 0
        """Changes whenever something is undone."""
        self.forbidden: dict[tuple[Node, int, Node], Dependencies] = {}
        """Links that the caller rules out, each from both of its ends."""
        self._agendas = [self.new_concepts, self.new_links]
        self._trail: list[tuple[Callable[..., object], tuple[Any, ...]]] = []
        self._supers = terminology.roles.supers

    def agenda(self) -> Agenda:
        """A new agenda, which `undo` restores along with the graph."""
        self._agendas.append(Agenda())
        return self._agendas[-1]

    def mark(self) -> Mark:
        """The present state, to come back to."""
        return len(self._trail), len(self.nodes), tuple([(len(a), a.done) for a in self._agendas])

    def added_since(
        self, mark: Mark
    ) -> tuple[list[tuple[Node, int]], list[tuple[Node, int, Node]]]:
        """The concepts and the links that are new since a marked state."""
        _, _, ((concepts, _), (links, _), *_) = mark
        return self.new_concepts[concepts:], self.new_links[links:]

    def undo(self, mark: Mark) -> None:
        """Go back to a marked state."""
        changes, nodes, agendas = mark
        self.epoch += 1
        # Labels are not on the trail, since `new_concepts` already lists their additions.
        concepts, _ = agendas[0]
        for node, concept in self.new_concepts[concepts:] if nodes else ():
            del node.label[concept]
        while len(self._trail) > changes:
            restore, arguments = self._trail.pop()
            restore(*arguments)
        del self.nodes[nodes:]
        for agenda, (size, done) in zip(self._agendas, agendas, strict=True):
            del agenda[size:]
            agenda.done = done

    def set(self, node: Node, field: str, value: object) -> None:
        """Change a field of a node, until that is undone."""
        self._trail.append((setattr, (node, field, getattr(node, field))))
        setattr(node, field, value)

    def put(self, table: dict[Any, Any], key: object, value: object) -> None:
        """Add a new entry to a table, until that is undone."""
        self._trail.append((table.__delitem__, (key,)))
        table[key] = value

    def new_node(self, parent: Node | None, why: Dependencies, is_data: bool = False) -> Node:
        """A new node. Unless it is a data value, it gets each concept D with ⊤ ⊑ D."""
        node = Node(len(self.nodes), parent, is_data)
        self.nodes.append(node)
        node.label[TOP] = why
        if not is_data:
            for concept in self.terminology.universal:
                self.add(node, concept, why)
        return node

    def closed_root(self, label: dict[int, Dependencies]) -> Node:
        """A new root with a label to which the rules count as applied. They see only additions."""
        node = Node(len(self.nodes), None, False)
        self.nodes.append(node)
        node.label = label
        return node

    def add(self, node: Node, concept: int, why: Dependencies) -> None:
        """Put a concept in a label. C(x), ¬C(x) ⊢ clash."""
        label = node.label
        if concept not in label:
            if concept ^ 1 in label:
                raise Clash(why | label[concept ^ 1])
            label[concept] = why
            self.new_concepts.append((node, concept))

    def link(self, source: Node, role: int, target: Node, why: Dependencies) -> None:
        """Add r(source, target), and with it r⁻(target, source)."""
        if target not in source.links:
            self.put(source.links, target, {})
            if target is not source:
                self.put(target.links, source, {})
        if role not in source.links[target]:
            if self.forbidden and (source, role, target) in self.forbidden:
                raise Clash(why | self.forbidden[source, role, target])
            self.put(source.links[target], role, why)
            self.put(target.links[source], role ^ 1, why)
            self.new_links.append((source, role, target))
            source.link_changes += target.parent is not source
            target.link_changes += source.parent is not target

    def neighbours(self, node: Node, role: int) -> Iterator[tuple[Node, Dependencies]]:
        """The nodes that the role or a sub-role leads to."""
        supers = self._supers
        for neighbour, roles in node.links.items():
            for told, why in roles.items():
                if role in supers[told]:
                    yield neighbour, why
                    break

    def join(self, node: Node, group: Hashable, why: Dependencies) -> None:
        """Make the node different from the others in a group."""
        self.set(node, "groups", {**node.groups, group: why})

    def difference(self, first: Node, second: Node) -> Dependencies | None:
        """Why two nodes are different, if they are known to be."""
        for group, why in first.groups.items():
            if group in second.groups:
                return why | second.groups[group]
        return None

    def merge(self, first: Node, second: Node, why: Dependencies) -> None:
        """Make two nodes one: one gets the other's label, inequalities and links.

        A root is kept rather than a child, and otherwise the older node. The subtree of the other
        is pruned, and the rules build again what is still needed of it.
        """
        kept, gone = sorted((first, second), key=lambda n: (n.parent is not None, n.number))
        if (different := self.difference(kept, gone)) is not None:
            raise Clash(why | different)
        why |= gone.label[TOP]
        if gone.weight > 1:
            if kept.parent is not gone.parent:
                raise Clash(gone.with_weight(why))
            self.set(kept, "weight", max(kept.weight, gone.weight))
            self.set(kept, "alike", kept.alike | gone.alike)
            self.set(kept, "weight_reasons", kept.weight_reasons | gone.weight_reasons | why)
        self.set(gone, "merged", (kept, why))
        links = [(n, dict(roles)) for n, roles in gone.links.items() if n.parent is not gone]
        self._prune(gone)
        for group, reason in gone.groups.items():
            self.join(kept, group, reason | why)
        for concept, reason in list(gone.label.items()):
            self.add(kept, concept, reason | why)
        for neighbour, roles in links:
            if neighbour.alive or neighbour is gone:
                for role, reason in roles.items():
                    self.link(kept, role, kept if neighbour is gone else neighbour, reason | why)

    def _prune(self, top: Node) -> None:
        """Remove a node and its descendants."""
        doomed = deque([top])
        while doomed:
            node = doomed.popleft()
            self.set(node, "alive", False)
            for neighbour in node.links:
                if neighbour.parent is node:
                    doomed.append(neighbour)
                elif neighbour.alive:
                    roles = neighbour.links.pop(node)
                    neighbour.link_changes += node.parent is not neighbour
                    self._trail.append((neighbour.links.__setitem__, (node, roles)))
