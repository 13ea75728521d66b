"""Data values and sets of them: the OWL 2 datatype map.

>>> from elasp.model import XSD, Datatype, Literal
>>> small = space_of(Datatype(XSD + "byte"), {}) & space_of(Datatype(XSD + "unsignedInt"), {})
>>> small.count(1000), value_of(Literal("7.0", XSD + "decimal")) in small
(128, True)
"""

from elasp.data.datatypes import is_supported, space_of
from elasp.data.errors import IllTyped, TooLarge, Unsupported
from elasp.data.literals import literal_of, value_of
from elasp.data.space import EMPTY, EVERYTHING, Space, finite_space, opaque_space, singleton
from elasp.data.values import Value, is_opaque

__all__ = [
    "EMPTY",
    "EVERYTHING",
    "IllTyped",
    "Space",
    "TooLarge",
    "Unsupported",
    "Value",
    "finite_space",
    "is_opaque",
    "is_supported",
    "literal_of",
    "opaque_space",
    "singleton",
    "space_of",
    "value_of",
]
