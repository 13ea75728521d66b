"""The character classes of XML Schema's regular expressions."""

from __future__ import annotations

import sys
import unicodedata
from functools import cache
from itertools import groupby
from typing import NamedTuple

Ranges = tuple[tuple[int, int], ...]
"""Code points, each pair from the first to the last."""


class Characters(NamedTuple):
    """A character class: the union of `ranges`, Unicode `categories` and other `classes`.

    If it is `negated`, it is the complement of that union. The class `without` is subtracted last.
    With `any_case`, the ranges also take the case variants of their characters.
    """

    ranges: Ranges = ()
    categories: tuple[str, ...] = ()
    classes: tuple[Characters, ...] = ()
    negated: bool = False
    without: Characters | None = None
    any_case: bool = False

    def has(self, character: str) -> bool:
        """Whether the character is in the class."""
        points = list(map(ord, case_variants(character) if self.any_case else character))
        listed = (
            any(first <= point <= last for point in points for first, last in self.ranges)
            or unicodedata.category(character).startswith(self.categories)
            or any(other.has(character) for other in self.classes)
        )
        return listed != self.negated and not (self.without and self.without.has(character))

    def boundaries(self) -> set[int]:
        """The code points at which membership may change. `any_case` is ignored."""
        found = {point for first, last in self.ranges for point in (first, last + 1)}
        if self.categories:
            found |= _category_boundaries()
        for other in filter(None, (*self.classes, self.without)):
            found |= other.boundaries()
        return found


def case_variants(character: str) -> str:
    """The characters with the same lower case or the same upper case, as XPath defines them.

    >>> sorted(set(case_variants("σ")))
    ['Σ', 'ς', 'σ']
    """
    by_lower, by_upper = _cased_characters()
    return character + by_lower.get(character.lower(), "") + by_upper.get(character.upper(), "")


@cache
def _cased_characters() -> tuple[dict[str, str], dict[str, str]]:
    by_lower: dict[str, str] = {}
    by_upper: dict[str, str] = {}
    for character in map(chr, range(0x20000)):  # The later planes have no script with case.
        if (lower := character.lower()) != (upper := character.upper()):
            by_lower[lower] = by_lower.get(lower, "") + character
            by_upper[upper] = by_upper.get(upper, "") + character
    return by_lower, by_upper


@cache
def _category_boundaries() -> frozenset[int]:
    runs = groupby(map(chr, range(sys.maxunicode + 1)), unicodedata.category)
    return frozenset(ord(next(run)) for _, run in runs)


def spanning(ends: str) -> Characters:
    """A class of ranges, given as pairs of first and last characters: "az09" for `[a-z0-9]`."""
    return Characters(tuple(zip(map(ord, ends[::2]), map(ord, ends[1::2]), strict=True)))


ALPHABET = spanning("\x01\ud7ff\ue000\ufffd\U00010000\U0010ffff")
"""The characters of XML 1.1, of which strings are made."""

_NAME_START = (
    "::AZ__az\xc0\xd6\xd8\xf6\xf8\u02ff\u0370\u037d\u037f\u1fff\u200c\u200d\u2070\u218f"
    "\u2c00\u2fef\u3001\ud7ff\uf900\ufdcf\ufdf0\ufffd\U00010000\U000effff"
)

ESCAPES = {
    "s": spanning("\t\n\r\r  "),
    "i": spanning(_NAME_START),
    "c": spanning(_NAME_START + "-.09\xb7\xb7\u0300\u036f\u203f\u2040"),
    "d": Characters(categories=("Nd",)),
    "w": Characters(categories=("P", "Z", "C"), negated=True),
}
r"""The classes of `\s`, `\i`, `\c`, `\d` and `\w`. A capital letter names the complement."""

_CATEGORIES = {
    "L": "ultmo", "M": "nce", "N": "dlo", "P": "cdseifo", "Z": "slp", "S": "mcko", "C": "cfon",
}  # fmt: skip

_BLOCKS = {
    "IsBasicLatin": (0x0, 0x7F),
    "IsLatin-1Supplement": (0x80, 0xFF),
    "IsLatinExtended-A": (0x100, 0x17F),
    "IsLatinExtended-B": (0x180, 0x24F),
    "IsGreek": (0x370, 0x3FF),
    "IsGreekandCoptic": (0x370, 0x3FF),
    "IsCyrillic": (0x400, 0x4FF),
    "IsHebrew": (0x590, 0x5FF),
    "IsArabic": (0x600, 0x6FF),
    "IsDevanagari": (0x900, 0x97F),
    "IsThai": (0xE00, 0xE7F),
    "IsHiragana": (0x3040, 0x309F),
    "IsKatakana": (0x30A0, 0x30FF),
    "IsCJKUnifiedIdeographs": (0x4E00, 0x9FFF),
}


def with_property(name: str) -> Characters | None:
    """The characters of a Unicode category or block, if it is a known one."""
    if name[:1] in _CATEGORIES and len(name) <= 2 and name[1:] in _CATEGORIES[name[0]]:
        return Characters(categories=(name,))
    return Characters((_BLOCKS[name],)) if name in _BLOCKS else None
