"""The choice, module by module, between the ordered-label tableau and labelled saturation."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict
from elasp.debug.conflicts import ConflictSearch, class_axioms
from elasp.debug.hitting import minimal_conflicts
from elasp.debug.ordered_tableau import Positions, covering_conflicts
from elasp.debug.terminology import NotATerminology, UnfoldableTerminology
from elasp.errors import Stopped
from elasp.model import Axiom, Class, Entity
from elasp.normalize.modules import Modules
from elasp.structures.graphs import reachable

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The tableau follows every path through a hierarchy, where saturation shares the work. So its
# steps are limited in proportion to the size of the module, to about the time that saturation would
# take. It is not started if the number of paths shows that it would run out of steps.
STEPS_PER_PART = 5
STEPS_AT_LEAST = 200
_STEPS_PER_PATH = 1.4


class _TooSlow(Exception):
    """The tableau has used up its steps."""


class _Steps(Budget):
    """A budget that also runs out, with `_TooSlow`, after it has been polled `steps` times."""

    def __init__(self, budget: Budget, steps: int) -> None:
        super().__init__()
        self._budget, self._left = budget, steps

    def check(self) -> None:
        self._budget.check()
        self._left -= 1
        if self._left < 0:
            raise _TooSlow


def all_conflicts(
    axioms: Sequence[Axiom],
    classes: Sequence[Class],
    budget: Budget,
    caveats: Caveats,
    methods: Counter[str],
    *,
    try_tableau: bool = True,
    executor: Executor | None = None,
) -> Iterator[Conflict]:
    """The MIPS of some sorted axioms, all of whose unsatisfiable classes must be among `classes`.

    The axioms are split into independent modules. The ordered-label tableau takes each module that
    fits it and is quick, and clingo keeps the minimal ones among its conflicts. The other modules
    go to `ConflictSearch` together. `methods` counts the modules that each method takes.
    """
    axioms, wanted = class_axioms(axioms), frozenset(classes)
    candidates: list[list[int]] = []
    hard: list[int] = []
    hard_classes: list[Class] = []
    for positions in independent_modules(axioms):
        module = [axioms[position] for position in positions]
        if not (empty := wanted.intersection(m.signature(module))):
            continue
        found = _by_tableau(module, empty, budget) if try_tableau else None
        methods["saturation" if found is None else "tableau"] += 1
        if found is None:
            hard += positions
            hard_classes += empty
        else:
            candidates += ([positions[i] for i in each] for each in found)
    minimal = minimal_conflicts(candidates, budget) if candidates else []
    known = [tuple(axioms[position] for position in each) for each in minimal]
    if not hard:
        return iter(known)
    rest = [axioms[position] for position in sorted(hard)]
    return _smallest_first(
        known, ConflictSearch(rest, sorted(hard_classes), budget, caveats, executor=executor)
    )


def independent_modules(axioms: Sequence[Axiom]) -> list[list[int]]:
    """The positions of the axioms, in groups that share no name, so no conflict spans two groups.

    If an axiom applies to every element, as ⊤ ⊑ {a} does, there is only one group.
    """
    if Modules(axioms).bottom([]):
        return [list(range(len(axioms)))]
    names = [m.signature([axiom]) - {m.THING, m.NOTHING} for axiom in axioms]
    uses: defaultdict[Entity, list[int]] = defaultdict(list)
    for position, mentioned in enumerate(names):
        for name in mentioned:
            uses[name].append(position)
    groups: list[list[int]] = []
    grouped: set[int] = set()
    for start in range(len(axioms)):
        if start not in grouped:
            group = reachable([start], lambda i: (j for n in names[i] for j in uses.pop(n, ())))
            groups.append(sorted(group))
            grouped.update(group)
    return groups


def _by_tableau(
    module: Sequence[Axiom], empty: frozenset[Class], budget: Budget
) -> list[Positions] | None:
    """Conflicts that include the MIPS, or None if the module does not fit or is too slow."""
    try:
        terminology = UnfoldableTerminology(module)
        steps = STEPS_AT_LEAST + STEPS_PER_PART * terminology.size
        if _STEPS_PER_PATH * terminology.paths() > steps:
            return None
        return list(covering_conflicts(terminology, empty, _Steps(budget, steps)))
    except (NotATerminology, _TooSlow, RecursionError):
        return None


def _smallest_first(known: list[Conflict], search: Iterable[Conflict]) -> Iterator[Conflict]:
    """Merge sorted `known` conflicts into those of a search. All come even if it is stopped."""
    waiting = deque(known)
    try:
        for found in search:
            while waiting and (len(waiting[0]), waiting[0]) < (len(found), found):
                yield waiting.popleft()
            yield found
    except Stopped:
        yield from waiting
        raise
    yield from waiting
