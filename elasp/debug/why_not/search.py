"""The entry point of "why not?": the near misses of a fact, and then the facts that it lacks."""

from __future__ import annotations

from typing import NamedTuple

from elasp.budget import Budget
from elasp.debug.why_not.abduction import Abduction
from elasp.debug.why_not.backward_rules import as_atom
from elasp.debug.why_not.lookup import AtomMatcher, EngineFactory
from elasp.debug.why_not.misses import Miss, NearMissSearch
from elasp.errors import Stopped
from elasp.inference.engine import Engine
from elasp.model import Axiom, KnowledgeBase


class WhyNot(NamedTuple):
    """The near misses of a fact, and facts with which reasoning has confirmed that it follows."""

    misses: tuple[Miss, ...]
    missing_facts: tuple[Axiom, ...]
    is_cut_short: bool


def why_not(
    knowledge: KnowledgeBase, fact: Axiom, engine: Engine, new_engine: EngineFactory, budget: Budget
) -> WhyNot | None:
    """Why a fact does not follow, or None if the axiom is not a fact about named individuals.

    `engine` reasons over `knowledge`, and `new_engine` makes engines for it with facts added. If
    the time runs out, the result has what was found by then, and `is_cut_short`.
    """
    if (goal := as_atom(fact)) is None:
        return None
    misses: tuple[Miss, ...] = ()
    try:
        budget.report("Looking for the rules that come nearest")
        matcher = AtomMatcher(knowledge, engine, new_engine, budget)
        misses = NearMissSearch(matcher).nearest(goal)
        return WhyNot(misses, Abduction(matcher, new_engine, budget).smallest(fact, misses), False)
    except Stopped:
        return WhyNot(misses, (), True)
