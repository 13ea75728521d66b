"""The answers to queries."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from functools import cache, cached_property
from itertools import chain, product
from typing import TYPE_CHECKING, Any, cast

from elasp.errors import InputError, Undecided
from elasp.model import IRI, AnonymousIndividual, Entity, KnowledgeBase, Literal, NamedIndividual
from elasp.rendering import escaping, rdf, tables
from elasp.rendering.json_text import json_pieces
from elasp.results.base import Result, warn_caller
from elasp.sparql.terms import RdfTerm, Row, Term, canonical
from elasp.syntax.common.names import Names

if TYPE_CHECKING:
    import pandas
    from rdflib import Graph, URIRef, Variable
    from rdflib.term import Identifier


class TabularResult(Result):
    """The base of the answers that are rows of RDF terms under named columns."""

    formats: tuple[str, ...] = (*Result.formats, "table", "csv", "tsv")
    _kinds: tuple[type[Entity], ...] = ()
    """The kinds of entity that a short name to the left of `in` may mean. Empty means any."""

    def __init__(
        self, columns: list[str], rows: list[Row], names: Names, caveats: Iterable[str]
    ) -> None:
        super().__init__(caveats)
        self._columns, self._rows, self._names = columns, rows, names
        self._blank_nodes: dict[RdfTerm, Identifier] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, row: object) -> bool:
        """Whether there is such a row. A string may stand for a literal or for a name."""
        cells = row if isinstance(row, tuple) else (row,)
        if len(cells) != len(self._columns):
            return False
        return not self._row_set.isdisjoint(product(*map(self._readings, cells)))

    @cached_property
    def _row_set(self) -> set[Row]:
        """The rows, with each literal in its canonical spelling, so that equal values match."""
        by_value = cache(lambda term: canonical(term) if type(term) is Literal else term)
        return {tuple(map(by_value, row)) for row in self._rows}

    def _readings(self, cell: object) -> list[RdfTerm | None]:
        """The terms that a caller may mean by one cell of the row that it gives to `in`."""
        from elasp.results.python_values import term_of

        if cell is None:
            return [None]
        try:
            term = term_of(cell)
        except InputError:
            return [blank for blank, node in self._blank_nodes.items() if node == cell]
        readings: list[RdfTerm | None] = [canonical(term) if isinstance(term, Literal) else term]
        if type(cell) is str and cell.strip():
            entity = self._names.find(cell, *self._kinds)
            readings += filter(None, [entity.iri if entity else self._names.spelt_out(cell)])
        return readings

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a pandas DataFrame of Python values, with IRIs as strings.

        A frame has no `caveats`, so each becomes a `UserWarning`.
        """
        from elasp.rendering.frames import data_frame

        warn_caller(f"Incomplete: {caveat}" for caveat in self.caveats)
        return data_frame(self._columns, self._rows, self._to_rdflib)

    def to_json(self) -> dict[str, object]:
        """SPARQL's JSON. Our own keys come first: streaming readers allow none after the rows."""
        return dict.fromkeys(("complete", "caveats")) | super().to_json()

    def _json(self) -> dict[str, object]:
        shown, columns = cache(tables.json_term), self._columns
        bindings = [
            {column: shown(term) for column, term in zip(columns, row, strict=True) if term}
            for row in self._rows
        ]
        return {"head": {"vars": columns}, "results": {"bindings": bindings}}

    def _text(self, colour: bool) -> str:
        return "".join(self._pieces("text", colour))

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        columns, rows = self._columns, self._rows
        if format == "json":
            results = chain(['{"bindings": ['], tables.json_bindings(columns, rows), ["]}"])
            about = {"complete": self.complete, "caveats": list(self.caveats)}
            return json_pieces({**about, "head": {"vars": columns}, "results": results})
        if format in ("text", "table"):
            return tables.text_pieces(columns, rows, self._names, colour and format == "text")
        return (tables.csv_pieces if format == "csv" else tables.tsv_pieces)(columns, rows)

    @cached_property
    def _to_rdflib(self) -> Callable[[RdfTerm], Identifier]:
        """Converts a term to rdflib's. Each blank node gets one that no other answer has."""
        from rdflib import BNode

        def convert(term: RdfTerm) -> Identifier:
            if isinstance(term, AnonymousIndividual):
                return self._blank_nodes.setdefault(term, BNode())
            return rdf.to_rdflib(_term(term))

        return cache(convert)

    def _html(self) -> str:
        return tables.html_table(self._columns, self._rows, self._names)


