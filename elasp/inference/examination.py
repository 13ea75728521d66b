"""The plain check of an answer set: can the tableau extend a whole part of it to a model?

The tableau is not bound by the disjuncts that clingo chose. It must only accept what the rules
concluded, and must not make a rule's body true that the answer set left false.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from elasp.inference.part import Part
from elasp.normalize.clauses import Atom, Clause, Relation
from elasp.tableau.graph import Dependencies

T = TypeVar("T")

NEARBY = 30
"""The individuals that make choices in a first, local attempt to prove an atom."""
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
        self._concluded_of: dict[int, list[Atom]] = defaultdict(list)
        for atom in concluded:
            self._concluded_of[atom[2]].append(atom)

    def possible(
        self,
        relations: frozenset[Relation],
        candidates: Collection[Atom] | None,
        proved: Collection[Atom],
    ) -> set[Atom] | None:
        """The unproved atoms of all the models found. None if the answer set has no model.

        Each candidate that is false in the answer set is either left out or explained by a lemma.
        """
        if not self._has_model(relations, [], []):
            self._find_more_conflicts()
            return None
        model = self._part.reading(relations).atoms()
        possible = set(model).difference(proved)
        doubted = possible.difference(self._true)
        if candidates is not None:
            doubted.intersection_update(candidates)
        self._explain(doubted, model)
        for atom in sorted(doubted):
            if atom in doubted:
                doubted.remove(atom)
                if self._follows_nearby(atom):
                    continue
                if self._has_model(relations, [atom], sorted(doubted)):
                    model = self._part.reading(relations).among(possible)
                    possible = set(model)
                    doubted &= possible
                    self._explain(doubted, model)
        return possible

    def _has_model(
        self, relations: frozenset[Relation], denied: list[Atom], unwanted: list[Atom]
    ) -> bool:
        """Find a model that fires no more rules than the answer set. Deny bodies as they come."""
        read = relations | self._guarded
        while True:
            conflict = self._part.search(self._assumed, self._denied + denied, unwanted, read=read)
            if conflict is not None:
                self._learn(conflict, self._assumed, self._denied + denied)
                return False
            bodies = self._part.reading(self._guarded).atoms()
            extra = {atom for atom in bodies if atom not in self._true}
            if not extra:
                return True
            were_forced = self._explain(extra, bodies)
            learnt = [atom for atom in sorted(extra) if self._follows_nearby(atom)]
            if were_forced or learnt:
                return False
            self._denied += sorted(extra)

    def _follows_nearby(self, atom: Atom) -> bool:
        """Learn an atom if the individuals around it show that it holds, however large the part."""
        if len(self._part.roots) <= NEARBY:
            return False
        near = self._part.near(atom, NEARBY)
        assumed = [claim for individual in near for claim in self._concluded_of[individual]]
        conflict = self._part.probe(assumed, [atom], near)
        if conflict is not None:
            self._learn(conflict, assumed, [atom])
        return conflict is not None

    def _explain(self, atoms: set[Atom], why: dict[Atom, Dependencies]) -> bool:
        """Learn, and remove from the set, those atoms that needed no choice. True if any."""
        limit = 1 << len(self._assumed) + len(self._denied)
        forced = sorted(atom for atom in atoms if why[atom] < limit)
        for atom in forced:
            self._learn(why[atom], self._assumed, self._denied, atom)
        atoms.difference_update(forced)
        return bool(forced)

    def _learn(
        self, why: Dependencies, assumed: list[Atom], denied: list[Atom], *conclusions: Atom
    ) -> None:
        body = chosen(assumed, why & (1 << len(assumed)) - 1)
        head = [*chosen(denied, why >> len(assumed)), *conclusions]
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
            self._learn(conflict, self._assumed, self._denied)
