"""Classification: clingo saturates, and the tableau tests only what that leaves open."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from elasp.asp.saturation import saturate
from elasp.budget import Budget
from elasp.errors import Stopped
from elasp.inference.hierarchy.stated import Subsumers
from elasp.model import THING, AnonymousIndividual, Axiom, Class, ClassAssertion, Expression
from elasp.model.assertions import AssertionTable
from elasp.normalize.atoms import Sort, head_concepts, member, relations_read
from elasp.normalize.concepts import BOTTOM, NAME, NOMINAL, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.structures.graphs import dependencies_first
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.inference.entailment.subsumption import Subsumption
    from elasp.tableau.search import Context

SHARE = 200
"""How many open expressions make a task for a worker, at the least."""
_MAX_TASKS = 8
_PROBE = AnonymousIndividual("elasp:probe")


class Classifier:
    """Finds which of the `reported` expressions are above each one that is `asked` about.

    Call `run`, and then read `subsumers` and `caveats`. The assertions of a `table` count as if
    they were among the axioms.
    """

    def __init__(
        self,
        axioms: Sequence[Axiom],
        asked: Sequence[Expression],
        reported: Sequence[Expression],
        budget: Budget,
        settings: Settings,
        table: AssertionTable | None = None,
    ) -> None:
        self.caveats: list[str] = []
        self._axioms, self._asked, self._reported = axioms, asked, reported
        self._budget, self._settings, self._table = budget, settings, table
        self._above: dict[Expression, frozenset[int] | None] = dict.fromkeys(asked, frozenset())
        self._names: dict[int, list[Expression]] = {}

    def subsumers(self) -> Subsumers:
        """What has been found: true at all times, and whole once `run` has returned."""
        found: Subsumers = {}
        expressions = self._names.__getitem__
        for expression, names in self._above.items():
            if names is None:
                found[expression] = None
            else:
                above = set(chain.from_iterable(map(expressions, names)))
                above.discard(expression)
                found[expression] = frozenset(above)
        return found

    def run(self, executor: Executor | None = None, *, is_consistent: bool = False) -> None:
        """Classify. Without a model, every expression is unsatisfiable."""
        form = self._form
        try:
            gaps = self._saturate()
            self._budget.check()
            if not (is_consistent or self._has_model(gaps)):
                self._above = dict.fromkeys(self._asked)
                return
            parent_of = self._sole_parents(gaps)
            gaps = [expression for expression in gaps if expression not in parent_of]
            if executor and len(gaps) >= 2 * SHARE:
                self._test_in_workers(gaps, executor)
            elif gaps:
                self._test_all(gaps)
            for child, parent in parent_of.items():
                own, inherited = self._above[child], self._above[parent]
                self._above[child] = None if own is None or inherited is None else own | inherited
        finally:
            self.caveats += form.caveats

    @cached_property
    def _form(self) -> NormalForm:
        form = NormalForm(
            self._axioms,
            self._reported,
            table=self._table,
            mention=self._asked,
            inline=not self._reported,
            unique_names=self._settings.unique_names,
            budget=self._budget,
        )
        for expression in self._reported:
            self._names.setdefault(form.observed[expression], []).append(expression)
        return form

    @cached_property
    def _context(self) -> Context:
        from elasp.tableau.search import Context

        return Context(self._form.terminology, self._budget, self._settings)

    @cached_property
    def _tester(self) -> Subsumption:
        """Imported late, as the tableau is: an EL ontology needs neither."""
        from elasp.inference.entailment.subsumption import Subsumption

        return Subsumption(self._form, self._context, checks_rules=True)

    def _has_model(self, gaps: Sequence[Expression]) -> bool:
        """Consistency. If nothing connects individuals, the types of each are tested alone."""
        form = self._form
        if (
            form.assertions.properties
            or form.same
            or form.clauses.all
            or NOMINAL in form.concepts.kind
        ):
            from elasp.inference.certain import CertainAnswers

            return CertainAnswers(form, self._context).has_model()
        types: dict[int, list[int]] = {}
        for concept, members in form.assertions.types.items():
            for individual in members:
                types.setdefault(individual, []).append(concept)
        if not types and THING in self._above and THING not in gaps:
            return self._above[THING] is not None
        conjunctions = dict.fromkeys([TOP, *map(form.concepts.conjunction, types.values())])
        return all(map(self._tester.is_satisfiable, conjunctions))

    def _saturate(self) -> list[Expression]:
        """Returns the expressions left open, the most general first."""
        concepts = {expression: self._form.concept[expression] for expression in self._asked}
        found = saturate(self._form.terminology, set(concepts.values()), self._names, self._budget)
        for expression, concept in concepts.items():
            names = found.subsumers[concept]
            self._above[expression] = None if BOTTOM in names else names
        gaps = [e for e, c in concepts.items() if c in found.open and self._above[e] is not None]
        return sorted(gaps, key=lambda expression: len(self._above[expression] or ()))

    def _sole_parents(self, gaps: Sequence[Expression]) -> dict[Expression, Expression]:
        """The open classes whose only axiom gives them one open parent, each with that parent.

        Any member of the parent could be put in such a class, so it has the parent's subsumers and
        needs no test. A parent is listed before its children.
        """
        form, terminology = self._form, self._form.terminology
        classes = {form.concept[e]: e for e in gaps if isinstance(e, Class)}
        if not classes:
            return {}
        starts = [*classes, *head_concepts(form.clauses.all), *form.initial_concepts]
        involved = {concept ^ 1 for concept in terminology.closure(starts)}
        involved.update(terminology.pairs, terminology.counted_by, [TOP])
        involved.update(r.symbol for r in relations_read(form.clauses.all) if r.sort == Sort.MEMBER)
        parents = {
            concept: set(implied)
            for concept in classes
            if form.concepts.kind[concept] == NAME
            and concept not in involved
            and len(implied := terminology.unfolding[concept] or (TOP,)) == 1
            and implied[0] in classes
        }
        return {classes[c]: classes[min(parents[c])] for c in dependencies_first(parents)}

    def _test_all(self, gaps: Sequence[Expression]) -> None:
        from elasp.inference.entailment.assertion_model import NeedsRules

        for index, expression in enumerate(gaps):
            self._budget.report("Testing classes", index, len(gaps))
            try:
                self._test(expression)
            except NeedsRules:
                self._test_with_rules(expression)

    def _test(self, expression: Expression) -> None:
        """Find the subsumers of one expression with the tableau. Raises `NeedsRules`."""
        concept, terminology = self._form.concept[expression], self._form.terminology
        is_placed = expression in self._form.observed or concept == TOP
        among = self._names if is_placed else ()
        bounds = self._tester.subsumers(concept, among, self._above[expression] or ())
        if bounds is None:
            self._above[expression] = None
            terminology.imply(concept, BOTTOM)
            return

        def add(names: Iterable[int]) -> frozenset[int]:
            known = self._above[expression] = frozenset(names).union(self._above[expression] or ())
            return known

        def found(name: int) -> None:
            add([name])
            terminology.imply(concept, name)  # Spares the subclasses the same test.

        known = add(bounds[0])
        self._tester.confirm(concept, [name for name in bounds[1] if name not in known], found)

    def _test_with_rules(self, expression: Expression) -> None:
        """Find the subsumers as the certain types of one new, unnamed member of the expression."""
        from elasp.inference.certain import CertainAnswers
        from elasp.tableau.search import Context

        axioms = [*self._axioms, ClassAssertion(expression, _PROBE)]
        form = NormalForm(
            axioms,
            self._reported,
            table=self._table,
            unique_names=self._settings.unique_names,
            budget=self._budget,
        )
        answers = CertainAnswers(form, Context(form.terminology, self._budget, self._settings))
        names = {member(form.observed[es[0]]): name for name, es in self._names.items()}
        self._above[expression] = (
            None
            if not answers.settle(names)
            else frozenset(
                name
                for relation, name in names.items()
                if form.terms.individual(_PROBE) in answers.rows(relation)
            )
        )
        self.caveats += form.caveats

    def _test_in_workers(self, gaps: list[Expression], executor: Executor) -> None:
        """Each worker builds the normal form again, and classifies a share of the gaps."""
        from concurrent.futures import wait

        count = min(len(gaps) // SHARE, _MAX_TASKS)
        seconds = self._budget.remaining if math.isfinite(self._budget.remaining) else None
        task = (self._axioms, self._reported, seconds, self._settings, self._table)
        waiting = {executor.submit(_classify_share, gaps[i::count], *task) for i in range(count)}
        try:
            while waiting:
                self._budget.report("Testing classes", count - len(waiting), count)
                done, waiting = wait(waiting, timeout=0.05)
                for future in done:
                    subsumers, caveats = future.result()
                    self.caveats += caveats
                    for expression, above in subsumers.items():
                        names = frozenset(self._form.observed[other] for other in above or ())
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
    settings: Settings,
    table: AssertionTable | None,
) -> tuple[Subsumers, list[str]]:
    classifier = Classifier(axioms, asked, reported, Budget(seconds), settings, table)
    try:
        classifier.run(is_consistent=True)
    except Stopped as stop:
        classifier.caveats.append(str(stop))
    return classifier.subsumers(), classifier.caveats
