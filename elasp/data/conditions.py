"""Boolean combinations of patterns, and whether one string meets them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from elasp.data.characters import Characters
from elasp.data.errors import Unsupported, quoted
from elasp.data.regex import Fork, compiled
from elasp.model import Structure

STRING_PATTERNS = {
    "normalizedString": r"[^\t\n\r]*",
    "token": r"(\S+( \S+)*)?",
    "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "NMTOKEN": r"\c+",
    "Name": r"\i\c*",
    "NCName": r"[\i-[:]][\c-[:]]*",
}
"""The datatypes that XML Schema derives from xsd:string."""


class Match(Structure):
    """The whole of the text matches a pattern, or the whole of the language tag does."""

    pattern: str
    on_tag: bool = False


class Negation(Structure):
    """The condition fails."""

    condition: Condition


class Conjunction(Structure):
    """Two or more conditions hold."""

    conditions: frozenset[Condition]


Condition = bool | Match | Negation | Conjunction


def negation(condition: Condition) -> Condition:
    """The opposite condition."""
    if isinstance(condition, bool):
        return not condition
    return condition.condition if isinstance(condition, Negation) else Negation(condition)


def conjunction(*conditions: Condition) -> Condition:
    """All the conditions at once, without those that obviously add nothing."""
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


def assuming(condition: Condition, truth: Mapping[Match, bool]) -> Condition:
    """What is left to decide, given the truth of some matches. Given all, it is a truth value."""
    match condition:
        case Match():
            return truth.get(condition, condition)
        case Negation(inner):
            return negation(assuming(inner, truth))
        case Conjunction(parts):
            return conjunction(*(assuming(part, truth) for part in parts))
    return condition


def matches_in(condition: Condition) -> list[Match]:
    """The matches that the condition combines, sorted."""
    match condition:
        case Match():
            return [condition]
        case Negation(inner):
            return matches_in(inner)
        case Conjunction(parts):
            return sorted({match for part in parts for match in matches_in(part)})
    return []


def holds(condition: Condition, text: str, tag: str = "") -> bool:
    """Whether the text and its language tag meet the condition."""
    truth = {m: matches(m.pattern, tag if m.on_tag else text) for m in matches_in(condition)}
    return assuming(condition, truth) is True


def language_range(wanted: str) -> Match:
    """The tags that an extended language range selects, by RFC 4647, section 3.3.2."""
    if not re.fullmatch(r"([a-zA-Z]{1,8}|\*)(-([a-zA-Z0-9]{1,8}|\*))*", wanted):
        raise Unsupported(f"{quoted(wanted)} is not a language range.")
    first, *others = wanted.lower().split("-")
    later = "".join(f"(-[^-][^-]+)*-{subtag}" for subtag in others if subtag != "*")
    return Match(("[^-]+" if first == "*" else first) + later + "(-.*)?", True)


Threads = frozenset[int]
"""The instructions that may read the next character. One past the last stands for a match."""


class Matcher:
    """The subset construction for one pattern, made as far as it is walked."""

    def __init__(self, pattern: str) -> None:
        self.code = compiled(pattern).instructions
        self.readers = {at: op for at, op in enumerate(self.code) if isinstance(op, Characters)}
        self.start = self._closure([0])
        self.step = lru_cache(maxsize=4096)(self._step)

    def accepts(self, threads: Threads) -> bool:
        """Whether the text read so far matches."""
        return len(self.code) in threads

    def _step(self, threads: Threads, character: str) -> Threads:
        readers = self.readers
        return self._closure(t + 1 for t in threads if t in readers and readers[t].has(character))

    def _closure(self, threads: Iterable[int]) -> Threads:
        stack, seen, forks = list(threads), set(), set()
        while stack:
            if (at := stack.pop()) not in seen:
                seen.add(at)
                if at < len(self.code) and isinstance(fork := self.code[at], Fork):
                    forks.add(at)
                    stack += (at + offset for offset in fork.offsets)
        return frozenset(seen - forks)


matcher = lru_cache(maxsize=256)(Matcher)


def matches(pattern: str, text: str) -> bool:
    """Whether the whole text matches an XML Schema pattern. It never backtracks."""
    machine = matcher(pattern)
    threads = machine.start
    for character in text:
        if not (threads := machine.step(threads, character)):
            return False
    return machine.accepts(threads)
