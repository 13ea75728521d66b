"""IRIs: escaping them, converting them to paths and back, and finding near-duplicates."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable
from contextlib import suppress

NOT_IN_IRIS = re.compile(r'[\x00-\x20<>"{}|^`\\\x7f-\x9f]')
_ONE_NAMESPACE = r"\n(.*)#.*+(?:\n\1#[^\n#]*+(?=\n))*+"
"""In a text with one IRI on each line, a run of lines that agree up to the `#`."""
_FEW_NAMESPACES = 20
"""With so few, searching the text for each namespace is quicker than a loop over the IRIs."""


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
    """The path that a `file:` IRI stands for, or None for any other IRI or another host."""
    from urllib.parse import unquote, urlsplit

    with suppress(ValueError):
        parts = urlsplit(iri)
        if parts.scheme == "file" and parts.netloc in ("", "localhost"):
            path = unquote(parts.path, errors="surrogateescape")
            return path.lstrip("/") if os.name == "nt" else path
    return None


def loose_iri(iri: str) -> str:
    """A key that is the same for the usual misspellings of one ontology IRI.

    >>> loose_iri("https://example.org/zoo#") == loose_iri("http://example.org/zoo")
    True
    """
    from urllib.parse import unquote

    return unquote(iri).rstrip("#/").replace("https://", "http://", 1)


def twin_namespaces(iris: Collection[str], declared: Iterable[str]) -> list[str]:
    """Warnings about namespaces that differ only by a final `#` or `/`, and share local names.

    The namespaces are found from the `iris`. One that ends in neither mark cannot be told from its
    local names, so it is considered only if it is among the `declared` ones.

    >>> twin_namespaces({"urn:a#B", "urn:a/B", "urn:a/C"}, [])[0][:70]
    'The namespaces <urn:a#> and <urn:a/> differ only at the end, and both '
    """
    text = "\n".join(iris)
    stems = set(re.findall(_ONE_NAMESPACE, "\n" + text))
    if len(stems) <= _FEW_NAMESPACES:
        stems = {stem for stem in stems if stem + "/" in text}
    bare = {namespace for namespace in declared if not namespace.endswith(("#", "/"))}
    bare = {stem for stem in bare if stem + "#" in text or stem + "/" in text}
    known = set(iris) if stems or bare else set()
    shared: dict[tuple[str, str], list[str]] = {}
    for iri in known:
        stem, mark, local = iri.rpartition("#")
        if mark and local and stem in stems:
            for twin in (stem + "/", stem + "/#"):
                if twin + local in known:
                    shared.setdefault((stem + mark, twin), []).append(local)
    for stem in bare:
        for local in (iri[len(stem) :] for iri in known if iri.startswith(stem)):
            for twin in (stem + "#", stem + "/"):
                if local and twin + local in known:
                    shared.setdefault((stem, twin), []).append(local)
    return [
        f"The namespaces <{one}> and <{other}> differ only at the end, and both have "
        f"{', '.join(sorted(names)[:3])}{' and more' if names[3:] else ''}. "
        "Their names are unrelated. If that is a slip, correct the prefix."
        for (one, other), names in sorted(shared.items())
    ]
