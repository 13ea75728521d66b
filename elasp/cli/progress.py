"""A line on standard error that says what long work is doing."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from elasp.rendering import escaping

if TYPE_CHECKING:
    from rich.live import Live

_PATIENCE_SECONDS = 1.0
_FRAME_SECONDS = 0.1


class ProgressLine:
    """Drawn only on a terminal, and only once nothing has been printed for a moment."""

    def __init__(self) -> None:
        self._state: tuple[str, int, int | None] = ("Working", 0, None)
        self._started = self._quiet_since = time.monotonic()
        self._screen = threading.RLock()
        self._live: Live | None = None

    def update(self, activity: str, done: int, total: int | None) -> None:
        """Note how far the work is. This costs next to nothing: another thread draws."""
        self._state = (activity, done, total)

    @contextmanager
    def shown(self) -> Iterator[None]:
        """Keep the line up to date meanwhile, and leave no trace of it."""
        over = threading.Event()
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            threading.Thread(target=self._animate, args=(over,), daemon=True).start()
        try:
            yield
        finally:
            with self.hidden():
                over.set()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Clear the line, so that something else can be printed."""
        with self._screen:
            if self._live:
                self._live.stop()
                self._live = None
            yield
            self._quiet_since = time.monotonic()

    def _animate(self, over: threading.Event) -> None:
        while not over.wait(_FRAME_SECONDS):
            with self._screen:
                if not over.is_set() and time.monotonic() > self._quiet_since + _PATIENCE_SECONDS:
                    self._draw()

    def _draw(self) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
            self._live.console.show_cursor()  # It would stay hidden if the process were killed.
        activity, done, total = self._state
        count = f" {done:,} of {total:,}" if total else f" {done:,}" if done else ""
        clock = f"{time.monotonic() - self._started:5.1f} s  "
        line = Text.assemble((clock, "dim"), escaping.terminal(activity), (count, "cyan"))
        self._live.update(line, refresh=True)
