"""Matches single atoms against the certain facts, which it asks the engine for as needed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice

from elasp import model as m
from elasp.budget import Budget
from elasp.data import IllTyped, Space, TooLarge, Unsupported, literal_of, space_of, value_of
from elasp.data.builtins import evaluate
from elasp.errors import InputError
from elasp.inference.answers import Anchored, Demand, Facts
from elasp.inference.engine import Engine

Binding = dict[m.Variable, m.Term]
Row = tuple[m.Term, ...]
EngineFactory = Callable[[m.KnowledgeBase], Engine]

MOST_BINDINGS = 2_000
"""At most this many partial matches of a body are carried on to its next atom."""

_MOST_ANCHORS = 20
_MOST_PROBES = 100
_MOST_DIFFERENCES = 12
_GIVEN, _ANSWER = m.Predicate("urn:elasp:given"), m.Predicate("urn:elasp:answer")
_RESULT = m.Variable("elasp_result")


def instantiated(atom: m.Atom, binding: Binding) -> m.Atom:
    """The atom with the values of its bound variables."""
    return atom.replace(lambda part: binding.get(part) if isinstance(part, m.Variable) else None)


def unified(terms: Sequence[m.Term], row: Sequence[m.Term], binding: Binding) -> Binding | None:
    """The binding, extended so that the terms equal the row, or None if they cannot.

    A variable in the row matches any term. Literals are compared by their values.
    """
    if len(terms) != len(row):
        return None
    extended = dict(binding)
    for term, value in zip(terms, row, strict=True):
        if not isinstance(value, m.Variable):
            known = extended.setdefault(term, value) if isinstance(term, m.Variable) else term
            if known != value and _canonical(known) != _canonical(value):
                return None
    return extended


@lru_cache(maxsize=4096)
def _canonical(term: m.Term) -> m.Term:
    with suppress(IllTyped):
        if isinstance(term, m.Literal):
            return literal_of(value_of(term))
    return term


class _Table:
    """Rows, with an index for each column that has been looked up."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = list(rows)
        self._indexes: dict[int, dict[m.Term, list[Row]]] = {}

    def like(self, pattern: Row) -> Sequence[Row]:
        """The rows that agree with the first constant of a pattern. The caller checks the rest."""
        for place, term in enumerate(pattern):
            if not isinstance(term, m.Variable):
                if place not in self._indexes:
                    index = self._indexes[place] = defaultdict(list)
                    for row in self._rows:
                        index[_canonical(row[place])].append(row)
                return self._indexes[place].get(_canonical(term), ())
        return self._rows


