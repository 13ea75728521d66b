"""Disjunctions and possible equalities, as ASP."""

from __future__ import annotations

from collections.abc import Callable

from elasp.datalog.joins import atom_text
from elasp.datalog.rules import Disjunction
from elasp.datalog.text import predicate
from elasp.normalize.atoms import SAME, Atom, Relation, Sort, variables
from elasp.normalize.concepts import Concepts

EQUATING = (Sort.SAME, Sort.KEY, Sort.COUNTED)
"""The relations whose rows can make individuals equal."""

_LARGEST_INTEGER = 2**31 - 1


def choice(disjunction: Disjunction, name: str, write: Callable[[Atom], str]) -> str:
    """For each instance, at least one alternative is chosen. `name` is for those of many atoms."""
    instance, options = write(disjunction.instance), []
    lines: list[str] = []
    for index, atoms in enumerate(disjunction.alternatives, 1):
        if len(atoms) == 1:
            options.append(write(atoms[0]))
        else:
            options.append(atom_text(f"{name}_{index}", variables(*atoms)))
            lines += (f"{write(atom)} :- {options[-1]}.\n" for atom in atoms)
    lines.append(f"{{ {'; '.join(options)} }} :- {instance}.\n")
    lines.append(f":- {instance}, not {', not '.join(options)}.\n")
    return "".join(lines)


def equating(relation: Relation, concepts: Concepts) -> str:
    """What a relation of an `EQUATING` sort tells `equality.lp` and `counting.lp`."""
    name = predicate(relation)
    if relation == SAME:
        return f"equated(X, Y) :- {name}(X, Y).\n"
    if relation.sort == Sort.COUNTED:
        bound, limit = relation.symbol, concepts.restriction[relation.symbol][0]
        counted = f"counted({bound}, X, Y) :- {name}(X, Y)."
        return f"limit({bound}, {min(limit, _LARGEST_INTEGER)}).\n{counted}\n"
    key = "".join(f"K{place}, " for place in range(1, relation.arity))
    return f"equated(X, Y) :- {name}({key}X), {name}({key}Y), X < Y.\n"
