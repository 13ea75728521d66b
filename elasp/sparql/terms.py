"""RDF terms, as the model, a query's rows and N-Triples spell them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from elasp.data import IllTyped, literal_of, value_of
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

RdfTerm = str | Literal | AnonymousIndividual
"""A term in a row. An IRI is a plain string, which is quick to hash and has no kind."""
Row = tuple[RdfTerm | None, ...]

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
_IS_DECIMAL = re.compile(r"-?(0|[1-9][0-9]*)\.[0-9]+").fullmatch
_AS_CANONICAL: dict[str, Callable[[str], object]] = {
    XSD + "integer": re.compile(r"0|-?[1-9][0-9]*").fullmatch,
    XSD + "decimal": lambda text: _IS_DECIMAL(text) and text[-1] != "0",
    XSD + "double": lambda text: _IS_DECIMAL(text) and repr(float(text)) == text,
    XSD + "date": re.compile(r"[0-9]{4}-[0-9-]{5}Z?").fullmatch,
    XSD + "dateTime": re.compile(r"[0-9]{4}-[0-9-]{5}T(?!24)[0-9:]{8}Z?").fullmatch,
}
"""Quick tests for the commonest spellings. A literal that passes is canonical, or ill-typed."""
_COMPUTED_AS = {XSD + name for name in ("decimal", "dayTimeDuration", "yearMonthDuration")}
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_NOT_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f-\x9f]')
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9]")
_SHORT_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}


def rdf_term(term: Term) -> RdfTerm:
    """The term as a row holds it."""
    return term if isinstance(term, Literal | AnonymousIndividual) else term.iri


def ntriples(term: Term | RdfTerm) -> str:
    r"""The term in N-Triples, and so in SPARQL. It is escaped, so it is safe to put in a query.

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
    return f"<{_NOT_IN_IRI.sub(_code, term if isinstance(term, str) else term.iri)}>"


def _code(character: re.Match[str]) -> str:
    return f"\\u{ord(character[0]):04X}"


def resolved(reference: str, base: str | None) -> str | None:
    """The absolute IRI that a reference stands for, or None if there is none."""
    import pyoxigraph as ox

    try:
        (quad,) = ox.parse(f"[] {ntriples(reference)} [] .", ox.RdfFormat.TURTLE, base_iri=base)
        return str(quad.predicate.value)
    except (SyntaxError, ValueError):
        return None


def predicate_triples(predicate: Predicate, rows: Iterable[tuple[Term, ...]]) -> Iterator[Triple]:
    """The tuples of a rule predicate as triples: `P(a)` as `a rdf:type P`, `P(a, b)` as `a P b`.

    Tuples of any other length, and those that begin with a literal, are left out.
    """
    for row in rows:
        if len(row) in (1, 2) and not isinstance(row[0], Literal):
            yield (row[0], TYPE, predicate) if len(row) == 1 else (row[0], predicate, row[1])


def canonical(literal: Literal) -> Literal:
    """The canonical literal of the same value, so that a join can compare values as terms.

    An ill-typed literal stays as it is.

    >>> canonical(Literal("035", XSD + "int")) == Literal("35", XSD + "integer")
    True
    """
    lexical, datatype, _ = literal.fields()
    if datatype == _STRING or (datatype in _AS_CANONICAL and _AS_CANONICAL[datatype](lexical)):
        return literal
    try:
        return literal_of(value_of(literal))
    except IllTyped:
        return literal


def respelt(literal: Literal, *, any_datatype: bool = False) -> Literal:
    """As `canonical`, but keeping the datatype where it affects what SPARQL computes.

    That is so for xsd:decimal and the two ordered types of duration. With `any_datatype`, every
    datatype is kept, as a cast needs.

    >>> respelt(Literal("2.0", XSD + "decimal")) == Literal("2", XSD + "decimal")
    True
    """
    plain = canonical(literal)
    if plain.datatype == literal.datatype or not (any_datatype or literal.datatype in _COMPUTED_AS):
        return plain
    if not literal.datatype.startswith(XSD):
        return literal
    is_no_months = literal.datatype == XSD + "yearMonthDuration" and plain.lexical == "PT0S"
    return Literal("P0M" if is_no_months else plain.lexical, literal.datatype, "")


def from_oxigraph(term: object) -> RdfTerm | None:
    """A term of pyoxigraph as a row holds it. None if it is unbound, or no term of RDF 1.1."""
    import pyoxigraph as ox

    if isinstance(term, ox.Literal):
        return Literal(term.value, term.datatype.value, term.language or "")
    if isinstance(term, ox.BlankNode):
        return AnonymousIndividual(term.value)
    return term.value if isinstance(term, ox.NamedNode) else None
