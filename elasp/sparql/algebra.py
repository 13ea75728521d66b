"""SPARQL's algebra (SPARQL 1.1, section 18.5), over streams of rows.

Most methods take a relation `given`, whose variables the pattern treats as constants. Usually it is
the one empty row. If the caller binds variables, it is one row with their terms. After EXISTS, it
holds all the outer rows that are being tested, so that they are decided together.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, count, islice
from typing import TYPE_CHECKING

from elasp.model import Variable
from elasp.sparql.matching import Dataset, Match
from elasp.sparql.query import (
    Assignment,
    Bind,
    Block,
    Element,
    Exists,
    Formula,
    FunctionCall,
    GroupPattern,
    InlineData,
    LeftJoin,
    Minus,
    Query,
    Select,
    Service,
    Union,
    variables_in,
    variables_of,
)
from elasp.sparql.relations import UNIT, Clock, Join, RowStream, distinct, join, project, union
from elasp.sparql.terms import Row

if TYPE_CHECKING:
    from elasp.sparql.formulas import Formulas

MOST_SEEDS = 50_000
"""Bindings are passed into a nested group only if at most so many rows come before it."""
SORTED_AT_ONCE = 100_000
"""Under LIMIT, rows are sorted in batches of at least this size, and only the first are kept."""
_MOST_STREAMS = 32
"""Each chained generator adds frames to the stack, so after so many the rows are put in a list."""


class Algebra:
    """Evaluates the patterns of one query over a dataset.

    `bindings` is one row, with the terms that the caller gives for some variables. As the rows are
    read, `caveats` collects what could not be computed.
    """

    def __init__(self, query: Query, dataset: Dataset, clock: Clock, bindings: RowStream) -> None:
        self._query, self._dataset, self._clock, self._bindings = query, dataset, clock, bindings
        self.caveats: list[str] = []

    @cached_property
    def _formulas(self) -> Formulas:
        from elasp.sparql.formulas import Formulas

        return Formulas(self._query, self._clock, self._exists, self.caveats)

    # ---- Solution modifiers

    def select(self, select: Select, given: RowStream) -> RowStream:
        """The solutions of a query or subquery, after all its modifiers. `given` has one row."""
        relation = self._group(select.where, given, given)
        if select.keys or select.aggregates:
            relation = join(given, self._grouped(select, relation), self._clock)
        relation = self._filtered(relation, select.having)
        if select.values:
            relation = join(relation, _inline(select.values), self._clock)
        if select.assignments:
            relation = self._formulas.extend(relation, select.assignments)
        if select.is_ordered:
            return self._ordered(select, relation)
        result = project(relation, select.columns)
        return (
            result._replace(rows=distinct(result.rows, self._clock)) if select.distinct else result
        )

    def _grouped(self, select: Select, relation: RowStream) -> RowStream:
        """GROUP BY and the aggregates: one row for each group."""
        from elasp.sparql.aggregates import grouped

        relation, keys = self._computed(relation, [key.formula for key in select.keys], "key")
        formulas = [each.formula for each in select.aggregates if each.formula is not None]
        # An aggregate may read the name that GROUP BY gives to a key.
        named = [
            Assignment(k.variable, Variable(c)) for k, c in zip(select.keys, keys, strict=True)
        ]
        relation = self._formulas.extend(
            relation, [each for each in named if each.variable not in relation.variables]
        )
        relation, columns = self._computed(relation, formulas, "member")
        read = iter(columns)
        aggregates = [
            (a, select.scope if a.formula is None else [next(read)]) for a in select.aggregates
        ]
        rows = grouped(relation, keys, aggregates, self._clock, self._formulas.refused)
        variables = (*(k.variable for k in select.keys), *(a.variable for a in select.aggregates))
        return RowStream(variables, rows, frozenset(variables))

    def _computed(
        self, relation: RowStream, formulas: list[Formula], stem: str
    ) -> tuple[RowStream, list[str]]:
        """The relation with a column for each formula, and the names of those columns.

        A variable is its own column. The others get hidden names that are made from `stem`.
        """
        names = [
            f.name if isinstance(f, Variable) else f".{stem}{n}" for n, f in enumerate(formulas)
        ]
        pairs = zip(names, formulas, strict=True)
        assignments = [Assignment(name, f) for name, f in pairs if not isinstance(f, Variable)]
        return self._formulas.extend(relation, assignments) if assignments else relation, names

    def _ordered(self, select: Select, relation: RowStream) -> RowStream:
        """ORDER BY, with ties broken by the columns, and then DISTINCT, OFFSET and LIMIT."""
        from elasp.sparql.ordering import sort_rows

        relation, keys = self._computed(relation, [formula for formula, _ in select.order], "order")
        width, relation = len(select.columns), project(relation, select.columns + keys)
        conditions = [(width + n, descending) for n, (_, descending) in enumerate(select.order)]
        end = None if select.limit is None else select.offset + select.limit
        stream, kept = iter(relation.rows), list[Row]()
        while batch := list(islice(stream, None if end is None else max(end, SORTED_AT_ONCE))):
            kept = sort_rows(kept + batch, conditions, width)
            if select.distinct:
                firsts: dict[Row, Row] = {}
                for row in kept:
                    firsts.setdefault(row[:width], row)
                kept = list(firsts.values())
            kept = kept[:end]
        rows = [row[:width] for row in kept[select.offset :]] if keys else kept[select.offset :]
        return RowStream(tuple(select.columns), rows, relation.optional)

    # ---- Groups

    def _group(self, group: GroupPattern, start: RowStream, given: RowStream) -> RowStream:
        """The solutions of a group, joined to the rows of `start`."""
        relation, filters = self._unfiltered(group, start, given)
        return self._filtered(relation, filters)

    def _unfiltered(
        self, group: GroupPattern, start: RowStream, given: RowStream
    ) -> tuple[RowStream, list[Formula]]:
        """A group's elements joined to `start`, and the filters that could not be applied early."""
        relation, filters = start, list(group.filters)
        for number, element in enumerate(group.elements, 1):
            if isinstance(element, Block):
                relation = self._block(element, relation, given, filters)
            else:
                relation = self._apply_ready_filters(
                    self._element(element, relation, given), filters
                )
            if number % _MOST_STREAMS == 0:
                relation = relation.stored()
        return relation, filters

    def _apply_ready_filters(self, relation: RowStream, filters: list[Formula]) -> RowStream:
        """Filter pushdown: apply the filters whose variables every row binds already.

        They are removed from the list `filters`.
        """
        if not filters:
            return relation
        from elasp.sparql.formulas import is_volatile

        is_ready = [relation.binds(variables_in(f)) and not is_volatile(f) for f in filters]
        ready = [formula for formula, now in zip(filters, is_ready, strict=True) if now]
        filters[:] = [formula for formula, now in zip(filters, is_ready, strict=True) if not now]
        return self._filtered(relation, ready)

    def _filtered(self, relation: RowStream, filters: list[Formula]) -> RowStream:
        if not filters:
            return relation
        return self._formulas.filter(
            relation, FunctionCall("&&", tuple(filters)) if filters[1:] else filters[0]
        )

    def _block(
        self, block: Block, relation: RowStream, given: RowStream, filters: list[Formula]
    ) -> RowStream:
        """The rows joined with a basic graph pattern.

        The join order is greedy: next comes the triple pattern that is expected to give the fewest
        rows.
        """
        matches = [
            Match(pattern, graph, self._dataset, self._clock, given.variables)
            for pattern, graph in self._dataset.patterns(block)
        ]
        joins = count(1)
        while matches:
            self._clock.check()
            bound = set(relation.variables) - relation.optional
            best = min(matches, key=lambda m: m.fan_out(bound)) if matches[1:] else matches[0]
            matches.remove(best)
            if closing := next((m for m in matches if m.closes_cycle(best, relation)), None):
                matches.remove(closing)
                relation = best.extend_with(closing, relation)
            else:
                relation = best.extend(relation)
            relation = self._apply_ready_filters(relation, filters)
            if matches and next(joins) % _MOST_STREAMS == 0:
                relation = relation.stored()
        return relation

    def _element(self, element: Element, left: RowStream, given: RowStream) -> RowStream:
        """The rows so far, combined with the next element of their group, other than a `Block`."""
        clock = self._clock
        match element:
            case Bind(assignments):
                return self._formulas.extend(left, assignments)
            case InlineData():
                return join(left, _inline(element), clock)
            case Select():
                return join(left, self._subquery(element, given), clock)
            case Service():
                from elasp.sparql.services import join_service

                return join_service(left, element, self._query, clock)
            case Union(groups):
                left, starts = self._seeded(left, groups, given)
                branches = zip(groups, starts, strict=True)
                return join(left, union([self._group(*each, given) for each in branches]), clock)
            case LeftJoin(group):
                left, (start,) = self._seeded(left, [group], given)
                right, filters = self._unfiltered(group, start, given)
                pairs = Join(left, right, clock)
                return pairs.outer([self._formulas.condition(f, pairs.variables) for f in filters])
            case Minus(group, variables):
                left, (start,) = self._seeded(left, [group], given)
                return Join(left, self._group(group, start, given), clock).minus(variables)
        raise AssertionError(element)

    def _seeded(
        self, left: RowStream, groups: list[GroupPattern], given: RowStream
    ) -> tuple[RowStream, list[RowStream]]:
        """Sideways information passing: for each nested group, the rows that it starts from.

        If a group begins with triple patterns, only those of its solutions matter that agree with a
        row of `left`. So it starts from the distinct terms that `left` has for the variables of
        these patterns.

        That consumes rows of `left`, so the first result is a relation to use in its place.
        """
        if left is given:
            return left, [given] * len(groups)
        stream = iter(left.rows)
        head = list(islice(stream, MOST_SEEDS + 1))
        if len(head) > MOST_SEEDS:
            return left._replace(rows=chain(head, stream)), [given] * len(groups)
        left, starts = left._replace(rows=head), []
        for group in groups:
            first = group.elements[0] if group.elements else None
            patterns = self._dataset.patterns(first) if isinstance(first, Block) else ()
            names = [name for p, _ in patterns for name in variables_of(p) if left.binds([name])]
            seeds = project(left, dict.fromkeys([*given.variables, *names]))
            starts.append(seeds._replace(rows=list(dict.fromkeys(seeds.rows))))
        return left, starts

    def _subquery(self, select: Select, given: RowStream) -> RowStream:
        """The solutions of a subquery.

        Of the given variables it sees only the caller's and those that it selects. It runs once for
        each combination of their terms.
        """
        outer = self._bindings.variables
        seen = tuple(name for name in given.variables if name in select.columns or name in outer)
        if not seen:
            return self.select(select, UNIT)
        keys = dict.fromkeys(project(given, seen).rows)
        starts = (RowStream(seen, [key]) for key in keys)
        parts = [join(self.select(select, start), start, self._clock).stored() for start in starts]
        return union(parts)

    def _exists(self, formula: Exists, rows: RowStream) -> Iterator[Row]:
        """Those of the rows for which the pattern after EXISTS has a solution."""
        missing, given = set(rows.rows), join(self._bindings, rows, self._clock).stored()
        found = project(self._group(formula.group, given, given), rows.variables)
        for row in found.rows:
            if row in missing:
                missing.remove(row)
                yield row
                if not missing:
                    return


def _inline(values: InlineData) -> RowStream:
    """The table after VALUES as a relation."""
    columns = zip(values.variables, zip(*values.rows, strict=True), strict=False)
    return RowStream(values.variables, values.rows, frozenset(v for v, c in columns if None in c))
