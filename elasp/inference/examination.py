"""The plain check of an answer set: can the tableau extend a whole part of it to a model?

The tableau is not bound by the disjuncts that clingo chose. It must only accept what the rules
concluded, and must not make a rule's body true that the answer set left false.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from elasp.inference.part import Part
from elasp.normalize.clauses import Atom, Clause, Relation
from elasp.tableau.graph import Dependencies

T = TypeVar("T")

_MAX_CONFLICTS = 64


def chosen(items: Sequence[T], bits: Dependencies) -> Iterator[T]:
    """The items whose bits are set."""
    while bits:
        lowest = bits & -bits
        yield items[lowest.bit_length() - 1]
        bits ^= lowest


class Examination:
    """One answer set, held against one part. Each failure leaves an entailed clause in `lemmas`."""

    def __init__(
        self,
        part: Part,
        true: Collection[Atom],
        concluded: Sequence[Atom],
        guarded: frozenset[Relation],
    ) -> None:
        self.lemmas: list[Clause] = []
        self._part, self._true, self._guarded = part, true, guarded
        self._assumed = list(concluded)
        self._denied: list[Atom] = []

    def possible(
        self,
        relations: frozenset[Relation],
        candidates: Collection[Atom] | None,
        proved: Collection[Atom],
    ) -> set[Atom] | None:
        """The atoms that hold in all the models found, or None if the answer set has no model.

        Each candidate that is false in the answer set is either left out or explained by a lemma.
        """
        model = self._model(relations, [], [])
        if model is None:
            self._find_more_conflicts()
            return None
        possible = set(model)
        doubted = possible.difference(self._true, proved)
        if candidates is not None:
            doubted.intersection_update(candidates)
        self._explain(doubted, model)
        while doubted:
            first, *others = sorted(doubted)
            doubted.remove(first)
            if (model := self._model(relations, [first], others)) is not None:
                possible.intersection_update(model)
                doubted &= possible
                self._explain(doubted, model)
        return possible

    def _model(
        self, relations: frozenset[Relation], denied: list[Atom], unwanted: list[Atom]
    ) -> dict[Atom, Dependencies] | None:
        """A model that fires no more rules than the answer set. Bodies are denied as they come."""
        read = relations | self._guarded
        while True:
            conflict = self._part.search(self._assumed, self._denied + denied, unwanted, read=read)
            if conflict is not None:
                self._learn(conflict, denied)
                return None
            bodies = self._part.atoms(self._guarded)
            extra = {atom for atom in bodies if atom not in self._true}
            if not extra:
                return self._part.atoms(relations)
            if self._explain(extra, bodies):
                return None
            self._denied += sorted(extra)

    def _explain(self, atoms: set[Atom], why: dict[Atom, Dependencies]) -> bool:
        """Learn, and remove from the set, those atoms that needed no choice. True if any."""
        limit = 1 << len(self._assumed) + len(self._denied)
        forced = sorted(atom for atom in atoms if why[atom] < limit)
        for atom in forced:
            self._learn(why[atom], [], atom)
        atoms.difference_update(forced)
        return bool(forced)

    def _learn(self, why: Dependencies, denied: list[Atom], *conclusions: Atom) -> None:
        count = len(self._assumed)
        body = chosen(self._assumed, why & (1 << count) - 1)
        head = [*chosen(self._denied + denied, why >> count), *conclusions]
        self.lemmas.append(Clause(tuple(body), tuple((atom,) for atom in head)))

    def _find_more_conflicts(self) -> None:
        """Grounding again is dear, so give up each conflict in turn and look for the next."""
        for _ in range(_MAX_CONFLICTS):
            last = self.lemmas[-1]
            given_up = {atom for (atom,) in last.head} or set(last.body)
            if given_up.isdisjoint(self._assumed + self._denied):
                return
            self._assumed = [atom for atom in self._assumed if atom not in given_up]
            self._denied = [atom for atom in self._denied if atom not in given_up]
            if (conflict := self._part.search(self._assumed, self._denied)) is None:
                return
            self._learn(conflict, [])
