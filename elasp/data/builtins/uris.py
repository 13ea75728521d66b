"""The built-ins for URIs, after RFC 3986."""

from __future__ import annotations

import re

from elasp.data.builtins.arguments import Undefined, check_length, text
from elasp.data.builtins.kinds import Builtin, Composite, Row, binary
from elasp.data.numerals import numeral
from elasp.data.values import URI, Value


def _components(reference: str) -> list[str]:
    """Scheme, authority, path, query and fragment, each with its punctuation or else empty."""
    parts = re.findall(r"(?s)\A([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", reference)
    return list(parts[0])


def _without_dots(path: str) -> str:
    """The path with its `.` and `..` segments resolved."""
    segments = path.removeprefix("/").split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    return "/" * path.startswith("/") + "/".join(kept + [""] * (segments[-1] in (".", "..")))


def _resolved(reference: str, base: str) -> str:
    """The reference as an absolute URI. Unlike in the RFC, a name is appended to a final #."""
    scheme, authority, path, query, fragment = _components(reference)
    if scheme:
        return reference
    scheme, base_authority, base_path, base_query, base_fragment = _components(base)
    if not scheme:
        raise Undefined
    if base_fragment == "#" and not re.search("[/?#]", reference):
        return base + reference
    if not authority:
        authority = base_authority
        if not path:
            return scheme + authority + base_path + (query or base_query) + fragment
        if not path.startswith("/"):
            path = (base_path[: base_path.rfind("/") + 1] or "/" * bool(authority)) + path
    return scheme + authority + _without_dots(path) + query + fragment


def _resolve(reference: Value, base: Value) -> Value:
    result = _resolved(text(reference), text(base))
    check_length(len(result))
    return URI(result) if URI in (type(reference), type(base)) else result


def _build(scheme: str, host: str, port: str, path: str, query: str, fragment: str) -> Value:
    """The URI with these parts. Each may come with its punctuation, such as `?`, or without."""

    def marked(mark: str, part: str) -> str:
        return part and mark + part.removeprefix(mark)

    authority = marked("//", host) + marked(":", port)
    uri = (scheme and scheme.removesuffix(":") + ":") + authority
    uri += (marked("/", path) if authority else path) + marked("?", query) + marked("#", fragment)
    check_length(len(uri))
    return uri


def _split(uri: Value) -> Row:
    scheme, authority, path, query, fragment = _components(text(uri))
    address = authority[2:].rpartition("@")[2]  # What precedes an @ names a user.
    host, colon, port = address.rpartition(":")
    if not colon or port.strip("0123456789"):
        host, port = address, ""
    return scheme[:-1], host, port, path, query[1:], fragment[1:]


def _read(index: int, part: Value) -> Value:
    return numeral(part) if isinstance(part, int) else text(part)


BUILTINS: dict[str, Builtin] = {
    "resolveURI": binary(_resolve),
    "anyURI": Composite(_build, _split, _read, 7, 7),
}
