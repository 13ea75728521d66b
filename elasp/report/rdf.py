"""The triples of an answer as RDF text and as rdflib's objects."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from elasp.model import XSD, AnonymousIndividual, Literal
from elasp.sparql.terms import Term, Triple

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.term import Identifier

FORMATS = ("turtle", "ntriples", "rdfxml", "jsonld")


def write_triples(triples: Iterable[Triple], format: str, prefixes: Mapping[str, str]) -> str:
    """The triples, in the order given, in one of `FORMATS`."""
    from elasp.syntax import rdf_writer

    return rdf_writer.write_triples(_plain(triples), format, prefixes)


def to_graph(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> Graph:
    """The triples in an rdflib graph."""
    from elasp.syntax import rdf_writer

    return rdf_writer.rdflib_graph(_plain(triples), prefixes)


def to_rdflib(term: Term) -> Identifier:
    """The term as rdflib has it."""
    import rdflib

    if isinstance(term, AnonymousIndividual):
        return rdflib.BNode(term.label)
    if not isinstance(term, Literal):
        return rdflib.URIRef(term.iri)
    if term.language:
        return rdflib.Literal(term.lexical, lang=term.language)
    datatype = None if term.datatype == XSD + "string" else term.datatype
    return rdflib.Literal(term.lexical, datatype=datatype)


def _plain(triples: Iterable[Triple]) -> list[tuple[str, str, str | Literal]]:
    return [(_node(s), _node(p), o if isinstance(o, Literal) else _node(o)) for s, p, o in triples]


def _node(term: Term) -> str:
    assert not isinstance(term, Literal)
    return f"_:{term.label}" if isinstance(term, AnonymousIndividual) else term.iri
