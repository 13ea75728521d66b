"""The kinds of built-in, which differ in the arguments that they can bind.

    kind          binds                                          example
    Check         nothing                                        lessThan(a, b)
    Function      the first argument                             multiply(result, a, b)
    Enumeration   the first argument, to each of many values     member(x, list)
    Invertible    any one argument                               add(sum, a, b)
    Composite     the first from the others, or those from it    date(d, year, month, day)

`least` and `most` count all the arguments of an atom, the result included.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from elasp.data.builtins.arguments import agrees
from elasp.data.values import Value

Row = tuple[Value, ...]
Arguments = Sequence[Any]
"""Values, with None for those that are unbound."""


class Builtin(ABC):
    """A relation of `least` to `most` arguments. With `most` None, there is no upper limit."""

    binds_result = True
    """Whether the first argument may be unbound."""

    def __init__(self, least: int, most: int | None) -> None:
        self.least, self.most = least, most

    def takes(self, arity: int) -> bool:
        """Whether it has a form with so many arguments."""
        return self.least <= arity and (self.most is None or arity <= self.most)

    def can_solve(self, bound: Sequence[bool]) -> bool:
        """Whether `solve` can find the other arguments, if those that are flagged are bound."""
        return all(bound[self.binds_result :])

    @abstractmethod
    def solve(self, arguments: Arguments) -> list[Row]:
        """The tuples of the relation that agree with the bound arguments.

        If there are none, it may raise `Undefined` instead of giving an empty list.
        """


class Check(Builtin):
    """A test. All arguments must be bound, and `holds` takes them all."""

    binds_result = False

    def __init__(self, holds: Callable[..., bool], least: int = 2, most: int = 2) -> None:
        super().__init__(least, most)
        self.holds = holds

    def solve(self, arguments: Arguments) -> list[Row]:
        return [tuple(arguments)] if self.holds(*arguments) else []


class Enumeration(Builtin):
    """The first argument is any one of the values that `results` gives for the others."""

    def __init__(self, results: Callable[..., Iterable[Value]], least: int, most: int) -> None:
        super().__init__(least, most)
        self.results = results

    def solve(self, arguments: Arguments) -> list[Row]:
        first, *inputs = arguments
        results = self.results(*inputs)
        if first is None:
            return [(result, *inputs) for result in dict.fromkeys(results)]
        return [tuple(arguments)] if any(agrees(first, result) for result in results) else []


class Function(Builtin):
    """The first argument is computed from the others."""

    def __init__(self, compute: Callable[..., Value], least: int, most: int | None) -> None:
        super().__init__(least, most)
        self.compute = compute

    def solve(self, arguments: Arguments) -> list[Row]:
        first, *inputs = arguments
        result = self.compute(*inputs)
        return [(result if first is None else first, *inputs)] if agrees(first, result) else []


def unary(compute: Callable[[Value], Value]) -> Function:
    """A function of one input."""
    return Function(compute, 2, 2)


def binary(compute: Callable[[Value, Value], Value]) -> Function:
    """A function of two inputs."""
    return Function(compute, 3, 3)


class Invertible(Function):
    """A function that can also be solved for one of its inputs.

    `inverse` takes all arguments, the result first and one input as None, and gives that input. The
    answer is checked by computing the result from it.
    """

    def __init__(
        self,
        compute: Callable[..., Value],
        inverse: Callable[..., Value],
        least: int,
        most: int | None,
    ) -> None:
        super().__init__(compute, least, most)
        self.inverse = inverse

    def can_solve(self, bound: Sequence[bool]) -> bool:
        return sum(bound) >= len(bound) - 1

    def solve(self, arguments: Arguments) -> list[Row]:
        if None in arguments[1:]:
            missing = self.inverse(*arguments)
            arguments = [missing if argument is None else argument for argument in arguments]
        return super().solve(arguments)


def involution(compute: Callable[[Value], Value]) -> Invertible:
    """A function that is its own inverse."""
    return Invertible(compute, lambda result, _: compute(result), 2, 2)


class Composite(Builtin):
    """The first argument is a whole, such as a date, and the others are its parts.

    `build(*parts)` gives the whole, and `split(whole)` gives the parts. `read(index, part)` puts a
    part as a rule gives it, such as the string "5", into the form that `split` would give. If all
    arguments are bound, the parts need not be normalised: 14 months agree with 1 year and 2 months.
    """

    def __init__(
        self,
        build: Callable[..., Value],
        split: Callable[[Value], Row],
        read: Callable[[int, Value], Value],
        least: int,
        most: int,
    ) -> None:
        super().__init__(least, most)
        self.build, self.split, self.read = build, split, read

    def can_solve(self, bound: Sequence[bool]) -> bool:
        return bound[0] or all(bound[1:])

    def solve(self, arguments: Arguments) -> list[Row]:
        whole, *given = arguments
        parts = [None if part is None else self.read(i, part) for i, part in enumerate(given)]
        if whole is None:
            return [(self.build(*parts), *given)]
        found = self.split(whole)[: len(given)]
        if all(map(agrees, parts, found)):
            return [(whole, *(f if g is None else g for g, f in zip(given, found, strict=True)))]
        if None in parts:
            return []
        rebuilt = self.split(self.build(*parts))[: len(given)]
        return [tuple(arguments)] if rebuilt == found else []
