"""Axioms and rules as RDF."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from elasp.errors import InputError
from elasp.model import (
    IRI,
    AnonymousIndividual,
    Axiom,
    Declaration,
    KnowledgeBase,
    Literal,
    NamedIndividual,
    is_reserved,
    signature,
)
from elasp.syntax.rdf import serializing
from elasp.syntax.rdf.graph import Node, is_blank
from elasp.syntax.rdf.triples import TripleWriter

Term = IRI | AnonymousIndividual | Literal

_WRITERS = {
    **dict.fromkeys(("turtle", "ttl", "n3"), serializing.turtle),
    **dict.fromkeys(("n-triples", "ntriples", "nt"), serializing.n_triples),
    **dict.fromkeys(("rdf/xml", "rdfxml", "rdf-xml", "rdf", "owl", "xml"), serializing.rdf_xml),
    **dict.fromkeys(("json-ld", "jsonld"), serializing.json_ld),
}
RDF_SYNTAXES = frozenset(_WRITERS)
"""The names and file suffixes of the syntaxes that can be written."""


def triples_of(axioms: Iterable[Axiom]) -> Iterator[tuple[Term, Term, Term]]:
    """The triples of just these axioms: no header, and no declarations but those among them.

    >>> from elasp.model import Class, SubClassOf
    >>> [term.iri for term in next(triples_of([SubClassOf(Class("urn:Cat"), Class("urn:Pet"))]))]
    ['urn:Cat', 'http://www.w3.org/2000/01/rdf-schema#subClassOf', 'urn:Pet']
    """
    writer = TripleWriter()
    for axiom in axioms:
        writer.add(axiom)
    individuals = {node: individual for individual, node in writer.anonymous.items()}

    def term(node: Node) -> Term:
        if isinstance(node, Literal):
            return node
        return individuals.get(node, AnonymousIndividual(node[2:])) if is_blank(node) else IRI(node)

    return ((term(s), term(p), term(o)) for s, p, o in writer.triples)


def write_rdf(knowledge: KnowledgeBase, syntax: str) -> str:
    """A whole ontology as text, with the declarations that OWL tools need to read it back.

    Raises `InputError` for a rule that SWRL cannot state.
    """
    if syntax not in _WRITERS:
        cure = "Use turtle, n-triples, rdf/xml or json-ld"
        raise InputError(f"{syntax!r} is not an RDF syntax that elasp writes", cure=cure)
    writer = TripleWriter()
    writer.header(knowledge)
    annotations = knowledge.annotations
    notes = [note for axiom in knowledge.sources for note in annotations.get(axiom, ())]
    entities = knowledge.signature | signature([*knowledge.ontology_annotations, *notes])
    for entity in sorted(entities):
        if not isinstance(entity, NamedIndividual) and not is_reserved(entity.iri):
            writer.add(Declaration(entity))
    for axiom in knowledge.sources:
        writer.add(axiom, annotations.get(axiom, ()))
    return _WRITERS[syntax](list(writer.triples), knowledge.prefixes)
