"""Choosing an engine, and reading the class hierarchy off its simulation."""

from __future__ import annotations

from collections import defaultdict
from importlib.util import find_spec
from typing import Literal as Choice
from typing import NamedTuple

from elasp.budget import Budget
from elasp.cycles import NODE_BUDGET, bitset_engine
from elasp.cycles.graph import DescriptionGraph, Simulation
from elasp.errors import InputError, Stopped
from elasp.inference.answers import Classification
from elasp.model import THING, Class

Fixpoint = Choice["gfp", "lfp"]
EngineChoice = Choice["auto", "bdd", "bitset"]


class FixpointClassification(NamedTuple):
    """A classification, and the engine that ran last, if time was not up before any did."""

    classification: Classification
    engine: Choice["bdd", "bitset"] | None


def classify(
    graph: DescriptionGraph,
    semantics: Fixpoint,
    budget: Budget,
    engine: EngineChoice = "auto",
    node_budget: int = NODE_BUDGET,
) -> FixpointClassification:
    """The subsumptions between all names of a graph. When time is up, only the told ones.

    The engine `auto` starts on BDDs, and moves to bit sets after `node_budget` BDD nodes.

    >>> from elasp.cycles.graph import description_graph
    >>> from elasp.cycles.terminology import ELTerminology
    >>> from elasp.model import EquivalentClasses, KnowledgeBase, ObjectProperty, Some
    >>> lion, tiger, parent = Class("Lion"), Class("Tiger"), ObjectProperty("parent")
    >>> axioms = {EquivalentClasses((cat, Some(parent, cat))): "cats" for cat in (lion, tiger)}
    >>> graph = description_graph(ELTerminology(KnowledgeBase(axioms)), Budget())
    >>> classify(graph, "gfp", Budget()).classification.subsumers[lion] == {tiger}
    True
    >>> classify(graph, "lfp", Budget()).classification.unsatisfiable == {lion, tiger}
    True
    """
    has_pyeda = engine != "bitset" and find_spec("pyeda") is not None
    if engine == "bdd" and not has_pyeda:
        cure = "Install elasp[bdd], or choose the engine auto or bitset"
        raise InputError("The BDD engine needs pyeda, which is not installed", cure=cure)
    least = semantics == "lfp"
    running: Choice["bdd", "bitset"] = "bdd"
    try:
        limit = node_budget if engine == "auto" else None
        simulation = _on_bdds(graph, least, budget, limit) if has_pyeda else None
        if simulation is None:
            running = "bitset"
            simulation = bitset_engine.simulate(graph, least, budget)
        return FixpointClassification(_classification(graph, simulation), running)
    except Stopped as stop:
        told = _classification(graph, _told(graph))
        return FixpointClassification(told._replace(caveats=(str(stop),)), running)


def _on_bdds(
    graph: DescriptionGraph, least: bool, budget: Budget, node_limit: int | None
) -> Simulation | None:
    """The simulation, unless it takes more nodes than the limit."""
    from elasp.cycles import bdd_engine
    from elasp.cycles.diagrams import TooManyNodes

    try:
        return bdd_engine.simulate(graph, least, budget, node_limit)
    except TooManyNodes:
        return None


def _told(graph: DescriptionGraph) -> Simulation:
    """The subsumptions that need no engine: a node is below each primitive in its label."""
    simulators = [[node] for node in range(len(graph.labels))]
    for node, label in enumerate(graph.labels):
        for owner in label - {node}:
            simulators[owner].append(node)
    return Simulation(simulators, frozenset())


def _classification(graph: DescriptionGraph, simulation: Simulation) -> Classification:
    above: dict[int, list[Class]] = defaultdict(list)
    for names, simulators in zip(graph.names, simulation.simulators, strict=True):
        if names and names != (THING,):
            for simulator in simulators:
                above[simulator] += names
    subsumers: dict[Class, frozenset[Class]] = {}
    for node, names in enumerate(graph.names):
        if names and node not in simulation.empty:
            found = frozenset(above.pop(node, ()))
            subsumers.update((name, found - {name}) for name in names)
    unsatisfiable = frozenset(name for node in simulation.empty for name in graph.names[node])
    return Classification(True, subsumers, unsatisfiable)
