"""Lazy grounding of equality: which possible equalities have their consequences ground.

clingo grounds all that is possible. If two siblings might be equal, then their children might be
siblings, and so might be equal, until every link is possible between any two individuals. So only a
few pairs are admitted in advance, and the others when an answer set turns out to need them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

FIRST_ALLOWANCE = 300
"""Pairs admitted in advance: enough for any 25 individuals."""


class Admissions:
    """The pairs that answer sets have needed, and a growing allowance for others."""

    def __init__(self) -> None:
        self._needed: list[tuple[int, ...]] = []
        self._allowance = FIRST_ALLOWANCE

    def begin(self, find: Callable[[int], int]) -> Admission:
        """What decides on each pair in a new grounding, whose representatives `find` gives."""
        return Admission([tuple(map(find, pair)) for pair in self._needed], self._allowance)

    def require(self, pairs: Iterable[tuple[int, ...]]) -> None:
        """Admit these pairs from the next grounding on."""
        self._needed += pairs
        self._allowance *= 2


class Admission:
    """The pairs of one grounding.

    Links pass along any path of admitted pairs, so joining two groups costs a pair for each two of
    their members.
    """

    def __init__(self, needed: Iterable[tuple[int, ...]], allowance: int) -> None:
        self._left = allowance
        self._verdicts: dict[tuple[int, int], bool] = {}
        self._groups: dict[int, list[int]] = {}
        for one, other in needed:
            self._join(self._group(one), self._group(other))

    def admit(self, one: int, other: int) -> list[int]:
        """What clingo calls: [1] or [0], and always the same for one pair."""
        if (one, other) not in self._verdicts:
            first, second = self._group(one), self._group(other)
            cost = 0 if first is second else len(first) * len(second)
            self._verdicts[one, other] = cost <= self._left
            if cost <= self._left:
                self._left -= cost
                self._join(first, second)
        return [int(self._verdicts[one, other])]

    def _group(self, term: int) -> list[int]:
        return self._groups.setdefault(term, [term])

    def _join(self, first: list[int], second: list[int]) -> None:
        if first is not second:
            small, large = sorted((first, second), key=len)
            large += small
            self._groups.update(dict.fromkeys(small, large))
