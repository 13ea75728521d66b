"""The main loop: certain answers, between a lower and an upper bound.

What Datalog derives is certain, so it is a lower bound on the answers. What is false in some model
is not certain, so each model is an upper bound. `CertainAnswers._answer` moves the two towards each
other until they meet:

    1. Plan          Make the Datalog program that the question needs.
    2. Lower bound   Evaluate it.
    3. Check         Have the tableau extend a candidate to a model. The first candidate is
                     usually the lower bound itself, and most questions end there.
    4. Search        Where cases are open, have clingo find a candidate without some of the
                     answers between the bounds. If there is none, those answers are certain.

A check that fails yields lemmas. These are clauses that the axioms entail, so they join the
program, and the stages start again. docs/architecture.md traces a small example.
"""

from __future__ import annotations

from bisect import bisect, bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, atom_of, column
from elasp.datalog.equality import Equality
from elasp.datalog.evaluation import Evaluator
from elasp.datalog.indexes import Convert, SortedRows, in_order
from elasp.errors import Stopped
from elasp.inference.check.abox_tableau import FEW_INDIVIDUALS, ABoxTableau, fits_one_tableau
from elasp.inference.check.kinds import KindChecker
from elasp.inference.check.together import JointChecker
from elasp.inference.gap import Gap
from elasp.inference.plan.planner import Plan, Planner, Question
from elasp.inference.plan.translation import Translation
from elasp.inference.search.admission import Admissions
from elasp.inference.search.answer_sets import Candidate, Rows, Search, open_choices
from elasp.normalize.atoms import (
    INDIVIDUAL,
    NAMED,
    SAME,
    Atom,
    Clause,
    Relation,
    Sort,
    X,
    Y,
    member,
    variables,
)
from elasp.normalize.concepts import NOMINAL
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.inference.strata import Strata
    from elasp.normalize.deferred import Settled

ROUNDS_FOR_FEW, ROUNDS_FOR_MANY = 25, 100
"""After so many rounds of lemmas from kinds, the individuals are checked together."""
MIN_REVISIONS = 5_000
"""Each change leaves a little memory behind. So reasoning starts afresh after this many changed
assertions, or after half as many as there are individuals if that is more."""


class NoModel(NamedTuple):
    """An outcome of stages 3 and 4: the knowledge base is inconsistent."""


class PlanAgain(NamedTuple):
    """An outcome of stages 3 and 4: there are new lemmas, or a whole plan is needed."""


class BoundsMeet(NamedTuple):
    """An outcome of stages 3 and 4: the rows between the bounds, if any, are all `proved`."""

    proved: Rows


