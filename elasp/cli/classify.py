"""`elasp classify`: the class hierarchy."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli import cycles
from elasp.cli.options import add_tableau
from elasp.cli.session import Session
from elasp.errors import InputError
from elasp.results.hierarchy import Hierarchy

FORMATS = Hierarchy.formats


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--semantics",
        choices=("descriptive", "gfp", "lfp"),
        default="descriptive",
        help="descriptive is OWL's own; gfp and lfp read cyclic EL definitions as fixpoints",
    )
    cycles.add_arguments(parser)
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    if arguments.semantics != "descriptive":
        return cycles.run_fixpoint(arguments, session)
    if arguments.why or arguments.description_graph:
        cause = "--why and --description-graph go with --semantics gfp or lfp"
        raise InputError(cause, cure="Under descriptive semantics, use `elasp explain`")
    ontology = session.load()
    found = session.engine(ontology).classify()
    bad_news = not found.consistent or bool(found.unsatisfiable)
    return session.finish(Hierarchy(found, ontology), bad_news=bad_news)
