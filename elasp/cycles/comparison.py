"""Where the descriptive, gfp and lfp hierarchies of one terminology differ."""

from __future__ import annotations

from typing import NamedTuple

from elasp.inference.answers import Classification
from elasp.model import NOTHING, Class


class Disagreement(NamedTuple):
    """Whether `sub` ⊑ `sup` under each semantics. None means that it was not settled."""

    sub: Class
    sup: Class
    descriptive: bool | None
    gfp: bool | None
    lfp: bool | None


def disagreements(
    descriptive: Classification, gfp: Classification, lfp: Classification
) -> list[Disagreement]:
    """The subsumptions that one semantics proves and another refutes, sorted.

    An empty class is below every class. That is said once, with owl:Nothing as `sup`.
    """
    three = descriptive, gfp, lfp
    claims = {(sub, NOTHING) for found in three for sub in found.unsatisfiable}
    for sub in {sub for found in three for sub in found.subsumers}:
        above = [f.subsumers.get(sub, frozenset()) for f in three if sub not in f.unsatisfiable]
        disputed = frozenset.union(*above) - frozenset.intersection(*above)
        claims.update((sub, sup) for sup in disputed)
    ordered = sorted(claims, key=lambda claim: (claim[0], claim[1] != NOTHING, claim[1]))
    rows = (Disagreement(*claim, *(_holds(found, *claim) for found in three)) for claim in ordered)
    return [row for row in rows if False in (row.descriptive, row.gfp, row.lfp)]


def _holds(found: Classification, sub: Class, sup: Class) -> bool | None:
    if sub in found.unsatisfiable or sup in found.subsumers.get(sub, ()):
        return True
    return None if found.caveats else False
