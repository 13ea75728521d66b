"""Warnings for an answer that leaves out blank nodes of the data, which no variable binds.

Which classes and properties could have a blank node is estimated without reasoning. It begins with
what is asserted of any blank node, and follows each axiom from its left side to its right.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

from elasp import model as m
from elasp.sparql.remarks import listed
from elasp.syntax.common.names import Names

Mark = m.Class | m.Property | m.AnnotationProperty
"""Being in a class, or being the subject of a property or of its inverse."""


class BlankNodes:
    """What may hold of the anonymous individuals of a knowledge base."""

    def __init__(self, knowledge: m.KnowledgeBase, names: Names) -> None:
        self._knowledge, self._names = knowledge, names

    def inherit(self, former: BlankNodes, changed: Iterable[m.Axiom]) -> None:
        """Keep the estimate from before a change that only said things of named individuals."""
        if "_marks" in vars(former) and all(map(_is_about_names, changed)):
            self._marks = former._marks

    def warnings(self, read: Iterable[m.Expression | m.Entity]) -> list[str]:
        """One warning, if any of these class expressions and properties may have a blank node."""
        if not self._marks:
            return []
        touched: set[m.Entity] = set()
        for part in read:
            if isinstance(part, m.ObjectProperty) and m.Inverse(part) in self._marks:
                touched.add(part)
            marks = [part] if isinstance(part, m.Entity) else _conditions(part)
            touched.update(_entity(mark) for mark in marks if mark in self._marks)
        if not touched:
            return []
        captions = sorted({self._names.caption(e.iri) for e in touched - {m.THING} or touched})
        return [
            f"What holds of blank nodes with {listed(captions)} is left out, because answers have "
            "named things only. Give those nodes IRIs, or ask about their named neighbours with a "
            "class expression."
        ]

    @cached_property
    def _marks(self) -> set[Mark]:
        stated = self._knowledge.stated_of_anonymous()
        table, axioms = self._knowledge.tabulated
        marks: list[Mark] = [e for e in stated if isinstance(e, m.AnnotationProperty)]
        if anonymous := set(table.individuals.anonymous):
            marks += (e for e in stated if isinstance(e, m.Class | m.DataProperty))
            for role, (subjects, objects) in table.links.items():
                marks += [] if anonymous.isdisjoint(subjects) else [role]
                marks += [] if anonymous.isdisjoint(objects) else [m.Inverse(role)]
        for axiom in axioms:
            if type(axiom) is m.ClassAssertion and type(axiom.individual) is m.AnonymousIndividual:
                marks += (m.THING, *_conditions(axiom.type))
        if not anonymous and m.THING not in marks:
            return set(marks)
        implied = defaultdict(list)
        for premise, conclusion in (pair for axiom in axioms for pair in _implications(axiom)):
            implied[premise].append(conclusion)
        marks.append(m.THING)
        for mark in marks:
            marks += implied.pop(mark, ())
        return set(marks)


def _is_about_names(axiom: m.Axiom) -> bool:
    has_no_bearing = isinstance(axiom, m.Assertion | m.NonLogicalAxiom)
    return has_no_bearing and {m.AnonymousIndividual, m.Only}.isdisjoint(map(type, axiom.walk()))


def _entity(mark: Mark | m.Entity) -> m.Entity:
    return mark.property if isinstance(mark, m.Inverse) else mark


def _conditions(expression: m.Expression) -> Iterator[Mark]:
    """The marks that a class expression asks of its members themselves."""
    match expression:
        case m.Class():
            yield expression
        case m.And(operands) | m.Or(operands):
            yield from (mark for operand in operands for mark in _conditions(operand))
        case m.Some(property) | m.HasValue(property) | m.HasSelf(property):
            yield property
        case m.AtLeast(_, property) | m.Exactly(_, property):
            yield property


def _implications(axiom: m.Axiom) -> Iterator[tuple[Mark, Mark]]:
    """Pairs of marks, of which the first can bring about the second."""
    match axiom:
        case m.SubClassOf(sub, sup):
            yield from product(_conditions(sub), _conditions(sup))
        case m.EquivalentClasses(operands):
            yield from product(_conditions(m.Or(operands)), _conditions(m.Or(operands)))
        case m.DisjointUnion(whole, parts):
            yield from product(_conditions(m.Or(parts)), [whole])
        case m.Domain(property, domain):
            yield from product([property], _conditions(domain))
        case m.Range(m.ObjectProperty() | m.Inverse() as role, range_):
            yield from product([m.inverse(role)], _conditions(range_))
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
            yield from product([m.inverse(part.property)], _conditions(part.filler))


def _included(sub: m.Property, sup: m.Property) -> Iterator[tuple[Mark, Mark]]:
    yield sub, sup
    if not isinstance(sub, m.DataProperty) and not isinstance(sup, m.DataProperty):
        yield m.inverse(sub), m.inverse(sup)
