"""The axioms of a conflict in the order in which a person would follow them."""

from __future__ import annotations

from collections.abc import Iterable

from elasp import model as m
from elasp.model import Axiom, Structure


def reading_order(axioms: Iterable[Axiom], start: Iterable[Structure]) -> list[Axiom]:
    """The axioms as a chain of reasoning that begins at the names in `start`.

    The order is greedy. Axioms that state a clash, such as a disjointness, come last, and
    assertions first. Among the rest, the next is one whose premises have all been mentioned, and
    that goes on from the name that was introduced most recently.

    >>> a, b, c = map(m.Class, "abc")
    >>> axioms = [m.DisjointClasses((a, c)), m.SubClassOf(b, c), m.SubClassOf(a, b)]
    >>> reading_order(axioms, [a]) == axioms[::-1]
    True
    """
    reached = dict.fromkeys(names_in(start), 0)
    waiting = {axiom: (_premises(axiom), names_in([axiom])) for axiom in axioms}
    ordered: list[Axiom] = []

    def rank(axiom: Axiom) -> tuple[bool, bool, bool, int]:
        premises, names = waiting[axiom]
        ready = any(all(name in reached for name in premise) for premise in premises)
        latest = max((reached.get(name, -1) for name in names), default=-1)
        return _is_clash(axiom), not isinstance(axiom, m.Assertion), not ready, -latest

    while waiting:
        ordered.append(axiom := min(waiting, key=rank))
        for name in waiting.pop(axiom)[1]:
            reached.setdefault(name, len(ordered))
    return ordered


def names_in(parts: Iterable[Structure]) -> list[Structure]:
    """The user's own names, each once, in the order in which they occur."""
    found = (
        item
        for part in parts
        for item in part.walk()
        if isinstance(item, m.AnonymousIndividual)
        or (isinstance(item, m.Entity) and not m.is_reserved(item.iri))
    )
    return list(dict.fromkeys(found))


def _premises(axiom: Axiom) -> list[list[Structure]]:
    """The names on the left of an axiom: one list for each side or disjunct that can trigger it."""
    first = axiom.fields()[0]
    match axiom:
        case m.ClassAssertion(_, subject) | m.PropertyAssertion(_, subject):
            return [[subject]]
        case m.Rule(body) | m.SubPropertyChainOf(body):
            return [names_in(body)]
    sides = [first] if isinstance(first, Structure) else first
    cases = (side.operands if isinstance(side, m.Or) else [side] for side in sides)
    return [names_in([case]) for side in cases for case in side]


def _is_clash(axiom: Axiom) -> bool:
    if isinstance(axiom, m.Rule):
        return not axiom.head
    return isinstance(axiom, m.DisjointClasses | m.DisjointProperties | m.DifferentIndividuals)
