"""The one way in for the syntaxes that are not RDF. Each reader is imported when it is needed."""

from __future__ import annotations

from elasp.budget import Budget
from elasp.syntax.common.document import Document


def read_document(
    text: str, syntax: str, file: str, base_iri: str | None = None, budget: Budget | None = None
) -> Document:
    """The ontology in functional syntax (ofn), OWL/XML (owx), Manchester syntax (omn) or OBO."""
    if syntax == "ofn":
        from elasp.syntax.functional.reader import read_functional

        return read_functional(text, file, base_iri, budget)
    if syntax == "owx":
        from elasp.syntax.owl_xml.reader import read_owl_xml

        return read_owl_xml(text, file, base_iri, budget)
    if syntax == "omn":
        from elasp.syntax.manchester.reader import read_manchester

        return read_manchester(text, file, base_iri, budget)
    from elasp.syntax.obo.reader import read_obo

    return read_obo(text, file, base_iri, budget)
