"""The program as a text that people can read and that plain clingo runs."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from elasp.asp.functions import Functions
from elasp.asp.joins import as_tuple, congruence, join
from elasp.asp.program import Source
from elasp.asp.solver import encoding
from elasp.asp.tables import COLUMNS, Row
from elasp.model import AnonymousIndividual, Axiom, Class, Entity, Structure
from elasp.normalize import concepts as kinds
from elasp.normalize.clauses import Clause
from elasp.normalize.graphs import Memo
from elasp.normalize.normal_form import NormalForm

_MAX_NAME = 90
_MAX_DEPTH = 4


class Listing:
    """Writes every number as a string that says what it stands for."""

    def __init__(
        self, form: NormalForm, show: Callable[[Structure], str], sources: Mapping[Axiom, str]
    ) -> None:
        self._form, self._show, self._sources = form, show, sources
        self._predicates = list(form.clauses.predicates)
        self._spelling: Memo[tuple[str, int], str] = Memo(self._choose_spelling)
        self._taken: set[tuple[str, str]] = set()

    def lines(
        self, clauses: Sequence[Clause], functions: Functions, caveats: Sequence[str]
    ) -> Iterator[str]:
        """The whole program. Its cautious consequences are the certain answers."""
        source = Source(self._form, clauses, whole=True)
        yield "% Certain answers hold in every answer set: clingo --enum-mode=cautious --quiet=1"
        yield from (_comment(f"Incomplete: {caveat}") for caveat in caveats)

        yield _heading("Axioms")
        by_origin: dict[Axiom | None, list[str]] = {}
        for name, table in source.schema.items():
            for row, origin in table.items() if name not in ("tests", "uninterpreted") else ():
                by_origin.setdefault(origin, []).append(self._fact(name, row))
        for origin, facts in sorted(by_origin.items(), key=lambda item: item[0] is None):
            yield self._remark(origin, "The parts of those expressions, and what they imply")
            yield from facts

        yield _heading("Assertions")
        source.data["member"] += [
            (v, c) for (v, _), found in functions.verdicts.items() for c in found
        ]
        source.data.pop("decided")
        yield from (self._fact(name, row) for name, rows in source.data.items() for row in rows)

        if clauses:
            yield _heading("Rules")
            yield from self._rules(source, functions)

        yield _heading("What OWL means")
        yield encoding(*source.encodings, *["cases"] * source.may_choose)
        yield _heading("Answers")
        yield from self._shown()

    def _rules(self, source: Source, functions: Functions) -> Iterator[str]:
        previous: object = self
        for index, clause in enumerate(source.clauses, 1):
            if clause.origin != previous:
                yield self._remark(clause.origin, "Proved by the tableau")
                previous = clause.origin
            yield from join(clause, str(index), self._form.clauses.calls, self._spell, tabled=True)
        yield from [*source.switches, *congruence(source.clauses)]
        if functions.results:
            yield "\n% evaluates(Call, Inputs, Outputs): each built-in on the values it meets"
        for (call, *inputs), results in functions.results.items():
            for outputs in results:
                yield f"evaluates({call}, {self._terms(inputs)}, {self._terms(outputs)})."

    def _shown(self) -> Iterator[str]:
        form = self._form
        for concept in range(2, len(form.concepts.key), 2):
            if isinstance(form.concepts.key[concept], Class):
                yield f"class({self._spell('c', concept)})."
        for index, property in enumerate(form.roles.properties):
            if isinstance(property, Entity):
                yield f"property({self._spell('r', 2 * index)})."
        for individual, number in form.terms.individuals.items():
            if isinstance(individual, AnonymousIndividual):
                yield f"anonymous({self._spell('t', number)})."
        yield encoding("answers")

    def _remark(self, origin: Axiom | None, otherwise: str) -> str:
        if origin is None:
            return f"\n% {otherwise}"
        file = f"  ({self._sources[origin]})" if origin in self._sources else ""
        return "\n" + _comment(self._show(origin) + file)

    def _fact(self, name: str, row: Row) -> str:
        return f"{name}({', '.join(map(self._spell, COLUMNS[name], row))})."

    def _terms(self, terms: Iterable[int]) -> str:
        return as_tuple(self._spell("t", term) for term in terms)

    def _spell(self, kind: str, number: int) -> str:
        return str(number) if kind == "n" else self._spelling[kind, number]

    def _choose_spelling(self, key: tuple[str, int]) -> str:
        kind, number = key
        if kind == "c":
            text = self._concept(number, 0)
        elif kind == "r":
            text = self._role(number)
        else:
            text = self._show(self._form.terms[number] if kind == "t" else self._predicates[number])
        text = _printable(text)
        if (
            kind == "c"
            and len(text) > _MAX_NAME
            and not isinstance(self._form.concepts.key[number], Class)
        ):
            text = text[:_MAX_NAME] + "…"
        while (kind, text) in self._taken:
            text += f" #{number}"
        self._taken.add((kind, text))
        return json.dumps(text, ensure_ascii=False)

    def _role(self, role: int) -> str:
        property = self._form.roles.properties[role // 2]
        if isinstance(property, Entity):
            name = self._show(property)
        else:
            name = " o ".join(map(self._role, property)) if isinstance(property, tuple) else "hub"
        return f"inverse {name}" if role & 1 else name

    def _concept(self, concept: int, depth: int) -> str:
        table = self._form.concepts
        kind, key = table.kind[concept], table.key[concept]
        number, role, filler = table.restriction[concept]

        def inner(part: int) -> str:
            text = self._concept(part, depth + 1) if depth < _MAX_DEPTH else "…"
            return f"({text})" if " " in text else text

        if concept in (kinds.TOP, kinds.BOTTOM):
            return "Nothing" if concept else "Thing"
        if kind in (kinds.AND, kinds.OR):
            return (" or " if concept & 1 else " and ").join(map(inner, table.parts[concept]))
        if kind in (kinds.AT_LEAST, kinds.AT_MOST, kinds.ONLY):
            word = {kinds.ONLY: "only", kinds.AT_MOST: f"max {number}"}.get(kind, f"min {number}")
            return f"{self._role(role)} {'some' if word == 'min 1' else word} {inner(filler)}"
        if concept & 1:
            return f"not {inner(concept ^ 1)}"
        if kind == kinds.SELF:
            return f"{self._role(role)} Self"
        match key:
            case int():
                return f"{{{self._show(self._form.terms[key])}}}"
            case Structure():
                return self._show(key)
            case ("both", int(first), int(second)):
                return f"{inner(first)} and {inner(second)}"
            case ("meets" | "observed", int(part)):
                return f"found: {inner(part)}"
            case ("after", int(path), int(part), _):
                return f"after {self._role(path)}: {inner(part)}"
        return f"mark {concept}"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text)


def _comment(text: str) -> str:
    return f"% {_printable(text)}"


def _heading(title: str) -> str:
    return f"\n% {f' {title} ':=^96}"
