"""Sets of data values, as an exact Boolean algebra."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import islice

from elasp.data.families import FAMILIES, family_named, locate, opaque_family
from elasp.data.regex.conditions import holds
from elasp.data.regions import ALL, NONE, Region
from elasp.data.values import URI, Tagged, Value

_NO_VALUES: frozenset[Value] = frozenset()


class Space:
    """An immutable set of data values, closed under `&`, `|`, `-` and `~`.

    `regions` gives its part of some families, by their names. Of every other family it has all
    values if `others` is true, and otherwise none. There are finitely many exceptions: `added` has
    members that lie outside those parts, and `removed` has non-members that lie inside. So an
    enumeration is a plain set, and needs no interval or automaton.

    `==` is identity; `a - b` is empty when a is a subset of b. `is_empty`, `count` and `sample`
    raise `Unsupported` if the patterns involved need too large an automaton.
    """

    __slots__ = ("_added", "_empty", "_finite", "_others", "_regions", "_removed")

    def __init__(
        self,
        regions: Mapping[str, Region],
        others: bool = False,
        added: frozenset[Value] = _NO_VALUES,
        removed: frozenset[Value] = _NO_VALUES,
    ) -> None:
        default = ALL if others else NONE
        self._regions = {name: region for name, region in regions.items() if region != default}
        self._others, self._added, self._removed = others, added, removed
        self._finite = not others and not self._regions
        self._empty = False if added or others else True if self._finite else None

    def __contains__(self, value: Value) -> bool:
        if value in self._added:
            return True
        return not self._finite and value not in self._removed and self._covers(value)

    def _covers(self, value: Value) -> bool:
        """Whether the value lies in the regions, exceptions aside."""
        name, cut = locate(value)
        if (region := self._regions.get(name)) is None:
            return self._others
        condition = region.after(cut)
        if isinstance(condition, bool):
            return condition
        if isinstance(value, Tagged):
            return holds(condition, value.text, value.language)
        return holds(condition, value.text if isinstance(value, URI) else str(value))

    def _region(self, name: str) -> Region:
        return self._regions.get(name) or (ALL if self._others else NONE)

    def __invert__(self) -> Space:
        regions = {name: ~region for name, region in self._regions.items()}
        return Space(regions, not self._others, self._removed, self._added)

    def __and__(self, other: Space) -> Space:
        if self is EVERYTHING or self is other:
            return other
        if other is EVERYTHING:
            return self
        if other._finite and not (self._finite and len(self._added) < len(other._added)):
            return other._filtered(self)
        return self._filtered(other) if self._finite else _intersection(self, other)

    def _filtered(self, other: Space) -> Space:
        """The intersection, for a space that consists of its `added` values alone."""
        kept = [value for value in self._added if value in other]
        return self if len(kept) == len(self._added) else finite_space(kept)

    def _intersect(self, other: Space) -> Space:
        names = self._regions.keys() | other._regions.keys()
        regions = {name: self._region(name) & other._region(name) for name in names}
        added = [v for v in self._added if v in other] + [v for v in other._added if v in self]
        removed = frozenset(filter(other._covers, self._removed)).union(
            filter(self._covers, other._removed)
        )
        return Space(regions, self._others and other._others, frozenset(added), removed)

    def __or__(self, other: Space) -> Space:
        if self._finite and other._finite:
            return finite_space(self._added | other._added)
        return ~(~self)._intersect(~other)

    def __sub__(self, other: Space) -> Space:
        return self & ~other

    def is_empty(self) -> bool:
        """Whether it has no member."""
        if self._empty is None:
            self._empty = not self.count(1)
        return self._empty

    def count(self, limit: int) -> int:
        """The number of members, or the limit if that is smaller."""
        if self._others:
            return limit
        total = len(self._added) - len(self._removed)
        for name in sorted(self._regions):
            for interval, condition in self._regions[name].pieces():
                if total >= limit:
                    return limit
                total += family_named(name).count(interval, condition, limit - total)
        return min(total, limit)

    def sample(self, limit: int) -> list[Value]:
        """`limit` distinct members, or all if there are fewer. They are the same on every run."""
        return list(islice(self._members(), min(limit, sys.maxsize)))

    def _members(self) -> Iterator[Value]:
        yield from sorted(self._added, key=lambda value: (locate(value), value))
        names = [*FAMILIES, *sorted(self._regions.keys() - FAMILIES.keys())]
        # A name longer than all others gives an endless family, in case the space has `others`.
        unlisted = opaque_family("urn:" + "x" * max(map(len, names)))
        for name in (*names, unlisted):
            for interval, condition in self._region(name).pieces():
                members = family_named(name).members(interval, condition)
                yield from (value for value in members if value not in self._removed)


_intersection = lru_cache(maxsize=4096)(Space._intersect)

EMPTY = Space({})
EVERYTHING = Space({}, others=True)


def finite_space(values: Iterable[Value]) -> Space:
    """Exactly these values."""
    members = frozenset(values)
    return Space({}, added=members) if members else EMPTY


def singleton(value: Value) -> Space:
    """Exactly this value."""
    return Space({}, added=frozenset((value,)))


def opaque_space(datatype_iri: str) -> Space:
    """An unknown datatype, read as infinitely many opaque values that no other datatype has."""
    return Space({opaque_family(datatype_iri): ALL})
