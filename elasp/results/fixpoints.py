"""Cyclic EL terminologies: their hierarchies under gfp and lfp semantics, and why."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.cycles.classification import EngineChoice, Fixpoint, FixpointClassification
from elasp.errors import Stopped, Undecided
from elasp.model import KnowledgeBase
from elasp.rendering.style import paint
from elasp.results.hierarchy import Hierarchy
from elasp.results.terminology import LoadedTerminology

if TYPE_CHECKING:
    from elasp.results.description_graph import GraphDescription, Reason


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

    The options are those of `Reasoner.classify`.
    """
    loaded = LoadedTerminology(knowledge, budget or Budget(), ignore_unfit)
    return FixpointHierarchy(loaded, semantics, loaded.classify(semantics, engine, node_budget))


class FixpointHierarchy(Hierarchy):
    """The hierarchy of an EL terminology under greatest or least fixpoint semantics.

    `semantics` is `gfp` or `lfp`. `engine` is `bdd` or `bitset`, whichever gave the result. Under
    lfp, `unsatisfiable` lists the classes that are empty in every least fixpoint.

    >>> cats = elasp.Reasoner(elasp.load("examples/cycles/cats.ofn"))
    >>> cats.classify("gfp").equivalents("Lion")
    [rdflib.term.URIRef('http://example.org/cats#Tiger')]
    """

    def __init__(
        self, loaded: LoadedTerminology, semantics: Fixpoint, outcome: FixpointClassification
    ) -> None:
        found = outcome.classification
        super().__init__(found._replace(caveats=loaded.caveats + found.caveats), loaded.knowledge)
        self._loaded = loaded
        self.semantics, self.engine = semantics, outcome.engine

    def why(self, sub: str, sup: str) -> Reason:
        """Why the class `sub` is below the class `sup`, or is not.

        The proof is a simulation on the description graph. The refutation is a path from `sup` that
        `sub` cannot match.

        >>> cats = elasp.Reasoner(elasp.load("examples/cycles/cats.ofn"))
        >>> cats.classify("gfp").why("Lion", "Tiger").entailed
        True
        """
        from elasp.results.description_graph import Reason

        with self._anew():
            return Reason(self._loaded, self.semantics, sub, sup)

    @cached_property
    def description_graph(self) -> GraphDescription:
        """The normalised terminology, for networkx and for Graphviz."""
        from elasp.results.description_graph import GraphDescription

        with self._anew():
            return GraphDescription(self._loaded)

    @contextmanager
    def _anew(self) -> Iterator[None]:
        """Grant the whole time again, and raise `Undecided` if that is not enough."""
        self._loaded.budget.restart()
        try:
            yield
        except Stopped as stop:
            raise Undecided(str(stop)) from None

    def _json(self) -> dict[str, object]:
        run = {"semantics": self.semantics, "engine": self.engine}
        return super()._json() | run | self._loaded.left_out()

    def _text(self, colour: bool) -> str:
        footer = f"Semantics: {self.semantics}. Engine: {self.engine or 'none ran'}."
        return f"{super()._text(colour)}\n{paint(footer, 'dim', colour)}\n"
