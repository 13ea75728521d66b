"""Warnings for an answer that leaves out blank nodes of the data, which no variable binds.

The classes and properties that could have a blank node are estimated without reasoning. The
estimate starts from what is asserted of any blank node, and follows each axiom from its left side
to its right. It only decides whether to warn, so it may err either way.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

from elasp import model as m
from elasp.sparql.remarks import listed
from elasp.structures.graphs import reachable
from elasp.syntax.common.names import Names

BasicConcept = m.Class | m.Property | m.AnnotationProperty
"""A named class, or a property or inverse property that stands for its subjects (∃r or ∃r⁻)."""


class BlankNodes:
    """What may hold of the anonymous individuals of a knowledge base."""

    def __init__(self, knowledge: m.KnowledgeBase, names: Names) -> None:
        self._knowledge, self._names = knowledge, names

    def inherit(self, former: BlankNodes, changed: Iterable[m.Axiom]) -> None:
        """Reuse the estimate of `former`, if the `changed` axioms cannot affect a blank node."""
        if "_concepts" in vars(former) and all(map(_is_about_names, changed)):
            self._concepts = former._concepts

    def warnings(self, read: Iterable[m.Expression | m.Entity]) -> list[str]:
        """One warning, if any of these class expressions and properties may have a blank node."""
        if not self._concepts:
            return []
        touched: set[m.Entity] = set()
        for part in read:
            if isinstance(part, m.ObjectProperty) and m.Inverse(part) in self._concepts:
                touched.add(part)
            concepts = [part] if isinstance(part, m.Entity) else _basic_concepts(part)
            touched.update(_entity(concept) for concept in concepts if concept in self._concepts)
        if not touched:
            return []
        captions = sorted({self._names.caption(e.iri) for e in touched - {m.THING} or touched})
        return [
            f"What holds of blank nodes with {listed(captions)} is left out, because answers have "
            "named things only. Give those nodes IRIs, or ask about their named neighbours with a "
            "class expression."
        ]

    @cached_property
    def _concepts(self) -> set[BasicConcept]:
        """The basic concepts that may have a blank node as a member."""
        stated = self._knowledge.stated_of_anonymous()
        table, axioms = self._knowledge.tabulated
        concepts: list[BasicConcept] = [e for e in stated if isinstance(e, m.AnnotationProperty)]
        if anonymous := set(table.individuals.anonymous):
            concepts += (e for e in stated if isinstance(e, m.Class | m.DataProperty))
            for role, (subjects, objects) in table.links.items():
                concepts += [] if anonymous.isdisjoint(subjects) else [role]
                concepts += [] if anonymous.isdisjoint(objects) else [m.Inverse(role)]
        for axiom in axioms:
            if type(axiom) is m.ClassAssertion and type(axiom.individual) is m.AnonymousIndividual:
                concepts += (m.THING, *_basic_concepts(axiom.type))
        if not anonymous and m.THING not in concepts:
            return set(concepts)
        implied = defaultdict(list)
        for premise, conclusion in (pair for axiom in axioms for pair in _implications(axiom)):
            implied[premise].append(conclusion)
        concepts.append(m.THING)
        return set(reachable(concepts, lambda concept: implied.get(concept, ())))


def _is_about_names(axiom: m.Axiom) -> bool:
    """Whether the axiom is an assertion or non-logical, with no blank node and no `only` in it."""
    has_no_bearing = isinstance(axiom, m.Assertion | m.NonLogicalAxiom)
    return has_no_bearing and {m.AnonymousIndividual, m.Only}.isdisjoint(map(type, axiom.walk()))


def _entity(concept: BasicConcept | m.Entity) -> m.Entity:
    return concept.property if isinstance(concept, m.Inverse) else concept


def _basic_concepts(expression: m.Expression) -> Iterator[BasicConcept]:
    """The basic concepts that a member of the class expression must or may be in."""
    match expression:
        case m.Class():
            yield expression
        case m.And(operands) | m.Or(operands):
            yield from (concept for operand in operands for concept in _basic_concepts(operand))
        case m.Some(property) | m.HasValue(property) | m.HasSelf(property):
            yield property
        case m.AtLeast(_, property) | m.Exactly(_, property):
            yield property


def _implications(axiom: m.Axiom) -> Iterator[tuple[BasicConcept, BasicConcept]]:
    """Pairs of basic concepts: by this axiom, a member of the first may be in the second."""
    match axiom:
        case m.SubClassOf(sub, sup):
            yield from product(_basic_concepts(sub), _basic_concepts(sup))
        case m.EquivalentClasses(operands):
            yield from product(_basic_concepts(m.Or(operands)), _basic_concepts(m.Or(operands)))
        case m.DisjointUnion(whole, parts):
            yield from product(_basic_concepts(m.Or(parts)), [whole])
        case m.Domain(property, domain):
            yield from product([property], _basic_concepts(domain))
        case m.Range(m.ObjectProperty() | m.Inverse() as role, range_):
            yield from product([m.inverse(role)], _basic_concepts(range_))
        case m.SubPropertyOf(lower, upper):
            yield from _included(lower, upper)
        case m.SubPropertyChainOf(chain, role):
            yield from ((chain[0], role), (m.inverse(chain[-1]), m.inverse(role)))
        case m.EquivalentProperties(properties):
            yield from (
                pair for p, q in product(properties, properties) for pair in _included(p, q)
            )
        case m.InverseProperties(pair):
            yield from _included(pair[0], m.inverse(pair[-1]))
            yield from _included(pair[-1], m.inverse(pair[0]))
        case m.Symmetric(role):
            yield from _included(role, m.inverse(role))
    for part in axiom.walk():
        if isinstance(part, m.Only) and not isinstance(part.property, m.DataProperty):
            yield from product([m.inverse(part.property)], _basic_concepts(part.filler))


def _included(sub: m.Property, sup: m.Property) -> Iterator[tuple[BasicConcept, BasicConcept]]:
    yield sub, sup
    if not isinstance(sub, m.DataProperty) and not isinstance(sup, m.DataProperty):
        yield m.inverse(sub), m.inverse(sup)
