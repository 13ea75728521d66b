"""Rewrites the few things in RDF/XML that pyoxigraph refuses or misreads, and nothing else.

- Identifiers must be XML names, but older editors wrote rdf:ID="1.0" too.
- A tab or line break in an attribute is a space.
- Text may be broken up by CDATA sections and comments.
- The value of an XML literal is its exclusive canonical form.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from pyexpat import ExpatError, ParserCreate
from typing import NamedTuple

from elasp.model import RDF
from elasp.structures.memo import Memo

_NAME = r"[^\W\d][\w.-]*+"
_ODD_ID = re.compile(rf"""ID\s*+=\s*+(["'])(?!{_NAME}\1)""")
_BROKEN_VALUE = re.compile(r"""=\s*+(?:"[^"<\n\t]*+[\n\t]|'[^'<\n\t]*+[\n\t])""")
_SIGNS = (
    _ODD_ID,
    _BROKEN_VALUE,
    r"<!\[CDATA\[",
    r"-->[^<]*+</",
    r"\?>[^<]*+</",
    r"""parseType\s*+=\s*+["'](?!Resource|Collection)""",
)
"""A document without any of these needs no mending, and most have none."""

_TAG = re.compile(rb"""(?:[^"'>]++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(r"""([^\s=]++)(\s*+=\s*+)(["'])(.*?)\3""", re.DOTALL)
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)
_SEPARATOR = "\x01"

# What the children of an element are.
_NODES, _PROPERTIES, _XML = range(3)
_BY_PARSE_TYPE = {None: _NODES, "Collection": _NODES, "Resource": _PROPERTIES}


def mended(text: str) -> str:
    """The RDF/XML text, rewritten so that pyoxigraph reads it correctly. Most needs no change.

    >>> mended(f'<T xmlns:r="{RDF}" r:ID="1"/>')[-14:]
    'r:about="#1"/>'
    """
    if not any(re.search(sign, text) for sign in _SIGNS):
        return text
    try:
        return _Mending(text.encode(errors="replace")).result()
    except ExpatError:
        return text  # The parser of RDF says what is wrong.


class _Name(NamedTuple):
    namespace: str
    local: str
    prefix: str

    @staticmethod
    def of(reported: str) -> _Name:
        parts = reported.split(_SEPARATOR)
        return _Name(*[*parts, ""][:3]) if parts[1:] else _Name("", reported, "")

    def __str__(self) -> str:
        return f"{self.prefix}:{self.local}" if self.prefix else self.local


class _Mending:
    """One pass of expat over a document, which copies it with the faulty spans replaced."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._pieces: list[bytes] = []
        self._done = 0
        self._names = Memo(_Name.of)
        self._contents = [_NODES]
        self._text: list[str] = []
        self._leaf_start: int | None = None
        """Where the content of the open element starts, while that can be a literal."""
        self._declared: list[dict[str, str]] = [{"": "", "xml": ""}]
        """The namespaces that the XML literal has declared, at each of its open elements."""
        parser = self._parser = ParserCreate("utf-8", _SEPARATOR)
        parser.namespace_prefixes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.CommentHandler = lambda text: self._markup(f"<!--{text}-->")
        parser.ProcessingInstructionHandler = lambda *words: self._markup(
            f"<?{' '.join(filter(None, words))}?>"
        )

    def result(self) -> str:
        self._parser.Parse(self._data, True)
        return b"".join([*self._pieces, self._data[self._done :]]).decode()

    def _replace(self, start: int, end: int, text: str) -> None:
        self._pieces += self._data[self._done : start], text.encode()
        self._done = end

    def _characters(self, text: str) -> None:
        self._text.append(text.translate(_IN_TEXT) if self._contents[-1] == _XML else text)

    def _markup(self, text: str) -> None:
        if self._contents[-1] == _XML:
            self._text.append(text)

    def _start(self, reported: str, reported_attributes: dict[str, str]) -> None:
        name, place = self._names[reported], self._contents[-1]
        attributes = {self._names[key]: value for key, value in reported_attributes.items()}
        if place == _XML:
            self._text.append(self._canonical_tag(name, attributes))
            self._contents.append(_XML)
            return
        own = {key.local: value for key, value in attributes.items() if key.namespace == RDF}
        content = _NODES if name[:2] == (RDF, "RDF") else _PROPERTIES
        if place == _PROPERTIES:
            content = _BY_PARSE_TYPE.get(own.get("parseType"), _XML)
        self._contents.append(content)
        tag = _TAG.match(self._data, self._parser.CurrentByteIndex)
        assert tag
        written = tag[0].decode()
        if content == _XML or _ODD_ID.search(written) or _BROKEN_VALUE.search(written):
            new = _mended_tag(written, attributes, place == _NODES, content == _XML)
            self._replace(tag.start(), tag.end(), new)
        self._text.clear()
        self._leaf_start = None if written.endswith("/>") else tag.end()

    def _end(self, reported: str) -> None:
        content = self._contents.pop()
        if self._contents[-1] == _XML:
            self._declared.pop()
            self._text.append(f"</{_Name.of(reported)}>")
            return
        start, end = self._leaf_start, self._parser.CurrentByteIndex
        if start is not None and (content == _XML or b"<" in self._data[start:end]):
            self._replace(start, end, "".join(self._text).translate(_IN_TEXT))
        self._leaf_start = None

    def _canonical_tag(self, name: _Name, attributes: dict[_Name, str]) -> str:
        known = self._declared[-1]
        used = {n.prefix: n.namespace for n in (name, *(key for key in attributes if key.prefix))}
        new = {p: iri for p, iri in sorted(used.items()) if p != "xml" and known.get(p) != iri}
        self._declared.append(known | new)
        pairs = [(f"xmlns:{prefix}".rstrip(":"), iri) for prefix, iri in new.items()]
        pairs += ((str(key), value) for key, value in sorted(attributes.items()))
        spelt = "".join(f' {key}="{value.translate(_IN_ATTRIBUTES)}"' for key, value in pairs)
        return f"<{name}{spelt}>"


def _mended_tag(tag: str, attributes: Iterable[_Name], is_node: bool, holds_xml: bool) -> str:
    """A start tag with valid identifiers, and with an XML literal marked by its datatype.

    Line breaks move from inside a value to after it, so that errors keep their line numbers.
    """
    own = {str(name): name for name in attributes if name.namespace == RDF}

    def attribute(found: re.Match[str]) -> str:
        key, equals, quote, value = found.groups()
        breaks, value = "\n" * value.count("\n"), re.sub("[\t\n]", " ", value)
        _, local, prefix = own.get(key, ("", "", ""))
        if local == "parseType" and holds_xml:
            key, value = f"{prefix}:datatype", RDF + "XMLLiteral"
        elif local in ("ID", "nodeID") and not re.fullmatch(_NAME, value):
            is_subject = is_node and local == "ID"
            key = f"{prefix}:about" if is_subject else key
            value = f"#{value}" if is_subject else f"_{value.encode().hex()}"
        return f"{key}{equals}{quote}{value}{quote}{breaks}"

    return _ATTRIBUTE.sub(attribute, tag)
