"""Keeps derived rows up to date under a small change, without a new run of clingo.

A run costs all that its rules read, however little has changed. So a few new rows are joined here
through hash indexes, by semi-naive evaluation. Rows are removed by deleting all that might rest on
them and deriving again what still holds (DRed: Gupta, Mumick and Subrahmanian, SIGMOD 1993).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, Table
from elasp.datalog.indexes import HashIndex
from elasp.datalog.rules import HornRule, by_head
from elasp.datalog.scans import Rows, concluded, matching, projection
from elasp.normalize.atoms import Atom, Relation, variables

Changes = Mapping[Relation, Table]

MAX_MATCHES = 150_000
"""Beyond so many partial matches, a change is not small, and clingo is quicker."""


class TooMuchWork(Exception):
    """The change is not small. All rows that have been added are true."""


class Maintainer:
    """Applies changes to one database."""

    def __init__(self, database: Database, builtins: Builtins, budget: Budget) -> None:
        self._database, self._builtins, self._budget = database, builtins, budget
        self._matches_left = 0

    def insert(
        self, rules: Collection[HornRule], rows: Changes, new_rules: Iterable[HornRule]
    ) -> None:
        """Add rows and rules, and all that follows. The database must be closed under `rules`."""
        self._matches_left = MAX_MATCHES
        database, new_rules = self._database, list(new_rules)
        readers = _readers([*rules, *new_rules])
        fresh: dict[Relation, Table] = defaultdict(set, {r: set(rows[r]) for r in rows})
        for rule in new_rules:
            start = min(rule.lookups, key=lambda atom: len(database[atom.relation]), default=None)
            table = database[start.relation] if start else {()}
            fresh[rule.head.relation].update(self._derive(rule, start, table))
        while fresh := {r: new for r, table in fresh.items() if (new := table - database[r])}:
            for relation, table in fresh.items():
                database.change(relation, table, is_added=True)
            fresh = self._consequences(readers, fresh)

    def retract(
        self, rules: Collection[HornRule], rows: Changes, is_stated: Callable[[Relation, Any], bool]
    ) -> Changes:
        """Remove rows and all that may rest on them. Gives those that must be inserted again.

        If this raises, the database is of no more use.
        """
        self._matches_left = MAX_MATCHES
        database, readers = self._database, _readers(rules)
        doomed: dict[Relation, Table] = defaultdict(set)
        while rows := {r: new for r, t in rows.items() if (new := (t & database[r]) - doomed[r])}:
            for relation, table in rows.items():
                doomed[relation] |= table
            rows = self._consequences(readers, rows)
        for relation, table in doomed.items():
            database.change(relation, table, is_added=False)
        definitions, saved = by_head(rules), {}
        for relation, table in doomed.items():
            saved[relation] = {row for row in table if is_stated(relation, row)}
            for rule in definitions[relation] if table else ():
                saved[relation].update(table.intersection(self._derive_again(rule, table)))
        return saved

    def _consequences(
        self, readers: Mapping[Relation, list[tuple[HornRule, Atom]]], rows: Changes
    ) -> dict[Relation, Table]:
        """What one application of each rule derives, if it uses one of the rows."""
        self._budget.check()
        derived: dict[Relation, Table] = defaultdict(set)
        for relation, table in rows.items():
            for rule, atom in readers.get(relation, ()):
                derived[rule.head.relation].update(self._derive(rule, atom, table))
        return derived

    def _derive(self, rule: HornRule, start: Atom | None, table: Table) -> Iterable[Any]:
        """The rows of the head, where one atom of the body matches only those of the table."""
        others = [atom for atom in rule.lookups if atom != start]
        head = rule.head.terms
        is_unary = len(head) == 1 and head[0] < 0
        if is_unary and all(atom.terms == head and not atom.is_test for atom in rule.body):
            return table.intersection(*(self._database[atom.relation] for atom in others))
        terms = self._terms(start) if start else ()
        self._spend(len(table))
        return self._joined(rule, matching(table, terms), terms, others)

    def _derive_again(self, rule: HornRule, table: Table) -> Iterable[Any]:
        """At least those rows of the table that the rule derives."""
        head, bound = self._terms(rule.head), variables(*rule.lookups)
        terms = tuple(dict.fromkeys(term for term in head if term in bound))
        rows = set(projection(matching(table, head), head, terms))
        return self._joined(rule, rows, terms, rule.lookups)

    def _joined(
        self, rule: HornRule, rows: Rows, terms: tuple[int, ...], others: list[Atom]
    ) -> Iterable[Any]:
        database = self._database
        while others and rows:
            atom = min(others, key=lambda atom: self._fan_out(atom, terms))
            others = [other for other in others if other != atom]
            own = self._terms(atom)
            places = tuple(place for place, term in enumerate(own) if term >= 0 or term in terms)
            keys = projection(rows, terms, [own[place] for place in places])
            if len(places) == len(own):
                table = database[atom.relation]
                found = (key[0] for key in keys) if len(own) == 1 else keys
                rows = [row for row, key in zip(rows, found, strict=True) if key in table]
            else:
                index = database.index(atom.relation, HashIndex, places).rows
                buckets = [index.get(key, ()) for key in keys]
                self._spend(sum(map(len, buckets)))
                rows = [
                    r + more for r, bucket in zip(rows, buckets, strict=True) for more in bucket
                ]
                terms += own
                rows = matching(rows, terms) if len(terms) > 1 else rows
        return concluded(rule, rows, terms, database, self._builtins, self._budget) if rows else ()

    def _fan_out(self, atom: Atom, bound: tuple[int, ...]) -> tuple[bool, bool, int]:
        """Filters come first, and cross products last."""
        is_free = [term < 0 and term not in bound for term in atom.terms]
        return any(is_free), all(is_free), len(self._database[atom.relation])

    def _terms(self, atom: Atom) -> tuple[int, ...]:
        return tuple(map(self._database.find, atom.terms))

    def _spend(self, matches: int) -> None:
        self._matches_left -= matches
        if self._matches_left < 0:
            raise TooMuchWork


def _readers(rules: Iterable[HornRule]) -> dict[Relation, list[tuple[HornRule, Atom]]]:
    readers: dict[Relation, list[tuple[HornRule, Atom]]] = defaultdict(list)
    for rule in rules:
        for atom in rule.lookups:
            readers[atom.relation].append((rule, atom))
    return readers
