"""Debugging by the method of Ouyang, Su, Ye and Cui alone, for acyclic ALCH terminologies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from elasp.debug import ordered_tableau
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.hitting import minimal_conflicts
from elasp.debug.methods import independent_modules
from elasp.debug.ordered_tableau import LabelledClash, OrderedTableau
from elasp.debug.terminology import UnfoldableTerminology
from elasp.errors import Stopped
from elasp.model import Class


class TableauDiagnosis(Diagnosis):
    """A diagnosis that uses only the ordered-label tableau, as `--method tableau` asks.

    Raises `NotATerminology` if the module of the unsatisfiable classes does not fit that tableau.
    """

    def _find_symptoms(self) -> None:
        self._terminology = UnfoldableTerminology(())
        super()._find_symptoms()
        if self.unsatisfiable:
            self._terminology = UnfoldableTerminology(self.modules.axioms)

    def clashes(self, named: Class) -> list[LabelledClash]:
        """Every clash of an unsatisfiable class. Labels hold positions in `modules.axioms`."""
        if named in self._empty:
            with self._until_stopped(), _within_depth():
                return OrderedTableau(self._terminology, named, self._budget, trace=True).clashes
        return []

    def _mips(self) -> Iterator[Conflict]:
        self.methods["tableau"] = len(independent_modules(self.modules.axioms)) * bool(self._empty)
        found = ordered_tableau.covering_conflicts(self._terminology, self._empty, self._budget)
        with _within_depth():
            yield from self._axioms_of(minimal_conflicts(found, self._budget))

    def _mups(self, named: Class) -> Iterator[Conflict]:
        with _within_depth():
            yield from self._axioms_of(ordered_tableau.mups(self._terminology, named, self._budget))

    def _r_mups(self, named: Class) -> Iterator[Conflict]:
        module = self.modules.bottom([named])
        with _within_depth():
            found = ordered_tableau.covering_conflicts(
                UnfoldableTerminology(module), self._empty, self._budget
            )
            minimal = minimal_conflicts(found, self._budget)
        yield from (tuple(module[i] for i in each) for each in minimal)

    def _axioms_of(self, conflicts: Iterable[Iterable[int]]) -> Iterator[Conflict]:
        return (tuple(self.modules.axioms[i] for i in sorted(each)) for each in conflicts)


@contextmanager
def _within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise Stopped("A branch of the tableau grew too deep. Use the default method.") from None
