"""Why properties are unsatisfiable: one minimal set of axioms for each."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict
from elasp.debug.conflicts import ConflictSearch
from elasp.debug.satisfiability import NamedProperty, SatisfiabilityChecker
from elasp.model import Axiom, Expression


class PropertyConflict(NamedTuple):
    """A minimal set of axioms that makes a property unsatisfiable.

    If `outlasts_repair`, the property is still unsatisfiable after the repair, and none of the
    axioms is in the repair.
    """

    property: NamedProperty
    axioms: Conflict
    outlasts_repair: bool


def property_conflicts(
    checker: SatisfiabilityChecker,
    properties: Sequence[NamedProperty],
    repair: Collection[Axiom],
    budget: Budget,
    caveats: Caveats,
) -> Iterator[PropertyConflict]:
    """Yield one conflict for each of some unsatisfiable properties.

    Most are unsatisfiable because their domain or range is. The axioms that empty such a class are
    searched for once, and reused for the other properties that have it as domain or range.
    """
    if not properties:
        return
    probes = {name: probe for probe, name in checker.probes.items()}
    left = set(checker.unsatisfiable([probes[name] for name in properties], budget, repair)[0])
    emptying: dict[tuple[Expression, bool], list[Axiom]] = {}
    for done, name in enumerate(properties):
        budget.report("Explaining properties", done, len(properties))
        probe = probes[name]
        outlasts = probe in left
        module = checker.module([probe], repair if outlasts else ())
        ends = {axiom: (end, outlasts) for axiom in module if (end := _end(axiom, name))}
        for axiom, end_class in ends.items():
            if end_class in emptying and name not in m.signature(emptying[end_class]):
                found: Conflict | None = tuple(sorted([axiom, *emptying[end_class]]))
                break
        else:
            given = checker.definitions([probe])
            found = next(iter(ConflictSearch(module, [probe], budget, caveats, given=given)), None)
            own = [axiom for axiom in found or () if name in axiom.walk()]
            if found and len(own) == 1 and own[0] in ends:
                emptying[ends[own[0]]] = [axiom for axiom in found if axiom != own[0]]
        if found:
            yield PropertyConflict(name, found, outlasts)


def _end(axiom: Axiom, name: NamedProperty) -> m.Class | None:
    """The named class that the axiom states as the domain or the range of the property, if any."""
    match axiom:
        case m.Domain(role, m.Class() as end) | m.Range(role, m.Class() as end) if role == name:
            return end
    return None
