"""Finitely many values that can stand for all.

Axioms tell two values apart only by a literal or a data range that holds one and not the other.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

from elasp import model
from elasp.data import EVERYTHING, IllTyped, Space, Unsupported, literal_of, space_of
from elasp.inference.entailment.counterexamples import Counterexample
from elasp.model import Axiom, Literal

_MAX_INSTANCES = 500
_UNDECIDED = (
    "Whether a rule or key follows is not decided for so many kinds of value, or with built-ins."
)


def instances(
    case: Counterexample, premises: Sequence[Axiom], asserted: Iterable[Literal]
) -> Iterator[Counterexample]:
    """The counterexample with every choice of representatives for its unknowns."""
    logical = [a for a in (*premises, *case.axioms) if not isinstance(a, model.NonLogicalAxiom)]
    parts = {part for axiom in logical for part in axiom.walk()}.union(asserted).difference(
        case.unknowns
    )
    try:
        cells = _cells(sorted(parts))
        values = [literal_of(value) for cell in cells for value in cell.sample(len(case.unknowns))]
    except (Unsupported, IllTyped):
        values = []
    if not values or len(values) ** len(case.unknowns) > _MAX_INSTANCES:
        yield Counterexample(case.axioms, _UNDECIDED)
        return
    for choice in product(values, repeat=len(case.unknowns)):
        chosen: dict[Any, Literal] = dict(zip(case.unknowns, choice, strict=True))
        yield Counterexample(tuple(axiom.replace(chosen.get) for axiom in case.axioms))
    if any(isinstance(part, model.BuiltinAtom) for part in parts):
        yield Counterexample(case.axioms, _UNDECIDED)


def _cells(parts: list[model.Structure]) -> list[Space]:
    """The sets of values that no part tells apart. None at all if they are too many."""
    definitions = {p.datatype: p.range for p in parts if isinstance(p, model.DatatypeDefinition)}
    cells = [EVERYTHING]
    for part in parts:
        if isinstance(part, Literal | model.Datatype | model.DatatypeRestriction):
            space = space_of(
                model.OneOf((part,)) if isinstance(part, Literal) else part, definitions
            )
            halves = (half for cell in cells for half in (cell & ~space, cell & space))
            cells = [half for half in halves if not half.is_empty()]
            if len(cells) > _MAX_INSTANCES:
                return []
    return cells
