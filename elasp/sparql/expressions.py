"""The grammar of SPARQL's expressions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from elasp.model import Literal, Variable
from elasp.sparql.patterns import PatternReader
from elasp.sparql.query import (
    Aggregate,
    Arithmetic,
    Constant,
    Exists,
    Formula,
    FunctionCall,
    GroupPattern,
    Query,
)
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import respelt

_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")
_AGGREGATES = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")
_ANY_NUMBER = 2**31
_KEYWORDS = {
    (0, 0): "RAND NOW UUID STRUUID",
    (0, 1): "BNODE",
    (0, _ANY_NUMBER): "CONCAT COALESCE",
    (1, 1): """STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE
        ENCODE_FOR_URI YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384
        SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC""",
    (2, 2): "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM",
    (2, 3): "SUBSTR REGEX",
    (3, 3): "IF",
    (3, 4): "REPLACE",
}
_ARITIES = {name: arity for arity, names in _KEYWORDS.items() for name in names.split()}
"""The least and the most arguments of each function that has a keyword."""


class FormulaParser(ABC):
    """A recursive descent parser for expressions. `parser.Parser` adds the rest of a query.

    Each method reads one production from the scanner, and gives its `Formula`.
    """

    def __init__(self, scanner: Scanner, query: Query) -> None:
        self._in, self._reader, self._query = scanner, PatternReader(scanner), query
        self._aggregates: list[Aggregate] | None = None
        """The aggregates of the current SELECT, or None in a place where none is allowed."""

    @abstractmethod
    def _unscoped_group(self) -> GroupPattern:
        """Read the graph pattern after EXISTS, whose variables do not join the outer scope."""

    def _constraint(self) -> Formula:
        """What follows FILTER or HAVING."""
        if self._in.token.kind == "variable" or self._in.at_literal():
            raise self._in.unexpected("a condition in brackets")
        return self._primary()

    # ---- Operators

    def _expression(self) -> Formula:
        with self._reader.nested():
            choices = [[self._comparison()]]
            while self._in.at("&&", "||"):
                if self._in.take().text == "||":
                    choices.append([])
                choices[-1].append(self._comparison())
        return _connected("||", [_connected("&&", parts) for parts in choices])

    def _comparison(self) -> Formula:
        scanner, left = self._in, self._sum()
        if scanner.at(*_COMPARISONS):
            return FunctionCall(scanner.take().text, (left, self._sum()))
        if not scanner.at("NOT", "IN"):
            return left
        negated = scanner.skip("NOT")
        scanner.expect("IN")
        among = FunctionCall("IN", (left, *self._arguments()))
        return FunctionCall("!", (among,)) if negated else among

    def _sum(self) -> Formula:
        return self._operations("+-", self._product)

    def _product(self) -> Formula:
        return self._operations("*/", self._unary)

    def _operations(self, symbols: str, operand: Callable[[], Formula]) -> Formula:
        operators, operands = [], [operand()]
        while self._in.at(*symbols):
            operators.append(self._in.take().text)
            operands.append(operand())
        return Arithmetic(tuple(operators), tuple(operands)) if operators else operands[0]

    def _unary(self) -> Formula:
        scanner = self._in
        if scanner.at(*"!+-") and not scanner.at_number():
            formula: Formula = FunctionCall(scanner.take().text, (self._primary(),))
        else:
            formula = self._primary()
        scanner.after_operand()
        return formula

    # ---- Operands

    def _primary(self) -> Formula:
        scanner = self._in
        if scanner.token.kind == "variable":
            return Variable(self._variable())
        if scanner.at_literal():
            return self._constant(scanner.literal())
        if scanner.at_iri():
            iri = scanner.iri().iri
            return FunctionCall(iri, self._arguments()) if scanner.at("(") else Constant(iri)
        if scanner.skip("("):
            formula = self._expression()
            scanner.expect(")")
            return formula
        if scanner.skip("NOT"):
            return FunctionCall("!", (self._exists(),))
        if scanner.at("EXISTS"):
            return self._exists()
        if scanner.at(*_AGGREGATES):
            return self._aggregate()
        if scanner.at(*_ARITIES):
            return self._function()
        raise scanner.unexpected("an expression")

    def _constant(self, literal: Literal) -> Constant:
        return Constant(respelt(literal) if self._query.by_value else literal, literal)

    def _exists(self) -> Exists:
        self._query.monotonic = False
        self._in.expect("EXISTS")
        start = len(self._in.spelt)
        return Exists(self._unscoped_group(), self._in.variables_since(start))

    def _function(self) -> FunctionCall:
        name = self._in.take().text.upper()
        arguments, (least, most) = self._arguments(), _ARITIES[name]
        if not least <= len(arguments) <= most:
            wanted = f"{least}" if least == most else f"{least} or {most}"
            raise self._in.invalid(f"{name} takes {wanted} argument{'s' * (wanted != '1')}")
        if name == "BOUND" and not isinstance(arguments[0], Variable):
            raise self._in.invalid("BOUND takes a variable")
        written = [Constant(a.written) for a in arguments if isinstance(a, Constant) and a.written]
        if name in ("STR", "DATATYPE", "SAMETERM") and len(written) == len(arguments):
            return FunctionCall(name, tuple(written))
        return FunctionCall(name, arguments)

    def _arguments(self) -> tuple[Formula, ...]:
        self._in.expect("(")
        arguments = [] if self._in.at(")") else [self._expression()]
        while self._in.skip(","):
            arguments.append(self._expression())
        self._in.expect(")")
        return tuple(arguments)

    def _aggregate(self) -> Variable:
        """Read an aggregate into those of its SELECT, and give the variable for its result."""
        scanner, aggregates = self._in, self._aggregates
        name = scanner.token.text.upper()
        if aggregates is None:
            raise scanner.invalid(f"{name} may stand only in SELECT, HAVING and ORDER BY")
        self._query.monotonic, self._aggregates = False, None
        scanner.take()
        scanner.expect("(")
        distinct, separator = scanner.skip("DISTINCT"), " "
        formula = None if name == "COUNT" and scanner.skip("*") else self._expression()
        if name == "GROUP_CONCAT" and scanner.skip(";"):
            scanner.expect("SEPARATOR")
            scanner.expect("=")
            if scanner.token.kind not in ("string", "long"):
                raise scanner.unexpected("a string")
            separator = scanner.literal().lexical
        scanner.expect(")")
        variable, self._aggregates = self._reader.hidden_variable(), aggregates
        aggregates.append(Aggregate(variable, name, distinct, formula, separator))
        return Variable(variable)

    def _variable(self) -> str:
        return self._in.expect_kind("variable", "a variable").text[1:]


def _connected(connective: str, parts: list[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else FunctionCall(connective, tuple(parts))
