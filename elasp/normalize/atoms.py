"""Relations, atoms and clauses over integers.

A term is the number of an individual or value, or a negative number for a variable.

>>> member(6).of(X)
Atom(relation=Relation(sort=<Sort.MEMBER: 1>, symbol=6, arity=1), terms=(-1,))
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from typing import Final, NamedTuple

from elasp.model import Axiom

X, Y, Z = -1, -2, -3


class Sort(IntEnum):
    """What a relation holds, and so what its symbol is."""

    # What users can ask about.
    MEMBER = auto()  # The members of a concept
    LINK = auto()  # The pairs of a property, never of an inverse
    SAME = auto()  # Pairs of equal individuals
    HOLDS = auto()  # The tuples of a predicate of rules
    # What only bodies have.
    INDIVIDUAL = auto()  # All individuals
    NAMED = auto()  # All that have a name
    IDENTITY = auto()  # The individual that is the symbol, under any of its names
    KNOWN = auto()  # The data values that the input states or a rule concludes
    CALL = auto()  # A test or a built-in. The symbol is an index of `Clauses.calls`
    UNEQUAL = auto()  # Two terms that are not the same number
    # What the translation to Datalog adds.
    TOLD = auto()  # The pairs that are asserted of a property
    EDGE = auto()  # The pairs of a property that need no chain
    KEY = auto()  # Tuples that agree on all but the last term have equal last terms
    COUNTED = auto()  # An individual, and a neighbour that its at-most restriction counts
    COMPONENT = auto()  # A node of the graph in the body, and the connected component it is in
    CLASH = auto()  # Derived if there is no model
    AUXILIARY = auto()


class Relation(NamedTuple):
    """A class, property or predicate, or a table that reasoning adds."""

    sort: Sort
    symbol: int
    arity: int

    def of(self, *terms: int) -> Atom:
        """The atom with these terms."""
        return Atom(self, terms)

    def general(self) -> Atom:
        """The atom with a different variable at each place."""
        return Atom(self, tuple(range(X, X - self.arity, -1)))


class Atom(NamedTuple):
    """A relation applied to terms."""

    relation: Relation
    terms: tuple[int, ...]

    @property
    def is_test(self) -> bool:
        """Whether it is computed from its terms, rather than looked up in a table."""
        return self.relation.sort in (Sort.CALL, Sort.UNEQUAL)

    def replacing(self, substitution: Mapping[int, int]) -> Atom:
        """The atom with some terms replaced."""
        return Atom(self.relation, tuple([substitution.get(term, term) for term in self.terms]))


SAME: Final = Relation(Sort.SAME, 0, 2)
INDIVIDUAL: Final = Relation(Sort.INDIVIDUAL, 0, 1)
NAMED: Final = Relation(Sort.NAMED, 0, 1)
KNOWN: Final = Relation(Sort.KNOWN, 0, 1)
UNEQUAL: Final = Relation(Sort.UNEQUAL, 0, 2)
CLASH: Final = Relation(Sort.CLASH, 0, 0)


def member(concept: int) -> Relation:
    """The relation of a concept."""
    return Relation(Sort.MEMBER, concept, 1)


def link(role: int) -> Relation:
    """The relation of a property, which its inverse shares."""
    return Relation(Sort.LINK, role & ~1, 2)


def linked(role: int, start: int, end: int) -> Atom:
    """The atom that says that a role leads from one term to another."""
    return link(role).of(end, start) if role & 1 else link(role).of(start, end)


def variables(*atoms: Atom) -> list[int]:
    """The variables of some atoms, each once, in the order of first use."""
    return list({term: None for atom in atoms for term in atom.terms if term < 0})


class Clause(NamedTuple):
    """A disjunctive rule. The body is a conjunction, and the head a disjunction of conjunctions.

    An empty head says that the body never holds. `origin` is the axiom that the clause comes from.
    """

    body: tuple[Atom, ...]
    head: tuple[tuple[Atom, ...], ...]
    origin: Axiom | None = None

    @property
    def conclusions(self) -> list[Atom]:
        """The atoms of all the alternatives."""
        return [atom for alternative in self.head for atom in alternative]

    def replacing(self, substitution: Mapping[int, int]) -> Clause:
        """The clause with some terms replaced."""
        body, *head = (
            tuple(atom.replacing(substitution) for atom in atoms)
            for atoms in (self.body, *self.head)
        )
        return Clause(body, tuple(head), self.origin)


def relations_read(clauses: Iterable[Clause]) -> frozenset[Relation]:
    """The classes, properties and predicates that decide whether the clauses fire."""
    relations = {atom.relation for clause in clauses for atom in clause.body}
    return frozenset(relation for relation in relations if relation.sort <= Sort.HOLDS)


def head_concepts(clauses: Iterable[Clause]) -> list[int]:
    """The concepts that clauses conclude."""
    relations = (atom.relation for clause in clauses for atom in clause.conclusions)
    return [relation.symbol for relation in relations if relation.sort == Sort.MEMBER]


class Call(NamedTuple):
    """A built-in, named by its IRI, or a test against the concept of a data range.

    `bound` says which arguments are given. The call computes the others.
    """

    test: str | int
    bound: tuple[bool, ...]
    negated: bool = False
    origin: Axiom | None = None
