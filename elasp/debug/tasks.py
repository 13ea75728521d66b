"""Searches for conflicts as picklable tasks, for any `concurrent.futures.Executor`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict
from elasp.errors import Stopped
from elasp.model import Class

if TYPE_CHECKING:
    from concurrent.futures import Executor

Search = Callable[..., Iterator[Conflict]]
"""A module-level function of a task's arguments, its `Outcome` and its `Budget`."""

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0


class Outcome:
    """What a task sends back, also when its time ran out."""

    def __init__(self, caveats: Caveats) -> None:
        self.conflicts: list[Conflict] = []
        self.doubted: list[Class] = []
        self.caveats = caveats
        self.finished = False


def run_all(
    executor: Executor, search: Search, tasks: Sequence[tuple[object, ...]], budget: Budget
) -> Iterator[Outcome]:
    """The outcomes of the tasks, in order. Those that arrive in time come before `Stopped`."""
    from concurrent.futures import wait

    deadline = time.time() + budget.remaining
    futures = [executor.submit(_run, search, task, deadline) for task in tasks]
    pending = list(futures)
    try:
        while pending:
            budget.report("Debugging modules", len(futures) - len(pending), len(futures))
            if wait(pending[:1], _POLL_SECONDS).done:
                yield (outcome := pending.pop(0).result())
                if not outcome.finished:
                    budget.check()
                    raise Stopped("The time limit ran out in a worker before the work was done.")
    except Stopped:
        done = wait(pending, _GRACE_SECONDS if time.time() >= deadline else 0).done
        yield from (future.result() for future in pending if future in done)
        raise
    finally:
        for future in pending:
            future.cancel()


def _run(search: Search, task: tuple[object, ...], deadline: float) -> Outcome:
    outcome = Outcome({})
    try:
        for conflict in search(*task, outcome, Budget(deadline - time.time())):
            outcome.conflicts.append(conflict)
    except Stopped:
        return outcome
    outcome.finished = True
    return outcome
