"""`elasp explain`: why an axiom follows, or why a fact does not."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import positive
from elasp.cli.session import Session
from elasp.cli.streaming import conclude, printer_for
from elasp.results.debugging import explain
from elasp.results.debugging.justifications import Justifications

FORMATS = Justifications.formats


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--axiom",
        required=True,
        metavar="TEXT",
        help="in Manchester or functional syntax: 'Mary Type Human'",
    )
    parser.add_argument(
        "--limit", type=positive, metavar="N", help="stop after so many justifications"
    )


def run(arguments: Namespace, session: Session) -> int:
    printer = printer_for(session)
    result = explain(
        session.load(),
        arguments.axiom,
        session.budget,
        limit=arguments.limit,
        unique_names=arguments.unique_names,
        printer=printer,
    )
    bad_news = not result.entailed or result.consistent is False
    return conclude(session, result, printer, bad_news=bad_news)
