"""Acyclic ALCH terminologies, the input of the ordered-label tableau."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from elasp import model as m
from elasp.errors import ElaspError
from elasp.model import Axiom, Class, Expression, ObjectProperty
from elasp.model.boolean import negation_normal_form
from elasp.structures.components import strong_components
from elasp.structures.graphs import reachable

Name = Class | ObjectProperty

_MAX_DISJOINT = 100
"""A disjointness is read as its pairs, so it may not be wider than this."""


class NotATerminology(ElaspError):
    """An axiom does not fit the ordered-label tableau.

    It is not in ALCH, or it cannot be absorbed into the definition of a name, or it lies on a cycle
    through a restriction.
    """

    def __init__(self, axiom: Axiom) -> None:
        super().__init__(axiom)
        self.axiom = axiom


class UnfoldableTerminology:
    """Axioms as definitions A ⊑ C and ∃r.⊤ ⊑ C, any number for each name, and inclusions r ⊑ s.

    Other axioms are absorbed into those forms one by one, so every subset keeps its meaning:

        A ⊓ B ⊑ ⊥       A ⊑ ¬B
        A ⊓ C ⊑ D       A ⊑ ¬C ⊔ D
        ∃r.C ⊑ D        ∃r.⊤ ⊑ ∀r.¬C ⊔ D
        ⊤ ⊑ ∀r.C        ∃r.⊤ ⊑ ∀r.C

    A name may lead back to itself, as equivalent classes do, but not from within a restriction.
    """

    def __init__(self, axioms: Sequence[Axiom]) -> None:
        self.axioms = axioms
        self.definitions: defaultdict[Name, list[tuple[int, Expression]]] = defaultdict(list)
        """For each name, the positions of its axioms and their right sides, in negation normal
        form."""
        self.superroles: defaultdict[Name, list[tuple[int, ObjectProperty]]] = defaultdict(list)
        self.size = 0
        """The number of subexpressions in all definitions."""
        self._unfolds: defaultdict[Name, list[Name]] = defaultdict(list)
        """For each name, those that the tableau unfolds next."""
        self._nested: list[tuple[Name, Name, int]] = []
        """A name, one that it unfolds inside a restriction, and the position of the axiom."""
        for position, axiom in enumerate(axioms):
            self._add(axiom, position)

        undefined = {
            n: () for names in self._unfolds.values() for n in names if n not in self._unfolds
        }
        groups = strong_components({**self._unfolds, **undefined})
        group_of = {name: index for index, group in enumerate(groups) for name in group}
        for name, inner, position in self._nested:
            if group_of[name] == group_of[inner]:
                raise NotATerminology(axioms[position])
        self.order = [name for group in groups for name in group if isinstance(name, Class)]
        """The classes, each after those that its definitions unfold, except along a cycle."""
        self.cyclic = {name for group in groups if len(group) > 1 for name in group}

    def paths(self) -> int:
        """An estimate of the tableau's work: the number of paths along which names are unfolded.

        Only the paths from classes that no definition uses are counted, as cover skipping does.
        """
        routes: dict[Name, int] = {}
        for named in self.order:
            routes[named] = 1 + sum(routes.get(name, 1) for name in self._unfolds.get(named, ()))
        used = {name for names in self._unfolds.values() for name in names}
        return sum(count for named, count in routes.items() if named not in used)

    def uses(self, named: Class) -> set[Class]:
        """The classes in the paper's U(T, C): those in its definition, in theirs, and so on."""

        def direct(name: Name) -> Iterator[Name]:
            yield from (role for _, role in self.superroles.get(name, ()))
            for _, definition in self.definitions.get(name, ()):
                yield from (part for part in definition.walk() if isinstance(part, Name))

        return {name for name in reachable(direct(named), direct) if isinstance(name, Class)}

    def _add(self, axiom: Axiom, position: int) -> None:
        match axiom:
            case m.SubClassOf(sub, sup):
                self._absorb(sub, sup, position)
            case m.DisjointClasses(operands) if len(operands) <= _MAX_DISJOINT:
                for index, one in enumerate(operands):
                    for other in operands[index + 1 :]:
                        pair = (one, other) if isinstance(one, Class) else (other, one)
                        self._absorb(pair[0], m.Not(pair[1]), position)
            case m.EquivalentClasses((first, *others)):
                for other in others:
                    self._absorb(first, other, position)
                    self._absorb(other, first, position)
            case m.DisjointUnion(whole, parts):
                self._add(m.EquivalentClasses((whole, m.Or(parts))), position)
                self._add(m.DisjointClasses(parts), position)
            case m.Domain(role, domain):
                self._absorb(m.Some(role, m.THING), domain, position)
            case m.Range(role, filler):
                self._absorb(m.Some(role, m.THING), m.Only(role, filler), position)
            case m.SubPropertyOf(sub, sup):
                self._include_role(sub, sup, position)
            case m.EquivalentProperties((role, *synonyms)):
                for synonym in synonyms:
                    self._include_role(role, synonym, position)
                    self._include_role(synonym, role, position)
            case _:
                raise NotATerminology(self.axioms[position])

    def _absorb(self, sub: Expression, sup: Expression, position: int) -> None:
        """Add sub ⊑ sup as the definition of a class or role that `sub` cannot hold without."""
        match sub:
            case Class() if sub != m.THING:
                self._define(sub, sup, position)
            case m.Some(role, filler):
                otherwise = m.Or((m.Only(role, m.Not(filler)), sup))
                self._define(
                    self._role(role, position), sup if filler == m.THING else otherwise, position
                )
            case m.Or(operands):
                for operand in operands:
                    self._absorb(operand, sup, position)
            case m.And(operands):
                triggers: list[Expression]
                triggers = [e for e in operands if isinstance(e, Class) and e != m.THING]
                if not (triggers := triggers or [e for e in operands if isinstance(e, m.Some)]):
                    raise NotATerminology(self.axioms[position])
                unless = (m.Not(operand) for operand in operands if operand != triggers[0])
                self._absorb(triggers[0], m.Or((sup, *unless)), position)
            case _:
                raise NotATerminology(self.axioms[position])

    def _define(self, name: Name, sup: Expression, position: int) -> None:
        if not _is_alc(sup):
            raise NotATerminology(self.axioms[position])
        definition = negation_normal_form(sup)
        self.definitions[name].append((position, definition))
        unfolds = self._unfolds[name]
        parts = [(definition, False)]
        for part, is_nested in parts:
            if isinstance(part, m.And | m.Or):
                parts += ((operand, is_nested) for operand in part.operands)
            elif isinstance(part, m.Some | m.Only):
                parts.append((part.filler, True))
            applies = part.property if isinstance(part, m.Some) else part
            if isinstance(applies, Name):
                unfolds.append(applies)
                if is_nested:
                    self._nested.append((name, applies, position))
        self.size += len(parts)

    def _include_role(self, sub: m.Property, sup: m.Property, position: int) -> None:
        lower, upper = self._role(sub, position), self._role(sup, position)
        self.superroles[lower].append((position, upper))
        self._unfolds[lower].append(upper)

    def _role(self, role: m.Property, position: int) -> ObjectProperty:
        if not isinstance(role, ObjectProperty) or m.is_reserved(role.iri):
            raise NotATerminology(self.axioms[position])
        return role


def _is_alc(expression: Expression) -> bool:
    match expression:
        case m.Not(operand):
            return _is_alc(operand)
        case m.And(operands) | m.Or(operands):
            return all(map(_is_alc, operands))
        case m.Some(ObjectProperty(iri), filler) | m.Only(ObjectProperty(iri), filler):
            return not m.is_reserved(iri) and _is_alc(filler)
    return isinstance(expression, Class)
