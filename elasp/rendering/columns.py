"""Millions of triples, sorted by subject, as three lists instead of a tuple for each triple."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

from elasp.sparql.terms import Term, Triple

PredicateColumns = tuple[Iterable[Term], Term, Iterable[Term]]
"""The triples of one predicate: a column of subjects, the predicate, and a column of objects."""

TRIPLES_A_PIECE = 20_000


class TriplesBySubject(Sequence[Triple]):
    """The triples of some predicates, sorted by subject. A subject's stay in the order given."""

    def __init__(self, relations: Iterable[PredicateColumns]) -> None:
        # For each subject, its verbs and objects in turn. The deque runs the loop in C.
        said: dict[Term, list[Term]] = defaultdict(list)
        for subjects, verb, objects in relations:
            about = map(said.__getitem__, subjects)
            deque(map(list.extend, about, zip(repeat(verb), objects)), maxlen=0)
        self.subjects: list[Term] = []
        self.verbs: list[Term] = []
        self.objects: list[Term] = []
        self._cuts = [0]
        for subject in sorted(said):
            if len(self.subjects) - self._cuts[-1] >= TRIPLES_A_PIECE:
                self._cuts.append(len(self.subjects))
            words = said.pop(subject)
            self.subjects += repeat(subject, len(words) // 2)
            self.verbs += words[0::2]
            self.objects += words[1::2]

    def __len__(self) -> int:
        return len(self.subjects)

    def __getitem__(self, rows: Any) -> Any:
        picked = self.subjects[rows], self.verbs[rows], self.objects[rows]
        return list(zip(*picked, strict=True)) if isinstance(rows, slice) else picked

    def __iter__(self) -> Iterator[Triple]:
        return zip(self.subjects, self.verbs, self.objects, strict=True)

    def pieces(self) -> list[slice]:
        """Slices of about `TRIPLES_A_PIECE` triples, which never divide those of one subject."""
        return list(map(slice, self._cuts, [*self._cuts[1:], len(self)]))
