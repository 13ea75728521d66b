"""Yes-or-no questions on a set of axioms. Each raises `Stopped` when the time is up.

These keep nothing between calls, and a small set without rules goes straight to the tableau.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.inference.answers import Verdict
from elasp.inference.check.abox_tableau import ABoxTableau, fits_one_tableau
from elasp.inference.entailment.subsumption import NeedsRules, Subsumption
from elasp.model import (
    AnonymousIndividual,
    Axiom,
    ClassAssertion,
    Expression,
    OneOf,
    SameIndividual,
)
from elasp.model.assertions import AssertionTable
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.disjointness import Disjointness
from elasp.tableau.search import Context
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from elasp.inference.entailment.counterexamples import Counterexample

_PROBE = AnonymousIndividual("elasp:probe")


def is_consistent(
    axioms: Iterable[Axiom],
    budget: Budget,
    settings: Settings | None = None,
    table: AssertionTable | None = None,
) -> Verdict:
    """Whether the axioms, with the assertions of the table, have a model."""
    form = NormalForm(
        axioms, table=table, inline=True, unique_names=_is_unique(settings), budget=budget
    )
    if not has_model(form, Context(form.terminology, budget, settings)):
        return Verdict(False)
    return Verdict(None, form.caveats) if form.caveats else Verdict(True)


def is_entailed(
    axioms: Iterable[Axiom],
    conclusion: Axiom | Sequence[Axiom],
    budget: Budget,
    settings: Settings | None = None,
    table: AssertionTable | None = None,
) -> Verdict:
    """Whether every model of the axioms satisfies the conclusion, or each of several.

    This is decided by refutation: it holds unless some counterexample is consistent with the
    axioms.
    """
    from elasp.inference.entailment.counterexamples import Counterexample, counterexamples

    premises = dict.fromkeys(axioms)
    conclusions = [conclusion] if isinstance(conclusion, Axiom) else conclusion
    cases = list(counterexamples([c for c in conclusions if not _is_told(c, premises)]))
    expressions = [case for case in cases if not isinstance(case, Counterexample)]
    caveats: list[str] = []

    def refutations() -> Iterator[Verdict]:
        if expressions:
            yield _has_member(list(premises), expressions, budget, settings, table)
        for case in cases:
            if isinstance(case, Counterexample):
                yield from _possibilities(list(premises), case, budget, settings, table)

    for refutation in refutations():
        if refutation.holds:
            return Verdict(False)
        caveats += refutation.caveats
    return Verdict(None, tuple(dict.fromkeys(caveats))) if caveats else Verdict(True)


def are_structurally_disjoint(
    axioms: Iterable[Axiom], first: Expression, second: Expression, budget: Budget
) -> bool:
    """Whether the disjointness test shows that nothing belongs to both. It can miss that."""
    form = NormalForm(axioms, mention=(first, second), inline=True, budget=budget)
    return Disjointness(form.terminology).are_disjoint(form.concept[first], form.concept[second])


def has_model(form: NormalForm, context: Context) -> bool:
    """Consistency. A small input goes to the tableau, which spares importing the main loop."""
    if fits_one_tableau(form):
        return ABoxTableau(form, context, form.terms.individuals).search() is None
    from elasp.inference.certain import CertainAnswers

    return CertainAnswers(form, context).settle()


def _is_unique(settings: Settings | None) -> bool:
    return settings is not None and settings.unique_names


def _as_hypothesis(axiom: Axiom) -> Axiom:
    """The axiom as a hypothesis under unique names.

    A stated sameAs exempts its individuals from being unique. A nominal says the same, and does
    not.
    """
    if isinstance(axiom, SameIndividual):
        return ClassAssertion(OneOf(axiom.individuals[:1]), axiom.individuals[-1])
    return axiom


def _is_told(conclusion: Axiom, premises: dict[Axiom, None]) -> bool:
    """An anonymous individual of a conclusion is not the premises' own, whatever its label."""
    return conclusion in premises and not any(
        isinstance(part, AnonymousIndividual) for part in conclusion.walk()
    )


def _possibilities(
    premises: list[Axiom],
    case: Counterexample,
    budget: Budget,
    settings: Settings | None,
    table: AssertionTable | None,
) -> Iterator[Verdict]:
    """Whether the counterexample is possible: for each choice of values, if that matters."""
    from elasp.inference.entailment.representatives import instances

    hypotheses = map(_as_hypothesis, case.axioms) if _is_unique(settings) else case.axioms
    verdict = is_consistent([*premises, *hypotheses], budget, settings, table)
    if case.caveat and verdict.holds is not False:
        yield Verdict(None, (case.caveat,))
    elif verdict.holds is None and case.unknowns:
        for instance in instances(case, premises, table.literals if table else ()):
            yield from _possibilities(premises, instance, budget, settings, table)
    else:
        yield verdict


def _has_member(
    axioms: list[Axiom],
    expressions: list[Expression],
    budget: Budget,
    settings: Settings | None,
    table: AssertionTable | None,
) -> Verdict:
    """Whether any of the expressions is satisfiable."""
    form = NormalForm(
        axioms,
        table=table,
        mention=expressions,
        inline=True,
        unique_names=_is_unique(settings),
        budget=budget,
    )
    context = Context(form.terminology, budget, settings)
    if not has_model(form, context):
        return Verdict(False)
    tester = Subsumption(form, context)
    caveats: tuple[str, ...] = ()
    for expression in expressions:
        try:
            if tester.is_satisfiable(form.concept[expression]):
                return Verdict(None, form.caveats) if form.caveats else Verdict(True)
        except NeedsRules:
            verdict = is_consistent(
                [*axioms, ClassAssertion(expression, _PROBE)], budget, settings, table
            )
            if verdict.holds:
                return verdict
            caveats += verdict.caveats
    return Verdict(None, caveats) if caveats else Verdict(False)
