"""`elasp semantics`: where the descriptive, gfp and lfp hierarchies differ."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.cycles import add_terminology_options
from elasp.cli.session import Session
from elasp.results.semantics import Disagreements, compare_semantics

FORMATS = Disagreements.formats


def add_arguments(parser: ArgumentParser) -> None:
    add_terminology_options(parser)


def run(arguments: Namespace, session: Session) -> int:
    found = compare_semantics(
        session.load(),
        session.budget,
        session.executor,
        engine=arguments.engine,
        node_budget=arguments.node_budget,
        ignore_unfit=arguments.ignore_unfit,
    )
    return session.finish(found)
