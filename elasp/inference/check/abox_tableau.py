"""A tableau over the assertions (ABox) of some individuals, which takes and gives atoms."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial

from elasp.inference.check.model_reader import ModelReader
from elasp.normalize.atoms import SAME, Atom, Relation, Sort
from elasp.normalize.concepts import NOMINAL
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau

FEW_INDIVIDUALS = 300
"""So few can go into one tableau together."""


def fits_one_tableau(form: NormalForm) -> bool:
    """Whether the tableau alone decides consistency: few individuals, and nothing for Datalog."""
    has_facts = form.initial_concepts or form.assertions.properties
    has_chains = has_facts and form.weakening.leaves_links_to_datalog
    needs_datalog = form.clauses.all or form.irregular or has_chains
    return len(form.terms.individuals) < FEW_INDIVIDUALS and not needs_datalog


class ABoxTableau:
    """A tableau that starts with some individuals and all that is asserted of them.

    No assertion may link those individuals to any others.

    A property with chains may link two of them through unnamed individuals. To see such links, the
    subject gets the restriction ∀p.Mark, with a new class Mark of its own. It is then linked to
    whatever has that class.
    """

    def __init__(self, form: NormalForm, context: Context, individuals: Collection[int]) -> None:
        self.tableau = Tableau(context)
        self.roots: dict[int, Node] = {}
        self._budget = context.budget
        self._form, self._graph, self._concepts = form, self.tableau.graph, form.concepts
        self._marks: dict[tuple[int, int], int] = {}
        self._first_steps: Memo[int, frozenset[int]] = Memo(
            lambda role: form.roles.steps_towards(role) | form.roles.subs[role]
        )
        self._given: set[int] = set()
        self._additions: list[tuple[int, int]] = []
        self._start = self._graph.mark()
        self._is_contradictory = False
        self._extend(partial(self._load, individuals))

    def search(
        self,
        assumed: Sequence[Atom] = (),
        denied: Sequence[Atom] = (),
        unwanted: Sequence[Atom] = (),
        *,
        read: Collection[Relation] = (),
        first: Callable[[], object] | None = None,
    ) -> Dependencies | None:
        """Look for a model with the `assumed` atoms and without the `denied` ones.

        Gives None if there is one, and `reader` can then give the relations in `read`. Otherwise it
        gives the atoms to blame, as bits: bit i stands for the i-th of the assumed and then the
        denied.

        The `unwanted` atoms are made false where that is easy. `first` may add to the graph before
        any choice is made.
        """
        claims = [*map(self._affirm, assumed), *map(self._deny, denied)]
        wishes: dict[int, list[int]] = {x: [] for x, _ in reversed(claims)}
        for individual, concept in map(self._deny, unwanted):
            wishes.setdefault(individual, []).append(concept)

        def prepare() -> None:
            if first:
                first()
            for individual in {**wishes, **self.roots}:
                self.tableau.schedule(self.roots[individual], wishes.get(individual, ()))
            self._claim(claims)

        properties = sorted(relation.symbol for relation in read if relation.sort == Sort.LINK)
        chained = [property for property in properties if self._form.roles.chained_subs(property)]
        while True:
            if (conflict := self._run(prepare, len(claims))) is not None:
                return conflict
            self._mark_subjects(chained)
            if not self._additions:
                return None

    def affirm(self, atoms: Sequence[Atom]) -> None:
        """Let every search from now on start from these atoms, which must be entailed."""
        additions = [self._affirm(atom) for atom in atoms]
        self._additions += additions

    def near(self, atom: Atom, count: int) -> list[int]:
        """Up to `count` individuals, breadth first along asserted links from an atom's terms."""
        found = [term for term in dict.fromkeys(atom.terms) if term in self.roots]
        for individual in found:
            if len(found) >= count:
                break
            found += [x for x in self._neighbours[individual][:count] if x not in found]
        return found[:count]

    def probe(
        self, assumed: Sequence[Atom], denied: Sequence[Atom], individuals: Sequence[int]
    ) -> Dependencies | None:
        """Like `search`, but only these individuals make choices. So None proves nothing."""
        claims = [*map(self._affirm, assumed), *map(self._deny, denied)]

        def prepare() -> None:
            self.tableau.confine([self.roots[individual] for individual in individuals])
            self._claim(claims)

        return self._run(prepare, len(claims))

    def reader(self, relations: Collection[Relation]) -> ModelReader:
        """Access to some relations of the model that `search` has just found."""
        return ModelReader(
            self._form, self.tableau, self.roots, self._marks, relations, self._budget
        )

    @cached_property
    def _neighbours(self) -> dict[int, list[int]]:
        neighbours: dict[int, dict[int, None]] = {individual: {} for individual in self.roots}
        pairs = (
            pair
            for p in self._form.assertions.properties
            for pair in self._form.assertions.pairs(p)
        )
        for one, other in [*self._form.same, *pairs]:
            if other in neighbours:
                neighbours[one][other] = neighbours[other][one] = None
        return {individual: list(others) for individual, others in neighbours.items()}

    def _run(self, prepare: Callable[[], object], assumptions: int) -> Dependencies | None:
        if self._additions:
            self._extend(self._make_additions)
        if self._is_contradictory:
            return 0
        self._graph.undo(self._start)
        self.tableau.floor = assumptions
        return self.tableau.run(prepare)

    def _claim(self, claims: Sequence[tuple[int, int]]) -> None:
        for index, (individual, concept) in enumerate(claims):
            self._graph.add(self.roots[individual].find()[0], concept, 1 << index)

    def _load(self, individuals: Collection[int]) -> None:
        form, graph, roots = self._form, self._graph, self.roots
        for individual in sorted(individuals):
            roots[individual] = self.tableau.root()
        for individual, root in roots.items():
            if (nominal := self._concepts.known_atom(individual, NOMINAL)) is not None:
                graph.put(self.tableau.rules.nominal_roots, nominal, root)
                graph.add(root, nominal, 0)
        for concept, members in form.assertions.types.items():
            for individual in sorted(roots.keys() & members):
                graph.add(roots[individual], concept, 0)
        for role in form.assertions.properties:
            for subject, target in form.assertions.pairs(role):
                if target in roots:
                    graph.link(roots[subject], role, roots[target], 0)
                elif subject in roots:
                    graph.add(roots[subject], self._concepts.some(role, self._singleton(target)), 0)
        for index, group in enumerate(form.different):
            for individual in filter(roots.__contains__, group):
                graph.join(roots[individual], index, 0)
        for one, other in form.same:
            if one in roots and (first := roots[one].find()[0]) is not (
                second := roots[other].find()[0]
            ):
                graph.merge(first, second, 0)

    def _extend(self, prepare: Callable[[], object]) -> None:
        """Add to what every search starts from."""
        if not self._is_contradictory:
            self._graph.undo(self._start)
            self._is_contradictory = self.tableau.run(prepare, search=False) is not None
            self._start = self._graph.mark()

    def _make_additions(self) -> None:
        while self._additions:
            individual, concept = self._additions.pop()
            self._graph.add(self.roots[individual].find()[0], concept, 0)

    def _mark_subjects(self, properties: list[int]) -> None:
        """Give a mark to each individual where, in the graph as it is, a chain could start."""
        for individual, root in self.roots.items() if properties else ():
            roles = {role for told in root.find()[0].links.values() for role in told}
            for property in properties:
                if not roles.isdisjoint(self._first_steps[property]):
                    self._mark(property, individual)

    def _mark(self, property: int, subject: int) -> int:
        if (property, subject) not in self._marks:
            mark = self._marks[property, subject] = self._concepts.atom(
                ("reached", property, subject)
            )
            self._additions.append((subject, self._concepts.only(property, mark)))
        return self._marks[property, subject]

    def _singleton(self, term: int) -> int:
        if term in self._form.terms.values:
            return self._form.terminology.ranges.constant(term)
        nominal = self._concepts.atom(term, NOMINAL)
        if nominal not in self._given:
            self._given.add(nominal)
            self._additions.append((term, nominal))
        return nominal

    def _affirm(self, atom: Atom) -> tuple[int, int]:
        """The individual and the concept that together say the atom."""
        relation, (subject, *rest) = atom
        if relation.sort == Sort.MEMBER:
            return subject, relation.symbol
        target = self._singleton(rest[0])
        return subject, target if relation == SAME else self._concepts.some(relation.symbol, target)

    def _deny(self, atom: Atom) -> tuple[int, int]:
        (sort, symbol, _), terms = atom
        if sort == Sort.LINK and self._form.roles.chained_subs(symbol):
            return terms[1], self._mark(symbol, terms[0]) ^ 1
        individual, concept = self._affirm(atom)
        return individual, concept ^ 1
