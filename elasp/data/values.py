"""Data values, represented so that `==` is OWL's identity of values.

A string is a `str`, an integer an `int`, and any other rational number a `Fraction`. Every other
value has a class here. That includes truth values and floats, because in Python `True == 1 == 1.0`,
while in OWL these are three different values.
"""

from __future__ import annotations

import math
import struct
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, Self

from elasp.model import Literal, Structure

Rational = int | Fraction


class Irrational(Structure):
    """An irrational member of owl:real. No literal denotes one, but a data range may need one.

    It is greater than the rational `above`, and less than every greater bound that a facet states.
    """

    above: Rational


class Floating(Structure):
    """An IEEE 754 number, held as its `ordinal`: its place in the order of all numbers of its type.

    +0 has the ordinal 0, -0 has -1, infinity has `INFINITY`, and NaN comes just after that. So the
    floats between two bounds can be counted, and NaN is equal to itself.

    >>> Double.nearest(-0.0).ordinal, Double(1).number
    (-1, 5e-324)
    """

    ordinal: int

    INFINITY: ClassVar[int]
    _NUMBER: ClassVar[struct.Struct]
    _BITS: ClassVar[struct.Struct]

    @classmethod
    def nearest(cls, number: Rational | Decimal | float) -> Self:
        """The number rounded to this format, ties to even."""
        if number != number:
            return cls(cls.INFINITY + 1)
        negative = number < 0 if number else math.copysign(1, number) < 0
        try:
            (bits,) = cls._BITS.unpack(cls._NUMBER.pack(abs(cls._as_double(number))))
        except OverflowError:
            bits = cls.INFINITY
        return cls(~bits if negative else bits)

    @staticmethod
    def _as_double(number: Rational | Decimal | float) -> float:
        return float(number)

    @property
    def number(self) -> float:
        """The same number as Python holds it."""
        if self.ordinal > self.INFINITY:
            return math.nan
        magnitude: float = self._NUMBER.unpack(self._BITS.pack(max(self.ordinal, ~self.ordinal)))[0]
        return -magnitude if self.ordinal < 0 else magnitude


class Double(Floating):
    """An xsd:double."""

    INFINITY = 0x7FF0_0000_0000_0000
    _NUMBER = struct.Struct("<d")
    _BITS = struct.Struct("<q")


class Float(Floating):
    """An xsd:float."""

    INFINITY = 0x7F80_0000
    _NUMBER = struct.Struct("<f")
    _BITS = struct.Struct("<i")

    @staticmethod
    def _as_double(number: Rational | Decimal | float) -> float:
        """The number as a double, with the rounding mode round-to-odd.

        That avoids the error of double rounding when the result is rounded again, to 32 bits.
        """
        double = float(number)
        if double == number or math.isinf(double) or double / math.ulp(double) % 2:
            return double
        return math.nextafter(double, math.inf if number > double else -math.inf)


class Boolean(Structure):
    """An xsd:boolean."""

    truth: bool


class Tagged(Structure):
    """A string with a language tag, which is in lower case."""

    text: str
    language: str


class URI(Structure):
    """An xsd:anyURI."""

    text: str


class Binary(Structure):
    """Octets. The kind is hexBinary or base64Binary, whose values are disjoint."""

    kind: str
    octets: bytes


class XML(Structure):
    """An rdf:XMLLiteral, in canonical form."""

    text: str


class Moment(Structure):
    """A date, a time or a part of a date. `kind` is its datatype's name, such as "gYear".

    `clock` is the local time at which it starts, in seconds since the year 1 began, or since
    midnight for a time. `zone` is in minutes ahead of UTC, or None if it has no time zone. The same
    instant in two zones is two values.
    """

    kind: str
    clock: Rational
    zone: int | None

    @property
    def instant(self) -> Rational:
        """The place on the time line, taking a missing zone for UTC."""
        return self.clock - 60 * (self.zone or 0)


class Duration(Structure):
    """An xsd:duration. Its two parts never have opposite signs."""

    months: int
    seconds: Rational


class List(Structure):
    """A list of other values, each as its canonical literal. Lists do not nest."""

    items: tuple[Literal, ...]


class Opaque(Structure):
    """The value of a literal whose datatype is unknown."""

    lexical: str
    datatype: str


Number = Rational | Floating

Value = (
    str
    | int
    | Fraction
    | Irrational
    | Floating
    | Boolean
    | Tagged
    | URI
    | Binary
    | XML
    | Moment
    | Duration
    | List
    | Opaque
)


def is_opaque(value: Value) -> bool:
    """Whether nothing is known of the value but how it was written."""
    return type(value) is Opaque
