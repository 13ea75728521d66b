"""Absorption: turning a general inclusion C ⊑ D into rules that wait for a trigger.

Read naively, C ⊑ D puts the disjunction ¬C ⊔ D on every individual. Absorption rewrites it so that
nothing happens until a trigger, which is a name, a nominal or ∃r.Self, enters a label:

    C₁ ⊔ C₂ ⊑ D    becomes  C₁ ⊑ D and C₂ ⊑ D
    ∃r.C ⊑ D       becomes  C ⊑ ∀r⁻.D
    A ⊓ ∃r.C ⊑ D   becomes  ∃r.C ⊑ N and A ⊓ N ⊑ D, for a new name N
    A ⊑ ¬B ⊔ D     becomes  A ⊓ B ⊑ D
    A ⊓ ∀r.C ⊑ D   becomes  A ⊑ ∃r.¬C ⊔ D

So a Horn axiom needs no choice at all. In the last line a choice remains, but only members of A
face it. These are binary, role and partial absorption; see Steigmiller, Glimm and Liebig,
"Optimised Absorption for Expressive Description Logics" (DL 2014).
"""

from __future__ import annotations

from elasp.model import Axiom
from elasp.normalize.concepts import AND, AT_LEAST, BOTTOM, NAME, NOMINAL, NOT, ONLY, OR, SELF, TOP
from elasp.normalize.terminology import Terminology
from elasp.structures.memo import Memo


class Absorber:
    """Adds inclusions to a terminology. `Roles.settle` must have been called."""

    def __init__(self, terminology: Terminology) -> None:
        self._terminology = terminology
        self._concepts = terminology.concepts
        self._guard: Memo[int, int] = Memo(self._find_guard)
        self._triggers: dict[int, int] = {}

    def is_detectable(self, concept: int) -> bool:
        """Whether deterministic rules can find all members of the concept.

        Those are the concepts built from triggers with ⊓, ⊔ and ∃.
        """
        return self._guard[concept] == concept

    def include(self, sub: int, sup: int, origin: Axiom | None) -> None:
        """Add rules that say sub ⊑ sup. `origin` is the axiom that they come from."""
        concepts = self._concepts
        kind, parts = concepts.kind, concepts.parts
        if sub in (BOTTOM, sup) or sup == TOP:
            return
        if kind[sub] == OR:
            for part in parts[sub]:
                self.include(part, sup, origin)
        elif kind[sup] == AND and self.is_detectable(sub):
            for part in parts[sup]:
                self.include(sub, part, origin)
        elif sub != TOP and self.is_detectable(sub) and not self._is_horn_if_absorbed(sup):
            self._on(sub, sup, origin)
        elif sub == TOP and kind[sup] == ONLY:
            self._terminology.hold_everywhere(sup, origin)
        elif (counterexample := concepts.conjunction((sub, sup ^ 1))) != BOTTOM:
            # The axiom says sub ⊓ ¬sup ⊑ ⊥. What is not detectable of that moves to the right.
            conjuncts = parts[counterexample] if kind[counterexample] == AND else (counterexample,)
            guard = concepts.conjunction(self._guard[part] for part in conjuncts)
            rest = concepts.disjunction(p ^ 1 for p in conjuncts if not self.is_detectable(p))
            self._on(guard, rest, origin)

    def _is_horn_if_absorbed(self, sup: int) -> bool:
        """Whether no choice is left once the negated detectable parts of `sup` move to the left.

        Otherwise moving them is not worth the new names that it puts in labels.
        """
        if self._concepts.kind[sup] != OR:
            return self._concepts.kind[sup] == NOT
        return sum(not self.is_detectable(part ^ 1) for part in self._concepts.parts[sup]) < 2

    def _find_guard(self, concept: int) -> int:
        """A detectable concept that subsumes this one: ∃r.A for ≥2 r.A, and ⊤ for ∀r.A."""
        concepts = self._concepts
        kind = concepts.kind[concept]
        if kind in (NAME, NOMINAL, SELF):
            return concept
        if kind in (AND, OR):
            join = concepts.conjunction if kind == AND else concepts.disjunction
            return join([self._guard[part] for part in concepts.parts[concept]])
        if kind == AT_LEAST:
            _, role, filler = concepts.restriction[concept]
            is_data = role in self._terminology.roles.data
            return concepts.some(role, filler if is_data else self._guard[filler])
        return TOP

    def _on(self, condition: int, consequence: int, origin: Axiom | None) -> None:
        """condition ⊑ consequence, for a detectable condition."""
        terminology, concepts = self._terminology, self._concepts
        kind = concepts.kind[condition]
        if condition == TOP:
            terminology.hold_everywhere(consequence, origin)
        elif kind == AND:
            triggers = [self._trigger(part, origin) for part in concepts.parts[condition]]
            terminology.imply_jointly(triggers, consequence, origin)
        elif kind == OR:
            for part in concepts.parts[condition]:
                self._on(part, consequence, origin)
        elif kind == AT_LEAST:
            _, role, filler = concepts.restriction[condition]
            if filler != TOP and role in terminology.roles.data:
                terminology.value_triggers[role].append((filler, consequence))
            else:
                self._on(filler, concepts.only(role ^ 1, consequence), origin)
        elif condition != BOTTOM:
            terminology.imply(condition, consequence, origin)

    def _trigger(self, condition: int, origin: Axiom | None) -> int:
        """A concept that is in the label of every member of the condition."""
        if self._concepts.kind[condition] in (NAME, NOMINAL, SELF):
            return condition
        if condition not in self._triggers:
            self._triggers[condition] = self._concepts.atom(("meets", condition))
            self._on(condition, self._triggers[condition], origin)
        return self._triggers[condition]
