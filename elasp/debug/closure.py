"""The atoms that the Horn clauses of some axioms derive for each class.

This is consequence-based reasoning, on the same clauses as in `saturation` but without labels. It
settles most classes of a real ontology. A class is unsatisfiable if ⊥ is derived for it, and
satisfiable if none of ⊥, `FALLBACK` and `CHOICE` is. Derivation goes on after ⊥, so an
unsatisfiable class gets the superclasses that its axioms were written to give it.

A *context* stands for all elements that start with the same atoms. There is a root context for each
class, and a child context for each existential restriction and set of hypotheses about the parent.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection

from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TOP, TreeClause
from elasp.debug.clauses import TreeClauses
from elasp.debug.ranges import RangeClashes
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo

FALLBACK, CHOICE = -1, -2
"""Atoms that mark an element whose tree the closure cannot decide.

FALLBACK: a fallback clause fired, or an at-most restriction may be broken. CHOICE: a disjunctive
clause fired. Both pass up from a child to its parents.
"""

FIRST, LAST, EVERY = slice(1), slice(-1, None), slice(None)
"""Which of the disjuncts in the head of a clause a closure may assume."""

_CONTEXTS_PER_ATOM = 4
_POLL_STEPS = 1024

_Core = tuple[int, frozenset[int]]
"""An existential restriction, and the hypotheses that its child has about the parent."""

_Rules = tuple[list[int], dict[int, tuple[int, ...]], dict[int, list[TreeClause]]]
"""The clauses that an atom triggers, by the length of their body: the heads that follow from it
alone; the heads that follow with one other atom, by that atom; and the longer clauses, by one of
their other atoms."""


class _HornContext:
    """The atoms derived for one kind of element.

    It starts as a copy of a more general context, its base, and later gets all that the base gets.
    """

    __slots__ = ("atoms", "copies", "parents", "root")

    def __init__(self, base: _HornContext | None, root: int | None = None) -> None:
        self.root = root
        """The atom that a root context starts with. It is None for a child."""
        self.atoms: set[int] = base.atoms.copy() if base else set()
        self.copies: list[_HornContext] = []
        self.parents: dict[_HornContext, None] = {}
        if base:
            base.copies.append(self)


class _Edges:
    """Indexes of what can pass between a parent and a child. They hold for any subset of axioms."""

    def __init__(self, clauses: TreeClauses) -> None:
        self.upward = clauses.demanded | {FALLBACK: FALLBACK, CHOICE: CHOICE}
        """For each atom that passes up from a child, the atom that the parent gets."""
        self.existentials: defaultdict[int, set[int]] = defaultdict(set)
        for existential, core in clauses.cores.items():
            self.existentials[core[0]].add(existential)
        assumed = {hypothesis: atom for atom, hypothesis in clauses.hypothesis_of.items()}

        def above(edge: int) -> list[int]:
            plain = (c for c in clauses.triggers.get(edge, ()) if len(c.body) == 1)
            return [head for clause in plain for head in clause.head if head in clauses.edges]

        def read_with(edge: int) -> dict[int, int]:
            others = (atom for c in clauses.triggers.get(edge, ()) for atom in c.body)
            return {assumed[atom]: atom for atom in others if atom in assumed}

        read = Memo(read_with)
        self.inherited: dict[int, dict[int, int]] = {}
        """For each edge, the atoms of a parent that matter to the child, with their hypotheses."""
        counted: defaultdict[int, set[int]] = defaultdict(set)
        for edge, existentials in self.existentials.items():
            self.inherited[edge] = {}
            for implied in reachable([edge], above):
                self.inherited[edge] |= read[implied]
                if implied in clauses.counted:
                    counted[implied] |= existentials
        self.inherited_along: dict[int, list[int]] = {}
        """For each of those atoms, the edges to whose children it matters."""
        for edge, inherited in self.inherited.items():
            for atom in inherited:
                self.inherited_along.setdefault(atom, []).append(edge)

        self.rivals: dict[int, list[set[int]]] = {}
        """Groups of atoms, filed under each member, that give values to one counted role.

        An at-most restriction allows at least one value, so it can be broken only at an element
        that has two atoms of a group.
        """
        for edge, existentials in counted.items():
            group = clauses.value_sources(clauses.counted[edge], existentials)
            for atom in group if len(group) > 1 else ():
                self.rivals.setdefault(atom, []).append(group)


class HornClosure:
    """Derives atoms on demand, by all clauses except those whose source is `removed`.

    A disjunctive clause derives `CHOICE`, unless `choice` says which of its disjuncts to assume.

    >>> from elasp.model import Class, SubClassOf
    >>> a, b, c = map(Class, "abc")
    >>> clauses = TreeClauses([SubClassOf(a, b), SubClassOf(b, c)])
    >>> clauses.atom(c) in HornClosure(clauses, Budget()).of(clauses.atom(a))
    True
    """

    def __init__(
        self,
        clauses: TreeClauses,
        budget: Budget,
        removed: Collection[int] = (),
        choice: slice | None = None,
        edges: _Edges | None = None,
    ) -> None:
        self._clauses, self._budget = clauses, budget
        self._removed, self._choice = frozenset(removed), choice
        self._rules = Memo(self._index)
        self._ranges = RangeClashes(clauses.data_ranges)
        self._edges = edges or _Edges(clauses)
        self._upward = self._edges.upward
        self._roots: dict[int, _HornContext] = {}
        self._children: dict[_Core, _HornContext] = {}
        self._users: dict[tuple[int, int], frozenset[int]] = {}
        self._unchanged: Callable[[int], _HornContext | None] = lambda _: None
        self._opening: set[int] = set()
        """The atoms that have a root context, or are waiting for one."""
        self._tasks: list[int | tuple[_HornContext, _Core]] = []
        """Atoms that need a context of their own, and contexts that need a child."""

    def of(self, atom: int) -> set[int]:
        """All atoms that are derived for an element with this atom. The set must not be changed."""
        if atom not in self._roots or self._tasks:
            tasks, steps = self._tasks, 0
            tasks.append(atom)
            while tasks:
                if not (steps + len(self._roots)) % _POLL_STEPS:
                    self._budget.check()
                steps += 1
                task = tasks.pop()
                if isinstance(task, int):
                    self._open(task)
                else:
                    self._link(*task)
        return self._roots[atom].atoms

    def proxy(self, atom: int) -> int:
        """An atom that is satisfiable exactly if this one is, and is more likely to have a context.

        That is TOP if no clause reads the atom, B if the only one is atom ⊑ B, and else the atom.
        """
        clauses = self._clauses
        if atom not in clauses.triggers and atom not in clauses.disjoint:
            return TOP
        if (clause := clauses.only_clause(atom)) is None:
            return atom
        body, head, source, _ = clause
        is_plain = len(body) == len(head) == 1 and source not in self._removed
        return head[0] if is_plain and head[0] in clauses.classes else atom

    def without(self, removed: Collection[int], budget: Budget) -> HornClosure:
        """The closure without some axioms. It reuses the contexts that did not use them."""
        other = HornClosure(self._clauses, budget, removed, self._choice, self._edges)
        changed = {
            atom for source in removed for c in self._clauses.of_axiom(source) for atom in c.body
        }
        other._rules = Memo(lambda a: other._index(a) if a in changed else self._rules[a])
        users = frozenset().union(*map(self.users, removed))
        known = self._roots.copy()
        other._unchanged = lambda atom: None if atom in users else known.get(atom)
        return other

    def assuming(self, choice: slice, budget: Budget) -> HornClosure:
        """The closure that assumes the `FIRST`, the `LAST` or `EVERY` disjunct of each clause.

        There, ⊥ proves nothing. But a class without ⊥ and `FALLBACK` has a model.
        """
        other = HornClosure(self._clauses, budget, self._removed, choice, self._edges)
        disjunctive = self._clauses.disjunctive
        other._rules = Memo(lambda a: other._index(a) if a in disjunctive else self._rules[a])
        other._ranges = self._ranges
        return other

    def users(self, source: int) -> frozenset[int]:
        """The atoms with a root context so far in whose trees a clause of this axiom has fired."""
        key = source, len(self._roots)
        if key not in self._users:
            bodies = {clause.body for clause in self._clauses.of_axiom(source)}
            contexts = [*self._roots.values(), *self._children.values()]
            near = {first: [c for c in contexts if first in c.atoms] for first, *_ in bodies}
            fired = (c for body in bodies for c in near[body[0]] if c.atoms.issuperset(body))
            users = reachable(fired, lambda context: (*context.parents, *context.copies))
            self._users[key] = frozenset(c.root for c in users if c.root is not None)
        return self._users[key]

    def violated_disjointness(self) -> set[int]:
        """The sources of the pairs in `disjoint` that hold together in some context so far."""
        disjoint = self._clauses.disjoint
        contexts = (*self._roots.values(), *self._children.values())
        return {
            disjoint[one][other]
            for context in contexts
            if BOTTOM in context.atoms
            for one in disjoint.keys() & context.atoms
            for other in disjoint[one].keys() & context.atoms
        }

    def only_refutes(self, source: int) -> bool:
        """Whether an axiom has no Horn clause with a head, as is true of a disjointness."""
        return all(len(clause.head) != 1 for clause in self._clauses.of_axiom(source))

    # ---- Contexts

    def _open(self, atom: int) -> None:
        """Make the root context of an atom, from the largest context of a stated superclass.

        If those superclasses have no contexts yet, they are scheduled first and the atom again
        after.
        """
        roots = self._roots
        if atom in roots:
            return
        if finished := self._unchanged(atom):
            self._opening.add(atom)
            roots[atom] = _HornContext(None, atom)
            roots[atom].atoms = finished.atoms
            return
        named = self._clauses.classes
        above = [head for head in self._rules[atom][0] if head in named] or [TOP]
        if atom not in self._opening:
            self._opening.add(atom)
            if waiting := [head for head in above if head not in self._opening]:
                self._tasks += (atom, *waiting)
                return
        base = None
        for head in above:
            if head in roots and (base is None or len(roots[head].atoms) > len(base.atoms)):
                base = roots[head]
        roots[atom] = _HornContext(base, atom)
        self._derive(roots[atom], [atom, TOP])

    def _link(self, parent: _HornContext, core: _Core) -> None:
        """Give a context the child with this core, and take over what the child demands of it."""
        child = self._children.get(core)
        if child is None:
            existential, hypotheses = core
            edge, filler, *is_individual = self._clauses.cores[existential]
            if len(self._children) > _CONTEXTS_PER_ATOM * self._clauses.atom_count:
                # Hypotheses can combine in exponentially many ways.
                self._derive(parent, [FALLBACK])
                return
            if is_individual and filler not in self._opening:
                self._tasks += ((parent, core), filler)
                return
            child = self._children[core] = _HornContext(self._roots.get(filler))
            self._derive(child, [edge, filler, *is_individual, *hypotheses])
        if parent not in child.parents:
            child.parents[parent] = None
            if demands := self._upward.keys() & child.atoms:
                self._derive(parent, [self._upward[demand] for demand in demands])

    def _derive(self, first: _HornContext, atoms_of_first: list[int]) -> None:
        """Add atoms to a context, with all that follows there, in its copies and in its parents."""
        rules, upward, rivals = self._rules, self._upward, self._edges.rivals
        agenda = [(first, atoms_of_first)]
        while agenda:
            context, pending = agenda.pop()
            atoms, new = context.atoms, []
            for atom in pending:
                if atom not in atoms:
                    atoms.add(atom)
                    new.append(atom)
                    heads, pairs, longer = rules[atom]
                    pending += heads
                    if pairs:
                        for other in pairs.keys() & atoms:
                            pending += pairs[other]
                    if longer:
                        near = (c for other in longer.keys() & atoms for c in longer[other])
                        pending += [
                            h for c in near if atoms.issuperset(c.body) for h in self._heads(c)
                        ]
            if not new:
                continue
            self._ask_for_children(context, new)
            if rivals and FALLBACK not in atoms:
                groups = (group for atom in rivals.keys() & new for group in rivals[atom])
                if any(len(group & atoms) > 1 for group in groups):
                    agenda.append((context, [FALLBACK]))
            if self._clauses.data_ranges and (clashes := self._range_clashes(atoms, new)):
                agenda.append((context, clashes))
            if context.copies:
                agenda += [(copy, new.copy()) for copy in context.copies]
            if context.parents and (demands := [upward[a] for a in new if a in upward]):
                agenda += [(parent, demands.copy()) for parent in context.parents]

    def _ask_for_children(self, context: _HornContext, new: list[int]) -> None:
        """Schedule a child for each existential that is new, or that gets a new hypothesis."""
        cores, atoms, edges = self._clauses.cores, context.atoms, self._edges
        existentials = cores.keys() & new
        if inherited_along := edges.inherited_along.keys() & new:
            for edge in {edge for atom in inherited_along for edge in edges.inherited_along[atom]}:
                existentials |= edges.existentials[edge] & atoms
        for existential in existentials:
            inherited = edges.inherited[cores[existential][0]]
            hypotheses = [inherited[atom] for atom in inherited.keys() & atoms] if inherited else ()
            self._tasks.append((context, (existential, frozenset(hypotheses))))

    def _range_clashes(self, atoms: set[int], new: list[int]) -> list[int]:
        ranges = self._clauses.data_ranges.keys()
        return [
            FALLBACK if clause.is_fallback else BOTTOM
            for atom in ranges & new
            for clause in self._ranges.clauses(atom, (ranges & atoms) - {atom})
        ]

    # ---- Clauses

    def _index(self, atom: int) -> _Rules:
        """The clauses that have the atom in their body, in the form that `_derive` reads."""
        removed = self._removed
        heads: list[int] = []
        pairs: dict[int, tuple[int, ...]] = {}
        if disjoint := self._clauses.disjoint.get(atom):
            pairs = dict.fromkeys(disjoint, (BOTTOM,))
            if removed and not removed.isdisjoint(disjoint.values()):
                pairs = {other: (BOTTOM,) for other in disjoint if disjoint[other] not in removed}
        longer: dict[int, list[TreeClause]] = {}
        for clause in self._clauses.triggers.get(atom, ()):
            body, head, source, _ = clause
            if source not in removed:
                follows = head if len(head) == 1 else self._heads(clause)
                if len(body) == 1:
                    heads += follows
                elif len(body) == 2:
                    other = body[body[0] == atom]
                    pairs[other] = pairs[other] + follows if other in pairs else follows
                else:
                    longer.setdefault(body[body[0] == atom], []).append(clause)
        return heads, pairs, longer

    def _heads(self, clause: TreeClause) -> tuple[int, ...]:
        """The atoms that this closure derives when the body of a clause holds."""
        head = clause.head
        if len(head) == 1:
            return head
        if not head:
            return (FALLBACK,) if clause.is_fallback else (BOTTOM,)
        return (CHOICE,) if self._choice is None else head[self._choice]
