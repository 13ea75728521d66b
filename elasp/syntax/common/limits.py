"""How much input is too much. The limits lie well above real use, and below what would crash."""

from __future__ import annotations

import re

from elasp.errors import InputError

MIB = 2**20

MAX_FILE_SIZE = 1024 * MIB
MAX_UNPACKED_SIZE = MAX_FILE_SIZE
MAX_PACKING_RATIO = 200
"""How many times its own size a gzip file may unpack to, beyond 16 MiB."""

MAX_DOWNLOAD_SIZE = 256 * MIB
MAX_DOWNLOAD_SECONDS = 120.0
MAX_DOWNLOADS = 200
MAX_ENTITY_GROWTH = 64 * MIB
MAX_IRI_GROWTH = 64 * MIB
"""By how much the distinct, expanded IRIs of an RDF file may exceed ten times its size."""

MAX_CARDINALITY = 100_000
MAX_SHARED_NODES = 200_000
"""By how many the nodes visited to unfold shared blank nodes may exceed ten times the triples."""

MAX_NESTING = {
    "json-ld": 500,
    "turtle": 1_000,
    "rdf/xml": 10_000,
}
"""The levels of brackets or elements. An RDF list may nest once for each of its members."""

_STRING = r'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)'
_TURTLE_STRINGS = (
    r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:"""|\\?\Z)',
    r"'''(?:[^'\\]++|\\.|'(?!''))*+(?:'''|\\?\Z)",
    _STRING,
    _STRING.replace('"', "'"),
)
_TOKENS = {
    "json-ld": rf"{_STRING}|([\[\]{{}}])",
    "turtle": "|".join(_TURTLE_STRINGS) + r"|<(?!<)[^<>]*+>|#[^\n]*+|\\.|([\[\](){}]|<<|>>)",
}
_OPENERS = frozenset(("(", "[", "{", "<<"))


def too_deep(file: str, limit: int, line: int | None = None) -> InputError:
    """The refusal of input that is nested too deeply."""
    cause = f"The nesting is deeper than the limit of {limit:,} levels"
    return InputError(cause, file, line, "Give the inner expressions names of their own")


def check_cardinality(number: int, file: str | None = None) -> None:
    """Raise `InputError` if the number of a cardinality restriction is above the limit."""
    if number > MAX_CARDINALITY:
        raise InputError(
            f"A cardinality is above the limit of {MAX_CARDINALITY:,}",
            file,
            cure="Record such a count as the value of a data property",
        )


def check_nesting(text: str, syntax: str, file: str) -> None:
    """Refuse Turtle or JSON that nests deeper than its parser can follow."""
    limit = MAX_NESTING[syntax]
    if sum(map(text.count, _OPENERS)) <= limit:
        return
    depth = 0
    for token in re.finditer(_TOKENS[syntax], text, re.DOTALL):
        if token[1] in _OPENERS:
            depth += 1
            if depth > limit:
                raise too_deep(file, limit, text.count("\n", 0, token.start()) + 1)
        elif token[1] and depth:
            depth -= 1
