"""The built-ins for numbers.

Integers, decimals and rationals give exact results, except that a quotient whose digits never end
is rounded. If an operand is a float or a double, the arithmetic is that of IEEE 754.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from elasp.data.builtins.arguments import (
    Undefined,
    bits_of,
    bounded,
    check_bits,
    exact,
    expect,
    floating_type,
    promoted,
)
from elasp.data.builtins.kinds import Builtin, Function, Invertible, binary, involution, unary
from elasp.data.numerals import quotient
from elasp.data.values import Double, Floating, Rational, Value


def _operation(
    on_exact: Callable[..., Any], on_floats: Callable[..., float] | None = None
) -> Callable[..., Value]:
    """An operator with XPath's numeric promotion.

    It applies `on_exact` if all operands are exact. Otherwise it promotes them, and applies
    `on_floats`, which by default is the same function.
    """

    def apply(*numbers: Value) -> Value:
        if kind := floating_type(numbers):
            return kind.nearest((on_floats or on_exact)(*(promoted(kind, n) for n in numbers)))
        try:
            return bounded(on_exact(*numbers))
        except ZeroDivisionError:
            raise Undefined from None

    return apply


def divide_floats(dividend: float, divisor: float) -> float:
    """IEEE 754 division, in which dividing by zero gives an infinity or NaN."""
    return dividend / divisor if divisor else dividend * math.copysign(math.inf, divisor)


def mod_floats(dividend: float, divisor: float) -> float:
    """The remainder with the sign of the dividend."""
    return math.nan if not divisor or math.isinf(dividend) else math.fmod(dividend, divisor)


def _exact_power(base: Rational, exponent: int) -> Rational:
    if abs(base) in (0, 1):  # Only the sign and the parity of the exponent matter.
        exponent = exponent and (2 - exponent % 2) * (1 if exponent > 0 else -1)
    check_bits((bits_of(base) - 1) * abs(exponent))
    power = Fraction(base) ** abs(exponent)
    return quotient(1, power) if exponent < 0 else power


def float_power(base: float, exponent: float) -> float:
    """IEEE 754's power, which gives an infinity or NaN where `math.pow` raises an error."""
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and exponent % 1:
            return math.nan
        return math.copysign(math.inf, base if exponent % 2 == 1 else 1)


_plus = _operation(operator.add)
_minus = _operation(operator.sub)
_times = _operation(operator.mul)
_unary_plus = _operation(operator.pos)
_ratio = _operation(Fraction, divide_floats)
_promoted_power = _operation(_exact_power, float_power)


def _fold(operation: Callable[[Value, Value], Value], first: Value, *others: Value) -> Value:
    return reduce(operation, others, _unary_plus(first))


def _missing_term(total: Value, *terms: Value | None) -> Value:
    """The inverse of `add`: the total, less the terms that are bound."""
    return _fold(_minus, total, *(term for term in terms if term is not None))


def _missing_operand(difference: Value, minuend: Value | None, subtrahend: Value | None) -> Value:
    """The inverse of `subtract`: the operand that is None."""
    return _plus(difference, subtrahend) if minuend is None else _minus(minuend, difference)


def _power(base: Value, exponent: Value) -> Value:
    if not floating_type((base, exponent)) and not isinstance(exponent, int):
        exponent = Double.nearest(exact(exponent))
    return _promoted_power(base, exponent)


def round_half_up(number: Rational) -> int:
    """The nearest integer, and the greater one if there are two."""
    return math.floor(number + Fraction(1, 2))


def _rounded(rounding: Callable[[Rational], Rational], number: Value) -> Value:
    """The number under a rounding function. A float keeps its type and its sign, even as zero."""
    if not isinstance(number, Floating):
        return bounded(rounding(exact(number)))
    if not math.isfinite(number.number):
        return number
    result = number.nearest(rounding(exact(number)))
    return number.nearest(math.copysign(result.number, number.number))


def _round_half_to_even(number: Value, precision: Value = 0) -> Value:
    digits = expect(int, exact(precision))
    check_bits(3 * abs(digits))
    return _rounded(lambda rational: round(Fraction(rational), digits), number)


def _trigonometric(function: Callable[[float], float], angle: Value) -> Value:
    radians = promoted(Double, angle)
    return Double.nearest(function(radians) if math.isfinite(radians) else math.nan)


BUILTINS: dict[str, Builtin] = {
    "add": Invertible(partial(_fold, _plus), _missing_term, 2, None),
    "subtract": Invertible(_minus, _missing_operand, 3, 3),
    "multiply": Function(partial(_fold, _times), 2, None),
    "divide": binary(_operation(quotient, divide_floats)),
    "integerDivide": binary(lambda dividend, by: math.trunc(exact(_ratio(dividend, by)))),
    "mod": binary(_operation(lambda a, b: a - b * math.trunc(Fraction(a, b)), mod_floats)),
    "pow": binary(_power),
    "unaryPlus": involution(_unary_plus),
    "unaryMinus": involution(_operation(operator.neg)),
    "abs": unary(_operation(abs)),
    "ceiling": unary(partial(_rounded, math.ceil)),
    "floor": unary(partial(_rounded, math.floor)),
    "round": unary(partial(_rounded, round_half_up)),
    "roundHalfToEven": Function(_round_half_to_even, 2, 3),
    "sin": unary(partial(_trigonometric, math.sin)),
    "cos": unary(partial(_trigonometric, math.cos)),
    "tan": unary(partial(_trigonometric, math.tan)),
}
