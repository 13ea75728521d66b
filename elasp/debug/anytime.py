"""What `debug` and `explain` share: a search for minimal sets that can be stopped at any time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.debug.assumptions import Assumption, FixedAssumptions
from elasp.debug.blackbox import Conflict
from elasp.debug.justifications import JustificationSearch, declarations
from elasp.errors import Stopped
from elasp.model import Axiom
from elasp.normalize.modules import Modules

if TYPE_CHECKING:
    pass

GRACE_SECONDS = 1.0
"""The extra time for checking and repairing the sets found so far, once the budget has run out."""


def in_order(conflicts: Iterable[Conflict]) -> list[Conflict]:
    """The sets sorted by size and then by their axioms, so that all methods agree on the order."""
    return sorted(conflicts, key=lambda conflict: (len(conflict), conflict))


class AnytimeSearch:
    """A search for minimal sets of axioms that keeps what it has found when it is cut short.

    It ends when the budget runs out or `limit` sets are found, and then says why in `caveats`.
    Subsets are taken from `knowledge`, the monotonic knowledge base that `assumptions` gives.
    """

    def __init__(self, assumptions: FixedAssumptions, budget: Budget, limit: int | None) -> None:
        self.assumptions, self.knowledge = assumptions, assumptions.knowledge
        self.caveats = dict.fromkeys(self.knowledge.caveats + assumptions.caveats)
        self._rests_on: dict[Conflict, list[Assumption]] = {}
        self._budget, self._limit = budget, limit

    def rests_on(self, found: Conflict) -> list[Assumption]:
        """The results of `not known` and of aggregates that a minimal set needs."""
        if self.assumptions.are_made and found not in self._rests_on:
            self._rests_on[found] = self.assumptions.behind(found, self._conclusion_of(found))
        return self._rests_on.get(found, [])

    def _conclusion_of(self, found: Conflict) -> Axiom:
        """The axiom that follows from a minimal set."""
        raise NotImplementedError

    def _narrowed(self, found: Conflict) -> Conflict:
        is_plain = not self.assumptions.are_made
        return found if is_plain else self.assumptions.narrowed(found, self._conclusion_of(found))

    def _take(self, search: Iterable[Conflict], what: str) -> Iterator[Conflict]:
        """Pass on the sets that a search finds within the limit and the time.

        `what` names the sets in the caveat about the limit.
        """
        with self._until_stopped():
            count = 0
            for conflict in map(self._narrowed, islice(search, self._limit)):
                self.rests_on(conflict)
                count += 1
                yield conflict
            if count == self._limit:
                self._note([f"The search for {what} ended at the limit of {count}."])

    def _justify(self, conclusion: Axiom) -> Iterator[Conflict]:
        yield from JustificationSearch(
            self._everything, conclusion, self._budget, self.caveats, declarations(self.knowledge)
        )

    @cached_property
    def _everything(self) -> Modules:
        return Modules(self.knowledge.axioms)

    def _note(self, caveats: Iterable[str]) -> None:
        self.caveats.update(dict.fromkeys(caveats))

    @contextmanager
    def _until_stopped(self) -> Iterator[None]:
        """Turn the end of the budget into a caveat, and go on after the block."""
        try:
            yield
        except Stopped as stop:
            self._note([str(stop)])
