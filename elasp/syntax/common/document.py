"""One file's ontology, and the draft in which a reader gathers it."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from elasp.errors import InputError
from elasp.model import (
    OWL,
    RDF,
    STANDARD_PREFIXES,
    XSD,
    Annotation,
    AnonymousIndividual,
    Axiom,
    DifferentIndividuals,
    DisjointClasses,
    DisjointProperties,
    EquivalentClasses,
    EquivalentProperties,
    KnowledgeBase,
    Literal,
    ObjectProperty,
    Property,
    PropertyAssertion,
    SameIndividual,
)
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.common.limits import check_cardinality
from elasp.syntax.common.spelling import excerpt, nearest

MAX_DEPTH = 100
"""How deeply a class expression, a data range or an annotation may be nested."""

# In RDF an assertion of one of these properties is the axiom, so it is in every syntax here.
_EQUALITIES: dict[Property, Callable[[Any], Axiom]] = {
    ObjectProperty(OWL + "sameAs"): SameIndividual,
    ObjectProperty(OWL + "differentFrom"): DifferentIndividuals,
}
# These need two operands, but the OWL API writes EquivalentClasses(A A) with only one.
_LISTS = frozenset(
    (
        EquivalentClasses,
        DisjointClasses,
        EquivalentProperties,
        DisjointProperties,
        SameIndividual,
        DifferentIndividuals,
    )
)


class Document(NamedTuple):
    """What a file says, and the IRIs of the ontologies that it imports."""

    knowledge: KnowledgeBase
    imports: tuple[str, ...]
    version_iri: str | None


class Draft:
    """Collects the axioms, header and messages of one file, while a reader goes through it.

    >>> draft = Draft("", "zoo.ofn", None)
    >>> draft.prefixes["zoo"] = "urn:zoo#"
    >>> draft.expand("zoo:Cat")
    'urn:zoo#Cat'
    """

    def __init__(self, text: str, file: str, base_iri: str | None) -> None:
        self.text, self.file, self.base_iri = text, file, base_iri
        self.prefixes: dict[str, str] = {}
        self.axioms: dict[Axiom, str] = {}
        self.annotations: dict[Axiom, tuple[Annotation, ...]] = {}
        self.iri: str | None = None
        self.version_iri: str | None = None
        self.imports: list[str] = []
        self.ontology_annotations: list[Annotation] = []
        self.caveats: list[str] = []
        self.warnings: list[str] = []
        self.left_out: dict[tuple[str, str], list[int]] = {}
        """For a construct and a reason, the lines of the axioms that were not read."""

    def add(self, axiom: Axiom, annotations: Iterable[Annotation] = ()) -> None:
        """Record an axiom. One that is stated twice gets the annotations of both statements."""
        if type(axiom) is PropertyAssertion and axiom.property in _EQUALITIES:
            axiom = _EQUALITIES[axiom.property]((axiom.subject, axiom.object))
        elif type(axiom) in _LISTS and len(axiom.fields()[0]) < 2:
            self.warnings.append(
                f"{self.file}: {type(axiom).__name__} with fewer than two operands says nothing, "
                "and was ignored."
            )
            return
        self.axioms[axiom] = self.file
        if annotations:
            notes = {*self.annotations.get(axiom, ()), *annotations}
            self.annotations[axiom] = tuple(sorted(notes))

    def absolute(self, iri: str) -> str:
        """The IRI, resolved against the base if it is relative."""
        iri = escape_iri(iri)
        if self.base_iri is None or re.match(r"[A-Za-z][A-Za-z0-9+.-]*:", iri):
            return iri
        if not iri or iri[0] == "#":
            return self.base_iri.partition("#")[0] + iri
        from urllib.parse import urljoin

        path, mark, fragment = iri.partition("#")
        try:
            return urljoin(self.base_iri, path) + mark + fragment
        except ValueError:
            cure = "Write it in full, with [ and ] only around an IPv6 address"
            raise InputError(f"<{excerpt(iri)}> is not an IRI", cure=cure) from None

    def expand(self, name: str) -> str:
        """The IRI of a prefixed name. A name without a colon is in the default namespace."""
        prefix, local = name.split(":", 1) if ":" in name else ("", name)
        namespace = self.prefixes.get(prefix) or STANDARD_PREFIXES.get(prefix)
        if namespace is None and not prefix and self.iri:
            namespace = namespace_of(self.iri)
        if namespace is None:
            raise undeclared_prefix(prefix, name, {**STANDARD_PREFIXES, **self.prefixes})
        return namespace + (local if local.isalnum() else escape_iri(local))

    def anonymous(self, label: str) -> AnonymousIndividual:
        """The individual that a node ID stands for in this file, and in no other."""
        return AnonymousIndividual(f"{label.removeprefix('_:')}-{self._fingerprint:08x}")

    @cached_property
    def _fingerprint(self) -> int:
        return zlib.crc32((self.file + self.text).encode(errors="replace"))

    def finish(self) -> Document:
        """The finished document, with a caveat for each group of axioms that were left out."""
        for (name, reason), lines in self.left_out.items():
            place = f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:10]))}"
            place += f" and {len(lines) - 10:,} more" if lines[10:] else ""
            self.caveats.append(f"{self.file}, {place}: {name} was left out: {reason}.")
        knowledge = KnowledgeBase(
            self.axioms,
            annotations=self.annotations,
            prefixes=self.prefixes,
            iri=self.iri,
            version_iri=self.version_iri,
            imports=dict.fromkeys(self.imports),
            ontology_annotations=dict.fromkeys(self.ontology_annotations),
            caveats=dict.fromkeys(self.caveats),
            warnings=dict.fromkeys(self.warnings),
        )
        return Document(knowledge, knowledge.imports, self.version_iri)


def namespace_of(ontology_iri: str) -> str:
    """The namespace that an ontology's own names have by convention: its IRI, with a `#`."""
    return ontology_iri if ontology_iri.endswith(("#", "/")) else ontology_iri + "#"


