"""`elasp query`: SPARQL, or the members of a class expression."""

from __future__ import annotations

import io
import os
import re
from argparse import ArgumentParser, Namespace

from elasp.cli.options import add_rule_semantics, add_tableau
from elasp.cli.session import Session
from elasp.errors import InputError
from elasp.model import IRI, OWL
from elasp.ontology import Ontology
from elasp.results.answers import Table, Triples
from elasp.results.querying import answer, instances
from elasp.sparql.graph import CertainGraph
from elasp.sparql.parser import parse
from elasp.sparql.query import Query
from elasp.sparql.terms import ntriples
from elasp.syntax import decoding
from elasp.syntax.names import Names

FORMATS = Triples.formats


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("-q", "--query", metavar="FILE_OR_TEXT", help="a SELECT, ASK, CONSTRUCT or DESCRIBE query")
    add("--instances", metavar="CLASS", help="a Manchester expression, such as 'Human or Animal'")
    add_rule_semantics(parser)
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    reason = session.engine
    if arguments.instances is not None:
        _refuse_rdf(session)
        ontology = session.load()
        return session.finish(instances(arguments.instances, reason(ontology), Names(ontology)))
    text, file = _text_of(arguments, session)
    ontology = session.load()
    query = parse(text, names := Names(ontology), file)
    if query.form in ("SELECT", "ASK"):
        _refuse_rdf(session)
    if documents := [iri for iri in query.documents if iri != ontology.iri]:
        ontology = ontology.adding(_fetched(documents, query, arguments, session))
        names = Names(ontology)
    graph = CertainGraph(ontology, reason(ontology), reason, session.budget)
    return session.finish(answer(query, graph, names, session.warn, arguments.fetch_imports))


def _text_of(arguments: Namespace, session: Session) -> tuple[str, str]:
    """The query, and what messages call it."""
    given: str = arguments.query
    if not os.path.exists(given) and re.search(
        r"(?i)\{|\b(select|describe)\s+[?*<\w]*[?*<:]", given
    ):
        return given, "<query>"
    if given == "-" and given in arguments.files:
        cause = "Standard input cannot hold both the query and the ontology"
        raise InputError(cause, cure="Put one of them in a file")
    session.inputs.append(given)
    with session.abruptly():
        text, warnings = decoding.read(given)
    session.warn(warnings)
    return text, decoding.name_of(given)


def _refuse_rdf(session: Session) -> None:
    if session.format not in Table.formats:
        cause = f"Only CONSTRUCT and DESCRIBE can be written as {session.format}"
        raise InputError(cause, cure=f"Choose --format {', '.join(Table.formats)}")


def _fetched(
    documents: list[str], query: Query, arguments: Namespace, session: Session
) -> Ontology:
    """The documents after FROM, read as imports are."""
    if not arguments.fetch_imports:
        cure = "Give it among the files and leave out FROM, or allow it with --fetch-imports"
        raise InputError(f"FROM <{documents[0]}> needs the network", query.file, cure=cure)
    imported = ", ".join(ntriples(IRI(iri)) for iri in documents)
    header = f"<urn:elasp:query> a <{OWL}Ontology> ; <{OWL}imports> {imported} ."
    return session.load([io.StringIO(header)])
