"""Minimal sets and hitting sets of a family of conflicts, by clingo. Axioms are numbers here.

A *hitting set* has at least one axiom of each conflict. No conflict may be empty.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product

from elasp.asp import Solver, encoding, facts
from elasp.budget import Budget
from elasp.debug.set_trie import SetTrie
from elasp.structures.bitsets import bitset, members

_OPTIMAL = ("--opt-mode=optN", "--models=0")
# With two priorities, clasp's default relaxation of cores can stall on a few dozen conflicts.
_WEIGHTED = ("--opt-strategy=usc,pmres", "--solve-limit=500000")


def _part_facts(conflicts: Iterable[Iterable[int]], predicate: str = "part") -> str:
    rows = ((index, axiom) for index, conflict in enumerate(conflicts) for axiom in conflict)
    return facts(predicate, rows)


def minimal_conflicts(conflicts: Iterable[Iterable[int]], budget: Budget) -> list[tuple[int, ...]]:
    """The conflicts that contain no other, each sorted, smallest first.

    >>> minimal_conflicts([{1, 3, 4, 5}, {1, 2}, {3, 4, 5}], Budget())
    [(1, 2), (3, 4, 5)]
    """
    distinct = sorted({tuple(sorted(c)) for c in conflicts}, key=lambda c: (len(c), c))
    uses = Counter(axiom for conflict in distinct for axiom in conflict)
    rarest = ((index, min(c, key=uses.__getitem__)) for index, c in enumerate(distinct))
    solver = Solver(budget=budget)
    solver.ground(encoding("mips"), _part_facts(distinct), facts("rarest", rarest))
    answer = solver.solve()
    assert answer is not None
    return [distinct[index] for index in sorted(answer.column("mips"))]


def members_of_smallest(conflicts: Sequence[Collection[int]], budget: Budget) -> set[int]:
    """The axioms that are in some smallest hitting set.

    >>> members_of_smallest([{1, 2}, {2, 3}, {4, 5}], Budget())
    {2, 4, 5}
    """
    # An axiom dominates another if it is in all of the other's conflicts. The search is first run
    # on the few dominant axioms. Every smallest hitting set comes from one of theirs, by replacing
    # axioms with ones that they dominate. A replacement must be in each conflict that no other
    # chosen axiom could hit, and the second search is run on the axioms that pass this test.
    dominator = _dominators(conflicts)
    chosen = _brave_consequences(restricted(conflicts, set(dominator.values())), budget)
    dominated: defaultdict[int, set[int]] = defaultdict(set)
    for axiom, dominant in dominator.items():
        if dominant in chosen:
            dominated[dominant].add(axiom)
    for conflict in conflicts:
        if len(met := chosen.intersection(conflict)) == 1:
            dominated[met.pop()].intersection_update(conflict)
    return _brave_consequences(restricted(conflicts, set().union(*dominated.values())), budget)


def restricted(conflicts: Iterable[Collection[int]], allowed: set[int]) -> list[list[int]]:
    """Each conflict cut down to the `allowed` axioms, less the results that contain another.

    >>> restricted([{1, 2, 3}, {2, 4}, {1, 5}], {1, 2, 5})
    [[2], [5, 1]]
    """
    parts = map(bitset, {frozenset(allowed.intersection(conflict)) for conflict in conflicts})
    kept, family = [], SetTrie()
    for bits in sorted(parts, key=lambda bits: (bits.bit_count(), bits)):
        if not family.holds_subset_of(bits):
            family.add(bits)
            kept.append(list(members(bits)))
    return kept


def _dominators(conflicts: Sequence[Collection[int]]) -> dict[int, int]:
    """For each axiom, one that dominates it and is mapped to itself. It may be the same axiom."""
    occurrences: defaultdict[int, set[int]] = defaultdict(set)
    for index, conflict in enumerate(conflicts):
        for axiom in conflict:
            occurrences[axiom].add(index)
    dominator: dict[int, int] = {}
    for axiom in sorted(occurrences, key=lambda axiom: (-len(occurrences[axiom]), axiom)):
        own = occurrences[axiom]
        above = (a for a in conflicts[min(own)] if a in dominator and own <= occurrences[a])
        dominator[axiom] = dominator.get(next(above, axiom), axiom)
    return dominator


def _are_disjoint(conflicts: Sequence[Collection[int]]) -> bool:
    """Whether no axiom is in two conflicts. A smallest hitting set then takes any one of each."""
    return sum(map(len, conflicts)) == len(set().union(*conflicts))


def _brave_consequences(conflicts: Sequence[Collection[int]], budget: Budget) -> set[int]:
    """The union of all smallest hitting sets, without enumerating them."""
    if _are_disjoint(conflicts):
        return set().union(*conflicts)
    solver = Solver(*_OPTIMAL, "--opt-strategy=usc", "--enum-mode=brave", budget=budget)
    solver.ground(encoding("repair"), _part_facts(conflicts))
    return {axiom for found in solver.answer_sets() for axiom in found.column("remove")}


def smallest_hitting_sets(
    conflicts: Sequence[Collection[int]], weights: Mapping[int, int], budget: Budget
) -> Iterator[tuple[int, ...]]:
    """Yield the hitting sets of the smallest size, by increasing sum of `weights`.

    With weights, it ends early if clingo cannot prove within its limit which set is next.

    >>> list(smallest_hitting_sets([{1, 2}, {2, 3}, {4, 5}], {4: 1}, Budget()))
    [(2, 5), (2, 4)]
    """
    if not weights and _are_disjoint(conflicts):
        for choice in product(*map(sorted, conflicts)):
            budget.check()
            yield tuple(sorted(choice))
        return
    given: list[tuple[int, ...]] = []
    while True:  # Each round gives the sets of one weight.
        solver = Solver(
            *_OPTIMAL, *(_WEIGHTED if weights else ["--opt-strategy=usc"]), budget=budget
        )
        losses = facts("loss", sorted(weights.items()))
        solver.ground(
            encoding("repair"), _part_facts(conflicts), losses, _part_facts(given, "given")
        )
        before = len(given)
        for answer in solver.answer_sets():
            given.append(tuple(sorted(answer.column("remove"))))
            if len(given[-1]) > len(given[0]):
                return
            yield given[-1]
        if len(given) == before:
            return


class HittingSetEnumerator:
    """Proposes subset-minimal hitting sets of a family of conflicts that grows between proposals.

    After each proposal the caller adds a conflict that it missed, or a correction set within it. So
    no set is proposed twice.
    """

    def __init__(self, budget: Budget) -> None:
        self._solver = Solver("--heuristic=Domain", budget=budget)
        self._step = 0
        self._known_axioms: set[int] = set()
        self._pending: dict[str, list[Collection[int]]] = {"conflict": [], "correction": []}

    def add_conflict(self, conflict: Collection[int]) -> None:
        """Make all later proposals hit this set too."""
        self._pending["conflict"].append(conflict)

    def add_correction_set(self, removed: Collection[int]) -> None:
        """Propose no superset of this non-empty set, whose removal leaves no conflict."""
        self._pending["correction"].append(removed)

    def propose(self) -> set[int] | None:
        """The next hitting set, or None if there is none left."""
        self._step += 1
        fresh = {
            axiom for conflict in self._pending["conflict"] for axiom in conflict
        } - self._known_axioms
        self._known_axioms |= fresh
        program = [facts("fresh", ((self._step, axiom) for axiom in sorted(fresh)))]
        for predicate, sets in self._pending.items():
            rows = ((self._step, i, axiom) for i, each in enumerate(sets) for axiom in sorted(each))
            program.append(facts(predicate, rows))
            sets.clear()
        self._solver.ground(encoding("hitting_sets"), *program, step=self._step)
        answer = self._solver.solve()
        return None if answer is None else set(answer.column("remove"))
