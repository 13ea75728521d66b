"""Finding XPath's regular expressions in text.

The search is backtracking with memoisation: while it looks for one match, it never tries a fork
twice at one position. So a pattern without back-references cannot take exponential time, as it can
with `re`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache

from elasp.data.errors import TooLarge, quoted
from elasp.data.regex.characters import Characters, case_variants
from elasp.data.regex.compiler import Anchor, BackReference, Fork, Save, compiled
from elasp.data.regex.quick_search import translated

MOST_STEPS = 3_000_000

Slots = tuple[int, ...]
"""The start and end of a match, and then those of each group. A group that took no part has -1."""


class Searcher:
    """Finds one pattern, with its flags. Raises `Unsupported` if that is malformed.

    >>> list(Searcher("a(b*)", "").matches("abb a"))
    [(0, 3, 1, 3), (4, 5, 5, 5)]
    """

    def __init__(self, pattern: str, flags: str) -> None:
        self._pattern = pattern
        self._code, self.groups = compiled(pattern, flags)
        self._refers_back = any(isinstance(op, BackReference) for op in self._code)
        tests = {op: lru_cache(1024)(op.has) for op in set(self._code) if type(op) is Characters}
        self._readers: list[Callable[[str], bool] | None] = [
            tests[op] if isinstance(op, Characters) else None for op in self._code
        ]
        self.quick = translated(pattern, flags)

    def matches(self, text: str) -> Iterator[Slots]:
        """The matches that do not overlap, from left to right."""
        if not (self.quick and text.isascii() and len(text) < self.quick.longest):
            yield from self.stepwise(text)
            return
        start = 0
        while start <= len(text) and (found := self.quick.pattern.search(text, start)):
            yield sum(found.regs, ())
            start = max(found.end(), found.start() + 1)

    def stepwise(self, text: str) -> Iterator[Slots]:
        """As `matches`, but never with the help of `re`. Raises `TooLarge` after `MOST_STEPS`."""
        start = steps = 0
        tried: set[object] = set()
        unset = (-1,) * (2 * self.groups)
        while start <= len(text):
            stack = [(0, start, (start, -1, *unset))]
            start += 1
            while stack:
                at, position, slots = stack.pop()
                if (steps := steps + 1) > MOST_STEPS:
                    raise TooLarge(f"Searching for {quoted(self._pattern)} takes too many steps.")
                if at == len(self._code):
                    yield (slots[0], position, *slots[2:])
                    start = max(start, position)
                    tried.clear()
                    break
                if reads := self._readers[at]:
                    if position < len(text) and reads(text[position]):
                        stack.append((at + 1, position + 1, slots))
                elif isinstance(fork := self._code[at], Fork):
                    state = (at, position, slots[2:]) if self._refers_back else (at, position)
                    if state not in tried:
                        tried.add(state)
                        stack += [(at + offset, position, slots) for offset in fork.offsets[::-1]]
                else:
                    stack += self._after(at, text, position, slots)

    def _after(
        self, at: int, text: str, position: int, slots: Slots
    ) -> Iterator[tuple[int, int, Slots]]:
        """The state after an instruction that is neither a class nor a fork, unless it fails."""
        match self._code[at]:
            case Save(slot):
                yield at + 1, position, (*slots[:slot], position, *slots[slot + 1 :])
            case Anchor(symbol, in_lines):
                if _is_anchored(text, position, symbol, in_lines):
                    yield at + 1, position, slots
            case BackReference(number, any_case):
                wanted = group(text, slots, number)
                found = text[position : position + len(wanted)]
                if found == wanted or (any_case and _differ_only_in_case(found, wanted)):
                    yield at + 1, position + len(found), slots


def _is_anchored(text: str, position: int, symbol: str, in_lines: bool) -> bool:
    """Whether `^` or `$` holds at the position. A final newline does not begin another line."""
    if symbol == "^":
        return not position or (in_lines and position < len(text) and text[position - 1] == "\n")
    if position < len(text):
        return in_lines and text[position] == "\n"
    return not (in_lines and text.endswith("\n"))


def _differ_only_in_case(one: str, other: str) -> bool:
    pairs = zip(one, other, strict=True)
    return len(one) == len(other) and all(left in case_variants(right) for left, right in pairs)


def group(text: str, slots: Slots, number: int) -> str:
    """What a group has read. Group 0 is the whole match."""
    start, end = slots[2 * number : 2 * number + 2] or (-1, -1)
    return text[start:end] if end >= 0 else ""


searcher = lru_cache(maxsize=256)(Searcher)
