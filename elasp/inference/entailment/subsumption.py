"""Satisfiability and subsumption of concepts, by the tableau."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial

from elasp.inference.entailment.assertion_model import AssertionModel, NeedsRules
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau
from elasp.tableau.successor_cache import SuccessorCachingTableau

__all__ = ["NeedsRules", "Subsumption"]

Label = dict[int, Dependencies]


class Subsumption:
    """Tests of concepts, in a normal form that is known to be consistent.

    A concept is first tested against the terminology alone. Assertions and rules matter only if its
    model reaches a nominal. If there are rules, that raises `NeedsRules`. With `checks_rules` it is
    raised only where the model might break one.
    """

    def __init__(self, form: NormalForm, context: Context, *, checks_rules: bool = False) -> None:
        self._form, self._context, self._checks_rules = form, context, checks_rules
        self._alone = SuccessorCachingTableau(context)
        self._empty = self._alone.graph.mark()
        self._reaching: set[int] = set()
        self._root: Node

    def is_satisfiable(self, concept: int) -> bool:
        """Whether the concept can have a member."""
        return self._model([concept]) is not None

    def subsumers(
        self, concept: int, among: Collection[int], known: Collection[int]
    ) -> tuple[set[int], list[int]] | None:
        """Bounds on the subsumers `among` some names, from one model. None if there is no model.

        The first set needed no choice, so those are above the concept. The list holds those that
        may be. If a `known` subsumer reaches a nominal, so does this concept, and the test alone is
        skipped.
        """
        if not self._reaching.isdisjoint(known):
            self._reaching.add(concept)
        label = self._model([concept])
        if label is None:
            return None
        names = [name for name in label if name in among]
        return {name for name in names if not label[name]}, [name for name in names if label[name]]

    def confirm(self, concept: int, candidates: list[int], found: Callable[[int], object]) -> None:
        """Call `found` for each candidate that is above the concept.

        A model that refutes one candidate is also used to drop all others that it lacks.
        """
        while candidates:
            first, *candidates = candidates
            label = self._model([concept, first ^ 1], [other ^ 1 for other in candidates])
            if label is None:
                found(first)
            else:
                candidates = [other for other in candidates if other in label]

    def _model(self, concepts: list[int], wishes: Sequence[int] = ()) -> Label | None:
        """The label of a member of all the concepts. Dependency 0 marks what each member has."""
        if concepts[0] not in self._reaching:
            tableau, graph = self._alone, self._alone.graph
            graph.undo(self._empty)
            tableau.floor = 0
            if tableau.run(partial(self._add_root, concepts, wishes, tableau)) is not None:
                return None
            tableau.remember()
            if not tableau.rules.nominal_roots:
                return self._root.label
            self._reaching.add(concepts[0])
        if self._form.clauses.all and not self._checks_rules:
            raise NeedsRules
        if not self._assertion_model.admits(partial(self._add_root, concepts, wishes)):
            return None
        node, why = self._root.find()
        return {concept: reason | why for concept, reason in node.label.items()}

    def _add_root(self, concepts: list[int], wishes: Sequence[int], tableau: Tableau) -> None:
        self._root = tableau.root()
        tableau.schedule(self._root, wishes)
        for concept in concepts:
            tableau.graph.add(self._root, concept, 0)

    @cached_property
    def _assertion_model(self) -> AssertionModel:
        return AssertionModel(self._form, self._context)
