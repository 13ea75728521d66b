"""What the built-ins share: type checks, numeric promotion, limits on size, and XPath's order.

SPARQL's operators use them too. A function that reads an argument raises `WrongType` if that has
another type.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, TypeVar

from elasp.data.errors import TooLarge
from elasp.data.moments import midnight, months_later
from elasp.data.numerals import read_decimal, simplest
from elasp.data.values import (
    URI,
    Binary,
    Boolean,
    Double,
    Duration,
    Float,
    Floating,
    Moment,
    Rational,
    Tagged,
    Value,
)

T = TypeVar("T")

MOST_DIGITS = 10_000
MOST_CHARACTERS = 1_000_000

_MOST_BITS = MOST_DIGITS * 3322 // 1000
_NUMBERS = {int, Fraction, Float, Double}

_REFERENCE_DAYS = [midnight(1696, 9), midnight(1697, 2), midnight(1903, 3), midnight(1903, 7)]
"""XML Schema orders two durations if they end in the same order from each of these days."""


class Undefined(Exception):
    """The built-in has no result for these arguments, as for a division by zero."""


class WrongType(Undefined):
    """XPath's type error: a function has no result for any argument of this type."""


def expect(kind: type[T], value: Value) -> T:
    """The value, if it is an instance of `kind`. Otherwise raises `WrongType`."""
    if not isinstance(value, kind):
        raise WrongType
    return value


def text(value: Value) -> str:
    """The characters of a string, with or without a language, or of a URI."""
    return value.text if isinstance(value, Tagged | URI) else expect(str, value)


def exact(value: Value) -> Rational:
    """A number of any type as a rational, without rounding. NaN and infinity raise `Undefined`."""
    if isinstance(value, int | Fraction):
        return value
    try:
        return simplest(Fraction(expect(Floating, value).number))
    except (ValueError, OverflowError):
        raise Undefined from None


def quantity(value: Value) -> Value:
    """The number that a string such as "-1.5" spells. Any other value is given back as it is."""
    is_numeral = isinstance(value, str) and re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", value)
    return read_decimal(text(value)) if is_numeral else value


def floating_type(values: tuple[Value, ...]) -> type[Floating] | None:
    """The common type of some numbers under XPath's numeric promotion.

    That is `Double` if one is a double, else `Float` if one is a float, and None if all are exact.
    """
    types = set(map(type, values))
    if not types <= _NUMBERS:
        raise WrongType
    return Double if Double in types else Float if Float in types else None


def promoted(kind: type[Floating], value: Value) -> float:
    """A number as a Python float. An exact number is first rounded to the type `kind`."""
    return (value if isinstance(value, Floating) else kind.nearest(exact(value))).number


def check_bits(bits: int) -> None:
    """Raise `TooLarge` if a number of so many bits would have more than about `MOST_DIGITS`."""
    if bits > _MOST_BITS:
        raise TooLarge(f"A built-in would compute a number of more than {MOST_DIGITS:,} digits.")


def bits_of(number: Rational) -> int:
    """The number of bits in the numerator or in the denominator, whichever has more."""
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def bounded(number: Rational) -> Rational:
    """A computed number, as an `int` if it is whole. Raises `TooLarge` if it is too long."""
    check_bits(bits_of(number))
    return simplest(number)


def check_length(length: int) -> None:
    """Raise `TooLarge` if a string of this length would exceed `MOST_CHARACTERS`."""
    if length > MOST_CHARACTERS:
        raise TooLarge(f"A built-in would make a string of over {MOST_CHARACTERS:,} characters.")


def family(value: Value) -> Hashable:
    """A key that two values must share if `order` is to compare them.

    All numbers share one key, and strings share one with URIs. Each language has its own, and so
    has each kind of date or time. These groups are not those of `elasp.data.families`.
    """
    match value:
        case Tagged(_, language):
            return Tagged, language
        case Moment(kind) | Binary(kind):
            return kind
    return int if type(value) in _NUMBERS else str if type(value) is URI else type(value)


def order(left: Value, right: Value) -> int | None:
    """-1, 0 or 1 as the left is less than, equal to or greater than the right, as in XPath.

    It is None if they do not compare: for different types, for NaN, and for some durations.

    >>> order(1, Double.nearest(1)), order("a", "b"), order(1, "1")
    (0, -1, None)
    """
    if type(left) in _NUMBERS and type(right) in _NUMBERS:
        if kind := floating_type((left, right)):
            return _sign(promoted(kind, left), promoted(kind, right))
        return _sign(left, right)
    match left, right:
        case str() | URI(), str() | URI():
            return _sign(text(left), text(right))
        case Tagged(first, language), Tagged(second, other) if language == other:
            return _sign(first, second)
        case Boolean(), Boolean():
            return _sign(left, right)
        case Moment() as one, Moment() as another if one.kind == another.kind:
            return _sign(one.instant, another.instant)
        case Duration() as one, Duration() as another if one != another:
            signs = {_sign(_end(day, one), _end(day, another)) for day in _REFERENCE_DAYS}
            return (signs.pop() or None) if len(signs) == 1 else None
    return 0 if left == right else None


def _end(start: int, duration: Duration) -> Rational:
    return months_later(start, duration.months) + duration.seconds


def _sign(left: Any, right: Any) -> int | None:
    return -1 if left < right else 1 if left > right else 0 if left == right else None


def agrees(given: Value | None, computed: Value) -> bool:
    """Whether a computed value fits an argument, which is unbound, identical or equal to it."""
    return given is None or given == computed or order(given, computed) == 0
