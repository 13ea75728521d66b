"""Normalising a terminology into its description graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from elasp.budget import Budget
from elasp.cycles.terminology import ELTerminology
from elasp.model import THING, And, Class, Expression, ObjectProperty, Some
from elasp.structures.components import components

Edge = tuple[ObjectProperty, int]
"""A role, and the node that it leads to."""


class DescriptionGraph(NamedTuple):
    """A terminology in the normal form A ≡ P₁ ⊓ … ⊓ Pₘ ⊓ ∃r₁.B₁ ⊓ … ⊓ ∃rₙ.Bₙ.

    The node of A has the primitives Pᵢ, which are the undefined classes, in its label, and an
    rᵢ-edge to each Bᵢ. Nodes are numbered from 0. There is one for owl:Thing, for each set of
    synonyms and for each nested filler. A primitive in a label has the number of its own node.
    """

    concepts: Sequence[Expression]
    """What each node stands for."""
    names: Sequence[tuple[Class, ...]]
    """The synonyms of each node. A nested filler has none."""
    labels: Sequence[frozenset[int]]
    edges: Sequence[tuple[Edge, ...]]
    partial: frozenset[int] = frozenset()
    """The nodes with only A ⊑ C, read as A ≡ A′ ⊓ C. In a label, their number means A′."""
    circular: frozenset[int] = frozenset()
    """The nodes whose unfolding at the top level runs into a cycle, as with A ≡ A ⊓ P."""

    def successors(self) -> list[list[int]]:
        """The targets of each node's edges, whatever their roles."""
        return [[target for _, target in edges] for edges in self.edges]


class Simulation(NamedTuple):
    """What an engine finds: the greatest simulation on the nodes that are not `empty`.

    A pair (B, A) of the simulation is an A in `simulators[B]`, and means A ⊑ B.
    """

    simulators: Sequence[Sequence[int]]
    empty: frozenset[int]


class _Conjuncts(NamedTuple):
    """The top level of a definition as it is written."""

    concepts: list[Expression]
    restrictions: list[tuple[ObjectProperty, Expression]]


def description_graph(terminology: ELTerminology, budget: Budget) -> DescriptionGraph:
    """The graph of a terminology.

    A defined name at the top level of a definition is unfolded: with A ≡ B ⊓ P, the node of A gets
    the label and the edges of B. Names that unfold to each other all get the same ones.
    """
    written = _written_conjuncts(terminology, budget)
    concepts = _neighbours_together(written)
    node = {concept: number for number, concept in enumerate(concepts)}
    unfolds = [[node[name] for name in written[concept].concepts] for concept in concepts]
    primitives = {node[n] for n in terminology.synonyms if n not in terminology.definitions}

    labels: list[frozenset[int]] = [frozenset()] * len(concepts)
    edges: list[tuple[Edge, ...]] = [()] * len(concepts)
    circular: set[int] = set()
    for component in components(unfolds):
        budget.check()
        unfolded = {name for member in component for name in unfolds[member]}
        label = frozenset(primitives.intersection(component).union(*(labels[n] for n in unfolded)))
        own = {
            (role, node[filler])
            for member in component
            for role, filler in written[concepts[member]].restrictions
        }
        pooled = tuple(sorted(own.union(*(edges[name] for name in unfolded))))
        for member in component:
            labels[member], edges[member] = label, pooled
        if component[0] in unfolded or not circular.isdisjoint(unfolded):
            circular.update(component)

    names = [
        tuple(terminology.synonyms.get(concept, [concept])) if isinstance(concept, Class) else ()
        for concept in concepts
    ]
    partial = frozenset(node[name] for name in terminology.conditions)
    return DescriptionGraph(concepts, names, labels, edges, partial, frozenset(circular))


def _written_conjuncts(terminology: ELTerminology, budget: Budget) -> dict[Expression, _Conjuncts]:
    """The conjuncts of each name and of each nested filler, with synonyms replaced."""
    representative: dict[Expression, Expression] = {
        name: least for least, names in terminology.synonyms.items() for name in names
    }
    bodies: dict[Expression, list[Expression]] = {THING: []}
    for name in terminology.synonyms:
        definition = terminology.definitions.get(name)
        bodies[name] = [definition] if definition else terminology.conditions.get(name, [])

    written: dict[Expression, _Conjuncts] = {}
    concepts = list(bodies)
    for concept in concepts:  # Fillers are appended as they are met.
        budget.check()
        conjuncts = written[concept] = _Conjuncts([], [])
        parts = list(bodies[concept])
        while parts:
            part = parts.pop()
            if isinstance(part, And):
                parts += part.operands
            elif isinstance(part, Some):
                assert isinstance(part.property, ObjectProperty)
                filler = representative.get(part.filler, part.filler)
                conjuncts.restrictions.append((part.property, filler))
                if filler not in bodies:
                    bodies[filler] = [filler]
                    concepts.append(filler)
            elif part != THING:
                conjuncts.concepts.append(representative[part])
    return written


def _neighbours_together(written: dict[Expression, _Conjuncts]) -> list[Expression]:
    """The concepts in depth-first order of who mentions whom, in either direction.

    Related nodes then have close numbers, which keeps both BDDs and bit sets small.
    """
    neighbours: dict[Expression, list[Expression]] = {concept: [] for concept in written}
    for concept, (names, restrictions) in written.items():
        for mentioned in (*names, *(filler for _, filler in restrictions)):
            neighbours[concept].append(mentioned)
            neighbours[mentioned].append(concept)
    ordered: list[Expression] = []
    stack = list(reversed(written))
    while stack:
        concept = stack.pop()
        if concept in neighbours:
            ordered.append(concept)
            stack += reversed(neighbours.pop(concept))
    return ordered
