"""Near misses: the rules that come nearest to concluding an atom, and why each falls short."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal as Choice
from typing import NamedTuple

from elasp import model as m
from elasp.data import IllTyped, TooLarge, Unsupported, value_of
from elasp.data.builtins import COMPARISONS, builtin_at
from elasp.data.builtins.arguments import Undefined, WrongType, family
from elasp.debug.why_not.attempts import Attempt, attempt, shared_with
from elasp.debug.why_not.backward_rules import Atoms, BackwardRule, BackwardRules
from elasp.debug.why_not.lookup import AtomMatcher, Binding, instantiated, unified
from elasp.errors import InputError
from elasp.syntax.swrl.functions import could_run

Cause = Choice[
    "no-such-fact",
    "false-comparison",
    "incomparable",
    "no-result",
    "some-cases",
    "known",
    "other-value",
    "not-run",
]

DEPTH = 3
"""How many rules down a missing atom is followed."""

_SHOWN = (5, 2, 2, 1)
"""How many misses are kept for a goal, at each depth."""
_MOST_RULES = 200
_MOST_FOLLOWED = 8
_MOST_VALUES = 3


class Miss(NamedTuple):
    """A rule that would conclude `goal`, and `missing`, the first atom of its body that fails.

    `origin` is the axiom that the rule was read from. `evidence` is what holds instead of the
    missing atom: other values, the match of a `not known`, or the other cases of a union. `below`
    are the near misses of the missing atom.
    """

    goal: m.Atom
    origin: m.Axiom | None
    attempt: Attempt
    missing: m.Atom
    cause: Cause
    evidence: Atoms = ()
    below: tuple[Miss, ...] = ()

    @property
    def matched(self) -> list[m.Atom]:
        """The atoms that hold, with the values of their variables."""
        return [instantiated(atom, self.attempt.binding) for atom in self.attempt.matched]

    @property
    def nearness(self) -> float:
        """The share of the body that holds. The missing atom counts as its own near miss does."""
        _, matched, failed, untried = self.attempt
        if not (failed or untried):
            return 1.0
        partly = 0.9 * self.below[0].nearness if self.below else 0
        return (len(matched) + partly) / (len(matched) + len(failed) + len(untried))


class NearMissSearch:
    """Backward chaining from a goal that does not follow. Raises `Stopped` when the time is up."""

    def __init__(self, matcher: AtomMatcher) -> None:
        self._matcher, self._rules = matcher, BackwardRules(matcher.knowledge)

    def nearest(self, goal: m.Atom, above: Atoms = ()) -> tuple[Miss, ...]:
        """The near misses of a goal, nearest first.

        `above` are the goals that led to this one. A rule that fails on one of them is skipped.
        """
        found = sorted(self._tried(goal, above), key=_rank)[: _MOST_FOLLOWED // (len(above) + 1)]
        misses = sorted((self._followed(miss, (*above, goal)) for miss in found), key=_rank)
        if misses and misses[0].nearness:
            misses = [miss for miss in misses if miss.nearness or _is_definition(miss.origin)]
        return tuple(misses[: _SHOWN[len(above)]])

    def _tried(self, goal: m.Atom, above: Atoms) -> Iterator[Miss]:
        starts = (
            (rule, unified(rule.head.terms, goal.terms, {}))
            for rule in self._rules.concluding(goal)
        )
        fitting = [(rule, start) for rule, start in starts if start is not None]
        fitting.sort(key=lambda pair: not _is_definition(pair[0].origin))
        seen = set()
        for rule, start in fitting[:_MOST_RULES]:
            miss = self._miss(goal, rule, start)
            if miss and (key := (miss.origin, miss.missing)) not in seen:
                seen.add(key)
                failed = {instantiated(atom, miss.attempt.binding) for atom in miss.attempt.failed}
                if failed.isdisjoint((*above, goal)):
                    yield miss

    def _miss(self, goal: m.Atom, rule: BackwardRule, start: Binding) -> Miss | None:
        """Why one rule does not give the goal, or None if that is not worth showing."""
        if isinstance(rule.origin, m.InactiveRule):
            return Miss(goal, rule.origin, self._as_far_as_safe(rule, start), goal, "not-run")
        made = (
            start.get(v) for a in rule.body if m.makes_individuals(a) for v in m.variables(a)[:1]
        )
        if any(isinstance(x, m.Entity) and self._matcher.knowledge.mentions(x) for x in made):
            return None  # The rule speaks only of new individuals.
        tried = attempt(self._matcher, rule.body, [start])
        if tried.failed:
            if rule.other_cases and not isinstance(rule.origin, m.Rule):
                return None
            missing = instantiated(tried.failed[0], tried.binding)
            return Miss(goal, rule.origin, tried, missing, *self._cause(tried.failed[0], tried))
        head = instantiated(rule.head, tried.binding)
        cases = [[instantiated(a, tried.binding) for a in case] for case in rule.other_cases]
        if tried.untried or not cases or self._is_refuted(head):
            return None
        if any(not attempt(self._matcher, case, [{}]).failed for case in cases):
            return None
        return Miss(
            goal, rule.origin, tried, head, "some-cases", tuple(a for c in cases for a in c)
        )

    def _as_far_as_safe(self, rule: BackwardRule, start: Binding) -> Attempt:
        """The attempt of a rule that does not run, without subqueries and unknown built-ins."""
        if not could_run(m.Rule(rule.body, ())):
            return Attempt(start, (), (), rule.body)
        known = (a for a in rule.body if not isinstance(a, m.BuiltinAtom) or builtin_at(a.iri))
        return attempt(self._matcher, (a for a in known if not isinstance(a, m.Subquery)), [start])

    def _followed(self, miss: Miss, above: Atoms) -> Miss:
        """The miss, with the near misses of its missing atom added."""
        if miss.cause != "no-such-fact" or len(above) > DEPTH:
            return miss
        below = self.nearest(miss.missing, above)
        below = tuple(each for each in below if each.nearness or _is_definition(each.origin))
        if below and below[0].cause == "some-cases" and len(below[0].attempt.failed) <= 1:
            return miss._replace(cause="some-cases", evidence=(), below=below)
        return miss._replace(below=below)

    def _is_refuted(self, atom: m.Atom) -> bool:
        match atom:
            case m.ClassAtom(type):
                pass
            case m.PropertyAtom(property, (_, target)) if not isinstance(target, m.Variable):
                type = m.HasValue(property, target)
            case _:
                return False
        return self._matcher.holds(m.ClassAtom(m.Not(type), (atom.terms[0],)))

    def _cause(self, atom: m.Atom, tried: Attempt) -> tuple[Cause, Atoms]:
        """Why an atom of the body fails, and the atoms that hold instead."""
        matcher, binding = self._matcher, tried.binding
        match ground := instantiated(atom, binding):
            case m.NotKnownAtom(atoms):
                inner = attempt(matcher, atoms, [{}])
                match = () if inner.failed else inner.matched
                return "known", tuple(instantiated(each, inner.binding) for each in match)
            case m.AggregateAtom(function, _, terms, atoms):
                assert isinstance(atom, m.AggregateAtom)
                for _, (value,) in matcher.results(atom, shared_with(atom, binding), [binding]):
                    return "other-value", (m.AggregateAtom(function, value, terms, atoms),)
                return "no-result", ()
            case m.BuiltinAtom() | m.DataRangeAtom():
                return self._failure_of_test(ground)
            case m.PropertyAtom(property, (subject, target)) if not m.variables(subject, target):
                other = m.PropertyAtom(property, (subject, m.Variable("other")))
                values = matcher.extended(other, [{}])[:_MOST_VALUES]
                return "no-such-fact", tuple(instantiated(other, each) for each in values)
        return "no-such-fact", ()

    def _failure_of_test(self, atom: m.BuiltinAtom | m.DataRangeAtom) -> tuple[Cause, Atoms]:
        if any(isinstance(term, m.Individual) for term in atom.terms):
            return "incomparable", ()
        try:
            values = [value_of(t) if isinstance(t, m.Literal) else None for t in atom.terms]
            families = {family(value) for value in values if value is not None}
            if isinstance(atom, m.DataRangeAtom):
                samples = self._matcher.space(atom.range).sample(1)
                fits = not samples or family(samples[0]) in families
                return "false-comparison" if fits else "incomparable", ()
            if atom.iri in COMPARISONS:
                return "incomparable" if len(families) > 1 else "false-comparison", ()
            builtin = builtin_at(atom.iri)
            assert builtin
            builtin.solve(values)
        except (WrongType, IllTyped):
            return "incomparable", ()
        except (Undefined, Unsupported, TooLarge, InputError):
            return "no-result", ()
        if None not in values and builtin.binds_result:
            free = m.BuiltinAtom(atom.iri, (m.Variable("result"), *atom.terms[1:]))
            if results := self._matcher.extended(free, [{}])[:_MOST_VALUES]:
                return "other-value", tuple(instantiated(free, each) for each in results)
        return "no-result" if None in values else "false-comparison", ()


def _is_definition(origin: m.Axiom | None) -> bool:
    """Whether the axiom was written to conclude its head, unlike a plain subclass or a domain."""
    if isinstance(origin, m.SubClassOf):
        return not isinstance(origin.sub, m.Class)
    kinds = m.Rule | m.InactiveRule | m.EquivalentClasses | m.SubPropertyChainOf | m.HasKey
    return isinstance(origin, kinds)


def _rank(miss: Miss) -> tuple[float, bool, int]:
    return -miss.nearness, not _is_definition(miss.origin), len(miss.attempt.failed)
