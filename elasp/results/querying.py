"""From the text of a query or of a class expression to its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import cast

from elasp.errors import Inconsistent, InputError
from elasp.inference.answers import Demand
from elasp.inference.engine import Engine
from elasp.model import Expression, is_data_range
from elasp.results.answers import Instances, Row, Rows, Triples, Truth
from elasp.sparql import anonymous
from elasp.sparql.evaluation import evaluate
from elasp.sparql.graph import NO_MODEL, CertainGraph
from elasp.sparql.planning import Plan
from elasp.sparql.query import Query
from elasp.sparql.terms import Triple
from elasp.syntax.names import Names


def class_expression(text: str, names: Names) -> Expression:
    """A class expression in Manchester syntax."""
    from elasp.syntax.manchester import parse_expression

    expression = parse_expression(text, names)
    if is_data_range(expression):
        raise InputError(f"{text} is a data range", cure="Give a class expression")
    return expression


def instances(expression: str, engine: Engine, names: Names) -> Instances:
    """The certain members of a Manchester class expression. Raises `Inconsistent`."""
    wanted = class_expression(expression, names)
    facts = engine.facts(Demand(types=frozenset({wanted})))
    if not facts.consistent:
        raise Inconsistent(NO_MODEL)
    rows: list[Row] = [(member,) for member in sorted(facts.types.get(wanted, ()))]
    return Instances(["x"], rows, names, facts.caveats)


def answer(
    query: Query,
    graph: CertainGraph,
    names: Names,
    warn: Callable[[Iterable[str]], None],
    network: bool,
) -> Rows | Truth | Triples:
    """The result that suits the form of the query. Warnings come before the reasoning does."""
    plan = Plan(query, graph.knowledge, names, graph.aliases)
    warn([*plan.warnings, *anonymous.warnings(plan, graph.asserted_of_anonymous, names)])
    rows, caveats = evaluate(plan, graph, network)
    if query.form == "SELECT":
        return Rows(query.columns, rows, names, caveats)
    if query.form == "ASK":
        return Truth(bool(rows), caveats)
    return Triples(cast(list[Triple], rows), graph.knowledge, names, caveats)
