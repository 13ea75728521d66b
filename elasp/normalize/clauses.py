"""Rules as clauses over integers.

An atom is a tuple of its relation, its symbol and its terms, such as (LINK, role, x, y).
A term is the number of an individual or value, or a negative number for a variable.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Final, NamedTuple

from elasp import model
from elasp.model import Axiom, DataProperty, HasKey, Predicate, Rule, Variable
from elasp.normalize.concepts import TOP
from elasp.normalize.expressions import Translator
from elasp.normalize.terminology import Terminology

Atom = tuple[int, ...]
Relation = tuple[int, ...]
"""The start of an atom, such as (MEMBER, concept): one class, property or predicate."""

MEMBER: Final = 0  # The symbol is a concept
LINK: Final = 1  # The symbol is a property, never an inverse
SAME: Final = 2
HOLDS: Final = 3  # The symbol is a predicate
# These stand in bodies only.
NAMED: Final = 4  # The term is a named individual
VALUE: Final = 5  # The term, which another atom binds, is a data value
KNOWN: Final = 6  # The term is any known data value
CALL: Final = 7  # The symbol is an index of `Clauses.calls`


class Clause(NamedTuple):
    """If the body holds, so does all of one alternative in the head."""

    body: tuple[Atom, ...]
    head: tuple[tuple[Atom, ...], ...]
    origin: Axiom | None = None


def fact(atom: Atom) -> Clause:
    """The clause that states a ground atom."""
    return Clause((), ((atom,),))


def relations_read(clauses: Iterable[Clause]) -> frozenset[Relation]:
    """The relations that decide whether the clauses fire."""
    return frozenset((a[0], a[1]) for clause in clauses for a in clause.body if a[0] <= HOLDS)


class Call(NamedTuple):
    """A built-in, named by its IRI, or a test against the concept of a data range."""

    test: str | int
    bound: tuple[bool, ...]
    negated: bool
    origin: Axiom


class Clauses:
    """The clauses of a knowledge base's rules and keys.

    If `staged`, each rule is cut in two at a predicate of its own. The half that reads the body
    goes to `triggers`, so that the caller decides which facts may fire it.
    """

    def __init__(self, terminology: Terminology, translator: Translator, staged: bool) -> None:
        self.all: list[Clause] = []
        self.triggers: list[Clause] = []
        self._staged = staged
        self.calls: list[Call] = []
        self.predicates: dict[Predicate, int] = {}
        self.key_properties: set[int] = set()
        self._terminology, self._translator = terminology, translator
        self._variables: dict[Variable, int] = {}

    def add_key(self, key: HasKey) -> None:
        """The clause of a key."""
        self.key_properties.update(map(self._terminology.roles.number, key.properties))
        self.add_rule(model.key_rule(key), key)

    def add_rule(self, rule: Rule, origin: Axiom) -> None:
        """The clauses of a rule. An atom that can only be refuted moves across the arrow."""
        self._variables = {v: -index for index, v in enumerate(model.variables(rule), 1)}
        body = [*self._body(rule, origin)]
        equalities = tuple(
            ((SAME, 0, *self._terms(atom)),)
            for atom in rule.body
            if isinstance(atom, model.DifferentAtom)
        )
        if self._staged and rule == origin:
            body, equalities = [self._stage(rule, body, equalities)], ()
        # (A ∧ test) ∨ B holds when A ∨ B does, and B does wherever the test fails.
        cases = [[*self._cases(alternative, origin)] for alternative in rule.head]
        for case in product(*cases):
            failures = [atoms[0] for is_failure, atoms in case if is_failure]
            head = tuple(atoms for is_failure, atoms in case if not is_failure)
            if all(head):
                self.all.append(Clause((*body, *failures), head + equalities, origin))

    def _stage(self, rule: Rule, body: list[Atom], equalities: tuple[tuple[Atom], ...]) -> Atom:
        """The atom that says the rule has fired. A differentFrom must be entailed first."""
        apart = self._predicate(Predicate("elasp:apart"))
        differences = [(HOLDS, apart, *same[2:]) for (same,) in equalities]
        for same, difference in zip(equalities, differences, strict=True):
            self.all.append(Clause(tuple(body), (same, (difference,)), rule))
        shared = model.variables(*(atom for alternative in rule.head for atom in alternative))
        symbol = self._predicate(Predicate(f"elasp:fired:{len(self.triggers)}"))
        fired = (HOLDS, symbol, *(self._variables[variable] for variable in shared))
        self.triggers.append(Clause((*body, *differences), ((fired,),), rule))
        return fired

    def _predicate(self, predicate: Predicate) -> int:
        return self.predicates.setdefault(predicate, len(self.predicates))

    def _body(self, rule: Rule, origin: Axiom) -> Iterator[Atom]:
        bound: set[int] = set()
        tests = []
        for atom in rule.body:
            if isinstance(atom, model.DataRangeAtom):
                tests.append(atom)
            elif isinstance(atom, model.ClassAtom):
                if (name := self._translator.observe(atom.type, origin)) != TOP:
                    yield (MEMBER, name, *self._terms(atom))
            elif not isinstance(atom, model.BuiltinAtom | model.DifferentAtom):
                bound.update(self._terms(atom))
                yield self._atom(atom)

        atoms = [*rule.body, *(atom for alternative in rule.head for atom in alternative)]
        individuals = (term for atom in atoms for term in self._individuals(atom))
        yield from ((NAMED, 0, term) for term in dict.fromkeys(individuals) if term < 0)
        calls = []
        if any(isinstance(atom, model.BuiltinAtom) for atom in rule.body):
            from elasp.data.safety import evaluation_order

            calls = evaluation_order(rule)
        for builtin, given in calls:
            bound.update(
                t for t, known in zip(self._terms(builtin), given, strict=True) if not known
            )
        for test in tests:
            (term,) = self._terms(test)
            if term < 0 and term not in bound:
                yield (KNOWN, 0, term)
            yield self._call(test, (True,), False, origin)
        for builtin, given in calls:
            yield self._call(builtin, given, False, origin)
        if any(isinstance(atom, model.PredicateAtom) for atom in rule.body):
            for atom in atoms[len(rule.body) :]:
                if isinstance(atom, model.PropertyAtom) and isinstance(atom.property, DataProperty):
                    yield (VALUE, 0, self._terms(atom)[1])

    def _cases(
        self, alternative: tuple[model.Atom, ...], origin: Axiom
    ) -> Iterator[tuple[bool, tuple[Atom, ...]]]:
        """The conclusions of an alternative, and then each way in which one of its tests fails."""
        conclusions, failures = [], []
        for atom in alternative:
            if isinstance(atom, model.BuiltinAtom | model.DataRangeAtom):
                failures.append(self._call(atom, (True,) * len(atom.terms), True, origin))
            elif isinstance(atom, model.DifferentAtom):
                failures.append((SAME, 0, *self._terms(atom)))
            elif isinstance(atom, model.ClassAtom):
                conclusions.append(
                    (MEMBER, self._translator.concept[atom.type], *self._terms(atom))
                )
            else:
                conclusions.append(self._atom(atom))
        yield False, tuple(conclusions)
        yield from ((True, (failure,)) for failure in failures)

    def _atom(self, atom: model.PropertyAtom | model.SameAtom | model.PredicateAtom) -> Atom:
        terms = self._terms(atom)
        if isinstance(atom, model.PropertyAtom):
            role = self._terminology.roles.number(atom.property)
            return (LINK, role & ~1, *(terms[::-1] if role & 1 else terms))
        if isinstance(atom, model.SameAtom):
            return (SAME, 0, *terms)
        return (HOLDS, self._predicate(atom.predicate), *terms)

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
        self.calls.append(Call(test, bound, negated, origin))
        return (CALL, len(self.calls) - 1, *self._terms(atom))

    def _terms(self, atom: model.Atom) -> tuple[int, ...]:
        number = self._terminology.terms.number
        return tuple(
            self._variables[term] if isinstance(term, Variable) else number(term)
            for term in atom.terms
        )

    def _individuals(self, atom: model.Atom) -> tuple[int, ...]:
        """The terms of an atom that must be individuals."""
        if isinstance(atom, model.PropertyAtom) and isinstance(atom.property, DataProperty):
            return self._terms(atom)[:1]
        if isinstance(atom, model.BuiltinAtom | model.DataRangeAtom | model.PredicateAtom):
            return ()
        return self._terms(atom)
