"""The parts of the certain graph that can be derived one at a time.

Each triple pattern is matched against just the topics that could hold its triples, so what other
patterns and earlier queries have needed never changes its matches.
"""

from __future__ import annotations

from elasp.model import (
    IRI,
    DataProperty,
    Expression,
    ObjectProperty,
    Predicate,
    Structure,
)


class Topic(Structure):
    """A description of some certain triples, which are derived and cached together."""


class Consistency(Topic):
    """The check that the knowledge base has a model. It has no triples; every query needs it."""


class Members(Topic):
    """`individual rdf:type name`, for the members of a class expression."""

    type: Expression
    name: IRI


class Links(Topic):
    """The pairs of a property, or just those with the given ends."""

    property: ObjectProperty | DataProperty
    subject: IRI | None = None
    object: IRI | None = None


class Tuples(Topic):
    """A predicate of rules, shown as a class if it is unary and as a property if it is binary."""

    predicate: Predicate


class Same(Topic):
    """owl:sameAs"""


class Different(Topic):
    """owl:differentFrom"""


class Subclasses(Topic):
    """rdfs:subClassOf and owl:equivalentClass, or just those with the given ends.

    Where an end is a class expression, `definitions` says which IRI stands for it.
    """

    subject: IRI | None = None
    object: IRI | None = None
    definitions: tuple[tuple[IRI, Expression], ...] = ()


class Subproperties(Topic):
    """rdfs:subPropertyOf and owl:equivalentProperty"""


class Annotations(Topic):
    """The values of an annotation property."""

    property: IRI


class Declarations(Topic):
    """The kind of each entity, such as `Human rdf:type owl:Class`."""


class Schema(Topic):
    """The axioms about classes and properties, as the files state them."""
