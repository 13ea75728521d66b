"""Protégé's mathematical built-ins, `swrlm:`, which compute in doubles.

The formula of `swrlm:eval` refers to the variables of its rule by name. On loading,
`libraries.with_plain_arguments` puts the arguments in the order in which the formula first uses
them. So evaluation needs only their values, and not their names.

>>> parsed = formula("2 width + height ^ 2")
>>> parsed.names, parsed.value([1.0, 3.0])
(('width', 'height'), 11.0)
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple, NoReturn

from elasp.data.builtins.arguments import promoted, text
from elasp.data.builtins.arithmetic import divide_floats, float_power, mod_floats
from elasp.data.builtins.kinds import Builtin, Function, unary
from elasp.data.errors import Unsupported, quoted
from elasp.data.values import Double, Value

_DEEPEST_NESTING = 40
_TOKEN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\??[^\W\d]\w*|[<>=!]=|&&|\|\||\S"


class _Operation(NamedTuple):
    function: Callable[..., float]
    arity: int


def _real(function: Callable[..., float], *numbers: float) -> float:
    """Apply a function of `math`, but give NaN or an infinity where it raises an error."""
    try:
        return float(function(*numbers))
    except ValueError:
        return math.nan
    except OverflowError:
        return math.copysign(math.inf, numbers[0] if function is math.sinh else 1)


def _logarithm(function: Callable[[float], float], number: float) -> float:
    return function(number) if number else -math.inf


def _whole(rounding: Callable[[float], int], number: float) -> float:
    return rounding(number) if math.isfinite(number) else number


_ANALYTIC = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp sqrt"
_FUNCTIONS = {
    **{name: _Operation(getattr(math, name), 1) for name in _ANALYTIC.split()},
    "ln": _Operation(partial(_logarithm, math.log), 1),
    "log": _Operation(partial(_logarithm, math.log10), 1),
    "abs": _Operation(abs, 1),
    "floor": _Operation(partial(_whole, math.floor), 1),
    "ceil": _Operation(partial(_whole, math.ceil), 1),
    "atan2": _Operation(math.atan2, 2),
    "pow": _Operation(float_power, 2),
    "mod": _Operation(mod_floats, 2),
    "if": _Operation(lambda test, then, otherwise: then if test > 0 else otherwise, 3),
}
_LEVELS: list[dict[str, Callable[..., float]]] = [
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": divide_floats, "%": mod_floats},
]
"""The infix operators that group to the left, from the loosest to the tightest."""
_PREFIX: dict[str, Callable[..., float]] = {
    "-": operator.neg,
    "+": operator.pos,
    "!": operator.not_,
}


class PostfixFormula(NamedTuple):
    """A parsed formula.

    `steps` has its numbers, names and operations in postfix order. `names` has each name once, in
    the order of first use.
    """

    steps: tuple[float | str | _Operation, ...]
    names: tuple[str, ...]

    def parameters(self, count: int) -> tuple[str, ...]:
        """The names that `count` arguments stand for.

        Unless every name gets an argument, `e` is left out, and means Euler's number.
        """
        if count == len(self.names):
            return self.names
        return tuple(name for name in self.names if name != "e")

    def value(self, arguments: Sequence[float]) -> float:
        """The result, given a number for each of the `parameters`."""
        values = {"e": math.e, **dict(zip(self.parameters(len(arguments)), arguments, strict=True))}
        stack: list[float] = []
        for step in self.steps:
            if isinstance(step, _Operation):
                stack[-step.arity :] = [_real(step.function, *stack[-step.arity :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]


@lru_cache(maxsize=256)
def formula(source: str) -> PostfixFormula:
    """Parse the text of a formula. Raises `Unsupported` if it is malformed."""
    parser = _Parser(source)
    parser.infix(0)
    if parser.peek():
        parser.fail(f"{quoted(parser.peek())} is out of place")
    names = dict.fromkeys(step for step in parser.steps if isinstance(step, str))
    return PostfixFormula(tuple(parser.steps), tuple(names))


class _Parser:
    def __init__(self, source: str) -> None:
        self.steps: list[float | str | _Operation] = []
        self._source, self._depth = source, 0
        self._tokens = re.findall(_TOKEN, source)[::-1]

    def fail(self, reason: str) -> NoReturn:
        raise Unsupported(f"The formula {quoted(self._source)} cannot be used: {reason}.")

    def peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _expect(self, mark: str) -> None:
        if self.peek() != mark:
            self.fail(f"a {mark} is missing")
        self._tokens.pop()

    def infix(self, level: int) -> None:
        """Read operators of `_LEVELS[level]` or tighter. Factors side by side are multiplied."""
        if level == len(_LEVELS):
            self._factor()
            return
        operators = _LEVELS[level]
        self.infix(level + 1)
        while self.peek() in operators or ("*" in operators and re.match(r"[\w(?]", self.peek())):
            mark = self._tokens.pop() if self.peek() in operators else "*"
            self.infix(level + 1)
            self.steps.append(_Operation(operators[mark], 2))

    def _factor(self) -> None:
        """A power groups to the right, and binds tighter than a sign before it."""
        self._depth += 1
        if self._depth > _DEEPEST_NESTING:
            self.fail("it nests too deeply")
        if self.peek() in _PREFIX:
            sign = _PREFIX[self._tokens.pop()]
            self._factor()
            self.steps.append(_Operation(sign, 1))
        else:
            self._primary()
            if self.peek() == "^":
                self._tokens.pop()
                self._factor()
                self.steps.append(_FUNCTIONS["pow"])
        self._depth -= 1

    def _primary(self) -> None:
        token = self._tokens.pop() if self._tokens else self.fail("it ends too early")
        if token == "(":
            self.infix(0)
            self._expect(")")
        elif token in _FUNCTIONS and self.peek() == "(":
            for index in range(_FUNCTIONS[token].arity):
                self._expect("," if index else "(")
                self.infix(0)
            self._expect(")")
            self.steps.append(_FUNCTIONS[token])
        elif re.match(r"\.?[0-9]", token):
            self.steps.append(float(token))
        elif re.match(r"\??\w", token):
            self.steps.append(math.pi if token == "pi" else token.removeprefix("?"))
        else:
            self.fail(f"{quoted(token)} is out of place")


def _eval(source: Value, *arguments: Value) -> Value:
    parsed = formula(text(source))
    if len(parsed.parameters(len(arguments))) != len(arguments):
        raise Unsupported(f"The formula {quoted(text(source))} needs one argument for each name.")
    return Double.nearest(parsed.value([promoted(Double, argument) for argument in arguments]))


def _of_double(name: str, number: Value) -> Value:
    return Double.nearest(_real(_FUNCTIONS[name].function, promoted(Double, number)))


BUILTINS: dict[str, Builtin] = {
    "sqrt": unary(partial(_of_double, "sqrt")),
    "log": unary(partial(_of_double, "ln")),
    "eval": Function(_eval, 2, None),
}
