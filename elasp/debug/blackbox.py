"""Minimal sets of axioms with some consequence, from a procedure that only says yes or no.

This is complete for whatever the procedure decides. A set with the consequence that holds no known
minimal set survives the removal of some minimal hitting set of the known ones, so once each of
those has been tried there is nothing left to find.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

from elasp.budget import Budget
from elasp.debug.hitting import Proposals
from elasp.debug.relevance import nearest_first
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Entity
from elasp.normalize.modules import Modules

Conflict = tuple[Axiom, ...]
"""Axioms, sorted."""

Decide = Callable[[list[Axiom]], Verdict]
"""Whether some axioms have the consequence. More axioms never turn a yes into a no."""

Caveats = dict[str, None]
"""An ordered set, which searches add to."""

NEIGHBOURHOOD = 400
"""So many axioms are quick to test. Among more, the nearest are searched first."""

_REFUSALS = 4
"""After failing so often in a row to put an axiom back, the search stops trying."""


class Oracle:
    """Tests subsets of some axioms, given by position, for a consequence about `seeds`.

    Without `seeds` the consequence may depend on any axiom. `caveats` gathers why some test was
    left undecided.
    """

    def __init__(
        self,
        modules: Modules,
        seeds: Collection[Entity] | None,
        decide: Decide,
        budget: Budget,
        caveats: Caveats,
    ) -> None:
        self._caveats = caveats
        self._modules = modules
        self._seeds = seeds
        self._decide = decide
        self._budget = budget

    def minimal_sets(
        self,
        known: Iterable[Collection[Axiom]] = (),
        refine: Callable[[set[int]], set[int]] | None = None,
    ) -> Iterator[Conflict]:
        """Each minimal set that holds none of `known`, as `refine` cuts it down further."""
        scope = self._narrow(range(len(self._modules.axioms)))
        position_of = {axiom: index for index, axiom in enumerate(self._modules.axioms)}
        proposals = Proposals(self._budget)
        for each in known:
            if not each:
                return
            proposals.add_conflict([position_of[axiom] for axiom in each])
        cleared: list[set[int]] = []
        refusals: Counter[int] = Counter()
        while (removed := proposals.propose()) is not None:
            self._budget.report("Testing hitting sets", len(cleared))
            left = self._narrow(scope - removed)
            if not any(left <= safe for safe in cleared):
                if (enough := self._grow(left)) is not None:
                    minimal = refine(self.shrink(enough)) if refine else self.shrink(enough)
                    yield tuple(sorted(self._modules.axioms[position] for position in minimal))
                    if not minimal:
                        return
                    proposals.add_conflict(minimal)
                    continue
                cleared.append(left)
            # An axiom that the module does without anyway need not have been removed.
            for position in sorted(removed):
                if refusals[position] < _REFUSALS:
                    refusals[position] += 1
                    left = self._narrow(scope - (removed - {position}))
                    if any(left <= safe for safe in cleared):
                        removed.remove(position)
                        refusals[position] = 0
            if not removed:
                return
            proposals.add_enough(removed)

    def shrink(self, enough: Collection[int]) -> set[int]:
        """A minimal subset of a set that has the consequence."""
        needed: set[int] = set()
        rest = self._ordered(self._narrow(enough))
        window = max(1, len(rest) // 2)
        while rest:
            trial = self._narrow({*needed, *rest[:-window]})
            if needed <= trial and self._holds(trial):
                rest = [position for position in rest if position in trial]
                window *= 2
            elif window > 1:
                window //= 2
            else:
                needed.add(rest.pop())
            window = max(1, min(window, len(rest) // 2))
        return needed

    def _grow(self, positions: set[int]) -> set[int] | None:
        """The positions or a near part of them, if that has the consequence."""
        size = NEIGHBOURHOOD
        while 4 * size < len(positions):
            if self._holds(near := self._narrow(self._ordered(positions)[:size])):
                return near
            size *= 8
        return positions if self._holds(positions) else None

    def _holds(self, positions: set[int]) -> bool:
        self._budget.check()
        verdict = self._decide([self._modules.axioms[i] for i in sorted(positions)])
        self._caveats.update(dict.fromkeys(verdict.caveats))
        return bool(verdict.holds)

    def _narrow(self, positions: Iterable[int]) -> set[int]:
        if self._seeds is None:
            return set(positions)
        return self._modules.star_positions(self._seeds, set(positions))

    def _ordered(self, positions: Iterable[int]) -> list[int]:
        return sorted(positions, key=self._rank.__getitem__)

    @cached_property
    def _rank(self) -> dict[int, int]:
        order = nearest_first(self._modules.axioms, self._seeds or ())
        return {position: rank for rank, position in enumerate(order)}