def make_literal(lexical: str, datatype: str | None = None, language: str = "") -> Literal:
    """A literal in normal form, so that the different ways to write one string are equal.

    A string without a language gets xsd:string. One with a language gets rdf:langString, and its
    tag in lower case. An rdf:PlainLiteral becomes one or the other.

    >>> make_literal("chat@FR", RDF + "PlainLiteral") == make_literal("chat", language="fr")
    True
    """
    if datatype == RDF + "PlainLiteral":
        datatype = None
        if not language and (found := re.fullmatch(r"(?s)(.*)@([A-Za-z0-9-]*)", lexical)):
            lexical, language = found.groups()
    if language:
        return Literal(lexical, RDF + "langString", language.lower())
    return Literal(lexical, datatype or XSD + "string")


def make_cardinality(digits: str) -> int:
    """The number in a cardinality restriction. Raises `InputError` if it is none, or too large."""
    if not re.fullmatch(r"\+?[0-9]{1,100}", digits):
        cure = "Use a whole number that is not negative, of at most 100 digits"
        raise InputError(f"{excerpt(digits)} is not a cardinality", cure=cure)
    check_cardinality(int(digits))
    return int(digits)


def undeclared_prefix(prefix: str, name: str, declared: Mapping[str, str]) -> InputError:
    """The error for a prefixed name that cannot be expanded."""
    cause = f"The prefix {excerpt(prefix)}: of {excerpt(name)} is not declared"
    if name.startswith(prefix + "://"):
        return InputError(cause, cure="Put a full IRI in angle brackets")
    if guess := nearest(prefix, declared):
        return InputError(cause, cure=f"Declare it, or did you mean {excerpt(guess)}:?")
    return InputError(cause, cure="Declare it, or write the full IRI in angle brackets")


def past_max_depth() -> InputError:
    """The error for nesting past `MAX_DEPTH`."""
    cause = f"The nesting is deeper than the limit of {MAX_DEPTH} levels"
    return InputError(cause, cure="Give names to its inner parts")


def placed(error: InputError, file: str | None, line: int | None) -> InputError:
    """A copy of the error that has the file and the line, where it had none of its own."""
    return InputError(error.cause, error.file or file, error.line or line, error.cure)
