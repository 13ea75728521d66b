"""SERVICE: asking a remote endpoint (SPARQL 1.1 Federated Query)."""

from __future__ import annotations

import pyoxigraph as ox

from elasp.errors import InputError
from elasp.model import AnonymousIndividual, Literal, Variable
from elasp.sparql.query import Query, Service
from elasp.sparql.relations import UNIT, Clock, RowStream, join, project, union
from elasp.sparql.terms import RdfTerm, canonical, from_oxigraph, ntriples
from elasp.syntax.files.fetching import Fetcher

_RESULT_TYPES = "application/sparql-results+json, application/sparql-results+xml;q=0.9"


def join_service(left: RowStream, service: Service, query: Query, clock: Clock) -> RowStream:
    """The rows of `left`, joined with those that the endpoint gives for the service's pattern.

    If the endpoint is a variable, one request goes to each IRI that `left` has for it. A failure
    raises `InputError`, unless the service is SILENT. The time limit raises `Stopped` either way.
    """
    if not isinstance(service.endpoint, Variable):
        return join(left, _answer(service.endpoint.iri, service, query, clock), clock)
    left, names = left.stored(), (service.endpoint.name,)
    answers = [
        join(_answer(row[0], service, query, clock), RowStream(names, [row]), clock)
        for row in dict.fromkeys(project(left, names).rows)
    ]
    return join(left, union(answers), clock)


def _answer(endpoint: RdfTerm | None, service: Service, query: Query, clock: Clock) -> RowStream:
    """One endpoint's rows. A SILENT service that fails gives the one empty row."""
    try:
        if not isinstance(endpoint, str):
            raise InputError("The variable after SERVICE is not bound to an IRI")
        return _ask(endpoint, service, query, clock)
    except InputError as error:
        if service.silent:
            return UNIT
        raise InputError(f"The query failed: {error}", query.file) from None


def _ask(endpoint: str, service: Service, query: Query, clock: Clock) -> RowStream:
    base = f"BASE {ntriples(query.base)} " if query.base and query.base[:5] != "file:" else ""
    text = f"{base}SELECT * {service.text}"
    reply = Fetcher(clock.budget).fetch(endpoint, _RESULT_TYPES, query=text)[0].text
    is_xml = reply.lstrip().startswith("<")
    syntax = ox.QueryResultsFormat.XML if is_xml else ox.QueryResultsFormat.JSON

    def term(native: object) -> RdfTerm | None:
        found = from_oxigraph(native)
        if isinstance(found, AnonymousIndividual):
            return AnonymousIndividual(f"remote {id(service)} {endpoint} {found.label}")
        return canonical(found) if isinstance(found, Literal) and query.by_value else found

    try:
        solutions = ox.parse_query_results(reply, syntax)
        if not isinstance(solutions, ox.QuerySolutions):
            raise InputError("The endpoint answered with a truth value, not with rows", endpoint)
        rows = [tuple(term(row[name]) for name in service.variables) for row in solutions]
    except (SyntaxError, OSError, ValueError) as error:
        raise InputError(f"The endpoint's answer cannot be read: {error}", endpoint) from None
    return RowStream(service.variables, rows, frozenset(service.variables))
