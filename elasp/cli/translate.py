"""`elasp translate`: the ASP program, for plain clingo."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.session import Session
from elasp.results.program import Program

FORMATS = Program.formats


def add_arguments(parser: ArgumentParser) -> None:
    """The command has no options of its own."""


def run(arguments: Namespace, session: Session) -> int:
    return session.finish(Program(session.engine(session.load())))
