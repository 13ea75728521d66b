"""The axioms of an RDF graph, with its plain assertions and annotations left in columns."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import chain, compress, repeat
from operator import itemgetter, not_
from typing import Any, NamedTuple, TypeVar

from elasp.model import (
    AnnotationAssertion,
    AnnotationProperty,
    AnonymousIndividual,
    Axiom,
    Class,
    ClassAssertion,
    DataProperty,
    Declaration,
    DisjointClasses,
    Entity,
    Literal,
    NamedIndividual,
    NonLogicalAxiom,
    ObjectProperty,
    PropertyAssertion,
)
from elasp.model.assertions import AssertionTable, Individuals, Literals, Pairs, numbering
from elasp.model.stores import AxiomAnnotations, AxiomStore, signature
from elasp.syntax.rdf.annotations import AnnotationReader
from elasp.syntax.rdf.columns import Columns, Node, Rows, Triple

A = TypeVar("A", bound=Axiom)

SCHEMA_FIRST = -(2**40)
"""Added to the row of a schema triple to give its position, so the schema comes before data."""


class DeferredRows(NamedTuple):
    """The rows whose axioms are not made until they are needed, by their class or property.

    Each row states one axiom: a declaration of an individual, a class assertion, an object or a
    data property assertion, or an annotation assertion.
    """

    declarations: Rows
    types: dict[Class, Rows]
    links: dict[ObjectProperty, Rows]
    values: dict[DataProperty, Rows]
    annotations: dict[AnnotationProperty, Rows]


class ParsedTriples(NamedTuple):
    """The triples of a file as they were parsed. Only the first `length` are the file's own."""

    file: str
    iri: str | None
    triples: Columns
    length: int
    caveats: tuple[str, ...]
    typed_strings: Set[Triple]