class CertainAnswers:
    """The certain facts of one normal form, worked out as far as questions need them.

    Call `settle` with some relations, and then read their `rows`. Later questions reuse the tables
    and the Horn lemmas of earlier ones.

    If the input `is_incomplete`, rules with `not known` or an aggregate conclude nothing, since the
    missing part might refute that. `records_calls` keeps every call of a built-in, for `listing`.
    """

    def __init__(
        self,
        form: NormalForm,
        context: Context,
        executor: Executor | None = None,
        *,
        records_calls: bool = False,
        is_incomplete: bool = False,
    ) -> None:
        self.form, self.translation = form, Translation(form)
        self.builtins = Builtins(form, records_all=records_calls)
        self.lemmas: dict[Clause, None] = {}
        """All that the tableau has proved, for any question."""
        self._context, self._budget, self._is_seeded = context, context.budget, False
        self._certain = Database(self.translation.stated_rows)
        self._certain[SAME].update(form.same)
        equality = Equality(self._certain, form.terms, form.different)
        self._evaluator = Evaluator(self._certain, equality, self.builtins, self._budget, executor)
        self._planner = Planner(form, self.translation, self.builtins)
        self._admissions = Admissions()
        self._by_kinds = KindChecker(form, context, self.translation, self._certain)
        self._together = JointChecker(form, context, self.translation, self._certain)
        self._settled: set[Relation | Atom] = set()
        self._has_model: bool | None = None
        self._is_incomplete = is_incomplete
        self._rests_on_data = NOMINAL in form.concepts.kind
        """Whether a lemma or a row may rest on assertions in a way that no rule records."""
        self._revisions = 0
        self._strata: Strata | None = None
        self._is_stratified = not form.clauses.deferred

    def has_model(self) -> bool:
        """Whether there is a model. A few individuals without rules are for the tableau alone."""
        if fits_one_tableau(self.form):
            return (
                ABoxTableau(self.form, self._context, self.form.terms.individuals).search() is None
            )
        return self.settle()

    def settle(self, relations: Iterable[Relation] = (), patterns: Iterable[Atom] = ()) -> bool:
        """Work out all certain rows of some relations, and all matches of some atoms with
        constants.

        Gives False if there is no model. If this raises `Stopped`, `rows` gives those proved so
        far.
        """
        if not self._is_stratified:
            if not self._stratify():
                self._has_model = False
            self._is_stratified = True
        return self._settle(relations, patterns)

    def rows(self, asked: Relation | Atom) -> Collection[Any]:
        """The rows that are known to be certain, under all the names of their individuals.

        After `settle` these are all of them. For an atom, rows that do not match it may be
        included.
        """
        if isinstance(asked, Atom):
            is_whole = asked.relation in self._settled
            asked = asked.relation if is_whole else self._planner.answers_to(asked)
        return self._certain.expanded(asked)

    def sorted_rows(self, asked: Relation | Atom, convert: Convert) -> list[Any]:
        """The `rows`, sorted and passed through `convert`, which must give one item for each.

        After `revise`, more changes are likely. So the list is then kept, and a later call with the
        same `convert` converts only the rows that are new.
        """
        is_table = isinstance(asked, Relation) and asked != SAME and not self._certain.merges
        if self._revisions and is_table:
            return self._certain.index(cast(Relation, asked), SortedRows, convert).items()
        return convert(in_order(self.rows(asked)))

    def atoms(self, relations: Iterable[Relation]) -> set[Atom]:
        """The `rows` of some relations, as atoms."""
        return {atom_of(relation, row) for relation in relations for row in self.rows(relation)}

    # ---- The loop

    def _settle(self, relations: Iterable[Relation], patterns: Iterable[Atom] = ()) -> bool:
        question = Question(
            frozenset(relation for relation in relations if relation not in self._settled),
            frozenset(p for p in patterns if self._settled.isdisjoint((p, p.relation))),
        )
        if self._has_model is None or (self._has_model and any(question)):
            self._has_model = self._answer(question)
            self._settled.update(*question)
        return self._has_model

    def _seed(self) -> None:
        """Add to the terminology the Horn axioms that saturation finds, to spare lemmas later."""
        from elasp.asp.saturation import seed

        if not self._is_seeded:
            seed(self.form.terminology, self._planner.starting_concepts, self._budget)
            self._is_seeded = True

    def _answer(self, question: Question) -> bool:
        """The main loop. Raises the lower bound to the certain answers; False without a model."""
        self._seed()
        # An earlier lemma with alternatives would start a search that this question may not need.
        gap = Gap(self._certain, (lemma for lemma in self.lemmas if len(lemma.head) < 2))
        while True:
            plan = self._planner.plan(question, gap.lemmas, gap.needs_whole_relations)
            if not self._raise_lower_bound(plan, plan.goals):
                return False
            if plan.feedback:
                gap.note_firings(plan)
            match self._close_gap(gap, plan):
                case NoModel():
                    return False
                case PlanAgain():
                    pass
                case BoundsMeet(proved) if proved:
                    self._add_to_lower_bound(proved)  # One more round derives what follows.
                    gap.unproved = {}
                case BoundsMeet():
                    self._note_opaque_values()
                    return True

    def _raise_lower_bound(self, plan: Plan, goals: Collection[Relation]) -> bool:
        """Stage 2. False on a clash. If time runs out, the cheap rules are still applied."""
        try:
            return self._evaluator.evaluate(plan.rules, goals)
        except Stopped:
            self._evaluator.copy_only(plan.rules, goals)
            raise

    def _close_gap(self, gap: Gap, plan: Plan) -> NoModel | PlanAgain | BoundsMeet:
        """Stages 3 and 4: look for models without the unproved answers.

        Each model found lowers the upper bound. This ends when no unproved answer is left, when no
        further candidate exists, or when the lemmas from a failed check call for a new plan.
        """
        search = None  # With no open case, the lower bound is the only candidate.
        if not gap.is_closed and open_choices(self.form, plan, self._certain):
            if plan.fired and not plan.is_whole:
                gap.needs_whole_relations = True
                return PlanAgain()
            search = self._search(plan)
        gap.drop_proved()
        while not gap.is_closed:
            if unproved := gap.unproved:
                self._budget.report(f"Testing {sum(map(len, unproved.values())):,} possible facts")
            candidate = search.candidate(unproved) if search else Candidate(self._certain, {})
            if candidate is None:
                if search and not search.is_exhaustive:  # Then finding none proves nothing.
                    return PlanAgain()
                return NoModel() if unproved is None else BoundsMeet(unproved)
            lemmas = self._check(gap, plan, candidate)
            if gap.needs_whole_relations and not plan.is_whole:
                return PlanAgain()
            if lemmas and not self._learn(gap, lemmas, search):
                return PlanAgain()
        return BoundsMeet({}) if not search or search.is_exhaustive else PlanAgain()

    def _learn(self, gap: Gap, lemmas: Collection[Clause], search: Search | None) -> bool:
        """Keep the lemmas. True if the search can go on with them, without a new plan."""
        new = [lemma for lemma in map(self._simplified, lemmas) if lemma not in gap.lemmas]
        assert new or (search and not search.is_exhaustive), "a candidate broke a lemma"
        gap.lemmas |= dict.fromkeys(new)
        atoms = (atom for lemma in lemmas for atom in (*lemma.body, *lemma.conclusions))
        self._rests_on_data |= any(len(variables(atom)) < len(set(atom.terms)) for atom in atoms)
        self.lemmas |= gap.lemmas
        if not (search and new and all(lemma.body or len(lemma.head) > 1 for lemma in new)):
            return False
        search.exclude(new)
        return True

    def _simplified(self, lemma: Clause) -> Clause:
        """The lemma without the premises that are certain."""
        body = (atom for atom in lemma.body if variables(atom) or not self._is_certain(atom))
        return lemma._replace(body=tuple(body))

    def _is_certain(self, atom: Atom) -> bool:
        return self.translation.body_atom(atom) in self._certain

    def _search(self, plan: Plan) -> Search:
        search = Search(
            self.form,
            plan,
            self._certain,
            self.builtins,
            self.translation,
            self._admissions,
            self._budget,
        )
        # No clash can turn up here: stage 2 has already derived all that leads to one.
        self._raise_lower_bound(plan, search.prerequisites)
        return search

    def _check(self, gap: Gap, plan: Plan, candidate: Candidate) -> Collection[Clause]:
        """Stage 3. Gives the lemmas that the candidate breaks, and narrows the gap by any model.

        If the check needs a whole plan and this one is not, that is only noted in the gap.
        """
        is_few = len(self.form.terms.individuals) < FEW_INDIVIDUALS
        if gap.rounds >= (ROUNDS_FOR_FEW if is_few else ROUNDS_FOR_MANY):
            together: Collection[int] = self.form.terms.individuals
        else:
            result = self._by_kinds.check(candidate.model, plan)
            if result.lemmas:
                gap.rounds += 1
                return result.lemmas
            together = result.entangled | result.beside_nominals if result.entangled else ()
        if not together:
            gap.narrow(candidate.answers)
            return ()
        gap.needs_whole_relations = True
        if not plan.is_whole:
            return ()
        self._rests_on_data = True
        answers, lemmas = self._together.check(candidate, plan, together, gap.unproved)
        if answers is not None:
            gap.narrow(answers)
        return lemmas

    def _add_to_lower_bound(self, proved: Rows) -> None:
        """A link that is proved counts as asserted, with its domain and its range."""
        links = (relation for relation in proved if relation.sort == Sort.LINK)
        rows = self.translation.rows_of_assertions(
            atom_of(r, row) for r in links for row in proved[r]
        )
        for relation, table in proved.items():
            rows[relation] |= table
        self._rests_on_data = True
        self._evaluator.insert(rows)

    def _note_opaque_values(self) -> None:
        """Give a caveat if values of unknown datatypes are counted or must differ.

        Such a value might equal any other, so the model that was found may not be one.
        """
        form, ranges = self.form, self.form.terminology.ranges
        for role in form.compared_roles & form.roles.data if form.terms.opaque else ():
            values = column(self._certain[self.translation.edge(role, X, Y).relation], 2, 1)
            ranges.note_uninterpreted(
                map(ranges.constant, sorted(form.terms.opaque.intersection(values)))
            )

    # ---- Changes of the assertions

    def can_revise(self, count: int, *, is_removing: bool) -> bool:
        """Whether what has been worked out can follow a change of so many assertions."""
        form, limit = self.form, max(MIN_REVISIONS, len(self.form.terms.individuals) // 2)
        is_traced = not (self._rests_on_data or self._certain.merges or form.same)
        return (
            self._has_model is not False
            and self._revisions + count <= limit
            and (is_traced or not is_removing)
            and not (form.clauses.deferred or form.caveats or self.translation.lists_values)
        )

    def revise(
        self, added: Sequence[Atom], removed: Sequence[Atom], present: Mapping[int, bool]
    ) -> bool:
        """Follow a change that has been made to the form's assertions. False if that fails.

        `present` says of each individual in the change whether anything still mentions it.
        """
        translation, individuals = self.translation, self.form.terms.individuals
        self._revisions += len(added) + len(removed)
        old, new = map(translation.rows_of_assertions, (removed, added))
        everything = [INDIVIDUAL, NAMED, *map(member, self.form.terminology.universal)]
        for individual, is_present in present.items():
            for relation in everything:
                (new if is_present else old)[relation].add(individual)
            place = slice(bisect_left(individuals, individual), bisect(individuals, individual))
            individuals[place] = [individual] if is_present else []  # The list stays sorted.

        def is_stated(relation: Relation, row: Any) -> bool:
            if relation in everything and row not in old[INDIVIDUAL]:
                return True
            return translation.is_stated(relation, row)

        if not individuals or (removed and not self._evaluator.retract(old, is_stated)):
            return False
        self._planner.revise([a.relation.symbol for a in added if a.relation.sort == Sort.MEMBER])
        self._by_kinds.forget_model()
        self._together = JointChecker(self.form, self._context, translation, self._certain)
        self._insert({r: self._certain.canonical(r, rows) for r, rows in new.items()})
        return True

    # ---- Subqueries and new individuals

    def settled_subqueries(self) -> list[Settled]:
        """The results of `not known`, aggregates and new individuals, after a call of `settle`."""
        return self._strata.settled() if self._strata else []

    def _stratify(self) -> bool:
        """Turn `not known`, aggregates and new individuals into tables. False without a model."""
        from elasp.inference.strata import Strata

        self._seed()
        self._strata = self._strata or Strata(
            self.form, self._certain, self.builtins, self._settle, self._insert_answers
        )
        if self.form.settled:
            return self._strata.restore()
        direct = self._planner.influences(is_direct=True)
        return self._strata.evaluate(direct, self._planner.relevance, self._is_incomplete)

    def _insert_answers(self, rows: Rows) -> None:
        """Add the results of subqueries. Relations that they cannot influence stay settled."""
        relevant_to = self._planner.relevance.relevant_to
        has_model, relations = (
            self._has_model,
            [r for r in self._settled if isinstance(r, Relation)],
        )
        self._insert(rows)
        if INDIVIDUAL not in rows and relevant_to(())[0].isdisjoint(rows):
            self._has_model = has_model
            self._settled.update(r for r in relations if relevant_to([r])[0].isdisjoint(rows))

    def _insert(self, rows: Rows) -> None:
        """Add facts from outside the loop. Any settled relation may now have more rows."""
        self._settled.clear()
        self._has_model = None
        self._evaluator.insert(rows)
