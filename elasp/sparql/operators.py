"""SPARQL's operators (SPARQL 1.1, sections 17.2 and 17.3). Throughout, None is a type error.

Numeric promotion, arithmetic and order are those of the SWRL built-ins, so a query and a rule
agree. This module adds what SPARQL does differently: it works on terms rather than values, so a
result has a datatype of its own, and it tells an error from false.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, cast

from elasp.data import IllTyped, Value, literal_of, value_of
from elasp.data.builtins import evaluate
from elasp.data.builtins.arguments import family, order
from elasp.data.literals import INTEGER_BOUNDS
from elasp.data.values import Boolean, Double, Duration, Floating, Moment, Number, Tagged
from elasp.model import OWL, SWRLB, XSD, Literal
from elasp.sparql.terms import RdfTerm

NUMERIC_TYPES = (*INTEGER_BOUNDS, "decimal", "float", "double")
STRING, DECIMAL = XSD + "string", XSD + "decimal"
DAY_TIME = XSD + "dayTimeDuration"
TRUE, FALSE = Literal("true", XSD + "boolean"), Literal("false", XSD + "boolean")

_INTEGER, _RATIONAL = XSD + "integer", OWL + "rational"
_NUMBERS = (int, Fraction, Floating)
_ORDERED = (*_NUMBERS, str, Tagged, Boolean, Moment, Duration)
_ORDERED_IN_PYTHON = {(str, str), *product((int, Fraction), repeat=2)}
_FALSE_IF_ILL_TYPED = {XSD + name for name in (*NUMERIC_TYPES, "boolean")}
_SMALL = 2**256
"""A result below this is far from the limit on digits, so it may bypass the built-ins."""

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_ON_INTEGERS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


@lru_cache(2**16)
def value(term: RdfTerm | None) -> Value | None:
    """The value of a literal. None for an ill-typed one, and for any other term."""
    if type(term) is not Literal:
        return None
    lexical = term.lexical
    if term.datatype == _INTEGER and len(lexical) < 50 and lexical.isascii() and lexical.isdigit():
        return int(lexical)
    try:
        return value_of(term)
    except IllTyped:
        return None


def number(term: RdfTerm | None) -> Number | None:
    """The value of a numeric literal, or else None."""
    found = value(term)
    return found if isinstance(found, _NUMBERS) else None


def built_in(name: str, *arguments: Any) -> Any:
    """The result of the `swrlb:` built-in `name` for these inputs.

    It is None if an input is None, or if there is no result. Raises `TooLarge`.
    """
    if any(argument is None for argument in arguments):
        return None
    rows = evaluate(SWRLB + name, [None, *arguments])
    return rows[0][0] if rows else None


def numeric(result: Number | None, *operands: RdfTerm, decimal: bool = False) -> Literal | None:
    """A computed number as a literal.

    A whole number is an xsd:integer, unless `decimal` is set or one of the operands is a decimal or
    a rational. Then it is an xsd:decimal, as the result of `1.5 + 1.5` must be.
    """
    if result is None:
        return None
    literal = literal_of(result)
    datatypes = [term.datatype for term in operands if isinstance(term, Literal)]
    if type(result) is int and (decimal or DECIMAL in datatypes or _RATIONAL in datatypes):
        return Literal(literal.lexical, DECIMAL, "")
    return literal


def boolean(holds: bool | None) -> Literal | None:
    """A truth value as a literal. An error stays one."""
    return None if holds is None else TRUE if holds else FALSE


def truth(term: RdfTerm | None) -> bool | None:
    """The effective boolean value of a term, by which FILTER tests it, or None if it has none."""
    if term is TRUE or term is FALSE:
        return term is TRUE
    match value(term):
        case Boolean(holds):
            return holds
        case int() | Fraction() | str() as found:
            return bool(found)
        case Tagged(text):
            return bool(text)
        case Floating(number=size):
            return size != 0 and size == size
        case None if isinstance(term, Literal) and term.datatype in _FALSE_IF_ILL_TYPED:
            return False
    return None


def compare(symbol: str, left: RdfTerm, right: RdfTerm) -> bool | None:
    """Whether one of the `COMPARISONS` holds between two terms, or None for a type error.

    Values of different types are unequal, and ordering them is an error. If a literal is ill-typed,
    or of a datatype that SPARQL does not order, `=` is true for the same term or value, false
    against a string with a language, and otherwise an error.

    >>> one, text = Literal("1", XSD + "integer"), Literal("1")
    >>> compare("=", one, text), compare("<", one, text)
    (False, None)
    """
    if type(left) is not Literal or type(right) is not Literal:
        return left == right if symbol == "=" else None
    holds, one, other = COMPARISONS[symbol], value(left), value(right)
    types = type(one), type(other)
    # Two short cuts for the commonest operands. They give what `order` would.
    if types in _ORDERED_IN_PYTHON:
        return holds(one, other)
    if Double in types and isinstance(one, _NUMBERS) and isinstance(other, _NUMBERS):
        with suppress(OverflowError):
            return holds(_as_double(one), _as_double(other))
    if isinstance(one, _ORDERED) and isinstance(other, _ORDERED):
        if (ordering := order(one, other)) is not None:
            return holds(ordering, 0)
        # Within one type, as for NaN or for P1M against P30D, having no order is no error.
        return False if symbol == "=" or family(one) == family(other) else None
    if symbol != "=":
        return None
    if left == right or (one is not None and one == other):
        return True
    return False if left.language or right.language else None


def _as_double(number: Number) -> float:
    return number.number if isinstance(number, Floating) else float(number)


def calculate(symbol: str, left: RdfTerm, right: RdfTerm) -> Literal | None:
    """The result of `+`, `-`, `*` or `/` on numbers, or of `+` or `-` on dates and durations."""
    one, other = value(left), value(right)
    is_integral = type(one) is type(other) is int and symbol != "/"
    if is_integral and cast(Literal, left).datatype == cast(Literal, right).datatype == _INTEGER:
        result = _ON_INTEGERS[symbol](one, other)
        if abs(result) < _SMALL:
            return Literal(str(result), _INTEGER, "")
    if isinstance(one, _NUMBERS) and isinstance(other, _NUMBERS):
        result = built_in(_ARITHMETIC[symbol], one, other)
        return numeric(result, left, right, decimal=symbol == "/")
    if symbol == "+" and isinstance(one, Duration) and isinstance(other, Moment):
        one, other = other, one
    match symbol, one, other:
        case "-", Moment(kind) as end, Moment(same) as start if kind == same and kind[0] != "g":
            return duration(Duration(0, end.instant - start.instant), DAY_TIME)
        case "+" | "-", Moment() as start, Duration() as length:
            moved = _shifted(start, length if symbol == "+" else _negated(length))
            return literal_of(moved) if moved else None
        case "+" | "-", Duration(months, seconds), Duration() as length:
            length = length if symbol == "+" else _negated(length)
            total = Duration(months + length.months, seconds + length.seconds)
            datatypes = {term.datatype for term in (left, right) if isinstance(term, Literal)}
            return duration(total, datatypes.pop() if len(datatypes) == 1 else XSD + "duration")
    return None


def sign(symbol: str, term: RdfTerm) -> Literal | None:
    """Unary plus and minus."""
    found = value(term)
    if isinstance(term, Literal) and isinstance(found, Duration):
        return duration(found if symbol == "+" else _negated(found), term.datatype)
    return numeric(built_in("unaryPlus" if symbol == "+" else "unaryMinus", number(term)), term)


def duration(length: Duration, datatype: str) -> Literal | None:
    """The literal of a duration. There is none for months and seconds of opposite signs."""
    if length.months * length.seconds < 0:
        return None
    is_no_months = datatype == XSD + "yearMonthDuration" and not length.months
    return Literal("P0M" if is_no_months else literal_of(length).lexical, datatype, "")


def _negated(length: Duration) -> Duration:
    return Duration(-length.months, -length.seconds)


def _shifted(start: Moment, length: Duration) -> Moment | None:
    """A date or time plus a duration: first its months, which a time ignores, then its seconds."""
    if start.kind[0] == "g":
        return None
    kind = start.kind[0].upper() + start.kind[1:]
    moved: Moment | None = start
    if length.months and start.kind != "time":
        moved = built_in(f"addYearMonthDurationTo{kind}", moved, Duration(length.months, 0))
    if length.seconds:
        moved = built_in(f"addDayTimeDurationTo{kind}", moved, Duration(0, length.seconds))
    return moved
