"""Rules that need no join: each is one pass over one table, which Python makes between strata."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import repeat
from operator import itemgetter
from typing import Any

from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, Table
from elasp.datalog.rules import HornRule
from elasp.normalize.atoms import UNEQUAL, Atom, Sort, variables
from elasp.structures.graphs import reachable

Rows = Collection[tuple[int, ...]]


def scan(rule: HornRule, database: Database, builtins: Builtins, budget: Budget) -> Iterable[Any]:
    """The rows that a rule with at most one lookup derives."""
    if not rule.lookups:
        return concluded(rule, [()], (), database, builtins, budget)
    (source,) = rule.lookups
    table = database[source.relation]
    if rule.head.relation.sort == Sort.COMPONENT:
        return components(table)
    if rule.body == (source,) and rule.head.terms == source.terms == tuple(variables(source)):
        return table
    terms = tuple(map(database.find, source.terms))
    return concluded(rule, matching(table, terms), terms, database, builtins, budget)


def concluded(
    rule: HornRule,
    rows: Rows,
    terms: tuple[int, ...],
    database: Database,
    builtins: Builtins,
    budget: Budget,
) -> Iterable[Any]:
    """The rows of a rule's head, given the matches of its lookups as values for some terms."""
    for test in rule.body[len(rule.lookups) :]:
        given = Atom(test.relation, tuple(map(database.find, test.terms)))
        rows, terms = _tested(rows, terms, given, builtins, budget)
    head = tuple(map(database.find, rule.head.terms))
    return _column(rows, terms, head[0]) if len(head) == 1 else projection(rows, terms, head)


def matching(table: Collection[Any], terms: tuple[int, ...]) -> Rows:
    """The rows of a table that fit the constants and repeated variables of an atom, as tuples."""
    return _consistent(list(zip(table)) if len(terms) == 1 else table, terms)


def components(edges: Table) -> list[tuple[int, int]]:
    """Each node of an undirected graph, with one node of its connected component.

    >>> components({(1, 2), (3, 2), (4, 5)})
    [(1, 1), (2, 1), (3, 1), (4, 4), (5, 4)]
    """
    neighbours: dict[int, list[int]] = defaultdict(list)
    for one, other in edges:
        neighbours[one].append(other)
        neighbours[other].append(one)
    name: dict[int, int] = {}
    for node in sorted(neighbours):
        if node not in name:
            name |= dict.fromkeys(reachable([node], neighbours.__getitem__), node)
    return list(name.items())


def _consistent(rows: Rows, terms: tuple[int, ...]) -> Rows:
    for place, term in enumerate(terms):
        if term >= 0:
            rows = [row for row in rows if row[place] == term]
        elif (first := terms.index(term)) < place:
            rows = [row for row in rows if row[place] == row[first]]
    return rows


def _column(rows: Rows, terms: tuple[int, ...], term: int) -> Iterable[int]:
    return map(itemgetter(terms.index(term)), rows) if term < 0 else repeat(term, len(rows))


def projection(rows: Rows, terms: tuple[int, ...], wanted: Collection[int]) -> Rows:
    """Some of the terms of each row. A constant among them stands for itself."""
    if not wanted:
        return [()] * len(rows)
    return list(zip(*(_column(rows, terms, term) for term in wanted), strict=True))


def _tested(
    rows: Rows, terms: tuple[int, ...], test: Atom, builtins: Builtins, budget: Budget
) -> tuple[Rows, tuple[int, ...]]:
    """The rows that pass, with more columns if the test computes some. Each input is tried once."""
    if test.relation == UNEQUAL:
        pairs = projection(rows, terms, test.terms)
        return [row for row, (one, other) in zip(rows, pairs, strict=True) if one != other], terms
    bound = builtins.calls[test.relation.symbol].bound
    given = [term for term, is_bound in zip(test.terms, bound, strict=True) if is_bound]
    inputs = projection(rows, terms, given)
    results = {}
    for arguments in sorted(set(inputs)):
        budget.check()
        results[arguments] = builtins.call(test.relation.symbol, *arguments)
    terms += tuple(term for term, is_bound in zip(test.terms, bound, strict=True) if not is_bound)
    rows = [row + more for row, key in zip(rows, inputs, strict=True) for more in results[key]]
    return _consistent(rows, terms), terms
