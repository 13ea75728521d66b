"""The grammar of SPARQL 1.1 queries, and the rules on the scope of their variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from elasp.model import Literal, Variable
from elasp.sparql.expressions import FormulaParser
from elasp.sparql.query import (
    Aggregate,
    Assignment,
    Bind,
    Block,
    Element,
    Formula,
    FunctionCall,
    GroupPattern,
    InlineData,
    LeftJoin,
    Minus,
    Node,
    Path,
    Pattern,
    Query,
    Select,
    Service,
    Union,
    choices_in,
    subformulas,
)
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import RdfTerm, Row, canonical, respelt
from elasp.syntax.common.iris import file_iri
from elasp.syntax.common.names import Names

T = TypeVar("T")

_CLAUSES = ("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES", "}")
_MOST_ROWS = 10**17

Scope = dict[str, None]
"""The variables that a pattern may bind, in the order in which they are written."""


def parse(
    text: str,
    names: Names,
    file: str | None = None,
    *,
    stated: bool = False,
    prefixes: Mapping[str, str] | None = None,
    base: str | None = None,
) -> Query:
    """Parse a query. Raises `InputError` with the line of what is wrong.

    `names` supplies the ontology's prefixes, and `prefixes` may add to them. Relative IRIs are
    resolved against the `file` that the text came from, or else against `base`. Literals are
    matched by value, unless the query is for the `stated` triples.
    """
    base = file_iri(file) if file and not file.startswith("<") else base
    return Parser(
        Scanner(text, file, names, base, prefixes), Query(file, by_value=not stated)
    ).query()


def parse_term(text: str, names: Names) -> RdfTerm:
    """Read an IRI, a prefixed name or a literal."""
    scanner = Scanner(text, None, names, None)
    term = scanner.literal() if scanner.at_literal() else scanner.iri().iri
    scanner.expect_kind("end", "its end")
    return term


class Parser(FormulaParser):
    """A recursive descent parser for one query. It fills in the `Query` that it is given."""

    _is_remote = False
    """Whether the parser is inside a SERVICE, whose patterns are sent away and not matched here."""

    # ---- Query forms

    def query(self) -> Query:
        """Read the whole text, and give the finished query."""
        scanner, query = self._in, self._query
        scanner.prologue()
        query.base, query.form = scanner.base, scanner.token.text.upper()
        if scanner.at("SELECT"):
            query.select = self._select(top=True)
        elif scanner.skip("CONSTRUCT"):
            self._construct()
        elif scanner.skip("ASK"):
            self._where(query.select, top=True)
            self._modifiers(query.select)
        elif scanner.skip("DESCRIBE"):
            self._describe()
        elif scanner.at("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "WITH"):
            raise scanner.error(
                "This is an update, and elasp only answers queries here",
                "In Python, give it to `as_graph().update`",
            )
        else:
            raise scanner.unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        scanner.expect_kind("end", "its end")
        query.variables = scanner.variables_since(0)
        return query

    def _select(self, top: bool) -> Select:
        scanner, select = self._in, Select()
        scanner.expect("SELECT")
        select.distinct = scanner.skip("DISTINCT", "REDUCED")
        self._aggregates, columns = select.aggregates, list[str]()
        if not scanner.skip("*"):
            while not columns or scanner.token.kind == "variable" or scanner.at("("):
                if scanner.at("("):
                    select.assignments.append(self._assignment())
                    columns.append(select.assignments[-1].variable)
                else:
                    columns.append(self._variable())
        self._where(select, top)
        bound = self._modifiers(select)
        if select.keys or select.aggregates:
            self._check_grouped(select, columns, bound)
        for variable, _ in select.assignments:
            self._check_unbound(variable, bound)
            bound[variable] = None
        select.columns = list(dict.fromkeys(columns or bound))
        return select

    def _check_grouped(self, select: Select, columns: list[str], keys: Scope) -> None:
        """Refuse a selected variable that is neither a key of GROUP BY nor inside an aggregate."""
        if not columns:
            raise self._in.invalid("a query that groups its rows cannot select *")
        formulas, known = dict(select.assignments), {*keys}
        known.update(aggregate.variable for aggregate in select.aggregates)
        for column in columns:
            for part in subformulas(formulas.get(column, Variable(column))):
                if isinstance(part, Variable) and part.name not in known:
                    cause = f"The query is not valid SPARQL: ?{part.name} is selected, not grouped"
                    raise self._in.error(cause, "Add it to GROUP BY, or put it in an aggregate")
            known.add(column)

    def _check_unbound(self, variable: str, scope: Scope) -> None:
        if variable in scope:
            raise self._in.invalid(f"?{variable} is bound already, so it cannot stand after AS")

    def _assignment(self) -> Assignment:
        self._in.expect("(")
        formula = self._expression()
        self._in.expect("AS")
        variable = self._variable()
        self._in.expect(")")
        return Assignment(variable, formula)

    def _construct(self) -> None:
        scanner, query, select = self._in, self._query, self._query.select
        if short := not scanner.at("{"):
            self._dataset()
            scanner.expect("WHERE")
        scanner.expect("{")
        template = self._template("CONSTRUCT")
        scanner.expect("}")
        query.template = [p._replace(object=self._in_template(p.object)) for p in template]
        if short:
            query.blocks.append(Block(template))
            select.where.elements.append(query.blocks[-1])
            select.scope = list(self._reader.variables)
        else:
            self._where(select, top=True)
        select.columns = list(self._modifiers(select))

    def _template(self, owner: str) -> list[Pattern]:
        start, template = len(self._in.spelt), self._reader.triples()
        if "/" in self._in.spelt[start:] or any(isinstance(p.verb, Path) for p in template):
            raise self._in.invalid(f"the template of {owner} cannot hold a property path")
        return template

    def _in_template(self, node: Node) -> Node:
        return respelt(node) if self._query.by_value and isinstance(node, Literal) else node

    def _describe(self) -> None:
        scanner, select = self._in, self._query.select
        everything, line = scanner.skip("*"), scanner.token.line
        subjects: list[Node] = []
        while not (subjects or everything) or scanner.at_iri() or scanner.token.kind == "variable":
            is_variable = scanner.token.kind == "variable"
            subjects.append(Variable(self._variable()) if is_variable else scanner.iri())
        self._dataset()
        if scanner.at("WHERE", "{"):
            self._where(select, top=True)
        select.columns = list(self._modifiers(select))
        subjects += map(Variable, select.columns if everything else ())
        verb, object_ = (Variable(self._reader.hidden_variable()) for _ in range(2))
        self._query.described = [Pattern(subject, verb, object_, line) for subject in subjects]

    def _dataset(self) -> None:
        while self._in.skip("FROM"):
            if self._in.at("NAMED"):
                raise self._no_named_graphs()
            self._query.documents.append(self._in.iri().iri)

    def _no_named_graphs(self) -> Exception:
        cause = "There are no named graphs: all files are read as one knowledge base"
        return self._in.error(cause, "Leave out GRAPH and FROM NAMED")

    def _where(self, select: Select, top: bool) -> None:
        if top:
            self._dataset()
        self._in.skip("WHERE")
        select.where, scope = self._group()
        select.scope = list(scope)

    # ---- Solution modifiers

    def _modifiers(self, select: Select) -> Scope:
        """Read the clauses after WHERE into `select`. Gives the variables left to select."""
        scanner, self._aggregates = self._in, None
        if scanner.skip("GROUP"):
            scanner.expect("BY")
            select.keys = self._conditions(self._group_condition)
        self._aggregates = select.aggregates
        if scanner.skip("HAVING"):
            select.having = self._conditions(self._constraint)
        if scanner.skip("ORDER"):
            scanner.expect("BY")
            select.order = self._conditions(self._order_condition)
        self._aggregates = None
        self._slice(select)
        scope = dict.fromkeys(select.scope)
        if select.keys or select.aggregates:
            scope = {key.variable: None for key in select.keys if key.variable[0] != "."}
            _sample_ungrouped(select, scope)
        if scanner.at("VALUES"):
            select.values = self._values()
            scope |= dict.fromkeys(select.values.variables)
        return scope

    def _conditions(self, read: Callable[[], T]) -> list[T]:
        conditions = [read()]
        while not self._in.at(*_CLAUSES) and self._in.token.kind != "end":
            conditions.append(read())
        return conditions

    def _group_condition(self) -> Assignment:
        scanner, variable = self._in, None
        if scanner.skip("("):
            formula = self._expression()
            variable = self._variable() if scanner.skip("AS") else None
            scanner.expect(")")
        else:
            formula = self._primary()
        if not variable and isinstance(formula, Variable):
            variable = formula.name
        return Assignment(variable or self._reader.hidden_variable(), formula)

    def _order_condition(self) -> tuple[Formula, bool]:
        descending = self._in.at("DESC")
        if self._in.skip("ASC", "DESC") and not self._in.at("("):
            raise self._in.unexpected("(")
        return self._primary(), descending

    def _slice(self, select: Select) -> None:
        """Read LIMIT and OFFSET, in either order."""
        scanner, numbers = self._in, dict[str, int]()
        while scanner.at("LIMIT", "OFFSET") and scanner.token.text.upper() not in numbers:
            keyword = scanner.take().text.upper()
            if scanner.token.kind != "number" or not scanner.token.text.isdigit():
                raise scanner.unexpected("a whole number")
            numbers[keyword] = int(min(float(scanner.take().text), _MOST_ROWS))
        select.offset, select.limit = numbers.get("OFFSET", 0), numbers.get("LIMIT")
        if "OFFSET" in numbers or (numbers and select.order):
            self._query.monotonic = False

    # ---- Graph patterns

    def _unscoped_group(self) -> GroupPattern:
        return self._group()[0]

    def _group(self) -> tuple[GroupPattern, Scope]:
        """Read a graph pattern in braces. Gives it with the variables that it may bind."""
        scanner, group, scope = self._in, GroupPattern([], []), Scope()
        outer, self._aggregates = self._aggregates, None
        with self._reader.nested():
            scanner.expect("{")
            if scanner.at("SELECT"):
                group.elements.append(select := self._select(top=False))
                scope = dict.fromkeys(select.columns)
            else:
                while not scanner.at("}"):
                    self._element(group, scope)
                    scanner.skip(".")
            scanner.expect("}")
        self._aggregates, choices = outer, choices_in(group)
        for element in group.elements:
            if isinstance(element, Block):
                element.choices = choices
        return group, scope

    def _element(self, group: GroupPattern, scope: Scope) -> None:
        """Add what comes next to a group, and its variables to the group's scope."""
        scanner, elements = self._in, group.elements
        last = elements[-1] if elements else None
        if self._reader.at_triple():
            if not isinstance(last, Block):
                elements.append(last := Block([]))
                self._query.blocks += [] if self._is_remote else [last]
            last.patterns += self._reader.triples()
            scope |= self._reader.variables
        elif scanner.skip("FILTER"):
            match self._constraint():
                case FunctionCall("&&", conjuncts):
                    group.filters.extend(conjuncts)
                case formula:
                    group.filters.append(formula)
        elif scanner.skip("BIND"):
            if not isinstance(last, Bind):
                elements.append(last := Bind([]))
            last.assignments.append(assignment := self._assignment())
            self._check_unbound(assignment.variable, scope)
            scope[assignment.variable] = None
        else:
            elements.append(self._nested_element(scope))

    def _nested_element(self, scope: Scope) -> Element:
        scanner = self._in
        if scanner.at("{"):
            groups = [self._inner_group(scope)]
            while scanner.skip("UNION"):
                groups.append(self._inner_group(scope))
            return Union(groups)
        if scanner.skip("OPTIONAL"):
            self._query.monotonic = False
            return LeftJoin(self._inner_group(scope))
        if scanner.skip("MINUS"):
            self._query.monotonic = False
            group, variables = self._group()
            return Minus(group, tuple(variables))
        if scanner.at("VALUES"):
            values = self._values()
            scope |= dict.fromkeys(values.variables)
            return values
        if scanner.at("GRAPH") and not self._is_remote:
            raise self._no_named_graphs()
        if scanner.skip("SERVICE", "GRAPH"):
            return self._service(scope)
        raise scanner.unexpected("a triple pattern or }")

    def _inner_group(self, scope: Scope) -> GroupPattern:
        group, variables = self._group()
        scope |= variables
        return group

    def _service(self, scope: Scope) -> Service:
        scanner, self._query.calls_service = self._in, True
        silent, is_variable = scanner.skip("SILENT"), scanner.token.kind == "variable"
        endpoint = Variable(self._variable()) if is_variable else scanner.iri()
        if isinstance(endpoint, Variable):
            scope[endpoint.name] = None
        outer, self._is_remote, start = self._is_remote, True, len(scanner.spelt)
        variables = self._group()[1]
        self._is_remote = outer
        scope |= variables
        return Service(endpoint, " ".join(scanner.spelt[start:]), tuple(variables), silent)

    def _values(self) -> InlineData:
        scanner = self._in
        scanner.expect("VALUES")
        is_bracketed, rows = scanner.at("("), list[Row]()
        variables = self._bracketed(self._variable) if is_bracketed else (self._variable(),)
        if len(set(variables)) < len(variables):
            raise scanner.invalid("VALUES names a variable twice")
        scanner.expect("{")
        while not scanner.skip("}"):
            rows.append(self._bracketed(self._value) if is_bracketed else (self._value(),))
            if len(rows[-1]) != len(variables):
                raise scanner.invalid("each row of VALUES needs one term for each variable")
        return InlineData(variables, rows)

    def _bracketed(self, read: Callable[[], T]) -> tuple[T, ...]:
        self._in.expect("(")
        items = []
        while not self._in.skip(")"):
            items.append(read())
        return tuple(items)

    def _value(self) -> RdfTerm | None:
        scanner = self._in
        if scanner.at_literal():
            return canonical(scanner.literal()) if self._query.by_value else scanner.literal()
        return None if scanner.skip("UNDEF") else scanner.iri().iri


def _sample_ungrouped(select: Select, keys: Scope) -> None:
    """In HAVING and ORDER BY, a variable that is not grouped stands for a SAMPLE of it."""
    formulas = [*select.having, *(formula for formula, _ in select.order)]
    read = {part for f in formulas for part in subformulas(f) if isinstance(part, Variable)}
    for name in select.scope:
        if Variable(name) in read and name not in keys and name not in dict(select.assignments):
            select.aggregates.append(Aggregate(name, "SAMPLE", False, Variable(name)))
