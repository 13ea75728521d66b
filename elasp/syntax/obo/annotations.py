"""The clauses without logical meaning, which become annotations (sections 5.6 to 5.8).

Reading one never fails: a value that lacks the form that its tag calls for is kept as text.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from elasp import model as m
from elasp.syntax.common.document import make_literal
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.obo import clauses
from elasp.syntax.obo.identifiers import OBO, OBO_IN_OWL, Identifiers

TRUE = m.Literal("true", m.XSD + "boolean")
SCOPES = ("EXACT", "NARROW", "BROAD", "RELATED")

_STRING = m.XSD + "string"
_VOCABULARY = {
    "name": (m.RDFS + "label", None),
    "comment": (m.RDFS + "comment", None),
    "remark": (m.RDFS + "comment", None),
    "is_obsolete": (m.OWL + "deprecated", None),
    "def": (OBO + "IAO_0000115", "definition"),
    "obsolescence_reason": (OBO + "IAO_0000231", None),
    "expand_expression_to": (OBO + "IAO_0000424", "expand expression to"),
    "expand_assertion_to": (OBO + "IAO_0000425", "expand assertion to"),
    "is_anti_symmetric": (OBO + "IAO_0000427", "antisymmetric property"),
    "replaced_by": (OBO + "IAO_0100001", "term replaced by"),
    "alt_id": (OBO_IN_OWL + "hasAlternativeId", "has_alternative_id"),
    "consider": (OBO_IN_OWL + "consider", "consider"),
    "created_by": (OBO_IN_OWL + "created_by", "created by"),
    "creation_date": (OBO_IN_OWL + "creation_date", "creation date"),
    "format-version": (OBO_IN_OWL + "hasOBOFormatVersion", "has_obo_format_version"),
    "id": (OBO_IN_OWL + "id", "id"),
    "namespace": (OBO_IN_OWL + "hasOBONamespace", "has_obo_namespace"),
    "scope": (OBO_IN_OWL + "hasScope", "has_scope"),
    "shorthand": (OBO_IN_OWL + "shorthand", "shorthand"),
    "subset": (OBO_IN_OWL + "inSubset", "in_subset"),
    "subsetdef": (OBO_IN_OWL + "SubsetProperty", "subset_property"),
    "synonymtypedef": (OBO_IN_OWL + "SynonymTypeProperty", "synonym_type_property"),
    "has_synonym_type": (OBO_IN_OWL + "hasSynonymType", "has_synonym_type"),
    "xref": (OBO_IN_OWL + "hasDbXref", "database_cross_reference"),
    **{s: (f"{OBO_IN_OWL}has{s.title()}Synonym", f"has_{s.lower()}_synonym") for s in SCOPES},
}
"""The annotation property of a tag, with its label."""

_PROPERTIES = {tag: m.AnnotationProperty(iri) for tag, (iri, _) in _VOCABULARY.items()}
LABELS = {_PROPERTIES[tag]: label for tag, (_, label) in _VOCABULARY.items() if label}

_OLD_SYNONYMS = {f"{scope.lower()}_synonym": scope for scope in SCOPES}
_OLD_TAGS = {"xref_analog": "xref", "xref_unknown": "xref", "xref_unk": "xref"}
_OLD_TAGS |= {"use_term": "consider"}
_REFERRING = ("subset", "replaced_by", "consider", "disjoint_over")
_QUOTING = ("def", "expand_expression_to", "expand_assertion_to")
_LOGICAL_QUALIFIERS = {"cardinality", "minCardinality", "maxCardinality", "all_some", "all_only"}
_LOGICAL_QUALIFIERS |= {"gci_relation", "gci_filler"}


class AnnotationClause(NamedTuple):
    """The property and value of an annotation, and the sources of its own annotations.

    Those are the block of qualifiers and the list of xrefs, both still unparsed, and a `note` such
    as the type of a synonym. `AnnotationReader.notes` reads them.
    """

    property: m.AnnotationProperty
    value: m.IRI | m.Literal
    block: str = ""
    xref_list: str = ""
    note: m.Annotation | None = None


class AnnotationReader:
    """Reads the clauses of one document that become annotations."""

    def __init__(self, identifiers: Identifiers) -> None:
        self._identifiers = identifiers

    def property(self, tag: str) -> m.AnnotationProperty:
        """The annotation property of a tag, a synonym's scope or the name of a qualifier."""
        if tag in _PROPERTIES:
            return _PROPERTIES[tag]
        iri = self._identifiers.iri(tag) if ":" in tag else escape_iri(OBO_IN_OWL + tag)
        return m.AnnotationProperty(iri)

    def read(self, tag: str, value: str) -> AnnotationClause:
        """The annotation that the clause `tag: value` states."""
        tag = _OLD_TAGS.get(tag, tag)
        if tag == "synonym" or tag in _OLD_SYNONYMS:
            return self._synonym(value, _OLD_SYNONYMS.get(tag, "RELATED"))
        if tag == "property_value":
            return self.property_value(value)
        property = self.property(tag)
        if tag == "xref":
            text, description, block = clauses.xref(value)
            label = None if description is None else m.Annotation(m.LABEL, string(description))
            return AnnotationClause(property, string(text), block, "", label)
        if tag in _QUOTING and (found := clauses.quoted(value)):
            return AnnotationClause(property, string(found.text), found.block, found.xref_list)
        text, block = clauses.unquoted(value)
        if text in ("true", "false") and (tag.startswith("is_") or tag == "builtin"):
            return AnnotationClause(property, m.Literal(text, TRUE.datatype, ""), block)
        return AnnotationClause(
            property, self._reference(text) if tag in _REFERRING else string(text), block
        )

    def property_value(self, value: str) -> AnnotationClause:
        """The annotation in `relation identifier` or `relation "text" datatype`."""
        relation, rest, *_ = *value.split(None, 1), "", ""
        property = self.relation(relation)
        if found := clauses.quoted(rest):
            text, datatypes, block = found.text, found.words, found.block
        else:
            text, block = clauses.unquoted(rest)
            words = text.split()
            if len(words) != 2 or not words[1].startswith("xsd:"):
                return AnnotationClause(property, self._reference(text), block)
            text, *datatypes = words
        datatype = self._identifiers.iri(datatypes[0]) if datatypes else None
        return AnnotationClause(property, make_literal(text, datatype), block)

    def relation(self, name: str) -> m.AnnotationProperty:
        """The annotation property with an identifier."""
        return m.AnnotationProperty(self._identifiers.iri(clauses.unescaped(name)))

    def of_alt_id(self, alt_id: str, subject: m.IRI) -> Iterator[m.AnnotationAssertion]:
        """The annotations of an alt_id: it is obsolete, since it was merged into the subject."""
        if isinstance(old := self._reference(alt_id), m.IRI):
            yield m.AnnotationAssertion(_PROPERTIES["is_obsolete"], old, TRUE)
            yield m.AnnotationAssertion(_PROPERTIES["replaced_by"], old, subject)
            reason = m.IRI(OBO + "IAO_0000227")
            yield m.AnnotationAssertion(_PROPERTIES["obsolescence_reason"], old, reason)

    def notes(self, clause: AnnotationClause) -> list[m.Annotation]:
        """The annotations on an annotation: its qualifiers, its xrefs and its note."""
        notes = self.of_qualifiers(clauses.qualifiers(clause.block)) if clause.block else []
        if clause.xref_list:
            xrefs = clauses.xrefs(clause.xref_list)
            notes += (m.Annotation(_PROPERTIES["xref"], string(xref)) for xref in xrefs)
        return [*notes, clause.note] if clause.note else notes

    def of_qualifiers(self, qualifiers: clauses.Qualifiers) -> list[m.Annotation]:
        """The qualifiers that have no logical meaning, as annotations."""
        return [
            m.Annotation(self.property(name), string(text))
            for name, text in qualifiers
            if name not in _LOGICAL_QUALIFIERS
        ]

    def _synonym(self, value: str, scope: str) -> AnnotationClause:
        if not (found := clauses.quoted(value)):
            text, block = clauses.unquoted(value)
            return AnnotationClause(_PROPERTIES[scope], string(text), block)
        note = None
        for word in found.words:
            if word in SCOPES:
                scope = word
            else:
                note = m.Annotation(_PROPERTIES["has_synonym_type"], self._reference(word))
        return AnnotationClause(
            _PROPERTIES[scope], string(found.text), found.block, found.xref_list, note
        )

    def _reference(self, text: str) -> m.IRI | m.Literal:
        return m.IRI(self._identifiers.iri(text)) if len(text.split()) == 1 else string(text)


def string(text: str) -> m.Literal:
    """The text as a literal."""
    return m.Literal(text, _STRING, "")
