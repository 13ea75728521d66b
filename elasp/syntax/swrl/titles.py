"""What messages call a rule."""

from __future__ import annotations

import re
from collections.abc import Iterable

from elasp import model as m
from elasp.syntax.common import spelling
from elasp.syntax.common.names import Names

_LIBRARY_IRI = r"<http://\w+\.stanford\.edu/ontologies/[^>]*/(\w+)\.owl#(\w+)>"


def rule_title(rule: m.Rule, notes: Iterable[m.Annotation], names: Names) -> str:
    """The rdfs:label among a rule's annotations in quotes, or else its text in backticks."""
    from elasp.syntax.manchester.writer import manchester

    for note in notes:
        if note.property == m.LABEL and isinstance(note.value, m.Literal) and note.value.lexical:
            return spelling.visible(spelling.quoted(note.value.lexical))
    return f"`{with_library_prefixes(manchester(rule, names.caption))}`"


def with_library_prefixes(text: str) -> str:
    """The text with the IRIs of Protégé's built-ins shortened. The prefix is the file's name.

    >>> with_library_prefixes(f"<{m.SWRLM}sqrt> is unknown")
    'swrlm:sqrt is unknown'
    """
    return re.sub(_LIBRARY_IRI, r"\1:\2", text)
