"""Class expressions that a query spells as blank nodes, as in OWL's mapping to RDF.

For example, `[ owl:onProperty :parent ; owl:someValuesFrom :Human ]` is `parent some Human`.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from elasp.model import (
    IRI,
    OWL,
    RDFS,
    And,
    AtLeast,
    AtMost,
    Class,
    DataProperty,
    Datatype,
    DatatypeRestriction,
    Exactly,
    Expression,
    Facet,
    HasSelf,
    HasValue,
    Inverse,
    KnowledgeBase,
    Literal,
    NamedIndividual,
    Not,
    ObjectProperty,
    OneOf,
    Only,
    Or,
    Property,
    Some,
    top_filler,
)
from elasp.sparql.patterns import FIRST, MAX_DEPTH, NIL, REST
from elasp.sparql.query import Blank, Node, Pattern
from elasp.sparql.terms import TYPE, canonical

_MARKERS = {IRI(OWL + "Class"), IRI(OWL + "Restriction"), IRI(RDFS + "Datatype")}
_CARDINALITIES: dict[str, type[AtLeast | AtMost | Exactly]] = {
    "minCardinality": AtLeast,
    "maxCardinality": AtMost,
    "cardinality": Exactly,
    "minQualifiedCardinality": AtLeast,
    "maxQualifiedCardinality": AtMost,
    "qualifiedCardinality": Exactly,
}


class _Unreadable(Exception):
    """The pattern has a variable in it, or is no class expression."""


class ClassPatterns:
    """Reads class expressions from the triple patterns of one basic graph pattern."""

    def __init__(self, patterns: list[Pattern], knowledge: KnowledgeBase) -> None:
        self._knowledge = knowledge
        self._about: dict[Node, list[Pattern]] = defaultdict(list)
        for pattern in patterns:
            self._about[pattern.subject].append(pattern)
        self._references = Counter(pattern.object for pattern in patterns)
        self._used: set[Pattern] = set()

    def read(self, node: Blank, ignoring: set[Pattern]) -> tuple[Expression, set[Pattern]] | None:
        """The expression that a blank node stands for, and the patterns that spell it.

        `ignoring` has the patterns that use the node as a class, and so are no part of its
        description. The result is None if the description has a variable in it, or is no class
        expression.
        """
        self._used = set(ignoring)
        try:
            return self._expression(node, False, 0), self._used - ignoring
        except _Unreadable:
            return None

    def is_described(self, node: Node) -> bool:
        """Whether the node is blank, and has a property that begins a class expression."""
        verbs = {pattern.verb for pattern in self._about[node]}
        keys = ("onProperty", "unionOf", "intersectionOf", "complementOf", "oneOf")
        return isinstance(node, Blank) and any(IRI(OWL + key) in verbs for key in keys)

    def _fields(self, node: Node, nested: bool = True) -> dict[str, Node]:
        """The object of each property of a blank node. OWL's own properties lose their namespace.

        The patterns are marked as used. A `nested` node may be the object of only one pattern.
        """
        if not isinstance(node, Blank) or (nested and self._references[node] > 1):
            raise _Unreadable
        fields = {}
        for pattern in self._about[node]:
            if pattern in self._used:
                continue
            self._used.add(pattern)
            if pattern.verb == TYPE and pattern.object in _MARKERS:
                continue
            if not isinstance(pattern.verb, IRI) or pattern.verb.iri.removeprefix(OWL) in fields:
                raise _Unreadable
            fields[pattern.verb.iri.removeprefix(OWL)] = pattern.object
        return fields

    def _members(self, cell: Node) -> list[Node]:
        """The members of an RDF list, which may not be empty."""
        members: list[Node] = []
        while cell != NIL or not members:
            fields = self._fields(cell)
            if fields.keys() != {FIRST.iri, REST.iri}:
                raise _Unreadable
            members.append(fields[FIRST.iri])
            cell = fields[REST.iri]
        return members

    def _expression(self, node: Node, data: bool, depth: int) -> Expression:
        if isinstance(node, IRI):
            return Datatype(node.iri) if data else Class(node.iri)
        if depth > MAX_DEPTH:
            raise _Unreadable
        fields = self._fields(node, nested=depth > 0)
        if "onProperty" in fields and not data:
            return self._restriction(self._property(fields.pop("onProperty")), fields, depth + 1)
        match sorted(fields.items()):
            case [("unionOf" | "intersectionOf" as key, cell)]:
                parts = tuple(self._expression(m, data, depth + 1) for m in self._members(cell))
                return Or(parts) if key == "unionOf" else And(parts)
            case [("complementOf" | "datatypeComplementOf", operand)]:
                return Not(self._expression(operand, data, depth + 1))
            case [("oneOf", cell)]:
                return OneOf(tuple(_constant(member, data) for member in self._members(cell)))
            case [("onDatatype", IRI(datatype)), ("withRestrictions", cell)] if data:
                facets = tuple(map(self._facet, self._members(cell)))
                return DatatypeRestriction(Datatype(datatype), facets)
        raise _Unreadable

    def _restriction(self, property: Property, fields: dict[str, Node], depth: int) -> Expression:
        data = isinstance(property, DataProperty)
        qualifier = fields.pop("onDataRange" if data else "onClass", None)
        match list(fields.items()):
            case [(key, Literal(number))] if key in _CARDINALITIES and number.isdecimal():
                filler = qualifier and self._expression(qualifier, data, depth)
                return _CARDINALITIES[key](int(number), property, filler or top_filler(property))
            case _ if qualifier:
                raise _Unreadable
            case [("someValuesFrom", node)]:
                return Some(property, self._expression(node, data, depth))
            case [("allValuesFrom", node)]:
                return Only(property, self._expression(node, data, depth))
            case [("hasValue", node)]:
                return HasValue(property, _constant(node, data))
            case [("hasSelf", Literal() as flag)] if canonical(flag).lexical == "true":
                if not isinstance(property, DataProperty):
                    return HasSelf(property)
        raise _Unreadable

    def _property(self, node: Node) -> Property:
        if isinstance(node, IRI):
            is_data = DataProperty(node.iri) in self._knowledge.vocabulary
            return DataProperty(node.iri) if is_data else ObjectProperty(node.iri)
        match list(self._fields(node).items()):
            case [("inverseOf", IRI(iri))]:
                return Inverse(ObjectProperty(iri))
        raise _Unreadable

    def _facet(self, node: Node) -> Facet:
        match list(self._fields(node).items()):
            case [(iri, Literal() as value)]:
                return Facet(iri, value)
        raise _Unreadable


def _constant(node: Node, data: bool) -> NamedIndividual | Literal:
    if data and isinstance(node, Literal):
        return node
    if not data and isinstance(node, IRI):
        return NamedIndividual(node.iri)
    raise _Unreadable
