"""Built-ins and tests of data ranges, evaluated once for each distinct input.

Values travel as their numbers, so they stay exact however large they are.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from elasp.data import TooLarge, Unsupported
from elasp.errors import InputError
from elasp.model import SWRLB, Axiom
from elasp.normalize.atoms import Atom, Call, Sort
from elasp.normalize.concepts import BOTTOM, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.normalize.weakening import describe

MAX_FEEDBACK = 50_000
"""How often the built-ins of one rule may be evaluated on values that the rule itself led to."""

_OPERATORS: dict[str | int, tuple[str, str]] = {
    SWRLB + "lessThan": ("<", ">="),
    SWRLB + "lessThanOrEqual": ("<=", ">"),
    SWRLB + "greaterThan": (">", "<="),
    SWRLB + "greaterThanOrEqual": (">=", "<"),
    SWRLB + "equal": ("=", "!="),
    SWRLB + "notEqual": ("!=", "="),
}
"""How clingo writes each comparison of ranks, and its negation."""


class RuleError(InputError):
    """Some rules cannot be evaluated. Whoever knows their names and files can `place` them."""

    def __init__(self, rules: Sequence[Axiom], effect: str, cure: str) -> None:
        self.rules, self._effect = rules, effect
        super().__init__(self._cause({}), None, None, cure)

    def place(self, file: str | None, names: Mapping[Axiom, str]) -> None:
        """Give the message a file, and the names of the rules that have any."""
        self.file, self.cause = file, self._cause(names)

    def _cause(self, names: Mapping[Axiom, str]) -> str:
        texts = [f"{names[r]} ({describe(r)})" if r in names else describe(r) for r in self.rules]
        return f"The rule{'s' * (len(texts) > 1)} {' and '.join(texts)} {self._effect}"

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, (self.cause, self.file, self.line, self.cure)


class EndlessRule(RuleError):
    """A rule that does not stop making values or individuals."""

    def __init__(self, rule: Axiom, effect: str, cure: str | None = None) -> None:
        cure = cure or "Bound the values in its body, for example with swrlb:lessThan"
        super().__init__([rule], effect, cure)


class Precomputed(NamedTuple):
    """A call whose outputs have been worked out beforehand."""

    results: Mapping[tuple[int, ...], list[tuple[int, ...]]]
    default: list[tuple[int, ...]]


class Builtins:
    """The calls of one normal form. `results` records each, by its index and its inputs.

    clingo compares values itself where it can. With `records_all` it does not, so that comparisons
    are recorded too.
    """

    def __init__(self, form: NormalForm, *, records_all: bool = False) -> None:
        self._records_all = records_all
        self.calls, self.terms = form.clauses.calls, form.terms
        self.results: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
        self.tables: dict[int, Precomputed] = {}
        """The results of `not known` and of aggregates, by the index of the call."""
        self._form = form
        self._makers: dict[int, frozenset[Axiom]] = {}
        """For each computed value, the rules that led to it."""
        self._feedback: dict[Axiom, int] = {}

    def operator(self, atom: Atom) -> str | None:
        """clingo's operator for the atom, if it compares two values that are already there."""
        if atom.relation.sort != Sort.CALL or self._records_all:
            return None
        test, bound, negated, _ = self.calls[atom.relation.symbol]
        return _OPERATORS[test][negated] if test in _OPERATORS and all(bound) else None

    def call(self, *key: int) -> list[tuple[int, ...]]:
        """The values of the unbound arguments, given the index of a call and the bound ones."""
        if key not in self.results:
            call, inputs = self._form.clauses.calls[key[0]], key[1:]
            table = self.tables.get(key[0])
            found = (
                table.results.get(inputs, table.default) if table else self._evaluate(call, inputs)
            )
            if call.negated:
                found = [()] if found == [] else []
            self.results[key] = found or []
        return self.results[key]

    def _evaluate(self, call: Call, inputs: tuple[int, ...]) -> list[tuple[int, ...]] | None:
        """None if the answer depends on something that is not interpreted."""
        terms, ranges = self._form.terms, self._form.terminology.ranges
        if any(number not in terms.values for number in inputs):
            return []
        if isinstance(call.test, int):  # A data range, as a concept.
            verdict = TOP if call.test in (TOP, BOTTOM) else ranges.decide(inputs[0], call.test)
            if verdict is None:
                ranges.note_uninterpreted([call.test])
            return None if verdict is None else [()] * (verdict == call.test)
        if unknown := terms.opaque.intersection(inputs):
            ranges.note_uninterpreted(map(ranges.constant, sorted(unknown)))
            return None

        from elasp.data.builtins import evaluate

        assert call.origin
        given = iter(inputs)
        arguments = [terms.values[next(given)] if bound else None for bound in call.bound]
        makers = frozenset().union(*(self._makers.get(number, ()) for number in inputs))
        if call.origin in makers and not all(call.bound):
            self._feedback[call.origin] = self._feedback.get(call.origin, 0) + 1
            if self._feedback[call.origin] > MAX_FEEDBACK:
                cause = f"has made new values from its own results {MAX_FEEDBACK:,} times"
                raise EndlessRule(call.origin, cause)
        try:
            solutions = list(evaluate(call.test, arguments))
        except TooLarge as reason:
            raise EndlessRule(call.origin, f"makes a value that is too large. {reason}") from None
        except Unsupported as reason:
            ranges.note_unsupported_call(f"{str(reason).rstrip('.')} (in {describe(call.origin)})")
            return None
        results = []
        for solution in solutions:
            outputs = [
                value for value, bound in zip(solution, call.bound, strict=True) if not bound
            ]
            for value in outputs:
                if not terms.knows(value):
                    self._makers[terms.value(value)] = makers | {call.origin}
            results.append(tuple(map(terms.value, outputs)))
        return results
