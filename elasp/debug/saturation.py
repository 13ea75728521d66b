"""Finds all minimal conflicts at once, by deriving clauses that are labelled with their axioms.

A derived clause belongs to a context, and is kept as an atom and a label. The label is a bit set of
all that the atom depends on:

- the axioms that were used;
- the hypotheses about the parent that were assumed;
- the other disjuncts that may hold instead of the atom, among them demands on the parent.

Whatever the bits stand for, a label that contains another label of the same atom is redundant. A
conflict is the label of ⊥ in the root context of a class, once it has only axioms in it.

The calculus is ordered positive hyperresolution. It is complete for each subset of the axioms,
because the order of disjuncts is the same for all. Labels with fewer axioms are processed first. So
a conflict is minimal when it appears, and every label that contains it is dropped from then on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TreeClause
from elasp.debug.clauses import TreeClauses
from elasp.debug.contexts import ContextGraph, SaturationContext
from elasp.debug.hierarchy import GIVEN
from elasp.debug.set_trie import SetTrie
from elasp.model import Axiom, Class
from elasp.structures.bitsets import members

T = TypeVar("T")

_FALLBACK = 1
"""The bit of labels that rest on a fallback clause."""

_POLL_STEPS = 512

# Labels can multiply without ever reaching a conflict, while the black-box search stays cheap as
# long as conflicts are few. So saturation gives up after this many labels without a new conflict,
# and allows more for each conflict that it has found.
_PATIENCE = 200_000
_PATIENCE_PER_CONFLICT = 20_000


class _OutOfPatience(Exception):
    """Too many labels have been derived without a new conflict."""


class _Inference(NamedTuple):
    """A clause, as seen from one atom of its body: `others` are the rest of the body.

    If the clause has several head atoms, or a demand, `head` is ⊥ and they are bits of `label`.
    """

    others: tuple[int, ...]
    head: int
    label: int


class _Node:
    """The labelled clauses of one context."""

    def __init__(self, context: SaturationContext) -> None:
        self.context = context
        self.inferences: defaultdict[int, list[_Inference]] = defaultdict(list)
        self.labels: defaultdict[int, list[int]] = defaultdict(list)
        self.families: defaultdict[int, SetTrie] = defaultdict(SetTrie)
        self.undecided = False
        self.situations: list[int] = []
        """For each kind of parent, the hypotheses and demands that it has a use for."""

    def can_use(self, outward: int) -> bool:
        """Whether one parent has a use for all these hypotheses and demands."""
        return not outward or any(outward & each == outward for each in self.situations)


class _Bits:
    """Gives each axiom or atom of one kind its bit in labels, on first use.

    All kinds share `meanings`, which has the axiom or atom of each bit. `mask` has this kind's
    bits.
    """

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

    The axioms must be consistent. Each conflict is minimal as long as `has_undecided` is false;
    after that, the caller must shrink it. Any conflict that the search misses empties a class that
    is in `undecided` at the end.

    >>> from elasp.model import DisjointClasses, Or, SubClassOf
    >>> a, b, c = map(Class, "abc")
    >>> axioms = [SubClassOf(a, Or((b, c))), SubClassOf(b, c), DisjointClasses((a, c))]
    >>> list(Saturation(axioms, [a, b, c], Budget()).conflicts())
    [(0, 1, 2)]
    """

    def __init__(
        self,
        axioms: Sequence[Axiom],
        classes: Iterable[Class],
        budget: Budget,
        given: Sequence[Axiom] = (),
    ) -> None:
        self._budget = budget
        self._clauses = TreeClauses(axioms, given)
        meanings = [GIVEN]
        self._axioms, self._hypotheses = _Bits(meanings), _Bits(meanings)
        self._choices, self._demands = _Bits(meanings), _Bits(meanings)
        self._meanings = meanings
        self._known = SetTrie()
        self._found = 0
        self._fruitless, self._patience = 0, _PATIENCE
        self.has_undecided = False
        self._levels: defaultdict[int, list[tuple[_Node, int, int]]] = defaultdict(list)
        """The clauses still to be processed, by the number of axioms in their labels."""
        self._fallbacks: list[tuple[_Node, int]] = []

        proxies = self._proxies(classes)
        contexts = ContextGraph(self._clauses, dict.fromkeys(proxies.values()), budget)
        self._nodes = {context: _Node(context) for context in contexts.prune()}
        self._assumed = {h: atom for atom, h in self._clauses.hypothesis_of.items()}
        self._roots = {
            named: self._nodes[contexts.roots[proxy]]
            for named, proxy in proxies.items()
            if proxy in contexts.roots
        }
        self._covering = self._covering_roots()
        for node in self._nodes.values():
            if node not in self._covering:
                self._prepare(node)

    @property
    def undecided(self) -> list[Class]:
        """The classes that may have more conflicts: a fallback fired, or the search gave up."""
        return [c for c, node in self._roots.items() if self._covering.get(node, node).undecided]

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
            except _OutOfPatience:
                for node in self._roots.values():
                    node.undecided = True
                return
            finally:
                yield from sorted(tuple(sorted(self._axioms.read(label))) for label in found)
            del self._levels[size]
            for node, label in self._fallbacks:
                if not self._known.holds_subset_of(label):
                    node.undecided = self.has_undecided = True
            self._fallbacks.clear()

    def unsatisfiable(self, patience: int) -> list[Class]:
        """The classes that are unsatisfiable. Call this instead of `conflicts`, if all is `given`.

        The other classes are satisfiable unless they are in `undecided`, as all of them are if more
        than `patience` labels have to be derived.
        """
        self._patience = patience
        refuted: set[_Node] = set()
        try:
            for node, atom, label in self._levels[0]:
                if self._is_new(node, atom, label) and self._expand(node, atom, label):
                    refuted.add(node)
                    node.families[BOTTOM].add(label)
            unsettled = [node for node, _ in self._fallbacks]
        except _OutOfPatience:
            unsettled = list(self._roots.values())
        for node in unsettled:
            node.undecided = node not in refuted
        return [c for c, node in self._roots.items() if self._covering.get(node, node) in refuted]

    def _exhaust(self, level: list[tuple[_Node, int, int]], found: list[int]) -> None:
        """Process the clauses whose labels have one number of axioms. Conflicts go to `found`."""
        for step, (node, atom, label) in enumerate(level):
            if not step % _POLL_STEPS:
                self._budget.report("Finding conflicts", self._found)
            if self._is_new(node, atom, label) and self._expand(node, atom, label):
                self._known.add(label)
                self._found += 1
                self._fruitless = 0
                found.append(label)

    def _proxies(self, classes: Iterable[Class]) -> dict[Class, Class]:
        """For each class, the one to search instead: B if the only clause that reads A is A ⊑ B."""
        by_atom = {self._clauses.atom(named): named for named in classes}
        step = {}
        for atom, named in by_atom.items():
            match self._clauses.only_clause(atom):
                case TreeClause([_], [head]) if head in by_atom:
                    step[named] = by_atom[head]
        ends = _ends(step)
        return {named: ends.get(named, named) for named in by_atom.values()}

    def _covering_roots(self) -> dict[_Node, _Node]:
        """Cover skipping: map each root whose only way to ⊥ is through another root to that one.

        Each MUPS of such a class contains one of the other class, so it need not be saturated.
        """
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
        """Index the clauses of a context, and schedule its core atoms and hypotheses."""
        context = node.context
        for body, head, source, is_fallback in context.clauses:
            label = (0 if source == GIVEN else self._axioms[source]) | (
                _FALLBACK if is_fallback else 0
            )
            self._file(node, body, head, label)
        for atom in sorted(context.needed):
            if atom in context.core:
                self._levels[0].append((node, atom, 0))
            elif atom in self._assumed:
                self._levels[0].append((node, atom, self._hypotheses[self._assumed[atom]]))
        node.situations = sorted({self._situation(context, client) for client in context.clients})

    def _situation(self, child: SaturationContext, parent: SaturationContext) -> int:
        """The bits of the hypotheses and demands of a child that this parent needs."""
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
        """Whether the label contains no conflict, and no earlier label of the atom or of ⊥."""
        families = node.families
        return not (
            (node.undecided and label & _FALLBACK)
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
            position = choices.bit_length() - 1  # The largest disjunct becomes the clause's atom.
            self._infer(node, _Inference((), self._meanings[position], 0), label ^ 1 << position)
        elif node.context.existential is not None:
            node.families[BOTTOM].add(label)
            self._tell_parents(node.context, node.context.existential, label)
        elif label & _FALLBACK:
            self._fallbacks.append((node, label))
        else:
            return True
        return False

    def _tell_parents(self, child: SaturationContext, existential: int, label: int) -> None:
        """Give each parent of a refuted child the clause existential ∧ hypotheses → demands."""
        body = list(dict.fromkeys([existential, *self._hypotheses.read(label)]))
        head = self._demands.read(label)
        label &= self._axioms.mask | _FALLBACK
        for client in child.clients:
            parent = self._nodes[client]
            if client.needed.issuperset(body + head) and parent not in self._covering:
                self._infer(parent, self._file(parent, body, head, label), 0)

    def _infer(self, node: _Node, inference: _Inference, label: int) -> None:
        """Schedule the head of an inference, once for each choice of labels for its other atoms."""
        count = 1
        for other in inference.others:
            if other not in node.labels:
                return
            count *= len(node.labels[other])
        self._fruitless += count
        if self._fruitless > self._patience + _PATIENCE_PER_CONFLICT * self._found:
            raise _OutOfPatience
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
    """For each key, where following `step` ends. Keys that lead into a cycle are left out."""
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
