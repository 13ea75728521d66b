"""Values numbered in their order, so that a comparison of values is one of integers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from typing import Any

from elasp.data.builtins.arguments import family, floating_type, promoted, text
from elasp.data.values import Boolean, Moment, Tagged, Value

_LARGEST_FACTOR = 10**40


def ranks(terms: Collection[int], values: Mapping[int, Value]) -> dict[int, int]:
    """Number the values of some terms in ascending order. Equal values get the same number.

    Values of different families, such as numbers and strings, cannot be compared. So only the
    largest family is ranked.

    >>> from elasp.data.values import Double
    >>> sorted(ranks([1, 2, 3, 4], {1: 30, 2: "many", 3: 5, 4: Double.nearest(5)}).items())
    [(1, 1), (3, 0), (4, 0)]
    """
    families: dict[Hashable, dict[int, Value]] = defaultdict(dict)
    for term in terms:
        if term in values:
            families[family(values[term])][term] = values[term]
    keys = max((_sort_keys(kind, group) for kind, group in families.items()), key=len, default={})
    rank = {key: position for position, key in enumerate(sorted(set(keys.values())))}
    return {term: rank[key] for term, key in keys.items()}


def _sort_keys(kind: Hashable, values: dict[int, Value]) -> dict[int, Any]:
    if kind is int:
        return _numeric_keys(values)
    match next(iter(values.values())):
        case Moment():
            return {term: v.instant for term, v in values.items() if isinstance(v, Moment)}
        case Boolean():
            return dict(values)
        case value if kind is str or isinstance(value, Tagged):
            return {term: text(value) for term, value in values.items()}
    return {}


def _numeric_keys(numbers: dict[int, Value]) -> dict[int, Any]:
    """Sort keys for as many of the numbers as have one total order.

    An exact number is rounded when it is compared with a floating one. If that makes two exact
    numbers equal, the two sorts are not ranked together.
    """
    kinds = {term: floating_type((number,)) for term, number in numbers.items()}
    exact = {term: numbers[term] for term, kind in kinds.items() if kind is None}
    if len(exact) == len(numbers):
        return _whole(exact)
    widest = floating_type(tuple(numbers.values()))
    assert widest
    keys = {term: promoted(widest, numbers[term]) for term in kinds if kinds[term] is widest}
    rounded = {term: promoted(widest, number) for term, number in exact.items()}
    if len(set(rounded.values())) == len(rounded):
        keys |= rounded
    return max(exact, {term: key for term, key in keys.items() if key == key}, key=len)  # Not NaN


def _whole(numbers: dict[int, Any]) -> dict[int, Any]:
    """Fractions compare slowly, so they are scaled to integers if a small factor does that."""
    factor = 1
    for denominator in {number.denominator for number in numbers.values()}:
        if (factor := math.lcm(factor, denominator)) > _LARGEST_FACTOR:
            return numbers
    return {term: n.numerator * (factor // n.denominator) for term, n in numbers.items()}
