"""What is measured at one point of a grid. Times are CPU seconds of the whole process."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Sequence
from time import process_time
from typing import Any

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.experiments.generators import generate
from elasp.inference.engine import Engine
from elasp.model import KnowledgeBase
from elasp.ontology import load
from elasp.results.gains import answers_in, demand_for
from elasp.rules.merging import DEFAULT_LIMIT, merge

Row = dict[str, Any]
Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Generator = Callable[..., KnowledgeBase]


def measure_semantics(
    *,
    files: Files | None = None,
    generator: Generator = generate,
    instances: str | None = None,
    all_pairs: bool = False,
    limit: int = DEFAULT_LIMIT,
    timeout: float | None = None,
    **parameters: Any,
) -> list[Row]:
    """A row for each of `forward`, `merged` and `certain`, on files or on a generated ontology.

    The answers are the members of the class expression `instances`, or else all facts about named
    individuals. `recall` is their share of the certain ones, and None if those are not all known.
    The time of `merged` includes merging. Each semantics has `timeout` seconds.
    """
    knowledge = _knowledge(files, generator, parameters)
    demand = demand_for(Engine(knowledge), knowledge, instances)
    rows = []
    for semantics in ("forward", "merged", "certain"):
        budget, start = Budget(timeout), process_time()
        used, added, merge_seconds = knowledge, 0, 0.0
        if semantics == "merged":
            merging = merge(knowledge, all_pairs=all_pairs, limit=limit, budget=budget)
            used, added = merging.knowledge, len(merging.rules)
            merge_seconds = process_time() - start
        facts = Engine(used, "certain" if semantics == "certain" else "forward", budget).facts(
            demand
        )
        seconds = process_time() - start
        row: Row = {
            "semantics": semantics,
            "answers": len(answers_in(facts)) if facts.consistent else None,
            "recall": None,
            "merged_rules": added,
            "consistent": facts.consistent,
            "complete": not facts.caveats,
            "merge_seconds": merge_seconds,
            "seconds": seconds,
        }
        rows.append(row)
    certain = rows[-1]
    if certain["consistent"] and certain["complete"]:
        for row in rows:
            row["recall"] = row["answers"] / certain["answers"] if certain["answers"] else 1.0
    return rows


def measure_merging(
    *,
    files: Files | None = None,
    generator: Generator = generate,
    all_pairs: bool = False,
    limit: int = DEFAULT_LIMIT,
    timeout: float | None = None,
    repeats: int = 1,
    **parameters: Any,
) -> list[Row]:
    """One row on merging alone, with the least time of `repeats` runs."""
    knowledge = _knowledge(files, generator, parameters)
    times = []
    for _ in range(max(repeats, 1)):
        start = process_time()
        merging = merge(knowledge, all_pairs=all_pairs, limit=limit, budget=Budget(timeout))
        times.append(process_time() - start)
    row = {
        "merged_rules": len(merging.rules),
        "definitions": len(merging.unions),
        "complete": not merging.caveats,
        "seconds": min(times),
    }
    return [row]


def _knowledge(files: Files | None, generator: Generator, parameters: Row) -> KnowledgeBase:
    if files is None:
        try:
            inspect.signature(generator).bind(**parameters)
        except TypeError as error:
            cure = f"It takes {', '.join(inspect.signature(generator).parameters)}"
            raise InputError(f"The generator cannot be called: {error}", cure=cure) from None
        return generator(**parameters)
    if parameters:
        cause = f"{', '.join(parameters)} cannot be used with files"
        raise InputError(cause, cure="Give either files or the parameters of a generator")
    return load(files) if isinstance(files, str | os.PathLike) else load(*files)
