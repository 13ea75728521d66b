"""The hierarchy that axioms spell out, which a classification that is cut short still holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from elasp import model
from elasp.model import Axiom, Expression, Structure
from elasp.structures.components import components

Subsumers = dict[Expression, frozenset[Expression] | None]
"""For each expression the others above it, or None if it is unsatisfiable."""


def stated_inclusions(axioms: Iterable[Axiom]) -> Iterator[tuple[Structure, Structure]]:
    """Pairs of a class or property and one above it, looking into unions and intersections."""
    pairs: list[tuple[Structure, Structure]]
    for axiom in axioms:
        match axiom:
            case model.SubClassOf(sub, sup) | model.SubPropertyOf(sub, sup):
                pairs = [(sub, sup)]
            case model.EquivalentClasses(operands) | model.EquivalentProperties(operands):
                pairs = list(pairwise((*operands, operands[0])))
            case model.DisjointUnion(whole, parts):
                pairs = [(part, whole) for part in parts]
            case _:
                continue
        for below, above in pairs:
            yield below, above
            if isinstance(below, model.Or):
                pairs += [(part, below) for part in below.operands]
            if isinstance(above, model.And):
                pairs += [(above, part) for part in above.operands]


def closed(
    found: Subsumers,
    inclusions: Iterable[tuple[Expression, Expression]],
    reported: Iterable[Expression],
) -> Subsumers:
    """The subsumers with all that follows from them and the inclusions by transitivity."""
    edges: dict[Expression, set[Expression]] = {model.NOTHING: set()}
    for sub, above in found.items():
        edges[sub] = {model.NOTHING} if above is None else set(above)
    for sub, sup in inclusions:
        edges.setdefault(sub, set()).add(sup)
        edges.setdefault(sup, set())
    if model.THING in edges:
        for sub in found:
            edges[sub].add(model.THING)
    reached = _reached(edges, {model.NOTHING, *reported})
    return {e: None if model.NOTHING in reached[e] else reached[e] - {e} for e in found}


def _reached(
    edges: Mapping[Expression, set[Expression]], wanted: set[Expression]
) -> dict[Expression, frozenset[Expression]]:
    """For each node, the wanted ones that it is or leads to."""
    nodes = list(edges)
    number = {node: index for index, node in enumerate(nodes)}
    reached: dict[Expression, frozenset[Expression]] = {}
    for component in components([[number[sup] for sup in edges[sub]] for sub in nodes]):
        members = [nodes[index] for index in component]
        above = (reached.get(sup, ()) for member in members for sup in edges[member])
        reached.update(
            dict.fromkeys(members, frozenset(members).intersection(wanted).union(*above))
        )
    return reached
