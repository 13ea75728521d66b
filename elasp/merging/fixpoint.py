"""Merging rules to a fixpoint.

From `Human(x) ∧ parent(x, y) → Human(y)` and `Animal(x) ∧ parent(x, y) → Animal(y)` follows
`U(x) ∧ parent(x, y) → U(y)`, with `U ≡ Human ⊔ Animal`. A merged rule is entailed by its sources,
so it changes no certain answer. It lets a forward-chaining engine fire where only U is known.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.merging import shapes
from elasp.merging.extraction import extract
from elasp.merging.forms import plain_rule
from elasp.merging.implications import Proposition
from elasp.merging.naming import NAMESPACE, PREFIX, UnionNames, spelt_out, with_joined_alternatives
from elasp.merging.shape_index import MOST_COMBINED_BINDINGS, CompatibleRules, ShapeIndex
from elasp.merging.shapes import MOST_NUMBERINGS, PivotedRule, Shape
from elasp.merging.shortcuts import shortcuts
from elasp.merging.subsumption import is_trivial, subsumed
from elasp.merging.unions import MOST_COVERS, Unions
from elasp.model import (
    Axiom,
    Class,
    Declaration,
    EquivalentClasses,
    Expression,
    KnowledgeBase,
    Or,
    Rule,
    Term,
    is_monotonic,
    makes_individuals,
)

DEFAULT_LIMIT = 10_000

SOURCE = "<merged>"
"""What a knowledge base gives as the file of a merged rule or a definition."""


class Merging(NamedTuple):
    """The rules that merging adds to `original`, and the classes that they need.

    `sources` gives the user's rules behind each merged one, and `unions` the meaning of each
    introduced class. `redundant` holds the sources of the merged rules that were dropped.
    """

    original: KnowledgeBase
    sources: dict[Rule, tuple[Rule, ...]]
    unions: dict[Class, Expression]
    redundant: tuple[tuple[Rule, ...], ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The merged rules, each after those that make it useful."""
        return tuple(self.sources)

    @property
    def introduced(self) -> frozenset[Class]:
        """The new names."""
        return frozenset(self.unions)

    @property
    def definitions(self) -> tuple[EquivalentClasses, ...]:
        """An axiom for each new name."""
        return tuple(map(EquivalentClasses, self.unions.items()))

    @property
    def knowledge(self) -> KnowledgeBase:
        """The original with the definitions and the merged rules. It has the caveats of both."""
        if not self.sources and not self.caveats:
            return self.original
        axioms: list[Axiom] = [*map(Declaration, self.unions), *self.definitions, *self.rules]
        added = KnowledgeBase(
            dict.fromkeys(axioms, SOURCE), prefixes={PREFIX: NAMESPACE}, caveats=self.caveats
        )
        return self.original.adding(added)

    @property
    def with_shortcuts(self) -> KnowledgeBase:
        """`knowledge` and some axioms that it entails, with which Datalog fires merged rules."""
        if not self.unions:
            return self.knowledge
        _, axioms = self.original.tabulated
        entailed = dict.fromkeys(shortcuts(axioms, self.unions), SOURCE)
        return self.knowledge.adding(KnowledgeBase(entailed))


