"""The tableau on one kind of individual: what a model must add to its label, or why none can.

The label comes from a candidate model. The tableau decides its disjunctions and builds unnamed
successors for it. The nominals and some named neighbours are in the graph too, with their own
labels, so the result also shows what the completion would add to those.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from elasp.normalize.atoms import (
    INDIVIDUAL,
    SAME,
    Atom,
    Clause,
    Sort,
    X,
    link,
    linked,
    member,
    variables,
)
from elasp.normalize.concepts import AT_MOST, NOMINAL, SELF, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau

T = TypeVar("T")


def chosen(items: Sequence[T], bits: Dependencies) -> Iterator[T]:
    """The items whose bits are set."""
    while bits:
        lowest = bits & -bits
        yield items[lowest.bit_length() - 1]
        bits ^= lowest


class Neighbour(NamedTuple):
    """A named neighbour: a variable with its label, or else a nominal, a value or the subject."""

    term: int
    roles: tuple[int, ...]
    label: tuple[int, ...] = ()


class Kind(NamedTuple):
    """All that a completion depends on. Individuals of one kind share their completions.

    `label` is what their labels have in common. `unmet` are its undecided disjunctions, and the
    at-least restrictions that named neighbours do not satisfy. The `neighbours`
    are all those that the at-most restrictions in `opened` count.
    """

    subject: int
    """A variable, or a nominal's number."""
    label: tuple[int, ...]
    unmet: frozenset[int]
    opened: frozenset[int] = frozenset()
    neighbours: tuple[Neighbour, ...] = ()


class Hypotheses(NamedTuple):
    """What a test took to be true and to be false. Bit i of a dependency is the i-th of them."""

    kind: Kind
    premises: Sequence[Atom]
    denied: Sequence[Atom]

    def is_forced(self, why: Dependencies) -> bool:
        """Whether something with these dependencies follows from the hypotheses alone."""
        return not why >> len(self.premises) + len(self.denied)

    def lemma(self, why: Dependencies, *conclusions: Atom) -> Clause:
        """The clause that dependencies prove: those of a clash, or those of a forced conclusion.

        The premises that they name are its body. The denied atoms that they name join its head.
        """
        count, subject = len(self.premises), self.kind.subject
        body = [*chosen(self.premises, why & (1 << count) - 1)]
        head = [*chosen(self.denied, why >> count), *conclusions]
        linked_to = variables(*(atom for atom in body if atom.relation.sort == Sort.LINK))
        for term, roles, _ in self.kind.neighbours:
            if term < X and term not in linked_to and term in variables(*body, *head):
                body.append(linked(roles[0], subject, term))
        if X in variables(*head) and X not in variables(*body):
            body.append(INDIVIDUAL.of(X))
        return Clause(tuple(sorted(body)), tuple((atom,) for atom in sorted(head)))


class Completion(NamedTuple):
    """A complete graph for a kind, told by what it adds to named individuals."""

    hypotheses: Hypotheses
    concepts: Mapping[int, Dependencies]
    """What the subject gains."""
    atoms: Mapping[Atom, Dependencies]
    """Equalities, links and values of named individuals, and what the others gain."""
    counted: Mapping[int, int]
    """For each at-most restriction of the subject, how many neighbours in the graph it counts."""
    detours: frozenset[int] = frozenset()
    """The properties that a chain through an unnamed individual could add to named ones."""
    meets_nominals: bool = False
    sensitive_to: frozenset[int] = frozenset()
    """The concepts beyond the kind's label that would make a difference if the subject had them."""


class Refutation(NamedTuple):
    """There is no completion, as a clause explains."""

    lemma: Clause


class Entangled(NamedTuple):
    """A nominal counts unnamed individuals, so completions of different individuals interact."""


CompletionResult = Completion | Refutation | Entangled


