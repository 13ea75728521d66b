"""Black-box search: the minimal sets of axioms that have a consequence, from yes-or-no tests.

The search removes a minimal hitting set of the minimal sets known so far, and tests what is left.
If that still has the consequence, it shrinks to a new minimal set. Any unknown minimal set survives
the removal of some such hitting set, so the search is complete once all have been tried.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property

from elasp.budget import Budget
from elasp.debug.hitting import HittingSetEnumerator
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Entity
from elasp.normalize.modules import Modules

Conflict = tuple[Axiom, ...]
"""A minimal set of axioms with some consequence, sorted."""

Decide = Callable[[list[Axiom]], Verdict]
"""Whether some axioms have the consequence. More axioms never turn a yes into a no."""

Caveats = dict[str, None]
"""The reasons why an answer may be incomplete, as an ordered set that searches add to."""

NEIGHBOURHOOD = 400
"""A set of this many axioms is quick to test. In a larger one, the nearest are tried first."""

_MOST_FAILED_RETURNS = 4
"""How often in a row the search may fail to take an axiom out of a correction set."""


class Oracle:
    """Tests subsets of `modules.axioms` for one consequence. A subset is a set of positions.

    `decide` is the test. `seeds` is the signature of the consequence, and each subset is first cut
    down to its module for them; with None, every axiom may matter. If a test is left undecided, it
    counts as a no and the reason is added to `caveats`.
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
        """Yield each minimal set with the consequence that contains none of the `known` sets.

        If `refine` is given, each set passes through it, and may come out smaller.
        """
        scope = self._narrow(range(len(self._modules.axioms)))
        position_of = {axiom: index for index, axiom in enumerate(self._modules.axioms)}
        proposals = HittingSetEnumerator(self._budget)
        for each in known:
            if not each:
                return
            proposals.add_conflict([position_of[axiom] for axiom in each])
        cleared: list[set[int]] = []
        failed_returns: Counter[int] = Counter()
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
            # `removed` is a correction set. A smaller one rules out more proposals, so put back
            # each axiom with which the module still lies within one that has been cleared.
            for position in sorted(removed):
                if failed_returns[position] < _MOST_FAILED_RETURNS:
                    failed_returns[position] += 1
                    left = self._narrow(scope - (removed - {position}))
                    if any(left <= safe for safe in cleared):
                        removed.remove(position)
                        failed_returns[position] = 0
            if not removed:
                return
            proposals.add_correction_set(removed)

    def shrink(self, enough: Collection[int]) -> set[int]:
        """A minimal subset of a set that has the consequence.

        It tries to drop a window of axioms from the far end. The window doubles after a success and
        halves after a failure, and an axiom that cannot be dropped alone is needed.
        """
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
        """A subset that has the consequence, or None. Axioms near the seeds are tried first."""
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
        """The ⊥⊤* module of the seeds within some axioms."""
        if self._seeds is None:
            return set(positions)
        return self._modules.star_positions(self._seeds, set(positions))

    def _ordered(self, positions: Iterable[int]) -> list[int]:
        return sorted(positions, key=self._rank.__getitem__)

    @cached_property
    def _rank(self) -> dict[int, int]:
        from elasp.debug.relevance import nearest_first

        order = nearest_first(self._modules.axioms, self._seeds or ())
        return {position: rank for rank, position in enumerate(order)}
