"""The TBox as rules that fire when a concept enters a label (lazy unfolding).

    universal  ⊤ ⊑ D                   ⊢  D(x)
    told       C(x), C ⊑ D             ⊢  D(x)
    pairs      C(x), D(x), C ⊓ D ⊑ E   ⊢  E(x)
    domains    r(x, y), ∃r.⊤ ⊑ D       ⊢  D(x)

`absorption` brings every class axiom into these forms. An individual belongs to a class exactly
when the class is in its label, since no rule fires on the absence of a name. clingo and the tableau
apply the same rules.

Role chains become such rules too. With r ∘ s ⊑ t, the concept ∀t.C unfolds to ∀r.∀s.C. If r is
transitive, ∀r.C unfolds to ∀r.N, for a new name N with N ⊑ C and N ⊑ ∀r.C. These concepts are the
states of the role's automaton in Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ"
(2006).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from elasp.model import Axiom
from elasp.normalize.concepts import (
    AND,
    AT_LEAST,
    AT_MOST,
    BOTTOM,
    DATA,
    NAME,
    NOMINAL,
    NOT,
    NOT_SELF,
    ONLY,
    OR,
    TOP,
    Concepts,
)
from elasp.normalize.ranges import Ranges
from elasp.normalize.roles import Roles
from elasp.normalize.terms import Terms
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo

Consequences = dict[int, Axiom | None]
"""Concepts that follow, each with the axiom that says so if there is one."""

# Disjuncts are tried in this order: first what asks for no new individual and no class.
_DISJUNCT_RANK = {
    NOT: 0,
    DATA: 0,
    NOT_SELF: 0,
    ONLY: 1,
    AT_MOST: 1,
    AT_LEAST: 3,
    NAME: 4,
    NOMINAL: 5,
}


class Terminology:
    """The rules, and indexes by which a new concept or link finds the rules that it fires.

    A complex concept is compiled, and enters the indexes, when its `unfolding` is first read. A
    dictionary whose values are None serves as an ordered set.
    """

    def __init__(self) -> None:
        self.concepts = Concepts()
        self.roles = Roles()
        self.terms = Terms()
        self.ranges = Ranges(self.concepts, self.terms)

        self.universal: Consequences = {}
        """⊤ ⊑ D"""
        self.told: dict[int, Consequences] = defaultdict(dict)
        """C ⊑ D, as told[C]"""
        self.pairs: dict[int, dict[int, Consequences]] = {}
        """C ⊓ D ⊑ E, as pairs[C][D] and as pairs[D][C]"""
        self.domains: dict[int, Consequences] = defaultdict(dict)
        """∃r.⊤ ⊑ D, as domains[r]"""
        self.value_triggers: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """∃p.R ⊑ D for a data range R, as (R, D) in value_triggers[p]"""

        self.unfolding: Memo[int, tuple[int, ...]] = Memo(self._compile)
        """What a concept implies in one step, of the same individual."""
        self.link_domain: Memo[int, tuple[int, ...]] = Memo(self._link_domain)
        """All that holds of whatever has a link of this role."""
        self.options: dict[int, tuple[int, ...]] = {}
        """The disjuncts of each disjunction that needs a choice, the most promising first."""
        self.shortened_by: dict[int, dict[int, None]] = {}
        """For a concept C, the disjunctions that have the disjunct ¬C."""
        self.restrictions_by_role: dict[int, dict[int, None]] = defaultdict(dict)
        """The ONLY and AT_MOST concepts that concern a link of this role."""
        self.at_least_by_role: dict[int, dict[int, None]] = defaultdict(dict)
        """The AT_LEAST concepts that ask for a link of this role."""
        self.cardinalities_by_role: dict[int, dict[int, None]] = defaultdict(dict)
        """The AT_LEAST and AT_MOST concepts that count a link of this role."""
        self.counted_by: dict[int, dict[int, None]] = {}
        """The AT_MOST concepts that count neighbours with this concept."""

    # ---- Stating rules

    def imply(self, trigger: int, consequence: int, origin: Axiom | None = None) -> None:
        """trigger ⊑ consequence"""
        if consequence not in (TOP, trigger):
            self.told[trigger].setdefault(consequence, origin)
            self.unfolding.pop(trigger, None)

    def imply_jointly(
        self, triggers: Iterable[int], consequence: int, origin: Axiom | None = None
    ) -> None:
        """The conjunction of the triggers ⊑ consequence, two triggers at a time."""
        # The newest concept leads. A rule may be added during a run, and would never fire if
        # both triggers of its first pair were in a label already.
        first, *others = sorted(set(triggers), reverse=True)
        if not others:
            self.imply(first, consequence, origin)
        for other in others:
            both = (
                consequence if other == others[-1] else self.concepts.atom(("both", first, other))
            )
            consequences = self.pairs.setdefault(first, {}).setdefault(other, {})
            self.pairs.setdefault(other, {})[first] = consequences
            consequences.setdefault(both, origin)
            first = both

    def hold_everywhere(self, concept: int, origin: Axiom | None) -> None:
        """⊤ ⊑ concept. ⊤ ⊑ ∀r.C is stored as the domain ∃r⁻.⊤ ⊑ C, which waits for a link."""
        if self.concepts.kind[concept] != ONLY:
            if concept != TOP:
                self.universal.setdefault(concept, origin)
            return
        _, role, filler = self.concepts.restriction[concept]
        if filler not in self.domains[role ^ 1]:
            self.domains[role ^ 1][filler] = origin
            # The end of a path has C already if the path's last link is itself an r.
            chains = (c for sub in self.roles.chained_subs(role) for c in self.roles.chains_of(sub))
            if any(role not in self.roles.supers[chain.steps[-1]] for chain in chains):
                for state in self._follow_chains(concept, everywhere=True):
                    self.hold_everywhere(state, origin)

    def lacks(self, concept: int) -> int:
        """A new name N with N ⊓ C ⊑ ⊥. It keeps C out of a label, without unfolding ¬C."""
        marker = self.concepts.atom(("lacks", concept))
        self.imply_jointly((marker, concept), BOTTOM)
        return marker

    # ---- Compiling concepts

    def closure(self, concepts: Iterable[int]) -> list[int]:
        """Every concept that the rules can put in any label, given these."""
        seen: set[int] = set()

        def successors(concept: int) -> list[int]:
            seen.add(concept)
            found = [*self.unfolding[concept], *self.options.get(concept, ())]
            if self.concepts.kind[concept] in (AT_LEAST, ONLY):
                found.append(self.concepts.restriction[concept][2])
            for partner, consequences in self.pairs.get(concept, {}).items():
                if partner in seen:
                    found += consequences
            return found

        starts = [*concepts, *self.universal]
        starts += (concept for domain in self.domains.values() for concept in domain)
        starts += (then for triggers in self.value_triggers.values() for _, then in triggers)
        return reachable(starts, successors)

    def _compile(self, concept: int) -> tuple[int, ...]:
        """Enter a concept in the indexes, and give its unfolding."""
        concepts = self.concepts
        kind = concepts.kind[concept]
        if kind == NAME:
            return tuple(self.told.get(concept, ()))
        _, role, filler = concepts.restriction[concept]
        implied: Iterable[int] = ()
        if kind in (AT_LEAST, AT_MOST):
            for sub in self.roles.subs[role]:
                self.cardinalities_by_role[sub][concept] = None
        if kind == AND:
            implied = concepts.parts[concept]
        elif kind == OR:
            self._compile_disjunction(concept)
        elif kind == AT_LEAST:
            implied = self.link_domain[role]
            for sup in self.roles.supers[role]:
                self.at_least_by_role[sup][concept] = None
        elif kind in (ONLY, AT_MOST):
            for sub in self.roles.subs[role]:
                self.restrictions_by_role[sub][concept] = None
            if kind == ONLY:
                implied = self._follow_chains(concept)
            elif filler != TOP:
                self.counted_by.setdefault(filler, {})[concept] = None
                if concepts.kind[filler] not in (NAME, NOMINAL):
                    # The choose rule: each neighbour has to be in the filler or its complement.
                    implied = [concepts.only(role, concepts.either_way(filler))]
        return (*implied, *self.told.get(concept, ()))

    def _compile_disjunction(self, concept: int) -> None:
        """Absorb ¬A ⊔ D into a rule that waits for A. Index any other disjunction as a choice.

        ¬A ⊔ A is not absorbed, since it is there to force a choice.
        """
        concepts = self.concepts
        parts = concepts.parts[concept]
        awaited = [part ^ 1 for part in parts if concepts.kind[part] == NOT]
        if awaited and awaited[0] not in parts:
            rest = concepts.disjunction(part for part in parts if concepts.kind[part] != NOT)
            self.imply_jointly([concept, *awaited], rest)
            return
        self.options[concept] = tuple(
            sorted(parts, key=lambda part: _DISJUNCT_RANK.get(concepts.kind[part], 2))
        )
        for part in parts:
            self.shortened_by.setdefault(part ^ 1, {})[concept] = None

    def _link_domain(self, role: int) -> tuple[int, ...]:
        supers = sorted(self.roles.supers[role])
        domain = [concept for sup in supers for concept in self.domains.get(sup, ())]
        for sup in supers:
            for values, then in self.value_triggers.get(sup ^ 1, ()):
                domain.append(
                    self.concepts.disjunction((values ^ 1, self.concepts.only(sup, then)))
                )
        return tuple(dict.fromkeys(domain))

    def _follow_chains(self, concept: int, everywhere: bool = False) -> list[int]:
        """What ∀r.C needs in order to reach the end of every path that implies r.

        These concepts are the states of the role's automaton, which is finite for regular chains.
        If the concept holds `everywhere`, no path needs to lead back to it.
        """
        concepts, roles = self.concepts, self.roles
        _, role, filler = concepts.restriction[concept]
        subs = roles.chained_subs(role)
        key = concepts.key[filler]
        if not subs or (not filler & 1 and isinstance(key, tuple) and key[:2] == ("after", role)):
            return []  # A simple role, or the ∀r.N that `_after` makes, which takes single links.
        chains = roles.chains_of(role)
        after = self._after(concept, everywhere)
        implied = [concepts.only(role, after)]
        for steps, _, _ in chains:
            if roles.are_equivalent(steps[0], role):
                continue
            if not roles.are_equivalent(steps[-1], role):
                implied.append(self._along(steps, after))
            elif not everywhere:
                implied.append(self._along(steps[:-1], concept))
        transitive = any(map(roles.is_transitivity, chains))
        for sub in subs:
            covered = transitive and all(map(roles.is_transitivity, roles.chains_of(sub)))
            if not covered and not roles.are_equivalent(sub, role):
                implied.append(concepts.only(sub, after))
        return implied

    def _after(self, concept: int, everywhere: bool) -> int:
        """What holds at the end of an r-path from ∀r.C: C, and the ways for the path to go on."""
        _, role, filler = self.concepts.restriction[concept]
        chains = self.roles.chains_of(role)
        onward = [chain for chain in chains if self.roles.are_equivalent(chain.steps[0], role)]
        if everywhere:
            onward = [chain for chain in onward if not self.roles.is_transitivity(chain)]
        if not onward:
            return filler
        after = self.concepts.atom(("after", role, filler, everywhere))
        self.imply(after, filler)
        for chain in onward:
            again = self.roles.is_transitivity(chain)
            self.imply(
                after, concept if again else self._along(chain.steps[1:], after), chain.origin
            )
        return after

    def _along(self, steps: tuple[int, ...], filler: int) -> int:
        for step in reversed(steps):
            filler = self.concepts.only(step, filler)
        return filler
