"""Holds the non-monotonic parts of a knowledge base fixed, so that subsets of it can be tested.

A search for minimal sets needs monotonicity: fewer axioms must never entail more. Two features
break that. With fewer axioms a `not known` may become true, or an aggregate change. And under
unique names, leaving out a stated equality makes two more individuals different.

So each `not known` and aggregate keeps the result that it has in the whole knowledge base, and
unique names become one DifferentIndividuals axiom. A minimal set then lists the results it needs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import Conflict, Oracle
from elasp.debug.justifications import follows
from elasp.errors import Stopped
from elasp.inference.answers import Verdict
from elasp.model import Axiom, KnowledgeBase
from elasp.normalize.modules import Modules
from elasp.structures.components import strong_components
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from elasp.inference.engine import Engine

UNIQUE_NAMES = "unique names"
"""What is shown instead of a file name for the axioms that state unique names."""

Assumption = m.Subquery
"""A subquery with values for its shared variables and its result."""

_COMPARING = (
    *(m.Cardinality, m.Functional, m.InverseFunctional, m.OneOf, m.HasKey),
    *(m.SameAtom, m.DifferentAtom, m.DifferentIndividuals),
)
"""Without these, nothing can make individuals equal or ask whether they differ."""


def _has_deferred_atoms(rule: m.Rule) -> bool:
    from elasp.normalize.deferred import is_deferred

    return any(map(is_deferred, rule.body))


class FixedAssumptions:
    """Gives `knowledge`, a monotonic knowledge base that entails what the `stated` one does.

    `added` has the axioms that were made up for this, with their sources. No repair may remove
    them. `asked` are the conclusions that will be tested.
    """

    def __init__(
        self, stated: KnowledgeBase, unique_names: bool, budget: Budget, asked: Iterable[Axiom] = ()
    ) -> None:
        self._stated, self._budget = stated, budget
        self._settings = Settings(unique_names=unique_names)
        self.knowledge, self.caveats = stated, tuple[str, ...]()
        self.added: dict[Axiom, str] = {}
        self._rules = list(filter(_has_deferred_atoms, stated.rules))
        self._unique: Axiom | None = None
        fixed = self._fixed_rules() if self._rules else {}
        if unique_names:
            self._tell_names_apart(fixed, asked)
        if self.are_made:
            notes = {rule: stated.annotations[rule] for rule in fixed if rule in stated.annotations}
            more = KnowledgeBase(fixed | self.added, annotations=notes)
            self.knowledge = stated.without(self._rules).adding(more)

    @cached_property
    def engine(self) -> Engine:
        """An engine for the stated knowledge."""
        from elasp.inference.engine import Engine

        return Engine(self._stated, budget=self._budget, settings=self._settings)

    @property
    def are_made(self) -> bool:
        """Whether anything is held fixed."""
        return bool(self._rules or self._unique)

    def without(self, removed: Iterable[Axiom], budget: Budget) -> FixedAssumptions:
        """The assumptions of the stated knowledge less some axioms, with results evaluated anew."""
        return FixedAssumptions(self._stated.without(removed), self._settings.unique_names, budget)

    def narrowed(self, found: Conflict, conclusion: Axiom) -> Conflict:
        """A minimal set, with its axiom of unique names cut down to those that must differ."""
        if not isinstance(whole := self._unique, m.DifferentIndividuals) or whole not in found:
            return found
        rest = [axiom for axiom in found if axiom != whole]

        def suffice(names: Sequence[m.Individual]) -> bool:
            axioms = [*rest, m.DifferentIndividuals(tuple(names))]
            return len(names) > 1 and bool(follows(axioms, conclusion, self._budget).holds)

        used = m.signature([*rest, conclusion])
        names: list[m.Individual] = [name for name in whole.individuals if name in used]
        others = [name for name in whole.individuals if name not in used]
        more = 0
        while not suffice([*names, *others[:more]]) and more < len(others):
            more = 2 * more + 1
        names += others[:more]
        for name in list(names):
            if suffice(fewer := [other for other in names if other != name]):
                names = fewer
        narrow = m.DifferentIndividuals(tuple(names))
        if narrow not in self._stated.sources:
            self.added[narrow] = UNIQUE_NAMES
        return tuple(sorted([*rest, narrow]))

    def behind(self, found: Conflict, conclusion: Axiom) -> list[Assumption]:
        """The results of subqueries that a minimal set needs in order to entail the conclusion.

        If their values cannot be found, the subqueries are given as the rules state them.
        """
        rules = [rule for rule in found if isinstance(rule, m.Rule) and not m.is_monotonic(rule)]
        stated = [atom for rule in rules for atom in rule.body if isinstance(atom, m.Subquery)]
        if not rules:
            return []
        asked = (part for part in conclusion.walk() if isinstance(part, m.NamedIndividual))
        axioms = (*found, *(m.ClassAssertion(m.THING, individual) for individual in asked))
        try:
            return _Instances(axioms, self._budget).needed(conclusion) or stated
        except Stopped:
            return stated

    def _fixed_rules(self) -> dict[Axiom, str]:
        """The rules that have subqueries, each with its results, or none if the time is up."""
        stated = self._stated
        try:
            rules, self.caveats = self.engine.settled_rules()
        except Stopped as stop:
            rules, self.caveats = [], (str(stop),)
        # Which individuals there are matters too, and some may only be declared.
        named = set(m.NamedIndividual.many(stated.individual_iris)) - m.signature(stated.axioms)
        self.added |= {m.ClassAssertion(m.THING, x): "declared" for x in sorted(named)}
        return {rule: stated.sources[rule] for rule in rules}

    def _tell_names_apart(self, fixed: Iterable[Axiom], asked: Iterable[Axiom]) -> None:
        """Add the axiom of unique names. Of names that are stated equal, it has only one."""
        from elasp.normalize.deferred import SettledBody

        axioms = self._stated.tabulated[1]
        parts = (part for axiom in (*axioms, *asked) for part in axiom.walk())
        if not any(isinstance(part, _COMPARING) for part in parts):
            return
        names = set(m.NamedIndividual.many(self._stated.individual_iris))
        for rule in fixed:
            assert isinstance(rule, m.Rule) and isinstance(rule.body, SettledBody)
            terms = (term for each in rule.body.outcomes for row in each.ready for term in row)
            names.update(term for term in terms if isinstance(term, m.NamedIndividual))
        joined: dict[m.Individual, list[m.Individual]] = defaultdict(list)
        for axiom in axioms:
            if isinstance(axiom, m.SameIndividual):
                first, *others = axiom.individuals
                joined[first] += others
                for other in others:
                    joined[other].append(first)
        for group in strong_components(joined):
            names.difference_update(sorted(names.intersection(group))[1:])
        if len(names) > 1:
            self._unique = m.DifferentIndividuals(tuple(names))
            if self._unique not in self._stated.sources:
                self.added[self._unique] = UNIQUE_NAMES


class _Instances:
    """A small set of axioms, rewritten so that each result of a subquery is a separate fact.

    A black-box search over those facts then shows which results a conclusion needs.
    """

    def __init__(self, axioms: Conflict, budget: Budget) -> None:
        from elasp.inference.certain import CertainAnswers
        from elasp.inference.engine import Engine
        from elasp.inference.retrieval import Retrieval
        from elasp.normalize.normal_form import NormalForm
        from elasp.tableau.search import Context

        self._budget = budget
        knowledge = KnowledgeBase(dict.fromkeys(axioms, ""))
        form = NormalForm(axioms, budget=budget)
        answers = CertainAnswers(form, Context(form.terminology, budget), records_calls=True)
        Retrieval(knowledge, Engine(knowledge).everything()).settle(answers)
        self._facts: dict[Axiom, Assumption] = {}
        self._given: list[Axiom] = []
        stand_ins: dict[tuple[Axiom, m.Atom], m.Atom] = {}
        for position, (rule, atom, _, _, _, call, _) in enumerate(form.clauses.deferred):
            if not isinstance(rule, m.Rule) or atom not in rule.body:
                continue
            predicate = m.Predicate(f"urn:elasp:assumed:{position}")
            if isinstance(atom, m.BuiltinAtom):
                stand_ins[rule, atom] = m.PredicateAtom(predicate, (*atom.terms[1:], atom.terms[0]))
                self._given += (_fact(predicate, row) for row in form.settled[position].ready)
                continue
            terms: tuple[m.Term, ...] = tuple(m.shared_variables(rule, atom))
            terms += (atom.result,) if isinstance(atom, m.AggregateAtom) else ()
            stand_ins[rule, atom] = m.PredicateAtom(predicate, terms)
            for (symbol, *key), results in sorted(answers.builtins.results.items()):
                for result in results if call and symbol == call.symbol else ():
                    row = tuple(form.terms[number] for number in (*key, *result))
                    values: dict[m.Structure, m.Term] = dict(zip(terms, row, strict=True))
                    self._facts[_fact(predicate, row)] = atom.replace(values.get)
        self._given += (
            m.Rule(tuple(stand_ins.get((axiom, a), a) for a in axiom.body), axiom.head)
            if isinstance(axiom, m.Rule)
            else axiom
            for axiom in axioms
        )

    def needed(self, conclusion: Axiom) -> list[Assumption]:
        """A minimal set of the results that gives the conclusion, or none if no set does."""

        def decide(facts: list[Axiom]) -> Verdict:
            return follows([*self._given, *facts], conclusion, self._budget)

        oracle = Oracle(Modules(self._facts), None, decide, self._budget, {})
        return [self._facts[fact] for fact in next(oracle.minimal_sets(), ())]


def _fact(predicate: m.Predicate, row: Sequence[m.Term]) -> m.Rule:
    return m.Rule((), ((m.PredicateAtom(predicate, tuple(row)),),))
