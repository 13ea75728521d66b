"""The stated axioms that match a triple pattern."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from elasp import model as m
from elasp.errors import InputError
from elasp.sparql.terms import TYPE, RdfTerm, canonical, rdf_term
from elasp.syntax.rdf.writer import triples_of
from elasp.updates.revision import Revision

TriplePattern = tuple[RdfTerm | None, RdfTerm | None, RdfTerm | None]
"""None matches anything."""

_SYMMETRIC = {
    m.OWL + name
    for name in """sameAs differentFrom equivalentClass disjointWith equivalentProperty
    propertyDisjointWith inverseOf""".split()  # noqa: SIM905
}


def axioms_matching(revision: Revision, pattern: TriplePattern) -> list[m.Axiom]:
    """Those with a matching triple. Some that are removed already may be among them.

    With a subject and an object property or a data property, nothing else is looked at.
    """
    subject, verb, object_ = pattern
    if isinstance(subject, m.Literal) or not isinstance(verb, str | None):
        return []
    pattern = (subject, verb, canonical(object_) if isinstance(object_, m.Literal) else object_)
    individual = m.NamedIndividual(subject) if isinstance(subject, str) else subject
    if verb is None or verb == TYPE.iri:
        kinds = (m.Class,) if verb else (m.Class, m.ObjectProperty, m.DataProperty)
        names = [entity for entity in revision.vocabulary if isinstance(entity, kinds)]
    else:
        names = list(filter(revision.mentions, (m.ObjectProperty(verb), m.DataProperty(verb))))
    candidates = revision.assertions(names, individual)
    if not (verb and names) or verb == TYPE.iri or revision.mentions(m.AnnotationProperty(verb)):
        candidates = chain(candidates, revision.untabulated())
    if pattern == (None, None, None):
        return list(candidates)
    return [axiom for axiom in candidates if any(_matches(t, pattern) for t in _triples(axiom))]


def _triples(axiom: m.Axiom) -> Iterator[tuple[RdfTerm, ...]]:
    try:
        triples = list(triples_of([axiom]))
    except InputError:  # A rule that SWRL cannot say has none.
        return
    for triple in triples:
        terms = tuple(canonical(t) if isinstance(t, m.Literal) else rdf_term(t) for t in triple)
        yield terms
        if terms[1] in _SYMMETRIC:
            yield terms[::-1]


def _matches(triple: tuple[RdfTerm, ...], pattern: TriplePattern) -> bool:
    return all(wanted in (None, term) for term, wanted in zip(triple, pattern, strict=True))