def merge(
    knowledge: KnowledgeBase,
    *,
    all_pairs: bool = False,
    limit: int = DEFAULT_LIMIT,
    budget: Budget | None = None,
) -> Merging:
    """Merge the rules for the unions that the ontology can produce, or `all_pairs` of them.

    At most `limit` rules are made, counting those that turn out to be redundant. Reaching it, or
    the end of the budget, gives a caveat and the rules made so far.

    >>> from elasp.model import ClassAtom, Variable
    >>> def atom(name):
    ...     return ClassAtom(Class(name), (Variable("x"),))
    >>> rules = [Rule((atom(name),), ((atom("Pet"),),)) for name in ("Cat", "Dog")]
    >>> (rule,) = merge(KnowledgeBase(dict.fromkeys(rules, "pets")), all_pairs=True).rules
    >>> rule.body[0].type.iri, rule.head[0][0].type.iri
    ('urn:elasp:merged#Cat_or_Dog', 'Pet')
    """
    if not isinstance(limit, int) or limit < 1:
        raise InputError(f"The limit cannot be {limit!r}", cure="Give a whole number, 1 or more")
    search = _Search(knowledge, all_pairs, limit, budget or Budget())
    given: list[Rule] = []
    dropped: dict[int, int] = {}
    try:
        search.run()
        if search.made:
            given = list(filter(can_merge, dict.fromkeys([*search.given, *_unfolded(knowledge)])))
            dropped = subsumed([*given, *(r for r, _ in search.made)], len(given), search.budget)
    except Stopped as stop:
        search.caveats.append(str(stop))

    names = UnionNames(knowledge)
    sources: dict[Rule, tuple[Rule, ...]] = {}
    redundant = []
    for index, (rule, numbers) in enumerate(search.made, len(given)):
        behind = tuple(knowledge.rules[number] for number in sorted(numbers))
        if index in dropped or is_trivial(rule):
            redundant.append(behind)
        else:
            sources.setdefault(names.named(with_joined_alternatives(rule)), behind)
    unions = {name: union for union, name in names.names.items()}
    caveats = tuple(dict.fromkeys(search.caveats))
    return Merging(knowledge, sources, unions, tuple(redundant), caveats)


def can_merge(rule: Rule) -> bool:
    """False for a rule with `not known`, an aggregate or swrlx:makeOWLThing."""
    return is_monotonic(rule) and not any(map(makes_individuals, rule.body))


def _unfolded(knowledge: KnowledgeBase) -> Iterator[Rule]:
    """The rules with the names of unions spelt out, so that merging twice adds nothing."""
    unions: dict[Class, Expression] = {}
    _, axioms = knowledge.tabulated
    for axiom in axioms:
        if isinstance(axiom, EquivalentClasses):
            names = [operand for operand in axiom.operands if isinstance(operand, Class)]
            unions.update((n, u) for u in axiom.operands if isinstance(u, Or) for n in names)
    for rule in knowledge.rules if unions else ():
        unfolded = spelt_out(rule, unions)
        yield plain_rule(unfolded.body, unfolded.head)


