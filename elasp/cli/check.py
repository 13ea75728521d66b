"""`elasp check`: is there a model?"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import add_tableau
from elasp.cli.session import Session
from elasp.results.decision import Decision

FORMATS = Decision.formats


def add_arguments(parser: ArgumentParser) -> None:
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    decision = Decision("consistent", session.engine(session.load()).consistency())
    return session.finish(decision, bad_news=not decision.holds)
