"""Running a query on pyoxigraph, within the budget and to the same result every time."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count
from typing import TYPE_CHECKING, NamedTuple

import pyoxigraph as ox

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.model import AnonymousIndividual, Literal
from elasp.sparql.graph import CertainGraph
from elasp.sparql.numbers import DECIMAL, FLOATING, INTEGER, RATIONAL
from elasp.sparql.planning import Plan
from elasp.sparql.terms import Term, from_oxigraph

if TYPE_CHECKING:
    from elasp.sparql.exact import Exact

Row = tuple[Term | None, ...]

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0
"""A query may run so long even when the time is up, to show what is certain so far."""
_STACK_BYTES = 256 * 2**20
"""pyoxigraph recurses along a chain of UNIONs or operators."""

_NUMBERS = {INTEGER, DECIMAL, RATIONAL, *FLOATING}
_NUMERAL = re.compile(r"-?(INF|[0-9]+(\.[0-9]+)?(E-?[0-9]{1,3})?|[0-9]+/[1-9][0-9]*)")


class Solutions(NamedTuple):
    """The rows of CONSTRUCT and DESCRIBE are triples, and ASK has one row for yes."""

    rows: list[Row]
    caveats: list[str]


def evaluate(plan: Plan, graph: CertainGraph, network: bool = False) -> Solutions:
    """The answer over the certain triples. Raises `Inconsistent` and `InputError`."""
    query = plan.query
    if query.calls_service and not network:
        cure = "Allow it with --fetch-imports (network=True)"
        raise InputError("SERVICE needs the network", query.file, cure=cure)
    caveats, long_numbers = graph.provide(plan.topics)
    exact = None
    if long_numbers or query.needs_exact:
        from elasp.sparql.exact import Exact

        exact = Exact()
    run = _Run(plan, graph.store, exact)
    caveats += [*plan.caveats, *_patiently(run, graph.budget)]
    rows = run.rows()
    if query.form == "ASK" and rows and query.monotonic:
        caveats = []
    if caveats and not query.monotonic:
        caveats.append(
            "The query negates, aggregates, skips rows or has optional parts, so with facts "
            "missing some of its rows may be untrue."
        )
    return Solutions(rows, [*caveats, *exact.caveats] if exact else caveats)


class _Run:
    """One evaluation. Rows gather as they are found, so that it can be cut short."""

    def __init__(self, plan: Plan, store: ox.Store, exact: Exact | None) -> None:
        self._plan, self._query, self._store, self._exact = plan, plan.query, store, exact
        self._found: list[tuple[object, ...]] = []
        self.abandoned = False

    def __call__(self) -> None:
        try:
            self._gather()
        except SyntaxError as error:
            raise self._malformed(str(error)) from None
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(f"The query failed: {error}", self._query.file) from None

    def _gather(self) -> None:
        # One word a line, so that the place of an error leads back to the user's line.
        exact = self._exact
        text = "\n".join(
            word.exact if exact and word.exact else word.text for word in self._plan.words
        )
        graphs = [ox.NamedNode(name) for name in self._plan.graphs]
        result = self._store.query(
            text.encode(errors="replace").decode(),
            default_graph=[ox.DefaultGraph(), *graphs] if graphs else None,
            custom_functions=exact.functions if exact else None,
            custom_aggregate_functions=exact.aggregates if exact else None,
        )
        if isinstance(result, ox.QueryBoolean):
            self._found += [()] * bool(result)
        elif (
            isinstance(result, ox.QueryTriples)
            or [variable.value for variable in result.variables] == self._query.columns
        ):
            self._keep(map(tuple, result))
        else:
            self._keep(tuple(row[name] for name in self._query.columns) for row in result)

    def _keep(self, rows: Iterable[tuple[object, ...]]) -> None:
        for row in rows:
            if self.abandoned:
                return
            self._found.append(row)

    def _malformed(self, message: str) -> InputError:
        words = self._plan.words
        place = re.match(r"error at (\d+):\d+: (.*)", message, re.DOTALL)
        line = words[min(int(place[1]), len(words)) - 1].line if place else None
        # Among the things that it expected, pyoxigraph lists the rules that were broken.
        reasons = re.findall(r"(?:of|expected|,) ([A-Z][A-Za-z]* [^,\[\]\"']+)", message)
        reason = f": {reasons[-1].strip()}" if reasons else ""
        return InputError(f"The query is not valid SPARQL{reason}", self._query.file, line)

    def rows(self) -> list[Row]:
        """In a fixed order, and with blank nodes numbered in the order in which they appear."""
        found, blanks = self._found[:], count(1)
        if self._query.form != "SELECT":
            found = list(dict.fromkeys(found))
        terms: dict[object, Term | None] = dict.fromkeys(chain.from_iterable(found))
        for native in terms:
            if isinstance(native, ox.BlankNode):
                terms[native] = AnonymousIndividual(f"b{next(blanks)}")
            elif native is not None:
                terms[native] = from_oxigraph(native)
        if not self._query.ordered:
            in_order = sorted(terms, key=lambda native: _order(terms[native]))
            rank = dict(zip(in_order, count())).__getitem__
            found.sort(key=lambda row: tuple(map(rank, row)))
        return [tuple(map(terms.__getitem__, row)) for row in found]


def _order(term: Term | None) -> tuple[object, ...]:
    """As under ORDER BY: unbound, blank nodes, IRIs, and then literals with numbers by size."""
    if term is None:
        return (0,)
    if isinstance(term, AnonymousIndividual):
        return 1, len(term.label), term.label
    if not isinstance(term, Literal):
        return 2, term.iri
    if term.datatype in _NUMBERS and _NUMERAL.fullmatch(term.lexical):
        above, _, below = term.lexical.partition("/")
        size = Decimal(above)
        return 3, Fraction(size) / Fraction(Decimal(below)) if below else size, term
    return 4, term


def _patiently(run: _Run, budget: Budget) -> list[str]:
    """Evaluate in a thread, so that this one hears the clock and Ctrl-C. Gives the caveats."""
    failures: list[BaseException] = []

    def work() -> None:
        try:
            run()
        except BaseException as failure:
            failures.append(failure)

    usual = threading.stack_size(_STACK_BYTES)
    try:
        thread = threading.Thread(target=work, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    grace = time.monotonic() + _GRACE_SECONDS
    try:
        while thread.is_alive():
            thread.join(_POLL_SECONDS)
            if thread.is_alive() and time.monotonic() > grace:
                budget.report("Evaluating the query")
    except Stopped as stop:
        return [str(stop)]
    finally:
        run.abandoned = True
    if failures:
        raise failures[0]
    return []
