"""Protégé's `temporal:` built-ins: Allen's interval relations, and durations between instants.

Each takes a granularity, such as days. An instant is first truncated to its granule, which is then
the number of its day. All relations and durations are computed on these numbers.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from elasp.data import moments
from elasp.data.builtins.arguments import Undefined, WrongType, bounded, exact, quantity
from elasp.data.builtins.kinds import Arguments, Builtin, Check, Function, Row
from elasp.data.errors import Unsupported
from elasp.data.values import Moment, Value

_MONTHS = {"years": 12, "months": 1}
_MILLISECONDS = {
    "days": 1000 * moments.DAY,
    "hours": 3_600_000,
    "minutes": 60_000,
    "seconds": 1000,
    "milliseconds": 1,
}
GRANULARITIES = frozenset((*_MONTHS, *_MILLISECONDS))

_KINDS = ("dateTime", "date", "gYearMonth", "gYear")
_RELATIONS: dict[str, Callable[[int, int, int, int], bool]] = {
    # The first period runs from a to b, and the second from c to d.
    "equals": lambda a, b, c, d: a == c and b == d,
    "before": lambda a, b, c, d: b < c,
    "meets": lambda a, b, c, d: b + 1 == c,
    "overlaps": lambda a, b, c, d: a <= c <= b <= d,
    "contains": lambda a, b, c, d: a <= c and d <= b,
    "during": lambda a, b, c, d: c <= a and b <= d and (a, b) != (c, d),
    "starts": lambda a, b, c, d: a == c and b < d,
    "finishes": lambda a, b, c, d: c < a and b == d,
    "intersects": lambda a, b, c, d: a <= d and c <= b,
}
_CONVERSES = {
    "after": "before",
    "metBy": "meets",
    "overlappedBy": "overlaps",
    "startedBy": "starts",
    "finishedBy": "finishes",
}
_BOUNDS = {
    "LessThan": operator.lt,
    "LessThanOrEqualTo": operator.le,
    "EqualTo": operator.eq,
    "GreaterThan": operator.gt,
    "GreaterThanOrEqualTo": operator.ge,
}


def instant(value: Value) -> Moment:
    """The dateTime at which a date, a year or the like starts.

    A string is read as one of these, and may leave out seconds and minutes, as in `1998-12-02T12`.
    """
    if isinstance(value, Moment) and value.kind in _KINDS:
        return Moment("dateTime", value.clock, value.zone)
    if not isinstance(value, str):
        raise WrongType
    if (written := value.strip()) == "now":
        raise Unsupported('"now" would give another answer on every run.')
    if re.search("T[0-9]{2}(:[0-9]{2})?$", written):
        written += ":00" * (2 - written.count(":"))
    for kind in _KINDS:
        try:
            return instant(moments.read_moment(kind, written))
        except ValueError:
            continue
    raise WrongType


def _is_granularity(value: Value) -> bool:
    return isinstance(value, str) and value.lower() in GRANULARITIES


def _granularity(value: Value) -> str:
    if not _is_granularity(value):
        raise WrongType
    return str(value).lower()


def _granule(value: Value, granularity: str) -> int:
    seconds = instant(value).instant
    if granularity in _MONTHS:
        return moments.month_at(seconds) // _MONTHS[granularity]
    return 1000 * seconds // _MILLISECONDS[granularity]


def _related(name: str, wanted: bool, *arguments: Value) -> bool:
    """Whether the relation `name` holds, or with `wanted` false whether it fails.

    The arguments are two instants, an instant and the ends of a period, or the ends of two periods.
    A granularity may follow.
    """
    granularity = "milliseconds"
    if _is_granularity(arguments[-1]):
        granularity, arguments = _granularity(arguments[-1]), arguments[:-1]
    if not 2 <= len(arguments) <= 4:
        raise WrongType
    granules = [_granule(argument, granularity) for argument in arguments]
    cut = len(granules) // 2
    first, second = (granules[0], granules[cut - 1]), (granules[cut], granules[-1])
    if first[0] > first[1] or second[0] > second[1]:
        raise Undefined
    if name in _CONVERSES:
        name, first, second = _CONVERSES[name], second, first
    return _RELATIONS[name](*first, *second) == wanted


def _duration(one: Value, other: Value, unit: Value) -> int:
    granularity = _granularity(unit)
    return abs(_granule(one, granularity) - _granule(other, granularity))


def _bounds_duration(
    compare: Callable[..., bool], wanted: bool, count: Value, *arguments: Value
) -> bool:
    return compare(exact(quantity(count)), _duration(*arguments)) == wanted


def _later(start: Value, count: Value, unit: Value) -> Value:
    moment, granularity, granules = instant(start), _granularity(unit), exact(quantity(count))
    if not isinstance(granules, int):
        raise Undefined
    if granularity in _MONTHS:
        clock = moments.months_later(moment.clock, granules * _MONTHS[granularity])
    else:
        clock = moment.clock + Fraction(granules * _MILLISECONDS[granularity], 1000)
    return Moment("dateTime", bounded(clock), moment.zone)


class _Add(Function):
    """temporal:add. If its result is bound, that may be anything that `instant` can read."""

    def solve(self, arguments: Arguments) -> list[Row]:
        if arguments[0] is None:
            return super().solve(arguments)
        return [tuple(arguments)] if super().solve([instant(arguments[0]), *arguments[1:]]) else []


def _with_negation(
    name: str, test: Callable[..., bool], least: int, most: int
) -> dict[str, Builtin]:
    """A test and its negation, such as `before` and `notBefore`.

    The first argument of `test` is the truth value that is wanted.
    """
    return {
        name: Check(partial(test, True), least, most),
        f"not{name[0].upper()}{name[1:]}": Check(partial(test, False), least, most),
    }


BUILTINS: dict[str, Builtin] = {"duration": Function(_duration, 4, 4), "add": _Add(_later, 4, 4)}
for _name in (*_RELATIONS, *_CONVERSES):
    BUILTINS |= _with_negation(_name, partial(_related, _name), 2, 5)
for _name, _compare in _BOUNDS.items():
    BUILTINS |= _with_negation(f"duration{_name}", partial(_bounds_duration, _compare), 4, 4)
