"""Reads an OBO document: its header, the names of its relations, and then each frame.

The common annotation clauses are skipped here, and left for `OboStore` to read on demand.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.syntax.common.document import Document, Draft, placed
from elasp.syntax.common.spelling import excerpt, is_typo
from elasp.syntax.obo import clauses
from elasp.syntax.obo.annotations import LABELS, AnnotationClause, AnnotationReader, string
from elasp.syntax.obo.axioms import LOGICAL_TAGS, AxiomReader, malformed
from elasp.syntax.obo.header import Header
from elasp.syntax.obo.store import DEFERRED_TAGS, Frame, OboStore, deferred_properties

_KINDS = ("term", "typedef", "instance")
_FRAME = re.compile(r"\n\[[ \t]*+(\w++)[ \t]*+\][ \t]*+(?:!.*)?(?=\n)")
_ANY_LINE = re.compile(r"\n([^!\n][^:\n]*+)(:?)(.*)")
_UNDEFERRED_LINE = re.compile(rf"\n(?!(?:{'|'.join(DEFERRED_TAGS)}):)([^!\n][^:\n]*+)(:?)(.*)")
_FRAMES_PER_REPORT = 2_000
_MOST_WARNINGS = 10


def read_obo(
    text: str, file: str, base_iri: str | None = None, budget: Budget | None = None
) -> Document:
    """The ontology in an OBO document. The arguments are those of `syntaxes.read_document`.

    Raises `InputError` only for a malformed line that has, or may have, logical meaning.
    """
    return _Reader(_tidy(text), file, base_iri, budget or Budget()).read()


def _tidy(text: str) -> str:
    """The text with a line break before each line, and after it, and no indentation."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(r"\n[ \t]++", "\n", f"\n{text}\n")


