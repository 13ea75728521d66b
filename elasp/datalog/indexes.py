"""Indexes on one table. `Database.index` keeps them, and tells them of each small change."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, repeat
from operator import itemgetter
from typing import Any, Protocol

Convert = Callable[[list[Any]], list[Any]]

MOST_PATCHES = 500
"""With more changed rows than this, sorting a table again is quicker than patching its list."""


class Index(Protocol):
    """Anything that is computed from a table and can follow its changes."""

    def add(self, rows: Collection[Any]) -> None:
        """The table has gained these rows."""

    def remove(self, rows: Collection[Any]) -> None:
        """The table has lost these rows."""


class HashIndex:
    """The rows of a table by their terms at some places, which are not all of its places.

    >>> HashIndex({(1, 2), (3, 4)}, places=(0,)).rows
    {(1,): {(1, 2)}, (3,): {(3, 4)}}
    """

    def __init__(self, table: Collection[Any], places: tuple[int, ...]) -> None:
        self.rows: dict[tuple[int, ...], set[tuple[int, ...]]] = {}
        self._places = places
        self.add(table)

    def add(self, rows: Collection[Any]) -> None:
        for key, row in self._keyed(rows):
            self.rows.setdefault(key, set()).add(row)

    def remove(self, rows: Collection[Any]) -> None:
        for key, row in self._keyed(rows):
            self.rows[key].remove(row)
            if not self.rows[key]:
                del self.rows[key]

    def _keyed(self, rows: Collection[Any]) -> Iterator[tuple[Any, Any]]:
        rows = [row if type(row) is tuple else (row,) for row in rows]
        columns = [map(itemgetter(place), rows) for place in self._places]
        return zip(zip(*columns, strict=True) if columns else repeat(()), rows, strict=False)


class Adjacency:
    """A table of pairs as adjacency lists: for each term at `place`, those at the other place.

    >>> sorted(Adjacency({(1, 2), (3, 2), (3, 4)}, place=1).partners([2, 4]))
    [1, 3, 3]
    """

    def __init__(self, table: Collection[Any], place: int) -> None:
        self.lists: dict[int, list[int]] = defaultdict(list)
        self._place = place
        self.add(table)

    def partners(self, terms: Iterable[int]) -> Iterator[int]:
        """The other term of each pair that has one of these terms."""
        return chain.from_iterable(filter(None, map(self.lists.get, terms)))

    def add(self, rows: Collection[Any]) -> None:
        lists = self.lists
        if self._place:
            for partner, term in rows:
                lists[term].append(partner)
        else:
            for term, partner in rows:
                lists[term].append(partner)

    def remove(self, rows: Collection[Any]) -> None:
        for term, lost in Adjacency(rows, self._place).lists.items():
            if kept := list(set(self.lists.pop(term)).difference(lost)):
                self.lists[term] = kept


class SortedRows:
    """The rows of a table in ascending order, as `convert` gives them.

    `convert` takes a list of rows and gives one item for each. After a small change, only the new
    rows are converted.
    """

    def __init__(self, table: Collection[Any], convert: Convert) -> None:
        self._table, self._convert = table, convert
        self._changed: set[Any] = set()
        """The rows that are in just one of the table and `_rows`."""
        self._sort()

    def items(self) -> list[Any]:
        """The converted rows, in a list of the caller's own."""
        if len(self._changed) > MOST_PATCHES:
            self._sort()
        else:
            self._patch()
        self._changed.clear()
        return list(self._items)

    def add(self, rows: Collection[Any]) -> None:
        self._changed.symmetric_difference_update(rows)

    remove = add

    def _sort(self) -> None:
        self._rows = in_order(self._table)
        self._items = list(self._convert(self._rows))

    def _patch(self) -> None:
        for row in self._changed:
            place = bisect_left(self._rows, row)
            if row in self._table:
                self._rows.insert(place, row)
                self._items[place:place] = self._convert([row])
            else:
                del self._rows[place], self._items[place]


def in_order(table: Iterable[Any]) -> list[Any]:
    """The rows of a table, sorted.

    >>> in_order({(2, 1), (1, 3), (1, 2)})
    [(1, 2), (1, 3), (2, 1)]
    """
    rows = list(table)
    if not rows or type(rows[0]) is not tuple:
        return sorted(rows)
    # A stable sort by one number at a time is several times quicker than comparing tuples.
    for place in reversed(range(len(rows[0]))):
        rows.sort(key=itemgetter(place))
    return rows
