"""The answers to queries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, cast

from elasp.errors import Undecided
from elasp.model import KnowledgeBase
from elasp.report import escaping, rdf, tables
from elasp.results.base import Result
from elasp.sparql.terms import Term, Triple
from elasp.syntax.names import Names

if TYPE_CHECKING:
    from rdflib import Graph, URIRef, Variable
    from rdflib.term import Identifier

Row = tuple[Term | None, ...]


class Table(Result):
    """Rows of terms under named columns."""

    formats: tuple[str, ...] = (*Result.formats, "table", "csv", "tsv")

    def __init__(
        self, columns: list[str], rows: list[Row], names: Names, caveats: Iterable[str]
    ) -> None:
        super().__init__(caveats)
        self._columns, self._rows, self._names = columns, rows, names

    def __len__(self) -> int:
        return len(self._rows)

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
        return tables.text_table(self._columns, self._rows, self._names, colour)

    def _render(self, format: str) -> str:
        if format == "table":
            return self._text(False)
        write = tables.csv_table if format == "csv" else tables.tsv_table
        return write(self._columns, self._rows)

    def _html(self) -> str:
        return tables.html_table(self._columns, self._rows, self._names)


class Instances(Table, Set["URIRef"]):
    """The members of a class expression: a set of rdflib terms, which iterates in sorted order."""

    @cached_property
    def _members(self) -> dict[URIRef, None]:
        from rdflib import URIRef

        return dict.fromkeys(URIRef(cast(Any, member).iri) for (member,) in self._rows)

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __iter__(self) -> Iterator[URIRef]:
        return iter(self._members)

    def __contains__(self, member: object) -> bool:
        return member in self._members

    def __eq__(self, other: object) -> bool:
        return list(self) == other if isinstance(other, list) else super().__eq__(other)

    def _text(self, colour: bool) -> str:
        captions = (tables.caption(member, self._names) for (member,) in self._rows)
        return "".join(f"{escaping.terminal(caption)}\n" for caption in captions)


class Rows(Table):
    """The answer to SELECT. Its rows are rdflib's: `row.x`, `row["x"]` and `row[0]` all work."""

    type = "SELECT"

    @property
    def vars(self) -> list[Variable]:
        """The columns."""
        from rdflib import Variable

        return list(map(Variable, self._columns))

    @cached_property
    def bindings(self) -> list[dict[Variable, Identifier]]:
        """For each row, the value of each variable that it binds."""
        convert, variables = cache(rdf.to_rdflib), self.vars
        return [
            {name: convert(term) for name, term in zip(variables, row, strict=True) if term}
            for row in self._rows
        ]

    def __iter__(self) -> Iterator[Any]:
        from rdflib.query import ResultRow

        variables = self.vars
        return (ResultRow(binding, variables) for binding in self.bindings)


class Truth(Result):
    """The answer to ASK. Taking it as a bool raises `Undecided` if it is incomplete."""

    type = "ASK"
    formats = Table.formats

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


class Triples(Table):
    """The answer to CONSTRUCT or DESCRIBE. It iterates over rdflib triples."""

    type = "CONSTRUCT"
    formats = (*Table.formats, *rdf.FORMATS)

    def __init__(
        self, triples: list[Triple], knowledge: KnowledgeBase, names: Names, caveats: Iterable[str]
    ) -> None:
        super().__init__(["subject", "predicate", "object"], list(triples), names, caveats)
        self._triples, self._prefixes = triples, knowledge.prefixes

    @cached_property
    def graph(self) -> Graph:
        """The triples in an rdflib graph."""
        return rdf.to_graph(self._triples, self._prefixes)

    def __iter__(self) -> Iterator[Any]:
        convert = cache(rdf.to_rdflib)
        return (tuple(map(convert, triple)) for triple in self._triples)

    def _render(self, format: str) -> str:
        if format in rdf.FORMATS:
            return rdf.write_triples(self._triples, format, self._prefixes)
        return super()._render(format)
