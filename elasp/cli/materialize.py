"""`elasp materialize`: all certain facts about named individuals."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import add_rule_semantics, add_tableau
from elasp.cli.session import Session
from elasp.results.materialization import Materialization, unwritable
from elasp.sparql.anonymous import BlankNodes
from elasp.syntax.common.names import Names

FORMATS = Materialization.formats


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--new", action="store_true", help="only the facts that no file states")
    add_rule_semantics(parser)
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    ontology = session.load()
    session.warn(BlankNodes(ontology, Names(ontology)).warnings(ontology.vocabulary))
    engine = session.engine(ontology)
    facts = engine.facts(engine.everything())
    if session.format not in ("text", "json"):
        facts = facts._replace(caveats=(*facts.caveats, *unwritable(facts, Names(ontology))))
        if not facts.consistent:
            session.tell("inconsistent: The knowledge base has no model.")
    result = Materialization(facts, ontology, arguments.new)
    return session.finish(result, bad_news=not facts.consistent)
