"""`elasp disjoint`: the structural disjointness test."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.session import Session
from elasp.inference.answers import Verdict
from elasp.inference.decisions import are_structurally_disjoint
from elasp.results.decision import Decision
from elasp.results.querying import class_expression
from elasp.syntax.common.names import Names

FORMATS = Decision.formats

_NOT_SHOWN = (
    "Their structure does not show them disjoint. `elasp entails` decides whether they are."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--classes", nargs=2, required=True, metavar="CLASS", help="two Manchester expressions"
    )


def run(arguments: Namespace, session: Session) -> int:
    ontology = session.load()
    first, second = (class_expression(text, Names(ontology)) for text in arguments.classes)
    shown = are_structurally_disjoint(ontology.axioms, first, second, session.budget)
    return session.finish(
        Decision("disjoint", Verdict(True) if shown else Verdict(None, (_NOT_SHOWN,)))
    )
