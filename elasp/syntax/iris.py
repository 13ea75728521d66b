"""IRIs: the characters that they may hold, and those of local files."""

from __future__ import annotations

import os
import re
from contextlib import suppress

NOT_IN_IRIS = re.compile(r'[\x00-\x20<>"{}|^`\\\x7f-\x9f]')


def escape_iri(iri: str) -> str:
    """The IRI with spaces, and the other characters that none may hold, percent-encoded."""
    return NOT_IN_IRIS.sub(lambda bad: "".join(f"%{b:02X}" for b in bad[0].encode()), iri)


def file_iri(path: str) -> str:
    """The IRI of a local file, against which the relative IRIs in it are resolved."""
    absolute = os.path.abspath(path).replace(os.sep, "/")
    escaped = re.sub(
        r"[^\w/:.~+@,=-]", lambda bad: "".join(f"%{b:02X}" for b in os.fsencode(bad[0])), absolute
    )
    return "file://" + ("" if escaped.startswith("/") else "/") + escaped


def path_of(iri: str) -> str | None:
    """The path of a `file:` IRI on this machine."""
    from urllib.parse import unquote, urlsplit

    with suppress(ValueError):
        parts = urlsplit(iri)
        if parts.scheme == "file" and parts.netloc in ("", "localhost"):
            path = unquote(parts.path, errors="surrogateescape")
            return path.lstrip("/") if os.name == "nt" else path
    return None
