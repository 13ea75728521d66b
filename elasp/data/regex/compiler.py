"""From a regular expression of XML Schema or XPath to a nondeterministic automaton.

This is Thompson's construction, with the automaton written as a list of instructions. A
`Characters` instruction reads one character of its class, and a `Fork` is an ε-transition.

XPath's dialect adds anchors, reluctant quantifiers, captured groups, back-references and flags.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, NoReturn

from elasp.data.errors import Unsupported, quoted
from elasp.data.regex.characters import ESCAPES, Characters, spanning, with_property

MOST_INSTRUCTIONS = 100_000
DEEPEST_NESTING = 50


class Fork(NamedTuple):
    """Go on at any of these offsets from here, the earlier ones by preference. One is a jump."""

    offsets: tuple[int, ...]


class Save(NamedTuple):
    """Record the position in the text. Group n starts in slot 2n and ends in slot 2n + 1."""

    slot: int


class Anchor(NamedTuple):
    """Go on only at the start (^) or the end ($) of the text, or of a line."""

    symbol: str
    in_lines: bool


class BackReference(NamedTuple):
    """Read again what a group has read."""

    group: int
    any_case: bool


Instruction = Characters | Fork | Save | Anchor | BackReference


class CompiledPattern(NamedTuple):
    """A pattern's instructions, and the number of its captured groups.

    A text matches if reading it can lead past the last instruction.
    """

    instructions: tuple[Instruction, ...]
    groups: int


@lru_cache(maxsize=1024)
def compiled(pattern: str, flags: str | None = None) -> CompiledPattern:
    """The instructions of a pattern. Raises `Unsupported` if it is malformed or too large.

    With `flags`, even empty ones, the pattern is in XPath's dialect. With None it is in XML
    Schema's.

    >>> [getattr(step, "offsets", "read") for step in compiled("ab*").instructions]
    ['read', (1, 3), 'read', (-2,)]
    """
    parser = _Parser(pattern, flags)
    if not set(parser.flags) <= set("smixq"):
        parser.fail(f"the flags {quoted(parser.flags)} are not among s, m, i, x and q")
    if "q" in parser.flags:
        parser.check(len(pattern))
        return CompiledPattern(tuple(parser.between(each, each) for each in pattern), 0)
    instructions = parser.alternatives(0)
    if parser.peek():
        parser.fail("a ) closes nothing")
    return CompiledPattern(tuple(instructions), parser.groups)


def _without_spaces(pattern: str) -> str:
    """The pattern as the flag x reads it: white space counts only inside a class."""
    kept, depth, escaped = [], 0, False
    for character in pattern:
        if depth or character not in " \t\r\n":
            kept.append(character)
            if not escaped:
                depth = max(depth + (character == "[") - (character == "]"), 0)
            escaped = not escaped and character == "\\"
    return "".join(kept)


class _Parser:
    """A recursive descent parser, whose methods give the instructions of what they have read."""

    def __init__(self, pattern: str, flags: str | None) -> None:
        self.pattern, self.position, self.groups = pattern, 0, 0
        self.xpath, self.flags = flags is not None, flags or ""
        self.written = pattern
        self.open_groups: list[int] = []
        if self.xpath and "q" not in self.flags:
            if inline := self.take(r"\(\?([smix]+)\)"):
                self.flags += inline[1]
            if "x" in self.flags:
                self.pattern = _without_spaces(pattern)

    def fail(self, reason: str) -> NoReturn:
        raise Unsupported(f"The pattern {quoted(self.written)} cannot be used: {reason}.")

    def peek(self, length: int = 1) -> str:
        return self.pattern[self.position : self.position + length]

    def take(self, token: str) -> re.Match[str] | None:
        if match := re.compile(token, re.DOTALL).match(self.pattern, self.position):
            self.position = match.end()
        return match

    def check(self, size: int = 0, depth: int = 0) -> None:
        if size > MOST_INSTRUCTIONS or depth > DEEPEST_NESTING:
            self.fail("it is too large")

    def alternatives(self, depth: int) -> list[Instruction]:
        branches: list[list[Instruction]] = [[]]
        size = 0
        while self.peek() not in ("", ")"):
            if self.take(r"\|"):
                branches.append([])
            else:
                piece = self.repeated(self.atom(depth))
                branches[-1] += piece
                self.check(size := size + len(piece))
        if len(branches) == 1:
            return branches[0]
        starts: list[int] = []
        body: list[Instruction] = []
        for branch in branches:
            starts.append(len(body) + 1)
            body += branch
            body.append(Fork((size + len(branches) - len(body),)))
        return [Fork(tuple(starts)), *body]

    def repeated(self, body: list[Instruction]) -> list[Instruction]:
        """The body under the quantifier that follows, if any. `{n,m}` writes it out m times."""
        if not (quantifier := self.take(r"[?*+]|\{([0-9]{1,18})(,([0-9]{0,18}))?\}")):
            return body
        if quantifier[1] is None:
            least, most = {"?": (0, 1), "*": (0, None), "+": (1, None)}[quantifier[0]]
        else:
            least = int(quantifier[1])
            most = None if quantifier[3] == "" else int(quantifier[3] or least)
        if most is not None and most < least:
            self.fail(f"{quantifier[0]} counts down")
        order = -1 if self.xpath and self.take(r"\?") else 1
        step = len(body) + 1
        self.check(step * (most or least))
        code = body * least
        if most is None:
            return [*code, Fork((1, step + 1)[::order]), *body, Fork((-step,))]
        for left in range(most - least, 0, -1):
            code += [Fork((1, left * step)[::order]), *body]
        return code

    def atom(self, depth: int) -> list[Instruction]:
        if opening := self.take(r"\((\?:)?"):
            self.check(depth=depth)
            captures = self.xpath and not opening[1]
            self.groups += captures
            slot = 2 * self.groups
            self.open_groups.append(self.groups if captures else 0)
            body = self.alternatives(depth + 1)
            self.open_groups.pop()
            if not self.take(r"\)"):
                self.fail("a ( is not closed")
            return [Save(slot), *body, Save(slot + 1)] if captures else body
        if self.xpath and (anchor := self.take("[$^]")):
            return [Anchor(anchor[0], "m" in self.flags)]
        if self.xpath and (reference := self.take(r"\\([1-9])")):
            return [self.back_reference(int(reference[1]))]
        if self.take(r"\["):
            return [self.bracketed(depth)]
        if self.take(r"\."):
            return [spanning("" if "s" in self.flags else "\n\n\r\r")._replace(negated=True)]
        if self.peek() in "?*+{":
            self.fail(f"a {self.peek()} has nothing to repeat")
        item = self.item()
        return [self.between(item, item) if isinstance(item, str) else item]

    def back_reference(self, group: int) -> BackReference:
        r"""Read the rest of the number: `\12` is group 12 only if 12 groups have been opened."""
        while "0" <= self.peek() <= "9" and 10 * group + int(self.peek()) <= self.groups:
            group = 10 * group + int(self.peek())
            self.position += 1
        if group > self.groups:
            self.fail(f"there is no group {group}")
        if group in self.open_groups:
            self.fail(f"group {group} refers to itself")
        return BackReference(group, "i" in self.flags)

    def between(self, first: str, last: str) -> Characters:
        return spanning(first + last)._replace(any_case="i" in self.flags)

    def item(self) -> str | Characters:
        """A character, or an escape that stands for one or for many."""
        if named := self.take(r"\\([pP])\{([^}]*)\}"):
            if not (found := with_property(named[2])):
                self.fail(f"{quoted(named[2])} is no known category or block")
            return found._replace(negated=named[1] == "P")
        if not (token := self.take(r"\\(.)|[^\\]")):
            self.fail("it ends too early")
        escaped = token[1]
        if not escaped or not escaped.isalnum():
            return token[0][-1]
        if escaped in "nrt":
            return "\n\r\t"["nrt".index(escaped)]
        if not escaped.isascii() or escaped.lower() not in ESCAPES:
            self.fail(f"\\{escaped} is no known escape")
        return Characters(classes=(ESCAPES[escaped.lower()],), negated=escaped.isupper())

    def bracketed(self, depth: int) -> Characters:
        """Read a class after its `[`, with a subtracted class as in `[a-z-[aeiou]]`."""
        self.check(depth=depth)
        negated = bool(self.take(r"\^"))
        classes: list[Characters] = []
        while self.peek() != "]" and self.peek(2) != "-[":
            if self.peek() == "[":
                self.fail("a [ inside a class needs a backslash")
            first = last = self.item()
            if isinstance(first, str) and self.take(r"-(?![\[\]])"):
                last = self.item()
            if not isinstance(first, str):
                classes.append(first)
            elif isinstance(last, str) and first <= last:
                classes.append(self.between(first, last))
            else:
                self.fail("a range does not lead from a character up to another")
        without = self.bracketed(depth + 1) if self.take(r"-\[") else None
        if not classes or not self.take(r"\]"):
            self.fail("a class is empty or not closed")
        return Characters(classes=tuple(classes), negated=negated, without=without)
