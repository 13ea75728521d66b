"""A knowledge base: axioms and rules from any number of files, read as one."""

from __future__ import annotations

import copy
from collections.abc import Collection, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from functools import cached_property
from itertools import chain
from types import MappingProxyType
from typing import Self, TypeVar

from elasp.model.assertions import AssertionTable, merged
from elasp.model.axioms import Annotation, AnnotationAssertion, Axiom
from elasp.model.names import AnnotationProperty, Entity, Literal, NamedIndividual
from elasp.model.rules import Rule
from elasp.model.stores import AxiomStore, collection_paused, united, without_caches

E = TypeVar("E", bound=Entity)
T = TypeVar("T")


class KnowledgeBase:
    """An immutable set of axioms, in the order in which they were read.

    `sources` maps each axiom to the first file that states it. `caveats` name what was lost in
    reading and could change an answer; `warnings` name what was odd but could not. `imports` lists
    only the imports that were not read, which a written file must still declare.

    The axioms are kept in `stores`, usually one for each file. A store may hold its assertions and
    annotation assertions in a compact form, and make objects of them on demand. That is costly for
    a large file: iterating over `sources` makes all the objects, `axioms` makes the assertions, and
    `signature` the individuals. The other members make only what they return.
    """

    def __init__(
        self,
        sources: Mapping[Axiom, str],
        *,
        annotations: Mapping[Axiom, tuple[Annotation, ...]] | None = None,
        prefixes: Mapping[str, str] | None = None,
        iri: str | None = None,
        version_iri: str | None = None,
        imports: Iterable[str] = (),
        ontology_annotations: Iterable[Annotation] = (),
        caveats: Iterable[str] = (),
        warnings: Iterable[str] = (),
        stores: Iterable[AxiomStore] = (),
    ) -> None:
        own = [AxiomStore(dict(sources), dict(annotations or {}))] if sources or annotations else []
        self.stores = tuple(dict.fromkeys([*own, *stores]))
        self._prefixes = dict(prefixes or {})
        self.iri, self.version_iri, self.imports = iri, version_iri, tuple(imports)
        self.first_read: KnowledgeBase | None = None
        """The first input as it was read, if this knowledge base was made of several."""
        self.ontology_annotations = tuple(ontology_annotations)
        self.caveats = tuple(caveats)
        self.warnings = tuple(warnings)

    @property
    def sources(self) -> Mapping[Axiom, str]:
        """Every axiom, with the file that it came from."""
        return MappingProxyType(self._sources if "_sources" in vars(self) else _Sources(self))

    @cached_property
    def _sources(self) -> dict[Axiom, str]:
        if len(self.stores) == 1:
            return self.stores[0].sources()
        sources: dict[Axiom, str] = {}
        for stated in (store.sources() for store in self.stores):
            repeated = {axiom: sources[axiom] for axiom in sources.keys() & stated.keys()}
            sources |= stated
            sources |= repeated
        return sources

    @property
    def files(self) -> list[str]:
        """The files that state any axiom."""
        return list(dict.fromkeys(file for store in self.stores for file in store.files()))

    @cached_property
    def annotations(self) -> Mapping[Axiom, tuple[Annotation, ...]]:
        """The annotations of those axioms that have any."""
        return MappingProxyType(united(store.annotations() for store in self.stores))

    @property
    def prefixes(self) -> Mapping[str, str]:
        """The namespace of each prefix that the files declare, without its colon."""
        return MappingProxyType(self._prefixes)

    @cached_property
    def axioms(self) -> tuple[Axiom, ...]:
        """The axioms that have logical meaning, rules included."""
        return _distinct(store.axioms() for store in self.stores)

    @cached_property
    def tabulated(self) -> tuple[AssertionTable, tuple[Axiom, ...]]:
        """The plain assertions as an `AssertionTable`, and all other logical axioms."""
        table = merged(table for store in self.stores for table in store.tables())
        return table, _distinct(store.untabulated() for store in self.stores)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules among the axioms."""
        return _distinct([a for a in store.made if isinstance(a, Rule)] for store in self.stores)

    @cached_property
    def signature(self) -> frozenset[Entity]:
        """Every entity that is declared or used."""
        return self.vocabulary.union(NamedIndividual.many(self.individual_iris))

    @cached_property
    def vocabulary(self) -> frozenset[Entity]:
        """The signature less the individuals."""
        return frozenset[Entity]().union(*(store.vocabulary() for store in self.stores))

    @cached_property
    def individual_iris(self) -> Collection[str]:
        """The IRIs of the named individuals, in no particular order."""
        groups = self._individuals
        return groups[0] if len(groups) == 1 else set[str]().union(*groups)

    @cached_property
    def _individuals(self) -> list[Collection[str]]:
        return [names for store in self.stores for names in store.individuals() if names]

    def mentions(self, entity: Entity) -> bool:
        """Whether the entity is in the signature."""
        if isinstance(entity, NamedIndividual):
            return any(entity.iri in names for names in self._individuals)
        return entity in self.vocabulary

    def entities(self, kind: type[E]) -> list[E]:
        """The entities of one kind, sorted."""
        found = [entity for entity in self.vocabulary if isinstance(entity, kind)]
        if issubclass(NamedIndividual, kind):
            found += NamedIndividual.many(sorted(self.individual_iris))  # type: ignore[arg-type]
        return sorted(found)

    def annotation_assertions(
        self, property: AnnotationProperty | None = None
    ) -> tuple[AnnotationAssertion, ...]:
        """The annotation assertions, or only those with one property."""
        return _distinct(store.annotation_assertions(property) for store in self.stores)

    @cached_property
    def labels(self) -> Mapping[str, tuple[Literal, ...]]:
        """The rdfs:label values of each IRI that has any."""
        labels: dict[str, tuple[Literal, ...]] = {}
        for iri, label in _distinct(store.labels() for store in self.stores):
            labels[iri] = (*labels.get(iri, ()), label)
        return MappingProxyType(labels)

    def stated_of_anonymous(self) -> set[Entity]:
        """The classes and properties of the assertions about an anonymous individual."""
        return {entity for store in self.stores for entity in store.stated_of_anonymous()}

    def adding(self, other: KnowledgeBase) -> Self:
        """Both knowledge bases as one. Where they differ on a prefix or a source, this one wins."""
        both = self._with_stores(self.stores + other.stores)
        both._prefixes = other._prefixes | self._prefixes
        here = (self.iri, self.version_iri, other.iri, other.version_iri)
        both.imports = tuple(
            iri for iri in dict.fromkeys(self.imports + other.imports) if iri not in here
        )
        both.first_read = self.first_read or self
        both.caveats = tuple(dict.fromkeys(self.caveats + other.caveats))
        both.warnings = tuple(dict.fromkeys(self.warnings + other.warnings))
        return both

    def without(self, axioms: Iterable[Axiom]) -> Self:
        """The knowledge base less some axioms."""
        gone = set(axioms)
        return self._with_stores(store.without(gone) for store in self.stores)

    def first_file(self) -> KnowledgeBase:
        """The first input alone, with its own header and imports, less the axioms removed since."""
        if (first := self.first_read) is None:
            return self
        if set(first.stores) <= set(self.stores):
            return first
        return first.without(first.sources.keys() - self.sources.keys())

    def _with_stores(self, stores: Iterable[AxiomStore]) -> Self:
        changed = copy.copy(self)
        changed.stores = tuple(dict.fromkeys(stores))
        return changed

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)

    def __repr__(self) -> str:
        rules = len(self.rules)
        return f"<{type(self).__name__}: {len(self.axioms) - rules} axioms, {rules} rules>"


class _Sources(Mapping[Axiom, str]):
    """The file of each axiom, as a lazy mapping.

    A look-up makes the deferred axioms only if the axiom could be one of them. Every other
    operation makes them all.
    """

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self._knowledge = knowledge

    def __getitem__(self, axiom: Axiom) -> str:
        for store in self._knowledge.stores:
            if axiom in store.made:
                return store.made[axiom]
            if store.may_defer(axiom):
                return self._knowledge._sources[axiom]
        raise KeyError(axiom)

    def __iter__(self) -> Iterator[Axiom]:
        return iter(self._knowledge._sources)

    def __reversed__(self) -> Iterator[Axiom]:
        return reversed(self._knowledge._sources)

    def __len__(self) -> int:
        return len(self._knowledge._sources)

    def keys(self) -> KeysView[Axiom]:
        return self._knowledge._sources.keys()

    def items(self) -> ItemsView[Axiom, str]:
        return self._knowledge._sources.items()

    def values(self) -> ValuesView[str]:
        return self._knowledge._sources.values()

    def copy(self) -> dict[Axiom, str]:
        return self._knowledge._sources.copy()

    def __or__(self, other: Mapping[Axiom, str]) -> dict[Axiom, str]:
        return {**self._knowledge._sources, **other}

    def __ror__(self, other: Mapping[Axiom, str]) -> dict[Axiom, str]:
        return {**other, **self._knowledge._sources}

    def __repr__(self) -> str:
        return repr(self._knowledge._sources)


@collection_paused()
def _distinct(groups: Iterable[Iterable[T]]) -> tuple[T, ...]:
    """The items of all the groups in order, without repeats."""
    return tuple(dict.fromkeys(chain.from_iterable(groups)))
