"""The axioms of OWL 2. One class serves for object and data properties alike."""

from __future__ import annotations

from elasp.model.expressions import Expression, Property, Role
from elasp.model.names import (
    AnnotationProperty,
    AnonymousIndividual,
    Class,
    Datatype,
    Entity,
    Individual,
    Literal,
)
from elasp.model.structure import Structure, Unordered


class Axiom(Structure):
    """The base of all axioms and rules. The knowledge base keeps their annotations and files."""


# ---- Classes and datatypes


class SubClassOf(Axiom):
    """C ⊑ D"""

    sub: Expression
    sup: Expression


class EquivalentClasses(Axiom):
    operands: Unordered[Expression]


class DisjointClasses(Axiom):
    operands: Unordered[Expression]


class DisjointUnion(Axiom):
    """`whole` is the union of the `parts`, which are pairwise disjoint."""

    whole: Class
    parts: Unordered[Expression]


class HasKey(Axiom):
    """Named members of `owner` that share a value for each of the properties are equal."""

    owner: Expression
    properties: Unordered[Property]


class DatatypeDefinition(Axiom):
    datatype: Datatype
    range: Expression


# ---- Properties


class SubPropertyOf(Axiom):
    sub: Property
    sup: Property


class SubPropertyChainOf(Axiom):
    """r ∘ s ⊑ t"""

    chain: tuple[Role, ...]
    sup: Role


class EquivalentProperties(Axiom):
    operands: Unordered[Property]


class DisjointProperties(Axiom):
    operands: Unordered[Property]


class InverseProperties(Axiom):
    pair: Unordered[Role]


class Domain(Axiom):
    property: Property
    domain: Expression


class Range(Axiom):
    property: Property
    range: Expression


class Functional(Axiom):
    property: Property


class Characteristic(Axiom):
    """A characteristic that only object properties can have, which is any but `Functional`."""

    property: Role


class InverseFunctional(Characteristic): ...


class Reflexive(Characteristic): ...


class Irreflexive(Characteristic): ...


class Symmetric(Characteristic): ...


class Asymmetric(Characteristic): ...


class Transitive(Characteristic): ...


# ---- Individuals


class Assertion(Axiom):
    """An axiom about particular individuals."""


class ClassAssertion(Assertion):
    type: Expression
    individual: Individual


class PropertyAssertion(Assertion):
    property: Property
    subject: Individual
    object: Individual | Literal


class NegativePropertyAssertion(Assertion):
    property: Property
    subject: Individual
    object: Individual | Literal


class SameIndividual(Assertion):
    individuals: Unordered[Individual]


class DifferentIndividuals(Assertion):
    individuals: Unordered[Individual]


# ---- Without logical meaning


class IRI(Structure):
    """A name in an annotation, where it stands for no entity in particular."""

    iri: str


class Annotation(Structure):
    """A remark on an axiom, an ontology or another annotation."""

    property: AnnotationProperty
    value: IRI | Literal | AnonymousIndividual
    annotations: Unordered[Annotation] = ()


class NonLogicalAxiom(Axiom):
    """An axiom that has no bearing on what is entailed, such as a declaration."""


class Declaration(NonLogicalAxiom):
    entity: Entity


class AnnotationAssertion(NonLogicalAxiom):
    property: AnnotationProperty
    subject: IRI | AnonymousIndividual
    value: IRI | Literal | AnonymousIndividual


class SubAnnotationPropertyOf(NonLogicalAxiom):
    sub: AnnotationProperty
    sup: AnnotationProperty


class AnnotationPropertyDomain(NonLogicalAxiom):
    property: AnnotationProperty
    domain: IRI


class AnnotationPropertyRange(NonLogicalAxiom):
    property: AnnotationProperty
    range: IRI
