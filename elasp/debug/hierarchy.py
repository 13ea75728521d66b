"""The role inclusions of some axioms, each with the position of the axiom that states it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import cast

from elasp import model as m


def flip(property: m.Property) -> m.Property:
    """The property read backwards. That of a data property labels no edge, but may be named."""
    return m.inverse(cast(m.Role, property))


class RoleHierarchy:
    """Direct inclusions and transitivity, closed under inverses."""

    def __init__(self, axioms: Iterable[tuple[int, m.Axiom]]) -> None:
        self.inclusions: list[tuple[m.Property, m.Property, int]] = []
        self.transitive: defaultdict[m.Property, list[int]] = defaultdict(list)
        composite: list[m.Property] = []
        for source, axiom in axioms:
            for sub, sup in _inclusions(axiom):
                self.inclusions += [(sub, sup, source), (flip(sub), flip(sup), source)]
            if isinstance(axiom, m.Transitive):
                for role in (axiom.property, flip(axiom.property)):
                    self.transitive[role].append(source)
                    composite.append(role)
            elif isinstance(axiom, m.SubPropertyChainOf):
                composite += [axiom.sup, flip(axiom.sup)]

        above = defaultdict(list)
        self._below = defaultdict(list)
        for sub, sup, source in self.inclusions:
            above[sub].append(sup)
            self._below[sup].append((sub, source))
        self.composite: set[m.Property] = set()
        """The roles that are not simple: a path of edges may be one edge of theirs."""
        for role in composite:
            if role not in self.composite:
                self.composite.add(role)
                composite += above[role]

    def composite_below(self, role: m.Property) -> list[tuple[m.Property, int]]:
        """The direct subroles that are not simple."""
        return [(sub, source) for sub, source in self._below[role] if sub in self.composite]


def _inclusions(axiom: m.Axiom) -> Iterator[tuple[m.Property, m.Property]]:
    match axiom:
        case m.SubPropertyOf(sub, sup):
            yield sub, sup
        case m.EquivalentProperties(roles):
            yield from zip(roles, (*roles[1:], roles[0]), strict=True)
        case m.InverseProperties(pair):
            yield pair[0], flip(pair[-1])
            yield flip(pair[-1]), pair[0]
        case m.Symmetric(role):
            yield role, flip(role)
