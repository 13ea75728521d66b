"""The disjunctions that an ontology can produce, and the sets of rules that cover their cases.

A merged rule is of use only if it can fire where none of its sources does. That takes a
disjunction, here called a split, of which each case is covered. A case is covered if it may lead to
the condition of a source, may be ruled out, or meets a further split that is covered.

With `Pet ⊑ Cat ⊔ Dog` and `Dog ⊑ Canine`, a rule for Cat and a rule for Canine are a cover, so they
are merged. Rules for Cat and for Fish are not.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from elasp.budget import Budget
from elasp.merging.implications import Implication, Implications, Proposition
from elasp.model import Atom, Expression, KnowledgeBase
from elasp.structures.bitsets import members
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo

MOST_COVERS = 1000
"""How many ways to cover the cases of one disjunction are followed."""

Covers = dict[int, int]
"""For each bit set of alternatives in a head, the bit set of the rules that together lead to it."""

RulesFor = Callable[[Proposition], Iterable[tuple[int, int]]]
"""The numbers and heads of the rules of one shape that have a given condition."""


class _Case(NamedTuple):
    """What sets one case of a disjunction apart from what all its cases share."""

    surely: frozenset[Proposition]
    """What follows from the case alone."""
    possibly: list[Proposition]
    """What may follow, given other premises, and does not follow in every case."""
    splits: list[int]
    """The further splits that it may lead to."""
    partners: list[Proposition]
    """The other premises that it needs for what may follow."""
    refutable: bool
    """Whether it may take part in a clash that spares some other case."""


class Unions:
    """The disjunctions of an ontology, indexed by the conditions that their cases may meet."""

    def __init__(
        self, knowledge: KnowledgeBase, conditions: Iterable[Expression], budget: Budget
    ) -> None:
        self.cut_short = False
        self._budget = budget
        self._implications = Implications(knowledge, budget)
        self.propositions = {c: self._implications.test(c) for c in dict.fromkeys(conditions)}
        self._implications.close()
        # A disjunction is known by its number, since a wide one is slow to hash.
        self._numbers: Memo[Implication, int] = Memo(lambda _: len(self._numbers))
        self._cases: dict[int, list[_Case]] = {}
        self._reaching: dict[Proposition, list[int]] = defaultdict(list)
        self._split_from: dict[int, list[int]] = defaultdict(list)
        self._followers: Memo[int, list[list[int]]] = Memo(self._find_followers)
        self._shared: Memo[Implication, frozenset[Proposition]] = Memo(self._find_shared)

    def conclude(self, head: Iterable[Iterable[Atom]]) -> None:
        """Note the head of a merged rule, which is a disjunction like any other."""
        self._implications.conclude(head)

    def update(self) -> list[Proposition]:
        """Take in the new disjunctions, and give what their cases may lead to."""
        self._followers.clear()
        reached: dict[Proposition, None] = {}
        new, self._implications.splits = self._implications.splits, []
        for implication in new:
            if (split := self._numbers[implication]) in self._cases:
                continue
            self._cases[split] = cases = self._analyse(implication)
            for proposition in dict.fromkeys(p for case in cases for p in case.possibly):
                self._reaching[proposition].append(split)
                reached[proposition] = None
            for started in dict.fromkeys(s for case in cases for s in case.splits):
                self._split_from[started].append(split)
        return list(reached)

    def covers(
        self, conditions: Iterable[Proposition], rules: RulesFor, known: dict[int, Covers]
    ) -> Iterator[frozenset[int]]:
        """The sets of rules that cover a split with a case that may lead to these conditions.

        `rules` looks up the rules of one group. `known` holds the covers of the splits that the
        group was already tried on, and gains the rest.
        """
        touched = [split for condition in conditions for split in self._reaching.get(condition, ())]
        roots = reachable(touched, lambda split: self._split_from.get(split, ()))
        # Those that need no second disjunction come first, so that no limit crowds them out.
        for root in roots:
            if root not in known and any(self._followers[root]):
                yield from _rule_sets(self._cover(root, rules, {}))
        # Depth first, so that a split is covered after the further splits that its cases meet.
        entered: set[int] = set()
        stack = [(root, False) for root in reversed(roots)]
        while stack:
            split, ready = stack.pop()
            if ready:
                known[split] = self._cover(split, rules, known)
                yield from _rule_sets(known[split])
            elif split not in known and split not in entered:
                entered.add(split)
                stack.append((split, True))
                stack += ((s, False) for followers in self._followers[split] for s in followers)

    def _find_followers(self, split: int) -> list[list[int]]:
        """For each case, the disjunctions that it gives rise to, or that supply what it lacks."""
        found = []
        for case in self._cases[split]:
            meeting = chain.from_iterable(filter(None, map(self._reaching.get, case.partners)))
            found.append(list(dict.fromkeys(chain(case.splits, meeting))))
        return found

    def _cover(self, split: int, rules: RulesFor, known: dict[int, Covers]) -> Covers:
        """The covers of one split: each way to choose, for each case, something that covers it."""
        covers: Covers = {0: 0}
        for case, followers in zip(self._cases[split], self._followers[split], strict=True):
            choices: Covers = {0: 0} if case.refutable else {}
            sure: set[int] = set()
            for proposition in case.possibly:
                for number, head in rules(proposition):
                    choices[head] = choices.get(head, 0) | 1 << number
                    if proposition in case.surely:
                        sure.add(head)
            for follower in followers if known else ():
                for head, numbers in known.get(follower, {}).items():
                    choices[head] = choices.get(head, 0) | numbers
            covers = self._extended(covers, choices, sure)
        return covers

    def _extended(self, covers: Covers, choices: Covers, sure: set[int]) -> Covers:
        """Extend the covers of the cases so far by the `choices` for one more case.

        `sure` has the heads of the rules that are certain to fire in that case. A cover whose head
        includes one of those is not given a weaker head. Covers with equal heads are joined, since
        the merge of all their rules subsumes a merge of fewer.
        """
        extended: Covers = {}
        for heads, numbers in covers.items():
            self._budget.check()
            settled = any(heads | head == heads for head in sure)
            for head, more in choices.items():
                both = heads | head
                if settled and both != heads:
                    continue
                if both in extended:
                    extended[both] |= numbers | more
                elif len(extended) < MOST_COVERS:
                    extended[both] = numbers | more
                else:
                    self.cut_short = True
                    break
        return extended

    def _find_shared(self, split: Implication) -> frozenset[Proposition]:
        """What holds whichever case does."""
        return frozenset.intersection(*map(self._implications.surely, split.cases))

    def _analyse(self, split: Implication) -> list[_Case]:
        shared = self._shared[split]
        siblings = frozenset(split.cases)
        # What rules out every case only makes the knowledge base inconsistent.
        useless = siblings | frozenset.intersection(*map(self._opposites, split.cases))
        return [self._follow(case, shared, useless) for case in split.cases]

    def _opposites(self, case: Proposition) -> frozenset[Proposition]:
        """What takes part in a clash with the case."""
        own = self._implications.surely(case)
        clashes = (c for p in own for c in self._implications.uses(p) if not c.cases)
        return frozenset(premise for clash in clashes for premise in clash.premises) - own

    def _follow(
        self, case: Proposition, shared: frozenset[Proposition], useless: frozenset[Proposition]
    ) -> _Case:
        """Chain forward from one case, assuming that any other premise may hold."""
        surely = self._implications.surely(case)
        possibly = set(surely - shared)
        pending = list(possibly)
        applied: set[Implication] = set()
        partners: set[Proposition] = set()
        refutable = False
        while pending:
            self._budget.check()
            for implication in self._implications.uses(pending.pop()):
                if implication in applied:
                    continue
                applied.add(implication)
                lacking = set(implication.premises) - surely - shared
                if implication.cases:
                    given = map(self._implications.surely, implication.premises)
                    found = self._shared[implication].difference(shared, possibly, *given)
                    possibly |= found
                    pending += found
                else:
                    refutable |= not lacking or not lacking <= useless
                    lacking -= useless
                if len(implication.premises) > 1:
                    partners |= lacking
        splits = [
            self._numbers[implication]
            for implication in sorted(applied)
            if len(implication.cases) > 1
        ]
        return _Case(surely, sorted(possibly), splits, sorted(partners), refutable)


def _rule_sets(covers: Covers) -> Iterator[frozenset[int]]:
    return (frozenset(members(rules)) for rules in covers.values())
