"""RDF lists in the data, as the values that the built-ins for lists read.

OWL has no lists, so loading keeps `:ann :marks (3 5)` as annotations. It becomes an assertion too
only if a rule gives the values of that data property to such a built-in.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

from elasp import model as m
from elasp.data import IllTyped
from elasp.data.builtins import LISTS
from elasp.data.literals import list_literal

K = TypeVar("K", bound=m.KnowledgeBase)


def with_data_lists(knowledge: K) -> K:
    """The knowledge with a data property assertion for each RDF list that a rule may read.

    A list whose members are not all valid literals is left out, with a caveat.
    """
    if not (properties := sorted({p for rule in knowledge.rules for p in _read_as_lists(rule)})):
        return knowledge
    firsts, rests = (
        {a.subject: a.value for a in knowledge.annotation_assertions(m.AnnotationProperty(iri))}
        for iri in (m.RDF + "first", m.RDF + "rest")
    )
    found: dict[m.Axiom, str] = {}
    caveats = []
    for property in properties:
        for stated in knowledge.annotation_assertions(m.AnnotationProperty(property.iri)):
            subject, file = stated.subject, knowledge.sources[stated]
            owner = m.NamedIndividual(subject.iri) if isinstance(subject, m.IRI) else subject
            if value := _list_at(stated.value, firsts, rests):
                found[m.PropertyAssertion(property, owner, value)] = file
            elif stated.value in firsts:
                cause = "is left out, because it is not a list of valid literals"
                caveats.append(f"{file}: A value of <{property.iri}> {cause}.")
    both = knowledge.adding(m.KnowledgeBase(found, caveats=caveats))
    both.first_read = knowledge.first_read
    return both


def _read_as_lists(rule: m.Rule) -> list[m.DataProperty]:
    """The data properties whose values the rule passes to a built-in for lists."""
    atoms = list(m.all_atoms(rule.body))
    given = {t for a in atoms if isinstance(a, m.BuiltinAtom) and a.iri in LISTS for t in a.terms}
    return [
        atom.property
        for atom in atoms
        if isinstance(atom, m.PropertyAtom)
        and isinstance(atom.property, m.DataProperty)
        and atom.terms[1] in given
    ]


def _list_at(
    cell: Any, firsts: Mapping[Any, object], rests: Mapping[Any, object]
) -> m.Literal | None:
    """The RDF list that starts at a node, as one literal, or None if it is no list of literals."""
    items: dict[object, m.Literal] = {}
    while cell not in items and isinstance(item := firsts.get(cell), m.Literal):
        items[cell], cell = item, rests.get(cell)
    with suppress(IllTyped):
        if cell == m.IRI(m.RDF + "nil"):
            return list_literal(items.values())
    return None
