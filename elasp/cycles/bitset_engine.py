"""The greatest simulation on explicit bit sets: for each node, the nodes that simulate it."""

from __future__ import annotations

from collections import defaultdict, deque
from functools import lru_cache, reduce
from itertools import chain
from operator import and_

from elasp.budget import Budget
from elasp.cycles.bitsets import BitSet
from elasp.cycles.graph import DescriptionGraph, Simulation
from elasp.model import ObjectProperty
from elasp.structures.components import components


def cyclic_nodes(graph: DescriptionGraph) -> frozenset[int]:
    """The nodes that reach a cycle. Their classes are empty under lfp semantics."""
    successors = graph.successors()
    cyclic: set[int] = set()
    for component in components(successors):
        node = component[0]
        on_cycle = len(component) > 1 or node in successors[node] or node in graph.circular
        if on_cycle or not cyclic.isdisjoint(successors[node]):
            cyclic.update(component)
    return frozenset(cyclic)


def simulate(graph: DescriptionGraph, least: bool, budget: Budget) -> Simulation:
    """The greatest simulation; for `least` fixpoints, without the nodes that reach a cycle.

    Each node starts with all its `_candidates` as simulators. Then an r-edge from B to B′ removes
    those simulators of B that have no r-edge to a simulator of B′, until nothing changes. Strongly
    connected components are taken from the leaves up, so only a node on a cycle is visited twice.
    """
    empty = cyclic_nodes(graph) if least else frozenset()
    nodes = [node for node in range(len(graph.labels)) if node not in empty]
    sources: dict[ObjectProperty, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    incoming: dict[int, dict[ObjectProperty, list[int]]] = defaultdict(dict)
    for node in nodes:
        for role, target in graph.edges[node]:
            sources[role][target].append(node)
            incoming[target][role] = sources[role][target]
    targets = {role: BitSet.of(by_target) for role, by_target in sources.items()}

    @lru_cache(maxsize=4096)
    def predecessors(role: ObjectProperty, among: BitSet) -> BitSet:
        return BitSet.of(set(chain.from_iterable(map(sources[role].__getitem__, among.members()))))

    simulators = _candidates(graph, nodes, budget)
    settled = 0
    for component in components(graph.successors()):
        budget.report("Refining the simulation", settled, len(graph.labels))
        settled += len(component)
        queue, idle = deque(component), set[int]()
        while queue:
            budget.check()
            target = queue.popleft()
            idle.add(target)
            for role, confined in incoming.get(target, {}).items():
                allowed = predecessors(role, simulators[target] & targets[role])
                for source in confined:
                    narrowed = simulators[source] & allowed
                    if narrowed != simulators[source]:
                        simulators[source] = narrowed
                        if source in idle:
                            idle.remove(source)
                            queue.append(source)

    members: dict[BitSet, list[int]] = {}
    for distinct in set(simulators):
        budget.check()
        members[distinct] = distinct.members()
    return Simulation([members[found] for found in simulators], empty)


def _candidates(graph: DescriptionGraph, nodes: list[int], budget: Budget) -> list[BitSet]:
    """For each of the nodes, those among them that have all its primitives and all its roles."""

    def features(node: int) -> set[int | ObjectProperty]:
        return {*graph.labels[node], *(role for role, _ in graph.edges[node])}

    nodes_with: dict[int | ObjectProperty, list[int]] = defaultdict(list)
    for node in nodes:
        budget.check()
        for feature in features(node):
            nodes_with[feature].append(node)
    having = {feature: BitSet.of(found) for feature, found in nodes_with.items()}

    everything = BitSet.of(nodes)
    candidates = [BitSet()] * len(graph.labels)
    for node in nodes:
        budget.check()
        required = [having[feature] for feature in features(node)]
        candidates[node] = reduce(and_, required) if required else everything
    return candidates
