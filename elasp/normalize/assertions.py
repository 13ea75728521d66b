"""The class and property assertions of a normal form (the ABox).

Property assertions stay in the columns of the `AssertionTable` that was loaded. Only when a
property is edited, or `has_subject` looks into it, are its pairs copied into a set.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection

from elasp.model.assertions import AssertionTable, Pairs
from elasp.normalize.atoms import Atom, Sort
from elasp.normalize.roles import Roles
from elasp.normalize.terms import Terms
from elasp.structures.memo import Memo


class Assertions:
    """A table's assertions, and others that are added or removed one at a time."""

    def __init__(self, table: AssertionTable, terms: Terms, roles: Roles) -> None:
        self.types: dict[int, set[int]] = defaultdict(set)
        """The individuals that are asserted to be in each concept."""
        self._literals, self._terms, self._roles = table.literals, terms, roles
        self._columns: dict[int, Pairs] = {roles.number(p): c for p, c in table.links.items()}
        self._columns |= {roles.number(p): columns for p, columns in table.values.items()}
        self._edited: dict[int, set[tuple[int, ...]]] = {}
        """The pairs of each property that has been changed. They take the place of its columns."""
        self._degrees: dict[int, Counter[int]] = {}
        """For the roles of those properties: how many links each individual has."""
        self._datatypes: Memo[int, set[str | None]] = Memo(self._find_datatypes)
        self._has_one_link_each: dict[int, bool] = {}

    @property
    def properties(self) -> list[int]:
        """The properties that have `pairs`."""
        return sorted({*self._columns, *self._edited})

    def pairs(self, property: int) -> Collection[tuple[int, ...]]:
        """The subjects and the objects or values that a property is asserted to link."""
        if property in self._edited:
            return self._edited[property]
        subjects, ends = self._columns.get(property, ((), ()))
        if property in self._roles.data:
            ends = self._terms.table_values(ends)
        return list(zip(subjects, ends, strict=True))

    def subjects(self, role: int) -> Collection[int]:
        """The individuals that are asserted to have a link of a role. This reads no value."""
        if role in self._degrees:
            return self._degrees[role]
        return self._columns.get(role & ~1, ((), ()))[role & 1]

    def has_subject(self, role: int, individual: int) -> bool:
        """Whether an individual is among the `subjects`."""
        self._make_editable(role & ~1)
        return individual in self._degrees[role]

    def has_one_link_each(self, role: int) -> bool:
        """Whether no individual has ever been asserted two links of a role and its sub-roles."""
        if role not in self._has_one_link_each:
            subs = self._roles.subs[role]
            subjects = set[int]().union(*map(self.subjects, subs))
            links = (self._edited.get(sub & ~1, self.subjects(sub)) for sub in subs)
            self._has_one_link_each[role] = len(subjects) == sum(map(len, links))
        return self._has_one_link_each[role]

    def has_only_literals_of(self, property: int, datatype: str) -> bool:
        """Whether every literal asserted of a data property is well-typed and has this datatype."""
        return self._datatypes[property] <= {datatype}

    def add(self, atom: Atom, datatype: str | None = None) -> None:
        """Assert an atom. A well-typed value comes with the datatype that it is written in."""
        symbol = atom.relation.symbol
        if atom.relation.sort == Sort.MEMBER:
            self.types[symbol].update(atom.terms)
            return
        self._make_editable(symbol)
        self._datatypes[symbol].add(datatype)
        if atom.terms in self._edited[symbol]:
            return
        self._edited[symbol].add(atom.terms)
        for role, end in zip((symbol, symbol ^ 1), atom.terms, strict=True):
            for sup in filter(self._has_one_link_each.get, self._roles.supers[role]):
                is_first = not any(self.has_subject(sub, end) for sub in self._roles.subs[sup])
                self._has_one_link_each[sup] = is_first
            self._degrees[role][end] += 1

    def remove(self, atom: Atom) -> None:
        """Take back an assertion. A value matches whichever literal it was written as."""
        symbol = atom.relation.symbol
        if atom.relation.sort == Sort.MEMBER:
            self.types[symbol].difference_update(atom.terms)
            return
        self._make_editable(symbol)
        if atom.terms not in self._edited[symbol]:
            return
        self._edited[symbol].remove(atom.terms)
        for role, end in zip((symbol, symbol ^ 1), atom.terms, strict=True):
            self._degrees[role][end] -= 1
            if not self._degrees[role][end]:
                del self._degrees[role][end]

    def _make_editable(self, property: int) -> None:
        if property not in self._edited:
            pairs = self._edited[property] = set(self.pairs(property))
            for side in (0, 1):
                self._degrees[property ^ side] = Counter(pair[side] for pair in pairs)

    def _find_datatypes(self, property: int) -> set[str | None]:
        """The datatypes of a property's literals, and None if any literal is opaque."""
        positions = self._columns.get(property, ((), ()))[1] if property in self._roles.data else ()
        found: set[str | None] = set(map(self._literals.datatypes.__getitem__, positions))
        if self._terms.opaque and self._terms.opaque_among(positions):
            found.add(None)
        return found
