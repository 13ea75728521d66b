"""`elasp query`: SPARQL, SQWRL, or the members of a class expression."""

from __future__ import annotations

import io
import os
import re
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from elasp.cli.options import add_rule_semantics, add_tableau
from elasp.cli.session import Session
from elasp.errors import InputError
from elasp.model import IRI, OWL
from elasp.ontology import Ontology
from elasp.results.answers import TabularResult, Triples
from elasp.results.querying import TripleSource, answer, instances
from elasp.sparql.graph import CertainGraph
from elasp.sparql.terms import ntriples
from elasp.syntax.common.names import Names
from elasp.syntax.files import decoding

if TYPE_CHECKING:
    from elasp.sparql.query import Query

FORMATS = Triples.formats


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("-q", "--query", metavar="FILE_OR_TEXT", help="a SELECT, ASK, CONSTRUCT or DESCRIBE query")
    add("--instances", metavar="CLASS", help="a Manchester expression, such as 'Human or Animal'")
    add("--sqwrl", metavar="NAME_OR_TEXT", help="a SQWRL query, stored in the files or given")
    add_stated(parser)
    parser.add_argument(
        "--bind",
        action="append",
        nargs=2,
        default=[],
        metavar=("VARIABLE", "TERM"),
        help="let a variable stand for a term in SPARQL's syntax, such as :Ada or 42",
    )
    add_rule_semantics(parser)
    add_tableau(parser)


def add_stated(parser: ArgumentParser) -> None:
    """Add `--stated`, which `verify` has too."""
    parser.add_argument(
        "--stated", action="store_true", help="ask the triples as the files state them, unreasoned"
    )


def run(arguments: Namespace, session: Session) -> int:
    if arguments.query is None:
        if arguments.stated or arguments.bind:
            cause = "--stated and --bind go with SPARQL, not with --instances or --sqwrl"
            raise InputError(cause, cure="Use --query")
        _refuse_rdf(session)
        ontology = session.load()
        if arguments.sqwrl is not None:
            from elasp.results.sqwrl import answer_sqwrl

            rows = answer_sqwrl(arguments.sqwrl, ontology, Names(ontology), session.engine, {})
            return session.finish(rows)
        graph = _certain(ontology, Names(ontology), session)
        return session.finish(instances(arguments.instances, graph, session.warn))
    from elasp.sparql.parser import parse_term

    (query,), source = prepared([arguments.query], arguments, session)
    if query.form in ("SELECT", "ASK"):
        _refuse_rdf(session)
    for variable, text in arguments.bind:
        try:
            term = parse_term(text, source.names)
        except InputError as error:
            cause = f"--bind takes a name, an IRI or a literal, and {text} is none"
            raise InputError(cause, cure=error.cure or "Write :Ada, 42 or '\"text\"'") from None
        query.bind(variable, term)
    return session.finish(answer(query, source, session.warn, arguments.fetch_imports))


def prepared(
    given: list[str], arguments: Namespace, session: Session
) -> tuple[list[Query], TripleSource]:
    """The queries, each given as a file or as text, and the triples that they ask about."""
    from elasp.sparql.parser import parse

    texts = [_text_of(each, arguments, session) for each in given]
    ontology = session.load()
    names = Names(ontology)
    queries = [parse(text, names, file, stated=arguments.stated) for text, file in texts]
    for query in queries:
        if documents := [iri for iri in query.documents if iri != ontology.iri]:
            ontology = ontology.adding(_fetched(documents, query, arguments, session))
            names = Names(ontology)
    if not arguments.stated:
        return queries, _certain(ontology, names, session)
    from elasp.sparql.stated import StatedGraph

    return queries, StatedGraph(ontology, names, session.budget)


def _certain(ontology: Ontology, names: Names, session: Session) -> CertainGraph:
    return CertainGraph(ontology, names, session.engine(ontology), session.engine, session.budget)


def _text_of(given: str, arguments: Namespace, session: Session) -> tuple[str, str]:
    """The text of a query that is given as a file or as text, and its name for messages."""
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
    """Raise `InputError` if the format is a syntax of RDF, in which rows cannot be written."""
    if session.format not in TabularResult.formats:
        cause = f"Only CONSTRUCT and DESCRIBE can be written as {session.format}"
        raise InputError(cause, cure=f"Choose --format {', '.join(TabularResult.formats)}")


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
