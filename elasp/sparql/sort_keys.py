"""Strings that sort as numbers do, however long the numbers or their digits run."""

from __future__ import annotations

import math
from fractions import Fraction

_LOWEST, _NEGATIVE, _POSITIVE, _HIGHEST, _UNORDERED = "abcde"
_COMPLEMENT = str.maketrans("0123456789abcdef", "fedcba9876543210")


def sort_key(number: int | Fraction | float) -> str:
    """The terms of the continued fraction. NaN comes last.

    A number rises with its first term, falls with its second, and so on. Its end counts as an
    infinite term.

    >>> sorted([0.5, math.inf, Fraction(1, 3), -10, 0, -math.inf, -2, 1], key=sort_key)
    [-inf, -10, -2, 0, Fraction(1, 3), 0.5, 1, inf]
    """
    if isinstance(number, float) and not math.isfinite(number):
        return _UNORDERED if math.isnan(number) else _HIGHEST if number > 0 else _LOWEST
    numerator, denominator = number.as_integer_ratio()
    terms, sign = [], 1
    while denominator:
        whole, rest = divmod(numerator, denominator)
        terms.append(_integer(sign * whole))
        numerator, denominator, sign = denominator, rest, -sign
    return "".join(terms) + (_HIGHEST if sign > 0 else _LOWEST)


def _integer(number: int) -> str:
    digits = f"{abs(number):x}"
    text = f"{len(digits):08x}{digits}"
    return _NEGATIVE + text.translate(_COMPLEMENT) if number < 0 else _POSITIVE + text
