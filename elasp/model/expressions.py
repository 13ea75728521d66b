"""Class expressions and data ranges.

OWL spells most constructors twice, as in ObjectUnionOf and DataUnionOf. Here each exists once,
and its operands or its property say which is meant.
"""

from __future__ import annotations

from elasp.model.names import (
    ANY_LITERAL,
    THING,
    Class,
    DataProperty,
    Datatype,
    Individual,
    Literal,
    ObjectProperty,
)
from elasp.model.structure import Structure, Unordered


class Inverse(Structure):
    """An object property, read backwards."""

    property: ObjectProperty


Role = ObjectProperty | Inverse
Property = Role | DataProperty


class And(Structure):
    """C ⊓ D"""

    operands: Unordered[Expression]


class Or(Structure):
    """C ⊔ D"""

    operands: Unordered[Expression]


class Not(Structure):
    """¬C"""

    operand: Expression


class OneOf(Structure):
    """{a, b}"""

    members: Unordered[Individual | Literal]


class Some(Structure):
    """∃r.C"""

    property: Property
    filler: Expression


class Only(Structure):
    """∀r.C"""

    property: Property
    filler: Expression


class HasValue(Structure):
    """∃r.{a}"""

    property: Property
    value: Individual | Literal


class HasSelf(Structure):
    """∃r.Self"""

    property: Role


class Cardinality(Structure):
    """A number restriction. An unqualified one has `top_filler(property)` as its filler."""

    number: int
    property: Property
    filler: Expression


class AtLeast(Cardinality):
    """≥n r.C"""


class AtMost(Cardinality):
    """≤n r.C"""


class Exactly(Cardinality):
    """=n r.C"""


class Facet(Structure):
    """One constraint on a datatype, such as xsd:minInclusive 18."""

    iri: str
    value: Literal


class DatatypeRestriction(Structure):
    """The values of a datatype that meet all the facets."""

    datatype: Datatype
    facets: Unordered[Facet]


Expression = (
    Class
    | Datatype
    | DatatypeRestriction
    | And
    | Or
    | Not
    | OneOf
    | Some
    | Only
    | HasValue
    | HasSelf
    | AtLeast
    | AtMost
    | Exactly
)
"""A class expression or a data range. `And`, `Or` and `OneOf` are never empty."""


def inverse(role: Role) -> Role:
    """The role read backwards."""
    return role.property if isinstance(role, Inverse) else Inverse(role)


def top_filler(property: Property) -> Expression:
    """The filler that restricts nothing: owl:Thing, or rdfs:Literal for a data property."""
    return ANY_LITERAL if isinstance(property, DataProperty) else THING


def is_data_range(expression: Expression) -> bool:
    """Whether the expression denotes data values, and not individuals."""
    match expression:
        case And(operands) | Or(operands):
            return is_data_range(operands[0])
        case Not(operand):
            return is_data_range(operand)
        case OneOf(members):
            return isinstance(members[0], Literal)
    return isinstance(expression, Datatype | DatatypeRestriction)
