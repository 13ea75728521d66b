"""The atoms about named individuals in a complete tableau, each with its dependencies.

An unnamed data value counts as each known value that it might be.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from elasp.budget import Budget
from elasp.normalize.atoms import SAME, Atom, Relation, Sort, link, member
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Tableau

Links = dict[tuple[int, Node | int], Dependencies]
"""By property and target, which is a node or a value."""


class ModelReader:
    """Some relations of one model. It is valid until the tableau runs again.

    `marks` holds, by chained property and subject, the concept of whatever that subject reaches.
    """

    def __init__(
        self,
        form: NormalForm,
        tableau: Tableau,
        roots: dict[int, Node],
        marks: dict[tuple[int, int], int],
        relations: Collection[Relation],
        budget: Budget,
    ) -> None:
        self._budget = budget
        self._form, self._tableau, self._marks, self._relations = form, tableau, marks, relations
        self._places = {individual: root.find() for individual, root in roots.items()}
        self._links: Memo[Node, Links] = Memo(self._links_from)
        supers, is_chained = form.roles.supers, form.roles.chained_subs
        self._implied: Memo[int, list[int]] = Memo(
            lambda role: [
                p for p in supers[role] if link(p) in relations and not is_chained(p) and not p & 1
            ]
        )

    def atoms(self) -> dict[Atom, Dependencies]:
        """All atoms of the relations. Individuals that the model merges each get them all."""
        named: dict[Node | int, list[tuple[int, Dependencies]]] = {}
        for individual, (node, why) in self._places.items():
            named.setdefault(node, []).append((individual, why))
        classes = {r.symbol: None for r in self._relations if r.sort == Sort.MEMBER}
        marks = {mark: key for key, mark in self._marks.items() if link(key[0]) in self._relations}
        atoms: dict[Atom, Dependencies] = {}
        for x, (node, why) in self._places.items():
            self._budget.check()
            for concept in classes.keys() & node.label.keys():
                atoms[member(concept).of(x)] = why | node.label[concept]
            for mark in marks.keys() & node.label.keys():
                property, subject = marks[mark]
                atoms[link(property).of(subject, x)] = why | node.label[mark]
            for (property, target), linking in self._links[node].items():
                for y, reason in (
                    [(target, 0)] if isinstance(target, int) else named.get(target, ())
                ):
                    atoms[link(property).of(x, y)] = why | linking | reason
            if SAME in self._relations:
                atoms |= {SAME.of(x, y): why | reason for y, reason in named[node] if y != x}
        return atoms

    def among(self, atoms: Iterable[Atom]) -> dict[Atom, Dependencies]:
        """Those of some atoms that `atoms` would list."""
        return {
            atom: why
            for atom in atoms
            if (why := self._why(atom.relation, *atom.terms)) is not None
        }

    def _why(self, relation: Relation, x: int, y: int = -1) -> Dependencies | None:
        symbol = relation.symbol
        node, why = self._places[x]
        target, identity = self._places.get(y, (None, 0))
        if relation.sort == Sort.MEMBER:
            reason = node.label.get(symbol)
        elif relation == SAME:
            reason = 0 if target is node else None
        elif target and (symbol, x) in self._marks:
            why, reason = 0, target.label.get(self._marks[symbol, x])
        else:
            reason = self._links[node].get((symbol, target or y))
        return None if reason is None else why | identity | reason

    def _links_from(self, node: Node) -> Links:
        links: Links = {}
        for neighbour, roles in node.links.items():
            for role, why in roles.items():
                for property in self._implied[role]:
                    for target, reason in self._targets(property, neighbour):
                        known = links.get((property, target), why | reason)
                        links[property, target] = min(known, why | reason)
        return links

    def _targets(self, property: int, node: Node) -> Iterator[tuple[Node | int, Dependencies]]:
        if not node.is_data:
            yield node, 0
            return
        values = self._tableau.rules.values
        constant = values.constant(node)
        guess = 1 << self._tableau.floor  # A bit that no assumption has
        why = guess if constant is None else node.label[constant]
        for value in values.possible(node, property in self._form.clauses.key_properties):
            yield value, why
