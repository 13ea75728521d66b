"""Consequence-based saturation of a terminology: the whole answer for EL, and a start elsewhere."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from elasp.asp.solver import Atoms, Solver, encoding, facts
from elasp.asp.tables import Tables, concept_tables
from elasp.budget import Budget
from elasp.normalize.concepts import AT_LEAST, BOTTOM, NOMINAL, SELF
from elasp.normalize.terminology import Terminology


class Saturated(NamedTuple):
    """The subsumers found for each concept, and the concepts that may have more."""

    subsumers: dict[int, set[int]]
    open: set[int]


def seed(terminology: Terminology, concepts: Iterable[int], budget: Budget) -> None:
    """Teach the terminology what the existential restrictions that these lead to imply."""
    tables = _tables(terminology, concepts)
    if tables["successor"]:
        _solve(terminology, tables, budget, "saturation")


def saturate(
    terminology: Terminology, asked: Collection[int], reported: Collection[int], budget: Budget
) -> Saturated:
    """Which of the reported concepts, or ⊥, are above each one asked. This also seeds."""
    tables = _tables(terminology, asked)
    tables["context"] = tables["asked"] = {(concept,): None for concept in asked}
    tables["reported"] = {(concept,): None for concept in (*reported, BOTTOM)}
    answer = _solve(terminology, tables, budget, "saturation", "gaps")
    subsumers: dict[int, set[int]] = {concept: set() for concept in asked}
    for concept, above in answer["above"]:
        subsumers[concept].add(above)
    return Saturated(subsumers, set(answer.column("open")))


def _solve(terminology: Terminology, tables: Tables, budget: Budget, *encodings: str) -> Atoms:
    budget.report("Saturating")
    solver = Solver(budget=budget)
    solver.ground(encoding(*encodings), *(facts(name, rows) for name, rows in tables.items()))
    answer = solver.solve()
    assert answer is not None
    for existential, implied in sorted(answer["yields"]):
        terminology.imply(existential, implied)
    return answer


def _tables(terminology: Terminology, starts: Iterable[int]) -> Tables:
    concepts, roles = terminology.concepts, terminology.roles
    closure = terminology.closure(starts)
    successors = []
    beyond = []
    for concept in closure:
        _, role, filler = concepts.restriction[concept]
        if concepts.kind[concept] == AT_LEAST and role not in roles.data:
            context = concepts.conjunction((filler, *terminology.link_domain[role ^ 1]))
            successors.append((concept, role, context))
            if roles.disjoint and roles.are_disjoint(role, role):
                beyond.append(concept)
        elif concepts.kind[concept] in (AT_LEAST, NOMINAL, SELF) or concept in terminology.options:
            beyond.append(concept)
    contexts = {context for _, _, context in successors}.difference(closure)
    tables = concept_tables(terminology, closure + sorted(contexts))
    tables["successor"] = dict.fromkeys(successors)
    tables["beyond"] = {(concept,): None for concept in beyond}
    watched = {row[1] for row in tables["only"]} | {row[2] for row in tables["at_most"]}
    for role in sorted({role for _, role, _ in successors}):
        for name, seen_as in (("below", role), ("leads_back", role ^ 1)):
            tables[name] |= {(role, sup): None for sup in sorted(roles.supers[seen_as] & watched)}
    return tables
