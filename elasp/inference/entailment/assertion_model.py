"""Tests of a class that reaches a nominal, on top of one model of the assertions.

The tableau does not apply rules. A clash is a proof all the same, but a model counts only if it
also satisfies the rules. That is easy to see in two cases:

- The rule's body reads a relation that is empty in the model.
- The rule has no alternatives, its body reads only certain atoms, and all its certain
  conclusions have been asserted.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property, partial
from typing import NamedTuple

from elasp.inference.check.abox_tableau import ABoxTableau
from elasp.normalize.atoms import (
    SAME,
    Atom,
    Clause,
    Relation,
    Sort,
    head_concepts,
    member,
    relations_read,
)
from elasp.normalize.concepts import NAME
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.graph import Mark, Node
from elasp.tableau.search import Context, Tableau


class NeedsRules(Exception):
    """A model reached a named individual, so rules or keys may have a say."""


class _Finished(NamedTuple):
    """A completed tableau of the assertions, and the state to come back to."""

    abox: ABoxTableau
    mark: Mark
    floor: int
    individuals: set[Node]
    satisfies_rules: bool


class AssertionModel:
    """The assertions and the rules of a normal form that is known to be consistent."""

    def __init__(self, form: NormalForm, context: Context) -> None:
        self._form, self._context = form, context
        self._clauses = form.clauses.all
        self._read = {r for r in relations_read(self._clauses) if r.sort != Sort.HOLDS}
        if self._clauses:
            self._read.add(SAME)
        self._certain: set[Atom] | None = None
        properties = {relation.symbol for relation in self._read if relation.sort == Sort.LINK}
        self._reads_data = not properties.isdisjoint(form.roles.data)
        self._read_roles = {sub & ~1 for role in properties for sub in form.roles.subs[role]}
        self._steps = {step & ~1 for role in properties for step in form.roles.steps_towards(role)}

    def admits(self, add_root: Callable[[Tableau], object]) -> bool:
        """Whether some model has what `add_root` adds. Raises `NeedsRules` if rules may decide it.

        The finished model is tried first. If its choices are in the way, the search starts from
        nothing.
        """
        finished = self._finished
        tableau = finished.abox.tableau
        tableau.graph.undo(finished.mark)
        tableau.floor = finished.floor
        conflict = tableau.run(partial(add_root, tableau))
        if conflict == 0:
            return False
        if conflict is None and not self._may_fire_rules(finished):
            if finished.satisfies_rules:
                return True
            raise NeedsRules
        abox = self._unfinished
        if abox.search(read=self._read, first=partial(add_root, abox.tableau)) is not None:
            return False
        if not self._satisfies_rules(abox):
            raise NeedsRules
        return True

    @cached_property
    def _finished(self) -> _Finished:
        """A model of the assertions. The certain atoms are worked out only if a rule might fire."""
        finished = self._finish()
        if not finished.satisfies_rules:
            from elasp.inference.certain import CertainAnswers

            answers = CertainAnswers(self._form, self._context)
            relations = self._read | self._concluded
            answers.settle(relations)
            self._certain = answers.atoms(relations)
            finished = self._finish()
        return finished

    @cached_property
    def _unfinished(self) -> ABoxTableau:
        return self._new_abox()

    @cached_property
    def _concluded(self) -> set[Relation]:
        definite = filter(self._is_definite, self._clauses)
        atoms = (atom for clause in definite for atom in clause.conclusions)
        return {atom.relation for atom in atoms if atom.relation.sort != Sort.HOLDS}

    def _new_abox(self) -> ABoxTableau:
        abox = ABoxTableau(self._form, self._context, self._form.terms.individuals)
        abox.affirm(
            sorted(atom for atom in self._certain or () if atom.relation in self._concluded)
        )
        return abox

    def _finish(self) -> _Finished:
        abox = self._new_abox()
        conflict = abox.search(read=self._read)
        assert conflict is None, "the knowledge base is inconsistent"
        individuals = {root.find()[0] for root in abox.roots.values()}
        satisfied = self._satisfies_rules(abox)
        return _Finished(
            abox, abox.tableau.graph.mark(), abox.tableau.floor, individuals, satisfied
        )

    def _is_definite(self, clause: Clause) -> bool:
        """Whether its conclusions are certain atoms whenever its body is."""
        kind = self._form.concepts.kind
        return len(clause.head) <= 1 and all(
            kind[concept] == NAME for concept in head_concepts([clause])
        )

    def _satisfies_rules(self, abox: ABoxTableau) -> bool:
        """Whether the model that the part has just found is seen to satisfy every clause."""
        if not self._clauses:
            return True
        atoms: Collection[Atom] = abox.reader(self._read).atoms()
        certain = self._certain or set()
        empty = self._read - {atom.relation for atom in atoms} - {SAME}
        uncertain = {atom.relation for atom in atoms if atom not in certain}
        active = [clause for clause in self._clauses if empty.isdisjoint(relations_read([clause]))]
        return not active or (
            self._certain is not None
            and all(map(self._is_definite, active))
            and uncertain.isdisjoint(relations_read(active) | {SAME})
        )

    def _may_fire_rules(self, finished: _Finished) -> bool:
        """Whether the last run may have added an atom that a rule reads."""
        if not self._clauses:
            return False
        named = finished.individuals
        concepts, links = finished.abox.tableau.graph.added_since(finished.mark)

        def is_read(node: Node) -> bool:
            return self._reads_data and node.is_data and node.parent in named

        return (
            any(node.merged for node in named)
            or any(is_read(n) or (n in named and member(c) in self._read) for n, c in concepts)
            or any(
                role & ~1 in self._steps
                or (role & ~1 in self._read_roles and source in named and target in named)
                or is_read(source)
                or is_read(target)
                for source, role, target in links
            )
        )
