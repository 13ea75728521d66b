"""Strongly connected components, without the import time of networkx."""

from __future__ import annotations

from collections.abc import Iterator, Sequence


def components(successors: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """The components of a graph on 0, 1, …, each after all those that it reaches (Tarjan).

    >>> list(components([[1], [2], [1, 3], []]))
    [[3], [2, 1], [0]]
    """
    finished = len(successors) + 1
    lowest = [0] * len(successors)  # The lowest height on the stack that a node reaches.
    stack: list[int] = []
    for root in range(len(successors)):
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
                lowest[node] = min([height, *(lowest[target] for target in successors[node])])
                if lowest[node] == height:
                    component = [stack.pop() for _ in range(len(stack) - height + 1)]
                    for member in component:
                        lowest[member] = finished
                    yield component
