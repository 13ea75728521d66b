"""A normal form for rules, called plain, in which equivalent rules mostly compare equal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from elasp.model import (
    THING,
    And,
    Atom,
    ClassAtom,
    DifferentAtom,
    Expression,
    Inverse,
    Or,
    PropertyAtom,
    Rule,
    SameAtom,
    Term,
)
from elasp.model.boolean import absorb, conjuncts, disjuncts

Head = frozenset[frozenset[Atom]]
"""A disjunction of conjunctions."""


def implies(sub: Expression, sup: Expression) -> bool:
    """Whether sub ⊑ sup by the laws of ⊓ and ⊔ alone. Sound, and not complete."""
    if sub == sup or sup == THING:
        return True
    if isinstance(sub, Or):
        known = set(disjuncts(sup))
        return all(case in known or implies(case, sup) for case in sub.operands)
    if isinstance(sup, And):
        return all(implies(sub, part) for part in sup.operands)
    if isinstance(sub, And) and any(implies(part, sup) for part in sub.operands):
        return True
    return isinstance(sup, Or) and any(implies(sub, case) for case in sup.operands)


def plain_atoms(atoms: Iterable[Atom]) -> Iterator[Atom]:
    """The atoms with intersections taken apart, inverses turned round, symmetric terms sorted."""
    for atom in atoms:
        match atom:
            case ClassAtom(And() as whole, terms):
                yield from (ClassAtom(part, terms) for part in conjuncts(whole) or [THING])
            case PropertyAtom(Inverse(property), (first, second)):
                yield PropertyAtom(property, (second, first))
            case SameAtom((first, second)) | DifferentAtom((first, second)) if second < first:
                yield type(atom)((second, first))
            case _:
                yield atom


def plain_head(alternatives: Iterable[Iterable[Atom]]) -> Head:
    """The head with each alternative that is one union spelt out as several."""
    found: list[frozenset[Atom]] = []
    for alternative in map(frozenset, map(plain_atoms, alternatives)):
        match list(alternative):
            case [ClassAtom(whole, terms)]:
                found += (frozenset(plain_atoms([ClassAtom(c, terms)])) for c in disjuncts(whole))
            case _:
                found.append(alternative)
    return absorb(found)


def plain_rule(body: Iterable[Atom], head: Iterable[Iterable[Atom]]) -> Rule:
    """A rule of plain atoms. Its body keeps its order, and its head is sorted."""
    alternatives = sorted(tuple(sorted(alternative)) for alternative in plain_head(head))
    return Rule(tuple(dict.fromkeys(plain_atoms(body))), tuple(alternatives))


def substitute(atoms: Iterable[Atom], terms: Mapping[Term, Term]) -> Iterator[Atom]:
    """The atoms with some of their terms replaced."""
    for atom in atoms:
        build: Any = type(atom)
        yield build(*atom.fields()[:-1], tuple([terms.get(term, term) for term in atom.terms]))


def predicate_of(atom: Atom) -> tuple[Any, ...]:
    """An atom's kind, its arity and what it says: all but its terms. Such values sort."""
    return (type(atom).__name__, len(atom.terms), *atom.fields()[:-1])
