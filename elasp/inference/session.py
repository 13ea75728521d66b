"""One normal form and all that has been worked out about it, under either reading of rules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from elasp.asp.functions import Functions
from elasp.asp.program import Program, Question
from elasp.inference import certain
from elasp.inference.certain import Consequences
from elasp.inference.part import Part
from elasp.normalize.clauses import Atom, Clause, Relation, fact, relations_read
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context


class Session:
    """The certain atoms of a normal form. If its rules are staged, they fire forward only."""

    def __init__(self, form: NormalForm, context: Context) -> None:
        self.form, self.functions = form, Functions(form)
        self.consequences = Consequences(form, context, self.functions, form.clauses.all)
        self._context = context
        self._fired: set[Atom] = set()
        self._entailed: set[Atom] = set()
        self._is_at_rest = not form.clauses.triggers
        self._has_model = True

    def settle(self, relations: Iterable[Relation] = ()) -> bool:
        """Work out the relations. False if there is no model."""
        while self._has_model and not self._is_at_rest:
            self._fire()
        return self._has_model and self.consequences.settle(relations)

    def has_model(self) -> bool:
        """Whether there is a model. A few individuals without rules are for the tableau alone."""
        individuals = self.form.terms.individuals.values()
        if self.form.clauses.all or len(individuals) >= certain.KINDS_FROM:
            return self.settle()
        return Part(self.form, self._context, individuals).search() is None

    def clauses(self) -> list[Clause]:
        """The clauses, with all that the tableau has added to them."""
        consequences = self.consequences
        return [*consequences.clauses, *consequences.lemmas, *sorted(consequences.idle_lemmas)]

    def proved(self, relations: Iterable[Relation]) -> dict[Relation, list[Atom]]:
        """The atoms known to be certain: all of them, unless `settle` was cut short."""
        found = {relation: self.consequences.proved[relation] for relation in relations}
        if not self._is_at_rest:
            earlier: dict[Relation, dict[Atom, None]] = defaultdict(dict)
            for atom in self._entailed:
                earlier[atom[:2]][atom] = None
            found = {relation: atoms | earlier[relation] for relation, atoms in found.items()}
        return {relation: sorted(atoms) for relation, atoms in found.items()}

    def _fire(self) -> None:
        """Fire all that fires without reasoning by cases, then see what more that entails."""
        form, clauses = self.form, self.form.clauses
        read = relations_read(clauses.triggers)
        firing = frozenset(trigger.head[0][0][:2] for trigger in clauses.triggers)
        known = [*clauses.all, *clauses.triggers, *map(fact, sorted(self._entailed))]
        program = Program(form, known, self.functions, self._context.budget, horn=True)
        answer = program.solve(Question(read | firing))
        if answer is None:
            self._has_model = False
            return
        self._entailed = {atom for atom in program.facts if atom[:2] in read}
        fired = {atom for atom in program.facts if atom[:2] in firing}
        if fired != self._fired:
            lemmas = self.consequences.lemmas
            given = [*clauses.all, *map(fact, sorted(fired))]
            self.consequences = Consequences(form, self._context, self.functions, given)
            self.consequences.lemmas, self._fired = lemmas, fired
        self._has_model = self.consequences.settle(read)
        entailed = {atom for relation in read for atom in self.consequences.proved[relation]}
        self._is_at_rest = entailed <= self._entailed
        self._entailed |= entailed
