"""Which classes a set of axioms makes empty, without the rest of a classification."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from elasp.budget import Budget
from elasp.inference.decisions import has_model
from elasp.inference.entailment.subsumption import Subsumption
from elasp.model import THING, Axiom, Class, HasKey, Rule
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context
from elasp.tableau.settings import Settings

_SATURATE_FROM = 200
"""For so many classes, saturating all at once is quicker than a tableau test for each."""


def unsatisfiable_among(
    axioms: Iterable[Axiom], classes: Iterable[Class], budget: Budget
) -> tuple[list[Class], tuple[str, ...]]:
    """Those of the classes that the axioms make empty, and caveats. Rules are ignored."""
    classes = list(classes)
    if len(classes) >= _SATURATE_FROM:
        from elasp.inference.hierarchy.classification import Classifier

        schema = [axiom for axiom in axioms if not isinstance(axiom, Rule | HasKey)]
        classifier = Classifier(schema, [THING, *classes], (), budget, Settings())
        classifier.run()
        found = classifier.subsumers()
        return [name for name in classes if found[name] is None], tuple(classifier.caveats)
    form = NormalForm(axioms, mention=classes, inline=True, budget=budget)
    return list(_unsatisfiable(form, classes, budget)), form.caveats


def _unsatisfiable(form: NormalForm, classes: list[Class], budget: Budget) -> Iterator[Class]:
    context = Context(form.terminology, budget)
    form.clauses.all.clear()
    if not has_model(form, context):
        yield from classes
        return
    tester = Subsumption(form, context)
    yield from (name for name in classes if not tester.is_satisfiable(form.concept[name]))
