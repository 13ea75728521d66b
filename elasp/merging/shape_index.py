"""The index in which the rules of one shape find their partners: by constants, then by condition.

Rules can merge only if no slot has two different constants. So `A(x) ∧ p(x, a)` and `B(x) ∧ p(x,
b)` can each merge with `C(x) ∧ p(x, y)`, but not with each other. They are in two groups, one for
each binding of the second slot, and the third rule is in both.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, combinations

from elasp.merging.implications import Proposition
from elasp.merging.shapes import Binding, PivotedRule
from elasp.merging.unions import Covers
from elasp.model import Atom, Expression

MOST_COMBINED_BINDINGS = 10_000
"""How many combinations of the constants of different rules are tried for one shape."""


class ShapeIndex:
    """The rules of one shape. A rule's number is its place in `members`.

    `propositions` maps each condition to the form in which `Unions` knows it.
    """

    def __init__(self, propositions: Mapping[Expression, Expression]) -> None:
        self.members: list[PivotedRule] = []
        self.cut_short = False
        self._propositions = propositions
        self._by_binding: dict[Binding, dict[Proposition, list[int]]] = {}
        self._by_slots: dict[frozenset[int], list[Binding]] = defaultdict(list)

    def add(self, member: PivotedRule) -> None:
        """Take in a rule. The groups made so far are then out of date."""
        binding = member.binding
        if binding not in self._by_binding:
            self._by_binding[binding] = {}
            self._by_slots[_slots(binding)].append(binding)
        condition = self._propositions.get(member.condition, member.condition)
        self._by_binding[binding].setdefault(condition, []).append(len(self.members))
        self.members.append(member)

    def groups(self) -> Iterator[CompatibleRules]:
        """For each way to fill slots with the rules' constants, the rules that allow it."""
        for binding in self._bindings():
            slots = _slots(binding)
            wider = (_within(binding, fewer) for fewer in self._by_slots if fewer <= slots)
            tables = {
                other: self._by_binding[other] for other in wider if other in self._by_binding
            }
            yield CompatibleRules(self.members, binding, tables)

    def _bindings(self) -> list[Binding]:
        """The rules' own bindings, and the unions of those that agree."""
        found, seen = list(self._by_binding), set(self._by_binding)
        agreeing: dict[tuple[frozenset[int], frozenset[int]], dict[Binding, list[Binding]]] = {}
        for binding in found:
            slots = _slots(binding)
            for others, bindings in self._by_slots.items():
                if others <= slots or slots <= others:
                    continue
                if (slots, others) not in agreeing:
                    agreeing[slots, others] = {}
                    for other in bindings:
                        agreeing[slots, others].setdefault(_within(other, slots), []).append(other)
                for other in agreeing[slots, others].get(_within(binding, others), ()):
                    if len(found) >= len(self._by_binding) + MOST_COMBINED_BINDINGS:
                        self.cut_short = True
                        return found
                    if binding | other not in seen:
                        seen.add(binding | other)
                        found.append(binding | other)
        return found


class CompatibleRules:
    """A group: the rules of one shape whose constants are all in one binding.

    Any set of them can merge. A set may lie in several groups, but is merged only in the one that
    `owns` it. `covers` is this group's memo for `Unions.covers`.
    """

    def __init__(
        self,
        members: list[PivotedRule],
        binding: Binding,
        tables: dict[Binding, dict[Proposition, list[int]]],
    ) -> None:
        self.members = members
        self.covers: dict[int, Covers] = {}
        self._binding = binding
        self._tables = tables
        self._heads: dict[int, int] = {}
        self._alternatives: dict[frozenset[Atom], int] = {}

    def conditions(self) -> list[Proposition]:
        """Conditions such that each set that the group owns has a rule with one of them.

        They are those of its rules with constants, or of all its rules if it has no constants.
        """
        tables = (table for binding, table in self._tables.items() if binding or not self._binding)
        return list(chain(*tables))

    def owns(self, numbers: frozenset[int]) -> bool:
        """Whether these are several rules, and have all the group's constants between them."""
        bindings = (self.members[number].binding for number in numbers)
        return len(numbers) > 1 and frozenset().union(*bindings) == self._binding

    def rules_for(self, condition: Proposition) -> Iterator[tuple[int, int]]:
        """The number of each rule with this condition, and its head as a bit set."""
        for table in self._tables.values():
            for number in table.get(condition, ()):
                yield number, self._head(number)

    def subsets(self, *, whole_heads: bool) -> Iterator[frozenset[int]]:
        """All sets of the rules, smallest first. With `whole_heads`, equal heads stay together."""
        units: dict[int, list[int]] = defaultdict(list)
        for number in sorted(n for table in self._tables.values() for n in chain(*table.values())):
            units[self._head(number) if whole_heads else number].append(number)
        # A set without constants belongs to a wider group, so each set starts with a unit that
        # has some, unless this is the group without constants.
        leading = [unit for unit in units.values() if self._may_lead(unit)]
        ordered = [*leading, *(unit for unit in units.values() if not self._may_lead(unit))]
        for size in range(len(units)):
            for place, unit in enumerate(leading):
                for others in combinations(ordered[place + 1 :] if size else (), size):
                    yield frozenset(chain(unit, *others))

    def _may_lead(self, unit: list[int]) -> bool:
        return not self._binding or any(self.members[number].binding for number in unit)

    def _head(self, number: int) -> int:
        """A head as a bit set of the alternatives that the group's rules have."""
        if number not in self._heads:
            head, places = self.members[number].slotted_head(self._binding), self._alternatives
            self._heads[number] = sum(1 << places.setdefault(atoms, len(places)) for atoms in head)
        return self._heads[number]


def _slots(binding: Binding) -> frozenset[int]:
    return frozenset(slot for slot, _ in binding)


def _within(binding: Binding, slots: frozenset[int]) -> Binding:
    return frozenset(pair for pair in binding if pair[0] in slots)
