"""Reachability and topological order, without the import time of networkx."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

K = TypeVar("K", bound=Hashable)


def reachable(starts: Iterable[K], successors: Callable[[K], Iterable[K]]) -> list[K]:
    """The starts and all that they lead to, breadth first.

    >>> reachable([1], lambda n: [2 * n % 7])
    [1, 2, 4]
    """
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def dependencies_first(needs: dict[K, set[K]]) -> list[K]:
    """The nodes in topological order: each after those that it needs.

    Nodes that reach a cycle are left out. A needed node that is not among the keys is ignored.
    This is Kahn's algorithm. `graphlib` gives the same order, but takes over twice as long.

    >>> dependencies_first({"a": {"b"}, "b": {"x"}, "c": {"c"}, "d": {"c"}})
    ['b', 'a']
    """
    users: dict[K, list[K]] = {}
    waiting = {node: len(needed & needs.keys()) for node, needed in needs.items()}
    for node, needed in needs.items():
        for other in needed:
            users.setdefault(other, []).append(node)
    order = [node for node, count in waiting.items() if not count]
    for node in order:
        for user in users.get(node, ()):
            waiting[user] -= 1
            if not waiting[user]:
                order.append(user)
    return order
