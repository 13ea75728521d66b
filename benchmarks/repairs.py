"""How often `elasp debug` removes the very axiom that was planted in a coherent ontology.

Each fault is one seeded axiom that makes some class unsatisfiable:

- a disjointness between two superclasses of a class, neither of which is below the other;
- a parent that is disjoint from the class;
- a domain that is disjoint from a class that has the property.

The last two are tried again with all disjointness axioms given to --keep. An incoherent ontology
is repaired first, and only its schema is used. Prints a Markdown table.
"""

from __future__ import annotations

import argparse
import json
import random
import shlex
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, permutations
from pathlib import Path

from measuring import ELASP

import elasp
from elasp import model as m
from elasp.inference.engine import Engine
from elasp.syntax.functional.writer import functional


class Planter:
    """Draws wrong axioms for one ontology."""

    def __init__(self, file: str, seed: int) -> None:
        ontology = elasp.load(file)
        data = [a for a in ontology.axioms if isinstance(a, m.Assertion | m.Rule)]
        schema = elasp.Reasoner(ontology.without(data)).debug().repaired()
        self.axioms = schema.axioms
        self._chance = random.Random(seed)
        subsumers = Engine(schema).classify().subsumers
        self._above = {c: {c, *subsumers[c]} - {m.THING} for c in sorted(subsumers) if c != m.THING}
        self._below: dict[m.Expression, list[m.Class]] = defaultdict(list)
        for named, above in self._above.items():
            for other in above:
                self._below[other].append(named)
        self._opposed: dict[m.Expression, list[m.Expression]] = defaultdict(list)
        for axiom in self.axioms:
            if isinstance(axiom, m.DisjointClasses):
                for one, other in permutations(filter(self._below.get, axiom.operands), 2):
                    self._opposed[one].append(other)

    def disjointness(self) -> m.Axiom | None:
        pairs = [
            (one, other)
            for one, other in combinations(sorted(self._above[self._any_class()]), 2)
            if one not in self._above[other] and other not in self._above[one]
        ]
        return m.DisjointClasses(self._chance.choice(pairs)) if pairs else None

    def parent(self) -> m.Axiom | None:
        wrong = self._disjoint_from(named := self._any_class())
        return m.SubClassOf(named, wrong) if wrong else None

    def domain(self) -> m.Axiom | None:
        match self._chance.choice(self.axioms):
            case m.SubClassOf(m.Class() as named, m.Some(role)) if named in self._above:
                wrong = self._disjoint_from(named)
                return m.Domain(role, wrong) if wrong else None
        return None

    def _any_class(self) -> m.Class:
        return self._chance.choice(list(self._above))

    def _disjoint_from(self, named: m.Class) -> m.Class | None:
        opposed = [other for above in sorted(self._above[named]) for other in self._opposed[above]]
        return self._chance.choice(self._below[self._chance.choice(opposed)]) if opposed else None


def distinct(draw: Callable[[], m.Axiom | None], count: int) -> list[m.Axiom]:
    """Up to `count` faults. An ontology may allow few or none of a kind."""
    return list(dict.fromkeys(filter(None, (draw() for _ in range(100 * count)))))[:count]


def written(axioms: Iterable[m.Axiom], path: Path) -> Path:
    path.write_text("Ontology(\n" + "\n".join(map(functional, axioms)) + "\n)\n", encoding="utf-8")
    return path


def repair(command: Sequence[str], arguments: Sequence[object], timeout: float) -> list[str] | None:
    """The axioms that a command removes, or None if it confirms no repair in time."""
    options = ["--limit", 10, "--full-repair", "--format", "json", "--timeout", timeout]
    line = [*command, "debug", *map(str, [*arguments, *options])]
    answer = json.loads(subprocess.run(line, capture_output=True, check=False).stdout)
    return list(answer["repair"]) if answer.get("confirmed") else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ontologies", nargs="+", metavar="FILE")
    parser.add_argument("--faults", type=int, default=10, help="of each kind, in each ontology")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one repair")
    parser.add_argument("--other", metavar="COMMAND", help="another elasp, to compare with")
    arguments = parser.parse_args()
    commands = {"elasp": list(ELASP)}
    if arguments.other:
        commands["other"] = shlex.split(arguments.other)

    columns = ["faults", *commands, *(f"{name}: no repair" for name in commands)]
    totals: dict[str, Counter[str]] = defaultdict(Counter)

    def print_row(name: str, kind: str, counts: Counter[str]) -> None:
        print(f"| {name} | {kind} | {' | '.join(str(counts[c]) for c in columns)} |", flush=True)

    print(
        f"| ontology | planted | {' | '.join(columns)} |\n| --- | --- |{' ---: |' * len(columns)}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for file in arguments.ontologies:
            planter = Planter(file, arguments.seed)
            whole = written(planter.axioms, Path(scratch, "whole.ofn"))
            trusted = (a for a in planter.axioms if isinstance(a, m.DisjointClasses))
            keep = ["--keep", written(trusted, Path(scratch, "kept.ofn"))]
            disjointness, parents, domains = (
                distinct(draw, arguments.faults)
                for draw in (planter.disjointness, planter.parent, planter.domain)
            )
            for kind, faults, options in [
                ("disjointness", disjointness, []),
                ("parent", parents, []),
                ("domain", domains, []),
                ("parent, with --keep", parents, keep),
                ("domain, with --keep", domains, keep),
            ]:
                counts = Counter(faults=len(faults))
                for fault in faults:
                    planted = written([fault], Path(scratch, "planted.ofn"))
                    for name, command in commands.items():
                        removed = repair(command, [whole, planted, *options], arguments.timeout)
                        counts[name] += removed == [functional(fault)]
                        counts[f"{name}: no repair"] += removed is None
                totals[kind].update(counts)
                print_row(Path(file).name, kind, counts)
    for kind, counts in totals.items():
        print_row("all", kind, counts)


if __name__ == "__main__":
    main()
