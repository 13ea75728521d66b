"""The built-ins whose constant arguments are rewritten or checked when a rule is loaded.

These are the formula of `swrlm:eval`, the granularities and "now" of `temporal:`, and regular
expressions. So a mistake in one is reported with its rule, and not in the middle of reasoning.
"""

from __future__ import annotations

from elasp.data.builtins import BUILTINS, formulas, strings, temporal
from elasp.data.errors import IllTyped, Unsupported, quoted
from elasp.data.literals import value_of
from elasp.data.regex.compiler import compiled
from elasp.errors import InputError
from elasp.model import (
    MAKE_OWL_THING,
    SWRLB,
    SWRLM,
    SWRLX,
    TEMPORAL,
    BuiltinAtom,
    Literal,
    NamedIndividual,
    Term,
    Variable,
)

_EVAL = SWRLM + "eval"
_PATTERN_POSITIONS = {SWRLB + name: index for name, index in strings.PATTERN_POSITIONS.items()}


def granularity_named(iri: str) -> Literal | None:
    """The string "Days" for the individual `temporal:Days` and so on. None for any other IRI."""
    name = iri.removeprefix(TEMPORAL)
    return Literal(name) if name != iri and name.lower() in temporal.GRANULARITIES else None


def with_plain_arguments(atom: BuiltinAtom) -> BuiltinAtom:
    """The atom in the form that evaluation expects.

    A granularity becomes a string, and `swrlx:createOWLThing` gets its newer name. The variables
    after a formula are put in the order in which the formula first uses them. If they do not fit
    the formula, they are left for `check_arguments` to refuse.
    """
    terms = atom.terms
    if atom.iri == SWRLX + "createOWLThing":  # Protégé's older name.
        return BuiltinAtom(MAKE_OWL_THING, terms)
    if atom.iri.startswith(TEMPORAL):
        terms = tuple(
            (isinstance(term, NamedIndividual) and granularity_named(term.iri)) or term
            for term in terms
        )
    elif atom.iri == _EVAL and len(terms) > 1 and isinstance(source := terms[1], Literal):
        try:
            names = formulas.formula(source.lexical).names
        except Unsupported:
            return atom
        used = [Variable(name) for name in names if name != "e" or Variable(name) in terms[2:]]
        if set(used) <= set(terms[2:]) and Variable("pi") not in terms[2:]:
            terms = (*terms[:2], *used)
    return BuiltinAtom(atom.iri, terms)


def check_arguments(atom: BuiltinAtom) -> None:
    """Raise `InputError` for "now", a bad pattern, or a formula that does not fit its arguments.

    The atom must have a number of arguments that its built-in takes.
    """
    if atom.iri.startswith(TEMPORAL) and Literal("now") in atom.terms:
        cause = '"now" would give another answer on every run'
        raise InputError(cause, cure="State the date as a value, in the rule or in the data")
    if atom.iri == _EVAL:
        _check_formula(atom.terms[1], atom.terms[2:])
    if atom.iri in _PATTERN_POSITIONS:
        has_flags = len(atom.terms) == BUILTINS[atom.iri].most
        flags = atom.terms[-1] if has_flags else Literal("")
        _check_pattern(atom.terms[_PATTERN_POSITIONS[atom.iri]], flags)


def _check_pattern(pattern: Term, flags: Term) -> None:
    """Compile the pattern if its flags are known. If it is a variable, check just the flags."""
    try:
        if isinstance(flags, Literal):
            text = value_of(pattern) if isinstance(pattern, Literal) else ""
            compiled(text if isinstance(text, str) else "", flags.lexical)
    except (IllTyped, Unsupported) as error:
        raise InputError(str(error), cure="Write a regular expression of XPath") from None


def _check_formula(source: Term, arguments: tuple[Term, ...]) -> None:
    if not isinstance(source, Literal):
        raise InputError("The formula of swrlm:eval is not a string", cure="Write it in the rule")
    try:
        names = formulas.formula(source.lexical).parameters(len(arguments))
    except Unsupported as error:
        raise InputError(
            str(error), cure="Use numbers, variables, + - * / ^ and functions"
        ) from None
    fits = len(names) == len(arguments) and all(
        term == Variable(name) or isinstance(term, Literal)
        for name, term in zip(names, arguments, strict=True)
    )
    if not fits:
        cause = f"The formula {quoted(source.lexical)} has the names {', '.join(names) or 'none'}"
        cure = "Give just those variables after it. pi is the constant, and functions need brackets"
        raise InputError(cause, cure=cure)
