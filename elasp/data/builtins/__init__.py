"""The SWRL built-ins, and Protégé's `swrlm:` and `temporal:` ones.

A built-in is a relation between data values. `evaluate` takes its IRI and its arguments, with None
for those that are unbound, and gives the tuples of the relation that fit.

>>> evaluate(SWRLB + "add", [None, 1, 2]), evaluate(SWRLB + "add", [3, None, 2])
([(3, 1, 2)], [(3, 1, 2)])

Read `kinds` first, then `arguments`. Each module that is named in `BUILTINS` below defines some
built-ins, and ends with a table of them. `callers` wraps the functions that a user passes to
`Reasoner(builtins=...)`, which need no change here.

To add a built-in:

1. Add an entry to the table `BUILTINS` of the module for its subject, as one of the classes in
   `kinds`. In `strings`, this would do: `"reverse": _function(lambda source: source[::-1], 2)`.
   Raise `Undefined` where there is no result.
2. Add a row to docs/builtins.md, and a case to `RESULTS` in tests/data_values/test_builtins.py, or
   for `swrlm:` and `temporal:` to test_protege_libraries.py.

The readers, the safety check, reasoning and explanations all find it through that table. Only these
cases need more:

- A new module is listed in `BUILTINS` below, with its namespace. The prefixes that need no
  declaration are in `elasp.model.names`, and `elasp.syntax.manchester.rules` lists the namespaces
  that its reader takes for built-ins.
- A constant argument that should be checked on loading is checked in `elasp.data.libraries`. For a
  regular expression, an entry in `strings.PATTERN_POSITIONS` is enough.
- SPARQL has its own names for functions: see `elasp.sparql.functions`.
"""

from __future__ import annotations

from collections.abc import Sequence

from elasp.data.builtins import (
    arithmetic,
    comparison,
    formulas,
    lists,
    strings,
    temporal,
    times,
    uris,
)
from elasp.data.builtins.arguments import Undefined
from elasp.data.builtins.kinds import Builtin
from elasp.data.values import Value
from elasp.model import SWRLB, SWRLM, TEMPORAL

BUILTINS: dict[str, Builtin] = {
    namespace + name: builtin
    for namespace, modules in (
        (SWRLB, (comparison, arithmetic, strings, uris, times, lists)),
        (SWRLM, (formulas,)),
        (TEMPORAL, (temporal,)),
    )
    for module in modules
    for name, builtin in module.BUILTINS.items()
}
"""All built-ins, by IRI."""

COMPARISONS = frozenset(SWRLB + name for name in comparison.COMPARISONS)
"""The IRIs of the built-ins that compare two values."""

LISTS = frozenset(SWRLB + name for name in lists.BUILTINS)
"""The IRIs of the built-ins for lists."""


def needs_no_prefix(name: str) -> bool:
    """Whether a rule may write this built-in without `swrlb:`.

    Those for lists need the prefix, since names such as `member` and `length` are common as
    properties.
    """
    return SWRLB + name in BUILTINS and SWRLB + name not in LISTS


def builtin_at(iri: str) -> Builtin | None:
    """The built-in with this IRI, or None. A `callers.BoundIri` brings its own."""
    return BUILTINS.get(iri) or getattr(iri, "builtin", None)


def can_evaluate(iri: str, bound: Sequence[bool]) -> bool:
    """Whether the built-in can run under a binding pattern, which has a flag for each argument."""
    builtin = builtin_at(iri)
    return builtin is not None and builtin.takes(len(bound)) and builtin.can_solve(bound)


def evaluate(iri: str, arguments: Sequence[Value | None]) -> list[tuple[Value, ...]]:
    """The ways to fill in each None so that the built-in holds. Given arguments stay as they are.

    The arguments must be bound as `can_evaluate` allows. Raises `TooLarge` for an enormous
    result or search, and `Unsupported` for a pattern or formula that cannot be read.
    """
    builtin = builtin_at(iri)
    assert builtin
    try:
        return builtin.solve(arguments)
    except Undefined:
        return []
