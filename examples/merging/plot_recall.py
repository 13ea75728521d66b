"""python examples/merging/plot_recall.py -o docs/pictures/merging-recall.png"""

from __future__ import annotations

from concurrent.futures import Executor

import pandas
from matplotlib.figure import Figure
from plotting import draw_semantics, main, panels

from elasp import experiments

LABELS = {
    "disjunctive": "share of disjunctive facts",
    "mergeable": "share of mergeable rules",
    "depth": "chain depth",
}


def experiment(executor: Executor | None, quick: bool) -> tuple[pandas.DataFrame, Figure]:
    """The share of the certain answers that each semantics of rules finds."""
    shares = [0.0, 1.0] if quick else [0.0, 0.25, 0.5, 0.75, 1.0]
    sweeps = {"disjunctive": shares, "mergeable": shares, "depth": [1, 2, 3, 5, 6, 10]}
    size = {"rules": 12, "individuals": 40} if quick else {"rules": 120, "individuals": 1200}
    base = {"mergeable": 0.5, "disjunctive": 0.5, "depth": 3, "instances": "Goal", **size}
    figure, axes = panels(len(sweeps))
    tables = []
    for panel, (name, values) in zip(axes, sweeps.items(), strict=True):
        grid = {name: values[:2], "seed": [0]} if quick else {name: values, "seed": range(3)}
        table = pandas.DataFrame(experiments.run(grid, executor=executor, **base))
        draw_semantics(panel, table, name, "recall")
        panel.set(xlabel=LABELS[name], ylim=(-0.04, 1.04))
        tables.append(table.assign(sweep=name))
    axes[0].set_ylabel("recall")
    axes[0].legend(frameon=False)
    figure.suptitle("Recall. Unless they vary, both shares are 0.5 and the depth is 3")
    return pandas.concat(tables), figure


if __name__ == "__main__":
    main(experiment, "merging-recall.png")
