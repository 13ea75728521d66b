"""The sections of the report that `explain` prints."""

from __future__ import annotations

from elasp import model as m
from elasp.debug.blackbox import Conflict
from elasp.debug.explanation import Explanation
from elasp.model import Structure
from elasp.rendering.words import counted
from elasp.results.debugging.sections import Section
from elasp.results.debugging.wording import AxiomWording


class ExplanationReport:
    """The sections about an explanation. Each can be made as soon as its part has been found."""

    def __init__(self, explanation: Explanation) -> None:
        self.wording = AxiomWording(explanation.knowledge)
        self._explanation = explanation

    def opening(self) -> Section:
        """What is asked, which is known before any answer."""
        return Section(f"Why {self.wording.text(self._explanation.conclusion)}")

    def entry(self, number: int, justification: Conflict) -> Section:
        """One justification."""
        match conclusion := self._explanation.conclusion:
            case m.ClassAssertion(_, subject) | m.PropertyAssertion(_, subject):
                start: Structure = subject
            case m.SubClassOf() | m.SubPropertyOf():
                start = conclusion.sub
            case _:
                start = conclusion
        notes = [] if justification else ["It holds without any axiom."]
        rows = self.wording.rows(justification, [start])
        rows += self.wording.assumed(self._explanation.rests_on(justification))
        return Section(f"Justification {number}", notes, rows, [start])

    def closing(self) -> list[Section]:
        """The verdict, and for a fact that does not follow, the near misses."""
        found = counted(len(self._explanation.justifications), "justification")
        if self._explanation.entailed:
            title = f"Entailed, with {'at least ' * bool(self._explanation.caveats)}{found}"
            if self._explanation.consistent is False:
                note = "Every axiom follows from it. `elasp debug` finds its conflicts."
                return [Section(f"{title}, but the knowledge base is not consistent", [note])]
            return [Section(title)]
        verdict = Section("Undecided" if self._explanation.entailed is None else "Not entailed")
        if not self._explanation.why_not:
            return [verdict]
        from elasp.results.debugging.near_misses import sections

        return [verdict, *sections(self._explanation.why_not, self.wording)]
