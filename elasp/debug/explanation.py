"""The steps of `elasp explain`: why one axiom follows, or why it does not."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.debug.anytime import GRACE_SECONDS, AnytimeSearch, in_order
from elasp.debug.assumptions import FixedAssumptions
from elasp.debug.blackbox import NEIGHBOURHOOD, Conflict
from elasp.debug.justifications import declarations
from elasp.debug.satisfiability import consistency
from elasp.errors import Stopped
from elasp.model import Assertion, Axiom, KnowledgeBase
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from elasp.debug.why_not.search import WhyNot
    from elasp.inference.engine import Engine


class Explanation(AnytimeSearch):
    """The justifications of one conclusion. Each `find_` method fills in some attributes.

    >>> from elasp import model as m
    >>> a, b, c = map(m.Class, "abc")
    >>> stated = dict.fromkeys([m.SubClassOf(a, b), m.SubClassOf(b, c)], "file")
    >>> explanation = Explanation(KnowledgeBase(stated), m.SubClassOf(a, c), Budget())
    >>> list(explanation.find_justifications())
    [(SubClassOf(Class('a'), Class('b')), SubClassOf(Class('b'), Class('c')))]
    """

    def __init__(
        self,
        knowledge: KnowledgeBase,
        conclusion: Axiom,
        budget: Budget,
        limit: int | None = None,
        *,
        unique_names: bool = False,
    ) -> None:
        super().__init__(
            FixedAssumptions(knowledge, unique_names, budget, [conclusion]), budget, limit
        )
        self._stated, self._settings = knowledge, Settings(unique_names=unique_names)
        self.conclusion = conclusion
        self.justifications: list[Conflict] = []
        self.consistent: bool | None = None
        self.why_not: WhyNot | None = None

    @property
    def entailed(self) -> bool | None:
        """Whether the conclusion follows, or None if the search was cut short too early."""
        return True if self.justifications else None if self.caveats else False

    def find_justifications(self) -> Iterator[Conflict]:
        """Yield each justification as it is found. At the end, `justifications` has them sorted."""
        if self._is_refuted_quickly():
            return
        for justification in self._take(self._justify(self.conclusion), "justifications"):
            self.justifications.append(justification)
            yield justification
        self.justifications = in_order(self.justifications)

    def find_why_not(self) -> None:
        """Set `why_not` to the near misses, if the conclusion is a fact with no justification."""
        if not self.justifications and self._budget.remaining:
            from elasp.debug.why_not.search import why_not

            self.why_not = why_not(
                self._stated,
                self.conclusion,
                self.assumptions.engine,
                self._new_engine,
                self._budget,
            )

    def _is_refuted_quickly(self) -> bool:
        """Whether the engine shows that an assertion does not follow.

        It is asked only about large data, where it is quicker than extracting a module.
        """
        is_large = len(self.knowledge.individual_iris) > NEIGHBOURHOOD
        if not is_large or not isinstance(self.conclusion, Assertion):
            return False
        return self.assumptions.engine.entails([self.conclusion]).holds is False

    def _conclusion_of(self, found: Conflict) -> Axiom:
        return self.conclusion

    def _new_engine(self, knowledge: KnowledgeBase) -> Engine:
        from elasp.inference.engine import Engine

        return Engine(knowledge, budget=self._budget, settings=self._settings)

    def find_consistency(self) -> None:
        """Set `consistent`. An inconsistent knowledge base entails every conclusion.

        If the time is up, only the justifications are tested, which can still show inconsistency.
        """
        if not self.justifications:
            self.consistent = None if self.caveats else True
            return
        with suppress(Stopped):
            self.consistent = consistency(self.knowledge, self._everything, self._budget).holds
        if self.consistent is None:
            from elasp.inference.decisions import is_consistent

            grace = Budget(GRACE_SECONDS)
            with suppress(Stopped):
                subsets = ([*each, *declarations(self.knowledge)] for each in self.justifications)
                if any(is_consistent(each, grace).holds is False for each in subsets):
                    self.consistent = False
