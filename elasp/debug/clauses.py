"""Translates axioms into clauses about one element of a tree-shaped model.

The translation is exact for ALCHI with chains and functional roles. Some constructs may need a
model that is not a tree: nominals, loops, cyclic chains, other counting, and data ranges that
partly overlap. Where an element meets one of those, a *fallback* clause fires. So for every subset
of a consistent ontology:

- If its other clauses refute a class, the class is unsatisfiable in it.
- If its clauses do not refute the class even with fallbacks read as ⊥, the class is satisfiable in
  it. The tree is then a model with no named element, which can be put beside any model of the
  assertions, keys and rules.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

from elasp import model as m
from elasp.debug.clause_set import BOTTOM, TOP, ClauseSet, TreeClause
from elasp.debug.hierarchy import GIVEN, RoleHierarchy, flip
from elasp.model import Axiom, Expression

_CLASS_AXIOMS = frozenset((m.SubClassOf, m.DisjointClasses, m.EquivalentClasses))


class _Bound(NamedTuple):
    """The atom that stands for ≤number role.filler, or for ≥number role.filler."""

    atom: int
    number: int
    filler: Expression


class TreeClauses(ClauseSet):
    """The clauses of some axioms. Those of `given` axioms have the source `GIVEN`.

    A complex expression gets an atom of its own (the structural transformation), which is defined
    in the direction that is needed: see `_implying` and `_implied_by`.
    """

    def __init__(self, axioms: Sequence[Axiom], given: Sequence[Axiom] = ()) -> None:
        self._axioms = axioms
        sourced = [(i, axiom) for i, axiom in enumerate(axioms) if type(axiom) not in _CLASS_AXIOMS]
        super().__init__(RoleHierarchy(sourced + [(GIVEN, axiom) for axiom in given]))
        self.cores: dict[int, tuple[int, ...]] = {}
        """For each existential restriction, the first atoms of its child: edge, filler and TOP."""
        self.data_ranges: dict[int, Expression] = {}
        self.counted: dict[int, m.Property] = {}
        """The roles that have an at-most restriction, by their edge atoms."""

        self._at_most: defaultdict[m.Property, list[_Bound]] = defaultdict(list)
        self._at_least: defaultdict[int, list[_Bound]] = defaultdict(list)
        self._existentials: dict[int, m.Some] = {}
        self._neighbours: defaultdict[m.Property, list[int]] = defaultdict(list)

        for empty in (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY):
            self._add([self._edge(empty)], [])
            self._add([self._edge(flip(empty))], [])
            if empty in self._roles.automata:
                self._restrict_all(empty, BOTTOM, GIVEN)
        for source, axiom in self._add_plain(chain(enumerate(axioms), zip(repeat(GIVEN), given))):
            self._translate(axiom, source)
        self._add_count_clashes()
        if self._speaks_of(m.TOP_OBJECT_PROPERTY) or self._speaks_of(m.TOP_DATA_PROPERTY):
            self._fall_back([TOP])
        self.classes = {atom for key, atom in self._atoms.items() if type(key) is m.Class}
        """The atoms of named classes."""
        self.classes -= {TOP, BOTTOM}
        self.atom_count = len(self._atoms)

    def of_axiom(self, source: int) -> list[TreeClause]:
        """The clauses that the axiom at a position gave."""
        axiom = self._axioms[source]
        if source in self._by_source:
            return self._by_source[source]
        if type(axiom) is m.DisjointClasses and len(axiom.operands) == 2:  # It is in `disjoint`.
            return [TreeClause(tuple(map(self.atom, axiom.operands)), (), source)]
        return []

    @cached_property
    def disjunctive(self) -> set[int]:
        """The atoms in the bodies of the clauses that are not Horn."""
        return {atom for clause in self.all if len(clause.head) > 1 for atom in clause.body}

    @cached_property
    def _by_source(self) -> dict[int, list[TreeClause]]:
        by_source = defaultdict(list)
        for clause in self.all:
            by_source[clause.source].append(clause)
        return by_source

    def value_sources(self, role: m.Property, existentials: Iterable[int]) -> set[int]:
        """The atoms that each give an element another value for a role.

        `existentials` are those whose role is below it. The result adds the at-least restrictions
        that imply them, and the edge atom by which the element's parent is such a value.
        """
        atoms = set(existentials)
        atoms.update([many.atom for each in atoms for many in self._at_least.get(each, ())])
        if ("edge", flip(role)) in self._atoms:
            atoms.add(self._edge(flip(role)))
        return atoms

    def neighbour(self, role: m.Property, existential: int) -> int:
        """The demand that tells a parent that the child of an existential is a value of `role`.

        On first use it adds the clauses for the parent's at-most restrictions on the role. Under ≤1
        the values are merged. Under any other, a second value causes a fallback.
        """
        key = ("neighbour", role, existential)
        if key not in self._atoms:
            has, backwards = self.atom(key), self._edge(flip(role))
            for limit, number, filler in self._at_most[role]:
                if number == 1 and filler == m.top_filler(role):
                    self._merge(limit, has, role, existential)
                else:
                    for other in (backwards, *self._neighbours[role]):
                        self._fall_back([limit, has, other])
                for many in self._at_least[existential]:
                    if many.number > number:
                        self._fall_back([limit, has, many.atom])
            self._neighbours[role].append(has)
        return self._demand(self._atoms[key])

    # ---- Axioms

    def _add_plain(self, sourced: Iterable[tuple[int, Axiom]]) -> Iterator[tuple[int, Axiom]]:
        """Add A ⊑ B, A ⊑ ∃r.C and A ⊓ B ⊑ ⊥, the bulk of a large ontology, and yield the rest."""
        atoms, triggers, disjoint = self._atoms, self.triggers, self.disjoint
        new = tuple.__new__
        for source, axiom in sourced:
            if type(axiom) is m.SubClassOf:
                sub, sup = axiom.sub, axiom.sup
                if type(sub) is m.Class and type(sup) in (m.Class, m.Some) and sup != m.NOTHING:
                    one = atoms.setdefault(sub, len(atoms))
                    other = atoms.get(sup) or self._implying(sup)
                    self.all.append(clause := new(TreeClause, ((one,), (other,), source, False)))
                    triggers[one].append(clause)
                    continue
            elif type(axiom) is m.DisjointClasses and len(pair := axiom.operands) == 2:
                sub, sup = pair
                if type(sub) is type(sup) is m.Class:
                    one = atoms.get(sub) or self.atom(sub)
                    other = atoms.get(sup) or self.atom(sup)
                    if one != other and other not in (sources := disjoint[one]):
                        sources[other] = disjoint[other][one] = source
                        continue
            yield source, axiom

    def _translate(self, axiom: Axiom, source: int) -> None:
        match axiom:
            case m.SubClassOf(sub, sup):
                self._include([], sub, sup, [], source)
            case m.DisjointClasses(operands):
                self._separate([self._implied_by(operand) for operand in operands], source)
            case m.EquivalentClasses((m.And(parts), m.Class() as named)) if all(map(_is_el, parts)):
                atom = self.atom(named)  # What `_include` would make of a definition, but faster.
                for part in parts:
                    self._add([atom], [self._implying(part)], source)
                self._add([self._implied_by(part) for part in parts], [atom], source)
            case m.EquivalentClasses(operands):
                for sub, sup in zip(operands, (*operands[1:], operands[0]), strict=True):
                    self._include([], sub, sup, [], source)
            case m.DisjointUnion(whole, parts):
                self._translate(m.EquivalentClasses((whole, m.Or(parts))), source)
                self._translate(m.DisjointClasses(parts), source)
            case m.Domain(role, domain):
                self._restrict_all(flip(role), self._implying(domain), source)
            case m.Range(role, filler):
                self._restrict_all(role, self._implying(filler), source)
            case m.Functional(role) | m.InverseFunctional(role):
                role = role if isinstance(axiom, m.Functional) else flip(role)
                self._add([TOP], [self._implying(m.AtMost(1, role, m.top_filler(role)))], source)
            case m.Asymmetric(role):
                self._separate_roles([role, flip(role)], source)
            case m.DisjointProperties(roles):
                self._separate_roles(roles, source)
            case m.Irreflexive(role):
                self._require_simple(role)
            case m.Reflexive():
                self._fall_back([TOP], source)
            case m.SubPropertyChainOf(path, sup):
                for role in path:
                    self._edge(role)
                if sup not in self._roles.automata and path != (sup, sup):
                    self._fall_back_on_role(path[0], source)
            case m.ClassAssertion(m.Class()):
                pass
            case m.ClassAssertion() | m.HasKey() | m.Rule():
                if m.TOP_OBJECT_PROPERTY in axiom.walk():  # It links named individuals to the tree.
                    self._fall_back([TOP], source)

    def _include(
        self, body: list[int], sub: Expression, sup: Expression, head: list[int], source: int
    ) -> None:
        """Add body ⊓ sub ⊑ sup ⊔ head, where `body` and `head` are atoms.

        Each part goes to the body if it can be derived there, so that clauses stay Horn if
        possible.
        """
        parts = [(sub, False), (sup, True)]
        for expression, positive in parts:
            match part := _simplified(expression):
                case m.Not(operand):
                    parts.append((operand, not positive))
                case m.And(operands) | m.Or(operands) if isinstance(part, m.Or) == positive:
                    parts += ((operand, positive) for operand in operands)
                case _ if positive:
                    head.append(self._implying(part))
                case m.Only(role, filler):
                    parts.append((m.Some(role, m.Not(filler)), True))
                case m.AtMost(number, role, filler):
                    parts.append((m.AtLeast(number + 1, role, filler), True))
                case m.AtLeast(number, role, filler):
                    parts.append((m.AtMost(number - 1, role, filler), True))
                case _:
                    body.append(self._implied_by(part))
        self._add([atom for atom in body if atom != TOP] or [TOP], head, source)

    def _separate(self, atoms: list[int], source: int) -> None:
        """Make the atoms pairwise disjoint. Halving the list avoids a clause for each pair."""
        halves = []
        for half in (atoms[: len(atoms) // 2], atoms[len(atoms) // 2 :]):
            if len(half) == 1:
                halves += half
            elif half:
                halves.append(self.atom(("half", len(self._atoms))))
                for atom in half:
                    self._add([atom], halves[-1:])
                self._separate(half, source)
        if len(halves) == 2:
            self._add(halves, [], source)

    def _separate_roles(self, roles: Sequence[m.Property], source: int) -> None:
        self._separate([self._edge(role) for role in roles], source)
        self._separate([self._edge(flip(role)) for role in roles], source)
        for role in roles:
            self._require_simple(role)
            if isinstance(role, m.DataProperty):  # Two children may be the same value.
                self._fall_back_on_role(role, source)

    # ---- Expressions

    def _implying(self, expression: Expression) -> int:
        """An atom a with a ⊑ expression, for use in the head of a clause."""
        expression = _simplified(expression)
        if type(expression) is m.Class or expression in self._atoms:
            return self.atom(expression)
        atom = self.atom(expression)
        match expression:
            case m.Some(role, filler):
                core = (self._edge(role), self._implying(filler))
                self.cores[atom] = core if isinstance(role, m.DataProperty) else (*core, TOP)
                self._existentials[atom] = expression
            case _ if m.is_data_range(expression):
                self.data_ranges[atom] = expression
            case m.And(operands):
                for operand in operands:
                    self._include([atom], m.THING, operand, [], GIVEN)
            case m.Only(role, filler):
                self._add([atom], [self._universal(role, self._implying(filler))])
            case m.AtLeast(number, role, filler):
                existential = self._implying(m.Some(role, filler))
                self._add([atom], [existential])
                self._at_least[existential].append(_Bound(atom, number, filler))
                self._require_simple(role)
                if isinstance(role, m.DataProperty):  # There may be too few distinct values.
                    self._fall_back([atom])
            case m.AtMost(number, role, filler):
                self._at_most[role].append(_Bound(atom, number, filler))
                self.counted[self._edge(role)] = role
                self._require_simple(role)
            case m.OneOf(individuals) if len(set(individuals)) > 1:
                self._add([atom], [self._implying(m.OneOf((one,))) for one in individuals])
            case m.OneOf():
                self._fall_back([atom])
            case m.HasSelf(role):
                self._require_simple(role)
                self._fall_back([atom])
            case _:
                self._include([atom], m.THING, expression, [], GIVEN)
        return atom

    def _implied_by(self, expression: Expression) -> int:
        """An atom a with expression ⊑ a, for use in the body of a clause."""
        expression = _simplified(expression)
        if isinstance(expression, m.Class | m.HasSelf):
            return self._implying(expression)
        key = ("implied by", expression)
        if key in self._atoms:
            return self._atoms[key]
        atom = self.atom(key)
        match expression:
            case m.Or(operands):
                for operand in operands:
                    self._include([], operand, m.NOTHING, [atom], GIVEN)
            case m.OneOf(individuals):
                for one in individuals:
                    self._add([self._implying(m.OneOf((one,)))], [atom])
            case m.Some(m.DataProperty() as role, filler):
                outside = [] if filler == m.ANY_LITERAL else [self._implying(m.Not(filler))]
                self._add([self._edge(role)], [self._demand(atom), *outside])
            case m.Some(role, m.THING):
                self._restrict_all(flip(role), atom, GIVEN)
            case m.Some(role, filler):
                self._add([self._implied_by(filler)], [self._universal(flip(role), atom)])
            case _:
                self._include([], expression, m.NOTHING, [atom], GIVEN)
        return atom

    # ---- Counting

    def _merge(self, limit: int, has: int, role: m.Property, existential: int) -> None:
        """Under ≤1 role, give each value of the role the filler and the edge of the existential.

        `limit` is the atom of the restriction, and `has` says that the existential's child is a
        value.
        """
        sole = self.atom(("sole", role, existential))
        some = self._existentials[existential]
        self._add([limit, has], [sole])
        self._pass_on(sole, role, self.cores[existential][1], GIVEN)
        self._add([self._hypothesis(sole), self._edge(role)], [self._edge(some.property)])
        self._add([sole, self._edge(flip(role))], [self._edge(flip(some.property))])

    def _add_count_clashes(self) -> None:
        """Add ≥n r.C ⊓ ≤m r.C ⊑ ⊥ for n > m, and the same with ≤m r.⊤."""
        for existential, bounds in self._at_least.items():
            role = self._existentials[existential].property
            for many in bounds:
                for few in self._at_most.get(role, ()):
                    if many.number > few.number and few.filler in (many.filler, m.top_filler(role)):
                        self._add([many.atom, few.atom], [])

    def _require_simple(self, role: m.Property) -> None:
        """Fall back if the role is not simple: it may then link more than neighbours."""
        self._edge(role)
        if role in self._roles.automata:
            self._fall_back([TOP])
        elif role in self._roles.composite:
            self._fall_back_on_role(role, GIVEN)


def _is_el(expression: Expression) -> bool:
    return type(expression) is m.Class or type(expression) is m.Some


def _simplified(expression: Expression) -> Expression:
    """The expression, with its outermost constructor spelt out if that is an abbreviation."""
    if type(expression) is m.Class or type(expression) is m.Some:
        return expression
    match expression:
        case m.HasValue(role, value):
            return m.Some(role, m.OneOf((value,)))
        case m.Exactly(number, role, filler):
            return m.And((m.AtLeast(number, role, filler), m.AtMost(number, role, filler)))
        case m.AtLeast(0):
            return m.THING
        case m.AtLeast(1, role, filler):
            return m.Some(role, filler)
        case m.AtMost(0, role, filler):
            return m.Only(role, m.Not(filler))
    return expression
