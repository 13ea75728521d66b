"""The wording that the warnings and caveats about queries share."""

from __future__ import annotations

from collections.abc import Sequence

from elasp.syntax.common.names import Names
from elasp.syntax.common.spelling import bracketed

_MOST_NAMED = 5


def listed(names: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def never_mentioned(iri: str, names: Names) -> str:
    """The warning for a term of a query that the ontology does not have."""
    advice = "Check its namespace."
    if guess := names.suggestion(bracketed(iri)):
        meant = names.spelt_out(guess) or guess
        short, label = names.short(meant), names.label(meant)
        is_code = label != short and any(map(str.isdigit, short))
        advice = f"Did you mean {guess} ({label})?" if is_code else f"Did you mean {guess}?"
    return f"The ontology never mentions <{iri}>. {advice}"
