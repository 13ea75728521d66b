"""Running a measure at every point of a grid of parameters."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import closing
from functools import partial
from itertools import product
from typing import Any

from elasp.errors import InputError
from elasp.experiments.journal import Journal, Row
from elasp.experiments.measures import measure_semantics

Measure = Callable[..., list[Row]]


def run(
    grid: Mapping[str, Iterable[Any]],
    *,
    measure: Measure = measure_semantics,
    executor: Executor | None = None,
    journal: str | os.PathLike[str] | None = None,
    **fixed: Any,
) -> list[Row]:
    """Measure each combination of the grid's values, with the `fixed` parameters added.

    Each row holds the parameters and what was measured, so `pandas.DataFrame(rows)` is tidy. The
    rows come in the grid's order, and apart from the times they are the same with any executor.

    With a `journal`, each point is added to that file as it ends, and those already in it are not
    measured again. Rows then have the versions too, and a point that fails gives one row with its
    `error` and is tried again by the next run. Without one, the first failure is raised.
    """
    for name, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"The grid has no list of values for {name}", cure="Put them in [ ]")
    axes = ([_plain(value) for value in values] for values in grid.values())
    points = [fixed | dict(zip(grid, values, strict=True)) for values in product(*axes)]
    record = None if journal is None else Journal(journal, measure)
    found = [record.rows(point) if record else None for point in points]
    waiting = {place: points[place] for place, rows in enumerate(found) if rows is None}
    with closing(_outcomes(measure, waiting, executor)) as outcomes:
        for place, outcome in outcomes:
            if record:
                found[place] = record.add(points[place], outcome)
            elif isinstance(outcome, BaseException):
                raise outcome
            else:
                found[place] = outcome
    return [
        {name: _cell(value) for name, value in point.items()} | row
        for point, rows in zip(points, found, strict=True)
        for row in rows or ()
    ]


def _outcomes(
    measure: Measure, points: dict[int, Row], executor: Executor | None
) -> Generator[tuple[int, list[Row] | Exception], None, None]:
    """Each point's number with its rows or its failure, as soon as it ends."""
    if executor is None:
        for place, point in points.items():
            yield place, _attempt(partial(measure, **point))
        return
    futures = {executor.submit(partial(measure, **point)): n for n, point in points.items()}
    try:
        for future in as_completed(futures):
            yield futures[future], _attempt(future.result)
    finally:
        for future in futures:
            future.cancel()


def _attempt(work: Callable[[], list[Row]]) -> list[Row] | Exception:
    try:
        return list(work())
    except Exception as failure:
        return failure


def _plain(value: Any) -> Any:
    """A NumPy number as Python's own."""
    return value.item() if hasattr(value, "dtype") else value


def _cell(value: object) -> object:
    """A parameter as one value that a table can group by."""
    if isinstance(value, list | tuple):
        return " ".join(str(_cell(item)) for item in value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return getattr(value, "__name__", value)
