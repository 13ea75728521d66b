"""Rules and tables as a program for clingo, with one predicate for each relation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, count
from typing import Any

from elasp.asp import Atoms, bulk_facts
from elasp.datalog import joins
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, Table, column, row_of
from elasp.datalog.joins import Lookup, Test
from elasp.datalog.rules import HornRule, connected
from elasp.normalize.atoms import UNEQUAL, Atom, Relation, Sort, X, Y, Z, variables

MAX_ROWS, MAX_INSTANCES = 20_000, 2_000_000
"""A program with more facts, or with more possible instances of rules, is ground in a worker
process, where a time limit can stop it."""


def predicate(relation: Relation) -> str:
    """What clingo calls a relation."""
    return f"{relation.sort.name.lower()}{relation.symbol}_{relation.arity}"


def rows_shown(answer: Atoms, name: str, arity: int) -> Sequence[Any]:
    """The atoms of a predicate, as the rows of a table."""
    if arity == 0:
        return [()] * bool(answer[name])
    return answer.column(name) if arity == 1 else answer[name]


def in_plain_datalog(rule: HornRule, *roots: Relation) -> list[HornRule]:
    """The rule as clingo can take it. Only one that asks for connected components changes.

    Each node then starts a component that is named after it, which is right but quadratic. With
    `roots`, only the nodes in those relations do.
    """
    if rule.head.relation.sort != Sort.COMPONENT:
        return [rule]
    component, edge = rule.head.relation, rule.body[0].relation
    return [
        HornRule(component.of(node, name), (*start, edge.of(*ends)))
        for ends in ((X, Y), (Y, X))
        for node, name, start in ((X, X, [r.of(X) for r in roots]), (Y, Z, [component.of(X, Z)]))
    ]


class ProgramText:
    """A program that is being written.

    `is_complete` says of a relation whether the database has all its rows. Comparisons on those
    are native; other tests are calls to Python.
    """

    def __init__(
        self, database: Database, builtins: Builtins, is_complete: Callable[[Relation], bool]
    ) -> None:
        self.has_calls = False
        self._database, self._builtins, self._is_complete = database, builtins, is_complete
        self._rules: list[str] = []
        self._tables: dict[str, tuple[int, Collection[Any]]] = {}
        self._numbers = count()
        self._joins: list[int] = []
        self._values = cache(self._find_values)

    def add_table(self, name: str, arity: int, rows: Collection[Any]) -> None:
        """State some facts."""
        self._tables[name] = (arity, rows)

    def add_relation(self, relation: Relation) -> str:
        """State the rows that a relation has so far. Gives its predicate."""
        self.add_table(name := predicate(relation), relation.arity, self._database[relation])
        return name

    def add_text(self, text: str) -> None:
        """Add some ASP as it is."""
        self._rules.append(text)

    def atom(self, atom: Atom) -> str:
        """An atom as clingo reads it."""
        return joins.atom_text(self.add_relation(atom.relation), self._terms(atom))

    def add_rule(self, rule: HornRule) -> None:
        """Add a rule, and the tables that it reads."""
        head, atoms = rule.head, self._without_implied(rule.lookups)
        tests = [atom for atom in rule.body if atom.is_test]
        self.note_join(len(variables(*atoms)))
        for lookups, conditions in self._variants(head, atoms, tests):
            self._rules += joins.planned(
                predicate(head.relation), self._terms(head), lookups, conditions, self._new_name
            )

    def note_join(self, variable_count: int) -> None:
        """Take into account a rule with so many variables."""
        self._joins.append(variable_count)

    def may_explode(self, terms: int) -> bool:
        """Whether grounding could take long, over a universe of so many terms."""
        rows = sum(len(rows) for _, rows in self._tables.values())
        return rows > MAX_ROWS or sum(terms**arity for arity in self._joins) > MAX_INSTANCES

    @property
    def predicates(self) -> set[str]:
        """Those whose tables it states."""
        return set(self._tables)

    def texts(self, stated: Container[str] = ()) -> Iterator[str]:
        """The program in pieces, less the tables that an earlier one has `stated`."""
        tables = (
            bulk_facts(name, arity, rows) if arity else f"{name}(0).\n"
            for name, (arity, rows) in self._tables.items()
            if rows and name not in stated
        )
        return chain(tables, ["".join(self._rules)])

    def _new_name(self) -> str:
        return f"step{next(self._numbers)}"

    def _terms(self, atom: Atom) -> tuple[int, ...]:
        return tuple(map(self._database.find, atom.terms))

    def _without_implied(self, atoms: list[Atom]) -> list[Atom]:
        """Leave out a class that holds of everything that another atom can match."""
        database = self._database
        complete = [atom for atom in atoms if self._is_complete(atom.relation)]

        def is_implied(atom: Atom) -> bool:
            return any(
                database[atom.relation].issuperset(column(database[other], other.arity, position))
                for other, terms in complete
                for position, term in enumerate(terms)
                if other.arity > 1 and atom.terms == (term,) and term < 0
            )

        return [atom for atom in atoms if not (atom in complete and is_implied(atom))]

    def _lookup(self, atom: Atom) -> Lookup:
        name, terms = self.add_relation(atom.relation), self._terms(atom)
        if self._is_complete(atom.relation):
            return Lookup(
                name,
                terms,
                cache(partial(_measure, self._database[atom.relation], terms)),
                is_measured=True,
            )
        return Lookup(name, terms, cache(partial(self._guess, terms)))

    def _guess(self, terms: Sequence[int]) -> tuple[float, Mapping[int, float]]:
        """A relation that is still being derived is taken to be somewhat larger than the others."""
        largest = max(len(rows) for _, rows in self._tables.values())
        distinct = {term: float(largest) for term in terms if term < 0}
        return largest * 4.0 ** (len(distinct) - 1), distinct

    def _test(self, atom: Atom) -> Test:
        terms = self._terms(atom)
        if atom.relation == UNEQUAL:
            return Test("{0} != {1}", terms)
        self.has_calls = True
        bound = self._builtins.calls[atom.relation.symbol].bound
        inputs = "".join(f",{{{place}}}" for place, given in enumerate(bound) if given)
        outputs = "".join(f"{{{place}}}," for place, given in enumerate(bound) if not given)
        return Test(f"({outputs}) = @call({atom.relation.symbol}{inputs})", terms)

    # ---- Native comparisons

    def _variants(
        self, head: Atom, atoms: list[Atom], tests: list[Atom]
    ) -> Iterator[tuple[list[Lookup], list[Test]]]:
        """Bodies that together match what the rule's body does.

        The first compares ranks, and so covers the values that have one. For each variable that
        may hold another value, such as a string among numbers, one more body calls Python.
        """
        sources = {t: a for a in atoms if self._is_complete(a.relation) for t in variables(a)}
        native = [
            test
            for test in tests
            if self._builtins.operator(test) and sources.keys() >= set(variables(test))
        ]
        ranks: dict[int, Mapping[int, int]] = {}
        while unranked := [test for test in native if not ranks.keys() >= set(variables(test))]:
            from elasp.datalog.ranks import ranks as rank

            group = connected(native, unranked[0].terms)
            constants = {term for test in group for term in test.terms if term >= 0}
            pool = constants.union(*(self._values(v, sources[v]) for v in variables(*group)))
            ranked = rank(pool, self._builtins.terms.values)
            if constants <= ranked.keys():
                ranks |= dict.fromkeys(variables(*group), ranked)
            else:
                native = [test for test in native if test not in group]
        native = [test for test in native if variables(test)]
        others = [test for test in tests if test not in native]
        yield self._ranked_body(head, atoms, native, others, sources, ranks)
        for variable in ranks:
            if odd := self._values(variable, sources[variable]).difference(ranks[variable]):
                self.add_table(name := self._new_name(), 1, odd)
                only_odd = Lookup(name, (variable,), partial(_measure, odd, (variable,)))
                yield [only_odd, *map(self._lookup, atoms)], list(map(self._test, tests))

    def _find_values(self, variable: int, atom: Atom) -> Table:
        position = atom.terms.index(variable)
        return set(column(self._database[atom.relation], atom.relation.arity, position))

    def _ranked_body(
        self,
        head: Atom,
        atoms: list[Atom],
        native: list[Atom],
        others: list[Atom],
        sources: Mapping[int, Atom],
        ranks: Mapping[int, Mapping[int, int]],
    ) -> tuple[list[Lookup], list[Test]]:
        """The body with each source of compared values replaced by a table that has their ranks."""
        lowest = min(variables(*atoms), default=0)
        rank_variable = {variable: lowest + variable for variable in ranks}
        comparisons = []
        for test in native:
            if self._builtins.operator(test) == "=" and len(variables(test)) == 2:
                kept, gone = (rank_variable[term] for term in test.terms)  # An equijoin
                rank_variable = {v: kept if r == gone else r for v, r in rank_variable.items()}
            else:
                comparisons.append(test)
        lookups = []
        for atom in atoms:
            if not (compared := [variable for variable in ranks if sources[variable] == atom]):
                lookups.append(self._lookup(atom))
                continue
            elsewhere = variables(head, *others, *(other for other in atoms if other != atom))
            terms = self._terms(atom)
            places = [
                place
                for place, term in enumerate(terms)
                if term not in compared or term in elsewhere or terms.count(term) > 1
            ]
            table = list(self._database[atom.relation])
            columns: list[Iterable[int | None]] = [column(table, len(terms), p) for p in places]
            columns += (
                map(ranks[v].get, column(table, len(terms), terms.index(v))) for v in compared
            )
            ranked = list(zip(*columns, strict=True))
            if not all(ranks[v].keys() >= self._values(v, atom) for v in compared):
                ranked = [row for row in ranked if None not in row]
            rows = ranked if len(columns) > 1 else list(map(row_of, ranked))
            self.add_table(name := self._new_name(), len(columns), rows)
            terms = (*(terms[place] for place in places), *(rank_variable[v] for v in compared))
            lookups.append(
                Lookup(name, terms, cache(partial(_measure, rows, terms)), is_measured=True)
            )
        tests = list(map(self._test, others))
        for test in comparisons:
            rank = ranks[variables(test)[0]]
            terms = tuple(rank_variable[term] if term < 0 else rank[term] for term in test.terms)
            tests.append(Test(f"{{0}} {self._builtins.operator(test)} {{1}}", terms))
        return lookups, tests


def _measure(rows: Collection[Any], terms: Sequence[int]) -> tuple[float, Mapping[int, float]]:
    counts = [len(set(column(rows, len(terms), place))) or 1 for place in range(len(terms))]
    size = float(len(rows))
    for term, distinct in zip(terms, counts, strict=True):
        size /= distinct if term >= 0 else 1
    return size, {t: min(size, n) for t, n in zip(terms, counts, strict=True) if t < 0}