class GraphStore(AxiomStore):
    """The axioms of one graph. Deferred assertions are held as a table, and annotations as nodes.

    Axioms are listed by their positions. `positions` has those of the axioms that are already made,
    in increasing order, and a deferred axiom has the position of its row.
    """

    def __init__(
        self,
        parsed: ParsedTriples,
        positions: dict[Axiom, int],
        deferred: DeferredRows,
        annotation_reader: AnnotationReader,
    ) -> None:
        self.parsed, file, triples = parsed, parsed.file, parsed.triples
        super().__init__(dict.fromkeys(positions, file), {})
        self._file, self._positions, self._annotation_reader = file, positions, annotation_reader
        self._deferred, self._has_all_rows = deferred, True
        self._annotation_columns = {
            property: (list(triples.subjects_at(rows)), list(triples.objects_at(rows)))
            for property, rows in deferred.annotations.items()
        }
        individuals: Any = numbering({})
        literals: Any = numbering({})

        def subjects(rows: Rows) -> list[int]:
            return list(map(individuals.__getitem__, triples.subjects_at(rows)))

        def pairs(rows: Rows, numbers: dict[Node, int]) -> Pairs:
            return subjects(rows), list(map(numbers.__getitem__, triples.objects_at(rows)))

        self._declared = subjects(deferred.declarations)
        types = {named: subjects(rows) for named, rows in deferred.types.items()}
        links = {role: pairs(rows, individuals) for role, rows in deferred.links.items()}
        values = {name: pairs(rows, literals) for name, rows in deferred.values.items()}
        individuals.default_factory = literals.default_factory = None
        self._iris: Collection[str] = individuals
        if has_blanks := _has_blank(individuals):
            self._iris = {node for node in individuals if node[:2] != "_:"}
            individuals = {
                annotation_reader.value(node) if node[:2] == "_:" else node: number
                for node, number in individuals.items()
            }
        self._table = AssertionTable(
            Individuals(individuals), Literals(literals), types, links, values
        )
        if not has_blanks:
            self._table.individuals.anonymous = ()

    @property
    def is_whole(self) -> bool:
        """Whether no axiom of the parsed triples has been taken out."""
        return self._has_all_rows and len(self.made) == len(self._positions)

    def may_defer(self, axiom: Axiom) -> bool:
        match axiom:
            case ClassAssertion(named, _):
                return named in self._table.types
            case PropertyAssertion(property, _, _):
                return property in self._table.links or property in self._table.values
            case AnnotationAssertion(property, _, _):
                return property in self._annotation_columns
            case Declaration(NamedIndividual()):
                return bool(self._declared)
        return False

    def _make_all(self) -> dict[Axiom, str]:
        individuals = list(self._table.individuals)
        declarations = zip(
            map(SCHEMA_FIRST.__add__, self._deferred.declarations),
            Declaration.many(map(individuals.__getitem__, self._declared)),
            strict=True,
        )
        deferred = chain(
            declarations,
            self._assertions(individuals),
            self._annotation_assertions(self._annotation_columns),
        )
        return dict.fromkeys(self._in_order(self.made, deferred), self._file)

    def axioms(self) -> Iterable[Axiom]:
        made = [axiom for axiom in self.made if not isinstance(axiom, NonLogicalAxiom)]
        return self._in_order(made, self._assertions(list(self._table.individuals)))

    def annotation_assertions(
        self, property: AnnotationProperty | None
    ) -> Iterable[AnnotationAssertion]:
        wanted = [name for name in self._annotation_columns if property is None or name == property]
        return self._in_order(
            super().annotation_assertions(property), self._annotation_assertions(wanted)
        )

    def _make_annotations(self) -> AxiomAnnotations:
        return self._annotation_reader.of_axioms()

    def files(self) -> Iterable[str]:
        return [self._file] if self.made or any(self._deferred) else []

    def tables(self) -> Sequence[AssertionTable]:
        return [self._table, *super().tables()]

    def vocabulary(self) -> Set[Entity]:
        table = self._table
        return {
            *super().vocabulary(),
            *table.types,
            *table.links,
            *table.values,
            *self._annotation_columns,
        }

    @cached_property
    def _signature(self) -> tuple[set[Entity], set[str]]:
        # Disjointness axioms can be quadratically many, so their operands are pooled first.
        operands = [axiom.operands for axiom in self.made if type(axiom) is DisjointClasses]
        others = [axiom for axiom in self.made if type(axiom) is not DisjointClasses]
        return self._split(signature([*others, *set(chain.from_iterable(operands))]))

    def individuals(self) -> Sequence[Collection[str]]:
        return [self._iris, *super().individuals()]

    def declared_individuals(self) -> Iterable[str]:
        return chain(self._table.individuals.iris(self._declared), super().declared_individuals())

    def without(self, gone: Set[Axiom]) -> AxiomStore:
        """The store less some axioms. The rows that are left stay deferred."""
        if not (deferred := set(filter(self.may_defer, gone))):
            return super().without(gone)
        ends: dict[Entity | None, set[tuple[object, ...]]] = {}
        for axiom in deferred:
            name, *parts = (None, axiom.entity) if type(axiom) is Declaration else axiom.fields()
            ends.setdefault(name, set()).add(tuple(map(self._node, parts)))
        triples = self.parsed.triples

        def left(name: Entity | None, rows: Rows) -> Rows:
            if name not in ends:
                return rows
            objects = [] if name is None or type(name) is Class else [triples.objects_at(rows)]
            is_gone = map(ends[name].__contains__, zip(triples.subjects_at(rows), *objects))  # noqa: B905
            return list(compress(rows, map(not_, is_gone)))

        groups: list[Any] = [
            {name: kept for name, rows in group.items() if (kept := left(name, rows))}
            for group in self._deferred[1:]
        ]
        positions = {axiom: self._positions[axiom] for axiom in self.made if axiom not in gone}
        remaining = DeferredRows(left(None, self._deferred.declarations), *groups)
        smaller = GraphStore(self.parsed, positions, remaining, self._annotation_reader)
        smaller._has_all_rows = (
            self.is_whole and remaining == self._deferred and len(positions) == len(self.made)
        )
        return smaller

    def _node(self, term: Any) -> Node | None:
        """The node that an individual, an IRI or a literal has here."""
        if type(term) is AnonymousIndividual:
            blank = "_:" + term.label[1:].rpartition("-")[0]
            return blank if self._annotation_reader.value(blank) == term else None
        node: Node = term if type(term) is Literal else term.iri
        return node

    def stated_of_anonymous(self) -> set[Entity]:
        return super().stated_of_anonymous() | {
            property
            for property, (subjects, values) in self._annotation_columns.items()
            if _has_blank(subjects) or _has_blank(node for node in values if type(node) is str)
        }

    def _in_order(self, made: Iterable[A], deferred: Iterable[tuple[int, A]]) -> Iterator[A]:
        """Merge axioms of `made`, which are in the order of reading, with deferred ones."""
        if not (rows := list(deferred)):
            return iter(made)
        placed = [(self._positions[axiom], axiom) for axiom in made] + rows
        placed.sort(key=itemgetter(0))
        return map(itemgetter(1), placed)

    def _assertions(self, individuals: Sequence[object]) -> Iterator[tuple[int, Axiom]]:
        table, rows = self._table, self._deferred
        individual, literal = individuals.__getitem__, list(table.literals).__getitem__
        for named, members in table.types.items():
            typings = ClassAssertion.many(repeat(named), map(individual, members))
            yield from zip(rows.types[named], typings, strict=True)
        for role, (starts, ends) in table.links.items():
            made = PropertyAssertion.many(
                repeat(role), map(individual, starts), map(individual, ends)
            )
            yield from zip(rows.links[role], made, strict=True)
        for name, (starts, ends) in table.values.items():
            made = PropertyAssertion.many(repeat(name), map(individual, starts), map(literal, ends))
            yield from zip(rows.values[name], made, strict=True)

    def _annotation_assertions(
        self, properties: Iterable[AnnotationProperty]
    ) -> Iterator[tuple[int, AnnotationAssertion]]:
        for property in properties:
            ends = (
                map(self._annotation_reader.value, column)
                for column in self._annotation_columns[property]
            )
            assertions = AnnotationAssertion.many(repeat(property), *ends)
            yield from zip(self._deferred.annotations[property], assertions, strict=True)


def _has_blank(nodes: Iterable[str]) -> bool:
    return "\n_:" in "\n".join(["", *nodes])
