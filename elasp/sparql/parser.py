"""The grammar of SPARQL 1.1 queries, as far as it takes to know what each part is.

pyoxigraph never sees the user's text, only words that are written here. So no spelling can hide
a SERVICE clause from this parser, or a triple pattern from the planner.
"""

from __future__ import annotations

from collections.abc import Callable

from elasp.model import IRI, Literal, Variable
from elasp.sparql.expressions import ExpressionParser
from elasp.sparql.patterns import PatternReader
from elasp.sparql.query import Blank, Block, Node, Path, Pattern, Query, Word
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import canonical, ntriples
from elasp.syntax.names import Names

_CLAUSES = ("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES", "}")

Scope = dict[str, None]
"""The variables that a pattern may bind, in the order in which they are written."""


def parse(text: str, names: Names, file: str | None = None) -> Query:
    """Read a query. Raises `InputError` with the line of what is wrong."""
    scanner = Scanner(text, file, names)
    stem = "blank"
    while stem in text:
        stem += "_"
    return _Parser(scanner, PatternReader(scanner, stem), Query(file)).query()


def spelt(node: Node | Path, blank: str = "?") -> str:
    """A part of a triple pattern in SPARQL."""
    if isinstance(node, IRI | Literal):
        return ntriples(node)
    if isinstance(node, Path):
        return node.text
    return (blank if isinstance(node, Blank) else "?") + node.name


