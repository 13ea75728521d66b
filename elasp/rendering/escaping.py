r"""Text from an ontology, made harmless in each place where it is shown."""

from __future__ import annotations

import re

# Control characters, line separators, and the marks that reorder the text around them.
_INVISIBLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
_HTML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;"})
_DOT = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def terminal(text: str) -> str:
    r"""One line that cannot steer a terminal.

    >>> print(terminal("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    if text.isprintable():
        return text
    return re.sub(_INVISIBLE, lambda found: ascii(found[0])[1:-1], text)


def terminal_lines(text: str) -> str:
    """Like `terminal`, but line ends and tabs are kept."""
    return re.sub(r"[^\t\r\n]+", lambda found: terminal(found[0]), text)


def markdown(text: str) -> str:
    r"""Inline Markdown, fit for a table cell, without links, mentions, emphasis or tags.

    >>> print(markdown("[a](b) | <i>"))
    \[a\](b) \| \<i\>
    """
    marks = r"[\\`*_\[\]<>|~&#!$@]|:(?=//)|(?<=www)\.|^[-+=]"
    escaped = re.sub(marks, r"\\\g<0>", terminal(text).strip())
    return re.sub(r"^(\d+)([.)])", r"\1\\\2", escaped)


def html(text: str) -> str:
    """The content of an HTML or SVG element, or of a quoted attribute.

    >>> html('<a href="x">')
    '&lt;a href=&quot;x&quot;&gt;'
    """
    return terminal(text).translate(_HTML)


def dot(text: str) -> str:
    r"""A DOT string, with its quotes.

    >>> print(dot('say "\\N"'))
    "say \"\\N\""
    """
    return f'"{terminal(text).translate(_DOT)}"'


def cell(text: str) -> str:
    """A CSV field, before quoting, that no spreadsheet takes for a formula. Numbers are kept.

    >>> cell("=SUM(A1)"), cell("-1.5")
    ("'=SUM(A1)", '-1.5')
    """
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    return text if re.fullmatch(r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else f"'{text}"
