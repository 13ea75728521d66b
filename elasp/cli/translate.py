"""`elasp translate`: the ASP program, for plain clingo."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.session import Session
from elasp.inference.engine import Engine
from elasp.results.program import Program

FORMATS = Program.formats


def add_arguments(parser: ArgumentParser) -> None:
    """The command has no options of its own."""


def run(arguments: Namespace, session: Session) -> int:
    engine = Engine(session.load(), budget=session.budget, executor=session.executor)
    return session.finish(Program(engine))
