"""The tableau's main loop, with the rules that make choices or new nodes.

    ⊔   (C ⊔ D)(x)   ⊢  C(x), or else ¬C(x) and so D(x)
    ≥   (≥n r.C)(x)  ⊢  r(x, yᵢ) and C(yᵢ), for n new and different children, unless x is blocked

Each choice is between a guess and its negation (semantic branching). The guess gets the next
dependency bit. After a clash, the search returns to the latest choice among the clash's
dependencies, past any later ones (backjumping). It then asserts the negation of that guess, which
depends on the clash's other dependencies.

Here ∃r.(A ⊔ B) is satisfiable together with ∀r.¬A, but not with ∀r.¬B as well. Each concept is an
assumption with a bit of its own, and the failure names the three that it needs:

>>> terminology = Terminology()
>>> concepts, r = terminology.concepts, terminology.roles.number("r")
>>> a, b, c = map(concepts.atom, "ABC")
>>> def refute(*assumed):
...     tableau = Tableau(Context(terminology, Budget()))
...     tableau.floor = len(assumed)
...     def prepare():
...         x = tableau.root()
...         tableau.schedule(x)
...         for index, concept in enumerate(assumed):
...             tableau.graph.add(x, concept, 1 << index)
...     return tableau.run(prepare)
>>> some = concepts.some(r, concepts.disjunction([a, b]))
>>> refute(some, concepts.only(r, a ^ 1)) is None
True
>>> bin(refute(some, concepts.only(r, a ^ 1), c, concepts.only(r, b ^ 1)))
'0b1011'
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from elasp.budget import Budget
from elasp.normalize.concepts import AT_LEAST, AT_MOST, TOP
from elasp.normalize.terminology import Terminology
from elasp.structures.memo import Memo
from elasp.tableau.blocking import Blocking, Cache
from elasp.tableau.counting import Counting
from elasp.tableau.disjointness import Disjointness
from elasp.tableau.graph import Agenda, Clash, CompletionGraph, Dependencies, Mark, Node
from elasp.tableau.propagation import Propagation
from elasp.tableau.settings import Settings

PROXY_FROM = 4
"""From this many children of one at-least restriction on, a single node stands for them all."""


class Context:
    """What the tableaux of one terminology share."""

    def __init__(
        self, terminology: Terminology, budget: Budget, settings: Settings | None = None
    ) -> None:
        settings = settings or Settings()
        self.terminology, self.budget = terminology, budget
        self.disjointness = Disjointness(terminology) if settings.disjointness_test else None
        self.statistics = settings.statistics
        self.cache: Cache = set()


class Tableau:
    """One completion graph, and the search for a way to complete it.

    The caller adds to `graph` inside the function that it gives to `run`. It may use the dependency
    bits below `floor` for its own assumptions. The bits from `floor` up are those of the choices.
    """

    def __init__(self, context: Context, cache: Cache | None = None) -> None:
        self.graph = graph = CompletionGraph(context.terminology)
        self.rules = Propagation(graph, context.budget)
        self.blocking = Blocking(graph, context.cache if cache is None else cache)
        self.blocked: dict[Node, Node | None] = {}
        """After a successful run: the blocked nodes, each with its blocker."""
        self.floor = 0
        self._context = context
        self._counting = Counting(self.rules, graph, self.choose)
        self._concepts = context.terminology.concepts
        self._options_for_unnamed: Memo[int, tuple[int, ...]] = Memo(self._fewest_children_first)
        self._choices: list[tuple[Mark, Callable[[Dependencies], None]]] = []
        """For each open choice: the state before it, and what to do if its guess fails."""
        self._learned: list[tuple[int, Node, int, Dependencies]] = []
        """The negations of failed guesses, each after the number of choices then open."""
        self._scheduled = graph.agenda()
        self._wishes = graph.agenda()
        self._postponed = graph.agenda()
        self._priorities: tuple[tuple[Agenda, Callable[[Any], bool]], ...] = (
            (self.rules.counts, self._counting.enforce),
            (self.rules.value_checks, self._check_values),
            (self._wishes, self._wish),
            (self.rules.enumerations, self._branch),
            (self.rules.disjunctions, self._branch),
            (self.rules.existentials, self._satisfy),
            (self._scheduled, self._wake),
        )
        """The agendas, most urgent first. Each has a function that says if an item needed work."""

    def root(self) -> Node:
        """A new root. It makes no choice and gets no child until `schedule` gives it a turn."""
        node = self.graph.new_node(None, 0)
        node.awake = False
        return node

    def schedule(self, root: Node, wishes: Iterable[int] = ()) -> None:
        """Queue a root, to be woken when the earlier roots are complete.

        Taking roots one at a time keeps a clash close to the choices that caused it. `wishes` are
        concepts that the caller would like the root to have. Each is guessed before any other
        choice, and if that fails, its complement enters the label.
        """
        self._scheduled.append((root, wishes))

    def confine(self, roots: Iterable[Node]) -> None:
        """Schedule these roots, and skip the pending at-most and data checks of all other nodes.

        A clash in such a run is still a proof, but success does not show that there is a model.
        """
        rules = self.rules
        rules.counts.done, rules.value_checks.done = len(rules.counts), len(rules.value_checks)
        for root in roots:
            node, _ = root.find()
            rules.counts += [(node, c) for c in node.label if self._concepts.kind[c] == AT_MOST]
            self.schedule(root)

    def run(self, prepare: Callable[[], object], *, search: bool = True) -> Dependencies | None:
        """Call `prepare`, which adds to the graph, and then apply the rules until none applies.

        The result is None if the graph is complete and has no clash. Otherwise it is the
        dependencies of a clash that no open choice caused, so all of them are below `floor`.

        After a success `floor` moves above the choices made, and a later run treats them as
        assumptions. Without `search`, only the deterministic rules are applied.
        """
        self._context.statistics.runs += 1
        self._choices.clear()
        self._learned.clear()
        step = prepare
        while True:
            try:
                step()
                self.rules.saturate()
                while search and self._advance():
                    self.rules.saturate()
            except Clash as clash:
                level = clash.dependencies.bit_length() - 1
                if level < self.floor:
                    return clash.dependencies
                self._context.statistics.backjumps += 1
                mark, otherwise = self._choices[level - self.floor]
                del self._choices[level - self.floor :]
                self.graph.undo(mark)
                step = partial(self._resume, otherwise, clash.dependencies ^ 1 << level)
            else:
                self.floor += len(self._choices)
                return None

    def choose(self, otherwise: Callable[[Dependencies], None]) -> Dependencies:
        """Open a choice, and give the dependency bit of its guess.

        If the guess fails, the graph returns to its present state, and `otherwise` is called with
        the other dependencies of the clash.
        """
        self._context.statistics.branches += 1
        self._choices.append((self.graph.mark(), otherwise))
        return 1 << self.floor + len(self._choices) - 1

    def _advance(self) -> bool:
        """Do the most urgent piece of work. False if there is none, so the graph is complete.

        An item stays on its agenda until it needs no more work.
        """
        self._context.budget.check()
        for agenda, work in self._priorities:
            while agenda.done < len(agenda):
                if work(agenda[agenda.done]):
                    return True
                agenda.done += 1
        return self._unblock()

    def _check_values(self, parent: Node) -> bool:
        checks = self.rules.value_checks
        # Of several requests in a row for one node, only the last is carried out.
        if parent.alive and parent not in checks[checks.done + 1 : checks.done + 2]:
            self.rules.values.assign(parent)
        return False

    def _wake(self, task: tuple[Node, Iterable[int]]) -> bool:
        root, wishes = task
        self._scheduled.done += 1
        self._wishes += [(root, wish) for wish in wishes]
        node, _ = root.find()
        if not node.awake:
            self.rules.wake(node)
        return True

    def _wish(self, task: tuple[Node, int]) -> bool:
        root, wish = task
        node, _ = root.find()
        if wish in node.label or wish ^ 1 in node.label:
            return False
        self._guess(node, wish, 0)
        return True

    def _guess(self, node: Node, concept: int, why: Dependencies) -> None:
        bit = self.choose(lambda failure: self._learn(node, concept ^ 1, failure | why))
        self.graph.add(node, concept, bit | why)

    def _learn(self, node: Node, concept: int, why: Dependencies) -> None:
        self._learned.append((len(self._choices), node, concept, why))
        self.graph.add(node, concept, why)

    def _resume(self, otherwise: Callable[[Dependencies], None], failure: Dependencies) -> None:
        """Go on after a backjump, with the negation of the failed guess.

        The jump also undid the negations of later guesses. Those that depend on none of the undone
        choices still hold, so they are asserted again.
        """
        depth, nodes = len(self._choices), self.graph.nodes
        undone = []
        while self._learned and self._learned[-1][0] > depth:
            undone.append(self._learned.pop())
        for _, node, concept, why in reversed(undone):
            is_present = node.number < len(nodes) and nodes[node.number] is node and node.alive
            if is_present and not why >> self.floor + depth:
                self._learn(node, concept, why)
        otherwise(failure)

    def _branch(self, task: tuple[Node, int]) -> bool:
        """The ⊔ rule: drop the disjuncts that the label excludes, and guess the first other one."""
        node, disjunction = task
        label, context = node.label, self._context
        options = context.terminology.options[disjunction]
        if not node.alive or not label.keys().isdisjoint(options):
            return False
        if node.parent is not None:
            options = self._options_for_unnamed[disjunction]
        why = label[disjunction]
        open_options: list[int] = []
        for option in options:
            excluded = label.get(option ^ 1)
            if excluded is None and context.disjointness and len(open_options) < 2:
                context.statistics.disjointness_tests += 1
                excluded = context.disjointness.excludes(label, option)
                context.statistics.pruned_disjuncts += excluded is not None
            if excluded is None:
                open_options.append(option)
            else:
                why |= excluded
        if not open_options:
            raise Clash(why)
        if len(open_options) == 1:
            self.graph.add(node, open_options[0], why)
        else:
            self._guess(node, open_options[0], label[TOP])
        return True

    def _fewest_children_first(self, disjunction: int) -> tuple[int, ...]:
        """The disjuncts in the order for an unnamed node: those that need several children last.

        The usual order avoids named classes, but no answer is read from an unnamed node.
        """
        kind, restriction = self._concepts.kind, self._concepts.restriction
        options = self._context.terminology.options[disjunction]
        return tuple(sorted(options, key=lambda c: kind[c] == AT_LEAST and restriction[c][0] > 1))

    # ---- New nodes

    def _satisfy(self, task: tuple[Node, int]) -> bool:
        """The ≥ rule. It is postponed for a node that seems blocked, until `_unblock` decides."""
        node, concept = task
        if not node.alive or self._is_witnessed(node, concept):
            return False
        if not node.expanded:
            if node.postponed or self.blocking.seems_blocked(node):
                self.graph.set(node, "postponed", True)
                self._postponed.append(task)
                return False
            self.graph.set(node, "expanded", True)
        self.rules.existentials.done += 1
        number, role, filler = self._concepts.restriction[concept]
        why = node.label[concept]
        if number > 1:
            self._add_children(node, concept, (concept, len(self.graph.nodes)), why, (number,))
        elif sole := self._sole_neighbour(node, role):
            self.graph.link(node, role, sole[0], why | sole[1])
            self.graph.add(sole[0], filler, why | sole[1])
        else:
            self._add_child(node, concept, why)
        return True

    def _is_witnessed(self, node: Node, concept: int) -> bool:
        """Whether the concept is ∃r.C, and the node already has an r-neighbour in C."""
        number, role, filler = self._concepts.restriction[concept]
        if number == 1:
            subs = self._context.terminology.roles.subs[role]
            for other, roles in node.links.items():
                if filler in other.label and not subs.isdisjoint(roles) and _is_safe(node, other):
                    return True
        return False

    def _sole_neighbour(self, node: Node, role: int) -> tuple[Node, Dependencies] | None:
        """The neighbour that a new child would be merged with at once, because of some ≤1 r.⊤."""
        label = node.label
        for bound in self._context.terminology.restrictions_by_role[role].keys() & label.keys():
            number, counted, qualifier = self._concepts.restriction[bound]
            if number == 1 and qualifier == TOP and self._concepts.kind[bound] == AT_MOST:
                for neighbour, why in self.graph.neighbours(node, counted):
                    if _is_safe(node, neighbour):
                        return neighbour, why | label[bound]
        return None

    def _add_child(self, node: Node, concept: int, why: Dependencies) -> Node:
        _, role, filler = self._concepts.restriction[concept]
        child = self.graph.new_node(node, why, role in self._context.terminology.roles.data)
        self.graph.link(node, role, child, why)
        self.graph.add(child, filler, why)
        return child

    def _add_children(
        self,
        node: Node,
        concept: int,
        group: tuple[int, int],
        why: Dependencies,
        batches: tuple[int, ...],
        _failure: Dependencies = 0,
    ) -> None:
        """Make the n different children of ≥n r.C, in `batches` whose sizes add up to n.

        A large batch is guessed to be all alike, and becomes one proxy node. If the guess fails,
        this is called again with that batch cut in two. The halves assume nothing new, so they do
        not depend on the failure.
        """
        pending = list(batches)
        while pending:
            size = pending.pop()
            if size < PROXY_FROM:
                for _ in range(size):
                    self.graph.join(self._add_child(node, concept, why), group, why)
                continue
            halved = (*pending, size - size // 2, size // 2)
            bit = self.choose(partial(self._add_children, node, concept, group, why, halved))
            child = self._add_child(node, concept, why)
            child.weight, child.alike = size, bit
            self.graph.join(child, group, why)

    def _unblock(self) -> bool:
        """Bring back the postponed work of nodes that turn out not to be blocked."""
        self.blocked = self.blocking.blocked_nodes(self.graph.nodes)
        due = [
            (node, concept)
            for node, concept in self._postponed
            if node.alive and not node.expanded and node not in self.blocked
        ]
        for node, concept in dict.fromkeys(due):
            self.graph.set(node, "expanded", True)
            self.rules.existentials.append((node, concept))
        return bool(due)


def _is_safe(node: Node, neighbour: Node) -> bool:
    """Whether a neighbour can satisfy an existential restriction of the node.

    For a root, a node in another root's tree cannot, since that may be blocked or pruned.
    """
    return node.parent is not None or neighbour.parent in (None, node)
