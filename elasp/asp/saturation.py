"""Consequence-based saturation of a terminology: complete for EL, and a lower bound beyond it.

Subsumptions are derived for all classes at once, in the manner of Kazakov, Krötzsch and Simančík,
"The Incredible ELK" (Journal of Automated Reasoning). The inference rules are in
encodings/saturation.lp. They work on contexts, each of which stands for any member of some
concepts. encodings/gaps.lp then finds the contexts that are open: there, axioms outside EL may give
more subsumers, so the tableau has to test them. This module writes the facts for both programs, and
reads their answer.

Saturation also finds inclusions ∃r.C ⊑ D, called seeds. Added to the terminology, they give the
tableau D at once, rather than after it has built a successor.

With A ⊑ ∃r.B and ∃r.B ⊑ C, which is absorbed as B ⊑ ∀r⁻.C:

>>> terminology = Terminology()
>>> concepts, r = terminology.concepts, terminology.roles.number("r")
>>> a, b, c = map(concepts.atom, "ABC")
>>> terminology.imply(a, concepts.some(r, b))
>>> terminology.imply(b, concepts.only(r ^ 1, c))
>>> saturate(terminology, [a], [a, b, c], Budget()) == Saturated({a: {a, c}}, open=set())
True
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from elasp.asp.contraction import Contraction
from elasp.asp.solver import Atoms, Solver, bulk_facts, encoding
from elasp.budget import Budget
from elasp.errors import Stopped
from elasp.normalize.concepts import AT_LEAST, AT_MOST, BOTTOM, NOMINAL, ONLY, SELF
from elasp.normalize.terminology import Terminology

ADDITIONS_PER_CONTEXT = 20
"""How many concepts per context, on average, ∀ restrictions may add to successors. Beyond that,
gaps.lp does not trace what follows from them, and leaves the contexts concerned open."""
_WORKER_FROM = 5_000


class Saturated(NamedTuple):
    """The subsumers found for each concept, and the concepts that may have more."""

    subsumers: dict[int, frozenset[int]]
    open: set[int]


def seed(terminology: Terminology, concepts: Iterable[int], budget: Budget) -> None:
    """Add to the terminology the seeds of each existential restriction that these lead to."""
    given = _Input(terminology, list(concepts), (), budget)
    if given.tables["successor"]:
        budget.report("Saturating")
        solver = Solver(budget=budget)
        solver.ground(encoding("saturation"), "#show seed(E, D) : yields(E, D).", *given.facts())
        _add_seeds(terminology, _answer(solver))


def saturate(
    terminology: Terminology, asked: Collection[int], reported: Collection[int], budget: Budget
) -> Saturated:
    """The subsumers of each `asked` concept, among the `reported` concepts and ⊥.

    The seeds that the tableau will need for the open concepts are added to the terminology. If the
    time runs out after saturation, while gaps.lp is ground, every concept is left open.
    """
    budget.report("Saturating")
    given = _Input(terminology, asked, {*reported, BOTTOM}, budget)
    names, tables = given.graph.names, given.tables
    context_of = {concept: given.context([concept]) for concept in asked}
    tables["most_additions"] = [(ADDITIONS_PER_CONTEXT * len(given.contexts),)]
    tables["concluded"] = [(concept,) for concept in given.conclusions if names[concept]]

    solver = Solver(budget=budget)
    if math.isinf(budget.remaining):
        solver.ground(encoding("saturation", "gaps"), *given.facts())
        answer = _answer(solver)
    else:
        # An interrupted grounding gives nothing, so the subsumers are read before gaps.lp starts.
        solver.ground(encoding("saturation"), *given.facts())
        answer = _answer(solver)
        try:
            solver.ground(encoding("gaps"))
            answer = _answer(solver)
        except Stopped:
            return Saturated(_subsumers(context_of, names, answer), set(asked))
    _add_seeds(terminology, answer)
    gaps = set(answer.column("open"))
    left_open = {concept for concept, context in context_of.items() if context in gaps}
    return Saturated(_subsumers(context_of, names, answer), left_open)


def _answer(solver: Solver) -> Atoms:
    answer = solver.solve()
    assert answer is not None
    return answer


def _add_seeds(terminology: Terminology, answer: Atoms) -> None:
    for existential, implied in sorted(answer["seed"]):
        terminology.imply(existential, implied)


def _subsumers(
    context_of: dict[int, int], names: Sequence[frozenset[int]], answer: Atoms
) -> dict[int, frozenset[int]]:
    """The names that each concept unfolds to, and that the conclusions in its context do."""
    concluded: dict[int, list[int]] = defaultdict(list)
    for context, conclusion in answer["above"]:
        concluded[context].append(conclusion)
    subsumers = {}
    for concept, context in context_of.items():
        told = names[concept]
        new = [names[other] for other in concluded.get(context, ()) if other not in told]
        subsumers[concept] = told.union(*new) if new else told
    return subsumers


class _Input:
    """The facts that saturation.lp and gaps.lp read, for all that some concepts lead to."""

    def __init__(
        self,
        terminology: Terminology,
        starts: Collection[int],
        reported: Collection[int],
        budget: Budget,
    ) -> None:
        self._terminology, self._budget = terminology, budget
        self.tables: dict[str, list[tuple[int, ...]]] = defaultdict(list, bottom=[(BOTTOM,)])
        self.contexts: dict[frozenset[int], int] = {}
        if len(starts) >= _WORKER_FROM:
            from elasp.asp.worker import warm_up

            warm_up()
        closure = terminology.closure(starts)
        kind, restriction = terminology.concepts.kind, terminology.concepts.restriction
        by_kind: dict[int, list[int]] = defaultdict(list)
        for concept in closure:
            by_kind[kind[concept]].append(concept)
        data = terminology.roles.data
        existentials = [c for c in by_kind[AT_LEAST] if restriction[c][1] not in data]

        linked = self._add_roles(existentials, by_kind[ONLY] + by_kind[AT_MOST])
        universals = {
            concept
            for concept in by_kind[ONLY]
            if restriction[concept][1] in linked and not self._is_redundant(concept)
        }
        self._add_conjunctions(closure)
        self._add_what_is_not_el(closure, by_kind)
        tables = self.tables
        self.conclusions = {
            BOTTOM,
            *terminology.universal,
            *(restriction[concept][2] for concept in universals),
            *(implied for _, _, implied in tables["jointly"]),
            *(option for _, option in tables["option"]),
        }
        """What a context can come to have other than by unfolding."""
        kept = self.conclusions.union(
            *((trigger, partner) for trigger, partner, _ in tables["jointly"]),
            (concept for name in ("option", "beyond", "at_most") for concept, *_ in tables[name]),
        )
        if kept == {BOTTOM} and BOTTOM not in closure:
            existentials = []  # No rule could derive anything from a successor.
        kept.update(existentials)
        entries = [*starts, *(restriction[concept][2] for concept in existentials)]
        entries += (concept for domain in terminology.domains.values() for concept in domain)
        kept.update(concept for concept in entries if kind[concept] == ONLY)
        self.graph = Contraction(
            terminology, [BOTTOM, *closure], kept, universals, reported, budget
        )
        self._add_unfolding(universals)
        for concept in existentials:
            _, role, filler = restriction[concept]
            context = self.context([filler, *terminology.link_domain[role ^ 1]])
            tables["successor"].append((concept, role, context))

    def context(self, concepts: Sequence[int]) -> int:
        """The context of a member of all the concepts. Those that start alike share one."""
        starts = self.graph.nearest([*concepts, *self._terminology.universal])
        return self.contexts.setdefault(starts, len(self.contexts))

    def facts(self) -> list[str]:
        """The tables, and what each context so far starts with."""
        starts = [(f, concept) for concepts, f in self.contexts.items() for concept in concepts]
        tables = self.tables | {"starts": starts}
        return [
            bulk_facts(name, len(rows[0]), rows if len(rows[0]) > 1 else (n for (n,) in rows))
            for name, rows in tables.items()
            if rows
        ]

    def _is_redundant(self, universal: int) -> bool:
        """Whether ∀r.C unfolds to some ∀r.D with D ⊑ C, as it does if r is transitive."""
        unfolding, concepts = self._terminology.unfolding, self._terminology.concepts
        _, role, filler = concepts.restriction[universal]
        for implied in unfolding[universal]:
            _, other, state = concepts.restriction[implied]
            is_last = concepts.kind[implied] == ONLY and other == role and not unfolding[implied]
            if is_last and filler in unfolding[state]:
                return True
        return False

    def _add_roles(self, existentials: list[int], watchers: list[int]) -> set[int]:
        """Fill `below` and `leads_back`. Return the roles of the `watchers` that a link can have.

        The watchers are the ∀ and ≤ restrictions, and the links are those that the existential
        restrictions ask for, seen from either end.
        """
        restriction, roles = self._terminology.concepts.restriction, self._terminology.roles
        watched = {restriction[concept][1] for concept in watchers}
        for role in sorted({restriction[concept][1] for concept in existentials}):
            for name, seen_as in (("below", role), ("leads_back", role ^ 1)):
                self.tables[name] += [(role, sup) for sup in roles.supers[seen_as] & watched]
        return {sup for name in ("below", "leads_back") for _, sup in self.tables[name]}

    def _add_conjunctions(self, closure: list[int]) -> None:
        """C ⊓ D ⊑ E, with C ⊓ ¬C ⊑ ⊥. The trigger with fewer partners waits for the other."""
        present, pairs, rows = set(closure), self._terminology.pairs, self.tables["jointly"]
        for concept in filter(present.__contains__, pairs):
            rank = (len(pairs[concept]), -concept)
            for partner, consequences in pairs[concept].items():
                if partner in present and rank < (len(pairs[partner]), -partner):
                    rows += [(concept, partner, implied) for implied in consequences]
        rows += [(c, c ^ 1, BOTTOM) for c in closure if c & 1 and c ^ 1 in present and c != BOTTOM]

    def _add_what_is_not_el(self, closure: list[int], by_kind: dict[int, list[int]]) -> None:
        """Fill the tables that only gaps.lp reads."""
        terminology, tables = self._terminology, self.tables
        kind, restriction = terminology.concepts.kind, terminology.concepts.restriction
        roles = terminology.roles
        tables["beyond"] = [(concept,) for concept in by_kind[NOMINAL] + by_kind[SELF]]
        tables["at_most"] = [(concept, *restriction[concept][:2]) for concept in by_kind[AT_MOST]]
        for concept in by_kind[AT_LEAST]:
            number, role, _ = restriction[concept]
            if role in roles.data or (roles.disjoint and roles.are_disjoint(role, role)):
                tables["beyond"].append((concept,))
            elif number > 1:
                tables["at_least"].append((concept, number))
        for concept in filter(terminology.options.__contains__, closure):
            options = terminology.options[concept]
            first = min(options, key=lambda option: kind[option] == AT_MOST)
            tables["first_option"].append((concept, first))
            tables["option"] += [(concept, option) for option in options]

    def _add_unfolding(self, universals: set[int]) -> None:
        """Fill `unfolds` and `only` from the contracted graph."""
        restriction, kept = self._terminology.concepts.restriction, self.graph.kept
        unfolds, only = self.tables["unfolds"], self.tables["only"]
        for concept, steps in self.graph.steps.items():
            if concept in universals:
                only.append((concept, *restriction[concept][1:]))
            for step in steps:
                if step in kept:
                    unfolds.append((concept, step))
                else:
                    only.append((concept, *restriction[step][1:]))
