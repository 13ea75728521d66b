"""Reads OWL/XML, with the DLSafeRule extension for SWRL."""

from __future__ import annotations

import re
from typing import Any, NamedTuple
from xml.parsers import expat

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import RDF
from elasp.syntax.common import constructs
from elasp.syntax.common.document import (
    MAX_DEPTH,
    Document,
    Draft,
    make_literal,
    past_max_depth,
    placed,
)
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.common.spelling import excerpt
from elasp.syntax.files.xml_text import cure_for

_MAX_OPEN = MAX_DEPTH + 8
_WITH_TEXT = frozenset(["Literal", "IRI", "AbbreviatedIRI", "Import"])
_NOT_A_SUFFIX = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|#|\.\.?/")
_CUT_OFF = ("no element found", "unclosed token", "unclosed CDATA section")


class _Element(NamedTuple):
    name: str
    attributes: dict[str, str]
    parts: list[Any]
    line: int
    outer_base: str | None


def read_owl_xml(
    text: str, file: str, base_iri: str | None = None, budget: Budget | None = None
) -> Document:
    """The ontology in a document. The arguments are those of `syntaxes.read_document`.

    Internal XML entities are expanded, and external ones are refused.
    """
    reader = _Reader(Draft(text, file, base_iri), budget or Budget())
    content = text.lstrip("\ufeff \t\r\n")
    reader.skipped_lines = text.count("\n", 0, len(text) - len(content))
    try:
        reader.parser.Parse(content.encode(errors="replace"), True)
    except InputError as error:
        raise placed(error, file, reader.line) from None
    except expat.ExpatError as error:
        fault, line = expat.ErrorString(error.code), error.lineno + reader.skipped_lines
        if fault in _CUT_OFF:
            cure = "If it was cut off, fetch it again; otherwise close what is open"
            raise InputError("The file ends inside an XML element", file, line, cure) from None
        cause = f"The XML is malformed at column {error.offset + 1}: {fault}"
        raise InputError(cause, file, line, cure_for(fault)) from None
    return reader.draft.finish()


class _Reader:
    """Handles expat's events with a stack of the open elements, and builds each when it closes."""

    def __init__(self, draft: Draft, budget: Budget) -> None:
        self.draft, self.budget = draft, budget
        self.skipped_lines = 0
        self._location = draft.base_iri
        self._open: list[_Element] = []
        self._obstacle: constructs.Inexpressible | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.ExternalEntityRefHandler = _refuse_entity
        self.parser.SkippedEntityHandler = _refuse_entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        draft, name = self.draft, tag.rpartition(":")[2]
        self._open.append(_Element(name, attributes, [], self.line, draft.base_iri))
        if len(self._open) > _MAX_OPEN:
            raise past_max_depth()
        if "xml:base" in attributes:
            draft.base_iri = draft.absolute(attributes["xml:base"])
        if len(self._open) > 1:
            if self._open[-2].name in _WITH_TEXT:
                cure = "Write < as &lt; in its text"
                raise InputError(f"{self._open[-2].name} holds an element", cure=cure)
            return
        if name != "Ontology":
            cause = f"The root element is {excerpt(tag)}"
            raise InputError(cause, cure="An OWL/XML document is one Ontology element")
        if "ontologyIRI" in attributes:
            draft.iri = draft.absolute(attributes["ontologyIRI"])
        if "versionIRI" in attributes:
            draft.version_iri = draft.absolute(attributes["versionIRI"])

    def _text(self, text: str) -> None:
        element = self._open[-1]
        if element.name in _WITH_TEXT:
            element.parts.append(text)
        elif text.strip():
            cause = f"{excerpt(element.name)} holds the text {excerpt(text.strip())}"
            raise InputError(cause, cure="Put a value in a Literal element")

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        depth = len(self._open)
        try:
            if depth == 1 and not self._obstacle:
                self._state(element)
            elif depth > 1 and not self._obstacle:
                self._open[-1].parts.append(self._build(element))
        except constructs.Inexpressible as reason:
            self._obstacle = reason
        if depth == 1 and self._obstacle:
            constructs.leave_out(self.draft, excerpt(element.name), element.line, self._obstacle)
            self._obstacle = None
        self.draft.base_iri = element.outer_base

    def _state(self, element: _Element) -> None:
        draft = self.draft
        if not len(draft.axioms) % 4096:
            self.budget.check()
        if element.name == "Prefix":
            prefix = _attribute(element, "name").removesuffix(":")
            draft.prefixes[prefix] = draft.absolute(_attribute(element, "IRI"))
        elif element.name == "Import":
            draft.imports.append(draft.absolute("".join(element.parts).strip()))
        else:
            constructs.state(draft, element.name, element.parts)

    def _build(self, element: _Element) -> Any:
        draft = self.draft
        name, attributes, parts = element[:3]
        if name == "Literal":
            datatype = attributes.get("datatypeIRI")
            datatype = datatype and self._iri(datatype)
            if datatype == RDF + "PlainLiteral":  # Here only xml:lang gives the language.
                datatype = None
            return make_literal("".join(parts), datatype, attributes.get("xml:lang", ""))
        if name == "IRI":
            return self._iri("".join(parts).strip())
        if name == "AbbreviatedIRI":
            return draft.expand("".join(parts).strip())
        if name == "AnonymousIndividual":
            return draft.anonymous(_attribute(element, "nodeID"))
        if "IRI" in attributes:
            parts = [self._iri(attributes["IRI"]), *parts]
        elif "abbreviatedIRI" in attributes:
            parts = [draft.expand(attributes["abbreviatedIRI"]), *parts]
        elif name == "FacetRestriction":
            parts = [self._iri(_attribute(element, "facet")), *parts]
        elif name.endswith("Cardinality"):
            parts = [constructs.Number(_attribute(element, "cardinality").strip()), *parts]
        return constructs.build(name, parts)

    def _iri(self, text: str) -> str:
        """The IRI of an entity or in an annotation, allowing for what two common writers do.

        Horned-OWL writes prefixed names where full IRIs belong. The OWL API shortens an IRI by
        cutting `xml:base` off its front, so `/Cat` under `http://example.org/zoo` stands for
        `http://example.org/zoo/Cat`, which is not what resolving it would give.
        """
        prefix, colon, rest = text.partition(":")
        is_scheme = rest.startswith("//") or prefix in ("urn", "file", "mailto", "tag")
        if colon and prefix in self.draft.prefixes and not is_scheme:
            return self.draft.expand(text)
        base = self.draft.base_iri
        if base and base != self._location and not _NOT_A_SUFFIX.match(text):
            return escape_iri(base + text)
        return self.draft.absolute(text)


def _attribute(element: _Element, name: str) -> str:
    if name not in element.attributes:
        raise InputError(f"{excerpt(element.name)} lacks the attribute {name}", cure="Add it")
    return element.attributes[name]


def _refuse_entity(*_: object) -> int:
    cause = "The XML uses an entity whose text lies outside the file, and that is never read"
    raise InputError(cause, cure="Write the text in its place")
