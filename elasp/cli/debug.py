"""`elasp debug`: the root conflicts, and a smallest repair."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import reduce

from elasp.cli.options import positive
from elasp.cli.session import Session
from elasp.cli.streaming import conclude, printer_for
from elasp.errors import Undecided
from elasp.model import KnowledgeBase
from elasp.ontology import Ontology
from elasp.results.debugging import Conflicts, debug
from elasp.syntax.output import check_not_input, serialize

FORMATS = Conflicts.formats


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("conflicts").add_argument
    add("--limit", type=positive, metavar="N", help="stop after so many conflicts")
    add("--class", dest="focus", metavar="NAME", help="also give its MUPS, R-MUPS and cover")
    add("--roots", action="store_true", help="tell root classes from derived ones")
    add(
        "--method",
        choices=("saturation", "tableau"),
        default="saturation",
        help="tableau is the ordered-label tableau, for acyclic ALC terminologies only",
    )
    add("--trace", action="store_true", help="show the tableau's labelled clashes for --class")
    add = parser.add_argument_group("repair").add_argument
    add(
        "--keep",
        action="append",
        default=[],
        metavar="FILE",
        help="never remove an axiom of this file; may be repeated",
    )
    add("--alternatives", type=positive, default=0, metavar="N", help="list other repairs too")
    add("--full-repair", action="store_true", help="also repair conflicts beyond --limit")
    add("--repaired", metavar="FILE", help="write the fully repaired ontology")


def run(arguments: Namespace, session: Session) -> int:
    ontology = session.load()
    kept: list[KnowledgeBase] = [session.load([file], ontology) for file in arguments.keep]
    if arguments.repaired:
        check_not_input(arguments.repaired, session.inputs)
        serialize(KnowledgeBase({}), arguments.repaired)  # An unknown suffix fails before the work.
    printer = printer_for(session)
    result = debug(
        ontology,
        session.budget,
        session.executor,
        focus=arguments.focus,
        keep=reduce(KnowledgeBase.adding, kept) if kept else None,
        alternatives=arguments.alternatives,
        full_repair=arguments.full_repair or bool(arguments.repaired),
        roots=arguments.roots,
        limit=arguments.limit,
        method=arguments.method,
        trace=arguments.trace,
        printer=printer,
    )
    code = conclude(session, result, printer, bad_news=result.faulty)
    if arguments.repaired:
        _write_repaired(result, arguments.repaired, session)
    return code


def _write_repaired(result: Conflicts[Ontology], path: str, session: Session) -> None:
    try:
        repaired = result.repaired()
    except Undecided as doubt:
        session.warn([f"{path} was not written. {doubt.caveats[0]}"])
    else:
        session.write_file(path, serialize(repaired, path))
