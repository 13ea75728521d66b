"""Classifies generated ontologies, and any files given, with the disjointness test on and off."""

from __future__ import annotations

import argparse
import random
import time
from pathlib import Path

import elasp
from elasp import model as m


def generated(seed: int, classes: int, depth: int) -> elasp.Ontology:
    """Random ALC definitions over a few primitive classes, some of them disjoint."""
    draw = random.Random(seed)
    primitives = [m.Class(f"urn:P{index}") for index in range(8)]
    roles = [m.ObjectProperty(f"urn:r{index}") for index in range(2)]

    def literal(depth: int) -> m.Expression:
        if depth == 0 or draw.random() < 0.3:
            name = draw.choice(primitives)
            return name if draw.random() < 0.7 else m.Not(name)
        filler = m.And((literal(depth - 1), literal(depth - 1)))
        return draw.choice([m.Some, m.Only])(draw.choice(roles), filler)

    axioms: list[m.Axiom] = [m.DisjointClasses(tuple(primitives[:4]))]
    for index in range(classes):
        clauses = [m.Or(tuple(literal(depth) for _ in range(3))) for _ in range(12)]
        axioms.append(m.SubClassOf(m.Class(f"urn:C{index}"), m.And(tuple(clauses))))
    return elasp.Ontology(dict.fromkeys(axioms, "<generated>"))


def compare(name: str, ontology: elasp.Ontology, repeats: int) -> None:
    cells, answers = [], []
    for is_on in (False, True):
        times = []
        for _ in range(repeats):
            reasoner = elasp.Reasoner(ontology, disjointness_test=is_on)
            start = time.process_time()
            hierarchy = reasoner.classify()
            times.append(time.process_time() - start)
        counts = reasoner.statistics
        cells.append(f"{counts.branches:,} | {counts.backjumps:,} | {min(times):.2f}")
        answers.append(hierarchy.to_json())
    if answers[0] != answers[1]:
        raise SystemExit(f"The switch changed the hierarchy of {name}")
    print(f"| {name} | {' | '.join(cells)} | {counts.pruned_disjuncts:,} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--classes", type=int, default=300, help="in each generated ontology")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| ontology | off: branches | backjumps | s | on: branches | backjumps | s | pruned |")
    print("| --- |" + " ---: |" * 7)
    for depth in (1, 2, 3):
        compare(
            f"generated, depth {depth}", generated(depth, options.classes, depth), options.repeats
        )
    for file in options.files:
        compare(Path(file).stem, elasp.load(file, ignore_imports=True), options.repeats)


if __name__ == "__main__":
    main()
