"""From RDF text to triples: by pyoxigraph, or by rdflib where only that is lenient enough."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain, islice
from operator import attrgetter
from typing import Any
from zlib import crc32

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, RdfFormat

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import STANDARD_PREFIXES
from elasp.structures.memo import Memo
from elasp.syntax.common import limits
from elasp.syntax.rdf.columns import Columns
from elasp.syntax.rdf.graph import Graph, Node
from elasp.syntax.rdf.nodes import Nodes
from elasp.syntax.rdf.xml_mending import mended

_BATCH = 5_000
_FIRST_PIECE, _PIECE = 2**11, 2**15
_LONGEST_FLAT = 16 * limits.MIB  # Split into words, a piece takes thirty times the memory.
_TERMS = attrgetter("subject", "predicate", "object")
_MAX_FALLBACK_SIZE = 8 * limits.MIB  # rdflib would take minutes to refuse a larger file too.
_FORMATS = {
    "rdf/xml": (RdfFormat.RDF_XML,),
    "json-ld": (RdfFormat.JSON_LD,),
    "turtle": (RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS),
}
_TITLES = {"rdf/xml": "RDF/XML", "json-ld": "JSON-LD", "turtle": "Turtle"}


def parse(
    text: str, syntax: str, file: str, base: str, prefixes: Mapping[str, str], budget: Budget
) -> Graph:
    """The graph of a text whose `syntax` is "rdf/xml", "json-ld" or "turtle".

    "turtle" includes N-Triples, TriG and N-Quads, and named graphs are merged. `base` resolves
    relative IRIs, and `prefixes` are kept beside those that the text declares. Raises `InputError`,
    which names `file`, if no parser accepts the text.
    """
    if syntax == "rdf/xml":
        text = mended(text)
    if syntax == "turtle":
        reader = _Reader(file, len(text), budget)
        if reader.read_in_pieces(text, base) and not reader.nodes.has_runaway_iri:
            return reader.graph(prefixes)
        del reader
        limits.check_nesting(text, syntax, file)
    data = text.encode(errors="replace")
    errors = []
    for rdf_format in _FORMATS[syntax]:
        try:
            return _parse(data, rdf_format, file, base, prefixes, budget)
        except MemoryError:
            cause = "A literal or a name is longer than the limit of 16 MiB, or memory ran out"
            raise InputError(cause, file, cure="Keep such content in files of its own") from None
        except (SyntaxError, ValueError) as error:
            errors.append(error)
    refusal, is_certain = _diagnose(errors[0], text, _TITLES[syntax], file)
    if not is_certain and syntax != "json-ld" and len(data) <= _MAX_FALLBACK_SIZE:
        from elasp.syntax.rdf.rdflib_graphs import parse_leniently

        if graph := parse_leniently(text, syntax, file, base, prefixes, budget):
            return graph
    if syntax == "rdf/xml":
        refusal = InputError(refusal.cause, file, _failing_line(data, base), refusal.cure)
    raise refusal


class _LineByLine(io.BytesIO):
    """Hands a parser one line at a time, which shows how far it got."""

    def read(self, size: int | None = -1, /) -> bytes:
        return self.readline(size)


def _failing_line(data: bytes, base: str) -> int:
    """Where RDF/XML is invalid: the parser's own errors do not say."""
    stream = _LineByLine(data)
    with suppress(SyntaxError, ValueError, MemoryError):
        for _ in pyoxigraph.parse(stream, RdfFormat.RDF_XML, base_iri=base, lenient=True):
            pass
    return data.count(b"\n", 0, stream.tell() - 1) + 1


def _parse(
    data: bytes,
    rdf_format: RdfFormat,
    file: str,
    base: str,
    prefixes: Mapping[str, str],
    budget: Budget,
) -> Graph:
    reader = _Reader(file, len(data), budget)
    reader.parse(data, rdf_format, base)
    if reader.nodes.has_runaway_iri and rdf_format in _FORMATS["turtle"]:
        for _ in pyoxigraph.parse(data, rdf_format, base_iri=base):
            pass
    warnings = []
    if rdf_format == RdfFormat.JSON_LD:
        # A lenient parse shows the keys that JSON-LD drops for want of a definition.
        if keys := [key for key in dict.fromkeys(reader.triples.predicates) if ":" not in key]:
            reader.triples = Columns()
            reader.parse(data, rdf_format, base, lenient=False)
            listed = ", ".join(key[:40] for key in keys[:5]) + (", ..." if keys[5:] else "")
            warnings.append(
                f"{file}: No @context defines these keys, so they were ignored: {listed}."
            )
        if not reader.triples:
            raise InputError("The JSON holds no RDF", file, cure="Give it a JSON-LD @context")
    reader.checksum = crc32(data)
    return reader.graph(prefixes, warnings)


