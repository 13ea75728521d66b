"""How long a change and the next answer take, against loading and the first answer.

python updates.py FILE... --query QUERY [--rounds N]

A round gives five stated assertions, drawn at random, to individuals that are new, and the next
round gives them back. So each removes five and adds five, and the data keeps its size. The last
answer is compared with that of a fresh reasoner. Exits with 1 if they differ, or if the median
round misses the ratio.
"""

from __future__ import annotations

import argparse
import gc
import random
import statistics
import sys
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import psutil
from rdflib import RDF, URIRef

import elasp
from elasp.rendering.rdf import to_rdflib

Triple = tuple[object, object, object]


def drawn_assertions(ontology: elasp.Ontology, size: int, seed: int) -> Iterator[list[Triple]]:
    """Endless samples of the plain assertions, as rdflib's triples."""
    table, _ = ontology.tabulated
    columns = [(name, members, None) for name, members in table.types.items()]
    columns += [(name, *pairs) for name, pairs in (*table.links.items(), *table.values.items())]
    weights, chance = [len(subjects) for _, subjects, _ in columns], random.Random(seed)

    def triple(name, subjects, objects) -> Triple:
        row = chance.randrange(len(subjects))
        subject = to_rdflib(table.individuals[subjects[row]])
        if objects is None:
            return subject, RDF.type, to_rdflib(name)
        ends = table.literals if name in table.values else table.individuals
        return subject, to_rdflib(name), to_rdflib(ends[objects[row]])

    while True:
        yield [triple(*column) for column in chance.choices(columns, weights, k=size)]


def changes(samples: Iterator[list[Triple]]) -> Iterator[tuple[list[Triple], list[Triple]]]:
    """What each round removes, and what it adds."""
    numbers = count()
    for stated in samples:
        moved = [(URIRef(f"{s}-{next(numbers)}"), p, o) for s, p, o in stated]
        yield stated, moved
        yield moved, stated


def megabytes() -> float:
    """The resident memory of this process and of its workers."""
    gc.collect()
    process = psutil.Process()
    return sum(each.memory_info().rss for each in (process, *process.children(True))) / 2**20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--query", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--size", type=int, default=10, help="assertions that a round changes")
    parser.add_argument("--ratio", type=float, default=20, help="the least speed-up that passes")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--cpu", action="store_true", help="CPU time of this process, not wall time"
    )
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter

    start = clock()
    ontology = elasp.load(*options.files)
    reasoner = elasp.Reasoner(ontology)
    answer = reasoner.query(options.query)
    first = clock() - start
    print(
        f"Loading and the first answer: {first:.3f} s, {len(answer):,} rows, {megabytes():.0f} MB"
    )
    print("\n| rounds | change ms | answer ms | both ms | slowest ms | speed-up | MB |")
    print("| ---: " * 7 + "|", flush=True)

    rounds = changes(drawn_assertions(ontology, options.size // 2, options.seed))
    done, totals, removed, added = 0, [], [], []
    while done < options.rounds:
        upto = min(options.rounds, max(1, 10 * done), done + options.rounds // 5 + 1)
        changing, answering = [], []
        for removed, added in islice(rounds, upto - done):
            start = clock()
            reasoner.remove(removed)
            reasoner.add(added)
            changed = clock()
            answer = reasoner.query(options.query)
            changing.append(1000 * (changed - start))
            answering.append(1000 * (clock() - changed))
        both = list(map(sum, zip(changing, answering, strict=True)))
        medians = " | ".join(f"{statistics.median(ms):.1f}" for ms in (changing, answering, both))
        ratio = 1000 * first / statistics.median(both)
        row = f"{done + 1:,} to {upto:,} | {medians} | {max(both):.1f} | {ratio:.1f}"
        print(f"| {row} | {megabytes():.0f} |", flush=True)
        totals += both
        done = upto

    fresh = elasp.Reasoner(ontology)
    if done % 2:
        fresh.remove(removed)
        fresh.add(added)
    agrees = answer.to_json() == fresh.query(options.query).to_json()
    ratio = 1000 * first / statistics.median(totals)
    print(
        f"\nMedian speed-up: {ratio:.1f}. Agrees with a fresh reasoner: {'yes' if agrees else 'NO'}"
    )
    return 0 if agrees and ratio >= options.ratio else 1


if __name__ == "__main__":
    sys.exit(main())
