"""The hierarchies of classes and of properties."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, cast

from elasp import model
from elasp.budget import Budget
from elasp.errors import Stopped
from elasp.inference.answers import Classification, PropertyHierarchy
from elasp.inference.hierarchy.classification import Classifier
from elasp.inference.hierarchy.stated import Subsumers, closed, stated_inclusions
from elasp.model import Class, DataProperty, Expression, KnowledgeBase, ObjectProperty, Some
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

NamedProperty = ObjectProperty | DataProperty

_MARK = Class("elasp:mark")


class Hierarchies:
    """Classifies one knowledge base. When the time is up, it returns what is stated or proved."""

    def __init__(
        self,
        knowledge: KnowledgeBase,
        budget: Budget,
        settings: Settings,
        executor: Executor | None,
        more_axioms: Callable[[], Sequence[model.Axiom]],
    ) -> None:
        self._more_axioms = more_axioms
        self._knowledge, self._budget = knowledge, budget
        self._settings, self._executor = settings, executor
        names = [e for e in knowledge.vocabulary if not model.is_reserved(e.iri)]
        self._classes = sorted((e for e in names if isinstance(e, Class)), key=attrgetter("iri"))
        self._properties = sorted(e for e in names if isinstance(e, NamedProperty))

    def classes(self) -> Classification:
        """Which classes are above which, and which classes and properties must be empty."""
        used = {Some(p, model.top_filler(p)): p for p in self._properties}
        found, caveats = self._classify([model.THING, *self._classes, *used], self._classes)
        if found[model.THING] is None:
            return Classification(False, {}, frozenset())
        subsumers = {
            name: above
            for name in (model.THING, *self._classes)
            if (above := found[name]) is not None
        }
        return Classification(
            True,
            subsumers,  # type: ignore[arg-type]
            frozenset(name for name in self._classes if name not in subsumers),
            frozenset(property for use, property in used.items() if found[use] is None),
            caveats,
        )

    def properties(self) -> PropertyHierarchy:
        """Which properties are above which.

        p ⊑ q holds exactly when ∃p.M ⊑ ∃q.M for a new class M, so this is a classification too. For
        data properties that gives only candidates, and each is confirmed by an entailment test.
        """
        uses = {_use(property): property for property in self._properties}
        found, caveats = self._classify(list(uses), list(uses))
        subsumers: dict[NamedProperty, frozenset[NamedProperty]] = {}
        for use, property in uses.items():
            above = uses if found[use] is None else found[use] or ()
            others = [uses[it] for it in above if it != use and type(uses[it]) is type(property)]
            if isinstance(property, DataProperty) and found[use] is not None:
                others, more_caveats = self._confirm(property, others)
                caveats += more_caveats
            subsumers[property] = frozenset(others)
        empty = frozenset(property for use, property in uses.items() if found[use] is None)
        return PropertyHierarchy(subsumers, tuple(dict.fromkeys(caveats)), empty)

    def _confirm(
        self, property: DataProperty, candidates: Iterable[NamedProperty]
    ) -> tuple[list[NamedProperty], tuple[str, ...]]:
        from elasp.inference.decisions import is_entailed

        table, axioms = self._knowledge.tabulated
        confirmed: list[NamedProperty] = []
        caveats: tuple[str, ...] = ()
        for candidate in sorted(candidates):
            try:
                claim = model.SubPropertyOf(property, candidate)
                verdict = is_entailed(axioms, claim, self._budget, self._settings, table)
            except Stopped as stop:
                return confirmed, (*caveats, str(stop))
            confirmed += [candidate] * bool(verdict.holds)
            caveats += verdict.caveats
        return confirmed, caveats

    def _classify(
        self, asked: Sequence[Expression], reported: Sequence[Expression]
    ) -> tuple[Subsumers, tuple[str, ...]]:
        table, axioms = self._knowledge.tabulated
        classifier = Classifier(axioms, asked, reported, self._budget, self._settings, table)
        try:
            if more := self._more_axioms():
                classifier = Classifier(
                    (*axioms, *more), asked, reported, self._budget, self._settings, table
                )
            classifier.run(self._executor)
        except Stopped as stop:
            classifier.caveats.append(str(stop))
            stated = ((_use(sub), _use(sup)) for sub, sup in stated_inclusions(axioms))
            found = closed(classifier.subsumers(), stated, reported)
        else:
            found = classifier.subsumers()
        return found, tuple(dict.fromkeys([*self._knowledge.caveats, *classifier.caveats]))


def _use(expression: model.Structure) -> Expression:
    """The class that stands for a property in the hierarchy. Any other expression is itself."""
    if isinstance(expression, DataProperty):
        return Some(expression, model.ANY_LITERAL)
    return (
        Some(expression, _MARK)
        if isinstance(expression, ObjectProperty)
        else cast(Expression, expression)
    )
