"""From RDF text to triples: by pyoxigraph, or by rdflib where only that is lenient enough."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, RdfFormat

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import STANDARD_PREFIXES, Literal
from elasp.syntax.rdf.graph import Graph, Node, Triple
from elasp.syntax.rdf.nodes import Nodes

_BATCH = 20_000
_FORMATS = {
    "rdf/xml": (RdfFormat.RDF_XML,),
    "json-ld": (RdfFormat.JSON_LD,),
    "turtle": (RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS, RdfFormat.N3),
}
_INVALID_IDENTIFIER = r"""rdf:(nodeID|ID)=(["'])(?![^\W\d][\w.-]*+\2)([^<"']*+)\2"""
_TITLES = {"rdf/xml": "RDF/XML", "json-ld": "JSON-LD", "turtle": "Turtle"}


def parse(
    text: str, syntax: str, file: str, base: str, prefixes: Mapping[str, str], budget: Budget
) -> Graph:
    """The graph in RDF/XML, JSON-LD, or Turtle and its relatives. Named graphs are merged."""
    if syntax == "rdf/xml":
        text = _with_valid_identifiers(text)
    data = text.encode(errors="replace")
    errors = []
    for rdf_format in _FORMATS[syntax]:
        try:
            return _parse(data, rdf_format, file, base, prefixes, budget)
        except (SyntaxError, ValueError, MemoryError) as error:
            errors.append(error)
    refusal, is_certain = _diagnose(errors[0], text, _TITLES[syntax], file)
    if not is_certain and syntax != "json-ld":
        from elasp.syntax.rdf.rdflib_graphs import parse_leniently

        if graph := parse_leniently(text, syntax, file, base, prefixes, budget):
            return graph
    if syntax == "rdf/xml":
        refusal = InputError(refusal.cause, file, _failing_line(data, base), refusal.cure)
    raise refusal


def _with_valid_identifiers(text: str) -> str:
    """Identifiers must be XML names, but older editors wrote rdf:ID="1.0" and the like."""

    def repair(match: re.Match[str]) -> str:
        if match[1] == "ID":
            return f"rdf:about={match[2]}#{match[3]}{match[2]}"
        return f'rdf:nodeID="_{match[3].encode().hex()}"'

    return re.sub(_INVALID_IDENTIFIER, repair, text)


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
    parser = pyoxigraph.parse(data, rdf_format, base_iri=base, lenient=True)
    nodes = Nodes()
    triples: list[Triple] = []
    skipped = 0
    while quads := list(islice(parser, _BATCH)):
        budget.report(f"Parsing {file}", len(triples))
        expected = len(triples) + len(quads)
        if rdf_format == RdfFormat.N3:
            quads = [quad for quad in quads if not isinstance(quad.graph_name, BlankNode)]
        _convert(quads, nodes, triples)
        skipped += expected - len(triples)
    if nodes.has_runaway_iri and rdf_format in _FORMATS["turtle"]:
        for _ in pyoxigraph.parse(data, rdf_format, base_iri=base):
            pass
    caveats = []
    if skipped:
        caveats.append(
            f"{file}: OWL has no N3 formulas or triple terms, so the triples "
            f"that use them ({skipped:,}) were left out."
        )
    return Graph(triples, file, {**parser.prefixes, **prefixes}, caveats)


def _convert(quads: Iterable[Any], nodes: Nodes, triples: list[Triple]) -> None:
    iris, blanks, add = nodes.iris, nodes.blanks, triples.append
    literals: dict[object, Literal] = {}
    for quad in quads:
        subject, term = quad.subject, quad.object
        kind = type(term)
        value: Node | None
        if kind is NamedNode:
            value = iris[term.value]
        elif kind is BlankNode:
            value = blanks[term.value]
        elif kind is not pyoxigraph.Literal:
            continue
        elif (value := literals.get(term)) is None:
            value = literals[term] = nodes.literal(term.value, term.datatype.value, term.language)
        names = iris if type(subject) is NamedNode else blanks
        add((names[subject.value], iris[quad.predicate.value], value))


def _diagnose(error: Exception, text: str, title: str, file: str) -> tuple[InputError, bool]:
    """The refusal for a parser's error, and whether a more lenient parser would be in vain."""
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
    cure = "Correct it, or export the file again"
    return InputError(f"This is not valid {title}: {printable}", file, line, cure), False
