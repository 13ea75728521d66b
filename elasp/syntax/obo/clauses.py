"""The parts of a line: `tag: value [xrefs] {qualifiers} ! comment`."""

from __future__ import annotations

import re
from typing import NamedTuple

_QUOTED = r'"((?:[^"\\]++|\\.)*+)"'
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_BLOCK = rf'\{{((?:[^"{{}}\\]++|\\.|{_STRING})*+)\}}'
_END = rf"\s*+(?:{_BLOCK})?\s*+(?:!.*)?"
_WORDS = re.compile(rf"((?:[^\\!{{]++|\\.)*+){_END}")
_QUALIFIER = re.compile(rf'([^\s=,"]++)\s*+=\s*+(?:{_QUOTED}|([^\s,]*+))')
_TEXT_END = re.compile(rf"\\.|(?<!\S)(!|(?=\{{[^\s=]++\s*+=){_BLOCK}\s*+(?:!|$))")
_QUOTED_VALUE = re.compile(
    rf'\s*+{_QUOTED}((?:[^\\!{{\["]++|\\.)*+)(?:\[((?:[^"\]\\]++|\\.|{_STRING})*+)\])?{_END}'
)
_XREF = re.compile(rf'((?:[^,"\\]++|\\.)++)(?:{_STRING})?(?:\s*+{_BLOCK})?')
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}

Qualifiers = list[tuple[str, str]]


class Quoted(NamedTuple):
    """A value that starts with a string in quotes."""

    text: str
    words: list[str]
    xref_list: str
    block: str


def unescaped(text: str) -> str:
    """The text without its backslashes."""
    if "\\" not in text:
        return text
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text)


def identifiers(value: str) -> tuple[list[str], str] | None:
    """The words of a value and its block of qualifiers, or None if that is not closed.

    >>> identifiers(' part_of GO:1 {source="x"} ! nucleus')
    (['part_of', 'GO:1'], 'source="x"')
    """
    words = value.partition("!")[0]
    if "{" not in words and "\\" not in words:
        return words.split(), ""
    if not (found := _WORDS.fullmatch(value)):
        return None
    return list(map(unescaped, re.findall(r"(?:[^\s\\]++|\\.)++", found[1]))), found[2] or ""


def unquoted(value: str) -> tuple[str, str]:
    """The text of a value and its block of qualifiers, without the comment.

    Braces that do not hold `name=value` at the end are text, as in the names of chemicals.
    """
    if "!" in value or "{" in value:
        for found in _TEXT_END.finditer(value):
            if found[1]:
                return unescaped(value[: found.start()].strip()), found[2] or ""
    return unescaped(value.strip()), ""


def quoted(value: str) -> Quoted | None:
    """The parts of a value such as `"text" EXACT [PMID:1]`, if it has that form."""
    found = _QUOTED_VALUE.fullmatch(value)
    return found and Quoted(unescaped(found[1]), found[2].split(), found[3] or "", found[4] or "")


def xref(value: str) -> tuple[str, str | None, str]:
    """The identifier in an xref, its description, and its block of qualifiers."""
    start = re.match(r'[^"!{]*\s(?=")', value) if '"' in value else None
    if start and (description := quoted(value[start.end() :])):
        return unescaped(start[0].strip()), description.text, description.block
    text, block = unquoted(value)
    return text, None, block


def xrefs(xref_list: str) -> list[str]:
    """The identifiers in a list of xrefs."""
    found = (unquoted(identifier)[0] for identifier, _ in _XREF.findall(xref_list))
    return list(filter(None, found))


def qualifiers(block: str) -> Qualifiers:
    """The names and values in a block."""
    return [(name, unescaped(text or bare)) for name, text, bare in _QUALIFIER.findall(block)]
