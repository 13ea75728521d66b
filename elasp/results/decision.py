"""The answer to a yes-or-no question."""

from __future__ import annotations

from typing import TYPE_CHECKING

from elasp.errors import Undecided
from elasp.inference.answers import Verdict
from elasp.results.base import Result

if TYPE_CHECKING:
    from elasp.inference.engine import Engine
    from elasp.model import KnowledgeBase


class Decision(Result):
    """A verdict on one `quality`, such as `consistent`, which is its word in text and its JSON key.

    `holds` is None if it is undecided. Taking it as a bool then raises `Undecided`.
    """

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


class Entailment(Decision):
    """Whether all the axioms of `claims` follow.

    It is `vacuous` if they follow only because the knowledge base has no model.
    """

    def __init__(self, engine: Engine, claims: KnowledgeBase) -> None:
        verdict = engine.entails(claims.axioms)
        self.vacuous = bool(verdict.holds) and engine.consistency().holds is False
        # What was lost in reading the claims has not been shown to follow.
        if verdict.holds and claims.caveats and not self.vacuous:
            verdict = Verdict(None, claims.caveats)
        super().__init__("entailed", verdict)

    def _json(self) -> dict[str, object]:
        return super()._json() | ({"consistent": False} if self.vacuous else {})

    def _text(self, colour: bool) -> str:
        if self.vacuous:
            return "entailed, but only because the knowledge base is not consistent\n"
        return super()._text(colour)
