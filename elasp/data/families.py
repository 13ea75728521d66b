"""The disjoint families into which all values fall, and how to count and list their members.

Each value has a position on its family's number line, chosen so that bounds and lengths select
intervals. The position of a number is the number itself, that of a float its ordinal, that of a
date or time its instant, and that of a string its length. Many values may share one position.

Datatypes overlap, but families do not: xsd:decimal is the two families "integer" and "decimal".
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any

from elasp.data.errors import Unsupported
from elasp.data.moments import (
    DAY,
    LEAP_YEAR,
    WIDEST_ZONE,
    fields_at,
    midnight,
    month_at,
    month_start,
)
from elasp.data.numerals import decimal_places, simplest
from elasp.data.regex.automata import LONGEST_SAMPLE, automaton
from elasp.data.regex.conditions import (
    Condition,
    PatternTest,
    assuming,
    conjunction,
    negation,
    tests_in,
)
from elasp.data.regions import AFTER, BEFORE, Cut, Interval
from elasp.data.values import (
    URI,
    XML,
    Binary,
    Boolean,
    Double,
    Duration,
    Float,
    Irrational,
    List,
    Moment,
    Opaque,
    Rational,
    Tagged,
    Value,
)

_WHOLE_LINE = Interval()


class ValueFamily(ABC):
    """Counts and lists those of its values that lie in an interval and meet a condition.

    Only families of strings have conditions other than True.
    """

    @abstractmethod
    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        """The number of such values, or `limit` if that is smaller."""

    @abstractmethod
    def members(self, interval: Interval, condition: Condition) -> Iterator[Any]:
        """Such values, each once and always in the same order. If they are finitely many, all."""


class Featureless(ValueFamily):
    """Infinitely many values that no facet tells apart. `value(n)` makes the nth example."""

    def __init__(self, value: Callable[[int], Value]) -> None:
        self.value = value

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        return limit

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        return map(self.value, count(1))


class Discrete(ValueFamily):
    """Values that can be numbered in their order by integers, such as floats, days or months.

    The value numbered n has the position `place(n)`, and `value(p)` makes the value at position p.
    `number(p)` is the number of the last value at or before p. All positions lie within `extent`.
    """

    def __init__(
        self,
        value: Callable[[int], Value] = int,
        extent: Interval = _WHOLE_LINE,
        place: Callable[[int], int] = int,
        number: Callable[[Rational], int] = math.floor,
    ) -> None:
        self.value, self.extent, self.place, self.number = value, extent, place, number

    def numbers(self, interval: Interval) -> tuple[int | None, int | None]:
        """The number of the first value in the interval, and of the first beyond it.

        Either is None if the values go on for ever on that side.
        """
        low, high = interval.within(self.extent)
        return self._first_after(low) if low else None, self._first_after(high) if high else None

    def _first_after(self, cut: Cut) -> int:
        number = self.number(cut[0])
        return number + ((self.place(number), BEFORE) < cut)

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        start, stop = self.numbers(interval)
        return limit if start is None or stop is None else max(0, min(limit, stop - start))

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        start, stop = self.numbers(interval)
        numbers: Iterable[int]
        if stop is None:
            numbers = count(start or 0)
        else:
            numbers = count(stop - 1, -1) if start is None else range(start, stop)
        return (self.value(self.place(number)) for number in numbers)


class Dense(ValueFamily):
    """Values of which every interval wider than a point holds infinitely many, such as decimals.

    `admits(p)` says whether there is a value at the rational position p, and `value(p)` makes it.
    Examples are taken from the fractions whose denominator is a power of `base`, other than
    integers.
    """

    def __init__(
        self,
        value: Callable[[Rational], Value],
        admits: Callable[[Rational], bool],
        base: int = 10,
        extent: Interval = _WHOLE_LINE,
    ) -> None:
        self.value, self.admits, self.base, self.extent = value, admits, base, extent

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        low, high = interval.within(self.extent)
        if low and high and low[0] >= high[0]:
            return min(limit, int(low < high and self.admits(low[0])))
        return limit

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        low, high = interval.within(self.extent)
        start = low[0] if low else high[0] - 1 if high else 0
        end = high[0] if high else start + 1
        if start >= end:
            yield from [self.value(start)] * self.count(interval, condition, 1)
            return
        for scale in (self.base**digits for digits in count(1)):
            for numerator in range(math.floor(start * scale) + 1, math.ceil(end * scale)):
                if numerator % self.base:
                    yield self.value(Fraction(numerator, scale))


class Moments(ValueFamily):
    """Dates or times of one kind: each of the local clock readings `clocks`, in each of the zones.

    The position of one is the instant that it denotes.
    """

    def __init__(self, kind: str, clocks: ValueFamily, zones: Iterable[int | None]) -> None:
        self.kind, self.clocks, self.zones = kind, clocks, zones

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        total = 0
        for zone in self.zones:
            total += self.clocks.count(interval.shifted(60 * (zone or 0)), True, limit - total)
            if total == limit:
                break
        return total

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        for zone in self.zones:
            for clock in self.clocks.members(interval.shifted(60 * (zone or 0)), True):
                yield Moment(self.kind, clock, zone)


def _lengths(interval: Interval) -> tuple[int, int | None]:
    """The lengths in the interval as a start and a stop, like a range. None is for no stop."""
    shortest, stop = Discrete(extent=Interval.closed(0, None)).numbers(interval)
    return shortest or 0, None if stop is None else max(shortest or 0, stop)


class Octets(ValueFamily):
    """Sequences of octets."""

    def __init__(self, kind: str) -> None:
        self.kind = kind

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        shortest, stop = _lengths(interval)
        if stop == shortest:
            return 0
        if stop is None or stop > limit.bit_length():
            return limit
        return min(limit, ((1 << 8 * stop) - (1 << 8 * shortest)) // 255)

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        shortest, stop = _lengths(interval)
        for length in count(shortest) if stop is None else range(shortest, stop):
            if length > LONGEST_SAMPLE:
                raise Unsupported("Binary data of such lengths is too costly to list.")
            yield from (Binary(self.kind, n.to_bytes(length)) for n in range(256**length))


class Strings(ValueFamily):
    """Sequences of characters."""

    def __init__(self, value: Callable[[str], Value]) -> None:
        self.value = value

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        return automaton(condition).count(*_lengths(interval), limit)

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        return map(self.value, automaton(condition).strings(*_lengths(interval)))


class TaggedStrings(ValueFamily):
    """Strings with a language tag.

    A tag that meets a condition still does with some further subtags. So a set of these values is
    either empty or infinite.
    """

    _TAG = PatternTest("[a-z]{1,8}(-[a-z0-9]{1,8})*", True)

    def _cases(
        self, interval: Interval, condition: Condition
    ) -> Iterator[tuple[Condition, Condition]]:
        """The condition's satisfiable cases, each as conditions on the tag and on the text."""
        on_tag = sorted({self._TAG, *(test for test in tests_in(condition) if test.on_tag)})
        for outcome in sorted(automaton(self._TAG, tuple(on_tag)).outcomes):
            truth = dict(zip(on_tag, outcome, strict=True))
            text = assuming(condition, truth)
            if automaton(text).count(*_lengths(interval), 1):
                yield conjunction(*(m if truth[m] else negation(m) for m in on_tag)), text

    def count(self, interval: Interval, condition: Condition, limit: int) -> int:
        return limit if any(self._cases(interval, condition)) else 0

    def members(self, interval: Interval, condition: Condition) -> Iterator[Value]:
        for tags, texts in self._cases(interval, condition):
            text = next(automaton(texts).strings(*_lengths(interval)))
            yield from (Tagged(text, tag) for tag in automaton(tags).strings(0, None))


