"""The proleptic Gregorian calendar, and the lexical forms of dates, times and durations.

A *clock* is a local time, in seconds since the year 1 began. Unlike in `datetime`, years have no
bounds and seconds have any precision.
"""

from __future__ import annotations

import datetime
import re
from functools import cache
from typing import NamedTuple

from elasp.data.numerals import numeral, read_decimal, read_integer, simplest
from elasp.data.values import Duration, Moment, Rational

DAY = 86_400
WIDEST_ZONE = 14 * 60
"""The greatest offset of a time zone from UTC, in minutes."""
LEAP_YEAR = 1972
"""The year given to values that have none, such as a gMonthDay, so that 29 February exists."""

_DAYS_IN_400_YEARS = 146_097

LAYOUTS = {
    "dateTime": "{year}-{month}-{day}T{hour}:{minute}:{second}",
    "date": "{year}-{month}-{day}",
    "time": "{hour}:{minute}:{second}",
    "gYear": "{year}",
    "gYearMonth": "{year}-{month}",
    "gMonth": "--{month}",
    "gMonthDay": "--{month}-{day}",
    "gDay": "---{day}",
}
"""How each kind of moment is written, before its zone."""


class Fields(NamedTuple):
    """The parts of a date and time."""

    year: int = LEAP_YEAR
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: Rational = 0


def midnight(year: int, month: int = 1, day: int = 1) -> int:
    """The clock at the start of a day. Raises ValueError if there is no such day."""
    cycles, year = divmod(year - 1, 400)
    return (datetime.date(year + 1, month, day).toordinal() - 1 + cycles * _DAYS_IN_400_YEARS) * DAY


def fields_at(clock: Rational) -> Fields:
    """The date and time of a clock."""
    minutes, second = divmod(clock, 60)
    hours, minute = divmod(minutes, 60)
    days, hour = divmod(hours, 24)
    cycles, days = divmod(days, _DAYS_IN_400_YEARS)
    date = datetime.date.fromordinal(days + 1)
    return Fields(date.year + 400 * cycles, date.month, date.day, hour, minute, simplest(second))


def month_at(clock: Rational) -> int:
    """The number of the month in which a clock lies. January of the year 0 has the number 0."""
    year, month, *_ = fields_at(clock)
    return 12 * year + month - 1


def month_start(number: int) -> int:
    """The clock at the start of a month, numbered as by `month_at`."""
    return midnight(number // 12, number % 12 + 1)


def months_later(clock: Rational, months: int) -> Rational:
    """The same day and time in another month, or its last day if that month is too short."""
    month = month_at(clock)
    days, time = divmod(clock - month_start(month), DAY)
    last_day = month_start(month + months + 1) - DAY
    return min(month_start(month + months) + days * DAY, last_day) + time


def moment_of(kind: str, fields: Fields, zone: int | None) -> Moment:
    """The value of a kind with these fields. Raises ValueError for an impossible date or time."""
    year, month, day, hour, minute, second = fields
    time = 3600 * hour + 60 * minute + second
    if not (0 <= minute < 60 and 0 <= second < 60 and 0 <= time <= DAY and 0 < day < 32):
        raise ValueError
    if not 0 < month < 13:
        raise ValueError
    clock = time % DAY if kind == "time" else midnight(year, month, day) + time
    return Moment(kind, clock, zone)


def read_zone(text: str) -> int | None:
    """The minutes ahead of UTC for "Z" or a zone like "+05:30"; None for "". Raises ValueError."""
    if text in ("", "Z"):
        return 0 if text else None
    if not re.fullmatch("[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00)", text):
        raise ValueError
    return int(text[:3]) * 60 + int(text[0] + text[4:])


def write_zone(zone: int | None) -> str:
    """The inverse of `read_zone`."""
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"


@cache
def _grammar(kind: str) -> re.Pattern[str]:
    special = {"year": "-?(?:[1-9][0-9]{3,}|0[0-9]{3})", "second": r"[0-9]{2}(?:\.[0-9]+)?"}
    groups = {name: f"(?P<{name}>{special.get(name, '[0-9]{2}')})" for name in Fields._fields}
    return re.compile(LAYOUTS[kind].format_map(groups) + "(?P<zone>|Z|[+-]..:..)")


def read_moment(kind: str, text: str) -> Moment:
    """The value of a lexical form of one of the `LAYOUTS`. Raises ValueError if it has none."""
    if not (match := _grammar(kind).fullmatch(text)):
        raise ValueError
    parts = match.groupdict()
    zone, second = read_zone(parts.pop("zone")), read_decimal(parts.pop("second", "0"))
    whole = {name: read_integer(digits) for name, digits in parts.items()}
    return moment_of(kind, Fields(**whole, second=second), zone)


def write_moment(moment: Moment) -> str:
    """The canonical lexical form."""
    fields = fields_at(moment.clock)
    parts = {name: "0" * (n < 10) + numeral(n) for name, n in fields._asdict().items()}
    parts["year"] = "-" * (fields.year < 0) + numeral(abs(fields.year)).zfill(4)
    return LAYOUTS[moment.kind].format_map(parts) + write_zone(moment.zone)


def read_duration(text: str) -> Duration:
    """The value of a lexical form such as "P1Y2DT3H". Raises ValueError if it is malformed."""
    match = re.fullmatch(
        r"-?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?"
        r"(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?",
        text,
        re.ASCII,
    )
    if not match:
        raise ValueError
    years, months, days, hours, minutes = map(read_integer, match.groups("0")[:5])
    seconds = DAY * days + 3600 * hours + 60 * minutes + read_decimal(match[6] or "0")
    sign = -1 if text[0] == "-" else 1
    return Duration(sign * (12 * years + months), sign * seconds)


def duration_fields(duration: Duration) -> tuple[Rational, ...]:
    """Years, months, days, hours, minutes and seconds, each with the sign of the duration."""
    sign = -1 if duration.months < 0 or duration.seconds < 0 else 1
    minutes, second = divmod(sign * duration.seconds, 60)
    hours, minute = divmod(minutes, 60)
    sizes = (*divmod(abs(duration.months), 12), *divmod(hours, 24), minute, second)
    return tuple(simplest(sign * size) for size in sizes)


def write_duration(duration: Duration) -> str:
    """The canonical lexical form."""
    fields = duration_fields(duration)
    sizes = zip(fields, "YMDHMS", strict=True)
    parts = [numeral(size).lstrip("-") + unit if size else "" for size, unit in sizes]
    date, time = "".join(parts[:3]), "".join(parts[3:])
    return "-" * (min(fields) < 0) + "P" + (date + (time and "T" + time) or "T0S")
