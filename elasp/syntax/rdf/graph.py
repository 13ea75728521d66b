"""The triples of one file, sorted by their part in the mapping to OWL."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from elasp.errors import InputError
from elasp.model import OWL, RDF, RDFS, STANDARD_PREFIXES, SWRL, Literal
from elasp.syntax.common import limits
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.columns import Columns, Node, Rows, Triple

__all__ = ["Graph", "Node", "Triple", "Unmapped", "is_blank", "is_named", "show"]

_LOGICAL = v.PARTS | v.AXIOM_PREDICATES | set(v.SYNONYMS)
_SCHEMA_TYPES = (v.SCHEMA_TYPES | set(v.SYNONYMS)) - {v.NAMED_INDIVIDUAL}
# Some published files leave out the name of rdf:nil, or misplace it.
_LIST_ENDS = frozenset((v.NIL, RDF, RDFS + "nil", OWL + "nil"))
_NO_PARTS: Mapping[str, Sequence[Node]] = {}


class Unmapped(Exception):
    """Some triples do not map to any axiom or expression of OWL. The message says why."""


def is_blank(node: Node) -> bool:
    """Whether the node is neither an IRI nor a literal."""
    return isinstance(node, str) and node.startswith("_:")


def is_named(node: Node) -> bool:
    """Whether the node is an IRI."""
    return isinstance(node, str) and not node.startswith("_:")


def show(*nodes: Node) -> str:
    """Nodes as they stand in a message: short, and without control characters."""

    def one(node: Node) -> str:
        if isinstance(node, Literal):
            return repr(node.lexical[:40])
        for prefix, namespace in STANDARD_PREFIXES.items():
            if node.startswith(namespace):
                return f"{prefix}:{node.removeprefix(namespace)}"
        return "[]" if is_blank(node) else f"<{node}>"

    return " ".join(map(one, nodes))


class Graph:
    """The triples of one file, sorted by what the mapping to OWL does with them.

    A *row* is the position of a triple in `triples`. The first `stated` rows are the file's, and
    the others are the triples that its owl:Axiom nodes stand for.

      schema          the triples that are axioms in OWL's own vocabulary, by row
      disjointness    the rows of owl:disjointWith between two IRIs, which can be most of a schema;
                      they are not in `schema`, and `disjoint_classes` has their IRIs
      parts           for each node of an expression, a list or an atom, its values by predicate
      instances       the nodes that have each of OWL's own types
      reifications    for each annotated triple, the nodes that carry its annotations
      declarations    the rows that declare named individuals
      typings         the rows of rdf:type for each other class
      statements      the rows of each other predicate, which are data or annotations
    """

    def __init__(
        self,
        triples: Columns,
        file: str,
        checksum: int,
        prefixes: Mapping[str, str],
        caveats: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        self.file, self.prefixes = file, prefixes
        self.caveats, self.warnings = tuple(caveats), tuple(warnings)
        self.steps = 0
        self._max_steps = limits.MAX_SHARED_NODES + 10 * len(triples)
        self.checksum = checksum
        """A number from the content, which keeps the blank nodes of different files apart."""
        self.triples = triples
        self.typed_strings: set[Triple] = set()
        """The triples whose string an rdflib graph had with xsd:string, which it tells apart."""
        self.schema: dict[int, Triple] = {}
        self.disjointness: Rows = []
        self.disjoint_classes: set[Node] = set()
        self.statements: dict[str, Rows] = {}
        self.typings: dict[Node, Rows] = {}
        self.parts: dict[str, dict[str, list[Node]]] = {}
        self.instances: dict[str, dict[str, None]] = {}
        self.reifications: dict[Triple, list[str]] = {}
        self.stated = stated = len(triples)
        self._sort(range(stated))
        triples.extend(self._index_reifications())
        self._sort(range(stated, len(triples)))
        self.declarations = self.typings.pop(v.NAMED_INDIVIDUAL, [])
        self._read_header()

    def _sort(self, rows: range) -> None:
        triples, logical = self.triples, []
        for predicate, group in triples.by_predicate(rows).items():
            if predicate == v.TYPE:
                for value, members in triples.by_object(group).items():
                    if value in _SCHEMA_TYPES:
                        logical += members
                    else:
                        self.typings.setdefault(value, []).extend(members)
            elif predicate == v.DISJOINT_WITH:
                logical += self._sort_disjointness(group)
            elif predicate in _LOGICAL:
                logical += group
            else:
                self.statements.setdefault(predicate, []).extend(group)
        logical.sort()
        for row, triple in zip(logical, triples.at(logical), strict=True):
            self._sort_logical(row, *triple)

    def _sort_disjointness(self, rows: Rows) -> Rows:
        """Keep the rows that relate two IRIs in `disjointness`, and return the others."""
        triples = self.triples
        nodes = {*triples.subjects_at(rows), *triples.objects_at(rows)}
        others: Rows = []
        if unnamed := {node for node in nodes if not is_named(node)}:
            others, rows = triples.split(rows, lambda t: t[0] in unnamed or t[2] in unnamed)
        self.disjointness += rows
        self.disjoint_classes |= nodes - unnamed
        return others

    def _sort_logical(self, row: int, subject: str, predicate: str, value: Node) -> None:
        if predicate == v.TYPE:
            assert isinstance(value, str)
            value = v.SYNONYMS.get(value, value)
            self.instances.setdefault(value, {})[subject] = None
            if value not in v.SILENT_TYPES:
                self.schema[row] = (subject, predicate, value)
        elif predicate in v.FACETS and not is_blank(subject):
            self.statements.setdefault(predicate, []).append(row)
        else:
            predicate = v.SYNONYMS.get(predicate, predicate)
            if predicate in v.PARTS or (predicate == v.INVERSE_OF and is_blank(subject)):
                values = self.parts.setdefault(subject, {}).setdefault(predicate, [])
                if not values or values[0] != value:
                    values.append(value)
            if predicate not in v.PARTS:
                self.schema[row] = (subject, predicate, value)

    def _index_reifications(self) -> list[Triple]:
        """Fill in `reifications`, and return the triples that owl:Axiom nodes stand for.

        Such a triple holds even if the file has only its reification.
        """
        stated = []
        axioms = self.typed(OWL + "Axiom")
        for node in (*axioms, *self.typed(OWL + "Annotation")):
            subject, predicate, value = (self.part(node, part) for part in v.REIFICATION)
            if isinstance(subject, str) and isinstance(predicate, str) and value is not None:
                del self.parts[node]
                triple = (subject, v.SYNONYMS.get(predicate, predicate), value)
                self.reifications.setdefault(triple, []).append(node)
                if node in axioms:
                    stated.append(triple)
        return stated

    def _read_header(self) -> None:
        header = [t for t in self.schema.values() if t[1] in (v.IMPORTS, v.VERSION_IRI)]
        imported = (o for _, p, o in header if p == v.IMPORTS)
        self.imports = tuple(
            dict.fromkeys(o.lexical.strip() if isinstance(o, Literal) else o for o in imported)
        )
        self.ontologies = dict.fromkeys([*self.typed(v.ONTOLOGY), *(s for s, _, _ in header)])
        own = [node for node in self.ontologies if node not in self.imports] or [*self.ontologies]
        self.ontology = own[0] if own else None
        self.iri = self.ontology if self.ontology and is_named(self.ontology) else None
        versions = (o for s, p, o in header if p == v.VERSION_IRI and s == self.ontology)
        self.version_iri = next((o for o in versions if isinstance(o, str)), None)

    def typed(self, schema_type: str) -> Mapping[str, None]:
        """The nodes that have one of OWL's own types, in the order of the file."""
        return self.instances.get(schema_type, {})

    def parts_of(self, node: Node | None) -> Mapping[str, Sequence[Node]]:
        """The values of each structural predicate of a node."""
        return self.parts.get(node, _NO_PARTS) if isinstance(node, str) else _NO_PARTS

    def part(self, node: Node | None, predicate: str) -> Node | None:
        """The first value of a structural predicate, if there is one."""
        values = self.parts_of(node).get(predicate)
        return values[0] if values else None

    def only(self, node: Node, predicate: str) -> Node:
        """The one value of a structural predicate. Raises `Unmapped` unless there is just one."""
        values = self.parts_of(node).get(predicate, ())
        if len(values) != 1:
            raise Unmapped(f"{show(predicate)} is {'repeated' if values else 'missing'}")
        return values[0]

    def cells(self, node: Node) -> dict[Node, Node]:
        """The cells of the RDF list that starts at a node, in order, each with its item."""
        cells: dict[Node, Node] = {}
        while node not in _LIST_ENDS:
            if node in cells:
                raise InputError(
                    f"An RDF list loops back on itself at the item {show(cells[node])}",
                    self.file,
                    cure="End it with rdf:rest rdf:nil",
                )
            self.spend(1)
            cells[node] = self.only(node, v.FIRST)
            node = self.only(node, v.REST)
        return cells

    def spend(self, steps: int) -> None:
        """Count nodes visited, and raise `InputError` beyond a limit.

        Blank nodes that are shared can unfold into exponentially large expressions.
        """
        self.steps += steps
        if self.steps > self._max_steps:
            raise InputError(
                f"Shared blank nodes unfold into more than {limits.MAX_SHARED_NODES:,} parts",
                self.file,
                cure="Name the shared expressions with owl:equivalentClass",
            )

    @cached_property
    def axiom_nodes(self) -> frozenset[str]:
        """The nodes that stand for an axiom or an annotation. A triple about one annotates it."""
        types = (*v.AXIOM_TYPES, OWL + "Axiom", OWL + "Annotation")
        return frozenset(node for schema_type in types for node in self.typed(schema_type))

    @cached_property
    def variables(self) -> Mapping[str, None]:
        """The nodes that are SWRL variables."""
        return self.typed(SWRL + "Variable")