class _Reader:
    """Gathers the triples of one file."""

    def __init__(self, file: str, size: int, budget: Budget) -> None:
        self._file, self._budget = file, budget
        self.nodes = Nodes(file, size)
        self.triples = Columns()
        self.prefixes: dict[str, str] = {}
        self.checksum = 0
        self.has_triple_terms = False
        self._known = Memo[Any, Any](self._node)

    def parse(self, data: bytes, rdf_format: RdfFormat, base: str, lenient: bool = True) -> str:
        """Add what pyoxigraph reads, and give the base IRI that holds at the end."""
        parser = pyoxigraph.parse(data, rdf_format, base_iri=base, lenient=lenient)
        terms = chain.from_iterable(map(_TERMS, parser))
        while nodes := list(map(self._known.__getitem__, islice(terms, 3 * _BATCH))):
            self.triples.subjects += nodes[0::3]
            self.triples.predicates += nodes[1::3]
            self.triples.objects += nodes[2::3]
            self._report()
        self.prefixes = parser.prefixes
        return parser.base_iri or base

    def read_in_pieces(self, text: str, base: str) -> bool:
        """Read Turtle piece by piece: by `FlatReader` where it can, and else by pyoxigraph.

        A piece ends where a line ends in a full stop. If that lies inside a string or a comment,
        the piece is not valid by itself, and a longer one is tried. Returns False if none is valid,
        and the caller must then parse the whole text with a new reader.
        """
        from elasp.syntax.rdf.flat_turtle import FlatReader

        flat = FlatReader(self.nodes, self.prefixes)
        start, size = 0, _FIRST_PIECE
        while start < len(text):
            stop = text.find(".\n", start + size)
            end = len(text) if stop < 0 else stop + 2
            piece = text[start:end].encode(errors="replace")
            if len(piece) > _LONGEST_FLAT or not flat.read(piece, self.triples):
                header = "".join(f"@prefix {p}: <{iri}> .\n" for p, iri in self.prefixes.items())
                count = len(self.triples)
                try:
                    limits.check_nesting(text[start:end], "turtle", self._file)
                    base = self.parse(
                        header.encode(errors="replace") + piece, RdfFormat.TURTLE, base
                    )
                except (InputError, MemoryError):
                    return False
                except (SyntaxError, ValueError):
                    if end == len(text):
                        return False
                    self.triples.truncate(count)
                    size = 4 * (end - start)
                    continue
                if self.prefixes != flat.prefixes:
                    flat = FlatReader(self.nodes, self.prefixes)
            self.checksum = crc32(piece, self.checksum)
            start, size = end, min(4 * size, _PIECE)
            self._report()
        return True

    def graph(self, prefixes: Mapping[str, str], warnings: Iterable[str] = ()) -> Graph:
        """The graph of all that was read."""
        file, triples, caveats = self._file, self.triples, []
        if self.has_triple_terms:
            triples = Columns(triple for triple in triples if triple[2] is not None)
            caveats.append(
                f"{file}: OWL has no triple terms, so the triples that use them were left out."
            )
        return Graph(triples, file, self.checksum, {**self.prefixes, **prefixes}, caveats, warnings)

    def _report(self) -> None:
        self._budget.report(f"Parsing {self._file}", len(self.triples))

    def _node(self, term: Any) -> Node | None:
        if type(term) is NamedNode:
            return self.nodes.iri(term.value)
        if type(term) is pyoxigraph.Literal:
            return self.nodes.literal(term.value, term.datatype.value, term.language)
        if type(term) is BlankNode:
            return self.nodes.labelled[term.value]
        self.has_triple_terms = True
        return None


def _diagnose(error: Exception, text: str, title: str, file: str) -> tuple[InputError, bool]:
    """The error to report for a parser's error, and whether rdflib would surely fail too."""
    message = getattr(error, "msg", None) or str(error)
    message = re.sub(r"^Parser error (?:at|between) line [^:]*: ", "", message)
    line = getattr(error, "lineno", None)
    if prefix := re.search(r"prefix (\S*:) has not been declared", message):
        namespace = STANDARD_PREFIXES.get(prefix[1][:-1], "...")
        cure = f"Add `@prefix {prefix[1]} <{namespace}> .` above it"
        return InputError(f"The prefix {prefix[1]} is not declared", file, line, cure), True
    if re.search(r"(?i)unexpected end", message):
        cause = f"The file ends in the middle of a {title} statement, so it was probably cut off"
        cure = "Complete the statement, or download the file again"
        return InputError(cause, file, line or text.count("\n") + 1, cure), True
    printable = "".join(c if c.isprintable() else " " for c in message[:200])
    cure = "Export the file again from the program that made it"
    if title == "Turtle":
        cure = "Look for a missing . ; or quote just before it, or export the file again"
    return InputError(f"This is not valid {title}: {printable}", file, line, cure), False
