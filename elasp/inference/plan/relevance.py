"""Which rules can matter to a question.

One relation influences another if a fact of the first can help to derive one of the second, by an
axiom or a rule, among named or unnamed individuals. What influences neither the question nor a
clash could hold of everything and change no answer, so the rules that conclude it are not needed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property

from elasp.normalize.atoms import CLASH, KNOWN, SAME, Clause, Relation, Sort, link, member
from elasp.normalize.concepts import (
    AT_LEAST,
    AT_MOST,
    BOTTOM,
    DATA,
    NOMINAL,
    NOT,
    NOT_SELF,
    ONLY,
    SELF,
    TOP,
)
from elasp.normalize.normal_form import NormalForm


class Relevance:
    """A graph of the influences in one normal form, and the clauses that they make relevant.

    The concepts must be closed under `Terminology.closure`. If `is_direct`, a class influences only
    its superclasses and its disjuncts.
    """

    def __init__(
        self,
        form: NormalForm,
        concepts: Collection[int],
        clauses: Sequence[Clause],
        *,
        is_direct: bool = False,
    ) -> None:
        self._is_direct = is_direct
        self._form = form
        self._causes: dict[Relation, list[Relation]] = defaultdict(list)
        if clauses:
            for cause, effect in (*self._of_concepts(concepts), *self._of_properties()):
                self._causes[effect].append(cause)
        self._clauses = clauses
        self._concluding: dict[Relation, list[Clause]] = defaultdict(list)
        for clause in clauses:
            for relation in [atom.relation for atom in clause.conclusions] or [CLASH]:
                self._concluding[relation].append(clause)

    def relevant_to(self, asked: Iterable[Relation]) -> tuple[set[Relation], list[Clause]]:
        """The relations that can influence `asked`, a clash or an equality, and their clauses.

        A disjunctive clause counts only if each of its alternatives is relevant. Otherwise a model
        can satisfy it by the alternative that influences nothing.
        """
        return self._closure([CLASH, SAME, member(BOTTOM), *asked], is_whole=True)

    def causes_of(self, relations: Iterable[Relation]) -> tuple[set[Relation], list[Clause]]:
        """The relations and clauses that can add facts to some relations.

        Unlike `relevant_to`, this ignores that a clash can prove a fact by ruling out the other
        cases.
        """
        return self._closure([*relations, *[SAME] * (not self._is_direct)], is_whole=False)

    def is_inert(self, relation: Relation) -> bool:
        """Whether it is a class or predicate whose facts no axiom can use. Rules do not count."""
        return relation.sort in (Sort.MEMBER, Sort.HOLDS) and relation not in self._influential

    @cached_property
    def _influential(self) -> set[Relation]:
        return {member(BOTTOM)}.union(*self._causes.values())

    def _closure(
        self, starts: list[Relation], is_whole: bool
    ) -> tuple[set[Relation], list[Clause]]:
        found = list(dict.fromkeys(starts))
        relevant, selected = set(found), set()
        for relation in found:
            causes = [*self._causes.get(relation, ())] if is_whole or relation != SAME else []
            for clause in self._concluding.get(relation, ()):
                matter = (any(atom.relation in relevant for atom in atoms) for atoms in clause.head)
                if not is_whole or all(matter):
                    selected.add(clause)
                    causes += (atom.relation for atom in clause.body)
            new = [cause for cause in dict.fromkeys(causes) if cause not in relevant]
            relevant.update(new)
            found += new
        return relevant, [clause for clause in self._clauses if clause in selected]

    def _of_concepts(self, concepts: Collection[int]) -> Iterator[tuple[Relation, Relation]]:
        terminology = self._form.terminology
        for concept in concepts:
            this, kind = member(concept), terminology.concepts.kind[concept]
            _, role, filler = terminology.concepts.restriction[concept]
            effects = [*terminology.unfolding[concept], *terminology.options.get(concept, ())]
            if self._is_direct:
                yield from ((this, member(effect)) for effect in effects)
                continue
            effects += (c for both in terminology.pairs.get(concept, {}).values() for c in both)
            yield from ((this, member(effect)) for effect in effects)
            if kind in (ONLY, AT_LEAST) and filler != TOP:
                yield this, member(filler)
            if kind == ONLY:
                yield link(role), member(filler)
            if kind in (AT_LEAST, SELF):
                yield this, link(role)
            if kind == SELF:
                yield link(role), this
            if kind == AT_MOST:
                yield from ((cause, SAME) for cause in (this, link(role), member(filler)))
            if kind in (NOT, NOT_SELF, NOMINAL, DATA):
                yield this, CLASH
            if kind in (NOT, NOT_SELF):
                yield member(concept ^ 1), CLASH

    def _of_properties(self) -> Iterator[tuple[Relation, Relation]]:
        terminology, roles = self._form.terminology, self._form.roles
        yield from ((link(sub), link(sup)) for sub, sup in roles.inclusions)
        yield from ((link(step), link(c.sup)) for c in roles.chains for step in c.steps)
        yield from ((link(role), CLASH) for role in roles.disjoint)
        yield from ((Relation(Sort.LINK, property, 2), KNOWN) for property in roles.data)
        for role, domain in terminology.domains.items():
            yield from ((link(role), member(concept)) for concept in domain)
        for role, triggers in terminology.value_triggers.items():
            yield from ((link(role), member(implied)) for _, implied in triggers)