class AtomMatcher:
    """Matches atoms against what is certain in `knowledge`. Raises `Stopped` when the time is up.

    `engine` reasons over `knowledge`. `new_engine` makes one for it with some rules added.
    """

    def __init__(
        self, knowledge: m.KnowledgeBase, engine: Engine, new_engine: EngineFactory, budget: Budget
    ) -> None:
        self.knowledge, self.engine = knowledge, engine
        self._new_engine, self._budget = new_engine, budget
        self._tables: dict[object, _Table] = {}

    def holds(self, atom: m.Atom) -> bool:
        """Whether an atom, other than a subquery, has a certain match."""
        return bool(self.extended(atom, [{}]))

    def extended(self, atom: m.Atom, bindings: list[Binding]) -> list[Binding]:
        """The extensions of the bindings under which an atom holds. It must not be a subquery.

        A built-in needs its inputs bound, and a data range or a difference all its terms.
        """
        patterns = [instantiated(atom, binding).terms for binding in bindings]
        pairs = zip(self._rows(atom, patterns), bindings, strict=False)
        found = (unified(atom.terms, row, binding) for rows, binding in pairs for row in rows)
        return list(islice((each for each in found if each is not None), MOST_BINDINGS))

    def results(
        self, atom: m.Subquery, shared: Sequence[m.Variable], bindings: list[Binding]
    ) -> list[tuple[Binding, Row]]:
        """The bindings under which a subquery holds, each with the aggregate's value, if any.

        `shared` are the variables that it takes from the bindings. It is evaluated by a new engine,
        as the body of a rule that runs once for each binding.
        """
        keys = [tuple(_canonical(each[v]) for v in shared) for each in bindings[:_MOST_PROBES]]
        answer: Row = tuple(shared)
        if isinstance(atom, m.AggregateAtom):
            atom = m.AggregateAtom(atom.function, _RESULT, atom.terms, atom.atoms)
            answer += (_RESULT,)
        rules = [m.Rule((), ((m.PredicateAtom(_GIVEN, key),),)) for key in keys]
        body = (m.PredicateAtom(_GIVEN, tuple(shared)), atom)
        rules.append(m.Rule(body, ((m.PredicateAtom(_ANSWER, answer),),)))
        probe = self._new_engine(self.knowledge.adding(m.KnowledgeBase(dict.fromkeys(rules, ""))))
        rows = self._ask(Demand(predicates=frozenset({_ANSWER})), probe).predicates.get(_ANSWER, ())
        values = {tuple(map(_canonical, row[: len(shared)])): row[len(shared) :] for row in rows}
        return [
            (each, values[key]) for each, key in zip(bindings, keys, strict=False) if key in values
        ]

    def space(self, data_range: m.Expression) -> Space:
        """The values of a data range. Raises `Unsupported` or `IllTyped`."""
        return space_of(data_range, self._datatypes)

    @cached_property
    def _datatypes(self) -> dict[m.Datatype, m.Expression]:
        axioms = self.knowledge.tabulated[1]
        return {a.datatype: a.range for a in axioms if isinstance(a, m.DatatypeDefinition)}

    def _rows(self, atom: m.Atom, patterns: list[Row]) -> Iterator[Sequence[Row]]:
        """For each pattern, at least the rows of the atom's relation that fit it."""
        match atom:
            case m.PropertyAtom(m.ObjectProperty() | m.DataProperty() as property):
                return self._links(property, patterns)
            case m.BuiltinAtom() | m.DataRangeAtom():
                return (self._computed(atom, pattern) for pattern in patterns)
            case m.DifferentAtom():
                return ([pair] * self._differ(pair) for pair in patterns[:_MOST_DIFFERENCES])
            case m.SameAtom():
                table = self._table(m.SameAtom, lambda: self._ask(Demand(same=True)).same)
                return ([*((term, term) for term in p), *table.like(p)] for p in patterns)
            case m.ClassAtom(type):
                demand = Demand(types=frozenset({type}))
                table = self._table(type, lambda: zip(self._ask(demand).types.get(type, ())))
            case m.PredicateAtom(name):
                demand = Demand(predicates=frozenset({name}))
                table = self._table(name, lambda: self._ask(demand).predicates.get(name, ()))
        return map(table.like, patterns)

    def _links(
        self, property: m.ObjectProperty | m.DataProperty, patterns: list[Row]
    ) -> Iterator[Sequence[Row]]:
        """The rows of a property. If the patterns name few individuals, only theirs are fetched."""

        def anchor(subject: m.Term, target: m.Term) -> Anchored | None:
            if isinstance(subject, m.NamedIndividual):
                return Anchored(property, subject)
            return (
                Anchored(property, None, target) if isinstance(target, m.NamedIndividual) else None
            )

        def links(demand: Demand) -> Sequence[Row]:
            facts = self._ask(demand)
            if isinstance(property, m.DataProperty):
                return facts.values.get(property, ())
            return facts.links.get(property, ())

        anchors = [anchor(*pattern) for pattern in patterns]
        if property in self._tables or None in anchors or len(set(anchors)) > _MOST_ANCHORS:
            table = self._table(property, lambda: links(Demand(properties=frozenset({property}))))
            return map(table.like, patterns)
        if new := frozenset(each for each in anchors if each and each not in self._tables):
            self._tables.update(dict.fromkeys(new, _Table(links(Demand(anchored=new)))))
        return (self._tables[each].like(p) for each, p in zip(anchors, patterns, strict=True))

    def _computed(self, atom: m.BuiltinAtom | m.DataRangeAtom, pattern: Row) -> list[Row]:
        self._budget.check()
        if any(isinstance(term, m.Individual) for term in pattern):
            return []
        # The caller's functions may raise here, since the atoms that guard them may have failed.
        with suppress(IllTyped, Unsupported, TooLarge, InputError):
            values = [value_of(term) if isinstance(term, m.Literal) else None for term in pattern]
            if isinstance(atom, m.DataRangeAtom):
                return [pattern] * (values[0] is not None and values[0] in self.space(atom.range))
            return [tuple(map(literal_of, row)) for row in evaluate(atom.iri, values)]
        return []

    def _differ(self, pair: Row) -> bool:
        individuals = {term for term in pair if isinstance(term, m.Individual)}
        if len(individuals) < 2:
            return False
        verdict = self.engine.entails([m.DifferentIndividuals(tuple(individuals))])
        self._budget.check()
        return bool(verdict.holds)

    def _table(self, key: object, rows: Callable[[], Iterable[Row]]) -> _Table:
        if key not in self._tables:
            self._tables[key] = _Table(rows())
        return self._tables[key]

    def _ask(self, demand: Demand, engine: Engine | None = None) -> Facts:
        """The certain facts of a demand. Raises `Stopped` rather than give a part of them."""
        facts = (engine or self.engine).facts(demand)
        self._budget.check()
        return facts
