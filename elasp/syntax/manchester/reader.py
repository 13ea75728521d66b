"""Reads documents in Manchester syntax, with the extensions that the OWL API writes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.syntax.common.document import Document, Draft
from elasp.syntax.common.names import BUILT_IN, KINDS, Kind, describe, with_article
from elasp.syntax.common.spelling import (
    CONNECTIVES,
    VERBS,
    excerpt,
    local_name,
    nearest,
    unbracketed,
    unescaped,
)
from elasp.syntax.manchester.axioms import AxiomParser
from elasp.syntax.manchester.keywords import FRAMES, LISTS
from elasp.syntax.manchester.scanner import ManchesterToken
from elasp.syntax.manchester.tokens import tokenize

_SECTIONS = CONNECTIVES | VERBS | {"Annotations", "SuperPropertyOf", "Individuals"}
_OUTERMOST = frozenset([*FRAMES, *LISTS, "Rule", "Prefix", "Import", "Ontology"]) - {"Predicate"}
_UNPREFIXED = "Thing Nothing Literal integer int decimal float double string boolean dateTime"


def read_manchester(
    text: str,
    file: str,
    base_iri: str | None = None,
    budget: Budget | None = None,
    known: Iterable[m.Entity] = (),
) -> Document:
    """The ontology in a document. The first arguments are those of `syntaxes.read_document`.

    A name gets its kind from its frame, or else from the entities that are `known` from other
    files, or else from its use. If a later use shows that a supposed object property is a data
    property, the document is parsed again.
    """
    tokens = tokenize(text, document=True)
    learnt = list(known)
    while True:
        vocabulary = OpenVocabulary(Draft(text, file, base_iri), learnt)
        parser = _DocumentParser(tokens, vocabulary, budget or Budget())
        with parser.reporting(file):
            parser.document()
        if not vocabulary.revised():
            break
        learnt += vocabulary.revised()
    if unsure := sorted(local_name(entity.iri) for entity in vocabulary.unsure()):
        vocabulary.draft.warnings.append(
            f"{file}: these have no frame, and were taken for object properties: "
            f"{excerpt(', '.join(unsure))}."
        )
    return vocabulary.draft.finish()


class OpenVocabulary:
    """A `Vocabulary` that accepts any name, and gives an undeclared one the kind of its place."""

    def __init__(self, draft: Draft, declared: Iterable[m.Entity] = ()) -> None:
        self.draft = draft
        self.declared = {*BUILT_IN, *declared}
        self.labels: dict[str, set[str]] = {}
        self._used: set[m.Entity] = set()
        self._guessed: set[m.Entity] = set()
        self._certain: set[m.Entity] = set()
        self._unprefixed = {local_name(entity.iri): entity.iri for entity in BUILT_IN}

    def iri(self, text: str) -> str:
        """The IRI of a full IRI, a prefixed name, a name in the default namespace or a label."""
        if text[0] == "<":
            return self.draft.absolute(unbracketed(text))
        if text[0] == "'":
            iris = self.labels.get(unescaped(text[1:-1], controls=True), set())
            if len(iris) != 1:
                cause = f"{excerpt(text)} is the label of {len(iris)} entities of this file"
                raise InputError(cause, cure="Write a prefixed name or a full IRI")
            return min(iris)
        if text in _UNPREFIXED.split() and not self._declares(text):
            return self._unprefixed[text]
        return self.draft.expand(text)

    def _declares(self, word: str) -> bool:
        has_namespace = "" in self.draft.prefixes or self.draft.iri
        return bool(has_namespace) and any(
            kind(self.draft.expand(word)) in self.declared for kind in KINDS
        )

    def find(self, text: str, *kinds: Kind) -> m.Entity | None:
        """The entity of one of the kinds that is declared, or has been used."""
        if text.startswith("_:"):
            return None
        entities = [kind(self.iri(text)) for kind in kinds or KINDS]
        for known in (self.declared, self._used):
            for entity in entities:
                if entity in known:
                    return entity
        return None

    def resolve(self, text: str, *kinds: Kind) -> m.Entity:
        """The known entity of one of the kinds, or else a new one of the first kind."""
        if text.startswith("_:"):
            raise InputError(
                f"{excerpt(text)} is anonymous", cure=f"Put {with_article(describe(kinds))} there"
            )
        entity = kinds[0](self.iri(text))
        if entity in self.declared and len(kinds) == 1:
            return entity
        known = self.find(text, *kinds)
        if known in self.declared or (known and not isinstance(entity, m.DataProperty)):
            entity = known or entity
        elif isinstance(entity, m.Class) and m.Datatype(entity.iri) in self.declared:
            cure = "Put a class there, or make the property before it a data property"
            raise InputError(f"{excerpt(text)} is a datatype", cure=cure)
        self._used.add(entity)
        (self._guessed if m.DataProperty in kinds[1:] else self._certain).add(entity)
        return entity

    def revised(self) -> list[m.Entity]:
        """The data properties that were first taken for object properties."""
        guesses = (m.DataProperty(e.iri) for e in self.unsure())
        return [entity for entity in guesses if entity in self._used - self.declared]

    def unsure(self) -> list[m.Entity]:
        """The names that were taken for object properties, where a data property would fit too."""
        guesses = self._guessed - self._certain - self.declared
        return [entity for entity in guesses if isinstance(entity, m.ObjectProperty)]


class _DocumentParser(AxiomParser):
    """Adds the header and the frames to the grammar, and puts what they say in the draft."""

    fewest_operands = 1

    def __init__(
        self, tokens: list[ManchesterToken], vocabulary: OpenVocabulary, budget: Budget
    ) -> None:
        super().__init__(tokens, vocabulary)
        self.known, self.draft, self.budget = vocabulary, vocabulary.draft, budget
        self.anonymous = self.draft.anonymous
        self._values: set[m.Term] = set()

    def document(self) -> None:
        self._header()
        self._scan_frames()
        while self.peek().kind != "end":
            self.budget.check()
            keyword = self._section(_OUTERMOST - {"Ontology"}, "a frame, such as Class:")
            if keyword == "Prefix":
                self._prefix()
            elif keyword == "Import":
                self.draft.imports.append(self.known.iri(self.name("an IRI")))
            elif keyword in FRAMES:
                self._frame(FRAMES[keyword])
            else:
                self._annotated(self.rule if keyword == "Rule" else partial(self.listing, keyword))

    def _header(self) -> None:
        draft = self.draft
        while self._accept_section("Prefix"):
            self._prefix()
        if self._accept_section("Ontology"):
            if self.peek().kind == "name":
                draft.iri = self.known.iri(self.name())
            if self.peek().kind == "name":
                draft.version_iri = self.known.iri(self.name())
        while self.peek().is_keyword("Import") or self.peek().is_keyword("Annotations"):
            if self._accept_section("Import"):
                draft.imports.append(self.known.iri(self.name("an IRI")))
            draft.ontology_annotations += self._annotations()

    def _prefix(self) -> None:
        if self.peek().kind != "keyword" or not self.peek(1).text.startswith("<"):
            raise self.unexpected("a prefix", "Write Prefix: name: <http://example.org/>")
        prefix = self.take().text
        self.draft.prefixes[prefix] = self.known.iri(self.name())

    def _scan_frames(self) -> None:
        """Learn the kinds and labels of names, which may be used before their frames."""
        start, subject = self.position, None
        while (token := self.take()).kind != "end":
            if token.kind == "keyword" and token.text in _OUTERMOST:
                subject = None
                if token.text == "Prefix":
                    self._prefix()
                elif token.text in FRAMES:
                    subject = self._scan_subject(FRAMES[token.text])
            elif subject and token.text == "rdfs:label" and self.peek().kind == "string":
                self.known.labels.setdefault(self.peek().text, set()).add(subject)
        self.position = start

    def _scan_subject(self, kind: Kind) -> str | None:
        """Declare the subject of a frame and give its IRI, or None if it is not a plain name."""
        self._annotations()
        if self.peek().kind != "name" or self.peek(1).kind not in ("keyword", "end"):
            return None
        name = self.take().text
        if name.startswith(("_:", "'")):
            return None
        # A bare Thing is owl:Thing, unless the file declares both owl: and the empty prefix.
        is_owls = name in ("Thing", "Nothing") and kind is m.Class
        is_owls &= not {"owl", ""} <= self.draft.prefixes.keys()
        is_own = ":" not in name and name[0] != "<" and not is_owls
        iri = self.draft.expand(name) if is_own else self.known.iri(name)
        self.known.declared.add(kind(iri))
        return iri

    def _accept_section(self, keyword: str) -> bool:
        found = self.peek().is_keyword(keyword)
        self.position += found
        return found

    def _section(self, keywords: frozenset[str], wanted: str) -> str:
        kind, text, _ = self.peek()
        if kind == "keyword" and text in keywords:
            return self.take().text
        guess = nearest(text, _SECTIONS | _OUTERMOST, 0.75)
        if guess and (guess != text or kind != "keyword"):
            raise self.unexpected(wanted, f"Did you mean {guess}:?")
        raise self.unexpected(wanted, "Look for a missing comma, operator or frame before it")

    def _frame(self, kind: Kind) -> None:
        notes = self._annotations()
        subject: Any
        if kind is m.Class:
            subject = self.expression()
        elif kind is m.ObjectProperty:
            subject = self.role()
        else:
            subject = self.individual() if kind is m.NamedIndividual else self.entity(kind)
        if isinstance(subject, m.Entity) and (notes or not m.is_reserved(subject.iri)):
            self.draft.add(m.Declaration(subject), notes)
        while self.peek().kind != "end" and not (
            self.peek().kind == "keyword" and self.peek().text in _OUTERMOST
        ):
            keyword = self._section(_SECTIONS, "a section, such as SubClassOf:")
            self.separated(partial(self._annotated, partial(self._item, subject, keyword)))

    def _item(self, subject: Any, keyword: str) -> m.Axiom:
        if keyword != "Annotations":
            return self.statement(subject, keyword)
        if not isinstance(subject, m.Entity | m.AnonymousIndividual):
            raise InputError("An expression has annotations", cure="Annotate only names")
        about = m.IRI(subject.iri) if isinstance(subject, m.Entity) else subject
        return m.AnnotationAssertion(
            self.entity(m.AnnotationProperty), about, self.annotation_value()
        )

    def _annotated(self, read: Callable[[], m.Axiom]) -> None:
        notes = self._annotations()
        self.draft.add(read(), notes)

    def _annotations(self) -> tuple[m.Annotation, ...]:
        if not self._accept_section("Annotations"):
            return ()
        with self.nested():
            return self.separated(self._annotation)

    def _annotation(self) -> m.Annotation:
        notes = tuple(set(self._annotations()))
        return m.Annotation(self.entity(m.AnnotationProperty), self.annotation_value(), notes)

    def rule(self) -> m.Rule:
        self._values.clear()
        return super().rule()

    def check_sorts(
        self, shown: str, terms: tuple[m.Term, ...], takes_data: tuple[bool, ...]
    ) -> None:
        """Record which terms are data values, for `builtin`, and refuse nothing.

        A rule that mixes the sorts must not fail the file. It is set aside later, with a caveat.
        """
        self._values.update(term for term, data in zip(terms, takes_data, strict=True) if data)

    def builtin(self, name: str, terms: tuple[m.Term, ...]) -> str | None:
        """An unknown name is also a built-in if no class or property could take its arguments."""
        if iri := super().builtin(name, terms):
            return iri
        if len(terms) not in (1, 2):
            return self.known.iri(name)
        is_about_value = isinstance(terms[0], m.Literal) or terms[0] in self._values
        return self.known.iri(name) if is_about_value and not self.known.find(name) else None
