"""Stage 1: from a question to the Datalog program that it needs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from elasp.datalog.builtins import Builtins
from elasp.datalog.rewriting import Rewriter
from elasp.datalog.rules import Disjunction, HornRule, tests_last
from elasp.inference.plan.class_rules import ClassRules
from elasp.inference.plan.relevance import Relevance
from elasp.inference.plan.translation import Translation
from elasp.normalize.atoms import (
    CLASH,
    SAME,
    Atom,
    Clause,
    Relation,
    Sort,
    X,
    Y,
    head_concepts,
    relations_read,
    variables,
)
from elasp.normalize.concepts import AT_LEAST, SELF
from elasp.normalize.normal_form import NormalForm

_ALWAYS_DERIVED = (Sort.MEMBER, Sort.SAME, Sort.KEY, Sort.COUNTED)


class Question(NamedTuple):
    """Whole relations, and atoms with constants. With neither, it asks only for a model."""

    relations: frozenset[Relation] = frozenset()
    patterns: frozenset[Atom] = frozenset()


class Plan(NamedTuple):
    """A program, and what the later stages must know of it."""

    rules: list[HornRule]
    disjunctions: list[Disjunction]
    goals: list[Relation]
    """What is derived in full: the answers, the classes, and what the tableau's check looks at."""
    asked: frozenset[Relation]
    """The relations whose certain rows are wanted: those that the two bounds are about."""
    guarded: frozenset[Relation]
    """What the rules read, so that the tableau may not add to it on its own."""
    concluded: frozenset[Relation]
    """What the heads of the rules can add to."""
    fired: frozenset[Relation]
    """Under forward semantics: the relations that record what has fired."""
    feedback: frozenset[Relation]
    """Those of `fired` whose rules can undo a model: they conclude more than inert facts."""
    concepts: list[int]
    """All that a label may hold."""
    edges: list[Relation]
    """The links that the check by kinds looks at."""
    leaves_work: bool
    """Whether any concept calls for a choice or for an unnamed individual."""
    is_whole: bool
    """Whether all that rules read or conclude is derived in full, as the check of individuals
    together needs. Otherwise it is derived only as far as the rules use it."""


