"""Acyclic ALC terminologies, the input of the ordered-label tableau."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from elasp import model as m
from elasp.errors import ElaspError
from elasp.model import Axiom, Class, Expression


class NotATerminology(ElaspError):
    """An axiom is not of the form A ⊑ C with C in ALC, or lies on a cycle."""

    def __init__(self, axiom: Axiom) -> None:
        super().__init__(axiom)
        self.axiom = axiom


class Terminology:
    """Axioms A ⊑ C, any number for each class, where no class uses itself."""

    def __init__(self, axioms: Sequence[Axiom]) -> None:
        self.axioms = axioms
        self.definitions: defaultdict[Class, list[tuple[int, Expression]]] = defaultdict(list)
        """For each class, the positions of its axioms and their right sides, in negation normal
        form."""
        self._direct: dict[Class, set[Class]] = {}
        for position, axiom in enumerate(axioms):
            match axiom:
                case m.SubClassOf(Class() as named, sup) if not m.is_reserved(named.iri):
                    self.definitions[named].append((position, _normal(sup, True, axiom)))
                    used = (part for part in sup.walk() if isinstance(part, Class))
                    self._direct.setdefault(named, set()).update(used)
                case _:
                    raise NotATerminology(axiom)
        try:
            graph = {named: sorted(used) for named, used in self._direct.items()}
            self.order = list(TopologicalSorter(graph).static_order())
            """The classes, each after those that it uses."""
        except CycleError as error:
            used, user = error.args[1][:2]
            own = (axioms[position] for position, _ in self.definitions[user])
            raise NotATerminology(next(a for a in own if used in a.walk())) from None

    def uses(self, named: Class) -> set[Class]:
        """The classes in the paper's U(T, C): those in its definition, in theirs, and so on."""
        found: set[Class] = set()
        agenda = [named]
        while agenda:
            fresh = self._direct.get(agenda.pop(), found) - found
            found |= fresh
            agenda += fresh
        return found


def _normal(expression: Expression, positive: bool, axiom: Axiom) -> Expression:
    match expression:
        case m.THING | m.NOTHING:
            return m.THING if (expression == m.THING) == positive else m.NOTHING
        case Class():
            return expression if positive else m.Not(expression)
        case m.Not(operand):
            return _normal(operand, not positive, axiom)
        case m.And(operands) | m.Or(operands):
            connective = m.And if isinstance(expression, m.And) == positive else m.Or
            return connective(tuple(_normal(operand, positive, axiom) for operand in operands))
        case m.Some(m.ObjectProperty() as role, filler) | m.Only(
            m.ObjectProperty() as role, filler
        ) if not m.is_reserved(role.iri):
            quantifier = m.Some if isinstance(expression, m.Some) == positive else m.Only
            return quantifier(role, _normal(filler, positive, axiom))
    raise NotATerminology(axiom)
