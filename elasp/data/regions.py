"""Subsets of one family of values, as intervals of the family's number line (see `families`).

An interval ends at a cut, which is the place just before or just after a position. So open and
closed ends need no separate cases: [1, 5) runs from `(1, BEFORE)` to `(5, BEFORE)`.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from elasp.data.regex.conditions import Condition, conjunction, negation
from elasp.data.values import Rational

Cut = tuple[Rational, int]
"""A position on a line, with `BEFORE` or `AFTER`. Cuts compare as tuples."""

BEFORE, AFTER = 0, 1


class Interval(NamedTuple):
    """The positions between two cuts. None means that a side is unbounded."""

    low: Cut | None = None
    high: Cut | None = None

    @classmethod
    def closed(cls, first: Rational | None, last: Rational | None) -> Interval:
        """From the first position to the last, both included."""
        return cls(
            None if first is None else (first, BEFORE), None if last is None else (last, AFTER)
        )

    def is_empty(self) -> bool:
        """Whether it holds no position."""
        return self.low is not None and self.high is not None and self.low >= self.high

    def within(self, other: Interval) -> Interval:
        """The intersection of the two intervals."""
        low = max(filter(None, (self.low, other.low)), default=None)
        return Interval(low, min(filter(None, (self.high, other.high)), default=None))

    def shifted(self, distance: int) -> Interval:
        """The interval with `distance` added to both ends."""
        return Interval(*(cut and (cut[0] + distance, cut[1]) for cut in self))


class Region(NamedTuple):
    """A subset of one family, closed under `&` and `~`.

    The ascending `cuts` divide the line into `len(cuts) + 1` intervals, and `conditions` says for
    each which of its values belong: all (True), none (False), or the strings that meet some
    patterns. Adjacent intervals have different conditions.

    >>> (~Region.of(Interval.closed(1, 5))).conditions
    (True, False, True)
    """

    cuts: tuple[Cut, ...]
    conditions: tuple[Condition, ...]

    @classmethod
    def of(cls, interval: Interval, condition: Condition = True) -> Region:
        """The values in the interval that meet the condition."""
        if interval.is_empty():
            return NONE
        below, above = ((False,) if cut else () for cut in interval)
        return cls(tuple(filter(None, interval)), (*below, condition, *above))

    def after(self, cut: Cut) -> Condition:
        """The condition that applies just after the cut."""
        return self.conditions[bisect_right(self.cuts, cut)]

    def pieces(self) -> Iterator[tuple[Interval, Condition]]:
        """The intervals with their conditions, in order, except those whose condition is False."""
        pieces = zip((None, *self.cuts), (*self.cuts, None), self.conditions, strict=True)
        return ((Interval(low, high), condition) for low, high, condition in pieces if condition)

    def __invert__(self) -> Region:
        return Region(self.cuts, tuple(map(negation, self.conditions)))

    def __and__(self, other: Region) -> Region:
        if self == ALL or other == NONE:
            return other
        if other == ALL or self == NONE:
            return self
        cuts, conditions = [], [conjunction(self.conditions[0], other.conditions[0])]
        for cut in sorted(self.cuts + other.cuts):
            condition = conjunction(self.after(cut), other.after(cut))
            if condition != conditions[-1]:
                cuts.append(cut)
                conditions.append(condition)
        return Region(tuple(cuts), tuple(conditions))


ALL = Region((), (True,))
NONE = Region((), (False,))
