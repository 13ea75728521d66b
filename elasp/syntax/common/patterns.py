"""Regular expressions that compile quickly."""

from __future__ import annotations

import re
from functools import cache


def compiled_for(text: str, pattern: str) -> re.Pattern[str]:
    """A pattern to search this text with. Outside ASCII it may name characters, but no ranges.

    Each set with a character beyond Latin-1 costs `re` a table of 65,536 entries. A text in ASCII
    has none of them, so one Latin-1 letter, which it lacks too, can stand for them all.

    >>> compiled_for("a <= b", "[<≤]").pattern, compiled_for("a ≤ b", "[<≤]").pattern
    ('[<ÿ]', '[<≤]')
    """
    return _compiled(pattern, text.isascii())


@cache
def _compiled(pattern: str, is_for_ascii: bool) -> re.Pattern[str]:
    return re.compile(re.sub(r"[^\x00-\x7f]", "ÿ", pattern) if is_for_ascii else pattern)
