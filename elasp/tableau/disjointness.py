"""The structural disjointness test, by which the ⊔ rule drops disjuncts without trying them.

DJ(C, D) says that nothing is in both concepts. With C ⊑ C′ for "C unfolds to C′":

    C ⊑ E, D ⊑ ¬E                                ⊢  DJ(C, D)
    C ⊑ A, D ⊑ B, A ⊓ B ⊑ ⊥                      ⊢  DJ(C, D)
    C ⊑ ≥n r.E, D ⊑ ∀s.F, r ⊑ s, DJ(E, F)        ⊢  DJ(C, D)
    C ⊑ ≥n r.E, D ⊑ ≤m s.F, r ⊑ s, E ⊑ F, n > m  ⊢  DJ(C, D)
    DJ(C, D₁), DJ(C, D₂)                         ⊢  DJ(C, D₁ ⊔ D₂)

The test is sound and incomplete. It is that of Ivashko, Grigoriev and Grigoriev, "A modification of
the tableau algorithm based on a disjointness test for complex concepts" (2012). Unlike theirs it is
symmetric, reads the role hierarchy and cardinalities, and gives dependencies.

>>> terminology = Terminology()
>>> concepts, r = terminology.concepts, terminology.roles.number("r")
>>> a, test = concepts.atom("A"), Disjointness(terminology)
>>> test.are_disjoint(concepts.at_least(2, r, a), concepts.only(r, a ^ 1))
True
>>> test.are_disjoint(concepts.only(r, a), concepts.only(r, a ^ 1))
False
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from elasp.normalize.concepts import AND, AT_LEAST, AT_MOST, BOTTOM, ONLY, OR, TOP
from elasp.normalize.terminology import Terminology
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo
from elasp.tableau.graph import Dependencies

_MAX_DEPTH = 12
_MAX_COLLISIONS = 2_000
"""Pairs of restrictions to compare for one disjunct. Chains can put thousands in a label."""


class _Unfolded(NamedTuple):
    """What the test needs of a concept and of all that it unfolds to."""

    label: dict[int, Dependencies]
    """All that it unfolds to, as a label without dependencies."""
    contradictors: frozenset[int]
    """The concepts that clash at once with one of those."""
    restrictions: list[tuple[int, dict[int, None]]]
    """Each with the restrictions on a fitting role that it could collide with."""
    disjunctions: list[int]


class Disjointness:
    """The memoised test, for one terminology."""

    def __init__(self, terminology: Terminology) -> None:
        self._terminology = terminology
        self._concepts = terminology.concepts
        self._unfolded: Memo[int, _Unfolded] = Memo(self._unfold)
        self._verdicts: dict[tuple[int, int], bool] = {}
        self._depth = 0
        self._collisions_left = math.inf

    def are_disjoint(self, first: int, second: int) -> bool:
        """DJ(x, y): true only if nothing can belong to both concepts."""
        key = (first, second) if first < second else (second, first)
        if key not in self._verdicts:
            if self._depth == _MAX_DEPTH:
                return False
            self._verdicts[key] = False  # Ends the recursion through cyclic definitions
            self._depth += 1
            self._verdicts[key] = self._rules_out(first, second) or self._rules_out(second, first)
            self._depth -= 1
        return self._verdicts[key]

    def excludes(self, label: Mapping[int, Dependencies], concept: int) -> Dependencies | None:
        """The dependencies of whatever in the label rules the concept out, if anything does."""
        if not self._depth:
            self._collisions_left = _MAX_COLLISIONS
        unfolded, present = self._unfolded[concept], label.keys()
        if contradictors := present & unfolded.contradictors:
            return min([label[other] for other in contradictors])
        for own, opposites in unfolded.restrictions:
            for other in opposites.keys() & present if self._collisions_left > 0 else ():
                self._collisions_left -= 1
                if self._collide(own, other):
                    return label[other]
        for disjunction in unfolded.disjunctions if self._depth < _MAX_DEPTH else ():
            self._depth += 1
            why = self._excludes_all(label, self._concepts.parts[disjunction])
            self._depth -= 1
            if why is not None:
                return why
        return None

    def _rules_out(self, given: int, concept: int) -> bool:
        unfolded = self._unfolded[given]
        return self.excludes(unfolded.label, concept) is not None or any(
            all(self.are_disjoint(part, concept) for part in self._concepts.parts[disjunction])
            for disjunction in unfolded.disjunctions
        )

    def _excludes_all(
        self, label: Mapping[int, Dependencies], parts: tuple[int, ...]
    ) -> Dependencies | None:
        dependencies = 0
        for part in parts:
            if (why := self.excludes(label, part)) is None:
                return None
            dependencies |= why
        return dependencies

    def _collide(self, first: int, second: int) -> bool:
        """Whether an at-least restriction breaks a universal or an at-most restriction."""
        if self._concepts.kind[first] != AT_LEAST:
            first, second = second, first
        least, _, filler = self._concepts.restriction[first]
        most, _, qualifier = self._concepts.restriction[second]
        if self._concepts.kind[second] == AT_MOST:
            return least > most and qualifier in self._unfolded[filler].label
        return self.are_disjoint(filler, qualifier)

    def _unfold(self, concept: int) -> _Unfolded:
        terminology, kind = self._terminology, self._concepts.kind
        implied = reachable([concept, TOP], lambda c: terminology.unfolding[c])
        contradictors = {part ^ 1 for part in implied}
        for part in implied:
            partners = terminology.pairs.get(part, {})
            contradictors.update(partner for partner, both in partners.items() if BOTTOM in both)
        if not contradictors.isdisjoint(implied):
            contradictors.add(TOP)
        restrictions = []
        for part in implied:
            if kind[part] in (AT_LEAST, AT_MOST, ONLY):
                index = (
                    terminology.restrictions_by_role
                    if kind[part] == AT_LEAST
                    else terminology.at_least_by_role
                )
                restrictions.append((part, index[self._concepts.restriction[part][1]]))
        conjuncts = self._concepts.parts[concept] if kind[concept] == AND else (concept,)
        disjunctions = [part for part in conjuncts if kind[part] == OR]
        return _Unfolded(
            dict.fromkeys(implied, 0), frozenset(contradictors), restrictions, disjunctions
        )
