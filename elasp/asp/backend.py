"""One run of clingo, in whichever process holds it.

Run as a script, this file is the worker process: it serves `Backend` over its standard streams.
So it imports nothing from elasp, and a worker starts as quickly as clingo does.
"""

from __future__ import annotations

import json
import os
import re
import signal
import sys
import threading
import time
from array import array
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from types import SimpleNamespace
from typing import Any

import clingo

Call = Callable[[str, tuple[int, ...]], Iterable[int | tuple[int, ...]]]
"""Evaluates `@name(…)` on some integers, to any number of integers or tuples."""

Shown = dict[str, tuple[int, Sequence[int]]]
"""For each predicate its arity, and the arguments of all its atoms in one run."""

_POLL_SECONDS = 0.05
_BATCH = 10_000
_RUN_OF_ATOMS = re.compile(r"([a-z]\w*)\(([^)]*+)\)(?:,\1\([^)]*+\))*+")


class Backend:
    """A clingo Control. `poll` is called now and then, and may raise to end a search."""

    def __init__(
        self, options: Sequence[str], functions: Sequence[str], call: Call, poll: Callable[[], None]
    ) -> None:
        self._control = clingo.Control(["--warn=none", *options])
        self._context = SimpleNamespace(**{n: partial(self._evaluate, n) for n in functions})
        self._call, self._poll = cache(call), poll
        self._parts = 0
        self._failure: BaseException | None = None
        self._search: Any = None

    def add(self, text: str, has_step: bool) -> None:
        """Parse some more of the part that is ground next."""
        self._control.add(f"part{self._parts}", ["step"] * has_step, text)

    def ground(self, step: int | None) -> None:
        """Ground what has been added since the last time."""
        part = f"part{self._parts}", [] if step is None else [clingo.Number(step)]
        self._parts += 1
        try:
            self._control.ground([part], self._context)
        except Exception as mangled:  # clingo passes on only a copy of what a function raised.
            raise self._failure or mangled from None

    def assign(self, predicate: str, argument: int, truth: bool) -> None:
        """Set an external atom."""
        self._control.assign_external(clingo.Function(predicate, [clingo.Number(argument)]), truth)

    def solve(self) -> Shown | None:
        """The last answer set that the options ask for."""
        handle: Any = self._control.solve(async_=True)
        with handle:
            while not handle.wait(_POLL_SECONDS):
                self._poll()
            model = handle.last() if handle.get().satisfiable else None
            return model and _read(model.symbols(shown=True))

    def next_answer_set(self) -> Shown | None:
        """One more answer set, if any is left. Those that are not proved optimal are skipped."""
        if self._search is None:
            self._search = self._control.solve(yield_=True, async_=True)
        while True:
            self._search.resume()
            while not self._search.wait(_POLL_SECONDS):
                self._poll()
            if (model := self._search.model()) is None:
                return None
            if model.optimality_proven or not model.cost:
                return _read(model.symbols(shown=True))
            self._poll()

    def end_search(self) -> None:
        """Stop what `next_answer_set` began."""
        if self._search is not None:
            search, self._search = self._search, None
            search.__exit__(None, None, None)

    def _evaluate(self, name: str, *arguments: clingo.Symbol) -> list[clingo.Symbol]:
        try:
            self._poll()
            results = self._call(name, tuple([argument.number for argument in arguments]))
        except BaseException as failure:
            self._failure = failure
            raise InterruptedError from None
        return [
            clingo.Number(result)
            if isinstance(result, int)
            else clingo.Tuple_([clingo.Number(item) for item in result])
            for result in results
        ]


def _read(symbols: Sequence[clingo.Symbol]) -> Shown:
    """One call renders many atoms; asking each for its arguments is ten times slower."""
    shown: dict[str, tuple[int, array[int]]] = {}
    remaining = iter(symbols)
    while batch := list(islice(remaining, _BATCH)):
        for run in _RUN_OF_ATOMS.finditer(str(clingo.Tuple_(batch))):
            name = run[1]
            if name not in shown:
                shown[name] = (run[2].count(",") + 1, array("i"))
            numbers = run[0][len(name) + 1 : -1].replace(f"),{name}(", ",")
            shown[name][1].fromlist(json.loads(f"[{numbers}]"))
    return dict(shown)


def _serve(owner: int) -> None:
    """Carry out each (method, arguments, wants a reply) that arrives, until the input ends."""
    import pickle

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C too, and decides.
    threading.Thread(target=_exit_with, args=(owner,), daemon=True).start()
    requests, replies = sys.stdin.buffer, sys.stdout.buffer

    def reply(kind: str, content: object) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    def call(name: str, arguments: tuple[int, ...]) -> Any:
        reply("call", (name, arguments))
        return pickle.load(requests)

    backend = failure = None
    while True:
        method, arguments, wants_reply = pickle.load(requests)
        result = None
        try:
            if method == "open":
                backend, failure = Backend(arguments[0], arguments[1], call, lambda: None), None
            elif method == "close":
                backend = None
            elif not failure:
                result = getattr(backend, method)(*arguments)
        except (RuntimeError, MemoryError) as error:
            failure = error
        if wants_reply:
            reply(*(("failure", failure) if failure else ("result", result)))


def _exit_with(owner: int) -> None:
    """End this process when the one that started it, whose id is `owner`, has ended.

    An idle worker notices that by the end of its input. One that is grounding reads no input.
    """
    if hasattr(os, "fork"):
        # On POSIX an orphan gets a new parent, which can be seen without importing psutil.
        parent = os.getppid()
        while os.getppid() == parent:
            time.sleep(0.5)
    else:
        import psutil

        with suppress(psutil.NoSuchProcess):
            psutil.Process(owner).wait()
    os._exit(0)


if __name__ == "__main__":
    try:
        _serve(owner=int(sys.argv[1]))
    finally:
        os._exit(0)  # Taking a large program apart would only waste time.
