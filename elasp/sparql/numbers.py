"""When a query needs exact arithmetic, and what its functions are called.

pyoxigraph's integers have 64 bits and its decimals 18 places, and it fails on many products and
quotients that would fit. It then gives a type error, which a FILTER takes for false. So a query
that could meet such a number calls the functions of `exact` for all that reads a number.
"""

from __future__ import annotations

from elasp.model import OWL, XSD, Literal

INTEGER, DECIMAL, RATIONAL = XSD + "integer", XSD + "decimal", OWL + "rational"
FLOATING = (XSD + "float", XSD + "double")

COMPARISONS = {
    "=": "equal",
    "!=": "notEqual",
    "<": "lessThan",
    ">": "greaterThan",
    "<=": "lessThanOrEqual",
    ">=": "greaterThanOrEqual",
}
SUMS = {"+": "add", "-": "subtract"}
PRODUCTS = {"*": "multiply", "/": "divide"}
SIGNS = {"+": "unaryPlus", "-": "unaryMinus"}
ROUNDINGS = {"ABS": "abs", "CEIL": "ceiling", "FLOOR": "floor", "ROUND": "round"}
"""These five tables give the SWRL built-in that each operator or function is."""

AGGREGATES = ("SUM", "AVG", "MIN", "MAX")
CASTS = {XSD + name: name for name in ("integer", "decimal", "float", "double", "boolean")}

_SAFE_DIGITS = 9
"""With so many digits on each side of the point, no sum over all rows outgrows pyoxigraph."""


def needs_exact(literal: Literal) -> bool:
    """Whether this is a number that pyoxigraph cannot be trusted to add up and compare."""
    if literal.datatype in FLOATING:
        return literal.lexical == "NaN"
    if literal.datatype not in (INTEGER, DECIMAL):
        return literal.datatype == RATIONAL
    return max(map(len, literal.lexical.lstrip("+-").split("."))) > _SAFE_DIGITS


def function_iri(name: str) -> str:
    """The IRI under which a query calls one of the exact functions."""
    return f"urn:elasp:exact:{name}"
