"""Runs independent tasks on a `concurrent.futures.Executor`, within a time limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from typing import Any, TypeVar

from elasp.budget import Budget

T = TypeVar("T")

_POLL_SECONDS = 0.05


def results(
    executor: Executor,
    work: Callable[..., T],
    tasks: Sequence[Sequence[Any]],
    budget: Budget,
    activity: str,
) -> list[T]:
    """`work(*task)` for each of the tasks, in their order, computed by the executor.

    Progress is reported to the budget under the name `activity`. When its time is up, the tasks
    that have not begun are cancelled, and `Stopped` is raised.
    """
    futures = [executor.submit(work, *task) for task in tasks]
    try:
        while waiting := wait(futures, timeout=_POLL_SECONDS).not_done:
            budget.report(activity, len(futures) - len(waiting), len(futures))
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
