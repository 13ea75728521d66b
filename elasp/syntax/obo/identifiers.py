"""From the identifiers of one OBO document to IRIs (section 5.9)."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from elasp.model import OWL, RDF, RDFS, XSD
from elasp.syntax.common.iris import escape_iri

OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
RELATION_SPACES = ("RO:", "BFO:")

_BUILT_IN = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "oboInOwl": OBO_IN_OWL}
PREFIXES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "obo": OBO,
    "xml": "http://www.w3.org/XML/1998/namespace",
    **_BUILT_IN,
}
"""The prefixes that embedded axioms, queries and rules may use without declaring them."""


def is_iri(identifier: str) -> bool:
    """Whether an identifier stands for itself."""
    return identifier.startswith("urn:") or identifier.partition(":")[2].startswith("//")


class Identifiers:
    """Maps identifiers to IRIs, by the header's `ontology` and `idspace` clauses."""

    def __init__(self, ontology: str | None, idspaces: Mapping[str, str]) -> None:
        self._idspaces = {**_BUILT_IN, **idspaces}
        self._own = OBO
        if ontology:
            self._own = (ontology if is_iri(ontology) else OBO + ontology).removesuffix("#") + "#"
        self.shorthands: dict[str, str] = {}
        """The identifier that each relation without a prefix stands for, if it has one."""

    def note_relation(self, name: str, xrefs: Sequence[str]) -> None:
        """Make a relation without a prefix, such as part_of, a shorthand for one of its xrefs.

        An xref to RO or BFO is preferred, then one with a declared ID space, and then the first.
        """
        usable = [xref for xref in xrefs if xref != name and len(xref.split()) == 1]
        if usable and ":" not in name:
            standard = [xref for xref in usable if xref.startswith(RELATION_SPACES)]
            declared = [xref for xref in usable if xref.partition(":")[0] in self._idspaces]
            self.shorthands[name] = (standard[-1:] or declared or usable)[0]

    def iri(self, identifier: str) -> str:
        """The IRI, spelt as in the OWL releases that ROBOT makes where the specification differs.

        >>> [Identifiers("t", {}).iri(name)[len(OBO) :] for name in ("A:1", "A:b", "A:b_c", "r")]
        ['A_1', 'A_b', 'A#_b_c', 't#r']
        """
        identifier = self.shorthands.get(identifier, identifier)
        prefix, colon, local = identifier.partition(":")
        if prefix in self._idspaces and colon and not local.startswith("//"):
            return escape_iri(self._idspaces[prefix] + local)
        if local.isalnum() and prefix.isalnum() and prefix != "urn":
            return f"{OBO}{prefix}_{local}"
        if is_iri(identifier):
            return escape_iri(identifier)
        if not colon:
            return escape_iri(self._own + _encoded(identifier))
        return escape_iri(f"{OBO}{prefix}{'#_' if '_' in local else '_'}{_encoded(local)}")


def _encoded(local: str) -> str:
    return re.sub(r"[!-)+,/:-@\[-^`{-~]", lambda found: f"%{ord(found[0]):02X}", local)
