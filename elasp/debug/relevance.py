"""Axioms in the order in which they are likely to matter for some entities."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from elasp import model as m
from elasp.model import Axiom, Entity, Structure

_UNUSUAL_INDIVIDUALS = 10


def nearest_first(axioms: Sequence[Axiom], seeds: Iterable[Entity]) -> list[int]:
    """The positions of all axioms, nearest to the seeds first.

    The schema comes first, by the names that its axioms share, and then the assertions, by the
    individuals that they share. If no seed is an individual, those start at the most unusual ones.
    """
    schema: dict[int, Sequence[Structure]] = {}
    assertions: dict[int, Sequence[Structure]] = {}
    for position, axiom in enumerate(axioms):
        if isinstance(axiom, m.Assertion):
            assertions[position] = _individuals(axiom)
        else:
            schema[position] = sorted(m.signature([axiom]))
    starts = sorted(seeds)
    individuals = [seed for seed in starts if isinstance(seed, m.NamedIndividual)]
    origins = individuals or _most_unusual(axioms, assertions)
    return [*_spread(schema, starts), *_spread(assertions, origins)]


def _most_unusual(
    axioms: Sequence[Axiom], names: Mapping[int, Sequence[Structure]]
) -> list[Structure]:
    """The individuals with the rarest sets of classes and properties, where faults tend to be."""
    traits = defaultdict(set)
    for position, individuals in names.items():
        if isinstance(predicate := axioms[position].fields()[0], Structure):
            for place, individual in enumerate(individuals):
                traits[individual].add((place, predicate))
    kinds = {individual: frozenset(found) for individual, found in traits.items()}
    sizes = Counter(kinds.values())
    return sorted(heapq.nsmallest(_UNUSUAL_INDIVIDUALS, kinds, key=lambda name: sizes[kinds[name]]))


def _individuals(assertion: m.Assertion) -> list[Structure]:
    parts = assertion.fields() if isinstance(assertion, m.PropertyAssertion) else assertion.walk()
    return [part for part in parts if isinstance(part, m.NamedIndividual | m.AnonymousIndividual)]


def _spread(names: Mapping[int, Sequence[Structure]], starts: Sequence[Structure]) -> Iterator[int]:
    """Positions in the order of a shortest-path search from the starts, through shared names.

    A name costs as much as it has uses, so that the axioms behind a very common name come late.
    """
    uses = defaultdict(list)
    for position, mentioned in names.items():
        for name in mentioned:
            uses[name].append(position)
    queue = [(0, name) for name in starts]
    reached = set(starts)
    waiting = dict(names)
    unreached = iter(uses)
    while waiting:
        if not queue:
            if (start := next((name for name in unreached if name not in reached), None)) is None:
                break
            reached.add(start)
            queue.append((0, start))
        distance, name = heapq.heappop(queue)
        for position in uses.get(name, ()):
            if position in waiting:
                yield position
                for other in waiting.pop(position):
                    if other not in reached:
                        reached.add(other)
                        heapq.heappush(queue, (distance + len(uses[other]), other))
    yield from waiting
