"""Certain equality: congruence closure over the rows that call for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter

from elasp.datalog.database import Database, Table
from elasp.normalize.atoms import SAME, Relation
from elasp.normalize.terms import Terms


class Equality:
    """Merges the individuals of a database, and notices when that is impossible."""

    def __init__(self, database: Database, terms: Terms, different: Sequence[Sequence[int]]):
        self.is_contradictory = False
        self.different = different
        """Groups of individuals that are asserted to differ."""
        self._database, self._terms = database, terms
        self._enforced: dict[Relation, tuple[int, int]] = {}

    def enforce(self, relations: Iterable[Relation]) -> bool:
        """Merge the individuals that SAME or a key equates. True if anything was merged.

        A merge can make two keys equal, so that their owners must be merged too. Such a cascade is
        followed to its end here, without another round of evaluation.
        """
        database, before = self._database, self._database.merges
        tables = {relation: database[relation] for relation in relations}
        states = {relation: (len(table), before) for relation, table in tables.items()}
        if states.items() <= self._enforced.items():
            return False
        self._enforced |= states
        equal = sorted(tables.pop(SAME, ()))
        owners: dict[tuple[object, ...], int] = {}
        if not equal and all(_is_functional(table, r.arity) for r, table in tables.items()):
            return False
        for relation, table in tables.items():
            for row in table:
                *key, owner = row if relation.arity > 1 else (row,)
                if (first := owners.setdefault((relation, *key), owner)) != owner:
                    equal.append((first, owner))
        if equal:
            self._merge_all(equal, owners)
        if database.merges == before:
            return False
        self.is_contradictory |= any(
            len(set(map(database.find, group))) < len(group) for group in self.different
        )
        return True

    def forget(self) -> None:
        """Rows have been removed, so a table of the same size need not be the same."""
        self._enforced.clear()

    def _merge_all(
        self, equal: list[tuple[int, int]], owners: dict[tuple[object, ...], int]
    ) -> None:
        database, terms = self._database, self._terms
        keys_with: dict[object, list[tuple[object, ...]]] = defaultdict(list)
        for key in owners:
            for term in key[1:]:
                keys_with[term].append(key)
        for one, other in equal:  # The list grows.
            if one in terms.values or other in terms.values:
                # Whether unknown values are equal is left open, and is named in a caveat.
                self.is_contradictory |= one != other and terms.opaque.isdisjoint((one, other))
            elif (gone := database.merge(one, other)) is not None:
                kept = database.find(gone)
                for key in keys_with.pop(gone, ()):
                    if (owner := owners.pop(key, None)) is not None:
                        key = (key[0], *(kept if term == gone else term for term in key[1:]))
                        if key in owners:
                            equal.append((owners[key], owner))
                        else:
                            owners[key] = owner
                            for term in key[1:]:
                                keys_with[term].append(key)


def _is_functional(table: Table, arity: int) -> bool:
    """Whether no two rows have the same key."""
    if arity == 1:
        return len(table) < 2
    return len(set(map(itemgetter(*range(arity - 1)), table))) == len(table)
