"""What a candidate model says about the named neighbours of its individuals.

Each question is about a whole set of individuals, so that set operations answer it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import reduce

from elasp.datalog.database import Database
from elasp.datalog.indexes import Adjacency
from elasp.inference.plan.translation import Translation
from elasp.normalize.atoms import INDIVIDUAL, Atom, X, Y, member
from elasp.normalize.concepts import AND, AT_LEAST, BOTTOM, DATA, NOMINAL, NOT, NOT_SELF, OR, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo

Absences = dict[int, set[int]]
"""For each concept, the individuals that are relied on not to gain it."""

_LONGEST_PATH = 30


class Neighbourhoods:
    """A view of one database, which must not change while the view is in use."""

    def __init__(
        self, form: NormalForm, translation: Translation, model: Database, concepts: Sequence[int]
    ) -> None:
        self._form, self._translation, self._model = form, translation, model
        self._concepts = form.concepts
        self._members = {c: model[member(c)] for c in concepts if model[member(c)]}
        self.present = self._members.keys()
        """The concepts that have members."""
        self._met_by_paths: Memo[int, set[int]] = Memo(self._find_met_by_paths)
        self.violators: Memo[int, set[int]] = Memo(self._find_violators)
        """For ∀r.C: the individuals with a named neighbour of which C cannot be taken to hold."""
        self.counted: Memo[int, dict[int, list[int]]] = Memo(self._find_counted)
        """For ≤n r.C: the named neighbours that it counts, by individual."""
        self.crowded: Memo[tuple[int, int], set[int]] = Memo(self._find_crowded)
        """For ≤n r.C and a number: the individuals of which it counts more neighbours than that."""

    def members(self, concept: int) -> set[int]:
        """The individuals with a concept in their labels."""
        return self._members.get(concept) or self._model[member(concept)]

    def common_label(self, individuals: set[int]) -> tuple[int, ...]:
        """The concepts that all of them have."""
        return tuple([c for c, members in self._members.items() if individuals <= members])

    def labels(self, individuals: set[int]) -> dict[int, tuple[int, ...]]:
        """The concepts of each individual, in a fixed order."""
        labels: dict[int, list[int]] = {individual: [] for individual in sorted(individuals)}
        for concept, members in self._members.items():
            for individual in members & individuals:
                labels[individual].append(concept)
        return {individual: tuple(label) for individual, label in labels.items()}

    def neighbours(self, role: int, individuals: set[int]) -> set[int]:
        """All that a role leads to from some individuals."""
        return set(self._adjacency(self._translation.edge(role, X, Y), X).partners(individuals))

    def unmet(self, at_least: int, individuals: set[int]) -> set[int]:
        """Those individuals that have too few named neighbours in C for ≥n r.C."""
        if not individuals:
            return individuals
        number, role, filler = self._concepts.restriction[at_least]
        by_end = self._adjacency(self._translation.edge(role, X, Y), Y)
        if self._concepts.kind[filler] == DATA:
            # A value that only might be in the range is no witness: the tableau finds another.
            decide = self._form.terminology.ranges.decide
            witnesses = {value for value in by_end.lists if decide(value, filler) == filler}
        else:
            witnesses = self.satisfying(filler, set(by_end.lists))
        served = by_end.partners(witnesses)
        if number > 1:
            return individuals.difference(x for x, n in Counter(served).items() if n >= number)
        if (rest := individuals.difference(served)) and self._form.roles.chained_subs(role):
            rest -= self._met_by_paths[at_least]
        return rest

    def _find_met_by_paths(self, existential: int) -> set[int]:
        _, role, filler = self._concepts.restriction[existential]
        return self._leading_to(role, self.satisfying(filler, self._model[INDIVIDUAL]))

    def _leading_to(self, role: int, targets: set[int]) -> set[int]:
        """Individuals with a path of a role to a target. Long and intricate paths may be missed."""
        roles, found = self._form.roles, set[int]()
        chains = [chain for sub in roles.chained_subs(role) for chain in roles.chains_of(sub)]
        is_transitive = any(map(roles.is_transitivity, roles.chains_of(role)))
        for _ in range(_LONGEST_PATH if is_transitive else 1):
            reached = self.neighbours(role ^ 1, targets)
            for steps, sup, _ in chains:
                if not any(roles.are_equivalent(step, sup) for step in steps):
                    reached |= reduce(
                        lambda t, s: t and self._leading_to(s, t), steps[::-1], targets
                    )
            if not (targets := reached - found):
                break
            found |= targets
        return found

    def undecided(self, disjunction: int, individuals: set[int]) -> set[int]:
        """Those individuals of which no disjunct is known, by their labels or named neighbours."""
        options = self._form.terminology.options[disjunction]
        rest = individuals.difference(*map(self.members, options))
        for option in options:
            if self._concepts.kind[option] == AT_LEAST and option ^ 1 not in options:
                rest = self.unmet(option, rest)
        return rest

    def satisfying(
        self, concept: int, terms: set[int], absences: Absences | None = None
    ) -> set[int]:
        """Those terms of which a concept is true, though it need not be in their labels.

        With `absences`, ¬A counts as true of whatever lacks A, and that is noted there.
        """
        kind, parts = self._concepts.kind[concept], self._concepts.parts[concept]
        if concept in (TOP, BOTTOM):
            return terms if concept == TOP else set()
        if kind == DATA:
            return {value for value in terms if self._decide(value, concept) != concept ^ 1}
        if kind == NOT_SELF or (kind == NOT and self._concepts.kind[concept ^ 1] == NOMINAL):
            return terms - self.members(concept ^ 1)
        found = terms & self.members(concept)
        rest = terms - found
        if kind == NOT and absences is not None:
            rest -= self.members(concept ^ 1)
            absences.setdefault(concept ^ 1, set()).update(rest)
            return found | rest
        if kind == AT_LEAST:
            return terms - self.unmet(concept, rest)
        if kind == AND:
            for part in parts:
                rest = self.satisfying(part, rest, absences)
            return found | rest
        if kind == OR and parts[0] != parts[1] ^ 1:  # C ⊔ ¬C is there to force a decision.
            for part in sorted(parts, key=lambda part: self._concepts.kind[part] == NOT):
                found |= self.satisfying(part, terms - found, absences)
        return found

    def _decide(self, value: int, data_range: int) -> int | None:
        ranges = self._form.terminology.ranges
        if (verdict := ranges.decide(value, data_range)) is None:
            ranges.note_uninterpreted([data_range])
        return verdict

    def _adjacency(self, atom: Atom, term: int) -> Adjacency:
        """The pairs of an atom over X and Y, by their values for one of the two."""
        return self._model.index(atom.relation, Adjacency, atom.terms.index(term))

    def _find_violators(self, only: int) -> set[int]:
        _, role, filler = self._concepts.restriction[only]
        if role in self._form.roles.data and self._concepts.kind[filler] == OR:
            return set()  # Every value is in a range or outside it.
        by_end = self._adjacency(self._translation.edge(role, X, Y), Y)
        ends = set(by_end.lists)
        return set(by_end.partners(ends - self.satisfying(filler, ends, {})))

    def _find_counted(self, bound: int) -> dict[int, list[int]]:
        _, role, qualifier = self._concepts.restriction[bound]
        starts_of = self._adjacency(self._translation.path(role, X, Y), Y).lists
        qualified = starts_of.keys() - self._form.terms.opaque
        if qualifier != TOP and role in self._form.roles.data:
            qualified = {v for v in qualified if self._decide(v, qualifier) == qualifier}
        elif qualifier != TOP:
            qualified = starts_of.keys() & self.members(qualifier)
        counted: dict[int, list[int]] = defaultdict(list)
        for end in qualified:
            for start in starts_of[end]:
                counted[start].append(end)
        return dict(counted)

    def _find_crowded(self, key: tuple[int, int]) -> set[int]:
        bound, room = key
        return {x for x, counted in self.counted[bound].items() if len(counted) > room}
