"""The clauses before the first frame (section 5.0)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.document import Draft
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.obo import clauses
from elasp.syntax.obo.annotations import SCOPES, AnnotationReader, string
from elasp.syntax.obo.identifiers import OBO, PREFIXES, Identifiers, is_iri

_DIRECTIVES = ("ontology", "data-version", "idspace", "import", "owl-axioms")


class Header:
    """The header of a document, given as the line number, tag and value of each clause.

    Making it puts the ontology's IRI, imports and prefixes in the draft. `annotate` and `embedded`
    read the other clauses.
    """

    def __init__(self, lines: list[tuple[int, str, str]], draft: Draft) -> None:
        self._lines, self._draft = lines, draft
        spaces = (value.split() for value in self._values("idspace"))
        idspaces = {words[0]: escape_iri(words[1]) for words in spaces if len(words) > 1}
        name, version = self.value("ontology"), self.value("data-version")
        self.identifiers = Identifiers(name, idspaces)
        draft.prefixes = PREFIXES | idspaces
        draft.imports += map(draft.absolute, self._values("import"))
        if name:
            draft.iri = escape_iri(name if is_iri(name) else f"{OBO}{name}.owl")
            if version and is_iri(version):
                draft.version_iri = escape_iri(version)
            elif version and not is_iri(name):
                draft.version_iri = escape_iri(f"{OBO}{name}/{version}/{name}.owl")

    def value(self, tag: str) -> str | None:
        """The first value of a tag."""
        return next(self._values(tag), None)

    def _values(self, tag: str) -> Iterator[str]:
        return filter(None, (clauses.unquoted(v)[0] for _, t, v in self._lines if t == tag))

    def annotate(self, annotator: AnnotationReader) -> Iterator[m.Axiom]:
        """Annotate the ontology, and give the axioms that define subsets and types of synonym."""
        for _, tag, value in self._lines:
            name, rest, *_ = *value.split(None, 1), "", ""
            if tag in ("subsetdef", "synonymtypedef") and (found := clauses.quoted(rest)):
                defined = annotator.relation(name)
                subject = m.IRI(defined.iri)
                yield m.SubAnnotationPropertyOf(defined, annotator.property(tag))
                says = annotator.property("comment" if tag == "subsetdef" else "name")
                yield m.AnnotationAssertion(says, subject, string(found.text))
                for scope in filter(SCOPES.__contains__, found.words):
                    synonym = m.IRI(annotator.property(scope).iri)
                    yield m.AnnotationAssertion(annotator.property("scope"), subject, synonym)
            elif tag not in _DIRECTIVES:
                clause = annotator.read(tag, value)
                note = m.Annotation(clause.property, clause.value, tuple(annotator.notes(clause)))
                self._draft.ontology_annotations.append(note)

    def embedded(self) -> list[m.KnowledgeBase]:
        """What `owl-axioms` holds: bare axioms, or whole documents as the OWL API writes them."""
        texts = {n: clauses.unescaped(value) for n, t, value in self._lines if t == "owl-axioms"}
        whole = [n for n, text in texts.items() if re.match(r"\s*(?:Prefix|Ontology)\s*\(", text)]
        if whole and whole[0] == min(texts):
            with suppress(InputError):  # One document may be spread over several clauses.
                return [self._read("\n".join(texts.values()), whole[0])]
        found = [self._read(texts.pop(line), line) for line in whole]
        if texts:
            found.append(self._read("Ontology(" + "\n".join(texts.values()) + "\n)", min(texts)))
        return found

    def _read(self, document: str, line: int) -> m.KnowledgeBase:
        from elasp.syntax.functional.reader import read_functional

        prefixes = {"": OBO, **self._draft.prefixes}
        declared = set(re.findall(r"Prefix\s*\(\s*([^\s:]*):", document))
        start = "".join(
            f"Prefix({name}:=<{namespace}>)"
            for name, namespace in prefixes.items()
            if name not in declared and re.fullmatch(r"[\w-]*", name)
        )
        try:
            return read_functional("\n" * (line - 1) + start + document, self._draft.file).knowledge
        except InputError as error:
            lines = [n for n, tag, _ in self._lines if tag == "owl-axioms"]
            line = error.line if error.line and error.line in lines else line
            raise InputError(error.cause, self._draft.file, line, error.cure) from None
