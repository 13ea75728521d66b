"""Bit sets against Python's sets, and components against networkx."""

import random

import networkx

from elasp.cycles.bitsets import BitSet
from elasp.structures.components import components


def test_bit_sets_behave_like_sets():
    rng = random.Random(0)

    def numbers():
        least = rng.choice([0, 5, 200, 10**6])
        return {least + rng.randrange(300) for _ in range(rng.choice([0, 1, 10, 400]))}

    for _ in range(300):
        a, b = numbers(), numbers()
        assert BitSet.of(a).members() == sorted(a)
        assert BitSet.of(a) & BitSet.of(b) == BitSet.of(a & b)


def test_components_are_those_of_networkx_and_come_after_what_they_reach():
    for seed in range(150):
        graph = networkx.gnm_random_graph(12, seed % 30, seed, directed=True)
        found = list(components([list(graph[node]) for node in range(12)]))
        expected = networkx.strongly_connected_components(graph)
        assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
        position = {node: index for index, nodes in enumerate(found) for node in nodes}
        assert all(position[source] >= position[target] for source, target in graph.edges)
