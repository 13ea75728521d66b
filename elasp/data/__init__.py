"""Data values and sets of them: the OWL 2 datatype map, and the built-ins of rules.

Literals and data ranges of the model go in. `value_of` gives the `Value` that a literal denotes,
and `space_of` gives the `Space`, or value space, that a data range denotes. The reasoner needs
nothing else of datatypes: it intersects, complements and counts spaces, and picks values from them.

>>> from elasp.data import space_of, value_of
>>> from elasp.model import XSD, Datatype, Literal
>>> small = space_of(Datatype(XSD + "byte"), {}) & space_of(Datatype(XSD + "unsignedInt"), {})
>>> small.count(1000), value_of(Literal("7.0", XSD + "decimal")) in small
(128, True)

Read the modules in this order:

1. Single values: `values`, then `literals`, which reads and writes them with the help of `numerals`
   and `moments`. `screening` checks many literals at once.
2. Sets of values: `families` splits all values into disjoint families, `regions` has the subsets of
   one family, and `space` combines those. `datatypes` gives the space of each datatype and facet.
   The `regex` package serves the pattern facet and the string built-ins.
3. Rules: the `builtins` package, then what is checked when a rule is loaded: `safety` for its
   variables, `libraries` for formulas and patterns, and `mismatches` for the types of values.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "EMPTY",
    "EVERYTHING",
    "IllTyped",
    "Space",
    "TooLarge",
    "Unsupported",
    "Value",
    "branch_of",
    "finite_space",
    "is_opaque",
    "is_supported",
    "literal_of",
    "opaque_space",
    "singleton",
    "space_of",
    "value_of",
]

# Imported on first use: many ontologies have no data values.
_HOMES = {
    "elasp.data.datatypes": ("is_supported", "space_of"),
    "elasp.data.errors": ("IllTyped", "TooLarge", "Unsupported"),
    "elasp.data.literals": ("literal_of", "value_of"),
    "elasp.data.screening": ("branch_of",),
    "elasp.data.space": (
        "EMPTY",
        "EVERYTHING",
        "Space",
        "finite_space",
        "opaque_space",
        "singleton",
    ),
    "elasp.data.values": ("Value", "is_opaque"),
}

if TYPE_CHECKING:
    from elasp.data.datatypes import is_supported, space_of
    from elasp.data.errors import IllTyped, TooLarge, Unsupported
    from elasp.data.literals import literal_of, value_of
    from elasp.data.screening import branch_of
    from elasp.data.space import EMPTY, EVERYTHING, Space, finite_space, opaque_space, singleton
    from elasp.data.values import Value, is_opaque
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(home), name))
        raise AttributeError(f"module 'elasp.data' has no attribute {name!r}")
