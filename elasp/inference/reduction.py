"""The transitive reduction of a class hierarchy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from operator import attrgetter

from elasp.model import THING, Class, SubClassOf

Node = tuple[Class, ...]
"""Classes that are equivalent, sorted."""


class Reduction:
    """A hierarchy as nodes of equivalent classes, each with its direct parents.

    It is made from the `subsumers` of a `Classification`. The node of owl:Thing is `top`.
    """

    def __init__(self, subsumers: Mapping[Class, frozenset[Class]]) -> None:
        self.top: Node = tuple(sorted({THING, *subsumers.get(THING, ())}))
        self.node_of = node_of = dict.fromkeys(self.top, self.top)
        self.parents: dict[Node, list[Node]] = {self.top: []}
        """In the order of the nodes, after the top."""
        # A class has more subsumers than any class strictly above it, and as many as an equal one.
        height = {named: len(above) for named, above in subsumers.items()}.__getitem__
        satisfiable = frozenset(subsumers)
        direct: dict[Node, list[Class]] = {}
        for named in sorted(subsumers, key=attrgetter("iri")):
            if named in node_of:
                continue
            equal, direct_above = [named], []
            candidates = subsumers[named] & satisfiable
            while candidates:
                lowest = max(candidates, key=height)
                if named in subsumers[lowest]:
                    equal.append(lowest)
                    candidates -= {lowest}
                else:
                    direct_above.append(lowest)
                    candidates = candidates.difference(subsumers[lowest], (lowest,))
            node = tuple(sorted(equal))
            node_of.update(dict.fromkeys(node, node))
            direct[node] = direct_above
        for node, above in direct.items():
            self.parents[node] = sorted({node_of[named] for named in above}) or [self.top]

    def edges(self) -> Iterator[tuple[Class, Class]]:
        """Each class with each direct superclass, be that owl:Thing."""
        for node, parents in self.parents.items():
            for parent in parents:
                for sub in node:
                    for sup in parent:
                        yield sub, sup

    def subclass_axioms(self) -> list[SubClassOf]:
        """The edges as axioms, less those to owl:Thing."""
        return sorted(SubClassOf(sub, sup) for sub, sup in self.edges() if sup != THING)

    def equivalences(self) -> list[Node]:
        """The nodes of more than one class."""
        return [node for node in self.parents if len(node) > 1]
