"""Boolean combinations of patterns, and whether one string meets them.

They arise when data ranges with `pattern` or `langRange` facets are intersected and complemented.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from elasp.data.errors import Unsupported, quoted
from elasp.data.regex.matcher import matches
from elasp.model import Structure


class PatternTest(Structure):
    """The whole text matches a pattern. With `on_tag`, its whole language tag does instead."""

    pattern: str
    on_tag: bool = False


class Negation(Structure):
    """The condition fails."""

    condition: Condition


class Conjunction(Structure):
    """Two or more conditions hold."""

    conditions: frozenset[Condition]


Condition = bool | PatternTest | Negation | Conjunction


def negation(condition: Condition) -> Condition:
    """The opposite condition."""
    if isinstance(condition, bool):
        return not condition
    return condition.condition if isinstance(condition, Negation) else Negation(condition)


def conjunction(*conditions: Condition) -> Condition:
    """The conjunction of the conditions, flattened, and simplified by constants and complements."""
    parts: set[Condition] = set()
    for condition in conditions:
        if condition is False:
            return False
        if isinstance(condition, Conjunction):
            parts |= condition.conditions
        elif condition is not True:
            parts.add(condition)
    if len(parts) < 2:
        return parts.pop() if parts else True
    return False if parts & set(map(negation, parts)) else Conjunction(frozenset(parts))


def assuming(condition: Condition, truth: Mapping[PatternTest, bool]) -> Condition:
    """The condition, simplified with the given truth values for some of its tests.

    If all its tests are given, the result is True or False.
    """
    match condition:
        case PatternTest():
            return truth.get(condition, condition)
        case Negation(inner):
            return negation(assuming(inner, truth))
        case Conjunction(parts):
            return conjunction(*(assuming(part, truth) for part in parts))
    return condition


def tests_in(condition: Condition) -> list[PatternTest]:
    """The pattern tests that occur in the condition, sorted."""
    match condition:
        case PatternTest():
            return [condition]
        case Negation(inner):
            return tests_in(inner)
        case Conjunction(parts):
            return sorted({test for part in parts for test in tests_in(part)})
    return []


def holds(condition: Condition, text: str, tag: str = "") -> bool:
    """Whether the text and its language tag meet the condition."""
    truth = {t: matches(t.pattern, tag if t.on_tag else text) for t in tests_in(condition)}
    return assuming(condition, truth) is True


def language_range(wanted: str) -> PatternTest:
    """The tags that an extended language range selects, by RFC 4647, section 3.3.2."""
    if not re.fullmatch(r"([a-zA-Z]{1,8}|\*)(-([a-zA-Z0-9]{1,8}|\*))*", wanted):
        raise Unsupported(f"{quoted(wanted)} is not a language range.")
    first, *others = wanted.lower().split("-")
    later = "".join(f"(-[^-][^-]+)*-{subtag}" for subtag in others if subtag != "*")
    return PatternTest(("[^-]+" if first == "*" else first) + later + "(-.*)?", True)
