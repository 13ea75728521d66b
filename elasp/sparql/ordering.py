"""The order of ORDER BY (SPARQL 1.1, section 15.1), made total."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count, repeat
from operator import add, itemgetter, mul
from typing import Any

from elasp.data.values import Boolean, Duration, Floating, Moment
from elasp.model import Literal
from elasp.sparql.operators import STRING, value
from elasp.sparql.terms import RdfTerm, Row

_UNBOUND, _BLANK, _IRI, _NUMBER, _NAN, _MOMENT, _DURATION, _BOOLEAN, _TEXT = range(9)
_MEAN_MONTH_SECONDS = 2_629_746


def sort_key(term: RdfTerm | None) -> tuple[Any, ...]:
    """A key that sorts unbound variables first, then blank nodes, IRIs and literals.

    Numbers, dates, durations and truth values sort by value, so that 1 and 1.0 have the same key.
    """
    if isinstance(term, str):
        return _IRI, term
    if isinstance(term, Literal):
        return _literal_key(term)
    return (_UNBOUND,) if term is None else (_BLANK, len(term.label), term.label)


def _literal_key(literal: Literal) -> tuple[Any, ...]:
    match None if literal.datatype == STRING else value(literal):
        case None:
            pass
        case int() | Fraction() as number:
            return _NUMBER, number
        case Floating(number=size):
            return (_NUMBER, size) if size == size else (_NAN,)
        case Moment(kind) as moment:
            return _MOMENT, kind.removesuffix("Time"), moment.instant
        case Duration(months, seconds):
            return _DURATION, months * _MEAN_MONTH_SECONDS + seconds
        case Boolean(truth):
            return _BOOLEAN, truth
    return _TEXT, literal


def sort_rows(rows: list[Row], conditions: Sequence[tuple[int, bool]], width: int) -> list[Row]:
    """The rows sorted by the conditions, with ties broken by their first `width` columns.

    A condition is the index of a column, and whether it descends. For speed, each term is replaced
    by its rank in its column, and the ranks of a row are combined into one integer.
    """
    if width == 1 and not conditions and {type(row[0]) for row in rows} == {str}:
        return sorted(rows, key=itemgetter(0))
    keys: Iterable[int] = repeat(0, len(rows))
    passes = [(*condition, True) for condition in conditions]
    for place, descending, has_ties in passes + [(place, False, False) for place in range(width)]:
        column = list(map(itemgetter(place), rows))
        ranks = _ranks(set(column), descending, has_ties)
        keys = list(map(add, map(mul, keys, repeat(len(ranks))), map(ranks.__getitem__, column)))
        if len(ranks) == len(rows) == len(set(keys)):  # No tie is left to break.
            break
    return list(map(rows.__getitem__, sorted(range(len(rows)), key=list(keys).__getitem__)))


def _ranks(terms: set[Any], descending: bool, has_ties: bool) -> dict[RdfTerm | None, int]:
    """The place of each term in the order of `sort_key`, from 0.

    With `has_ties`, terms of equal value share a rank. Otherwise their spelling decides.
    """
    if set(map(type, terms)) <= {str}:
        return dict(zip(sorted(terms, reverse=descending), count()))
    keys = list(map(sort_key, terms))
    if not has_ties and len(set(keys)) < len(keys):
        keys = list(zip(keys, terms, strict=True))
    rank = dict(zip(sorted(set(keys), reverse=descending), count()))
    return dict(zip(terms, map(rank.__getitem__, keys), strict=True))
