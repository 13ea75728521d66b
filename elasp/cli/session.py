"""One run of a command: its input, its time, its output and its exit code."""

from __future__ import annotations

import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from typing import IO, TYPE_CHECKING

from elasp.budget import Budget
from elasp.cli.progress import ProgressLine
from elasp.errors import ElaspError, Inconsistent, InputError, Stopped, Undecided
from elasp.ontology import Ontology, read_ontology
from elasp.rendering import escaping
from elasp.results.base import Result, pieces
from elasp.syntax.files.detection import extension_of
from elasp.syntax.syntaxes import OWL_FORMATS

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.inference.engine import Engine
    from elasp.model import KnowledgeBase
    from elasp.tableau.settings import Settings

ANSWERED, BAD_NEWS, BAD_INPUT, INCOMPLETE = range(4)

_WRITE_SIZE = 2**20
_LONGEST_ALARM = 1e6
"""In seconds. A timer cannot be set to infinity, and a limit this far off needs none."""
_SUFFIXES = {
    "text": ("txt",),
    "json": ("json", "srj"),
    "csv": ("csv",),
    "tsv": ("tsv",),
    "markdown": ("md",),
    "html": ("html", "htm"),
    "dot": ("dot", "gv"),
    **OWL_FORMATS,
    "swrl": ("swrl",),
}
# Suffixes of formats that no command writes. They are refused, rather than filled with text.
_NEVER_WRITTEN = (
    "owx",
    "obo",
    "nq",
    "trig",
    "srx",
    "yaml",
    "yml",
    "xls",
    "xlsx",
    "pdf",
    "png",
    "svg",
)


