"""Queries as checks: each row that one finds is a violation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import cast

from elasp.errors import InputError, Undecided
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.results.answers import Rows, Triples
from elasp.results.base import Result, pieces
from elasp.results.querying import TripleSource, Warn, answer
from elasp.sparql.evaluation import require_network
from elasp.sparql.query import Query


class Verification(Result):
    """The answer of `Reasoner.verify`. As a bool it is `passed`, or raises `Undecided`.

    >>> checked = elasp.Reasoner(zoo).verify("SELECT ?x { ?x :age ?n FILTER(?n > 10) }")
    >>> checked.passed, len(checked.violations["query 1"])
    (False, 1)
    """

    def __init__(self, violations: dict[str, Rows | Triples]) -> None:
        super().__init__(chain.from_iterable(rows.caveats for rows in violations.values()))
        self.violations = violations
        """The rows of each query, under the name of its file or as `query 1`, `query 2`..."""
        failed = any(rows.complete and len(rows) for rows in violations.values())
        self.passed = False if failed else True if self.complete else None
        """False if a complete answer has a row; else None if any is incomplete; else True."""

    def __bool__(self) -> bool:
        if self.passed is None:
            raise Undecided(*self.caveats)
        return self.passed

    def _json(self) -> dict[str, object]:
        queries = [
            {"query": name, "violations": len(rows), **rows.to_json()}
            for name, rows in self.violations.items()
        ]
        return {"passed": self.passed, "queries": queries}

    def _text(self, colour: bool) -> str:
        lines: list[str] = []
        for name, rows in self.violations.items():
            name = escaping.terminal(name)
            if count := len(rows):
                heading = f"{paint('FAIL', 'red', colour)} {name}: {count:,} violation"
                lines += [f"{heading}{'s' * (count > 1)}\n", *pieces(rows, "text", colour), "\n"]
            elif rows.complete:
                lines.append(f"{paint('PASS', 'green', colour)} {name}\n")
            else:
                lines.append(f"{paint('UNDECIDED', 'yellow', colour)} {name}\n")
        return "".join(lines).rstrip("\n") + "\n"


def verify(
    queries: Sequence[Query], source: TripleSource, warn: Warn, network: bool
) -> Verification:
    """Run each query on the source, and collect its rows as violations.

    All the queries are checked before any runs, so that a mistake in the last wastes no reasoning.
    A warning that several of them cause is given once.
    """
    if not queries:
        raise InputError("There is nothing to verify", cure="Give one or more queries")
    for query in queries:
        require_network(query, network)
        if query.form == "ASK":
            cure = "Write a SELECT whose rows are the violations"
            raise InputError("ASK does not say what is wrong", query.file, cure=cure)
    warnings: dict[str, None] = {}
    violations: dict[str, Rows | Triples] = {}
    try:
        for number, query in enumerate(queries, 1):
            name = f"query {number}" if query.file in (None, "<query>") else str(query.file)
            rows = answer(query, source, lambda new: warnings.update(dict.fromkeys(new)), network)
            violations[name] = cast(Rows | Triples, rows)
    finally:
        warn(warnings)
    return Verification(violations)
