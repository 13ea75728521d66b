"""The EL terminology among the axioms of a knowledge base, and the axioms that do not fit it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeGuard

from elasp.model import (
    BOTTOM_OBJECT_PROPERTY,
    NOTHING,
    THING,
    TOP_OBJECT_PROPERTY,
    And,
    Axiom,
    Class,
    EquivalentClasses,
    Expression,
    KnowledgeBase,
    ObjectProperty,
    Some,
    SubClassOf,
)

_BUILT_IN = (THING, NOTHING)


class Misfit(NamedTuple):
    """An axiom that cannot be part of the terminology, and why."""

    axiom: Axiom
    reason: str


def is_el(expression: Expression) -> bool:
    """Whether only class names, owl:Thing, ⊓ and ∃ over named object properties occur."""
    stack = [expression]
    while stack:
        part = stack.pop()
        if isinstance(part, And):
            stack += part.operands
        elif isinstance(part, Some) and isinstance(part.property, ObjectProperty):
            if part.property in (TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY):
                return False
            stack.append(part.filler)
        elif not isinstance(part, Class) or part == NOTHING:
            return False
    return True


class ELTerminology:
    """Class names, each with one definition, with necessary conditions, or with neither.

    Names that are stated to be equivalent are synonyms, and the least of them stands for all:

    - `synonyms` maps each such representative to all its names, sorted;
    - `definitions` holds the C of each A ≡ C;
    - `conditions` holds the C of each A ⊑ C.

    Which axioms are `misfits` does not depend on the order in which they were read.
    """

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self.synonyms = {n: [n] for n in knowledge.entities(Class) if n not in _BUILT_IN}
        self.definitions: dict[Class, Expression] = {}
        self.conditions: dict[Class, list[Expression]] = {}
        self.misfits: list[Misfit] = []
        for axiom in sorted(knowledge.axioms, key=_precedence):
            if reason := self._add(axiom):
                self.misfits.append(Misfit(axiom, reason))
        self.misfits.sort()
        self.synonyms = {n: sorted(names) for n, names in self.synonyms.items() if n == names[0]}

    def _add(self, axiom: Axiom) -> str | None:
        """Take the axiom in, or say why it does not fit."""
        if isinstance(axiom, EquivalentClasses):
            return self._add_equivalence(axiom.operands)
        if not isinstance(axiom, SubClassOf):
            return "it is not a definition of a class"
        if axiom.sup == THING or axiom.sub == NOTHING:
            return None
        if not _is_name(axiom.sub):
            return "its left side is not a class name"
        if not is_el(axiom.sup):
            return "it is outside EL"
        name = self._representative(axiom.sub)
        if name in self.definitions:
            return "its class already has a full definition"
        self.conditions.setdefault(name, []).append(axiom.sup)
        return None

    def _add_equivalence(self, operands: tuple[Expression, ...]) -> str | None:
        if len(set(operands)) == 1:
            return None
        names = {self._representative(operand) for operand in operands if _is_name(operand)}
        if not names:
            return "neither side is a class name"
        if not all(map(is_el, operands)):
            return "it is outside EL"
        bodies = {operand for operand in operands if not _is_name(operand)}
        bodies.update(self.definitions[name] for name in names if name in self.definitions)
        if len(bodies) > 1:
            return "it gives its class a second definition"
        representative = self._unite(names)
        if bodies:
            self.definitions[representative] = bodies.pop()
        return None

    def _representative(self, name: Class) -> Class:
        return self.synonyms[name][0]

    def _unite(self, representatives: Iterable[Class]) -> Class:
        """Make synonyms: they share one list, which starts with the least name."""
        least, *others = ordered = sorted(representatives)
        shared, *smaller = sorted((self.synonyms[n] for n in ordered), key=len, reverse=True)
        for names in smaller:
            shared += names
            self.synonyms.update(dict.fromkeys(names, shared))
        position = shared.index(least)
        shared[0], shared[position] = least, shared[0]
        for name in others:
            self.definitions.pop(name, None)
        return least


def _is_name(expression: Expression) -> TypeGuard[Class]:
    return isinstance(expression, Class) and expression not in _BUILT_IN


def _precedence(axiom: Axiom) -> tuple[int, Axiom]:
    """Synonyms win over definitions, and definitions over necessary conditions."""
    if isinstance(axiom, EquivalentClasses):
        return (0 if all(map(_is_name, axiom.operands)) else 1), axiom
    return 2, axiom
