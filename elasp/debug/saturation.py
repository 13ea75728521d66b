"""All minimal conflicts at once, by saturating contexts with labelled clauses.

A derived clause is an atom and a label. The label is a bit set of the axioms used, the hypotheses
about the parent, and the other disjuncts that may hold instead of the atom. One label within
another makes the other redundant, whatever the bits stand for. The calculus is ordered positive
hyperresolution, and is complete for each subset of the axioms because the order is the same for
all. Labels with fewer axioms go first, so a conflict is minimal when it appears, and every label
that holds it is dropped from then on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from elasp.budget import Budget
from elasp.debug.bitsets import Family
from elasp.debug.clause_set import BOTTOM, GIVEN, Clause
from elasp.debug.clauses import Clauses
from elasp.debug.contexts import Context, Contexts
from elasp.model import Axiom, Class
from elasp.normalize.bitsets import members

T = TypeVar("T")

_DOUBT = 1
"""The bit of labels that rest on a doubt clause."""

_POLL_STEPS = 512

# Labels can multiply without ever reaching a conflict, while hitting sets are few as long as the
# conflicts are. So the search gives way after so many fruitless labels, and more for each conflict.
_PATIENCE = 200_000
_PATIENCE_PER_CONFLICT = 20_000


class _Fruitless(Exception):
    """The search has run out of patience."""


class _Inference(NamedTuple):
    """What follows from an atom once `others` hold too. `head` is ⊥ if all is in the label."""

    others: tuple[int, ...]
    head: int
    label: int


class _Node:
    """The labelled clauses of one context."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.inferences: defaultdict[int, list[_Inference]] = defaultdict(list)
        self.labels: defaultdict[int, list[int]] = defaultdict(list)
        self.families: defaultdict[int, Family] = defaultdict(Family)
        self.doubted = False
        self.situations: list[int] = []
        """For each kind of parent, the hypotheses and demands that it has a use for."""

    def can_use(self, outward: int) -> bool:
        """Whether one parent has a use for all these hypotheses and demands."""
        return not outward or any(outward & each == outward for each in self.situations)


class _Bits:
    """One kind of bit in labels, handed out on first use from a range that all kinds share."""

    def __init__(self, meanings: list[int]) -> None:
        self.mask = 0
        self._meanings = meanings
        self._bits: dict[int, int] = {}

    def __getitem__(self, meaning: int) -> int:
        if meaning not in self._bits:
            self._bits[meaning] = 1 << len(self._meanings)
            self._meanings.append(meaning)
            self.mask |= self._bits[meaning]
        return self._bits[meaning]

    def read(self, label: int) -> list[int]:
        """What the label's bits of this kind stand for."""
        return [self._meanings[position] for position in members(label & self.mask)]


