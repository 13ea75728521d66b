"""Data ranges as concepts."""

from __future__ import annotations

from collections.abc import Iterable

from elasp import data
from elasp.model import Datatype, Expression, Literal, OneOf
from elasp.normalize.concepts import BOTTOM, DATA, TOP, Concepts
from elasp.normalize.terms import Terms
from elasp.structures.memo import Memo


class Ranges:
    """The meaning of DATA concepts, whose key is a data range or the number of one value.

    `space[concept]` is its set of values, or None if it cannot be interpreted, as with an unknown
    datatype. Such a range is treated as a bare name, which is sound but may be incomplete. Where an
    answer could depend on it, `note_uninterpreted` records the reason, for a caveat.
    """

    def __init__(self, concepts: Concepts, terms: Terms) -> None:
        self.definitions: dict[Datatype, Expression] = {}
        self.space: Memo[int, data.Space | None] = Memo(self._interpret)
        self.uninterpreted: dict[int, str] = {}
        """The reasons for a caveat, by concept. TOP and BOTTOM hold those that have no concept."""
        self._reasons: dict[int, str] = {}
        self._concepts, self._terms = concepts, terms

    def concept(self, data_range: Expression) -> int:
        """The concept of a data range. Its literals become known values."""
        literals = [part for part in data_range.walk() if isinstance(part, Literal)]
        numbers = [self._terms.literal(literal) for literal in literals]
        if isinstance(data_range, OneOf) and len(set(numbers)) == 1:
            return self.constant(numbers[0])
        return self._concepts.atom(data_range, DATA)

    def constant(self, value: int) -> int:
        """The range of just one value."""
        return self._concepts.atom(value, DATA)

    def value_of(self, concept: int) -> int | None:
        """The value, if the concept is a constant."""
        key = self._concepts.key[concept]
        is_constant = self._concepts.kind[concept] == DATA and not concept & 1
        return key if is_constant and isinstance(key, int) else None

    def decide(self, value: int, concept: int) -> int | None:
        """The concept if the value is in it, its complement if not, and None if nobody knows."""
        key = self._concepts.key[concept]
        if value in self._terms.opaque:
            literal = self._terms[value]
            assert isinstance(literal, Literal)
            self.note_uninterpreted([self.constant(value)])
            return concept & ~1 if key in (value, Datatype(literal.datatype)) else None
        space = self.space[concept]
        if space is None:
            return None
        return concept if self._terms.values[value] in space else concept ^ 1

    def note_uninterpreted(self, concepts: Iterable[int]) -> None:
        """Record that answers may depend on what these uninterpreted ranges mean."""
        for concept in concepts:
            if self.space[concept] is None:
                self.uninterpreted[concept & ~1] = self._reasons[concept & ~1]

    def note_uncounted(self, reason: str) -> None:
        """Record that answers may depend on the size of a set of values, which is not known."""
        self.uninterpreted[TOP] = reason

    def note_unsupported_call(self, reason: str) -> None:
        """Record that answers may depend on a call of a built-in that could not be evaluated."""
        self.uninterpreted[BOTTOM] = reason

    def _interpret(self, concept: int) -> data.Space | None:
        if concept & 1:
            space = self.space[concept ^ 1]
            return None if space is None else ~space
        key = self._concepts.key[concept]
        try:
            if not isinstance(key, int):
                return self._space_of(key)  # type: ignore[arg-type]
            if key in self._terms.opaque:
                raise data.Unsupported(f"the value of {self._describe(key)} is unknown")
            return data.singleton(self._terms.values[key])
        except (data.Unsupported, data.IllTyped) as reason:
            self._reasons[concept] = str(reason)
            return None

    def _space_of(self, data_range: Expression) -> data.Space:
        for part in data_range.walk():
            if isinstance(part, Literal) and self._terms.literal(part) in self._terms.opaque:
                raise data.Unsupported(
                    f"the value of {self._describe(self._terms.literal(part))} is unknown"
                )
        return data.space_of(data_range, self.definitions)

    def _describe(self, value: int) -> str:
        literal = self._terms[value]
        assert isinstance(literal, Literal)
        return f"{literal.lexical!r}^^<{literal.datatype}>"
