"""Datalog rules, and which of them a set of goals needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from elasp.model import Axiom
from elasp.normalize.atoms import Atom, Relation, Sort, variables
from elasp.structures.graphs import reachable

_TESTS = frozenset({Sort.CALL, Sort.UNEQUAL})
"""`Atom.is_test`, without the cost of a call for each atom of each rule."""


class HornRule(NamedTuple):
    """head :- body. Tests stand last in the body, in an order in which they can be evaluated."""

    head: Atom
    body: tuple[Atom, ...]
    origin: Axiom | None = None

    @property
    def lookups(self) -> list[Atom]:
        """The atoms of the body that are looked up in tables."""
        return [atom for atom in self.body if atom.relation.sort not in _TESTS]

    @property
    def reads(self) -> list[Relation]:
        """Their relations."""
        return [relation for relation, _ in self.body if relation.sort not in _TESTS]

    @property
    def is_copy(self) -> bool:
        """Whether it only selects and projects the rows of one table, or states a fact."""
        return (
            len(self.reads) <= 1
            and self.head.relation.sort != Sort.COMPONENT
            and all(atom.relation.sort != Sort.CALL for atom in self.body)
        )


class Disjunction(NamedTuple):
    """For each row of `instance`, all atoms of some alternative hold."""

    instance: Atom
    alternatives: tuple[tuple[Atom, ...], ...]
    origin: Axiom | None = None

    def as_rules(self) -> list[HornRule]:
        """What would follow if all alternatives held: an upper bound on what can."""
        return [HornRule(atom, (self.instance,)) for atoms in self.alternatives for atom in atoms]


class Auxiliaries:
    """Makes up relations. The same purpose gets the same relation, so its rows can be reused."""

    def __init__(self) -> None:
        self._symbols: dict[Hashable, int] = {}

    def relation(self, purpose: Hashable, arity: int, sort: Sort = Sort.AUXILIARY) -> Relation:
        """The relation for a purpose."""
        return Relation(sort, self._symbols.setdefault(purpose, len(self._symbols)), arity)

    def atom(self, purpose: Hashable, terms: Sequence[int], sort: Sort = Sort.AUXILIARY) -> Atom:
        """An atom of it."""
        return self.relation(purpose, len(terms), sort).of(*terms)


def by_head(rules: Iterable[HornRule]) -> dict[Relation, list[HornRule]]:
    """The rules that define each relation."""
    definitions: dict[Relation, list[HornRule]] = defaultdict(list)
    for rule in dict.fromkeys(rules):
        definitions[rule.head.relation].append(rule)
    return definitions


def needed(rules: Iterable[HornRule], goals: Iterable[Relation]) -> list[HornRule]:
    """The rules that the goals depend on."""
    definitions = by_head(rules)
    relations = reachable(goals, lambda r: (read for rule in definitions[r] for read in rule.reads))
    return [rule for relation in relations for rule in definitions[relation]]


def affected(rules: Iterable[HornRule], changed: Iterable[Relation]) -> set[Relation]:
    """The changed relations, and all that depend on them."""
    dependants: dict[Relation, list[Relation]] = defaultdict(list)
    for rule in rules:
        for relation in rule.reads:
            dependants[relation].append(rule.head.relation)
    return set(reachable(changed, dependants.__getitem__))


def able_to_fire(rules: Sequence[HornRule], has_rows: Callable[[Relation], bool]) -> list[HornRule]:
    """The rules whose bodies read no relation that is bound to stay empty."""
    missing = [{relation for relation in rule.reads if not has_rows(relation)} for rule in rules]
    waiting: dict[Relation, list[int]] = defaultdict(list)
    for index, relations in enumerate(missing):
        for relation in relations:
            waiting[relation].append(index)
    ready = [index for index, relations in enumerate(missing) if not relations]
    for index in ready:
        derived = rules[index].head.relation
        for other in waiting.pop(derived, ()):
            missing[other].remove(derived)
            if not missing[other]:
                ready.append(other)
    return [rules[index] for index in sorted(ready)]


def connected(atoms: Sequence[Atom], starts: Iterable[int]) -> list[Atom]:
    """The atoms that shared variables connect to some variables, the nearest first."""
    found: dict[Atom, None] = {}

    def beside(variable: int) -> list[int]:
        touching = [atom for atom in atoms if variable in atom.terms]
        found.update(dict.fromkeys(touching))
        return variables(*touching)

    reachable((term for term in starts if term < 0), beside)
    return list(found)


def tests_last(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """A body in the order that rules keep, and without repeats."""
    return tuple(sorted(dict.fromkeys(atoms), key=lambda atom: atom.is_test))
