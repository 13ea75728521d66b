"""The deterministic rules of the tableau.

They read the tables of `Terminology`. When a concept enters a label:

    unfold    C(x), C ⊑ D                  ⊢  D(x)    this includes C ⊓ D ⊑ C
    pair      C(x), D(x), C ⊓ D ⊑ E        ⊢  E(x)
    unit      (C ⊔ D)(x), ¬C(x)            ⊢  D(x)
    ∀         (∀r.C)(x), r(x, y)           ⊢  C(y)
    value     (∃r.{a})(x)                  ⊢  r(x, a)
    nominal   {a}(x), {a}(y)               ⊢  x = y
    self      (∃r.Self)(x)                 ⊢  r(x, x)

When a link is added, the ∀ rule again, and:

    domain    r(x, y), ∃r.⊤ ⊑ D            ⊢  D(x)    a range is the domain of r⁻
    loop      r(x, x)                      ⊢  (∃r.Self)(x)
    disjoint  r(x, y), s(x, y), r ⊓ s ⊑ ⊥  ⊢  clash

Role chains need no rule, since they are compiled into the unfolding of ∀r.C. Whatever may need a
choice or a new individual is put on an agenda for `search`.
"""

from __future__ import annotations

from elasp.budget import Budget
from elasp.normalize.concepts import (
    AT_LEAST,
    AT_MOST,
    DATA,
    NOMINAL,
    ONLY,
    OR,
    SELF,
)
from elasp.tableau.graph import Clash, CompletionGraph, Dependencies, Node
from elasp.tableau.values import ConcreteDomain


