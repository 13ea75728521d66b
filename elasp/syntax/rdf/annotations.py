"""Annotations from triples: of entities, of axioms, of other annotations and of the ontology."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

from elasp.model import (
    IRI,
    Annotation,
    AnnotationAssertion,
    AnnotationProperty,
    AnonymousIndividual,
    Axiom,
    Literal,
)
from elasp.model.stores import AxiomAnnotations
from elasp.syntax.common import limits
from elasp.syntax.common.document import MAX_DEPTH
from elasp.syntax.rdf.graph import Graph, Node, Triple
from elasp.syntax.rdf.nodes import anonymous_individual

Spend = Callable[[int], None]


class AnnotationReader:
    """Collects the triples that annotate something, and makes annotations of them when asked."""

    def __init__(self, graph: Graph) -> None:
        self._file, self._checksum = graph.file, graph.checksum
        self._reifications = graph.reifications
        self.about: dict[str, list[Triple]] = {}
        """The triples about each node that stands for an axiom, an annotation or the ontology."""
        self.axiom_nodes: list[tuple[Axiom, Sequence[str]]] = []
        """Axioms, each with the nodes that stand for it."""
        self.reified_assertions: list[Triple] = []
        """The triples of deferred annotation assertions that are themselves annotated."""

    def of_axioms(self, spend: Spend | None = None) -> AxiomAnnotations:
        """The annotations of those axioms that have any. `spend` is told of each step."""
        reified = ((self.assertion(t), self._reifications[t]) for t in self.reified_assertions)
        annotations: dict[Axiom, tuple[Annotation, ...]] = {}
        for axiom, nodes in chain(self.axiom_nodes, reified):
            if found := self.of(nodes, spend):
                annotations[axiom] = tuple(sorted({*annotations.get(axiom, ()), *found}))
        return annotations

    def of(
        self, nodes: Sequence[str], spend: Spend | None, depth: int = 0
    ) -> tuple[Annotation, ...]:
        """The annotations of the axiom, annotation or ontology that some nodes stand for."""
        if depth > MAX_DEPTH:
            raise limits.too_deep(self._file, MAX_DEPTH)
        found: dict[Annotation, None] = {}
        for triple in (triple for node in nodes for triple in self.about.get(node, ())):
            if spend:
                spend(1)
            nested = self.of(self._reifications.get(triple, ()), spend, depth + 1)
            found[Annotation(AnnotationProperty(triple[1]), self.value(triple[2]), nested)] = None
        return tuple(found)

    def assertion(self, triple: Triple) -> AnnotationAssertion:
        """A triple as an annotation assertion."""
        subject, predicate, value = triple
        about = self.value(subject)
        assert not isinstance(about, Literal)
        return AnnotationAssertion(AnnotationProperty(predicate), about, self.value(value))

    def value(self, node: Node) -> IRI | Literal | AnonymousIndividual:
        """A node as an annotation holds it."""
        if isinstance(node, Literal):
            return node
        return anonymous_individual(node, self._checksum) if node[:2] == "_:" else IRI(node)
