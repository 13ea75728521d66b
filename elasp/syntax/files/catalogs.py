"""XML catalogs, as Protégé and ROBOT keep them beside an ontology.

Resolution follows section 7.2 of OASIS XML Catalogs 1.1. Protégé switches an entry off by putting
`duplicate:` or `shadowed:` before its name, which then matches nothing.
"""

from __future__ import annotations

import os
from pyexpat import ErrorString, ExpatError, ParserCreate
from typing import NamedTuple
from urllib.parse import unquote, urljoin

from elasp.errors import InputError
from elasp.syntax.common.iris import file_iri, loose_iri, path_of
from elasp.syntax.files.decoding import read

CATALOG = "catalog-v001.xml"

_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog"
_ATTRIBUTES = {
    "uri": ("name", "uri"),
    "rewriteURI": ("uriStartString", "rewritePrefix"),
    "uriSuffix": ("uriSuffix", "uri"),
    "delegateURI": ("uriStartString", "catalog"),
    "nextCatalog": ("", "catalog"),
}
"""For each kind of entry, the attributes for what it matches and for where it leads."""


class _Entry(NamedTuple):
    kind: str
    match: str
    base: str
    target: str

    def address(self, rest: str = "") -> str:
        return urljoin(self.base, self.target + rest)


class Catalogs:
    """Looks up the addresses of IRIs in catalogs, and reads each catalog only once."""

    def __init__(self) -> None:
        self._entries: dict[str, list[_Entry]] = {}

    def addresses(self, iri: str, folders: list[str], *, loosely: bool = False) -> list[str]:
        """The addresses for an IRI, from the first catalog of the folders that has an entry.

        There are several if the entry is repeated. With `loosely`, only `uri` entries count, and
        they may spell the IRI in any way that `loose_iri` allows.
        """
        pending = [os.path.join(folder, CATALOG) for folder in folders]
        seen: set[str] = set()
        while pending:
            catalog = pending.pop(0)
            if (real := os.path.realpath(catalog)) in seen or not os.path.isfile(catalog):
                continue
            seen.add(real)
            if real not in self._entries:
                self._entries[real] = _read(catalog)
            entries = self._entries[real]
            if found := _direct(iri, entries, loosely):
                return found
            if delegates := _longest_first(entries, "delegateURI", unquote(iri)):
                pending = _paths(delegates)
            else:
                pending[:0] = _paths([entry for entry in entries if entry.kind == "nextCatalog"])
        return []


def _direct(iri: str, entries: list[_Entry], loosely: bool) -> list[str]:
    """The addresses from the entries of one catalog, without following it to others.

    A `uri` entry wins over the longest `rewriteURI`, and that over the longest `uriSuffix`.
    """
    spelling = loose_iri if loosely else unquote
    wanted = spelling(iri)
    if named := [e for e in entries if e.kind == "uri" and spelling(e.match) == wanted]:
        return [entry.address() for entry in named]
    if loosely:
        return []
    for entry in _longest_first(entries, "rewriteURI", wanted):
        rest = iri[len(entry.match) :] if iri.startswith(entry.match) else None
        rest = wanted[len(unquote(entry.match)) :] if rest is None else rest
        # The import may come from a download, which must not reach outside the entry's folder.
        return [] if ".." in unquote(rest).replace("\\", "/").split("/") else [entry.address(rest)]
    return [entry.address() for entry in _longest_first(entries, "uriSuffix", wanted)[:1]]


def _longest_first(entries: list[_Entry], kind: str, iri: str) -> list[_Entry]:
    fits = iri.endswith if kind == "uriSuffix" else iri.startswith
    matching = (entry for entry in entries if entry.kind == kind and fits(unquote(entry.match)))
    return sorted(matching, key=lambda entry: -len(entry.match))


def _paths(entries: list[_Entry]) -> list[str]:
    """The local catalogs that the entries lead to.

    Remote ones are never downloaded, and the standard says to skip a catalog that cannot be had.
    """
    return [path for entry in entries if (path := path_of(entry.address()))]


def _read(catalog: str) -> list[_Entry]:
    entries: list[_Entry] = []
    bases: list[str | None] = [file_iri(catalog)]  # None inside an element of another vocabulary.

    def start(element: str, attributes: dict[str, str]) -> None:
        namespace, _, kind = element.rpartition(" ")
        if bases[-1] is None or namespace not in ("", _NAMESPACE):
            bases.append(None)
            return
        base = urljoin(bases[-1], attributes.get("http://www.w3.org/XML/1998/namespace base", ""))
        bases.append(base)
        match, target = _ATTRIBUTES.get(kind, ("", ""))
        if target in attributes and (match in attributes or not match):
            leads_to = attributes[target].strip().replace("\\", "/")
            entries.append(_Entry(kind, attributes.get(match, "").strip(), base, leads_to))
            entries[-1].address()  # A malformed one raises here, where its line is known.

    parser = ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: bases.pop()
    try:
        parser.Parse(read(catalog).text.lstrip(), True)
    except (ExpatError, ValueError) as error:
        reason = ErrorString(error.code) if isinstance(error, ExpatError) else "a bad address"
        cure = "Look for a merge conflict or an unescaped & there, or delete the catalog"
        cause = f"The catalog is malformed: {reason}"
        raise InputError(cause, catalog, parser.CurrentLineNumber, cure) from None
    return entries
