"""The role inclusions of some axioms, each with the position of the axiom that states it.

`normalize.roles` answers questions about the hierarchy of all axioms, so it keeps the transitive
closure. Clauses must hold for every subset of the axioms, so here each direct inclusion stays
apart.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import cast

from elasp import model as m
from elasp.structures.graphs import dependencies_first, reachable

GIVEN = -1
"""In place of an axiom's position, for what holds whichever axioms are chosen."""

_MAX_STATES = 100
"""Each universal restriction copies the automaton of its role, so a large one is not built."""


@lru_cache(maxsize=4096)
def flip(property: m.Property) -> m.Property:
    """The inverse of a property. That of a data property is only a name: no edge ever has it."""
    return m.inverse(cast(m.Role, property))


class RoleHierarchy:
    """Direct inclusions, transitivity and chains, each also stated for the inverse roles.

    It takes pairs of a source and an axiom. `inclusions` has triples (sub, sup, source).
    `transitive` has the sources for each role, and `chains` the pairs (chain, source) for each
    superrole.
    """

    def __init__(self, axioms: Iterable[tuple[int, m.Axiom]]) -> None:
        self.inclusions: list[tuple[m.Property, m.Property, int]] = []
        self.transitive: defaultdict[m.Property, list[int]] = defaultdict(list)
        self.chains: defaultdict[m.Property, list[tuple[tuple[m.Property, ...], int]]]
        self.chains = defaultdict(list)
        for source, axiom in axioms:
            for sub, sup in _inclusions(axiom):
                self.inclusions += [(sub, sup, source), (flip(sub), flip(sup), source)]
            match axiom:
                case m.Transitive(role):
                    self._add_chain((role, role), role, source)
                case m.SubPropertyChainOf(chain, role):
                    self._add_chain(chain, role, source)

        self._stated = set(self.inclusions)
        above = defaultdict(list)
        self._below = defaultdict(list)
        for sub, sup, source in self.inclusions:
            above[sub].append(sup)
            self._below[sup].append((sub, source))
        self.composite = set(reachable([*self.transitive, *self.chains], above.__getitem__))
        """The roles that are not simple: a path of several edges can imply them."""
        chained = reachable(self.chains, above.__getitem__)
        self.automata = set(chained) if self._have_small_automata(chained) else set()
        """The roles above a chain, which get automata. None do if chains are cyclic or too many."""

    def composite_below(self, role: m.Property) -> list[tuple[m.Property, int]]:
        """The direct subroles that are not simple, each with the source of its inclusion."""
        return [(sub, source) for sub, source in self._below[role] if sub in self.composite]

    def are_synonyms(self, sub: m.Property, sup: m.Property, source: int) -> bool:
        """Whether the axiom that states an inclusion states its converse too."""
        return source != GIVEN and (sup, sub, source) in self._stated

    def synonyms(self, role: m.Property) -> list[m.Property]:
        """The role, and those that a series of equivalences and inverses leads to."""
        return reachable(
            [role],
            lambda sup: (sub for sub, by in self._below[sup] if self.are_synonyms(sub, sup, by)),
        )

    def _add_chain(self, chain: tuple[m.Property, ...], role: m.Property, source: int) -> None:
        for path, sup in ((chain, role), (tuple(map(flip, reversed(chain))), flip(role))):
            if path == (sup, sup):
                self.transitive[sup].append(source)
            else:
                self.chains[sup].append((path, source))

    def _have_small_automata(self, chained: list[m.Property]) -> bool:
        """Whether no automaton would hold a copy of itself, or grow too large."""
        parts = {role: list(self._parts_of_automaton(role)) for role in chained}
        states: dict[m.Property, int] = {}
        for role in dependencies_first({role: set(inner) for role, inner in parts.items()}):
            states[role] = 2 + sum(states.get(inner, 1) for inner in parts[role])
        return all(states.get(role, _MAX_STATES) < _MAX_STATES for role in chained)

    def _parts_of_automaton(self, role: m.Property) -> Iterator[m.Property]:
        """The roles whose automata are copied into that of this role, once for each copy."""
        for sup in self.synonyms(role):
            below = self.composite_below(sup)
            yield from (sub for sub, source in below if not self.are_synonyms(sub, sup, source))
            for chain, _ in self.chains.get(sup, ()):
                yield from (
                    chain[1:] if chain[0] == sup else chain[: -1 if chain[-1] == sup else None]
                )


def _inclusions(axiom: m.Axiom) -> Iterator[tuple[m.Property, m.Property]]:
    match axiom:
        case m.SubPropertyOf(sub, sup):
            yield sub, sup
        case m.EquivalentProperties(roles):
            for other in roles[1:]:
                yield from ((roles[0], other), (other, roles[0]))
        case m.InverseProperties(pair):
            yield pair[0], flip(pair[-1])
            yield flip(pair[-1]), pair[0]
        case m.Symmetric(role):
            yield role, flip(role)
