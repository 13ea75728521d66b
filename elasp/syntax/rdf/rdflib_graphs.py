"""Triples from rdflib: graphs in memory, and files that only its parsers accept."""

from __future__ import annotations

import logging
import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any
from zlib import crc32

import rdflib
from rdflib.plugins.stores.memory import Memory

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.structures.memo import Memo
from elasp.syntax.rdf.columns import Columns
from elasp.syntax.rdf.graph import Graph, Node, Triple
from elasp.syntax.rdf.nodes import Nodes

_STRING = rdflib.XSD.string
_PLACES: dict[str, tuple[type, ...]] = {
    "subject": (rdflib.URIRef, rdflib.BNode),
    "predicate": (rdflib.URIRef,),
    "object": (rdflib.URIRef, rdflib.BNode, rdflib.Literal),
}


def from_rdflib(graph: rdflib.Graph, file: str) -> Graph:
    """The triples of a graph, or of all the graphs of a dataset, in a fixed order."""
    triples, prefixes = _contents(graph)
    return _convert(triples, file, prefixes)


def from_terms(given: Iterable[Any], file: str) -> Graph:
    """Triples and graphs as one graph, whose blank nodes keep the labels that rdflib gave them."""
    triples: list[Any] = []
    prefixes: dict[str, str] = {}
    for each in given:
        more, declared = _contents(each) if isinstance(each, rdflib.Graph) else ([each], {})
        triples += map(_checked, more)
        prefixes = declared | prefixes
    return _convert(triples, file, prefixes, keeps_labels=True)


def _checked(triple: tuple[object, ...]) -> tuple[object, ...]:
    if len(triple) != len(_PLACES):
        cure = "Give a subject, a predicate and an object"
        raise InputError(f"A tuple of {len(triple)} terms is not a triple", cure=cure)
    for term, (place, kinds) in zip(triple, _PLACES.items(), strict=True):
        if not isinstance(term, kinds):
            cause = f"A value of type {type(term).__name__} cannot be the {place} of a triple"
            raise InputError(cause, cure=f"Give an rdflib {' or '.join(k.__name__ for k in kinds)}")
    return triple


def _contents(graph: rdflib.Graph) -> tuple[list[Any], dict[str, str]]:
    everything = (None, None, None)
    if isinstance(graph, rdflib.ConjunctiveGraph):
        triples = [quad[:3] for quad in graph.quads(everything)]
    else:
        triples = list(graph.triples(everything))
    triples.sort(key=lambda t: (str(t[0]), str(t[1]), str(t[2]), _tag(t[2])))
    # rdflib binds some thirty prefixes in every graph. Only those in use say anything about it.
    names = {str(term) for triple in triples for term in triple if isinstance(term, rdflib.URIRef)}
    stock = set(rdflib.Graph().namespaces())
    prefixes = {
        prefix: str(namespace)
        for prefix, namespace in sorted(graph.namespaces())
        if (prefix, namespace) not in stock or any(name.startswith(namespace) for name in names)
    }
    return triples, prefixes


def _tag(term: object) -> str:
    return f"{term.datatype} {term.language}" if isinstance(term, rdflib.Literal) else ""


class _Recorder(Memory):
    """A store that only lists what is added, in the order of the file."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.added: list[Any] = []
        self._budget = budget

    def add(self, triple: Any, context: Any, quoted: bool = False) -> None:
        self._budget.check()
        if not quoted:
            self.added.append(triple)


def parse_leniently(
    text: str, syntax: str, file: str, base: str, prefixes: Mapping[str, str], budget: Budget
) -> Graph | None:
    """The graph in RDF/XML or N3, or None if rdflib cannot read it either."""
    store = _Recorder(budget)
    graph = rdflib.Graph(store, bind_namespaces="none")
    logger = logging.getLogger("rdflib")
    normalize, level = rdflib.NORMALIZE_LITERALS, logger.level
    rdflib.NORMALIZE_LITERALS = False
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            graph.parse(data=text, format="xml" if syntax == "rdf/xml" else "n3", publicID=base)
    except Stopped:
        raise
    except Exception:  # rdflib's parsers fail with errors of every type.
        return None
    finally:
        rdflib.NORMALIZE_LITERALS = normalize
        logger.setLevel(level)
    if any(isinstance(t, rdflib.URIRef) and "<" in t for each in store.added for t in each):
        return None
    declared = {prefix: str(namespace) for prefix, namespace in graph.namespaces()}
    return _convert(store.added, file, {**declared, **prefixes})


def _convert(
    source: Iterable[Any], file: str, prefixes: Mapping[str, str], keeps_labels: bool = False
) -> Graph:
    nodes = Nodes(file, math.inf)
    blanks = Memo[object, str](lambda term: f"_:{term}" if keeps_labels else nodes.blank())

    def node(term: object) -> Node | None:
        if isinstance(term, rdflib.URIRef):
            return nodes.iri(str(term))
        if isinstance(term, rdflib.BNode):
            return blanks[term]
        if isinstance(term, rdflib.Literal):
            return nodes.literal(str(term), term.datatype and str(term.datatype), term.language)
        return None

    triples: list[Triple] = []
    skipped, typed_strings = 0, set[Triple]()
    for triple in source:
        subject, predicate, value = map(node, triple)
        if isinstance(subject, str) and isinstance(triple[1], rdflib.URIRef) and value is not None:
            assert isinstance(predicate, str)
            triples.append((subject, predicate, value))
            if not isinstance(value, str) and triple[2].datatype == _STRING:
                typed_strings.add(triples[-1])
        else:
            skipped += 1
    caveat = (
        f"{file}: OWL has no N3 formulas, variables or literal subjects, so the triples "
        f"that use them ({skipped:,}) were left out."
    )
    checksum = 0 if keeps_labels else crc32(repr(triples).encode(errors="replace"))
    graph = Graph(Columns(triples), file, checksum, prefixes, [caveat] if skipped else [])
    graph.typed_strings = typed_strings
    return graph
