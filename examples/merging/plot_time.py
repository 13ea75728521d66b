"""python examples/merging/plot_time.py -o docs/pictures/merging-time.png"""

from __future__ import annotations

from concurrent.futures import Executor

import pandas
from matplotlib.figure import Figure
from plotting import draw_semantics, main, panels

from elasp import experiments

TIMEOUT = 300
SCALES = {
    "individuals": {"xscale": "log", "yscale": "log"},
    "rules": {"xscale": "log", "ylim": (0, None)},
    "disjunctive": {"xlabel": "share of disjunctive facts", "ylim": (0, None)},
}


def experiment(executor: Executor | None, quick: bool) -> tuple[pandas.DataFrame, Figure]:
    """The CPU time of each semantics of rules, up to 1,000 rules and 100,000 individuals."""
    rules = [10, 20] if quick else [10, 100, 300, 1000]
    individuals = [30, 60] if quick else [1000, 3000, 10_000, 30_000, 100_000]
    many, some = rules[-1], individuals[len(individuals) // 2]
    sweeps = {
        "individuals": (individuals, {"rules": many}, f"{many:,} rules"),
        "rules": (rules, {"individuals": some}, f"{some:,} individuals"),
        "disjunctive": (
            [0.0, 0.5, 1.0],
            {"rules": many, "individuals": some},
            f"{many:,} rules, {some:,} individuals",
        ),
    }
    figure, axes = panels(len(sweeps))
    tables = []
    for panel, (name, (values, fixed, title)) in zip(axes, sweeps.items(), strict=True):
        rows = experiments.run(
            {name: values}, executor=executor, instances="Goal", timeout=TIMEOUT, **fixed
        )
        table = pandas.DataFrame(rows)
        draw_semantics(panel, table[table.complete], name, "seconds")
        panel.set(title=title, **{"xlabel": name, **SCALES[name]})
        tables.append(table.assign(sweep=name))
    axes[0].set_ylabel("CPU seconds")
    axes[0].legend(frameon=False)
    return pandas.concat(tables), figure


if __name__ == "__main__":
    main(experiment, "merging-time.png")
