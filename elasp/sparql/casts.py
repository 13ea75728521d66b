"""XPath's constructor functions, such as `xsd:integer(?x)` (SPARQL 1.1, section 17.5)."""

from __future__ import annotations

import math
from fractions import Fraction

from elasp.data import literal_of, moments
from elasp.data.builtins.strings import as_string
from elasp.data.literals import as_written
from elasp.data.numerals import nearest_decimal
from elasp.data.values import Boolean, Double, Duration, Float, Floating, Moment, Number
from elasp.model import XSD, Literal
from elasp.sparql.operators import (
    NUMERIC_TYPES,
    STRING,
    boolean,
    duration,
    numeric,
    value,
)
from elasp.sparql.terms import RdfTerm, respelt

_NUMERIC = (*NUMERIC_TYPES, "boolean")
_DURATIONS = ("duration", "dayTimeDuration", "yearMonthDuration")

TARGETS = {XSD + name for name in ("string", "anyURI", *_NUMERIC, *_DURATIONS, *moments.LAYOUTS)}
"""The datatypes that there is a cast to."""


def cast(datatype: str, term: RdfTerm) -> Literal | None:
    """The term as a literal of one of the `TARGETS`, or None if it cannot be one."""
    name, found = datatype.removeprefix(XSD), value(term)
    if isinstance(term, str):
        return Literal(term, datatype, "") if name in ("string", "anyURI") else None
    if not isinstance(term, Literal):
        return None
    if name == "string":
        if isinstance(found, int | Fraction | Floating | Boolean):
            return Literal(as_string(found), STRING, "")
        return Literal(term.lexical, STRING, "")
    match found:
        case str() as text:
            return _checked(Literal(text, datatype, ""))
        case Boolean(truth) if name in _NUMERIC:
            return _from_number(name, int(truth))
        case int() | Fraction() | Floating() if name in _NUMERIC:
            return _from_number(name, found)
        case Moment() if name in moments.LAYOUTS:
            return _from_moment(name, found)
        case Duration(months, seconds) if name in _DURATIONS:
            months = 0 if name == "dayTimeDuration" else months
            seconds = 0 if name == "yearMonthDuration" else seconds
            return duration(Duration(months, seconds), datatype)
    return _checked(term) if term.datatype == datatype else None


def _checked(literal: Literal) -> Literal | None:
    """The literal in its canonical spelling, with its datatype kept, or None if it is ill-typed."""
    return None if value(literal) is None else respelt(literal, any_datatype=True)


def _from_number(name: str, number: Number) -> Literal | None:
    size = number.number if isinstance(number, Floating) else number
    if name == "boolean":
        return boolean(size != 0 and size == size)
    if name in ("float", "double"):
        return literal_of((Float if name == "float" else Double).nearest(size))
    if isinstance(size, float) and not math.isfinite(size):
        return None
    if name != "decimal":
        return _checked(Literal(literal_of(math.trunc(size)).lexical, XSD + name, ""))
    written = as_written(number) if isinstance(number, Floating) else number
    return numeric(nearest_decimal(written), decimal=True)


def _from_moment(kind: str, moment: Moment) -> Literal | None:
    """A cast between dates and times, which drops the fields that the new kind lacks.

    A dateTime casts to every kind, a date to all but time, and any other only to its own kind.
    """
    if moment.kind not in (kind, "dateTime", "date") or (moment.kind, kind) == ("date", "time"):
        return None
    shown = moments.fields_at(moment.clock)._asdict()
    kept = {field: n for field, n in shown.items() if f"{{{field}}}" in moments.LAYOUTS[kind]}
    return literal_of(moments.moment_of(kind, moments.Fields(**kept), moment.zone))
