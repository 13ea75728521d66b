"""Sets of nodes as the bits of an integer."""

from __future__ import annotations

from collections.abc import Collection
from itertools import compress, count
from typing import NamedTuple

_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")
_FEW = 64


class BitSet(NamedTuple):
    """Bit i stands for the number `least` + i, so that memory goes by a set's span alone.

    >>> (BitSet.of([1_000_001, 1_000_003]) & BitSet.of([7, 1_000_003])).members()
    [1000003]
    """

    least: int = 0
    bits: int = 0

    @classmethod
    def of(cls, members: Collection[int]) -> BitSet:
        """The set of some natural numbers."""
        if not members:
            return cls()
        least = min(members)
        octets = bytearray((max(members) - least) // 8 + 1)
        for member in members:
            offset = member - least
            octets[offset >> 3] |= 1 << (offset & 7)
        return cls(least, int.from_bytes(octets, "little"))

    def __and__(self, other: BitSet) -> BitSet:
        early, late = (self, other) if self.least <= other.least else (other, self)
        bits = (early.bits >> (late.least - early.least)) & late.bits
        if not bits:
            return BitSet()
        zeros = (bits & -bits).bit_length() - 1
        return BitSet(late.least + zeros, bits >> zeros)

    def members(self) -> list[int]:
        """The numbers in the set, in ascending order."""
        least, bits = self
        if bits.bit_count() > _FEW:
            digits = f"{bits:b}".encode()[::-1].translate(_DIGIT_VALUES)
            return list(compress(count(least), digits))
        members = []
        while bits:
            highest = bits.bit_length() - 1
            members.append(least + highest)
            bits ^= 1 << highest
        return members[::-1]
