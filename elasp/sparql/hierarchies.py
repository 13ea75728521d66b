"""The inferred hierarchies as triples. Each class and each property is below itself."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set

from elasp.inference.answers import Classification, PropertyHierarchy
from elasp.model import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    IRI,
    NOTHING,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    Class,
    DataProperty,
    Entity,
)
from elasp.sparql.terms import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SUBCLASS_OF,
    SUBPROPERTY_OF,
    Triple,
)


def class_triples(
    found: Classification, subject: IRI | None, object_: IRI | None
) -> Iterator[Triple]:
    """The rdfs:subClassOf and owl:equivalentClass triples of a classification.

    If a `subject` or an `object_` is given, only the triples with that end are listed.
    """
    above: dict[Entity, Set[Entity]] = {
        named: {named, THING, *subsumers}
        for named, subsumers in ({THING: frozenset[Class]()} | found.subsumers).items()
    }
    empty = (NOTHING, *found.unsatisfiable)
    above |= dict.fromkeys(empty, frozenset({*above, *empty}))
    for sub in [Class(subject.iri)] if subject else sorted(above):
        sups = above.get(sub, set())
        for sup in sorted(sups & {Class(object_.iri)} if object_ else sups):
            yield from _related(sub, sup, above, SUBCLASS_OF, EQUIVALENT_CLASS)


def property_triples(found: PropertyHierarchy) -> Iterator[Triple]:
    """The rdfs:subPropertyOf and owl:equivalentProperty triples of a property hierarchy."""
    above: dict[Entity, Set[Entity]] = {
        named: {named, _top(named), *subsumers} for named, subsumers in found.subsumers.items()
    }
    for empty in found.unsatisfiable:
        bottom = BOTTOM_DATA_PROPERTY if isinstance(empty, DataProperty) else BOTTOM_OBJECT_PROPERTY
        above[empty] |= {bottom}
        above[bottom] = {*above.get(bottom, ()), empty}
    for sub in sorted(above):
        for sup in sorted(above[sub]):
            yield from _related(sub, sup, above, SUBPROPERTY_OF, EQUIVALENT_PROPERTY)


def _top(named: Entity) -> Entity:
    return TOP_DATA_PROPERTY if isinstance(named, DataProperty) else TOP_OBJECT_PROPERTY


def _related(
    sub: Entity, sup: Entity, above: Mapping[Entity, Set[Entity]], below: IRI, equal: IRI
) -> Iterator[Triple]:
    yield sub, below, sup
    if sub in above.get(sup, ()):
        yield sub, equal, sup
