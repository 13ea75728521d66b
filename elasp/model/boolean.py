"""The Boolean structure of class expressions: their parts, and their negation normal form."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import TypeVar

from elasp.model.expressions import (
    And,
    AtLeast,
    AtMost,
    Exactly,
    Expression,
    HasValue,
    Not,
    OneOf,
    Only,
    Or,
    Some,
)
from elasp.model.names import NOTHING, THING, Class

T = TypeVar("T")


def conjuncts(expression: Expression) -> list[Expression]:
    """The operands of nested intersections, without owl:Thing."""
    if isinstance(expression, And):
        return [part for operand in expression.operands for part in conjuncts(operand)]
    return [] if expression == THING else [expression]


def disjuncts(expression: Expression) -> list[Expression]:
    """The operands of nested unions, without owl:Nothing."""
    if isinstance(expression, Or):
        return [part for operand in expression.operands for part in disjuncts(operand)]
    return [] if expression == NOTHING else [expression]


def intersection(parts: Iterable[Expression]) -> Expression:
    """The intersection of any number of classes, flattened and without repeats. Of none, ⊤."""
    distinct = tuple({conjunct for part in parts for conjunct in conjuncts(part)})
    return And(distinct) if len(distinct) > 1 else distinct[0] if distinct else THING


def union(parts: Iterable[Expression]) -> Expression:
    """The union of any number of classes, flattened and without repeats. Of none, ⊥.

    The absorption law is applied too, so A ⊔ (A ⊓ B) becomes A.
    """
    cases = absorb(frozenset(conjuncts(case)) for part in parts for case in disjuncts(part))
    distinct = tuple(map(intersection, cases))
    return Or(distinct) if len(distinct) > 1 else distinct[0] if distinct else NOTHING


def absorb(sets: Iterable[frozenset[T]]) -> frozenset[frozenset[T]]:
    """The minimal sets: those that have none of the others as a proper subset.

    >>> absorb(map(frozenset, ["ab", "a", "ac"]))
    frozenset({frozenset({'a'})})
    """
    kept: list[frozenset[T]] = []
    for _, same_size in groupby(sorted(set(sets), key=len), key=len):
        kept += [items for items in same_size if not any(map(items.issuperset, kept))]
    return frozenset(kept)


def negation_normal_form(
    expression: Expression, positive: bool = True, *, simplify: bool = False
) -> Expression:
    """The expression, or its complement if not `positive`, with ¬ only in front of atoms.

    ¬(A ⊓ ∃r.B) becomes ¬A ⊔ ∀r.¬B. The only restrictions left are ∃, ∀, ≥n for n ≥ 2 and ≤n for
    n ≥ 1. With `simplify`, each ⊓ and ⊔ is rebuilt by `intersection` and `union`.
    """

    def normal(part: Expression, positive: bool) -> Expression:
        match part:
            case Class() if not positive and part in (THING, NOTHING):
                return NOTHING if part == THING else THING
            case Class():
                pass
            case Not(operand):
                return normal(operand, not positive)
            case And(operands) | Or(operands):
                parts = tuple([normal(operand, positive) for operand in operands])
                if isinstance(part, And) == positive:
                    return intersection(parts) if simplify else And(parts)
                return union(parts) if simplify else Or(parts)
            case Some(property, filler) | Only(property, filler):
                quantifier = Some if isinstance(part, Some) == positive else Only
                return quantifier(property, normal(filler, positive))
            case HasValue(property, value):
                return normal(Some(property, OneOf((value,))), positive)
            case Exactly(number, property, filler):
                bounds = AtLeast(number, property, filler), AtMost(number, property, filler)
                return normal(And(bounds), positive)
            case AtLeast(number, property, filler) | AtMost(number, property, filler):
                # ≤n is the complement of ≥n+1, so both say whether a least number is reached.
                least = number + isinstance(part, AtMost)
                is_reached = isinstance(part, AtLeast) == positive
                if least < 2:
                    return normal(Some(property, filler) if least else THING, is_reached)
                if is_reached:
                    return AtLeast(least, property, normal(filler, True))
                return AtMost(least - 1, property, normal(filler, True))
        return part if positive else Not(part)

    return normal(expression, positive)
