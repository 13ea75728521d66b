"""Class expressions in negation normal form, shared and numbered.

A concept is an integer. It is numbered together with its complement, which is `concept ^ 1`, so
negation costs nothing. `concept & ~1` is the even one of the two. In the same way `role ^ 1` is the
inverse of a role.

>>> concepts = Concepts()
>>> a, b, r = concepts.atom("A"), concepts.atom("B"), 0
>>> concepts.some(r, a) ^ 1 == concepts.only(r, a ^ 1)
True
>>> concepts.conjunction([a, b, a ^ 1]) == BOTTOM
True
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Final

TOP: Final = 0
BOTTOM: Final = 1

# The kinds of concept. Those from OR on need more of a tableau than unfolding.
NAME: Final = 0  # A class, or a name that normalisation introduced
NOT: Final = 1  # The complement of a name or of a nominal
AND: Final = 2
OR: Final = 3
AT_LEAST: Final = 4  # ≥n r.C, with ∃r.C as n = 1
AT_MOST: Final = 5  # ≤n r.C, for n ≥ 1
ONLY: Final = 6  # ∀r.C
SELF: Final = 7
NOT_SELF: Final = 8
NOMINAL: Final = 9  # {a}
DATA: Final = 10  # A data range, or its complement


class Concepts:
    """The table of concepts. Equal expressions get one number, and trivial ones are simplified."""

    def __init__(self) -> None:
        self.kind: list[int] = [NAME, NOT]
        self.parts: list[tuple[int, ...]] = [(), ()]
        """The operands of AND and OR."""
        self.restriction: list[tuple[int, int, int]] = [(0, 0, 0), (0, 0, 0)]
        """The number, role and filler of AT_LEAST, AT_MOST, ONLY and the self restrictions."""
        self.key: list[Hashable] = ["top", "top"]
        """What a NAME, NOMINAL or DATA stands for. A complement has the same key."""
        self._numbers: dict[Hashable, int] = {}

    def atom(self, key: Hashable, kind: int = NAME) -> int:
        """The NAME, NOMINAL or DATA concept that stands for `key`."""
        concept = self._numbers.get((kind, key))
        if concept is None:
            concept = self._new((kind, key), kind, DATA if kind == DATA else NOT)
            self.key[concept] = self.key[concept ^ 1] = key
        return concept

    def known_atom(self, key: Hashable, kind: int = NAME) -> int | None:
        """The concept that `atom` has given for `key`, or None if it has not been asked for one."""
        return self._numbers.get((kind, key))

    def conjunction(self, operands: Iterable[int]) -> int:
        """C ⊓ D ⊓ …"""
        flat: set[int] = set()
        for operand in operands:
            flat.update(self.parts[operand] if self.kind[operand] == AND else (operand,))
        flat.discard(TOP)
        if BOTTOM in flat or any(part ^ 1 in flat for part in flat):
            return BOTTOM
        return self._junction(tuple(sorted(flat))) if len(flat) > 1 else next(iter(flat), TOP)

    def disjunction(self, operands: Iterable[int]) -> int:
        """C ⊔ D ⊔ …"""
        return self.conjunction(operand ^ 1 for operand in operands) ^ 1

    def either_way(self, concept: int) -> int:
        """C ⊔ ¬C, not simplified to ⊤, so that the tableau has to choose one of the two."""
        return self._junction((concept & ~1, concept | 1)) ^ 1

    def at_least(self, number: int, role: int, filler: int) -> int:
        """≥n r.C"""
        if number <= 0 or filler == BOTTOM:
            return TOP if number <= 0 else BOTTOM
        key = (AT_LEAST, number, role, filler)
        concept = self._numbers.get(key)
        if concept is None:
            concept = self._new(key, AT_LEAST, ONLY if number == 1 else AT_MOST)
            self.restriction[concept] = (number, role, filler)
            self.restriction[concept ^ 1] = (number - 1, role, filler ^ (number == 1))
        return concept

    def at_most(self, number: int, role: int, filler: int) -> int:
        """≤n r.C"""
        return self.at_least(number + 1, role, filler) ^ 1

    def some(self, role: int, filler: int) -> int:
        """∃r.C"""
        return self.at_least(1, role, filler)

    def only(self, role: int, filler: int) -> int:
        """∀r.C"""
        return self.at_least(1, role, filler ^ 1) ^ 1

    def has_self(self, role: int) -> int:
        """∃r.Self, which is the same for a role and its inverse."""
        key = (SELF, role & ~1)
        concept = self._numbers.get(key)
        if concept is None:
            concept = self._new(key, SELF, NOT_SELF)
            self.restriction[concept] = self.restriction[concept ^ 1] = (0, role & ~1, TOP)
        return concept

    def _junction(self, conjuncts: tuple[int, ...]) -> int:
        concept = self._numbers.get((AND, conjuncts))
        if concept is None:
            concept = self._new((AND, conjuncts), AND, OR)
            self.parts[concept] = conjuncts
            self.parts[concept ^ 1] = tuple(part ^ 1 for part in conjuncts)
        return concept

    def _new(self, key: Hashable, kind: int, complement_kind: int) -> int:
        concept = self._numbers[key] = len(self.kind)
        self.kind += (kind, complement_kind)
        self.parts += ((), ())
        self.restriction += ((0, 0, 0), (0, 0, 0))
        self.key += (None, None)
        return concept
