"""Running a measure at every point of a grid of parameters."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from itertools import product
from typing import Any

from elasp.errors import InputError
from elasp.experiments.measures import Row, measure_semantics

Measure = Callable[..., list[Row]]


def run(
    grid: Mapping[str, Iterable[Any]],
    *,
    measure: Measure = measure_semantics,
    executor: Executor | None = None,
    **fixed: Any,
) -> list[Row]:
    """Measure each combination of the grid's values, with the `fixed` parameters added.

    Each row holds the parameters and what was measured, so `pandas.DataFrame(rows)` is tidy. The
    rows come in the grid's order, and but for the times they are the same with any executor.
    """
    for name, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"The grid has no list of values for {name}", cure="Put them in [ ]")
    axes = ([_plain(value) for value in values] for values in grid.values())
    points = [fixed | dict(zip(grid, values, strict=True)) for values in product(*axes)]
    if executor is None:
        return [row for point in points for row in _rows(measure, point)]
    futures = [executor.submit(_rows, measure, point) for point in points]
    try:
        return [row for future in futures for row in future.result()]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _rows(measure: Measure, point: Row) -> list[Row]:
    cells = {name: _cell(value) for name, value in point.items()}
    return [cells | row for row in measure(**point)]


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
