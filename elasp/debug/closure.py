"""What the Horn clauses of some axioms derive for each class, without labels.

This is consequence-based reasoning on the clauses that saturation labels. It settles most classes
of a real ontology: one is unsatisfiable if ⊥ is derived for it, and satisfiable if none of ⊥,
`DOUBT` and `CHOICE` is. Derivation goes on past ⊥, so an unsatisfiable class keeps meaningful
superclasses.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection

from elasp.budget import Budget
from elasp.debug.clause_set import BOTTOM, TOP, Clause
from elasp.debug.clauses import Clauses
from elasp.debug.ranges import RangeClashes
from elasp.normalize.graphs import Memo, reachable

DOUBT, CHOICE = -1, -2
"""The atoms of an element whose tree meets counting or a doubt clause, and a disjunction."""

FIRST, LAST, EVERY = slice(1), slice(-1, None), slice(None)
"""Which of the disjuncts in the head of a clause a closure may assume."""

_CONTEXTS_PER_ATOM = 4
_POLL_STEPS = 1024

_Core = tuple[int, frozenset[int]]
"""An existential restriction, and the hypotheses that its child has about the parent."""

_Rules = tuple[list[int], dict[int, tuple[int, ...]], dict[int, list[Clause]]]
"""What follows from an atom alone, what with one other atom, and longer clauses by another atom."""


class _Context:
    """The atoms of one kind of element. It starts as a copy of a more general context."""

    __slots__ = ("atoms", "copies", "parents", "root")

    def __init__(self, base: _Context | None, root: int | None = None) -> None:
        self.root = root
        """The atom that it stands for, unless it is a child."""
        self.atoms: set[int] = base.atoms.copy() if base else set()
        self.copies: list[_Context] = []
        self.parents: dict[_Context, None] = {}
        if base:
            base.copies.append(self)


class _Edges:
    """What can pass between a parent and a child."""

    def __init__(self, clauses: Clauses) -> None:
        self.upward = clauses.demanded | {DOUBT: DOUBT, CHOICE: CHOICE}
        """For atoms of a child, those that they give its parent."""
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
        self.offers: dict[int, dict[int, int]] = {}
        """For each edge, the atoms of a parent that matter to the child, with their hypotheses."""
        counted: defaultdict[int, set[int]] = defaultdict(set)
        for edge, existentials in self.existentials.items():
            self.offers[edge] = {}
            for implied in reachable([edge], above):
                self.offers[edge] |= read[implied]
                if implied in clauses.counted:
                    counted[implied] |= existentials
        self.offered: dict[int, list[int]] = {}
        """For each of those atoms, the edges to whose children it matters."""
        for edge, offers in self.offers.items():
            for atom in offers:
                self.offered.setdefault(atom, []).append(edge)

        self.rivals: dict[int, list[set[int]]] = {}
        """Groups of atoms, filed under each member, that give values to one counted role.

        An at-most restriction allows at least one value, so it can be broken only at an element
        that has two atoms of a group.
        """
        for edge, existentials in counted.items():
            group = clauses.value_sources(clauses.counted[edge], existentials)
            for atom in group if len(group) > 1 else ():
                self.rivals.setdefault(atom, []).append(group)


class Closure:
    """Derives atoms on demand, by all clauses but those of the axioms that are `removed`."""

    def __init__(
        self,
        clauses: Clauses,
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
        self._roots: dict[int, _Context] = {}
        self._children: dict[_Core, _Context] = {}
        self._users: dict[tuple[int, int], frozenset[int]] = {}
        self._unchanged: Callable[[int], _Context | None] = lambda _: None
        self._opening: set[int] = set()
        self._tasks: list[int | tuple[_Context, _Core]] = []
        """Atoms that need a context of their own, and contexts that need a child."""

    def of(self, atom: int) -> set[int]:
        """All that is derived for an element with this atom."""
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

    def leader(self, atom: int) -> int:
        """An atom that is as satisfiable: the one class that a class implies, if that is all."""
        clauses = self._clauses
        if atom not in clauses.triggers and atom not in clauses.disjoint:
            return TOP
        if (clause := clauses.only_clause(atom)) is None:
            return atom
        body, head, source, _ = clause
        is_plain = len(body) == len(head) == 1 and source not in self._removed
        return head[0] if is_plain and head[0] in clauses.classes else atom

    def without(self, removed: Collection[int], budget: Budget) -> Closure:
        """The closure of fewer axioms. It shares all that is known and that they leave alone."""
        other = Closure(self._clauses, budget, removed, self._choice, self._edges)
        changed = {
            atom for source in removed for c in self._clauses.of_axiom(source) for atom in c.body
        }
        other._rules = Memo(lambda a: other._index(a) if a in changed else self._rules[a])
        users = frozenset().union(*map(self.users, removed))
        known = self._roots.copy()
        other._unchanged = lambda atom: None if atom in users else known.get(atom)
        return other

    def guessing(self, choice: slice, budget: Budget) -> Closure:
        """The closure that reads each disjunction as its disjunct of this index.

        There, only the absence of ⊥ and `DOUBT` proves anything.
        """
        other = Closure(self._clauses, budget, self._removed, choice, self._edges)
        disjunctive = self._clauses.disjunctive
        other._rules = Memo(lambda a: other._index(a) if a in disjunctive else self._rules[a])
        other._ranges = self._ranges
        return other

    def users(self, source: int) -> frozenset[int]:
        """The atoms asked about so far in whose trees a clause of an axiom applies."""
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
        """Whether an axiom derives nothing but ⊥ and doubts, as a disjointness does."""
        return all(len(clause.head) != 1 for clause in self._clauses.of_axiom(source))

    # ---- Contexts

    def _open(self, atom: int) -> None:
        """Give an atom its context, once the classes that it is stated to imply have theirs."""
        roots = self._roots
        if atom in roots:
            return
        if finished := self._unchanged(atom):
            self._opening.add(atom)
            roots[atom] = _Context(None, atom)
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
        roots[atom] = _Context(base, atom)
        self._derive(roots[atom], [atom, TOP])

    def _link(self, parent: _Context, core: _Core) -> None:
        child = self._children.get(core)
        if child is None:
            existential, hypotheses = core
            edge, filler, *is_individual = self._clauses.cores[existential]
            if len(self._children) > _CONTEXTS_PER_ATOM * self._clauses.atom_count:
                self._derive(parent, [DOUBT])  # Hypotheses can combine in exponentially many ways.
                return
            if is_individual and filler not in self._opening:
                self._tasks += ((parent, core), filler)
                return
            child = self._children[core] = _Context(self._roots.get(filler))
            self._derive(child, [edge, filler, *is_individual, *hypotheses])
        if parent not in child.parents:
            child.parents[parent] = None
            if demands := self._upward.keys() & child.atoms:
                self._derive(parent, [self._upward[demand] for demand in demands])

    def _derive(self, first: _Context, atoms_of_first: list[int]) -> None:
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
            if rivals and DOUBT not in atoms:
                groups = (group for atom in rivals.keys() & new for group in rivals[atom])
                if any(len(group & atoms) > 1 for group in groups):
                    agenda.append((context, [DOUBT]))
            if self._clauses.data_ranges and (clashes := self._range_clashes(atoms, new)):
                agenda.append((context, clashes))
            if context.copies:
                agenda += [(copy, new.copy()) for copy in context.copies]
            if context.parents and (demands := [upward[a] for a in new if a in upward]):
                agenda += [(parent, demands.copy()) for parent in context.parents]

    def _ask_for_children(self, context: _Context, new: list[int]) -> None:
        cores, atoms, edges = self._clauses.cores, context.atoms, self._edges
        existentials = cores.keys() & new
        if offered := edges.offered.keys() & new:
            for edge in {edge for atom in offered for edge in edges.offered[atom]}:
                existentials |= edges.existentials[edge] & atoms
        for existential in existentials:
            offers = edges.offers[cores[existential][0]]
            hypotheses = [offers[atom] for atom in offers.keys() & atoms] if offers else ()
            self._tasks.append((context, (existential, frozenset(hypotheses))))

    def _range_clashes(self, atoms: set[int], new: list[int]) -> list[int]:
        ranges = self._clauses.data_ranges.keys()
        return [
            DOUBT if clause.doubt else BOTTOM
            for atom in ranges & new
            for clause in self._ranges.clauses(atom, (ranges & atoms) - {atom})
        ]

    # ---- Clauses

    def _index(self, atom: int) -> _Rules:
        removed = self._removed
        heads: list[int] = []
        pairs: dict[int, tuple[int, ...]] = {}
        if disjoint := self._clauses.disjoint.get(atom):
            pairs = dict.fromkeys(disjoint, (BOTTOM,))
            if removed and not removed.isdisjoint(disjoint.values()):
                pairs = {other: (BOTTOM,) for other in disjoint if disjoint[other] not in removed}
        longer: dict[int, list[Clause]] = {}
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

    def _heads(self, clause: Clause) -> tuple[int, ...]:
        """The atoms that this closure derives when the body of a clause holds."""
        head = clause.head
        if len(head) == 1:
            return head
        if not head:
            return (DOUBT,) if clause.doubt else (BOTTOM,)
        return (CHOICE,) if self._choice is None else head[self._choice]
