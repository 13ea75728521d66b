"""SPARQL's functions of terms (SPARQL 1.1, section 17.4).

Each takes RDF terms, none of them unbound, and gives a term. For a type error it gives None, or
raises `WrongType`. Those that need not evaluate all their arguments, such as IF, and those that
depend on the query, such as NOW, are in `formulas`.

A new function is an entry in `FUNCTIONS`, under its IRI or keyword. A keyword also goes into
`expressions._KEYWORDS`, with its number of arguments. A function under an IRI takes one argument.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import lru_cache, partial

import pyoxigraph as ox

from elasp.data import Unsupported, literal_of, moments
from elasp.data.builtins import evaluate
from elasp.data.builtins.arguments import WrongType
from elasp.data.values import Double, Duration, Moment
from elasp.model import RDF, SWRLB, AnonymousIndividual, Literal
from elasp.sparql import casts
from elasp.sparql.operators import (
    COMPARISONS,
    DAY_TIME,
    STRING,
    boolean,
    built_in,
    compare,
    duration,
    number,
    numeric,
    sign,
    truth,
    value,
)
from elasp.sparql.terms import RdfTerm, from_oxigraph, ntriples, respelt

TermFunction = Callable[..., RdfTerm | None]

_LANGUAGE_STRING = RDF + "langString"
_ROUNDINGS = {"ABS": "abs", "CEIL": "ceiling", "FLOOR": "floor", "ROUND": "round"}
_DIGESTS = ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")
_FIELDS = {
    "YEAR": "year",
    "MONTH": "month",
    "DAY": "day",
    "HOURS": "hour",
    "MINUTES": "minute",
    "SECONDS": "second",
}


# ---- Terms


def string(text: str, language: str = "") -> Literal:
    """A string literal, with or without a language."""
    return Literal(text, _LANGUAGE_STRING if language else STRING, language)


def _literal(term: RdfTerm) -> Literal:
    if type(term) is not Literal:
        raise WrongType
    return term


def _text(term: RdfTerm) -> Literal:
    """A string, with or without a language."""
    if type(term) is Literal and (term.datatype == STRING or term.language):
        return term
    raise WrongType


def plain(term: RdfTerm) -> str:
    """The characters of a string that has no language."""
    if type(term) is Literal and term.datatype == STRING:
        return term.lexical
    raise WrongType


def _with_language(text: RdfTerm, tag: RdfTerm) -> Literal | None:
    is_tag = re.fullmatch("[A-Za-z]+(-[A-Za-z0-9]+)*", plain(tag))
    return string(plain(text), plain(tag).lower()) if is_tag else None


def _with_datatype(text: RdfTerm, datatype: RdfTerm) -> Literal | None:
    if not isinstance(datatype, str) or datatype == _LANGUAGE_STRING:
        return None
    return respelt(Literal(plain(text), datatype, ""), any_datatype=True)


def _language_matches(tag: RdfTerm, wanted: RdfTerm) -> Literal | None:
    language, prefix = plain(tag).lower(), plain(wanted).lower()
    return boolean(bool(language) if prefix == "*" else f"{language}-".startswith(f"{prefix}-"))


def _new_uuid() -> str:
    import uuid

    return str(uuid.uuid4())


def _random() -> Literal:
    import random

    return literal_of(Double.nearest(random.random()))


# ---- Strings


def _compatible(whole: RdfTerm, part: RdfTerm) -> tuple[str, str, str]:
    """The two texts, and the language of the first.

    Raises `WrongType` unless they are compatible: the second has no language, or the same one.
    """
    (text, _, language), (sought, _, other) = _text(whole).fields(), _text(part).fields()
    if other and other != language:
        raise WrongType
    return text, sought, language


def _test(holds: Callable[[str, str], bool], whole: RdfTerm, part: RdfTerm) -> Literal | None:
    return boolean(holds(*_compatible(whole, part)[:2]))


def _before_or_after(after: bool, whole: RdfTerm, part: RdfTerm) -> Literal:
    """STRBEFORE, or with `after` STRAFTER."""
    text, sought, language = _compatible(whole, part)
    if (start := text.find(sought)) < 0:
        return string("")
    return string(text[start + len(sought) :] if after else text[:start], language)


def _in_language_of(source: RdfTerm, text: str | None) -> Literal | None:
    """The text as a literal with the language of `source`."""
    return None if text is None else string(text, _text(source).language)


def _substring(source: RdfTerm, *bounds: RdfTerm) -> Literal | None:
    return _in_language_of(
        source, built_in("substring", _text(source).lexical, *map(number, bounds))
    )


def _concatenation(*parts: RdfTerm) -> Literal:
    texts = list(map(_text, parts))
    languages = {text.language for text in texts}
    return string("".join(t.lexical for t in texts), languages.pop() if len(languages) == 1 else "")


def _percent_encoded(source: RdfTerm) -> Literal:
    from urllib.parse import quote

    return string(quote(_text(source).lexical, safe="", errors="replace"))


def _digest(algorithm: str, source: RdfTerm) -> Literal:
    import hashlib

    data = plain(source).encode(errors="replace")
    return string(hashlib.new(algorithm, data, usedforsecurity=False).hexdigest())


# ---- Regular expressions


def _matches(source: RdfTerm, *options: RdfTerm) -> RdfTerm | None:
    """REGEX. The options are the pattern, and perhaps flags."""
    try:
        arguments = (_text(source).lexical, *map(plain, options))
        return boolean(bool(evaluate(SWRLB + "matches", arguments)))
    except Unsupported:  # The pattern may go beyond XPath, as \b does.
        return by_oxigraph("REGEX", source, *options)


def _replaced(source: RdfTerm, *options: RdfTerm) -> RdfTerm | None:
    """REPLACE. The options are the pattern, the replacement, and perhaps flags."""
    try:
        return _in_language_of(
            source, built_in("replace", _text(source).lexical, *map(plain, options))
        )
    except Unsupported:
        return by_oxigraph("REPLACE", source, *options)


# ---- Dates and times


def _moment(term: RdfTerm, field: str = "") -> Moment:
    """The value of a date or time. Raises `WrongType` if its datatype lacks the given field."""
    found = value(term)
    if not isinstance(found, Moment) or field not in moments.LAYOUTS[found.kind]:
        raise WrongType
    return found


def _field(field: str, term: RdfTerm) -> Literal | None:
    shown = getattr(moments.fields_at(_moment(term, field).clock), field)
    return numeric(shown, decimal=field == "second")


def _time_zone(term: RdfTerm) -> Literal | None:
    zone = _moment(term).zone
    return None if zone is None else duration(Duration(0, 60 * zone), DAY_TIME)


# ---- All of them


@lru_cache(4096)
def by_oxigraph(function: str, *arguments: RdfTerm) -> RdfTerm | None:
    """The result of a function as pyoxigraph computes it, or None for an error.

    `function` is a keyword, or an IRI in angle brackets. Raises RuntimeError if pyoxigraph has no
    such function.
    """
    if any(isinstance(argument, AnonymousIndividual) for argument in arguments):
        return None
    query = f"SELECT ({function}({', '.join(map(ntriples, arguments))}) AS ?result) {{}}"
    try:
        solutions = ox.Store().query(query.encode(errors="replace").decode())
    except SyntaxError:
        return None
    assert isinstance(solutions, ox.QuerySolutions)
    return from_oxigraph(next(solutions)[0])


def _negation(holds: bool | None) -> Literal | None:
    return boolean(None if holds is None else not holds)


def _comparison(symbol: str, left: RdfTerm, right: RdfTerm) -> Literal | None:
    return boolean(compare(symbol, left, right))


def _rounding(name: str, term: RdfTerm) -> Literal | None:
    return numeric(built_in(name, number(term)), term)


FUNCTIONS: dict[str, TermFunction] = {
    **{symbol: partial(_comparison, symbol) for symbol in COMPARISONS},
    "!=": lambda left, right: _negation(compare("=", left, right)),
    "!": lambda term: _negation(truth(term)),
    **{symbol: partial(sign, symbol) for symbol in "+-"},
    "SAMETERM": lambda left, right: boolean(left == right),
    **dict.fromkeys(("ISIRI", "ISURI"), lambda term: boolean(isinstance(term, str))),
    "ISBLANK": lambda term: boolean(isinstance(term, AnonymousIndividual)),
    "ISLITERAL": lambda term: boolean(isinstance(term, Literal)),
    "ISNUMERIC": lambda term: boolean(number(term) is not None),
    "STR": lambda term: string(term if isinstance(term, str) else _literal(term).lexical),
    "LANG": lambda term: string(_literal(term).language),
    "DATATYPE": lambda term: _literal(term).datatype,
    "STRDT": _with_datatype,
    "STRLANG": _with_language,
    "UUID": lambda: f"urn:uuid:{_new_uuid()}",
    "STRUUID": lambda: string(_new_uuid()),
    "STRLEN": lambda term: literal_of(len(_text(term).lexical)),
    "SUBSTR": _substring,
    "UCASE": lambda term: _in_language_of(term, _text(term).lexical.upper()),
    "LCASE": lambda term: _in_language_of(term, _text(term).lexical.lower()),
    "STRSTARTS": partial(_test, str.startswith),
    "STRENDS": partial(_test, str.endswith),
    "CONTAINS": partial(_test, operator.contains),
    "STRBEFORE": partial(_before_or_after, False),
    "STRAFTER": partial(_before_or_after, True),
    "ENCODE_FOR_URI": _percent_encoded,
    "CONCAT": _concatenation,
    "LANGMATCHES": _language_matches,
    "REGEX": _matches,
    "REPLACE": _replaced,
    **{keyword: partial(_rounding, name) for keyword, name in _ROUNDINGS.items()},
    "RAND": _random,
    **{keyword: partial(_field, field) for keyword, field in _FIELDS.items()},
    "TIMEZONE": _time_zone,
    "TZ": lambda term: string(moments.write_zone(_moment(term).zone)),
    **{name: partial(_digest, name.lower()) for name in _DIGESTS},
    **{datatype: partial(casts.cast, datatype) for datatype in casts.TARGETS},
}
"""The functions, by the name that a `query.FunctionCall` has."""
