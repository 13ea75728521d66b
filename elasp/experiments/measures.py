"""What is measured at one point of a grid. Times are CPU seconds, child processes included."""

from __future__ import annotations

import gc
import inspect
import os
from collections.abc import Callable, Sequence, Set
from functools import cache
from time import process_time
from typing import Any, NamedTuple

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.experiments.clock import cpu_seconds
from elasp.experiments.generators import generate
from elasp.experiments.journal import Row
from elasp.experiments.workloads import Shape, build
from elasp.inference.answers import Demand, RuleSemantics
from elasp.inference.engine import Engine
from elasp.merging.fixpoint import DEFAULT_LIMIT, merge
from elasp.model import KnowledgeBase
from elasp.ontology import Ontology, load
from elasp.results.gains import Answer, answers_in, demand_for

Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Generator = Callable[..., KnowledgeBase]

_VARIANTS: dict[str, tuple[RuleSemantics, bool]] = {
    "forward": ("forward", False),
    "merged": ("forward", True),
    "certain": ("certain", False),
    "certain+merged": ("certain", True),
}
"""How the engine fires rules, and whether the merged ones are added first."""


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
    trial = _Trial(knowledge, demand, all_pairs, limit, timeout)
    return trial.rows(["forward", "merged", "certain"])


def measure_workload(
    *,
    files: Files,
    shape: Shape = "direct",
    blur: float = 0.0,
    unions: int = 4,
    individuals: int | None = None,
    seed: int = 0,
    limit: int = DEFAULT_LIMIT,
    timeout: float | None = None,
) -> list[Row]:
    """The rows of `measure_semantics` for a `workload` on the files, and one for `certain+merged`.

    The answers are the members of the goals, or all facts of the heads of the ontology's `own`
    rules. `certain+merged` is `certain` with the merged rules added, which changes only the time.
    """
    made = build(loaded(files), shape, blur, unions, individuals, seed)
    rows = _Trial(made.ontology, made.demand, False, limit, timeout).rows(list(_VARIANTS))
    return [made.counts | row for row in rows]


class _Trial(NamedTuple):
    """One question to one knowledge base, to be answered under several semantics."""

    knowledge: KnowledgeBase
    demand: Demand
    all_pairs: bool
    limit: int
    timeout: float | None

    def rows(self, variants: list[str]) -> list[Row]:
        self._warm_up()
        runs = {variant: self._run(variant) for variant in variants}
        reference, certain = runs["certain"]
        if reference["consistent"] and reference["complete"]:
            for row, found in runs.values():
                row["recall"] = recall(found, certain)
        return [row for row, _ in runs.values()]

    def _warm_up(self) -> None:
        """Fill caches and import modules, so that the first semantics is not timed for that."""
        _ = self.knowledge.tabulated, self.knowledge.vocabulary, self.knowledge.rules
        _load_the_engine()

    def _run(self, variant: str) -> tuple[Row, set[Answer]]:
        semantics, merges = _VARIANTS[variant]
        gc.collect()
        budget, start = Budget(self.timeout), cpu_seconds()
        used, added, merge_seconds = self.knowledge, 0, 0.0
        if merges:
            before = process_time()
            merging = merge(used, all_pairs=self.all_pairs, limit=self.limit, budget=budget)
            used, added = merging.with_shortcuts, len(merging.rules)
            merge_seconds = process_time() - before
        facts = Engine(used, semantics, budget).facts(self.demand)
        seconds = cpu_seconds() - start
        found = answers_in(facts)
        row = {
            "semantics": variant,
            "answers": len(found) if facts.consistent else None,
            "recall": None,
            "merged_rules": added,
            "consistent": facts.consistent,
            "complete": not facts.caveats,
            "caveats": " ".join(facts.caveats),
            "merge_seconds": merge_seconds,
            "seconds": seconds,
        }
        return row, found


@cache
def _load_the_engine() -> None:
    """Import its modules and start clingo's process, by answering a tiny question."""
    engine = Engine(generate(rules=2, individuals=4))
    engine.facts(engine.everything())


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
    return loaded(files)


def recall(found: Set[object], certain: Set[object]) -> float:
    """The share of the certain answers that were found. It is 1 if there are none."""
    return len(found & certain) / len(certain) if certain else 1.0


def loaded(files: Files) -> Ontology:
    """One file, or several read as one."""
    return load(files) if isinstance(files, str | os.PathLike) else load(*files)
