"""What can only be timed inside one process: later queries, and the tableau's check."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

import elasp
from elasp.inference.check.kinds import KindChecker


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def later_queries(files: Sequence[str], queries: Sequence[str]) -> None:
    """Each of the other queries as the second one, on a reasoner that has answered the first."""
    ontology = elasp.load(*files)
    print("\n## A second query\n\n| query | s | first s | share |\n| --- | ---: | ---: | ---: |")
    for query in queries[1:] or queries:
        reasoner = elasp.Reasoner(ontology)
        first, second = (seconds(reasoner.query, Path(each)) for each in (queries[0], query))
        print(f"| {Path(query).name} | {second:.3f} | {first:.2f} | {second / first:.3f} |")


def cost_of_proof(files: Sequence[str], repeats: int) -> None:
    """Deriving all facts, and the share of that which proves them complete."""
    ontology, check, spent = elasp.load(*files), KindChecker.check, []

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        findings = check(*arguments)
        spent.append(time.perf_counter() - start)
        return findings

    with mock.patch.object(KindChecker, "check", timed):
        whole = statistics.mean(
            seconds(elasp.Reasoner(ontology).materialize) for _ in range(repeats)
        )
    proof = sum(spent) / repeats
    print(f"\nReasoning takes {whole - proof:.2f} s unchecked, and {whole:.2f} s proved", end="")
    print(f" complete ({proof / (whole - proof):+.0%}).")
