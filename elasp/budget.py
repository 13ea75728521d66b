"""The time limit of a piece of work, and the reports of its progress."""

from __future__ import annotations

import gc
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from elasp.errors import Stopped

Progress = Callable[[str, int, int | None], None]
"""A callback that takes the current activity, the steps done, and their total if it is known."""


class Budget:
    """A deadline `timeout` seconds from now, or none, which long loops poll by `check` or `report`.

    Both raise `Stopped` once the time is up. The caller that catches it returns what is certain so
    far, with the message as a caveat.

    >>> Budget(timeout=0).check()
    Traceback (most recent call last):
    elasp.errors.Stopped: The time limit of 0 s ran out before the work was done.
    """

    def __init__(self, timeout: float | None = None, progress: Progress | None = None) -> None:
        self.timeout = timeout
        self._progress = progress
        self.restart()

    def restart(self) -> None:
        """Set the deadline `timeout` seconds from now, and forget any interruption."""
        self._deadline = math.inf if self.timeout is None else time.monotonic() + self.timeout
        self._interrupted = False

    def interrupt(self) -> None:
        """End the budget now. Safe to call from a signal handler or another thread."""
        self._interrupted = True
        self._deadline = -math.inf

    @property
    def remaining(self) -> float:
        """Seconds left, which may be infinite."""
        return max(0.0, self._deadline - time.monotonic())

    def check(self) -> None:
        """Raise `Stopped` once the time is up."""
        if time.monotonic() >= self._deadline:
            if self._interrupted:
                raise Stopped("Interrupted before the work was done.")
            raise Stopped(f"The time limit of {self.timeout:g} s ran out before the work was done.")

    def report(self, activity: str, done: int = 0, total: int | None = None) -> None:
        """Say how far the work is, and raise `Stopped` once the time is up."""
        if self._progress:
            self._progress(activity, done, total)
        self.check()


@contextmanager
def collection_relaxed() -> Iterator[None]:
    """Run Python's collector of reference cycles only seldom within the block.

    Reasoning makes millions of long-lived objects and hardly any cycles, so the collector would
    only go over the same objects again and again.
    """
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 1_000_000) if usual[0] else 0, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
