"""Text reports that appear section by section while the search goes on."""

from __future__ import annotations

from itertools import chain, repeat

from elasp.cli.session import Session
from elasp.results.base import Result
from elasp.results.debugging import Printer
from elasp.results.debugging.sections import as_text


def printer_for(session: Session) -> Printer | None:
    """A function that prints each section at once, if text goes to standard output. Else None."""
    if session.format != "text" or session.output:
        return None
    gaps = chain([""], repeat("\n"))
    return lambda section: session.write(next(gaps) + as_text(section, session.colour))


def conclude(session: Session, result: Result, printer: Printer | None, *, bad_news: bool) -> int:
    """Write the result unless it has been streamed, and give the exit code."""
    if printer:
        return session.conclude(result.caveats, bad_news=bad_news)
    return session.finish(result, bad_news=bad_news)
