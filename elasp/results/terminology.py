"""A knowledge base read as the cyclic EL terminology that gfp and lfp semantics need."""

from __future__ import annotations

from functools import cached_property
from typing import get_args

from elasp.budget import Budget
from elasp.cycles import NODE_BUDGET, classification
from elasp.cycles.classification import EngineChoice, Fixpoint, FixpointClassification
from elasp.cycles.graph import DescriptionGraph, description_graph
from elasp.cycles.terminology import ELTerminology, Misfit
from elasp.errors import InputError, Stopped
from elasp.inference.answers import Classification
from elasp.model import KnowledgeBase
from elasp.rendering import escaping
from elasp.results.arguments import require_count
from elasp.syntax.common.names import Names

_LISTED = 50
"""How many of the axioms that do not fit a message names."""


class LoadedTerminology:
    """The axioms of a knowledge base that fit an EL terminology. The others are its `misfits`.

    A misfit raises `InputError`, or with `ignore_unfit` becomes one of the `caveats`.
    """

    def __init__(self, knowledge: KnowledgeBase, budget: Budget, ignore_unfit: bool) -> None:
        self.knowledge, self.budget, self.names = knowledge, budget, Names(knowledge)
        self._terminology = ELTerminology(knowledge)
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
        """The description graph. Raises `Stopped` when the time is up."""
        return description_graph(self._terminology, self.budget)

    def classify(
        self, semantics: Fixpoint, engine: EngineChoice, node_budget: int | None
    ) -> FixpointClassification:
        """Check the options, and classify. If the time runs out, the hierarchy is empty.

        The outcome then has a caveat. It does not repeat those of `caveats`.
        """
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
            return FixpointClassification(
                Classification(True, {}, frozenset(), caveats=(str(stop),)), None
            )

    def left_out(self) -> dict[str, object]:
        """The JSON key that lists the misfits, if there are any."""
        if not self.misfits:
            return {}
        from elasp.syntax.functional.writer import functional

        return {"left_out": [functional(misfit.axiom) for misfit in self.misfits]}
