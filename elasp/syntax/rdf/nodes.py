"""The nodes of a graph that is being parsed, each made once."""

from __future__ import annotations

from elasp.errors import InputError
from elasp.model import RDF, AnonymousIndividual, Literal
from elasp.structures.memo import Memo
from elasp.syntax.common import limits
from elasp.syntax.common.document import make_literal
from elasp.syntax.common.iris import NOT_IN_IRIS, escape_iri

_PLAIN_LITERAL = RDF + "PlainLiteral"


def anonymous_individual(blank: str, checksum: int) -> AnonymousIndividual:
    """The individual at a blank node of the graph with that checksum."""
    return AnonymousIndividual(f"b{blank[2:]}-{checksum:08x}")


class Nodes:
    """Makes the nodes of one file: escaped IRIs, literals, and blank nodes numbered from 1.

    `size` is the length of the file, which sets the limit on the total length of its IRIs.
    """

    def __init__(self, file: str, size: float) -> None:
        self._file = file
        self._room = limits.MAX_IRI_GROWTH + 10 * size
        self._blanks = 0
        self._datatypes = Memo[str, str](self.iri)
        self.labelled = Memo[str, str](lambda _: self.blank())
        """The blank node for each label."""
        self.has_runaway_iri = False
        """Whether an IRI looks as if its closing bracket were missing."""

    def blank(self) -> str:
        """A new blank node."""
        self._blanks += 1
        return f"_:{self._blanks}"

    def spend(self, characters: int) -> None:
        """Count characters of new IRIs, and raise `InputError` beyond the limit.

        With a very long namespace, a short file could otherwise fill the memory.
        """
        self._room -= characters
        if self._room < 0:
            cause = (
                f"Prefixes expand to more than {limits.MAX_IRI_GROWTH // limits.MIB} MiB of IRIs"
            )
            raise InputError(cause, self._file, cure="Use shorter namespaces")

    def iri(self, iri: str) -> str:
        """The node of an IRI, with the characters escaped that no IRI may have."""
        self.spend(len(iri))
        if iri.startswith("_:"):
            iri = "%5F" + iri[1:]
        if not NOT_IN_IRIS.search(iri):
            return iri
        self.has_runaway_iri |= "\n" in iri or "<" in iri
        return escape_iri(iri)

    def literal(self, lexical: str, datatype: str | None, language: str | None) -> Literal:
        """A literal in the normal form that the readers of all syntaxes give."""
        if not language and datatype and datatype != _PLAIN_LITERAL:
            return Literal(lexical, self._datatypes[datatype], "")
        tag = language.replace("_", "-") if language else ""
        return make_literal(lexical, datatype and self._datatypes[datatype], tag)
