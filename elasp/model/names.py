"""Entities, literals and the vocabulary that OWL reserves."""

from __future__ import annotations

from elasp.model.structure import Structure

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"
SWRLM = "http://swrl.stanford.edu/ontologies/built-ins/3.4/swrlm.owl#"
TEMPORAL = "http://swrl.stanford.edu/ontologies/built-ins/3.3/temporal.owl#"
SWRLX = "http://swrl.stanford.edu/ontologies/built-ins/3.3/swrlx.owl#"
SQWRL = "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#"

LIBRARY_PREFIXES = {"swrlm": SWRLM, "temporal": TEMPORAL, "swrlx": SWRLX, "sqwrl": SQWRL}
"""Protégé's libraries of built-ins. Rules know these prefixes, unless a file rebinds them."""
STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "swrl": SWRL, "swrlb": SWRLB}


class Entity(Structure):
    """Something named by an IRI. One IRI may name entities of several kinds."""

    iri: str


class Class(Entity):
    """A named class."""


class Datatype(Entity):
    """A named set of data values."""


class ObjectProperty(Entity):
    """A relation between individuals."""


class DataProperty(Entity):
    """A relation between individuals and data values."""


class AnnotationProperty(Entity):
    """A relation without logical meaning."""


class NamedIndividual(Entity):
    """An individual that rules and queries can bind."""


class Predicate(Entity):
    """A relation of any arity, which can occur in rules but not in the axioms of OWL."""


class AnonymousIndividual(Structure):
    """A blank node. The readers give those of different files different labels."""

    label: str


class Literal(Structure):
    """A data value as written. With a language, the datatype is rdf:langString."""

    lexical: str
    datatype: str = XSD + "string"
    language: str = ""


Individual = NamedIndividual | AnonymousIndividual

THING = Class(OWL + "Thing")
NOTHING = Class(OWL + "Nothing")
ANY_LITERAL = Datatype(RDFS + "Literal")
TOP_OBJECT_PROPERTY = ObjectProperty(OWL + "topObjectProperty")
BOTTOM_OBJECT_PROPERTY = ObjectProperty(OWL + "bottomObjectProperty")
TOP_DATA_PROPERTY = DataProperty(OWL + "topDataProperty")
BOTTOM_DATA_PROPERTY = DataProperty(OWL + "bottomDataProperty")
LABEL = AnnotationProperty(RDFS + "label")


def is_reserved(iri: str) -> bool:
    """Whether the IRI belongs to RDF, RDFS, OWL or XML Schema."""
    return iri.startswith((OWL, RDF, RDFS, XSD))