class Instances(TabularResult, Set["URIRef"]):
    """The answer of `Reasoner.instances`: a set of rdflib terms, which iterates in sorted order.

    To the left of `in`, an individual may also be given by its short name or its label.

    >>> birds = elasp.Reasoner(zoo).instances("Flightless")
    >>> [bird.fragment for bird in birds], "Pingu" in birds
    (['Chick', 'Pingu'], True)
    """

    _kinds = (NamedIndividual,)

    @cached_property
    def _members(self) -> dict[URIRef, None]:
        from rdflib import URIRef

        return dict.fromkeys(URIRef(cast(str, member)) for (member,) in self._rows)

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __iter__(self) -> Iterator[URIRef]:
        return iter(self._members)

    def __eq__(self, other: object) -> bool:
        return list(self) == other if isinstance(other, list) else super().__eq__(other)

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        if format != "text":
            return super()._pieces(format, colour)
        return (
            "".join(f"{escaping.terminal(tables.caption(x, self._names))}\n" for (x,) in rows)
            for rows in tables.in_pieces(self._rows)
        )


class Rows(TabularResult):
    """The answer to SELECT. Its rows are rdflib's: `row.x`, `row["x"]` and `row[0]` all work.

    >>> rows = elasp.Reasoner(zoo).query("SELECT ?bird ?age { ?bird :age ?age }")
    >>> [(row.bird.fragment, int(row.age)) for row in rows]
    [('Pingu', 1), ('Polly', 12)]
    >>> ("Polly", 12) in rows
    True
    """

    type = "SELECT"

    @property
    def vars(self) -> list[Variable]:
        """The variables of the columns, in their order."""
        from rdflib import Variable

        return list(map(Variable, self._columns))

    @cached_property
    def bindings(self) -> list[dict[Variable, Identifier]]:
        """For each row, the value of each variable that it binds."""
        convert, variables = self._to_rdflib, self.vars
        return [
            {name: convert(term) for name, term in zip(variables, row, strict=True) if term}
            for row in self._rows
        ]

    def __iter__(self) -> Iterator[Any]:
        from rdflib.query import ResultRow

        convert, labels = self._to_rdflib, {name: n for n, name in enumerate(self._columns)}
        for terms in self._rows:  # ResultRow's constructor would make two dicts for each row.
            row = tuple.__new__(ResultRow, [None if t is None else convert(t) for t in terms])
            row.labels = labels
            yield row


class Truth(Result):
    """The answer to ASK. Taking it as a bool raises `Undecided` if it is incomplete.

    >>> bool(elasp.Reasoner(zoo).query("ASK { :Polly a :Flier }"))
    True
    """

    type = "ASK"
    formats = TabularResult.formats

    def __init__(self, found: bool, caveats: Iterable[str]) -> None:
        super().__init__(caveats)
        self.askAnswer = found if self.complete else None
        """True, False, or None if undecided, under the name that rdflib gives it."""

    def __bool__(self) -> bool:
        if self.askAnswer is None:
            raise Undecided(*self.caveats)
        return self.askAnswer

    def __iter__(self) -> Iterator[bool]:
        yield bool(self)

    def __len__(self) -> int:
        return 1

    def _json(self) -> dict[str, object]:
        return {"head": {}, "boolean": self.askAnswer}

    def _text(self, colour: bool) -> str:
        return {True: "true\n", False: "false\n", None: "undecided\n"}[self.askAnswer]

    def _render(self, format: str) -> str:
        return self._text(False)


class Triples(TabularResult):
    """The answer to CONSTRUCT or DESCRIBE. It iterates over rdflib triples.

    >>> triples = elasp.Reasoner(zoo).query("CONSTRUCT { ?b a :Tame } { ?b a :Parrot }")
    >>> [subject.fragment for subject, _, _ in triples]
    ['Polly']
    """

    type = "CONSTRUCT"
    formats = (*TabularResult.formats, *rdf.FORMATS)

    def __init__(
        self, triples: list[Row], knowledge: KnowledgeBase, names: Names, caveats: Iterable[str]
    ) -> None:
        super().__init__(["subject", "predicate", "object"], triples, names, caveats)
        self._prefixes = knowledge.prefixes

    @cached_property
    def graph(self) -> Graph:
        """The triples in an rdflib graph."""
        graph = rdf.to_graph((), self._prefixes)
        graph += self
        return graph

    def __iter__(self) -> Iterator[Any]:
        return (tuple(map(self._to_rdflib, cast(Any, triple))) for triple in self._rows)

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        if format not in rdf.FORMATS:
            return super()._pieces(format, colour)
        term: Any = cache(_term)
        parts = tables.in_pieces(self._rows) if format == "ntriples" else [self._rows]
        triples = (((term(s), term(p), term(o)) for s, p, o in rows) for rows in parts)
        return (rdf.write_triples(part, format, self._prefixes) for part in triples)


def _term(term: RdfTerm) -> Term:
    return IRI(term) if isinstance(term, str) else term
