"""Justifications: the minimal sets of axioms from which a conclusion follows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from elasp import model as m
from elasp.budget import Budget
from elasp.debug.blackbox import Caveats, Oracle
from elasp.debug.conflicts import Conflict, ConflictSearch
from elasp.inference import decisions
from elasp.inference.answers import Verdict
from elasp.model import Axiom, Class, Expression
from elasp.normalize.modules import Modules

INCONSISTENCY = m.SubClassOf(m.THING, m.NOTHING)
"""The conclusion whose justifications are the minimal inconsistent subsets."""


class JustificationSearch:
    """Gives each justification of the conclusion once.

    If iteration ends without `Stopped` and adds nothing to `caveats`, there are no others.
    """

    def __init__(
        self, axioms: Sequence[Axiom], conclusion: Axiom, budget: Budget, caveats: Caveats
    ) -> None:
        self._caveats = caveats
        self._axioms, self._conclusion, self._budget = axioms, conclusion, budget

    def __iter__(self) -> Iterator[Conflict]:
        names = m.signature([self._conclusion])
        seeds = None if _any_name_may_matter(self._axioms, names) else names
        module = sorted(self._axioms if seeds is None else Modules(self._axioms).star(seeds))
        counterexample = _counterexample(self._conclusion)
        if counterexample and decisions.is_consistent(module, self._budget).holds:
            yield from self._as_conflicts(module, counterexample)
            return
        oracle = Oracle(Modules(module), seeds, self._decide, self._budget, self._caveats)
        for positions in oracle.minimal_sets():
            yield tuple(module[position] for position in sorted(positions))

    def _decide(self, axioms: list[Axiom]) -> Verdict:
        if self._conclusion != INCONSISTENCY:
            return decisions.is_entailed(axioms, self._conclusion, self._budget)
        consistent, caveats = decisions.is_consistent(axioms, self._budget)
        return Verdict(None if consistent is None else not consistent, caveats)

    def _as_conflicts(self, module: list[Axiom], counterexample: Expression) -> Iterator[Conflict]:
        """The justifications are the MUPS of a new class of counterexamples."""
        verdict = self._decide(module)
        self._caveats.update(dict.fromkeys(verdict.caveats))
        if verdict.holds:
            taken = m.signature([*module, counterexample])
            probe = Class("urn:elasp:counterexample")
            while probe in taken:
                probe = Class(probe.iri + "_")
            given = [m.SubClassOf(probe, counterexample)]
            yield from ConflictSearch(module, [probe], self._budget, self._caveats, given=given)


def _counterexample(conclusion: Axiom) -> Expression | None:
    """A class expression that is unsatisfiable just when the conclusion follows."""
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


def _any_name_may_matter(axioms: Sequence[Axiom], seeds: set[m.Entity]) -> bool:
    """Whether an axiom outside a module could matter just by naming what a rule can bind.

    One named individual is as good as many, since the others may all be the same as it. A value
    needs a name only when a restriction can force it without one.
    """
    rules = [axiom for axiom in axioms if isinstance(axiom, m.Rule)]
    if not rules:
        return False
    if not any(isinstance(seed, m.NamedIndividual) for seed in seeds):
        return True
    return any(isinstance(name, m.DataProperty) for name in m.signature(rules)) and any(
        isinstance(part, m.Some | m.Only | m.Cardinality)
        and isinstance(part.property, m.DataProperty)
        for axiom in axioms
        if not isinstance(axiom, m.PropertyAssertion)
        for part in axiom.walk()
    )
