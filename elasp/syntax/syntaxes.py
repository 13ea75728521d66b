"""The reader and the writer of each syntax. Each is imported only when it is needed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.model import KnowledgeBase

if TYPE_CHECKING:
    from elasp.syntax.common.document import Document

RULE_TEXT = ("swrl", "rules")
"""The suffix and the name of the one syntax that holds only rules."""
OWL_FORMATS = {
    "turtle": ("ttl", "n3"),
    "rdfxml": ("rdf", "owl", "xml"),
    "ntriples": ("nt",),
    "jsonld": ("jsonld",),
    "functional": ("ofn",),
    "manchester": ("omn",),
}
"""The syntaxes in which an ontology can be written, each with its suffixes, the usual one first."""


def read_document(
    text: str, syntax: str, file: str, base_iri: str | None = None, budget: Budget | None = None
) -> Document:
    """The ontology in a text, in a syntax that can be read without knowing the other files.

    `syntax` is ofn (functional syntax), owx (OWL/XML), omn (Manchester syntax) or obo. `file` is
    the name for messages, and relative IRIs are resolved against `base_iri`. Raises `InputError`.

    >>> read_document("Ontology(SubClassOf(<urn:A> <urn:B>))", "ofn", "tiny.ofn").knowledge.axioms
    (SubClassOf(Class('urn:A'), Class('urn:B')),)
    """
    if syntax == "ofn":
        from elasp.syntax.functional.reader import read_functional

        return read_functional(text, file, base_iri, budget)
    if syntax == "owx":
        from elasp.syntax.owl_xml.reader import read_owl_xml

        return read_owl_xml(text, file, base_iri, budget)
    if syntax == "omn":
        from elasp.syntax.manchester.reader import read_manchester

        return read_manchester(text, file, base_iri, budget)
    if syntax == "obo":
        from elasp.syntax.obo.reader import read_obo

        return read_obo(text, file, base_iri, budget)
    raise ValueError(f"read_document has no case for the syntax {syntax!r}")


def writer_for(syntax: str) -> Callable[[KnowledgeBase], str] | None:
    """The writer of the syntax with a name or a file suffix, or None if elasp has none."""
    if syntax in ("ofn", "functional"):
        from elasp.syntax.functional.writer import write_functional

        return write_functional
    if syntax in ("omn", "manchester"):
        from elasp.syntax.manchester.writer import write_manchester

        return write_manchester
    if syntax in RULE_TEXT:
        from elasp.syntax.swrl.writer import write_rules

        return write_rules
    from elasp.syntax.rdf.writer import RDF_SYNTAXES, write_rdf

    return partial(write_rdf, syntax=syntax) if syntax in RDF_SYNTAXES else None
