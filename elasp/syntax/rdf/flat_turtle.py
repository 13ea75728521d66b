"""Turtle without nesting, and N-Triples, read by splitting text instead of parsing it.

Large data is nearly always written as `s p o .`, perhaps shortened with `;` and `,`. Once these
are spelt out with ditto marks, every fourth word is a full stop, and the columns are slices:

    :a :p 1 ; :q 2 , 3 .    becomes    :a :p 1 .  〃 :q 2 .  〃 〃 3 .

The words that are new are then checked and converted, all of one kind at a time. Any piece of text
that has anything else in it is left to a parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse, repeat
from operator import add
from typing import Any

from elasp.model import RDF, XSD, Literal
from elasp.structures.memo import Memo
from elasp.syntax.common.iris import NOT_IN_IRIS
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.columns import Columns, Node
from elasp.syntax.rdf.nodes import Nodes

_DITTO = "\x01"
_MOST_WORDS = 10_000  # A larger cache of words no longer fits that of the processor.
_REFUSED = b"\\\x01\x02\x03\x04\x05\x06\x0b\x0c\x1c\x1d\x1e\x1f"
_WIDE_SPACE = "[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
# While the text is split, control characters stand in for what would split a string.
_HIDE = bytes.maketrans(b" \t;,#", b"\x02\x03\x04\x05\x06")
_REVEAL = bytes.maketrans(b"\x02\x03\x04\x05\x06", b" \t;,#")

_LOCAL = r"[A-Za-z0-9_][A-Za-z0-9_.-]*+(?<!\.)"
_PREFIXED = rf"((|[A-Za-z][A-Za-z0-9_-]*+):({_LOCAL}))"
_IRI = r"""(<([A-Za-z][A-Za-z0-9+.-]*+:[^\x00-\x20"<>\\^`{|}\x7f-\x9f]*+)>)"""
_STRING = r'"[^"\n]*+"[^"\n]*+'
_LANGUAGE = r"@[A-Za-z]++(?:-[A-Za-z0-9]++)*+"
_BARE = {
    XSD + "integer": r"[+-]?[0-9]++",
    XSD + "decimal": r"[+-]?[0-9]*+\.[0-9]++",
    XSD + "double": r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][+-]?[0-9]++",
    XSD + "boolean": r"true|false",
}


class _NotFlat(Exception):
    """The text needs a parser."""


class FlatReader:
    """Reads pieces of one file while its prefixes stay the same."""

    def __init__(self, nodes: Nodes, prefixes: Mapping[str, str]) -> None:
        self.prefixes = prefixes
        self._nodes = nodes
        self._namespaces = {
            prefix: namespace
            for prefix, namespace in prefixes.items()
            if namespace[:1].isalpha() and not NOT_IN_IRIS.search(namespace)
        }
        self._words: dict[str, Any] = {_DITTO: None}
        self._verbs = Memo[str, Any](self._named)
        self._verbs.update({_DITTO: None, "a": v.TYPE})
        self._datatypes = Memo[str, str](self._datatype)
        self._languages = Memo[str, str](lambda tag: tag[1:].lower() if tag[:1] == "@" else "")

    def read(self, statements: bytes, into: Columns) -> bool:
        """Add the triples of some whole statements if all are flat, and say whether they were."""
        try:
            words = _words(statements)
            verbs = list(map(self._verbs.__getitem__, words[1::4]))
            ends = self._nodes_of(words[::2])
        except _NotFlat:
            return False
        subjects = ends[::2]
        if Literal in set(map(type, subjects)):
            return False
        into.subjects += _without_dittos(subjects)
        into.predicates += _without_dittos(verbs)
        into.objects += ends[1::2]
        return True

    def _nodes_of(self, words: Sequence[str]) -> list[Any]:
        known = self._words
        if len(known) > _MOST_WORDS:
            known = self._words = {_DITTO: None}
        if new := dict.fromkeys(filterfalse(known.__contains__, words)):
            left, lines = len(new), "\n".join(["", *new, ""])
            for spelt, nodes in self._conversions(lines):
                known.update(zip(spelt, nodes, strict=True))
                if not (left := left - len(spelt)):
                    break
            else:
                raise _NotFlat
        return list(map(known.__getitem__, words))

    def _conversions(self, lines: str) -> Iterator[tuple[Sequence[str], Iterable[Node]]]:
        """For each kind of term, its words and their nodes. `lines` has one word on each line."""
        if found := _lines_like(_IRI, lines):
            spelt, iris = zip(*found, strict=True)
            self._nodes.spend(sum(map(len, iris)))
            yield spelt, iris
        if found := _lines_like(_STRING, lines):
            pieces = "".join(found).encode().translate(_REVEAL).decode().split('"')
            datatypes = list(map(self._datatypes.__getitem__, pieces[2::2]))
            languages = map(self._languages.__getitem__, pieces[2::2])
            yield found, Literal.many(pieces[1::2], datatypes, languages)
        if found := _lines_like(_PREFIXED, lines):
            spelt, prefixes, local_names = zip(*found, strict=True)
            if not self._namespaces.keys() >= set(prefixes):
                raise _NotFlat
            namespaces = list(map(self._namespaces.__getitem__, prefixes))
            self._nodes.spend(sum(map(len, namespaces)))
            yield spelt, map(add, namespaces, local_names)
        if found := _lines_like("_:" + _LOCAL, lines):
            yield found, [self._nodes.labelled[word[2:]] for word in found]
        for datatype, pattern in _BARE.items():
            found = _lines_like(pattern, lines)
            yield found, Literal.many(found, repeat(datatype), repeat(""))

    def _named(self, word: str) -> str:
        if not word or word[0] in '"_':
            raise _NotFlat
        (node,) = self._nodes_of([word])
        if not isinstance(node, str):
            raise _NotFlat
        return node

    def _datatype(self, suffix: str) -> str:
        """The datatype of a string, by what follows its closing quote."""
        if not suffix:
            return XSD + "string"
        if re.fullmatch(_LANGUAGE, suffix):
            return RDF + "langString"
        if not suffix.startswith("^^"):
            raise _NotFlat
        datatype = self._named(suffix[2:])
        if datatype in (RDF + "PlainLiteral", RDF + "langString", RDF + "dirLangString"):
            raise _NotFlat
        return datatype


def _lines_like(pattern: str, lines: str) -> list[Any]:
    grouped = pattern if pattern[0] == "(" else f"({pattern})"
    return re.findall(rf"\n{grouped}(?=\n)", lines)


def _words(data: bytes) -> list[str]:
    """Subject, verb, object and full stop for each triple, with dittos for what is left out."""
    if any(map(data.__contains__, _REFUSED)):
        raise _NotFlat
    if b'"' in data:
        pieces = data.split(b'"')
        strings = b'"'.join(pieces[1::2])
        if len(pieces) % 2 == 0 or b"\n" in strings or b"\r" in strings:
            raise _NotFlat
        if (hidden := strings.translate(_HIDE)) != strings:
            pieces[1::2] = hidden.split(b'"')
            data = b'"'.join(pieces)
    if not data.endswith(b" .\n"):
        data = data.replace(b".\n", b" .\n")
    text = data.replace(b";", b" . \x01 ").replace(b",", b" . \x01 \x01 ").decode()
    if not text.isascii() and re.search(_WIDE_SPACE, text):
        raise _NotFlat
    words = text.split()
    if not _is_aligned(words):
        words = re.sub(r"\s#[^\r\n]*+", "", " " + text).split()
        if not _is_aligned(words):
            raise _NotFlat
    return words


def _is_aligned(words: list[str]) -> bool:
    return len(words) == 4 * words[3::4].count(".")


def _without_dittos(column: list[Any]) -> list[Any]:
    """The column with each ditto, which is None here, replaced by the node above it."""
    last = None
    return column if all(column) else [last := node or last for node in column]
