"""What reasoning returns. All of it is true; `caveats` say why it may not be everything."""

from __future__ import annotations

from typing import Literal as Choice
from typing import NamedTuple

from elasp.model import (
    Class,
    DataProperty,
    Expression,
    Literal,
    NamedIndividual,
    ObjectProperty,
    Predicate,
)

RuleSemantics = Choice["certain", "forward", "merged"]

Pair = tuple[NamedIndividual, NamedIndividual]


class Verdict(NamedTuple):
    """Yes or no. If it could not be decided, `holds` is None and the caveats say why."""

    holds: bool | None
    caveats: tuple[str, ...] = ()


class Anchored(NamedTuple):
    """The pairs of a property that have the given ends. At least one end is given.

    An end may be an individual that the knowledge base never mentions.
    """

    property: ObjectProperty | DataProperty
    subject: NamedIndividual | None = None
    object: NamedIndividual | None = None


class Demand(NamedTuple):
    """The facts that a caller needs. `types` may be any class expressions.

    For each of `anchored`, the facts hold at least the pairs that it asks for.
    """

    types: frozenset[Expression] = frozenset()
    properties: frozenset[ObjectProperty | DataProperty] = frozenset()
    predicates: frozenset[Predicate] = frozenset()
    same: bool = False
    different: bool = False
    anchored: frozenset[Anchored] = frozenset()


class Facts(NamedTuple):
    """The certain facts about named individuals that meet a demand, each list in a fixed order.

    `same` and `different` hold both directions of each pair, and no individual with itself.
    A data value is spelt as the input first spells it. Without `consistent` there are no facts.
    """

    consistent: bool
    types: dict[Expression, list[NamedIndividual]]
    links: dict[ObjectProperty, list[Pair]]
    values: dict[DataProperty, list[tuple[NamedIndividual, Literal]]]
    predicates: dict[Predicate, list[tuple[NamedIndividual | Literal, ...]]]
    same: list[Pair]
    different: list[Pair]
    caveats: tuple[str, ...]


class Classification(NamedTuple):
    """The subsumptions between named classes. Without `consistent` it is empty.

    `subsumers` maps each satisfiable class, and owl:Thing, to the other named classes above or
    equivalent to it. owl:Thing is not listed among those, nor owl:Nothing anywhere.
    """

    consistent: bool
    subsumers: dict[Class, frozenset[Class]]
    unsatisfiable: frozenset[Class]
    unsatisfiable_properties: frozenset[ObjectProperty | DataProperty] = frozenset()
    caveats: tuple[str, ...] = ()


class PropertyHierarchy(NamedTuple):
    """For each named property, the other named properties above or equivalent to it."""

    subsumers: dict[ObjectProperty | DataProperty, frozenset[ObjectProperty | DataProperty]]
    caveats: tuple[str, ...] = ()
    unsatisfiable: frozenset[ObjectProperty | DataProperty] = frozenset()
