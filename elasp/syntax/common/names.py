"""From the names that people write to the entities of a knowledge base, and back."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import filterfalse

from elasp.errors import InputError
from elasp.model import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    STANDARD_PREFIXES,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    XSD,
    AnnotationProperty,
    Class,
    DataProperty,
    Datatype,
    Entity,
    KnowledgeBase,
    NamedIndividual,
    ObjectProperty,
    Predicate,
    is_reserved,
)
from elasp.syntax.common import spelling
from elasp.syntax.common.document import namespace_of, undeclared_prefix
from elasp.syntax.common.spelling import bracketed, excerpt, local_name

Kind = type[Entity]

KINDS: dict[Kind, str] = {
    Class: "class",
    ObjectProperty: "object property",
    DataProperty: "data property",
    NamedIndividual: "individual",
    Datatype: "datatype",
    AnnotationProperty: "annotation property",
    Predicate: "predicate",
}
NOT_INDIVIDUALS = tuple(kind for kind in KINDS if kind is not NamedIndividual)

_XSD_TYPES = """anyURI base64Binary boolean byte date dateTime dateTimeStamp dayTimeDuration decimal
double duration float gDay gMonth gMonthDay gYear gYearMonth hexBinary int integer language long
Name NCName negativeInteger NMTOKEN nonNegativeInteger nonPositiveInteger normalizedString
positiveInteger short string time token unsignedByte unsignedInt unsignedLong unsignedShort
yearMonthDuration"""
_OWL_NOTES = "backwardCompatibleWith deprecated incompatibleWith priorVersion versionInfo"

BUILT_IN: tuple[Entity, ...] = (
    THING,
    NOTHING,
    TOP_OBJECT_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    TOP_DATA_PROPERTY,
    BOTTOM_DATA_PROPERTY,
    *(Datatype(XSD + name) for name in _XSD_TYPES.split()),
    *(Datatype(RDF + name) for name in ("PlainLiteral", "XMLLiteral", "langString")),
    *(Datatype(iri) for iri in (RDFS + "Literal", OWL + "real", OWL + "rational")),
    *(AnnotationProperty(RDFS + name) for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(AnnotationProperty(OWL + name) for name in _OWL_NOTES.split()),
)
"""The entities that every ontology has."""

_EQUALITY = ("sameAs", "SameAs", "differentFrom", "DifferentFrom")
_MOST_SEARCHES = 30
_LAST_RESORT = "urn:elasp:rules#"


class Names:
    """Resolves the names that people write to entities, and writes entities as short names.

    A name is a full IRI, a prefixed name, a local name or a label. `preferred` adds entities to
    those of the knowledge base, and they hide others of the same name. `prefixes` adds prefixes.
    The indexes are built on first use, so making a `Names` costs next to nothing.

    >>> from elasp.model import Declaration
    >>> names = Names(KnowledgeBase({Declaration(Class("urn:zoo#Cat")): "zoo.ofn"}))
    >>> names.resolve("Cat", Class), names.short("urn:zoo#Cat"), names.suggestion("Kat")
    (Class('urn:zoo#Cat'), 'Cat', 'Cat')
    """

    def __init__(
        self,
        knowledge: KnowledgeBase,
        preferred: Iterable[Entity] = (),
        prefixes: Mapping[str, str] | None = None,
    ) -> None:
        self._knowledge = knowledge
        self._preferred = frozenset(preferred)
        self._words: dict[tuple[Kind, ...], dict[str, str | None]] = {}
        self._searched: dict[str, list[str]] = {}
        self.prefixes = {**knowledge.prefixes, **(prefixes or {}), **STANDARD_PREFIXES}

    @cached_property
    def default_namespace(self) -> str:
        """Where new names go: under the empty prefix, or else where most of the classes are."""
        if "" in self.prefixes:
            return self.prefixes[""]
        kinds = (Class, ObjectProperty, DataProperty)
        schema = [e.iri for e in self._knowledge.vocabulary if isinstance(e, kinds)]
        own = list(filterfalse(is_reserved, schema)) or [
            entity.iri for entity in self._knowledge.signature if not is_reserved(entity.iri)
        ]
        counts = Counter(iri.removesuffix(local_name(iri)) for iri in own)
        if counts:
            return min(counts, key=lambda namespace: (-counts[namespace], namespace))
        return namespace_of(self._knowledge.iri) if self._knowledge.iri else _LAST_RESORT

    def preferring(self, entities: Iterable[Entity]) -> Names:
        """The names of the same knowledge base, with these as `preferred`."""
        return Names(self._knowledge, entities)

    def resolve(self, text: str, *kinds: Kind) -> Entity:
        """The entity with a full IRI, prefixed name, short name or label, of one of the kinds.

        Where one IRI names entities of several kinds, the first kind wins. Raises `InputError`
        with the nearest known name, or with the candidates if there are several.
        """
        entity = self.find(text, *kinds)
        if entity is None:
            raise self._unknown(text.strip(), kinds or tuple(KINDS))
        return entity

    def find(self, text: str, *kinds: Kind) -> Entity | None:
        """Like `resolve`, but None for an unknown name."""
        text = text.strip()
        for iris in self._readings(text):
            known: Callable[[Entity], bool] = self._is_known
            if self._preferred and self._is_claimed(iris, NamedIndividual in kinds):
                known = self._preferred.__contains__
            matches = [entity for iri in iris if (entity := _first(iri, kinds, known))]
            if len(matches) > 1:
                matches = [entity for entity in matches if not is_reserved(entity.iri)] or matches
            if len(matches) > 1:
                raise self._ambiguous(text, matches)
            if matches:
                return matches[0]
        return None

    def new(self, text: str, *kinds: Kind) -> Entity:
        """A new entity of the first kind, for a name that is not known yet.

        A label, a reserved IRI or a name with an undeclared prefix cannot be new, and is passed to
        `resolve`.
        """
        iri = self.spelt_out(text)
        if iri is None and ":" not in text and text[0] != "'":
            iri = self.default_namespace + text
        if iri is None or is_reserved(iri):
            return self.resolve(text, *kinds)
        return kinds[0](iri)

    def iri(self, text: str) -> str:
        """The IRI that a name stands for. Only short names and labels must be known."""
        return self.spelt_out(text) or self.resolve(text).iri

    def spelt_out(self, text: str) -> str | None:
        """The IRI of a full IRI or of a name with a declared prefix, and None for other text."""
        if text.startswith("<") and text.endswith(">"):
            return spelling.unbracketed(text)
        prefix, colon, local = text.partition(":")
        if not colon or text[0] == "'":
            return None
        if local.startswith("//") or (prefix == "urn" and prefix not in self.prefixes):
            return text
        namespace = self.prefixes.get(prefix) if prefix else self.default_namespace
        return None if namespace is None else namespace + local

    def short(self, name: Entity | str) -> str:
        """The shortest way to write an entity or IRI that `resolve` and the parsers read back."""
        iri = name if isinstance(name, str) else name.iri
        local = local_name(iri)
        sharing = [other for other in self._with_local_name(local) if not is_reserved(other)]
        if sharing == [iri] and spelling.is_bare(local) and not self._is_verb(iri, local):
            return local
        return self._long(iri)

    def label(self, name: Entity | str) -> str:
        """The label of an entity or IRI, in English or without a language.

        If there is none, it is the `short` name. But a short name with digits, such as GO_0008150,
        says little, so a label in any other language is preferred to that.
        """
        labels = self._knowledge.labels.get(name if isinstance(name, str) else name.iri, ())
        best = min(
            (label for label in labels if label.lexical.strip()),
            key=lambda label: (label.language.partition("-")[0] not in ("", "en"), label.language),
            default=None,
        )
        if best and best.language.partition("-")[0] in ("", "en"):
            return best.lexical
        short = self.short(name)
        return best.lexical if best and any(map(str.isdigit, short)) else short

    def caption(self, name: Entity | str) -> str:
        """`label`, or the `short` name if several entities have that label."""
        label = self.label(name)
        return self.short(name) if len(self._by_label.get(label, ())) > 1 else label

    def with_labels(self, message: str) -> str:
        """The message with each `<IRI>` replaced by its label, if no other entity shares that."""
        knowledge = self._knowledge

        def labelled(found: re.Match[str]) -> str:
            iri = found[1]
            if iri in knowledge.imports or iri not in knowledge.labels:
                return found[0]
            caption = self.caption(iri)
            is_label = any(label.lexical == caption for label in knowledge.labels[iri])
            return spelling.visible(spelling.quoted(caption, "'")) if is_label else found[0]

        return re.sub(r"<([^<>\s:]+:[^<>\s]+)>", labelled, message)

    def suggestion(self, text: str, *kinds: Kind, likeness: float = 0.6) -> str | None:
        """The known name of one of the kinds that is most like the text, as it would be written."""
        spelt = self.spelt_out(text)
        wanted = local_name(spelt) if spelt else _unquoted(text)
        known = self._known_words(kinds)
        guess = spelling.nearest(wanted, [w for w in known if known[w] or not spelt], likeness)
        if guess is None:
            return None
        meant = known[guess]
        return self._long(meant) if spelt and meant else self._written(guess, kinds)

    def mistyped(self, word: str, kind: Kind) -> str | None:
        """The known name that a new word is probably a misspelling of, if there is one."""
        close = (known for known in self._known_words((kind,)) if spelling.is_typo(word, known))
        if guess := min(close, default=None):
            return self._written(guess, (kind,))
        return self.suggestion(word, kind, likeness=0.85)

    def _written(self, word: str, kinds: tuple[Kind, ...]) -> str:
        iri = self._known_words(kinds)[word]
        return self.short(iri) if iri else spelling.visible(spelling.quoted(word, "'"))

    def _known_words(self, kinds: tuple[Kind, ...]) -> dict[str, str | None]:
        """Each local name of an entity of the kinds with its IRI, and each label with None."""
        if kinds not in self._words:
            words = self._words[kinds] = {}
            for label, bearers in self._by_label.items():
                if any(self._entity(iri, kinds) for iri in bearers):
                    words[label] = None
            has_individuals = not kinds or issubclass(NamedIndividual, kinds)
            index = self._by_local if has_individuals else _by_local_name(self._vocabulary())
            for local, iris in index.items():
                if fitting := [iri for iri in iris if self._entity(iri, kinds)]:
                    words[local] = min(fitting, key=lambda iri: (is_reserved(iri), iri))
        return self._words[kinds]

    def _long(self, iri: str) -> str:
        return spelling.prefixed(iri, self._by_namespace) or bracketed(iri)

    def _is_verb(self, iri: str, local: str) -> bool:
        """Whether this is a property named like a keyword that can stand in a property's place."""
        reserved = local in spelling.VERBS or local in _EQUALITY
        properties = (ObjectProperty, DataProperty, AnnotationProperty, Predicate)
        return reserved and self._entity(iri, properties) is not None

    def _readings(self, text: str) -> Iterable[Iterable[str]]:
        """The IRIs that the text could stand for, the likeliest reading first."""
        if spelt := self.spelt_out(text):
            yield [spelt]
            if text[0] == "<":
                return
        word = _unquoted(text)
        if word != text:
            yield self._by_label.get(word, ())
        yield self._with_local_name(word)
        yield self._by_label.get(word, ())
        if ":" in word:
            # An IRI of a rare scheme, or an OBO identifier such as GO:0008150.
            yield [word, "http://purl.obolibrary.org/obo/" + word.replace(":", "_", 1)]
        if not word.isascii():
            import unicodedata

            for form in (unicodedata.normalize("NFC", word), unicodedata.normalize("NFD", word)):
                yield self._with_local_name(form)
                yield self._by_label.get(form, ())

    def _entity(self, iri: str, kinds: tuple[Kind, ...]) -> Entity | None:
        return _first(iri, kinds, self._is_known)

    def _is_claimed(self, iris: Iterable[str], by_individual: bool) -> bool:
        """Whether one of the IRIs is a preferred entity, which then hides those of its name.

        Individuals hide only individuals, and the other kinds hide each other.
        """
        kinds = (NamedIndividual,) if by_individual else NOT_INDIVIDUALS
        return any(_first(iri, kinds, self._preferred.__contains__) for iri in iris)

    def _is_known(self, entity: Entity) -> bool:
        return entity in self._added or self._knowledge.mentions(entity)

    @cached_property
    def _added(self) -> frozenset[Entity]:
        return self._preferred.union(BUILT_IN)

    def _with_local_name(self, local: str) -> Sequence[str]:
        """The known IRIs that have a local name.

        The first few names are searched for in a text of all IRIs, which is quicker than building
        the index `_by_local`.
        """
        if local in self._searched:
            return self._searched[local]
        if len(self._searched) == _MOST_SEARCHES or not local or "\n" in local:
            return self._by_local.get(local, ())
        lines, found, end = self._lines, [], 0
        while (start := lines.find(local + "\n", end)) >= 0:
            end = start + len(local)
            found.append(lines[lines.rfind("\n", 0, start) + 1 : end])
        self._searched[local] = [iri for iri in dict.fromkeys(found) if local_name(iri) == local]
        return self._searched[local]

    def _vocabulary(self) -> list[str]:
        return [entity.iri for entity in (*self._knowledge.vocabulary, *self._added)]

    @cached_property
    def _lines(self) -> str:
        return "\n".join([*self._vocabulary(), *self._knowledge.individual_iris, ""])

    @cached_property
    def _by_local(self) -> dict[str, list[str]]:
        return _by_local_name([*self._vocabulary(), *self._knowledge.individual_iris])

    @cached_property
    def _by_label(self) -> dict[str, set[str]]:
        index: dict[str, set[str]] = {}
        for iri, labels in self._knowledge.labels.items():
            for label in labels:
                index.setdefault(label.lexical, set()).add(iri)
        return index

    @cached_property
    def _by_namespace(self) -> dict[str, str]:
        return spelling.by_namespace(self.prefixes) | spelling.by_namespace(STANDARD_PREFIXES)

    def _ambiguous(self, text: str, matches: list[Entity]) -> InputError:
        spelt = sorted(self._long(entity.iri) for entity in matches)
        listed = ", ".join(spelt[:10]) + (f" and {len(spelt) - 10} more" if spelt[10:] else "")
        return InputError(f"{excerpt(text)} is ambiguous", cure=f"Write one of {listed}")

    def _unknown(self, text: str, kinds: tuple[Kind, ...]) -> InputError:
        wanted = "name" if Entity in kinds or len(kinds) > 4 else describe(kinds)
        for iris in self._readings(text):
            if other := min(filter(None, (self._entity(iri, ()) for iri in iris)), default=None):
                cause = f"{excerpt(text)} is {with_article(KINDS[type(other)])}"
                return InputError(cause, cure=f"Put {with_article(wanted)} there")
        prefix, colon, local = text.partition(":")
        if colon and text[0] != "'" and not self.spelt_out(text):
            error = undeclared_prefix(prefix, text, self.prefixes)
            if guess := self.suggestion(local, *kinds, likeness=1):
                return InputError(error.cause, cure=f"Declare it, or did you mean {guess}?")
            return error
        guess = self.suggestion(text, *kinds)
        cure = f"Did you mean {guess}?" if guess else "Check the spelling, and the files given"
        return InputError(f"There is no {wanted} {excerpt(text)}", cure=cure)


def describe(kinds: Iterable[Kind]) -> str:
    """Kinds of entity in words, as in "class or datatype"."""
    words = [KINDS[kind] for kind in kinds]
    if sum(word.endswith("property") for word in words) > 1:
        words = ["property" if word.endswith("property") else word for word in words]
    return " or ".join(dict.fromkeys(words))


def with_article(noun: str) -> str:
    """The noun with its indefinite article."""
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def _by_local_name(iris: Iterable[str]) -> dict[str, list[str]]:
    index: dict[str, list[str]] = {}
    for iri in dict.fromkeys(iris):
        index.setdefault(local_name(iri), []).append(iri)
    return index


def _first(iri: str, kinds: tuple[Kind, ...], known: Callable[[Entity], bool]) -> Entity | None:
    """The known entity with the IRI, of the first kind that has one. No kinds means any."""
    for kind in KINDS if not kinds or Entity in kinds else kinds:
        if known(entity := kind(iri)):
            return entity
    return None


def _unquoted(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] == "'":
        return spelling.unescaped(text[1:-1], controls=True)
    return text
