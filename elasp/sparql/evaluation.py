"""From a query to its rows or triples, within the budget and in the same order every time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count, islice
from typing import Any, NamedTuple

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.model import AnonymousIndividual, Literal, Variable
from elasp.sparql.algebra import Algebra
from elasp.sparql.edges import Graph
from elasp.sparql.matching import Dataset
from elasp.sparql.query import Blank, Pattern, Query
from elasp.sparql.relations import UNIT, Clock, RowStream
from elasp.sparql.terms import RdfTerm, Row, rdf_term

_MOST_ROWS_WHEN_STOPPED = 200_000
"""More would take long to sort and write, with the time up already."""


class Solutions(NamedTuple):
    """The rows of CONSTRUCT and DESCRIBE are triples, and ASK has one row for yes."""

    rows: list[Row]
    caveats: list[str]


def require_network(query: Query, network: bool) -> None:
    """Refuse SERVICE without permission."""
    if query.calls_service and not network:
        cure = "Allow it with --fetch-imports (network=True)"
        raise InputError("SERVICE needs the network", query.file, cure=cure)


def evaluate(query: Query, dataset: Dataset, budget: Budget) -> Solutions:
    """The solutions of a query over a dataset. Raises `InputError`.

    If the budget runs out, they are the rows found so far, with a caveat.
    """
    clock, rows, stops = Clock(budget), list[Row](), list[str]()
    given = RowStream(tuple(query.bindings), [tuple(query.bindings.values())])
    given = given if query.bindings else UNIT
    algebra = Algebra(query, dataset, clock, given)
    try:
        solutions = algebra.select(query.select, given)
        if query.form == "SELECT":
            rows += solutions.rows
        elif query.form == "ASK":
            rows += islice(solutions.rows, 1)
        elif query.form == "CONSTRUCT":
            rows += clock.polled(constructed(query.template, solutions))
        else:
            rows += clock.polled(_described(query.described, solutions, dataset.description()))
    except Stopped as stop:
        del rows[_MOST_ROWS_WHEN_STOPPED:]
        stops.append(str(stop))
    caveats = [*dataset.caveats, *stops]
    if query.form == "ASK" and rows and query.monotonic:
        caveats = []
    if caveats and not query.monotonic:
        caveats.append(
            "The query negates, aggregates, skips rows or has optional parts, so with facts "
            "missing some of its rows may be untrue."
        )
    return Solutions(_in_order(rows, query), caveats + algebra.caveats)


def _in_order(rows: list[Row], query: Query) -> list[Row]:
    """With blank nodes numbered as they appear, and sorted unless the query has an order."""
    from elasp.sparql.ordering import sort_rows

    if query.form != "SELECT":
        rows = list(dict.fromkeys(rows))
    if AnonymousIndividual in set(map(type, chain.from_iterable(rows))):
        terms, numbers = dict.fromkeys(chain.from_iterable(rows)), count(1)
        renamed: dict[Any, Any] = {
            term: AnonymousIndividual(f"b{next(numbers)}")
            for term in terms
            if isinstance(term, AnonymousIndividual)
        }
        rows = [tuple([renamed.get(term, term) for term in row]) for row in rows]
    if not rows or (query.select.is_ordered and query.form == "SELECT"):
        return rows
    return sort_rows(rows, (), len(rows[0]))


def constructed(template: list[Pattern], solutions: RowStream) -> Iterator[Row]:
    """The template for each solution, less what is unbound or no RDF triple."""
    for number, row in enumerate(solutions.rows):
        bound = dict(zip(solutions.variables, row, strict=True))
        for pattern in template:
            subject, verb, object_ = (_filled(part, bound, number) for part in pattern[:3])
            is_subject = subject is not None and not isinstance(subject, Literal)
            if is_subject and isinstance(verb, str) and object_ is not None:
                yield subject, verb, object_


def _filled(part: Any, bound: Mapping[str, RdfTerm | None], solution: int) -> RdfTerm | None:
    if isinstance(part, Blank):
        return AnonymousIndividual(f"template {solution} {part.name}")
    return bound.get(part.name) if isinstance(part, Variable) else rdf_term(part)


def _described(patterns: list[Pattern], solutions: RowStream, graph: Graph) -> Iterator[Row]:
    """The triples of each subject, and of the blank nodes that those lead to."""
    rows: Iterable[Mapping[str, RdfTerm | None]] = chain(
        [{}], (dict(zip(solutions.variables, row, strict=True)) for row in solutions.rows)
    )
    seen: set[RdfTerm] = set()
    for bound in rows:
        waiting = [_filled(pattern.subject, bound, 0) for pattern in patterns]
        while waiting:
            if (subject := waiting.pop()) is None or subject in seen:
                continue
            seen.add(subject)
            for verb, edges in graph.items():
                for object_ in edges.forward.get(subject, ()):
                    yield subject, verb, object_
                    if isinstance(object_, AnonymousIndividual):
                        waiting.append(object_)
