"""The built-ins for lists (SWRL, section 8.7). Members are compared as by swrlb:equal."""

from __future__ import annotations

from collections.abc import Iterable

from elasp.data.builtins.arguments import Undefined, agrees, check_length, expect
from elasp.data.builtins.kinds import Builtin, Check, Enumeration, Function, binary, unary
from elasp.data.literals import literal_of, value_of
from elasp.data.values import List, Value


def members(value: Value) -> list[Value]:
    """The values in a list."""
    return list(map(value_of, expect(List, value).items))


def list_of(values: Iterable[Value]) -> List:
    """The list of some values, none of which is a list."""
    items = tuple(map(literal_of, values))
    check_length(sum(len(item.lexical) + 1 for item in items))
    return List(items)


def _concatenation(*parts: Value) -> List:
    """A value that is no list counts as a list of one, so that a rule can build lists."""
    return list_of(x for part in parts for x in (members(part) if type(part) is List else [part]))


def _filtered(whole: Value, other: Value, *, kept: bool) -> List:
    """The members of `whole` that are in `other`, or with `kept` false those that are not."""
    others = members(other)
    return list_of(x for x in members(whole) if any(agrees(x, y) for y in others) == kept)


def _nonempty(value: Value) -> list[Value]:
    if not (found := members(value)):
        raise Undefined
    return found


def _contains(whole: Value, part: Value) -> bool:
    ours, theirs = members(whole), members(part)
    starts = range(len(ours) - len(theirs) + 1)
    return any(all(map(agrees, theirs, ours[start : start + len(theirs)])) for start in starts)


BUILTINS: dict[str, Builtin] = {
    "listConcat": Function(_concatenation, 1, None),
    "listIntersection": binary(lambda whole, other: _filtered(whole, other, kept=True)),
    "listSubtraction": binary(lambda whole, other: _filtered(whole, other, kept=False)),
    "member": Enumeration(members, 2, 2),
    "length": unary(lambda value: len(expect(List, value).items)),
    "first": unary(lambda value: _nonempty(value)[0]),
    "rest": unary(lambda value: list_of(_nonempty(value)[1:])),
    "sublist": Check(_contains),
    "empty": Check(lambda value: not expect(List, value).items, 1, 1),
}
