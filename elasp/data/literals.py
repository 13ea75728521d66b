"""Literals to values and back: the lexical mappings and canonical forms of the datatypes.

>>> literal_of(value_of(Literal("+03.50", XSD + "decimal"))).lexical
'3.5'
"""

from __future__ import annotations

import binascii
import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from elasp.data import moments
from elasp.data.errors import IllTyped, Unsupported, abbreviated, quoted
from elasp.data.numerals import numeral, read_decimal, read_integer, simplest
from elasp.data.regex.matcher import matches
from elasp.data.values import (
    URI,
    XML,
    Binary,
    Boolean,
    Double,
    Duration,
    Float,
    Floating,
    Irrational,
    List,
    Moment,
    Opaque,
    Rational,
    Tagged,
    Value,
)
from elasp.model import OWL, RDF, XSD, Literal

INTEGER_BOUNDS: dict[str, tuple[int | None, int | None]] = {
    "integer": (None, None),
    "nonNegativeInteger": (0, None),
    "positiveInteger": (1, None),
    "nonPositiveInteger": (None, 0),
    "negativeInteger": (None, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}
"""The least and the greatest value of xsd:integer and of each datatype derived from it."""

STRING_PATTERNS = {
    "normalizedString": r"[^\t\n\r]*",
    "token": r"(\S+( \S+)*)?",
    "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "NMTOKEN": r"\c+",
    "Name": r"\i\c*",
    "NCName": r"[\i-[:]][\c-[:]]*",
}
"""The datatypes that XML Schema derives from xsd:string, each with the pattern of its values."""

LIST = RDF + "List"
"""The datatype of lists, whose lexical form is that of `(1, 2.5, "a", "b"@en, "1"^^<iri>)`."""

_STRING = XSD + "string"
_BLANK = " \t\r\n"
_DECIMAL = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)"


def value_of(literal: Literal) -> Value:
    """The value that the literal denotes, which is `Opaque` if the datatype is unknown.

    Raises `IllTyped` if its datatype has no such lexical form.
    """
    lexical, datatype, language = literal.fields()
    try:
        if language:
            return _tagged(lexical, language)
        if datatype == _STRING:
            return _string(lexical)
        if reader := _TRIMMED.get(datatype):
            return reader(lexical.strip(_BLANK))
        return _VERBATIM[datatype](lexical) if datatype in _VERBATIM else Opaque(lexical, datatype)
    except ValueError:
        written = quoted(lexical) + (f" in the language {quoted(language)}" if language else "")
        raise IllTyped(f"{written} is not a valid {abbreviated(datatype)}.") from None


def literal_of(value: Value) -> Literal:
    """The canonical literal of a value, which stands for it in answers.

    Raises `Unsupported` for an `Irrational`.
    """
    match value:
        case str():
            return Literal(value, _STRING, "")
        case int():
            return Literal(numeral(value), XSD + "integer", "")
        case Floating():
            datatype = "float" if isinstance(value, Float) else "double"
            return Literal(_write_floating(value), XSD + datatype)
        case Boolean(truth):
            return Literal("true" if truth else "false", XSD + "boolean")
        case Tagged(text, language):
            return Literal(text, RDF + "langString", language)
        case URI(text):
            return Literal(text, XSD + "anyURI")
        case Binary("hexBinary", octets):
            return Literal(octets.hex().upper(), XSD + "hexBinary")
        case Binary(kind, octets):
            return Literal(binascii.b2a_base64(octets, newline=False).decode(), XSD + kind)
        case XML(text):
            return Literal(text, RDF + "XMLLiteral")
        case Moment(kind):
            return Literal(moments.write_moment(value), XSD + kind)
        case Duration():
            return Literal(moments.write_duration(value), XSD + "duration")
        case List(items):
            return Literal(f"({', '.join(map(_write_item, items))})", LIST)
        case Opaque(lexical, datatype):
            return Literal(lexical, datatype)
        case Irrational():
            raise Unsupported("No literal denotes an irrational number.")
    digits = numeral(value)
    return Literal(digits, OWL + "rational" if "/" in digits else XSD + "decimal")


def as_written(number: Floating) -> Rational:
    """The decimal that a finite float or double is written as, rather than its exact binary value.

    >>> as_written(Double.nearest(0.1))
    Fraction(1, 10)
    """
    return simplest(Fraction(_write_floating(number)))


def list_literal(items: Iterable[Literal]) -> Literal:
    """The literal of a list. Raises `IllTyped` for an item that is a list, or of unknown value."""
    values = list(map(value_of, items))
    if any(isinstance(value, List | Opaque) for value in values):
        raise IllTyped("A list can hold neither lists nor literals of unknown datatypes.")
    return literal_of(List(tuple(map(literal_of, values))))


def _write_item(item: Literal) -> str:
    import json

    if item.datatype in (XSD + "integer", XSD + "decimal"):
        return item.lexical
    text = json.dumps(item.lexical, ensure_ascii=False)
    if item.language:
        return f"{text}@{item.language}"
    return text if item.datatype == _STRING else f"{text}^^<{item.datatype}>"


