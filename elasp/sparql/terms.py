"""RDF terms, as the model, N-Triples and pyoxigraph spell them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from elasp.data import IllTyped, literal_of, value_of
from elasp.errors import InputError
from elasp.model import (
    IRI,
    OWL,
    RDF,
    RDFS,
    XSD,
    AnnotationProperty,
    AnonymousIndividual,
    Class,
    DataProperty,
    Datatype,
    Entity,
    Literal,
    NamedIndividual,
    ObjectProperty,
    Predicate,
)

Term = IRI | Entity | Literal | AnonymousIndividual
Triple = tuple[Term, Term, Term]

TYPE = IRI(RDF + "type")
SAME_AS, DIFFERENT_FROM = IRI(OWL + "sameAs"), IRI(OWL + "differentFrom")
SUBCLASS_OF, EQUIVALENT_CLASS = IRI(RDFS + "subClassOf"), IRI(OWL + "equivalentClass")
SUBPROPERTY_OF, EQUIVALENT_PROPERTY = IRI(RDFS + "subPropertyOf"), IRI(OWL + "equivalentProperty")

KINDS: dict[type[Entity], IRI] = {
    Class: IRI(OWL + "Class"),
    ObjectProperty: IRI(OWL + "ObjectProperty"),
    DataProperty: IRI(OWL + "DatatypeProperty"),
    NamedIndividual: IRI(OWL + "NamedIndividual"),
    AnnotationProperty: IRI(OWL + "AnnotationProperty"),
    Datatype: IRI(RDFS + "Datatype"),
}
"""The class that declares each kind of entity in RDF."""

_STRING = XSD + "string"
_SPELT_ALIKE = {_STRING, XSD + "integer", XSD + "decimal"}
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_NOT_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f-\x9f]')
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9]")
_SHORT_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}


def ntriples(term: Term) -> str:
    r"""The term in N-Triples, and so in SPARQL. No text in it can break out.

    >>> print(ntriples(Literal('say "hi"')), ntriples(IRI("urn:a> b")))
    "say \"hi\"" <urn:a\u003E\u0020b>
    """
    if isinstance(term, Literal):
        text = _NOT_IN_STRING.sub(lambda c: _SHORT_ESCAPES.get(c[0]) or _code(c), term.lexical)
        if term.language:
            return f'"{text}"@{_NOT_IN_NAME.sub("-", term.language)}'
        if term.datatype == _STRING:
            return f'"{text}"'
        return f'"{text}"^^<{_NOT_IN_IRI.sub(_code, term.datatype)}>'
    if isinstance(term, AnonymousIndividual):
        return "_:" + _NOT_IN_NAME.sub(lambda c: f"_{ord(c[0]):x}_", term.label)
    return f"<{_NOT_IN_IRI.sub(_code, term.iri)}>"


def _code(character: re.Match[str]) -> str:
    return f"\\u{ord(character[0]):04X}"


class Spellings(dict[Term, str]):
    """The N-Triples form of each term, worked out once."""

    def __missing__(self, term: Term) -> str:
        text = self[term] = ntriples(term)
        return text


def encoded(lines: Iterable[str]) -> bytes:
    """Lines of N-Triples as pyoxigraph reads them."""
    return "".join(lines).encode(errors="replace")


def predicate_triples(predicate: Predicate, rows: Iterable[tuple[Term, ...]]) -> Iterator[Triple]:
    """Those tuples of a rule predicate that RDF can hold: about an individual, with one or two."""
    for row in rows:
        if len(row) in (1, 2) and not isinstance(row[0], Literal):
            yield (row[0], TYPE, predicate) if len(row) == 1 else (row[0], predicate, row[1])


def canonical(literal: Literal) -> Literal:
    """The one spelling of a literal's value, by which equal values meet in a join."""
    if literal.datatype == _STRING:
        return literal
    try:
        return literal_of(value_of(literal))
    except IllTyped:
        return literal


def from_oxigraph(term: object) -> Term:
    """An IRI or a literal that pyoxigraph gives, in the canonical spelling if that has its type."""
    if isinstance(term, ox.NamedNode):
        return IRI(term.value)
    if isinstance(term, ox.Literal):
        literal = Literal(term.value, term.datatype.value, term.language or "")
        respelt = literal if literal.datatype in _SPELT_ALIKE else canonical(literal)
        return respelt if respelt.datatype == literal.datatype else literal
    raise InputError(f"The result holds {term}, which is not an RDF 1.1 term")