class Completer:
    """Runs the tableau on kinds, in a graph that already holds the nominals with their labels.

    `uncertain` are the atoms of those labels that only the candidate has, so a lemma that uses one
    must keep it as a premise. For the `valued` data properties, a completion also lists the known
    values that an unnamed successor might take.
    """

    def __init__(
        self,
        form: NormalForm,
        context: Context,
        nominals: Mapping[int, tuple[int, ...]],
        uncertain: Sequence[Atom],
        different: Sequence[Collection[int]],
        valued: Collection[int],
    ) -> None:
        self._form, self._concepts, self._valued = form, form.concepts, valued
        self._tableau = Tableau(context, cache=set(context.cache))
        self._cached_detours: frozenset[int] | None = None
        """Those of the cached subtrees, once any of them reaches a nominal."""
        self._graph = graph = self._tableau.graph
        self._uncertain = uncertain
        self._memberships: Memo[int, Memo[int, Atom]] = Memo(
            lambda term: Memo(lambda concept: member(concept).of(term))
        )
        self._nominals = {
            name: graph.closed_root(dict.fromkeys((TOP, *label), 0))
            for name, label in nominals.items()
        }
        for index, ((_, concept, _), (name,)) in enumerate(uncertain):
            self._nominals[name].label[concept] = 1 << index
        for node in self._nominals.values():
            named = (concept for concept in node.label if self._concepts.kind[concept] == NOMINAL)
            self._tableau.rules.nominal_roots |= dict.fromkeys(named, node)
        for index, group in enumerate(different):
            for name in self._nominals.keys() & group:
                graph.join(self._nominals[name], index, 0)
        self._terms = {node: name for name, node in self._nominals.items()}
        self._start = graph.mark()
        self._outcomes: dict[tuple[Kind, frozenset[Atom]], CompletionResult] = {}

    def complete(self, kind: Kind, denied: frozenset[Atom]) -> CompletionResult:
        """A completion in which none of the denied atoms is derived."""
        if (kind, denied) not in self._outcomes:
            self._outcomes[kind, denied] = self._run(kind, sorted(denied))
        return self._outcomes[kind, denied]

    def strengthened(self, kind: Kind, lemma: Clause) -> list[Clause]:
        """For a disjunctive lemma about a kind, Horn lemmas for those conclusions that hold alone.

        If none does, this gives the lemma itself. A clash blames each denied atom that it met. So
        with A ⊑ C and B ⊑ C it may give A ⊔ B → A ∨ C, which starts a search, although A ⊔ B → C
        holds and is a rule for Datalog.
        """
        atoms = lemma.conclusions if len(lemma.head) > 1 else []
        outcomes = (self.complete(kind, frozenset({atom})) for atom in atoms)
        return [each.lemma for each in outcomes if isinstance(each, Refutation)] or [lemma]

    def _run(self, kind: Kind, denied: list[Atom]) -> CompletionResult:
        tableau, graph = self._tableau, self._graph
        graph.undo(self._start)
        graph.forbidden.clear()
        premises = [*self._uncertain]
        roots = self._nominals.copy()
        labels = [(n.term, n.label) for n in kind.neighbours if n.term < X]
        for term, label in [(X, kind.label)] * (kind.subject == X) + labels:
            roots[term] = graph.closed_root(self._assumed_label(term, label, premises))
        links = [(role, n.term) for n in kind.neighbours for role in n.roles]
        first_link = len(premises)
        premises += (linked(role, kind.subject, term) for role, term in links)
        subject, given = roots[kind.subject], set()

        def prepare() -> None:
            for index, (role, term) in enumerate(links, first_link):
                if term in roots:
                    graph.link(subject, role, roots[term], 1 << index)
                else:
                    tableau.rules.give_value(subject, role, self._constant(term), 1 << index)
            for index, atom in enumerate(denied, len(premises)):
                given.update(self._deny(atom, roots, 1 << index))
            graph.set(subject, "awake", False)  # Waking it lists the work in its label.
            tableau.schedule(subject)

        tableau.rules.settled = {(subject, c) for c in kind.label if c not in kind.unmet}
        tableau.floor = len(premises) + len(denied)
        hypotheses = Hypotheses(kind, premises, denied)
        if (conflict := tableau.run(prepare)) is not None:
            return Refutation(hypotheses.lemma(conflict))
        return self._read(hypotheses, roots, given)

    def _assumed_label(
        self, term: int, concepts: Sequence[int], premises: list[Atom]
    ) -> dict[int, Dependencies]:
        label = {concept: 1 << index for index, concept in enumerate(concepts, len(premises))}
        premises += map(self._memberships[term].__getitem__, concepts)
        return label | dict.fromkeys((TOP, *self._form.terminology.universal), 0)

    def _constant(self, value: int) -> int:
        return self._form.terminology.ranges.constant(value)

    def _deny(self, atom: Atom, roots: Mapping[int, Node], bit: Dependencies) -> list[int]:
        """Make deriving an atom a clash. Gives the concepts that this takes."""
        graph, symbol, root = self._graph, atom.relation.symbol, roots[atom.terms[0]]
        if atom.relation == SAME:
            for term in atom.terms:
                graph.join(roots[term], atom, bit)
            return []
        if atom.relation.sort == Sort.MEMBER:
            concept = self._form.terminology.lacks(symbol)
        elif (end := roots.get(atom.terms[1])) is None:
            concept = self._concepts.only(symbol, self._constant(atom.terms[1]) ^ 1)
        else:
            graph.forbidden[root, symbol, end] = graph.forbidden[end, symbol ^ 1, root] = bit
            return []
        graph.add(root, concept, bit)
        return [concept]

    def _read(
        self, hypotheses: Hypotheses, roots: dict[int, Node], given: set[int]
    ) -> CompletionResult:
        """What the complete graph adds to the named individuals in it."""
        graph, kinds = self._graph, self._concepts.kind
        terms = self._terms | {node: term for term, node in roots.items() if term < 0}
        equalities = {}
        for node, term in terms.items():
            if node.merged and node.merged[0] in terms:
                equalities[SAME.of(terms[node.merged[0]], term)] = node.merged[1]
        if equalities:
            return Completion(hypotheses, {}, equalities, {})
        unnamed = [node for node in graph.nodes[len(roots) :] if node.alive]
        if any(node.parent is None for node in unnamed):
            return Entangled()

        subject = roots[hypotheses.kind.subject]
        concepts, atoms = {}, {}
        for node, concept in graph.new_concepts:
            if node in terms and concept not in given and kinds[concept] != SELF:
                if node is subject:
                    concepts[concept] = node.label[concept]
                else:
                    atoms[member(concept).of(terms[node])] = node.label[concept]
        met = {node for source, _, target in graph.new_links for node in (source, target)}
        named = [node for node in terms if node in met]
        for node in named:
            atoms |= self._links_from(node, terms, node is subject)
        counted = {
            bound: self._count(subject, bound) for bound in subject.label if kinds[bound] == AT_MOST
        }
        detours = frozenset(role for node in named for role in self._detours(node))
        meets_nominals = any(node in self._terms for node in named)
        if self._cached_detours is not None and None in self._tableau.blocked.values():
            detours, meets_nominals = detours | self._cached_detours, True
        roots_stay = not any(node in self._terms for node, _ in graph.new_concepts)
        self._tableau.blocking.remember(unnamed, self._tableau.blocked, roots_stay=roots_stay)
        if roots_stay and meets_nominals:
            own = (role for node in named if node in self._terms for role in self._detours(node))
            self._cached_detours = frozenset(own).union(self._cached_detours or ())
        sensitive_to = frozenset(self._concerned(subject)).difference(hypotheses.kind.label)
        return Completion(
            hypotheses, concepts, atoms, counted, detours, meets_nominals, sensitive_to
        )

    def _concerned(self, subject: Node) -> Iterator[int]:
        """The concepts that would interact with the completion, if the subject had them too."""
        terminology = self._form.terminology
        for node, concept in self._graph.new_concepts:
            if node is subject:
                yield from (concept, concept ^ 1, *terminology.pairs.get(concept, ()))
        for role in {role for roles in subject.links.values() for role in roles}:
            yield from terminology.restrictions_by_role[role]
        yield from terminology.counted_by if subject.links else ()

    def _links_from(
        self, root: Node, terms: Mapping[Node, int], with_values: bool
    ) -> dict[Atom, Dependencies]:
        """Its links to named individuals, and those to values that it has or might have."""
        atoms: dict[Atom, Dependencies] = {}
        values, supers = self._tableau.rules.values, self._form.roles.supers
        for node, roles in root.links.items():
            for role, why in roles.items():
                if node in terms and not role & 1:
                    atoms[link(role).of(terms[root], terms[node])] = why
                elif node.is_data and with_values:
                    constant = values.constant(node)
                    guess = 1 << self._tableau.floor
                    reason = why | (guess if constant is None else node.label[constant])
                    for above in supers[role].intersection(self._valued):
                        is_key = above in self._form.clauses.key_properties
                        for value in values.possible(node, is_key):
                            atoms[link(above).of(terms[root], value)] = reason
        return atoms

    def _count(self, root: Node, bound: int) -> int:
        _, role, qualifier = self._concepts.restriction[bound]
        neighbours = self._graph.neighbours(root, role)
        return sum(node.weight for node, _ in neighbours if qualifier in node.label)

    def _detours(self, root: Node) -> Iterator[int]:
        """The properties that could link named individuals by a chain through unnamed ones.

        Such a chain goes to a child and comes back, or enters a nominal from another individual's
        tree.
        """
        through = self._form.roles.chains_through
        for node, told in root.links.items() if self._form.roles.chains else ():
            if node.parent is not None and not node.is_data:
                down, up = through(told), through(role ^ 1 for role in told)
                yield from down & up if node.parent is root else down | up
