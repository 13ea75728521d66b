"""The answer-set program of a knowledge base."""

from __future__ import annotations

from elasp.inference.engine import Engine
from elasp.rendering import escaping
from elasp.results.base import Result


class Program(Result):
    """The answer of `Reasoner.translate`: a program for plain clingo. `str` of it is its text."""

    def __init__(self, engine: Engine) -> None:
        self._program = escaping.terminal_lines(engine.program())
        super().__init__(engine.facts(engine.everything()).caveats)

    def __str__(self) -> str:
        return self._program

    def _json(self) -> dict[str, object]:
        return {"program": self._program}

    def _text(self, colour: bool) -> str:
        return self._program
