"""SPARQL's operators, functions, aggregates and order, on numbers of any length.

The arithmetic is that of the SWRL built-ins, so a query and a rule compute the same value.
Whatever is not a number goes back to pyoxigraph. Throughout, None is a type error.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import pyoxigraph as ox

from elasp.data import IllTyped, TooLarge, literal_of, value_of
from elasp.data.builtins import evaluate
from elasp.data.numerals import nearest_decimal, simplest
from elasp.data.values import Double, Float, Floating, Rational
from elasp.model import SWRLB, XSD, Literal
from elasp.sparql import numbers
from elasp.sparql.numbers import DECIMAL, FLOATING, INTEGER, RATIONAL
from elasp.sparql.sort_keys import sort_key

Term = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple
Number = Rational | Floating
Function = Callable[..., Term | None]

_DATATYPES = {iri: ox.NamedNode(iri) for iri in (INTEGER, DECIMAL, RATIONAL, *FLOATING)}
_ZERO = ox.Literal(0)
_FAILED = ox.NamedNode(numbers.function_iri("failed"))
"""What a member of the list after IN is if it has no value."""
_REMEMBERED = 4096


class Exact:
    """The functions and aggregates of one evaluation, as pyoxigraph takes them."""

    def __init__(self) -> None:
        self.caveats: dict[str, None] = {}
        """Why some values were not computed."""
        self.functions: dict[ox.NamedNode, Function] = {
            _named(name): partial(self._guarded, function) for name, function in _FUNCTIONS.items()
        }
        self.aggregates: dict[ox.NamedNode, Any] = {
            _named(name + suffix): partial(_Group, partial(self._guarded, finish), bool(suffix))
            for name, finish in _AGGREGATES.items()
            for suffix in ("", "-DISTINCT")
        }

    def _guarded(self, function: Function, *arguments: object) -> Term | None:
        try:
            return function(*arguments)
        except TooLarge as refusal:
            self.caveats[f"{refusal} The query went on without it, so rows may be untrue."] = None
            return None


class _Group:
    """The terms that an aggregate is taken over."""

    def __init__(self, finish: Function, distinct: bool) -> None:
        self._finish, self._distinct = finish, distinct
        self._terms: list[Term] = []

    def accumulate(self, term: Term) -> None:
        self._terms.append(term)

    def finish(self) -> Term | None:
        return self._finish([*dict.fromkeys(self._terms)] if self._distinct else self._terms)


def _named(name: str) -> ox.NamedNode:
    return ox.NamedNode(numbers.function_iri(name))


# ---- Terms and numbers


@lru_cache(_REMEMBERED)
def _number(term: Term) -> Number | None:
    return _read(term.value, term.datatype.value) if isinstance(term, ox.Literal) else None


def _read(lexical: str, datatype: str) -> Number | None:
    try:
        value = value_of(Literal(lexical, datatype))
    except IllTyped:
        return None
    return value if isinstance(value, int | Fraction | Floating) else None


def _term(number: Any, decimal: bool = False) -> ox.Literal:
    """A whole number is an integer, unless it is to be a `decimal`."""
    lexical, datatype, _ = literal_of(number).fields()
    datatype = DECIMAL if decimal and datatype == INTEGER else datatype
    return ox.Literal(lexical, datatype=_DATATYPES[datatype])


def _size(number: Number) -> Rational | float:
    return number.number if isinstance(number, Floating) else number


def _is_decimal(term: Term) -> bool:
    return isinstance(term, ox.Literal) and term.datatype.value in (DECIMAL, RATIONAL)


@lru_cache(_REMEMBERED)
def _natively(template: str, *terms: Term) -> Term | None:
    """What pyoxigraph makes of an expression."""
    if not all(isinstance(term, ox.Literal | ox.NamedNode) for term in terms):
        return None
    return _first(ox.Store(), f"SELECT ({template.format(*terms)} AS ?result) {{}}")


def _first(store: ox.Store, query: str, **options: Any) -> Term | None:
    solutions = store.query(query, **options)
    assert isinstance(solutions, ox.QuerySolutions)
    return next((row[0] for row in solutions), None)


# ---- Operators and functions


def _compare(symbol: str, left: Term, right: Term) -> Term | None:
    one, other = _number(left), _number(right)
    if one is not None and other is not None:
        return ox.Literal(bool(evaluate(SWRLB + numbers.COMPARISONS[symbol], (one, other))))
    if symbol in ("=", "!=") and not (type(left) is type(right) is ox.Literal):
        return ox.Literal((left == right) == (symbol == "="))
    # Beside what is no number, all numbers are alike.
    left, right = left if one is None else _ZERO, right if other is None else _ZERO
    return _natively(f"{{}} {symbol} {{}}", left, right)


def _among(sought: Term, *members: Term) -> Term | None:
    outcome: Term | None = ox.Literal(False)
    for member in members:
        equal = None if member == _FAILED else _compare("=", sought, member)
        if equal is None:
            outcome = None
        elif equal == ox.Literal(True):
            return equal
    return outcome


def _compute(builtin: str, *terms: Term) -> Term | None:
    operands = list(map(_number, terms))
    if any(operand is None for operand in operands):
        return None
    if not (rows := evaluate(SWRLB + builtin, [None, *operands])):
        return None
    return _term(rows[0][0], builtin == "divide" or any(map(_is_decimal, terms)))


def _add_or_subtract(symbol: str, left: Term, right: Term) -> Term | None:
    """Times and durations have sums and differences too."""
    if _number(left) is None and _number(right) is None:
        return _natively(f"{{}} {symbol} {{}}", left, right)
    return _compute(numbers.SUMS[symbol], left, right)


def _sign(symbol: str, term: Term) -> Term | None:
    if _number(term) is None:
        return _natively(f"{symbol}({{}})", term)
    return _compute(numbers.SIGNS[symbol], term)


def _truth(term: Term) -> Term:
    """A term with the same effective boolean value."""
    number = _number(term)
    return ox.Literal(number != 0) if isinstance(number, int | Fraction) else term


def _cast(datatype: str, term: Term) -> Term | None:
    number = _number(term)
    if isinstance(term, ox.Literal) and term.datatype.value == XSD + "string":
        number = _read(term.value, datatype)
    if number is None:
        return _natively(f"<{datatype}>({{}})", term)
    size = _size(number)
    if datatype == XSD + "boolean":
        return ox.Literal(size != 0 and size == size)
    if datatype not in (INTEGER, DECIMAL):
        return _term((Float if datatype == XSD + "float" else Double).nearest(size))
    if isinstance(size, float) and not math.isfinite(size):
        return None
    if datatype == INTEGER:
        return _term(math.trunc(size))
    written = simplest(Fraction(literal_of(number).lexical)) if isinstance(size, float) else size
    return _term(nearest_decimal(written), decimal=True)


def _key(term: Term) -> Term:
    """What ORDER BY sorts in the place of a term. Numbers come before other literals."""
    number = _number(term)
    return term if number is None else ox.Literal("\0" + sort_key(_size(number)))


# ---- Aggregates


def _sum(terms: Sequence[Term]) -> Term | None:
    return _compute("add", _ZERO, *terms)


def _average(terms: Sequence[Term]) -> Term | None:
    total = _sum(terms)
    return _compute("divide", total, ox.Literal(len(terms))) if total and terms else total


def _extreme(direction: str, terms: Sequence[Term]) -> Term | None:
    """The term that would come first under ORDER BY."""
    sizes = [_size(number) for number in map(_number, terms) if number is not None]
    if terms and len(sizes) == len(terms) and all(size == size for size in sizes):
        return terms[sizes.index(min(sizes) if direction == "ASC" else max(sizes))]
    store, key = ox.Store(), _named("key")
    store.extend(ox.Quad(key, key, term) for term in terms)
    query = f"SELECT ?o {{ ?s ?p ?o }} ORDER BY {direction}({key}(?o)) LIMIT 1"
    return _first(store, query, custom_functions={key: _key})


_FUNCTIONS: dict[str, Function] = {
    **{name: partial(_compare, symbol) for symbol, name in numbers.COMPARISONS.items()},
    **{name: partial(_add_or_subtract, symbol) for symbol, name in numbers.SUMS.items()},
    **{name: partial(_sign, symbol) for symbol, name in numbers.SIGNS.items()},
    **{name: partial(_compute, name) for name in (numbers.PRODUCTS | numbers.ROUNDINGS).values()},
    **{name: partial(_cast, datatype) for datatype, name in numbers.CASTS.items()},
    "isNumeric": lambda term: ox.Literal(_number(term) is not None),
    "among": _among,
    "truth": _truth,
    "key": _key,
}
_AGGREGATES: dict[str, Function] = {
    "SUM": _sum,
    "AVG": _average,
    "MIN": partial(_extreme, "ASC"),
    "MAX": partial(_extreme, "DESC"),
}
