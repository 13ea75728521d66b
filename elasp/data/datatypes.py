"""The datatype map: the values of each datatype, facet and data range."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from operator import and_, or_
from typing import NamedTuple

from elasp.data.errors import Unsupported, abbreviated, quoted
from elasp.data.literals import INTEGER_BOUNDS, STRING_PATTERNS, value_of
from elasp.data.moments import LAYOUTS, WIDEST_ZONE
from elasp.data.regex.compiler import compiled
from elasp.data.regex.conditions import PatternTest, language_range
from elasp.data.regions import AFTER, ALL, BEFORE, Interval, Region
from elasp.data.space import EMPTY, EVERYTHING, Space, finite_space, singleton
from elasp.data.values import (
    Double,
    Duration,
    Float,
    Floating,
    Moment,
    Rational,
    Value,
)
from elasp.model import (
    OWL,
    RDF,
    RDFS,
    XSD,
    And,
    Datatype,
    DatatypeRestriction,
    Expression,
    Literal,
    Not,
    OneOf,
    Or,
)


def is_supported(datatype_iri: str) -> bool:
    """Whether the datatype is in the map."""
    return datatype_iri in _DATATYPES


def space_of(data_range: Expression, definitions: Mapping[Datatype, Expression]) -> Space:
    """The values of a data range, in which the defined datatypes may occur.

    Raises `Unsupported` for an unknown datatype, facet or pattern, and `IllTyped` for a
    malformed literal.
    """
    defined: dict[Datatype, Space | None] = {}

    def space(expression: Expression) -> Space:
        match expression:
            case Datatype(iri) if iri in _DATATYPES or expression not in definitions:
                return _entry(iri).space
            case Datatype(iri):
                if expression not in defined:
                    defined[expression] = None
                    defined[expression] = space(definitions[expression])
                if (found := defined[expression]) is None:
                    raise Unsupported(f"The datatype {abbreviated(iri)} is defined by itself.")
                return found
            case DatatypeRestriction(datatype):
                if datatype in definitions and not is_supported(datatype.iri):
                    name = abbreviated(datatype.iri)
                    raise Unsupported(f"The datatype {name} has a definition, so it has no facets.")
                return _restricted(expression)
            case And(operands):
                return reduce(and_, map(space, operands))
            case Or(operands):
                return reduce(or_, map(space, operands))
            case Not(operand):
                return ~space(operand)
            case OneOf(members) if all(isinstance(member, Literal) for member in members):
                return finite_space(value_of(m) for m in members if isinstance(m, Literal))
        raise Unsupported("A class expression stands where a data range should.")

    try:
        return space(data_range)
    except RecursionError:
        raise Unsupported("A data range is nested too deeply.") from None


_Facets = Callable[[str, Value], Space | None]
"""From a facet's IRI and value to the values that meet it, or None if the datatype forbids it.

