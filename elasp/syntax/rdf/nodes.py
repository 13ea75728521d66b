"""The nodes of a graph that is being parsed, each made once."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from elasp.model import Literal
from elasp.syntax.document import make_literal
from elasp.syntax.iris import NOT_IN_IRIS, escape_iri

K = TypeVar("K")
T = TypeVar("T")


class Interned(dict[K, T]):
    """Makes each value once, when it is first looked up."""

    def __init__(self, make: Callable[[K], T]) -> None:
        self._make = make

    def __missing__(self, key: K) -> T:
        value = self[key] = self._make(key)
        return value


class Nodes:
    """Clean IRIs, and blank nodes numbered in the order in which they appear."""

    def __init__(self) -> None:
        self.iris = Interned[str, str](self._iri)
        self.blanks: Interned[str, str] = Interned(lambda _: f"_:{len(self.blanks)}")
        self.has_runaway_iri = False
        """Whether an IRI looks as if its closing bracket were missing."""

    def _iri(self, iri: str) -> str:
        if not NOT_IN_IRIS.search(iri):
            return iri
        self.has_runaway_iri |= "\n" in iri or "<" in iri
        return escape_iri(iri)

    def literal(self, lexical: str, datatype: str | None, language: str | None) -> Literal:
        """A literal as the other readers would give it."""
        tag = language.replace("_", "-") if language else ""
        return make_literal(lexical, datatype and self.iris[datatype], tag)
