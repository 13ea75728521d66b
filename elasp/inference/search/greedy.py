"""A candidate model built without search, from some choices that have been made.

Datalog follows equalities by merging individuals, which costs little however far they cascade. So
this is tried on an answer set before the consequences of its equalities are ground.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, atom_of, column, row_of
from elasp.datalog.equality import Equality
from elasp.datalog.evaluation import Evaluator
from elasp.datalog.rules import Disjunction
from elasp.inference.plan.planner import Plan
from elasp.normalize.atoms import SAME, Atom, Sort
from elasp.normalize.normal_form import NormalForm

_MAX_ROUNDS = 10


def exceeds_a_bound(form: NormalForm, plan: Plan, database: Database) -> bool:
    """Whether some individual has more named neighbours than an at-most restriction allows."""
    return any(
        max(Counter(column(database[counted], 2, 0)).values(), default=0)
        > form.concepts.restriction[counted.symbol][0]
        for counted in plan.goals
        if counted.sort == Sort.COUNTED
    )


def complete_greedily(
    form: NormalForm, plan: Plan, model: Database, builtins: Builtins, budget: Budget
) -> bool:
    """Add to a database until it satisfies the plan's rules and disjunctions. False if that fails.

    A disjunction that is still open takes its first alternative that equates nothing.
    """
    rules = [rule for rule in plan.rules if rule.head.relation not in plan.fired]
    evaluator = Evaluator(model, Equality(model, form.terms, form.different), builtins, budget)
    if any(len(set(map(model.find, group))) < len(group) for group in form.different):
        return False
    for _ in range(_MAX_ROUNDS):
        if not evaluator.evaluate(rules, plan.goals):
            return False
        missing = [atom for each in plan.disjunctions for atom in _missing(each, model)]
        if not missing:
            return not exceeds_a_bound(form, plan, model)
        for relation, terms in missing:
            model[relation].add(row_of(tuple(map(model.find, terms))))
    return False


def _missing(disjunction: Disjunction, model: Database) -> Iterator[Atom]:
    instance, alternatives, _ = disjunction
    default = min(alternatives, key=lambda atoms: any(atom.relation == SAME for atom in atoms))
    for row in model[instance.relation]:
        values = dict(zip(instance.terms, atom_of(instance.relation, row).terms, strict=True))
        if not any(all(a.replacing(values) in model for a in atoms) for atoms in alternatives):
            yield from (atom.replacing(values) for atom in default)
