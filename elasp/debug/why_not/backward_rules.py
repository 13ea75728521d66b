"""Rules and axioms as rules with one head atom, indexed for backward chaining."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import count, permutations
from typing import NamedTuple

from elasp import model as m
from elasp.merging.forms import plain_atoms
from elasp.model.boolean import disjuncts
from elasp.syntax.swrl.stored_rules import inactive_rules

Atoms = tuple[m.Atom, ...]

_X, _Y = m.Variable("x"), m.Variable("y")


class BackwardRule(NamedTuple):
    """If the body holds, so does the head or else one of the `other_cases`.

    `origin` is the axiom that says so. It is None if the head is a complex class, and the body only
    spells out one of its disjuncts.
    """

    origin: m.Axiom | None
    body: Atoms
    head: m.Atom
    other_cases: tuple[Atoms, ...] = ()


class BackwardRules:
    """The rules of a knowledge base, and those axioms that can be read as rules."""

    def __init__(self, knowledge: m.KnowledgeBase) -> None:
        self._by_head: dict[Hashable, list[BackwardRule]] = defaultdict(list)
        for axiom in (*knowledge.tabulated[1], *inactive_rules(knowledge)):
            for stated in _as_rules(axiom):
                for case in stated.head:
                    others = tuple(other for other in stated.head if other != case)
                    for atom in plain_atoms(case):
                        for rule in _unfolded(BackwardRule(axiom, stated.body, atom, others)):
                            self._by_head[_predicate(rule.head)].append(rule)

    def concluding(self, goal: m.Atom) -> list[BackwardRule]:
        """The rules whose head has the predicate of the goal."""
        rules = list(self._by_head.get(_predicate(goal), ()))
        if isinstance(goal, m.SameAtom | m.DifferentAtom):
            rules += [
                r._replace(head=type(goal)((r.head.terms[1], r.head.terms[0]))) for r in rules
            ]
        if isinstance(goal, m.ClassAtom) and not isinstance(goal.type, m.Class):
            head = m.ClassAtom(goal.type, (_X,))
            rules += (
                BackwardRule(None, (m.ClassAtom(case, (_X,)),), head)
                for case in disjuncts(goal.type)
            )
        return rules


def as_atom(fact: m.Axiom) -> m.Atom | None:
    """The atom that a fact about named individuals states, if it is such a fact."""
    if any(isinstance(part, m.AnonymousIndividual) for part in fact.walk()):
        return None
    match fact:
        case m.ClassAssertion(type, individual):
            return m.ClassAtom(type, (individual,))
        case m.PropertyAssertion(property, subject, target):
            return next(plain_atoms([m.PropertyAtom(property, (subject, target))]))
        case m.SameIndividual((one, other)):
            return m.SameAtom((one, other))
        case m.DifferentIndividuals((one, other)):
            return m.DifferentAtom((one, other))
        case m.Rule((), ((atom,),)) if not m.variables(atom):
            return next(plain_atoms([atom])) if isinstance(atom, m.PropertyAtom) else atom
    return None


def as_fact(atom: m.Atom) -> m.Axiom | None:
    """The axiom that states an atom, or None if the atom is a test or has a variable."""
    individuals = tuple(term for term in atom.terms if isinstance(term, m.Individual))
    match atom:
        case _ if m.variables(atom):
            return None
        case m.ClassAtom(type) if individuals:
            return m.ClassAssertion(type, individuals[0])
        case m.PropertyAtom(property, (m.NamedIndividual() as subject, target)):
            assert not isinstance(target, m.Variable)
            return m.PropertyAssertion(property, subject, target)
        case m.SameAtom():
            return m.SameIndividual(individuals)
        case m.DifferentAtom():
            return m.DifferentIndividuals(individuals)
        case m.PredicateAtom():
            return m.Rule((), ((atom,),))
    return None


def witnessed(atom: m.Atom, taken: Iterable[m.Variable]) -> Atoms:
    """The atoms by which a named value would witness an existential restriction, if it is one.

    For (age some xsd:integer)(x) they are age(x, y) and xsd:integer(y).
    """
    if not isinstance(atom, m.ClassAtom):
        return ()
    (term,), type = atom.terms, atom.type
    if isinstance(type, m.HasValue):
        return (m.PropertyAtom(type.property, (term, type.value)),)
    if isinstance(type, m.HasSelf):
        return (m.PropertyAtom(type.property, (term, term)),)
    if isinstance(type, m.Some) or (isinstance(type, m.AtLeast | m.Exactly) and type.number):
        value = _fresh(taken)
        link = m.PropertyAtom(type.property, (term, value))
        if type.filler == m.top_filler(type.property):
            return (link,)
        is_data = isinstance(type.property, m.DataProperty)
        return link, (m.DataRangeAtom if is_data else m.ClassAtom)(type.filler, (value,))
    return ()


def _fresh(taken: Iterable[m.Variable]) -> m.Variable:
    used = set(taken)
    return next(v for n in count(1) if (v := m.Variable(f"y{n}" if n > 1 else "y")) not in used)


def _predicate(atom: m.Atom) -> Hashable:
    return type(atom), atom.fields()[:-1]


def _unfolded(rule: BackwardRule) -> Iterator[BackwardRule]:
    """The rule, and more for the parts of a head that is a union, a ∀ or a value restriction."""
    yield rule
    if not isinstance(head := rule.head, m.ClassAtom):
        return
    match head.type:
        case m.Or(operands):
            cases = [(m.ClassAtom(operand, head.terms),) for operand in operands]
            for case in cases:
                others = (*rule.other_cases, *(other for other in cases if other != case))
                for atom in plain_atoms(case):
                    yield from _unfolded(rule._replace(head=atom, other_cases=others))
        case m.Only(role, filler) if not isinstance(role, m.DataProperty):
            value = _fresh(m.variables(*rule.body, head))
            body = (*rule.body, m.PropertyAtom(role, (head.terms[0], value)))
            for atom in plain_atoms([m.ClassAtom(filler, (value,))]):
                yield from _unfolded(rule._replace(body=body, head=atom))
        case m.HasValue() | m.HasSelf():
            yield from (rule._replace(head=atom) for atom in plain_atoms(witnessed(head, ())))


def _as_rules(axiom: m.Axiom) -> list[m.Rule]:
    """The rules that an axiom can be read as. There are none if it concludes no atom."""

    def rule(*atoms: m.Atom) -> m.Rule:
        return m.Rule(atoms[:-1], (atoms[-1:],))

    def member(type: m.Expression, term: m.Term = _X) -> m.Atom:
        return m.ClassAtom(type, (term,))

    def link(property: m.Property, start: m.Term = _X, end: m.Term = _Y) -> m.Atom:
        return m.PropertyAtom(property, (start, end))

    def chained(chain: tuple[m.Role, ...], sup: m.Role) -> m.Rule:
        stops = [_X, *(m.Variable(f"z{n}") for n in range(1, len(chain))), _Y]
        return rule(*map(link, chain, stops, stops[1:]), link(sup))

    match axiom:
        case m.Rule():
            return [axiom]
        case m.InactiveRule():
            return [axiom.rule]
        case m.HasKey():
            return [m.key_rule(axiom)]
        case m.ClassAssertion(type, individual):
            return [rule(member(type, individual))]
        case m.SubClassOf(sub, sup):
            return [rule(member(sub), member(sup))]
        case m.EquivalentClasses(operands):
            return [rule(*map(member, pair)) for pair in permutations(operands, 2)]
        case m.DisjointUnion(whole, parts):
            return _as_rules(m.EquivalentClasses((whole, m.Or(parts))))
        case m.Domain(property, type):
            return [rule(member(m.Some(property, m.top_filler(property))), member(type))]
        case m.Range(property, type) if not isinstance(property, m.DataProperty):
            return [rule(link(property), member(type, _Y))]
        case m.SubPropertyOf(narrow, wide):
            return [rule(link(narrow), link(wide))]
        case m.EquivalentProperties(properties):
            return [rule(*map(link, pair)) for pair in permutations(properties, 2)]
        case m.InverseProperties(pair):
            return [rule(link(one, _Y, _X), link(other)) for one, other in permutations(pair)]
        case m.Symmetric(role):
            return [rule(link(role, _Y, _X), link(role))]
        case m.Transitive(role):
            return [chained((role, role), role)]
        case m.SubPropertyChainOf(chain, role):
            return [chained(chain, role)]
    return []
