"""The certain triples of a reasoner as an rdflib Store, and the Graph over it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, Self

import rdflib
from rdflib.plugins.stores.memory import Memory
from rdflib.query import Result
from rdflib.store import Store

from elasp import model as m
from elasp.errors import InputError, Undecided
from elasp.reasoner_state import ReasonerState
from elasp.rendering import rdf
from elasp.results.base import warn_caller
from elasp.results.python_values import term_of
from elasp.results.querying import require_loaded
from elasp.results.spellings import StatedLiterals
from elasp.sparql.evaluation import constructed
from elasp.sparql.parser import parse
from elasp.sparql.query import Pattern, Query
from elasp.sparql.relations import RowStream
from elasp.sparql.terms import RdfTerm, Row
from elasp.sparql.update import Clear, Modify, parse_update
from elasp.syntax.rdf.nodes import anonymous_individual
from elasp.syntax.statements import read_triples
from elasp.updates.patterns import axioms_matching

_ANY = (None, None, None)


class ReasonerStore(Store):
    """An rdflib Store whose triples are the certain ones of a reasoner.

    Any number of threads may use it. Each call sees one state, and changes all or nothing.
    """

    def __init__(self, reasoner: ReasonerState) -> None:
        super().__init__()
        self._reasoner, self._namespaces = reasoner, Memory()
        self.transaction = reasoner._transaction

    # ---- Reading

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        rows, spellings = self._look_up(triple_pattern)
        return ((triple, iter(())) for triple in _triples(rows, spellings))

    def __len__(self, context: Any = None) -> int:
        return len(self._look_up(_ANY)[0])

    def query(
        self, query: Any, initNs: Any, initBindings: Any, queryGraph: Any, **kwargs: Any
    ) -> Result:
        text, prefixes, base = _source(query, initNs, kwargs.get("base"))
        with self.transaction():
            reasoner = self._reasoner
            parsed = parse(text, reasoner._names, prefixes=prefixes, base=base)
            require_loaded(parsed, reasoner._revision)
            rows, spellings = self._rows(_bound(parsed, initBindings)), self._spellings()
        result = Result(parsed.form)
        if parsed.form == "ASK":
            result.askAnswer = bool(rows)
        elif parsed.form == "SELECT":
            convert = _converter()
            result.vars = variables = list(map(rdflib.Variable, parsed.select.columns))
            result.bindings = [
                {name: convert(term) for name, term in zip(variables, row, strict=True) if term}
                for row in rows
            ]
        else:
            result.graph = graph = rdf.to_graph((), reasoner._names.prefixes)
            graph += _triples(rows, spellings)
        return result

    def _look_up(self, pattern: Any) -> tuple[list[Row], StatedLiterals]:
        """The triples that match a pattern, and the stated spellings of their values.

        Triples with blank nodes are left out, because the next look-up could not refer to them.
        """
        given = {name: term for name, term in zip("spo", pattern, strict=True) if term is not None}
        with self.transaction():
            if _never_matches(*pattern):
                return [], self._spellings()
            query = parse("SELECT ?s ?p ?o { ?s ?p ?o }", self._reasoner._names)
            query.may_miss = True
            rows = self._rows(_bound(query, given))
            named = [row for row in rows if m.AnonymousIndividual not in map(type, row)]
            return named, self._spellings()

    def _rows(self, query: Query) -> list[Row]:
        rows, caveats = self._reasoner._solutions(query)
        warn_caller(f"Incomplete: {caveat}" for caveat in dict.fromkeys(caveats))
        return rows

    def _spellings(self) -> StatedLiterals:
        return StatedLiterals(self._reasoner._revision)

    # ---- Changing

    def add(self, triple: Any, context: Any = None, quoted: bool = False) -> None:
        self.change(added=[triple])

    def addN(self, quads: Iterable[Any]) -> None:
        self.change(added=[quad[:3] for quad in quads])

    def remove(self, triple: Any, context: Any = None) -> None:
        if all(term is not None for term in triple):
            self.change(removed=[triple])
            return
        subject, verb, object_ = (None if term is None else _term(term) for term in triple)
        with self.transaction():
            matching = axioms_matching(self._reasoner._revision, (subject, verb, object_))
            self._reasoner._change(removed=matching)

    def change(self, added: Iterable[Any] = (), removed: Iterable[Any] = ()) -> None:
        """In one step, take back those of `removed` that are stated, and state those of `added`."""
        added, removed = list(added), list(removed)
        with self.transaction():
            scope = self._reasoner._revision
            unwanted = read_triples(removed, scope, strict=False)
            self._reasoner._change(read_triples(added, scope), unwanted.sources)

    def update(
        self, update: Any, initNs: Any, initBindings: Any, queryGraph: Any, **kwargs: Any
    ) -> None:
        text, prefixes, base = _source(update, initNs, kwargs.get("base"))
        with self.transaction():
            for operation in parse_update(text, self._reasoner._names, prefixes, base):
                if isinstance(operation, Clear):
                    self.remove(_ANY)
                else:
                    self._modify(operation, initBindings)

    def _modify(self, operation: Modify, bindings: Mapping[str, Any]) -> None:
        variables, rows = list[str](), list[Row]([()])
        if where := operation.where:
            variables = where.select.columns
            variables += (v for v in _bound(where, bindings).bindings if v not in variables)
            rows, caveats = self._reasoner._solutions(where)
            if caveats:
                raise Undecided("The update was not made, as its matches are incomplete.", *caveats)
        convert = _converter()

        def filled(template: list[Pattern]) -> list[Any]:
            triples = constructed(template, RowStream(tuple(variables), rows))
            return [tuple(map(convert, triple)) for triple in triples]

        self.change(filled(operation.inserted), filled(operation.deleted))

    # ---- Prefixes

    def bind(self, prefix: str, namespace: rdflib.URIRef, override: bool = True) -> None:
        with self.transaction():
            self._namespaces.bind(prefix, namespace, override)

    def prefix(self, namespace: rdflib.URIRef) -> str | None:
        return self._namespaces.prefix(namespace)

    def namespace(self, prefix: str) -> rdflib.URIRef | None:
        return self._namespaces.namespace(prefix)

    def namespaces(self) -> Iterator[tuple[str, rdflib.URIRef]]:
        with self.transaction():
            return iter(list(self._namespaces.namespaces()))


class ReasonerGraph(rdflib.Graph):
    """The graph that `Reasoner.as_graph` gives.

    rdflib's `parse`, `set` and `-=` change a store one triple at a time. Here each is one change,
    because an axiom may consist of several triples.
    """

    def __init__(self, reasoner: ReasonerState) -> None:
        self._changing = ReasonerStore(reasoner)
        super().__init__(self._changing)
        for prefix, namespace in reasoner._revision.prefixes.items():
            with suppress(KeyError):  # rdflib refuses some prefixes that other syntaxes allow.
                self.bind(prefix, namespace, replace=True)

    def parse(self, *args: Any, **kwargs: Any) -> Self:
        parsed = rdflib.Graph(bind_namespaces="none").parse(*args, **kwargs)
        self._changing.change(added=[parsed])
        for prefix, namespace in parsed.namespaces():
            self.bind(prefix, namespace, override=False)
        return self

    def set(self, triple: Any) -> Self:
        with self._changing.transaction():
            return super().set(triple)

    def __isub__(self, other: Iterable[Any]) -> Self:  # type: ignore[misc]
        self._changing.change(removed=other)
        return self


def _never_matches(subject: object, verb: object, object_: object) -> bool:
    """Whether a pattern is known to match nothing, so that it needs no reasoning.

    That is so if it has a blank node, or a literal before the object. It is also so if it asks for
    the members of rdfs:Class, as rdflib's serializers do: classes are owl:Class here.
    """
    are_names = all(isinstance(term, rdflib.URIRef | None) for term in (subject, verb))
    is_rdfs = (verb, object_) == (rdflib.RDF.type, rdflib.RDFS.Class)
    return not are_names or is_rdfs or isinstance(object_, rdflib.BNode)


def _source(given: Any, prefixes: Any, base: str | None) -> tuple[str, dict[str, str], str | None]:
    """The text, prefixes and base of a query or an update, which rdflib may have prepared."""
    if not isinstance(given, str):
        if not hasattr(given, "_original_args"):
            cause = f"A value of type {type(given).__name__} holds no SPARQL text"
            raise InputError(cause, cure="Give text, or what prepareQuery or prepareUpdate gives")
        given, prefixes, base = given._original_args
    return given, {prefix: str(namespace) for prefix, namespace in prefixes.items()}, base


def _bound(query: Query, bindings: Mapping[str, Any]) -> Query:
    """The query with the bindings applied. As in rdflib, a variable that it lacks is ignored."""
    for name, value in bindings.items():
        if (variable := str(name).lstrip("?$")) in query.variables:
            query.bind(variable, _term(value))
    return query


def _term(node: object) -> RdfTerm:
    return anonymous_individual(f"_:{node}", 0) if isinstance(node, rdflib.BNode) else term_of(node)


def _converter() -> Callable[[Any], Any]:
    """A function from terms to rdflib's. Each blank node gets one that no other answer has."""

    @cache
    def convert(term: RdfTerm) -> rdflib.term.Identifier:
        if isinstance(term, m.AnonymousIndividual):
            return rdflib.BNode()
        return rdflib.URIRef(term) if isinstance(term, str) else rdf.to_rdflib(term)

    return convert


def _triples(rows: Iterable[Row], spellings: StatedLiterals) -> Iterator[Any]:
    convert = _converter()
    for subject, verb, object_ in rows:
        if isinstance(object_, m.Literal) and isinstance(subject, str) and isinstance(verb, str):
            end = spellings.to_rdflib(subject, verb, spellings.of_triple(subject, verb, object_))
        else:
            end = convert(object_)
        yield convert(subject), convert(verb), end
