"""The answer to a yes-or-no question."""

from __future__ import annotations

from elasp.errors import Undecided
from elasp.inference.answers import Verdict
from elasp.results.base import Result


class Decision(Result):
    """Whether the knowledge base is `consistent`, or whether some axioms are `entailed`."""

    def __init__(self, quality: str, verdict: Verdict) -> None:
        super().__init__(verdict.caveats)
        self._quality = quality
        self.holds = verdict.holds

    def __bool__(self) -> bool:
        if self.holds is None:
            raise Undecided(*self.caveats)
        return self.holds

    def _json(self) -> dict[str, object]:
        return {self._quality: self.holds}

    def _text(self, colour: bool) -> str:
        if self.holds is None:
            return "undecided\n"
        return f"{self._quality}\n" if self.holds else f"not {self._quality}\n"
