"""The minimal sets of axioms that make some class unsatisfiable, in any consistent ontology.

For one class these are its MUPS, for a class and its cover its R-MUPS, and for all classes the
MIPS. Labelled saturation finds them. Where it leaves a class undecided, a black-box search finishes
the work in the module of that class.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Conflict, Oracle
from elasp.debug.saturation import Saturation
from elasp.debug.tasks import TaskResult, run_all
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Class, Entity
from elasp.normalize.modules import Modules

if TYPE_CHECKING:
    from concurrent.futures import Executor

_BATCHES = 8
_SOMEONE = m.Declaration(m.NamedIndividual("elasp:someone"))
_ABOUT_NAMES = (m.Assertion, m.HasKey, m.Rule)


def class_axioms(axioms: Sequence[Axiom]) -> list[Axiom]:
    """The axioms of a consistent ontology that can bear on whether a class is satisfiable.

    Assertions, keys and rules are left out, unless there is a nominal or the universal role.
    """
    about_names = {kind for kind in set(map(type, axioms)) if issubclass(kind, _ABOUT_NAMES)}
    if not about_names:
        return list(axioms)
    schema = [axiom for axiom in axioms if type(axiom) not in about_names]
    others = (a for a in axioms if type(a) in about_names and type(a) is not m.PropertyAssertion)
    parts = _parts(schema)
    has_nominal = any(isinstance(part, m.Individual) for part in parts)
    if has_nominal or m.TOP_OBJECT_PROPERTY in parts or m.TOP_OBJECT_PROPERTY in _parts(others):
        return list(axioms)
    return schema


def _parts(axioms: Iterable[Axiom]) -> set[object]:
    """Everything nested inside the axioms. A part that they share is visited once."""
    found: set[object] = set()
    level: list[Any] = list(axioms)
    while level:
        fresh = set(chain.from_iterable(level)) - found
        found |= fresh
        level = [part for part in fresh if type(part) is not Class and isinstance(part, tuple)]
    return found


def empty_classes(
    axioms: Sequence[Axiom], classes: Sequence[Class], budget: Budget
) -> tuple[list[Class], tuple[str, ...]]:
    """Those of the classes that the reasoner finds unsatisfiable, and why there may be more.

    If there are rules or keys, one individual is declared for them to bind, since the axioms that
    named one may have been left out.
    """
    from elasp.inference.engine import Engine
    from elasp.inference.hierarchy.unsatisfiable import unsatisfiable_among

    if not any(isinstance(axiom, m.Rule | m.HasKey) for axiom in axioms):
        return unsatisfiable_among(axioms, classes, budget)
    stated = dict.fromkeys([*axioms, _SOMEONE, *map(m.Declaration, classes)], "")
    found = Engine(m.KnowledgeBase(stated), budget=budget).classify()
    budget.check()
    return [c for c in classes if not found.consistent or c in found.unsatisfiable], found.caveats


class ConflictSearch:
    """Yields each minimal subset of `axioms` that, with `given`, empties one of `classes`.

    No subset comes twice. If iteration ends without `Stopped` and adds nothing to `caveats`, there
    are no others. The search is quickest if `axioms` are a module for the classes and `given`.

    >>> a, b = Class("a"), Class("b")
    >>> axioms = [m.SubClassOf(a, b), m.SubClassOf(b, m.NOTHING)]
    >>> [len(found) for found in ConflictSearch(axioms, [a], Budget(), {})]
    [2]
    >>> [len(found) for found in ConflictSearch(axioms, [a, b], Budget(), {})]
    [1]
    """

    def __init__(
        self,
        axioms: Sequence[Axiom],
        classes: Sequence[Class],
        budget: Budget,
        caveats: Caveats,
        *,
        given: Sequence[Axiom] = (),
        executor: Executor | None = None,
    ) -> None:
        self._caveats = caveats
        self._classes, self._given = classes, given
        self._budget, self._executor = budget, executor
        self._context = m.signature(given)
        relevant = set(class_axioms([*axioms, *given]))
        self._modules = Modules(sorted(axiom for axiom in axioms if axiom in relevant))
        self._undecided: list[Class] = []

    def __iter__(self) -> Iterator[Conflict]:
        found: dict[Conflict, None] = {}
        for phase in (self._by_labels(), self._by_decisions(found)):
            for conflict in phase:
                if conflict not in found:
                    found[conflict] = None
                    yield conflict

    def _by_labels(self) -> Iterator[Conflict]:
        """The conflicts that saturation finds. It also notes the classes left undecided."""
        if self._executor is None:
            yield from self._saturate()
            return
        tasks = [(self._module(batch), batch, self._given) for batch in self._independent()]
        for result in run_all(self._executor, _saturate_part, tasks, self._budget):
            self._undecided += result.undecided
            self._caveats.update(result.caveats)
            yield from result.conflicts

    def _by_decisions(self, found: dict[Conflict, None]) -> Iterator[Conflict]:
        """Further conflicts of the undecided classes, by black-box search, small modules first."""
        modules = {named: self._module([named]) for named in self._undecided}
        order = sorted(modules, key=lambda named: (len(modules[named]), named))
        tasks = (
            (modules[named], self._classes, self._given, named, _within(found, modules[named]))
            for named in order
        )
        if self._executor is None:
            for task in tasks:
                yield from _complete_class(*task, TaskResult(self._caveats), self._budget)
            return
        for result in run_all(self._executor, _complete_class, list(tasks), self._budget):
            self._caveats.update(result.caveats)
            yield from result.conflicts

    def _saturate(self) -> Iterator[Conflict]:
        axioms = self._modules.axioms
        saturation = Saturation(axioms, self._classes, self._budget, self._given)
        oracle = _oracle(self._modules, self._classes, self._given, self._budget, self._caveats)
        for positions in saturation.conflicts():
            if saturation.has_undecided:
                positions = tuple(sorted(oracle.shrink(positions)))
                saturation.exclude(positions)
            yield tuple(axioms[position] for position in positions)
        self._undecided = saturation.undecided

    def _module(self, classes: Iterable[Class]) -> list[Axiom]:
        module = self._modules.star({*classes, *self._context})
        relevant = set(class_axioms([*module, *self._given]))
        return [axiom for axiom in module if axiom in relevant]

    def _independent(self) -> list[list[Class]]:
        """The classes in a few batches. Classes whose modules overlap are in the same batch."""
        groups: list[tuple[set[int], list[Class]]] = []
        for named in self._classes:
            self._budget.check()
            module, together = self._modules.star_positions({named, *self._context}), [named]
            for positions, classes in groups:
                if not module.isdisjoint(positions):
                    module |= positions
                    together += classes
            groups = [group for group in groups if module.isdisjoint(group[0])]
            groups.append((module, together))
        batches = (groups[start::_BATCHES] for start in range(min(_BATCHES, len(groups))))
        return [sorted(named for _, classes in batch for named in classes) for batch in batches]


def _within(conflicts: Iterable[Conflict], module: Iterable[Axiom]) -> list[Conflict]:
    axioms = set(module)
    return [conflict for conflict in conflicts if axioms.issuperset(conflict)]


def _oracle(
    modules: Modules,
    classes: Sequence[Class],
    given: Sequence[Axiom],
    budget: Budget,
    caveats: Caveats,
) -> Oracle:
    """The black-box test of whether some axioms, with `given`, empty one of the classes."""
    wanted: set[Entity] = set(classes)

    def decide(axioms: list[Axiom]) -> Verdict:
        axioms = [*axioms, *given]
        mentioned = sorted(c for c in m.signature(axioms) & wanted if isinstance(c, Class))
        empty, gaps = empty_classes(axioms, mentioned, budget)
        return Verdict(True) if empty else Verdict(None if gaps else False, gaps)

    return Oracle(modules, wanted | m.signature(given), decide, budget, caveats)


def _saturate_part(
    axioms: list[Axiom],
    classes: list[Class],
    given: Sequence[Axiom],
    result: TaskResult,
    budget: Budget,
) -> Iterator[Conflict]:
    search = ConflictSearch(axioms, classes, budget, result.caveats, given=given)
    yield from search._saturate()
    result.undecided = search._undecided


def _complete_class(
    axioms: list[Axiom],
    classes: Sequence[Class],
    given: Sequence[Axiom],
    named: Class,
    known: list[Conflict],
    result: TaskResult,
    budget: Budget,
) -> Iterator[Conflict]:
    """Yield new conflicts until every MUPS of `named` contains a known one.

    Each new MUPS is shrunk until it is minimal for all of `classes`.
    """
    modules = Modules(axioms)
    one, any_class = (
        _oracle(modules, each, given, budget, result.caveats) for each in ([named], classes)
    )
    return one.minimal_sets(known, any_class.shrink if classes[1:] else None)
