"""Python functions as built-ins.

A rule that calls an unknown built-in is loaded as an `InactiveRule`, with a caveat. Once the caller
gives a function for that IRI, `with_functions` makes the rule active.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from elasp import model as m
from elasp.data.builtins import BUILTINS
from elasp.data.builtins.callers import BoundIri, PythonFunction
from elasp.data.builtins.kinds import Builtin, Function
from elasp.data.errors import abbreviated
from elasp.data.safety import UNKNOWN_BUILTIN, check_safety
from elasp.errors import InputError
from elasp.syntax.common.names import Names
from elasp.syntax.swrl.stored_rules import inactive_rules, what_runs
from elasp.syntax.swrl.titles import rule_title

K = TypeVar("K", bound=m.KnowledgeBase)
Functions = Mapping[str, Callable[..., object]]

_LIBRARIES = (*m.STANDARD_PREFIXES.values(), *m.LIBRARY_PREFIXES.values())
_ANY_FUNCTION = Function(lambda *inputs: 0, 1, None)


def _is_callers(iri: str) -> bool:
    """Whether a built-in with this IRI can only be a function of the caller's."""
    return iri not in BUILTINS and iri != m.MAKE_OWL_THING


def could_run(rule: m.Rule) -> bool:
    """Whether the rule would be safe if a Python function were given for each unknown built-in.

    A misspelt class or property is not mistaken for one, since a function takes only data values.
    """
    try:
        check_safety(_bound(rule, _any_function))
    except InputError:
        return False
    return True


def _any_function(atom: m.BuiltinAtom) -> Builtin | None:
    return None if atom.iri.startswith(_LIBRARIES) else _ANY_FUNCTION


def with_functions(knowledge: K, functions: Functions) -> K:
    """The knowledge with the rules that call the functions made active, and their caveats gone.

    `functions` maps the full IRI of a built-in to a callable. Raises `InputError` if it does not.
    """
    functions = _checked(functions)
    names = Names(knowledge)
    sources: dict[m.Axiom, str] = {}
    annotations: dict[m.Axiom, tuple[m.Annotation, ...]] = {}
    revived, caveats = [], []
    for inactive, file in inactive_rules(knowledge).items():
        if not any(isinstance(p, m.BuiltinAtom) and p.iri in functions for p in inactive.walk()):
            continue
        notes = knowledge.annotations.get(inactive, ())
        title = rule_title(inactive.rule, notes, names)
        running, obstacle = what_runs(with_calls_bound(inactive.rule, functions, title), notes)
        if running:
            sources[running], annotations[running] = file, notes
        if not obstacle:
            revived.append(inactive)
        elif obstacle.is_loss:
            caveats.append(f"{file}: The rule {title} is {obstacle.fate}.")
    cured = [names.with_labels(f"{abbreviated(iri)} {UNKNOWN_BUILTIN}") for iri in functions]
    both = knowledge.without(revived).adding(m.KnowledgeBase(sources, annotations=annotations))
    left = (text for text in knowledge.caveats if not any(cause in text for cause in cured))
    both.caveats, both.first_read = (*left, *caveats), knowledge.first_read
    return both


def with_calls_bound(rule: m.Rule, functions: Functions, title: str) -> m.Rule:
    """The rule with each of the functions attached to the atoms that call it.

    `title` is what an error in a function will call the rule.
    """

    def builtin(atom: m.BuiltinAtom) -> Builtin | None:
        function = functions.get(atom.iri)
        return function and PythonFunction(atom.iri, function, len(atom.terms), title)

    return _bound(rule, builtin)


def _bound(rule: m.Rule, builtin: Callable[[m.BuiltinAtom], Builtin | None]) -> m.Rule:
    def bind(part: m.Structure) -> m.Structure | None:
        if isinstance(part, m.BuiltinAtom) and (found := builtin(part)):
            return m.BuiltinAtom(BoundIri(part.iri).to(found), part.terms)
        return None

    return rule.replace(bind)


def _checked(functions: object) -> Functions:
    cure = 'Give a dict from full IRIs to functions: {"http://example.org/fn#bmi": bmi}'
    if not isinstance(functions, Mapping):
        raise InputError(f"builtins is a {type(functions).__name__}", cure=cure)
    for iri, function in functions.items():
        if not isinstance(iri, str) or ":" not in iri:
            raise InputError(f"The built-in {iri!r} is not named by an IRI", cure=cure)
        if not callable(function):
            raise InputError(f"The built-in {abbreviated(str(iri))} is no function", cure=cure)
        if not _is_callers(str(iri)):
            cause = f"{abbreviated(str(iri))} is one of elasp's own built-ins"
            raise InputError(cause, cure="Give the function an IRI of its own")
    return {str(iri): function for iri, function in functions.items()}
