"""The disjunctions that an ontology states (covering axioms), as cases to write rules over."""

from __future__ import annotations

from collections.abc import Iterator

from elasp import model as m
from elasp.model import Expression, KnowledgeBase
from elasp.model.boolean import conjuncts, disjuncts

Covering = tuple[Expression, ...]
"""Two or more classes, one of which holds of whatever meets some condition of the ontology."""


def coverings(knowledge: KnowledgeBase) -> list[Covering]:
    """The unions that axioms can conclude, each once and in a fixed order.

    They come from disjoint unions, equivalences, superclasses, domains, ranges, assertions and
    the fillers of restrictions. `A ≡ B ⊓ ¬C` covers B by A and C, and `∀p.{a, b}` has the cases
    `∃p.{a}` and `∃p.{b}`. A union that is only a premise, as in `A ⊔ B ⊑ C`, leaves nothing open.
    """
    _, axioms = knowledge.tabulated
    found = {tuple(sorted(set(cases))) for axiom in axioms for cases in _stated(axiom)}
    return sorted(cases for cases in found if len(cases) > 1 and m.THING not in cases)


def _stated(axiom: m.Axiom) -> Iterator[Covering]:
    match axiom:
        case m.DisjointUnion(_, parts):
            yield parts
        case m.EquivalentClasses(operands):
            for operand in operands:
                yield from _within(operand)
                denied = [part.operand for part in conjuncts(operand) if isinstance(part, m.Not)]
                yield from ((other, *denied) for other in operands if denied and other != operand)
        case m.SubClassOf(_, concluded) | m.Domain(_, concluded) | m.ClassAssertion(concluded, _):
            yield from _within(concluded)
        case m.Range(m.ObjectProperty() | m.Inverse() as role, concluded):
            yield from _within(m.Only(role, concluded))


def _within(concluded: Expression) -> Iterator[Covering]:
    match concluded:
        case m.Or():
            yield tuple(disjuncts(concluded))
        case m.And(operands):
            for operand in operands:
                yield from _within(operand)
        case m.Some(role, filler) | m.Only(role, filler) if not isinstance(role, m.DataProperty):
            if isinstance(filler, m.OneOf):
                yield tuple(m.HasValue(role, member) for member in filler.members)
            else:
                yield from _within(filler)
