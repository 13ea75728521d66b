"""clingo in a process of its own. A grounding cannot be interrupted, but a process can be ended."""

from __future__ import annotations

import atexit
import io
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from elasp.budget import Budget

_POLL_SECONDS = 0.05
_RETIRE_AFTER_BYTES = 16 * 2**20
"""clingo never frees a term, so a worker that has read so much is replaced."""

_idle: list[Worker] = []


class Worker:
    """A process that runs `backend.py`. `hire` one, and `dismiss` it afterwards."""

    def __init__(self) -> None:
        search_path = os.pathsep.join(filter(None, sys.path))
        script = os.path.join(os.path.dirname(__file__), "backend.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", script, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,  # A fork would inherit a buffer, and write it a second time.
            env=os.environ | {"PYTHONPATH": search_path},
        )
        stdout: Any = self._process.stdout
        self._replies = io.BufferedReader(stdout)
        self._owner = os.getpid()
        self._bytes_sent = 0

    @property
    def is_usable(self) -> bool:
        """Whether it is alive, and is this process's own rather than inherited through a fork."""
        return self._owner == os.getpid() and self._process.poll() is None

    def tell(self, method: str, *arguments: object) -> None:
        """Have a method of the backend run, without waiting for it."""
        self._send((method, arguments, False))

    def ask(self, method: str, *arguments: object, call: Callable[..., object]) -> Any:
        """The result of a method of the backend. `call` evaluates its functions meanwhile."""
        self._send((method, arguments, True))
        while True:
            kind, content = pickle.load(self._replies)
            if kind == "result":
                return content
            if kind == "failure":
                raise content
            self._send(call(*content))

    @contextmanager
    def watched(self, budget: Budget) -> Iterator[None]:
        """End the process as soon as the budget runs out, or anything goes wrong in this one."""
        is_done = threading.Event()

        def watch() -> None:
            while not is_done.wait(_POLL_SECONDS):
                if not budget.remaining:
                    self._process.kill()

        watchdog = threading.Thread(target=watch, daemon=True)
        watchdog.start()
        try:
            yield
        except (EOFError, OSError, pickle.UnpicklingError):
            self.end()
            budget.check()
            raise MemoryError("The process that runs clingo ended unexpectedly") from None
        except BaseException:
            self.end()
            raise
        finally:
            is_done.set()
            watchdog.join()

    def dismiss(self) -> None:
        """Keep the process for the next program, if it is worth keeping."""
        if self.is_usable and not _idle and self._bytes_sent < _RETIRE_AFTER_BYTES:
            with suppress(OSError):
                self.tell("close")
                _idle.append(self)
                return
        self.end()

    def end(self) -> None:
        """End the process now."""
        if self._owner == os.getpid():
            self._process.kill()
            self._process.wait()
        for stream in (self._process.stdin, self._replies):
            with suppress(OSError):
                stream.close()  # type: ignore[union-attr]

    def _send(self, message: object) -> None:
        assert self._process.stdin
        data = memoryview(pickle.dumps(message))
        self._bytes_sent += len(data)
        while data:
            data = data[self._process.stdin.write(data) :]


def hire() -> Worker:
    """An idle worker, or a new one."""
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_usable:
            worker.end()
        return worker
    return Worker()


def warm_up() -> None:
    """Let a worker start while this process prepares a large program for it."""
    if not _idle:
        _idle.append(Worker())


@atexit.register
def _end_idle_workers() -> None:
    while _idle:
        _idle.pop().end()
