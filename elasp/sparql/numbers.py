"""Exact arithmetic in queries, for numbers that outgrow pyoxigraph's.

Its integers have 64 bits and its decimals 18 places. Beyond that it gives a type error, which a
FILTER takes for false. So where long numbers are about, operators are evaluated here.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import pyoxigraph as ox

from elasp.data import IllTyped, literal_of, value_of
from elasp.model import OWL, XSD, Literal

if TYPE_CHECKING:
    from fractions import Fraction

COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_INTEGER, _DECIMAL, _RATIONAL = XSD + "integer", XSD + "decimal", OWL + "rational"
_EXACT = (_INTEGER, _DECIMAL, _RATIONAL)

NATIVE_DIGITS = 18
"""pyoxigraph holds any number with at most so many digits on each side of the point."""

SAFE_DIGITS = NATIVE_DIGITS // 2
"""And it can multiply any two with at most so many."""

OxTerm = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple


def digits(literal: Literal) -> int:
    """The length of the longer side of an exact number, and 0 for any other literal."""
    if literal.datatype == _RATIONAL:
        return NATIVE_DIGITS + 1
    if literal.datatype not in _EXACT:
        return 0
    return max(map(len, literal.lexical.lstrip("+-").split(".")))


def function_name(symbol: str) -> str:
    """The IRI of the function that stands in for an operator."""
    return f"urn:elasp:exact:{_OPERATORS[symbol].__name__}"


def functions(hear: Callable[[Literal], None]) -> dict[ox.NamedNode, Callable[..., OxTerm | None]]:
    """The exact operators, as pyoxigraph takes them. None is a type error.

    Each number that they compute is passed to `hear`.
    """
    return {ox.NamedNode(function_name(s)): partial(_apply, hear, s) for s in _OPERATORS}


def _apply(hear: Callable[[Literal], None], symbol: str, *operands: OxTerm) -> OxTerm | None:
    left, right = map(_fraction, operands)
    if left is None or right is None:
        return _natively(symbol, *map(_rounded, operands, (left, right)))
    if symbol == "/" and not right:
        return None
    result = _OPERATORS[symbol](left, right)
    if symbol in COMPARISONS:
        return ox.Literal(result)
    try:
        exact = literal_of(value_of(Literal(f"{result.numerator}/{result.denominator}", _RATIONAL)))
    except (IllTyped, ValueError):
        return None
    hear(exact)
    return ox.Literal(exact.lexical, datatype=ox.NamedNode(exact.datatype))


def _fraction(term: OxTerm) -> Fraction | None:
    from decimal import Decimal
    from fractions import Fraction

    if not isinstance(term, ox.Literal) or term.datatype.value not in _EXACT:
        return None
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+|\d+/0*[1-9]\d*)", term.value):
        return None
    numerator, _, denominator = term.value.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))


def _rounded(term: OxTerm, number: Fraction | None) -> OxTerm:
    """Beside a float, a long number is promoted as any other would be."""
    if number is None or not isinstance(term, ox.Literal):
        return term
    if digits(Literal(term.value, term.datatype.value)) <= NATIVE_DIGITS:
        return term
    from decimal import Decimal

    return ox.Literal(float(Decimal(number.numerator) / number.denominator))


def _natively(symbol: str, left: OxTerm, right: OxTerm) -> OxTerm | None:
    if not isinstance(left, ox.Literal) or not isinstance(right, ox.Literal):
        return ox.Literal(_OPERATORS[symbol](left, right)) if symbol in ("=", "!=") else None
    solutions = ox.Store().query(f"SELECT ({left} {symbol} {right} AS ?result) {{}}")
    assert isinstance(solutions, ox.QuerySolutions)
    result: OxTerm | None = next(solutions)[0]
    return result
