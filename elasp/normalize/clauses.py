"""From the model's DL-safe rules and keys to clauses.

A clause's body has only atoms that can be looked up or computed, and its head only atoms that can
be derived. To that end:

    in the rule                       in the clause
    a variable x for an individual    NAMED(x) joins the body, which makes the rule DL-safe
    a class expression in the body    a name that marks its members: see `Translator.observe`
    x ≠ y in the body                 x = y is one more alternative of the head
    x ≠ y or a test in the head       its negation moves to the body
    a built-in or a data range        a call, placed after the atoms that bind its inputs
    `not known`, aggregates, and
    swrlx:makeOWLThing                a table that is filled later: see `deferred`
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple, TypeVar

from elasp import model
from elasp.errors import InputError
from elasp.model import Axiom, DataProperty, HasKey, Predicate, Rule, Variable
from elasp.normalize.atoms import (
    KNOWN,
    NAMED,
    SAME,
    Atom,
    Call,
    Clause,
    Relation,
    Sort,
    linked,
    member,
)
from elasp.normalize.concepts import TOP
from elasp.normalize.deferred import Deferred, is_deferred
from elasp.normalize.expressions import Translator
from elasp.normalize.terminology import Terminology

T = TypeVar("T")


class _StandIn(NamedTuple):
    """What replaces a deferred atom: its `ready` atom, and for a subquery a call on some terms."""

    ready: model.PredicateAtom
    call: Relation | None = None
    terms: Sequence[model.Term] = ()


StandIns = dict[model.Atom, _StandIn]

_BINDS_NOTHING = model.BuiltinAtom | model.DataRangeAtom | model.DifferentAtom | model.Subquery


class Clauses:
    """The clauses of a knowledge base's rules and keys, in `all`.

    Under `forward` semantics, each rule `body → head` is cut into `body → fired` and
    `fired → head`, with a new predicate `fired`. The first half is the rule's *firing clause*. It
    goes to `firing`, so that the caller can match it against entailed facts only.
    """

    def __init__(self, terminology: Terminology, translator: Translator, forward: bool) -> None:
        self.all: list[Clause] = []
        self.firing: list[Clause] = []
        self._is_forward = forward
        self.calls: list[Call] = []
        self.predicates: dict[Predicate, dict[int, Relation]] = {}
        """The relation of each predicate, for each arity that it is used with."""
        self.deferred: list[Deferred] = []
        self.key_properties: set[int] = set()
        self._terminology, self._translator = terminology, translator
        self._variables: dict[Variable, int] = {}
        self._call_numbers: dict[Call, int] = {}

    def add_key(self, key: HasKey) -> None:
        """Add the clause of a key: named members of its class that share its values are equal."""
        self.key_properties.update(map(self._terminology.roles.number, key.properties))
        self.add_rule(model.key_rule(key), key)

    def add_rule(self, rule: Rule, origin: Axiom, stand_ins: StandIns | None = None) -> None:
        """Add the clauses of a rule, which comes from the axiom `origin`.

        `stand_ins` are given only for a helper rule whose deferred atoms have them already.
        """
        stand_ins = self._defer(rule, origin) if stand_ins is None else stand_ins
        self._variables = {v: -index for index, v in enumerate(model.variables(rule), 1)}
        body = [*self._body(rule, origin, stand_ins)]
        equalities = tuple(
            (SAME.of(*self._terms(atom)),)
            for atom in rule.body
            if isinstance(atom, model.DifferentAtom)
        )
        if self._is_forward and rule == origin:
            body, equalities = [self._cut(rule, body, equalities)], ()
        # (A ∧ test) ∨ B holds when A ∨ B does, and B does wherever the test fails.
        cases = [[*self._cases(alternative, origin)] for alternative in rule.head]
        for case in product(*cases):
            failures = [atoms[0] for is_failure, atoms in case if is_failure]
            head = tuple(atoms for is_failure, atoms in case if not is_failure)
            if all(head):
                self.all.append(Clause((*body, *failures), head + equalities, origin))

    def call(self, call: Call) -> Relation:
        """The relation of a built-in or of a test."""
        if call not in self._call_numbers:
            self._call_numbers[call] = len(self.calls)
            self.calls.append(call)
        return Relation(Sort.CALL, self._call_numbers[call], len(call.bound))

    def in_range(self, data_range: int) -> Relation:
        """The test for the values of a data range."""
        return self.call(Call(data_range, (True,)))

    def _defer(self, rule: Rule, origin: Axiom) -> StandIns:
        """Add the clauses that each deferred atom waits for, and say what takes its place."""
        if not any(map(is_deferred, rule.body)):
            return {}
        from elasp.data.safety import inner_rule

        stand_ins: StandIns = {}
        before: list[model.Atom] = []
        for atom in _body_order(rule):
            if isinstance(atom, model.Subquery):
                shared = model.shared_variables(rule, atom)
                inner = inner_rule(rule, atom)
                own = (a for a in atom.atoms if not isinstance(a, _BINDS_NOTHING))
                given = tuple(v for v in shared if v not in model.variables(*own))
                asked = self._derived("requests", given, before if given else (), origin, stand_ins)
                rest = model.outer_variables(inner.body[1:])
                terms = (
                    *shared,
                    *atom.terms,
                    *(v for v in rest if v not in (*shared, *atom.terms)),
                )
                found = self._derived("matches", terms, (asked, *atom.atoms), origin, None)
                outputs = (atom.result,) if isinstance(atom, model.AggregateAtom) else ()
                bound = (True,) * len(shared) + (False,) * len(outputs)
                call = self.call(Call(f"elasp:subquery:{len(self.deferred)}", bound, False, origin))
                ready = self._fresh_atom("ready", given)
                stand_ins[atom] = _StandIn(ready, call, (*shared, *outputs))
                more = (self._relation(found), call, len(shared))
                self.deferred.append(
                    Deferred(origin, atom, self._relation(asked), self._relation(ready), *more)
                )
            elif isinstance(atom, model.BuiltinAtom) and model.makes_individuals(atom):
                asked = self._derived("requests", atom.terms[1:], before, origin, stand_ins)
                ready = self._fresh_atom("ready", (*atom.terms[1:], atom.terms[0]))
                stand_ins[atom] = _StandIn(ready)
                self.deferred.append(
                    Deferred(origin, atom, self._relation(asked), self._relation(ready))
                )
            before.append(atom)
        return stand_ins

    def _fresh_atom(self, purpose: str, terms: Sequence[model.Term]) -> model.PredicateAtom:
        atom = model.PredicateAtom(
            Predicate(f"elasp:{purpose}:{len(self.predicates)}"), tuple(terms)
        )
        self._relation(atom)
        return atom

    def _relation(self, atom: model.PredicateAtom) -> Relation:
        return self._holds(atom.predicate, (0,) * len(atom.terms)).relation

    def _derived(
        self,
        purpose: str,
        terms: Sequence[model.Term],
        body: Sequence[model.Atom],
        origin: Axiom,
        stand_ins: StandIns | None,
    ) -> model.PredicateAtom:
        """The head of a new rule with this body."""
        head = self._fresh_atom(purpose, terms)
        self.add_rule(Rule(tuple(body), ((head,),)), origin, stand_ins)
        return head

    def _cut(self, rule: Rule, body: list[Atom], equalities: tuple[tuple[Atom], ...]) -> Atom:
        """Add the firing clause `body → fired` of a forward rule, and give its head.

        An inequality in the body has to be entailed too. So it becomes an atom `apart(x, y)`, with
        the clause `body → x = y ∨ apart(x, y)`.
        """
        differences = [self._holds(Predicate("elasp:apart"), same.terms) for (same,) in equalities]
        for same, difference in zip(equalities, differences, strict=True):
            self.all.append(Clause(tuple(body), (same, (difference,)), rule))
        shared = model.variables(*(atom for alternative in rule.head for atom in alternative))
        fired = self._holds(
            Predicate(f"elasp:fired:{len(self.firing)}"),
            tuple(self._variables[variable] for variable in shared),
        )
        self.firing.append(Clause((*body, *differences), ((fired,),), rule))
        return fired

    def _holds(self, predicate: Predicate, terms: tuple[int, ...]) -> Atom:
        by_arity = self.predicates.setdefault(predicate, {})
        symbol = next((r.symbol for r in by_arity.values()), len(self.predicates) - 1)
        return by_arity.setdefault(len(terms), Relation(Sort.HOLDS, symbol, len(terms))).of(*terms)

    def _body(self, rule: Rule, origin: Axiom, stand_ins: StandIns) -> Iterator[Atom]:
        """A clause's body: the lookups, the guards of DL-safety, and then the calls in order."""
        bound: set[int] = set()
        ranges = []
        for atom in (stand_ins[atom].ready if atom in stand_ins else atom for atom in rule.body):
            if isinstance(atom, model.DataRangeAtom):
                ranges.append(atom)
            elif isinstance(atom, model.ClassAtom):
                if (name := self._translator.observe(atom.type, origin)) != TOP:
                    yield member(name).of(*self._terms(atom))
            elif not isinstance(atom, model.BuiltinAtom | model.DifferentAtom | model.Subquery):
                bound.update(self._terms(atom))
                yield self._atom(atom)

        atoms = [*rule.body, *(atom for alternative in rule.head for atom in alternative)]
        individuals = (term for atom in atoms for term in self._individuals(atom))
        yield from (NAMED.of(term) for term in dict.fromkeys(individuals) if term < 0)
        calls = []
        for step, given in _computations(rule):
            if step not in stand_ins and isinstance(step, model.BuiltinAtom):
                calls.append(self._call(step, given, False, origin))
            elif lookup := stand_ins[step].call:
                calls.append(lookup.of(*map(self._term, stand_ins[step].terms)))
        bound.update(term for call in calls for term in self._outputs(call))
        tests = [self._call(atom, (True,), False, origin) for atom in ranges]
        yield from (KNOWN.of(term) for _, (term,) in tests if term < 0 and term not in bound)
        # Each range is tested as soon as its value is there, so that it guards what follows.
        for index, call in enumerate(calls):
            missing = {term for later in calls[index:] for term in self._outputs(later)}
            yield from (test for test in tests if test.terms[0] not in missing)
            tests = [test for test in tests if test.terms[0] in missing]
            yield call
        yield from tests
        if any(isinstance(atom, model.PredicateAtom) for atom in rule.body):
            # A predicate may hold an individual where the head needs a value.
            for atom in atoms[len(rule.body) :]:
                if isinstance(atom, model.PropertyAtom) and isinstance(atom.property, DataProperty):
                    yield self.in_range(TOP).of(self._terms(atom)[1])

    def _outputs(self, call: Atom) -> list[int]:
        given = self.calls[call.relation.symbol].bound
        return [term for term, known in zip(call.terms, given, strict=True) if not known]

    def _cases(
        self, alternative: tuple[model.Atom, ...], origin: Axiom
    ) -> Iterator[tuple[bool, tuple[Atom, ...]]]:
        """The conclusions of an alternative, and then each way in which one of its tests fails.

        Each comes after a flag that says whether it is such a failure.
        """
        conclusions, failures = [], []
        for atom in alternative:
            if isinstance(atom, model.BuiltinAtom | model.DataRangeAtom):
                failures.append(self._call(atom, (True,) * len(atom.terms), True, origin))
            elif isinstance(atom, model.DifferentAtom):
                failures.append(SAME.of(*self._terms(atom)))
            elif isinstance(atom, model.ClassAtom):
                concept = self._translator.concept[atom.type]
                conclusions.append(member(concept).of(*self._terms(atom)))
            elif not isinstance(atom, model.Subquery):
                conclusions.append(self._atom(atom))
        yield False, tuple(conclusions)
        yield from ((True, (failure,)) for failure in failures)

    def _atom(self, atom: model.Atom) -> Atom:
        assert isinstance(atom, model.PropertyAtom | model.SameAtom | model.PredicateAtom)
        terms = self._terms(atom)
        if isinstance(atom, model.PropertyAtom):
            return linked(self._terminology.roles.number(atom.property), *terms)
        if isinstance(atom, model.SameAtom):
            return SAME.of(*terms)
        return self._holds(atom.predicate, terms)

    def _call(
        self,
        atom: model.BuiltinAtom | model.DataRangeAtom,
        bound: tuple[bool, ...],
        negated: bool,
        origin: Axiom,
    ) -> Atom:
        if isinstance(atom, model.BuiltinAtom):
            test: str | int = atom.iri
        else:
            test = self._translator.concept[atom.range]
        return self.call(Call(test, bound, negated, origin)).of(*self._terms(atom))

    def _terms(self, atom: model.Atom) -> tuple[int, ...]:
        return tuple(map(self._term, atom.terms))

    def _term(self, term: model.Term) -> int:
        if isinstance(term, Variable):
            return self._variables[term]
        return self._terminology.terms.number(term)

    def _individuals(self, atom: model.Atom) -> tuple[int, ...]:
        """The terms of an atom that must be individuals."""
        if isinstance(atom, model.PropertyAtom) and isinstance(atom.property, DataProperty):
            return self._terms(atom)[:1]
        if isinstance(
            atom, model.BuiltinAtom | model.DataRangeAtom | model.PredicateAtom | model.Subquery
        ):
            return ()
        return self._terms(atom)


