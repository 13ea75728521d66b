"""XML made safe for native parsers: well formed, of bounded depth, and without a DTD."""

from __future__ import annotations

import re
from collections import Counter
from pyexpat import ErrorString, ExpatError, ParserCreate, errors
from typing import NamedTuple

from elasp.errors import InputError
from elasp.model import OWL, RDF
from elasp.syntax.common import limits
from elasp.syntax.common.document import MAX_DEPTH

_REFERENCE = re.compile(r"(&[^\s&;#<>]+;)")
_VERBATIM = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_PREDEFINED = frozenset(("amp", "lt", "gt", "quot", "apos"))
_PIECE = 2**16
_CUT_OFF = (
    errors.XML_ERROR_NO_ELEMENTS,
    errors.XML_ERROR_UNCLOSED_TOKEN,
    errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    errors.XML_ERROR_PARTIAL_CHAR,
)
_CURES = {
    errors.XML_ERROR_INVALID_TOKEN: "Write & as &amp; and < as &lt;, and drop control characters",
    errors.XML_ERROR_TAG_MISMATCH: "Close the element that is open there, under the same name",
    errors.XML_ERROR_DUPLICATE_ATTRIBUTE: "Remove one of the two",
    errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "Remove what follows the end of the root element",
    errors.XML_ERROR_BAD_CHAR_REF: "Remove the reference, since XML has no such character",
}


class Xml(NamedTuple):
    """A document that is ready to parse, with the same line numbers as the original.

    `syntax` is rdf/xml or owx, and `prefixes` are those that its root element declares.
    """

    text: str
    syntax: str
    prefixes: dict[str, str]


class _Found(Exception):
    """Ends a parse that has seen enough."""


