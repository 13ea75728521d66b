"""Section 4.1 of Ouyang, Su, Ye and Cui (2015): the MIPS of generated terminologies.

Prints a Markdown table of mean CPU seconds, from the unsatisfiable classes to the MIPS. All methods
must give the same MIPS. It needs the `plots` extra for --plot.
"""

from __future__ import annotations

import argparse
import random
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.conflicts import ConflictSearch, empty_classes
from elasp.debug.hitting import minimal_conflicts
from elasp.debug.ordered_tableau import covering_conflicts, mups, r_mups
from elasp.debug.terminology import UnfoldableTerminology
from elasp.errors import Stopped
from elasp.normalize.modules import Modules

SETTINGS = [(1000, 5), (1000, 10), (3000, 5), (5000, 5)]
NAMESPACE = "http://example.org/generated#"

# The paper does not give these, nor how many children a class may have.
BASE_CLASSES = 10
ROLES = 3

Mips = list[tuple[int, ...]]


def generate(size: int, length: int, children: int, seed: int) -> list[m.Axiom]:
    """Axioms C ⊑ D₀ ⊓ … ⊓ Dₙ or C ⊑ D₀ ⊔ … ⊔ Dₙ with n up to `length`, layer by layer.

    D₀ is the parent of C. Each other part is D, ¬D, or ∃ or ∀ over one of those, where D is no
    deeper than the parent.
    """
    chance = random.Random(seed)
    roles = [m.ObjectProperty(f"{NAMESPACE}r{n}") for n in range(ROLES)]
    layers = [[m.Class(f"{NAMESPACE}B{n}") for n in range(BASE_CLASSES)]]
    queue = deque((named, 0) for named in layers[0])
    axioms: list[m.Axiom] = []

    def part(depth: int) -> m.Expression:
        named = chance.choice(chance.choice(layers[: depth + 1]))
        literal = chance.choice([named, m.Not(named)])
        role = chance.choice(roles)
        return chance.choice([literal, m.Some(role, literal), m.Only(role, literal)])

    while len(axioms) < size:
        parent, depth = queue.popleft()
        if len(layers) == depth + 1:
            layers.append([])
        for _ in range(min(chance.randint(1, children), size - len(axioms))):
            child = m.Class(f"{NAMESPACE}C{len(axioms):05}")
            parts = (parent, *(part(depth) for _ in range(chance.randint(1, length))))
            axioms.append(m.SubClassOf(child, chance.choice([m.And, m.Or])(parts)))
            layers[depth + 1].append(child)
            queue.append((child, depth + 1))
    return axioms


def all_mups(terminology: UnfoldableTerminology, empty: list[m.Class], budget: Budget) -> Mips:
    return minimal_conflicts(
        (c for named in empty for c in mups(terminology, named, budget)), budget
    )


def all_r_mups(terminology: UnfoldableTerminology, empty: list[m.Class], budget: Budget) -> Mips:
    known = set(empty)
    found = (c for named in empty for c in r_mups(terminology, named, known, budget))
    return minimal_conflicts(found, budget)


def cover_skipping(
    terminology: UnfoldableTerminology, empty: list[m.Class], budget: Budget
) -> Mips:
    return minimal_conflicts(covering_conflicts(terminology, set(empty), budget), budget)


def saturation(terminology: UnfoldableTerminology, empty: list[m.Class], budget: Budget) -> Mips:
    position = {axiom: index for index, axiom in enumerate(terminology.axioms)}
    search = ConflictSearch(Modules(terminology.axioms).bottom(empty), empty, budget, {})
    return [tuple(sorted(position[axiom] for axiom in conflict)) for conflict in search]


METHODS = {
    "all MUPS": all_mups,
    "R-MUPS": all_r_mups,
    "cover skipping": cover_skipping,
    "saturation": saturation,
}


class Run(NamedTuple):
    unsatisfiable: int
    mips: int
    seconds: list[float]


def measure(size: int, length: int, children: int, seed: int, timeout: float) -> Run:
    """One terminology under each method. Raises `Stopped` if one of them takes too long."""
    axioms = generate(size, length, children, seed)
    terminology = UnfoldableTerminology(axioms)
    empty, _ = empty_classes(axioms, sorted(terminology.order), Budget(timeout))
    answers, seconds = [], []
    for method in METHODS.values():
        start = time.process_time()
        answers.append(sorted(method(terminology, empty, Budget(timeout))))
        seconds.append(time.process_time() - start)
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"The methods disagree on size {size}, length {length}, seed {seed}")
    return Run(len(empty), len(answers[0]), seconds)


def plot(table: dict[tuple[int, int], list[Run]], path: Path) -> None:
    """A panel for each setting, with its terminologies in order of unsatisfiable classes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2.7 * len(table), 3.4), layout="constrained")
    panels = figure.subplots(1, len(table), sharey=True, squeeze=False)[0]
    for axes, ((size, length), runs) in zip(panels, table.items(), strict=True):
        ordered = sorted(runs)
        for index, method in enumerate(METHODS):
            points = [run.unsatisfiable for run in ordered], [run.seconds[index] for run in ordered]
            axes.semilogy(*points, "os^x"[index] + "-", label=method, markersize=4, linewidth=1)
        axes.set(title=f"{size:,} axioms, length {length}", xlabel="unsatisfiable classes")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("CPU seconds")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=100)


def print_row(cells: Iterable[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--setting", type=int, nargs=2, action="append", metavar=("SIZE", "LENGTH"))
    parser.add_argument("--children", type=int, default=20, help="fewer make deeper terminologies")
    parser.add_argument("--runs", type=int, default=20, help="terminologies for each setting")
    parser.add_argument("--timeout", type=float, default=30, help="seconds for one method")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the runs here")
    arguments = parser.parse_args()

    heads = ["axioms", "length", "finished", "unsatisfiable", "MIPS", *METHODS]
    print_row(heads)
    print_row(["---:"] * len(heads))
    table: dict[tuple[int, int], list[Run]] = {}
    for size, length in arguments.setting or SETTINGS:
        runs = table[size, length] = []
        for seed in range(arguments.runs):
            with suppress(Stopped):
                runs.append(measure(size, length, arguments.children, seed, arguments.timeout))
        rows = ((run.unsatisfiable, run.mips, *run.seconds) for run in runs)
        means = [mean(column) for column in zip(*rows, strict=True)]
        figures = [f"{value:.{0 if index < 2 else 2}f}" for index, value in enumerate(means)]
        print_row([f"{size:,}", length, f"{len(runs)} of {arguments.runs}", *figures])
    if arguments.plot:
        plot(table, arguments.plot)


if __name__ == "__main__":
    main()
