"""Short ways to write data ranges and literals, such as "5^^byte" and "a@en"."""

from elasp.data import space_of, value_of
from elasp.model import OWL, RDF, RDFS, XSD, Datatype, DatatypeRestriction, Facet, Literal

NAMESPACES = {
    **dict.fromkeys(["real", "rational"], OWL),
    **dict.fromkeys(["PlainLiteral", "langString", "XMLLiteral", "langRange"], RDF),
    "Literal": RDFS,
    "unknown": "urn:example:",
}


def iri(name):
    return NAMESPACES.get(name, XSD) + name


def literal(written):
    if isinstance(written, int):
        return Literal(str(written), iri("integer"))
    if "^^" in written:
        lexical, _, datatype = written.rpartition("^^")
        return Literal(lexical, iri(datatype))
    if "@" in written:
        lexical, _, language = written.rpartition("@")
        return Literal(lexical, iri("langString"), language)
    return Literal(written)


def value(written):
    return value_of(literal(written))


def data_range(name, **facets):
    restrictions = [Facet(iri(facet), literal(bound)) for facet, bound in facets.items()]
    return DatatypeRestriction(Datatype(iri(name)), restrictions) if facets else Datatype(iri(name))


def space(name, **facets):
    return space_of(data_range(name, **facets), {})
