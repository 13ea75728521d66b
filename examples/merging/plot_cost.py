"""python examples/merging/plot_cost.py -o docs/pictures/merging-cost.png"""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial

import pandas
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from plotting import main, panels

from elasp import Ontology, experiments

MODES = {False: ("default", "#d55e00", "o"), True: ("all pairs", "#0072b2", "s")}


def all_mergeable(rules: int) -> Ontology:
    """Chains whose rules all merge in pairs, with one disjunctive fact for each chain."""
    return experiments.generate(
        rules, mergeable=1.0, disjunctive=1.0, depth=5, individuals=rules * 6 // 10
    )


def experiment(executor: Executor | None, quick: bool) -> tuple[pandas.DataFrame, Figure]:
    """The CPU time of merging alone, against the size and the number of the rules."""
    run = partial(
        experiments.run, measure=experiments.measure_merging, executor=executor, repeats=3
    )
    sizes = [2**power for power in range(3 if quick else 9)]
    figure, axes = panels(3)
    tables = []
    for panel, name in zip(axes, ("class_atoms", "role_atoms"), strict=False):
        rows = run({name: sizes, "all_pairs": MODES}, generator=experiments.rule_pair)
        tables.append(draw(panel, pandas.DataFrame(rows), name))
        # Both rules have `size` atoms of one kind and one of the other: m·i + n·j = size² + 1.
        draw_growth(panel, tables[-1], name, [size**2 + 1 for size in sizes], "m·i + n·j")
        panel.set_xlabel(f"{name.replace('_', ' ')} in each of two rules")

    counts = [10, 20] if quick else [10, 30, 100, 300, 1000, 3000, 10_000]
    rows = run({"rules": counts, "all_pairs": MODES}, generator=all_mergeable)
    tables.append(draw(axes[2], pandas.DataFrame(rows), "rules"))
    draw_growth(axes[2], tables[-1], "rules", [n * (n - 1) for n in counts], "pairs of rules")
    axes[2].set_xlabel("rules")
    axes[0].set_ylabel("CPU seconds")
    return pandas.concat(tables), figure


def draw(axes: Axes, table: pandas.DataFrame, x: str) -> pandas.DataFrame:
    """A line for each mode of merging."""
    for all_pairs, (label, colour, marker) in MODES.items():
        rows = table[table.all_pairs == all_pairs]
        axes.loglog(
            rows[x], rows.seconds, label=label, color=colour, marker=marker, fillstyle="none"
        )
    return table.assign(sweep=x)


def draw_growth(axes: Axes, table: pandas.DataFrame, x: str, steps: list[int], label: str) -> None:
    """How a count of steps grows, scaled to start from the slower of the first measurements."""
    scale = table.seconds[table[x] == table[x].min()].max() / steps[0]
    line = [scale * count for count in steps]
    axes.loglog(table[x].unique(), line, "--", color="#777777", label=f"{label}, scaled")
    axes.legend(frameon=False)


if __name__ == "__main__":
    main(experiment, "merging-cost.png")
