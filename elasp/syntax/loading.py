"""Any mix of ontology, data and rule files, with their imports, as one knowledge base."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import KnowledgeBase
from elasp.model.stores import collection_paused
from elasp.syntax.common.iris import file_iri, twin_namespaces
from elasp.syntax.files.decoding import TextSource, name_of, read
from elasp.syntax.parsing import Parsed, of_graph, parse

if TYPE_CHECKING:
    import rdflib

    from elasp.syntax.files.fetching import Fetcher
    from elasp.syntax.swrl.stored_rules import SetAside

    Source = TextSource | rdflib.Graph


def load(
    sources: Iterable[Source],
    *,
    ignore_imports: bool = False,
    fetch_imports: bool = False,
    scope: KnowledgeBase | None = None,
    budget: Budget | None = None,
    functions: bool = True,
) -> KnowledgeBase:
    """Read paths, `-`, open files, rdflib graphs and owlready2 worlds as one knowledge base.

    The sources may use the declarations, prefixes and names of `scope`, whose axioms are not
    included. The network is used only with `fetch_imports`. `functions` says whether the caller can
    supply Python functions as built-ins later; if so, a rule file that calls an unknown one gets a
    caveat instead of being refused. Raises `InputError`, and `Stopped` when the budget runs out.

    >>> import io
    >>> data = io.StringIO("<urn:x#Tom> a <urn:x#Cat> .")
    >>> load([data, io.StringIO("Cat(?x) -> Pet(?x)")])
    <KnowledgeBase: 1 axioms, 1 rules>
    """
    budget = budget or Budget()
    fetcher = None
    if fetch_imports:
        from elasp.syntax.files.fetching import Fetcher

        fetcher = Fetcher(budget)
    with collection_paused():
        files = [_open(source, fetcher, budget) for source in _distinct(sources)]
        inputs = len(files)
        caveats: list[str] = []
        unread: list[str] = []
        if any(file.imports for file in files):
            from elasp.syntax.imports import with_imports

            files, caveats, unread = with_imports(files, scope, fetcher, budget, ignore_imports)
        if (scope or files[1:]) and any(file.manchester for file in files):
            from elasp.syntax.shared_kinds import with_shared_kinds

            files = with_shared_kinds(files, scope, budget)
        whole, set_aside = _combine(files, inputs, caveats, scope, budget, functions)
        whole.imports = tuple(unread)
        if set_aside or whole.caveats or whole.warnings or whole.rules:
            from elasp.syntax.remarks import add_remarks

            if whole.rules:
                from elasp.syntax.swrl.data_lists import with_data_lists

                whole = with_data_lists(whole)
            add_remarks(whole, set_aside)
        return whole


def _distinct(sources: Iterable[Source]) -> Iterable[Source]:
    """The sources without repeats: standard input can be read only once."""
    return {s if isinstance(s, str) else id(s): s for s in list(sources)}.values()


def _open(source: Source, fetcher: Fetcher | None, budget: Budget) -> Parsed:
    """Parse one source. A graph can come only from a library that the caller has imported."""
    if "rdflib" in sys.modules:
        import rdflib

        if isinstance(source, rdflib.Graph):
            from elasp.syntax.rdf.rdflib_graphs import from_rdflib

            return of_graph(from_rdflib(source, "<graph>"), file_iri("graph"))
    if "owlready2" in sys.modules:
        import owlready2

        if isinstance(source, owlready2.World | owlready2.Ontology):
            from elasp.syntax.rdf.owlready_graphs import from_owlready

            return of_graph(from_owlready(source), file_iri("graph"))
    if not isinstance(source, str | os.PathLike) and not callable(getattr(source, "read", None)):
        cause = f"A value of type {type(source).__name__} cannot be loaded"
        cure = "Give paths, open files, rdflib graphs, or owlready2 worlds or ontologies"
        is_table = type(source).__name__ == "DataFrame"
        raise InputError(cause, cure="Give it to `with_table` of an ontology" if is_table else cure)
    text_source: TextSource = source  # type: ignore[assignment]
    file = name_of(text_source)
    return parse(read(text_source), file, file_iri(file.strip("<>")), fetcher, budget)


def _combine(
    files: Sequence[Parsed],
    inputs: int,
    caveats: list[str],
    scope: KnowledgeBase | None,
    budget: Budget,
    functions: bool,
) -> tuple[KnowledgeBase, list[SetAside]]:
    """The parsed files as one knowledge base, and the rules of its OWL files that do not run.

    Triples are mapped to axioms first, with the declarations of all the files. Rule files are read
    last, each with the names of all that came before. The first `inputs` files were given by the
    user, and the others are imports. The ontology IRI is that of the first input with one.
    """
    borrowed = [scope] if scope else []
    stated = [file.content for file in files if isinstance(file.content, KnowledgeBase)]
    graphs = [file.content for file in files if not isinstance(file.content, KnowledgeBase | str)]
    mapped = {}
    if graphs:
        from elasp.syntax.rdf.kinds import Kinds
        from elasp.syntax.rdf.mapping import knowledge_of

        kinds = Kinds(graphs, stated + borrowed)
        mapped = {graph: knowledge_of(graph, kinds, budget) for graph in graphs}
    parts, set_aside = [], []
    for file in files:
        if not isinstance(content := file.content, str):
            part = content if isinstance(content, KnowledgeBase) else mapped[content]
            if part.rules:
                from elasp.syntax.swrl.stored_rules import with_checked_rules

                part, inactive = with_checked_rules(part, file.file)
                set_aside += inactive
            parts.append(part)
    warnings = [warning for file in files for warning in file.warnings]
    parts.append(KnowledgeBase({}, caveats=caveats, warnings=warnings))
    for file in files:
        if isinstance(file.content, str):
            from elasp.syntax.swrl.reader import read_rules

            parts.append(
                read_rules(file.content, file.file, _union(parts + borrowed), functions=functions)
            )
    whole = _union(parts, scope)
    given = parts[: sum(not isinstance(file.content, str) for file in files[:inputs])]
    headed = [part for part in given if part.iri] or [p for p in given if p.ontology_annotations]
    main = headed[0] if headed else KnowledgeBase({})
    whole.iri, whole.version_iri = main.iri, main.version_iri
    whole.ontology_annotations = main.ontology_annotations
    if len(files) > 1:
        is_text = [isinstance(file.content, str) for file in files]
        # `parts` ends with the rule files, whatever their places among the files.
        whole.first_read = parts[-sum(is_text) if is_text[0] else 0]
    declared = [namespace for part in parts for namespace in part.prefixes.values()]
    whole.warnings += namespace_slips([whole, *borrowed], declared)
    return whole, set_aside


def namespace_slips(
    parts: Sequence[KnowledgeBase], declared: Iterable[str] = ()
) -> tuple[str, ...]:
    """Warnings about namespaces of the parts that differ only by a final `#` or `/`.

    `declared` adds namespaces to those of the parts' prefixes. A warning that one of the parts has
    already is not repeated.
    """
    iris = [entity.iri for part in parts for entity in part.vocabulary]
    iris += chain.from_iterable(part.individual_iris for part in parts)
    namespaces = [*declared, *(namespace for part in parts for namespace in part.prefixes.values())]
    told = {warning for part in parts for warning in part.warnings}
    return tuple(warning for warning in twin_namespaces(iris, namespaces) if warning not in told)


def _union(parts: Sequence[KnowledgeBase], scope: KnowledgeBase | None = None) -> KnowledgeBase:
    """The parts as one. The first to state an axiom, a prefix or an ontology IRI wins."""
    prefixes: dict[str, str] = {}
    for part in (*parts, *([scope] if scope else [])):
        prefixes |= {name: iri for name, iri in part.prefixes.items() if name not in prefixes}
    return KnowledgeBase(
        {},
        stores=[store for part in parts for store in part.stores],
        prefixes=prefixes,
        iri=next((part.iri for part in parts if part.iri), None),
        caveats=dict.fromkeys(caveat for part in parts for caveat in part.caveats),
        warnings=dict.fromkeys(warning for part in parts for warning in part.warnings),
    )
