"""Clauses about one element of a tree-shaped model, and how they pass atoms along its edges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from elasp import model as m
from elasp.debug.hierarchy import GIVEN, RoleHierarchy, flip
from elasp.structures.memo import Memo

TOP, BOTTOM = 0, 1
"""The atoms of owl:Thing and owl:Nothing. An element that is a data value does not have TOP."""


class TreeClause(NamedTuple):
    """If an element has all atoms of the body, it has one of the head. An empty head is ⊥.

    `source` is the position of the axiom that the clause comes from. A *fallback* clause has an
    empty head too, but says only that the clauses cannot decide this element, so the tableau must.
    """

    body: tuple[int, ...]
    head: tuple[int, ...]
    source: int = GIVEN
    is_fallback: bool = False


class ClauseSet:
    """Numbered atoms, and clauses. `triggers` lists each clause under every atom of its body.

    An atom is something that holds of one element. Besides those for class expressions, three kinds
    relate the element to its parent:

      edge          "the parent is linked to this element by the role r"
      hypothesis    "the parent has the atom a", which is `hypothesis_of[a]`
      demand        "the parent must have the atom a", which is `demand_of[a]`

    So A ⊑ ∀r.B becomes edge(r) ∧ hypothesis(A) → B for a child, and edge(r⁻) ∧ A → demand(B) for
    the parent.
    """

    def __init__(self, roles: RoleHierarchy) -> None:
        self.all: list[TreeClause] = []
        self.triggers: defaultdict[int, list[TreeClause]] = defaultdict(list)
        self.disjoint: defaultdict[int, dict[int, int]] = defaultdict(dict)
        """`disjoint[a][b]` is the source of a ⊓ b ⊑ ⊥, for the atoms of two named classes.

        Such clauses can be quadratically many, so they are kept here and not in `triggers`.
        """
        self.hypothesis_of: dict[int, int] = {}
        self.demand_of: dict[int, int] = {BOTTOM: BOTTOM}
        self.demanded: dict[int, int] = {BOTTOM: BOTTOM}
        self._atoms: dict[Hashable, int] = {m.THING: TOP, m.NOTHING: BOTTOM}
        self.edges: set[int] = set()
        self._roles = roles
        self._both_ways: Memo[m.Property, tuple[int, int]]
        self._both_ways = Memo(lambda role: (self._edge(role), self._edge(flip(role))))
        self._synonyms = Memo(roles.synonyms)
        for sub, sup, source in roles.inclusions:
            self._add([self._edge(sub)], [self._edge(sup)], source)

    def atom(self, key: Hashable) -> int:
        """The number of the atom for a class or any other key. A new key gets the next number."""
        return self._atoms.setdefault(key, len(self._atoms))

    def fired(self, atom: int, atoms: set[int]) -> list[TreeClause]:
        """The clauses whose body includes `atom`, and lies within `atoms`."""
        found = [clause for clause in self.triggers.get(atom, ()) if atoms.issuperset(clause.body)]
        if sources := self.disjoint.get(atom):
            found += (TreeClause((atom, o), (), sources[o]) for o in sorted(sources.keys() & atoms))
        return found

    def only_clause(self, atom: int) -> TreeClause | None:
        """The clause with the atom in its body, if there is exactly one and it is in `triggers`."""
        clauses = self.triggers.get(atom, ())
        return clauses[0] if len(clauses) == 1 and atom not in self.disjoint else None

    # ---- Universal restrictions

    def _universal(self, role: m.Property, filler: int) -> int:
        """The atom of ∀role.filler, with the clauses that pass it along transitive subroles."""
        key = ("only", role, filler)
        if key in self._atoms:
            return self._atoms[key]
        if role in self._roles.automata:
            return self._automaton(role, filler)
        roles = [role]
        self.atom(key)
        for current in roles:
            atom = self._atoms["only", current, filler]
            self._pass_on(atom, current, filler, GIVEN)
            for source in self._roles.transitive.get(current, ()):
                self._pass_on(atom, current, atom, source)
            for sub, source in self._roles.composite_below(current):
                if ("only", sub, filler) not in self._atoms:
                    roles.append(sub)
                self._add([atom], [self.atom(("only", sub, filler))], source)
        return self._atoms[key]

    def _automaton(self, role: m.Property, filler: int) -> int:
        """The atom of ∀role.filler for a role above a chain.

        It is the first state of an automaton that accepts the paths which imply the role.
        """
        roles = self._roles
        states = {
            each: (
                self.atom(("before", each, role, filler)),
                self.atom(("after", each, role, filler)),
            )
            for each in self._synonyms[role]
        }
        self._atoms["only", role, filler] = states[role][0]
        self._add([states[role][1]], [filler])
        for sup, (start, end) in states.items():
            self._pass_on(start, sup, end, GIVEN)
            for source in roles.transitive.get(sup, ()):
                self._add([end], [start], source)
            for sub, source in roles.composite_below(sup):
                if roles.are_synonyms(sub, sup, source):
                    self._add([start], [states[sub][0]], source)
                    self._add([states[sub][1]], [end], source)
                else:
                    self._add([start], [self._universal(sub, end)], source)
            for chain, source in roles.chains.get(sup, ()):
                first, last = start, end
                if chain[0] == sup:
                    first, chain = end, chain[1:]
                elif chain[-1] == sup:
                    last, chain = start, chain[:-1]
                for link in reversed(chain):
                    last = self._universal(link, last)
                self._add([first], [last], source)
        return states[role][0]

    def _restrict_all(self, role: m.Property, filler: int, source: int) -> None:
        """⊤ ⊑ ∀role.filler"""
        if role in self._roles.automata:
            self._add([TOP], [self._universal(role, filler)], source)
        else:
            self._pass_on(TOP, role, filler, source)

    # ---- Clauses

    def _pass_on(self, premise: int, role: m.Property, conclusion: int, source: int) -> None:
        """Add premise ⊑ ∀role.conclusion, as one clause for the children and one for the parent."""
        down, up = self._both_ways[role]
        parent, own = ([], []) if premise == TOP else ([self._hypothesis(premise)], [premise])
        self._add([down, *parent], [conclusion], source)
        self._add([up, *own], [self._demand(conclusion)], source)

    def _add(self, body: Sequence[int], head: Sequence[int], source: int = GIVEN) -> None:
        if len(body) > 1:
            body = list(dict.fromkeys(body))
        if len(head) > 1 or BOTTOM in head:
            head = [atom for atom in dict.fromkeys(head) if atom != BOTTOM]
        self._file(tuple.__new__(TreeClause, (tuple(body), tuple(head), source, False)))

    def _fall_back(self, body: Iterable[int], source: int = GIVEN) -> None:
        self._file(TreeClause(tuple(body), (), source, is_fallback=True))

    def _fall_back_on_role(self, role: m.Property, source: int) -> None:
        self._fall_back([self._edge(role)], source)
        self._fall_back([self._edge(flip(role))], source)

    def _file(self, clause: TreeClause) -> None:
        self.all.append(clause)
        for atom in clause.body:
            self.triggers[atom].append(clause)

    def _edge(self, role: m.Property) -> int:
        self.edges.add(edge := self.atom(("edge", role)))
        return edge

    def _speaks_of(self, role: m.Property) -> bool:
        return ("edge", role) in self._atoms or ("edge", flip(role)) in self._atoms

    def _hypothesis(self, atom: int) -> int:
        return self.hypothesis_of.setdefault(atom, self.atom(("parent has", atom)))

    def _demand(self, atom: int) -> int:
        demand = self.demand_of.setdefault(atom, self.atom(("parent needs", atom)))
        self.demanded[demand] = atom
        return demand
