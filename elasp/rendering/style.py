"""Colour for terminals. Text must be escaped before it is painted."""

from __future__ import annotations

_CODES = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33, "cyan": 36}


def paint(text: str, style: str, colour: bool) -> str:
    """The text in a style, if there is to be colour at all."""
    return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if colour and text else text