def _ranges_as_tests(rule: Rule, order: Callable[[Rule], T]) -> T:
    """The `order` of a rule's body without each data range whose variable something else binds.

    A data range can bind its variable, but only to the known values. That would lose the values
    that a built-in computes, so wherever possible the range is left to be a test.
    """
    found, body = order(rule), rule.body
    for test in (atom for atom in rule.body if isinstance(atom, model.DataRangeAtom)):
        without = tuple(atom for atom in body if atom != test)
        with suppress(InputError):
            found, body = order(Rule(without, rule.head)), without
    return found


def _body_order(rule: Rule) -> list[model.Atom]:
    """The body in an order of evaluation.

    Individuals are made last, so that none is made for a match that a test rejects.
    """
    from elasp.data.safety import body_order

    late = Rule(tuple(sorted(rule.body, key=model.makes_individuals)), rule.head)
    order = _ranges_as_tests(late, body_order)
    for test in (atom for atom in rule.body if atom not in order):
        binders = (
            n for n in range(len(order)) if test.terms[0] in model.outer_variables(order[:n])
        )
        order.insert(next(binders, len(order)), test)
    return order


def _computations(rule: Rule) -> list[tuple[model.Atom, tuple[bool, ...]]]:
    """The built-ins and subqueries in the order of evaluation, each with its bound arguments."""
    if not any(isinstance(atom, model.BuiltinAtom | model.Subquery) for atom in rule.body):
        return []
    from elasp.data.safety import evaluation_order

    if not any(map(is_deferred, rule.body)):
        return list(_ranges_as_tests(rule, evaluation_order))
    order, steps = _body_order(rule), []
    for position, atom in enumerate(order):
        if isinstance(atom, model.BuiltinAtom | model.Subquery):
            known = model.outer_variables(order[:position])
            steps.append(
                (atom, tuple(not isinstance(t, Variable) or t in known for t in atom.terms))
            )
    return list(steps)
