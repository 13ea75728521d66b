"""A normal form as Datalog over its named individuals.

All that is Horn and needs no unnamed individual is translated. Disjunctions of classes and
existential restrictions stay mere atoms, which the tableau completes later.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from elasp.datalog.database import row_of
from elasp.datalog.rules import Auxiliaries, Disjunction, HornRule, tests_last
from elasp.normalize.atoms import (
    CLASH,
    KNOWN,
    NAMED,
    SAME,
    UNEQUAL,
    Atom,
    Clause,
    Relation,
    Sort,
    X,
    Y,
    link,
    linked,
    member,
    variables,
)
from elasp.normalize.concepts import BOTTOM, NOMINAL, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.normalize.roles import Chain
from elasp.structures.memo import Memo


def told(property: int) -> Relation:
    """The pairs that are asserted of a property."""
    return Relation(Sort.TOLD, property, 2)


class Translation:
    """The relations of one normal form, and the rules of its properties and clauses.

    A property has `edge`s, which are its pairs short of those that a chain implies. Universal
    restrictions follow only these, because the normal form has made automata of the chains. So a
    chain is evaluated only if a rule or a question reads its `path`s.
    """

    def __init__(self, form: NormalForm) -> None:
        self.auxiliaries = Auxiliaries()
        self._form, self._roles = form, form.roles
        self._canonical: Memo[int, int] = Memo(
            lambda role: min(form.roles.supers[role] & form.roles.subs[role])
        )
        self._is_chained: Memo[int, bool] = Memo(lambda role: bool(form.roles.chained_subs(role)))
        self.clauses = [*form.clauses.all, *map(self._as_clause, form.irregular)]
        """Those of the rules and keys, and the chains that only named individuals follow."""
        self.lists_values = any(
            atom.relation == KNOWN
            for clause in (*self.clauses, *form.clauses.firing)
            for atom in clause.body
        )

    def edge(self, role: int, start: int, end: int) -> Atom:
        """The atom for the pairs of a role that need no chain.

        Equivalent and inverse properties share one relation.
        """
        atom = linked(self._canonical[role], start, end)
        return Atom(atom.relation._replace(sort=Sort.EDGE), atom.terms)

    def path(self, role: int, start: int, end: int) -> Atom:
        """The atom for all pairs of a role."""
        if self._is_chained[role]:
            return linked(self._canonical[role], start, end)
        return self.edge(role, start, end)

    def links_individuals(self, relation: Relation) -> bool:
        """Whether a relation belongs to an object property."""
        return relation.sort in (Sort.LINK, Sort.EDGE) and relation.symbol not in self._roles.data

    # ---- Assertions

    def stated_rows(self, relation: Relation) -> Iterable[Any]:
        """The rows that a relation has before any rule is applied."""
        form, terms = self._form, self._form.terms
        match relation.sort:
            case Sort.MEMBER:
                return self._stated_members(relation.symbol)
            case Sort.TOLD:
                return form.assertions.pairs(relation.symbol)
            case Sort.INDIVIDUAL:
                return terms.individuals
            case Sort.NAMED:
                return set(terms.individuals) - terms.anonymous
            case Sort.IDENTITY:
                return [relation.symbol]
            case Sort.KNOWN:
                return terms.stated_values()
            case Sort.CLASH:
                return [()] * bool(self._stated_members(BOTTOM))
        return ()

    def _stated_members(self, concept: int) -> set[int]:
        """The asserted members of a concept, and those that asserted links give it by a domain.

        The latter are read from one column of the assertions, so the links need not be loaded.
        """
        form = self._form
        if concept in form.terminology.universal:
            return set(form.terms.individuals)
        members = set(form.assertions.types.get(concept, ()))
        members.update(*map(form.assertions.subjects, self._roles_with_domain.get(concept, ())))
        if form.concepts.kind[concept] == NOMINAL and isinstance(
            individual := form.concepts.key[concept], int
        ):
            members.add(individual)
        return members

    def is_stated(self, relation: Relation, row: Any) -> bool:
        """Whether a row is among `stated_rows`, for a relation that assertions can change."""
        assertions, symbol = self._form.assertions, relation.symbol
        if relation.sort != Sort.MEMBER:
            return relation.sort == Sort.TOLD and row in assertions.pairs(symbol)
        roles = self._roles_with_domain.get(symbol, ())
        return row in assertions.types.get(symbol, ()) or any(
            assertions.has_subject(role, row) for role in roles
        )

    def rows_of_assertions(self, atoms: Iterable[Atom]) -> dict[Relation, set[Any]]:
        """What some assertions add to `stated_rows`."""
        rows: dict[Relation, set[Any]] = defaultdict(set)
        for atom in atoms:
            if atom.relation.sort == Sort.LINK:
                rows[told(atom.relation.symbol)].add(atom.terms)
            for relation, terms in (
                self.domains(atom) if atom.relation.sort == Sort.LINK else [atom]
            ):
                rows[relation].add(row_of(terms))
        return rows

    @cached_property
    def _roles_with_domain(self) -> dict[int, list[int]]:
        roles: dict[int, list[int]] = defaultdict(list)
        for property in range(0, 2 * len(self._roles.properties), 2):
            for role in self._directions(property):
                for concept in self._form.terminology.link_domain[role]:
                    roles[concept].append(role)
        return roles

    def _directions(self, property: int) -> tuple[int, ...]:
        return (property,) if property in self._roles.data else (property, property ^ 1)

    # ---- Properties

    @cached_property
    def role_rules(self) -> list[HornRule]:
        """The hierarchy of properties, and their chains."""
        roles, rules = self._roles, []
        for property in range(0, 2 * len(roles.properties), 2):
            rules.append(HornRule(self.edge(property, X, Y), (told(property).of(X, Y),)))
            rules.append(HornRule(self.path(property, X, Y), (self.edge(property, X, Y),)))
            rules.append(HornRule(link(property).of(X, Y), (self.path(property, X, Y),)))
        for (sub, sup), origin in roles.inclusions.items():
            rules.append(HornRule(self.edge(sup, X, Y), (self.edge(sub, X, Y),), origin))
            if self._is_chained[sub]:
                rules.append(HornRule(self.path(sup, X, Y), (self.path(sub, X, Y),), origin))
            if sub ^ 1 in roles.supers[sub]:
                for atom in (self.edge, self.path):
                    rules.append(HornRule(atom(sub, Y, X), (atom(sub, X, Y),), origin))
        for chain in roles.chains:
            if chain not in self._form.irregular:
                body = tuple(map(self.body_atom, self._as_clause(chain).body))
                rules.append(HornRule(self.path(chain.sup, X, X - len(body)), body, chain.origin))
        return [rule for rule in dict.fromkeys(rules) if rule.head not in rule.body]

    @staticmethod
    def _as_clause(chain: Chain) -> Clause:
        body = tuple(linked(step, X - i, X - i - 1) for i, step in enumerate(chain.steps))
        return Clause(body, ((linked(chain.sup, X, X - len(body)),),), chain.origin)

    # ---- Clauses

    def body_atom(self, atom: Atom) -> Atom:
        """An atom of a clause, as a rule looks it up."""
        is_link = atom.relation.sort == Sort.LINK
        return self.path(atom.relation.symbol, *atom.terms) if is_link else atom

    def conclusions(self, atom: Atom, body: Iterable[Atom] = ()) -> list[Atom]:
        """The atoms to derive for one atom in the head of a clause.

        A link comes with its domain and range, unless a link in the body implies those already.
        """
        if atom.relation in (member(TOP), member(BOTTOM)):
            return [CLASH.of()] * (atom.relation.symbol == BOTTOM)
        if atom.relation.sort != Sort.LINK:
            return [atom]
        implied = {domain for other in body for domain in self.domains(other)}
        atoms = [self.edge(atom.relation.symbol, *atom.terms)]
        for domain in self.domains(atom):
            atoms += self.conclusions(domain) if domain not in implied else ()
        if self.lists_values and atom.relation.symbol in self._roles.data:
            atoms.append(KNOWN.of(atom.terms[1]))
        return atoms

    def domains(self, atom: Atom) -> Iterator[Atom]:
        """What a link implies of its ends."""
        if atom.relation.sort in (Sort.LINK, Sort.EDGE):
            for role, term in zip(self._directions(atom.relation.symbol), atom.terms, strict=False):
                yield from (member(c).of(term) for c in self._form.terminology.link_domain[role])

    def of_clause(
        self, clause: Clause, matters: Callable[[Relation], bool] = lambda _: True
    ) -> tuple[list[HornRule], Disjunction | None]:
        """A clause as Datalog rules, and a disjunction if it leaves a choice.

        In that case the rules only derive the matches of the body, and the search chooses for each.
        A class in the head is left out unless it `matters`.
        """
        clause = _without_equalities(clause)
        body = self._body(clause)
        alternatives = []
        for atoms in clause.head:
            derived = [new for atom in atoms for new in self.conclusions(atom, body)]
            derived = [a for a in derived if a.relation.sort != Sort.MEMBER or matters(a.relation)]
            if CLASH.of() not in derived or len(clause.head) == 1:
                alternatives.append(tuple(dict.fromkeys(derived)))
        if self._form.unique_names and len(alternatives) > 1:
            # Where two names must differ, their equality is no way out unless they are one.
            same = [a for a, *more in filter(None, alternatives) if a.relation == SAME and not more]
            for atom in (atom for atom in same if self._have_unique_names(atom, clause)):
                alternatives.remove((atom,))
                body = tests_last((*body, UNEQUAL.of(*atom.terms)))
        if not all(alternatives):
            return [], None
        if len(alternatives) < 2:
            heads = alternatives[0] if alternatives else [CLASH.of()]
            return [self._horn(HornRule(head, body, clause.origin)) for head in heads], None
        # An individual equals itself, so such an instance would have nothing to choose.
        body += tuple(
            UNEQUAL.of(*a.terms) for a, *more in alternatives if a.relation == SAME and not more
        )
        shared = variables(*(atom for atoms in alternatives for atom in atoms))
        instance = self.auxiliaries.atom(("instance", clause), shared)
        disjunction = Disjunction(instance, tuple(alternatives), clause.origin)
        return [HornRule(instance, tests_last(body), clause.origin)], disjunction

    def _have_unique_names(self, same: Atom, clause: Clause) -> bool:
        terms = self._form.terms
        is_named = (NAMED.of(term) in clause.body for term in same.terms)
        return not terms.placeholders and (not terms.anonymous or all(is_named))

    def _body(self, clause: Clause) -> tuple[Atom, ...]:
        """The atoms to look up. Tests that a term is named are dropped where none can fail."""
        atoms = [self.body_atom(atom) for atom in clause.body]
        if not self._form.terms.anonymous:
            sorts = (Sort.MEMBER, Sort.LINK, Sort.EDGE)
            bound = {term for atom in atoms if atom.relation.sort in sorts for term in atom.terms}
            atoms = [a for a in atoms if a.relation != NAMED or a.terms[0] not in bound]
        return tests_last(atoms)

    def _horn(self, rule: HornRule) -> HornRule:
        """The rule, or a key if it equates two individuals that its body describes alike.

        For p(x, k), p(y, k) → x = y, listing each k with its x is linear, and listing the pairs is
        not.
        """
        if rule.head.relation != SAME or len(variables(rule.head)) < 2:
            return rule
        one, other = rule.head.terms
        mirrored = {atom.replacing({one: other, other: one}) for atom in rule.body}
        if mirrored != set(rule.body) or any({one, other} <= set(a.terms) for a in rule.body):
            return rule
        half = tuple(atom for atom in rule.body if other not in atom.terms)
        shared = [variable for variable in variables(*half) if variable != one]
        return HornRule(self.auxiliaries.atom(rule, [*shared, one], Sort.KEY), half, rule.origin)


def _without_equalities(clause: Clause) -> Clause:
    """Equal individuals share their facts, so sameAs in a body is the same term used twice."""
    while same := next((atom for atom in clause.body if atom.relation == SAME), None):
        low, high = sorted(same.terms)
        body = [atom for atom in clause.body if atom != same]
        if low >= 0:
            body.append(Relation(Sort.IDENTITY, low, 1).of(high))
        clause = clause._replace(body=tuple(body)).replacing({low: high} if low < 0 else {})
    return clause
