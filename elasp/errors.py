"""Everything that elasp raises on purpose."""

from __future__ import annotations


class ElaspError(Exception):
    """The base of all elasp's errors."""


class InputError(ElaspError):
    """A file, rule, query or argument that cannot be used.

    `cause` says what is wrong, and `cure` what to do about it. `file` and `line` say where. All but
    `cause` may be None.

    >>> print(InputError("?who is not bound", file="a.swrl", line=2, cure="Use it in the body"))
    a.swrl, line 2: ?who is not bound. Use it in the body.
    """

    def __init__(
        self, cause: str, file: str | None = None, line: int | None = None, cure: str | None = None
    ) -> None:
        super().__init__(cause, file, line, cure)
        self.cause, self.file, self.line, self.cure = cause, file, line, cure

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        sentences = (s if s[-1] in ".?" else f"{s}." for s in (self.cause, self.cure) if s)
        return (f"{place}: " if place else "") + " ".join(sentences)


class InputErrors(InputError):
    """Several faults of one input, each on a line. The attributes are those of the first."""

    def __init__(self, first: InputError, *others: InputError) -> None:
        super().__init__(first.cause, first.file, first.line, first.cure)
        self.errors = self.args = (first, *others)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class Inconsistent(ElaspError):
    """The knowledge base has no model, so every answer would follow from it.

    `Reasoner.debug` finds the axioms that contradict each other.
    """


class Undecided(ElaspError):
    """A yes-or-no question could not be settled. `caveats` is a tuple of sentences that say why."""

    def __init__(self, *caveats: str) -> None:
        super().__init__(*caveats)
        self.caveats = caveats

    def __str__(self) -> str:
        return " ".join(self.caveats)


class Stopped(ElaspError):
    """Work was cut short by its time limit or by Ctrl-C. The message is the caveat to report."""