class _Parser(ExpressionParser):
    def _pass_triples(self, patterns: list[Pattern], blank: str = "?") -> None:
        for subject, verb, object_, line in patterns:
            text = " ".join(spelt(part, blank) for part in (subject, verb, object_))
            self._query.pieces.append(Word(f"{text} .", line))

    # ---- Query forms

    def query(self) -> Query:
        scanner, query = self._in, self._query
        scanner.prologue()
        if scanner.base:
            self._say(f"BASE {ntriples(IRI(scanner.base))}")
        query.form = scanner.token.text.upper()
        if scanner.at("SELECT"):
            query.columns, query.ordered = self._select(top=True)
        elif self._pass("CONSTRUCT"):
            self._construct()
        elif self._pass("ASK"):
            self._modifiers(self._where(top=True))
        elif self._pass("DESCRIBE"):
            self._describe()
        elif scanner.at("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "WITH"):
            raise scanner.error("This is an update, and elasp only answers queries")
        else:
            raise scanner.unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        scanner.expect_kind("end", "its end")
        return query

    def _select(self, top: bool) -> tuple[list[str], bool]:
        """The columns, and whether the rows are ordered."""
        self._require("SELECT")
        self._pass("DISTINCT", "REDUCED")
        if self._in.skip("*"):
            place = self._here()
            scope = self._where(top)
            ordered = self._modifiers(scope)
            self._spell_out(place, scope)
            return list(scope), ordered
        outer, self._counts_distinct_rows = self._counts_distinct_rows, False
        columns = {self._column(): None}
        while self._in.token.kind == "variable" or self._in.at("("):
            columns[self._column()] = None
        start, scope, end = self._here(), self._where(top), self._here()
        ordered = self._modifiers(dict(columns))
        if self._counts_distinct_rows:
            self._query.pieces.insert(end, self._word("}"))
            self._spell_out(start, scope, "{ SELECT ")
        self._counts_distinct_rows = outer
        return list(columns), ordered

    def _spell_out(self, place: int, scope: Scope, before: str = "") -> None:
        """Write the variables for a *, which would also show those that stand for blank nodes."""
        variables = " ".join(f"?{name}" for name in scope) or spelt(self._reader.unused())
        self._query.pieces.insert(place, self._word(before + variables))

    def _column(self) -> str:
        if not self._pass("("):
            return self._variable()
        self._expression()
        self._require("AS")
        name = self._variable()
        self._require(")")
        return name

    def _construct(self) -> None:
        short = not self._in.at("{")
        if short:
            self._dataset()
            self._in.expect("WHERE")
        self._require("{")
        template, scope = self._reader.triples(), self._reader.variables
        self._pass_triples(template, "_:")
        self._require("}")
        if short:
            self._say("{")
            self._query.pieces.append(Block(template))
            self._say("}")
        self._modifiers(scope if short else self._where(top=True))

    def _describe(self) -> None:
        scanner = self._in
        place, everything = self._here(), scanner.skip("*")
        subjects: list[Node] = [Variable("all")] if everything else []
        while not subjects or scanner.at_iri() or scanner.token.kind == "variable":
            is_variable = scanner.token.kind == "variable"
            subjects.append(Variable(self._variable()) if is_variable else self._iri())
        anything = (Variable("verb"), Variable("object"), scanner.token.line)
        self._query.described = [Pattern(subject, *anything) for subject in subjects]
        self._dataset()
        scope = self._where(top=True) if scanner.at("WHERE", "{") else {}
        self._modifiers(scope)
        if everything:
            self._spell_out(place, scope)

    def _dataset(self) -> None:
        while self._in.skip("FROM"):
            if self._in.at("NAMED"):
                raise self._no_named_graphs()
            self._query.documents.append(self._in.iri().iri)

    def _no_named_graphs(self) -> Exception:
        cause = "There are no named graphs: all files are read as one knowledge base"
        return self._in.error(cause, "Leave out GRAPH and FROM NAMED")

    def _where(self, top: bool) -> Scope:
        if top:
            self._dataset()
        self._in.skip("WHERE")
        return self._group()

    def _modifiers(self, scope: Scope) -> bool:
        """Whether the rows are ordered. Ties are broken by `scope`, so LIMIT always cuts alike."""
        scanner = self._in
        if self._pass("GROUP"):
            self._require("BY")
            self._conditions(self._primary)
        if self._pass("HAVING"):
            self._conditions(self._constraint)
        if ordered := self._pass("ORDER"):
            self._require("BY")
            self._conditions(self._order_condition)
        if scanner.at("LIMIT", "OFFSET"):
            self._query.monotonic &= not ordered and not scanner.at("OFFSET")
            if scope and not ordered:
                self._say("ORDER BY")
            ordered = True
        for name in scope if ordered else ():
            self._order_by_variable(name)
        while scanner.at("LIMIT", "OFFSET"):
            self._query.monotonic &= not scanner.at("OFFSET")
            self._pass("LIMIT", "OFFSET")
            self._say(scanner.expect_kind("number", "a number").text)
        if scanner.at("VALUES"):
            scope |= self._values()
        return ordered

    def _conditions(self, read: Callable[[], object]) -> None:
        read()
        while not self._in.at(*_CLAUSES) and self._in.token.kind != "end":
            read()

    # ---- Graph patterns

    def _group(self) -> Scope:
        scope: Scope = {}
        with self._reader.nested():
            self._require("{")
            if self._in.at("SELECT"):
                scope = dict.fromkeys(self._select(top=False)[0])
                self._require("}")
                return scope
            while not self._pass("}"):
                scope |= self._element()
                self._in.skip(".")
        return scope

    def _element(self) -> Scope:
        scanner, query = self._in, self._query
        if self._reader.at_triple():
            patterns = self._reader.triples()
            if self._remote:
                self._pass_triples(patterns)
            else:
                query.pieces.append(Block(patterns))
            return self._reader.variables
        if scanner.at("{"):
            scope = self._group()
            while self._pass("UNION"):
                scope |= self._group()
            return scope
        if scanner.at("OPTIONAL", "MINUS"):
            query.monotonic, binds = False, scanner.at("OPTIONAL")
            self._pass("OPTIONAL", "MINUS")
            scope = self._group()
            return scope if binds else {}
        if self._pass("FILTER"):
            self._constraint()
            return {}
        if self._pass("BIND"):
            return {self._column(): None}
        if scanner.at("VALUES"):
            return self._values()
        if scanner.at("GRAPH") and not self._remote:
            raise self._no_named_graphs()
        if self._pass("SERVICE", "GRAPH"):
            return self._service()
        raise scanner.unexpected("a triple pattern or }")

    def _service(self) -> Scope:
        self._query.calls_service = self._query.needs_exact = True
        self._pass("SILENT")
        scope: Scope = {}
        if self._in.token.kind == "variable":
            scope[self._variable()] = None
        else:
            self._iri()
        outer, self._remote = self._remote, True
        scope |= self._group()
        self._remote = outer
        return scope

    def _values(self) -> Scope:
        scanner = self._in
        self._require("VALUES")
        scope: Scope = {}
        if self._pass("("):
            while not self._pass(")"):
                scope[self._variable()] = None
        else:
            scope[self._variable()] = None
        self._require("{")
        depth = 0
        while not self._pass("}"):
            if scanner.at_literal():
                self._literal(canonical(scanner.literal()))
            elif self._pass(")" if depth else "("):
                depth = 1 - depth
            elif not self._pass("UNDEF"):
                self._iri()
        return scope