The result may hold values of other datatypes, since it is intersected with the datatype's space.
"""


class _Entry(NamedTuple):
    space: Space
    facets: _Facets = lambda facet, value: None


def _entry(iri: str) -> _Entry:
    if iri not in _DATATYPES:
        raise Unsupported(f"The datatype {abbreviated(iri)} is unknown.")
    return _DATATYPES[iri]


def _restricted(restriction: DatatypeRestriction) -> Space:
    space, facets = _entry(restriction.datatype.iri)
    for facet in restriction.facets:
        value = value_of(facet.value)
        allowed = facets(facet.iri, value)
        if allowed is None:
            written = f"{quoted(facet.value.lexical)}^^{abbreviated(facet.value.datatype)}"
            raise Unsupported(
                f"The facet {abbreviated(facet.iri)} {written} is not supported on "
                f"{abbreviated(restriction.datatype.iri)}."
            )
        space &= allowed
    return space


def _space(*families: str, region: Region = ALL) -> Space:
    return Space(dict.fromkeys(families, region))


class _Bound(NamedTuple):
    """One of the facets minInclusive, minExclusive, maxInclusive and maxExclusive."""

    is_lower: bool
    inclusive: bool

    def interval(self, first: Rational, last: Rational) -> Interval:
        """The positions that meet the bound, whose own value lies from `first` to `last`.

        These differ where several positions count as equal, as those of -0 and +0 do.
        """
        cut = (first, BEFORE) if self.is_lower == self.inclusive else (last, AFTER)
        return Interval(low=cut) if self.is_lower else Interval(high=cut)

    def region(self, position: Rational) -> Region:
        return Region.of(self.interval(position, position))


_BOUNDS = {
    XSD + "minInclusive": _Bound(is_lower=True, inclusive=True),
    XSD + "minExclusive": _Bound(is_lower=True, inclusive=False),
    XSD + "maxInclusive": _Bound(is_lower=False, inclusive=True),
    XSD + "maxExclusive": _Bound(is_lower=False, inclusive=False),
}
_REALS = ("integer", "decimal", "rational", "real")
_TEXTS = ("string", "tagged", "anyURI")


def _real_facets(facet: str, value: Value) -> Space | None:
    if facet in _BOUNDS and isinstance(value, int | Fraction):
        return _space(*_REALS, region=_BOUNDS[facet].region(value))
    return None


def _floating_facets(kind: type[Floating], facet: str, value: Value) -> Space | None:
    """Bounds on floats or doubles. -0 equals +0, and NaN meets no bound.

    A bound that is an integer or a decimal is first rounded to the type.
    """
    if isinstance(value, int | Fraction):
        value = kind.nearest(value)
    if facet not in _BOUNDS or not isinstance(value, kind):
        return None
    if math.isnan(value.number):
        return EMPTY
    equal = (value.ordinal, value.ordinal) if value.number else (-1, 0)
    interval = _BOUNDS[facet].interval(*equal).within(Interval.closed(None, kind.INFINITY))
    return _space("float" if kind is Float else "double", region=Region.of(interval))


def _moment_facets(kind: str, facet: str, value: Value) -> Space | None:
    """Bounds on dates and times.

    If only one of a value and the bound has a time zone, the value must meet the bound in every
    zone. So the two must be more than 14 hours apart.
    """
    if facet not in _BOUNDS or not isinstance(value, Moment) or value.kind != kind:
        return None
    bound, margin = _BOUNDS[facet], 60 * WIDEST_ZONE
    alike, unlike = (kind, f"zoned {kind}") if value.zone is None else (f"zoned {kind}", kind)
    beyond_margin = bound._replace(inclusive=False).interval(
        value.instant - margin, value.instant + margin
    )
    return Space({alike: bound.region(value.instant), unlike: Region.of(beyond_margin)})


def _day_time_facets(facet: str, value: Value) -> Space | None:
    if facet in _BOUNDS and isinstance(value, Duration) and not value.months:
        return _space("seconds", region=_BOUNDS[facet].region(value.seconds))
    return None


def _year_month_facets(facet: str, value: Value) -> Space | None:
    """Bounds on xsd:yearMonthDuration.

    Its zero belongs to the family "seconds". It lies at 0 there too, so one region serves for both.
    """
    if facet in _BOUNDS and isinstance(value, Duration) and not value.seconds:
        return _space("months", "seconds", region=_BOUNDS[facet].region(value.months))
    return None


def _length_facets(facet: str, value: Value) -> Space | None:
    if not isinstance(value, int) or value < 0:
        return None
    ends = {
        XSD + "length": (value, value),
        XSD + "minLength": (value, None),
        XSD + "maxLength": (None, value),
    }
    if facet not in ends:
        return None
    region = Region.of(Interval.closed(*ends[facet]))
    return _space(*_TEXTS, "hexBinary", "base64Binary", region=region)


def _matching(test: PatternTest) -> Region:
    return Region.of(Interval(), test)


def _text_facets(facet: str, value: Value) -> Space | None:
    if facet == XSD + "pattern" and isinstance(value, str):
        compiled(value)  # refuses a malformed pattern now, and not in the middle of reasoning
        return _space(*_TEXTS, region=_matching(PatternTest(value)))
    return _length_facets(facet, value)


def _plain_literal_facets(facet: str, value: Value) -> Space | None:
    if facet == RDF + "langRange" and isinstance(value, str):
        return _space("tagged", region=_matching(language_range(value)))
    return _text_facets(facet, value)


_DATATYPES = {
    RDFS + "Literal": _Entry(EVERYTHING),
    OWL + "real": _Entry(_space(*_REALS), _real_facets),
    OWL + "rational": _Entry(_space("integer", "decimal", "rational"), _real_facets),
    XSD + "decimal": _Entry(_space("integer", "decimal"), _real_facets),
    **{
        XSD + name: _Entry(
            _space("integer", region=Region.of(Interval.closed(*ends))), _real_facets
        )
        for name, ends in INTEGER_BOUNDS.items()
    },
    XSD + "float": _Entry(_space("float"), partial(_floating_facets, Float)),
    XSD + "double": _Entry(_space("double"), partial(_floating_facets, Double)),
    XSD + "boolean": _Entry(_space("boolean")),
    RDF + "PlainLiteral": _Entry(_space("string", "tagged"), _plain_literal_facets),
    RDF + "langString": _Entry(_space("tagged"), _plain_literal_facets),
    XSD + "string": _Entry(_space("string"), _text_facets),
    **{
        XSD + name: _Entry(_space("string", region=_matching(PatternTest(pattern))), _text_facets)
        for name, pattern in STRING_PATTERNS.items()
    },
    XSD + "anyURI": _Entry(_space("anyURI"), _text_facets),
    XSD + "hexBinary": _Entry(_space("hexBinary"), _length_facets),
    XSD + "base64Binary": _Entry(_space("base64Binary"), _length_facets),
    RDF + "XMLLiteral": _Entry(_space("XML")),
    **{
        XSD + kind: _Entry(_space(kind, f"zoned {kind}"), partial(_moment_facets, kind))
        for kind in LAYOUTS
    },
    XSD + "dateTimeStamp": _Entry(_space("zoned dateTime"), partial(_moment_facets, "dateTime")),
    XSD + "duration": _Entry(_space("seconds", "months", "months and seconds")),
    XSD + "dayTimeDuration": _Entry(_space("seconds"), _day_time_facets),
    XSD + "yearMonthDuration": _Entry(
        _space("months") | singleton(Duration(0, 0)), _year_month_facets
    ),
}