class Planner:
    """Plans the questions on one normal form."""

    def __init__(self, form: NormalForm, translation: Translation, builtins: Builtins) -> None:
        self._form, self._translation, self._builtins = form, translation, builtins
        self._firing_clauses = {c.conclusions[0].relation: c for c in form.clauses.firing}
        self._concepts: list[int] = []
        self._covered: set[int] = set()
        self._last: tuple[object, Plan] | None = None
        """The last plan, with all that it was made from."""

    @property
    def starting_concepts(self) -> list[int]:
        """The concepts that individuals can have before the terminology is applied."""
        return [*self._form.initial_concepts, *head_concepts(self._translation.clauses)]

    def answers_to(self, pattern: Atom) -> Relation:
        """The relation that holds the matches of a pattern."""
        return self._translation.auxiliaries.relation(("answer", pattern), pattern.relation.arity)

    def plan(self, question: Question, lemmas: Collection[Clause], is_whole: bool) -> Plan:
        """The program for a question, with the lemmas as rules. See `Plan` for `is_whole`."""
        self._cover(head_concepts(lemmas))
        inputs = question, [*lemmas], is_whole, self._concepts, self._class_rules
        if not self._last or self._last[0] != inputs:
            self._last = inputs, self._new_plan(question, lemmas, is_whole)
        return self._last[1]

    def _new_plan(self, question: Question, lemmas: Collection[Clause], is_whole: bool) -> Plan:
        asked = question.relations | {pattern.relation for pattern in question.patterns}
        relevant, selected = self.relevance.relevant_to(asked)
        fired = frozenset(relevant & self._firing_clauses.keys())
        firing = [self._firing_clauses[relation] for relation in sorted(fired)]
        clauses = [clause for clause in selected if clause not in firing]
        asked |= relations_read(firing)
        guarded = relations_read(clauses)
        concluded = frozenset(a.relation for c in clauses for a in c.conclusions) & relevant

        translated = [*firing, *clauses] if is_whole else map(self._uncut, clauses)
        parts = [self._translation.of_clause(c, relevant.__contains__) for c in translated]
        parts += map(self._translation.of_clause, lemmas)
        rules = [*self._class_rules, *self._translation.role_rules]
        rules += (rule for own, _ in parts for rule in own)
        disjunctions = [disjunction for _, disjunction in parts if disjunction]

        heads = [rule.head for rule in rules]
        heads += (rule.head for disjunction in disjunctions for rule in disjunction.as_rules())
        kind, options = self._form.concepts.kind, self._form.terminology.options
        leaves_work = any(kind[c] == AT_LEAST or c in options for c in self._concepts)
        edges = list(dict.fromkeys(self._edges_checked())) if leaves_work else []
        goals = [CLASH, SAME, *sorted(question.relations), *edges]
        goals += (head.relation for head in heads if head.relation.sort in _ALWAYS_DERIVED)
        goals += (disjunction.instance.relation for disjunction in disjunctions)
        if is_whole:
            goals += sorted(asked | guarded | fired)
            goals += (self._edges_of(r) for r in sorted(concluded) if r.sort == Sort.LINK)
        # What a choice adds to a relation must count as one of its rules, wherever those are used.
        chosen = [rule for disjunction in disjunctions for rule in disjunction.as_rules()]
        goals += (rule.head.relation for rule in chosen)
        if is_whole:
            goals += (
                self._translation.body_atom(r.of(X, Y)).relation
                for r in goals[:]
                if r.sort == Sort.LINK
            )
        goals = list(dict.fromkeys(goals))

        rewriter = Rewriter(
            rules, self._translation.auxiliaries, self._translation.links_individuals
        )
        rewriter.require(goals)
        for pattern in sorted(question.patterns):
            answer = self.answers_to(pattern)
            body = (self._translation.body_atom(pattern),)
            rewriter.require_from_constants(HornRule(answer.of(*pattern.terms), body))
            goals.append(answer)
            asked |= set() if is_whole else {answer}
        program = [part for rule in rewriter.rules for part in self._with_calls_apart(rule)]
        return Plan(
            program,
            disjunctions,
            goals,
            asked,
            guarded,
            concluded,
            fired,
            fired and fired & self._feedback(clauses, guarded),
            self._concepts,
            edges,
            leaves_work,
            is_whole,
        )

    @cached_property
    def relevance(self) -> Relevance:
        """Which relations can influence which."""
        return self.influences(is_direct=False)

    def influences(self, *, is_direct: bool) -> Relevance:
        """A new `Relevance`. If `is_direct`, a class influences only its superclasses."""
        self._cover(())
        clauses = [*self._translation.clauses, *self._firing_clauses.values()]
        return Relevance(self._form, self._concepts, clauses, is_direct=is_direct)

    def revise(self, asserted: Collection[int]) -> None:
        """Take note that assertions have changed, and that these concepts are newly asserted.

        The rules are made again, since some are left out only for what the assertions are like.
        """
        if not self._covered.issuperset(asserted):
            vars(self).pop("relevance", None)
        self._cover(asserted)
        vars(self).pop("_class_rules", None)

    @cached_property
    def _class_rules(self) -> list[HornRule]:
        return ClassRules(self._form, self._translation, self._concepts).rules

    def _cover(self, concepts: Iterable[int]) -> None:
        """Make sure that the program has the rules for these concepts.

        It starts with those that the assertions and clauses lead to, but a lemma may conclude
        others.
        """
        new = set(concepts) - self._covered
        if new or not self._concepts:
            starts = [*(self._concepts or self.starting_concepts), *sorted(new)]
            self._concepts = self._form.terminology.closure(starts)
            self._covered = set(self._concepts)
            vars(self).pop("_class_rules", None)

    def _feedback(self, clauses: list[Clause], guarded: frozenset[Relation]) -> set[Relation]:
        """The relations in the bodies of those clauses that can undo a model when they fire.

        A clause cannot if it has no alternatives, and no axiom or `guarded` body uses its
        conclusions.
        """

        def is_inert(clause: Clause) -> bool:
            relations = [atom.relation for atom in clause.conclusions]
            is_unread = guarded.isdisjoint(relations)
            return len(clause.head) == 1 and is_unread and all(map(relevance.is_inert, relations))

        relevance = self.relevance
        return {atom.relation for clause in clauses if not is_inert(clause) for atom in clause.body}

    def _uncut(self, clause: Clause) -> Clause:
        """A forward rule, with the body of its firing clause put back.

        The halves must be apart only in a search. On the lower bound, all atoms are entailed
        anyway.
        """
        firing = self._firing_clauses.get(clause.body[0].relation) if clause.body else None
        return clause._replace(body=(*firing.body, *clause.body[1:])) if firing else clause

    def _edges_of(self, relation: Relation) -> Relation:
        return self._translation.edge(relation.symbol, X, Y).relation

    def _edges_checked(self) -> Iterator[Relation]:
        """The links that a restriction could follow or count, in a completion by the tableau."""
        form = self._form
        kind, restriction = form.concepts.kind, form.concepts.restriction
        roles = {restriction[c][1] for c in range(0, len(kind), 2) if kind[c] in (AT_LEAST, SELF)}
        for role in sorted(roles):
            is_data = role in form.roles.data
            others = form.roles.supers[role] if is_data else form.roles.steps_towards(role)
            for other in (role, *sorted(others), *form.roles.chained_subs(role)):
                yield self._translation.edge(other, X, Y).relation
        yield from (self._translation.path(r, X, Y).relation for r in sorted(form.compared_roles))

    def _with_calls_apart(self, rule: HornRule) -> list[HornRule]:
        """A rule with a join and built-ins, cut in two: the built-ins then run in bulk."""
        bound = set(variables(*rule.lookups))
        later = [
            atom
            for atom in rule.body
            if atom.is_test
            and not (
                bound.issuperset(variables(atom))
                and (atom.relation.sort == Sort.UNEQUAL or self._builtins.operator(atom))
            )
        ]
        if not later or len(rule.lookups) < 2:
            return [rule]
        passed = [variable for variable in variables(rule.head, *later) if variable in bound]
        joined = self._translation.auxiliaries.atom(("before calls", rule), passed)
        first = tests_last(atom for atom in rule.body if atom not in later)
        return [
            HornRule(joined, first, rule.origin),
            HornRule(rule.head, (joined, *later), rule.origin),
        ]
