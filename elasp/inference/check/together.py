"""The plain check of a candidate model: one tableau over all its connected individuals.

It is slower than the check by kinds, but decides every case. The tableau may decide the unions of
classes in its own way. It must only accept what the rules concluded, and must not make a rule's
body true that the candidate left false.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

from elasp.datalog.database import Database, atom_of, row_of
from elasp.inference.check.abox_tableau import ABoxTableau
from elasp.inference.check.completion import chosen
from elasp.inference.plan.planner import Plan
from elasp.inference.plan.translation import Translation
from elasp.inference.search.answer_sets import Candidate, Rows
from elasp.normalize.atoms import SAME, Atom, Clause, Relation, Sort, X, Y, member
from elasp.normalize.concepts import NOMINAL
from elasp.normalize.normal_form import NormalForm
from elasp.structures.graphs import reachable
from elasp.tableau.graph import Dependencies
from elasp.tableau.search import Context

NEARBY = 30
"""The individuals that make choices in a first, local attempt to prove an atom."""
_MAX_CONFLICTS = 64


class JointChecker:
    """Checks individuals together. The tableau is kept while they stay the same."""

    def __init__(
        self, form: NormalForm, context: Context, translation: Translation, certain: Database
    ) -> None:
        self._form, self._context = form, context
        self._translation, self._certain = translation, certain
        self._abox: ABoxTableau | None = None

    def check(
        self,
        candidate: Candidate,
        plan: Plan,
        individuals: Collection[int],
        unproved: Rows | None,
    ) -> tuple[Rows | None, list[Clause]]:
        """Check a candidate on some individuals and on all that are connected to them.

        Gives the answers beyond the lower bound that all the models found share, or None if there
        is no model, and then the lemmas. Each `unproved` answer that the candidate lacks is either
        refuted by a model or explained by a lemma.
        """
        model, chosen_answers = candidate
        concluded = self._concluded(model, plan)
        members = self._connected(model, plan, individuals, concluded)
        abox, self._abox = self._abox, None  # One that is interrupted is not used again.
        if abox is None or abox.roots.keys() != members:
            abox = ABoxTableau(self._form, self._context, members)
        self._context.budget.report(f"Checking {len(members):,} individuals together")
        guarded = _readable(plan.guarded) | ({SAME} if plan.guarded or plan.concluded else set())
        assumed = [atom for atom in concluded if atom.terms[0] in members]
        check = _ModelCheck(abox, model, self._certain, assumed, guarded)
        gap = unproved and {atom_of(r, row) for r, rows in unproved.items() for row in rows}
        inside = check.possible(_readable(plan.asked), gap or None)
        self._abox = abox
        if inside is None:
            return None, check.lemmas
        atoms = (
            atom_of(relation, row) for relation, rows in chosen_answers.items() for row in rows
        )
        outside = [a for a in atoms if a.relation.sort == Sort.HOLDS or a.terms[0] not in members]
        possible: Rows = defaultdict(set)
        for relation, terms in (*inside, *outside):
            possible[relation].add(row_of(terms))
        return dict(possible), check.lemmas

    def _concluded(self, model: Database, plan: Plan) -> list[Atom]:
        """What the tableau cannot derive: the unstated atoms of what rules conclude."""
        atoms = [SAME.of(kept, x) for kept, group in model.groups.items() for x in group[1:]]
        for relation in plan.concluded:
            if relation.sort == Sort.MEMBER:
                stated = self._form.assertions.types.get(relation.symbol, ())
                atoms += map(relation.of, model[relation].difference(stated))
            elif relation.sort == Sort.LINK:
                edge = self._translation.edge(relation.symbol, X, Y)
                pairs = {row[:: 1 if edge.terms[0] == X else -1] for row in model[edge.relation]}
                atoms += (
                    Atom(relation, p)
                    for p in pairs.difference(self._form.assertions.pairs(relation.symbol))
                )
        return sorted(atoms)

    def _connected(
        self, model: Database, plan: Plan, individuals: Collection[int], concluded: list[Atom]
    ) -> set[int]:
        """The individuals, the nominals, and all that the candidate links to them."""
        form = self._form
        pairs: list[tuple[int, ...]] = [atom.terms for atom in concluded if len(atom.terms) == 2]
        pairs += (pair for relation in plan.edges for pair in model[relation])
        pairs += (
            p
            for r in form.assertions.properties
            if r not in form.roles.data
            for p in form.assertions.pairs(r)
        )
        neighbours: dict[int, list[int]] = defaultdict(list)
        for one, other in pairs:
            if other not in form.terms.values:
                neighbours[one].append(other)
                neighbours[other].append(one)
        nominals = (
            x for c in plan.concepts if form.concepts.kind[c] == NOMINAL for x in model[member(c)]
        )
        return set(reachable([*individuals, *nominals], neighbours.__getitem__))


def _readable(relations: Collection[Relation]) -> frozenset[Relation]:
    """The relations that a tableau has."""
    return frozenset(relation for relation in relations if relation.sort < Sort.HOLDS)


class _ModelCheck:
    """One candidate against one tableau. Each failure adds an entailed clause to `lemmas`."""

    def __init__(
        self,
        abox: ABoxTableau,
        true: Database,
        certain: Database,
        concluded: Sequence[Atom],
        guarded: frozenset[Relation],
    ) -> None:
        self.lemmas: list[Clause] = []
        self._abox, self._true, self._certain, self._guarded = abox, true, certain, guarded
        self._assumed = list(concluded)
        self._denied: list[Atom] = []
        self._concluded_of: dict[int, list[Atom]] = defaultdict(list)
        for atom in concluded:
            self._concluded_of[atom.terms[0]].append(atom)

    def possible(
        self, relations: frozenset[Relation], gap: Collection[Atom] | None
    ) -> set[Atom] | None:
        """The unproved atoms of all the models found. None if the candidate has no model.

        `gap` has the answers between the bounds, or is None before the first model. Each of them
        that the candidate lacks is either refuted by a model, or explained by a lemma.
        """
        if not self._has_model(relations, [], []):
            self._find_more_conflicts()
            return None
        model = self._unproved(relations)
        possible = set(model)
        to_refute = {atom for atom in possible if atom not in self._true}
        if gap is not None:
            to_refute.intersection_update(gap)
        self._explain(to_refute, model)
        for atom in sorted(to_refute):
            if atom in to_refute:
                to_refute.remove(atom)
                if self._follows_nearby(atom):
                    continue
                if self._has_model(relations, [atom], sorted(to_refute)):
                    model = self._abox.reader(relations).among(possible)
                    possible = set(model)
                    to_refute &= possible
                    self._explain(to_refute, model)
        return possible

    def _unproved(self, relations: frozenset[Relation]) -> dict[Atom, Dependencies]:
        """The model just found less the lower bound, over the latter's representatives."""
        find, atoms = self._certain.find, self._abox.reader(relations).atoms()
        return {
            atom: why
            for atom, why in atoms.items()
            if atom not in self._certain and all(find(term) == term for term in atom.terms)
        }

    def _has_model(
        self, relations: frozenset[Relation], denied: list[Atom], unwanted: list[Atom]
    ) -> bool:
        """Find a model that fires no more rules than the candidate does.

        If one makes a further atom of a rule's body true, that atom is denied and the search
        repeated.
        """
        read = relations | self._guarded
        while True:
            conflict = self._abox.search(self._assumed, self._denied + denied, unwanted, read=read)
            if conflict is not None:
                self._learn(conflict, self._assumed, self._denied + denied)
                return False
            bodies = self._unproved(self._guarded)
            extra = {atom for atom in bodies if atom not in self._true}
            if not extra:
                return True
            were_forced = self._explain(extra, bodies)
            learnt = [atom for atom in sorted(extra) if self._follows_nearby(atom)]
            if were_forced or learnt:
                return False
            self._denied += sorted(extra)

    def _follows_nearby(self, atom: Atom) -> bool:
        """Learn a lemma for an atom if its nearest individuals prove it, which is cheap to test."""
        if len(self._abox.roots) <= NEARBY:
            return False
        near = self._abox.near(atom, NEARBY)
        assumed = [claim for individual in near for claim in self._concluded_of[individual]]
        conflict = self._abox.probe(assumed, [atom], near)
        if conflict is not None:
            self._learn(conflict, assumed, [atom])
        return conflict is not None

    def _explain(self, atoms: set[Atom], why: dict[Atom, Dependencies]) -> bool:
        """Learn, and remove from the set, those atoms that needed no choice. True if any."""
        limit = 1 << len(self._assumed) + len(self._denied)
        forced = sorted(atom for atom in atoms if why[atom] < limit)
        for atom in forced:
            self._learn(why[atom], self._assumed, self._denied, atom)
        atoms.difference_update(forced)
        return bool(forced)

    def _learn(
        self, why: Dependencies, assumed: list[Atom], denied: list[Atom], *conclusions: Atom
    ) -> None:
        body = chosen(assumed, why & (1 << len(assumed)) - 1)
        head = [*chosen(denied, why >> len(assumed)), *conclusions]
        self.lemmas.append(Clause(tuple(body), tuple((atom,) for atom in head)))

    def _find_more_conflicts(self) -> None:
        """Learn more lemmas from one candidate, since each new candidate may need a new grounding.

        The assumptions of the last conflict are dropped, and the search is run again.
        """
        for _ in range(_MAX_CONFLICTS):
            last = self.lemmas[-1]
            given_up = {atom for (atom,) in last.head} or set(last.body)
            if given_up.isdisjoint(self._assumed + self._denied):
                return
            self._assumed = [atom for atom in self._assumed if atom not in given_up]
            self._denied = [atom for atom in self._denied if atom not in given_up]
            if (conflict := self._abox.search(self._assumed, self._denied)) is None:
                return
            self._learn(conflict, self._assumed, self._denied)
