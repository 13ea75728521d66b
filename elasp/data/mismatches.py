"""Finds the built-ins that are given values of a type that they cannot work with.

Such an atom is simply false, so a rule that compares a date with a string never fires, and nothing
says why. To warn of that, this module infers types by running the rules on samples: for each data
property, one of its values of each type. Atoms about individuals are assumed to hold.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from elasp import model as m
from elasp.data.builtins import BUILTINS, COMPARISONS
from elasp.data.builtins.arguments import Undefined, WrongType, family
from elasp.data.datatypes import space_of
from elasp.data.errors import IllTyped, TooLarge, Unsupported
from elasp.data.literals import value_of
from elasp.data.safety import evaluation_order
from elasp.data.values import Value, is_opaque

_MOST_ROUNDS = 8
_MOST_COMBINATIONS = 64

Samples = dict[Hashable, Value]
"""One value of each type, under the key that `arguments.family` gives it."""


class Mismatch(NamedTuple):
    """A built-in atom of a rule, with values that can reach it and whose types it does not take."""

    rule: m.Rule
    atom: m.BuiltinAtom
    values: tuple[Value, ...]


def mismatches(knowledge: m.KnowledgeBase) -> list[Mismatch]:
    """At most one mismatch for each built-in of each rule."""
    if not any(isinstance(atom, m.BuiltinAtom) for rule in knowledge.rules for atom in rule.body):
        return []
    run = _SampleRun(knowledge)
    for _ in range(_MOST_ROUNDS):
        known = run.size()
        for rule in knowledge.rules:
            run.apply(rule)
        if run.size() == known:
            break
    return list(run.found.values())


class _SampleRun:
    """The samples found so far for each column, and the mismatches that they have shown.

    A column is a data property, or a rule predicate with the index of one of its arguments.
    """

    def __init__(self, knowledge: m.KnowledgeBase) -> None:
        self.found: dict[tuple[m.Rule, m.BuiltinAtom], Mismatch] = {}
        self._columns: dict[Hashable, Samples] = defaultdict(dict)
        self._supers: dict[Hashable, list[Hashable]] = defaultdict(list)
        table, others = knowledge.tabulated
        for axiom in others:
            if isinstance(axiom, m.SubPropertyOf):
                self._supers[axiom.sub].append(axiom.sup)
            elif isinstance(axiom, m.EquivalentProperties):
                for operand in axiom.operands:
                    self._supers[operand] += axiom.operands
        literals = table.literals
        for property, (_, numbers) in table.values.items():
            columns = literals.datatypes, literals.languages
            types = zip(*(map(column.__getitem__, numbers) for column in columns), strict=True)
            for number in dict(zip(types, numbers, strict=True)).values():
                self._add(property, _sample_of(literals[number]))

    def size(self) -> int:
        return sum(map(len, self._columns.values()))

    def _add(self, column: Hashable, samples: Samples) -> None:
        """Give the samples to a column, and to its superproperties."""
        pending = [column]
        while pending:
            held = self._columns[column := pending.pop()]
            if samples.keys() - held.keys():
                held.update(samples | held)
                pending += self._supers.get(column, ())

    def apply(self, rule: m.Rule) -> None:
        """Pass samples from the body of a rule, through its built-ins, to its head."""
        bound: dict[m.Term, Samples] = {}
        for column, term in _value_terms(rule.body):
            held = self._columns[column]
            bound[term] = {key: held[key] for key in bound.get(term, held) if key in held}
        for atom in rule.body:
            if isinstance(atom, m.DataRangeAtom):
                bound[atom.terms[0]] = _within(atom.range, bound.get(atom.terms[0], {}))
            elif isinstance(atom, m.AggregateAtom) and atom.function not in ("min", "max"):
                bound[atom.result] = {family(1): 1}
        for atom, is_bound in evaluation_order(rule):
            self._call(rule, atom, is_bound, bound)
        for column, term in _value_terms(atom for atoms in rule.head for atom in atoms):
            self._add(column, _samples(term, bound))

    def _call(
        self,
        rule: m.Rule,
        atom: m.BuiltinAtom,
        is_bound: tuple[bool, ...],
        bound: dict[m.Term, Samples],
    ) -> None:
        """Try a built-in on the samples of its inputs, and add those of its results to `bound`."""
        if atom.iri not in BUILTINS:
            return
        choices = [
            list(_samples(term, bound).values()) if given else [None]
            for term, given in zip(atom.terms, is_bound, strict=True)
        ]
        for arguments in islice(product(*choices), _MOST_COMBINATIONS):
            values = tuple(value for value in arguments if value is not None)
            try:
                if atom.iri in COMPARISONS and len(set(map(family, values))) > 1:
                    raise WrongType
                rows = BUILTINS[atom.iri].solve(arguments)
            except WrongType:
                self.found.setdefault((rule, atom), Mismatch(rule, atom, values))
            except (Undefined, Unsupported, TooLarge):
                continue
            else:
                for row in rows[:1]:
                    for term, given, value in zip(atom.terms, is_bound, row, strict=True):
                        if not given:
                            bound.setdefault(term, {}).setdefault(family(value), value)


def _value_terms(atoms: Iterable[m.Atom]) -> Iterator[tuple[Hashable, m.Term]]:
    """The terms that can be data values, each with its column."""
    for atom in atoms:
        if isinstance(atom, m.PropertyAtom) and isinstance(atom.property, m.DataProperty):
            yield atom.property, atom.terms[1]
        elif isinstance(atom, m.PredicateAtom):
            yield from (((atom.predicate, place), term) for place, term in enumerate(atom.terms))


def _samples(term: m.Term, bound: dict[m.Term, Samples]) -> Samples:
    return _sample_of(term) if isinstance(term, m.Literal) else bound.get(term, {})


def _sample_of(literal: m.Literal) -> Samples:
    """The literal's value. An ill-typed or opaque one gives nothing: it has its own caveat."""
    with suppress(IllTyped):
        if not is_opaque(value := value_of(literal)):
            return {family(value): value}
    return {}


def _within(data_range: m.Expression, samples: Samples) -> Samples:
    with suppress(IllTyped, Unsupported):
        space = space_of(data_range, {})
        return {key: value for key, value in samples.items() if value in space}
    return {}
