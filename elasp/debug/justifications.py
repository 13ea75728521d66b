"""Justifications: the minimal sets of axioms from which a conclusion follows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import NEIGHBOURHOOD, Caveats, Conflict, Oracle
from elasp.debug.conflicts import ConflictSearch, class_axioms
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Class, Expression
from elasp.normalize.modules import Modules

INCONSISTENCY = m.SubClassOf(m.THING, m.NOTHING)
"""The conclusion whose justifications are the minimal inconsistent subsets."""


class JustificationSearch:
    """Yields each justification of the conclusion among `modules.axioms`, once.

    A conclusion about classes is reduced to the MUPS of a new class, which saturation can find. Any
    other goes to the black-box search. The `declared` individuals are there for rules to bind,
    whichever axioms are left out. If iteration ends without `Stopped` and adds nothing to
    `caveats`, there are no other justifications.
    """

    def __init__(
        self,
        modules: Modules,
        conclusion: Axiom,
        budget: Budget,
        caveats: Caveats,
        declared: Sequence[m.Declaration] = (),
    ) -> None:
        self._caveats = caveats
        self._modules, self._conclusion, self._budget = modules, conclusion, budget
        self._names = m.signature([conclusion])
        self._declared = declared
        is_open = _any_name_may_matter(modules.axioms, self._names | m.signature(declared))
        self._seeds = None if is_open else self._names

    def __iter__(self) -> Iterator[Conflict]:
        from elasp.inference import decisions

        seeds = self._seeds
        module = sorted(
            self._modules.axioms
            if seeds is None
            else Modules(self._modules.bottom(seeds)).star(seeds)
        )
        counterexample = _counterexample(self._conclusion)
        if (
            counterexample
            and not (seeds is None and _names_reach_classes([*module, self._conclusion]))
            and decisions.is_consistent([*module, *self._declared], self._budget).holds
        ):
            return self._as_conflicts(module, counterexample)
        if sum(isinstance(axiom, m.Assertion) for axiom in module) > 4 * NEIGHBOURHOOD:
            return self._among_many_assertions(module)
        return self._oracle(module, self._caveats).minimal_sets()

    def _among_many_assertions(self, module: list[Axiom]) -> Iterator[Conflict]:
        """Search large data one neighbourhood at a time, starting around the conclusion.

        After each, a summary of the distant assertions may prove that nothing else is to be found.
        Only if it does not is the whole module searched, for one more justification to start from.
        """
        from elasp.debug.relevance import nearest_first
        from elasp.debug.summary import summary

        found: list[Conflict] = []
        whole = self._oracle(module, self._caveats)
        schema = sum(not isinstance(axiom, m.Assertion) for axiom in module)
        centre = self._names
        while True:
            nearest = nearest_first(module, centre)[: schema + NEIGHBOURHOOD]
            close = {module[position] for position in nearest}.union(*found)
            near, far = sorted(close), [axiom for axiom in module if axiom not in close]
            for justification in self._oracle(near, self._caveats).minimal_sets(tuple(found)):
                found.append(justification)
                yield justification
            if self._leaves_nothing([*near, *summary(far, near, self._names)], found, len(module)):
                return
            if (further := next(whole.minimal_sets(found), None)) is None:
                return
            found.append(further)
            yield further
            centre = self._names | m.signature(further)

    def _leaves_nothing(self, summarised: list[Axiom], found: list[Conflict], size: int) -> bool:
        """Whether the summary has no justification beyond those `found`.

        It is not tried unless it is at most half of `size`, and all its rules are monotonic.
        """
        rules = (axiom for axiom in summarised if isinstance(axiom, m.Rule))
        if 2 * len(summarised) > size or any(not m.is_monotonic(rule) for rule in rules):
            return False
        gaps: Caveats = {}
        other = next(self._oracle(summarised, gaps).minimal_sets(found), None)
        return other is None and not gaps

    def _oracle(self, axioms: list[Axiom], caveats: Caveats) -> Oracle:
        return Oracle(Modules(axioms), self._seeds, self._decide, self._budget, caveats)

    def _decide(self, axioms: list[Axiom]) -> Verdict:
        return follows([*axioms, *self._declared], self._conclusion, self._budget)

    def _as_conflicts(self, module: list[Axiom], counterexample: Expression) -> Iterator[Conflict]:
        """The justifications, as the MUPS of a new subclass of the counterexample."""
        verdict = self._decide(module)
        self._caveats.update(dict.fromkeys(verdict.caveats))
        if verdict.holds:
            taken = m.signature([*module, counterexample])
            probe = Class("urn:elasp:counterexample")
            while probe in taken:
                probe = Class(probe.iri + "_")
            given = [m.SubClassOf(probe, counterexample)]
            yield from ConflictSearch(module, [probe], self._budget, self._caveats, given=given)


def follows(axioms: list[Axiom], conclusion: Axiom, budget: Budget) -> Verdict:
    """Whether the axioms entail the conclusion, which may be `INCONSISTENCY`."""
    from elasp.inference import decisions

    if conclusion != INCONSISTENCY:
        return decisions.is_entailed(axioms, conclusion, budget)
    consistent, caveats = decisions.is_consistent(axioms, budget)
    return Verdict(None if consistent is None else not consistent, caveats)


def _counterexample(conclusion: Axiom) -> Expression | None:
    """A class expression that is unsatisfiable exactly if the conclusion follows, or None."""
    if conclusion == INCONSISTENCY:
        return None
    match conclusion:
        case m.SubClassOf(sub, sup):
            return m.And((sub, m.Not(sup)))
        case m.EquivalentClasses(operands):
            return m.And((m.Or(operands), m.Not(m.And(operands))))
        case m.DisjointClasses(operands):
            return m.Or(tuple(map(m.And, combinations(operands, 2))))
        case m.Domain(role, domain):
            return m.And((m.Some(role, m.top_filler(role)), m.Not(domain)))
        case m.Range(role, filler):
            return m.Some(role, m.Not(filler))
        case m.SubPropertyOf(role, m.BOTTOM_OBJECT_PROPERTY | m.BOTTOM_DATA_PROPERTY):
            return m.Some(role, m.top_filler(role))
    return None


def declarations(knowledge: m.KnowledgeBase) -> list[m.Declaration]:
    """A declaration of one individual, so that rules have one to bind in any subset of the axioms.

    One is as good as many for monotonic rules. Subqueries can tell individuals apart, so with those
    the list is empty, and `FixedAssumptions` adds an axiom for each declared individual.
    """
    if not knowledge.rules or not all(map(m.is_monotonic, knowledge.rules)):
        return []
    iris = (iri for store in knowledge.stores for iri in store.declared_individuals())
    return [m.Declaration(m.NamedIndividual(iri)) for iri in islice(iris, 1)]


def _names_reach_classes(axioms: Sequence[Axiom]) -> bool:
    """Whether a class could be unsatisfiable just because an axiom names what a rule can bind."""
    if m.TOP_OBJECT_PROPERTY in m.signature(axioms):
        return True
    return _rules_read_restricted_values(class_axioms(axioms))


def _any_name_may_matter(axioms: Sequence[Axiom], seeds: set[m.Entity]) -> bool:
    """Whether an axiom outside a module could matter just by naming what a rule can bind.

    That is so if there are rules and the seeds have no individual. One named individual is as good
    as many, since the others may all be equal to it, unless `not known` or an aggregate tells them
    apart. A named data value matters only if a restriction can force a value without naming it.
    """
    rules = [axiom for axiom in axioms if isinstance(axiom, m.Rule)]
    if not rules:
        return False
    if not any(isinstance(seed, m.NamedIndividual) for seed in seeds):
        return True
    return not all(map(m.is_monotonic, rules)) or _rules_read_restricted_values(axioms)


def _rules_read_restricted_values(axioms: Sequence[Axiom]) -> bool:
    """Whether some rule reads a data property, and some axiom has a restriction on one."""
    rules = [axiom for axiom in axioms if isinstance(axiom, m.Rule)]
    return any(isinstance(name, m.DataProperty) for name in m.signature(rules)) and any(
        isinstance(part, m.Some | m.Only | m.Cardinality)
        and isinstance(part.property, m.DataProperty)
        for axiom in axioms
        if not isinstance(axiom, m.PropertyAssertion)
        for part in axiom.walk()
    )
