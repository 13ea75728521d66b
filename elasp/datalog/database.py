"""The rows of each relation, with one representative for each group of equal individuals."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import filterfalse, product
from operator import itemgetter
from typing import Any, TypeVar

from elasp.datalog.indexes import Index
from elasp.normalize.atoms import SAME, Atom, Relation

T = TypeVar("T")
SomeIndex = TypeVar("SomeIndex", bound=Index)
Table = set[Any]
"""Tuples of terms. A unary relation holds the terms themselves."""


def row_of(terms: tuple[int, ...]) -> int | tuple[int, ...]:
    """Some terms as a table holds them."""
    return terms[0] if len(terms) == 1 else terms


def atom_of(relation: Relation, row: Any) -> Atom:
    """A row of a table as an atom."""
    return Atom(relation, (row,) if relation.arity == 1 else row)


def column(table: Iterable[Any], arity: int, position: int) -> Iterable[int]:
    """The terms at one position."""
    return table if arity == 1 else map(itemgetter(position), table)


class Database:
    """A table for each relation. Each starts as `source` gives it, when it is first looked at.

    Anyone may add rows to a table, but rows are removed only through `change`. So the size of a
    table and the number of `merges` together show whether it has changed in any other way.
    """

    def __init__(self, source: Callable[[Relation], Iterable[Any]]) -> None:
        self.groups: dict[int, list[int]] = {}
        """The equal individuals that each representative stands for, if they are several."""
        self._source = source
        self._representatives: dict[int, int] = {}
        self._tables: dict[Relation, Table] = {}
        self._is_canonical = True
        self._indexes: dict[Relation, dict[object, Any]] = {}
        self._indexed: dict[Relation, tuple[int, int]] = {}
        """The size of each table and the number of merges, as its indexes know them."""

    def __getitem__(self, relation: Relation) -> Table:
        if not self._is_canonical:
            self._tables = {r: self.canonical(r, table) for r, table in self._tables.items()}
            self._is_canonical = True
        if relation not in self._tables:
            self._tables[relation] = self.canonical(relation, set(self._source(relation)))
        return self._tables[relation]

    def __contains__(self, atom: Atom) -> bool:
        terms = tuple(map(self.find, atom.terms))
        if atom.relation == SAME:
            return terms[0] == terms[1]
        return row_of(terms) in self[atom.relation]

    def index(
        self, relation: Relation, make: Callable[[Table, T], SomeIndex], argument: T
    ) -> SomeIndex:
        """`make(table, argument)`. It is made again only if the table changes outside `change`."""
        indexes = self._current_indexes(relation)
        if (make, argument) not in indexes:
            indexes[make, argument] = make(self[relation], argument)
        index: SomeIndex = indexes[make, argument]
        return index

    def change(self, relation: Relation, rows: Table, *, is_added: bool) -> None:
        """Add rows that a table lacks, or remove rows that it has, and update its indexes."""
        for index in self._current_indexes(relation).values():
            (index.add if is_added else index.remove)(rows)
        table = self[relation]
        (table.update if is_added else table.difference_update)(rows)
        self._indexed[relation] = len(table), self.merges

    def _current_indexes(self, relation: Relation) -> dict[object, Any]:
        state = len(self[relation]), self.merges
        if self._indexed.get(relation) != state:
            self._indexes[relation], self._indexed[relation] = {}, state
        return self._indexes[relation]

    @property
    def merges(self) -> int:
        """How many individuals have given way to a representative."""
        return len(self._representatives)

    def find(self, term: int) -> int:
        """The representative of a term."""
        return self._representatives.get(term, term)

    def merge(self, one: int, other: int) -> int | None:
        """Make two individuals equal. Gives the representative that is one no longer, if any."""
        kept, gone = self.find(one), self.find(other)
        if kept == gone:
            return None
        if len(self.groups.get(kept, ())) < len(self.groups.get(gone, ())):
            kept, gone = gone, kept
        moved = self.groups.pop(gone, [gone])
        self.groups.setdefault(kept, [kept]).extend(moved)
        self._representatives.update(dict.fromkeys(moved, kept))
        self._is_canonical = False
        return gone

    def canonical(self, relation: Relation, table: Table) -> Table:
        """The rows with each individual replaced by its representative."""
        replaced = self._representatives
        if not replaced:
            return table
        if relation.arity == 1:
            stale = replaced.keys() & table
            return table - stale | {replaced[term] for term in stale} if stale else table
        stale_rows = list(filterfalse(set(replaced).isdisjoint, table))
        if not stale_rows:
            return table
        changed = table.copy()
        changed.difference_update(stale_rows)
        changed.update([tuple(map(self.find, row)) for row in stale_rows])
        return changed

    def expanded(self, relation: Relation) -> Collection[Any]:
        """The rows of a relation under all the names of their individuals."""
        groups = self.groups
        if relation == SAME:
            return [(x, y) for group in groups.values() for x in group for y in group if x != y]
        table = self[relation]
        if not groups:
            return table
        if relation.arity == 1:
            return table.union(*(groups[term] for term in groups.keys() & table))
        return list(self._spelt_out(table))

    def assuming(self, rows: Mapping[Relation, Table]) -> Database:
        """A database that has these rows too. Those of SAME merge their individuals."""
        larger = Database(lambda relation: self[relation].union(rows.get(relation, ())))
        larger.groups = {kept: list(group) for kept, group in self.groups.items()}
        larger._representatives = dict(self._representatives)
        for one, other in sorted(rows.get(SAME, ())):
            larger.merge(one, other)
        return larger

    def _spelt_out(self, table: Table) -> Iterator[tuple[int, ...]]:
        groups = self.groups
        for row in table:
            if groups.keys().isdisjoint(row):
                yield row
            else:
                yield from self.spellings(row)

    def spellings(self, terms: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        """Some representatives, under all the names that they stand for."""
        return product(*(self.groups.get(term, (term,)) for term in terms))
