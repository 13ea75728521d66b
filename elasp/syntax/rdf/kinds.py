"""What kind of thing each IRI names, from declarations in all the files, or else from its use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from elasp.model import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    NOTHING,
    OWL,
    RDFS,
    SWRL,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    AnnotationProperty,
    Class,
    DataProperty,
    Datatype,
    Entity,
    KnowledgeBase,
    Literal,
    ObjectProperty,
)
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.graph import Graph, Node, Unmapped, is_blank

Kind = type[ObjectProperty] | type[DataProperty]
LOGICAL_KINDS: tuple[Kind, ...] = (ObjectProperty, DataProperty)

_BUILT_IN = (
    THING,
    NOTHING,
    TOP_OBJECT_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    TOP_DATA_PROPERTY,
    BOTTOM_DATA_PROPERTY,
    *map(AnnotationProperty, v.BUILT_IN_ANNOTATIONS),
)
_KIND_BY_PART: dict[str, Kind] = {
    OWL + "onClass": ObjectProperty,
    OWL + "hasSelf": ObjectProperty,
    OWL + "targetIndividual": ObjectProperty,
    OWL + "onDataRange": DataProperty,
    OWL + "targetValue": DataProperty,
}


class Kinds:
    """Decides which IRIs of some graphs are classes, datatypes, or properties of each kind.

    A declaration in any of the `graphs` wins, and so does a use in the `stated` knowledge bases,
    which come from other syntaxes. An undeclared property gets its kind from its use in the schema
    and the data, then from the properties that axioms relate it to, and else is an object property.
    """

    def __init__(self, graphs: Sequence[Graph], stated: Sequence[KnowledgeBase]) -> None:
        self._declared: dict[type[Entity], set[str]] = defaultdict(set)
        for entity in (*_BUILT_IN, *(entity for each in stated for entity in each.vocabulary)):
            self._declared[type(entity)].add(entity.iri)
        for graph in graphs:
            for schema_type, kind in v.DECLARATIONS.items():
                self._declared[kind].update(graph.typed(schema_type))
        for names in self._declared.values():
            names -= {name for name in names if name.startswith("_:")}
        self._classes = set(self._declared[Class])
        self._properties = {
            name for kind in (*LOGICAL_KINDS, AnnotationProperty) for name in self._declared[kind]
        }
        self._undeclared: set[str] = set()
        self._used_logically: set[str] = set()
        self._inferred: dict[type[Entity], set[str]] = defaultdict(set)
        self.second_kinds: dict[str, Kind] = {}
        """The second kind of each property whose range does not fit the kind it is declared as."""
        self._links: dict[str, set[str]] = defaultdict(set)
        for graph in graphs:
            self._find_classes(graph)
        for graph in graphs:
            self._find_datatypes(graph)
        for graph in graphs:
            self._study_schema(graph)
            self._study_parts(graph)
        self.terminology = self._terminology(graphs, stated)
        """The names of classes, properties and ontologies that are not also individuals."""
        self._settle(graphs)

    def is_declared(self, iri: str, kind: type[Entity]) -> bool:
        """Whether some file says outright that the IRI names an entity of this kind."""
        return iri in self._declared[kind]

    def of_property(self, iri: str) -> tuple[Kind, ...]:
        """Whether a name is an object property, a data property, both, or (if empty) neither."""
        known = self._declared if iri in self._properties else self._inferred
        kinds = tuple(kind for kind in LOGICAL_KINDS if iri in known[kind])
        return (*kinds, self.second_kinds[iri]) if iri in self.second_kinds else kinds

    def is_declared_property(self, iri: str) -> bool:
        """Whether some file declares the IRI as a property of a definite kind."""
        return iri in self._properties

    def is_annotation(self, iri: str) -> bool:
        """Whether a property is for annotations only."""
        return not self.of_property(iri) and (
            iri in self._properties
            or iri in self._inferred[AnnotationProperty]
            or v.is_usually_annotation(iri)
        )

    def filler_kind(self, graph: Graph, filler: Node) -> Kind | None:
        """DataProperty if the node is a data range, ObjectProperty if a class, else None."""
        pending, seen = [filler], {filler}
        for node in pending:  # The list grows, breadth first.
            if isinstance(node, Literal):
                return DataProperty
            if not is_blank(node):
                is_datatype = v.is_built_in_datatype(node) or self.is_declared(node, Datatype)
                if v.is_built_in_datatype(node) or is_datatype != (node in self._classes):
                    return DataProperty if is_datatype else ObjectProperty
                continue
            graph.spend(1)
            parts = graph.parts_of(node)
            if v.ON_PROPERTY in parts:
                return ObjectProperty
            if OWL + "onDatatype" in parts or OWL + "datatypeComplementOf" in parts:
                return DataProperty
            if (first := graph.part(graph.part(node, OWL + "oneOf"), v.FIRST)) is not None:
                return DataProperty if isinstance(first, Literal) else ObjectProperty
            for values in parts.values():
                pending += (value for value in values if value not in seen)
                seen.update(values)
        if filler in graph.typed(RDFS + "Datatype"):
            return DataProperty if is_blank(filler) else None
        return ObjectProperty if is_blank(filler) and filler in graph.typed(OWL + "Class") else None

    def _find_classes(self, graph: Graph) -> None:
        used: set[Node] = {*graph.typings, *graph.disjoint_classes}
        for schema_type in v.CLASS_TYPES:
            used.update(graph.typed(schema_type))
        for subject, predicate, value in graph.schema.values():
            if predicate in (v.SUBCLASS, v.DISJOINT_WITH):
                used.update((subject, value))
            elif predicate == v.DOMAIN:
                used.add(value)
        self._classes.update(node for node in used - self._declared[Datatype] if type(node) is str)

    def _find_datatypes(self, graph: Graph) -> None:
        """Count a name as a declared datatype if it is defined as equivalent to a data range."""
        for subject, predicate, value in graph.schema.values():
            if (
                predicate == OWL + "equivalentClass"
                and subject not in self._classes
                and not is_blank(subject)
                and self.filler_kind(graph, value) is DataProperty
            ):
                self._declared[Datatype].add(subject)

    def _note(self, node: Node | None, kind: Kind | None = None, *, logical: bool = True) -> None:
        """Record that an undeclared name is used as a property, of this kind if the use shows one.

        A use that is not `logical`, such as a named domain, would suit an annotation property too.
        """
        if isinstance(node, str) and node not in self._properties:
            self._undeclared.add(node)
            if logical:
                self._used_logically.add(node)
            if kind and (logical or not v.is_usually_annotation(node)):
                self._inferred[kind].add(node)

    def _link(self, nodes: Sequence[Node], *, logical: bool) -> None:
        """Record that some properties are of one kind."""
        for node in nodes:
            self._note(node, ObjectProperty if is_blank(node) else None, logical=logical)
            if isinstance(node, str) and isinstance(nodes[0], str):
                self._links[node].add(nodes[0])
                self._links[nodes[0]].add(node)

    def _study_schema(self, graph: Graph) -> None:
        for subject, predicate, value in graph.schema.values():
            if predicate == v.TYPE:
                if value in v.CHARACTERISTICS:
                    self._note(subject, ObjectProperty)
                elif value in v.PROPERTY_TYPES:
                    self._note(subject, logical=value == OWL + "FunctionalProperty")
                elif value == OWL + "AllDisjointProperties":
                    self._link(_items(graph, graph.part(subject, OWL + "members")), logical=True)
            elif predicate in v.PROPERTY_LINKS:
                self._link((subject, value), logical=predicate != v.SUBPROPERTY)
            elif predicate == v.DOMAIN:
                self._note(subject, logical=is_blank(value))
            elif predicate == v.RANGE and subject not in self._properties:
                self._note(subject, self.filler_kind(graph, value), logical=is_blank(value))
            elif predicate == v.RANGE and len(own := self.of_property(subject)) == 1:
                # As in the OWL API, a name that nothing declares a datatype is a class.
                kind = self.filler_kind(graph, value) or (
                    own[0] if is_blank(value) else ObjectProperty
                )
                if kind not in own:
                    self.second_kinds[subject] = kind
            elif predicate == v.INVERSE_OF:
                self._note(subject, ObjectProperty)
                self._note(value, ObjectProperty)
            elif predicate == OWL + "propertyChainAxiom":
                for node in (subject, *_items(graph, value)):
                    self._note(node, ObjectProperty)
            elif predicate == OWL + "hasKey":
                for node in _items(graph, value):
                    self._note(node)

    def _study_parts(self, graph: Graph) -> None:
        for node, parts in graph.parts.items():
            names = (
                parts.get(v.ON_PROPERTY)
                or parts.get(OWL + "assertionProperty")
                or parts.get(SWRL + "propertyPredicate")
            )
            if names and names[0] not in self._properties:
                self._note(names[0], self._kind_in(graph, node))

    def _kind_in(self, graph: Graph, node: str) -> Kind | None:
        """The kind of property that a restriction, negative assertion or atom calls for."""
        for predicate, (value, *_) in graph.parts[node].items():
            if predicate in _KIND_BY_PART:
                return _KIND_BY_PART[predicate]
            if predicate == OWL + "hasValue":
                return DataProperty if isinstance(value, Literal) else ObjectProperty
            if predicate in (OWL + "someValuesFrom", OWL + "allValuesFrom"):
                return self.filler_kind(graph, value)
        if node in graph.typed(SWRL + "DatavaluedPropertyAtom"):
            return DataProperty
        return ObjectProperty if node in graph.typed(SWRL + "IndividualPropertyAtom") else None

    def _terminology(self, graphs: Sequence[Graph], stated: Sequence[KnowledgeBase]) -> set[str]:
        names = self._classes | self._properties | self._undeclared | self._declared[Datatype]
        names = {name for name in names if not name.startswith("_:")}
        for graph in graphs:
            names.update(name for name in graph.ontologies if not is_blank(name))
        for graph in graphs:
            for rows in (graph.declarations, *graph.typings.values()):
                names.difference_update(graph.triples.subjects_at(rows))
        for knowledge in stated:
            names.difference_update(knowledge.individual_iris)
        return names

    def _settle(self, graphs: Sequence[Graph]) -> None:
        """Give a kind to every undeclared property that the schema mentions."""
        if not self._undeclared:
            return
        used_on_schema = set()
        for graph in graphs:
            schema_nodes = self.terminology | graph.axiom_nodes
            for predicate in self._undeclared.intersection(graph.statements):
                rows = graph.statements[predicate]
                about_schema, data = graph.triples.split_by_subject(rows, schema_nodes)
                if about_schema:
                    used_on_schema.add(predicate)
                if predicate in self._used_logically or not v.is_usually_annotation(predicate):
                    values, links = graph.triples.split_by_literal(data)
                    if values:
                        self._inferred[DataProperty].add(predicate)
                    if links:
                        self._inferred[ObjectProperty].add(predicate)
        for kind in LOGICAL_KINDS:
            self._spread(kind, self._declared[kind] | self._inferred[kind], self._undeclared)
        open_names = self._undeclared.difference(*(self._inferred[k] for k in LOGICAL_KINDS))
        free = open_names - self._used_logically
        annotations = {
            name for name in free if name in used_on_schema or v.is_usually_annotation(name)
        }
        self._inferred[AnnotationProperty] = annotations
        self._spread(AnnotationProperty, self._declared[AnnotationProperty] | annotations, free)
        self._inferred[ObjectProperty] |= open_names - annotations

    def _spread(self, kind: type[Entity], seeds: set[str], candidates: set[str]) -> None:
        """Pass a kind on to the candidates that the property hierarchy joins to the seeds."""
        pending, reached = list(seeds), self._inferred[kind]
        while pending:
            for name in self._links.get(pending.pop(), ()):
                if name in candidates and name not in reached:
                    reached.add(name)
                    pending.append(name)


def _items(graph: Graph, head: Node | None) -> list[Node]:
    """The items of a list. A broken one has none here; the mapping reports it."""
    with suppress(Unmapped):
        if head is not None:
            return list(graph.cells(head).values())
    return []
