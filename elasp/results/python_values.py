"""The values that Python callers give, as the terms of a query."""

from __future__ import annotations

import datetime
from decimal import Decimal
from typing import Any

from elasp.data import literal_of
from elasp.data.values import Double
from elasp.errors import InputError
from elasp.model import RDF, XSD, Literal
from elasp.sparql.terms import RdfTerm

_VALUES = (str, int, float, Decimal, datetime.date, datetime.time, datetime.timedelta)


def term_of(value: Any) -> RdfTerm:
    """The term for an rdflib IRI or literal, or the literal for a plain string, number or date.

    Raises `InputError` for anything else.

    >>> term_of(42) == Literal("42", XSD + "integer")
    True
    """
    import rdflib

    if type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, rdflib.URIRef):
        return str(value)
    if isinstance(value, rdflib.BNode | rdflib.Variable) or not isinstance(value, _VALUES):
        cause = f"A value of type {type(value).__name__} cannot stand in a query"
        raise InputError(cause, cure="Give an rdflib URIRef or Literal, a string, number or date")
    if isinstance(value, float):
        return literal_of(Double.nearest(value))
    literal = value if isinstance(value, rdflib.Literal) else rdflib.Literal(value)
    if literal.language:
        return Literal(str(literal), RDF + "langString", literal.language.lower())
    return Literal(str(literal), str(literal.datatype or XSD + "string"))
