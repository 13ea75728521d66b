"""The rules of a terminology, as Datalog over named individuals."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property

from elasp.datalog.rules import HornRule
from elasp.inference.plan.translation import Translation
from elasp.model import Axiom, Datatype
from elasp.normalize.atoms import CLASH, SAME, Atom, Relation, Sort, X, Y, linked, member
from elasp.normalize.concepts import AT_LEAST, AT_MOST, BOTTOM, DATA, NOMINAL, ONLY, SELF, TOP
from elasp.normalize.normal_form import NormalForm


class ClassRules:
    """The rules for some concepts, which must be closed under `Terminology.closure`."""

    def __init__(self, form: NormalForm, translation: Translation, concepts: Collection[int]):
        self._form, self._translation, self._present = form, translation, set(concepts)
        self._terminology, self._kind = form.terminology, form.concepts.kind
        self._restriction = form.concepts.restriction
        bounds = (concept for concept in concepts if self._kind[concept] == AT_MOST)
        self._functional = [c for c in bounds if self._restriction[c][::2] == (1, TOP)]
        self._idle_bounds = self._find_idle_bounds()
        rules = [rule for concept in concepts for rule in self._of_concept(concept)]
        rules += [*self._of_data_properties(), *self._of_disjoint_properties()]
        self.rules = [rule for rule in dict.fromkeys(rules) if rule.head not in rule.body]

    def _derive(self, head: Atom, *body: Atom, origin: Axiom | None = None) -> Iterator[HornRule]:
        return (HornRule(atom, body, origin) for atom in self._translation.conclusions(head, body))

    def _of_concept(self, concept: int) -> Iterator[HornRule]:
        terminology, this = self._terminology, member(concept).of(X)
        # C(x), C ⊑ D  ⊢  D(x)
        told = terminology.told.get(concept, {})
        for implied in terminology.unfolding[concept]:
            yield from self._derive(member(implied).of(X), this, origin=told.get(implied))
        # C(x), D(x), C ⊓ D ⊑ E  ⊢  E(x)
        for partner, consequences in terminology.pairs.get(concept, {}).items():
            for implied, origin in consequences.items():
                if partner > concept and partner in self._present:
                    both = this, member(partner).of(X)
                    yield from self._derive(member(implied).of(X), *both, origin=origin)
        # C(x), ¬C(x)  ⊢  ⊥
        if concept & 1 and concept != BOTTOM and concept ^ 1 in self._present:
            yield HornRule(CLASH.of(), (this, member(concept ^ 1).of(X)))

        kind, (_, role, filler) = self._kind[concept], self._restriction[concept]
        if kind == ONLY:  # (∀r.D)(x), r(x, y)  ⊢  D(y)
            yield from self._fill(role, filler, this, self._translation.edge(role, X, Y))
        elif kind == AT_LEAST:
            yield from self._at_least(concept)
        elif kind == AT_MOST and concept not in self._idle_bounds:
            yield self._at_most(concept)
        elif kind == SELF:  # (∃r.Self)(x)  ⊣⊢  r(x, x)
            yield from self._derive(linked(role, X, X), this)
            yield HornRule(this, (self._translation.path(role, X, X),))
        elif kind == NOMINAL and isinstance(name := self._form.concepts.key[concept], int):
            yield HornRule(SAME.of(X, name), (this,))  # {a}(x)  ⊢  x = a

    def _fill(self, role: int, filler: int, *body: Atom) -> Iterator[HornRule]:
        """Rules that put the neighbour Y in the filler.

        If Y is a data value, they derive a clash where it lies outside the range.
        """
        if role not in self._form.roles.data or filler == BOTTOM:
            yield from self._derive(member(filler).of(Y), *body)
        elif self._kind[filler] == DATA:
            yield HornRule(CLASH.of(), (*body, self._form.clauses.in_range(filler ^ 1).of(Y)))
            if self._terminology.ranges.space[filler] is None:
                yield HornRule(
                    member(filler).of(Y), body
                )  # A name is all there is to such a range.

    def _at_least(self, concept: int) -> Iterator[HornRule]:
        number, role, filler = self._restriction[concept]
        this, concepts = member(concept).of(X), self._form.concepts
        is_nominal = self._kind[filler] == NOMINAL
        target = concepts.key[filler] if is_nominal else self._terminology.ranges.value_of(filler)
        if number == 1 and isinstance(target, int):  # (∃r.{a})(x)  ⊢  r(x, a)
            yield from self._derive(linked(role, X, target), this)
            return
        # (∃r.D)(x), (≤1 s)(x), s(x, y), r ⊑ s  ⊢  r(x, y), D(y)
        for bound in self._functional:
            if (above := self._restriction[bound][1]) in self._form.roles.supers[role]:
                body = this, self._counted(bound).of(X, Y)
                yield from self._fill(role, filler, *body)
                if not self._form.roles.are_equivalent(role, above):
                    yield from self._derive(linked(role, X, Y), *body)

    def _at_most(self, bound: int) -> HornRule:
        """(≤n r.C)(x), r(x, y), C(y)  ⊢  the bound counts y"""
        _, role, qualifier = self._restriction[bound]
        is_global = bound in (*self._terminology.universal, *self._terminology.link_domain[role])
        body = [] if is_global else [member(bound).of(X)]
        body.append(self._translation.path(role, X, Y))
        if qualifier != TOP:
            is_data = role in self._form.roles.data
            body.append((self._form.clauses.in_range if is_data else member)(qualifier).of(Y))
        return HornRule(
            self._counted(bound).of(X, Y), tuple(body), self._terminology.universal.get(bound)
        )

    def _counted(self, bound: int) -> Relation:
        """The relation of an at-most restriction: each individual, with the neighbours it counts.

        For ≤1 this is a key, so that `Equality` merges those neighbours without a search.
        """
        if self._restriction[bound][0] == 1:
            return self._translation.auxiliaries.relation(("sole", bound), 2, Sort.KEY)
        return Relation(Sort.COUNTED, bound, 2)

    def _of_data_properties(self) -> Iterator[HornRule]:
        terminology = self._terminology
        for property in sorted(self._form.roles.data):
            edge = self._translation.edge(property, X, Y)
            for data_range, origin in terminology.domains.get(property ^ 1, {}).items():
                if not self._fits_as_written(property, data_range):
                    rules = self._fill(property, data_range, edge)
                    yield from (rule._replace(origin=origin) for rule in rules)
            # p(x, v), v ∈ R, ∃p.R ⊑ C  ⊢  C(x)
            for data_range, implied in terminology.value_triggers.get(property, ()):
                tests = [self._form.clauses.in_range(data_range)]
                tests += [member(data_range)] * (terminology.ranges.space[data_range] is None)
                for test in tests:
                    yield from self._derive(member(implied).of(X), edge, test.of(Y))

    def _fits_as_written(self, property: int, data_range: int) -> bool:
        """Whether the range is a datatype that every value is written in, so none need be read."""
        form, datatype = self._form, self._form.concepts.key[data_range]
        if data_range & 1 or not isinstance(datatype, Datatype):
            return False
        return self._is_only_asserted(property) and all(
            form.assertions.has_only_literals_of(sub, datatype.iri)
            for sub in form.roles.subs[property]
        )

    def _is_only_asserted(self, role: int) -> bool:
        """Whether no rule and no restriction can give the role a link."""
        subs = {sub & ~1 for sub in self._form.roles.subs[role]}
        return subs.isdisjoint(self._derivable) and not self._form.roles.chained_subs(role)

    @cached_property
    def _derivable(self) -> set[int]:
        atoms = (atom for clause in self._translation.clauses for atom in clause.conclusions)
        sought = (c for c in self._present if self._kind[c] in (AT_LEAST, SELF))
        concluded = {atom.relation.symbol for atom in atoms if atom.relation.sort == Sort.LINK}
        return concluded | {self._restriction[concept][1] & ~1 for concept in sought}

    def _find_idle_bounds(self) -> set[int]:
        """The at-most restrictions that need no rule, since nobody has two links that they count.

        Merging individuals could change that, so none is idle where equality is possible. Leaving
        out the rule for a functional data property spares reading its values.
        """
        form, idle = self._form, set()
        atoms = (atom for clause in self._translation.clauses for atom in clause.conclusions)
        if form.same or NOMINAL in self._kind or any(atom.relation == SAME for atom in atoms):
            return set()
        for bound in (concept for concept in self._present if self._kind[concept] == AT_MOST):
            role = self._restriction[bound][1]
            if self._is_only_asserted(role) and form.assertions.has_one_link_each(role):
                idle.add(bound)
            elif role not in form.roles.data:
                return set()
        return idle

    def _of_disjoint_properties(self) -> Iterator[HornRule]:
        path = self._translation.path
        for role, others in self._form.roles.disjoint.items():
            for other, origin in others.items() if not role & 1 else ():
                body = tuple(dict.fromkeys((path(role, X, Y), path(other, X, Y))))
                yield HornRule(CLASH.of(), body, origin)
