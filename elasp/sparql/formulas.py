"""Compiles SPARQL's expressions to Python functions of a row, for FILTER, BIND and SELECT.

Such a function gives None both for an unbound variable and for an error.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import count, repeat
from operator import call, itemgetter

from elasp.data import TooLarge, literal_of
from elasp.data.builtins.arguments import WrongType
from elasp.data.moments import midnight
from elasp.data.numerals import simplest
from elasp.data.values import Moment
from elasp.errors import InputError
from elasp.model import AnonymousIndividual, Literal, Variable
from elasp.sparql.functions import FUNCTIONS, TermFunction, by_oxigraph, plain
from elasp.sparql.operators import boolean, calculate, compare, truth
from elasp.sparql.query import (
    Arithmetic,
    Assignment,
    Constant,
    Exists,
    Formula,
    FunctionCall,
    Query,
    subformulas,
    variables_in,
)
from elasp.sparql.relations import Clock, RowStream, picker, project
from elasp.sparql.terms import RdfTerm, Row, ntriples, resolved

Compute = Callable[[Row], RdfTerm | None]
ExistsFilter = Callable[[Exists, RowStream], Iterable[Row]]
"""Gives those of some rows for which the pattern after EXISTS has a solution.

The rows are all different, and have no unbound variable.
"""

_VOLATILE = {"RAND", "UUID", "STRUUID", "BNODE"}
_REMEMBERED = 2**16
_SOLUTION = ".solution"
"""A hidden column that numbers the rows. BNODE("a") must give one node within each row."""


def is_volatile(formula: Formula) -> bool:
    """Whether the formula can give different results for equal rows, as RAND does."""
    return any(
        isinstance(part, FunctionCall) and part.name in _VOLATILE for part in subformulas(formula)
    )


class Formulas:
    """Evaluates the expressions of one query.

    `matches` decides EXISTS, and a caveat is appended to `caveats` if a value is too large to
    compute.
    """

    def __init__(
        self, query: Query, clock: Clock, matches: ExistsFilter, caveats: list[str]
    ) -> None:
        self._query, self._clock, self._matches, self._caveats = query, clock, matches, caveats
        self._serials = count()

    def refused(self, refusal: TooLarge) -> None:
        """Add a caveat for a value that was too large to compute."""
        caveat = f"{refusal} The query went on without it, so rows may be untrue."
        if caveat not in self._caveats:
            self._caveats.append(caveat)

    def condition(self, formula: Formula, variables: Sequence[str]) -> Callable[[Row], bool]:
        """A filter as a test of rows that have these variables as their columns."""
        compute, _ = self._prepared(formula, RowStream(tuple(variables), ()))
        return lambda row: bool(truth(compute(row)))

    def filter(self, relation: RowStream, formula: Formula) -> RowStream:
        """The rows for which the effective boolean value of the formula is true."""
        compute, rows = self._prepared(formula, relation)
        return relation._replace(rows=(row for row in rows if truth(compute(row))))

    def extend(self, relation: RowStream, assignments: Sequence[Assignment]) -> RowStream:
        """The relation with a column for each assignment, as for BIND.

        If it has that column already, because the variable is given from outside, the rows in which
        the formula gives another term are dropped.
        """
        parts = (part for _, formula in assignments for part in subformulas(formula))
        if is_numbered := any(
            isinstance(part, FunctionCall) and part.name == "BNODE" for part in parts
        ):
            relation = _with_column(relation, _SOLUTION, lambda _: str(next(self._serials)))
        for number, (variable, formula) in enumerate(assignments, 1):
            compute, rows = self._prepared(formula, relation)
            relation = _with_column(relation._replace(rows=rows), variable, compute)
            if number % 64 == 0:  # Each chained generator adds a frame to the stack.
                relation = relation.stored()
        kept = (name for name in relation.variables if name != _SOLUTION)
        return project(relation, kept) if is_numbered else relation

    def _prepared(self, formula: Formula, relation: RowStream) -> tuple[Compute, Iterable[Row]]:
        """The formula as a function of the relation's rows, and the stream of rows to apply it to.

        Unless it is volatile, the function is memoised on the terms that it reads. The stream has
        the relation's own rows, but decides each EXISTS for a whole batch before it yields that
        batch.
        """
        read = [name for name in (*variables_in(formula), _SOLUTION) if name in relation.variables]
        tests: list[_Existence] = []
        compute = self._compiled(formula, read, tests)

        def guarded(terms: Row) -> RdfTerm | None:
            self._clock.check()
            return compute(terms)

        def tested(batch: list[Row]) -> list[Row]:
            for test in tests:
                test.decide(map(pick, batch))
            return batch

        pick, rows = picker(relation.variables, read), relation.rows
        known = guarded if is_volatile(formula) else lru_cache(_REMEMBERED)(guarded)
        if tests:
            batches = self._clock.batches(rows, _REMEMBERED)
            rows = (row for batch in batches for row in tested(batch))
        return lambda row: known(pick(row)), rows

    def _compiled(self, formula: Formula, variables: list[str], tests: list[_Existence]) -> Compute:
        """The formula as a function of rows with these variables. Each EXISTS joins `tests`."""
        if isinstance(formula, Constant):
            term = formula.term
            return lambda _: term
        if isinstance(formula, Variable):
            is_known = formula.name in variables
            return itemgetter(variables.index(formula.name)) if is_known else lambda _: None
        if isinstance(formula, Exists):
            tests.append(_Existence(formula, variables, self._matches))
            return tests[-1]
        parts = [self._compiled(argument, variables, tests) for argument in formula.arguments]
        if isinstance(formula, Arithmetic):
            return self._strict(partial(_from_the_left, formula.operators), parts)
        match formula.name:
            case "&&" | "||":
                return partial(_connective, formula.name == "||", parts)
            case "IN":
                return _membership(parts, formula.arguments[1:])
            case "IF":
                return partial(_choice, parts[0], parts[1], parts[2])
            case "BOUND":
                return lambda row: boolean(parts[0](row) is not None)
            case "COALESCE":
                return lambda row: next((t for p in parts if (t := p(row)) is not None), None)
            case "BNODE":
                solution = self._compiled(Variable(_SOLUTION), variables, tests)
                has_scope = bool(parts) and _SOLUTION in variables
                return self._strict(self._blank_node, [*parts, solution] if has_scope else parts)
        return self._strict(self._function(formula), parts)

    def _strict(self, function: TermFunction, parts: Sequence[Compute]) -> Compute:
        """The function applied to the results of `parts`. It fails if any of them does."""

        def compute(row: Row) -> RdfTerm | None:
            arguments = list(map(call, parts, repeat(row)))
            try:
                return None if None in arguments else function(*arguments)
            except WrongType:
                return None
            except TooLarge as refusal:
                self.refused(refusal)
                return None

        return compute

    def _function(self, formula: FunctionCall) -> TermFunction:
        name, base = formula.name, self._query.base
        if name == "NOW":
            return lambda: self._now
        if name in ("IRI", "URI"):
            return lambda term: term if isinstance(term, str) else resolved(plain(term), base)
        if name in FUNCTIONS:
            is_malformed_cast = ":" in name and len(formula.arguments) != 1
            return (lambda *_: None) if is_malformed_cast else FUNCTIONS[name]
        try:  # A trial call shows whether pyoxigraph has the function, as it has GeoSPARQL's.
            by_oxigraph(ntriples(name), *[name] * len(formula.arguments))
        except RuntimeError:
            cure = "Use the functions of SPARQL 1.1, and casts to XML Schema's datatypes"
            raise InputError(
                f"There is no function <{name}>", self._query.file, cure=cure
            ) from None
        return partial(by_oxigraph, ntriples(name))

    def _blank_node(self, name: RdfTerm | None = None, solution: str = "") -> RdfTerm:
        label = "" if name is None else plain(name)
        return AnonymousIndividual(f"new {solution or next(self._serials)} {label}")

    @cached_property
    def _now(self) -> Literal:
        microseconds = midnight(1970) * 10**6 + time.time_ns() // 1000
        return literal_of(Moment("dateTime", simplest(Fraction(microseconds, 10**6)), 0))


class _Existence:
    """EXISTS, as a function of rows with the given variables."""

    def __init__(self, formula: Exists, variables: Sequence[str], matches: ExistsFilter) -> None:
        self._formula, self._matches = formula, matches
        self._variables = tuple(name for name in variables if name in formula.variables)
        self._key = picker(variables, self._variables)
        self._known: dict[Row, bool] = {}

    def __call__(self, row: Row) -> RdfTerm | None:
        if (key := self._key(row)) not in self._known:
            self.decide([row])
        return boolean(self._known[key])

    def decide(self, rows: Iterable[Row]) -> None:
        """Find the answers for many rows, together for those that bind the same variables."""
        self._known = dict.fromkeys(map(self._key, rows), False)
        alike: dict[tuple[str, ...], list[Row]] = {}
        for key in self._known:
            bound = self._variables
            if None in key:
                bound = tuple(
                    name for name, term in zip(bound, key, strict=True) if term is not None
                )
            alike.setdefault(bound, []).append(key)
        for bound, keys in alike.items():
            given = dict(zip(map(picker(self._variables, bound), keys), keys, strict=True))
            for found in self._matches(self._formula, RowStream(bound, list(given))):
                self._known[given[found]] = True


def _with_column(relation: RowStream, variable: str, compute: Compute) -> RowStream:
    variables, rows, optional = relation
    if variable not in variables:
        extended = (row + (compute(row),) for row in rows)  # noqa: RUF005
        return RowStream((*variables, variable), extended, optional | {variable})
    place = variables.index(variable)
    return relation._replace(rows=(row for row in rows if compute(row) in (None, row[place])))


def _from_the_left(operators: Sequence[str], first: RdfTerm, *operands: RdfTerm) -> RdfTerm | None:
    """Work out arithmetic such as `a - b + c` from left to right."""
    for symbol, operand in zip(operators, operands, strict=True):
        if (result := calculate(symbol, first, operand)) is None:
            return None
        first = result
    return first


def _connective(decisive: bool, parts: Sequence[Compute], row: Row) -> RdfTerm | None:
    """`||` if `decisive` is True, and `&&` if it is False."""
    return _settled(decisive, (truth(part(row)) for part in parts))


def _settled(decisive: bool, outcomes: Iterable[bool | None]) -> RdfTerm | None:
    """Three-valued logic: one outcome that equals `decisive` decides, even if others are errors."""
    otherwise: bool | None = not decisive
    for outcome in outcomes:
        if outcome is decisive:
            return boolean(decisive)
        if outcome is None:
            otherwise = None
    return boolean(otherwise)


def _membership(parts: Sequence[Compute], members: Sequence[Formula]) -> Compute:
    """IN is a disjunction of equalities. A list of IRIs is looked up at once."""
    iris = {m.term for m in members if isinstance(m, Constant) and isinstance(m.term, str)}

    def compute(row: Row) -> RdfTerm | None:
        if (sought := parts[0](row)) is None:
            return None if members else boolean(False)
        if len(iris) == len(members):
            return boolean(sought in iris)
        terms = (part(row) for part in parts[1:])
        return _settled(True, (None if t is None else compare("=", sought, t) for t in terms))

    return compute


def _choice(condition: Compute, then: Compute, otherwise: Compute, row: Row) -> RdfTerm | None:
    holds = truth(condition(row))
    return None if holds is None else then(row) if holds else otherwise(row)
