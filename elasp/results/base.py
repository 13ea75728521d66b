"""What all results share."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable

from elasp.errors import InputError
from elasp.rendering import escaping
from elasp.rendering.json_text import json_pieces

_OWN_MODULES = ("elasp.", "functools", "rdflib.")
"""The modules whose frames a warning skips. functools is on the stack in a cached property."""


class Result:
    """The base of every answer. All that it holds is true, but it may not be everything.

    `caveats` is a tuple of sentences, each of which names something that was left out or cut short.
    If there is none, the answer is `complete`.

    >>> hurried = elasp.Reasoner(zoo, timeout=0).instances("Bird")
    >>> hurried.complete, hurried.caveats
    (False, ('The time limit of 0 s ran out before the work was done.',))
    """

    formats: tuple[str, ...] = ("text", "json")
    """What `serialize` can write."""

    def __init__(self, caveats: Iterable[str] = ()) -> None:
        self.caveats = tuple(dict.fromkeys(caveats))

    @property
    def complete(self) -> bool:
        """Whether the answer is proved to be everything."""
        return not self.caveats

    def to_json(self) -> dict[str, object]:
        """The data that the command prints under `--format json`."""
        return {**self._json(), "complete": self.complete, "caveats": list(self.caveats)}

    def serialize(self, format: str = "text", *, colour: bool = False) -> str:
        """The answer as the command prints it, in one of `formats`.

        `colour` adds a terminal's escape codes to the format `text`.

        >>> elasp.Reasoner(zoo).instances("Flier").serialize("csv").split()
        ['x', 'http://example.org/zoo#Polly']
        """
        return "".join(pieces(self, format, colour))

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        """The text in one of `formats`. An answer that can be large gives it a part at a time."""
        if format == "json":
            return json_pieces(self.to_json())
        return [self._text(colour) if format == "text" else self._render(format)]

    def _verdict(self, found_no_fault: bool) -> bool | None:
        """Whether the answer may claim that there is no fault, given whether none was found.

        A fault that was found is real, so that gives False. Finding none proves something only if
        nothing was left out, so that gives True, or None if there are caveats.
        """
        return None if found_no_fault and self.caveats else found_no_fault

    def _json(self) -> dict[str, object]:
        """The keys of the JSON form, without `complete` and `caveats`. Each subclass gives this."""
        raise NotImplementedError

    def _text(self, colour: bool) -> str:
        """Whole lines, escaped for a terminal, without the caveats. Each subclass gives this."""
        raise NotImplementedError

    def _render(self, format: str) -> str:
        """The answer in a format that a subclass has added to `formats`."""
        raise NotImplementedError

    def _html(self) -> str:
        """A fragment for a notebook, without the caveats."""
        return "<pre>" + "\n".join(map(escaping.html, self._text(False).splitlines())) + "</pre>"

    def __repr__(self) -> str:
        notes = (f"Incomplete: {escaping.terminal(caveat)}\n" for caveat in self.caveats)
        return (self._text(False) + "".join(notes)).rstrip("\n")

    def _repr_html_(self) -> str:
        notes = (f"<p><b>Incomplete:</b> {escaping.html(caveat)}</p>" for caveat in self.caveats)
        return self._html() + "".join(notes)


def warn_caller(messages: Iterable[str]) -> None:
    """Raise a `UserWarning` for each message, at the nearest line that is not elasp's own."""
    for message in messages:
        depth = 1
        while sys._getframe(depth - 1).f_globals.get("__name__", "").startswith(_OWN_MODULES):
            depth += 1
        warnings.warn(escaping.terminal(message), stacklevel=depth)


def pieces(result: Result, format: str, colour: bool = False) -> Iterable[str]:
    """The text of `Result.serialize`, in parts that can be written as they come."""
    if format not in result.formats:
        cure = f"Choose one of {', '.join(result.formats)}"
        raise InputError(f"This answer cannot be written as {format}", cure=cure)
    return result._pieces(format, colour)
