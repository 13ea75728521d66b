"""A hierarchy drawn as a tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def tree_lines(
    root: Node, children: Mapping[Node, Sequence[Node]], caption: Callable[[Node], str]
) -> Iterator[str]:
    r"""The lines that draw an acyclic graph from `root` down.

    A node appears under each of its parents, but what lies below it is drawn only once.

    >>> print(*tree_lines("a", {"a": "bc", "b": "c", "c": "d", "d": ""}, str), sep="\n")
    a
    ├─ b
    │  └─ c
    │     └─ d
    └─ c (see above)
    """
    drawn: set[Node] = set()
    stack = [(root, "", "")]
    while stack:
        node, branch, indent = stack.pop()
        if node in drawn and children[node]:
            yield f"{branch}{caption(node)} (see above)"
            continue
        drawn.add(node)
        yield branch + caption(node)
        for from_last, child in enumerate(reversed(children[node])):
            fork, rail = ("├─ ", "│  ") if from_last else ("└─ ", "   ")
            stack.append((child, indent + fork, indent + rail))
