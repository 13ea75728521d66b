"""The triples of an answer as RDF text and as rdflib's objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from elasp.model import XSD, AnonymousIndividual, Literal
from elasp.rendering.columns import TriplesBySubject
from elasp.sparql.terms import Term, Triple, canonical

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.term import Identifier

FORMATS = ("turtle", "ntriples", "rdfxml", "jsonld")


def write_triples(triples: Iterable[Triple], format: str, prefixes: Mapping[str, str]) -> str:
    """The triples, in the order given, in one of `FORMATS`."""
    from elasp.syntax.rdf import serializing

    write = {
        "turtle": serializing.turtle,
        "ntriples": serializing.n_triples,
        "rdfxml": serializing.rdf_xml,
        "jsonld": serializing.json_ld,
    }[format]
    plain = [(_node(s), _node(p), o if isinstance(o, Literal) else _node(o)) for s, p, o in triples]
    return write(plain, prefixes)


def write_in_pieces(
    triples: TriplesBySubject, format: str, prefixes: Mapping[str, str]
) -> Iterator[str]:
    """The text of `write_triples`, in pieces, so that it need not all be in memory at once.

    The writers only make whole documents. So each piece is written as a document, from which the
    header and the footer are then cut, and those are yielded once.
    """
    from elasp.syntax.rdf import serializing

    if len(pieces := triples.pieces()) == 1:
        yield write_triples(triples, format, prefixes)
        return
    nodes = {
        term: term if isinstance(term, Literal) else _node(term)
        for term in {*triples.subjects, *triples.verbs, *triples.objects}
    }
    columns = triples.subjects, triples.verbs, triples.objects
    plain: Iterator[list[Any]] = (
        list(zip(*(map(nodes.__getitem__, column[piece]) for column in columns), strict=True))
        for piece in pieces
    )
    if format == "ntriples":
        yield from (serializing.n_triples(piece, prefixes) for piece in plain)
    elif format == "turtle":
        iris = (node.datatype if isinstance(node, Literal) else node for node in nodes.values())
        spaces = {iri[: max(iri.rfind("#"), iri.rfind("/")) + 1] for iri in iris}
        yield _turtle_parts(serializing.turtle([(s, s, s) for s in spaces], prefixes))[0]
        yield from ("\n" + _turtle_parts(serializing.turtle(p, prefixes))[1] for p in plain)
    elif format == "rdfxml":
        verbs = list(map(_node, dict.fromkeys(triples.verbs)))
        opening, closing, end = serializing.rdf_xml([], prefixes, verbs).rpartition("</")
        yield opening
        for piece in plain:
            yield serializing.rdf_xml(piece, prefixes, verbs)[len(opening) : -len(closing + end)]
        yield closing + end
    else:
        for number, piece in enumerate(plain):
            items = serializing.json_ld(piece, prefixes).removeprefix("[").removesuffix("\n]\n")
            yield ("," if number else "[") + items
        yield "\n]\n"


def _turtle_parts(text: str) -> tuple[str, str]:
    """The prefixes of a document, and the rest."""
    if not text.startswith("@prefix"):
        return "", text
    header, _, rest = text.partition("\n\n")
    return header + "\n", rest


def to_graph(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> Graph:
    """The triples in an rdflib graph."""
    from rdflib import Graph

    graph, convert = Graph(), cache(to_rdflib)
    for prefix, namespace in prefixes.items():
        with suppress(KeyError):  # rdflib refuses some prefixes that other syntaxes allow.
            graph.bind(prefix, namespace)
    for subject, verb, object_ in triples:
        graph.add((convert(subject), convert(verb), convert(object_)))
    return graph


def to_rdflib(term: Term) -> Identifier:
    """The term as rdflib has it."""
    import rdflib

    if isinstance(term, AnonymousIndividual):
        return rdflib.BNode(term.label)
    if not isinstance(term, Literal):
        return rdflib.URIRef(term.iri)
    lexical, datatype, language = term.fields()
    if language or datatype == XSD + "string":
        literal = rdflib.Literal(lexical)
        literal._language = language or None  # rdflib refuses some tags that files have.
        return literal
    # rdflib's own spelling equals the literals that it parses, but it can be of another value.
    with suppress(ValueError, ArithmeticError):
        literal = rdflib.Literal(lexical, datatype=datatype)
        text = str(literal)
        if text == lexical or canonical(Literal(text, datatype)) == canonical(term):
            return literal
    return rdflib.Literal(lexical, datatype=datatype, normalize=False)


def _node(term: Term) -> str:
    assert not isinstance(term, Literal)
    return f"_:{term.label}" if isinstance(term, AnonymousIndividual) else term.iri
