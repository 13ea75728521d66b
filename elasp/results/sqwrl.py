"""Answers a SQWRL query.

Its body becomes a rule, whose certain matches the engine finds. They are then grouped and sorted by
the code that does so for SPARQL.
"""

from __future__ import annotations

from collections.abc import Callable

from elasp import model as m
from elasp.errors import Inconsistent
from elasp.inference.answers import Demand
from elasp.inference.engine import Engine
from elasp.results.answers import Rows
from elasp.sparql.aggregates import of_terms
from elasp.sparql.graph import NO_MODEL
from elasp.sparql.ordering import sort_key, sort_rows
from elasp.sparql.query import Aggregate
from elasp.sparql.terms import RdfTerm, Row
from elasp.syntax.common.names import Names
from elasp.syntax.swrl.data_lists import with_data_lists
from elasp.syntax.swrl.functions import Functions
from elasp.syntax.swrl.sqwrl import ANSWER, Column, SqwrlQuery, read_query

_UNTRUE = "The query aggregates or skips rows, so with facts missing some rows may be untrue."


def answer_sqwrl(
    given: str,
    knowledge: m.KnowledgeBase,
    names: Names,
    reason: Callable[[m.KnowledgeBase], Engine],
    functions: Functions,
) -> Rows:
    """The rows of a query, `given` as text or by its label. Raises `Inconsistent`.

    `reason` makes the engine for the knowledge base with the query's rule added. `functions` are
    the Python built-ins that the query may call.
    """
    query = read_query(given, knowledge, names, functions)
    asking = with_data_lists(knowledge.adding(m.KnowledgeBase({query.rule: "<query>"})))
    facts = reason(asking).facts(Demand(predicates=frozenset({ANSWER})))
    if not facts.consistent:
        raise Inconsistent(NO_MODEL)
    rows = _selected(query, facts.predicates.get(ANSWER, []))
    aggregates = any(column.aggregate for column in query.columns)
    if query.distinct:
        rows = list(dict.fromkeys(rows))
    if aggregates:
        rows = _grouped(query.columns, rows)
    rows = sort_rows(rows, query.order, len(query.columns))[: query.limit]
    is_doubtful = bool(facts.caveats) and (aggregates or query.limit is not None)
    return Rows(query.names, rows, names, (*facts.caveats, *[_UNTRUE] * is_doubtful))


def _selected(
    query: SqwrlQuery, matches: list[tuple[m.NamedIndividual | m.Literal, ...]]
) -> list[Row]:
    """One row for each match of the body, with the term of each column."""
    ((answer_atom,),) = query.rule.head
    variables = answer_atom.terms
    columns = [
        [match[variables.index(term)] for match in matches]
        if isinstance(term, m.Variable)
        else [term] * len(matches)
        for term, _ in query.columns
    ]
    cells = ([x.iri if isinstance(x, m.Entity) else x for x in column] for column in columns)
    return list(zip(*cells, strict=True))


def _grouped(columns: list[Column], rows: list[Row]) -> list[Row]:
    """One row for each group of rows that agree in the columns that are not aggregates.

    If all columns are aggregates there is exactly one group, even if there are no rows.
    """
    keys = [place for place, column in enumerate(columns) if not column.aggregate]
    groups: dict[Row, list[Row]] = {} if keys else {(): []}
    for row in rows:
        groups.setdefault(tuple(row[place] for place in keys), []).append(row)
    return [
        tuple(
            _aggregate(name, [row[place] for row in group]) if name else group[0][place]
            for place, (_, name) in enumerate(columns)
        )
        for group in groups.values()
    ]


def _aggregate(name: str, terms: list[RdfTerm | None]) -> RdfTerm | None:
    if name == "countDistinct":
        name, terms = "count", list(dict.fromkeys(terms))
    elif name == "median":
        middle = sorted(terms, key=sort_key)[(len(terms) - 1) // 2 : len(terms) // 2 + 1]
        if len(middle) == 1:
            return middle[0]
        name, terms = "avg", middle
    if name == "avg" and not terms:
        return None
    return of_terms(Aggregate("", name.upper(), False, None), terms)