class Session:
    """The services that every command uses: loading, the engine, the time limit and the output.

    A command calls `load`, reasons, and returns what `finish` gives for its result. Results go to
    standard output or `--output`, and everything else to standard error.
    """

    def __init__(self, arguments: Namespace, formats: Sequence[str]) -> None:
        self._arguments, self._formats = arguments, formats
        self._progress = ProgressLine()
        self._cleanup = ExitStack()
        self._may_stop_anywhere = False
        self.budget = Budget(arguments.timeout, self._progress.update)
        self.output: str | None = None if arguments.output == "-" else arguments.output
        self.format: str = arguments.format or _format_named_by(self.output) or formats[0]
        self.inputs: list[str] = [file for file in arguments.files if file != "-"]
        """The files that no output may replace."""

    @property
    def colour(self) -> bool:
        """Whether results go to a terminal that wants colour."""
        plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return not (self.output or plain) and sys.stdout.isatty()

    @cached_property
    def executor(self) -> Executor | None:
        """The worker processes that `--jobs` asks for. They end with the session."""
        if self._arguments.jobs == 1:
            return None
        from elasp.cli.workers import workers

        return self._cleanup.enter_context(workers(self._arguments.jobs))

    def require_format(self, formats: Sequence[str]) -> None:
        """Refuse, before the work starts, a format that the answer does not have."""
        if self.format in formats:
            return
        cause = f"This answer cannot be written as {self.format}"
        if self._arguments.format:
            raise InputError(cause, cure=f"Choose one of {', '.join(formats)}")
        suffixes = ", ".join(f".{_SUFFIXES[name][0]}" for name in formats if name in _SUFFIXES)
        raise InputError(cause, self.output, cure=f"Use one of {suffixes}, or give --format")

    def engine(self, knowledge: KnowledgeBase) -> Engine:
        """A reasoner with those of the command's options that concern it."""
        from elasp.inference.engine import Engine

        semantics = vars(self._arguments).get("rule_semantics", "certain")
        return Engine(knowledge, semantics, self.budget, self.executor, self._settings)

    @cached_property
    def _settings(self) -> Settings:
        from elasp.tableau.settings import Settings

        settings = Settings(
            getattr(self._arguments, "disjointness_test", True), self._arguments.unique_names
        )
        if getattr(self._arguments, "statistics", False):
            self._cleanup.callback(lambda: self.tell(f"tableau: {settings.statistics}"))
        return settings

    def load(
        self, files: Sequence[str | IO[str]] | None = None, scope: KnowledgeBase | None = None
    ) -> Ontology:
        """The command's FILES, or other files read with the declarations of `scope`."""
        with self.abruptly():
            ontology = read_ontology(
                files or self._arguments.files,
                ignore_imports=self._arguments.ignore_imports,
                fetch_imports=self._arguments.fetch_imports,
                scope=scope,
                budget=self.budget,
                functions=False,
            )
        self.inputs += (file for file in files or () if isinstance(file, str))
        self.inputs += ontology.files
        self._spare_inputs()
        self.warn(ontology.warnings)
        return ontology

    def _spare_inputs(self) -> None:
        """Refuse an output that is an input now, and not after all the work."""
        if self.output:
            from elasp.syntax.output import check_not_input

            check_not_input(self.output, self.inputs)

    def finish(self, result: Result, *, bad_news: bool = False) -> int:
        """Write the result and its caveats, and give the exit code."""
        text = pieces(result, self.format, self.colour)
        if self.output:
            self.write_file(self.output, text)
        else:
            for piece in text:
                self.write(piece)
        return self.conclude(result.caveats, bad_news=bad_news)

    def conclude(self, caveats: Sequence[str], *, bad_news: bool = False) -> int:
        """Tell the caveats of what has been written, and give the exit code."""
        for caveat in caveats:
            self.tell(f"incomplete: {caveat}")
        return INCOMPLETE if caveats else BAD_NEWS if bad_news else ANSWERED

    def write(self, text: str) -> None:
        """Write the whole result to `--output`, or any part of it to standard output."""
        if self.output:
            self.write_file(self.output, text)
            return
        if self.format != "text" and sys.stdout.isatty():
            text = escaping.terminal_lines(text)
        try:
            with self._progress.hidden():
                for start in range(0, len(text), _WRITE_SIZE):  # Encoding copies what it is given.
                    sys.stdout.write(text[start : start + _WRITE_SIZE])
                sys.stdout.flush()
        except BrokenPipeError:
            self.budget.interrupt()  # The reader has seen enough.
        except OSError as failure:
            cause = f"The result could not be written: {failure.strerror}"
            raise InputError(cause, "standard output") from None

    def write_file(self, path: str, text: Iterable[str]) -> None:
        """Write a file whole or not at all, and never over an input."""
        from elasp.syntax.output import write_file

        write_file(path, text, self.inputs)

    def warn(self, warnings: Iterable[str]) -> None:
        """Tell of things that are odd, but cannot make an answer wrong."""
        for warning in warnings:
            self.tell(f"warning: {warning}")

    def tell(self, message: str) -> None:
        """Write to standard error. The message is escaped here."""
        first, *rest = map(escaping.terminal, message.split("\n"))
        with self._progress.hidden(), suppress(OSError):
            print("\n  ".join([first, *rest]), file=sys.stderr, flush=True)

    def run(self, command: Callable[[Namespace, Session], int]) -> int:
        """Run a command to its exit code, whatever stops it."""
        with self._cleanup:
            self._cleanup.enter_context(self._progress.shown())
            self._handle(signal.SIGINT, self._interrupt)
            try:
                return self._answer(command)
            except ElaspError as error:
                self.tell(f"error: {error}")
                return BAD_INPUT
            except RecursionError:
                self.tell("error: The input nests too deeply. Give names to parts of it.")
                return BAD_INPUT
            except KeyboardInterrupt:
                return self.conclude(["Interrupted twice, so the result was not written whole."])

    def _answer(self, command: Callable[[Namespace, Session], int]) -> int:
        try:
            self._spare_inputs()
            self.require_format(self._formats)
            return command(self._arguments, self)
        except Inconsistent as error:
            self.tell(f"inconsistent: {error}")
            answer = _NoAnswer({"consistent": False})
        except (Stopped, Undecided) as stop:
            answer = _NoAnswer({}, str(stop))
        except MemoryError:
            answer = _NoAnswer({}, "The memory ran out before the work was done.")
        if self.format == "json":
            self.write(answer.serialize("json"))
        return self.conclude(answer.caveats, bad_news=True)

    def _interrupt(self, *_: object) -> None:
        """The first Ctrl-C asks for what is certain so far. A second does not wait for it."""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        self.budget.interrupt()
        self._wake()

    def _wake(self, *_: object) -> None:
        """Handle a signal: within `abruptly`, raise `Stopped` if the budget is used up."""
        if self._may_stop_anywhere:
            self.budget.check()

    def _handle(self, number: int, handler: Callable[..., None]) -> bool:
        """Install a signal handler until the session ends. Gives False outside the main thread."""
        if threading.current_thread() is not threading.main_thread():
            return False
        self._cleanup.callback(signal.signal, number, signal.signal(number, handler))
        return True

    @contextmanager
    def abruptly(self) -> Iterator[None]:
        """Let Ctrl-C and the time limit raise `Stopped` anywhere in the block.

        This is for work that may block and cannot poll the budget, such as reading a pipe. The time
        limit needs an interval timer. On a system without one, only polling notices it.
        """
        self._may_stop_anywhere = True
        try:
            with self._alarm():
                yield
        except InputError:
            self._wake()  # A parser may have turned `Stopped` into a complaint about its input.
            raise
        finally:
            self._may_stop_anywhere = False

    @contextmanager
    def _alarm(self) -> Iterator[None]:
        """Have a signal call `_wake` if the time runs out in the block, where the system can."""
        with ExitStack() as cleanup:
            if sys.platform != "win32" and hasattr(signal, "setitimer"):
                seconds = self.budget.remaining
                if seconds < _LONGEST_ALARM and self._handle(signal.SIGALRM, self._wake):
                    cleanup.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                    signal.setitimer(signal.ITIMER_REAL, seconds + 0.05)
            yield


class _NoAnswer(Result):
    """What stands in JSON for a result that was never reached."""

    def __init__(self, known: dict[str, object], *caveats: str) -> None:
        super().__init__(caveats)
        self._known = known

    def _json(self) -> dict[str, object]:
        return self._known


def _format_named_by(output: str | None) -> str | None:
    """The format that a file's suffix promises, whether or not it can be written."""
    suffix = extension_of(output or "")[1:]
    named = (name for name, suffixes in _SUFFIXES.items() if suffix in (name, *suffixes))
    return next(named, suffix if suffix in _NEVER_WRITTEN else None)
