"""The literal that a cell of a table stands for, given the ranges of its property."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import rdflib

from elasp import model as m
from elasp.data import IllTyped, Space, TooLarge, Unsupported, literal_of, space_of, value_of
from elasp.data.values import Double
from elasp.errors import InputError
from elasp.syntax.common.document import make_literal

_STRING, _DECIMAL = m.XSD + "string", m.XSD + "decimal"
_WITHOUT_OWN_SPELLING = {
    m.ANY_LITERAL.iri: None,
    m.RDF + "PlainLiteral": _STRING,
    m.RDF + "langString": None,
    m.OWL + "real": _DECIMAL,
    m.OWL + "rational": _DECIMAL,
}
"""Datatypes in which a cell is not written, each with the one to try instead, if any."""
_VALUES = (str, int, float, Decimal, datetime.date, datetime.time, datetime.timedelta)


class CellReader:
    """Makes literals of the cells of one column, so that they fit all the ranges of its property.

    A cell keeps its own datatype if the ranges name that. Otherwise it is tried in each datatype
    that they do name, so 34.0 becomes an xsd:integer where that is the range.
    """

    def __init__(
        self, ranges: Sequence[m.Expression], definitions: Mapping[m.Datatype, m.Expression]
    ) -> None:
        self._spaces: list[Space] = []
        for data_range in ranges:
            with suppress(Unsupported, IllTyped, TooLarge):  # The reasoner reports those.
                self._spaces.append(space_of(data_range, definitions))
        named = (iri for each in ranges for iri in _datatypes(each, dict(definitions)))
        spelt = (_WITHOUT_OWN_SPELLING.get(iri, iri) for iri in named)
        self._datatypes = list(dict.fromkeys(filter(None, spelt)))

    def literal(self, cell: Any) -> m.Literal | None:
        """The literal for a cell, or None if none fits. Raises `InputError` for a non-value."""
        own = own_literal(cell)
        if isinstance(cell, rdflib.Literal) and (cell.datatype or cell.language):
            return own if self._fits(own) else None
        candidates = [
            m.Literal(lexical, datatype)
            for datatype in self._datatypes
            for lexical in spellings(own)
        ]
        candidates.insert(0 if own.datatype in self._datatypes else len(candidates), own)
        return next(filter(self._fits, candidates), None)

    def _fits(self, literal: m.Literal) -> bool:
        try:
            value = value_of(literal)
        except IllTyped:
            return False
        return all(value in space for space in self._spaces)


def own_literal(cell: Any) -> m.Literal:
    """The literal for a value of Python, NumPy, pandas or rdflib. Raises `InputError`."""
    if type(cell).__module__ == "numpy" and cell.ndim == 0:
        # A float32 of 0.1 is to stay 0.1, and not to get the further digits of a double.
        cell = float(str(cell)) if cell.dtype.kind == "f" else cell.item()
    if isinstance(cell, rdflib.URIRef | rdflib.BNode) or not isinstance(cell, _VALUES):
        raise InputError(f"A value of type {type(cell).__name__} is not a data value")
    if isinstance(cell, float):
        return literal_of(Double.nearest(cell))
    literal = cell if isinstance(cell, rdflib.Literal) else rdflib.Literal(cell)
    return make_literal(
        str(literal), literal.datatype and str(literal.datatype), literal.language or ""
    )


def spellings(own: m.Literal) -> Iterator[str]:
    """Lexical forms under which other datatypes may take a literal's value, the plainest first.

    >>> list(spellings(own_literal(34.0))), list(spellings(own_literal(datetime.date(2020, 1, 2))))
    (['34', '34.0'], ['2020-01-02', '2020-01-02T00:00:00'])
    """
    lexical, kind = own.lexical, own.datatype.removeprefix(m.XSD)
    if kind in ("double", "decimal") and math.isfinite(float(lexical)):
        plain = f"{Decimal(lexical):f}"
        yield plain.rstrip("0").removesuffix(".") if "." in plain else plain
    yield lexical
    if kind == "date":
        yield lexical + "T00:00:00"
    elif kind == "dateTime":
        yield lexical.replace("T00:00:00", "")
    elif kind == "string" and lexical.lower() in ("true", "false"):
        yield lexical.lower()


def _datatypes(data_range: m.Expression, unused: dict[m.Datatype, m.Expression]) -> Iterator[str]:
    """The datatypes that a data range draws its values from.

    A definition is removed from `unused` when it is followed, so that a cyclic one ends.
    """
    match data_range:
        case m.Datatype(iri):
            definition = unused.pop(data_range, None)
            yield from _datatypes(definition, unused) if definition else [iri]
        case m.DatatypeRestriction(datatype):
            yield datatype.iri
        case m.And(operands) | m.Or(operands):
            yield from (iri for operand in operands for iri in _datatypes(operand, unused))
        case m.OneOf(members):
            yield from (member.datatype for member in members if isinstance(member, m.Literal))
