"""One file, parsed as far as it can be without knowing the others."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from elasp.budget import Budget
from elasp.model import KnowledgeBase
from elasp.syntax.common import limits
from elasp.syntax.files.decoding import Decoded
from elasp.syntax.files.detection import detect

if TYPE_CHECKING:
    from elasp.syntax.files.fetching import Fetcher
    from elasp.syntax.rdf.graph import Graph


class Parsed(NamedTuple):
    """One parsed file: its name for messages, its location as an IRI, its content and its header.

    The content is a `KnowledgeBase` if the file could be read by itself. It is a `Graph` of triples
    for RDF, and the text for a rule file, since these need the declarations of all files.
    """

    file: str
    base: str
    content: KnowledgeBase | Graph | str
    iri: str | None = None
    version_iri: str | None = None
    imports: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    manchester: str | None = None
    """The text of a file in Manchester syntax, whose names may need kinds from other files."""


def of_graph(graph: Graph, base: str, warnings: tuple[str, ...] = ()) -> Parsed:
    """A graph as a parsed file, with the ontology IRI and the imports that its triples state."""
    return Parsed(graph.file, base, graph, graph.iri, graph.version_iri, graph.imports, warnings)


def parse(
    decoded: Decoded, file: str, base: str, fetcher: Fetcher | None, budget: Budget
) -> Parsed:
    """Detect the syntax of a text, check it against the limits, and parse it.

    `file` is the name for messages, and relative IRIs are resolved against `base`. The `fetcher`,
    if there is one, downloads JSON-LD contexts. Raises `InputError`.
    """
    text, warnings = decoded
    syntax = detect(text, file)
    if not text or text.isspace():
        warnings += (f"{file}: The file is empty, so it adds no triples.",)
    prefixes: dict[str, str] = {}
    if syntax == "rules":
        return Parsed(file, base, text, warnings=warnings)
    if syntax == "xml":
        from elasp.syntax.files.xml_text import prepare

        text, syntax, prefixes = prepare(text, file)
    if syntax == "json-ld":
        from elasp.syntax.rdf.json_ld import with_contexts

        limits.check_nesting(text, syntax, file)
        text, prefixes = with_contexts(text, file, base, fetcher)
    if syntax in ("rdf/xml", "turtle", "json-ld"):
        from elasp.syntax.rdf.parsing import parse as parse_rdf

        return of_graph(parse_rdf(text, syntax, file, base, prefixes, budget), base, warnings)

    from elasp.syntax.syntaxes import read_document

    budget.report(f"Parsing {file}")
    knowledge, imports, version_iri = read_document(text, syntax, file, base, budget)
    manchester = text if syntax == "omn" else None
    return Parsed(file, base, knowledge, knowledge.iri, version_iri, imports, warnings, manchester)
