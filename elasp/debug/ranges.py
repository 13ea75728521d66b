"""What follows when one data value is in several data ranges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.debug.clause_set import TreeClause
from elasp.errors import ElaspError
from elasp.model import Expression
from elasp.structures.memo import Memo

if TYPE_CHECKING:
    from elasp.data import Space

_STRING = m.XSD + "string"
_COMMON_DATATYPES = frozenset(
    m.Datatype(m.XSD + name)
    for name in """string boolean anyURI date dateTime decimal double float integer long int short
    nonNegativeInteger positiveInteger unsignedLong unsignedInt""".split()  # noqa: SIM905
)


class RangeClashes:
    """The clauses about data ranges, made on demand. `ranges` has the range of each atom.

    Two disjoint ranges clash. Ranges that are nested share a value, so they need no clause. Ranges
    that partly overlap may clash three at a time, so they get a fallback clause, as does a range
    that the datatype map cannot interpret.
    """

    def __init__(self, ranges: Mapping[int, Expression]) -> None:
        self._ranges = ranges
        self._spaces: dict[int, Space] = {}
        self._clauses = Memo(self._clause)

    def clauses(self, atom: int, others: Iterable[int]) -> list[TreeClause]:
        """The clauses about the atom of a range, alone and with each of the others."""
        bodies = [(atom,), *((atom, other) for other in others)]
        return [clause for body in bodies if (clause := self._clauses[body])]

    def _clause(self, body: tuple[int, ...]) -> TreeClause | None:
        ranges = {self._ranges[atom] for atom in body} - {m.ANY_LITERAL}
        if len(ranges) <= 1 and all(map(_plainly_has_values, ranges)):
            return None
        try:
            one, two = self._space(body[0]), self._space(body[-1])
            if (one & two).is_empty():
                return TreeClause(body, ())
            if len(body) == 1 or (one & ~two).is_empty() or (two & ~one).is_empty():
                return None
        except ElaspError:
            pass
        return TreeClause(body, (), is_fallback=True)

    def _space(self, atom: int) -> Space:
        from elasp.data import space_of

        if atom not in self._spaces:
            self._spaces[atom] = space_of(self._ranges[atom], {})
        return self._spaces[atom]


def _plainly_has_values(data_range: Expression) -> bool:
    """Whether the range is a common datatype or a list of printable strings, so is not empty.

    Most ontologies have no other ranges, and are spared the import of the datatype map.
    """
    if isinstance(data_range, m.OneOf):
        return bool(data_range.members) and all(
            isinstance(each, m.Literal) and each.datatype == _STRING and each.lexical.isprintable()
            for each in data_range.members
        )
    return data_range in _COMMON_DATATYPES
