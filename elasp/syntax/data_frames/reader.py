"""A pandas DataFrame as assertions: a row for each individual, and a column for each property."""

from __future__ import annotations

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from rdflib import URIRef

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.common.names import Names
from elasp.syntax.common.spelling import excerpt, nearest
from elasp.syntax.data_frames.cells import CellReader, own_literal, spellings
from elasp.syntax.manchester.axioms import parse_expression
from elasp.syntax.manchester.writer import manchester

_FILE = "<table>"
_PROPERTIES = (m.DataProperty, m.ObjectProperty, m.AnnotationProperty)

AxiomMaker = Callable[[m.NamedIndividual, Any], m.Axiom]
"""For one column, makes the axiom from the individual of a row and a value in its cell."""


def read_frame(
    frame: Any,
    subject: Hashable | None,
    type_text: str | None,
    columns: Mapping[Hashable, str | None] | None,
    scope: m.KnowledgeBase,
) -> m.KnowledgeBase:
    """The assertions in a DataFrame, about the classes and properties of `scope`.

    The column `subject`, or else the index, names the individual of each row, and `type_text` is a
    class expression that all of them belong to. `columns` maps a heading to the name of its
    property, or to None to skip it; any other heading is the name itself. Raises `InputError`.
    """
    if "pandas" not in sys.modules or not isinstance(frame, sys.modules["pandas"].DataFrame):
        cause = f"A value of type {type(frame).__name__} is not a table"
        raise InputError(cause, cure="Give a pandas DataFrame")
    if not isinstance(columns, Mapping | None):
        cause = f"A value of type {type(columns).__name__} does not map columns"
        raise InputError(cause, cure="Give a dict from columns to properties, or to None")
    columns, reader = columns or {}, _Reader(scope)
    headings = list(frame.columns)
    for heading in (*columns, *([] if subject is None else [subject])):
        if heading not in headings:
            guess = nearest(str(heading), list(map(str, headings)), 0.6)
            cure = f"Did you mean {guess!r}?" if guess else None
            raise InputError(f"There is no column {heading!r}", _FILE, cure=cure)
    kind = None if type_text is None else reader.class_expression(str(type_text))
    makers: list[tuple[Hashable, AxiomMaker, Any]] = []
    for heading, column in frame.items():
        if (name := columns.get(heading, None if heading == subject else heading)) is not None:
            try:
                makers.append((heading, reader.axiom_maker(str(name)), iter(column.array)))
            except InputError as error:
                cause = f"{error} Or map the column to a property, or to None, in `columns`"
                raise InputError(cause, f"{_FILE}, column {heading!r}") from None
    keys = frame.index if subject is None else frame.iloc[:, headings.index(subject)].array
    axioms: list[m.Axiom] = []
    for label, key in zip(frame.index, keys, strict=True):
        cells = [(heading, state, _values(next(column))) for heading, state, column in makers]
        place = subject
        try:
            if not (named := _values(key)) and not any(values for _, _, values in cells):
                continue
            if len(named) != 1:
                raise InputError("The row needs one name for its individual")
            individual = reader.individual(named[0])
            axioms.append(m.ClassAssertion(kind, individual) if kind else m.Declaration(individual))
            for place, state, values in cells:  # noqa: B007
                axioms += [state(individual, value) for value in values]
        except InputError as error:
            where = "the index" if place is None else f"column {place!r}"
            raise InputError(
                error.cause, f"{_FILE}, row {label}, {where}", cure=error.cure
            ) from None
    return m.KnowledgeBase(dict.fromkeys(axioms, _FILE))


def _values(cell: Any) -> list[Any]:
    """The values in a cell: none if it is empty, and several if it holds a list."""
    if isinstance(cell, str):
        return [cell] if cell.strip() else []
    if isinstance(cell, list | tuple | set | frozenset) or getattr(cell, "ndim", 0) > 0:
        members = sorted(cell, key=repr) if isinstance(cell, set | frozenset) else cell
        return [value for member in members for value in _values(member)]
    return [] if sys.modules["pandas"].isna(cell) else [cell]


class _Reader:
    def __init__(self, scope: m.KnowledgeBase) -> None:
        self._names = Names(scope)
        self._individual = lru_cache(None)(self._named)
        self._ranges: dict[m.Property, list[m.Expression]] = defaultdict(list)
        self._above: dict[m.Property, list[m.Property]] = defaultdict(list)
        self._definitions: dict[m.Datatype, m.Expression] = {}
        for axiom in (axiom for store in scope.stores for axiom in store.untabulated()):
            match axiom:
                case m.Range(property, data_range):
                    self._ranges[property].append(data_range)
                case m.SubPropertyOf(sub, sup):
                    self._above[sub].append(sup)
                case m.EquivalentProperties(properties):
                    for property in properties:
                        self._above[property] += properties
                case m.DatatypeDefinition(datatype, data_range):
                    self._definitions[datatype] = data_range

    def class_expression(self, text: str) -> m.Expression:
        expression = parse_expression(text, self._names)
        if m.is_data_range(expression):
            raise InputError(f"{text} is a data range", cure="Give a class as the type")
        return expression

    def axiom_maker(self, name: str) -> AxiomMaker:
        """What makes the axioms for a column, given the name or label of its property."""
        property = self._names.resolve(name if name.strip() else "''", *_PROPERTIES)
        if isinstance(property, m.ObjectProperty):
            return lambda subject, cell: m.PropertyAssertion(
                property, subject, self.individual(cell)
            )
        if isinstance(property, m.AnnotationProperty):
            return lambda subject, cell: m.AnnotationAssertion(
                property,
                m.IRI(subject.iri),
                m.IRI(str(cell)) if isinstance(cell, URIRef) else own_literal(cell),
            )
        assert isinstance(property, m.DataProperty)
        # A value must fit the ranges of the property and of all its superproperties.
        including: list[m.Property] = [property]
        for each in including:
            including += (sup for sup in self._above[each] if sup not in including)
        ranges = [data_range for each in including for data_range in self._ranges[each]]
        cells = CellReader(ranges, self._definitions)

        def state(subject: m.NamedIndividual, cell: Any) -> m.Axiom:
            if (literal := cells.literal(cell)) is None:
                wanted = " and ".join(manchester(each, self._names.short) for each in ranges)
                cause = f"{excerpt(repr(str(cell)))} does not fit {wanted or 'its own datatype'}"
                raise InputError(cause, cure="Correct the cell, or leave it empty")
            return m.PropertyAssertion(property, subject, literal)

        return state

    def individual(self, cell: Any) -> m.NamedIndividual:
        """The individual with the IRI, short name or label in a cell, or else a new one."""
        if isinstance(cell, URIRef):
            return m.NamedIndividual(escape_iri(str(cell)))
        if isinstance(cell, str):
            return self._individual(str(cell).strip())
        return self._individual(next(spellings(own_literal(cell))))

    def _named(self, text: str) -> m.NamedIndividual:
        if known := self._names.find(text, m.NamedIndividual):
            return m.NamedIndividual(known.iri)
        if iri := self._names.spelt_out(text):
            return m.NamedIndividual(escape_iri(iri))
        local = re.sub(r"[^\w.~-]", lambda mark: quote(mark[0], safe="", errors="replace"), text)
        return m.NamedIndividual(self._names.default_namespace + local)
