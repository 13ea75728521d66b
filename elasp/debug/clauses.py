"""Axioms as clauses about one element of a tree-shaped model and the edge from its parent.

The clauses say exactly what ALCHI with chains and functional roles says. Where an axiom asks for
more than a tree can be trusted to give (a nominal, a loop, cyclic chains, other counting, data
ranges that partly overlap), a *doubt* clause fires. So for every subset of a consistent ontology:

- if its clauses without the doubts refute a class, the class is unsatisfiable in it;
- if its clauses with the doubts do not, the class is satisfiable in it. The tree then is a model
  in which no element is named, and may stand beside any model of the assertions, keys and rules.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

from elasp import model as m
from elasp.debug.clause_set import BOTTOM, GIVEN, TOP, Clause, ClauseSet
from elasp.debug.hierarchy import RoleHierarchy, flip
from elasp.model import Axiom, Expression

_COMMON = frozenset((m.SubClassOf, m.DisjointClasses, m.EquivalentClasses))


class _Bound(NamedTuple):
    """The atom that stands for ≤number role.filler, or for ≥number role.filler."""

    atom: int
    number: int
    filler: Expression


class Clauses(ClauseSet):
    """The clauses of `axioms`, and of `given` ones that every subset shares."""

    def __init__(self, axioms: Sequence[Axiom], given: Sequence[Axiom] = ()) -> None:
        self._axioms = axioms
        sourced = [(i, axiom) for i, axiom in enumerate(axioms) if type(axiom) not in _COMMON]
        super().__init__(RoleHierarchy(sourced + [(GIVEN, axiom) for axiom in given]))
        self.cores: dict[int, tuple[int, ...]] = {}
        """For the atom of an existential restriction, the atoms that its child starts with."""
        self.data_ranges: dict[int, Expression] = {}
        self.counted: dict[int, m.Property] = {}
        """The edge atoms of the roles that some at-most restriction counts."""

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
            self._doubt([TOP])
        self.classes = {atom for key, atom in self._atoms.items() if type(key) is m.Class}
        """The atoms of named classes."""
        self.classes -= {TOP, BOTTOM}
        self.atom_count = len(self._atoms)

    def of_axiom(self, source: int) -> list[Clause]:
        """The clauses that the axiom at a position gave."""
        axiom = self._axioms[source]
        if source in self._by_source:
            return self._by_source[source]
        if type(axiom) is m.DisjointClasses and len(axiom.operands) == 2:  # It is in `disjoint`.
            return [Clause(tuple(map(self.atom, axiom.operands)), (), source)]
        return []

    @cached_property
    def disjunctive(self) -> set[int]:
        """The atoms in the bodies of the clauses that are not Horn."""
        return {atom for clause in self.all if len(clause.head) > 1 for atom in clause.body}

    @cached_property
    def _by_source(self) -> dict[int, list[Clause]]:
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
        """The demand that the parent counts the child of an existential among its role's values."""
        key = ("neighbour", role, existential)
        if key not in self._atoms:
            has, backwards = self.atom(key), self._edge(flip(role))
            for limit, number, filler in self._at_most[role]:
                if number == 1 and filler == m.top_filler(role):
                    self._merge(limit, has, role, existential)
                else:
                    for other in (backwards, *self._neighbours[role]):
                        self._doubt([limit, has, other])
                for many in self._at_least[existential]:
                    if many.number > number:
                        self._doubt([limit, has, many.atom])
            self._neighbours[role].append(has)
        return self._demand(self._atoms[key])

    # ---- Axioms

    def _add_plain(self, sourced: Iterable[tuple[int, Axiom]]) -> Iterator[tuple[int, Axiom]]:
        """Translate A ⊑ B, A ⊑ ∃r.C and A ⊓ B ⊑ ⊥, the bulk of a large ontology. Give the rest."""
        atoms, triggers, disjoint = self._atoms, self.triggers, self.disjoint
        new = tuple.__new__
        for source, axiom in sourced:
            if type(axiom) is m.SubClassOf:
                sub, sup = axiom.sub, axiom.sup
                if type(sub) is m.Class and type(sup) in (m.Class, m.Some) and sup != m.NOTHING:
                    one = atoms.setdefault(sub, len(atoms))
                    other = atoms.get(sup) or self._implying(sup)
                    self.all.append(clause := new(Clause, ((one,), (other,), source, False)))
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
                self._doubt([TOP], source)
            case m.SubPropertyChainOf(path, sup):
                for role in path:
                    self._edge(role)
                if sup not in self._roles.automata and path != (sup, sup):
                    self._doubt_role(path[0], source)
            case m.ClassAssertion(m.Class()):
                pass
            case m.ClassAssertion() | m.HasKey() | m.Rule():
                if m.TOP_OBJECT_PROPERTY in axiom.walk():  # it reaches from the names into the tree
                    self._doubt([TOP], source)

    def _include(
        self, body: list[int], sub: Expression, sup: Expression, head: list[int], source: int
    ) -> None:
        """body ⊓ sub ⊑ sup ⊔ head, with as much in the body as can be derived bottom-up."""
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
        """No two of the atoms hold together. Halving keeps the clauses linear in their number."""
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
            if isinstance(role, m.DataProperty):  # two children may be one value
                self._doubt_role(role, source)

    # ---- Expressions

    def _implying(self, expression: Expression) -> int:
        """An atom whose elements all belong to the expression."""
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
                if isinstance(role, m.DataProperty):  # values cannot be copied as subtrees can
                    self._doubt([atom])
            case m.AtMost(number, role, filler):
                self._at_most[role].append(_Bound(atom, number, filler))
                self.counted[self._edge(role)] = role
                self._require_simple(role)
            case m.OneOf(individuals) if len(set(individuals)) > 1:
                self._add([atom], [self._implying(m.OneOf((one,))) for one in individuals])
            case m.OneOf():
                self._doubt([atom])
            case m.HasSelf(role):
                self._require_simple(role)
                self._doubt([atom])
            case _:
                self._include([atom], m.THING, expression, [], GIVEN)
        return atom

    def _implied_by(self, expression: Expression) -> int:
        """An atom that all elements of the class expression have."""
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
        """Under ≤1 role, every value of the role is the witness of the existential."""
        sole = self.atom(("sole", role, existential))
        some = self._existentials[existential]
        self._add([limit, has], [sole])
        self._pass_on(sole, role, self.cores[existential][1], GIVEN)
        self._add([self._hypothesis(sole), self._edge(role)], [self._edge(some.property)])
        self._add([sole, self._edge(flip(role))], [self._edge(flip(some.property))])

    def _add_count_clashes(self) -> None:
        for existential, bounds in self._at_least.items():
            role = self._existentials[existential].property
            for many in bounds:
                for few in self._at_most.get(role, ()):
                    if many.number > few.number and few.filler in (many.filler, m.top_filler(role)):
                        self._add([many.atom, few.atom], [])

    def _require_simple(self, role: m.Property) -> None:
        """Closing a role under transitivity adds edges that the tree does not show."""
        self._edge(role)
        if role in self._roles.automata:
            self._doubt([TOP])
        elif role in self._roles.composite:
            self._doubt_role(role, GIVEN)


def _is_el(expression: Expression) -> bool:
    return type(expression) is m.Class or type(expression) is m.Some


def _simplified(expression: Expression) -> Expression:
    """The expression without a constructor at its top that abbreviates others."""
    match expression:
        case m.Class() | m.Some():
            return expression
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
