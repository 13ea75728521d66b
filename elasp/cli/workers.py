"""The processes behind `--jobs`."""

from __future__ import annotations

import multiprocessing
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

_MOST_ON_WINDOWS = 61
"""`ProcessPoolExecutor` refuses more processes there."""
_GRACE_SECONDS = 0.1
"""For the pool to drop cancelled tasks. Python 3.11 trips over them if a process dies first."""
_SHUTDOWN_SECONDS = 1.0


@contextmanager
def workers(jobs: int) -> Iterator[Executor]:
    """A pool of `jobs` processes, which are ended with the block even if they are busy.

    They ignore Ctrl-C, since the command decides what that means.
    """
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool
    finally:
        # The command ends without Python's clean-up. A pool that has not shut down by then leaves
        # its semaphores behind, with a warning. The wait is bounded, because the pool would wait
        # for ever on a process that was ended halfway through sending a result.
        shutdown = threading.Thread(target=lambda: pool.shutdown(cancel_futures=True), daemon=True)
        shutdown.start()
        shutdown.join(_GRACE_SECONDS)
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        shutdown.join(_SHUTDOWN_SECONDS)
