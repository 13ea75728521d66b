"""Basic graph patterns: each triple pattern in turn extends the rows, the cheapest first."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import compress, repeat
from typing import Any, Protocol, cast

from elasp.model import IRI, Variable
from elasp.sparql.edges import NO_EDGES, Edges, Graph, may_be_empty, nodes_of, step_along
from elasp.sparql.query import Blank, Block, Node, Path, Pattern, variables_of
from elasp.sparql.relations import UNIT, Clock, RowStream, join, picker
from elasp.sparql.terms import RdfTerm, Row, rdf_term

_REMEMBERED_STARTS = 256


class Dataset(Protocol):
    """The triples that one query sees."""

    caveats: list[str]
    """Why triples may be missing."""

    def patterns(self, block: Block) -> Sequence[tuple[Pattern, Graph]]:
        """What a block asks for. Each pattern comes with at least the triples that match it."""

    def description(self) -> Graph:
        """At least the triples that DESCRIBE asks for."""

    def nodes(self) -> Collection[RdfTerm]:
        """All subjects and objects."""

    def has_node(self, term: RdfTerm) -> bool:
        """Whether the term is among `nodes`, which are slow to list."""


class Match:
    """One triple pattern over its triples. The `given` variables stand for constants."""

    def __init__(
        self, pattern: Pattern, graph: Graph, dataset: Dataset, clock: Clock, given: Collection[str]
    ) -> None:
        self._pattern, self._graph, self._dataset, self._clock = pattern, graph, dataset, clock
        self.variables = tuple(dict.fromkeys(variables_of(pattern)))
        self._start, self._end = _name(pattern.subject), _name(pattern.object)
        self._has_constant = any(not name or name in given for name in (self._start, self._end))
        verb = pattern.verb
        self._edges = graph.get(verb.iri, NO_EDGES) if isinstance(verb, IRI) else None

    def fan_out(self, bound: Collection[str]) -> float:
        """About how many rows become of each row that binds these variables.

        A pattern that only tests rows gets a negative number, so that it goes before all others.
        The fewer rows it is likely to keep, the lower that is.
        """
        if all(name in bound for name in self.variables):
            return self._share_kept() - 2
        has_start, has_end = (not name or name in bound for name in (self._start, self._end))
        if (edges := self._edges) is None:
            size = sum(map(len, self._graph.values()))
            if has_start or has_end:
                return math.sqrt(size)
            return math.inf if isinstance(self._pattern.verb, Path) else size
        if not (self._start and self._end):
            return len(self._beside_constant)
        return len(edges) / (edges.spread[has_end] or 1) if has_start or has_end else len(edges)

    def _share_kept(self) -> float:
        """The share of all pairs of a property's subjects and objects that it links."""
        if not self._edges or len(self.variables) < 2:
            return 1
        subjects, objects = self._edges.spread
        return min(1, len(self._edges) / (subjects * objects or 1))

    def extend(self, left: RowStream) -> RowStream:
        """The join of the rows with the pattern."""
        if not left.optional.isdisjoint(self.variables):
            return join(left, self.extend(UNIT), self._clock)
        added = tuple(name for name in self.variables if name not in left.variables)
        rows: Iterable[Row]
        if (edges := self._edges) is None or self._start == self._end:
            rows = self._by_any_verb(left, added)
        else:
            rows = self._by_property(left, edges, added)
        return RowStream(left.variables + added, self._clock.polled(rows), left.optional)

    # ---- The common case: a property, with two different ends

    def closes_cycle(self, first: Match, left: RowStream) -> bool:
        """Whether this pattern and `first` both link the rows to one new variable by a property."""
        new = first._new_end(left)
        return bool(new) and new == self._new_end(left)

    def extend_with(self, closing: Match, left: RowStream) -> RowStream:
        """The join of the rows with both patterns, where `closing.closes_cycle(self, left)`.

        Most of the rows between the two joins would be dropped at once, so they are never made.
        """
        new, edges = self._new_end(left), cast(Edges, self._edges)
        ends = (edges.forward if new == self._end else edges.backward).get
        is_linked = cast(Edges, closing._edges).pairs.__contains__
        place, other_place = (
            left.variables.index(each._start if new == each._end else each._end)
            for each in (self, closing)
        )

        def rows() -> Iterator[Row]:
            row: Any
            for row in left.rows:
                self._clock.check()
                if found := ends(row[place]):
                    fixed = repeat(row[other_place])
                    pairs = zip(fixed, found) if new == closing._end else zip(found, fixed)  # noqa: B905
                    for end in compress(found, map(is_linked, pairs)):
                        yield (*row, end)

        return RowStream((*left.variables, new), self._clock.polled(rows()), left.optional)

    def _new_end(self, left: RowStream) -> str:
        """The variable at one end of the property, if the rows lack it and bind the other end."""
        new = [name for name in self.variables if name not in left.variables]
        old = [name for name in self.variables if left.binds([name])]
        return new[0] if self._edges is not None and len(new) == len(old) == 1 else ""

    @cached_property
    def _beside_constant(self) -> Sequence[RdfTerm]:
        """The terms for the one variable of a pattern whose other end is a constant."""
        edges, (subject, _, object_, _) = cast(Edges, self._edges), self._pattern
        if self._start:
            return edges.backward.get(_constant(object_), ())
        return edges.forward.get(_constant(subject), ())

    def _by_property(self, left: RowStream, edges: Edges, added: Sequence[str]) -> Iterable[Row]:
        rows: Iterable[Any] = left.rows
        if len(added) == len(self.variables):
            found = edges if len(added) == 2 else list(zip(self._beside_constant))
            return found if left is UNIT else (row + rest for row in rows for rest in found)
        if len(self.variables) == 1:
            place, allowed = left.variables.index(self.variables[0]), set(self._beside_constant)
            return (row for row in rows if row[place] in allowed)
        if not added:
            ends, pairs = picker(left.variables, self.variables), edges.pairs
            return (row for row in rows if ends(row) in pairs)
        is_forward = added[0] == self._end
        place = left.variables.index(self.variables[not is_forward])
        others = (edges.forward if is_forward else edges.backward).get
        return (row + (other,) for row in rows for other in others(row[place], ()))  # noqa: RUF005

    # ---- Paths, variables for properties, and repeated variables

    def _by_any_verb(self, left: RowStream, added: Sequence[str]) -> Iterator[Row]:
        subject, verb, object_, _ = self._pattern
        parts = (subject, verb, object_)
        names = [_name(part) for part in parts]
        constants = [_constant(p) if not _name(p) and type(p) is not Path else None for p in parts]
        known = picker(left.variables, names)
        search = self._along(verb) if isinstance(verb, Path) else self._triples
        repeats = [(names.index(name), place) for place, name in enumerate(names) if name in added]
        repeats = [(first, place) for first, place in repeats if first != place]
        new = picker(names, added)
        for row in left.rows:
            self._clock.check()
            given = (
                c if term is None else term for term, c in zip(known(row), constants, strict=True)
            )
            for triple in search(*given):
                if not repeats or all(triple[first] == triple[place] for first, place in repeats):
                    yield row + new(triple)

    def _triples(
        self, subject: RdfTerm | None, verb: RdfTerm | None, object_: RdfTerm | None
    ) -> Iterator[Row]:
        """The triples with the given parts."""
        for each in self._graph if verb is None else [verb]:
            edges = self._graph.get(each, NO_EDGES)
            if subject is not None and object_ is not None:
                yield from [(subject, each, object_)] * ((subject, object_) in edges.pairs)
            elif subject is not None:
                yield from ((subject, each, end) for end in edges.forward.get(subject, ()))
            elif object_ is not None:
                yield from ((start, each, object_) for start in edges.backward.get(object_, ()))
            else:
                yield from ((start, each, end) for start, end in edges)

    def _along(self, path: Path) -> Callable[..., Iterator[Row]]:
        """Like `_triples`. No steps lead from a constant to itself, and from each node."""
        dataset, is_reflexive = self._dataset, may_be_empty(path)
        step = lru_cache(2)(lambda backwards: step_along(path, self._graph, backwards, self._clock))

        @lru_cache(_REMEMBERED_STARTS)
        def reached(term: RdfTerm, backwards: bool) -> Counter[RdfTerm]:
            is_stray = is_reflexive and not self._has_constant and not dataset.has_node(term)
            return Counter(() if is_stray else iter(step(backwards)(term)))

        def search(subject: RdfTerm | None, _: None, object_: RdfTerm | None) -> Iterator[Row]:
            backwards = object_ is not None and (subject is None or not self._end)
            near, far = (object_, subject) if backwards else (subject, object_)
            origins: Iterable[RdfTerm] = [near] if near is not None else ()
            if near is None:
                origins = dataset.nodes() if is_reflexive else nodes_of(self._graph)
            for origin in origins:
                self._clock.check()
                counts = reached(origin, backwards)
                for end in counts if far is None else [far]:
                    triple = (end, None, origin) if backwards else (origin, None, end)
                    yield from repeat(triple, counts[end])

        return search


def _name(part: Node | Path) -> str:
    """The name of a variable, and nothing for a constant."""
    return part.name if isinstance(part, Variable | Blank) else ""


def _constant(part: object) -> RdfTerm:
    return rdf_term(cast(IRI, part))
