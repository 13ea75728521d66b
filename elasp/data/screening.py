"""Quick checks on many literals at once, from their datatypes and spellings alone.

Reading the value of every literal in a large file is slow, and most are never needed. `unusual`
finds the few that may be invalid, and `Branch` tells which literals can be equal to a given value.
"""

from __future__ import annotations

import re
from enum import Enum, auto
from fractions import Fraction
from itertools import compress, count
from operator import not_

from elasp.data import moments
from elasp.data.literals import INTEGER_BOUNDS
from elasp.data.values import Moment, Value
from elasp.model import OWL, XSD
from elasp.model.assertions import Literals

STRING = XSD + "string"


class Branch(Enum):
    """A part of the datatype map. Datatypes of different branches share no value."""

    NUMBERS = auto()
    MOMENTS = auto()
    OTHERS = auto()


_BRANCHES = {
    **{XSD + name: Branch.NUMBERS for name in (*INTEGER_BOUNDS, "decimal")},
    OWL + "rational": Branch.NUMBERS,
    **{XSD + name: Branch.MOMENTS for name in (*moments.LAYOUTS, "dateTimeStamp")},
}

# The usual spellings, all of which are valid. The 29th of February depends on the year, so it
# counts as unusual.
_DAY = r"[12][0-9]{3}-(?!02-(?:29|3)|(?:0[469]|11)-31)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])"
_CLOCK = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,9})?"
_ZONE = r"(?:Z|[+-](?:0[0-9]|1[0-3]):[0-5][0-9])?"
_DECIMAL = r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?"
_USUAL = {
    STRING: "[^\0\ud800-\udfff\ufffe\uffff]*",
    XSD + "integer": r"-?[0-9]{1,40}",
    XSD + "long": r"-?[0-9]{1,18}",
    XSD + "int": r"-?[0-9]{1,9}",
    XSD + "nonNegativeInteger": r"[0-9]{1,40}",
    XSD + "decimal": _DECIMAL,
    XSD + "double": _DECIMAL + r"(?:[eE][+-]?[0-9]{1,3})?",
    XSD + "float": _DECIMAL + r"(?:[eE][+-]?[0-9]{1,3})?",
    XSD + "boolean": "true|false",
    XSD + "date": _DAY + _ZONE,
    XSD + "dateTime": f"{_DAY}T{_CLOCK}{_ZONE}",
}


def branch_of_datatype(datatype: str) -> Branch:
    """The branch that holds the values of the literals with this datatype IRI."""
    return _BRANCHES.get(datatype, Branch.OTHERS)


def branch_of(value: Value) -> Branch:
    """The branch that holds a value."""
    if isinstance(value, int | Fraction):
        return Branch.NUMBERS
    return Branch.MOMENTS if isinstance(value, Moment) else Branch.OTHERS


def unusual(literals: Literals) -> list[int]:
    """The positions of the literals that may be ill-typed, or of an unknown datatype.

    >>> from elasp.model import Literal
    >>> three = Literal("1", XSD + "int"), Literal("one", XSD + "int"), Literal("1", "urn:own")
    >>> unusual(Literals(dict(zip(three, count()))))
    [1, 2]
    """
    found: list[int] = []
    for datatype in set(literals.datatypes):
        positions = list(compress(count(), map(datatype.__eq__, literals.datatypes)))
        if datatype in _USUAL:
            lexicals = list(map(literals.lexicals.__getitem__, positions))
            if datatype == STRING and "".join(lexicals).isprintable():
                continue
            is_usual = map(re.compile(_USUAL[datatype]).fullmatch, lexicals)
            positions = list(compress(positions, map(not_, is_usual)))
        found += positions
    return sorted(found)