class _Reader:
    def __init__(self, text: str, file: str, base_iri: str | None, budget: Budget) -> None:
        self._text, self._budget = text, budget
        self._draft = Draft(text, file, base_iri)
        self._warnings: dict[str, tuple[int, str]] = {}
        """The line and text of a warning, for each unusual tag and each skipped line."""
        self._skipped = 0
        starts = [(found[1].lower(), found.start()) for found in _FRAME.finditer(text)]
        ends = [*(start for _, start in starts), len(text)]
        self._spans = [(*frame, end) for frame, end in zip(starts, ends[1:], strict=True)]
        self._header = Header(list(self._header_lines(ends[0])), self._draft)
        self._annotator = AnnotationReader(self._header.identifiers)
        self._axioms = AxiomReader(self._draft, self._header.identifiers, self._annotator)

    def read(self) -> Document:
        draft, axioms = self._draft, self._axioms
        self._scan_relations()
        for axiom in self._header.annotate(self._annotator):
            draft.add(axiom)
            used = (part for part in axiom.fields() if isinstance(part, m.AnnotationProperty))
            axioms.annotation_properties.update(dict.fromkeys(used))
        frames = []
        for number, span in enumerate(self._spans):
            if number % _FRAMES_PER_REPORT == 0:
                self._budget.report(f"Parsing {draft.file}", number, len(self._spans))
            if frame := self._read_frame(*span):
                frames.append(frame)
        axioms.finish()
        self._warn()
        store = self._store(frames)
        embedded = self._header.embedded()
        for knowledge in embedded:
            draft.imports += knowledge.imports
            draft.ontology_annotations += knowledge.ontology_annotations
            draft.caveats += knowledge.caveats
            draft.warnings += knowledge.warnings
        draft.axioms, draft.annotations = {}, {}
        document = draft.finish()
        document.knowledge.stores = (store, *(s for each in embedded for s in each.stores))
        return document

    def _header_lines(self, end: int) -> Iterator[tuple[int, str, str]]:
        for number, line in enumerate(self._text[:end].split("\n")):
            tag, colon, value = line.partition(":")
            if tag == "id" or tag in LOGICAL_TAGS:
                error = malformed(line, "Put [Term], [Typedef] or [Instance] above it")
                raise placed(error, self._draft.file, number)
            if colon and len(tag.split()) == 1 and line[0] != "!":
                yield number, tag.strip(), value
            elif line and line[0] != "!":
                self._skip(line, 0)

    def _scan_relations(self) -> None:
        """Learn the IRI and the kind of each relation, since it may be used before its frame."""
        said: dict[str, list[tuple[str, str]]] = {}
        for kind, start, end in self._spans:
            if kind == "typedef":
                lines = [(t.strip(), v) for t, _, v in _ANY_LINE.findall(self._text, start, end)]
                for name in _names(lines)[:1]:
                    said.setdefault(name, []).extend(lines)
        identifiers, axioms = self._header.identifiers, self._axioms
        xrefs = {
            name: [clauses.xref(value)[0] for tag, value in lines if tag == "xref"]
            for name, lines in said.items()
        }
        for name, lines in said.items():
            identifiers.note_relation(name, xrefs[name])
            for tag, value in lines:
                if tag in axioms.flagged and clauses.unquoted(value)[0].lower() == "true":
                    axioms.flagged[tag].add(identifiers.iri(name))
        for name in said:
            axioms.equate(name, xrefs[name])
            if name in identifiers.shorthands:
                shorthand = AnnotationClause(self._annotator.property("shorthand"), string(name))
                axioms.annotate(axioms.entity("typedef", name), shorthand)

    def _read_frame(self, kind: str, start: int, end: int) -> Frame | None:
        _, *lines = _UNDEFERRED_LINE.findall(self._text, start, end)
        if lines and lines[0][0] != "id":
            lines.sort(key=lambda line: line[0].strip() != "id")
        if kind not in _KINDS or not lines or lines[0][0].strip() != "id":
            self._leave_out(kind, start, [tag for tag, _, _ in lines])
            return None
        axioms, line = self._axioms, lines[0]
        try:
            words, _ = clauses.identifiers(line[2]) or ([], "")
            if len(words) != 1:
                raise malformed("".join(line), "Give one identifier, without spaces")
            subject = axioms.entity(kind, words[0])
            for line in lines[1:]:
                tag, colon, value = line
                if tag in LOGICAL_TAGS and colon:
                    axioms.read(subject, tag, value)
                else:
                    self._read_other(kind, subject, line, start)
        except InputError as error:
            raise placed(error, self._draft.file, self._number("".join(line), start)) from None
        return Frame(words[0], subject.iri, start, end)

    def _read_other(self, kind: str, subject: m.Entity, line: tuple[str, ...], start: int) -> None:
        """Read a line that is neither a well-formed logical clause nor a deferred one."""
        written, colon, value = line
        tag, *more = written.split() or [""]
        if tag == "id" and colon and not more:
            raise malformed("".join(line), "Put [Term], [Typedef] or [Instance] above it")
        if more or not colon:
            if tag in LOGICAL_TAGS and ("_" in tag or colon) and len(more) <= 2:
                raise malformed("".join(line), "Write each line as tag: value")
            self._skip("".join(line), start)
        elif written == "alt_id" and not isinstance(subject, m.AnnotationProperty):
            # Its annotations are deferred, but the entity that it names is declared now.
            if len(words := clauses.unquoted(value)[0].split()) == 1:
                self._axioms.entity(kind, words[0])
        elif written != "alt_id":
            self._axioms.read(subject, tag, value)
            if tag not in self._warnings and tag not in LOGICAL_TAGS:
                meant = min((t for t in LOGICAL_TAGS if is_typo(tag.lower(), t)), default=None)
                meant = tag.lower() if tag.lower() in LOGICAL_TAGS else meant
                advice = f"The tag {excerpt(tag)} is read as a remark. Did you mean {meant}?"
                self._warnings[tag] = (self._number("".join(line), start), advice if meant else "")

    def _leave_out(self, kind: str, start: int, tags: list[str]) -> None:
        """Skip a frame of an unknown kind, or one without an identifier."""
        title = self._text[start + 1 : self._text.index("\n", start + 1)]
        if LOGICAL_TAGS.isdisjoint(tags):
            self._skip(title, start)
        elif kind in _KINDS:
            cause, line = f"This {excerpt(title)} has no id", self._number(title, start)
            raise InputError(cause, self._draft.file, line, "Begin each frame with id: and a name")
        elif not any(excerpt(title) in caveat for caveat in self._draft.caveats):
            self._draft.caveats.append(
                f"{self._draft.file}, line {self._number(title, start)}: OBO has no frames like "
                f"{excerpt(title)}, so they were left out."
            )

    def _skip(self, line: str, start: int) -> None:
        self._skipped += 1
        if self._skipped <= _MOST_WARNINGS:
            warning = f"{excerpt(line)} has no meaning in OBO, and was skipped."
            self._warnings[f" {self._skipped}"] = (self._number(line, start), warning)

    def _warn(self) -> None:
        file, warnings = self._draft.file, self._draft.warnings
        warnings += (f"{file}, line {n}: {text}" for n, text in self._warnings.values() if text)
        if self._skipped > _MOST_WARNINGS:
            warnings.append(f"{file}: Another {self._skipped - _MOST_WARNINGS:,} were skipped.")

    def _number(self, line: str, start: int) -> int:
        """The number of the first line with this text, from an offset on."""
        return self._text.count("\n", 0, self._text.find(f"\n{line}\n", start) + 1)

    def _store(self, frames: list[Frame]) -> OboStore:
        """The store of the document, with a declaration for each entity before the other axioms."""
        draft, axioms, annotator = self._draft, self._axioms, self._annotator
        tags = deferred_properties(self._text, annotator) if frames else {}
        if (namespace := self._header.value("default-namespace")) and frames:
            tags.setdefault(annotator.property("namespace"), set()).add("namespace")
        of_header = (note.property for note in draft.ontology_annotations)
        properties = dict.fromkeys([*of_header, *axioms.annotation_properties, *tags])
        for property in [property for property in properties if property in LABELS]:
            draft.add(m.AnnotationAssertion(m.LABEL, m.IRI(property.iri), string(LABELS[property])))
            properties[m.LABEL] = None
        entities = chain(
            axioms.classes.values(), axioms.roles.values(), properties, axioms.individuals.values()
        )
        made: dict[m.Axiom, str] = dict.fromkeys(m.Declaration.many(entities), draft.file)
        made |= draft.axioms
        return OboStore(
            made, draft.annotations, draft.file, self._text, frames, annotator, tags, namespace
        )


def _names(lines: list[tuple[str, str]]) -> list[str]:
    found = (clauses.identifiers(value) for tag, value in lines if tag == "id")
    return [word for parts in found if parts for word in parts[0]]
