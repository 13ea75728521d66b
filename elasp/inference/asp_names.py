"""Numbers of a normal form as ASP strings that say what they stand for."""

from __future__ import annotations

import json
from collections.abc import Callable

from elasp.model import Class, Entity, Structure
from elasp.normalize import concepts as kinds
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo

_MAX_NAME = 90
_MAX_DEPTH = 4


class AspNames:
    """Each table gives a quoted string for a number, and different ones for different numbers."""

    def __init__(self, form: NormalForm, show: Callable[[Structure], str]) -> None:
        self._form, self._show = form, show
        predicates = list(form.clauses.predicates)
        self.concept = _distinct_strings(self._short_concept)
        self.role = _distinct_strings(self._role)
        self.term = _distinct_strings(lambda term: show(form.terms[term]))
        self.predicate = _distinct_strings(lambda symbol: show(predicates[symbol]))

    def _short_concept(self, concept: int) -> str:
        text = self._concept(concept, 0)
        is_whole = len(text) <= _MAX_NAME or isinstance(self._form.concepts.key[concept], Class)
        return text if is_whole else text[:_MAX_NAME] + "…"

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


def printable(text: str) -> str:
    """The text on one line, with control characters spelt out."""
    return "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text)


def _distinct_strings(spell: Callable[[int], str]) -> Memo[int, str]:
    taken: set[str] = set()

    def choose(number: int) -> str:
        text = printable(spell(number))
        while text in taken:
            text += f" #{number}"
        taken.add(text)
        return json.dumps(text, ensure_ascii=False)

    return Memo(choose)
