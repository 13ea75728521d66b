"""Rows of RDF terms as a pandas DataFrame."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from elasp.errors import InputError
from elasp.sparql.terms import RdfTerm, Row

if TYPE_CHECKING:
    import pandas


def data_frame(
    columns: Sequence[str], rows: Sequence[Row], to_rdflib: Callable[[RdfTerm], Any]
) -> pandas.DataFrame:
    """The rows as Python values, with IRIs as strings and None for what is unbound.

    pandas would turn integers into floats in a column that also has gaps or floats. Such a column
    gets the dtype `Int64` or `object` instead.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas", cure="Install elasp[pandas]") from None

    @cache
    def value(term: RdfTerm | None) -> object:
        return term if term is None or isinstance(term, str) else to_rdflib(term).toPython()

    def series(values: list[Any]) -> Any:
        kinds = set(map(type, values))
        if kinds == {int, type(None)} and all(abs(n) < 2**63 for n in filter(None, values)):
            return pandas.Series(values, dtype="Int64")
        is_mixed = int in kinds and len(kinds) > 1
        return pandas.Series(values, dtype=object if is_mixed or not values else None)

    data = {name: series([value(row[n]) for row in rows]) for n, name in enumerate(columns)}
    return pandas.DataFrame(data, index=pandas.RangeIndex(len(rows)))
