"""The shape of a rule's body, by which the rules that can merge find each other in a table.

Rules merge at one term, the pivot. Its class atoms are the rule's condition, and the rest of the
body is the context. A shape is a context with its terms replaced by numbered slots, in a way that
depends neither on the names of variables nor on the order of atoms. Constants take slots too, since
a constant may replace another rule's variable.

    body                    pivot   condition   shape
    A(x) ∧ parent(x, y)     x       A           parent(0, 1)
    parent(v, ann) ∧ B(v)   v       B           parent(0, 1), with slot 1 bound to ann
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from elasp.budget import Budget
from elasp.merging.forms import Head, plain_head, predicate_of, substitute
from elasp.model import (
    THING,
    AnonymousIndividual,
    Atom,
    ClassAtom,
    DifferentAtom,
    Expression,
    Rule,
    SameAtom,
    Term,
    Variable,
)
from elasp.model.boolean import intersection

MOST_NUMBERINGS = 120
"""How many ways to number the terms of one symmetric body are tried."""

Shape = frozenset[tuple[tuple[Any, ...], tuple[int, ...]]]
"""Predicates with the slots that they are said of. The pivot has slot 0."""

Binding = frozenset[tuple[int, Term]]
"""The slots that hold constants, with those constants."""

_Edge = tuple[tuple[Any, ...], tuple[Term, ...]]
_Colours = dict[Term, int]


class PivotedRule(NamedTuple):
    """A rule seen from one pivot, with its terms in the order of their slots.

    `sources` has the numbers of the user's rules that it was merged from, or its own number.
    """

    rule: Rule
    sources: frozenset[int]
    condition: Expression
    terms: tuple[Term, ...]

    @property
    def binding(self) -> Binding:
        """The constants of the body."""
        return frozenset(
            pair for pair in enumerate(self.terms) if not isinstance(pair[1], Variable)
        )

    def head(self, terms: Sequence[Term]) -> list[list[Atom]]:
        """The head, with each variable replaced by the term for its slot."""
        renaming: dict[Term, Term] = {
            own: new
            for own, new in zip(self.terms, terms, strict=True)
            if isinstance(own, Variable)
        }
        return [list(substitute(alternative, renaming)) for alternative in self.rule.head]

    def slotted_head(self, binding: Binding) -> Head:
        """The head in terms of slots and their constants, to compare with those of other rules."""
        constants = dict(binding)
        slots = range(len(self.terms))
        return plain_head(self.head([constants.get(slot, Variable(str(slot))) for slot in slots]))


class Numbering(NamedTuple):
    """A shape, and each order of terms that gives it. Unless `complete`, there may be more."""

    shape: Shape
    orders: list[tuple[Term, ...]]
    complete: bool


def conditions(rule: Rule) -> dict[Term, Expression]:
    """The possible pivots of a rule, each with the intersection of its class atoms."""
    classes: dict[Term, list[Expression]] = defaultdict(list)
    for atom in rule.body:
        if isinstance(atom, ClassAtom) and atom.type != THING:
            classes[atom.terms[0]].append(atom.type)
    return {term: intersection(found) for term, found in classes.items()}


def context(rule: Rule, pivot: Term) -> list[Atom]:
    """The body without the class atoms on the pivot."""
    return [a for a in rule.body if not (isinstance(a, ClassAtom) and a.terms[0] == pivot)]


def canonical(rule: Rule, atoms: Sequence[Atom], pivot: Term | None, budget: Budget) -> Numbering:
    """The shape of some of a rule's body atoms, and the orders of terms that give it.

    This is canonical graph labelling, by colour refinement and individualisation. Terms are
    coloured by what is said of them and of their neighbours. Where several stay alike, each is
    singled out in turn, and the least of the resulting shapes is the canonical one.
    """
    edges = list(_edges(atoms))
    colours: _Colours = {term: 1 for atom in atoms for term in atom.terms}
    if pivot is not None:
        colours[pivot] = 0
    for term in colours:
        # A variable stands for named individuals only, so it cannot become an anonymous one.
        if isinstance(term, AnonymousIndividual):
            edges.append((("", 1, term), (term,)))
    found = list(islice(_numberings(rule, edges, colours, budget), MOST_NUMBERINGS + 1))
    shapes = [sorted({(p, tuple([slots[t] for t in ts])) for p, ts in edges}) for slots in found]
    least = min(shapes)
    orders = [
        tuple(sorted(slots, key=slots.__getitem__))
        for slots, shape in zip(found, shapes, strict=True)
        if shape == least
    ]
    return Numbering(frozenset(least), orders, len(found) <= MOST_NUMBERINGS)


def _edges(atoms: Iterable[Atom]) -> Iterator[_Edge]:
    for atom in atoms:
        if not isinstance(atom, ClassAtom) or atom.type != THING:
            yield predicate_of(atom), atom.terms
        if isinstance(atom, SameAtom | DifferentAtom):
            yield predicate_of(atom), atom.terms[::-1]


def _numberings(
    rule: Rule, edges: list[_Edge], start: _Colours, budget: Budget
) -> Iterator[_Colours]:
    """The colourings that give each term a colour of its own."""
    ranks = {predicate: rank for rank, predicate in enumerate(sorted({p for p, _ in edges}))}
    ranked = [(ranks[predicate], terms) for predicate, terms in edges]
    stack = [start]
    while stack:
        colours = _refined(ranked, stack.pop(), budget)
        cells: dict[int, list[Term]] = defaultdict(list)
        for term, colour in colours.items():
            cells[colour].append(term)
        if len(cells) == len(colours):
            yield colours
            continue
        cell = cells[min(colour for colour, terms in cells.items() if len(terms) > 1)]
        unlike = list({_uses(rule, term): term for term in cell}.values())
        for chosen in reversed(unlike):
            stack.append(_ranked({t: (colour, t != chosen) for t, colour in colours.items()}))


def _refined(
    edges: list[tuple[int, tuple[Term, ...]]], colours: _Colours, budget: Budget
) -> _Colours:
    """The coarsest finer colouring under which terms of one colour have alike neighbours."""
    count = 0
    while count < (count := len(set(colours.values()))):  # Until no colour splits
        budget.check()
        seen: dict[Term, list[Any]] = {term: [] for term in colours}
        for predicate, terms in edges:
            around = [colours[term] for term in terms]
            for position, term in enumerate(terms):
                seen[term].append((predicate, position, around))
        colours = _ranked({term: (colours[term], sorted(seen[term])) for term in colours})
    return colours


def _ranked(marks: dict[Term, Any]) -> _Colours:
    """Numbers from 0 up, in the order of the marks."""
    colours: _Colours = {}
    rank, previous = -1, None
    for term in sorted(marks, key=marks.__getitem__):
        rank += marks[term] != previous
        colours[term], previous = rank, marks[term]
    return colours


def _uses(rule: Rule, term: Term) -> object:
    """What a rule says of a term. Two variables with the same uses can swap to no effect."""
    if not isinstance(term, Variable):
        return term
    return frozenset(
        (
            part,
            predicate_of(atom),
            tuple([None if other == term else other for other in atom.terms]),
        )
        for part, atoms in enumerate((rule.body, *rule.head))
        for atom in atoms
        if term in atom.terms
    )
