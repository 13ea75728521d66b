"""Shrinking the input of saturation, by contracting the graph of what each concept unfolds to.

Most concepts are no premise of any rule but unfolding, so clingo need not see them. With A ⊑ B ⊑ C,
where only C is such a premise, clingo is told that the context of A starts with C. That B is above
A is read from the graph afterwards.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Sequence

from elasp.budget import Budget
from elasp.normalize.concepts import ONLY
from elasp.normalize.terminology import Terminology
from elasp.structures.components import components

_NONE: frozenset[int] = frozenset()


class Contraction:
    """The unfolding graph of a `closure`, reduced to the concepts that are `kept`.

    `universals` are the ∀ restrictions that can have an effect. One that is not kept itself is
    attached to the concepts that unfold to it. Those are added to `kept`, as are all concepts on a
    cycle. `reported` are the concepts that `names` lists.
    """

    def __init__(
        self,
        terminology: Terminology,
        closure: Sequence[int],
        kept: set[int],
        universals: set[int],
        reported: Container[int],
        budget: Budget,
    ) -> None:
        self.kept = kept
        self.steps: dict[int, frozenset[int]] = {}
        """For each kept concept, the next kept ones and the universal restrictions on the way."""
        kind = terminology.concepts.kind
        self._nearest = nearest = [_NONE] * len(kind)
        self.names = names = [_NONE] * len(kind)
        """For each concept, the reported concepts that it is or unfolds to."""

        unfolding: list[Sequence[int]] = [()] * len(kind)
        for concept in closure:
            unfolding[concept] = terminology.unfolding[concept]
        for index, component in enumerate(components(unfolding, closure)):
            if not index % 4096:
                budget.check()
            if len(component) > 1:
                self._keep_cycle(component, unfolding, reported)
                continue
            (concept,) = component
            implied = unfolding[concept]
            above, steps = _union(names, implied), _union(nearest, implied)
            names[concept] = above | {concept} if concept in reported else above
            if concept in kept or (kind[concept] != ONLY and not steps <= kept):
                kept.add(concept)
                self.steps[concept] = steps
                nearest[concept] = frozenset((concept,))
            else:
                nearest[concept] = steps | {concept} if concept in universals else steps

    def nearest(self, concepts: Sequence[int]) -> frozenset[int]:
        """The first kept concepts that these are or unfold to."""
        return _union(self._nearest, concepts)

    def _keep_cycle(
        self, cycle: Collection[int], unfolding: Sequence[Sequence[int]], reported: Container[int]
    ) -> None:
        self.kept.update(cycle)
        implied = [other for concept in cycle for other in unfolding[concept]]
        names = _union(self.names, implied).union(c for c in cycle if c in reported)
        for concept in cycle:
            self.names[concept], self._nearest[concept] = names, frozenset((concept,))
        for concept in cycle:
            self.steps[concept] = self.nearest(unfolding[concept])


def _union(sets: Sequence[frozenset[int]], indexes: Sequence[int]) -> frozenset[int]:
    """The union of some of the sets. If just one is not empty, it is shared and not copied."""
    union = _NONE
    for index in indexes:
        if other := sets[index]:
            union = union | other if union else other
    return union
