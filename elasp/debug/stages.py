"""Where to look for the first few conflicts when a great many classes are unsatisfiable.

A conflict within some of the axioms is a conflict of all, so small parts are searched first. Any
further conflict lacks at least one axiom of a known one, and without that axiom far fewer classes
may be unsatisfiable. This is Reiter's hitting set tree, in which a branch is closed by a complete
search as soon as few classes are left in it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict
from elasp.debug.closure import HornClosure
from elasp.debug.hierarchy import GIVEN
from elasp.debug.satisfiability import SatisfiabilityChecker
from elasp.model import Axiom, Class

LARGE_MODULE = 1500
"""A module up to this size is searched whole, which gives the smallest conflicts first."""

FEW_CLASSES = 30
BRANCHES = 24
_SAMPLE = 16


def stages(
    checker: SatisfiabilityChecker,
    empty: list[Class],
    removed: Collection[Axiom],
    found: Iterable[Conflict],
    budget: Budget,
    caveats: Caveats,
) -> Iterator[list[Axiom]]:
    """Yield sets of axioms to search. Each conflict with no `removed` axiom is within one of them.

    The caller must add the conflicts of each set to `found` before it asks for the next. After
    `BRANCHES` branches, the last set is the whole module.
    """
    branches = [(empty, frozenset(removed))]
    for _ in range(BRANCHES):
        candidates, gone = branches.pop()
        left, gaps = checker.unsatisfiable(candidates, budget, gone)
        caveats.update(dict.fromkeys(gaps))
        conflict = next(filter(gone.isdisjoint, found), None)
        if len(left) > FEW_CLASSES and not conflict:
            closure = checker.without(gone, budget)
            roots = _roots_first(checker, closure, left)[:_SAMPLE]
            yield [axiom for axiom in _applied_to(checker, closure, roots) if axiom not in gone]
            if not any(map(gone.isdisjoint, found)):
                yield checker.module(roots[:1], gone)
            conflict = next(filter(gone.isdisjoint, found), None)
        if len(left) > FEW_CLASSES and conflict:
            # A disjointness sorts first, and is tried last: it is likely in the next conflict too.
            branches += ((left, gone | {axiom}) for axiom in conflict)
        elif left:
            yield checker.module(left, gone)
        if not branches:
            return
    yield checker.module(empty, removed)


def _roots_first(
    checker: SatisfiabilityChecker, closure: HornClosure, empty: Iterable[Class]
) -> list[Class]:
    """The classes, those first that imply or link to the fewest other unsatisfiable ones."""
    atoms = {named: checker.clauses.atom(named) for named in empty}
    unsatisfiable = set(atoms.values())
    unsatisfiable |= {
        some for some, core in checker.clauses.cores.items() if core[1] in unsatisfiable
    }

    def rank(named: Class) -> tuple[int, int]:
        derived = closure.of(atoms[named])
        return len(derived & unsatisfiable), len(derived)

    return sorted(atoms, key=rank)


def _applied_to(
    checker: SatisfiabilityChecker, closure: HornClosure, classes: Iterable[Class]
) -> list[Axiom]:
    """The axioms whose clauses fire in the root contexts of the classes."""
    atoms = set[int]().union(*(closure.of(checker.clauses.atom(named)) for named in classes))
    sources = {clause.source for atom in atoms for clause in checker.clauses.fired(atom, atoms)}
    return [checker.modules.axioms[source] for source in sources - {GIVEN}]
