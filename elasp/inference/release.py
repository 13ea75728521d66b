"""The axioms that `elasp reason` adds to an ontology, and those that it drops as redundant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from elasp.inference.answers import Facts
from elasp.inference.reduction import Node, Reduction
from elasp.model import (
    THING,
    Axiom,
    Class,
    ClassAssertion,
    EquivalentClasses,
    NamedIndividual,
    PropertyAssertion,
    SubClassOf,
)
from elasp.structures.graphs import reachable


def redundant_subclass_axioms(reduction: Reduction, axioms: Iterable[Axiom]) -> Iterator[Axiom]:
    """Those axioms between named classes that follow from two or more direct subsumptions."""
    node_of = reduction.node_of
    for axiom in axioms:
        match axiom:
            case SubClassOf(Class() as sub, Class() as sup) if sub in node_of and sup in node_of:
                if node_of[sup] not in (node_of[sub], *reduction.parents[node_of[sub]]):
                    yield axiom


def unstated_equivalences(reduction: Reduction, axioms: Iterable[Axiom]) -> list[Node]:
    """The nodes whose classes no chain of equivalence axioms between named classes connects."""
    stated: dict[Class, list[Class]] = defaultdict(list)
    for axiom in axioms:
        if isinstance(axiom, EquivalentClasses):
            names = [operand for operand in axiom.operands if isinstance(operand, Class)]
            for name in names:
                stated[name] += names
    nodes = reduction.equivalences()
    return [node for node in nodes if len(reachable(node[:1], stated.__getitem__)) < len(node)]


def direct_types(facts: Facts, subsumers: Mapping[Class, frozenset[Class]]) -> list[Axiom]:
    """An assertion for each named individual and each of its most specific classes."""
    types: dict[NamedIndividual, set[Class]] = defaultdict(set)
    for named, members in facts.types.items():
        if isinstance(named, Class) and named != THING:
            for member in members:
                types[member].add(named)
    direct: dict[frozenset[Class], frozenset[Class]] = {}
    for key in map(frozenset, types.values()):
        if key not in direct:
            direct[key] = key.difference(
                sup for sub in key for sup in subsumers[sub] if sub not in subsumers[sup]
            )
    return sorted(ClassAssertion(c, x) for x, own in types.items() for c in direct[frozenset(own)])


def property_values(facts: Facts) -> list[Axiom]:
    """An assertion for each link and each data value."""
    links = (PropertyAssertion(p, *pair) for p, pairs in facts.links.items() for pair in pairs)
    values = (PropertyAssertion(p, *pair) for p, pairs in facts.values.items() for pair in pairs)
    return sorted([*links, *values])
