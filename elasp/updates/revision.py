"""A knowledge base as an original and its differences from that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate, filterfalse
from typing import Any, NamedTuple

from elasp import model as m
from elasp.model.stores import AxiomAnnotations, AxiomStore, without_caches
from elasp.ontology import Ontology
from elasp.syntax.common.spelling import local_name
from elasp.updates.index import Stated, StatedIndex, is_tabulated, mentioned, normalised
from elasp.updates.overlay import Overlay

FILE = "<added>"
"""The source of an axiom that the original does not have."""


class Change(NamedTuple):
    """What a change came to. `added` were not stated before it, and `removed` were, spelt so."""

    knowledge: Revision
    added: list[m.Axiom]
    removed: list[m.Axiom]


class Revision(Ontology):
    """An ontology after changes. It is immutable too: `changed` gives the next revision.

    All revisions share the original and its index. `mentions`, `vocabulary` and `rules` take no
    time that grows with the data. `stores`, and all that is read from them, are made on first use.
    """

    def __init__(self, original: m.KnowledgeBase) -> None:
        vars(self).update(without_caches(original))
        vars(self).pop("stores", None)
        self.first_read = original.first_read or original
        self.original, self._index = original, StatedIndex(original)
        self._differences = Overlay[m.Axiom, Stated]()
        """How each normalised axiom is stated, if the original states it otherwise."""
        self._mentions = Overlay[m.Entity, int]()
        """How much more often than in the original each entity is mentioned."""
        self._notes: AxiomAnnotations = {}

    def stated(self, axiom: m.Axiom) -> Stated:
        """How a normalised axiom is stated."""
        return self._differences.get(axiom) or self._index.find(axiom)

    def upholds(self, axiom: m.Axiom) -> bool:
        """False for a declaration or an annotation that is not stated, and True for other axioms.

        Reasoning ignores those two, so entailment has to test them here.
        """
        if isinstance(axiom, m.Declaration):
            return m.is_reserved(axiom.entity.iri) or self.mentions(axiom.entity)
        return not isinstance(axiom, m.NonLogicalAxiom) or any(self.stated(normalised(axiom)))

    def assertions(
        self, names: Collection[m.Entity], subject: m.Individual | None
    ) -> Iterator[m.Axiom]:
        """At least the plain assertions with some classes and properties, and with one subject."""
        for name in names:
            yield from self._index.assertions(name, subject)
        differences = self._differences
        keys = differences.keys_with(_subject, subject) if subject else differences.flattened()
        yield from filter(is_tabulated, keys)

    def untabulated(self) -> Iterator[m.Axiom]:
        """At least the axioms that are not plain assertions."""
        yield from (*self._index.untabulated, *self.original.annotation_assertions())
        yield from (m.Declaration(m.NamedIndividual(iri)) for iri in self._index.declared)
        yield from filterfalse(is_tabulated, self._net[0])

    def changed(self, added: m.KnowledgeBase, removed: Iterable[m.Axiom] = ()) -> Change:
        """The revision without the `removed` axioms, in any spelling, and with the `added`."""
        wanted = dict.fromkeys(map(normalised, removed), Stated())
        for axiom in added.sources:
            if not wanted.get(key := normalised(axiom), Stated()).spellings:
                wanted[key] = Stated((axiom,), 1)
        differences: dict[m.Axiom, Stated | None] = {}
        counts = Counter[m.Entity]()
        change = Change(object.__new__(Revision), [], [])
        for key, after in wanted.items():
            original = self._index.find(key)
            before = self._differences.get(key) or original
            if bool(before.spellings) == bool(after.spellings):
                continue
            if bool(original.spellings) == bool(after.spellings):
                after = original
            differences[key] = None if after is original else after
            change.added.extend(after.spellings)
            change.removed.extend(before.spellings)
            for entity in mentioned(key):
                counts[entity] += after.copies - before.copies
        revision = change.knowledge
        vars(revision).update(without_caches(self))
        revision._prefixes = {**added.prefixes, **self._prefixes}
        revision.caveats = tuple(dict.fromkeys(self.caveats + added.caveats))
        revision._differences = self._differences.updated(differences)
        revision._mentions = self._mentions.updated(
            {e: (self._mentions.get(e) or 0) + more or None for e, more in counts.items()}
        )
        if added.annotations or not self._notes.keys().isdisjoint(change.removed):
            notes = {**added.annotations, **self._notes}
            revision._notes = {a: notes[a] for a in notes.keys() - change.removed}
        revision._inherit(self, counts, [*change.added, *change.removed])
        return change

    def _inherit(self, former: Revision, touched: Iterable[m.Entity], axioms: list[Any]) -> None:
        """Take over what was read from the former revision and is still true."""
        known = former.vocabulary
        names = (entity for entity in touched if not isinstance(entity, m.NamedIndividual))
        flipped = {name for name in names if self.mentions(name) != (name in known)}
        vars(self)["vocabulary"] = known ^ flipped if flipped else known
        if m.Rule not in map(type, axioms):
            vars(self)["rules"] = former.rules
        is_labelled = any(
            type(a) is m.AnnotationAssertion and a.property == m.LABEL for a in axioms
        )
        if "labels" in vars(former) and not is_labelled:
            vars(self)["labels"] = former.labels

    @cached_property
    def stores(self) -> tuple[AxiomStore, ...]:  # type: ignore[override]
        added, gone = self._net
        kept = (store.without(gone) for store in self.original.stores)
        return (*kept, AxiomStore(dict.fromkeys(added, FILE), self._notes))

    @cached_property
    def _net(self) -> tuple[list[m.Axiom], set[m.Axiom]]:
        """The axioms that the original lacks, and those that only it has."""
        differences = self._differences.flattened()
        added = [axiom for stated in differences.values() for axiom in stated.spellings]
        gone = (key for key, stated in differences.items() if not stated.spellings)
        return added, {axiom for key in gone for axiom in self._index.find(key).spellings}

    @cached_property
    def vocabulary(self) -> frozenset[m.Entity]:
        return self.original.vocabulary

    @cached_property
    def rules(self) -> tuple[m.Rule, ...]:
        added, gone = self._net
        kept = (rule for rule in self.original.rules if rule not in gone)
        return (*kept, *(axiom for axiom in added if type(axiom) is m.Rule))

    @cached_property
    def labels(self) -> Mapping[str, tuple[m.Literal, ...]]:
        labels, (added, gone) = dict(self.original.labels), self._net
        for axiom in (*gone, *added):
            match axiom:
                case m.AnnotationAssertion(m.LABEL, m.IRI(iri), m.Literal() as label):
                    others = tuple(other for other in labels.pop(iri, ()) if other != label)
                    if remaining := others if axiom in gone else (*others, label):
                        labels[iri] = remaining
        return labels

    @cached_property
    def individual_iris(self) -> Collection[str]:
        touched = (e for e in self._mentions.flattened() if isinstance(e, m.NamedIndividual))
        flipped = (e.iri for e in touched if self.mentions(e) != self.original.mentions(e))
        return set(self.original.individual_iris).symmetric_difference(flipped)

    def mentions(self, entity: m.Entity) -> bool:
        if (more := self._mentions.get(entity)) is None:
            return self.original.mentions(entity)
        return any(total > 0 for total in accumulate(self._index.mentions(entity), initial=more))

    def annotation_assertions(
        self, property: m.AnnotationProperty | None = None
    ) -> tuple[m.AnnotationAssertion, ...]:
        added, gone = self._net
        kept = (a for a in self.original.annotation_assertions(property) if a not in gone)
        new = (a for a in added if type(a) is m.AnnotationAssertion)
        return (*kept, *(axiom for axiom in new if property in (None, axiom.property)))

    def touched_iris(self, local: str) -> list[str]:
        """The IRIs with a local name that are mentioned more or less often than in the original."""
        return [entity.iri for entity in self._mentions.keys_with(_local_name, local)]

    def _with_stores(self, stores: Iterable[AxiomStore]) -> Any:
        plain = self.original._with_stores(stores)
        plain._prefixes, plain.first_read = self._prefixes, self.first_read
        return plain

    def __repr__(self) -> str:
        return repr(self._with_stores(self.stores))


def _subject(axiom: m.Axiom) -> m.Individual | None:
    return axiom.fields()[1] if is_tabulated(axiom) else None


def _local_name(entity: m.Entity) -> str:
    return local_name(entity.iri)
