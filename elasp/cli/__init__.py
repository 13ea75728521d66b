"""The `elasp` command.

Each command is a module with `add_arguments(parser)` and `run(arguments, session) -> int`, and
with `FORMATS` if it writes more than text and JSON. Only the chosen one is imported. A new one
needs a line in `COMMANDS`, and an example in `epilogs`.
"""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import elasp
from elasp.cli.epilogs import EXIT_CODES, epilog

COMMANDS = {
    "query": "answer a SPARQL query, or list the members of a class expression",
    "materialize": "list all certain facts about named individuals",
    "verify": "run SPARQL queries whose rows are violations",
    "check": "say whether the knowledge base has a model",
    "entails": "say whether some axioms follow",
    "classify": "compute the class hierarchy",
    "reason": "write the first file with the inferred axioms added",
    "disjoint": "test two class expressions for disjointness by their structure",
    "debug": "find the root conflicts and a smallest repair",
    "explain": "show why an axiom follows, or why a fact does not",
    "merge": "merge rules through union classes",
    "semantics": "show where three readings of cyclic definitions differ",
    "translate": "print the ASP program, for plain clingo",
}

_INTERNAL_FAULT = 70
"""The exit code for an uncaught exception. Python's own, 1, would be read as bad news."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` gives, and return its exit code.

    Without `argv`, this is the `elasp` program: it reads `sys.argv`, and ends the process.
    """
    if argv is not None:
        return _run(list(argv))
    # Reasoning makes millions of long-lived objects and hardly any cycles.
    gc.set_threshold(1_000_000, 10, 10)
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream, encoding in ((sys.stdout, "utf-8"), (sys.stderr, None)):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
    try:
        code = _run(sys.argv[1:])
    except Exception as fault:
        sys.excepthook(type(fault), fault, fault.__traceback__)
        code = _INTERNAL_FAULT
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # Skip Python's clean-up, which is slow for a large heap. An idle clingo worker ends by itself
    # when its input closes.
    os._exit(code)


def _run(argv: list[str]) -> int:
    try:
        if not argv or argv[0] not in COMMANDS:
            overview = _overview()
            overview.parse_args(argv)
            overview.error("the command comes first")
        command = import_module(f"elasp.cli.{argv[0]}")
        formats = getattr(command, "FORMATS", ("text", "json"))
        parser = _parser(argv[0], formats)
        command.add_arguments(parser)
        parser.formatter_class = argparse.RawDescriptionHelpFormatter
        arguments = parser.parse_intermixed_args(argv[1:])
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 3

    from elasp.cli.session import Session

    return Session(arguments, formats).run(command.run)


def _overview() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:13}{job}" for name, job in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="elasp",
        usage="elasp COMMAND FILES [options]",
        description=f"An OWL 2 reasoner with rules, hosted on clingo.\n\ncommands:\n{listing}",
        epilog=f"{EXIT_CODES}\n\n`elasp COMMAND --help` lists the options of a command.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"elasp {elasp.__version__}")
    return parser


def _parser(name: str, formats: Sequence[str]) -> argparse.ArgumentParser:
    from elasp.cli.options import Once, add_common

    parser = argparse.ArgumentParser(
        prog=f"elasp {name}",
        usage=f"elasp {name} FILES [options]",
        description=f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}.",
        epilog=epilog(name),
        # Adding an argument makes a formatter, which imports shutil unless it is given a width.
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=80),
        allow_abbrev=False,
    )
    add_common(parser, formats)
    parser.register("action", None, Once)
    return parser