def _list(text: str) -> List:
    import json

    item = rf"""({_DECIMAL})|("(?:[^"\\]|\\.)*+")(?:@([\w-]++)|\^\^<([^<>]*+)>)?"""
    _require(re.fullmatch(rf"\(\s*+(?:(?:{item})(?:\s*+,\s*+(?:{item}))*+\s*+)?\)", text))
    items = []
    for number, _, _, quoted_text, language, datatype in re.findall(item, text):
        _require(datatype != LIST)
        lexical = number or json.loads(quoted_text)
        datatype = XSD + "decimal" if number else datatype or _STRING
        try:
            value = value_of(Literal(lexical, datatype, language))
        except IllTyped:
            raise ValueError from None
        _require(not isinstance(value, Opaque))
        items.append(literal_of(value))
    return List(tuple(items))


def _write_floating(value: Floating) -> str:
    """A lexical form with few digits, but enough to read back as the same value."""
    number = value.number
    if not math.isfinite(number):
        return {"inf": "INF", "-inf": "-INF", "nan": "NaN"}[repr(number)]
    if isinstance(value, Float):
        rounded = (f"{number:.{digits}e}" for digits in range(9))
        number = next(float(text) for text in rounded if Float.nearest(Decimal(text)) == value)
    mantissa, _, exponent = repr(number).partition("e")
    return mantissa + ".0" * ("." not in mantissa) + (exponent and f"E{int(exponent)}")


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _string(text: str) -> str:
    if not text.isprintable() and re.search("[\0\ud800-\udfff\ufffe\uffff]", text):
        raise ValueError
    return text


def _derived_string(pattern: str, text: str) -> str:
    _require(matches(pattern, _string(text)))
    return text


def _tagged(text: str, language: str) -> Tagged:
    _require(re.fullmatch(STRING_PATTERNS["language"], language))
    return Tagged(_string(text), language.lower())


def _plain_literal(lexical: str) -> Value:
    text, separator, language = lexical.rpartition("@")
    _require(separator)
    return _tagged(text, language) if language else _string(text)


def _xml(text: str) -> XML:
    from xml.etree.ElementTree import ParseError, canonicalize

    try:
        return XML(canonicalize(f"<x>{text}</x>", with_comments=True)[3:-4])
    except ParseError:
        raise ValueError from None


def _integer(low: int | None, high: int | None, text: str) -> int:
    _require(text.isascii() and (text[1:] if text[:1] in "+-" else text).isdigit())
    number = read_integer(text)
    _require((low is None or low <= number) and (high is None or number <= high))
    return number


def _decimal(text: str) -> Rational:
    _require(re.fullmatch(_DECIMAL, text))
    return read_decimal(text)


def _rational(text: str) -> Rational:
    _require(re.fullmatch("[+-]?[0-9]+/0*[1-9][0-9]*", text))
    numerator, denominator = map(read_integer, text.split("/"))
    return simplest(Fraction(numerator, denominator))


def _floating(kind: type[Floating], text: str) -> Floating:
    _require(re.fullmatch(_DECIMAL + "([eE][+-]?[0-9]+)?|[+-]?INF|NaN", text))
    number = float(text)
    # A float is rounded from the digits, since rounding them to a double first can change it.
    rounds_again = kind is Float and number and math.isfinite(number)
    return kind.nearest(Decimal(text) if rounds_again else number)


def _boolean(text: str) -> Boolean:
    _require(text in ("true", "false", "1", "0"))
    return Boolean(text in ("true", "1"))


def _base64(text: str) -> Binary:
    packed = "".join(text.split()).encode("ascii")
    octets = binascii.a2b_base64(packed)
    _require(text.isascii() and binascii.b2a_base64(octets, newline=False) == packed)
    return Binary("base64Binary", octets)


def _time_stamp(text: str) -> Moment:
    moment = moments.read_moment("dateTime", text)
    _require(moment.zone is not None)
    return moment


def _duration(forbidden: str, text: str) -> Duration:
    """A duration whose text lacks the fields that the pattern `forbidden` finds."""
    _require(not re.search(forbidden, text))
    return moments.read_duration(text)


def _no_lexical_forms(text: str) -> Value:
    raise ValueError


# The readers of lexical forms, which raise ValueError for a bad one. Those in the first table get
# the text without the white space around it, and those in the second get it as it is.
_TRIMMED: dict[str, Callable[[str], Value]] = {
    **{XSD + name: partial(_integer, *bounds) for name, bounds in INTEGER_BOUNDS.items()},
    **{XSD + kind: partial(moments.read_moment, kind) for kind in moments.LAYOUTS},
    LIST: _list,
    XSD + "decimal": _decimal,
    OWL + "rational": _rational,
    XSD + "float": partial(_floating, Float),
    XSD + "double": partial(_floating, Double),
    XSD + "boolean": _boolean,
    XSD + "hexBinary": lambda text: Binary("hexBinary", binascii.a2b_hex(text)),
    XSD + "base64Binary": _base64,
    XSD + "dateTimeStamp": _time_stamp,
    XSD + "duration": moments.read_duration,
    XSD + "yearMonthDuration": partial(_duration, "[DT]"),
    XSD + "dayTimeDuration": partial(_duration, "^[^T]*[YM]"),
}

_VERBATIM: dict[str, Callable[[str], Value]] = {
    **{XSD + name: partial(_derived_string, pattern) for name, pattern in STRING_PATTERNS.items()},
    XSD + "anyURI": lambda text: URI(_string(text)),
    RDF + "PlainLiteral": _plain_literal,
    RDF + "XMLLiteral": _xml,
    RDF + "langString": _no_lexical_forms,
    OWL + "real": _no_lexical_forms,
}
