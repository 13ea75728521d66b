"""The answer of `explain`."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from elasp.debug.explanation import Explanation
from elasp.errors import Undecided
from elasp.results.debugging.explanation_report import ExplanationReport
from elasp.results.debugging.minimal_sets import MinimalSets, in_functional_syntax
from elasp.results.debugging.wording import Statement
from elasp.syntax.functional.writer import functional

if TYPE_CHECKING:
    from elasp.results.debugging.near_misses import NearMiss


class Justifications(MinimalSets):
    """The answer of `Reasoner.explain`. As a bool it is `entailed`, or raises `Undecided`.

    >>> found = elasp.Reasoner(zoo).explain("Chick Type Young")
    >>> found.entailed, [fact.text for fact in found.missing_facts]
    (False, ['Chick age 1'])
    """

    def __init__(self, explanation: Explanation, report: ExplanationReport) -> None:
        super().__init__(report, explanation.justifications, explanation)
        self.entailed = explanation.entailed
        """Whether it follows. None if that is undecided."""
        self.consistent = explanation.consistent
        """Whether the ontology has a model, without which all follows. None if undecided."""
        self._why_not = explanation.why_not

    def __bool__(self) -> bool:
        if self.entailed is None:
            raise Undecided(*self.caveats)
        return self.entailed

    @cached_property
    def justifications(self) -> list[list[Statement]]:
        """The minimal sets of axioms from which it follows, smallest first."""
        return [self._report.wording.statements(self._report.entry(0, each)) for each in self._sets]

    @cached_property
    def why_not(self) -> list[NearMiss]:
        """For a fact that does not follow, the rules and definitions that come nearest."""
        from elasp.results.debugging.near_misses import near_miss

        misses = self._why_not.misses if self._why_not else ()
        return [near_miss(miss, self._report.wording) for miss in misses]

    @cached_property
    def missing_facts(self) -> list[Statement]:
        """For a fact that does not follow, the fewest facts that would complete a near miss.

        The list is empty unless reasoning with them has confirmed that the fact then follows.
        """
        facts = self._why_not.missing_facts if self._why_not else ()
        return [Statement(self._report.wording.text(fact), functional(fact), "") for fact in facts]

    def _json(self) -> dict[str, object]:
        vacuous = {"consistent": False} if self.consistent is False else {}
        data: dict[str, object] = {
            "entailed": self.entailed,
            **vacuous,
            "justifications": in_functional_syntax(self._sets),
        }
        if self._why_not:
            from elasp.results.debugging.near_misses import as_json

            data["why_not"] = [as_json(m, self._report.wording) for m in self._why_not.misses]
            data["missing_facts"] = [fact.functional for fact in self.missing_facts]
        return data
