"""Grouping, and SPARQL's set functions (SPARQL 1.1, section 18.5.1)."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add
from typing import Any

from elasp.data import TooLarge, literal_of
from elasp.data.values import Double, Floating
from elasp.model import AnonymousIndividual
from elasp.sparql.functions import string
from elasp.sparql.operators import built_in, calculate, number, numeric
from elasp.sparql.ordering import sort_key
from elasp.sparql.query import Aggregate
from elasp.sparql.relations import Clock, RowStream, picker
from elasp.sparql.terms import RdfTerm, Row


def grouped(
    relation: RowStream,
    keys: Sequence[str],
    aggregates: Sequence[tuple[Aggregate, Sequence[str]]],
    clock: Clock,
    refused: Callable[[TooLarge], None],
) -> Iterator[Row]:
    """One row for each group: the terms of its `keys`, and then the results of the aggregates.

    Each aggregate comes with the columns that it reads. Without keys there is one group, even if
    there are no rows. A result that is too large to compute is left unbound, and `refused` is told.
    """
    key = picker(relation.variables, keys)
    readers = [picker(relation.variables, columns) for _, columns in aggregates]
    sizes = Counter[Row]({} if keys else {(): 0})
    members: list[dict[Row, list[Row]]] = [defaultdict(list) for _ in aggregates]
    for batch in clock.batches(relation.rows):
        groups = list(map(key, batch))
        sizes.update(groups)
        for (aggregate, _), read, table in zip(aggregates, readers, members, strict=True):
            if aggregate.formula is not None or aggregate.distinct:
                deque(map(list.append, map(table.__getitem__, groups), map(read, batch)), maxlen=0)
    for group, size in sizes.items():
        clock.check()
        results: list[RdfTerm | None] = []
        for (aggregate, _), table in zip(aggregates, members, strict=True):
            rows = list(dict.fromkeys(table[group])) if aggregate.distinct else table[group]
            try:
                if aggregate.formula is None:
                    results.append(literal_of(len(rows) if aggregate.distinct else size))
                else:
                    results.append(of_terms(aggregate, [row[0] for row in rows]))
            except TooLarge as refusal:
                refused(refusal)
                results.append(None)
        yield (*group, *results)


def of_terms(aggregate: Aggregate, terms: list[Any]) -> RdfTerm | None:
    """The result of an aggregate for the terms of one group, or None for an error.

    The caller has applied DISTINCT. None among the terms is an unbound value or an error. COUNT and
    SAMPLE skip it, MIN and MAX take it for the least term, and the other aggregates fail.
    """
    match aggregate.name:
        case "COUNT":
            return literal_of(len(terms) - terms.count(None))
        case "SAMPLE":
            return next((term for term in terms if term is not None), None)
        case "MIN" | "MAX":
            extreme = min if aggregate.name == "MIN" else max
            return extreme(dict.fromkeys(terms), key=sort_key, default=None)
        case "SUM":
            return _sum(terms)
        case "AVG":
            total = _sum(terms)
            return calculate("/", total, literal_of(len(terms))) if total and terms else total
    if any(term is None or isinstance(term, AnonymousIndividual) for term in terms):
        return None
    return string(aggregate.separator.join(t if isinstance(t, str) else t.lexical for t in terms))


def _sum(terms: list[Any]) -> RdfTerm | None:
    """The sum, as swrlb:add gives it. Exact numbers alone, or doubles alone, take a short cut."""
    numbers: list[Any] = list(map(number, terms))
    kinds = set(map(type, numbers))
    if type(None) not in kinds and not any(issubclass(kind, Floating) for kind in kinds):
        numbers = [sum(numbers)]
    elif kinds == {Double}:
        numbers = [Double.nearest(reduce(add, (each.number for each in numbers)))]
    return numeric(built_in("add", 0, *numbers), *dict.fromkeys(terms))
