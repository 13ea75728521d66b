"""The role box: the hierarchy of properties, their chains and their disjointness.

Reasoning with chains is decidable if they are regular: no role is defined through itself, other
than by r ∘ r ⊑ r, r ∘ s… ⊑ r or s… ∘ r ⊑ r. A role is simple if no chain implies it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from elasp.model import Axiom, DataProperty, Inverse
from elasp.structures.graphs import dependencies_first, reachable
from elasp.structures.memo import Memo


class Chain(NamedTuple):
    """steps[0] ∘ steps[1] ∘ … ⊑ sup"""

    steps: tuple[int, ...]
    sup: int
    origin: Axiom | None

    def inverted(self) -> Chain:
        """The same chain, read backwards."""
        return Chain(tuple(step ^ 1 for step in reversed(self.steps)), self.sup ^ 1, self.origin)


class Roles:
    """Roles as integers: a property is even, and its inverse is the odd number after it."""

    def __init__(self) -> None:
        self.properties: list[Hashable] = []
        self.data: set[int] = set()
        self.inclusions: dict[tuple[int, int], Axiom] = {}
        self.chains: list[Chain] = []
        self.disjoint: dict[int, dict[int, Axiom]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._up: dict[int, list[int]] = defaultdict(list)
        self._down: dict[int, list[int]] = defaultdict(list)
        self._regular: dict[int, list[Chain]] = {}
        self.supers: Memo[int, frozenset[int]] = Memo(
            lambda role: frozenset(reachable([role], self._up.__getitem__))
        )
        """Each role's super-roles, itself included. Ask only once all inclusions are in."""
        self.subs: Memo[int, frozenset[int]] = Memo(
            lambda role: frozenset(reachable([role], self._down.__getitem__))
        )
        self.excluded: Memo[int, frozenset[int]] = Memo(self._excluded)
        """The roles that the told axioms forbid on a pair that has this one."""

    def number(self, property: Hashable) -> int:
        """The role of a property, of an inverse, or of a key that normalisation made up."""
        role = self._numbers.get(property)
        if role is None:
            if isinstance(property, Inverse):
                return self.number(property.property) ^ 1
            role = self._numbers[property] = 2 * len(self.properties)
            self.properties.append(property)
            if isinstance(property, DataProperty):
                self.data.add(role)
        return role

    def uses(self, property: Hashable) -> bool:
        """Whether the property has a number."""
        return property in self._numbers

    def include(self, sub: int, sup: int, origin: Axiom) -> None:
        """sub ⊑ sup"""
        self.inclusions.setdefault((sub & ~1, sup ^ (sub & 1)), origin)
        for flip in (0, 1):
            self._up[sub ^ flip].append(sup ^ flip)
            self._down[sup ^ flip].append(sub ^ flip)

    def separate(self, first: int, second: int, origin: Axiom) -> None:
        """No pair is linked by both roles."""
        self.excluded.clear()
        for flip in (0, 1):
            self.disjoint.setdefault(first ^ flip, {})[second ^ flip] = origin
            self.disjoint.setdefault(second ^ flip, {})[first ^ flip] = origin

    def are_disjoint(self, first: int, second: int) -> bool:
        """Whether the told axioms forbid the two roles on one pair."""
        return second in self.excluded[first]

    def _excluded(self, role: int) -> frozenset[int]:
        others = (other for sup in self.supers[role] for other in self.disjoint.get(sup, ()))
        return frozenset(sub for other in others for sub in self.subs[other])

    def are_equivalent(self, first: int, second: int) -> bool:
        """Whether the hierarchy puts each role below the other."""
        return second in self.supers[first] and first in self.supers[second]

    # ---- Chains

    def settle(self) -> list[Chain]:
        """Keep a regular set of the chains, and return the irregular rest.

        Call it once, after all inclusions and chains are in. Each round gives up the chain whose
        loss leaves the fewest others on a cycle.
        """
        kept, irregular = list(self.chains), []
        while suspects := self._on_cycles(kept):
            worst = min(
                reversed(suspects),
                key=lambda chain: len(self._on_cycles([c for c in suspects if c is not chain])),
            )
            kept.remove(worst)
            irregular.append(worst)
        self._regular = self._by_sup(kept)
        return irregular

    def chains_of(self, role: int) -> list[Chain]:
        """The regular chains whose super-role is equivalent to the role."""
        return self._regular.get(role, [])

    def chained_subs(self, role: int) -> list[int]:
        """Its sub-roles that have chains, itself included: none if it is simple."""
        return sorted(self.subs[role] & self._regular.keys())

    def is_transitivity(self, chain: Chain) -> bool:
        """Whether the chain is r ∘ r ⊑ r."""
        steps = chain.steps
        return len(steps) == 2 and all(self.are_equivalent(step, chain.sup) for step in steps)

    def steps_towards(self, role: int) -> frozenset[int]:
        """Every role of which a link can be part of a chain that implies the role."""

        def steps(whole: int) -> list[int]:
            chains = (chain for sub in self.chained_subs(whole) for chain in self._regular[sub])
            return [step for chain in chains for step in chain.steps]

        return frozenset(sub for step in reachable(steps(role), steps) for sub in self.subs[step])

    def chains_through(self, link: Iterable[int]) -> set[int]:
        """The roles that a chain could imply by taking a link of these roles, without inverses."""
        roles = set(link)
        return {role for role, steps in self._steps.items() if not steps.isdisjoint(roles)}

    @cached_property
    def _steps(self) -> dict[int, frozenset[int]]:
        chained = {sup & ~1 for role in self._regular for sup in self.supers[role]}
        return {role: self.steps_towards(role) for role in chained}

    def _by_sup(self, chains: list[Chain]) -> dict[int, list[Chain]]:
        index: dict[int, list[Chain]] = {}
        for chain in [*chains, *(chain.inverted() for chain in chains)]:
            for role in self.supers[chain.sup] & self.subs[chain.sup]:
                index.setdefault(role, []).append(chain)
        return index

    def _inner_steps(self, chain: Chain) -> tuple[int, ...]:
        """The steps that must be simpler than the super-role, which may stand at one end."""
        if self.is_transitivity(chain):
            return ()
        if self.are_equivalent(chain.steps[0], chain.sup):
            return chain.steps[1:]
        return chain.steps[:-1] if self.are_equivalent(chain.steps[-1], chain.sup) else chain.steps

    def _on_cycles(self, chains: list[Chain]) -> list[Chain]:
        """The chains that lead to a role which is defined through itself."""
        index = self._by_sup(chains)
        needs = {
            role: {sub for c in own for step in self._inner_steps(c) for sub in self.subs[step]}
            | (self.subs[role] - self.supers[role])
            for role, own in index.items()
        }
        cyclic = needs.keys() - set(dependencies_first(needs))
        return [
            chain
            for chain in chains
            if chain.sup in cyclic
            and any(not cyclic.isdisjoint(self.subs[step]) for step in self._inner_steps(chain))
        ]
