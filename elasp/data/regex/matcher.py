"""Whether a whole string matches a pattern of XML Schema, in time linear in the string."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from elasp.data.regex.characters import Characters
from elasp.data.regex.compiler import Fork, compiled

Threads = frozenset[int]
"""A state of the deterministic automaton: the indices of the instructions that may read next.

It also holds the index past the last instruction if the text read so far matches.
"""


class Matcher:
    """The deterministic automaton of one pattern, built lazily by the subset construction.

    Begin with `start`, and call `step(threads, character)` for each character.
    """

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
        """The ε-closure: the instructions that these lead to through forks, without the forks."""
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
    """Whether the whole text matches an XML Schema pattern. It never backtracks.

    >>> matches("[a-z-[aeiou]]+", "rhythm"), matches("[a-z-[aeiou]]+", "rhyme")
    (True, False)
    """
    machine = matcher(pattern)
    threads = machine.start
    for character in text:
        if not (threads := machine.step(threads, character)):
            return False
    return machine.accepts(threads)
