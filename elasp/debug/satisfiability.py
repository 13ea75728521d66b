"""The first step of debugging: whether there is a model, and which names are unsatisfiable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TOP
from elasp.debug.clauses import TreeClauses
from elasp.debug.closure import CHOICE, EVERY, FALLBACK, FIRST, LAST, HornClosure
from elasp.debug.conflicts import class_axioms, empty_classes
from elasp.debug.saturation import Saturation
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Class, KnowledgeBase
from elasp.model.stores import collection_paused
from elasp.normalize.modules import Modules

NamedProperty = m.ObjectProperty | m.DataProperty

_FEW_ASSERTIONS = 2000
_MANY_PAIRS = 200
"""With fewer disjoint pairs than this, a module is quicker to search than to prune."""
_SMALL_MODULE, _PATIENCE = 300, 3000
"""Saturation is tried on a module of at most this many axioms, for at most this many labels.
Within those limits it costs about as much as importing the tableau would."""


def consistency(knowledge: KnowledgeBase, modules: Modules, budget: Budget) -> Verdict:
    """Whether there is a model. `modules` must hold all the axioms that are not assertions.

    Only the assertions and their ⊥-module are tested, which is very little of a large terminology.
    Large data, rules, keys and datatype definitions go to the engine instead.
    """
    budget.check()
    kinds = Counter(map(type, knowledge.axioms))
    facts = sum(count for kind, count in kinds.items() if issubclass(kind, m.Assertion))
    is_data = facts > max(_FEW_ASSERTIONS, kinds.total() - facts)
    if is_data or kinds.keys() & {m.HasKey, m.Rule, m.DatatypeDefinition}:
        from elasp.inference.engine import Engine

        return Engine(knowledge, budget=budget).consistency()
    assertions = [a for a in knowledge.axioms if isinstance(a, m.Assertion)] if facts else []
    module = dict.fromkeys([*modules.bottom(m.signature(assertions)), *assertions])
    verdict = Verdict(True)
    if module and (assertions or not _has_tree_model(list(module), budget)):
        from elasp.inference.decisions import is_consistent

        verdict = is_consistent(module, budget)
    if verdict.holds is False or not knowledge.caveats:
        return verdict
    return Verdict(None, knowledge.caveats + verdict.caveats)


def emptied_by(axioms: Sequence[Axiom], classes: Sequence[Class]) -> list[Class]:
    """Those of the classes that a few consistent axioms make unsatisfiable, sorted.

    There is no time limit, so that a conflict can still be shown once the budget has run out.
    """
    saturation = Saturation((), classes, Budget(), axioms)
    empty = saturation.unsatisfiable(_PATIENCE)
    if undecided := saturation.undecided:
        empty += empty_classes(axioms, undecided, Budget())[0]
    return sorted(empty)


def _has_tree_model(axioms: Sequence[Axiom], budget: Budget) -> bool:
    """Whether the closure shows axioms without assertions to be consistent. False proves nothing.

    A tree has no named element, so it is no model of axioms that mention an individual.
    """
    if any(isinstance(part, m.Individual) for axiom in axioms for part in axiom.walk()):
        return False
    closure = HornClosure(TreeClauses(axioms), budget)
    trees = (closure.assuming(choice, budget).of(TOP) for choice in (FIRST, LAST))
    return any(atoms.isdisjoint((BOTTOM, FALLBACK)) for atoms in trees)


def _binds_individuals(axiom: Axiom) -> bool:
    """Whether the axiom is a monotonic rule that cannot fire unless some individual is named."""
    from elasp.data.safety import data_variables

    if not isinstance(axiom, m.Rule) or not m.is_monotonic(axiom):
        return False
    return not set(m.variables(axiom)) <= set(data_variables(axiom))


def _is_named_pair(axiom: Axiom) -> bool:
    """Whether the axiom is a disjointness of two different named classes."""
    if type(axiom) is not m.DisjointClasses or len(axiom.operands) != 2:
        return False
    one, other = axiom.operands
    return type(one) is Class and type(other) is Class and one != other


class SatisfiabilityChecker:
    """Finds the unsatisfiable classes and properties of a consistent ontology, less any axioms.

    A property is tested through its *probe*, a new class whose members have a value for it.

    >>> r, a = m.ObjectProperty("r"), Class("a")
    >>> stated = dict.fromkeys([m.Domain(r, a), m.SubClassOf(a, m.NOTHING)], "file")
    >>> checker = SatisfiabilityChecker(KnowledgeBase(stated), Budget())
    >>> found, _ = checker.unsatisfiable([*checker.classes, *checker.probes], Budget())
    >>> [checker.probes.get(named, named) for named in found]
    [Class('a'), ObjectProperty('r')]
    """

    def __init__(self, knowledge: KnowledgeBase, budget: Budget) -> None:
        self._budget, self._names = budget, knowledge.vocabulary - {m.THING, m.NOTHING}
        self._latest: dict[tuple[frozenset[int], Budget], HornClosure] = {}
        axioms: Sequence[Axiom] = knowledge.axioms
        if knowledge.rules and not knowledge.individual_iris:
            axioms = [axiom for axiom in axioms if not _binds_individuals(axiom)]
        self.modules = Modules(class_axioms(axioms))
        """The axioms that can bear on whether a class or a property is satisfiable."""

    @cached_property
    def classes(self) -> list[Class]:
        """The named classes."""
        return sorted((e for e in self._names if type(e) is Class), key=lambda e: e.iri)

    @cached_property
    def probes(self) -> dict[Class, NamedProperty]:
        """The named properties, by their probes."""
        prefix = "urn:elasp:probe:"
        while any(named.iri.startswith(prefix) for named in self.classes):
            prefix += "_"
        named = (name for name in self._names if isinstance(name, NamedProperty))
        properties = sorted(name for name in named if not m.is_reserved(name.iri))
        return {Class(f"{prefix}{number}"): name for number, name in enumerate(properties)}

    @cached_property
    def clauses(self) -> TreeClauses:
        """The clauses of the axioms of `modules`, and of the definitions of the probes."""
        with collection_paused():
            return TreeClauses(self.modules.axioms, self.definitions(self.probes))

    @cached_property
    def closure(self) -> HornClosure:
        """What the Horn clauses derive."""
        return HornClosure(self.clauses, self._budget)

    def definitions(self, classes: Iterable[Class]) -> list[Axiom]:
        """The axioms that define the probes among some classes."""
        probed = ((named, self.probes[named]) for named in classes if named in self.probes)
        return [m.SubClassOf(probe, m.Some(role, m.top_filler(role))) for probe, role in probed]

    def module(self, classes: Iterable[Class], removed: Collection[Axiom] = ()) -> list[Axiom]:
        """The ⊥-module of some classes, less `removed` axioms. A probe stands for its property."""
        module = self.modules.bottom(self.probes.get(named, named) for named in classes)
        return [axiom for axiom in module if axiom not in removed]

    def pruned(self, module: list[Axiom], classes: Iterable[Class], budget: Budget) -> list[Axiom]:
        """A module, less the disjoint pairs of named classes that are in no MUPS of the classes.

        The closure that assumes every disjunct holds all that any subset of the axioms can derive,
        so two classes that it never finds together need not be disjoint. If it meets a fallback,
        the module is kept whole.
        """
        if sum(map(_is_named_pair, module)) < _MANY_PAIRS:
            return module
        closure = self.closure.assuming(EVERY, budget)
        if any(FALLBACK in closure.of(self.clauses.atom(named)) for named in classes):
            return module
        violated = {self.modules.axioms[source] for source in closure.violated_disjointness()}
        return [axiom for axiom in module if axiom in violated or not _is_named_pair(axiom)]

    def without(self, removed: Collection[Axiom], budget: Budget) -> HornClosure:
        """The closure without some axioms. The most recent one is cached."""
        if not removed:
            return self.closure
        key = self.positions(removed), budget
        if key not in self._latest:
            self._latest = {key: self.closure.without(*key)}
        return self._latest[key]

    def positions(self, axioms: Iterable[Axiom]) -> frozenset[int]:
        """The positions of some axioms in `modules`, which are the sources of their clauses."""
        return frozenset(self._position[axiom] for axiom in axioms if axiom in self._position)

    def unsatisfiable(
        self, classes: Sequence[Class], budget: Budget, removed: Collection[Axiom] = ()
    ) -> tuple[list[Class], tuple[str, ...]]:
        """Those of the classes that are unsatisfiable without the `removed` axioms, and caveats.

        Each step gets only the classes that the earlier ones leave undecided: the Horn closure;
        that closure with the first and then the last disjunct assumed; saturation, if the module is
        small; and the reasoner's tableau.
        """
        atom = self.clauses.atom
        closure = self.without(removed, budget)
        guesses = [closure.assuming(choice, budget) for choice in (FIRST, LAST)]
        empty, undecided = [], []
        with collection_paused():
            for named in classes:
                derived = closure.of(proxy := closure.proxy(atom(named)))
                if BOTTOM in derived:
                    empty.append(named)
                elif FALLBACK in derived or (
                    CHOICE in derived
                    and not any(each.of(proxy).isdisjoint((BOTTOM, FALLBACK)) for each in guesses)
                ):
                    undecided.append(named)
        if not undecided:
            return empty, ()
        gone = set(removed)
        if len(module := self.module(undecided, gone)) <= _SMALL_MODULE:
            saturation = Saturation((), undecided, budget, module + self.definitions(undecided))
            empty += saturation.unsatisfiable(_PATIENCE)
            if not (undecided := saturation.undecided):
                return empty, ()
            module = self.module(undecided, gone)
        if any(isinstance(axiom, m.Rule | m.HasKey) for axiom in self.modules.axioms):
            module = [axiom for axiom in self.modules.axioms if axiom not in gone]
        more, caveats = empty_classes(module + self.definitions(undecided), undecided, budget)
        return empty + more, caveats

    @cached_property
    def _position(self) -> dict[Axiom, int]:
        return {axiom: position for position, axiom in enumerate(self.modules.axioms)}
