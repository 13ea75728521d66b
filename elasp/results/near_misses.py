"""Why a fact does not follow, as Python values and as JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from elasp.debug.why_not.misses import Miss
from elasp.report.findings import Wording
from elasp.report.why_not import also_missing, explanation
from elasp.syntax.functional.writer import functional

if TYPE_CHECKING:
    from elasp.results.conflicts import Statement


class NearMiss(NamedTuple):
    """A rule or definition that would conclude a fact, with the first of its atoms that fails.

    `axiom` is None where a class expression is only taken apart. `reason` is a code, and `text`
    says it in words. `why_not` has the near misses of the missing atom.
    """

    axiom: Statement | None
    matched: list[str]
    missing: str
    reason: str
    text: str
    why_not: list[NearMiss]


def near_miss(miss: Miss, wording: Wording) -> NearMiss:
    """With atoms as a rule file has them."""
    from elasp.results.conflicts import statement

    return NearMiss(
        statement(miss.origin, wording) if miss.origin else None,
        list(map(wording.text, miss.matched)),
        wording.text(miss.missing),
        miss.cause,
        f"{wording.text(miss.missing)}: {explanation(miss, wording)}",
        [near_miss(each, wording) for each in miss.below],
    )


def as_json(miss: Miss, wording: Wording) -> dict[str, object]:
    """With the axiom and the atoms in functional syntax."""
    origin = miss.origin
    return {
        "axiom": origin and functional(origin),
        "name": origin and wording.label(origin),
        "source": origin and wording.source(origin),
        "matched": list(map(functional, miss.matched)),
        "missing": functional(miss.missing),
        "also_missing": list(map(functional, also_missing(miss))),
        "reason": miss.cause,
        "text": near_miss(miss, wording).text,
        "why_not": [as_json(each, wording) for each in miss.below],
    }
