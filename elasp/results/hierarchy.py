"""The class hierarchy."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING

from elasp.errors import InputError
from elasp.inference.answers import Classification
from elasp.inference.reduction import Node, Reduction
from elasp.model import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    NOTHING,
    THING,
    Axiom,
    Class,
    DataProperty,
    Declaration,
    Entity,
    EquivalentClasses,
    KnowledgeBase,
    SubClassOf,
    SubPropertyOf,
)
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.rendering.tree import tree_lines
from elasp.results.base import Result
from elasp.structures.graphs import reachable
from elasp.syntax.common.names import Names

if TYPE_CHECKING:
    from networkx import DiGraph
    from rdflib import Graph, URIRef


class Hierarchy(Result):
    """The answer of `Reasoner.classify`: the subsumptions between named classes.

    Ask for a class by its IRI, short name or label. Lists of classes are sorted rdflib terms.

    >>> hierarchy = elasp.Reasoner(zoo).classify()
    >>> [named.fragment for named in hierarchy.subclasses("Bird", direct=True)]
    ['Flightless', 'Parrot']
    """

    formats: tuple[str, ...] = (*Result.formats, "turtle", "ntriples", "rdfxml", "dot")

    def __init__(self, classification: Classification, knowledge: KnowledgeBase) -> None:
        super().__init__(classification.caveats if classification.consistent else ())
        self._classification = classification
        self._knowledge = knowledge
        self._names = Names(knowledge)
        self._subsumers = {THING: frozenset[Class]()} | classification.subsumers

    @property
    def unsatisfiable(self) -> list[URIRef]:
        """The classes that can have no members."""
        return _terms(self._classification.unsatisfiable)

    @property
    def unsatisfiable_properties(self) -> list[URIRef]:
        """The properties that can relate nothing."""
        return _terms(self._classification.unsatisfiable_properties)

    def superclasses(self, name: str, *, direct: bool = False) -> list[URIRef]:
        """The classes strictly above a class, up to owl:Thing; with `direct`, only the nearest."""
        return _terms(self._reach(self._node(name), self._reduction.parents, direct))

    def subclasses(self, name: str, *, direct: bool = False) -> list[URIRef]:
        """The satisfiable classes strictly below a class; with `direct`, only the nearest."""
        return _terms(self._reach(self._node(name), self._children, direct))

    def equivalents(self, name: str) -> list[URIRef]:
        """The other classes that are equivalent to a class."""
        return _terms(set(self._node(name)) - {self._class(name)})

    @cached_property
    def graph(self) -> Graph:
        """The direct subsumptions, equivalences and unsatisfiable names, as an rdflib graph."""
        from rdflib import Graph

        return Graph().parse(data=self._render("turtle"), format="turtle")

    def to_networkx(self) -> DiGraph[URIRef]:
        """The hierarchy as a directed graph, whose nodes are the satisfiable classes.

        Edges lead from a class to its direct superclasses and its equivalents. owl:Thing is the
        root, and each node has a `label`.
        """
        from networkx import DiGraph
        from rdflib import URIRef

        graph: DiGraph[URIRef] = DiGraph()
        for named in sorted(self._subsumers):
            graph.add_node(URIRef(named.iri), label=self._names.label(named))
        graph.add_edges_from((URIRef(sub.iri), URIRef(sup.iri)) for sub, sup in self._edges())
        return graph

    # ---- The transitive reduction

    @cached_property
    def _reduction(self) -> Reduction:
        return Reduction(self._subsumers)

    @cached_property
    def _children(self) -> dict[Node, list[Node]]:
        children: dict[Node, list[Node]] = {node: [] for node in self._reduction.parents}
        for node, parents in self._reduction.parents.items():
            for parent in parents:
                children[parent].append(node)
        return children

    def _edges(self) -> list[tuple[Class, Class]]:
        equal = (pair for node in self._reduction.equivalences() for pair in permutations(node, 2))
        return sorted([*self._reduction.edges(), *equal])

    def _class(self, name: str) -> Class:
        return Class(self._names.resolve(str(name), Class).iri)

    def _node(self, name: str) -> Node:
        """The group of equivalent classes that has the named one.

        The unsatisfiable classes form one group with owl:Nothing, which is not in the reduction.
        """
        named = self._class(name)
        bottom = {NOTHING, *self._classification.unsatisfiable}
        if named not in bottom and named not in self._reduction.node_of:
            raise InputError(f"{name} is not in this hierarchy", cure=" ".join(self.caveats))
        return self._reduction.node_of.get(named) or tuple(sorted(bottom))

    def _reach(self, node: Node, step: dict[Node, list[Node]], direct: bool) -> list[Class]:
        """The classes to which `step`, the parents or the children, leads in one or more steps.

        The parents of owl:Nothing are the leaves.
        """
        if NOTHING not in node:
            nearest = list(step[node])
        elif step is self._reduction.parents:
            nearest = [leaf for leaf, children in self._children.items() if not children]
        else:
            nearest = []
        reached = nearest if direct else reachable(nearest, step.__getitem__)
        return [named for node in reached for named in node]

    # ---- Formats

    def _json(self) -> dict[str, object]:
        found = self._classification
        return {
            "consistent": self._verdict(found.consistent),
            "unsatisfiable": sorted(named.iri for named in found.unsatisfiable),
            "unsatisfiable_properties": sorted(p.iri for p in found.unsatisfiable_properties),
            "subclass_of": [[sub.iri, sup.iri] for sub, sup in self._edges() if sup != THING],
        }

    def _text(self, colour: bool) -> str:
        found = self._classification
        if not found.consistent:
            return "not consistent\n"
        label = self._names.label
        captions = {
            node: escaping.terminal(self._caption(node)) for node in self._reduction.parents
        }
        children = {
            node: sorted(below, key=lambda child: captions[child].casefold())
            for node, below in self._children.items()
        }
        lines = list(tree_lines(self._reduction.node_of[THING], children, captions.__getitem__))
        for heading, empty in (
            ("Unsatisfiable classes", found.unsatisfiable),
            ("Unsatisfiable properties", found.unsatisfiable_properties),
        ):
            if empty:
                lines += ["", paint(f"{heading} ({len(empty)})", "red", colour)]
                lines += sorted(f"  {escaping.terminal(label(entity))}" for entity in empty)
        return "\n".join(lines) + "\n"

    def _render(self, format: str) -> str:
        if format == "dot":
            return self._dot()
        from elasp.syntax.output import serialize

        inferred = dict.fromkeys(self._axioms(), "<inferred>")
        return serialize(KnowledgeBase(inferred, prefixes=self._knowledge.prefixes), format)

    def _dot(self) -> str:
        ids = {node: f"n{index}" for index, node in enumerate(self._reduction.parents)}
        lines = [f"{ids[node]} [label={escaping.dot(self._caption(node))}]" for node in ids]
        lines += (
            f"{ids[node]} -> {ids[sup]}" for node in ids for sup in self._reduction.parents[node]
        )
        if empty := self._classification.unsatisfiable:
            caption = self._caption((NOTHING, *sorted(empty)))
            lines.append(f"bottom [label={escaping.dot(caption)}, color=red]")
        body = "".join(f"  {line};\n" for line in ("rankdir=RL", "node [shape=box]", *lines))
        return f"digraph hierarchy {{\n{body}}}\n"

    def _caption(self, node: Node) -> str:
        return " ≡ ".join(map(self._names.label, sorted(node, key=lambda named: named != THING)))

    def _axioms(self) -> Iterable[Axiom]:
        found = self._classification
        if not found.consistent:
            yield SubClassOf(THING, NOTHING)
        for named in sorted({*self._subsumers, *found.unsatisfiable} - {THING}):
            yield Declaration(named)
        yield from map(EquivalentClasses, self._reduction.equivalences())
        yield from self._reduction.subclass_axioms()
        yield from (SubClassOf(named, NOTHING) for named in sorted(found.unsatisfiable))
        for empty in sorted(found.unsatisfiable_properties):
            is_data = isinstance(empty, DataProperty)
            yield Declaration(empty)
            yield SubPropertyOf(empty, BOTTOM_DATA_PROPERTY if is_data else BOTTOM_OBJECT_PROPERTY)


def _terms(entities: Iterable[Entity]) -> list[URIRef]:
    from rdflib import URIRef

    return [URIRef(iri) for iri in sorted(entity.iri for entity in entities)]
