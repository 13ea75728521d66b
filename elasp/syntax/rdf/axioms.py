"""The axioms that triples in OWL's own vocabulary state."""

from __future__ import annotations

from collections.abc import Sequence

from elasp import model
from elasp.model import (
    IRI,
    OWL,
    RDF,
    RDFS,
    SWRL,
    AnnotationProperty,
    Axiom,
    Class,
    DataProperty,
    Datatype,
    Declaration,
    Literal,
    ObjectProperty,
    Property,
)
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.expressions import ExpressionReader
from elasp.syntax.rdf.graph import Node, Unmapped, is_blank, is_named, show
from elasp.syntax.rdf.kinds import LOGICAL_KINDS, Kind
from elasp.syntax.rdf.rules import RuleReader


class SchemaReader(ExpressionReader):
    """Reads the axioms of one graph's schema. Triples that map to no axiom raise `Unmapped`."""

    def axioms(self, subject: str, predicate: str, value: Node) -> Sequence[Axiom]:
        """The axioms that one triple of the schema states. There may be none, or several."""
        if predicate == v.TYPE:
            assert isinstance(value, str)
            return self._typing(subject, value)
        if predicate == v.SUBCLASS:
            return [model.SubClassOf(self.expression(subject), self.expression(value))]
        if predicate in v.PROPERTY_LINKS:
            return self._property_link(subject, predicate, value)
        if predicate in (v.DOMAIN, v.RANGE):
            return self._domain_or_range(subject, predicate, value)
        match predicate.removeprefix(OWL):
            case "disjointWith":
                return [model.DisjointClasses((self.expression(subject), self.expression(value)))]
            case "equivalentClass":
                return [self._equivalence(subject, value)]
            case "disjointUnionOf":
                return self._disjoint_union(subject, value)
            case "hasKey":
                key = tuple(map(self.property, self.items(value)))
                return [model.HasKey(self.expression(subject), key)]
            case "inverseOf" if self.graph.part(subject, v.INVERSE_OF) != value:
                return [model.InverseProperties((self.role(subject), self.role(value)))]
            case "propertyChainAxiom":
                return [self._chain(value, subject)]
            case "sameAs":
                return [model.SameIndividual((self.individual(subject), self.individual(value)))]
            case "differentFrom":
                pair = (self.individual(subject), self.individual(value))
                return [model.DifferentIndividuals(pair)]
        return []

    def named_definitions(self, iri: str) -> Sequence[Axiom]:
        """The equivalences that OWL 1 states by putting owl:unionOf and the like on a name."""
        if self.kinds.is_declared(iri, Datatype) and not self.kinds.is_declared(iri, Class):
            ranges = self.definitions(iri, data=True)
            return [model.DatatypeDefinition(Datatype(iri), each) for each in ranges]
        definitions = self.definitions(iri, data=False)
        return [model.EquivalentClasses((Class(iri), each)) for each in definitions]

    def _typing(self, node: str, schema_type: str) -> Sequence[Axiom]:
        if schema_type in v.AXIOM_TYPES:
            self.read.add(node)
            return self._compound(node, schema_type)
        if schema_type in v.CHARACTERISTICS:
            return [v.CHARACTERISTICS[schema_type](self.role(node))]
        if schema_type == OWL + "FunctionalProperty":
            return [model.Functional(each) for each in self._readings(node)]
        if is_blank(node):
            return []
        if schema_type in v.DECLARATIONS:
            return [Declaration(v.DECLARATIONS[schema_type](node))]
        found: list[Axiom] = []
        if schema_type in (OWL + "DeprecatedClass", OWL + "DeprecatedProperty"):
            deprecated = AnnotationProperty(OWL + "deprecated")
            found.append(model.AnnotationAssertion(deprecated, IRI(node), v.TRUE))
        if schema_type == RDF + "Property" and not self.kinds.is_declared_property(node):
            found += (Declaration(k(node)) for k in self.kinds_of(node) or [AnnotationProperty])
        elif schema_type in v.CLASS_TYPES and not (
            self.kinds.is_declared(node, Datatype) or node.startswith((RDF, RDFS))
        ):
            found.append(Declaration(Class(node)))
        return found

    def _compound(self, node: str, schema_type: str) -> Sequence[Axiom]:
        """The axioms that a node stands for, such as an owl:AllDisjointClasses or a rule."""
        if schema_type == SWRL + "Imp":
            return [RuleReader(self).rule(node)]
        if schema_type == OWL + "NegativePropertyAssertion":
            return [self._negative_assertion(node)]
        lists = self.graph.parts_of(node).get(OWL + "members")
        if not lists:
            raise Unmapped("owl:members is missing")
        found: list[Axiom] = []
        for members in map(self.items, lists):
            if len(members) < 2:
                continue
            if schema_type == OWL + "AllDisjointClasses":
                found.append(model.DisjointClasses(tuple(map(self.expression, members))))
            elif schema_type == OWL + "AllDifferent":
                found.append(model.DifferentIndividuals(tuple(map(self.individual, members))))
            else:
                found += map(model.DisjointProperties, self._alike(members))
        return found

    def _negative_assertion(self, node: str) -> Axiom:
        only = self.graph.only
        has_value = OWL + "targetValue" in self.graph.parts_of(node)
        target = only(node, OWL + ("targetValue" if has_value else "targetIndividual"))
        kind = DataProperty if isinstance(target, Literal) else ObjectProperty
        return model.NegativePropertyAssertion(
            self.property(only(node, OWL + "assertionProperty"), kind),
            self.individual(only(node, OWL + "sourceIndividual")),
            self.value(target),
        )

    def _equivalence(self, left: Node, right: Node) -> Axiom:
        sides = [self.kinds.filler_kind(self.graph, node) for node in (left, right)]
        if DataProperty not in sides or ObjectProperty in sides:
            return model.EquivalentClasses((self.expression(left), self.expression(right)))
        for name, definition in ((left, right), (right, left)):
            if isinstance(name, str) and is_named(name) and not v.is_built_in_datatype(name):
                data_range = self.expression(definition, data=True)
                return model.DatatypeDefinition(Datatype(name), data_range)
        raise Unmapped("only a new, named datatype can be defined")

    def _disjoint_union(self, node: str, head: Node) -> Sequence[Axiom]:
        whole, parts = self.expression(node), tuple(map(self.expression, self.items(head)))
        if len(parts) < 2:
            return [model.EquivalentClasses((whole, parts[0] if parts else model.NOTHING))]
        if isinstance(whole, Class):
            return [model.DisjointUnion(whole, parts)]
        return [model.EquivalentClasses((whole, model.Or(parts))), model.DisjointClasses(parts)]

    def _chain(self, head: Node, sup: Node) -> Axiom:
        chain = tuple(map(self.role, self.items(head)))
        if not chain:
            raise Unmapped("the property chain is empty")
        if len(chain) == 1:
            return model.SubPropertyOf(chain[0], self.role(sup))
        return model.SubPropertyChainOf(chain, self.role(sup))

    def _readings(self, node: Node) -> list[Property]:
        """The property at a node, once for each kind that it has."""
        kinds: Sequence[Kind | None] = self.kinds_of(node) or [None]
        return [self.property(node, kind) for kind in kinds]

    def _alike(self, nodes: Sequence[Node]) -> list[tuple[Property, ...]]:
        """The properties at some nodes, read as one kind: a tuple for each kind that they all have.

        If they share no kind, they are read as the last one that has any.
        """
        own = [kinds for kinds in map(self.kinds_of, nodes) if kinds]
        shared = [kind for kind in LOGICAL_KINDS if all(kind in kinds for kinds in own)]
        chosen = (shared or own[-1]) if own else [ObjectProperty]
        return [tuple(self.property(node, kind) for node in nodes) for kind in chosen]

    def _property_link(self, subject: str, predicate: str, value: Node) -> Sequence[Axiom]:
        if isinstance(value, Literal):
            raise Unmapped(f"{show(predicate)} needs a property, not a literal")
        if predicate == v.SUBPROPERTY:
            if v.FIRST in self.graph.parts_of(subject):
                return [self._chain(subject, value)]
            if is_named(subject) and self.kinds.is_annotation(value):
                sub, sup = AnnotationProperty(subject), AnnotationProperty(value)
                return [model.SubAnnotationPropertyOf(sub, sup)]
            return [model.SubPropertyOf(*pair) for pair in self._alike((subject, value))]
        if predicate == OWL + "propertyDisjointWith":
            return [model.DisjointProperties(pair) for pair in self._alike((subject, value))]
        if self.kinds.is_annotation(subject) and self.kinds.is_annotation(value):
            one, other = AnnotationProperty(subject), AnnotationProperty(value)
            return [model.SubAnnotationPropertyOf(*pair) for pair in ((one, other), (other, one))]
        return [model.EquivalentProperties(pair) for pair in self._alike((subject, value))]

    def _domain_or_range(self, subject: str, predicate: str, value: Node) -> Sequence[Axiom]:
        if self.kinds.is_annotation(subject) and isinstance(value, str) and is_named(value):
            if predicate == v.DOMAIN:
                return [model.AnnotationPropertyDomain(AnnotationProperty(subject), IRI(value))]
            return [model.AnnotationPropertyRange(AnnotationProperty(subject), IRI(value))]
        if predicate == v.RANGE:
            is_class = is_named(value) and ObjectProperty in self.kinds_of(subject)
            return [
                model.Range(*self.qualified(subject, value, ObjectProperty if is_class else None))
            ]
        return [model.Domain(each, self.expression(value)) for each in self._readings(subject)]