class Propagation:
    """Applies the rules to whatever is new in a graph, and keeps the agendas of the other work."""

    def __init__(self, graph: CompletionGraph, budget: Budget) -> None:
        self.values = ConcreteDomain(graph, budget)
        self.nominal_roots: dict[int, Node] = {}
        """The root that each nominal stands for."""
        self.settled: set[tuple[Node, int]] = set()
        """At-least restrictions and disjunctions that the caller knows to be satisfied."""
        self.counts = graph.agenda()
        """A node and one of its at-most restrictions, which may be exceeded."""
        self.value_checks = graph.agenda()
        """A node whose data children have changed."""
        self.enumerations = graph.agenda()
        """Disjunctions of nominals. A node is merged before it makes any other choice."""
        self.disjunctions = graph.agenda()
        """A node and a disjunction that may need a choice."""
        self.existentials = graph.agenda()
        """A node and an at-least restriction that may need new children."""
        self._graph, self._budget = graph, budget
        self._terminology = graph.terminology
        self._concepts = graph.terminology.concepts

    def saturate(self) -> None:
        """Apply the rules until none adds anything, or one raises `Clash`."""
        new_concepts, new_links = self._graph.new_concepts, self._graph.new_links
        while True:
            if new_concepts.done < len(new_concepts):
                self._unfold()
            if new_links.done == len(new_links):
                return
            new_links.done += 1
            if not new_links.done % 1024:
                self._budget.check()
            self._follow(*new_links[new_links.done - 1])

    def _unfold(self) -> None:
        """Apply the rules to each new concept. This loop is hot, so `graph.add` is inlined."""
        graph, terminology = self._graph, self._terminology
        new_concepts, add = graph.new_concepts, graph.add
        unfolding, pairs, subs = terminology.unfolding, terminology.pairs, terminology.roles.subs
        shortened_by, counted_by = terminology.shortened_by, terminology.counted_by
        kinds, restriction = self._concepts.kind, self._concepts.restriction
        done = new_concepts.done
        while done < len(new_concepts):
            node, concept = new_concepts[done]
            done += 1
            if not node.alive:
                continue
            label = node.label
            why = label[concept]
            for implied in unfolding[concept]:
                if implied not in label:
                    if implied ^ 1 in label:
                        raise Clash(why | label[implied ^ 1])
                    label[implied] = why
                    new_concepts.append((node, implied))
            if concept in pairs:
                partners = pairs[concept]
                for partner in partners.keys() & label.keys():
                    for implied in partners[partner]:
                        add(node, implied, why | label[partner])
            if concept in shortened_by:
                for disjunction in shortened_by[concept].keys() & label.keys():
                    self._resolve(node, disjunction)
            if concept in counted_by:
                for neighbour in node.links:
                    bounds = counted_by[concept].keys() & neighbour.label.keys()
                    self.counts += [(neighbour, bound) for bound in bounds]
            kind = kinds[concept]
            if kind == ONLY:
                _, role, filler = restriction[concept]
                concerned = subs[role]
                for neighbour, roles in node.links.items():
                    for told in roles:
                        if told in concerned:
                            add(neighbour, filler, why | roles[told])
                            break
            elif kind >= OR:
                self._expand(node, concept, why)
        new_concepts.done = done

    def wake(self, node: Node) -> None:
        """Put on the agendas the disjunctions and at-least restrictions of a root that slept."""
        self._graph.set(node, "awake", True)
        for concept in node.label:
            if (node, concept) in self.settled:
                continue
            if concept in self._terminology.options:
                self._await_choice(node, concept)
            elif self._concepts.kind[concept] == AT_LEAST:
                self.existentials.append((node, concept))

    def _await_choice(self, node: Node, disjunction: int) -> None:
        is_enumeration = self._concepts.kind[self._terminology.options[disjunction][0]] == NOMINAL
        (self.enumerations if is_enumeration else self.disjunctions).append((node, disjunction))

    def nominal_root(self, nominal: int) -> tuple[Node, Dependencies]:
        """The root that has a nominal in its label, and why it has. It is made if there is none."""
        if nominal not in self.nominal_roots:
            self._graph.put(self.nominal_roots, nominal, self._graph.new_node(None, 0))
            self._graph.add(self.nominal_roots[nominal], nominal, 0)
        node, _ = self.nominal_roots[nominal].find()
        return node, node.label[nominal]

    def check_values(self, node: Node) -> None:
        """Queue a check of a data node and its siblings, if any of them may have to differ."""
        if node.groups or self._terminology.roles.disjoint:
            self.value_checks.append(node.parent)

    def _expand(self, node: Node, concept: int, why: Dependencies) -> None:
        """Apply or queue the rule for a new concept that needs more than unfolding and is no ∀."""
        graph, kind = self._graph, self._concepts.kind[concept]
        number, role, filler = self._concepts.restriction[concept]
        if kind == AT_LEAST:
            if self.settled and (node, concept) in self.settled:
                return
            target = self._concepts.kind[filler] if number == 1 else None
            if target == NOMINAL:
                holder, identity = self.nominal_root(filler)
                graph.link(node, role, holder, why | identity)
            elif target == DATA and self._terminology.ranges.value_of(filler) is not None:
                self.give_value(node, role, filler, why)
            elif node.awake:
                self.existentials.append((node, concept))
        elif kind == OR:
            if (
                concept in self._terminology.options
                and not self._resolve(node, concept)
                and node.awake
            ):
                self._await_choice(node, concept)
        elif kind == AT_MOST:
            if node.links:
                self.counts.append((node, concept))
        elif kind == NOMINAL:
            if concept not in self.nominal_roots and node.parent is None:
                graph.put(self.nominal_roots, concept, node)
            holder, identity = self.nominal_root(concept)
            if holder is not node:
                graph.merge(holder, node, why | identity)
        elif kind == DATA:
            self.values.restrict(node, concept)
            self.check_values(node)
        elif kind == SELF:
            graph.link(node, role, node, why)

    def give_value(self, node: Node, role: int, constant: int, why: Dependencies) -> None:
        """Link a node to its child for a constant data value, which is made if there is none."""
        value = next((n for n in node.links if constant in n.label), None)
        if value is None:
            value = self._graph.new_node(node, why, is_data=True)
            self._graph.add(value, constant, why)
        self._graph.link(node, role, value, why | value.label[constant])

    def _resolve(self, node: Node, disjunction: int) -> bool:
        """Unit propagation. True if the disjunction needs no choice."""
        label = node.label
        why, last = label[disjunction], None
        for option in self._terminology.options[disjunction]:
            if option in label:
                return True
            if option ^ 1 in label:
                why |= label[option ^ 1]
            elif last is None:
                last = option
            else:
                return False
        if last is None:
            raise Clash(why)
        self._graph.add(node, last, why)
        return True

    def _follow(self, source: Node, role: int, target: Node) -> None:
        """Apply the rules to a new link, at both of its ends."""
        if not (source.alive and target.alive):
            return
        terminology, add = self._terminology, self._graph.add
        told = source.links[target]
        why = told[role]
        if terminology.roles.disjoint:
            excluded = terminology.roles.excluded[role]
            for other, reason in told.items():
                if other in excluded:
                    raise Clash(why | reason)
        if source is target:
            for sup in sorted(terminology.roles.supers[role]):
                add(source, self._concepts.has_self(sup), why)
        for near, seen_as, far in ((source, role, target), (target, role ^ 1, source)):
            label = near.label
            for concept in terminology.link_domain[seen_as]:
                if concept not in label:
                    add(near, concept, why)
            for concept in terminology.restrictions_by_role[seen_as].keys() & label.keys():
                if self._concepts.kind[concept] == ONLY:
                    add(far, self._concepts.restriction[concept][2], why | label[concept])
                else:
                    self.counts.append((near, concept))
            if near.is_data:
                self.check_values(near)