def _is_decimal(number: Rational) -> bool:
    return decimal_places(number) is not None


def _ranks(kind: type[Float | Double]) -> Discrete:
    return Discrete(kind, Interval.closed(~kind.INFINITY, kind.INFINITY + 1))


def _days(extent: Interval) -> Discrete:
    return Discrete(int, extent, lambda day: day * DAY, lambda clock: clock // DAY)


def _months(extent: Interval) -> Discrete:
    return Discrete(int, extent, month_start, month_at)


_A_YEAR = Interval.closed(midnight(LEAP_YEAR), midnight(LEAP_YEAR, 12, 31))
_CLOCKS: dict[str, ValueFamily] = {
    "dateTime": Dense(simplest, _is_decimal),
    "time": Dense(simplest, _is_decimal, extent=Interval((0, BEFORE), (DAY, BEFORE))),
    "date": _days(_WHOLE_LINE),
    "gYear": Discrete(place=midnight, number=lambda clock: fields_at(clock).year),
    "gYearMonth": _months(_WHOLE_LINE),
    "gMonth": _months(_A_YEAR),
    "gMonthDay": _days(_A_YEAR),
    "gDay": _days(Interval.closed(midnight(LEAP_YEAR), midnight(LEAP_YEAR, 1, 31))),
}
_ZONES = sorted(range(-WIDEST_ZONE, WIDEST_ZONE + 1), key=abs)

FAMILIES: dict[str, ValueFamily] = {
    "integer": Discrete(),
    "decimal": Dense(simplest, lambda number: bool(decimal_places(number))),
    "rational": Dense(simplest, lambda number: not _is_decimal(number), base=3),
    "real": Dense(Irrational, lambda number: False),
    "float": _ranks(Float),
    "double": _ranks(Double),
    "boolean": Discrete(lambda number: Boolean(bool(number)), Interval.closed(0, 1)),
    "string": Strings(str),
    "tagged": TaggedStrings(),
    "anyURI": Strings(URI),
    "hexBinary": Octets("hexBinary"),
    "base64Binary": Octets("base64Binary"),
    "XML": Featureless(lambda number: XML(str(number))),
    **{kind: Moments(kind, clocks, [None]) for kind, clocks in _CLOCKS.items()},
    **{f"zoned {kind}": Moments(kind, clocks, _ZONES) for kind, clocks in _CLOCKS.items()},
    "seconds": Dense(partial(Duration, 0), _is_decimal),
    "months": Discrete(
        lambda months: Duration(months, 0),
        place=lambda number: number + (number >= 0),
        number=lambda months: math.floor(months) - (months >= 0),
    ),
    "months and seconds": Featureless(partial(Duration, 1)),
}
"""All families of known values, by name.

A family of numbers excludes those before it: "decimal" has no integers, and "real" has only
irrational numbers. The zero duration belongs to "seconds", so the positions of "months" skip 0.
"""


def opaque_family(datatype: str) -> str:
    """The name of the family that an unknown datatype has to itself."""
    return "?" + datatype


def family_named(name: str) -> ValueFamily:
    """One of `FAMILIES`, or an opaque family."""
    return FAMILIES.get(name) or Featureless(lambda number: Opaque(str(number), name[1:]))


def locate(value: Value) -> tuple[str, Cut]:
    """The name of the value's family, and the cut just before the value on that family's line.

    An `Irrational` lies just above a rational, so its cut is the one after that rational.
    """
    name, position = _LOCATORS[type(value)](value)
    return name, (position, AFTER if name == "real" else BEFORE)


def _rational_family(number: Fraction) -> str:
    places = decimal_places(number)
    return "rational" if places is None else "decimal" if places else "integer"


def _locate_duration(duration: Duration) -> tuple[str, Rational]:
    if not duration.months:
        return "seconds", duration.seconds
    return "months and seconds" if duration.seconds else "months", duration.months


_LOCATORS: dict[type, Callable[[Any], tuple[str, Rational]]] = {
    int: lambda number: ("integer", number),
    Fraction: lambda number: (_rational_family(number), number),
    Irrational: lambda number: ("real", number.above),
    Float: lambda number: ("float", number.ordinal),
    Double: lambda number: ("double", number.ordinal),
    Boolean: lambda value: ("boolean", value.truth),
    str: lambda text: ("string", len(text)),
    Tagged: lambda value: ("tagged", len(value.text)),
    URI: lambda value: ("anyURI", len(value.text)),
    Binary: lambda value: (value.kind, len(value.octets)),
    XML: lambda value: ("XML", 0),
    Moment: lambda value: ("zoned " * (value.zone is not None) + value.kind, value.instant),
    Duration: _locate_duration,
    List: lambda value: (opaque_family("list"), 0),
    Opaque: lambda value: (opaque_family(value.datatype), 0),
}
