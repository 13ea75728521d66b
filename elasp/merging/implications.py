"""A propositional approximation of an ontology: which classes may lead to which.

Each class expression is read as a proposition, whatever individual it is about, and each axiom as
implications between those. `A ⊑ B ⊔ C` gives A → B ⊔ C, and B ⊔ C → B ∨ C. That is enough to
foresee which disjunctions can arise.

The approximation is neither sound nor complete. It only decides which merges are worth making, and
no merged rule depends on it for its truth.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from elasp import model as m
from elasp.budget import Budget
from elasp.model import NOTHING, Expression
from elasp.model.boolean import conjuncts, disjuncts, intersection, negation_normal_form, union
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo

T = TypeVar("T")

Proposition = Expression | m.ObjectProperty
"""A class expression in negation normal form, or a link between named individuals."""


class Implication(NamedTuple):
    """If the premises hold, then one of the cases does. Without cases, they clash."""

    premises: tuple[Proposition, ...]
    cases: tuple[Proposition, ...]


class Implications:
    """The implications of an ontology, indexed by premise.

    Those with several cases collect in `splits`, from which `Unions` takes them.
    """

    def __init__(self, knowledge: m.KnowledgeBase, budget: Budget) -> None:
        self._assertions, axioms = knowledge.tabulated
        self.splits: list[Implication] = []
        self._implied: dict[Proposition, list[Proposition]] = defaultdict(list)
        self._uses: dict[Proposition, list[Implication]] = defaultdict(list)
        self._closures: dict[Proposition, frozenset[Proposition]] = {}
        self._restrictions: dict[Proposition, list[Expression]] = defaultdict(list)
        self._data_tests: dict[m.Property, list[Expression]] = defaultdict(list)
        self._unknown_values: set[m.Property] = set()
        self._types: dict[m.Structure, list[Expression]] = defaultdict(list)
        self._concluded: set[Expression] = set()
        self._tested: set[Expression] = set()
        self._linked: set[m.Property] = set()
        self._asserted: Memo[Expression, Expression] = Memo(
            lambda type: self._conclude(_normal(type))
        )
        for axiom in axioms:
            budget.check()
            self._read(axiom)

    def test(self, expression: Expression) -> Expression:
        """Note that an expression is a condition of some rule, and give its proposition."""
        tested = self._test(_normal(expression))
        if not _is_horn(tested):
            self._include(tested, tested)
        return tested

    def conclude(self, head: Iterable[Iterable[m.Atom]]) -> None:
        """Note that a rule with this head may fire."""
        cases: list[Proposition] = []
        for alternative in head:
            parts: list[Expression] = []
            for atom in alternative:
                if isinstance(atom, m.ClassAtom):
                    parts.append(atom.type)
                elif isinstance(atom, m.PropertyAtom):
                    parts.append(m.HasValue(atom.property, _SOMEONE))
                elif isinstance(atom, m.SameAtom):
                    parts += (m.OneOf((t,)) for t in atom.terms if not isinstance(t, m.Variable))
            cases += disjuncts(self._conclude(_normal(intersection(parts))))
        self._add((), cases)

    def close(self) -> None:
        """Add the splits that no one axiom shows: an unknown data value may lie in any range."""
        for property, tests in self._data_tests.items():
            if property in self._unknown_values:
                self._add((), tests)

    def surely(self, proposition: Proposition) -> frozenset[Proposition]:
        """The proposition, and all that follows by implications with one premise and one case."""
        if proposition not in self._closures:
            self._closures[proposition] = frozenset(
                reachable([proposition], self._directly_implied)
            )
        return self._closures[proposition]

    def uses(self, proposition: Proposition) -> list[Implication]:
        """The implications with this premise, other than those that `surely` follows."""
        found = self._uses.get(proposition, [])
        if isinstance(proposition, m.Some):
            fillers = self.surely(proposition.filler)
            tests = (test for filler in fillers for test in self._restrictions.get(filler, ()))
            return found + [Implication((proposition,), (test,)) for test in tests]
        return found

    def _directly_implied(self, proposition: Proposition) -> list[Proposition]:
        found = self._implied.get(proposition, [])
        if isinstance(proposition, m.OneOf) and len(proposition.members) == 1:
            member = proposition.members[0]
            if isinstance(member, m.Literal):
                return found
            number = self._assertions.individuals.number(member)
            return [*found, *self._types.get(member, ()), *self._named_types.get(number, ())]
        return found

    @cached_property
    def _named_types(self) -> dict[int | None, list[Expression]]:
        """The named classes asserted of each individual, by its number in the table."""
        types: dict[int | None, list[Expression]] = defaultdict(list)
        for named, members in self._assertions.types.items():
            for member in members:
                types[member].append(named)
        return types

    def _read(self, axiom: m.Axiom) -> None:
        match axiom:
            case m.ClassAssertion(type, individual):
                self._types[individual].append(self._asserted[type])
            case m.SubClassOf(sub, sup):
                self._include(_normal(sub), _normal(sup))
            case m.EquivalentClasses(operands):
                for sub, sup in _ring(list(map(_normal, operands))):
                    self._include(sub, sup)
            case m.DisjointClasses(operands):
                self._add(list(map(self.test, operands)), ())
            case m.DisjointUnion(whole, parts):
                self._read(m.EquivalentClasses((whole, union(parts))))
                self._read(m.DisjointClasses(parts))
            case m.Domain(property, domain):
                self._include(_some(property), _normal(domain))
            case m.Range(m.ObjectProperty() | m.Inverse() as role, range):
                self._include(_some(m.inverse(role)), _normal(range))
            case m.SubPropertyOf(sub, sup):
                self._subproperty(sub, sup)
            case m.EquivalentProperties(properties):
                for narrow, wide in _ring(properties):
                    self._subproperty(narrow, wide)
            case m.InverseProperties(pair):
                for role, other in _ring(pair):
                    self._subproperty(role, m.inverse(other))
            case m.Rule(_, head):
                self.conclude(head)

    def _subproperty(self, sub: m.Property, sup: m.Property) -> None:
        self._add([_some(sub)], [_some(sup)])
        if not isinstance(sub, m.DataProperty) and not isinstance(sup, m.DataProperty):
            self._add([_some(m.inverse(sub))], [_some(m.inverse(sup))])
            self._add([self._link(sub)], [self._link(sup)])

    def _include(self, sub: Expression, sup: Expression) -> None:
        """Add sub ⊑ sup. A premise that is not Horn also gives a split: ¬A ⊑ B gives A ∨ B."""
        self._conclude(sup)
        for case in disjuncts(sub):
            premises = list(map(self._test, conjuncts(case)))
            self._add(premises, [] if sup == NOTHING else [sup])
            if negations := [
                self._conclude(_normal(p, False)) for p in premises if not _is_horn(p)
            ]:
                cases = [case for negation in (*negations, sup) for case in disjuncts(negation)]
                self._add([p for p in premises if _is_horn(p)], cases)

    def _conclude(self, whole: Expression) -> Expression:
        """Add what follows from an expression that may be derived."""
        if isinstance(whole, m.Class) or whole in self._concluded:
            return whole
        self._concluded.add(whole)
        match whole:
            case m.And(operands):
                for operand in operands:
                    self._add([whole], [self._conclude(operand)])
            case m.Or() | m.Not():
                cases = disjuncts(whole)
                denied = [self._test(case.operand) for case in cases if isinstance(case, m.Not)]
                rest = [self._conclude(case) for case in cases if not isinstance(case, m.Not)]
                self._add([whole, *denied], rest)
            case m.OneOf(members) if len(members) > 1:
                self._add([whole], [m.OneOf((member,)) for member in members])
            case m.AtLeast(_, property, filler):
                self._add([whole], [self._conclude(m.Some(property, filler))])
            case m.AtMost(_, property, filler):
                self._add([whole, self._test(m.Some(property, filler))], ())
            case m.Some(m.DataProperty() as property, filler):
                self._add([whole], [_some(property)])
                self._unknown_values.add(property)
            case m.Some(m.ObjectProperty() | m.Inverse() as role, filler):
                self._add([whole], [_some(role)])
                if isinstance(self._conclude(filler), m.OneOf):
                    self._add([whole], [self._link(role)])
            case m.HasSelf(role):
                self._add([whole], [self._link(role)])
            case m.Only(m.ObjectProperty() | m.Inverse() as role, filler):
                self._add([whole, self._link(role)], disjuncts(self._conclude(filler)))
        return whole

    def _test(self, whole: Expression) -> Expression:
        """Add what leads to an expression that is a premise."""
        if isinstance(whole, m.Class) or whole in self._tested:
            return whole
        self._tested.add(whole)
        match whole:
            case m.And(operands):
                self._add(list(map(self._test, operands)), [whole])
            case m.Or(operands):
                for operand in operands:
                    self._add([self._test(operand)], [whole])
            case m.Some(m.DataProperty() as property, filler) if filler != m.ANY_LITERAL:
                self._data_tests[property].append(whole)
                self._add([_some(property), _VALUE_FITS], [whole])
                self._add([whole, _VALUE_MISSES], ())
            case m.Some(role, filler) | m.AtLeast(_, role, filler) if whole != _some(role):
                self._restrictions[filler].append(whole)
                if not isinstance(role, m.DataProperty):
                    self._add([self._link(role), self._test(filler)], [whole])
        return whole

    def _link(self, role: m.Role) -> m.ObjectProperty:
        property = role.property if isinstance(role, m.Inverse) else role
        if property not in self._linked:
            self._linked.add(property)
            self._add([property], [_some(property)])
            self._add([property], [_some(m.Inverse(property))])
        return property

    def _add(self, premises: Sequence[Proposition], cases: Sequence[Proposition]) -> None:
        implication = Implication(tuple(dict.fromkeys(premises)), tuple(dict.fromkeys(cases)))
        if len(implication.premises) == len(implication.cases) == 1:
            self._implied[premises[0]].append(cases[0])
            return
        if len(implication.cases) > 1:
            self.splits.append(implication)
        for premise in implication.premises:
            self._uses[premise].append(implication)


# Stand-ins for what the propositions leave open. No IRI has a space.
_SOMEONE = m.NamedIndividual("some one")
_VALUE_FITS = m.Class("the value lies in the range")
_VALUE_MISSES = m.Class("the value lies outside the range")


def _normal(expression: Expression, positive: bool = True) -> Expression:
    return negation_normal_form(expression, positive, simplify=True)


def _is_horn(premise: Expression) -> bool:
    """Whether a premise is made true by facts alone, and never by the lack of any."""
    match premise:
        case m.Some(m.DataProperty()):
            return True
        case m.Some(_, filler):
            return _is_horn(filler)
        case m.And(operands) | m.Or(operands):
            return all(map(_is_horn, operands))
    return not isinstance(premise, m.Not | m.Only | m.AtMost)


def _some(property: m.Property) -> Expression:
    return m.Some(property, m.top_filler(property))


def _ring(items: Sequence[T]) -> list[tuple[T, T]]:
    """Each item with the next, round a ring."""
    return list(zip(items, [*items[1:], items[0]], strict=True))
