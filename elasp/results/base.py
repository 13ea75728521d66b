"""What all results share."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable

from elasp.errors import InputError
from elasp.report import escaping
from elasp.report.json_text import json_pieces

_OWN_MODULES = ("elasp.", "functools", "rdflib.")
"""Those whose frames lie between a caller and a warning. Cached properties add the second."""


class Result:
    """An answer. All of it is true, and `caveats` say why it may not be everything.

    A subclass gives `_json` and `_text`. For other formats it extends `formats` and `_render`.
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
        """The answer as the command prints it. Only text has colour."""
        return "".join(pieces(self, format, colour))

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        """The text in one of `formats`. An answer that can be large gives it a part at a time."""
        if format == "json":
            return json_pieces(self.to_json())
        return [self._text(colour) if format == "text" else self._render(format)]

    def _consistency(self, unrefuted: bool) -> bool | None:
        """Finding no clash proves that there is a model only if nothing was left out."""
        return None if unrefuted and self.caveats else unrefuted

    def _json(self) -> dict[str, object]:
        """The keys of the JSON form, but for `complete` and `caveats`."""
        raise NotImplementedError

    def _text(self, colour: bool) -> str:
        """Whole lines for people, escaped for a terminal, without the caveats."""
        raise NotImplementedError

    def _render(self, format: str) -> str:
        """The answer in one of the subclass's own formats."""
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