class _Search:
    """The rounds of merging, which fill `made` with rules and the numbers of their sources.

    A round indexes the new rules, picks the sets of rules that are worth merging, and merges each.
    That can give the next round work in two ways: a merged rule may merge again at another pivot,
    and its head is a new disjunction, whose cases other rules may cover.
    """

    def __init__(
        self, knowledge: KnowledgeBase, all_pairs: bool, limit: int, budget: Budget
    ) -> None:
        self.given = [plain_rule(r.body, r.head) if can_merge(r) else r for r in knowledge.rules]
        self.made: list[tuple[Rule, frozenset[int]]] = []
        self.caveats: list[str] = []
        self.budget = budget
        self._knowledge = knowledge
        self._all_pairs = all_pairs
        self._limit = limit
        self._seen = set(self.given)
        self._tried: set[tuple[Shape, frozenset[int]]] = set()
        self._new_rules: dict[Shape, list[PivotedRule]] = defaultdict(list)
        self._indexes: dict[Shape, ShapeIndex] = {}
        self._groups: dict[Shape, list[CompatibleRules]] = {}
        self._groups_with: dict[Proposition, dict[CompatibleRules, Shape]] = defaultdict(dict)

    def run(self) -> None:
        """Merge until nothing is new, or the limit is reached."""
        for number, rule in enumerate(self.given):
            self.budget.report("Indexing rules", number, len(self.given))
            if can_merge(rule) and not is_trivial(rule):
                self._offer(rule, frozenset([number]), None)
        if all(len(members) < 2 for members in self._new_rules.values()):
            return
        conditions = (m.condition for members in self._new_rules.values() for m in members)
        unions = None if self._all_pairs else Unions(self._knowledge, conditions, self.budget)
        self._rounds(unions)
        if unions and unions.cut_short:
            self._cut_short(f"{MOST_COVERS} ways to cover the cases of one union")

    def _rounds(self, unions: Unions | None) -> None:
        before = -1
        while before < len(self.made):
            before = len(self.made)
            for shape, group, numbers in self._round(unions):
                self.budget.report("Merging rules", len(self.made))
                if not group.owns(numbers) or (shape, numbers) in self._tried:
                    continue
                if len(self._tried) == self._limit:
                    self._cut_short(f"{self._limit} merged rules")
                    return
                self._tried.add((shape, numbers))
                rule = self._extract([group.members[number] for number in sorted(numbers)])
                if rule and unions:
                    unions.conclude(rule.head)

    def _round(
        self, unions: Unions | None
    ) -> Iterator[tuple[Shape, CompatibleRules, frozenset[int]]]:
        """The sets of rules that new rules and new disjunctions make worth merging."""
        fresh = self._regroup(unions)
        if unions is None:
            for group, shape in fresh.items():
                # Rules with equal heads can all merge at once, unless the context has class atoms.
                # Then a merge of only some of them may be needed at another pivot.
                again = any(kind == "ClassAtom" for (kind, *_), _ in shape)
                yield from ((shape, group, n) for n in group.subsets(whole_heads=not again))
            return
        work: dict[CompatibleRules, tuple[Shape, list[Proposition]]] = {}
        for proposition in unions.update():
            for group, shape in self._groups_with.get(proposition, {}).items():
                work.setdefault(group, (shape, []))[1].append(proposition)
        work |= {group: (shape, group.conditions()) for group, shape in fresh.items()}
        for group, (shape, conditions) in work.items():
            covers = unions.covers(conditions, group.rules_for, group.covers)
            yield from ((shape, group, numbers) for numbers in covers)

    def _regroup(self, unions: Unions | None) -> dict[CompatibleRules, Shape]:
        """Index the new rules, and give the groups of each shape that gained any."""
        fresh: dict[CompatibleRules, Shape] = {}
        new_rules, self._new_rules = self._new_rules, defaultdict(list)
        for shape, members in new_rules.items():
            index = self._indexes.setdefault(
                shape, ShapeIndex(unions.propositions if unions else {})
            )
            for outdated in self._groups.pop(shape, ()):
                for condition in outdated.conditions():
                    self._groups_with[condition].pop(outdated, None)
            for member in members:
                index.add(member)
            if len(index.members) < 2:
                continue
            self._groups[shape] = list(index.groups())
            for group in self._groups[shape]:
                self.budget.check()
                fresh[group] = shape
                for condition in group.conditions():
                    self._groups_with[condition][group] = shape
            if index.cut_short:
                self._cut_short(f"{MOST_COMBINED_BINDINGS} combinations of constants")
        return fresh

    def _extract(self, members: list[PivotedRule]) -> Rule | None:
        """Merge a set of rules, and record the result. Return it only if it is a new rule."""
        extracted = extract(members, pairwise=self._all_pairs)
        if extracted is None:
            return None
        rule, pivot = extracted
        sources = frozenset().union(*(member.sources for member in members))
        self.made.append((rule, sources))
        if rule in self._seen:
            return None
        self._seen.add(rule)
        self._offer(rule, sources, pivot)
        return rule

    def _offer(self, rule: Rule, sources: frozenset[int], done: Term | None) -> None:
        """Offer a rule for merging at each pivot but the one that it was just merged at."""
        for pivot, condition in shapes.conditions(rule).items():
            if pivot == done:
                continue
            numbering = shapes.canonical(rule, shapes.context(rule, pivot), pivot, self.budget)
            members = (PivotedRule(rule, sources, condition, terms) for terms in numbering.orders)
            self._new_rules[numbering.shape] += _distinct(members)
            if not numbering.complete:
                self._cut_short(f"{MOST_NUMBERINGS} ways to match one symmetric body")

    def _cut_short(self, limit: str) -> None:
        self.caveats.append(f"Merging stopped at its limit of {limit}, so more rules may merge.")


def _distinct(members: Iterable[PivotedRule]) -> Iterable[PivotedRule]:
    """One member for each way in which a symmetric body can carry its head and its constants."""
    found: dict[object, PivotedRule] = {}
    for member in members:
        found.setdefault((member.binding, member.slotted_head(member.binding)), member)
    return found.values()