class Saturation:
    """A search for the minimal subsets of `axioms` that, with `given`, empty one of `classes`.

    The axioms must be consistent. Until `has_doubts`, each conflict is minimal. Any conflict that
    the search misses empties a class that is in `doubted` at the end.
    """

    def __init__(
        self,
        axioms: Sequence[Axiom],
        classes: Iterable[Class],
        budget: Budget,
        given: Sequence[Axiom] = (),
    ) -> None:
        self._budget = budget
        self._clauses = Clauses(axioms, given)
        meanings = [GIVEN]
        self._axioms, self._hypotheses = _Bits(meanings), _Bits(meanings)
        self._choices, self._demands = _Bits(meanings), _Bits(meanings)
        self._meanings = meanings
        self._known = Family()
        self._found = 0
        self._fruitless, self._patience = 0, _PATIENCE
        self.has_doubts = False
        self._levels: defaultdict[int, list[tuple[_Node, int, int]]] = defaultdict(list)
        self._doubts: list[tuple[_Node, int]] = []

        leaders = self._leaders(classes)
        contexts = Contexts(self._clauses, dict.fromkeys(leaders.values()), budget)
        self._nodes = {context: _Node(context) for context in contexts.prune()}
        self._assumed = {h: atom for atom, h in self._clauses.hypothesis_of.items()}
        self._roots = {
            named: self._nodes[contexts.suspects[leader]]
            for named, leader in leaders.items()
            if leader in contexts.suspects
        }
        self._covering = self._covering_roots()
        for node in self._nodes.values():
            if node not in self._covering:
                self._prepare(node)

    @property
    def doubted(self) -> list[Class]:
        """The classes for which labels have not been shown to tell the whole story."""
        return [c for c, node in self._roots.items() if self._covering.get(node, node).doubted]

    def exclude(self, conflict: Iterable[int]) -> None:
        """Stop looking at supersets of a conflict, given as positions of axioms."""
        self._known.add(sum(self._axioms[position] for position in conflict))

    def conflicts(self) -> Iterator[tuple[int, ...]]:
        """The conflicts as sorted positions of axioms, smallest first."""
        while self._levels:
            size = min(self._levels)
            found: list[int] = []
            try:
                self._exhaust(self._levels[size], found)
            except _Fruitless:
                for node in self._roots.values():
                    node.doubted = True
                return
            finally:
                yield from sorted(tuple(sorted(self._axioms.read(label))) for label in found)
            del self._levels[size]
            for node, label in self._doubts:
                if not self._known.holds_subset_of(label):
                    node.doubted = self.has_doubts = True
            self._doubts.clear()

    def unsatisfiable(self, patience: int) -> list[Class]:
        """The classes that are unsatisfiable. Call this instead of `conflicts`, if all is `given`.

        The other classes are satisfiable unless they are in `doubted`, as all of them are if more
        than `patience` clauses have to be derived.
        """
        self._patience = patience
        refuted: set[_Node] = set()
        try:
            for node, atom, label in self._levels[0]:
                if self._is_new(node, atom, label) and self._expand(node, atom, label):
                    refuted.add(node)
                    node.families[BOTTOM].add(label)
            suspects = [node for node, _ in self._doubts]
        except _Fruitless:
            suspects = list(self._roots.values())
        for node in suspects:
            node.doubted = node not in refuted
        return [c for c, node in self._roots.items() if self._covering.get(node, node) in refuted]

    def _exhaust(self, level: list[tuple[_Node, int, int]], found: list[int]) -> None:
        for step, (node, atom, label) in enumerate(level):
            if not step % _POLL_STEPS:
                self._budget.report("Finding conflicts", self._found)
            if self._is_new(node, atom, label) and self._expand(node, atom, label):
                self._known.add(label)
                self._found += 1
                self._fruitless = 0
                found.append(label)

    def _leaders(self, classes: Iterable[Class]) -> dict[Class, Class]:
        """For each class, the one that stands for it. One that only implies another has that."""
        by_atom = {self._clauses.atom(named): named for named in classes}
        step = {}
        for atom, named in by_atom.items():
            match self._clauses.only_clause(atom):
                case Clause([_], [head]) if head in by_atom:
                    step[named] = by_atom[head]
        ends = _ends(step)
        return {named: ends.get(named, named) for named in by_atom.values()}

    def _covering_roots(self) -> dict[_Node, _Node]:
        """Cover skipping: a class whose only way to ⊥ is through another has no conflict to add."""
        by_atom = {node.context.core[0]: node for node in self._roots.values()}
        step = {}
        for atom, node in by_atom.items():
            uses = [clause for clause in node.context.clauses if atom in clause.body]
            if len(uses) == 1:
                body, head, _, _ = uses[0]
                if len(body) == len(head) == 1 and head[0] in by_atom:
                    step[node] = by_atom[head[0]]
        return _ends(step)

    def _prepare(self, node: _Node) -> None:
        context = node.context
        for body, head, source, doubt in context.clauses:
            label = (0 if source == GIVEN else self._axioms[source]) | (_DOUBT if doubt else 0)
            self._file(node, body, head, label)
        for atom in sorted(context.needed):
            if atom in context.core:
                self._levels[0].append((node, atom, 0))
            elif atom in self._assumed:
                self._levels[0].append((node, atom, self._hypotheses[self._assumed[atom]]))
        node.situations = sorted({self._situation(context, client) for client in context.clients})

    def _situation(self, child: Context, parent: Context) -> int:
        bits = 0
        for kind, meaning in (
            (self._hypotheses, self._assumed),
            (self._demands, self._clauses.demanded),
        ):
            for atom in sorted(child.needed & meaning.keys()):
                if meaning[atom] in parent.needed:
                    bits |= kind[meaning[atom]]
        return bits

    def _file(
        self, node: _Node, body: Sequence[int], head: Sequence[int], label: int
    ) -> _Inference:
        """Index a clause under each atom of its body, and give it with the whole body to meet."""
        demanded = self._clauses.demanded
        if len(head) == 1 and head[0] not in demanded:
            main = head[0]
        else:
            main = BOTTOM
            for atom in head:
                label |= self._demands[demanded[atom]] if atom in demanded else self._choices[atom]
        for atom in body:
            others = tuple(other for other in body if other != atom)
            node.inferences[atom].append(_Inference(others, main, label))
        return _Inference(tuple(body), main, label)

    def _is_new(self, node: _Node, atom: int, label: int) -> bool:
        families = node.families
        return not (
            (node.doubted and label & _DOUBT)
            or (atom in families and families[atom].holds_subset_of(label))
            or self._known.holds_subset_of(label)
            or (atom != BOTTOM and BOTTOM in families and families[BOTTOM].holds_subset_of(label))
        )

    def _expand(self, node: _Node, atom: int, label: int) -> bool:
        """Draw the consequences of a new clause, and say whether it is a conflict."""
        if atom != BOTTOM:
            node.families[atom].add(label)
            node.labels[atom].append(label)
            for inference in node.inferences.get(atom, ()):
                self._infer(node, inference, label)
        elif choices := label & self._choices.mask:
            node.families[BOTTOM].add(label)
            position = choices.bit_length() - 1
            self._infer(node, _Inference((), self._meanings[position], 0), label ^ 1 << position)
        elif node.context.existential is not None:
            node.families[BOTTOM].add(label)
            self._tell_parents(node.context, node.context.existential, label)
        elif label & _DOUBT:
            self._doubts.append((node, label))
        else:
            return True
        return False

    def _tell_parents(self, child: Context, existential: int, label: int) -> None:
        """What a child cannot do without becomes a clause of each parent."""
        body = list(dict.fromkeys([existential, *self._hypotheses.read(label)]))
        head = self._demands.read(label)
        label &= self._axioms.mask | _DOUBT
        for client in child.clients:
            parent = self._nodes[client]
            if client.needed.issuperset(body + head) and parent not in self._covering:
                self._infer(parent, self._file(parent, body, head, label), 0)

    def _infer(self, node: _Node, inference: _Inference, label: int) -> None:
        count = 1
        for other in inference.others:
            if other not in node.labels:
                return
            count *= len(node.labels[other])
        self._fruitless += count
        if self._fruitless > self._patience + _PATIENCE_PER_CONFLICT * self._found:
            raise _Fruitless
        labels = [label | inference.label]
        for other in inference.others:
            labels = [one | two for one in labels for two in node.labels[other]]
        if node.situations:
            outward = self._hypotheses.mask | self._demands.mask
            labels = [each for each in labels if node.can_use(each & outward)]
        axioms, head = self._axioms.mask, inference.head
        for joined in labels:
            self._levels[(joined & axioms).bit_count()].append((node, head, joined))


def _ends(step: dict[T, T]) -> dict[T, T]:
    """Where the steps lead in the end, from each start that does not run into a cycle."""
    ends: dict[T, T] = {}
    for start in step:
        path = {start: None}
        last = step[start]
        while last in step and last not in path and last not in ends:
            path[last] = None
            last = step[last]
        if last not in path:
            ends |= dict.fromkeys(path, ends.get(last, last))
    return ends
