"""`elasp check`: is there a model?"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.session import Session
from elasp.inference.engine import Engine
from elasp.results.decision import Decision

FORMATS = Decision.formats


def add_arguments(parser: ArgumentParser) -> None:
    """The command has no options of its own."""


def run(arguments: Namespace, session: Session) -> int:
    engine = Engine(session.load(), budget=session.budget, executor=session.executor)
    decision = Decision("consistent", engine.consistency())
    return session.finish(decision, bad_news=not decision.holds)
