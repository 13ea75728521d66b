"""Finds the clauses that can take part in refuting a class, before any label is computed.

A context stands for the root of a class's tree, or for all the children that are made for one
existential restriction. A forward pass gives each context every atom that it could ever have: all
disjuncts, and all that any of its parents could pass on. A backward pass from ⊥ then keeps only the
atoms and clauses that some refutation may need.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TOP, TreeClause
from elasp.debug.clauses import TreeClauses
from elasp.debug.ranges import RangeClashes
from elasp.model import Class


class SaturationContext:
    """The atoms that one kind of element may have, and those of them that a refutation may need.

    `core` is the atoms that it starts with. The forward pass fills in `atoms` to `ranges`, and the
    backward pass `needed`, `clauses` and `clients`.
    """

    def __init__(self, core: tuple[int, ...], existential: int | None = None) -> None:
        self.core = core
        self.existential = existential
        self.atoms: set[int] = set()
        self.fired: list[TreeClause] = []
        self.children: list[SaturationContext] = []
        self.parents: list[SaturationContext] = []
        self.hypotheses: list[int] = []
        self.demands: list[int] = []
        self.ranges: list[int] = []

        self.needed: set[int] = set()
        self.clauses: list[TreeClause] = []
        """The fired clauses that a refutation may use."""
        self.clients: dict[SaturationContext, None] = {}
        """The parents that may use what is derived here."""


class ContextGraph:
    """The contexts of some classes, after the forward pass.

    `roots` has only the classes for which that pass derives ⊥. The others are satisfiable.
    """

    def __init__(self, clauses: TreeClauses, classes: Iterable[Class], budget: Budget) -> None:
        self._clauses = clauses
        self._budget = budget
        self._ranges = RangeClashes(clauses.data_ranges)
        self._children: dict[int, SaturationContext] = {}
        self._agenda: list[tuple[SaturationContext, int]] = []
        self.roots: dict[Class, SaturationContext] = {}
        for named in classes:
            budget.check()
            root = self._open((clauses.atom(named), TOP))
            self._close()
            self.roots[named] = root
        self.roots = {c: root for c, root in self.roots.items() if BOTTOM in root.atoms}

    def _open(self, core: tuple[int, ...], existential: int | None = None) -> SaturationContext:
        context = SaturationContext(core, existential)
        self._agenda += ((context, atom) for atom in core)
        return context

    def _close(self) -> None:
        """The forward pass: add the atoms of the agenda, and all that could follow from them."""
        clauses, agenda = self._clauses, self._agenda
        while agenda:
            context, atom = agenda.pop()
            atoms = context.atoms
            if atom in atoms:
                continue
            atoms.add(atom)
            fired = clauses.fired(atom, atoms)
            if atom in clauses.cores:
                self._add_child(context, atom)
            elif atom in clauses.demanded:
                context.demands.append(demand := clauses.demanded[atom])
                agenda += ((parent, demand) for parent in context.parents)
            elif atom in clauses.data_ranges:
                fired += self._ranges.clauses(atom, context.ranges)
                context.ranges.append(atom)
            elif atom in clauses.counted and context.existential is not None:
                counts = clauses.neighbour(clauses.counted[atom], context.existential)
                fired.append(TreeClause((atom,), (counts,)))
            if atom in clauses.hypothesis_of:
                context.hypotheses.append(hypothesis := clauses.hypothesis_of[atom])
                agenda += ((child, hypothesis) for child in context.children)
            context.fired += fired
            for clause in fired:
                for head in clause.head or (BOTTOM,):
                    agenda.append((context, head))

    def _add_child(self, parent: SaturationContext, existential: int) -> None:
        if existential not in self._children:
            self._budget.check()
            self._children[existential] = self._open(self._clauses.cores[existential], existential)
        child = self._children[existential]
        parent.children.append(child)
        child.parents.append(parent)
        self._agenda += (
            (child, hypothesis) for hypothesis in parent.hypotheses if hypothesis not in child.atoms
        )
        self._agenda += ((parent, demand) for demand in child.demands)

    def prune(self) -> list[SaturationContext]:
        """The backward pass: fill in what each context needs, and return those that need anything.

        A clause is kept only if all its head atoms are needed. Any other can be satisfied
        harmlessly, by making an atom true that no refutation uses.
        """
        demand_of = self._clauses.demand_of
        assumed = {hypothesis: atom for atom, hypothesis in self._clauses.hypothesis_of.items()}
        producers: dict[SaturationContext, dict[int, list[TreeClause]]] = {}
        agenda = [(root, BOTTOM) for root in self.roots.values()]
        while agenda:
            context, atom = agenda.pop()
            if atom in context.needed or atom not in context.atoms:
                continue
            if context not in producers:
                self._budget.check()
                producers[context] = _by_head(context.fired)
            context.needed.add(atom)
            if atom in context.core:
                continue
            for clause in producers[context].get(atom, ()):
                if context.needed.issuperset(clause.head) and not _is_idle(clause, context):
                    context.clauses.append(clause)
                    agenda += ((context, premise) for premise in clause.body)
            if atom in assumed:
                agenda += ((client, assumed[atom]) for client in context.clients)
            for child in context.children if atom in demand_of else ():
                if demand_of[atom] in child.atoms and child.existential is not None:
                    agenda.append((child, demand_of[atom]))
                    if context not in child.clients:
                        child.clients[context] = None
                        agenda.append((context, child.existential))
                        agenda += ((context, assumed[h]) for h in child.needed if h in assumed)
        return list(producers)


def _is_idle(clause: TreeClause, context: SaturationContext) -> bool:
    """Whether the clause can derive nothing new, since its head meets its body or the core."""
    return not set(clause.head).isdisjoint(context.core + clause.body)


def _by_head(clauses: list[TreeClause]) -> dict[int, list[TreeClause]]:
    producers = defaultdict(list)
    for clause in clauses:
        for atom in clause.head or (BOTTOM,):
            producers[atom].append(clause)
    return producers
