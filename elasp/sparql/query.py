"""A parsed query: its triple patterns taken apart, and the rest as words to pass on."""

from __future__ import annotations

from typing import NamedTuple

from elasp.model import IRI, Literal, Structure, Variable


class Blank(Structure):
    """A blank node of a pattern: a variable that no result shows."""

    name: str


class Path(Structure):
    """A property path that is more than a sequence of properties."""

    text: str
    properties: tuple[IRI, ...]
    negated: bool = False
    may_be_empty: bool = False


Node = IRI | Literal | Variable | Blank


class Pattern(NamedTuple):
    subject: Node
    verb: IRI | Variable | Path
    object: Node
    line: int


class Word(NamedTuple):
    """Part of the query as pyoxigraph is to see it, and its form under exact arithmetic."""

    text: str
    line: int
    exact: str | None = None


class Block(NamedTuple):
    """A basic graph pattern over the certain triples."""

    patterns: list[Pattern]


class Query:
    """What the parser found. Each flag speaks of the whole query, subqueries included."""

    def __init__(self, file: str | None) -> None:
        self.file = file
        self.form = "SELECT"
        self.pieces: list[Word | Block] = []
        self.columns: list[str] = []
        """The variables of the result, without their question marks."""
        self.ordered = False
        """Whether the query itself fixes the order of its result."""
        self.described: list[Pattern] = []
        self.documents: list[str] = []
        """The IRIs after FROM."""
        self.calls_service = False
        self.monotonic = True
        """Whether more triples can only give more rows."""
        self.needs_exact = False
        """Whether it may bring in a number that pyoxigraph cannot handle, whatever the data."""
