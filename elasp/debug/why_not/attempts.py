"""Matches the body of a rule against the certain facts, and goes on past the atoms that fail."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from elasp import model as m
from elasp.data.safety import is_ready
from elasp.debug.why_not.backward_rules import Atoms, witnessed
from elasp.debug.why_not.lookup import AtomMatcher, Binding, instantiated, unified
from elasp.merging.forms import plain_atoms


class Attempt(NamedTuple):
    """The atoms of a body that hold under `binding`, and those that fail, in the order tried.

    The `untried` ones need a variable that a failed atom would have bound.
    """

    binding: Binding
    matched: Atoms
    failed: Atoms
    untried: Atoms


def attempt(matcher: AtomMatcher, body: Iterable[m.Atom], bindings: list[Binding]) -> Attempt:
    """Match the atoms of a body, starting from some bindings, and say which hold and which fail.

    Atoms are taken in the order given, except that one waits until it shares a term with what is
    bound. An atom fails if none of the bindings so far can be extended to it. The bindings then
    stay as they were, and matching goes on with the next atom.
    """
    matching = _Matching(matcher, bindings)
    matching.run(list(plain_atoms(body)))
    parts = matching.matched, matching.failed, matching.untried
    return Attempt(matching.bindings[0], *map(tuple, parts))


def shared_with(atom: m.Subquery, binding: Binding) -> list[m.Variable]:
    """The variables of a subquery that have been given their values from outside."""
    return [variable for variable in m.variables(*atom.terms, *atom.atoms) if variable in binding]


class _Matching:
    def __init__(self, matcher: AtomMatcher, bindings: list[Binding]) -> None:
        self._matcher, self.bindings = matcher, bindings
        self.matched: list[m.Atom] = []
        self.failed: list[m.Atom] = []
        self.untried: list[m.Atom] = []
        self._taken = set(bindings[0])

    def run(self, pending: list[m.Atom]) -> None:
        self._taken.update(m.variables(*pending))
        rule = m.Rule((*pending, m.PredicateAtom(m.Predicate(""), tuple(self.bindings[0]))), ())
        while atom := self._next(rule, pending):
            pending.remove(atom)
            if m.makes_individuals(atom):
                continue
            if extended := self._extended(atom):
                self.bindings = extended
                self.matched.append(atom)
            elif not self._fails_inside(atom):
                self.failed.append(atom)
        self.untried += (atom for atom in pending if not m.makes_individuals(atom))

    def _next(self, rule: m.Rule, pending: list[m.Atom]) -> m.Atom | None:
        """The first atom that can be matched. After a failure, it must have a bound term."""
        known = set(self.bindings[0])
        unlinked = []
        for atom in pending:
            free = [term for term in m.variables(*atom.terms) if term not in known]
            if isinstance(atom, m.BuiltinAtom | m.Subquery):
                if is_ready(rule, atom, known):
                    return atom
            elif not free:
                return atom
            elif not isinstance(atom, m.DataRangeAtom | m.DifferentAtom):
                if any(term not in free for term in atom.terms):
                    return atom
                unlinked += [atom] * (not isinstance(atom, m.SameAtom))
        return unlinked[0] if unlinked and not self.failed else None

    def _extended(self, atom: m.Atom) -> list[Binding]:
        if not isinstance(atom, m.Subquery):
            return self._matcher.extended(atom, self.bindings)
        results = self._matcher.results(atom, shared_with(atom, self.bindings[0]), self.bindings)
        terms = (atom.result,) if isinstance(atom, m.AggregateAtom) else ()
        found = (unified(terms, row, binding) for binding, row in results)
        return [binding for binding in found if binding is not None]

    def _fails_inside(self, atom: m.Atom) -> bool:
        """Record the parts of an existential restriction that fail, and say whether any does."""
        parts = witnessed(atom, self._taken)
        if not parts or m.variables(instantiated(atom, self.bindings[0])):
            return False
        inner = _Matching(self._matcher, self.bindings)
        inner._taken = self._taken
        inner.run(list(plain_atoms(parts)))
        if inner.failed:
            self.bindings = inner.bindings
            self.matched += inner.matched
            self.failed += inner.failed
            self.untried += inner.untried
        return bool(inner.failed)
