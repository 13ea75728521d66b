"""The axioms of an OBO document, whose common annotations stay text until they are needed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from elasp import model as m
from elasp.model.stores import AxiomAnnotations, AxiomStore
from elasp.syntax.obo import clauses
from elasp.syntax.obo.annotations import SCOPES, AnnotationClause, AnnotationReader, string

DEFERRED_TAGS = (
    *("synonym", "xref", "name", "namespace", "def", "property_value", "comment", "subset"),
    *("created_by", "creation_date", "is_obsolete", "replaced_by", "consider"),
)
"""Most lines of most documents start with one of these, and none has logical meaning."""

_OF_ALT_ID = ("alt_id", "is_obsolete", "replaced_by", "obsolescence_reason")


class Frame(NamedTuple):
    """A term, relation or instance, and where the text has it."""

    identifier: str
    iri: str
    start: int
    end: int


def deferred_properties(
    text: str, annotator: AnnotationReader
) -> dict[m.AnnotationProperty, set[str]]:
    """The annotation properties that the deferred clauses may use, each with their tags."""
    tags: dict[m.AnnotationProperty, set[str]] = {}
    for tag in (*DEFERRED_TAGS, "alt_id", "id"):
        if tag == "property_value":
            names = dict.fromkeys(re.findall(r"\nproperty_value:[^\S\n]*+(\S*)", text))
            properties = map(annotator.relation, names)
        elif f"\n{tag}:" in text or tag == "id":
            used = SCOPES if tag == "synonym" else _OF_ALT_ID if tag == "alt_id" else (tag,)
            properties = map(annotator.property, used)
        else:
            continue
        for property in properties:
            tags.setdefault(property, set()).add(tag)
    return tags


class OboStore(AxiomStore):
    """A store that defers the clauses with `DEFERRED_TAGS`, and reads them from the text again.

    `made` must declare every entity that it uses, since the signature is taken from those
    declarations. In `sources`, the deferred axioms come after it, in the order of the text.
    """

    def __init__(
        self,
        made: dict[m.Axiom, str],
        annotations: AxiomAnnotations,
        file: str,
        text: str,
        frames: Sequence[Frame],
        annotator: AnnotationReader,
        tags: Mapping[m.AnnotationProperty, Set[str]],
        default_namespace: str | None,
    ) -> None:
        super().__init__(made, annotations)
        self._file, self._text, self._frames, self._annotator = file, text, frames, annotator
        self._tags, self._default_namespace = tags, default_namespace
        declared = {axiom.entity for axiom in made if type(axiom) is m.Declaration}
        self._signature = self._split(declared)

    def may_defer(self, axiom: m.Axiom) -> bool:
        return isinstance(axiom, m.AnnotationAssertion) and axiom.property in self._tags

    def _make_all(self) -> dict[m.Axiom, str]:
        deferred = (axiom for axiom, _ in self._read(self._all_tags()))
        return self.made | dict.fromkeys(deferred, self._file)

    def annotation_assertions(
        self, property: m.AnnotationProperty | None
    ) -> Iterable[m.AnnotationAssertion]:
        tags = self._all_tags() if property is None else self._tags.get(property, set())
        deferred = (a for a, _ in self._read(tags) if property is None or a.property == property)
        return [*super().annotation_assertions(property), *deferred]

    def _make_annotations(self) -> AxiomAnnotations:
        annotations = dict(self._annotations)
        for axiom, clause in self._read(self._all_tags() - {"id"}):
            if clause and (notes := self._annotator.notes(clause)):
                annotations[axiom] = tuple(sorted({*annotations.get(axiom, ()), *notes}))
        return annotations

    def vocabulary(self) -> Set[m.Entity]:
        return {*super().vocabulary(), *self._tags}

    def _all_tags(self) -> set[str]:
        return set[str]().union(*self._tags.values())

    def _read(
        self, tags: Set[str]
    ) -> Iterator[tuple[m.AnnotationAssertion, AnnotationClause | None]]:
        """The annotation assertions for the tags, each with its clause if it has one of its own."""
        if not tags:
            return
        annotator = self._annotator
        find = re.compile(rf"\n({'|'.join(sorted(tags))}):(.*)").findall
        default = self._default_namespace if "namespace" in tags else None
        in_namespace, has_id = (annotator.property("namespace"), annotator.property("id"))
        placed: set[str] = set()
        for identifier, iri, start, end in self._frames:
            subject = m.IRI(iri)
            if "id" in tags:
                yield m.AnnotationAssertion(has_id, subject, string(identifier)), None
            for tag, value in find(self._text, start, end):
                if tag == "id":
                    continue
                clause = annotator.read(tag, value)
                yield m.AnnotationAssertion(clause.property, subject, clause.value), clause
                if tag == "namespace":
                    placed.add(iri)
                elif tag == "alt_id":
                    for axiom in annotator.of_alt_id(clauses.unquoted(value)[0], subject):
                        yield axiom, None
        for frame in self._frames if default else ():
            if default and frame.iri not in placed:
                yield m.AnnotationAssertion(in_namespace, m.IRI(frame.iri), string(default)), None
