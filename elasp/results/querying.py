"""From the text of a query or of a class expression to its answer."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Protocol

from elasp.budget import Budget
from elasp.errors import Inconsistent, InputError, Stopped
from elasp.inference.answers import Demand
from elasp.model import Expression, KnowledgeBase, is_data_range
from elasp.results.answers import Instances, Rows, Triples, Truth
from elasp.sparql.graph import NO_MODEL, CertainGraph
from elasp.sparql.terms import Row
from elasp.syntax.common.names import Names
from elasp.syntax.files import decoding

if TYPE_CHECKING:
    from elasp.sparql.evaluation import Solutions
    from elasp.sparql.matching import Dataset
    from elasp.sparql.query import Query

Warn = Callable[[Iterable[str]], None]


class TripleSource(Protocol):
    """What a query runs on: the certain triples of a knowledge base, or the stated ones."""

    knowledge: KnowledgeBase
    names: Names
    budget: Budget

    def dataset(self, query: Query, warn: Warn) -> Dataset:
        """The triples that the query could match."""


def class_expression(text: str, names: Names) -> Expression:
    """Parse a class expression in Manchester syntax. A data range raises `InputError`."""
    from elasp.syntax.manchester.axioms import parse_expression

    expression = parse_expression(text, names)
    if is_data_range(expression):
        raise InputError(f"{text} is a data range", cure="Give a class expression")
    return expression


def instances(expression: str, graph: CertainGraph, warn: Warn) -> Instances:
    """The certain members of a Manchester class expression. Raises `Inconsistent`."""
    wanted = class_expression(expression, graph.names)
    warn(graph.blank_nodes.warnings([wanted]))
    facts = graph.engine.facts(Demand(types=frozenset({wanted})))
    if not facts.consistent:
        raise Inconsistent(NO_MODEL)
    rows: list[Row] = list(zip(sorted(member.iri for member in facts.types.get(wanted, ()))))
    return Instances(["x"], rows, graph.names, facts.caveats)


def read_query(
    given: object,
    knowledge: KnowledgeBase,
    names: Names,
    stated: bool,
    bindings: Mapping[str, object] | None = None,
) -> Query:
    """Parse a query that a Python caller gives as text or as a path, and apply its bindings."""
    from elasp.sparql.parser import parse

    if isinstance(given, str):
        query = parse(given, names, stated=stated)
    elif isinstance(given, os.PathLike):
        query = parse(decoding.read_text(given), names, os.fspath(given), stated=stated)
    else:
        cause = f"A value of type {type(given).__name__} is not a query"
        raise InputError(cause, cure="Give its text, or a pathlib.Path")
    require_loaded(query, knowledge)
    if bindings is not None:
        from elasp.results.python_values import term_of

        if not isinstance(bindings, Mapping):
            cause = f"A value of type {type(bindings).__name__} holds no bindings"
            raise InputError(cause, cure="Give a dict from the names of variables to terms")
        for name, value in bindings.items():
            query.bind(str(name), term_of(value))
    return query


def require_loaded(query: Query, knowledge: KnowledgeBase) -> None:
    """Refuse FROM with any document but the ontology."""
    if documents := [iri for iri in query.documents if iri != knowledge.iri]:
        cure = "Give it to elasp.load, and leave out FROM"
        raise InputError(f"FROM <{documents[0]}> is not loaded", query.file, cure=cure)


def solutions(query: Query, source: TripleSource, warn: Warn, network: bool) -> Solutions:
    """The rows of a query, with their caveats. If it is stopped, there is only a caveat."""
    from elasp.sparql.evaluation import Solutions, evaluate, require_network

    require_network(query, network)
    try:
        return evaluate(query, source.dataset(query, warn), source.budget)
    except Stopped as stop:
        return Solutions([], [str(stop)])


def answer(query: Query, source: TripleSource, warn: Warn, network: bool) -> Rows | Truth | Triples:
    """Run a query, and give the result that suits its form. `network` allows SERVICE."""
    rows, caveats = solutions(query, source, warn, network)
    if query.form == "SELECT":
        return Rows(query.select.columns, rows, source.names, caveats)
    if query.form == "ASK":
        return Truth(bool(rows), caveats)
    return Triples(rows, source.knowledge, source.names, caveats)
