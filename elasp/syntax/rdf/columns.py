"""Triples as three columns, so that they are grouped and picked without a loop in Python."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from itertools import compress
from operator import not_
from typing import TypeVar

from elasp.model import Literal

T = TypeVar("T")

Node = str | Literal
"""An IRI, a blank node (a label after `_:`) or a literal."""

Triple = tuple[str, str, Node]

Rows = list[int]
"""Positions in the columns."""


class Columns:
    """Triples in the order of their file."""

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.subjects: list[str] = []
        self.predicates: list[str] = []
        self.objects: list[Node] = []
        self.extend(triples)

    def __len__(self) -> int:
        return len(self.subjects)

    def __iter__(self) -> Iterator[Triple]:
        return zip(self.subjects, self.predicates, self.objects, strict=True)

    def extend(self, triples: Iterable[Triple]) -> None:
        """Add triples at the end."""
        if columns := list(zip(*triples, strict=True)):
            self.subjects += columns[0]
            self.predicates += columns[1]
            self.objects += columns[2]

    def truncate(self, length: int) -> None:
        """Keep only the first triples."""
        del self.subjects[length:], self.predicates[length:], self.objects[length:]

    def at(self, rows: Rows) -> Iterator[Triple]:
        """The triples in some rows."""
        predicates = map(self.predicates.__getitem__, rows)
        return zip(self.subjects_at(rows), predicates, self.objects_at(rows), strict=True)

    def subjects_at(self, rows: Iterable[int]) -> Iterator[str]:
        """The subjects in some rows."""
        return map(self.subjects.__getitem__, rows)

    def objects_at(self, rows: Iterable[int]) -> Iterator[Node]:
        """The objects in some rows."""
        return map(self.objects.__getitem__, rows)

    def by_predicate(self, rows: range) -> dict[str, Rows]:
        """Those of the rows that have each predicate."""
        return _grouped(rows, self.predicates[rows.start : rows.stop])

    def by_object(self, rows: Rows) -> dict[Node, Rows]:
        """Those of the rows that have each object."""
        return _grouped(rows, self.objects_at(rows))

    def split(self, rows: Rows, test: Callable[[Triple], bool]) -> tuple[Rows, Rows]:
        """The rows whose triple passes the test, and the others."""
        return _split(rows, list(map(test, self.at(rows))))

    def split_by_subject(self, rows: Rows, subjects: Set[str]) -> tuple[Rows, Rows]:
        """The rows that have one of the subjects, and the others."""
        if not subjects or subjects.isdisjoint(self.subjects_at(rows)):
            return [], rows
        return _split(rows, list(map(subjects.__contains__, self.subjects_at(rows))))

    def split_by_literal(self, rows: Rows) -> tuple[Rows, Rows]:
        """The rows whose object is a literal, and the others."""
        types = set(map(type, self.objects_at(rows)))
        if len(types) < 2:
            return (rows, []) if Literal in types else ([], rows)
        return _split(rows, [type(value) is Literal for value in self.objects_at(rows)])


def _grouped(rows: Iterable[int], keys: Iterable[T]) -> dict[T, Rows]:
    groups: dict[T, Rows] = defaultdict(list)
    deque(map(list.append, map(groups.__getitem__, keys), rows), maxlen=0)
    return groups


def _split(rows: Rows, chosen: Sequence[bool]) -> tuple[Rows, Rows]:
    return list(compress(rows, chosen)), list(compress(rows, map(not_, chosen)))
