"""The rules that OWL files can hold, in the form that SWRL gives them."""

from __future__ import annotations

from collections.abc import Callable

from elasp.errors import InputError
from elasp.model import (
    And,
    Atom,
    ClassAtom,
    Expression,
    Or,
    PredicateAtom,
    Rule,
    is_monotonic,
)
from elasp.syntax.common.spelling import excerpt


def with_union_head(rule: Rule) -> Rule:
    """The rule with a head such as A(x) ∨ (B(x) ∧ C(x)) as the one atom (A ⊔ (B ⊓ C))(x).

    That needs all atoms of the head to be class atoms about one term. Any other rule is returned as
    it is.
    """
    if len(rule.head) < 2 or not all(rule.head):
        return rule
    first = rule.head[0][0]
    alternatives: list[Expression] = []
    for atoms in rule.head:
        types = [a.type for a in atoms if isinstance(a, ClassAtom) and a.terms == first.terms]
        if len(types) < len(atoms):
            return rule
        alternatives.append(And(tuple(types)) if types[1:] else types[0])
    return Rule(rule.body, ((ClassAtom(Or(tuple(alternatives)), (first.terms[0],)),),))


def swrl_parts(
    rule: Rule, file: str | None, show: Callable[[Rule], str]
) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    """The body and head of an equivalent SWRL rule, where an empty head is false.

    If there is none, raises an `InputError` that names the `file` and the rule as `show` writes it.
    """
    if not (obstacle := beyond_swrl(rule)):
        head = with_union_head(rule).head
        return rule.body, head[0] if head else ()
    cause = f"SWRL cannot say the rule {excerpt(show(rule))}, which has {obstacle}"
    raise InputError(cause, file, cure="Keep it in a .swrl file")


def beyond_swrl(rule: Rule) -> str | None:
    """What the rule has that SWRL cannot say, in words for a message, or None if it has nothing."""
    if not is_monotonic(rule):
        return "`not known` or an aggregate"
    if any(isinstance(part, PredicateAtom) for part in rule.walk()):
        return "a predicate that is neither a class nor a property"
    head = with_union_head(rule).head
    if len(head) > 1 or not all(head):
        return "a head that is neither a conjunction nor a choice of classes for one term"
    return None
