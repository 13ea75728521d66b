"""Binary relations whose rules are those of a regular path: transitivity and its relatives.

Such a relation is (before* ∘ base ∘ after*)⁺, or that without the ⁺. Whether the rules come from
axioms or were written by hand makes no difference.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from elasp.datalog.rules import HornRule
from elasp.normalize.atoms import NAMED, Atom, Relation, X, Y, variables


class Step(NamedTuple):
    """A binary relation, followed forwards or backwards, or a unary one as a test on the spot."""

    relation: Relation
    is_forward: bool = True

    def between(self, start: int, end: int) -> Atom:
        """The atom of a binary step."""
        return self.relation.of(start, end) if self.is_forward else self.relation.of(end, start)


Path = tuple[Step, ...]


def reverse(path: Path) -> Path:
    """The path from its other end."""
    return tuple(Step(r, not forward or r.arity == 1) for r, forward in reversed(path))


class Closure(NamedTuple):
    """The definition of a relation by paths.

    With `is_named_only`, the recursion applies to named individuals alone, as in a DL-safe rule.
    """

    base: tuple[Path, ...]
    before: tuple[Path, ...] = ()
    after: tuple[Path, ...] = ()
    is_transitive: bool = False
    is_symmetric: bool = False
    is_named_only: bool = False

    @property
    def is_recursive(self) -> bool:
        """Whether its paths can have any length."""
        return bool(self.before or self.after or self.is_transitive)

    @property
    def is_equivalence(self) -> bool:
        """Whether it links exactly the nodes within each connected component of its base."""
        is_plain = not (self.before or self.after or self.is_named_only)
        return self.is_transitive and self.is_symmetric and is_plain

    def backwards(self) -> Closure:
        """The definition of the inverse relation."""
        base, after, before = (tuple(map(reverse, paths)) for paths in self[:3])
        return self._replace(base=base, before=before, after=after)

    def without_symmetry(self) -> Closure:
        """The same relation, with each path given in both directions instead."""
        if not self.is_symmetric:
            return self
        mirror = self.backwards()
        base, before, after = (
            tuple(dict.fromkeys(own + mirrored))
            for own, mirrored in zip(self[:3], mirror[:3], strict=True)
        )
        return self._replace(base=base, before=before, after=after, is_symmetric=False)


def as_path(rule: HornRule) -> Path | None:
    """The body of a rule, if it leads from the head's first variable to its second."""
    if len(variables(rule.head)) != 2 or any(a.is_test or a.relation.arity > 2 for a in rule.body):
        return None
    (here, end), unused = rule.head.terms, list(rule.body)
    path: list[Step] = []
    visited = set()
    while here < 0 and here not in visited:
        visited.add(here)
        touching = [atom for atom in unused if here in atom.terms]
        unused = [atom for atom in unused if atom not in touching]
        path += (Step(atom.relation) for atom in touching if atom.relation.arity == 1)
        onward = [atom for atom in touching if atom.relation.arity == 2]
        if here == end:
            return None if unused or onward else tuple(path)
        if len(onward) != 1:
            return None
        relation, (first, second) = onward[0]
        path.append(Step(relation, first == here))
        here = second if first == here else first
    return None


def as_closure(relation: Relation, rules: Sequence[HornRule], others: Relation) -> Closure | None:
    """The definition that the rules give a relation, unless their recursion has another shape.

    The caller must define `others` by the rules that are no paths.
    """
    itself, named = Step(relation), Step(NAMED)
    paths: dict[str, list[Path]] = {"base": [], "before": [], "after": []}
    flags: dict[str, bool] = {}
    guards = set()
    for rule in rules:
        path = as_path(rule)
        if relation not in rule.reads:
            paths["base"].append(path or (Step(others),))
            continue
        if path is None:
            return None
        guards.add(is_guarded := all(NAMED.of(v) in rule.body for v in variables(*rule.body)))
        if is_guarded:
            path = _less_guards(path)
        inner = [step for step in path if step.relation == relation]
        if path in ((itself, itself), (itself, named, itself)) and is_guarded == (named in path):
            flags["is_transitive"] = True
        elif path == (Step(relation, False),):
            flags["is_symmetric"] = True
        elif inner == [itself] and itself in (path[0], path[-1]):
            side, rest = ("after", path[1:]) if path[0] == itself else ("before", path[:-1])
            paths[side].append((named, *rest, named) if is_guarded else rest)
        else:
            return None
    if len(guards) > 1:
        return None
    base, before, after = (tuple(dict.fromkeys(filter(None, some))) for some in paths.values())
    return Closure(base, before, after, is_named_only=True in guards, **flags)


def _less_guards(path: Path) -> Path:
    """The path without the tests that its two ends are named."""
    steps = list(path)
    for _ in range(2):
        steps.remove(Step(NAMED))
        steps.reverse()
    return tuple(steps)


def body_of(path: Path, start: int = X, end: int = Y) -> tuple[Atom, ...]:
    """The atoms of a path between two variables."""
    left = sum(step.relation.arity == 2 for step in path)
    atoms, here = [], start
    for step in path:
        if step.relation.arity == 1:
            atoms.append(step.relation.of(here))
        else:
            left -= 1
            there = min(start, end) - left if left else end
            atoms.append(step.between(here, there))
            here = there
    return tuple(atoms)