def prepare(text: str, file: str) -> Xml:
    """An XML document with its entities expanded and its DTD removed, and its syntax.

    Raises `InputError` if it is malformed, is past a limit, or is neither RDF/XML nor OWL/XML.
    """
    # The declaration may name an encoding that the text has left, or follow a blank line.
    if declaration := re.match(r"\s*<\?xml\s[^>]*\?>", text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    try:
        if "<!DOCTYPE" in text:
            text = _without_dtd(text, file)
        root, attributes = _root(text)
        prefixes = {
            name[6:]: value
            for name, value in attributes.items()
            if name.partition(":")[0] == "xmlns" and name != "xmlns:xml"
        }
        syntax = _syntax(root, attributes, prefixes, file)
        if syntax == "rdf/xml":  # The reader of OWL/XML keeps to the limit itself.
            _check_depth(text, limits.MAX_NESTING[syntax], file)
    except ExpatError as error:
        raise _malformed(error, text, file) from None
    return Xml(text, syntax, prefixes)


def _malformed(error: ExpatError, text: str, file: str) -> InputError:
    reason = ErrorString(error.code)
    if reason in _CUT_OFF:
        cause = "The file ends in the middle of the XML, so it was probably cut off"
        return InputError(cause, file, error.lineno, "Download or export it again")
    if reason == errors.XML_ERROR_UNDEFINED_ENTITY:
        rest = text.split("\n", error.lineno - 1)[-1][error.offset :]
        names = (use for use in _REFERENCE.findall(rest) if use[1:-1] not in _PREDEFINED)
        cause = f"The XML entity {next(names, '')} is not declared in this file"
        return InputError(cause, file, error.lineno, "Declare it, or write out its value")
    cause = f"The XML is malformed at column {error.offset + 1}: {reason}"
    return InputError(cause, file, error.lineno, cure_for(reason))


def cure_for(reason: str) -> str:
    """What to do about one of expat's complaints."""
    return _CURES.get(reason, "Export the file again from the program that made it")


def _root(text: str) -> tuple[str, dict[str, str]]:
    def start(name: str, attributes: dict[str, str]) -> None:
        raise _Found(name, attributes)

    parser = ParserCreate()
    parser.StartElementHandler = start
    try:
        parser.Parse(text, True)
    except _Found as found:
        return found.args[0], found.args[1]
    raise AssertionError("XML without a root element is malformed")


def _syntax(root: str, attributes: dict[str, str], prefixes: dict[str, str], file: str) -> str:
    prefix, _, name = root.rpartition(":")
    is_rdf_node = any(key.endswith((":about", ":ID")) for key in attributes)
    if name == "Ontology" and not is_rdf_node and prefixes.get(prefix, OWL) == OWL:
        return "owx"
    if name == "RDF" or RDF in prefixes.values():
        return "rdf/xml"
    raise InputError(
        f"The XML has the root element <{root}>, so it is neither RDF/XML nor OWL/XML",
        file,
        cure="Check that this is the ontology's file",
    )


def _is_clearly_shallow(text: str, limit: int) -> bool:
    """A quick check of the depth, without a call into Python for each element.

    True means that the text is well formed and within the limit, and False that it needs the exact
    check. The text is parsed in pieces. Within a piece, the depth is at most the number of possible
    start tags up to its end, less the number of elements that were closed before it.
    """
    parser = ParserCreate()
    closed: list[str] = []
    parser.EndElementHandler = closed.append
    opened = 0
    for start in range(0, len(text), _PIECE):
        end, before = start + _PIECE, len(closed)
        opened += text.count("<", start, end)
        opened -= text.count("</", start, end + 1) + text.count("<!", start, end + 1)
        if opened - before > limit:
            return False
        parser.Parse(text[start:end], end >= len(text))
        if len(closed) == before and end < len(text):
            return False  # expat would scan a very long token again with each piece.
    return True


def _check_depth(text: str, limit: int, file: str) -> None:
    """Raise `InputError` if elements nest past the limit, and `ExpatError` if XML is malformed."""
    parser = ParserCreate()
    if text.count("</") < limit:  # Each level but the last needs an end tag to be well formed.
        parser.Parse(text, True)
        return
    if _is_clearly_shallow(text, limit):
        return
    closed: list[str] = []
    opened = 0

    def start(_name: str, _attributes: object) -> None:
        nonlocal opened
        opened += 1
        if opened - len(closed) > limit:
            raise limits.too_deep(file, limit, parser.CurrentLineNumber)

    parser.ordered_attributes = True
    parser.StartElementHandler = start
    parser.EndElementHandler = closed.append
    parser.Parse(text, True)


def _without_dtd(text: str, file: str) -> str:
    """The text with its entities written out and its document type declaration blanked."""
    entities: dict[str, str | None] = {}
    parser = ParserCreate()

    def declare(name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if not is_parameter:
            entities.setdefault(name, value)

    def stop(*element: object) -> None:
        raise _Found(None if element else parser.CurrentByteIndex)

    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = parser.StartElementHandler = stop
    data, end = text.encode(), None
    try:
        parser.Parse(data, True)
    except _Found as found:
        end = found.args[0]
    if end is None:
        return text
    body = "\n" * data.count(b"\n", 0, end) + data[end + 1 :].decode()
    return _Entities(entities, file).expand(body)


def _split(text: str) -> list[str]:
    """The text in pieces, of which the odd ones are verbatim sections or references.

    One pattern for both would be tried at every tag, which takes several times as long.
    """
    pieces: list[str] = []
    for place, part in enumerate(re.split(f"({_VERBATIM})", text, flags=re.DOTALL)):
        pieces += [part] if place % 2 else _REFERENCE.split(part)
    return pieces


class _Entities:
    """The entities of a DTD, expanded only once their size is known to be within the limit."""

    def __init__(self, values: dict[str, str | None], file: str) -> None:
        self._values = {name: value for name, value in values.items() if name not in _PREDEFINED}
        self._file = file
        self._expanded: dict[str, str] = {}
        self._room = limits.MAX_ENTITY_GROWTH

    def expand(self, text: str, depth: int = 0) -> str:
        pieces = _split(text)
        uses = Counter(pieces[1::2])
        values = {
            use: self._value(use[1:-1], depth)
            for use in uses
            if use[0] == "&" and use[1:-1] in self._values
        }
        self._room -= sum(len(value) * uses[use] for use, value in values.items())
        if self._room < 0:
            raise InputError(
                "XML entities expand to more than the limit of "
                f"{limits.MAX_ENTITY_GROWTH // limits.MIB} MiB",
                self._file,
                cure="Save the file without entities",
            )
        pieces[1::2] = [values.get(use, use) for use in pieces[1::2]]
        return "".join(pieces)

    def _value(self, name: str, depth: int) -> str:
        if name not in self._expanded:
            value = self._values[name]
            if value is None:
                cause = f"The XML entity &{name}; is external, and those are never read"
                raise InputError(cause, self._file, cure="Write its content into the file")
            if depth > MAX_DEPTH:
                cause = f"The XML entity &{name}; contains itself, or is nested too deeply"
                raise InputError(cause, self._file, cure="Save the file without entities")
            if "<" not in value:
                value = value.replace('"', "&quot;").replace("'", "&apos;")
            self._expanded[name] = self.expand(value, depth + 1)
        return self._expanded[name]
