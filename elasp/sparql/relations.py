"""Streams of rows, and the joins between them."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple, TypeVar

from elasp.budget import Budget
from elasp.sparql.terms import Row

T = TypeVar("T")
_Places = tuple[int, ...]
_Index = dict[Row, list[Row]]

_BATCH_ROWS = 2048
_GRACE_SECONDS = 1.0
"""A query may run so long even when the time is up, to show what is certain so far."""
_POLL_SECONDS = 0.02


class RowStream(NamedTuple):
    """A multiset of solutions. The rows may be an iterator, so they are read only once.

    A row has a term for each variable, or None for one of the `optional` variables.
    """

    variables: tuple[str, ...]
    rows: Iterable[Row]
    optional: frozenset[str] = frozenset()

    def binds(self, variables: Iterable[str]) -> bool:
        """Whether every row has a term for each of the variables."""
        return all(name in self.variables and name not in self.optional for name in variables)

    def stored(self) -> RowStream:
        """The same, with rows that can be read again."""
        return self._replace(rows=list(self.rows))


UNIT = RowStream((), [()])
"""The one solution that binds nothing."""


class Clock:
    """What evaluation polls, so that it hears the time limit and Ctrl-C."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._next = time.monotonic() + _GRACE_SECONDS

    def check(self) -> None:
        """Raise `Stopped` once the time is up."""
        if (now := time.monotonic()) > self._next:
            self.budget.report("Evaluating the query")
            self._next = now + _POLL_SECONDS

    def batches(self, items: Iterable[T], size: int = _BATCH_ROWS) -> Iterator[list[T]]:
        """The items in lists, with a check before each list."""
        stream = iter(items)
        while batch := list(islice(stream, size)):
            yield batch
            self.check()

    def polled(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a check now and then. Whatever multiplies rows goes through here."""
        return chain.from_iterable(self.batches(items))


def picker(variables: Sequence[str], wanted: Sequence[str]) -> Callable[[Row], Row]:
    """From a row with `variables` to one with the `wanted` variables, which it may lack."""
    position = {name: place for place, name in enumerate(variables)}
    places = [position.get(name, -1) for name in wanted]
    if -1 in places:
        return lambda row: tuple([None if place < 0 else row[place] for place in places])
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


def project(relation: RowStream, variables: Iterable[str]) -> RowStream:
    """The relation with just these columns."""
    if (wanted := tuple(variables)) == relation.variables:
        return relation
    optional = frozenset(name for name in wanted if not relation.binds([name]))
    return RowStream(wanted, map(picker(relation.variables, wanted), relation.rows), optional)


def distinct(rows: Iterable[Row], clock: Clock) -> Iterator[Row]:
    """The first of each set of equal rows."""
    seen: set[Row] = set()
    for batch in clock.batches(rows):
        new = [row for row in dict.fromkeys(batch) if row not in seen]
        seen.update(new)
        yield from new


def union(relations: Sequence[RowStream]) -> RowStream:
    """The rows of all, one relation after the other."""
    variables = tuple(dict.fromkeys(chain.from_iterable(each.variables for each in relations)))
    aligned = [project(each, variables) for each in relations]
    optional = frozenset[str]().union(*(each.optional for each in aligned))
    return RowStream(variables, chain.from_iterable(each.rows for each in aligned), optional)


class Join:
    """Hash joins of a stream of rows on the left with stored rows on the right."""

    def __init__(self, left: RowStream, right: RowStream, clock: Clock) -> None:
        self._left, self._clock = left, clock
        self._shared = tuple(name for name in right.variables if name in left.variables)
        self._added = tuple(name for name in right.variables if name not in left.variables)
        self._right = project(right, self._shared + self._added).stored()
        self._key = picker(left.variables, self._shared)
        self._is_simple = left.binds(self._shared) and right.binds(self._shared)
        self._indexes: dict[_Places, list[tuple[_Places, _Index]]] = {}
        self.variables = left.variables + self._added

    def inner(self) -> RowStream:
        """Each pair of compatible rows, merged."""
        left, right, key = self._left, self._right, self._key
        if self._is_simple:
            rests = self._rests().get
            rows = (row + rest for row in left.rows for rest in rests(key(row), ()))
        else:
            rows = (self._merged(row, other) for row in left.rows for other in self._partners(row))
        optional = (
            name for name in self.variables if not (left.binds([name]) or right.binds([name]))
        )
        return RowStream(self.variables, self._clock.polled(rows), frozenset(optional))

    def outer(self, conditions: Sequence[Callable[[Row], bool]]) -> RowStream:
        """The merged rows that meet the conditions, and each row on the left that has none."""
        left, key, padding = self._left, self._key, [(None,) * len(self._added)]

        def extensions(row: Row) -> list[Row]:
            merged = (self._merged(row, other) for other in self._partners(row))
            kept = [each for each in merged if all(holds(each) for holds in conditions)]
            return kept or [row + padding[0]]

        rows: Iterable[Row]
        if self._is_simple and not conditions:
            rests = self._rests().get
            rows = (row + rest for row in left.rows for rest in rests(key(row), padding))
        else:
            rows = chain.from_iterable(map(extensions, left.rows))
        return RowStream(self.variables, self._clock.polled(rows), left.optional.union(self._added))

    def minus(self, scope: Collection[str]) -> RowStream:
        """The rows on the left, less those that agree with a row on some variable of `scope`."""
        left, key = self._left, self._key
        places = [place for place, name in enumerate(self._shared) if name in scope]
        if not places:
            return left
        if self._is_simple:
            keys = {row[: len(self._shared)] for row in self._right.rows}
            return left._replace(rows=(row for row in left.rows if key(row) not in keys))

        def stays(row: Row) -> bool:
            terms = key(row)
            bound = [place for place in places if terms[place] is not None]
            partners = self._partners(row) if bound else ()
            return not any(other[place] is not None for other in partners for place in bound)

        return left._replace(rows=filter(stays, left.rows))

    def _rests(self) -> _Index:
        """The added terms of the rows on the right, by their shared terms."""
        index, width = defaultdict(list), len(self._shared)
        for row in self._right.rows:
            index[row[:width]].append(row[width:])
        return index

    def _partners(self, row: Row) -> Iterator[Row]:
        """The compatible rows on the right, where variables may be unbound on either side."""
        self._clock.check()
        terms = self._key(row)
        for places, index in self._indexes_for(terms):
            yield from index.get(tuple([terms[place] for place in places]), ())

    def _indexes_for(self, terms: Row) -> list[tuple[_Places, _Index]]:
        """The rows on the right, indexed by those places that both they and `terms` bind."""
        bound = tuple([place for place, term in enumerate(terms) if term is not None])
        if bound not in self._indexes:
            by_places: dict[_Places, _Index] = {}
            for row in self._right.rows:
                places = tuple([place for place in bound if row[place] is not None])
                key = tuple([row[place] for place in places])
                by_places.setdefault(places, {}).setdefault(key, []).append(row)
            self._indexes[bound] = list(by_places.items())
        return self._indexes[bound]

    def _merged(self, row: Row, other: Row) -> Row:
        if None in row:
            filled = dict(zip(self._shared, other, strict=False))
            pairs = zip(self._left.variables, row, strict=True)
            row = tuple([filled.get(name) if term is None else term for name, term in pairs])
        return row + other[len(self._shared) :]


def join(left: RowStream, right: RowStream, clock: Clock) -> RowStream:
    """The inner join."""
    return right if left is UNIT else Join(left, right, clock).inner()
