"""Strongly connected components, without the import time of networkx."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from elasp.structures.graphs import K


def components(
    successors: Sequence[Sequence[int]], roots: Iterable[int] | None = None
) -> Iterator[list[int]]:
    """The components of a graph on 0, 1, …, each after all those that it reaches.

    This is Tarjan's algorithm, without recursion. With `roots`, it gives only the components that
    the roots reach.

    >>> list(components([[1], [2], [1, 3], []]))
    [[3], [2, 1], [0]]
    """
    finished = len(successors) + 1
    lowest = [0] * len(successors)  # The lowest height on the stack that a node reaches.
    stack: list[int] = []
    for root in range(len(successors)) if roots is None else roots:
        if lowest[root]:
            continue
        stack.append(root)
        lowest[root] = 1
        path = [(root, 1, iter(successors[root]))]
        while path:
            node, height, targets = path[-1]
            for target in targets:
                if not lowest[target]:
                    stack.append(target)
                    lowest[target] = len(stack)
                    path.append((target, len(stack), iter(successors[target])))
                    break
            else:
                path.pop()
                for target in successors[node]:
                    if lowest[target] < lowest[node]:
                        lowest[node] = lowest[target]
                if lowest[node] == height == len(stack):
                    lowest[node] = finished
                    yield [stack.pop()]
                elif lowest[node] == height:
                    component = [stack.pop() for _ in range(len(stack) - height + 1)]
                    for member in component:
                        lowest[member] = finished
                    yield component


def strong_components(successors: Mapping[K, Iterable[K]]) -> list[list[K]]:
    """`components` for any nodes. A successor that is not among the keys is ignored."""
    nodes = list(successors)
    number = {node: index for index, node in enumerate(nodes)}
    edges = [[number[other] for other in successors[node] if other in number] for node in nodes]
    return [[nodes[index] for index in component] for component in components(edges)]
