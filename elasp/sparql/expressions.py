"""The grammar of SPARQL's expressions. Each is written for pyoxigraph and for exact arithmetic.

A method that reads an expression tells whether it is sure to give a truth value.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from elasp.model import IRI, Literal
from elasp.sparql import numbers
from elasp.sparql.patterns import PatternReader
from elasp.sparql.query import Query, Word
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import canonical, ntriples

_AGGREGATES = {*numbers.AGGREGATES, "COUNT", "SAMPLE", "GROUP_CONCAT"}
_TESTS = set(
    """LANGMATCHES BOUND CONTAINS STRSTARTS STRENDS SAMETERM ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC
    REGEX""".split()  # noqa: SIM905
)
_FUNCTIONS = {*_AGGREGATES, *_TESTS, *numbers.ROUNDINGS} | set(
    """STR LANG DATATYPE IRI URI BNODE RAND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE ENCODE_FOR_URI
    STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 SHA1
    SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT""".split()  # noqa: SIM905
)
_EXACT_FUNCTIONS = numbers.ROUNDINGS | numbers.CASTS | {"ISNUMERIC": "isNumeric"}
_LENGTHENING = {*numbers.PRODUCTS, "AVG", "STRDT", numbers.INTEGER, numbers.DECIMAL}
"""What can give a long number where the data and the query have none."""


def _call(name: str) -> str:
    return f"<{numbers.function_iri(name)}>("


class ExpressionParser(ABC):
    """Reads from a scanner, and adds words to a query."""

    def __init__(self, scanner: Scanner, reader: PatternReader, query: Query) -> None:
        self._in, self._reader, self._query = scanner, reader, query
        self._remote = False
        """Whether the words go to a SERVICE, which has none of the exact functions."""
        self._counts_distinct_rows = False
        """Whether the SELECT that is being read has COUNT(DISTINCT *)."""

    @abstractmethod
    def _group(self) -> object:
        """Read a graph pattern in braces."""

    # ---- Words

    def _word(self, text: str, exact: str | None = None) -> Word:
        return Word(text, self._in.token.line, None if self._remote else exact)

    def _say(self, text: str, exact: str | None = None) -> None:
        self._query.pieces.append(self._word(text, exact))

    def _pass(self, *texts: str) -> bool:
        """Pass the current token on if it is one of these."""
        if found := self._in.at(*texts):
            self._say(self._in.token.text.upper())
            self._in.take()
        return found

    def _require(self, text: str) -> None:
        if not self._pass(text):
            raise self._in.unexpected(text)

    def _here(self) -> int:
        return len(self._query.pieces)

    def _enclose(self, start: int, before: str, after: str = ")") -> None:
        """Under exact arithmetic, put text around the words from `start` on."""
        self._query.pieces.insert(start, self._word("", before))
        self._say("", after)

    # ---- Conditions

    def _condition(self, read: Callable[[], bool]) -> bool:
        """Read an expression that is taken for true or false."""
        start = self._here()
        if not read():
            self._enclose(start, _call("truth"))
        return True

    def _constraint(self) -> None:
        """What follows FILTER or HAVING."""
        if self._in.token.kind == "variable" or self._in.at_literal():
            raise self._in.unexpected("a condition in brackets")
        self._condition(self._primary)

    def _order_condition(self) -> None:
        if directed := self._pass("ASC", "DESC"):
            self._require("(")
        start = self._here()
        (self._expression if directed else self._primary)()
        self._enclose(start, _call("key"))
        if directed:
            self._require(")")

    def _order_by_variable(self, name: str) -> None:
        self._say(f"?{name}", f"{_call('key')}?{name})")

    # ---- Operators

    def _expression(self) -> bool:
        with self._reader.nested():
            start = self._here()
            is_truth = self._comparison()
            if self._in.at("&&", "||") and not is_truth:
                self._enclose(start, _call("truth"))
            while self._pass("&&", "||"):
                is_truth = self._condition(self._comparison)
        return is_truth

    def _comparison(self) -> bool:
        start = self._here()
        is_truth = self._sum()
        if self._in.at(*numbers.COMPARISONS):
            self._operation(start, numbers.COMPARISONS, self._sum)
        elif self._in.at("NOT", "IN"):
            self._membership(start)
        else:
            return is_truth
        return True

    def _membership(self, start: int) -> None:
        scanner = self._in
        negated = scanner.skip("NOT")
        scanner.expect("IN")
        scanner.expect("(")
        opening = "NOT IN (" if negated else "IN ("
        if scanner.skip(")"):
            self._say(opening + ")")
            return
        self._say(opening, ",")
        while True:
            member = self._here()
            self._expression()
            self._enclose(member, "COALESCE(", f", <{numbers.function_iri('failed')}>)")
            if not self._pass(","):
                break
        self._require(")")
        self._enclose(start, "!" * negated + _call("among"), "")

    def _sum(self) -> bool:
        return self._operations(numbers.SUMS, self._product)

    def _product(self) -> bool:
        return self._operations(numbers.PRODUCTS, self._unary)

    def _operations(self, operators: dict[str, str], operand: Callable[[], bool]) -> bool:
        start = self._here()
        is_truth = operand()
        while self._in.at(*operators):
            self._operation(start, operators, operand)
            is_truth = False
        return is_truth

    def _operation(
        self, start: int, operators: dict[str, str], operand: Callable[[], bool]
    ) -> None:
        """An operator and its right operand. The left one begins at `start`."""
        symbol = self._in.take().text
        self._query.needs_exact |= symbol in _LENGTHENING
        self._say(symbol, ",")
        operand()
        self._enclose(start, _call(operators[symbol]))

    def _unary(self) -> bool:
        scanner = self._in
        if self._pass("!"):
            is_truth = self._condition(self._primary)
        elif scanner.at(*numbers.SIGNS) and not scanner.at_number():
            symbol, is_truth = scanner.take().text, False
            self._say(symbol, _call(numbers.SIGNS[symbol]))
            self._primary()
            self._say("", ")")
        else:
            is_truth = self._primary()
        scanner.after_operand()
        return is_truth

    # ---- Operands

    def _primary(self) -> bool:
        scanner, is_truth = self._in, False
        if scanner.token.kind == "variable":
            self._variable()
        elif scanner.at_literal():
            self._literal(scanner.literal())
        elif scanner.at_iri():
            iri = scanner.iri()
            if scanner.at("("):
                self._function(iri.iri, ntriples(iri))
            else:
                self._say(ntriples(iri))
        elif self._pass("("):
            is_truth = self._expression()
            if self._pass("AS"):
                self._variable()
            self._require(")")
        elif self._pass("NOT") or scanner.at("EXISTS"):
            self._query.monotonic, is_truth = False, True
            self._require("EXISTS")
            self._group()
        elif scanner.at(*_FUNCTIONS):
            keyword = scanner.take().text.upper()
            self._function(keyword, keyword)
            is_truth = keyword in _TESTS
        else:
            raise scanner.unexpected("an expression")
        return is_truth

    def _function(self, name: str, spelling: str) -> None:
        """After some names pyoxigraph allows no space, so the bracket is part of the word."""
        scanner, query, start = self._in, self._query, self._here()
        query.monotonic &= name not in _AGGREGATES
        query.needs_exact |= name in _LENGTHENING
        scanner.expect("(")
        distinct = name in _AGGREGATES and scanner.skip("DISTINCT")
        self._counts_distinct_rows |= distinct and scanner.at("*")
        opening = f"{spelling}({'DISTINCT' * distinct}"
        self._say(opening)
        count = self._arguments(name)
        if count == 1 and name in numbers.AGGREGATES:
            query.pieces[start] = self._word(opening, _call(name + "-DISTINCT" * distinct))
        elif count == 1 and name in _EXACT_FUNCTIONS:
            query.pieces[start] = self._word(opening, _call(_EXACT_FUNCTIONS[name]))
        elif count == 3 and name == "REPLACE":
            # Without its flags, pyoxigraph reads REPLACE twice: twenty nested take seconds.
            self._say(', ""')
        if name == "GROUP_CONCAT" and self._pass(";"):
            self._require("SEPARATOR")
            self._require("=")
            self._primary()
        self._require(")")

    def _arguments(self, name: str) -> int:
        """How many there are."""
        if self._pass("*") or self._in.at(")"):
            return 0
        if name == "IF":
            self._condition(self._expression)
        else:
            self._expression()
        count = 1
        while self._pass(","):
            self._expression()
            count += 1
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
        self._query.needs_exact |= any(map(numbers.needs_exact, (literal, canonical(literal))))
        self._say(ntriples(literal))
