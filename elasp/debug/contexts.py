"""Which inferences can take part in refuting a class, found before any label is computed.

A context stands for the root of a class's tree, or for every child made for one existential
restriction. Going forwards, each context gets all it could ever hold: every disjunct, and all that
any of its parents could pass on. Going backwards from ⊥ then keeps what some refutation may need.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TOP, Clause
from elasp.debug.clauses import Clauses
from elasp.debug.ranges import RangeClashes
from elasp.model import Class


class Context:
    """What may hold of an element, and which of that matters."""

    def __init__(self, core: tuple[int, ...], existential: int | None = None) -> None:
        self.core = core
        self.existential = existential
        self.atoms: set[int] = set()
        self.fired: list[Clause] = []
        self.children: list[Context] = []
        self.parents: list[Context] = []
        self.offers: list[int] = []
        self.demands: list[int] = []
        self.ranges: list[int] = []

        self.needed: set[int] = set()
        self.clauses: list[Clause] = []
        """The fired clauses that a refutation may use."""
        self.clients: dict[Context, None] = {}
        """The parents that may use what is derived here."""


class Contexts:
    """The contexts of some classes. A class whose root lacks ⊥ is satisfiable."""

    def __init__(self, clauses: Clauses, classes: Iterable[Class], budget: Budget) -> None:
        self._clauses = clauses
        self._budget = budget
        self._ranges = RangeClashes(clauses.data_ranges)
        self._children: dict[int, Context] = {}
        self._agenda: list[tuple[Context, int]] = []
        self.suspects: dict[Class, Context] = {}
        for named in classes:
            budget.check()
            root = self._open((clauses.atom(named), TOP))
            self._close()
            self.suspects[named] = root
        self.suspects = {c: root for c, root in self.suspects.items() if BOTTOM in root.atoms}

    def _open(self, core: tuple[int, ...], existential: int | None = None) -> Context:
        context = Context(core, existential)
        self._agenda += ((context, atom) for atom in core)
        return context

    def _close(self) -> None:
        clauses, agenda = self._clauses, self._agenda
        while agenda:
            context, atom = agenda.pop()
            atoms = context.atoms
            if atom in atoms:
                continue
            atoms.add(atom)
            fired = clauses.fired(atom, atoms)
            if atom in clauses.cores:
                self._adopt(context, atom)
            elif atom in clauses.demanded:
                context.demands.append(demand := clauses.demanded[atom])
                agenda += ((parent, demand) for parent in context.parents)
            elif atom in clauses.data_ranges:
                fired += self._ranges.clauses(atom, context.ranges)
                context.ranges.append(atom)
            elif atom in clauses.counted and context.existential is not None:
                counts = clauses.neighbour(clauses.counted[atom], context.existential)
                fired.append(Clause((atom,), (counts,)))
            if atom in clauses.hypothesis_of:
                context.offers.append(offer := clauses.hypothesis_of[atom])
                agenda += ((child, offer) for child in context.children)
            context.fired += fired
            for clause in fired:
                for head in clause.head or (BOTTOM,):
                    agenda.append((context, head))

    def _adopt(self, parent: Context, existential: int) -> None:
        if existential not in self._children:
            self._budget.check()
            self._children[existential] = self._open(self._clauses.cores[existential], existential)
        child = self._children[existential]
        parent.children.append(child)
        child.parents.append(parent)
        self._agenda += ((child, offer) for offer in parent.offers if offer not in child.atoms)
        self._agenda += ((parent, demand) for demand in child.demands)

    def prune(self) -> list[Context]:
        """Fill in what is needed, and give the contexts in which anything is.

        A clause with a head atom that nothing needs is met by making that atom true.
        """
        demand_of = self._clauses.demand_of
        assumed = {hypothesis: atom for atom, hypothesis in self._clauses.hypothesis_of.items()}
        producers: dict[Context, dict[int, list[Clause]]] = {}
        agenda = [(root, BOTTOM) for root in self.suspects.values()]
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


def _is_idle(clause: Clause, context: Context) -> bool:
    return not set(clause.head).isdisjoint(context.core + clause.body)


def _by_head(clauses: list[Clause]) -> dict[int, list[Clause]]:
    producers = defaultdict(list)
    for clause in clauses:
        for atom in clause.head or (BOTTOM,):
            producers[atom].append(clause)
    return producers
