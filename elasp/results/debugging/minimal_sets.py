"""What the answers of `debug` and `explain` share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from elasp.debug.anytime import AnytimeSearch
from elasp.debug.blackbox import Conflict
from elasp.model import Axiom
from elasp.results.base import Result
from elasp.results.debugging.diagnosis_report import DiagnosisReport
from elasp.results.debugging.explanation_report import ExplanationReport
from elasp.results.debugging.sections import Section, as_markdown, as_text
from elasp.syntax.functional.writer import functional

_PICTURES = 300
"""An HTML page shows at most this many minimal sets, each with its picture."""


class MinimalSets(Result):
    """An answer that lists minimal sets of axioms, and can be written as a report.

    The report has an opening section, one section for each set, and some closing sections.
    """

    formats: tuple[str, ...] = (*Result.formats, "markdown", "html")

    def __init__(
        self,
        report: DiagnosisReport | ExplanationReport,
        sets: Sequence[Conflict],
        findings: AnytimeSearch,
        removed: Iterable[Axiom] = (),
    ) -> None:
        super().__init__(findings.caveats)
        self._rests_on = list(map(findings.rests_on, sets))
        self._report, self._sets, self._removed = report, sets, frozenset(removed)

    @property
    def rests_on(self) -> list[list[str]]:
        """For each minimal set, the `not known` atoms and the aggregates that it assumes."""
        return [list(map(self._report.wording.text, atoms)) for atoms in self._rests_on]

    def to_json(self) -> dict[str, object]:
        """The JSON data. It has the key `rests_on` only if some set assumes anything."""
        needed = [list(map(functional, atoms)) for atoms in self._rests_on]
        return super().to_json() | ({"rests_on": needed} if any(needed) else {})

    def _entries(self, limit: int | None = None) -> list[Section]:
        return [self._report.entry(n, each) for n, each in enumerate(self._sets[:limit], 1)]

    def _sections(self) -> list[Section]:
        return [self._report.opening(), *self._entries(), *self._report.closing()]

    def _text(self, colour: bool) -> str:
        return "\n".join(as_text(section, colour) for section in self._sections())

    def _render(self, format: str) -> str:
        if format == "markdown":
            return as_markdown(self._sections(), self.caveats)
        from elasp.results.debugging.page import as_page

        report, entries = self._report, self._entries(_PICTURES)
        if rest := len(self._sets) - len(entries):
            entries.append(Section(f"{rest:,} more", ["The other formats list them all."]))
        return as_page(
            report.opening(), report.closing(), entries, report.wording, self.caveats, self._removed
        )


def in_functional_syntax(sets: Iterable[Iterable[Axiom]]) -> list[list[str]]:
    """Sets of axioms in functional syntax, as JSON has them."""
    spell = cache(functional)
    return [[spell(axiom) for axiom in axioms] for axioms in sets]
