"""The tableau with ordered labels: Figure 2 and Algorithms 1 to 3 of Ouyang, Su, Ye and Cui.

The two labels of a clash begin alike. The last class unfolded in that common part is the one that
the clash belongs to, and the axioms from there on are its conflict. An *own* conflict is finished.
An *ancestor* conflict depends on a choice between disjuncts, and is merged with those of the other
branches, depth first. Three steps differ from the paper, so that the result meets Definition 6:

- A conflict is an ancestor conflict when it depends on a choice, not when it shares an axiom with
  the label of a branch. One axiom may be used at two individuals.
- A class that is unfolded after a NULL can own a clash.
- A class of the cover that no branch unfolds, as in ¬D, gets a tableau of its own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from typing import NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.labels import (
    Choice,
    Label,
    Step,
    Unfold,
    Use,
    common_prefix,
    flattened,
    joined,
    printed,
)
from elasp.debug.terminology import Terminology
from elasp.model import Class, Expression

Positions = frozenset[int]
_Assertion = tuple[Expression, Label]


class Clash(NamedTuple):
    """A class and its complement at one individual, as section 3.2 of the paper lists them."""

    branch: tuple[int, ...]
    """The disjunct taken at each split, counted from 1."""
    individual: int
    """How many edges lie between it and the root."""
    named: Class
    positive: tuple[int | None, ...]
    negative: tuple[int | None, ...]
    conflict: Positions
    common: tuple[Class, ...]
    own: bool


class _Conflict(NamedTuple):
    """`path` leads to the class that it belongs to. `steps` are its axioms and choices."""

    path: Label
    steps: frozenset[Step]

    @property
    def own(self) -> bool:
        return not any(isinstance(step, Choice) for step in self.steps)

    @property
    def axioms(self) -> Positions:
        return frozenset(step.position for step in self.steps if isinstance(step, Use))


class _Branch(NamedTuple):
    """The assertions about one individual that no rule but ⊔ and ∃ applies to."""

    literals: dict[Expression, list[Label]]
    disjunctions: list[tuple[m.Or, Label]]
    restrictions: list[tuple[m.Some | m.Only, Label]]


class OrderedTableau:
    """The expansion of one class.

    `conflicts` are the minimal ones among the MUPS of all classes in `unfolded`. Without
    `relative`, labels are not cut, and they are the MUPS of the class, as Schlobach finds them.
    With `trace`, every branch is expanded and `clashes` are kept.
    """

    def __init__(
        self,
        terminology: Terminology,
        named: Class,
        budget: Budget,
        *,
        relative: bool = True,
        trace: bool = False,
    ) -> None:
        self.unfolded: set[Class] = set()
        self.clashes: list[Clash] = []
        self.conflicts: list[Positions] = []
        self._definitions = terminology.definitions
        self._budget, self._relative, self._trace = budget, relative, trace
        self._expand(_Branch({}, [], []), [(named, ())], (), 0)

    def _expand(
        self, parent: _Branch, news: list[_Assertion], choices: tuple[int, ...], individual: int
    ) -> list[_Conflict]:
        """The ancestor conflicts that a branch has once the news are added."""
        self._budget.check()
        branch = self._apply_rules(parent, news)
        if not branch.disjunctions:
            conflicts = [*self._clashes(branch, choices, individual)]
            for successor in _successors(branch):
                conflicts += self._expand(_Branch({}, [], []), successor, choices, individual + 1)
            return self._settle(conflicts)

        disjunction, label = branch.disjunctions.pop(0)
        choice = Choice(len(choices))
        independent: list[_Conflict] = []
        merged = [self._conflict([label])]
        for index, disjunct in enumerate(disjunction.operands, 1):
            found = self._expand(
                branch, [(disjunct, (*label, choice))], (*choices, index), individual
            )
            independent += (conflict for conflict in found if choice not in conflict.steps)
            dependent = [conflict for conflict in found if choice in conflict.steps]
            merged = self._minimal(_merge(one, other) for one in merged for other in dependent)
            if not merged and not self._trace:
                break  # What does not depend on the choice is the same in every branch.
        return self._settle(independent + [_Conflict(c.path, c.steps - {choice}) for c in merged])

    def _apply_rules(self, parent: _Branch, news: list[_Assertion]) -> _Branch:
        """The ⊓ rule and the axiom rule, as far as they go."""
        literals = {literal: list(labels) for literal, labels in parent.literals.items()}
        branch = _Branch(literals, list(parent.disjunctions), list(parent.restrictions))
        for expression, label in news:
            match expression:
                case m.And(operands):
                    news += ((operand, label) for operand in operands)
                case m.Or():
                    branch.disjunctions.append((expression, label))
                case m.Some() | m.Only():
                    branch.restrictions.append((expression, label))
                case _ if label not in literals.setdefault(expression, []):
                    self._budget.check()
                    literals[expression].append(label)
                    if isinstance(expression, Class):
                        self.unfolded.add(expression)
                        news += (
                            (definition, (*label, Unfold(expression), Use(position)))
                            for position, definition in self._definitions.get(expression, ())
                        )
        return branch

    def _clashes(
        self, branch: _Branch, choices: tuple[int, ...], individual: int
    ) -> Iterator[_Conflict]:
        """Algorithm 2."""
        for named, labels in branch.literals.items():
            if not isinstance(named, Class):
                continue
            for positive in labels:
                self._budget.check()
                opposed = branch.literals.get(m.Not(named), ())
                for negative in [positive] if named == m.NOTHING else opposed:
                    yield (conflict := self._conflict([positive, negative]))
                    if self._trace:
                        common = tuple(s.named for s in conflict.path if isinstance(s, Unfold))
                        pair = choices, individual, named, printed(positive), printed(negative)
                        self.clashes.append(Clash(*pair, conflict.axioms, common, conflict.own))

    def _conflict(self, labels: list[Label]) -> _Conflict:
        path = _to_last_class(reduce(common_prefix, labels)) if self._relative else ()
        return _Conflict(path, _used(step for label in labels for step in label[len(path) :]))

    def _settle(self, conflicts: list[_Conflict]) -> list[_Conflict]:
        """Keep the own conflicts, and give the ancestor conflicts that can still be minimal."""
        if own := [conflict.axioms for conflict in conflicts if conflict.own]:
            self.conflicts = minimal(self.conflicts + own)
        return self._minimal(conflict for conflict in conflicts if not conflict.own)

    def _minimal(self, conflicts: Iterable[_Conflict]) -> list[_Conflict]:
        by_path: defaultdict[Label, list[frozenset[Step]]] = defaultdict(list)
        for conflict in sorted(dict.fromkeys(conflicts), key=lambda c: len(c.steps)):
            self._budget.check()
            kept, axioms = by_path[conflict.path], conflict.axioms
            if not any(map(axioms.issuperset, self.conflicts)) and not any(
                map(conflict.steps.issuperset, kept)
            ):
                kept.append(conflict.steps)
        return [_Conflict(path, steps) for path, kept in by_path.items() for steps in kept]


def _successors(branch: _Branch) -> Iterator[list[_Assertion]]:
    """The ∃ rule: the first assertions about each new individual."""
    for some, reason in branch.restrictions:
        if isinstance(some, m.Some):
            passed = [
                (only.filler, joined(label, reason))
                for only, label in branch.restrictions
                if isinstance(only, m.Only) and only.property == some.property
            ]
            yield [(some.filler, reason), *passed]


def _merge(one: _Conflict, other: _Conflict) -> _Conflict:
    """One element of the product in Algorithm 3. It belongs to the last class that both share."""
    path = _to_last_class(common_prefix(one.path, other.path))
    between = _used(one.path[len(path) :] + other.path[len(path) :])
    return _Conflict(path, one.steps | other.steps | between)


def _to_last_class(label: Label) -> Label:
    ends = (end for end in range(len(label), 0, -1) if isinstance(label[end - 1], Unfold))
    return label[: next(ends, 0)]


def _used(steps: Iterable[Step]) -> frozenset[Step]:
    return frozenset(step for step in flattened(steps) if isinstance(step, Use | Choice))


def minimal(sets: Iterable[Positions]) -> list[Positions]:
    """The sets that hold no other, smallest first."""
    kept: list[Positions] = []
    for each in sorted(set(sets), key=lambda found: (len(found), sorted(found))):
        if not any(map(each.issuperset, kept)):
            kept.append(each)
    return kept


def mups(terminology: Terminology, named: Class, budget: Budget) -> list[Positions]:
    """Definition 2: the minimal sets of axioms in which the class is unsatisfiable."""
    return OrderedTableau(terminology, named, budget, relative=False).conflicts


def r_mups(
    terminology: Terminology,
    named: Class,
    unsatisfiable: Collection[Class],
    budget: Budget,
    done: set[Class] | None = None,
) -> list[Positions]:
    """Definition 6: the minimal sets among the MUPS of an unsatisfiable class and of its cover.

    With `done`, its classes are skipped, and those whose conflicts are found are added to it.
    """
    done = set() if done is None else done
    found: list[Positions] = []
    for member in [named, *sorted(c for c in terminology.uses(named) if c in unsatisfiable)]:
        if member not in done:
            tableau = OrderedTableau(terminology, member, budget)
            found += tableau.conflicts
            done |= tableau.unfolded
    return minimal(found)


def covering_conflicts(
    terminology: Terminology, unsatisfiable: Collection[Class], budget: Budget
) -> Iterator[Positions]:
    """The R-MUPS of all classes, with cover skipping. By Theorem 2 the MIPS are among them."""
    done: set[Class] = set()
    for named in reversed(terminology.order):
        if named in unsatisfiable and named not in done:
            yield from r_mups(terminology, named, unsatisfiable, budget, done)
