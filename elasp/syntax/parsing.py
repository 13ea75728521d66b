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
    """A file's header, and its content: axioms, triples whose names need kinds, or rule text."""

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
    """A graph with its header."""
    return Parsed(graph.file, base, graph, graph.iri, graph.version_iri, graph.imports, warnings)


def parse(
    decoded: Decoded, file: str, base: str, fetcher: Fetcher | None, budget: Budget
) -> Parsed:
    """Find the syntax of a text, check it against the limits, and parse it."""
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
