"""The tableau with ordered labels: Figure 2 and Algorithms 1 to 3 of Ouyang, Su, Ye and Cui.

The two labels of a clash begin alike. The last class unfolded in that common part is the one that
the clash belongs to, and the axioms from there on are its conflict. An *own* conflict is finished.
An *ancestor* conflict depends on a choice between disjuncts, and is merged with those of the other
branches, depth first. Three steps differ from the paper, so that the result meets Definition 6:

- A conflict is an ancestor conflict when it depends on a choice, not when it shares an axiom with
  the label of a branch. One axiom may be used at two individuals.
- A class that is unfolded after a NULL can own a clash.
- A class of the cover that no branch unfolds, as in ¬D, gets a tableau of its own.

Beyond the paper, a ∀ meets each ∃ over a subrole, and an ∃ brings in the domains and ranges of its
role. No name is unfolded twice along one label, so a class on a cycle needs its own tableau too.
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
    Enter,
    Label,
    Unfold,
    common_prefix,
    joined,
    printed,
    used,
)
from elasp.debug.terminology import Name, UnfoldableTerminology
from elasp.model import Class, Expression

Positions = frozenset[int]
_Assertion = tuple[Expression, Label]
_CONSTANTS = (m.THING, m.NOTHING)


class LabelledClash(NamedTuple):
    """A class and its complement at one individual, as section 3.2 of the paper lists them.

    `positive` and `negative` are their labels, and `common` the classes that both unfold first.
    """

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
    """A conflict under construction. `path` is the label up to the class that it belongs to.

    It is an ancestor conflict as long as it depends on `choices`, and then an own conflict.
    """

    path: Label
    axioms: Positions
    choices: frozenset[Choice]


class _Branch(NamedTuple):
    """The assertions about one individual, once the ⊓ rule and unfolding have been applied."""

    literals: dict[Expression, list[Label]]
    disjunctions: list[tuple[m.Or, Label]]
    restrictions: list[tuple[m.Some | m.Only, Label]]


class OrderedTableau:
    """The tableau of one class. The constructor expands it, and fills in the attributes.

    Each MUPS of the class contains one of `conflicts`, and so does each MUPS of a class in
    `unfolded` that lies on no cycle. If `relative` is false, labels are not cut at their common
    prefix, and `conflicts` are exactly the MUPS of the class, as Schlobach finds them. With
    `trace`, every branch is expanded and `clashes` are kept.
    """

    def __init__(
        self,
        terminology: UnfoldableTerminology,
        named: Class,
        budget: Budget,
        *,
        relative: bool = True,
        trace: bool = False,
    ) -> None:
        self.unfolded: set[Class] = set()
        self.clashes: list[LabelledClash] = []
        self.conflicts: list[Positions] = []
        self._definitions, self._superroles = terminology.definitions, terminology.superroles
        self._budget, self._relative, self._trace = budget, relative, trace
        self._expand(_Branch({}, [], []), [(named, ())], (), 0)

    def _expand(
        self,
        parent: _Branch,
        assertions: list[_Assertion],
        choices: tuple[int, ...],
        individual: int,
    ) -> list[_Conflict]:
        """Add assertions to a copy of a branch, expand it fully, and return its ancestor conflicts.

        `choices` are the disjuncts taken so far, and `individual` is the depth in the tree.
        """
        self._budget.check()
        branch = self._apply_rules(parent, assertions)
        if not branch.disjunctions:
            conflicts = [*self._clashes(branch, choices, individual)]
            for successor in self._successors(branch):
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
            independent += (conflict for conflict in found if choice not in conflict.choices)
            dependent = [conflict for conflict in found if choice in conflict.choices]
            merged = self._minimal(_merge(one, other) for one in merged for other in dependent)
            if not merged and not self._trace:
                break  # What does not depend on the choice is the same in every branch.
        return self._settle(
            independent + [c._replace(choices=c.choices - {choice}) for c in merged]
        )

    def _apply_rules(self, parent: _Branch, assertions: list[_Assertion]) -> _Branch:
        """A copy of the branch with the assertions added, closed under the ⊓ rule and unfolding."""
        literals = {literal: list(labels) for literal, labels in parent.literals.items()}
        branch = _Branch(literals, list(parent.disjunctions), list(parent.restrictions))
        for expression, label in assertions:
            if isinstance(expression, Class) and expression not in _CONSTANTS:
                if (step := Unfold(expression)) in label:
                    continue
                label = (*label, step)
                if label not in (known := literals.setdefault(expression, [])):
                    self._budget.check()
                    known.append(label)
                    self.unfolded.add(expression)
                    assertions += self._unfold(expression, label)
            elif isinstance(expression, m.Not | Class):
                if label not in (known := literals.setdefault(expression, [])):
                    known.append(label)
            elif isinstance(expression, m.And):
                assertions += [(operand, label) for operand in expression.operands]
            elif isinstance(expression, m.Or):
                branch.disjunctions.append((expression, label))
            elif isinstance(expression, m.Some | m.Only):
                branch.restrictions.append((expression, label))
                for role, steps in (
                    self._above(expression.property) if isinstance(expression, m.Some) else ()
                ):
                    if role in self._definitions and Enter(role) not in label:
                        assertions += self._unfold(role, (*label, *steps, Enter(role)))
        return branch

    def _unfold(self, name: Name, label: Label) -> list[_Assertion]:
        return [(sup, (*label, position)) for position, sup in self._definitions.get(name, ())]

    def _above(self, role: m.Property) -> Iterator[tuple[m.ObjectProperty, Label]]:
        """The role and those above it, once for each series of inclusions that leads there."""
        assert isinstance(role, m.ObjectProperty)
        paths: list[tuple[tuple[m.ObjectProperty, ...], Label]] = [((role,), ())]
        for roles, steps in paths:
            self._budget.check()
            yield roles[-1], steps
            for position, sup in self._superroles.get(roles[-1], ()):
                if sup not in roles:
                    paths.append(((*roles, sup), (*steps, position)))

    def _successors(self, branch: _Branch) -> Iterator[list[_Assertion]]:
        """The ∃ rule: the first assertions about each new individual."""
        for some, reason in branch.restrictions:
            if isinstance(some, m.Some):
                passed = [
                    (only.filler, joined(label, (*reason, *steps)))
                    for role, steps in self._above(some.property)
                    for only, label in branch.restrictions
                    if isinstance(only, m.Only) and only.property == role
                ]
                yield [(some.filler, reason), *passed]

    def _clashes(
        self, branch: _Branch, choices: tuple[int, ...], individual: int
    ) -> Iterator[_Conflict]:
        """Algorithm 2: a conflict for each pair of labels of a class and of its complement."""
        for named, labels in branch.literals.items():
            if not isinstance(named, Class):
                continue
            opposed = branch.literals.get(m.Not(named), ())
            for positive in labels:
                for negative in [positive] if named == m.NOTHING else opposed:
                    self._budget.check()
                    yield (conflict := self._conflict([positive, negative]))
                    if self._trace:
                        common = tuple(s.named for s in conflict.path if isinstance(s, Unfold))
                        pair = choices, individual, named, printed(positive), printed(negative)
                        self.clashes.append(
                            LabelledClash(*pair, conflict.axioms, common, not conflict.choices)
                        )

    def _conflict(self, labels: list[Label]) -> _Conflict:
        path = _to_last_class(reduce(common_prefix, labels)) if self._relative else ()
        return _Conflict(path, *used(labels[0][len(path) :] + labels[-1][len(path) :]))

    def _settle(self, conflicts: list[_Conflict]) -> list[_Conflict]:
        """Move the own conflicts to `conflicts`. Return the others that may yet be minimal."""
        if own := [conflict.axioms for conflict in conflicts if not conflict.choices]:
            self.conflicts = minimal(self.conflicts + own)
        return self._minimal(conflict for conflict in conflicts if conflict.choices)

    def _minimal(self, conflicts: Iterable[_Conflict]) -> list[_Conflict]:
        by_path: defaultdict[Label, list[_Conflict]] = defaultdict(list)
        for conflict in sorted(
            dict.fromkeys(conflicts), key=lambda c: len(c.axioms) + len(c.choices)
        ):
            self._budget.check()
            path, axioms, choices = conflict
            kept = by_path[path]
            if not any(map(axioms.issuperset, self.conflicts)) and not any(
                other.axioms <= axioms and other.choices <= choices for other in kept
            ):
                kept.append(conflict)
        return [conflict for kept in by_path.values() for conflict in kept]


def _merge(one: _Conflict, other: _Conflict) -> _Conflict:
    """One element of the product in Algorithm 3. It belongs to the last class that both share."""
    path = _to_last_class(common_prefix(one.path, other.path))
    axioms, choices = used(one.path[len(path) :] + other.path[len(path) :])
    return _Conflict(
        path, axioms | one.axioms | other.axioms, choices | one.choices | other.choices
    )


def _to_last_class(label: Label) -> Label:
    ends = (end for end in range(len(label), 0, -1) if isinstance(label[end - 1], Unfold))
    return label[: next(ends, 0)]


def minimal(sets: Iterable[Positions]) -> list[Positions]:
    """The sets that contain no other, smallest first."""
    kept: list[Positions] = []
    for each in sorted(set(sets), key=lambda found: (len(found), sorted(found))):
        if not any(map(each.issuperset, kept)):
            kept.append(each)
    return kept


def mups(terminology: UnfoldableTerminology, named: Class, budget: Budget) -> list[Positions]:
    """Definition 2: the minimal sets of axioms in which the class is unsatisfiable."""
    return OrderedTableau(terminology, named, budget, relative=False).conflicts


def r_mups(
    terminology: UnfoldableTerminology,
    named: Class,
    unsatisfiable: Collection[Class],
    budget: Budget,
) -> list[Positions]:
    """Definition 6: the minimal sets among the MUPS of an unsatisfiable class and of its cover."""
    cover = sorted(c for c in terminology.uses(named) if c in unsatisfiable)
    return minimal(_expand_all(terminology, [named, *cover], budget))


def covering_conflicts(
    terminology: UnfoldableTerminology, unsatisfiable: Collection[Class], budget: Budget
) -> Iterator[Positions]:
    """Conflicts that include all the MIPS (Theorem 2): the R-MUPS of the unsatisfiable classes.

    A class is skipped if the tableau of an earlier one has unfolded it (cover skipping). The result
    may also have sets that are not minimal, which `hitting.minimal_conflicts` removes.
    """
    users_first = (named for named in reversed(terminology.order) if named in unsatisfiable)
    return _expand_all(terminology, users_first, budget)


def _expand_all(
    terminology: UnfoldableTerminology, classes: Iterable[Class], budget: Budget
) -> Iterator[Positions]:
    """The conflicts of each class that no earlier tableau has expanded in full."""
    done: set[Class] = set()
    for named in classes:
        if named not in done:
            tableau = OrderedTableau(terminology, named, budget)
            yield from tableau.conflicts
            done |= tableau.unfolded - terminology.cyclic | {named}
