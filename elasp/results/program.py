"""The answer-set program of a knowledge base."""

from __future__ import annotations

from collections.abc import Iterable

from elasp.report import escaping
from elasp.results.base import Result


class Program(Result):
    """A program that plain clingo runs. `str` of it is its text."""

    def __init__(self, text: str, caveats: Iterable[str]) -> None:
        super().__init__(caveats)
        self._program = escaping.terminal_lines(text)

    def __str__(self) -> str:
        return self._program

    def _json(self) -> dict[str, object]:
        return {"program": self._program}

    def _text(self, colour: bool) -> str:
        return self._program
