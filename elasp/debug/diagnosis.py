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
from elasp.debug.blackbox import Conflict
from elasp.debug.conflicts import ConflictSearch, class_axioms, empty_classes
from elasp.debug.hitting import smallest_hitting_sets
from elasp.debug.justifications import INCONSISTENCY, JustificationSearch
from elasp.errors import Stopped
from elasp.inference.decisions import is_consistent
from elasp.inference.engine import Engine
from elasp.model import Axiom, Class, KnowledgeBase
from elasp.normalize.modules import Modules

if TYPE_CHECKING:
    from concurrent.futures import Executor

_GRACE_SECONDS = 1.0
"""What the last look at the sets found so far may take once the time is up."""


class Repair(NamedTuple):
    """Axioms to remove, and whether reasoning without them has shown that nothing is left."""

    axioms: tuple[Axiom, ...]
    confirmed: bool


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

    def __init__(self, knowledge: KnowledgeBase, budget: Budget, limit: int | None) -> None:
        self.knowledge = knowledge
        self.caveats = dict.fromkeys(knowledge.caveats)
        self._budget, self._limit = budget, limit

    def _take(self, search: Iterable[Conflict], what: str) -> Iterator[Conflict]:
        """What a search finds within the limit and the time."""
        with self._until_stopped():
            count = 0
            for conflict in islice(search, self._limit):
                count += 1
                yield conflict
            if count == self._limit:
                self._note([f"The search for {what} ended at the limit of {count}."])

    def _justify(self, conclusion: Axiom) -> Iterator[Conflict]:
        yield from JustificationSearch(
            self.knowledge.axioms, conclusion, self._budget, self.caveats
        )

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
        self, knowledge: KnowledgeBase, conclusion: Axiom, budget: Budget, limit: int | None = None
    ) -> None:
        super().__init__(knowledge, budget, limit)
        self.conclusion = conclusion
        self.justifications: list[Conflict] = []
        self.consistent: bool | None = None

    @property
    def entailed(self) -> bool | None:
        """Whether the conclusion follows, if that is known."""
        return True if self.justifications else None if self.caveats else False

    def find_justifications(self) -> Iterator[Conflict]:
        """Each justification as it is found."""
        for justification in self._take(self._justify(self.conclusion), "justifications"):
            self.justifications.append(justification)
            yield justification
        self.justifications = in_order(self.justifications)

    def find_consistency(self) -> None:
        """Whether there is a model. Without one, the conclusion follows as anything does."""
        if not self.justifications:
            self.consistent = None if self.caveats else True
            return
        self.consistent = Engine(self.knowledge, budget=self._budget).consistency().holds
        if self.consistent is None:
            grace = Budget(_GRACE_SECONDS)
            with suppress(Stopped):
                if any(is_consistent(each, grace).holds is False for each in self.justifications):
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
    ) -> None:
        super().__init__(knowledge, budget, limit)
        # Which conflicts come first depends on how the work is split.
        self._executor = None if limit else executor
        self.protected = frozenset(protected)
        self.consistent: bool | None = None
        self.unsatisfiable: list[Class] = []
        self.conflicts: list[Conflict] = []
        self.repairs: list[Repair] = []
        self.roots: list[Class] | None = None
        self.examined: ClassFindings | None = None
        self._witnesses: dict[Conflict, list[Class]] = {}
        with self._until_stopped():
            self._survey()

    def _survey(self) -> None:
        axioms = self.knowledge.axioms
        classes = [c for c in self.knowledge.entities(Class) if c not in (m.THING, m.NOTHING)]
        self._budget.report("Finding the unsatisfiable classes")
        if any(isinstance(axiom, m.Assertion | m.HasKey | m.Rule) for axiom in axioms):
            self.consistent, caveats = Engine(self.knowledge, budget=self._budget).consistency()
            self._note(caveats)
            if self.consistent is False:
                return
            empty, caveats = empty_classes(self._class_axioms, classes, self._budget)
        else:
            empty, caveats = empty_classes(axioms, [m.THING, *classes], self._budget)
            if m.THING in empty:
                self.consistent = False
                return
            self.consistent = None if caveats or self.caveats else True
        self.unsatisfiable = sorted(empty)
        self._note(caveats)

    @cached_property
    def _class_axioms(self) -> list[Axiom]:
        return class_axioms(self.knowledge.axioms)

    @cached_property
    def modules(self) -> Modules:
        """The axioms that can bear on the unsatisfiable classes."""
        return Modules(sorted(Modules(self._class_axioms).bottom(self.unsatisfiable)))

    # ---- Conflicts

    def find_conflicts(self) -> Iterator[Conflict]:
        """Each MIPS, or each minimal inconsistent subset, as it is found."""
        search = self._justify(INCONSISTENCY) if self.consistent is False else self._mips()
        for conflict in self._take(search, "conflicts"):
            self.conflicts.append(conflict)
            yield conflict
        self.conflicts = in_order(self.conflicts)

    def _mips(self) -> Iterator[Conflict]:
        return self._search(self.unsatisfiable)

    def _mups(self, named: Class) -> Iterator[Conflict]:
        return self._search([named])

    def _r_mups(self, named: Class) -> Iterator[Conflict]:
        return self._search([named, *self.cover(named)])

    def _search(self, classes: Sequence[Class]) -> Iterator[Conflict]:
        if classes:
            module = self.modules.bottom(classes)
            yield from ConflictSearch(
                module, classes, self._budget, self.caveats, executor=self._executor
            )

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
        return sorted(self._empty.intersection(self.modules.reach([named])) - {named})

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
        for named in self.unsatisfiable:
            for member in self.cover(named):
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
            self.repairs = [Repair((), sound)]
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
        axioms = sorted({axiom for each in conflicts for axiom in each} - self.protected)
        number = {axiom: position for position, axiom in enumerate(axioms)}
        open_parts = [[number[a] for a in each if a in number] for each in conflicts]
        found = smallest_hitting_sets(list(filter(None, open_parts)), count, budget)
        self.repairs = [Repair(tuple(axioms[i] for i in each), False) for each in sorted(found)]
        for index, (removed, _) in enumerate(self.repairs):
            self.repairs[index] = Repair(removed, self._confirms(removed, budget))

    def _survivors(self, removed: Collection[Axiom], budget: Budget) -> list[Conflict]:
        """The first conflicts that are left without some axioms."""
        search: Iterable[Conflict]
        if self.consistent is False:
            left = self.knowledge.without(removed).axioms
            search = JustificationSearch(left, INCONSISTENCY, budget, self.caveats)
        else:
            left = tuple(sorted({*self.modules.axioms} - {*removed}))
            empty, _ = empty_classes(left, self.unsatisfiable, budget)
            search = ConflictSearch(left, empty, budget, self.caveats)
        return list(islice(search, self._limit))

    def _confirms(self, removed: Collection[Axiom], budget: Budget) -> bool:
        budget.report("Confirming the repair")
        if self.consistent is False:
            verdict = Engine(self.knowledge.without(removed), budget=budget).consistency()
            self._note(verdict.caveats)
            return verdict.holds is True
        gone = set(removed)
        left = [axiom for axiom in self.modules.axioms if axiom not in gone]
        empty, caveats = empty_classes(left, self.unsatisfiable, budget)
        self._note(caveats)
        return not (empty or caveats)
