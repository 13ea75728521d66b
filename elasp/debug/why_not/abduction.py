"""Abduction: facts whose addition would make a goal follow.

The near misses propose sets of facts, and reasoning with each set confirms or refutes it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice, product

from elasp import model as m
from elasp.budget import Budget
from elasp.data import IllTyped, Unsupported, literal_of, value_of
from elasp.data.builtins import evaluate
from elasp.data.values import Duration, Value
from elasp.debug.why_not.attempts import attempt
from elasp.debug.why_not.backward_rules import as_fact
from elasp.debug.why_not.lookup import (
    MOST_BINDINGS,
    AtomMatcher,
    Binding,
    EngineFactory,
    instantiated,
)
from elasp.debug.why_not.misses import Miss
from elasp.errors import InputError
from elasp.inference.answers import Demand
from elasp.syntax.common.names import Names

Hypothesis = tuple[m.Axiom, ...]

_TESTS = m.BuiltinAtom | m.DataRangeAtom | m.Subquery
_MOST_CONFIRMATIONS = 6
_STEPS: dict[str, tuple[Value, Value]] = {
    "add": (1, -1),
    "addDayTimeDurationToDate": (Duration(0, 86_400), Duration(0, -86_400)),
    "addDayTimeDurationToDateTime": (Duration(0, 1), Duration(0, -1)),
}
"""The built-ins that give the values just above and below a bound."""


class Abduction:
    """Finds the facts that the near misses lack. Raises `Stopped` when the time is up."""

    def __init__(self, matcher: AtomMatcher, new_engine: EngineFactory, budget: Budget) -> None:
        self._matcher, self._new_engine, self._budget = matcher, new_engine, budget
        self._namespace = Names(matcher.knowledge).default_namespace

    def smallest(self, fact: m.Axiom, misses: Sequence[Miss]) -> Hypothesis:
        """The fewest facts that complete one of the misses, or none if no set is confirmed.

        With them the knowledge base is consistent and the fact follows, and none can be spared.
        """
        proposals = dict.fromkeys(facts for miss in misses for facts in self._proposals(miss))
        for facts in sorted(proposals, key=len)[:_MOST_CONFIRMATIONS]:
            if fact not in facts and self._confirms(facts, fact):
                for spare in facts if facts[1:] else ():
                    fewer = tuple(other for other in facts if other != spare)
                    facts = fewer if self._confirms(fewer, fact) else facts
                return facts
        return ()

    def _confirms(self, facts: Hypothesis, conclusion: m.Axiom) -> bool:
        added = m.KnowledgeBase(dict.fromkeys(facts, "<missing>"))
        engine = self._new_engine(self._matcher.knowledge.adding(added))
        try:
            model = engine.facts(Demand())
            confirmed = (
                model.consistent and not model.caveats and engine.entails([conclusion]).holds
            )
        except InputError:  # A rule cannot cope with the guess.
            return False
        self._budget.check()
        return bool(confirmed)

    def _proposals(self, miss: Miss) -> Iterator[Hypothesis]:
        """Sets of facts that would complete the body of a near miss.

        Those that derive its missing atom by a further rule come before the one that just states
        it.
        """
        if miss.cause == "not-run" or not miss.attempt.failed:
            return
        lacking = list(map(as_fact, self._lacking(miss)))
        rest = [fact for fact in lacking[1:] if fact]
        if len(rest) < len(lacking) - 1:
            return
        for deeper in miss.below:
            yield from (tuple(dict.fromkeys((*facts, *rest))) for facts in self._proposals(deeper))
        if lacking[0]:
            yield tuple(dict.fromkeys((lacking[0], *rest)))

    def _lacking(self, miss: Miss) -> list[m.Atom]:
        """The atoms that fail, with their variables bound so that as many others hold as possible.

        A variable for which no known individual will do is bound to a new one.
        """
        binding, _, failed, untried = miss.attempt
        ranges = {
            atom.terms[1]: self._values(atom.property, untried, binding)
            for atom in (*failed, *untried)
            if isinstance(atom, m.PropertyAtom) and isinstance(atom.property, m.DataProperty)
        }
        relations = [a for a in (*failed, *untried) if not isinstance(a, _TESTS)]

        def guessed(known: Binding, atoms: Sequence[m.Atom]) -> list[Binding]:
            free = [v for v in m.variables(*atoms) if v in ranges and v not in known]
            choices = islice(product(*map(ranges.__getitem__, free)), MOST_BINDINGS)
            return [known | dict(zip(free, choice, strict=True)) for choice in choices]

        binding = attempt(self._matcher, untried, guessed(binding, failed)).binding
        unknown = [v for v in m.outer_variables(relations) if v not in binding and v not in ranges]
        binding = binding | dict(zip(unknown, self._new_individuals(), strict=False))
        last = attempt(self._matcher, untried, guessed(binding, relations))
        return [instantiated(a, last.binding) for a in (*failed, *last.failed, *last.untried)]

    def _new_individuals(self) -> Iterator[m.NamedIndividual]:
        names = (f"something{n}" if n > 1 else "something" for n in count(1))
        individuals = (m.NamedIndividual(self._namespace + name) for name in names)
        return (each for each in individuals if not self._matcher.knowledge.mentions(each))

    def _values(
        self, property: m.DataProperty, tests: Sequence[m.Atom], binding: Binding
    ) -> list[m.Term]:
        """Values worth trying: the bounds in the tests, their neighbours, and samples."""
        parts = [part for test in tests for part in instantiated(test, binding).walk()]
        ranges = [test.range for test in tests if isinstance(test, m.DataRangeAtom)]
        ranges += (
            axiom.range
            for axiom in self._matcher.knowledge.tabulated[1]
            if isinstance(axiom, m.Range) and axiom.property == property
        )
        found = list(_with_neighbours(part for part in parts if isinstance(part, m.Literal)))
        for data_range in ranges:
            with suppress(IllTyped, Unsupported):
                found += map(literal_of, self._matcher.space(data_range).sample(1))
        return list(dict.fromkeys([*found, *map(literal_of, (1, 0, 1000, 1_000_000))]))


def _with_neighbours(literals: Iterable[m.Literal]) -> Iterator[m.Literal]:
    for literal in literals:
        yield literal
        for name, steps in _STEPS.items():
            with suppress(IllTyped):
                rows = (evaluate(m.SWRLB + name, [None, value_of(literal), step]) for step in steps)
                yield from (literal_of(row[0]) for found in rows for row in found)
