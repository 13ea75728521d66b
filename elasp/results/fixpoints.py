"""Cyclic EL terminologies: their hierarchies under gfp and lfp semantics, and why."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, get_args

from elasp.budget import Budget
from elasp.cycles import NODE_BUDGET, classification
from elasp.cycles.classification import EngineChoice, Fixpoint, Outcome
from elasp.cycles.graph import DescriptionGraph, description_graph
from elasp.cycles.terminology import Misfit, Terminology
from elasp.errors import InputError, Stopped, Undecided
from elasp.inference.answers import Classification
from elasp.model import KnowledgeBase
from elasp.report import escaping
from elasp.report.style import paint
from elasp.results.arguments import require_count
from elasp.results.hierarchy import Hierarchy
from elasp.syntax.common.names import Names

if TYPE_CHECKING:
    from elasp.results.description_graph import GraphDescription, Reason

_LISTED = 50


def classify_fixpoint(
    knowledge: KnowledgeBase,
    semantics: Fixpoint,
    budget: Budget | None = None,
    *,
    engine: EngineChoice = "auto",
    node_budget: int | None = None,
    ignore_unfit: bool = False,
) -> FixpointHierarchy:
    """The hierarchy of an EL terminology under greatest or least fixpoint semantics.

    The engine `auto` moves from BDDs to bit sets past `node_budget` nodes, or without pyeda.
    Axioms that do not fit raise `InputError`; with `ignore_unfit` they become caveats.
    """
    reading = Reading(knowledge, budget or Budget(), ignore_unfit)
    return FixpointHierarchy(reading, semantics, reading.classify(semantics, engine, node_budget))


class Reading:
    """A knowledge base read as a terminology. `caveats` name what that has lost."""

    def __init__(self, knowledge: KnowledgeBase, budget: Budget, ignore_unfit: bool) -> None:
        self.knowledge, self.budget, self.names = knowledge, budget, Names(knowledge)
        self._terminology = Terminology(knowledge)
        self.misfits = self._terminology.misfits
        self.caveats = knowledge.caveats
        if not self.misfits:
            return
        listing = [self._listed(misfit) for misfit in self.misfits[:_LISTED]]
        if len(self.misfits) > _LISTED:
            more = len(self.misfits) - _LISTED
            listing.append(f"{more} more. With --ignore-unfit, the JSON key `left_out` has all.")
        if not ignore_unfit:
            count = "1 axiom does" if len(self.misfits) == 1 else f"{len(self.misfits)} axioms do"
            cure = "Remove what is listed, or leave it out with --ignore-unfit (ignore_unfit=True):"
            raise InputError(f"{count} not fit an EL terminology", cure="\n".join([cure, *listing]))
        self.caveats += tuple(f"Left out of the terminology: {line}" for line in listing)

    def _listed(self, misfit: Misfit) -> str:
        from elasp.syntax.manchester.writer import manchester

        axiom = manchester(misfit.axiom, self.names.short)
        file = self.knowledge.sources[misfit.axiom]
        return escaping.terminal(f"{axiom} ({file}): {misfit.reason}.")

    @cached_property
    def graph(self) -> DescriptionGraph:
        """The normal form. Raises `Stopped` when time is up."""
        return description_graph(self._terminology, self.budget)

    def classify(
        self, semantics: Fixpoint, engine: EngineChoice, node_budget: int | None
    ) -> Outcome:
        """The hierarchy of the terminology alone: its only caveat can be that time was up."""
        for kind, given, choices in (
            ("fixpoint semantics", semantics, get_args(Fixpoint)),
            ("engine", engine, get_args(EngineChoice)),
        ):
            if given not in choices:
                cure = f"Choose one of {', '.join(choices)}"
                raise InputError(f"There is no {kind} {given!r}", cure=cure)
        node_budget = NODE_BUDGET if node_budget is None else node_budget
        require_count("node_budget", node_budget, 1)
        try:
            return classification.classify(self.graph, semantics, self.budget, engine, node_budget)
        except Stopped as stop:
            return Outcome(Classification(True, {}, frozenset(), caveats=(str(stop),)), None)

    def left_out(self) -> dict[str, object]:
        """The JSON key that lists the misfits, if there are any."""
        if not self.misfits:
            return {}
        from elasp.syntax.functional.writer import functional

        return {"left_out": [functional(misfit.axiom) for misfit in self.misfits]}


class FixpointHierarchy(Hierarchy):
    """A hierarchy under the `semantics` gfp or lfp. `engine` is `bdd` or `bitset`, whichever ran.

    The unsatisfiable classes are those that are empty in every least fixpoint.
    """

    def __init__(self, reading: Reading, semantics: Fixpoint, outcome: Outcome) -> None:
        found = outcome.classification
        super().__init__(found._replace(caveats=reading.caveats + found.caveats), reading.knowledge)
        self._reading = reading
        self.semantics, self.engine = semantics, outcome.engine

    def why(self, sub: str, sup: str) -> Reason:
        """The simulation that proves `sub` ⊑ `sup`, or the path that refutes it."""
        from elasp.results.description_graph import Reason

        with self._anew():
            return Reason(self._reading, self.semantics, sub, sup)

    @cached_property
    def description_graph(self) -> GraphDescription:
        """The normalised terminology, for networkx and for Graphviz."""
        from elasp.results.description_graph import GraphDescription

        with self._anew():
            return GraphDescription(self._reading)

    @contextmanager
    def _anew(self) -> Iterator[None]:
        """Grant the whole time again, and raise `Undecided` if that is not enough."""
        self._reading.budget.restart()
        try:
            yield
        except Stopped as stop:
            raise Undecided(str(stop)) from None

    def _json(self) -> dict[str, object]:
        run = {"semantics": self.semantics, "engine": self.engine}
        return super()._json() | run | self._reading.left_out()

    def _text(self, colour: bool) -> str:
        footer = f"Semantics: {self.semantics}. Engine: {self.engine or 'none ran'}."
        return f"{super()._text(colour)}\n{paint(footer, 'dim', colour)}\n"
