"""The triples as the files state them, with no reasoning."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import chain, islice

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import AnonymousIndividual, InactiveRule, KnowledgeBase, Rule, is_reserved
from elasp.model.stores import AxiomStore
from elasp.sparql.edges import Graph, graph_of, nodes_of
from elasp.sparql.matching import Dataset
from elasp.sparql.query import Block, Pattern, Query, names_in
from elasp.sparql.relations import Clock
from elasp.sparql.remarks import never_mentioned
from elasp.sparql.terms import RdfTerm
from elasp.syntax.common.names import Names
from elasp.syntax.rdf.columns import Node, Triple
from elasp.syntax.rdf.store import GraphStore
from elasp.syntax.rdf.triples import TripleWriter


class StatedGraph:
    """The `Dataset` of the stated triples.

    An RDF file gives its own triples. Other syntaxes give those of OWL's mapping to RDF.
    """

    def __init__(self, knowledge: KnowledgeBase, names: Names, budget: Budget) -> None:
        self.knowledge, self.names, self.budget = knowledge, names, budget
        stores = [store for store in knowledge.stores if isinstance(store, GraphStore)]
        self._parsed = {store: store.parsed for store in stores if store.is_whole}
        # All triples of a parsed file are kept, so its caveats about what reasoning leaves out do
        # not apply. Those about its imports still do.
        files = tuple(f"{parsed.file}: " for parsed in self._parsed.values())
        self.caveats = [caveat for parsed in self._parsed.values() for caveat in parsed.caveats]
        self.caveats += [
            caveat
            for caveat in knowledge.caveats
            if not caveat.startswith(files) or any(f"<{i}>" in caveat for i in knowledge.imports)
        ]

    def dataset(self, query: Query, warn: Callable[[Iterable[str]], None]) -> Dataset:
        """This whole graph, as the dataset of a query. `warn` hears of the IRIs that it lacks."""
        patterns = chain(query.described, *(block.patterns for block in query.blocks))
        named = dict.fromkeys(name.iri for pattern in patterns for name in names_in(pattern))
        unknown = (i for i in named if not (is_reserved(i) or i in self._graph or self.has_node(i)))
        warn([never_mentioned(iri, self.names) for iri in unknown])
        return self

    def patterns(self, block: Block) -> Sequence[tuple[Pattern, Graph]]:
        return [(pattern, self._graph) for pattern in block.patterns]

    def description(self) -> Graph:
        return self._graph

    def nodes(self) -> Collection[RdfTerm]:
        return self._nodes

    def has_node(self, term: RdfTerm) -> bool:
        return term in self._nodes

    @cached_property
    def _nodes(self) -> Collection[RdfTerm]:
        return nodes_of(self._graph)

    @cached_property
    def _graph(self) -> Graph:
        clock, writer = Clock(self.budget), TripleWriter()
        parts = [islice(parsed.triples, parsed.length) for parsed in self._parsed.values()]
        for store in self.knowledge.stores:
            if store not in self._parsed:
                _write(store, writer, clock)
        first = self.knowledge.first_file()
        main = first if first.iri else self.knowledge
        has_header = any(main.iri == parsed.iri for parsed in self._parsed.values())
        if not has_header and (main.iri or main.ontology_annotations):
            writer.header(main)
        numbered = enumerate([*parts, writer.triples])
        return graph_of(
            clock.polled(chain.from_iterable(_standardised_apart(*part) for part in numbered))
        )


def _write(store: AxiomStore, writer: TripleWriter, clock: Clock) -> None:
    """Give the store's axioms to the writer, leaving out the rules that SWRL cannot express."""
    annotations = store.annotations()
    for axiom in clock.polled(store.sources()):
        with suppress(InputError):
            if isinstance(axiom, Rule | InactiveRule):
                TripleWriter().add(axiom)  # A trial, so that no rule is left half written.
            writer.add(axiom, annotations.get(axiom, ()))


def _standardised_apart(
    file: int, triples: Iterable[Triple]
) -> Iterator[tuple[RdfTerm, RdfTerm, RdfTerm]]:
    """The triples of one file, with its blank nodes renamed so that no other file shares them."""

    @cache
    def term(node: Node) -> RdfTerm:
        is_blank = isinstance(node, str) and node.startswith("_:")
        return AnonymousIndividual(f"{file}{node}") if is_blank else node

    return ((term(subject), verb, term(object_)) for subject, verb, object_ in triples)
