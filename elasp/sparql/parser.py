"""The grammar of SPARQL 1.1 queries, as far as it takes to know what each part is.

pyoxigraph never sees the user's text, only words that are written here. So no spelling can hide
a SERVICE clause from this parser, or a triple pattern from the planner.
"""

from __future__ import annotations

from collections.abc import Callable

from elasp.model import IRI, Literal, Variable
from elasp.sparql import numbers
from elasp.sparql.patterns import PatternReader
from elasp.sparql.query import Blank, Block, Node, Path, Pattern, Query, Word
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import canonical, ntriples
from elasp.syntax.names import Names

_AGGREGATES = {"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"}
_NUMERIC = {"SUM", "MIN", "MAX", "AVG", "ABS", "CEIL", "FLOOR", "ROUND", "ISNUMERIC"}
_FUNCTIONS = {*_AGGREGATES, *_NUMERIC} | set(
    """ASC DESC STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND CONCAT SUBSTR STRLEN REPLACE
    UCASE LCASE ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS
    MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG
    STRDT SAMETERM ISIRI ISURI ISBLANK ISLITERAL REGEX""".split()  # noqa: SIM905
)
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


class _Parser:
    def __init__(self, scanner: Scanner, reader: PatternReader, query: Query) -> None:
        self._in, self._reader, self._query = scanner, reader, query
        self._remote = False

    def _say(self, text: str, exact: str | None = None) -> None:
        self._query.pieces.append(Word(text, self._in.token.line, exact))

    def _pass(self, *texts: str) -> bool:
        """Pass the current token on if it is one of these."""
        if found := self._in.at(*texts):
            self._say(self._in.token.text.upper())
            self._in.take()
        return found

    def _require(self, text: str) -> None:
        if not self._pass(text):
            raise self._in.unexpected(text)

    def _pass_triples(self, patterns: list[Pattern], blank: str = "?") -> None:
        for subject, verb, object_, line in patterns:
            text = " ".join(spelt(part, blank) for part in (subject, verb, object_))
            self._query.pieces.append(Word(f"{text} .", line))

    # ---- Query forms

    def query(self) -> Query:
        scanner, query = self._in, self._query
        scanner.prologue()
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
            place, line = len(self._query.pieces), self._in.token.line
            self._say("*")
            scope = self._where(top)
            ordered = self._modifiers(scope)
            if scope:
                self._query.pieces[place] = Word(" ".join(f"?{name}" for name in scope), line)
            return list(scope), ordered
        columns = {self._column(): None}
        while self._in.token.kind == "variable" or self._in.at("("):
            columns[self._column()] = None
        self._where(top)
        return list(columns), self._modifiers(dict(columns))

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
        self._pass_triples(template, "?" if short else "_:")
        self._require("}")
        if short:
            self._say("{")
            self._query.pieces.append(Block(template))
            self._say("}")
        self._modifiers(scope if short else self._where(top=True))

    def _describe(self) -> None:
        scanner = self._in
        subjects: list[Node] = [Variable("all")] if self._pass("*") else []
        while not subjects or scanner.at_iri() or scanner.token.kind == "variable":
            is_variable = scanner.token.kind == "variable"
            subjects.append(Variable(self._variable()) if is_variable else self._iri())
        anything = (Variable("verb"), Variable("object"), scanner.token.line)
        self._query.described = [Pattern(subject, *anything) for subject in subjects]
        self._dataset()
        self._modifiers(self._where(top=True) if scanner.at("WHERE", "{") else {})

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
            self._conditions()
        if self._pass("HAVING"):
            self._conditions()
        if ordered := self._pass("ORDER"):
            self._require("BY")
            self._conditions()
            self._query.computes = True
        if scanner.at("LIMIT", "OFFSET"):
            self._query.monotonic &= not ordered and not scanner.at("OFFSET")
            if scope and not ordered:
                self._say("ORDER BY")
            ordered = True
        if ordered and scope:
            self._say(" ".join(f"?{name}" for name in scope))
        while scanner.at("LIMIT", "OFFSET"):
            self._query.monotonic &= not scanner.at("OFFSET")
            self._pass("LIMIT", "OFFSET")
            self._say(scanner.expect_kind("number", "a number").text)
        if scanner.at("VALUES"):
            scope |= self._values()
        return ordered

    def _conditions(self) -> None:
        self._primary()
        while not self._in.at(*_CLAUSES) and self._in.token.kind != "end":
            self._primary()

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
            self._primary()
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
        self._query.calls_service = True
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

    # ---- Expressions

    def _expression(self) -> None:
        with self._reader.nested():
            self._comparison()
            while self._pass("&&", "||"):
                self._comparison()

    def _comparison(self) -> None:
        self._operations(numbers.COMPARISONS, self._sum)
        if self._pass("NOT") or self._in.at("IN"):
            self._require("IN")
            self._arguments()

    def _sum(self) -> None:
        self._operations(("+", "-"), self._product)

    def _product(self) -> None:
        self._operations(("*", "/"), self._unary)

    def _operations(self, operators: tuple[str, ...], operand: Callable[[], None]) -> None:
        pieces, scanner = self._query.pieces, self._in
        start = len(pieces)
        operand()
        scanner.after_operand()
        while scanner.at(*operators):
            _, operator, line, _ = scanner.take()
            self._query.products += operator in ("*", "/")
            pieces.insert(start, Word("", line, f"<{numbers.function_name(operator)}>("))
            self._say(operator, ",")
            operand()
            self._say("", ")")
            scanner.after_operand()

    def _unary(self) -> None:
        if not self._in.at_number():
            self._query.computes |= self._in.at("+", "-")
            self._pass("!", "+", "-")
        self._primary()

    def _primary(self) -> None:
        scanner, query = self._in, self._query
        keyword = scanner.token.text.upper()
        if scanner.token.kind == "variable":
            self._variable()
        elif scanner.at_literal():
            self._literal(scanner.literal())
        elif scanner.at_iri():
            self._iri()
            if scanner.at("("):
                query.computes = True
                self._arguments()
        elif self._pass("("):
            self._expression()
            if self._pass("AS"):
                self._variable()
            self._require(")")
        elif self._pass("NOT") or scanner.at("EXISTS"):
            query.monotonic = False
            self._require("EXISTS")
            self._group()
        elif self._pass(*_FUNCTIONS):
            query.monotonic &= keyword not in _AGGREGATES
            query.computes |= keyword in _NUMERIC
            query.products += keyword == "SUM"
            # Without its flags, pyoxigraph reads REPLACE twice: twenty nested take seconds.
            if self._arguments() == 3 and keyword == "REPLACE":
                query.pieces.insert(-1, Word(', ""', scanner.token.line))
        else:
            raise scanner.unexpected("an expression")

    def _arguments(self) -> int:
        """How many there are."""
        count = 0
        self._require("(")
        self._pass("DISTINCT")
        if not self._pass("*") and not self._in.at(")"):
            while not count or self._pass(","):
                self._expression()
                count += 1
        if self._pass(";"):
            self._require("SEPARATOR")
            self._require("=")
            self._primary()
        self._require(")")
        return count

    def _variable(self) -> str:
        name = self._in.token.text[1:]
        self._say(f"?{name}")
        self._in.expect_kind("variable", "a variable")
        return name

    def _iri(self) -> IRI:
        iri = self._in.iri()
        self._say(ntriples(iri))
        return iri

    def _literal(self, literal: Literal) -> None:
        self._query.literals.append(literal)
        self._say(ntriples(literal))
