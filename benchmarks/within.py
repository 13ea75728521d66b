"""What can only be timed inside one process: later queries, and the tableau's check."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import elasp
from elasp.asp.functions import Functions
from elasp.asp.program import Program, Question
from elasp.asp.saturation import seed
from elasp.budget import Budget
from elasp.inference.session import Session
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context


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
    """Normalising and solving, with the proof that the answer set is a model and without."""
    axioms = elasp.load(*files).sources

    def unchecked() -> None:
        form = NormalForm(axioms)
        seed(form.terminology, form.initial_concepts, Budget())
        Program(form, form.clauses.all, Functions(form), Budget(), horn=True).solve(
            Question(frozenset())
        )

    def checked() -> None:
        form = NormalForm(axioms)
        Session(form, Context(form.terminology, Budget())).settle()

    timings = [(seconds(unchecked), seconds(checked)) for _ in range(repeats)]
    bare, proved = map(statistics.median, zip(*timings, strict=True))
    print(f"\nReasoning takes {bare:.2f} s unchecked, and {proved:.2f} s proved complete", end="")
    print(f" ({proved / bare - 1:+.0%}).")
