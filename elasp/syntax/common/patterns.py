"""Regular expressions that compile quickly."""

from __future__ import annotations

import re
from functools import cache


def compiled_for(text: str, pattern: str) -> re.Pattern[str]:
    """The pattern, compiled for searching this one text.

    A character set with a member beyond Latin-1 is slow to compile, since `re` builds a table of
    65,536 entries for it. If the text is ASCII, no such character can match, so each is replaced by
    `ÿ`, which cannot match either. For this to be right, the pattern must have no ranges beyond
    ASCII.

    >>> compiled_for("a <= b", "[<≤]").pattern, compiled_for("a ≤ b", "[<≤]").pattern
    ('[<ÿ]', '[<≤]')
    """
    return _compiled(pattern, text.isascii())


@cache
def _compiled(pattern: str, is_for_ascii: bool) -> re.Pattern[str]:
    return re.compile(re.sub(r"[^\x00-\x7f]", "ÿ", pattern) if is_for_ascii else pattern)
