"""The individuals of a candidate model, grouped into kinds."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from elasp.datalog.database import Database
from elasp.inference.check.completion import Kind
from elasp.inference.check.neighbourhoods import Neighbourhoods
from elasp.inference.plan.translation import Translation
from elasp.normalize.atoms import X
from elasp.normalize.concepts import AT_LEAST, NOMINAL
from elasp.normalize.normal_form import NormalForm

T = TypeVar("T")


class Abstraction:
    """The `kinds` of one candidate model, each with its members.

    Only individuals that leave work for the tableau have a kind. That work is an undecided
    disjunction, or an at-least restriction that their named neighbours do not satisfy. Individuals
    with the same work start in one kind, except that each nominal has its own.
    """

    def __init__(
        self, form: NormalForm, translation: Translation, model: Database, concepts: list[int]
    ) -> None:
        self.model = model
        self.around = around = Neighbourhoods(form, translation, model, concepts)
        kind, options = form.concepts.kind, form.terminology.options
        unmet: dict[int, set[int]] = {}
        for concept in concepts:
            if kind[concept] == AT_LEAST:
                unmet[concept] = around.unmet(concept, around.members(concept))
            elif concept in options and (members := around.members(concept)):
                unmet[concept] = around.undecided(concept, members)
        everyone = set[int]().union(*unmet.values())
        names = {x for c in concepts if kind[c] == NOMINAL and everyone for x in around.members(c)}
        self.labels = around.labels(names)
        """The concepts of the nominals, and of other individuals once a check has needed them."""
        self.nominals = dict(self.labels)
        self.kinds: dict[Kind, set[int]] = {}
        for open_concepts, group in partition(everyone, unmet.items()).items():
            for name in sorted(group & names):
                self.kinds[Kind(name, self.labels[name], frozenset(open_concepts))] = {name}
            if group := group - names:
                self.kinds[Kind(X, around.common_label(group), frozenset(open_concepts))] = group


def partition(
    members: set[int], subsets: Iterable[tuple[T, set[int]]]
) -> dict[tuple[T, ...], set[int]]:
    """The members, grouped by the subsets that they are in.

    >>> partition({1, 2, 3}, [("odd", {1, 3}), ("large", {3, 4})])
    {(): {2}, ('odd',): {1}, ('odd', 'large'): {3}}
    """
    groups: dict[tuple[T, ...], set[int]] = {(): members} if members else {}
    for name, subset in subsets:
        for names, group in list(groups.items()) if not members.isdisjoint(subset) else ():
            if inside := group & subset:
                groups[*names, name] = inside
                if len(inside) < len(group):
                    groups[names] = group - inside
                else:
                    del groups[names]
    return groups
