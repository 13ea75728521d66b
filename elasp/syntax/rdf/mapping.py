"""From an RDF graph to a knowledge base, after section 3 of the OWL 2 mapping to RDF graphs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import cast

from elasp.budget import Budget
from elasp.model import (
    NOTHING,
    OWL,
    SWRL,
    THING,
    AnnotationProperty,
    Axiom,
    Class,
    ClassAssertion,
    DataProperty,
    DisjointClasses,
    KnowledgeBase,
    Literal,
    ObjectProperty,
    PropertyAssertion,
    is_reserved,
)
from elasp.structures.memo import Memo
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.annotations import AnnotationReader
from elasp.syntax.rdf.axioms import SchemaReader
from elasp.syntax.rdf.columns import Rows
from elasp.syntax.rdf.graph import Graph, Node, Triple, Unmapped, is_blank, is_named, show
from elasp.syntax.rdf.kinds import Kind, Kinds
from elasp.syntax.rdf.rules import unread_rules
from elasp.syntax.rdf.store import SCHEMA_FIRST, DeferredRows, GraphStore, ParsedTriples

_BATCH = 10_000
_MAX_REPORTS = 10
_AXIOM_PARTS = frozenset(
    (OWL + "members", OWL + "assertionProperty", OWL + "annotatedSource", SWRL + "head")
)
_DEFINING_PARTS = v.CONNECTIVES | v.CONSTRAINTS | {OWL + "onDatatype"}


def knowledge_of(graph: Graph, kinds: Kinds, budget: Budget) -> KnowledgeBase:
    """The knowledge base that a graph states, given the kinds of the names in all files.

    Triples that map to no axiom are named in its caveats if that could change an answer, and
    otherwise in its warnings.
    """
    return _Mapping(graph, kinds, budget).knowledge()


class _Mapping:
    """The mapping of one graph.

    Each axiom gets a position, by which axioms are listed: first the schema, then the data, each in
    the order of the file. Triples that need a report are collected by reason: `_lost` ones were
    left out, `_demoted` ones were read as annotations, and `_ignored` ones state nothing.
    """

    def __init__(self, graph: Graph, kinds: Kinds, budget: Budget) -> None:
        self._graph, self._kinds, self._budget = graph, kinds, budget
        self._reader = SchemaReader(graph, kinds)
        self._positions: dict[Axiom, int] = {}
        self._position = SCHEMA_FIRST
        self._annotations = AnnotationReader(graph)
        self._lost: dict[str, list[Triple]] = {}
        self._demoted: dict[str, list[Triple]] = {}
        self._ignored: dict[str, list[Triple]] = {}
        self._object_properties = Memo[str, ObjectProperty | None](self._object_property)
        self._data_properties = Memo[str, DataProperty | None](self._data_property)

    def knowledge(self) -> KnowledgeBase:
        graph, annotations = self._graph, self._annotations
        deferred, declarations, statements = self._split_rows()
        reified: Rows = []
        pairs = graph.disjointness
        if graph.reifications:
            reified, pairs = graph.triples.split(pairs, graph.reifications.__contains__)
        singly = declarations + reified
        schema = graph.schema | dict(zip(singly, graph.triples.at(singly), strict=True))
        self._read(sorted(schema.items()), SCHEMA_FIRST, lambda t: self._reader.axioms(*t))
        if pairs:
            self._read_disjoint_pairs(pairs)
        self._position = -1
        self._read_named_definitions()
        rows = zip(statements, graph.triples.at(statements), strict=True)
        self._read(list(rows), 0, self._statement)
        self._position = len(graph.triples)
        self._keep_lists_of_data()
        self._report_unread_parts()
        if any(subject in annotations.about for subject, _, _ in graph.reifications):
            annotations.of_axioms(graph.spend)  # They may nest without end, which is refused now.
        parsed = ParsedTriples(
            graph.file, graph.iri, graph.triples, graph.stated, graph.caveats, graph.typed_strings
        )
        return KnowledgeBase(
            {},
            stores=[GraphStore(parsed, self._positions, deferred, annotations)],
            prefixes=graph.prefixes,
            iri=graph.iri,
            version_iri=graph.version_iri,
            imports=graph.imports,
            ontology_annotations=annotations.of(
                [graph.ontology] if graph.ontology else [], graph.spend
            ),
            caveats=[
                *graph.caveats,
                *unread_rules(graph, self._lost, annotations.about),
                *self._reports(self._lost, "left out"),
            ],
            warnings=[
                *graph.warnings,
                *self._reports(self._demoted, "read as an annotation"),
                *self._reports(self._ignored, "ignored"),
                *self._punning(),
            ],
        )

    def _read(
        self, rows: list[tuple[int, Triple]], offset: int, read: Callable[[Triple], Iterable[Axiom]]
    ) -> None:
        for start in range(0, len(rows), _BATCH):
            self._budget.report(f"Reading {self._graph.file}", start, len(rows))
            for row, triple in rows[start : start + _BATCH]:
                self._position = offset + row
                try:
                    self._add(read(triple), triple)
                except Unmapped as reason:
                    self._lost.setdefault(str(reason), []).append(triple)

    def _read_disjoint_pairs(self, rows: Rows) -> None:
        """Map the owl:disjointWith triples between IRIs all at once, each pair only once."""
        triples, classes = self._graph.triples, self._reader.classes
        first_rows: dict[tuple[str, str], int] = {}
        others = cast(Iterable[str], triples.objects_at(rows))
        for one, other, row in zip(triples.subjects_at(rows), others, rows, strict=True):
            first_rows.setdefault((one, other) if one < other else (other, one), row)
        axioms = DisjointClasses.many([(classes[one], classes[other]) for one, other in first_rows])
        placed = zip(axioms, map(SCHEMA_FIRST.__add__, first_rows.values()), strict=True)
        in_order = sorted([*self._positions.items(), *placed], key=itemgetter(1))
        self._positions = {}
        for axiom, position in in_order:
            self._positions.setdefault(axiom, position)

    def _add(self, axioms: Iterable[Axiom], triple: Triple) -> None:
        subject, predicate, value = triple
        is_compound = predicate == v.TYPE and value in v.AXIOM_TYPES
        nodes = [subject] if is_compound else self._graph.reifications.get(triple)
        for axiom in axioms:
            self._positions.setdefault(axiom, self._position)
            if nodes:
                self._annotations.axiom_nodes.append((axiom, nodes))

    def _read_named_definitions(self) -> None:
        for node, parts in self._graph.parts.items():
            if not is_blank(node) and not _DEFINING_PARTS.isdisjoint(parts):
                triple = self._first_triple(node)
                try:
                    self._add(self._reader.named_definitions(node), triple)
                except Unmapped as reason:
                    self._lost.setdefault(str(reason), []).append(triple)

    # ---- Data and annotations

    def _split_rows(self) -> tuple[DeferredRows, Rows, Rows]:
        """The rows that can be deferred, then the declarations and statements that cannot.

        A row can be deferred if its predicate or class alone shows what axiom it states. That is
        true of most rows of a large file.
        """
        graph, triples = self._graph, self._graph.triples
        annotated = {subject for subject, _, _ in graph.reifications}
        annotation_subjects = {*graph.axiom_nodes, *graph.ontologies}
        special = {
            *self._kinds.terminology,
            *annotation_subjects,
            *graph.parts,
            *graph.variables,
            *annotated,
        }
        declarations, plain = triples.split_by_subject(graph.declarations, annotated)
        named = zip(plain, triples.subjects_at(plain), strict=True)
        deferred = DeferredRows([row for row, node in named if node[:2] != "_:"], {}, {}, {}, {})
        rest: Rows = []
        for value, rows in graph.typings.items():
            special_rows, plain = triples.split_by_subject(rows, annotated)
            if not is_named(value) or (_is_unknown(value) and value != THING.iri):
                special_rows = rows
            elif plain:
                assert isinstance(value, str)
                deferred.types[Class(value)] = plain
            rest += special_rows
        for predicate, rows in graph.statements.items():
            self._budget.check()
            if self._kinds.is_annotation(predicate):
                special_rows, plain = triples.split_by_subject(rows, annotation_subjects)
                if plain:
                    deferred.annotations[AnnotationProperty(predicate)] = plain
            elif predicate in v.BUILT_IN_ANNOTATIONS:
                special_rows = rows
            else:
                special_rows, plain = triples.split_by_subject(rows, special)
                values, links = triples.split_by_literal(plain)
                if values and (attribute := self._data_properties[predicate]):
                    deferred.values[attribute], values = values, []
                if links and (role := self._object_properties[predicate]):
                    deferred.links[role], links = links, []
                rest += values + links
            rest += special_rows
        deferred_annotations = {property.iri for property in deferred.annotations}
        self._annotations.reified_assertions += (
            t
            for t in graph.reifications
            if t[1] in deferred_annotations and t[0] not in annotation_subjects
        )
        return deferred, declarations, sorted(rest)

    def _object_property(self, iri: str) -> ObjectProperty | None:
        return ObjectProperty(iri) if self._can_be(iri, ObjectProperty) else None

    def _data_property(self, iri: str) -> DataProperty | None:
        return DataProperty(iri) if self._can_be(iri, DataProperty) else None

    def _can_be(self, iri: str, kind: Kind) -> bool:
        """Whether a predicate, said of an individual, is a property of this kind."""
        kinds = self._kinds
        if kinds.is_declared_property(iri):
            return kind in kinds.of_property(iri)
        if kinds.of_property(iri):
            return True
        return not (kinds.is_annotation(iri) or is_reserved(iri) or iri.startswith(SWRL))

    def _statement(self, triple: Triple) -> list[Axiom]:
        """The axioms of one triple of data or annotation that could not be deferred."""
        subject, predicate, value = triple
        graph, kinds, reader = self._graph, self._kinds, self._reader
        if predicate == v.TYPE:
            if _is_unknown(value) and value not in (THING.iri, NOTHING.iri):
                raise Unmapped(_unknown_term(value))
            return [ClassAssertion(reader.expression(value), reader.individual(subject))]
        is_logical = bool(kinds.of_property(predicate))
        may_annotate = not is_logical or kinds.is_declared(predicate, AnnotationProperty)
        if subject in graph.axiom_nodes or (subject == graph.ontology and may_annotate):
            self._annotations.about.setdefault(subject, []).append(triple)
            return []
        is_literal = isinstance(value, Literal)
        asserted = (self._data_properties if is_literal else self._object_properties)[predicate]
        is_about_schema = (
            subject in kinds.terminology
            or subject in graph.variables
            or (subject in graph.parts and is_blank(subject))
        )
        if asserted and (is_logical or not is_about_schema):
            link = PropertyAssertion(asserted, reader.individual(subject), reader.value(value))
            # Some files declare rdfs:label a data property. It still labels.
            is_both = predicate in v.BUILT_IN_ANNOTATIONS
            return [link, self._annotations.assertion(triple)] if is_both else [link]
        if not may_annotate:
            reason = (
                "an object property cannot have a literal for its value"
                if is_literal
                else "a data property cannot have an individual for its value"
            )
            self._demoted.setdefault(reason, []).append(triple)
        elif _is_unknown(predicate) and not kinds.is_annotation(predicate):
            if not is_literal or subject in graph.parts:
                raise Unmapped(_unknown_term(predicate))
            self._demoted.setdefault(_unknown_term(predicate), []).append(triple)
        return [self._annotations.assertion(triple)]

    def _keep_lists_of_data(self) -> None:
        """Keep the cells of lists that are values in the data, as annotations that queries see."""
        graph, read = self._graph, self._reader.read
        cells = {node for node, parts in graph.parts.items() if v.FIRST in parts} - read
        if not cells:
            return
        rows = sorted(chain(*graph.statements.values(), *graph.typings.values()))
        pending = list(filter(cells.__contains__, graph.triples.objects_at(rows)))
        for cell in pending:
            if isinstance(cell, str) and cell in cells and cell not in read:
                read.add(cell)
                for predicate in (v.FIRST, v.REST):
                    for value in graph.parts[cell].get(predicate, ()):
                        triple = (cell, predicate, value)
                        self._add([self._annotations.assertion(triple)], triple)
                        pending.append(value)

    # ---- What was not read

    def _first_triple(self, node: str) -> Triple:
        predicate, values = next(iter(self._graph.parts[node].items()))
        return node, predicate, values[0]

    def _report_unread_parts(self) -> None:
        """Note each expression or list that no axiom uses, but not the nodes nested inside it."""
        graph, read = self._graph, self._reader.read
        unread = [node for node in graph.parts if node not in read]
        inside = {value for node in unread for each in graph.parts[node].values() for value in each}
        for subject, _, value in (triple for each in self._lost.values() for triple in each):
            inside.update((subject, value))
        for node in unread:
            triple = self._first_triple(node)
            if not _AXIOM_PARTS.isdisjoint(graph.parts[node]):
                reason = "an axiom lacks its rdf:type or one of its parts"
                self._lost.setdefault(reason, []).append(triple)
            elif node not in inside:
                self._ignored.setdefault("no axiom uses the expression or list", []).append(triple)

    def _reports(self, groups: dict[str, list[Triple]], fate: str) -> Iterator[str]:
        file, reasons = self._graph.file, list(groups)
        for reason in reasons[:_MAX_REPORTS]:
            first, *others = dict.fromkeys(groups[reason])
            more = f" and {len(others):,} more like it were" if others else " was"
            yield f"{file}: The triple {show(*first)}{more} {fate}, because {reason}."
        if rest := sum(len(groups[reason]) for reason in reasons[_MAX_REPORTS:]):
            yield f"{file}: Another {rest:,} triples were {fate}."

    def _punning(self) -> Iterator[str]:
        if punned := list(self._reader.punned):
            more = f" So are {len(punned) - 1:,} more." if len(punned) > 1 else ""
            yield (
                f"{self._graph.file}: {show(punned[0])} is declared as one kind of property and "
                f"used as another, so it is read as two unrelated properties.{more}"
            )


def _is_unknown(node: Node) -> bool:
    """Whether a name is in a namespace of RDF, OWL or SWRL, and so is not the user's own term.

    The terms of `PLAIN_RDF` do not count. Callers ask only about names that the mapping cannot use.
    """
    return (
        isinstance(node, str)
        and (is_reserved(node) or node.startswith(SWRL))
        and node not in v.PLAIN_RDF
    )


@lru_cache(maxsize=256)
def _unknown_term(node: Node) -> str:
    from difflib import get_close_matches

    known = {show(t): t for t in v.PARTS | v.AXIOM_PREDICATES | v.SCHEMA_TYPES | {v.TYPE}}
    nearest = get_close_matches(show(node), known, n=1, cutoff=0.8)
    hint = f" (did you mean {nearest[0]}?)" if nearest and known[nearest[0]] != node else ""
    return f"OWL gives {show(node)} no meaning there{hint}"
