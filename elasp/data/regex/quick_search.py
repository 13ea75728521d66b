"""Simple XPath patterns as patterns of `re`, which searches some fifty times faster.

The translation is exact for ASCII text, since each class is spelt out as its ASCII characters. `re`
backtracks without memoisation. To keep its worst case small, a quantifier may follow only a single
character or class, and the text must be shorter than a bound that depends on the pattern.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from elasp.data.regex.characters import Characters
from elasp.data.regex.compiler import compiled

_MOST_CHOICES = 10**8
_TOKEN = r"""(?xs)
    (?P<structure>\(\?:|[()|^$])
  | (?P<atom>\\[pP]\{[^}]*\}|\\[^1-9]|\[(?:\\.|[^][\\])*\]|[^][?*+{\\])
    (?P<repeat>(?:[?*+]|\{[0-9]{1,3}(?:,[0-9]{0,3})?\})\??)?"""


class QuickPattern(NamedTuple):
    """A pattern of `re`, which may be used on ASCII text of fewer than `longest` characters."""

    pattern: re.Pattern[str]
    longest: float


def translated(pattern: str, flags: str) -> QuickPattern | None:
    """The translation of a valid XPath pattern, or None if it is not simple enough."""
    tokens = list(re.finditer(_TOKEN, pattern))
    if not set(flags) <= set("si") or sum(len(token[0]) for token in tokens) < len(pattern):
        return None
    parts, forks, loops = [], 0, 0
    for token in tokens:
        if token["structure"]:
            parts.append(r"\Z" if token[0] == "$" else token[0])
            forks += token[0] == "|"
            continue
        characters, repeat = compiled(token["atom"], flags).instructions[0], token["repeat"] or ""
        assert isinstance(characters, Characters)
        listed = "".join(rf"\x{code:02x}" for code in range(128) if characters.has(chr(code)))
        parts.append(rf"[{listed}\x80]{repeat}")  # No class of `re` may be empty.
        forks += repeat[:1] == "?"
        loops += repeat[:1] in ("*", "+") or "," in repeat
    # On n characters, `re` tries about 2^forks * n^loops ways from each of n starts.
    return QuickPattern(re.compile("".join(parts)), (_MOST_CHOICES >> forks) ** (1 / (loops + 1)))
