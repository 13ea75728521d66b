"""The built-ins for comparisons and for booleans."""

from __future__ import annotations

from elasp.data.builtins.arguments import expect, order
from elasp.data.builtins.kinds import Arguments, Builtin, Check, Invertible, Row, involution
from elasp.data.values import Boolean


class _Equal(Invertible):
    """swrlb:equal, which binds either argument to the other. NaN equals nothing, even itself."""

    def __init__(self) -> None:
        super().__init__(lambda value: value, lambda value, _: value, 2, 2)

    def solve(self, arguments: Arguments) -> list[Row]:
        return [row for row in super().solve(arguments) if order(*row) == 0]


def _ordered(*signs: int | None) -> Check:
    """The test that `order` gives one of these results."""
    return Check(lambda left, right: order(left, right) in signs)


COMPARISONS: dict[str, Builtin] = {
    "equal": _Equal(),
    "notEqual": _ordered(-1, 1, None),
    "lessThan": _ordered(-1),
    "lessThanOrEqual": _ordered(-1, 0),
    "greaterThan": _ordered(1),
    "greaterThanOrEqual": _ordered(1, 0),
}

BUILTINS: dict[str, Builtin] = {
    **COMPARISONS,
    "booleanNot": involution(lambda value: Boolean(not expect(Boolean, value).truth)),
}
