"""Why two rules do not merge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import product
from typing import Literal, NamedTuple

from elasp.budget import Budget
from elasp.merging import shapes
from elasp.merging.extraction import extract
from elasp.merging.fixpoint import Merging, can_merge
from elasp.merging.forms import plain_rule, predicate_of
from elasp.merging.shapes import Binding, PivotedRule, Shape
from elasp.merging.subsumption import is_trivial, subsumes
from elasp.model import ClassAtom, Rule, Term
from elasp.structures.memo import Memo

Reason = Literal[
    "no-class-atom",
    "different-roles",
    "different-terms",
    "several-terms",
    "different-constants",
    "different-sorts",
    "redundant",
    "cut-short",
    "no-union",
    "left-alone",
]

REASONS: dict[Reason, str] = {
    "no-class-atom": "One of them has no class atom in its body",
    "different-roles": "Their role atoms do not match under any renaming of variables",
    "different-terms": "Their class atoms are on terms that play different parts in the role atoms",
    "several-terms": "Their class atoms differ on more than one term, and merging term by term "
    "is unsound",
    "different-constants": "They have different constants in the same place",
    "different-sorts": "One has an individual where the other has a data value",
    "redundant": "Their merged rule is trivial, or subsumed by another rule",
    "cut-short": "They can merge, but merging was cut short",
    "no-union": "They can merge, but no union of their class atoms was found in the ontology",
    "left-alone": "Rules with `not known`, an aggregate or swrlx:makeOWLThing are left alone",
}


class Refusal(NamedTuple):
    """Two rules that are not among the sources of any one merged rule."""

    first: Rule
    second: Rule
    reason: Reason


class Refusals:
    """Says why two rules did not merge, by testing each condition for a merge in turn."""

    def __init__(self, merging: Merging, budget: Budget) -> None:
        self._merging = merging
        self._budget = budget
        self._kept = _places(merging.sources.values())
        self._dropped = _places(merging.redundant)
        self._plain: Memo[Rule, Rule] = Memo(lambda rule: plain_rule(rule.body, rule.head))
        self._members: Memo[Rule, dict[Shape, list[PivotedRule]]] = Memo(self._at_each_pivot)

    def reason(self, first: Rule, second: Rule) -> Reason | None:
        """Why no merged rule has both rules among its sources, or None if one has."""
        if not (can_merge(first) and can_merge(second)):
            return "left-alone"
        if self._kept[first] & self._kept[second]:
            return None
        if self._dropped[first] & self._dropped[second]:
            return "redundant"
        ours, theirs = self._members[first], self._members[second]
        if not ours or not theirs:
            return "no-class-atom"
        pairs = [pair for shape in ours for pair in product(ours[shape], theirs.get(shape, ()))]
        if not pairs:
            if self._roles(first, None) != self._roles(second, None):
                return "different-roles"
            alike = self._roles_from_pivots(first) & self._roles_from_pivots(second)
            return "several-terms" if alike else "different-terms"
        agreeing = [(a, b) for a, b in pairs if _agree(a.binding | b.binding)]
        if not agreeing:
            return "different-constants"
        merged = [rule for rule, _ in filter(None, map(extract, agreeing))]
        if not merged:
            return "different-sorts"
        sources = self._plain[first], self._plain[second]
        if any(map(is_trivial, sources)) or all(
            is_trivial(rule) or any(subsumes(source, rule, self._budget) for source in sources)
            for rule in merged
        ):
            return "redundant"
        return "cut-short" if self._merging.caveats else "no-union"

    def nearest(self) -> Iterator[Refusal]:
        """For each rule that merged with none, why it does not with the rule most like it."""
        rules = list(filter(can_merge, self._merging.original.rules))
        alike: dict[Hashable, list[Rule]] = defaultdict(list)
        for rule in rules:
            for likeness in self._likenesses(rule):
                alike[likeness].append(rule)
        told: set[Rule] = set()
        for rule in rules:
            self._budget.check()
            if self._kept[rule] or rule in told:
                continue
            others = (o for like in self._likenesses(rule) for o in alike[like] if o != rule)
            if (other := next(others, None)) and (reason := self.reason(rule, other)):
                told.add(other)
                yield Refusal(rule, other, reason)

    def _likenesses(self, rule: Rule) -> list[Hashable]:
        """What another rule may have in common with this one, the most telling first."""
        roles = frozenset(predicate_of(a) for a in rule.body if not isinstance(a, ClassAtom))
        heads = frozenset(predicate_of(atom) for atoms in rule.head for atom in atoms)
        return [*self._members[rule], ("roles", roles), ("heads", heads), None]

    def _at_each_pivot(self, given: Rule) -> dict[Shape, list[PivotedRule]]:
        rule = self._plain[given]
        found: dict[Shape, list[PivotedRule]] = defaultdict(list)
        for pivot, condition in shapes.conditions(rule).items():
            shape, orders, _ = shapes.canonical(
                rule, shapes.context(rule, pivot), pivot, self._budget
            )
            found[shape] += (PivotedRule(rule, frozenset(), condition, terms) for terms in orders)
        return dict(found)

    def _roles(self, given: Rule, pivot: Term | None) -> Shape:
        """The shape of a rule's body without its class atoms."""
        rule = self._plain[given]
        atoms = [atom for atom in rule.body if not isinstance(atom, ClassAtom)]
        return shapes.canonical(rule, atoms, pivot, self._budget).shape

    def _roles_from_pivots(self, rule: Rule) -> set[Shape]:
        return {self._roles(rule, pivot) for pivot in shapes.conditions(self._plain[rule])}


def _agree(binding: Binding) -> bool:
    return len(dict(binding)) == len(binding)


def _places(sources: Iterable[Iterable[Rule]]) -> dict[Rule, set[int]]:
    """For each rule, the places of the merged rules that it went into."""
    places: dict[Rule, set[int]] = defaultdict(set)
    for place, rules in enumerate(sources):
        for rule in rules:
            places[rule].add(place)
    return places
