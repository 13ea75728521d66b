"""clingo, fed and read in bulk, and stopped on time.

Everything that crosses this boundary is an integer or a term that elasp made up, so no text from
an ontology can become part of a program.

>>> solver = Solver()
>>> solver.ground(facts("edge", [(1, 2), (2, 3)]), "far(X, Z) :- edge(X, Y), edge(Y, Z).")
>>> solver.solve()["far"]
[(1, 3)]
"""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from elasp.budget import Budget
from elasp.errors import Stopped

if TYPE_CHECKING:
    from elasp.asp.backend import Backend, Shown
    from elasp.asp.worker import Worker

Function = Callable[..., Iterable[int | tuple[int, ...]]]
"""What a program calls as `@name(…)`: integers in, any number of integers or tuples out."""

LARGE_FROM = 200_000
"""The length of a program from which its grounding takes long enough to need a worker."""
_POOL_SIZE = 500
_PACK_FROM = 2_000
_NUMBERS_IN_A_PACK = 32


@cache
def encoding(*names: str) -> str:
    """The text of files in `encodings/`, which a wheel carries inside the package."""
    package = os.path.dirname(os.path.dirname(__file__))  # pathlib is slow to import.
    folder = os.path.join(package, "encodings")
    if not os.path.isdir(folder):
        folder = os.path.join(os.path.dirname(package), "encodings")
    texts = []
    for name in names:
        with open(os.path.join(folder, f"{name}.lp"), encoding="utf-8") as file:
            texts.append(file.read())
    return "\n".join(texts)


def facts(predicate: str, rows: Iterable[int] | Iterable[tuple[int, ...]]) -> str:
    """Rows of integers as the text of facts. They are pooled with `;`, many to a statement.

    >>> facts("edge", [(1, 2), (2, 3)])
    'edge(1,2;2,3).\\n'
    """
    remaining = iter(rows)
    lines = []
    while pool := list(islice(remaining, _POOL_SIZE)):
        template = ",".join(["%d"] * (len(pool[0]) if isinstance(pool[0], tuple) else 1))
        lines.append(f"{predicate}({';'.join([template % row for row in pool])}).\n")
    return "".join(lines)


def bulk_facts(predicate: str, arity: int, rows: Iterable[Any]) -> str:
    """Like `facts`, but in a form that clingo reads twice as fast if the rows are many.

    Several rows are packed into one wide atom, and a rule unpacks them. The program must say what
    to `#show`, or the wide atoms are shown too. Rows of arity 1 are bare integers.
    """
    listed = list(rows)
    if len(listed) < _PACK_FROM:
        return facts(predicate, listed)
    per_pack = max(1, _NUMBERS_IN_A_PACK // arity)
    packs, spare = divmod(len(listed), per_pack)
    numbers = listed[spare:] if arity == 1 else chain.from_iterable(listed[spare:])
    pack = f"{predicate}_packed({','.join(['%d'] * per_pack * arity)})."
    heads = [",".join(f"X{row}_{place}" for place in range(arity)) for row in range(per_pack)]
    unpack = f"{predicate}({';'.join(heads)}) :- {predicate}_packed({','.join(heads)}).\n"
    return facts(predicate, listed[:spare]) + (pack * packs) % tuple(numbers) + unpack


class Atoms:
    """The shown atoms of an answer set, by predicate. Their arguments are integers."""

    def __init__(self, shown: Shown) -> None:
        self._shown = shown

    def __getitem__(self, predicate: str) -> list[tuple[int, ...]]:
        arity, numbers = self._shown.get(predicate, (1, ()))
        return list(zip(*[iter(numbers)] * arity, strict=True))

    def column(self, predicate: str) -> list[int]:
        """The first arguments of a predicate."""
        arity, numbers = self._shown.get(predicate, (1, ()))
        return list(numbers[::arity])


class Solver:
    """One multi-shot run of clingo. Once it has raised `Stopped`, it is of no more use.

    It runs in a worker process if its first program is long, or if the caller says that the
    program `may_explode`: be short, and yet take long to ground.
    """

    def __init__(
        self,
        *options: str,
        budget: Budget | None = None,
        functions: Mapping[str, Function] | None = None,
        may_explode: bool = False,
    ) -> None:
        self._options, self._functions = options, functions or {}
        self._budget, self._may_explode = budget or Budget(), may_explode
        self._backend: Backend | None = None
        self._worker: Worker | None = None

    def ground(self, *texts: str, step: int | None = None) -> None:
        """Add texts to the program, and ground them. `step` sets their constant of that name."""
        self._may_explode |= sum(map(len, texts)) >= LARGE_FROM
        self.ground_pieces(texts, step)

    def ground_pieces(self, texts: Iterable[str], step: int | None = None) -> None:
        """Like `ground`, for texts made lazily. A worker parses one while the next is made."""
        self._budget.check()
        if not self._backend and not self._worker:
            self._start(self._may_explode)
        if self._worker:
            with self._worker.watched(self._budget):
                for text in texts:
                    self._worker.tell("add", text, step is not None)
        else:
            self._run("add", "\n".join(texts), step is not None)
        self._run("ground", step)

    def assign(self, predicate: str, argument: int, truth: bool) -> None:
        """Set an atom that the program declares `#external`."""
        self._run("assign", predicate, argument, truth)

    def solve(self) -> Atoms | None:
        """The last answer set that the options ask for, or None if the program has none.

        With `#minimize`, that is an optimal one.
        """
        self._budget.check()
        shown = self._run("solve")
        return None if shown is None else Atoms(shown)

    def answer_sets(self) -> Iterator[Atoms]:
        """Each answer set that the options ask for. With `#minimize`, only those proved optimal."""
        try:
            self._budget.check()
            while (shown := self._run("next_answer_set")) is not None:
                yield Atoms(shown)
                self._budget.check()
        finally:
            if not self._worker or self._worker.is_usable:
                with suppress(Stopped):
                    self._run("end_search")

    def _start(self, is_isolated: bool) -> None:
        functions, names = self._functions, list(self._functions)

        def call(name: str, arguments: Sequence[int]) -> list[int | tuple[int, ...]]:
            return list(functions[name](*arguments))

        self._call = call
        if is_isolated:
            from elasp.asp.worker import hire

            self._worker = hire()
            weakref.finalize(self, self._worker.dismiss)
            with self._worker.watched(self._budget):
                self._worker.tell("open", self._options, names)
        else:
            from elasp.asp.backend import Backend

            self._backend = Backend(self._options, names, call, self._budget.check)

    def _run(self, method: str, *arguments: object) -> Any:
        if self._worker:
            with self._worker.watched(self._budget):
                return self._worker.ask(method, *arguments, call=self._call)
        return getattr(self._backend, method)(*arguments)
