"""Axioms and rules as RDF."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from elasp.errors import InputError
from elasp.model import (
    Annotation,
    Axiom,
    Declaration,
    KnowledgeBase,
    NamedIndividual,
    is_reserved,
    signature,
)
from elasp.syntax.rdf import serializing
from elasp.syntax.rdf.graph import Triple
from elasp.syntax.rdf.triples import TripleWriter

if TYPE_CHECKING:
    import rdflib

_WRITERS = {
    **dict.fromkeys(("turtle", "ttl", "n3"), serializing.turtle),
    **dict.fromkeys(("n-triples", "ntriples", "nt"), serializing.n_triples),
    **dict.fromkeys(("rdf/xml", "rdfxml", "rdf-xml", "rdf", "owl", "xml"), serializing.rdf_xml),
    **dict.fromkeys(("json-ld", "jsonld"), serializing.json_ld),
}
RDF_SYNTAXES = frozenset(_WRITERS)
"""The names and file suffixes of the syntaxes that can be written."""


def triples_of(
    axioms: Iterable[Axiom], annotations: Mapping[Axiom, Sequence[Annotation]] | None = None
) -> list[Triple]:
    """The triples of just these axioms: no header, and no declarations but those among them.

    A node is an IRI, a blank node (a string that starts with `_:`) or a `Literal`.

    >>> from elasp.model import Class, SubClassOf
    >>> triples_of([SubClassOf(Class("urn:Cat"), Class("urn:Pet"))])
    [('urn:Cat', 'http://www.w3.org/2000/01/rdf-schema#subClassOf', 'urn:Pet')]
    """
    writer = TripleWriter()
    for axiom in axioms:
        writer.add(axiom, annotations.get(axiom, ()) if annotations else ())
    return list(writer.triples)


def write_triples(triples: Sequence[Triple], syntax: str, prefixes: Mapping[str, str]) -> str:
    """Triples from `triples_of` as text, in one of `RDF_SYNTAXES`."""
    if syntax not in _WRITERS:
        cure = "Use turtle, n-triples, rdf/xml or json-ld"
        raise InputError(f"{syntax!r} is not an RDF syntax that elasp writes", cure=cure)
    return _WRITERS[syntax](triples, prefixes)


def write_rdf(knowledge: KnowledgeBase, syntax: str) -> str:
    """A whole ontology as text, with the declarations that OWL tools need to read it back.

    Raises `InputError` for a rule that SWRL cannot state.
    """
    writer = TripleWriter()
    writer.header(knowledge.iri, knowledge.ontology_annotations)
    annotations = knowledge.annotations
    notes = [note for axiom in knowledge.sources for note in annotations.get(axiom, ())]
    entities = knowledge.signature | signature([*knowledge.ontology_annotations, *notes])
    for entity in sorted(entities):
        if not isinstance(entity, NamedIndividual) and not is_reserved(entity.iri):
            writer.add(Declaration(entity))
    for axiom in knowledge.sources:
        writer.add(axiom, annotations.get(axiom, ()))
    return write_triples(list(writer.triples), syntax, knowledge.prefixes)


def rdflib_graph(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> rdflib.Graph:
    """Triples from `triples_of` as a graph in memory."""
    from elasp.syntax.rdf.rdflib_graphs import to_rdflib

    return to_rdflib(triples, prefixes)
