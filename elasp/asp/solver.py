"""clingo, fed and read in bulk, and stopped on time.

Everything that crosses this boundary is an integer or a term that elasp made up, so no text from
an ontology can become part of a program.

>>> solver = Solver()
>>> solver.ground(facts("edge", [(1, 2), (2, 3)]), "far(X, Z) :- edge(X, Y), edge(Y, Z).")
>>> solver.solve()["far"]
[(1, 3)]
"""

from __future__ import annotations

import json
import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

import clingo

from elasp.budget import Budget

Function = Callable[..., Iterable[int | tuple[int, ...]]]
"""What a program calls as `@name(…)`: integers in, any number of integers or tuples out."""

_POLL_SECONDS = 0.05
_WIND_DOWN_SECONDS = 0.5
_POOL_SIZE = 500
_BATCH = 10_000


@cache
def encoding(*names: str) -> str:
    """The text of files in `encodings/`, which a wheel carries inside the package."""
    package = Path(__file__).parent.parent
    folder = package / "encodings"
    if not folder.is_dir():
        folder = package.parent / "encodings"
    return "\n".join((folder / f"{name}.lp").read_text(encoding="utf-8") for name in names)


def facts(predicate: str, rows: Iterable[int] | Iterable[tuple[int, ...]]) -> str:
    """Rows as pooled facts, the form that clingo reads fastest.

    >>> facts("edge", [(1, 2), (2, 3)])
    'edge(1,2;2,3).\\n'
    """
    remaining = iter(rows)
    lines = []
    while pool := list(islice(remaining, _POOL_SIZE)):
        template = ",".join(["%d"] * (len(pool[0]) if isinstance(pool[0], tuple) else 1))
        lines.append(f"{predicate}({';'.join([template % row for row in pool])}).\n")
    return "".join(lines)


class Atoms:
    """The shown atoms of an answer set, by predicate.

    Their arguments are integers, but for the last, which may be a tuple of them and is spliced in.
    """

    def __init__(
        self, symbols: Sequence[clingo.Symbol], hidden: Sequence[clingo.Symbol] = ()
    ) -> None:
        self.hidden = Atoms(hidden) if len(hidden) else None
        """All the atoms, shown or not, if they were asked for."""
        # One call renders many; asking each symbol for its arguments is ten times slower.
        remaining = iter(symbols)
        batches = iter(lambda: list(islice(remaining, _BATCH)), [])
        self._texts = [f",{str(clingo.Tuple_(batch))[1:]}" for batch in batches]
        self._rows: dict[str, list[tuple[int, ...]]] = {}

    def __getitem__(self, predicate: str) -> list[tuple[int, ...]]:
        if predicate not in self._rows:
            rows = self._rows[predicate] = []
            for text in self._texts:
                if f",{predicate}(" in text:
                    table = "],[".join(re.findall(rf",{predicate}\(([^)]*)\)", text)).replace(
                        "(", ""
                    )
                    rows += map(tuple, json.loads(f"[[{table}]]".replace(",]", "]")))
        return self._rows[predicate]

    def column(self, predicate: str) -> list[int]:
        """The arguments of a unary predicate."""
        return [row[0] for row in self[predicate]]


class Solver:
    """One multi-shot run of clingo. Once it has raised `Stopped`, only `known` may be called."""

    def __init__(
        self,
        *options: str,
        budget: Budget | None = None,
        functions: Mapping[str, Function] | None = None,
    ) -> None:
        self._control = clingo.Control(["--warn=none", *options])
        self._budget = budget or Budget()
        self._context = SimpleNamespace(**{n: self._wrap(f) for n, f in (functions or {}).items()})
        self._steps = 0
        self._failure: BaseException | None = None
        self._is_busy = False

    def ground(self, *texts: str, step: int | None = None) -> None:
        """Add to the program. Within the texts, the constant `step` stands for the given number."""
        self._steps += 1
        part = f"part{self._steps}"
        arguments = [] if step is None else [clingo.Number(step)]

        def work() -> None:
            self._control.add(part, ["step"] * len(arguments), "\n".join(texts))
            self._control.ground([(part, arguments)], self._context)

        self._is_busy = True
        self._in_background(work)
        self._is_busy = False

    def assign(self, predicate: str, argument: int, truth: bool) -> None:
        """Set an atom that the program declares `#external`."""
        self._control.assign_external(clingo.Function(predicate, [clingo.Number(argument)]), truth)

    def solve(self, *, hidden_too: bool = False) -> Atoms | None:
        """The last answer set that the options ask for: with `#minimize`, an optimal one."""
        found: list[Sequence[clingo.Symbol]] = []

        def keep(model: clingo.Model) -> None:
            found[:] = [model.symbols(shown=True), model.symbols(atoms=hidden_too)]

        self._in_background(lambda: self._control.solve(on_last=keep))
        return Atoms(*found) if found else None

    def answer_sets(self) -> Iterator[Atoms]:
        """The answer sets that the options ask for, less those not proved optimal."""
        self._budget.check()
        with self._control.solve(yield_=True, async_=True) as handle:
            while True:
                handle.resume()
                while not handle.wait(_POLL_SECONDS):
                    self._budget.check()
                if (model := handle.model()) is None:
                    return
                if model.optimality_proven or not model.cost:
                    yield Atoms(model.symbols(shown=True))
                self._budget.check()

    def known(self, predicate: str, arity: int, seconds: float) -> Iterator[tuple[int, ...]]:
        """Those facts that grounding has proved and that can be read in the time given."""
        if self._is_busy:
            return
        deadline = time.monotonic() + seconds
        for atom in self._control.symbolic_atoms.by_signature(predicate, arity):
            if time.monotonic() > deadline:
                return
            if atom.is_fact:
                yield tuple(map(int, re.findall(r"\d+", str(atom.symbol))))

    def _wrap(self, function: Function) -> Callable[..., list[clingo.Symbol]]:
        def call(*arguments: clingo.Symbol) -> list[clingo.Symbol]:
            try:
                results = function(*[argument.number for argument in arguments])
            except Exception as failure:
                self._failure = failure  # clingo passes on only a mangled copy.
            if self._failure:
                raise InterruptedError
            return [
                clingo.Number(result)
                if isinstance(result, int)
                else clingo.Tuple_([clingo.Number(item) for item in result])
                for result in results
            ]

        return call

    def _in_background(self, work: Callable[[], object]) -> None:
        """Run clingo in a thread, so that this one stays free to hear the clock and Ctrl-C.

        clingo can interrupt a search but not a grounding, which is therefore left behind.
        """

        def run() -> None:
            try:
                work()
            except BaseException as failure:
                self._failure = self._failure or failure

        self._budget.check()
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
                if thread.is_alive():
                    self._budget.check()
        except BaseException as interruption:
            self._failure = interruption
            self._control.interrupt()
            thread.join(0 if self._is_busy else _WIND_DOWN_SECONDS)
            self._is_busy = thread.is_alive()
            raise
        if self._failure:
            raise self._failure
