"""Sets of small numbers as the bits of an integer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator


def bitset(members: Iterable[int]) -> int:
    """The set of the members."""
    bits = 0
    for member in members:
        bits |= 1 << member
    return bits


def members(bits: int) -> Iterator[int]:
    """The members of a set, largest first."""
    while bits:
        top = bits.bit_length() - 1
        yield top
        bits ^= 1 << top
