"""Certain answers, by stages: plan, lower bound, candidate models, and their check.

The lower bound is what Datalog derives. Any model is an upper bound. Most questions end as soon as
the lower bound itself turns out to extend to a model. Each check that fails yields lemmas, which
are clauses that the axioms entail, and the stages start again with them.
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
from elasp.inference.admission import Admissions
from elasp.inference.kinds import KindChecker
from elasp.inference.model_check import JointChecker
from elasp.inference.part import FEW_INDIVIDUALS, Part, fits_one_tableau
from elasp.inference.planning import Plan, Planner, Question
from elasp.inference.search import Candidate, Rows, Search, open_choices
from elasp.inference.translation import Translation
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
"""Changes leave numbers and tables behind. After so many, or half as many as there are individuals,
starting afresh frees those and costs little for each change."""


class NoModel(NamedTuple):
    """The knowledge base is inconsistent."""


class Refined(NamedTuple):
    """There are new lemmas, or more must be derived in full. The plan is to be made again."""


class Closed(NamedTuple):
    """The bounds meet, once these rows have joined the lower one."""

    proved: Rows


class Gap:
    """What one question has learnt so far about the space between its bounds."""

    def __init__(self) -> None:
        self.lemmas: dict[Clause, None] = {}
        self.answers: Rows | None = None
        """The upper bound: what all models so far have beyond the lower. None before the first."""
        self.needs_whole_relations = False
        self.rounds = 0
        self._firings: list[int] | None = None

    def note_firings(self, plan: Plan, certain: Database) -> None:
        """Forget the upper bound if rules may have fired forward since its models were found."""
        counts = [certain.merges, *(len(certain[relation]) for relation in sorted(plan.feedback))]
        firings = counts if plan.is_whole else None  # Only a whole plan records what has fired.
        if firings is None or firings != self._firings:
            self.answers = None
        self._firings = firings

    def narrow(self, answers: Rows, doubted: Rows | None) -> None:
        """Take in the answers of one more model."""
        if doubted:
            answers = {r: rows & doubted[r] for r, rows in answers.items() if r in doubted}
        self.answers = {relation: rows for relation, rows in answers.items() if rows}


class CertainAnswers:
    """What one normal form entails. If its rules are staged, they fire forward only.

    If the input `is_incomplete`, nothing is concluded from what is not known.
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
            return Part(self.form, self._context, self.form.terms.individuals).search() is None
        return self.settle()

    def settle(self, relations: Iterable[Relation] = (), patterns: Iterable[Atom] = ()) -> bool:
        """Find all certain rows of some relations and patterns. False if there is no model."""
        if not self._is_stratified:
            if not self._stratify():
                self._has_model = False
            self._is_stratified = True
        return self._settle(relations, patterns)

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

    def settled_subqueries(self) -> list[Settled]:
        """What `not known`, aggregates and new individuals came to, once anything is settled."""
        return self._strata.settled() if self._strata else []

    def _stratify(self) -> bool:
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
        """Add what subqueries came to. All that those cannot influence stays settled."""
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
        """Add facts that the axioms do not entail. All that was settled may have more rows now."""
        self._settled.clear()
        self._has_model = None
        self._evaluator.insert(rows)

    def _settle(self, relations: Iterable[Relation], patterns: Iterable[Atom] = ()) -> bool:
        question = Question(
            frozenset(relation for relation in relations if relation not in self._settled),
            frozenset(p for p in patterns if self._settled.isdisjoint((p, p.relation))),
        )
        if self._has_model is None or (self._has_model and any(question)):
            self._has_model = self._answer(question)
            self._settled.update(*question)
        return self._has_model

    def rows(self, asked: Relation | Atom) -> Collection[Any]:
        """The rows known to be certain: all, once they are settled. A pattern may get more."""
        if isinstance(asked, Atom):
            is_whole = asked.relation in self._settled
            asked = asked.relation if is_whole else self._planner.answers_to(asked)
        return self._certain.expanded(asked)

    def sorted_rows(self, asked: Relation | Atom, convert: Convert) -> list[Any]:
        """`convert` of the sorted `rows`. After `revise`, it is applied only to those that are new.

        That needs one item for each row, and an equal `convert` each time.
        """
        is_table = isinstance(asked, Relation) and asked != SAME and not self._certain.merges
        if self._revisions and is_table:
            return self._certain.index(cast(Relation, asked), SortedRows, convert).items()
        return convert(in_order(self.rows(asked)))

    def atoms(self, relations: Iterable[Relation]) -> set[Atom]:
        """The same as atoms."""
        return {atom_of(relation, row) for relation in relations for row in self.rows(relation)}

    def _seed(self) -> None:
        from elasp.asp.saturation import seed

        if not self._is_seeded:
            seed(self.form.terminology, self._planner.starting_concepts, self._budget)
            self._is_seeded = True

    def _answer(self, question: Question) -> bool:
        self._seed()
        gap = Gap()
        gap.lemmas = {lemma: None for lemma in self.lemmas if len(lemma.head) < 2}
        while True:
            plan = self._planner.plan(question, gap.lemmas, gap.needs_whole_relations)
            if not self._raise_lower_bound(plan, plan.goals):
                return False
            if plan.feedback:
                gap.note_firings(plan, self._certain)
            match self._close(gap, plan):
                case NoModel():
                    return False
                case Refined():
                    pass
                case Closed(proved) if proved:
                    self._add_to_lower_bound(proved)
                    gap.answers = {}
                case Closed():
                    self._doubt_opaque_values()
                    return True

    def _raise_lower_bound(self, plan: Plan, goals: Collection[Relation]) -> bool:
        try:
            return self._evaluator.evaluate(plan.rules, goals)
        except Stopped:
            self._evaluator.copy_only(plan.rules, goals)
            raise

    def _close(self, gap: Gap, plan: Plan) -> NoModel | Refined | Closed:
        """Look for models without the candidate answers, until one or the other runs out."""
        search = None
        if gap.answers != {} and open_choices(self.form, plan, self._certain):
            if plan.fired and not plan.is_whole:
                gap.needs_whole_relations = True
                return Refined()
            search = self._search(plan)
        while (doubted := self._unproved(gap.answers)) != {}:
            if doubted:
                self._budget.report(f"Testing {sum(map(len, doubted.values())):,} possible facts")
            candidate = search.candidate(doubted) if search else Candidate(self._certain, {})
            if candidate is None:
                if search and not search.is_exhaustive:
                    return Refined()
                return NoModel() if doubted is None else Closed(doubted)
            lemmas = self._check(gap, plan, candidate, doubted)
            if gap.needs_whole_relations and not plan.is_whole:
                return Refined()
            if lemmas and not self._learn(gap, lemmas, search):
                return Refined()
        return Closed({}) if not search or search.is_exhaustive else Refined()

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
        self._raise_lower_bound(plan, search.prerequisites)
        return search

    def _check(
        self, gap: Gap, plan: Plan, candidate: Candidate, doubted: Rows | None
    ) -> Collection[Clause]:
        """If a candidate extends to a model, keep only the answers that it has. Gives lemmas."""
        is_few = len(self.form.terms.individuals) < FEW_INDIVIDUALS
        if gap.rounds >= (ROUNDS_FOR_FEW if is_few else ROUNDS_FOR_MANY):
            together: Collection[int] = self.form.terms.individuals
        else:
            findings = self._by_kinds.check(candidate.model, plan)
            if findings.lemmas:
                gap.rounds += 1
                return findings.lemmas
            together = findings.entangled and findings.entangled | findings.beside_nominals
        if not together:
            gap.narrow(candidate.answers, doubted)
            return ()
        gap.needs_whole_relations = True
        if not plan.is_whole:
            return ()
        self._rests_on_data = True
        answers, lemmas = self._together.check(candidate, plan, together, doubted)
        if answers is not None:
            gap.narrow(answers, doubted)
        return lemmas

    def _unproved(self, answers: Rows | None) -> Rows | None:
        """The answers that the lower bound still lacks, under its representatives."""
        if answers is None:
            return None
        certain, rest = self._certain, {}
        for relation, rows in answers.items():
            rest[relation] = certain.canonical(relation, rows) - certain[relation]
        rest[SAME] = {(one, other) for one, other in rest.get(SAME, ()) if one != other}
        return {relation: rows for relation, rows in rest.items() if rows}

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

    def _doubt_opaque_values(self) -> None:
        """An unknown value that is counted or kept apart might equal any other."""
        form, ranges = self.form, self.form.terminology.ranges
        for role in form.compared_roles & form.roles.data if form.terms.opaque else ():
            values = column(self._certain[self.translation.edge(role, X, Y).relation], 2, 1)
            ranges.doubt(map(ranges.constant, sorted(form.terms.opaque.intersection(values))))
