"""Clauses as ASP rules.

Clauses of one shape share a single join over a table of their symbols. Otherwise clingo would
match every new atom against each of thousands of rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from elasp.asp.solver import facts
from elasp.normalize.clauses import (
    CALL,
    HOLDS,
    KNOWN,
    LINK,
    MEMBER,
    NAMED,
    SAME,
    VALUE,
    Atom,
    Call,
    Clause,
)

Spell = Callable[[str, int], str]
"""Writes a concept ("c"), role ("r"), predicate ("p"), term ("t") or plain number ("n")."""

_SHARED_FROM = 8
_SYMBOL = {MEMBER: "c", LINK: "r", HOLDS: "p", CALL: "n"}
_BODY = {
    MEMBER: "member({0}, {symbol})",
    LINK: "link({0}, {symbol}, {1})",
    SAME: "identical({0}, {1})",
    NAMED: "named({0})",
    VALUE: "not individual({0})",
    KNOWN: "known({0})",
}
_LEMMA = _BODY | {SAME: "equated({0}, {1})"}
_CONCLUSION = {
    MEMBER: "concluded_member({0}, {symbol})",
    LINK: "concluded_link({0}, {symbol}, {1})",
    SAME: "concluded_same({0}, {1})",
}


def as_tuple(items: Iterable[object]) -> str:
    """A tuple term."""
    texts = [str(item) for item in items]
    return f"({texts[0]},)" if len(texts) == 1 else f"({', '.join(texts)})"


def shared_joins(clauses: Iterable[Clause], calls: Sequence[Call]) -> Iterator[str]:
    """The rules for the solver, over integers."""
    shapes: dict[object, list[Clause]] = {}
    for clause in clauses:
        shapes.setdefault(_shape(clause, calls), []).append(clause)
    for index, group in enumerate(shapes.values()):
        if len(group) < _SHARED_FROM:
            for position, clause in enumerate(group):
                yield from join(clause, f"{index}_{position}", calls, lambda _, n: str(n))
        else:
            yield facts(f"shape_{index}", [(0, *_constants(clause)) for clause in group])
            yield from join(group[0], str(index), calls, None)


def join(
    clause: Clause, name: str, calls: Sequence[Call], spell: Spell | None, tabled: bool = False
) -> Iterator[str]:
    """The rules of one clause. Without `spell`, its constants are columns of `shape_<name>`.

    Built-ins are calls to Python, or if `tabled` rows of `evaluates`.
    """
    columns: list[str] = []

    def constant(kind: str, number: int) -> str:
        if spell:
            return spell(kind, number)
        columns.append(f"C{len(columns)}")
        return columns[-1]

    def write(atom: Atom, templates: dict[int, str]) -> str:
        relation, number, *numbers = atom
        symbol = constant(_SYMBOL[relation], number) if relation in _SYMBOL else ""
        terms = [f"X{-term}" if term < 0 else constant("t", term) for term in numbers]
        if relation == HOLDS:
            return f"holds({symbol}, {as_tuple(terms)})"
        if relation != CALL:
            return templates[relation].format(*terms, symbol=symbol)
        bound = calls[number].bound
        inputs = [term for term, given in zip(terms, bound, strict=True) if given]
        outputs = as_tuple(term for term, given in zip(terms, bound, strict=True) if not given)
        if tabled:
            return f"evaluates({symbol}, {as_tuple(inputs)}, {outputs})"
        return f"{outputs} = @call({', '.join([symbol, *inputs])})"

    body = [write(atom, _BODY) for atom in clause.body]
    in_body = len(columns)
    templates = _CONCLUSION if clause.origin else _LEMMA
    head = [[write(atom, templates) for atom in alternative] for alternative in clause.head]
    if not spell:
        body.insert(0, f"shape_{name}({', '.join(['_', *columns])})")
    condition = ", ".join(body) or "#true"
    if sum(map(len, head)) <= 1:
        yield f"{head[0][0] if head else ''} :- {condition}.".lstrip()
        return

    variables = {term for alternative in clause.head for atom in alternative for term in atom[2:]}
    instance = as_tuple(
        [*columns[in_body:], *(f"X{-v}" for v in sorted(variables, reverse=True) if v < 0)]
    )
    yield f"fires_{name}({instance}) :- {condition}."
    if len(head) == 1:
        yield from (f"{atom} :- fires_{name}({instance})." for atom in head[0])
        return
    yield f"{{ takes_{name}(1..{len(head)}, Instance) }} = 1 :- fires_{name}(Instance)."
    yield f"choosing :- fires_{name}(_)."
    for index, alternative in enumerate(head, 1):
        yield from (f"{atom} :- takes_{name}({index}, {instance})." for atom in alternative)


def congruence(clauses: Iterable[Clause]) -> Iterator[str]:
    """The rules by which equal individuals stand in the same facts of each arity."""
    atoms = (atom for clause in clauses for alternative in clause.head for atom in alternative)
    for arity in sorted({len(atom) - 2 for atom in atoms if atom[0] == HOLDS}):
        terms = [f"X{position + 1}" for position in range(arity)]
        for term in terms:
            replaced = as_tuple("Y" if other == term else other for other in terms)
            yield f"holds(P, {replaced}) :- merged({term}, Y), holds(P, {as_tuple(terms)})."


def _shape(clause: Clause, calls: Sequence[Call]) -> object:
    def outline(atoms: tuple[Atom, ...]) -> object:
        return tuple(
            (
                atom[0],
                atom[0] == CALL and calls[atom[1]].bound,
                *(min(term, 0) for term in atom[2:]),
            )
            for atom in atoms
        )

    return clause.origin is None, outline(clause.body), *map(outline, clause.head)


def _constants(clause: Clause) -> Iterator[int]:
    """The symbols and constant terms, in the order in which `join` meets them."""
    for atoms in (clause.body, *clause.head):
        for relation, symbol, *terms in atoms:
            if relation in _SYMBOL:
                yield symbol
            yield from (term for term in terms if term >= 0)
