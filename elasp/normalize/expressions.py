"""From the model's class expressions to concepts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from elasp.model import (
    ANY_LITERAL,
    NOTHING,
    THING,
    TOP_OBJECT_PROPERTY,
    And,
    AtLeast,
    AtMost,
    Axiom,
    Cardinality,
    Class,
    DisjointClasses,
    DisjointUnion,
    EquivalentClasses,
    Expression,
    HasSelf,
    HasValue,
    Individual,
    Literal,
    Not,
    OneOf,
    Only,
    Or,
    Some,
    SubClassOf,
    is_data_range,
)
from elasp.normalize.absorption import Absorber
from elasp.normalize.concepts import BOTTOM, NAME, NOMINAL, TOP
from elasp.normalize.terminology import Terminology
from elasp.structures.graphs import dependencies_first
from elasp.structures.memo import Memo

_MAX_INLINED_HEIGHT = 60


class Translator:
    """Gives each expression its concept: `translator.concept[expression]`.

    On the way it lists the `counted_roles`, which OWL 2 DL requires to be simple, and the
    `data_ranges`, which may be unsupported. The caller checks both.
    """

    def __init__(self, terminology: Terminology) -> None:
        self.absorber = Absorber(terminology)
        self.concept: Memo[Expression, int] = Memo(self._translate)
        self.concept.update({THING: TOP, ANY_LITERAL: TOP, NOTHING: BOTTOM})
        self.counted_roles: list[int] = []
        self.data_ranges: list[int] = []
        self._terminology = terminology

    def nominal(self, term: Individual | Literal) -> int:
        """The concept of just this individual or value."""
        number = self._terminology.terms.number(term)
        if isinstance(term, Literal):
            return self._terminology.ranges.constant(number)
        return self._terminology.concepts.atom(number, NOMINAL)

    def observe(self, expression: Expression, origin: Axiom | None) -> int:
        """A name that marks the members of an expression C: a new N with C ⊑ N, unless C is a name.

        An individual is certainly a C exactly if it is certainly an N, and names show in labels.
        """
        concepts = self._terminology.concepts
        concept = self.concept[expression]
        if concepts.kind[concept] == NAME:
            return concept
        name = concepts.atom(("observed", concept))
        self.absorber.include(concept, name, origin)
        return name

    def inline_definitions(self, axioms: Sequence[Axiom]) -> None:
        """Let each class with a single, acyclic definition stand for that definition.

        Both the class and its complement then unfold lazily, and nothing is absorbed for them.
        The price is that labels no longer show who belongs to the class.
        """
        mentions: Counter[Expression] = Counter()
        definitions: dict[Class, Expression] = {}
        for axiom in axioms:
            match axiom:
                case SubClassOf(sub, _) | DisjointUnion(sub, _):
                    mentions[sub] += 1
                case EquivalentClasses(operands) | DisjointClasses(operands):
                    mentions.update(operands)
                    if isinstance(axiom, EquivalentClasses) and len(operands) == 2:
                        for name, body in (operands, operands[::-1]):
                            if isinstance(name, Class) and not isinstance(body, Class):
                                definitions[name] = body
        needs = {
            name: {part for part in body.walk() if isinstance(part, Class)}
            for name, body in definitions.items()
            if mentions[name] == 1 and name not in self.concept
        }
        heights: dict[Class, int] = {}
        for name in dependencies_first(needs):
            below = max((heights.get(other, 0) for other in needs[name]), default=0)
            height = below + _height(definitions[name])
            if height <= _MAX_INLINED_HEIGHT:
                heights[name] = height
                self.concept[name] = self.concept[definitions[name]]

    def _translate(self, expression: Expression) -> int:
        concepts, role_of = self._terminology.concepts, self._terminology.roles.number
        if isinstance(expression, Class):
            return concepts.atom(expression)
        if is_data_range(expression):
            self.data_ranges.append(self._terminology.ranges.concept(expression))
            return self.data_ranges[-1]
        match expression:
            case Some(property, filler):
                return concepts.some(role_of(property), self.concept[filler])
            case And(operands):
                return concepts.conjunction([self.concept[operand] for operand in operands])
            case Or(operands):
                return concepts.disjunction([self.concept[operand] for operand in operands])
            case Not(operand):
                return self.concept[operand] ^ 1
            case Only(property, filler):
                return concepts.only(role_of(property), self.concept[filler])
            case OneOf(members):
                return concepts.disjunction([self.nominal(member) for member in members])
            case HasValue(property, value):
                return concepts.some(role_of(property), self.nominal(value))
            case HasSelf(property) if TOP_OBJECT_PROPERTY in property.walk():
                return TOP
            case HasSelf(property):
                self.counted_roles.append(role_of(property))
                return concepts.has_self(role_of(property))
        assert isinstance(expression, Cardinality)
        number, role = expression.number, role_of(expression.property)
        qualifier = self.concept[expression.filler]
        lower = 0 if isinstance(expression, AtMost) else number
        if number > (1 if isinstance(expression, AtLeast) else 0):  # ≥1 is ∃, and ≤0 is ∀.
            self.counted_roles.append(role)
        upper = (
            TOP if isinstance(expression, AtLeast) else concepts.at_most(number, role, qualifier)
        )
        return concepts.conjunction((concepts.at_least(lower, role, qualifier), upper))


def _height(expression: Expression) -> int:
    match expression:
        case And(operands) | Or(operands):
            return 1 + max(map(_height, operands))
        case Not(inner) | Some(_, inner) | Only(_, inner) | Cardinality(_, _, inner):
            return 1 + _height(inner)
    return 0
