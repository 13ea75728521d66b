"""Counts and lists as parts of English sentences."""

from __future__ import annotations

from collections.abc import Sequence

NAMES_SHOWN = 8


def counted(number: int, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "class"), counted(1200, "class"), counted(0, "axiom")
    ('1 class', '1,200 classes', '0 axioms')
    """
    if number != 1:
        noun = noun[:-1] + "ies" if noun[-1] == "y" else noun + ("es" if noun[-1] == "s" else "s")
    return f"{number:,} {noun}"


def abridged(names: Sequence[str], limit: int | None = NAMES_SHOWN) -> str:
    """As many of the names as the limit allows.

    >>> abridged(["a", "b", "c"], 1)
    'a and 2 more'
    """
    rest = len(names) - len(names[:limit])
    return ", ".join(names[:limit]) + (f" and {rest:,} more" if rest else "")
