"""The steps of `elasp debug`: the unsatisfiable names, their conflicts, and a repair."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug import stages
from elasp.debug.anytime import GRACE_SECONDS, AnytimeSearch, in_order
from elasp.debug.assumptions import FixedAssumptions
from elasp.debug.blackbox import Conflict
from elasp.debug.conflicts import ConflictSearch
from elasp.debug.justifications import INCONSISTENCY, JustificationSearch, declarations
from elasp.debug.methods import all_conflicts
from elasp.debug.properties import PropertyConflict, property_conflicts
from elasp.debug.repairs import Losses, Repair, smallest_repairs
from elasp.debug.satisfiability import NamedProperty, SatisfiabilityChecker, consistency, emptied_by
from elasp.errors import InputError, Stopped
from elasp.model import Axiom, Class, KnowledgeBase
from elasp.normalize.modules import Modules

if TYPE_CHECKING:
    from concurrent.futures import Executor


class ClassFindings(NamedTuple):
    """What `--class` reports: Definitions 2, 4, 5 and 6 of Ouyang, Su, Ye and Cui.

    `root` is None if the class is satisfiable, or if the search was cut short before it could tell.
    """

    named: Class
    mups: list[Conflict]
    r_mups: list[Conflict]
    cover: list[Class]
    root: bool | None


class Diagnosis(AnytimeSearch):
    """The debugging of one knowledge base.

    The constructor tests consistency and finds the unsatisfiable classes and properties. The other
    attributes are filled in by `find_conflicts`, and after it by `find_repairs`,
    `explain_properties`, `find_roots` and `examine`. No repair removes a `protected` axiom.

    >>> a, b = m.Class("a"), m.Class("b")
    >>> stated = dict.fromkeys([m.SubClassOf(a, b), m.DisjointClasses((a, b))], "file")
    >>> diagnosis = Diagnosis(KnowledgeBase(stated), Budget())
    >>> diagnosis.unsatisfiable, [len(conflict) for conflict in diagnosis.find_conflicts()]
    ([Class('a')], [2])
    >>> diagnosis.find_repairs()
    >>> diagnosis.repairs[0].axioms
    (DisjointClasses((Class('a'), Class('b'))),)
    """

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
        super().__init__(FixedAssumptions(knowledge, unique_names, budget), budget, limit)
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
        self._checker = SatisfiabilityChecker(self.knowledge, budget)
        with self._until_stopped():
            self._find_symptoms()

    def _find_symptoms(self) -> None:
        checker = self._checker
        self._budget.report("Finding the unsatisfiable classes")
        self.consistent, caveats = consistency(self.knowledge, checker.modules, self._budget)
        self._note(caveats)
        if self.consistent is not False:
            empty, caveats = checker.unsatisfiable(
                [*checker.classes, *checker.probes], self._budget
            )
            self._note(caveats)
            self.unsatisfiable = sorted(named for named in empty if named not in checker.probes)
            self.unsatisfiable_properties = sorted(
                checker.probes[c] for c in empty if c in checker.probes
            )

    @cached_property
    def modules(self) -> Modules:
        """The ⊥-module of the unsatisfiable classes, sorted and indexed for smaller modules."""
        return Modules(sorted(self._checker.module(self.unsatisfiable)))

    # ---- Conflicts

    def find_conflicts(self) -> Iterator[Conflict]:
        """Yield each MIPS as it is found, or each minimal inconsistent set if there is no model.

        At the end, `conflicts` has them sorted.
        """
        search = self._justify(INCONSISTENCY) if self.consistent is False else self._mips()
        for conflict in self._take(search, "conflicts"):
            self.protected.update(self.assumptions.added)
            self.conflicts.append(conflict)
            yield conflict
        self.conflicts = in_order(self.conflicts)

    def _conclusion_of(self, found: Conflict) -> Axiom:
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
        """The minimal sets that make one of the `empty` classes unsatisfiable, less some axioms.

        The classes must be unsatisfiable without `removed`, and must include their own covers.
        """
        if not empty:
            return
        found: dict[Conflict, None] = {}
        whole = self._checker.module(empty, removed)
        modules: Iterable[list[Axiom]] = [whole]
        if self._limit and len(whole) > stages.LARGE_MODULE:
            modules = stages.stages(self._checker, empty, removed, found, budget, self.caveats)
        for module in modules:
            for conflict in all_conflicts(
                sorted(self._checker.pruned(module, empty, budget)),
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
        """Each axiom of a conflict with the number of conflicts that it is in, most first."""
        counts = Counter(axiom for conflict in self.conflicts for axiom in conflict)
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))

    # ---- Classes

    def witnesses(self, conflict: Conflict) -> list[Class]:
        """The classes that are unsatisfiable by the axioms of a conflict alone."""
        if conflict not in self._witnesses:
            mentioned = sorted(self._empty.intersection(m.signature(conflict)))
            self._witnesses[conflict] = emptied_by(conflict, mentioned) if mentioned else []
        return self._witnesses[conflict]

    def cover(self, named: Class) -> list[Class]:
        """The cover of an unsatisfiable class: the other unsatisfiable classes in its ⊥-module."""
        return sorted(self._empty.intersection(self._checker.modules.reach([named])) - {named})

    def dependants(self, conflict: Conflict) -> list[Class]:
        """The classes that are not witnesses of the conflict, but have one in their cover."""
        witnesses = self.witnesses(conflict)
        return sorted({c for witness in witnesses for c in self._covered[witness]} - {*witnesses})

    @cached_property
    def _empty(self) -> frozenset[Class]:
        return frozenset(self.unsatisfiable)

    @cached_property
    def _covered(self) -> dict[Class, list[Class]]:
        """For each unsatisfiable class, itself and the classes that have it in their cover."""
        covered: dict[Class, list[Class]] = {named: [] for named in self.unsatisfiable}
        for named, reach in self._checker.modules.reaches(self._empty):
            for member in covered.keys() & reach:
                covered[member].append(named)
        return covered

    def examine(self, named: Class) -> None:
        """Set `examined` to the MUPS, the R-MUPS and the cover of one class."""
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
        """Set `roots` to the classes none of whose MUPS empties another class (Definition 4).

        Every MUPS of a root is a MIPS, so only the witnesses of `conflicts` are tried. If the
        conflicts may be incomplete, `roots` stays None.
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
        """Find one conflict for each unsatisfiable property, if possible one the repair leaves."""
        removed = self.repairs[0].axioms if self.repairs else ()
        names = self.unsatisfiable_properties
        with self._until_stopped():
            for found in property_conflicts(
                self._checker, names, removed, self._budget, self.caveats
            ):
                self.property_conflicts.append(found)

    # ---- Repairs

    @property
    def unrepairable(self) -> list[Conflict]:
        """The conflicts that consist of protected axioms only."""
        return [conflict for conflict in self.conflicts if self.protected.issuperset(conflict)]

    def find_repairs(self, count: int = 1, *, insist: bool = False) -> None:
        """Set `repairs` to up to `count` smallest hitting sets of the conflicts, least loss first.

        Under a limit, `conflicts` may not be all. With `insist`, the conflicts that survive a
        repair are then added and the repair is chosen again, until none survives. The result is a
        smallest repair of all conflicts, since it is a smallest one of some and leaves no other.
        """
        if not self.conflicts:
            sound = self.consistent is True and not (self.unsatisfiable or self.caveats)
            self.repairs = [Repair((), sound, 0)]
        budget = self._budget if self._budget.remaining else Budget(GRACE_SECONDS)
        conflicts = list(self.conflicts)
        try:
            while conflicts:
                self._repair(conflicts, count, budget)
                failed = [repair.axioms for repair in self.repairs if not repair.confirmed]
                remaining = (
                    self._remaining_conflicts(failed[0], budget) if failed and insist else []
                )
                if not remaining or any(map(self.protected.issuperset, remaining)):
                    break
                conflicts += remaining
        except Stopped:
            with self._until_stopped():
                self._budget.check()
        if not (self.caveats or self.unrepairable or all(r.confirmed for r in self.repairs)):
            self._note(["Reasoning again did not confirm the repair: conflicts are missing."])

    def _repair(self, conflicts: Sequence[Conflict], count: int, budget: Budget) -> None:
        """Set `repairs` for these conflicts, and test each by reasoning without its axioms."""
        budget.report("Finding a smallest repair")
        parts = ([axiom for axiom in each if axiom not in self.protected] for each in conflicts)
        if not (open_parts := list(filter(None, parts))):
            self.repairs = [Repair((), False, 0)]
            return
        try:
            self.repairs = smallest_repairs(open_parts, count, self._budget, self._losses)
        except Stopped as stop:
            self._note([str(stop)])
            self.repairs = smallest_repairs(open_parts, count, Budget(GRACE_SECONDS), None)
        for index, repair in enumerate(self.repairs):
            self.repairs[index] = repair._replace(confirmed=self._confirms(repair.axioms, budget))

    @cached_property
    def _losses(self) -> Losses:
        return Losses(self._checker, self._budget)

    def _remaining_conflicts(self, removed: Collection[Axiom], budget: Budget) -> list[Conflict]:
        """The conflicts that are left without some axioms, up to the limit."""
        search: Iterable[Conflict]
        if self.consistent is False:
            rest = self.assumptions.without(removed, budget)
            self.protected.update(rest.added)
            left, declared = Modules(rest.knowledge.axioms), declarations(rest.knowledge)
            search = JustificationSearch(left, INCONSISTENCY, budget, self.caveats, declared)
        else:
            empty, _ = self._checker.unsatisfiable(self.unsatisfiable, budget, removed)
            search = self._conflicts_of(empty, removed, Counter(), budget)
        return list(islice(search, self._limit))

    def _confirms(self, removed: Collection[Axiom], budget: Budget) -> bool:
        """Whether removing the axioms is proved to restore a model, or else coherence."""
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
        empty, caveats = self._checker.unsatisfiable(self.unsatisfiable, budget, removed)
        self._note(caveats)
        return not (empty or caveats)
