"""Individuals and data values as integers."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import compress, count
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from elasp import data
from elasp.model import AnonymousIndividual, Individual, Literal, NamedIndividual
from elasp.model.assertions import AssertionTable, Individuals, Literals

if TYPE_CHECKING:
    from elasp.data.screening import Branch


class Terms:
    """One numbering for individuals and data values. Literals of equal value share a number.

    The individuals of a table of assertions keep their positions as their numbers. Its literals are
    parsed lazily: all those of one branch of the datatype map, such as the strings, when a value of
    that branch is first needed.
    """

    def __init__(self) -> None:
        self.individuals: list[int] = []
        self.anonymous: set[int] = set()
        self.placeholders: set[int] = set()
        """Names that a test has made up. They stand for any individual, so they are not unique."""
        self.values: dict[int, data.Value] = {}
        """The values that have been needed so far."""
        self.opaque: set[int] = set()
        """Values of unknown datatypes and ill-typed literals: they might equal any other value."""
        self.ill_typed: list[Literal] = []
        self._table_individuals, self._table_literals = Individuals({}), Literals({})
        self._unread: dict[Branch, set[str]] = {}
        self._number_at: dict[int, int] = {}
        self._made: dict[int, Individual | Literal] = {}
        self._next = 0
        self._spellings: dict[int, Individual | Literal | int] = {}
        """How each term was first written, except for the table's individuals.

        An integer is a position among the table's literals.
        """
        self._term_numbers: dict[Individual | Literal, int] = {}
        self._value_numbers: dict[data.Value, int] = {}

    def adopt(self, table: AssertionTable) -> None:
        """Take over the terms of a table. Nothing may have a number yet."""
        self._table_individuals, self._table_literals = table.individuals, table.literals
        self._next = len(table.individuals)
        self.individuals += range(self._next)
        self.anonymous.update(table.individuals.anonymous)
        if not table.literals.datatypes:
            return
        from elasp.data.screening import branch_of_datatype, unusual

        for datatype in set(table.literals.datatypes):
            self._unread.setdefault(branch_of_datatype(datatype), set()).add(datatype)
        for position in unusual(table.literals):
            if data.is_opaque(value := self._value_of(table.literals[position])):
                self._number_at[position] = self._number_value(value, position)

    def number(self, term: Individual | Literal) -> int:
        """The number of an individual, or of the value of a literal."""
        return self.literal(term) if isinstance(term, Literal) else self.individual(term)

    def individual(self, individual: Individual) -> int:
        """The number of an individual."""
        number = self.known_individual(individual)
        if number is None:
            number = self._term_numbers[individual] = self._new(individual)
            self.individuals.append(number)
            if isinstance(individual, AnonymousIndividual):
                self.anonymous.add(number)
            elif individual.iri.startswith("elasp:"):
                self.placeholders.add(number)
        return number

    def known_individual(self, individual: Individual) -> int | None:
        """The number of an individual, or None if it has none yet."""
        number = self._table_individuals.number(individual)
        return self._term_numbers.get(individual) if number is None else number

    def literal(self, literal: Literal) -> int:
        """The number of the value of a literal."""
        if literal not in self._term_numbers:
            self._term_numbers[literal] = self.value(self._value_of(literal), literal)
        return self._term_numbers[literal]

    def table_values(self, positions: Sequence[int]) -> list[int]:
        """The numbers of the values of some of the table's literals."""
        from elasp.data.screening import branch_of_datatype

        for datatype in sorted(set(map(self._table_literals.datatypes.__getitem__, positions))):
            self._read(branch_of_datatype(datatype))
        return list(map(self._number_at.__getitem__, positions))

    def opaque_among(self, positions: Iterable[int]) -> set[int]:
        """Those of `table_values` that are opaque."""
        return self.opaque.intersection(map(self._number_at.get, positions))

    def value(self, value: data.Value, spelling: Literal | None = None) -> int:
        """The number of a data value."""
        self._read(data.branch_of(value))
        return self._number_value(value, spelling)

    def knows(self, value: data.Value) -> bool:
        """Whether the value is in the input, or has been given a number since."""
        self._read(data.branch_of(value))
        return value in self._value_numbers

    @property
    def most_values(self) -> int:
        """An upper bound on the number of values that it `knows`, found without parsing any."""
        return len(self.values) + len(self._table_literals) - len(self._number_at)

    def stated_values(self) -> set[int]:
        """The values that the input spells out."""
        from elasp.data.screening import Branch

        for branch in Branch:
            self._read(branch)
        return self.values.keys() & self._spellings.keys()

    def many(self, numbers: Collection[int]) -> list[Any]:
        """The terms with some numbers. Those that have been asked for before are not made again."""
        made, size = self._made, len(self._table_individuals)
        missing = set(numbers).difference(made)
        named = [number for number in missing - self.anonymous if number < size]
        made.update(
            zip(named, NamedIndividual.many(self._table_individuals.iris(named)), strict=True)
        )
        made.update({number: self[number] for number in missing.difference(named)})
        return list(map(made.__getitem__, numbers))

    def in_rows(self, rows: list[Any]) -> list[Any]:
        """Numbers, or tuples of numbers, with each number replaced by its term."""
        if not rows or type(rows[0]) is not tuple:
            return self.many(rows)
        places = range(len(rows[0]))
        columns = (self.many(list(map(itemgetter(place), rows))) for place in places)
        return list(zip(*columns, strict=True)) if places else rows

    def __getitem__(self, number: int) -> Individual | Literal:
        """The individual, or the value as the input first spells it."""
        if number < len(self._table_individuals):
            term: Individual | Literal = self._table_individuals[number]
        elif isinstance(spelling := self._spellings.get(number), int):
            term = self._table_literals[spelling]
        else:
            term = spelling or data.literal_of(self.values[number])
        return term

    def _new(self, spelling: Individual | Literal | int | None) -> int:
        self._next += 1
        if spelling is not None:
            self._spellings[self._next - 1] = spelling
        return self._next - 1

    def _number_value(self, value: data.Value, spelling: Literal | int | None) -> int:
        number = self._value_numbers.get(value)
        if number is None:
            number = self._value_numbers[value] = self._new(spelling)
            self.values[number] = value
            if data.is_opaque(value):
                self.opaque.add(number)
        return number

    def _value_of(self, literal: Literal) -> data.Value:
        try:
            return data.value_of(literal)
        except data.IllTyped:
            self.ill_typed.append(literal)
            return data.value_of(Literal(literal.lexical, f"ill-typed:{literal.datatype}"))

    def _read(self, branch: Branch) -> None:
        """Number the table's literals of one branch, so that the first spelling of a value wins."""
        if not (datatypes := self._unread.pop(branch, None)):
            return
        from elasp.data.screening import STRING

        literals, numbers = self._table_literals, self._number_at
        for position in compress(count(), map(datatypes.__contains__, literals.datatypes)):
            if position not in numbers:
                is_string = literals.datatypes[position] == STRING
                value = (
                    literals.lexicals[position] if is_string else data.value_of(literals[position])
                )
                numbers[position] = self._number_value(value, position)
