"""From a demand to relations, and from their rows back to the user's names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import permutations
from typing import Any

from elasp import model
from elasp.datalog.indexes import in_order
from elasp.inference.answers import Demand, Facts, Pair
from elasp.inference.certain import CertainAnswers
from elasp.model import Axiom, DataProperty, KnowledgeBase, NamedIndividual, ObjectProperty
from elasp.normalize.atoms import INDIVIDUAL, SAME, Atom, Relation, X, Y, link, member
from elasp.normalize.concepts import TOP
from elasp.structures.memo import Memo

MAX_COMPARED = 60
"""Up to this many individuals, every pair is tested for owl:differentFrom."""

_DIFFERENT = model.Predicate("elasp:different")


def difference_rule() -> Axiom:
    """The rule whose certain conclusions are the entailed differences."""
    pair = (model.Variable("x"), model.Variable("y"))
    return model.Rule((model.DifferentAtom(pair),), ((model.PredicateAtom(_DIFFERENT, pair),),))


class Retrieval:
    """One demand on one knowledge base. Call `settle` and then `read`."""

    def __init__(self, knowledge: KnowledgeBase, demand: Demand) -> None:
        self._knowledge, self._demand = knowledge, demand
        self._properties = sorted({*demand.properties, *(a.property for a in demand.anchored)})
        self._sought: dict[object, list[Relation | Atom]] = defaultdict(list)

    @cached_property
    def compares_all(self) -> bool:
        """Whether differences are wanted, and the individuals are few enough to compare."""
        return self._demand.different and len(self._knowledge.individual_iris) <= MAX_COMPARED

    def settle(self, answers: CertainAnswers) -> bool:
        """Have the relations worked out that hold the answer. False if there is no model."""
        form, demand, sought = answers.form, self._demand, self._sought
        for type in demand.types:
            concept = form.observed[type] if type in form.observed else form.concept[type]
            sought[type].append(INDIVIDUAL if concept == TOP else member(concept))
        for property in filter(form.roles.uses, demand.properties):
            sought[property].append(link(form.roles.number(property)))
        for property, subject, target in demand.anchored:
            start = form.terms.known_individual(subject) if subject else X
            end = form.terms.known_individual(target) if target else Y
            is_apart = form.roles.uses(property) and property not in demand.properties
            if is_apart and start is not None and end is not None:
                sought[property].append(link(form.roles.number(property)).of(start, end))
        for predicate in (*demand.predicates, *[_DIFFERENT] * self.compares_all):
            sought[predicate] += form.clauses.predicates.get(predicate, {}).values()
        sought[SAME] += [SAME] * demand.same
        wanted = [each for group in sought.values() for each in group]
        relations = (each for each in wanted if isinstance(each, Relation) and each != INDIVIDUAL)
        return answers.settle(relations, (each for each in wanted if isinstance(each, Atom)))

    def read(
        self, answers: CertainAnswers, caveats: tuple[str, ...], *, is_cut_short: bool
    ) -> Facts:
        """The facts that have been proved, with the caveats.

        If reasoning `is_cut_short`, the stated facts are added, since it may not have reached them.
        """
        demand, terms = self._demand, answers.form.terms

        def named(sought: Sequence[Relation | Atom]) -> list[Any]:
            if len(sought) == 1 and not terms.anonymous:
                return answers.sorted_rows(sought[0], terms.in_rows)
            rows = in_order(set[Any]().union(*map(answers.rows, sought)))
            return terms.in_rows(_without(terms.anonymous, rows))

        def tuples(predicate: model.Predicate) -> list[Any]:
            found: list[Any] = []
            for relation in self._sought[predicate]:
                is_unary = isinstance(relation, Relation) and relation.arity == 1
                found += zip(named([relation])) if is_unary else named([relation])
            return found

        different = tuples(_DIFFERENT)
        if demand.different and not self.compares_all:
            different = self._told_differences()
            caveats += (
                f"With more than {MAX_COMPARED} individuals, owl:differentFrom lists only what is "
                "stated. Ask whether a particular pair is entailed instead.",
            )
        facts = Facts(
            True,
            {type: named(self._sought[type]) for type in sorted(demand.types)},
            {p: named(self._sought[p]) for p in self._properties if isinstance(p, ObjectProperty)},
            {p: named(self._sought[p]) for p in self._properties if isinstance(p, DataProperty)},
            {predicate: tuples(predicate) for predicate in sorted(demand.predicates)},
            named(self._sought[SAME]),
            different,
            caveats,
        )
        return self._with_told(facts) if is_cut_short else facts

    def told(self, reason: str) -> Facts:
        """The facts that are stated: all that is certain before any reasoning."""
        demand, properties = self._demand, self._properties
        nothing = Facts(
            True,
            {type: [] for type in sorted(demand.types)},
            {p: [] for p in properties if isinstance(p, ObjectProperty)},
            {p: [] for p in properties if isinstance(p, DataProperty)},
            {predicate: [] for predicate in sorted(demand.predicates)},
            [],
            [],
            (*self._knowledge.caveats, reason),
        )
        return self._with_told(nothing)

    def _with_told(self, facts: Facts) -> Facts:
        table, _ = self._knowledge.tabulated
        name: Memo[int, Any] = Memo(table.individuals.__getitem__)
        anonymous = set(table.individuals.anonymous)
        for type, members in table.types.items():
            if type in facts.types:
                facts.types[type] += (name[x] for x in members if x not in anonymous)
        for role, pairs in facts.links.items():
            stated = filter(anonymous.isdisjoint, zip(*table.links.get(role, ()), strict=True))
            pairs += ((name[x], name[y]) for x, y in stated)
        for attribute, values in facts.values.items():
            if not values:  # Otherwise they are there already, and perhaps spelt otherwise.
                rows = zip(*table.values.get(attribute, ()), strict=True)
                values += ((name[x], table.literals[v]) for x, v in rows if x not in anonymous)
        tables: dict[Any, Any] = {**facts.links, **facts.values}
        for found in (*facts.types.values(), *tables.values()):
            found[:] = dict.fromkeys(found)
        return facts

    def _told_differences(self) -> list[Pair]:
        groups = (
            a.individuals
            for a in self._knowledge.tabulated[1]
            if isinstance(a, model.DifferentIndividuals)
        )
        named = ([x for x in group if isinstance(x, NamedIndividual)] for group in groups)
        return sorted({pair for group in named for pair in permutations(group, 2)})


def _without(terms: set[int], rows: list[Any]) -> list[Any]:
    """The rows that have none of the terms."""
    if rows and type(rows[0]) is tuple:
        return list(filter(terms.isdisjoint, rows)) if terms else rows
    return [term for term in rows if term not in terms]
