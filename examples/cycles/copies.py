"""Figure 5 of Gu, Lü, Chang and Xu (2014): classifying renamed copies of their Example 2.

Prints a Markdown table of CPU seconds, from a loaded ontology to its hierarchy. It needs the
`bdd` extra, and the `plots` extra for --plot.
"""

from __future__ import annotations

import argparse
import io
import statistics
import time
from pathlib import Path

import elasp

COPY = """\
EquivalentClasses(:A_# :P1_#)
EquivalentClasses(:B_# ObjectIntersectionOf(:P1_# :P2_#))
EquivalentClasses(:C_# ObjectIntersectionOf(:P3_#
    ObjectSomeValuesFrom(:R_# :B_#) ObjectSomeValuesFrom(:R_# :D_#)))
EquivalentClasses(:D_# ObjectIntersectionOf(:P3_# :P4_#
    ObjectSomeValuesFrom(:R_# :C_#) ObjectSomeValuesFrom(:R_# :A_#)))
"""

METHODS = {
    "gfp, BDDs": {"semantics": "gfp", "engine": "bdd"},
    "lfp, BDDs": {"semantics": "lfp", "engine": "bdd"},
    "gfp, bit sets": {"semantics": "gfp", "engine": "bitset"},
    "lfp, bit sets": {"semantics": "lfp", "engine": "bitset"},
    "descriptive": {"semantics": "descriptive"},
}

# In each copy: the direct subsumptions, and the empty classes.
EXPECTED = {"gfp": (8, 0), "lfp": (5, 2), "descriptive": (8, 0)}


def terminology(copies: int) -> str:
    """Copies with 8 class names and a role each, in functional syntax."""
    axioms = "".join(COPY.replace("#", str(number)) for number in range(copies))
    return f"Prefix(:=<http://example.org/copies/>)\nOntology(\n{axioms})\n"


def cpu_seconds(ontology: elasp.Ontology, copies: int, options: dict[str, str]) -> float:
    """The time of one classification, whose answer is checked."""
    start = time.process_time()
    hierarchy = elasp.Reasoner(ontology).classify(**options)
    seconds = time.process_time() - start
    answer = hierarchy.to_json()
    sizes = [len(answer["subclass_of"]), len(answer["unsatisfiable"])]
    if not hierarchy.complete or sizes != [n * copies for n in EXPECTED[options["semantics"]]]:
        raise SystemExit(f"Unexpected answer for {copies} copies with {options}")
    return seconds


def measure(copies: int, runs: int) -> list[float]:
    """The median time of each method."""
    ontology = elasp.load(io.StringIO(terminology(copies)))
    return [
        statistics.median(cpu_seconds(ontology, copies, options) for _ in range(runs))
        for options in METHODS.values()
    ]


def plot(table: dict[int, list[float]], path: Path) -> None:
    """A colour for each engine, and dashes for lfp, on logarithmic axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    styles = ["C0o-", "C0o--", "C1s-", "C1s--", "C2^-"]
    columns = zip(*table.values(), strict=True)
    for method, style, seconds in zip(METHODS, styles, columns, strict=True):
        axes.loglog(list(table), seconds, style, label=method, markersize=4)
    axes.set(xlabel="copies (8 class names and a role each)", ylabel="CPU seconds")
    axes.set_title("Classifying copies of a cyclic terminology")
    axes.set_xticks(list(table), [f"{copies:,}" for copies in table])
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sizes = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000]
    parser.add_argument("--copies", type=int, nargs="+", default=sizes, metavar="N")
    parser.add_argument("--runs", type=int, default=5, help="runs for each median (default 5)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the table here")
    arguments = parser.parse_args()

    measure(1, 1)  # Modules are imported on first use, which is not what is being timed.
    print(f"| copies | {' | '.join(METHODS)} |\n|{' ---: |' * (len(METHODS) + 1)}")
    table = {}
    for copies in arguments.copies:
        table[copies] = measure(copies, arguments.runs)
        print(f"| {copies:,} | {' | '.join(f'{s:.3f}' for s in table[copies])} |", flush=True)
    if arguments.plot:
        plot(table, arguments.plot)


if __name__ == "__main__":
    main()
