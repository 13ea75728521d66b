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
"""A module-level function of a task's arguments, its `TaskResult` and its `Budget`."""

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0


class TaskResult:
    """What a task sends back from its worker. If its time ran out, `finished` is false."""

    def __init__(self, caveats: Caveats) -> None:
        self.conflicts: list[Conflict] = []
        self.undecided: list[Class] = []
        self.caveats = caveats
        self.finished = False


def run_all(
    executor: Executor, search: Search, tasks: Sequence[tuple[object, ...]], budget: Budget
) -> Iterator[TaskResult]:
    """Run `search` on each task's arguments, and yield the results in the order of the tasks.

    When the time is up, the results that have arrived are yielded before `Stopped` is raised.
    """
    from concurrent.futures import wait

    deadline = time.time() + budget.remaining
    futures = [executor.submit(_run, search, task, deadline) for task in tasks]
    pending = list(futures)
    try:
        while pending:
            budget.report("Debugging modules", len(futures) - len(pending), len(futures))
            if wait(pending[:1], _POLL_SECONDS).done:
                yield (result := pending.pop(0).result())
                if not result.finished:
                    budget.check()
                    raise Stopped("The time limit ran out in a worker before the work was done.")
    except Stopped:
        done = wait(pending, _GRACE_SECONDS if time.time() >= deadline else 0).done
        yield from (future.result() for future in pending if future in done)
        raise
    finally:
        for future in pending:
            future.cancel()


def _run(search: Search, task: tuple[object, ...], deadline: float) -> TaskResult:
    result = TaskResult({})
    try:
        for conflict in search(*task, result, Budget(deadline - time.time())):
            result.conflicts.append(conflict)
    except Stopped:
        return result
    result.finished = True
    return result
