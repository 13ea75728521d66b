"""Built-ins that are the caller's own Python functions."""

from __future__ import annotations

import datetime
import inspect
import numbers
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from elasp.data.builtins.arguments import agrees, bounded
from elasp.data.builtins.kinds import Arguments, Builtin, Row
from elasp.data.builtins.lists import list_of, members
from elasp.data.errors import IllTyped, abbreviated
from elasp.data.literals import literal_of, value_of
from elasp.data.numerals import decimal_places, numeral
from elasp.data.values import Boolean, Double, Floating, List, Value, is_opaque
from elasp.errors import InputError
from elasp.model import XSD, Literal

_LONGEST_ARGUMENT = 200


class PythonFunction(Builtin):
    """A user's function as the built-in of an atom with `arity` arguments.

    If the function can be called with `arity - 1` arguments, it computes the atom's first argument
    from the others. Otherwise it gets them all, and is a test. `rule` names the rule in error
    messages.
    """

    def __init__(self, iri: str, function: Callable[..., object], arity: int, rule: str) -> None:
        super().__init__(arity, arity)
        self._name, self._function, self._rule = abbreviated(iri), function, rule
        self.binds_result = arity > 0 and _accepts(function, arity - 1)
        if not (self.binds_result or _accepts(function, arity)):
            cause = f"The rule {rule} gives {self._name} {arity} arguments, which do not fit"
            cure = "The function takes all arguments but the first, or all of them if it is a test"
            raise InputError(f"{cause} the function {inspect.signature(function)}", cure=cure)

    def solve(self, arguments: Arguments) -> list[Row]:
        inputs = arguments[self.binds_result :]
        given = list(map(_to_python, inputs))
        try:
            returned = self._function(*given)
            if not self.binds_result:
                return [tuple(arguments)] if returned else []
            results = list(returned) if isinstance(returned, Iterator | set) else [returned]
        except Exception as error:
            cause = f"{self._call(given)} raised {type(error).__name__}: {error}"
            cure = "Let it return None where it has no result, or guard it in the rule's body"
            raise InputError(cause, cure=cure) from error
        values = dict.fromkeys(self._value(each, given) for each in results if each is not None)
        if arguments[0] is None:
            return [(value, *inputs) for value in values]
        return [tuple(arguments)] if any(agrees(arguments[0], v) for v in values) else []

    def _value(self, result: object, given: Sequence[object]) -> Value:
        try:
            if isinstance(result, list | tuple):
                return list_of(map(_from_python, result))
            return _from_python(result)
        except (IllTyped, TypeError):
            cause = f"{self._call(given)} returned {_shown(result)}, which is no data value"
            cure = "Return a number, string, bool, date, time, duration or rdflib Literal"
            raise InputError(cause, cure=cure) from None

    def _call(self, given: Sequence[object]) -> str:
        return f"In the rule {self._rule}, {self._name}({', '.join(map(_shown, given))})"


class BoundIri(str):
    """The IRI of a built-in, with the user's function attached.

    A rule holds it in place of the plain IRI, so the function goes wherever the rule goes, and
    needs no global registry. Only Python code can make one: the IRIs that are read from a file are
    plain strings.
    """

    builtin: Builtin

    def to(self, builtin: Builtin) -> Self:
        """Attach the built-in, and give this IRI back."""
        self.builtin = builtin
        return self


def _accepts(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # Some functions that are written in C have no signature.
        pass
    return True


def _shown(value: object) -> str:
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= _LONGEST_ARGUMENT else text[:_LONGEST_ARGUMENT] + "..."


def _to_python(value: Value) -> object:
    match value:
        case int() | str():
            return value
        case Fraction():
            return value if decimal_places(value) is None else Decimal(numeral(value))
        case Floating():
            return value.number
        case Boolean(truth):
            return truth
        case List():
            return list(map(_to_python, members(value)))
    import rdflib

    lexical, datatype, language = literal_of(value).fields()
    if language:
        return rdflib.Literal(lexical, lang=language)
    return rdflib.Literal(lexical, datatype=datatype).toPython()


def _from_python(result: Any) -> Value:
    """Raises `TypeError` or `IllTyped` for what is no data value."""
    if type(result).__module__ == "numpy" and getattr(result, "ndim", None) == 0:
        result = result.item()
    if isinstance(result, bool):
        return Boolean(result)
    if isinstance(result, numbers.Rational) or (isinstance(result, Decimal) and result.is_finite()):
        return bounded(Fraction(result))
    if isinstance(result, float | Decimal):
        return Double.nearest(float(result))
    if type(result) is str:
        return value_of(Literal(result))
    import rdflib

    if isinstance(result, rdflib.URIRef):
        result = rdflib.Literal(str(result), datatype=XSD + "anyURI")
    if not isinstance(result, str | datetime.date | datetime.time | datetime.timedelta):
        raise TypeError
    term = result if isinstance(result, rdflib.Literal) else rdflib.Literal(result)
    value = value_of(Literal(str(term), str(term.datatype or XSD + "string"), term.language or ""))
    if is_opaque(value) or isinstance(value, List):
        raise TypeError
    return value
