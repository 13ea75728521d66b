"""The built-ins for dates, times and durations. XPath's implicit time zone is UTC."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from elasp.data import moments
from elasp.data.builtins.arguments import (
    Undefined,
    WrongType,
    bounded,
    exact,
    expect,
    quantity,
    text,
)
from elasp.data.builtins.arithmetic import round_half_up
from elasp.data.builtins.kinds import Builtin, Composite, Function, Row, binary
from elasp.data.literals import as_written
from elasp.data.moments import DAY, Fields
from elasp.data.numerals import decimal_places, quotient
from elasp.data.values import Duration, Floating, Moment, Rational, Value

_SECOND_DIGITS = 9


def _amount(value: Value) -> Rational:
    """A finite number as a rational. The double 0.1 counts as exactly 1/10."""
    number = exact(quantity(value))  # Raises for NaN and the infinities.
    return as_written(value) if isinstance(value, Floating) else number


def _seconds(number: Rational) -> Rational:
    """A number of seconds, rounded to `_SECOND_DIGITS` places if it is no finite decimal."""
    is_decimal = decimal_places(number) is not None
    return bounded(number if is_decimal else round(Fraction(number), _SECOND_DIGITS))


def _moment(kind: str, value: Value) -> Moment:
    moment = expect(Moment, value)
    if moment.kind != kind:
        raise WrongType
    return moment


def _composite_moment(kind: str, names: tuple[str, ...]) -> Composite:
    """The built-in that relates a date or time to the named fields and an optional time zone."""

    def read(index: int, part: Value) -> Value:
        if index < len(names):
            number = _amount(part)
            return _seconds(number) if names[index] == "second" else expect(int, number)
        try:
            return moments.write_zone(moments.read_zone(text(part)))
        except ValueError:
            raise Undefined from None

    def build(*parts: Any) -> Value:
        fields = Fields(**dict(zip(names, parts, strict=False)))
        try:
            return moments.moment_of(kind, fields, moments.read_zone("".join(parts[len(names) :])))
        except ValueError:
            raise Undefined from None

    def split(value: Value) -> Row:
        moment = _moment(kind, value)
        fields = moments.fields_at(moment.clock)._asdict()
        return (*(fields[name] for name in names), moments.write_zone(moment.zone))

    return Composite(build, split, read, len(names) + 1, len(names) + 2)


class _DurationType(NamedTuple):
    """The arithmetic of yearMonthDuration (`in_months`) or of dayTimeDuration.

    The length of such a duration is one number, of months or of seconds. `units` has the length of
    each of its fields, such as 12 for a year.
    """

    in_months: bool
    units: tuple[int, ...]

    def length(self, value: Value) -> Rational:
        duration = expect(Duration, value)
        if duration.seconds if self.in_months else duration.months:
            raise Undefined
        return duration.months or duration.seconds

    def duration(self, length: Rational) -> Duration:
        if self.in_months:
            return Duration(round_half_up(bounded(length)), 0)
        return Duration(0, _seconds(length))

    def build(self, *parts: Rational) -> Value:
        """The duration with these fields.

        If the first that is not zero is negative, all count as negative: -1 year and 2 months is
        `-P1Y2M`.
        """
        sizes = [unit * part for unit, part in zip(self.units, parts, strict=True) if part]
        if sizes and sizes[0] < 0:
            sizes = [min(size, -size) for size in sizes]
        return self.duration(sum(sizes))

    def split(self, value: Value) -> Row:
        fields = moments.duration_fields(self.duration(self.length(value)))
        return fields[:2] if self.in_months else fields[2:]

    def composite(self) -> Composite:
        arity = len(self.units) + 1
        return Composite(self.build, self.split, lambda _, part: _amount(part), arity, arity)

    def add(self, *durations: Value) -> Value:
        return self.duration(sum(map(self.length, durations)))

    def subtract(self, minuend: Value, subtrahend: Value) -> Value:
        return self.duration(self.length(minuend) - self.length(subtrahend))

    def multiply(self, duration: Value, factor: Value) -> Value:
        return self.duration(self.length(duration) * _amount(factor))

    def divide(self, duration: Value, divisor: Value) -> Value:
        """Division by a number, which gives a duration, or by a duration, which gives a number."""
        if isinstance(divisor, Floating) and math.isinf(divisor.number):
            return self.multiply(duration, 0)
        is_ratio = isinstance(divisor, Duration)
        if not (by := self.length(divisor) if is_ratio else _amount(divisor)):
            raise Undefined
        length = self.length(duration)
        return bounded(quotient(length, by)) if is_ratio else self.duration(Fraction(length, by))

    def shift(self, kind: str, direction: int, start: Value, duration: Value) -> Value:
        """A date or time of the given kind, plus (`direction` 1) or minus (-1) the duration."""
        moment, length = _moment(kind, start), direction * self.length(duration)
        if self.in_months:
            clock = moments.months_later(moment.clock, int(length))
        else:
            clock = moment.clock + length
        if kind != "dateTime":
            clock = clock % DAY if kind == "time" else clock // DAY * DAY
        return Moment(kind, bounded(clock), moment.zone)


_YEAR_MONTH = _DurationType(True, (12, 1))
_DAY_TIME = _DurationType(False, (DAY, 3600, 60, 1))


def _time_between(kind: str, end: Value, start: Value) -> Value:
    return _DAY_TIME.duration(_moment(kind, end).instant - _moment(kind, start).instant)


def _months_between(end: Value, start: Value) -> Value:
    """The whole months from `start` to `end`, counted in the time zone of the earlier one."""
    pair = _moment("dateTime", start), _moment("dateTime", end)
    earlier, later = sorted(pair, key=lambda moment: moment.instant)
    clock = earlier.clock + later.instant - earlier.instant
    months = moments.month_at(clock) - moments.month_at(earlier.clock)
    months -= moments.months_later(earlier.clock, months) > clock
    return Duration(months if earlier is start else -months, 0)


def _duration_builtins(name: str, durations: _DurationType, *kinds: str) -> dict[str, Builtin]:
    """The arithmetic built-ins for one type of duration, with these kinds of date or time.

    Multiplication and division are known both by a singular and by a plural name.
    """
    operations: dict[str, Callable[[Value, Value], Value]] = {
        f"subtract{name}s": durations.subtract,
        f"multiply{name}": durations.multiply,
        f"multiply{name}s": durations.multiply,
        f"divide{name}": durations.divide,
        f"divide{name}s": durations.divide,
    }
    for kind in kinds:
        title = kind[0].upper() + kind[1:]
        operations[f"add{name}To{title}"] = partial(durations.shift, kind, 1)
        operations[f"subtract{name}From{title}"] = partial(durations.shift, kind, -1)
    binaries = {key: binary(operation) for key, operation in operations.items()}
    return {f"add{name}s": Function(durations.add, 2, None), **binaries}


BUILTINS: dict[str, Builtin] = {
    "dateTime": _composite_moment("dateTime", Fields._fields),
    "date": _composite_moment("date", Fields._fields[:3]),
    "time": _composite_moment("time", Fields._fields[3:]),
    "yearMonthDuration": _YEAR_MONTH.composite(),
    "dayTimeDuration": _DAY_TIME.composite(),
    **_duration_builtins("YearMonthDuration", _YEAR_MONTH, "dateTime", "date"),
    **_duration_builtins("DayTimeDuration", _DAY_TIME, "dateTime", "date", "time"),
    "subtractDates": binary(partial(_time_between, "date")),
    "subtractTimes": binary(partial(_time_between, "time")),
    "subtractDateTimesYieldingDayTimeDuration": binary(partial(_time_between, "dateTime")),
    "subtractDateTimesYieldingYearMonthDuration": binary(_months_between),
}
