"""The plain assertions of a knowledge base, as columns of integers.

An assertion is plain if it is C(a) for a named class C, r(a, b), or d(a, v). Large files consist
mostly of these, and a column of numbers costs far less than an object for each.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, cast

from elasp.model.axioms import Axiom, ClassAssertion, Declaration, PropertyAssertion
from elasp.model.expressions import Inverse
from elasp.model.names import (
    AnonymousIndividual,
    Class,
    DataProperty,
    Individual,
    Literal,
    NamedIndividual,
    ObjectProperty,
)

K = TypeVar("K")

Name = str | AnonymousIndividual
"""An individual as a column holds it: the IRI of a named one, or an anonymous one itself."""

Pairs = tuple[Sequence[int], Sequence[int]]
"""Two columns of one length."""


class Individuals(Sequence[Individual]):
    """A numbered list of individuals.

    A named individual is stored as its IRI, and a `NamedIndividual` is made only when one is taken
    from the list.
    """

    def __init__(self, numbers: Mapping[Name, int]) -> None:
        self.numbers = numbers
        """The position of each of `names`."""
        self.names = list(numbers)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, number: Any) -> Any:
        name = self.names[number]
        if isinstance(number, slice):
            return list(map(self.__getitem__, range(len(self))[number]))
        return NamedIndividual(name) if type(name) is str else name

    def __contains__(self, individual: Any) -> bool:
        return isinstance(individual, Individual) and self.number(individual) is not None

    def number(self, individual: Individual) -> int | None:
        """The position of an individual, if it is here."""
        return self.numbers.get(_name(individual))

    @cached_property
    def anonymous(self) -> Sequence[int]:
        """The positions of the anonymous individuals, in ascending order."""
        if AnonymousIndividual not in map(type, self.names):
            return ()
        return [number for number, name in enumerate(self.names) if type(name) is not str]

    def iris(self, numbers: Iterable[int]) -> list[str]:
        """The IRIs at some positions, none of which may be that of an anonymous individual."""
        return cast(list[str], list(map(self.names.__getitem__, numbers)))


class Literals(Sequence[Literal]):
    """A numbered list of literals, which also gives each of their fields as a column."""

    def __init__(self, numbers: Mapping[Literal, int]) -> None:
        self.numbers = numbers
        """The position of each literal."""
        self._literals = list(numbers)

    def __len__(self) -> int:
        return len(self._literals)

    def __getitem__(self, number: Any) -> Any:
        return self._literals[number]

    def __iter__(self) -> Iterator[Literal]:
        return iter(self._literals)

    @cached_property
    def lexicals(self) -> Sequence[str]:
        """The lexical form at each position."""
        return list(map(attrgetter("lexical"), self._literals))

    @cached_property
    def datatypes(self) -> Sequence[str]:
        """The IRI of the datatype at each position."""
        return list(map(attrgetter("datatype"), self._literals))

    @cached_property
    def languages(self) -> Sequence[str]:
        """The language at each position, which is mostly empty."""
        return list(map(attrgetter("language"), self._literals))


def _name(individual: Individual) -> Name:
    return individual.iri if isinstance(individual, NamedIndividual) else individual


class AssertionTable(NamedTuple):
    """The plain assertions, grouped by their class or property. Rows may repeat.

    `types` has the members of each class. `links` and `values` have a column of subjects and a
    column of objects for each object property and each data property. The objects in `values` are
    positions in `literals`, and all other numbers are positions in `individuals`. These two lists
    have no repeats, and `individuals` also has those that are only declared.
    """

    individuals: Individuals
    literals: Literals
    types: Mapping[Class, Sequence[int]]
    links: Mapping[ObjectProperty, Pairs]
    values: Mapping[DataProperty, Pairs]


def tabulate(axioms: Iterable[Axiom]) -> tuple[AssertionTable, list[Axiom]]:
    """Split axioms into a table of the plain assertions, and a list of all the others.

    The declaration of an individual goes into the table too, and r⁻(a, b) is stored as r(b, a).

    >>> cat, tom = Class("urn:Cat"), NamedIndividual("urn:Tom")
    >>> table, others = tabulate([ClassAssertion(cat, tom), Declaration(cat)])
    >>> table.types, table.individuals[0], others
    ({Class('urn:Cat'): [0]}, NamedIndividual('urn:Tom'), [Declaration(Class('urn:Cat'))])
    """
    individuals: dict[Name, int] = {}
    literals: dict[Literal, int] = {}
    types: dict[Class, list[int]] = {}
    links: dict[ObjectProperty, tuple[list[int], list[int]]] = {}
    values: dict[DataProperty, tuple[list[int], list[int]]] = {}
    others: list[Axiom] = []

    def number(individual: Individual) -> int:
        return individuals.setdefault(_name(individual), len(individuals))

    for axiom in axioms:
        if type(axiom) is PropertyAssertion:
            property, subject, target = axiom.fields()
            start = number(subject)
            if isinstance(target, Literal):
                end = literals.setdefault(target, len(literals))
                starts, ends = values.setdefault(property, ([], []))
            elif isinstance(property, Inverse):
                end = number(target)
                ends, starts = links.setdefault(property.property, ([], []))
            else:
                end = number(target)
                starts, ends = links.setdefault(property, ([], []))
            starts.append(start)
            ends.append(end)
        elif type(axiom) is ClassAssertion and type(axiom.type) is Class:
            types.setdefault(axiom.type, []).append(number(axiom.individual))
        elif type(axiom) is Declaration and type(axiom.entity) is NamedIndividual:
            number(axiom.entity)
        else:
            others.append(axiom)
    table = AssertionTable(Individuals(individuals), Literals(literals), types, links, values)
    return table, others


def numbering(start: Mapping[K, int]) -> defaultdict[K, int]:
    """A copy of a numbering, in which looking up a new key gives it the next number."""
    return defaultdict(count(len(start)).__next__, start)


def merged(tables: Iterable[AssertionTable]) -> AssertionTable:
    """One table with the rows of all the tables.

    The table with the most individuals keeps its numbers, and only the others are renumbered.
    """
    filled = [table for table in tables if table.individuals] or [tabulate(())[0]]
    largest, *others = sorted(filled, key=lambda table: -len(table.individuals))
    if not others:
        return largest
    individuals = numbering(largest.individuals.numbers)
    literals = numbering(largest.literals.numbers)
    types, links, values = dict(largest.types), dict(largest.links), dict(largest.values)

    def extended(column: Sequence[int], more: Sequence[int], new: list[int]) -> list[int]:
        return [*column, *map(new.__getitem__, more)]

    for table in others:
        individual = list(map(individuals.__getitem__, table.individuals.names))
        literal = list(map(literals.__getitem__, table.literals))
        for named, members in table.types.items():
            types[named] = extended(types.get(named, ()), members, individual)
        for role, (subjects, objects) in table.links.items():
            starts, ends = links.get(role, ((), ()))
            links[role] = (
                extended(starts, subjects, individual),
                extended(ends, objects, individual),
            )
        for attribute, (subjects, objects) in table.values.items():
            starts, ends = values.get(attribute, ((), ()))
            values[attribute] = (
                extended(starts, subjects, individual),
                extended(ends, objects, literal),
            )
    individuals.default_factory = literals.default_factory = None
    return AssertionTable(Individuals(individuals), Literals(literals), types, links, values)
