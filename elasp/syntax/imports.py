"""Finds the imported ontologies. docs/files.md lists the places, in the order of the search."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import OWL, RDF, RDFS, SWRL, SWRLB, XSD, KnowledgeBase
from elasp.syntax.common.iris import escape_iri, file_iri, loose_iri, path_of
from elasp.syntax.common.spelling import visible
from elasp.syntax.files.catalogs import Catalogs
from elasp.syntax.files.decoding import read
from elasp.syntax.files.detection import ONTOLOGY_SUFFIXES, suffix_of
from elasp.syntax.parsing import Parsed, parse

if TYPE_CHECKING:
    from elasp.syntax.files.fetching import Fetcher

_VOCABULARIES = (
    *(OWL, RDF, RDFS, XSD, SWRL, SWRLB),
    "http://www.w3.org/2003/11/swrlx",
    "http://www.daml.org/rules/proposal/swrl.owl",
    "http://www.daml.org/rules/proposal/swrlb.owl",
    "http://www.daml.org/2003/11/swrl/swrl.owl",
    "http://www.daml.org/2004/04/swrl/swrl.owl",
    "http://www.daml.org/2004/04/swrl/swrlb.owl",
    "http://swrl.stanford.edu/ontologies/3.3/swrla.owl",
    "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl",
    "http://protege.stanford.edu/plugins/owl/protege",
)
_BUILT_IN_LIBRARIES = "http://swrl.stanford.edu/ontologies/built-ins/"


class ImportClosure(NamedTuple):
    """The files to read, and the imports that have none."""

    files: list[Parsed]
    """The inputs, and then all that they import."""
    caveats: list[str]
    """One for each import that is needed and missing."""
    unread: list[str]
    """The IRIs of all imports without a file, also of those that were not looked for."""


def with_imports(
    inputs: Sequence[Parsed],
    scope: KnowledgeBase | None,
    fetcher: Fetcher | None,
    budget: Budget,
    ignore: bool,
) -> ImportClosure:
    """The import closure of the inputs.

    The ontology `scope` and the standard vocabularies need no file. The network is used only if
    there is a `fetcher`. With `ignore`, no import is looked for, and none counts as missing.
    """
    search = _Search(inputs, fetcher, budget)
    in_scope = filter(None, (scope.iri, scope.version_iri) if scope else ())
    at_hand = set(map(loose_iri, (*_VOCABULARIES, *in_scope)))

    def is_wanted(iri: str) -> bool:
        return not (ignore or loose_iri(iri) in at_hand or iri.startswith(_BUILT_IN_LIBRARIES))

    search.complete(is_wanted)
    unread = {iri: file for iri, file in search.open_imports() if not search.has(iri)}
    caveats = [
        f"{importer.file}: The import <{iri}> is missing. {search.failures[iri]}"
        for iri, importer in unread.items()
        if is_wanted(iri)
    ]
    return ImportClosure(search.files, caveats, list(unread))


def _last_segment(iri: str) -> str:
    return loose_iri(iri).replace(":", "/").rpartition("/")[2]


def _has_iri(file: Parsed, iri: str, spelling: Callable[[str], str] = unquote) -> bool:
    """Whether a file has the IRI as its ontology IRI, its version IRI or its location."""
    return spelling(iri) in map(spelling, filter(None, (file.iri, file.version_iri, file.base)))


class _Search:
    """The search for imports, with the files that it has found so far.

    Each import is first looked for by its exact IRI or location. Only when no further import can be
    found in that way is one matched by a looser spelling or by a file's name, or downloaded. So a
    guess never takes a file that is the exact match of another import.
    """

    def __init__(self, inputs: Sequence[Parsed], fetcher: Fetcher | None, budget: Budget) -> None:
        self.files = list(inputs)
        self.failures: dict[str, str] = {}
        self._fetcher, self._budget = fetcher, budget
        self._parsed = {file.base: file for file in inputs}
        self._input_folders = [folder for file in inputs if (folder := _folder_of(file))]
        self._catalogs = Catalogs()
        self._found: dict[str, str] = {}
        """The location of each import that has been found."""

    def open_imports(self) -> Iterator[tuple[str, Parsed]]:
        """The imports that have no file yet, also of the files that are added meanwhile."""
        seen: set[str] = set()
        for importer in self.files:
            for iri in map(escape_iri, importer.imports):
                if iri not in self._found and iri not in seen:
                    seen.add(iri)
                    yield iri, importer

    def has(self, iri: str) -> bool:
        """Whether one of the files is that ontology, under any spelling of its IRI."""
        return any(_has_iri(file, iri, loose_iri) for file in self.files)

    def complete(self, is_wanted: Callable[[str], bool]) -> None:
        """Add the imports that are wanted, and note in `failures` why any cannot be had."""
        tried: set[str] = set()
        while True:
            for iri, importer in self.open_imports():
                if is_wanted(iri) and iri not in tried:
                    tried.add(iri)
                    self._add(iri, self._exactly(iri, importer))
            for iri, importer in self.open_imports():
                if iri in tried and iri not in self.failures:
                    self._add(iri, self._by_guess(iri, importer) or self._download(iri, importer))
                    break
            else:
                return

    def _add(self, iri: str, file: Parsed | None) -> None:
        if file:
            self._found[iri] = file.base
            if all(file.base != other.base for other in self.files):
                self.files.append(file)

    def _folders(self, importer: Parsed) -> list[str]:
        return list(dict.fromkeys(filter(None, [*self._input_folders, _folder_of(importer)])))

    def _exactly(self, iri: str, importer: Parsed) -> Parsed | None:
        """The file with this very IRI: one already read, one in a catalog, or a sibling."""
        if file := next((file for file in self.files if _has_iri(file, iri)), None):
            return file
        addresses = self._catalogs.addresses(iri, self._folders(importer))
        # A `file:` IRI is followed only from a local file, and never from a downloaded one.
        if file := self._local([*addresses, iri] if _folder_of(importer) else addresses, importer):
            return file
        if self._fetcher and any(path_of(address) is None for address in addresses):
            return self._download(iri, importer)
        return next((file for file in self._siblings(iri, importer) if _has_iri(file, iri)), None)

    def _by_guess(self, iri: str, importer: Parsed) -> Parsed | None:
        """The file with another spelling of the IRI, or else one that is only named like it."""
        if file := next((file for file in self.files if _has_iri(file, iri, loose_iri)), None):
            return file
        addresses = self._catalogs.addresses(iri, self._folders(importer), loosely=True)
        if file := self._local(addresses, importer):
            return file
        siblings = list(self._siblings(iri, importer))
        if file := next((file for file in siblings if _has_iri(file, iri, loose_iri)), None):
            return file
        taken = {importer.base, *self._found.values()}
        for file in (*self.files, *siblings):
            is_free = file.iri in (None, file.base) and file.base not in taken
            if is_free and _last_segment(file.base) == _last_segment(iri):
                warning = f"{importer.file}: The import <{iri}> is taken to be {file.file}, "
                warning += "which has that name but no ontology IRI."
                warned = importer._replace(warnings=(*importer.warnings, warning))
                self.files[self.files.index(importer)] = warned
                return file
        return None

    def _download(self, iri: str, importer: Parsed) -> Parsed | None:
        """From the address that a catalog gives, or else from the IRI itself."""
        addresses = self._catalogs.addresses(iri, self._folders(importer))
        address = next((each for each in addresses if path_of(each) is None), iri)
        reason = "Give its file as another input, or use --fetch-imports or --ignore-imports."
        if self._fetcher:
            try:
                text, location = self._fetcher.fetch(address)
                return parse(text, address, location, self._fetcher, self._budget)
            except InputError as error:
                reason = str(InputError(error.cause, line=error.line))
        for each in addresses[:1]:
            reason = f"The catalog puts it at {visible(path_of(each) or each)}. {reason}"
        self.failures[iri] = reason
        return None

    def _local(self, addresses: list[str], importer: Parsed) -> Parsed | None:
        """The first of the addresses that is a local file, parsed.

        Messages will show its path, so that is made relative to a folder that the user gave.
        """
        folder = next(iter(self._folders(importer)), os.curdir)
        for path in filter(os.path.isfile, filter(None, map(path_of, addresses))):
            with suppress(ValueError):  # No relative path leads to another drive.
                path = os.path.normpath(os.path.join(folder, os.path.relpath(path, folder)))
            return self._parse(path)
        return None

    def _siblings(self, iri: str, importer: Parsed) -> Iterator[Parsed]:
        """The readable files beside the importer or an input that mention the import."""
        for folder in dict.fromkeys(filter(None, [_folder_of(importer), *self._input_folders])):
            for path in _ontology_files(iri, folder):
                self._budget.check()
                with suppress(InputError):
                    if _mentions(path, iri):
                        yield self._parse(path)

    def _parse(self, path: str) -> Parsed:
        base = file_iri(path)
        if base not in self._parsed:
            self._parsed[base] = parse(read(path), path, base, self._fetcher, self._budget)
        return self._parsed[base]


def _folder_of(file: Parsed) -> str | None:
    """The folder of a local file, the current folder for a stream, and None for a download."""
    return os.path.dirname(file.file) or os.curdir if file.base.startswith("file:") else None


def _ontology_files(iri: str, folder: str) -> list[str]:
    """The ontology files of a folder, those named like the import first."""
    try:
        names = [name for name in os.listdir(folder) if suffix_of(name) in ONTOLOGY_SUFFIXES]
    except OSError:
        return []
    segment = _last_segment(iri)
    names.sort(key=lambda name: (name != segment, _stem(name) != _stem(segment), name))
    paths = (os.path.normpath(os.path.join(folder, name)) for name in names)
    return list(filter(os.path.isfile, paths))


def _stem(name: str) -> str:
    return name.partition(".")[0].lower()


def _mentions(path: str, iri: str) -> bool:
    """Whether a file's name or text has the end of the IRI. The others are not worth parsing."""
    stem = _last_segment(iri).partition(".")[0]
    if _stem(os.path.basename(path)) == stem.lower():
        return True
    text = read(path).text
    return stem in text or iri.rstrip("#/").rpartition("/")[2] in text
