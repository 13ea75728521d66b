"""Where to look for the first few conflicts when a great many classes are unsatisfiable.

A conflict of some axioms is a conflict of all, so small parts are searched first. Every further
conflict spares one axiom of a known one, and without that axiom far fewer classes may be empty.
This is Reiter's hitting set tree, with a branch closed as soon as its module is small.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict
from elasp.debug.clause_set import GIVEN
from elasp.debug.closure import Closure
from elasp.debug.survey import Survey
from elasp.model import Axiom, Class

LARGE_MODULE = 1500
"""With no more axioms than this, one search is quick, and gives the smallest conflicts first."""

FEW_CLASSES = 30
BRANCHES = 24
_SAMPLE = 16


def stages(
    survey: Survey,
    empty: list[Class],
    removed: Collection[Axiom],
    found: Iterable[Conflict],
    budget: Budget,
    caveats: Caveats,
) -> Iterator[list[Axiom]]:
    """Sets of axioms, of which some one holds each conflict that `removed` spares.

    The caller adds the conflicts of each set to `found` before it asks for the next.
    """
    branches = [(empty, frozenset(removed))]
    for _ in range(BRANCHES):
        candidates, gone = branches.pop()
        left, doubts = survey.empty(candidates, budget, gone)
        caveats.update(dict.fromkeys(doubts))
        conflict = next(filter(gone.isdisjoint, found), None)
        if len(left) > FEW_CLASSES and not conflict:
            closure = survey.without(gone, budget)
            roots = _roots_first(survey, closure, left)[:_SAMPLE]
            yield [axiom for axiom in _applied_to(survey, closure, roots) if axiom not in gone]
            if not any(map(gone.isdisjoint, found)):
                yield survey.module(roots[:1], gone)
            conflict = next(filter(gone.isdisjoint, found), None)
        if len(left) > FEW_CLASSES and conflict:
            # A disjointness sorts first, and is tried last: it is likely in the next conflict too.
            branches += ((left, gone | {axiom}) for axiom in conflict)
        elif left:
            yield survey.module(left, gone)
        if not branches:
            return
    yield survey.module(empty, removed)


def _roots_first(survey: Survey, closure: Closure, empty: Iterable[Class]) -> list[Class]:
    """Unsatisfiable classes, by how few others of them they are below or have a link to."""
    atoms = {named: survey.clauses.atom(named) for named in empty}
    doomed = set(atoms.values())
    doomed |= {some for some, core in survey.clauses.cores.items() if core[1] in doomed}

    def rank(named: Class) -> tuple[int, int]:
        derived = closure.of(atoms[named])
        return len(derived & doomed), len(derived)

    return sorted(atoms, key=rank)


def _applied_to(survey: Survey, closure: Closure, classes: Iterable[Class]) -> list[Axiom]:
    """The axioms that apply to members of the classes themselves."""
    atoms = set[int]().union(*(closure.of(survey.clauses.atom(named)) for named in classes))
    sources = {clause.source for atom in atoms for clause in survey.clauses.fired(atom, atoms)}
    return [survey.modules.axioms[source] for source in sources - {GIVEN}]
