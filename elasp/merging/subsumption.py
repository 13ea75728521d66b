"""Redundant rules, by θ-subsumption: those that say nothing that another rule does not.

A rule subsumes another if, under some substitution θ, its body follows from the other's body and
its head implies the other's head. `(A ⊔ B)(x) → H(x)` subsumes `A(a) ∧ C(a) → H(a) ∨ G(a)`. The
test uses no axioms, so even a forward-chaining engine loses nothing with a subsumed rule.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain

from elasp.budget import Budget
from elasp.merging.forms import implies, plain_head, predicate_of, substitute
from elasp.merging.shapes import conditions
from elasp.model import (
    THING,
    And,
    AnonymousIndividual,
    ClassAtom,
    DifferentAtom,
    Expression,
    Or,
    Rule,
    SameAtom,
    Term,
    Variable,
)
from elasp.model.boolean import disjuncts, intersection

MOST_STEPS = 10_000
"""Subsumption is NP-complete. A test that takes more steps is given up, and the rule is kept."""

_Features = frozenset[Hashable]
_Substitution = dict[Term, Term]
_Choice = tuple[tuple[Term, ...], Sequence[tuple[Term, ...]]]


def subsumes(general: Rule, special: Rule, budget: Budget) -> bool:
    """Whether one plain rule subsumes another. False if the test is given up."""
    classes = conditions(special)
    terms = dict.fromkeys(term for atom in special.body for term in atom.terms)
    facts: dict[Hashable, list[tuple[Term, ...]]] = defaultdict(list)
    for atom in special.body:
        facts[predicate_of(atom)].append(atom.terms)
        if isinstance(atom, SameAtom | DifferentAtom):
            facts[predicate_of(atom)].append(atom.terms[::-1])
    wanted: list[_Choice] = []
    for atom in general.body:
        if isinstance(atom, ClassAtom):
            found = [(t,) for t in terms if implies(classes.get(t, THING), atom.type)]
            wanted.append((atom.terms, found or facts[predicate_of(atom)]))
        else:
            wanted.append((atom.terms, facts[predicate_of(atom)]))
        if not wanted[-1][1]:
            return False
    weaker = plain_head(special.head)
    # The atoms that bind the head's variables are matched first. Of the rest, one match will do.
    unbound = {
        t for atoms in general.head for a in atoms for t in a.terms if isinstance(t, Variable)
    }
    binding: list[_Choice] = []
    rest: list[_Choice] = []
    for choice in sorted(wanted, key=lambda choice: len(choice[1])):
        (rest if unbound.isdisjoint(choice[0]) else binding).append(choice)
        unbound.difference_update(choice[0])
    steps = iter(range(MOST_STEPS))
    for match in _matches(binding, {}, steps, budget):
        head = plain_head(substitute(atoms, match) for atoms in general.head)
        stronger = all(atoms in weaker or any(map(atoms.issuperset, weaker)) for atoms in head)
        if stronger and any(True for _ in _matches(rest, match, steps, budget)):
            return True
    return False


def _matches(
    wanted: Sequence[_Choice], start: _Substitution, steps: Iterator[int], budget: Budget
) -> Iterator[_Substitution]:
    """The substitutions that turn each tuple of terms into one of its candidates."""
    stack = [(0, start)]
    while stack and next(steps, None) is not None:
        budget.check()
        done, match = stack.pop()
        if done == len(wanted):
            yield match
            continue
        pattern, candidates = wanted[done]
        for candidate in candidates:
            extended = dict(match)
            if all(_bind(extended, *pair) for pair in zip(pattern, candidate, strict=True)):
                stack.append((done + 1, extended))


def _bind(match: _Substitution, term: Term, value: Term) -> bool:
    if not isinstance(term, Variable):
        return term == value
    return not isinstance(value, AnonymousIndividual) and match.setdefault(term, value) == value


def is_trivial(rule: Rule) -> bool:
    """Whether the head only repeats what the body says."""
    if any(set(alternative) <= set(rule.body) for alternative in rule.head):
        return True
    for term, condition in conditions(rule).items():
        cases = [
            intersection(atom.type for atom in alternative if isinstance(atom, ClassAtom))
            for alternative in rule.head
            if all(isinstance(atom, ClassAtom) and atom.terms == (term,) for atom in alternative)
        ]
        if cases and implies(condition, Or(tuple(cases))):
            return True
    return False


def subsumed(rules: Sequence[Rule], first: int, budget: Budget) -> dict[int, int]:
    """The redundant rules from `first` on, each with a rule that subsumes it, as indexes.

    Of rules that subsume each other, the earliest stays. To spare most of the tests, each rule is
    indexed under the rarest of its `_needs`, and tried only on the rules that meet that need.
    """
    outlines = list(map(_Outline, rules))
    frequency = Counter(chain.from_iterable(outline.features for outline in outlines[first:]))
    filed: dict[Hashable, list[int]] = defaultdict(list)
    for index, outline in enumerate(outlines):
        for feature in min(outline.needs, key=lambda need: sum(map(frequency.__getitem__, need))):
            filed[feature].append(index)

    gone: dict[int, int] = {}
    for index in reversed(range(first, len(rules))):
        budget.check()
        own = outlines[index]
        met = {other for feature in own.features for other in filed.get(feature, ())} - {index}
        for other in sorted(o for o in met if outlines[o].required <= own.features):
            if (
                other not in gone
                and outlines[other].may_subsume(own)
                and subsumes(rules[other], rules[index], budget)
            ):
                gone[index] = other
                break
    return gone


class _Outline:
    """The names in a rule, which rule out most subsumptions at little cost."""

    def __init__(self, rule: Rule) -> None:
        self.needs = list(_needs(rule))
        self.features = frozenset(chain.from_iterable(self.needs))
        self.required = frozenset().union(*(need for need in self.needs if len(need) == 1))
        types = [atom.type for atom in rule.body if isinstance(atom, ClassAtom)]
        self._leaves = [
            names for names in map(frozenset, map(_leaves, types)) if THING not in names
        ]
        self._cases = [{c for c in disjuncts(type) if not isinstance(c, And)} for type in types]

    def may_subsume(self, other: _Outline) -> bool:
        """A quick necessary condition for subsuming the other rule.

        The other must meet all the needs. And each class atom here must mention all the cases of
        some class atom there.
        """
        return all(any(map(names.issuperset, other._cases)) for names in self._leaves) and not any(
            map(other.features.isdisjoint, self.needs)
        )


def _needs(rule: Rule) -> Iterator[_Features]:
    """Sets of features, such that a rule which this one subsumes has a feature from each set.

    A feature is a predicate, a class or a constant. Every rule has the feature None.
    """
    yield frozenset([None])
    for atom in rule.body:
        if not isinstance(atom, ClassAtom):
            yield frozenset([predicate_of(atom)])
        elif THING not in (leaves := frozenset(_leaves(atom.type))):
            yield leaves
        yield from (frozenset([term]) for term in atom.terms if not isinstance(term, Variable))
    for alternative in rule.head:
        if alternative:
            yield frozenset(("head", predicate_of(atom)) for atom in alternative)


def _leaves(expression: Expression) -> Iterable[Expression]:
    if isinstance(expression, And | Or):
        return chain.from_iterable(map(_leaves, expression.operands))
    return [expression]
