"""Where the descriptive, gfp and lfp semantics disagree on a terminology."""

from __future__ import annotations

from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.cycles.classification import EngineChoice
from elasp.cycles.comparison import Disagreement, disagreements
from elasp.inference.engine import Engine
from elasp.model import NOTHING, Declaration, KnowledgeBase
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.results.base import Result
from elasp.results.terminology import LoadedTerminology

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SEMANTICS = ("descriptive", "gfp", "lfp")
_CELLS = {True: "yes", False: "no", None: "?"}


def compare_semantics(
    knowledge: KnowledgeBase,
    budget: Budget | None = None,
    executor: Executor | None = None,
    *,
    engine: EngineChoice = "auto",
    node_budget: int | None = None,
    ignore_unfit: bool = False,
) -> Disagreements:
    """Classify one terminology under all three semantics, and give the differences.

    The options are those of `Reasoner.classify`. Axioms that `ignore_unfit` leaves out are left out
    under descriptive semantics too.
    """
    loaded = LoadedTerminology(knowledge, budget or Budget(), ignore_unfit)
    gfp = loaded.classify("gfp", engine, node_budget).classification
    lfp = loaded.classify("lfp", engine, node_budget).classification
    kept = knowledge.without(misfit.axiom for misfit in loaded.misfits)
    unused = map(Declaration, knowledge.signature - kept.signature)
    terminology = KnowledgeBase({**kept.sources, **dict.fromkeys(unused, "<unfit>")})
    descriptive = Engine(terminology, budget=loaded.budget, executor=executor).classify()
    caveats = (*descriptive.caveats, *gfp.caveats, *lfp.caveats)
    return Disagreements(loaded, disagreements(descriptive, gfp, lfp), caveats)


class Disagreements(Result):
    """The subsumptions that hold under some of descriptive, gfp and lfp semantics, but not all.

    It is the answer of `Reasoner.compare_semantics`. `to_json()["disagreements"]` has its rows.
    """

    def __init__(
        self, loaded: LoadedTerminology, rows: list[Disagreement], caveats: tuple[str, ...]
    ) -> None:
        super().__init__(loaded.caveats + caveats)
        self._loaded, self._rows = loaded, rows

    def _json(self) -> dict[str, object]:
        rows = [row._asdict() | {"sub": row.sub.iri, "sup": row.sup.iri} for row in self._rows]
        return {"disagreements": rows, **self._loaded.left_out()}

    def _text(self, colour: bool) -> str:
        if not self._rows:
            return "The three semantics agree.\n" if self.complete else "No disagreement found.\n"
        table: list[tuple[str, ...]] = [("claim", *_SEMANTICS)]
        table += [
            (self._claim(row), *(_CELLS[getattr(row, name)] for name in _SEMANTICS))
            for row in self._rows
        ]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        head, *body = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
        return "\n".join([paint(head, "bold", colour), *body]) + "\n"

    def _claim(self, row: Disagreement) -> str:
        label = self._loaded.names.label
        predicate = "is empty" if row.sup == NOTHING else f"⊑ {label(row.sup)}"
        return escaping.terminal(f"{label(row.sub)} {predicate}")
