"""Reads what a Python caller adds to an ontology or removes: triples, graphs and axiom texts.

The time that this takes does not grow with the size of the ontology.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.syntax.common.names import KINDS, Names
from elasp.syntax.common.spelling import bracketed

_FILE = "<triples>"


def is_rdf(given: object) -> bool:
    """Whether it is an rdflib graph, or a tuple that is meant as a triple, even a faulty one."""
    if "rdflib" not in sys.modules or isinstance(given, m.Structure):
        return False
    from rdflib import Graph
    from rdflib.term import Identifier

    if isinstance(given, tuple):
        return any(isinstance(part, Identifier) for part in given)
    return isinstance(given, Graph)


def statements_in(given: Iterable[object]) -> Iterator[Any]:
    """The texts, axioms, triples, graphs and ontologies in collections that may be nested.

    Raises `InputError` for any other value.
    """
    for each in given:
        is_text = isinstance(each, str) and not hasattr(each, "n3")  # rdflib's terms are strings.
        if is_text or isinstance(each, m.Axiom | m.KnowledgeBase) or is_rdf(each):
            yield each
        elif isinstance(each, Iterable) and not _iterates_over_other_things(each):
            yield from statements_in(each)
        else:
            cause = f"A value of type {type(each).__name__} is not an axiom or a triple"
            cure = "Give a text such as 'Mary Type Human', or a tuple of three rdflib terms"
            raise InputError(cause, cure=cure)


def _iterates_over_other_things(given: object) -> bool:
    """Whether iterating would give characters, bytes, or the keys of a dict or a data frame."""
    return isinstance(given, str | bytes) or hasattr(given, "keys")


def read_statements(
    given: Iterable[object], scope: m.KnowledgeBase, names: Names
) -> m.KnowledgeBase:
    """All that `statements_in` finds, as one knowledge base without the axioms of `scope`.

    `names` are those of `scope`. The texts may also use the names that the triples introduce.
    """
    statements = list(statements_in(given))
    read = read_triples([each for each in statements if is_rdf(each)], scope)
    for each in statements:
        if isinstance(each, m.KnowledgeBase):
            read = read.adding(each)
    if texts := [each for each in statements if isinstance(each, str | m.Axiom)]:
        from elasp.syntax.axiom_text import read_axioms

        new = [entity for entity in read.signature if not scope.mentions(entity)]
        axioms = read_axioms(texts, names, new)
        # A new individual that an assertion uses gets no declaration, so that removing the
        # assertion later removes the individual too.
        used = m.signature(axiom for axiom in axioms if not isinstance(axiom, m.Declaration))
        individuals = (entity for entity in used if isinstance(entity, m.NamedIndividual))
        needless = {m.Declaration(each) for each in individuals if not scope.mentions(each)}
        read = read.adding(m.KnowledgeBase({a: "<axioms>" for a in axioms if a not in needless}))
    return read


def read_triples(
    given: Sequence[Any], scope: m.KnowledgeBase, *, strict: bool = True
) -> m.KnowledgeBase:
    """The axioms of rdflib triples and graphs. A blank node is the same individual in every call.

    If `strict`, raises `InputError` where a file would get a warning or a caveat.
    """
    if not given:
        return m.KnowledgeBase({})
    from elasp.syntax.rdf.kinds import Kinds
    from elasp.syntax.rdf.mapping import knowledge_of
    from elasp.syntax.rdf.rdflib_graphs import from_terms

    graph = from_terms(given, _FILE)
    triples = graph.triples
    iris = {n for n in (*triples.subjects, *triples.predicates, *triples.objects) if type(n) is str}
    known = [entity for iri in iris for kind in KINDS if scope.mentions(entity := kind(iri))]
    for entity in known:
        is_used = entity.iri in graph.statements or entity.iri in graph.typings
        if strict and is_used and isinstance(entity, m.Predicate):
            cause = f"{bracketed(entity.iri)} is a predicate that only rules can speak of"
            raise InputError(cause, cure="Declare it as a class or a property before the rules")
    borrowed = m.KnowledgeBase(dict.fromkeys(map(m.Declaration, known), _FILE))
    read = knowledge_of(graph, Kinds([graph], [borrowed]), Budget())
    faults = [text.removeprefix(f"{_FILE}: ") for text in (*read.caveats, *read.warnings)]
    faults += (
        f"The import {bracketed(iri)} is not followed" for iri in read.imports if iri != scope.iri
    )
    if read.rules:
        from elasp.syntax.swrl.stored_rules import with_checked_rules

        read, set_aside = with_checked_rules(read, _FILE)
        faults += (f"A rule is {why.fate}" for _, _, why in set_aside if why.is_loss)
    if faults and strict:
        cure = "Give all the triples of an axiom in one call, or read them with elasp.load first"
        raise InputError(f"The triples cannot be used as they are. {faults[0]}", cure=cure)
    return read
