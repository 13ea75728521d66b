"""Rule safety: whether the body binds every variable, and in which order it can be evaluated.

An ordinary body atom binds its variables, to named individuals or known values. A built-in needs
some arguments bound, and then binds the others. A subquery, which is `not known` or an aggregate,
needs the variables that it shares with the rest of the rule; an aggregate then binds its result.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from elasp.data.builtins import BUILTINS, builtin_at, can_evaluate
from elasp.data.errors import abbreviated, quoted
from elasp.data.libraries import check_arguments
from elasp.errors import InputError
from elasp.model import (
    MAKE_OWL_THING,
    SWRLB,
    AggregateAtom,
    Atom,
    BuiltinAtom,
    DataProperty,
    DataRangeAtom,
    Literal,
    Predicate,
    PredicateAtom,
    PropertyAtom,
    Rule,
    Subquery,
    Term,
    Variable,
    all_atoms,
    makes_individuals,
    outer_variables,
    shared_variables,
    variables,
)

UNKNOWN_BUILTIN = "is not a known built-in"
_OUTSIDE = Predicate("urn:elasp:outside")


def data_variables(rule: Rule) -> set[Variable]:
    """The variables of the rule that stand for data values, to judge by the atoms they are in."""
    return {
        term for term, is_data in _terms_with_sorts(rule) if is_data and isinstance(term, Variable)
    }


def evaluation_order(rule: Rule) -> list[tuple[BuiltinAtom, tuple[bool, ...]]]:
    """The built-ins of the body in an order in which they can run, each with its binding pattern.

    The pattern says for each argument whether it is bound when the built-in's turn comes. Tests,
    whose arguments are all bound, come as early as they can. A built-in is solved for one of its
    inputs, as in `add(5, ?x, 2)`, only if no other can compute its result from its inputs.

    The results of aggregates count as bound, and the built-ins inside subqueries are not listed.
    Raises `InputError` if there is no such order.
    """
    waiting = [atom for atom in rule.body if isinstance(atom, BuiltinAtom)]
    known = set(outer_variables(atom for atom in rule.body if not isinstance(atom, BuiltinAtom)))
    for atom in waiting:
        _check_signature(atom)
    order = []
    while waiting:
        steps = [
            (atom, tuple(not isinstance(term, Variable) or term in known for term in atom.terms))
            for atom in waiting
        ]
        ready = [(atom, bound) for atom, bound in steps if _can_run(atom, bound)]
        if not ready:
            raise _unbound_input(waiting, known)
        atom, bound = max(ready, key=lambda step: (all(step[1]), all(step[1][1:])))
        order.append((atom, bound))
        waiting.remove(atom)
        known.update(variables(atom))
    return order


def body_order(rule: Rule) -> list[Atom]:
    """The body in an order in which each built-in and each subquery has its inputs bound.

    The other atoms come first. Raises `InputError` if there is no such order.
    """
    order: list[Atom] = [atom for atom in rule.body if not isinstance(atom, BuiltinAtom | Subquery)]
    waiting = [atom for atom in rule.body if isinstance(atom, BuiltinAtom | Subquery)]
    known = set(variables(*order))
    while waiting:
        ready = next((atom for atom in waiting if is_ready(rule, atom, known)), None)
        if ready is None:
            for atom in waiting:
                if isinstance(atom, Subquery):
                    _check_shared(rule, atom, known)
            raise _unbound_input([atom for atom in waiting if isinstance(atom, BuiltinAtom)], known)
        order.append(ready)
        waiting.remove(ready)
        known.update(outer_variables([ready]))
    return order


def is_ready(rule: Rule, atom: Atom, known: set[Variable]) -> bool:
    """Whether an atom of the body can be evaluated once the `known` variables are bound."""
    if isinstance(atom, Subquery):
        return known.issuperset(shared_variables(rule, atom))
    bound = [not isinstance(term, Variable) or term in known for term in atom.terms]
    return not isinstance(atom, BuiltinAtom) or _can_run(atom, bound)


def inner_rule(rule: Rule, atom: Subquery) -> Rule:
    """A subquery of `rule` as a rule of its own, to be checked or translated like any other.

    Its body is an extra atom that binds the variables shared with `rule`, and then the subquery's
    atoms. Its head is one atom, over the terms that an aggregate ranges over.
    """
    given = PredicateAtom(_OUTSIDE, tuple(shared_variables(rule, atom)))
    return Rule((given, *atom.atoms), ((PredicateAtom(_OUTSIDE, atom.terms),),))


def check_safety(rule: Rule) -> None:
    """Raise `InputError` if the rule cannot be evaluated. The caller adds the file and line.

    Each built-in must exist and have fitting arguments, no term may stand both for an individual
    and for a value, and the body must bind every variable.
    """
    for atom in _atoms(rule):
        if isinstance(atom, BuiltinAtom):
            _check_signature(atom)
            check_arguments(atom)
    _check_sorts(rule)
    evaluation_order(rule)
    known = set(outer_variables(rule.body))
    for variable in outer_variables(_atoms(rule)):
        if variable not in known:
            raise InputError(
                f"{_name(variable)} is in the head of the rule, but the body does not bind it",
                cure="Use it in an atom of the body"
                + ", outside `not known` and aggregates" * (variable in variables(*rule.body)),
            )
    if any(makes_individuals(a) or isinstance(a, Subquery) for atoms in rule.head for a in atoms):
        cause = "A head cannot hold `not known`, an aggregate or swrlx:makeOWLThing"
        raise InputError(cause, cure="Move it to the body")
    if subqueries := [atom for atom in rule.body if isinstance(atom, Subquery)]:
        body_order(rule)
        for subquery in subqueries:
            _check_subquery(rule, subquery)


def _check_subquery(rule: Rule, atom: Subquery) -> None:
    if any(map(makes_individuals, all_atoms(atom.atoms))):
        cause = "swrlx:makeOWLThing cannot stand inside `not known` or an aggregate"
        raise InputError(cause, cure="Make the individuals in a rule of their own")
    inner = inner_rule(rule, atom)
    if isinstance(atom, AggregateAtom):
        for variable in variables(*atom.terms):
            if variable not in outer_variables(inner.body):
                cause = f"{atom.function} ranges over {_name(variable)}, but nothing binds it"
                raise InputError(cause, cure="Use it in an atom after the colon")
        sorts = {*_terms_with_sorts(rule), *_terms_with_sorts(inner)}
        first = atom.terms[0]
        is_individual = (first, False) in sorts or not isinstance(first, Variable | Literal)
        if atom.function != "count" and is_individual:
            cause = f"{atom.function} needs data values, but its first term is an individual"
            raise InputError(cause, cure="Put the value first, as in sum(?grams, ?bird : ...)")
    check_safety(inner)


def _check_shared(rule: Rule, atom: Subquery, known: set[Variable]) -> None:
    name = atom.function if isinstance(atom, AggregateAtom) else "`not known`"
    for variable in shared_variables(rule, atom):
        if variable not in known:
            cause = f"{name} needs a value for {_name(variable)}, but nothing before it binds one"
            raise InputError(cause, cure="Bind it in another atom of the body, or rename it")


def _can_run(atom: BuiltinAtom, bound: Sequence[bool]) -> bool:
    return all(bound[1:]) if makes_individuals(atom) else can_evaluate(atom.iri, bound)


def _atoms(rule: Rule) -> list[Atom]:
    return [atom for atoms in (rule.body, *rule.head) for atom in atoms]


def _name(variable: Variable) -> str:
    return "?" + repr(variable.name)[1:-1]


def _terms_with_sorts(rule: Rule) -> Iterator[tuple[Term, bool]]:
    """Each term whose place says what it stands for, and whether that is a data value."""
    for atom in _atoms(rule):
        if isinstance(atom, PropertyAtom):
            yield atom.terms[0], False
            yield atom.terms[1], isinstance(atom.property, DataProperty)
        elif isinstance(atom, Subquery):
            shared = shared_variables(rule, atom)
            yield from (
                pair for pair in _terms_with_sorts(inner_rule(rule, atom)) if pair[0] in shared
            )
            if isinstance(atom, AggregateAtom):
                yield atom.result, True
        elif makes_individuals(atom):
            yield from ((term, False) for term in atom.terms[:1])
        elif not isinstance(atom, PredicateAtom):
            yield from (
                (term, isinstance(atom, BuiltinAtom | DataRangeAtom)) for term in atom.terms
            )


def _check_sorts(rule: Rule) -> None:
    sorts: dict[Variable, bool] = {}
    for term, is_data in _terms_with_sorts(rule):
        if isinstance(term, Variable):
            if sorts.setdefault(term, is_data) != is_data:
                raise InputError(
                    f"{_name(term)} stands both for an individual and for a data value",
                    cure="Use two variables, or sameAs and differentFrom to compare individuals",
                )
        elif isinstance(term, Literal) and not is_data:
            raise InputError(
                f"The literal {quoted(term.lexical)} stands where an individual should",
                cure="Name an individual, or use a data property",
            )
        elif not isinstance(term, Literal) and is_data:
            raise InputError(
                f"The individual {abbreviated(term.fields()[0])} stands where a data value should",
                cure="Write a literal, or use an object property",
            )


def _check_signature(atom: BuiltinAtom) -> None:
    if makes_individuals(atom):
        if not atom.terms or not isinstance(atom.terms[0], Variable):
            cause = "The first argument of swrlx:makeOWLThing is not a variable"
            raise InputError(cause, cure="Write swrlx:makeOWLThing(?new, ?x)")
        return
    if not (builtin := builtin_at(atom.iri)):
        raise InputError(f"{abbreviated(atom.iri)} {UNKNOWN_BUILTIN}", cure=_suggestion(atom.iri))
    if not builtin.takes(len(atom.terms)):
        least, most = builtin.least, builtin.most
        wanted = f"at least {least}" if most is None else f"{least} to {most}"
        raise InputError(
            f"{abbreviated(atom.iri)} takes {least if least == most else wanted} arguments, "
            f"not {len(atom.terms)}",
            cure="A built-in that computes something has its result as the first argument",
        )


def _suggestion(iri: str) -> str:
    """Advice for an unknown built-in: the known one with the closest name, if any is close."""
    from difflib import get_close_matches

    namespace, _, name = iri.rpartition("#")
    likeliest_last = sorted(
        [*BUILTINS, MAKE_OWL_THING], key=lambda k: (k.startswith(f"{namespace}#"), SWRLB in k)
    )
    iris = {known.rpartition("#")[2]: known for known in likeliest_last}
    if close := get_close_matches(name, iris, 1, 0.75):
        return f"Did you mean {abbreviated(iris[close[0]])}?"
    return "Use those of swrlb:, swrlm: and temporal:, or give a function as Reasoner(builtins=...)"


def _unbound_input(waiting: list[BuiltinAtom], known: set[Variable]) -> InputError:
    """The error for built-ins of which none can run.

    If possible, it names a variable that is not the result of another of them: that is the root
    cause.
    """
    results = {
        atom.terms[0]
        for atom in waiting
        if _can_run(atom, [place > 0 for place in range(len(atom.terms))])
    }
    unbound = [(atom, v) for atom in waiting for v in variables(atom) if v not in known]
    atom, variable = min(unbound, key=lambda pair: pair[1] in results)
    return InputError(
        f"{abbreviated(atom.iri)} needs a value for {_name(variable)}, but nothing binds it",
        cure="Bind it with a data property, or as the result of another built-in",
    )
