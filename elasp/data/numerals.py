"""Exact numbers to and from digits, of any length.

By default, Python's `int` and `str` refuse to convert more than 4,300 digits.
"""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

from elasp.data.values import Rational

_ALWAYS_CONVERTED = 640
"""`int` converts so many digits, however low `sys.set_int_max_str_digits` has set the limit."""

_ROUNDED_DIGITS = 18


def simplest(number: Rational) -> Rational:
    """The number, as an `int` if it is whole."""
    return number.numerator if number.denominator == 1 else number


def read_integer(numeral: str) -> int:
    """The value of digits after an optional sign."""
    if len(numeral) <= _ALWAYS_CONVERTED:
        return int(numeral)
    half = len(numeral) // 2
    high, low = read_integer(numeral[:-half]), read_integer(numeral[-half:])
    scale: int = 10**half
    return high * scale + (-low if numeral[0] == "-" else low)


def read_decimal(numeral: str) -> Rational:
    """The value of digits with an optional sign and point."""
    whole, _, fraction = numeral.partition(".")
    digits = read_integer(whole + fraction)
    return simplest(Fraction(digits, 10 ** len(fraction))) if fraction else digits


def decimal_places(number: Rational) -> int | None:
    """How many digits follow the point, or None if they never end."""
    denominator = number.denominator
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == denominator else None


def nearest_decimal(number: Rational) -> Rational:
    """The number itself if it is a finite decimal, and otherwise a rounded one.

    That has 18 places, or 18 significant digits if this keeps more.

    >>> numeral(nearest_decimal(Fraction(20, 3))), numeral(nearest_decimal(Fraction(2, 300)))
    ('6.666666666666666667', '0.00666666666666666667')
    """
    if decimal_places(number) is not None:
        return simplest(number)
    inverse = number.denominator // abs(number.numerator)
    leading_zeros = len(numeral(inverse)) - 1
    return simplest(round(Fraction(number), _ROUNDED_DIGITS + leading_zeros))


def quotient(dividend: Rational, divisor: Rational) -> Rational:
    """XPath's division: the `nearest_decimal` to the ratio, if both operands are decimals.

    If one is a rational such as 1/3, the ratio is exact. Raises ZeroDivisionError.
    """
    ratio = Fraction(dividend, divisor)
    if decimal_places(dividend) is None or decimal_places(divisor) is None:
        return simplest(ratio)
    return nearest_decimal(ratio)


def numeral(number: Rational) -> str:
    """The number as text: an integer or a decimal if it is one, and otherwise a ratio.

    >>> numeral(7), numeral(Fraction(-1, 8)), numeral(Fraction(1, 3))
    ('7', '-0.125', '1/3')
    """
    if number.denominator == 1:
        return str(Decimal(number.numerator))
    places = decimal_places(number)
    if places is None:
        return f"{numeral(number.numerator)}/{numeral(number.denominator)}"
    digits = numeral(abs(number.numerator) * 10**places // number.denominator).zfill(places + 1)
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:]}"
