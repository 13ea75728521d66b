"""Class expressions, data ranges, properties and individuals from the nodes of a graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from elasp.errors import InputError
from elasp.model import (
    ANY_LITERAL,
    NOTHING,
    OWL,
    THING,
    And,
    Class,
    DataProperty,
    Datatype,
    DatatypeRestriction,
    Expression,
    Facet,
    HasSelf,
    HasValue,
    Individual,
    Literal,
    NamedIndividual,
    Not,
    ObjectProperty,
    OneOf,
    Only,
    Or,
    Property,
    Role,
    Some,
    inverse,
    top_filler,
)
from elasp.structures.memo import Memo
from elasp.syntax.common import limits
from elasp.syntax.common.document import MAX_DEPTH
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.graph import Graph, Node, Unmapped, is_blank, show
from elasp.syntax.rdf.kinds import Kind, Kinds
from elasp.syntax.rdf.nodes import anonymous_individual


class _Reading(NamedTuple):
    """The expression at a blank node, with its size and depth once shared nodes are unfolded."""

    expression: Expression
    steps: int
    height: int


class ExpressionReader:
    """Reads expressions from the nodes of one graph. Those that map to none raise `Unmapped`.

    `read` collects the nodes that were used, so that the others can be reported.
    """

    def __init__(self, graph: Graph, kinds: Kinds) -> None:
        self.graph, self.kinds = graph, kinds
        self.read: set[Node] = set()
        self.punned: dict[str, None] = {}
        """The properties that were used as a kind other than the declared one."""
        self.classes = Memo[str, Class](Class)
        self.individuals = Memo[str, Individual](self._new_individual)
        self._open: list[str] = []
        self._deepest = 0
        self._known: dict[tuple[str, bool], _Reading] = {}

    def _new_individual(self, node: str) -> Individual:
        if node.startswith("_:"):
            return anonymous_individual(node, self.graph.checksum)
        return NamedIndividual(node)

    def individual(self, node: Node) -> Individual:
        """The individual that a node names."""
        return self.individuals[_resource(node, "an individual")]

    def value(self, node: Node) -> Individual | Literal:
        """The individual or literal at a node."""
        return node if isinstance(node, Literal) else self.individuals[node]

    def items(self, head: Node) -> list[Node]:
        """The items of an RDF list."""
        cells = self.graph.cells(head)
        self.read.update(cells)
        return list(cells.values())

    # ---- Properties

    def kinds_of(self, node: Node) -> tuple[Kind, ...]:
        """The kinds that a node has as a property."""
        if is_blank(node):
            return (ObjectProperty,)
        return self.kinds.of_property(_resource(node, "a property"))

    def property(self, node: Node, kind: Kind | None = None) -> Property:
        """The property at a node, as the `kind` that the caller needs, or else as its own kind."""
        if is_blank(node):
            if kind is DataProperty:
                raise Unmapped("a data property has no inverse")
            return self._inverse(node)
        iri, own = _resource(node, "a property"), self.kinds_of(node)
        kind = kind or (own[0] if own else ObjectProperty)
        if self.kinds.is_declared_property(iri) and not self.kinds.is_declared(iri, kind):
            self.punned[iri] = None
        return kind(iri)

    def role(self, node: Node) -> Role:
        """The object property, or inverse of one, at a node."""
        role = self.property(node, ObjectProperty)
        assert not isinstance(role, DataProperty)
        return role

    def _inverse(self, node: Node) -> Role:
        seen: set[Node] = set()
        while is_blank(node):
            target = self.graph.part(node, v.INVERSE_OF)
            if target is None or node in seen:
                raise Unmapped("a blank node stands for a property but is no inverse of one")
            seen.add(node)
            node = target
        self.graph.spend(len(seen))
        self.read |= seen
        return inverse(self.role(node)) if len(seen) % 2 else self.role(node)

    # ---- Class expressions and data ranges

    def expression(self, node: Node, *, data: bool = False) -> Expression:
        """The class expression at a node, or with `data` the data range."""
        node = _resource(node, "a data range" if data else "a class")
        if not node.startswith("_:"):
            return Datatype(node) if data else self.classes[node]
        if reading := self._known.get((node, data)):
            self.graph.spend(reading.steps)
            self._reach(len(self._open) + reading.height)
        else:
            reading = self._known[node, data] = self._read(node, data)
        return reading.expression

    def _reach(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise limits.too_deep(self.graph.file, MAX_DEPTH)
        self._deepest = max(self._deepest, depth)

    def _read(self, node: str, data: bool) -> _Reading:
        if node in self._open:
            raise InputError(
                "A class expression contains itself through its blank nodes",
                self.graph.file,
                cure="Give the class a name, and define it with owl:equivalentClass",
            )
        steps, depth, deepest_before = self.graph.steps, len(self._open), self._deepest
        self._deepest = 0
        self._reach(depth + 1)
        self.graph.spend(1)
        self._open.append(node)
        try:
            meanings = self.definitions(node, data=data)
        finally:
            self._open.pop()
        if not meanings:
            raise Unmapped("a blank node stands for a class or data range but describes none")
        height = self._deepest - depth
        self._reach(deepest_before)
        expression = meanings[0] if len(meanings) == 1 else And(tuple(meanings))
        return _Reading(expression, self.graph.steps - steps, height)

    def definitions(self, node: str, *, data: bool) -> list[Expression]:
        """The expressions that the parts of a node describe. In valid OWL there is at most one."""
        self.read.add(node)
        parts = self.graph.parts_of(node)
        found: list[Expression] = []
        for predicate, values in parts.items():
            for value in values:
                if predicate in v.CONNECTIVES:
                    found.append(self._connective(predicate, value, data))
                elif predicate in v.CONSTRAINTS and not data:
                    found.append(self._restriction(node, predicate, value))
                elif predicate == OWL + "onDatatype" and data:
                    found.append(self._datatype_restriction(node, value))
                elif predicate in v.CONSTRAINTS or predicate == OWL + "onDatatype":
                    raise Unmapped("classes and data ranges are mixed")
        return found

    def _connective(self, predicate: str, value: Node, data: bool) -> Expression:
        if predicate in (OWL + "complementOf", OWL + "datatypeComplementOf"):
            return Not(self.expression(value, data=data))
        items = self.items(value)
        if not items:
            if predicate == OWL + "intersectionOf":
                return ANY_LITERAL if data else THING
            return Not(ANY_LITERAL) if data else NOTHING
        if predicate == OWL + "oneOf":
            if any(isinstance(item, Literal) != data for item in items):
                raise Unmapped("owl:oneOf mixes individuals and literals")
            return OneOf(tuple(map(self.value, items)))
        operands = tuple([self.expression(item, data=data) for item in items])
        if len(operands) == 1:
            return operands[0]
        return And(operands) if predicate == OWL + "intersectionOf" else Or(operands)

    def _restriction(self, node: str, predicate: str, value: Node) -> Expression:
        graph = self.graph
        if OWL + "onProperties" in graph.parts_of(node):
            raise Unmapped("OWL 2 has no data ranges of several arguments for owl:onProperties")
        on = graph.only(node, v.ON_PROPERTY)
        if predicate == OWL + "hasValue":
            kind = DataProperty if isinstance(value, Literal) else ObjectProperty
            return HasValue(self.property(on, kind), self.value(value))
        if predicate == OWL + "hasSelf":
            if not isinstance(value, Literal) or value.lexical.strip().lower() not in ("true", "1"):
                raise Unmapped("owl:hasSelf takes only the value true")
            return HasSelf(self.role(on))
        if predicate not in v.CARDINALITIES:
            quantifier = Some if predicate == OWL + "someValuesFrom" else Only
            return quantifier(*self.qualified(on, value))
        bound, number = v.CARDINALITIES[predicate], self._number(value)
        for qualifier in (OWL + "onClass", OWL + "onDataRange"):
            if qualifier in graph.parts_of(node):
                return bound(number, *self.qualified(on, graph.only(node, qualifier)))
        restricted = self.property(on)
        return bound(number, restricted, top_filler(restricted))

    def qualified(
        self, on: Node, filler: Node, default_kind: Kind | None = None
    ) -> tuple[Property, Expression]:
        """The property at `on` and the class expression or data range at `filler`.

        The filler decides the kind of the property. If it does not show one, `default_kind` does.
        """
        restricted = self.property(on, self.kinds.filler_kind(self.graph, filler) or default_kind)
        return restricted, self.expression(filler, data=isinstance(restricted, DataProperty))

    def _number(self, node: Node) -> int:
        digits = node.lexical.strip().removeprefix("+") if isinstance(node, Literal) else ""
        whole, _, fraction = digits.partition(".")
        if not (whole.isascii() and whole.isdigit()) or fraction.strip("0"):
            raise Unmapped(f"the cardinality {show(node)} is not a natural number")
        number = int(whole.lstrip("0")[:20] or "0")
        limits.check_cardinality(number, self.graph.file)
        return number

    def _datatype_restriction(self, node: str, base: Node) -> Expression:
        if is_blank(base):
            raise Unmapped("owl:onDatatype needs a named datatype")
        datatype = Datatype(_resource(base, "a datatype"))
        holders = [node]
        if OWL + "withRestrictions" in self.graph.parts_of(node):
            holders += (
                _resource(item, "a facet")
                for item in self.items(self.graph.only(node, OWL + "withRestrictions"))
            )
        if not all(v.FACETS.intersection(self.graph.parts_of(item)) for item in holders[1:]):
            raise Unmapped("owl:withRestrictions lists something that is not a facet")
        self.read.update(holders)
        facets = tuple(facet for holder in holders for facet in self._facets(holder))
        return DatatypeRestriction(datatype, facets) if facets else datatype

    def _facets(self, node: str) -> Iterator[Facet]:
        for predicate, values in self.graph.parts_of(node).items():
            for value in values if predicate in v.FACETS else ():
                if not isinstance(value, Literal):
                    raise Unmapped(f"the facet {show(predicate)} needs a literal")
                yield Facet(predicate, value)


def _resource(node: Node, expected: str) -> str:
    if isinstance(node, Literal):
        raise Unmapped(f"a literal stands where {expected} belongs")
    return node
