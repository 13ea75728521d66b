"""Questions about families of conflicts that clingo answers. Axioms are numbers here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from elasp.asp import Solver, encoding, facts
from elasp.budget import Budget


def _parts(conflicts: Iterable[Iterable[int]]) -> str:
    rows = ((index, axiom) for index, conflict in enumerate(conflicts) for axiom in conflict)
    return facts("part", rows)


def minimal_conflicts(conflicts: Iterable[Iterable[int]], budget: Budget) -> list[tuple[int, ...]]:
    """Those of some non-empty conflicts that hold no other, smallest first.

    >>> minimal_conflicts([{1, 3, 4, 5}, {1, 2}, {3, 4, 5}], Budget())
    [(1, 2), (3, 4, 5)]
    """
    distinct = sorted({tuple(sorted(c)) for c in conflicts}, key=lambda c: (len(c), c))
    uses = Counter(axiom for conflict in distinct for axiom in conflict)
    rarest = ((index, min(c, key=uses.__getitem__)) for index, c in enumerate(distinct))
    solver = Solver(budget=budget)
    solver.ground(encoding("mips"), _parts(distinct), facts("rarest", rarest))
    answer = solver.solve()
    assert answer is not None
    return [distinct[index] for index in sorted(answer.column("mips"))]


def smallest_hitting_sets(
    conflicts: Sequence[Collection[int]], count: int, budget: Budget
) -> list[tuple[int, ...]]:
    """Up to `count` of the smallest sets that meet each of some non-empty conflicts.

    >>> smallest_hitting_sets([{1, 2}, {2, 3}, {4}], 5, Budget())
    [(2, 4)]
    """
    solver = Solver("--opt-mode=optN", "--opt-strategy=usc", "--models=0", budget=budget)
    solver.ground(encoding("repair"), _parts(conflicts))
    return [tuple(sorted(found.column("remove"))) for found in islice(solver.answer_sets(), count)]


class Proposals:
    """Minimal hitting sets of a growing family of conflicts, none of them twice."""

    def __init__(self, budget: Budget) -> None:
        self._solver = Solver("--heuristic=Domain", budget=budget)
        self._step = 0
        self._met: set[int] = set()
        self._news: dict[str, list[Collection[int]]] = {"conflict": [], "enough": []}

    def add_conflict(self, conflict: Collection[int]) -> None:
        """Hit this non-empty set too."""
        self._news["conflict"].append(conflict)

    def add_enough(self, removed: Collection[int]) -> None:
        """Propose no superset of this non-empty part of a proposal."""
        self._news["enough"].append(removed)

    def propose(self) -> set[int] | None:
        """The next set, if any is left."""
        self._step += 1
        fresh = {axiom for conflict in self._news["conflict"] for axiom in conflict} - self._met
        self._met |= fresh
        program = [facts("fresh", ((self._step, axiom) for axiom in sorted(fresh)))]
        for predicate, sets in self._news.items():
            rows = ((self._step, i, axiom) for i, each in enumerate(sets) for axiom in sorted(each))
            program.append(facts(predicate, rows))
            sets.clear()
        self._solver.ground(encoding("hitting_sets"), *program, step=self._step)
        answer = self._solver.solve()
        return None if answer is None else set(answer.column("remove"))
