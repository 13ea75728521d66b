"""`elasp debug`: the root conflicts, and a smallest repair."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import positive
from elasp.cli.session import Session
from elasp.cli.streaming import conclude, printer_for
from elasp.errors import Undecided
from elasp.rendering.words import counted
from elasp.results.debugging import debug
from elasp.results.debugging.conflicts import Conflicts
from elasp.syntax.output import check_not_input, check_syntax, export

FORMATS = Conflicts.formats


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("conflicts").add_argument
    add("--limit", type=positive, metavar="N", help="stop after so many conflicts")
    add("--class", dest="focus", metavar="NAME", help="also its MUPS, R-MUPS and cover (see below)")
    add("--roots", action="store_true", help="tell root classes from derived ones")
    add(
        "--method",
        choices=("auto", "saturation", "tableau"),
        default="auto",
        help="auto (the default) chooses for each module; tableau is the ordered-label tableau, "
        "for acyclic ALCH terminologies only",
    )
    add("--statistics", action="store_true", help="tell which method took how many modules")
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
    add(
        "--first-file",
        action="store_true",
        help="repair only the first file; --repaired then writes it alone, with its imports kept",
    )


def run(arguments: Namespace, session: Session) -> int:
    ontology = session.load()
    kept = [session.load([file], ontology) for file in arguments.keep]
    if arguments.repaired:
        check_not_input(arguments.repaired, session.inputs)
        for part in [ontology.first_file()] if arguments.first_file else (ontology, *kept):
            check_syntax(part, arguments.repaired)
    printer = printer_for(session)
    result = debug(
        ontology,
        session.budget,
        session.executor,
        focus=arguments.focus,
        keep=kept,
        first_file=arguments.first_file,
        alternatives=arguments.alternatives,
        full_repair=arguments.full_repair or bool(arguments.repaired),
        roots=arguments.roots,
        limit=arguments.limit,
        method=arguments.method,
        trace=arguments.trace,
        unique_names=arguments.unique_names,
        printer=printer,
    )
    repaired = _repaired(result, arguments.repaired, session) if arguments.repaired else None
    code = conclude(session, result, printer, bad_news=result.coherent is False)
    if arguments.statistics:
        taken = (f"{counted(n, 'module')} by {method}" for method, n in result.statistics.items())
        session.tell(f"conflicts: {', '.join(taken)}")
    if repaired is not None:
        session.write_file(arguments.repaired, repaired)
    return code


def _repaired(result: Conflicts, path: str, session: Session) -> str | None:
    """The text of the repaired ontology, or None after a warning if no repair is confirmed.

    Each rule that the file's syntax cannot hold is added to the caveats of the result.
    """
    try:
        text, left_out = export(result.repaired(), path)
    except Undecided as doubt:
        session.warn([f"{path} was not written. {doubt.caveats[0]}"])
        return None
    result.caveats += tuple(f"{path}: {caveat}" for caveat in left_out)
    return text
