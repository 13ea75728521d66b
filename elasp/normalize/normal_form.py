"""A whole knowledge base in normal form: a terminology, assertions and clauses.

A ⊓ B ⊑ C becomes a rule that waits for the two names:

>>> a, b, c = map(model.Class, "ABC")
>>> form = NormalForm([model.SubClassOf(model.And((a, b)), c)])
>>> [form.concept[name] for name in (a, b, c)]
[2, 4, 8]
>>> list(form.terminology.pairs[2][4])
[8]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, pairwise

from elasp import model
from elasp.budget import Budget
from elasp.model import Axiom, Expression
from elasp.model.assertions import AssertionTable, tabulate
from elasp.normalize.assertions import Assertions
from elasp.normalize.atoms import Sort, linked, relations_read
from elasp.normalize.clauses import Clauses
from elasp.normalize.concepts import BOTTOM, NAME, NOMINAL, SELF, TOP
from elasp.normalize.deferred import Settled, SettledBody
from elasp.normalize.expressions import Translator
from elasp.normalize.roles import Chain
from elasp.normalize.terminology import Terminology
from elasp.normalize.weakening import Weakening
from elasp.structures.components import strong_components

_TOP_PROPERTIES = (model.TOP_OBJECT_PROPERTY, model.TOP_DATA_PROPERTY)
_HUB = model.AnonymousIndividual("elasp:hub")
_SOMETHING = model.AnonymousIndividual("elasp:something")  # No model is empty.
_MAX_PAIRWISE_DISJOINT = 48


class NormalForm:
    """Axioms as a `terminology`, `clauses`, and facts: `assertions`, `same` and `different`.

    `concept` gives the number of each expression in the axioms. The options are:

    - `observe`: expressions whose members the caller wants to read from labels. `observed` gives
      the name that marks the members of each.
    - `table`: assertions that are in columns already. They count as if they were among the axioms.
    - `mention`: more expressions that `concept` is to number.
    - `inline`: replace classes by their definitions. Only observed names can then be read from
      labels.
    - `forward`: cut each rule in two for forward semantics; see `Clauses`.
    - `unique_names`: named individuals differ unless stated equalities join them.
    """

    def __init__(
        self,
        axioms: Iterable[Axiom],
        observe: Iterable[Expression] = (),
        *,
        table: AssertionTable | None = None,
        mention: Iterable[Expression] = (),
        inline: bool = False,
        forward: bool = False,
        unique_names: bool = False,
        budget: Budget | None = None,
    ) -> None:
        self.terminology = terminology = Terminology()
        self.concepts, self.roles = terminology.concepts, terminology.roles
        self.terms = terminology.terms
        self.same: list[tuple[int, int]] = []
        self.different: list[list[int]] = []
        self.settled: dict[int, Settled] = {}
        """The deferred atoms whose outcome is given, by their positions."""
        self._translator = Translator(terminology)
        self.concept = self._translator.concept
        self.clauses = Clauses(terminology, self._translator, forward)
        self.weakening = Weakening(terminology)

        budget = budget or Budget()
        observe, mention = list(observe), list(mention)
        if table is None:
            table, axioms = tabulate(axioms)
        self.terms.adopt(table)
        self.assertions = Assertions(table, self.terms, self.roles)
        self.aliased: set[model.Class] = set()
        """The classes that some other expression is asserted for, as `A and Thing` for `A`."""
        logical = (axiom for axiom in axioms if not isinstance(axiom, model.NonLogicalAxiom))
        others = [axiom for axiom in logical if not self._add_to_role_box(axiom)]
        used = model.signature(filter(_may_name_a_property, [*others, *observe, *mention]))
        self._add_top_properties(used)
        self.irregular = self.weakening.irregular = self.roles.settle()
        """The chains that only named individuals follow."""
        self._add_bottom_properties(used)
        if inline:
            self._translator.inline_definitions(others)
        for name, members in table.types.items():
            self.assertions.types[self.concept[name]].update(members)
        for index, axiom in enumerate(others):
            if not index % 1024:
                budget.report("Normalising", index, len(others))
            self._add(axiom)
            self._check_conditions(axiom)
        self._add_settled_bodies(used)
        for expression in mention:
            self.concept[expression]
        self.observed = {e: self._translator.observe(e, None) for e in observe}
        self._check_conditions(None)
        read = relations_read([*self.clauses.all, *self.clauses.firing])
        self.compared_roles = self.weakening.compared
        """The roles whose links are counted or kept apart."""
        if self.terms.opaque:
            self._note_opaque_values({r.symbol for r in read if r.sort == Sort.LINK})
        if not self.terms.individuals:
            self.terms.individual(_SOMETHING)
        self.unique_names = unique_names
        if unique_names:
            self._tell_names_apart()
        self.asserted_concepts = list(self.assertions.types)
        detected = (c for c, kind in enumerate(self.concepts.kind) if kind in (NOMINAL, SELF))
        self.initial_concepts = [*self.asserted_concepts, *detected]
        """The concepts that individuals can have before any rule is applied."""

    @property
    def caveats(self) -> tuple[str, ...]:
        """Why the reasoning done so far on this normal form may have missed something."""
        return self.weakening.caveats()

    def add_individual(self, individual: model.Individual) -> int:
        """The number of an individual that may be new."""
        is_new = self.terms.known_individual(individual) is None
        number = self.terms.individual(individual)
        if is_new and self.unique_names and number not in self.terms.anonymous:
            self.different[-1].append(number)
        return number

    def _tell_names_apart(self) -> None:
        """Add the unique name assumption, as a last group in `different`.

        Of names that stated equalities join, only one is in the group.
        """
        joined: dict[int, list[int]] = defaultdict(list)
        for one, other in self.same:
            joined[one].append(other)
            joined[other].append(one)
        left_out = {*self.terms.anonymous, *self.terms.placeholders}
        for names in strong_components(joined):
            left_out.update(sorted(set(names) - left_out)[1:])
        self.different.append([x for x in self.terms.individuals if x not in left_out])

    def _note_opaque_values(self, read: set[int]) -> None:
        """Unknown values matter where they are counted, kept apart, or `read` by a rule or key."""
        ranges, compared = self.terminology.ranges, self.compared_roles | read
        for property in self.assertions.properties:
            if property in self.roles.data and compared & self.roles.supers[property]:
                unknown = self.terms.opaque.intersection(
                    value for _, value in self.assertions.pairs(property)
                )
                ranges.note_uninterpreted(map(ranges.constant, sorted(unknown)))

    def _check_conditions(self, axiom: Axiom | None) -> None:
        """Report to `weakening` the counted roles and data ranges that this axiom has just used."""
        while self._translator.counted_roles:
            self.weakening.needs_simple(self._translator.counted_roles.pop(), axiom)
        while self._translator.data_ranges:
            self.weakening.needs_meaning(self._translator.data_ranges.pop(), axiom)

    def _add_to_role_box(self, axiom: Axiom) -> bool:
        """Add a role inclusion, chain or datatype definition. False for any other axiom.

        These are read first, since the translation of concepts depends on them.
        """
        roles, role_of = self.roles, self.roles.number
        match axiom:
            case model.ClassAssertion() | model.SubClassOf():
                return False
            case model.SubPropertyOf(_, sup) | model.SubPropertyChainOf(_, sup) if (
                sup in _TOP_PROPERTIES
            ):
                pass
            case model.SubPropertyOf(sub, sup) | model.SubPropertyChainOf((sub,), sup):
                roles.include(role_of(sub), role_of(sup), axiom)
            case model.SubPropertyChainOf(chain, sup):
                roles.chains.append(Chain(tuple(map(role_of, chain)), role_of(sup), axiom))
            case model.EquivalentProperties(operands):
                for first, second in pairwise((*operands, operands[0])):
                    roles.include(role_of(first), role_of(second), axiom)
            case model.InverseProperties(pair):
                roles.include(role_of(pair[0]), role_of(pair[-1]) ^ 1, axiom)
                roles.include(role_of(pair[-1]) ^ 1, role_of(pair[0]), axiom)
            case model.Symmetric(property):
                roles.include(role_of(property), role_of(property) ^ 1, axiom)
            case model.Transitive(property):
                role = role_of(property)
                roles.chains.append(Chain((role, role), role, axiom))
            case model.DatatypeDefinition(datatype, data_range):
                self.weakening.define(datatype, data_range, axiom)
            case _:
                return False
        return True

    def _add_top_properties(self, used: Collection[model.Entity]) -> None:
        """Express the universal role U, if it is used, by ⊤ ⊑ ∃s.{hub} and s ∘ s⁻ ⊑ U.

        The role s and the individual `hub` are new.
        """
        roles = self.roles
        if model.TOP_OBJECT_PROPERTY in used or roles.uses(model.TOP_OBJECT_PROPERTY):
            role, spoke = roles.number(model.TOP_OBJECT_PROPERTY), roles.number("hub")
            roles.chains.append(Chain((spoke, spoke ^ 1), role, None))
            to_hub = self.concepts.some(spoke, self._translator.nominal(_HUB))
            self.terminology.hold_everywhere(to_hub, None)
        if model.TOP_DATA_PROPERTY in used or roles.uses(model.TOP_DATA_PROPERTY):
            roles.number(model.TOP_DATA_PROPERTY)
            self.weakening.uses_top_data_property()

    def _add_bottom_properties(self, used: Collection[model.Entity]) -> None:
        """Express each empty property r that is used by ⊤ ⊑ ∀r⁻.⊥."""
        for property in (model.BOTTOM_OBJECT_PROPERTY, model.BOTTOM_DATA_PROPERTY):
            if property in used or self.roles.uses(property):
                inverse = self.roles.number(property) ^ 1
                self.terminology.hold_everywhere(self.concepts.only(inverse, BOTTOM), None)

    def _add(self, axiom: Axiom) -> None:
        concept, concepts, role_of = self.concept, self.concepts, self.roles.number
        include = self._translator.absorber.include
        match axiom:
            case model.ClassAssertion(type, individual):
                self.assertions.types[concept[type]].add(self.terms.individual(individual))
                if isinstance(name := concepts.key[concept[type]], model.Class):
                    self.aliased.add(name)
            case model.PropertyAssertion(property, subject, target):
                self.assertions.add(
                    linked(role_of(property), *map(self.terms.number, (subject, target)))
                )
            case model.SubClassOf(sub, sup):
                include(concept[sub], concept[sup], axiom)
            case model.EquivalentClasses(operands):
                self._equate(operands, axiom)
            case model.DisjointClasses(operands):
                self._separate([concept[operand] for operand in operands], axiom)
            case model.DisjointUnion(whole, parts):
                self._equate((whole, model.Or(parts)), axiom)
                self._separate([concept[part] for part in parts], axiom)
            case model.Domain(property, domain):
                include(TOP, concepts.only(role_of(property) ^ 1, concept[domain]), axiom)
            case model.Range(property, filler):
                include(TOP, concepts.only(role_of(property), concept[filler]), axiom)
            case model.Functional(property) | model.InverseFunctional(property):
                role = role_of(property) ^ isinstance(axiom, model.InverseFunctional)
                self.weakening.needs_simple(role, axiom)
                include(TOP, concepts.at_most(1, role, TOP), axiom)
            case model.Reflexive(property):
                include(TOP, concepts.has_self(role_of(property)), axiom)
            case model.Irreflexive(property):
                self.weakening.needs_simple(role_of(property), axiom)
                include(concepts.has_self(role_of(property)), BOTTOM, axiom)
            case model.Asymmetric(property):
                self._separate_roles([role_of(property), role_of(property) ^ 1], axiom)
            case model.DisjointProperties(operands):
                self._separate_roles([role_of(operand) for operand in operands], axiom)
            case model.NegativePropertyAssertion(property, subject, target):
                avoids = concepts.only(role_of(property), self._translator.nominal(target) ^ 1)
                self.assertions.types[avoids].add(self.terms.individual(subject))
            case model.SameIndividual(individuals):
                self.same += pairwise(map(self.terms.individual, individuals))
            case model.DifferentIndividuals(individuals):
                group = list(map(self.terms.individual, individuals))
                self.different.append(group)
                if len(set(group)) < len(group):
                    self.assertions.types[BOTTOM].add(group[0])
            case Settled(position, ready, results):
                self.settled[position] = axiom
                for term in (
                    term for row in (*ready, *(key for key, _ in results)) for term in row
                ):
                    self.terms.number(term)
            case model.HasKey():
                self.clauses.add_key(axiom)
            case model.Rule():
                self.clauses.add_rule(axiom, axiom)
            case _:
                raise TypeError(f"{axiom!r} has no normal form")

    def _add_settled_bodies(self, used: Collection[model.Structure]) -> None:
        """Fix the outcomes of deferred atoms that rules carry in a `SettledBody`."""
        starts: dict[Axiom, int] = {}
        for position, deferred in enumerate(self.clauses.deferred):
            starts.setdefault(deferred.origin, position)
        bodies = ((r.body, start) for r, start in starts.items() if isinstance(r, model.Rule))
        fixed = [(body, start) for body, start in bodies if isinstance(body, SettledBody)]
        # The new individuals of one rule may be what the results of another are about.
        for row in (row for body, _ in fixed for each in body.outcomes for row in each.ready):
            for term in row:
                self.terms.number(term)
        for body, start in fixed:
            for settled in body.placed(
                start, lambda x: x in used or self.terms.known_individual(x) is not None
            ):
                self._add(settled)

    def _equate(self, operands: Sequence[Expression], origin: Axiom) -> None:
        pivot = self.concept[min(operands, key=lambda e: not isinstance(e, model.Class))]
        for operand in operands:
            self._translator.absorber.include(pivot, self.concept[operand], origin)
            self._translator.absorber.include(self.concept[operand], pivot, origin)

    def _separate(self, operands: list[int], origin: Axiom) -> None:
        include, concepts = self._translator.absorber.include, self.concepts
        if len(operands) <= _MAX_PAIRWISE_DISJOINT:
            for pair in combinations(operands, 2):
                if TOP not in pair and concepts.kind[pair[0]] == concepts.kind[pair[1]] == NAME:
                    self.terminology.imply_jointly(pair, BOTTOM, origin)
                else:
                    include(concepts.conjunction(pair), BOTTOM, origin)
            return
        # Many classes are told apart by the binary digits of their positions: n log n rules.
        group = len(concepts.kind)
        for digit in range((len(operands) - 1).bit_length()):
            marks = [concepts.atom(("digit", group, digit, value)) for value in (0, 1)]
            include(concepts.conjunction(marks), BOTTOM, origin)
            for position, operand in enumerate(operands):
                include(operand, marks[position >> digit & 1], origin)

    def _separate_roles(self, roles: list[int], origin: Axiom) -> None:
        for role in roles:
            self.weakening.needs_simple(role, origin)
        for first, second in combinations(roles, 2):
            self.roles.separate(first, second, origin)


def _may_name_a_property(part: model.Structure) -> bool:
    """False for the bulk of a large terminology: named classes and the links between them."""
    if type(part) is model.SubClassOf:
        return not (type(part.sub) is type(part.sup) is model.Class)
    return type(part) is not model.Class
