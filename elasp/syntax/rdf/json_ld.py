"""JSON-LD with its remote contexts written in, so that the parser needs no other file."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

from elasp.errors import InputError
from elasp.syntax.common import limits
from elasp.syntax.common.iris import escape_iri, path_of
from elasp.syntax.files.decoding import read_text

if TYPE_CHECKING:
    from elasp.syntax.files.fetching import Fetcher

_MAX_CONTEXT_DEPTH = 10
_MAX_CONTEXT_GROWTH = 64 * limits.MIB


def with_contexts(
    text: str, file: str, base: str, fetcher: Fetcher | None
) -> tuple[str, dict[str, str]]:
    """The JSON-LD text with each referenced context written in, and the prefixes that are defined.

    A context is read from a local file if the document is one. Any other needs a `fetcher`.
    """
    document = _parse(text, file)
    if '"@context"' not in text:
        return text, {}
    contexts = _Contexts(file, fetcher)
    contexts.resolve_within(document, base, 0)
    return (json.dumps(document) if contexts.texts else text), contexts.prefixes


def _parse(text: str, file: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            cause = "The file ends in the middle of the JSON, so it was probably cut off"
            raise InputError(cause, file, error.lineno, "Download or export it again") from None
        cause = f"The JSON is malformed at column {error.colno}: {error.msg}"
        cure = "Look there for a missing or extra comma, a comment, or text without double quotes"
        raise InputError(cause, file, error.lineno, cure) from None
    except (ValueError, RecursionError):
        raise InputError("The JSON holds a number or a nesting too large to read", file) from None


class _Contexts:
    def __init__(self, file: str, fetcher: Fetcher | None) -> None:
        self._file, self._fetcher = file, fetcher
        self._room = _MAX_CONTEXT_GROWTH
        self.texts: dict[str, str] = {}
        self.prefixes: dict[str, str] = {}

    def resolve_within(self, document: Any, base: str, depth: int) -> None:
        """Replace each reference to a context by what it refers to."""
        pending = [document]
        while pending:
            item = pending.pop()
            if isinstance(item, list):
                pending += item
            elif isinstance(item, dict) and "@value" not in item:
                pending += (value for key, value in item.items() if key != "@context")
                if "@context" in item:
                    item["@context"] = self._resolve(item["@context"], base, depth)

    def _resolve(self, context: Any, base: str, depth: int) -> list[Any]:
        if depth > _MAX_CONTEXT_DEPTH:
            cause = f"JSON-LD contexts loop, or nest deeper than {_MAX_CONTEXT_DEPTH} levels"
            raise InputError(cause, self._file, cure="Write the context into the file")
        resolved = []
        for entry in context if isinstance(context, list) else [context]:
            if isinstance(entry, str):
                resolved += self._load(entry, base, depth)
                continue
            if isinstance(entry, dict):
                self.resolve_within(list(entry.values()), base, depth + 1)
                if isinstance(entry.get("@import"), str):
                    for imported in self._load(entry.pop("@import"), base, depth):
                        entry = imported | entry if isinstance(imported, dict) else entry
                for term, iri in entry.items():
                    if isinstance(iri, str) and iri.endswith(("#", "/")) and term != "@base":
                        self.prefixes.setdefault("" if term == "@vocab" else term, iri)
            resolved.append(entry)
        return resolved

    def _load(self, reference: str, base: str, depth: int) -> list[Any]:
        from urllib.parse import urljoin

        try:
            iri = escape_iri(urljoin(base, reference))
        except ValueError:
            raise InputError(f"The context {reference!r} is not an IRI", self._file) from None
        if iri not in self.texts:
            self.texts[iri] = self._read(iri, base)
            limits.check_nesting(self.texts[iri], "json-ld", iri)
        self._room -= len(self.texts[iri]) + 1000
        if self._room < 0:
            cause = f"JSON-LD contexts expand to more than {_MAX_CONTEXT_GROWTH // limits.MIB} MiB"
            raise InputError(cause, self._file, cure="State the context once, at the top")
        document = _parse(self.texts[iri], iri)
        if not isinstance(document, dict) or "@context" not in document:
            raise InputError(f"The context <{iri}> has no @context entry", self._file)
        return self._resolve(document["@context"], iri, depth + 1)

    def _read(self, iri: str, base: str) -> str:
        if base.startswith("file:") and (path := path_of(iri)) and os.path.isfile(path):
            return read_text(path)
        if self._fetcher is None:
            cause = f"The JSON-LD context <{iri}> is not a local file"
            cure = "Write the context into the file, or use --fetch-imports"
            raise InputError(cause, self._file, cure=cure)
        try:
            return self._fetcher.fetch(iri, "application/ld+json, application/json")[0].text
        except InputError as error:
            cause = f"The JSON-LD context <{iri}> is missing. {error.cause}"
            raise InputError(cause, self._file, cure="Write the context into the file") from None
