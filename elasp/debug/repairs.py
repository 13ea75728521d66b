"""Chooses, among the smallest repairs, those that lose the fewest subsumptions.

The subsumptions that count are those between named classes in the Horn closure. That closure does
not put an unsatisfiable class below every class, so only those that the author intended count.
"""

from __future__ import annotations

import math
from bisect import insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.hitting import members_of_smallest, restricted, smallest_hitting_sets
from elasp.debug.satisfiability import SatisfiabilityChecker
from elasp.model import Axiom
from elasp.structures.memo import Memo

FEW_REPAIRS = 32
"""If there are at most this many smallest repairs, the loss of each is counted."""

SHORTLIST = 3
"""If there are more, the loss is counted for this many beyond the number asked for."""


class Repair(NamedTuple):
    """A set of axioms whose removal breaks the conflicts, and what is known about it."""

    axioms: tuple[Axiom, ...]
    confirmed: bool = False
    """Whether reasoning without them has shown that no conflict is left."""
    lost: int | None = None
    """How many subsumptions are lost, or None if there was no time to count them."""
    tied: bool = False
    """Whether another repair of this size is known to lose just as many."""
    alone: bool = True
    """Whether there is no other repair of this size."""


class Losses:
    """Counts the subsumptions that no longer follow without some axioms."""

    def __init__(self, checker: SatisfiabilityChecker, budget: Budget) -> None:
        self._checker, self._budget = checker, budget
        self._classes = {checker.clauses.atom(named) for named in checker.classes}
        self._knows_all = False
        self._counted: dict[tuple[int, tuple[int, ...]], int] = {}
        """The loss of a class, by its atom and the sources of the removed axioms that it uses."""

    def count(self, removed: Sequence[Axiom], enough: float = math.inf) -> int:
        """The number of subsumptions lost without the axioms. Counting may stop at `enough`."""
        before = self._checker.closure
        sources = [
            s for s in sorted(self._checker.positions(removed)) if not before.only_refutes(s)
        ]
        if not sources:
            return 0
        if not self._knows_all:
            # Try first with the classes derived so far and those that the axioms mention.
            for name in m.signature(removed):
                if isinstance(name, m.Class):
                    before.of(self._checker.clauses.atom(name))
            if enough < math.inf and (lost := self._among_known(sources, enough)) >= enough:
                return lost
            for atom in self._classes:
                before.of(atom)
            self._knows_all = True
        return self._among_known(sources, enough)

    def _among_known(self, sources: list[int], enough: float) -> int:
        """The loss among the classes that the closure has derived atoms for so far."""
        before, lost = self._checker.closure, 0
        used: defaultdict[int, tuple[int, ...]] = defaultdict(tuple)
        for source in sources:
            for atom in before.users(source) & self._classes:
                used[atom] += (source,)
        after = before.without(sources, self._budget)
        for key in used.items():
            if key not in self._counted:
                gone = before.of(key[0]) - after.of(key[0])
                self._counted[key] = len(gone & self._classes)
            if (lost := lost + self._counted[key]) >= enough:
                break
        return lost


def smallest_repairs(
    conflicts: Sequence[Sequence[Axiom]], count: int, budget: Budget, losses: Losses | None
) -> list[Repair]:
    """Up to `count` smallest hitting sets of some non-empty conflicts, least loss first.

    If there are few, all are compared. Otherwise clingo ranks them by the sum of what their axioms
    lose one at a time. That sum is only an estimate, since two axioms may lose the same
    subsumption, or lose one only together. So the first few are then counted exactly and ranked
    again. Without `losses`, any smallest sets are given.
    """
    axioms = sorted({axiom for conflict in conflicts for axiom in conflict})
    number = {axiom: position for position, axiom in enumerate(axioms)}
    parts = [[number[axiom] for axiom in conflict] for conflict in conflicts]

    def cheapest(weights: dict[int, int], limit: int) -> list[tuple[Axiom, ...]]:
        found = islice(smallest_hitting_sets(parts, weights, budget), limit)
        return [tuple(axioms[i] for i in each) for each in found]

    pool = members_of_smallest(parts, budget)
    parts = restricted(parts, pool)
    shortlist = cheapest({}, max(count, FEW_REPAIRS) + 1)
    alone = len(shortlist) == 1
    if losses is None:
        return [Repair(each, alone=alone) for each in sorted(shortlist[:count])]
    if len(shortlist) > max(count, FEW_REPAIRS):
        optional = pool - {part[0] for part in parts if len(part) == 1}
        # If some repair loses nothing, it does not matter how much the other axioms would lose.
        loses: Memo[int, int] = Memo(lambda i: min(1, losses.count([axioms[i]], enough=1)))
        may_be_free = count == 1 and not any(all(loses[i] for i in part) for part in parts)
        weights = {i: loses[i] for i in optional} if may_be_free else {}
        if not may_be_free or any(losses.count(each, enough=1) for each in cheapest(weights, 1)):
            weights = {i: losses.count([axioms[i]]) for i in optional}
        if not (lightest := cheapest(weights, count + SHORTLIST)):
            return smallest_repairs(conflicts, count, budget, None)
        shortlist = lightest

    ranked: list[tuple[int, tuple[Axiom, ...]]] = []
    for each in sorted(shortlist):
        # A set that loses more than the last one to be listed needs no exact count.
        enough = ranked[count - 1][0] + 1 if len(ranked) >= count else math.inf
        insort(ranked, (losses.count(each, enough), each))
    counts = [lost for lost, _ in ranked]
    return [
        Repair(each, False, lost, counts.count(lost) > 1, alone) for lost, each in ranked[:count]
    ]
