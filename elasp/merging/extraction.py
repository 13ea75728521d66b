"""The paper's two algorithms: merging class atoms, and extracting one rule from several.

    C₁(x) ∧ B → H₁,  …,  Cₙ(x) ∧ B → Hₙ   ⊢   (C₁ ⊔ … ⊔ Cₙ)(x) ∧ B → H₁ ∨ … ∨ Hₙ

Where one rule has a constant and the others have a variable, the merged rule has the constant.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

from elasp.merging.forms import plain_rule, substitute
from elasp.merging.shapes import PivotedRule, context
from elasp.model import (
    Atom,
    BuiltinAtom,
    ClassAtom,
    DataProperty,
    DataRangeAtom,
    Expression,
    Literal,
    PredicateAtom,
    PropertyAtom,
    Rule,
    Term,
    Variable,
)
from elasp.model.boolean import conjuncts, intersection, union


def merge_atoms(conditions: Iterable[Expression], *, pairwise: bool = False) -> list[Expression]:
    """Classes whose intersection is the union of the conditions. What they share stays as it is.

    For A ⊓ B and C ⊓ D that is the one class (A ⊓ B) ⊔ (C ⊓ D). The paper writes it `pairwise`, as
    A ⊔ C, A ⊔ D, B ⊔ C and B ⊔ D, which for more than two conditions would grow exponentially.
    """
    parts = list(map(conjuncts, conditions))
    shared = set(parts[0]).intersection(*parts)
    own = [[conjunct for conjunct in part if conjunct not in shared] for part in parts]
    if pairwise and len(own) == 2:
        return [*sorted(shared), *map(union, product(*own))]
    return [*sorted(shared), *conjuncts(union(map(intersection, own)))]


def extract(members: Sequence[PivotedRule], *, pairwise: bool = False) -> tuple[Rule, Term] | None:
    """The rule that some rules merge into, and its pivot.

    They must have one shape, and constants that agree. The result is written in the variables of
    the first. It is None if a term would have to be both an individual and a data value.
    """
    first = members[0]
    constants = dict(pair for member in members for pair in member.binding)
    terms = [constants.get(slot, term) for slot, term in enumerate(first.terms)]
    classes = merge_atoms((member.condition for member in members), pairwise=pairwise)
    rest = substitute(
        context(first.rule, first.terms[0]), dict(zip(first.terms, terms, strict=True))
    )
    rule = plain_rule(
        [*(ClassAtom(type, (terms[0],)) for type in classes), *rest],
        (alternative for member in members for alternative in member.head(terms)),
    )
    return (rule, terms[0]) if _is_well_sorted(rule) else None


def _is_well_sorted(rule: Rule) -> bool:
    is_value: dict[Term, bool] = {}
    for atom in (atom for atoms in (rule.body, *rule.head) for atom in atoms):
        for term, wanted in zip(atom.terms, _value_places(atom), strict=False):
            given = wanted if isinstance(term, Variable) else isinstance(term, Literal)
            if is_value.setdefault(term, given) != wanted:
                return False
    return True


def _value_places(atom: Atom) -> list[bool]:
    """Which arguments are data values. A predicate of the rules' own takes either sort."""
    if isinstance(atom, PredicateAtom):
        return []
    if isinstance(atom, PropertyAtom):
        return [False, isinstance(atom.property, DataProperty)]
    return [isinstance(atom, BuiltinAtom | DataRangeAtom)] * len(atom.terms)
