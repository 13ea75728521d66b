"""Where a knowledge base keeps the axioms of one file: as objects, or in a cheaper form."""

from __future__ import annotations

import copy
import gc
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import Any

from elasp.model.assertions import AssertionTable, tabulate
from elasp.model.axioms import (
    IRI,
    Annotation,
    AnnotationAssertion,
    Axiom,
    Declaration,
    NonLogicalAxiom,
)
from elasp.model.names import (
    LABEL,
    AnnotationProperty,
    AnonymousIndividual,
    Entity,
    Literal,
    NamedIndividual,
)
from elasp.model.structure import Structure

AxiomAnnotations = Mapping[Axiom, tuple[Annotation, ...]]

_LEAVES = (Entity, Literal)


def signature(parts: Iterable[Structure]) -> set[Entity]:
    """The entities that occur in axioms or expressions."""
    level: list[Any] = list(parts)
    found: set[Any] = {part for part in level if isinstance(part, Entity)}
    # Breadth first, so that a part which many structures share is visited once in each level.
    while level:
        inner = [item for item in set(chain.from_iterable(level)) if isinstance(item, tuple)]
        found.update([item for item in inner if isinstance(item, Entity)])
        level = [item for item in inner if not isinstance(item, _LEAVES)]
    return found


class AxiomStore:
    """Some axioms, each with its file and its annotations.

    This class holds them all as objects, in `made`. But most of a large file is assertions and
    annotation assertions, which few questions need as objects. So the readers of RDF and OBO have
    subclasses that *defer* those: they leave them out of `made`, keep them as columns or as text,
    and override the methods that would miss them.
    """

    def __init__(self, made: dict[Axiom, str], annotations: AxiomAnnotations) -> None:
        self.made = made
        self._annotations = annotations

    def may_defer(self, axiom: Axiom) -> bool:
        """Whether the axiom could be one of the deferred ones, which `made` lacks."""
        return False

    def sources(self) -> dict[Axiom, str]:
        """Every axiom with its file, in the order of reading."""
        return self._sources

    @cached_property
    def _sources(self) -> dict[Axiom, str]:
        with collection_paused():
            return self._make_all()

    def _make_all(self) -> dict[Axiom, str]:
        return self.made

    def axioms(self) -> Iterable[Axiom]:
        """The axioms that have logical meaning, in the order of reading."""
        return [axiom for axiom in self.made if not isinstance(axiom, NonLogicalAxiom)]

    def annotation_assertions(
        self, property: AnnotationProperty | None
    ) -> Iterable[AnnotationAssertion]:
        """The annotation assertions with a property, or all for None, in the order of reading."""
        found = (axiom for axiom in self.made if type(axiom) is AnnotationAssertion)
        return [axiom for axiom in found if property is None or axiom.property == property]

    def labels(self) -> Iterable[tuple[str, Literal]]:
        """Each IRI that has an rdfs:label, with that label. Pairs may repeat."""
        for axiom in self.annotation_assertions(LABEL):
            subject, value = axiom.subject, axiom.value
            if isinstance(subject, IRI) and isinstance(value, Literal):
                yield subject.iri, value

    def annotations(self) -> AxiomAnnotations:
        """The annotations of those axioms that have any."""
        return self._all_annotations

    @cached_property
    def _all_annotations(self) -> AxiomAnnotations:
        with collection_paused():
            return self._make_annotations()

    def _make_annotations(self) -> AxiomAnnotations:
        return self._annotations

    def files(self) -> Iterable[str]:
        """The files that the axioms came from."""
        return dict.fromkeys(self.made.values())

    def tables(self) -> Sequence[AssertionTable]:
        """The plain assertions and the declared individuals."""
        return [self._tabulated[0]]

    def untabulated(self) -> Sequence[Axiom]:
        """The axioms with logical meaning that no table holds."""
        return [axiom for axiom in self._tabulated[1] if not isinstance(axiom, NonLogicalAxiom)]

    def vocabulary(self) -> Set[Entity]:
        """The entities that are declared or used, other than individuals."""
        return self._signature[0]

    def individuals(self) -> Sequence[Collection[str]]:
        """Collections of the IRIs of the named individuals, which may overlap."""
        return [self._signature[1]]

    def declared_individuals(self) -> Iterable[str]:
        """The IRIs of the individuals that have a declaration."""
        declared = (axiom.entity for axiom in self.made if type(axiom) is Declaration)
        return (entity.iri for entity in declared if type(entity) is NamedIndividual)

    def stated_of_anonymous(self) -> set[Entity]:
        """The classes and properties of the assertions about an anonymous individual."""
        found: set[Entity] = {
            axiom.property
            for axiom in self.made
            if type(axiom) is AnnotationAssertion
            and AnonymousIndividual in (type(axiom.subject), type(axiom.value))
        }
        for table in self.tables():
            if anonymous := set(table.individuals.anonymous):
                columns: list[tuple[Entity, Sequence[int]]] = [*table.types.items()]
                columns += ((p, ends) for p, pairs in table.links.items() for ends in pairs)
                columns += ((p, subjects) for p, (subjects, _) in table.values.items())
                found.update(name for name, column in columns if not anonymous.isdisjoint(column))
        return found

    def without(self, gone: Set[Axiom]) -> AxiomStore:
        """The store less some axioms."""
        if any(map(self.may_defer, gone)):
            return AxiomStore(self.sources(), self.annotations()).without(gone)
        if self.made.keys().isdisjoint(gone):
            return self
        smaller = copy.copy(self)
        smaller.made = self.made.copy()
        for axiom in gone:
            smaller.made.pop(axiom, None)
        return smaller

    @cached_property
    def _tabulated(self) -> tuple[AssertionTable, list[Axiom]]:
        return tabulate(self.made)

    @cached_property
    def _signature(self) -> tuple[set[Entity], set[str]]:
        return self._split(signature(self.made))

    @staticmethod
    def _split(entities: set[Entity]) -> tuple[set[Entity], set[str]]:
        """A signature as the entities other than individuals, and the IRIs of the individuals."""
        named = [entity for entity in entities if type(entity) is NamedIndividual]
        entities.difference_update(named)
        return entities, {individual.iri for individual in named}

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)


@contextmanager
def collection_paused() -> Iterator[None]:
    """Switch off the garbage collector, for work that makes millions of tuples and frees none."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
                # This pair moves the new objects to the oldest generation without scanning them.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def without_caches(holder: object) -> dict[str, object]:
    """The attributes of an object less its cached properties, as the state to copy or pickle."""
    return {
        name: value
        for name, value in vars(holder).items()
        if not isinstance(getattr(type(holder), name, None), cached_property)
    }


def united(annotations: Iterable[AxiomAnnotations]) -> dict[Axiom, tuple[Annotation, ...]]:
    """Several maps from axioms to annotations as one. An axiom in several gets all of them."""
    whole: dict[Axiom, tuple[Annotation, ...]] = {}
    for more in annotations:
        shared = whole.keys() & more.keys()
        both = {axiom: tuple(sorted({*whole[axiom], *more[axiom]})) for axiom in shared}
        whole.update(more)
        whole.update(both)
    return whole
