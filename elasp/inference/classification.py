"""Classification: clingo saturates, and the tableau tests only what that leaves open."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from elasp.asp.saturation import saturate
from elasp.budget import Budget
from elasp.errors import Stopped
from elasp.inference.session import Session
from elasp.inference.subsumption import NeedsRules, Subsumption
from elasp.model import AnonymousIndividual, Axiom, ClassAssertion, Expression
from elasp.normalize.clauses import MEMBER
from elasp.normalize.concepts import BOTTOM, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context, Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

Subsumers = dict[Expression, list[Expression] | None]
"""For each expression the others above it, or None if it is unsatisfiable."""

SHARE = 200
"""How many open expressions make a task for a worker, at the least."""
_MAX_TASKS = 8
_PROBE = AnonymousIndividual("elasp:probe")


class Classifier:
    """Finds which of the `reported` expressions are above each one `asked` about."""

    def __init__(
        self,
        axioms: Sequence[Axiom],
        asked: Sequence[Expression],
        reported: Sequence[Expression],
        budget: Budget,
        settings: Settings,
    ) -> None:
        self.caveats: list[str] = []
        self._axioms, self._asked, self._reported = axioms, asked, reported
        self._budget, self._settings = budget, settings
        self._above: dict[Expression, set[int] | None] = {e: set() for e in asked}
        self._names: dict[int, list[Expression]] = {}

    def subsumers(self) -> Subsumers:
        """What has been found: true at all times, and whole once `run` has returned."""
        return {
            expression: None
            if names is None
            else [above for name in names for above in self._names[name] if above != expression]
            for expression, names in self._above.items()
        }

    def run(self, executor: Executor | None = None, *, is_consistent: bool = False) -> None:
        """Classify. Without a model, every expression is unsatisfiable."""
        form = self._form
        try:
            gaps = self._saturate()
            if not (is_consistent or self._has_model()):
                self._above = dict.fromkeys(self._asked)
            elif executor and len(gaps) >= 2 * SHARE:
                self._share(gaps, executor)
            else:
                self._test_all(gaps)
        finally:
            self.caveats += form.caveats

    @cached_property
    def _form(self) -> NormalForm:
        form = NormalForm(self._axioms, self._reported, mention=self._asked, budget=self._budget)
        for expression in self._reported:
            self._names.setdefault(form.observed[expression], []).append(expression)
        return form

    @cached_property
    def _context(self) -> Context:
        return Context(self._form.terminology, self._budget, self._settings)

    def _has_model(self) -> bool:
        session = Session(self._form, self._context)
        session.consequences.is_seeded = True
        return session.has_model()

    def _saturate(self) -> list[Expression]:
        """Returns the expressions left open, the most general first."""
        concepts = {expression: self._form.concept[expression] for expression in self._asked}
        found = saturate(self._form.terminology, set(concepts.values()), self._names, self._budget)
        for expression, concept in concepts.items():
            names = found.subsumers[concept]
            self._above[expression] = None if BOTTOM in names else names
        gaps = [e for e, c in concepts.items() if c in found.open and self._above[e] is not None]
        return sorted(gaps, key=lambda expression: len(self._above[expression] or ()))

    def _test_all(self, gaps: Sequence[Expression]) -> None:
        tester = Subsumption(self._form, self._context)
        for index, expression in enumerate(gaps):
            self._budget.report("Testing classes", index, len(gaps))
            try:
                self._test(tester, expression)
            except NeedsRules:
                self._test_with_rules(expression)

    def _test(self, tester: Subsumption, expression: Expression) -> None:
        concept, terminology = self._form.concept[expression], self._form.terminology
        known = self._above[expression]
        assert known is not None
        is_placed = expression in self._form.observed or concept == TOP
        bounds = tester.subsumers(concept, self._names if is_placed else ())
        if bounds is None:
            self._above[expression] = None
            terminology.imply(concept, BOTTOM)
            return
        known |= bounds[0]

        def found(name: int) -> None:
            known.add(name)
            terminology.imply(concept, name)  # Spares the subclasses the same test.

        tester.confirm(concept, [name for name in bounds[1] if name not in known], found)

    def _test_with_rules(self, expression: Expression) -> None:
        """The certain types of one unnamed member are the subsumers."""
        axioms = [*self._axioms, ClassAssertion(expression, _PROBE)]
        form = NormalForm(axioms, self._reported, budget=self._budget)
        session = Session(form, Context(form.terminology, self._budget, self._settings))
        names = {(MEMBER, form.observed[es[0]]): name for name, es in self._names.items()}
        self._above[expression] = (
            None
            if not session.settle(names)
            else {
                name
                for relation, name in names.items()
                if (*relation, form.terms.individual(_PROBE))
                in session.consequences.proved[relation]
            }
        )
        self.caveats += form.caveats

    def _share(self, gaps: list[Expression], executor: Executor) -> None:
        """Each worker builds the normal form again, and classifies a share of the gaps."""
        from concurrent.futures import wait

        count = min(len(gaps) // SHARE, _MAX_TASKS)
        seconds = self._budget.remaining if math.isfinite(self._budget.remaining) else None
        task = (self._axioms, self._reported, seconds, self._settings.disjointness_test)
        waiting = {executor.submit(_classify_share, gaps[i::count], *task) for i in range(count)}
        try:
            while waiting:
                self._budget.report("Testing classes", count - len(waiting), count)
                done, waiting = wait(waiting, timeout=0.05)
                for future in done:
                    subsumers, caveats = future.result()
                    self.caveats += caveats
                    for expression, above in subsumers.items():
                        names = {self._form.observed[other] for other in above or ()}
                        self._above[expression] = None if above is None else names
            self.caveats.sort()
        finally:
            for future in waiting:
                future.cancel()


def _classify_share(
    asked: list[Expression],
    axioms: Sequence[Axiom],
    reported: Sequence[Expression],
    seconds: float | None,
    disjointness_test: bool,
) -> tuple[Subsumers, list[str]]:
    classifier = Classifier(axioms, asked, reported, Budget(seconds), Settings(disjointness_test))
    try:
        classifier.run(is_consistent=True)
    except Stopped as stop:
        classifier.caveats.append(str(stop))
    return classifier.subsumers(), classifier.caveats
