"""The steps of debugging one knowledge base, and what they have found so far."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug import stages
from elasp.debug.assumptions import Assumption, Assumptions
from elasp.debug.blackbox import NEIGHBOURHOOD, Conflict
from elasp.debug.conflicts import ConflictSearch, empty_classes
from elasp.debug.justifications import INCONSISTENCY, JustificationSearch, declarations
from elasp.debug.methods import all_conflicts
from elasp.debug.properties import PropertyConflict, property_conflicts
from elasp.debug.repairs import Losses, Repair, smallest_repairs
from elasp.debug.survey import NamedProperty, Survey, consistency
from elasp.errors import InputError, Stopped
from elasp.model import Assertion, Axiom, Class, KnowledgeBase
from elasp.normalize.modules import Modules
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.debug.why_not.search import WhyNot
    from elasp.inference.engine import Engine

_GRACE_SECONDS = 1.0
"""What the last look at the sets found so far may take once the time is up."""


class ClassFindings(NamedTuple):
    """Definitions 2, 4, 5 and 6 of Ouyang, Su, Ye and Cui, for one class."""

    named: Class
    mups: list[Conflict]
    r_mups: list[Conflict]
    cover: list[Class]
    root: bool | None


def in_order(conflicts: Iterable[Conflict]) -> list[Conflict]:
    """Smallest first, however they were found."""
    return sorted(conflicts, key=lambda conflict: (len(conflict), conflict))


class Findings:
    """Work that keeps what it has when it is cut short, and says so in `caveats`."""

    def __init__(self, assumptions: Assumptions, budget: Budget, limit: int | None) -> None:
        self.assumptions, self.knowledge = assumptions, assumptions.knowledge
        self.caveats = dict.fromkeys(self.knowledge.caveats + assumptions.caveats)
        self._rests_on: dict[Conflict, list[Assumption]] = {}
        self._budget, self._limit = budget, limit

    def rests_on(self, found: Conflict) -> list[Assumption]:
        """The absences and aggregates that a minimal set needs."""
        if self.assumptions.are_made and found not in self._rests_on:
            self._rests_on[found] = self.assumptions.behind(found, self._outcome(found))
        return self._rests_on.get(found, [])

    def _outcome(self, found: Conflict) -> Axiom:
        """What follows from a minimal set."""
        raise NotImplementedError

    def _narrowed(self, found: Conflict) -> Conflict:
        is_plain = not self.assumptions.are_made
        return found if is_plain else self.assumptions.narrowed(found, self._outcome(found))

    def _take(self, search: Iterable[Conflict], what: str) -> Iterator[Conflict]:
        """What a search finds within the limit and the time."""
        with self._until_stopped():
            count = 0
            for conflict in map(self._narrowed, islice(search, self._limit)):
                self.rests_on(conflict)
                count += 1
                yield conflict
            if count == self._limit:
                self._note([f"The search for {what} ended at the limit of {count}."])

    def _justify(self, conclusion: Axiom) -> Iterator[Conflict]:
        yield from JustificationSearch(
            self._everything, conclusion, self._budget, self.caveats, declarations(self.knowledge)
        )

    @cached_property
    def _everything(self) -> Modules:
        return Modules(self.knowledge.axioms)

    def _note(self, caveats: Iterable[str]) -> None:
        self.caveats.update(dict.fromkeys(caveats))

    @contextmanager
    def _until_stopped(self) -> Iterator[None]:
        try:
            yield
        except Stopped as stop:
            self._note([str(stop)])


class Explanation(Findings):
    """The justifications of one conclusion."""

    def __init__(
        self,
        knowledge: KnowledgeBase,
        conclusion: Axiom,
        budget: Budget,
        limit: int | None = None,
        *,
        unique_names: bool = False,
    ) -> None:
        super().__init__(Assumptions(knowledge, unique_names, budget, [conclusion]), budget, limit)
        self._stated, self._settings = knowledge, Settings(unique_names=unique_names)
        self.conclusion = conclusion
        self.justifications: list[Conflict] = []
        self.consistent: bool | None = None
        self.why_not: WhyNot | None = None

    @property
    def entailed(self) -> bool | None:
        """Whether the conclusion follows, if that is known."""
        return True if self.justifications else None if self.caveats else False

    def find_justifications(self) -> Iterator[Conflict]:
        """Each justification as it is found."""
        if self._is_refuted_quickly():
            return
        for justification in self._take(self._justify(self.conclusion), "justifications"):
            self.justifications.append(justification)
            yield justification
        self.justifications = in_order(self.justifications)

    def find_why_not(self) -> None:
        """If the conclusion is a fact and no justification is known, what comes nearest."""
        if not self.justifications and self._budget.remaining:
            from elasp.debug.why_not.search import why_not

            self.why_not = why_not(
                self._stated, self.conclusion, self.assumptions.engine, self._reason, self._budget
            )

    def _is_refuted_quickly(self) -> bool:
        """On large data, the engine says no to a fact sooner than the modules are built."""
        is_large = len(self.knowledge.individual_iris) > NEIGHBOURHOOD
        if not is_large or not isinstance(self.conclusion, Assertion):
            return False
        return self.assumptions.engine.entails([self.conclusion]).holds is False

    def _outcome(self, found: Conflict) -> Axiom:
        return self.conclusion

    def _reason(self, knowledge: KnowledgeBase) -> Engine:
        from elasp.inference.engine import Engine

        return Engine(knowledge, budget=self._budget, settings=self._settings)

    def find_consistency(self) -> None:
        """Whether there is a model. Without one, the conclusion follows as anything does."""
        if not self.justifications:
            self.consistent = None if self.caveats else True
            return
        with suppress(Stopped):
            self.consistent = consistency(self.knowledge, self._everything, self._budget).holds
        if self.consistent is None:
            from elasp.inference.decisions import is_consistent

            grace = Budget(_GRACE_SECONDS)
            with suppress(Stopped):
                subsets = ([*each, *declarations(self.knowledge)] for each in self.justifications)
                if any(is_consistent(each, grace).holds is False for each in subsets):
                    self.consistent = False


class Diagnosis(Findings):
    """Starts with whether there is a model and which classes are empty. Methods find the rest."""

    def __init__(
        self,
        knowledge: KnowledgeBase,
        budget: Budget,
        executor: Executor | None = None,
        *,
        limit: int | None = None,
        protected: Collection[Axiom] = (),
        try_tableau: bool = True,
        unique_names: bool = False,
    ) -> None:
        super().__init__(Assumptions(knowledge, unique_names, budget), budget, limit)
        # Which conflicts come first depends on how the work is split.
        self._executor = None if limit else executor
        self._try_tableau = try_tableau
        self.protected = {*protected, *self.assumptions.added}
        self.methods: Counter[str] = Counter(tableau=0, saturation=0)
        """How many modules each method has taken in the search for all conflicts."""
        self.consistent: bool | None = None
        self.unsatisfiable: list[Class] = []
        self.unsatisfiable_properties: list[NamedProperty] = []
        self.conflicts: list[Conflict] = []
        self.property_conflicts: list[PropertyConflict] = []
        self.repairs: list[Repair] = []
        self.roots: list[Class] | None = None
        self.examined: ClassFindings | None = None
        self._witnesses: dict[Conflict, list[Class]] = {}
        self._survey = Survey(self.knowledge, budget)
        with self._until_stopped():
            self._find_symptoms()

    def _find_symptoms(self) -> None:
        survey = self._survey
        self._budget.report("Finding the unsatisfiable classes")
        self.consistent, caveats = consistency(self.knowledge, survey.modules, self._budget)
        self._note(caveats)
        if self.consistent is not False:
            empty, caveats = survey.empty([*survey.classes, *survey.probes], self._budget)
            self._note(caveats)
            self.unsatisfiable = sorted(named for named in empty if named not in survey.probes)
            self.unsatisfiable_properties = sorted(
                survey.probes[c] for c in empty if c in survey.probes
            )

    @cached_property
    def modules(self) -> Modules:
        """The axioms that can bear on the unsatisfiable classes."""
        return Modules(sorted(self._survey.module(self.unsatisfiable)))

    # ---- Conflicts

    def find_conflicts(self) -> Iterator[Conflict]:
        """Each MIPS, or each minimal inconsistent subset, as it is found."""
        search = self._justify(INCONSISTENCY) if self.consistent is False else self._mips()
        for conflict in self._take(search, "conflicts"):
            self.protected.update(self.assumptions.added)
            self.conflicts.append(conflict)
            yield conflict
        self.conflicts = in_order(self.conflicts)

    def _outcome(self, found: Conflict) -> Axiom:
        empty = self.witnesses(found)
        return m.SubClassOf(empty[0], m.NOTHING) if empty else INCONSISTENCY

    def _mips(self) -> Iterator[Conflict]:
        return self._conflicts_of(self.unsatisfiable, (), self.methods, self._budget)

    def _mups(self, named: Class) -> Iterator[Conflict]:
        module = self.modules.bottom([named])
        yield from ConflictSearch(
            module, [named], self._budget, self.caveats, executor=self._executor
        )

    def _r_mups(self, named: Class) -> Iterator[Conflict]:
        return self._conflicts_of([named, *self.cover(named)], (), Counter(), self._budget)

    def _conflicts_of(
        self, empty: list[Class], removed: Collection[Axiom], methods: Counter[str], budget: Budget
    ) -> Iterator[Conflict]:
        """The conflicts of classes that are empty without some axioms, and hold their covers."""
        if not empty:
            return
        found: dict[Conflict, None] = {}
        whole = self._survey.module(empty, removed)
        modules: Iterable[list[Axiom]] = [whole]
        if self._limit and len(whole) > stages.LARGE_MODULE:
            modules = stages.stages(self._survey, empty, removed, found, budget, self.caveats)
        for module in modules:
            for conflict in all_conflicts(
                sorted(self._survey.pruned(module, empty, budget)),
                empty,
                budget,
                self.caveats,
                methods,
                try_tableau=self._try_tableau,
                executor=self._executor,
            ):
                if conflict not in found:
                    found[conflict] = None
                    yield conflict

    def ranking(self) -> list[tuple[Axiom, int]]:
        """The axioms of the conflicts, with how many each takes part in, most first."""
        counts = Counter(axiom for conflict in self.conflicts for axiom in conflict)
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))

    # ---- Classes

    def witnesses(self, conflict: Conflict) -> list[Class]:
        """The classes that a conflict empties by itself."""
        if conflict not in self._witnesses:
            mentioned = sorted(self._empty.intersection(m.signature(conflict)))
            empty = empty_classes(conflict, mentioned, Budget())[0] if mentioned else []
            self._witnesses[conflict] = sorted(empty)
        return self._witnesses[conflict]

    def cover(self, named: Class) -> list[Class]:
        """The other unsatisfiable classes in the ⊥-module of an unsatisfiable one."""
        return sorted(self._empty.intersection(self._survey.modules.reach([named])) - {named})

    def dependants(self, conflict: Conflict) -> list[Class]:
        """The other classes that have a witness of the conflict in their cover."""
        witnesses = self.witnesses(conflict)
        return sorted({c for witness in witnesses for c in self._covered[witness]} - {*witnesses})

    @cached_property
    def _empty(self) -> frozenset[Class]:
        return frozenset(self.unsatisfiable)

    @cached_property
    def _covered(self) -> dict[Class, list[Class]]:
        covered: dict[Class, list[Class]] = {named: [] for named in self.unsatisfiable}
        for named, reach in self._survey.modules.reaches(self._empty):
            for member in covered.keys() & reach:
                covered[member].append(named)
        return covered

    def examine(self, named: Class) -> None:
        """Find the MUPS, the R-MUPS and the cover of one class."""
        self.examined = ClassFindings(named, [], [], [], None)
        if self.consistent is False:
            self._note(["No class was examined, as all are empty in an inconsistent ontology."])
        elif named in self._empty:
            relative = in_order(self._take(self._r_mups(named), "R-MUPS"))
            mups = in_order(self._take(self._mups(named), "MUPS"))
            derived = any(self.witnesses(each) != [named] for each in mups)
            root = False if derived else None if self.caveats else True
            self.examined = ClassFindings(named, mups, relative, self.cover(named), root)

    def find_roots(self) -> None:
        """Definition 4: the classes none of whose MUPS empties another class.

        Every MUPS of such a class is a MIPS, so this needs them all, and else finds nothing.
        """
        if self.caveats:
            return
        roots = []
        with self._until_stopped():
            for named in sorted({c for each in self.conflicts for c in self.witnesses(each)}):
                search = ConflictSearch(
                    self.modules.bottom([named]), [named], self._budget, self.caveats
                )
                if all(self.witnesses(each) == [named] for each in search):
                    roots.append(named)
            self.roots = None if self.caveats else roots

    # ---- Properties

    def explain_properties(self) -> None:
        """Find one conflict for each unsatisfiable property: one that the repair leaves, if any."""
        removed = self.repairs[0].axioms if self.repairs else ()
        names = self.unsatisfiable_properties
        with self._until_stopped():
            for found in property_conflicts(
                self._survey, names, removed, self._budget, self.caveats
            ):
                self.property_conflicts.append(found)

    # ---- Repairs

    @property
    def unrepairable(self) -> list[Conflict]:
        """The conflicts that consist of protected axioms only."""
        return [conflict for conflict in self.conflicts if self.protected.issuperset(conflict)]

    def find_repairs(self, count: int = 1, *, insist: bool = False) -> None:
        """Find up to `count` smallest sets of unprotected axioms that break the conflicts.

        With `insist`, conflicts that survive a repair are hit too, until none does. A smallest
        repair of some conflicts that leaves no other is a smallest repair of all.
        """
        if not self.conflicts:
            sound = self.consistent is True and not (self.unsatisfiable or self.caveats)
            self.repairs = [Repair((), sound, 0)]
        budget = self._budget if self._budget.remaining else Budget(_GRACE_SECONDS)
        conflicts = list(self.conflicts)
        try:
            while conflicts:
                self._repair(conflicts, count, budget)
                failed = [repair.axioms for repair in self.repairs if not repair.confirmed]
                survivors = self._survivors(failed[0], budget) if failed and insist else []
                if not survivors or any(map(self.protected.issuperset, survivors)):
                    break
                conflicts += survivors
        except Stopped:
            with self._until_stopped():
                self._budget.check()
        if not (self.caveats or self.unrepairable or all(r.confirmed for r in self.repairs)):
            self._note(["Reasoning again did not confirm the repair: conflicts are missing."])

    def _repair(self, conflicts: Sequence[Conflict], count: int, budget: Budget) -> None:
        budget.report("Finding a smallest repair")
        parts = ([axiom for axiom in each if axiom not in self.protected] for each in conflicts)
        if not (open_parts := list(filter(None, parts))):
            self.repairs = [Repair((), False, 0)]
            return
        try:
            self.repairs = smallest_repairs(open_parts, count, self._budget, self._losses)
        except Stopped as stop:
            self._note([str(stop)])
            self.repairs = smallest_repairs(open_parts, count, Budget(_GRACE_SECONDS), None)
        for index, repair in enumerate(self.repairs):
            self.repairs[index] = repair._replace(confirmed=self._confirms(repair.axioms, budget))

    @cached_property
    def _losses(self) -> Losses:
        return Losses(self._survey, self._budget)

    def _survivors(self, removed: Collection[Axiom], budget: Budget) -> list[Conflict]:
        """The first conflicts that are left without some axioms."""
        search: Iterable[Conflict]
        if self.consistent is False:
            rest = self.assumptions.without(removed, budget)
            self.protected.update(rest.added)
            left, declared = Modules(rest.knowledge.axioms), declarations(rest.knowledge)
            search = JustificationSearch(left, INCONSISTENCY, budget, self.caveats, declared)
        else:
            empty, _ = self._survey.empty(self.unsatisfiable, budget, removed)
            search = self._conflicts_of(empty, removed, Counter(), budget)
        return list(islice(search, self._limit))

    def _confirms(self, removed: Collection[Axiom], budget: Budget) -> bool:
        budget.report("Confirming the repair")
        if self.consistent is False or self.assumptions.are_made:
            try:
                engine = self.assumptions.without(removed, budget).engine
                verdict = engine.consistency()
            except InputError as refusal:  # What is left has rules that cannot be evaluated.
                self._note([str(refusal)])
                return False
            self._note(verdict.caveats)
            if self.consistent is False or not verdict.holds:
                return verdict.holds is True
            found = engine.classify()
            self._note(found.caveats)
            return not (found.unsatisfiable or found.caveats)
        empty, caveats = self._survey.empty(self.unsatisfiable, budget, removed)
        self._note(caveats)
        return not (empty or caveats)
