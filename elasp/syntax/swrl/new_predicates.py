"""Infers whether a name that rules introduce is a class, a property or a plain predicate."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from elasp import model as m


def entities_for(new: Iterable[m.Predicate], rules: Iterable[m.Rule]) -> list[m.Entity]:
    """An entity for each new predicate, of the kind that its arguments in the rules call for.

    One individual makes a class, two make an object property, and an individual with a data value
    makes a data property. Any other stays a `Predicate`. An argument counts as an individual unless
    something shows it to be a data value.
    """
    arity, holds_data = _columns(rules)
    entities: list[m.Entity] = []
    for predicate in new:
        columns = [holds_data.get((predicate, n)) or {False} for n in range(arity[predicate])]
        kind: type[m.Entity] = m.Predicate
        if columns == [{False}]:
            kind = m.Class
        elif columns == [{False}, {False}]:
            kind = m.ObjectProperty
        elif columns == [{False}, {True}]:
            kind = m.DataProperty
        entities.append(kind(predicate.iri))
    return entities


def _columns(rules: Iterable[m.Rule]) -> tuple[dict[m.Predicate, int], dict[Hashable, set[bool]]]:
    """The arity of each predicate, and the sorts that each of its columns can hold.

    A column is a predicate with a position. Its sorts are a set with True for data values and False
    for individuals. They come from constants and from the other atoms of a rule, and are propagated
    through variables, from the columns of a body to those of the head, until nothing changes.
    """
    arity: dict[m.Predicate, int] = {}
    holds_data: dict[Hashable, set[bool]] = {}
    flows: dict[Hashable, list[Hashable]] = {}
    for number, rule in enumerate(rules):
        atoms = [(atom, True) for atom in m.all_atoms(rule.body)]
        atoms += [(atom, False) for alternative in rule.head for atom in alternative]
        is_data = {term: data for atom, _ in atoms for term, data in _term_sorts(atom)}
        for atom, in_body in atoms:
            if not isinstance(atom, m.PredicateAtom):
                continue
            arity.setdefault(atom.predicate, len(atom.terms))
            for place, term in enumerate(atom.terms):
                column = (atom.predicate, place)
                if not isinstance(term, m.Variable):
                    holds_data.setdefault(column, set()).add(isinstance(term, m.Literal))
                elif term in is_data:
                    holds_data.setdefault(column, set()).add(is_data[term])
                elif in_body:
                    flows.setdefault(column, []).append((number, term))
                else:
                    flows.setdefault((number, term), []).append(column)
    pending = list(holds_data)
    while pending:
        source = pending.pop()
        for target in flows.get(source, ()):
            if not holds_data[source] <= holds_data.setdefault(target, set()):
                holds_data[target] |= holds_data[source]
                pending.append(target)
    return arity, holds_data


def _term_sorts(atom: m.Atom) -> Iterator[tuple[m.Term, bool]]:
    """Each term whose sort the atom fixes, with True for a data value and False otherwise."""
    if isinstance(atom, m.PropertyAtom):
        yield atom.terms[0], False
        yield atom.terms[1], isinstance(atom.property, m.DataProperty)
    elif isinstance(atom, m.AggregateAtom):
        yield atom.result, True
    elif m.makes_individuals(atom):
        yield from ((term, False) for term in atom.terms[:1])
    elif not isinstance(atom, m.PredicateAtom):
        for term in atom.terms:
            yield term, isinstance(atom, m.DataRangeAtom | m.BuiltinAtom)
