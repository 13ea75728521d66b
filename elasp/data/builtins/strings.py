"""The built-ins for strings. Their results are plain strings, without a language."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from elasp.data.builtins.arguments import Undefined, check_length, promoted, quantity, text
from elasp.data.builtins.arithmetic import round_half_up
from elasp.data.builtins.kinds import Builtin, Check, Enumeration, Function
from elasp.data.literals import literal_of
from elasp.data.regex.search import Searcher, group, searcher
from elasp.data.values import Double, Floating, Value


def _on_text(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of Python strings as a function of values, each of which is read by `text`."""
    return lambda *values: function(*map(text, values))


def _joined(pieces: Iterable[str]) -> str:
    """The concatenation. Raises `TooLarge` as soon as it is too long."""
    kept, length = [], 0
    for piece in pieces:
        check_length(length := length + len(piece))
        kept.append(piece)
    return "".join(kept)


def as_string(value: Value) -> str:
    """XPath's cast to xs:string. A float has an exponent only if it is very large or small.

    >>> as_string(Double.nearest(35)), as_string(Double.nearest(10**7))
    ('35', '1.0E7')
    """
    lexical = literal_of(value).lexical
    if not isinstance(value, Floating) or not math.isfinite(value.number):
        return lexical
    number = Decimal(lexical).normalize()
    if not number or -6 <= number.adjusted() < 6:
        return f"{number:f}"
    mantissa, exponent = f"{number:e}".split("e")
    return f"{mantissa}{'.0' * ('.' not in mantissa)}E{int(exponent)}"


def _position(value: Value) -> float:
    """A start or length of `substring`, rounded as in XPath. NaN and the infinities stay."""
    number = promoted(Double, quantity(value))
    if number.is_integer() or not math.isfinite(number):
        return number
    return float(round_half_up(Fraction(number)))


def _substring(source: Value, start: Value, length: Value | None = None) -> str:
    characters, first = text(source), _position(start)
    stop = math.inf if length is None else first + _position(length)
    if not first < stop:
        return ""
    low, high = (int(min(max(bound - 1, 0), len(characters))) for bound in (first, stop))
    return characters[low:high]


def _translate(source: str, old: str, new: str) -> str:
    table = {ord(character): new[i : i + 1] for i, character in reversed(list(enumerate(old)))}
    return source.translate(table)


def _matches(source: str, pattern: str, flags: str = "") -> bool:
    return any(searcher(pattern, flags).matches(source))


def _separator(pattern: str, flags: str) -> Searcher:
    """XPath refuses to replace or split at a pattern that matches the empty string."""
    if _matches("", pattern, flags):
        raise Undefined
    return searcher(pattern, flags)


def _replaced(source: str, pattern: str, replacement: str, flags: str = "") -> Iterator[str]:
    separator = _separator(pattern, flags)
    template = [replacement] if "q" in flags else _template(replacement, separator.groups)
    end = 0
    for slots in separator.matches(source):
        yield source[end : slots[0]]
        yield from (p if isinstance(p, str) else group(source, slots, p) for p in template)
        end = slots[1]
    yield source[end:]


def _template(replacement: str, groups: int) -> list[str | int]:
    """A replacement, split into text and the numbers of groups.

    `$12` means group 12 if the pattern has so many groups, and otherwise group 1 followed by "2".
    """
    parts: list[str | int] = []
    for token in re.findall(r"\$[0-9]{1,9}|\\[$\\]|[$\\]|[^$\\]+", replacement):
        if token in ("$", "\\"):
            raise Undefined
        if token[0] != "$":
            parts.append(token.removeprefix("\\"))
        else:
            end = len(token)
            while int(token[1:end]) > max(groups, 9):
                end -= 1
            parts += [int(token[1:end]), token[end:]]
    return parts


def _tokens(source: str, pattern: str, flags: str = "") -> Iterator[str]:
    end = 0
    for slots in _separator(pattern, flags).matches(source):
        yield source[end : slots[0]]
        end = slots[1]
    if source:
        yield source[end:]


def _function(compute: Callable[..., Value], arity: int) -> Function:
    """A function of strings. `arity` counts the result too."""
    return Function(_on_text(compute), arity, arity)


BUILTINS: dict[str, Builtin] = {
    "stringEqualIgnoreCase": Check(_on_text(lambda one, other: one.casefold() == other.casefold())),
    "stringConcat": Function(lambda *values: _joined(map(as_string, values)), 1, None),
    "substring": Function(_substring, 3, 4),
    "stringLength": _function(len, 2),
    "normalizeSpace": _function(lambda source: " ".join(re.findall("[^ \t\r\n]+", source)), 2),
    "upperCase": _function(str.upper, 2),
    "lowerCase": _function(str.lower, 2),
    "translate": _function(_translate, 4),
    "contains": Check(_on_text(operator.contains)),
    "containsIgnoreCase": Check(_on_text(lambda whole, part: part.casefold() in whole.casefold())),
    "startsWith": Check(_on_text(str.startswith)),
    "endsWith": Check(_on_text(str.endswith)),
    "substringBefore": _function(lambda whole, part: whole[: max(whole.find(part), 0)], 3),
    "substringAfter": _function(lambda whole, part: whole.partition(part)[2] if part else whole, 3),
    "matches": Check(_on_text(_matches), 2, 3),
    "replace": Function(_on_text(lambda *texts: _joined(_replaced(*texts))), 4, 5),
    "tokenize": Enumeration(_on_text(_tokens), 3, 4),
}

PATTERN_POSITIONS = {"matches": 1, "replace": 2, "tokenize": 2}
"""For each built-in that takes a regular expression, the index of that argument.

A pattern that a rule states is checked on loading. The optional last argument holds its flags.
"""
