"""Reads OWL 2 functional syntax, with the DLSafeRule extension for SWRL."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import Axiom, DataProperty, ObjectProperty
from elasp.syntax.common import constructs
from elasp.syntax.common.document import (
    MAX_DEPTH,
    Document,
    Draft,
    make_literal,
    past_max_depth,
    placed,
)
from elasp.syntax.common.spelling import excerpt, unbracketed, unescaped

# The openings of constructs, closing brackets, IRIs, literals, an unclosed string, comments,
# names, and anything else.
_TOKEN = r"""(?sx)
    (?<![^\s()>"])[A-Za-z]++\s*+\( | [()=] | <[^<>\n]*+>
  | "(?:[^"\\]++|\\.)*+"
    (?: \s*+@[A-Za-z][A-Za-z0-9-]*+ | \s*+\^\^\s*+(?:<[^<>\n]*+>|[^\s()<>"]++) )?
  | ".* | \#[^\r\n]*+ | [^\s()<>"=]++ | \S
"""
# Besides the levels of an expression, an axiom, a rule's body, an atom and annotations may be open.
_MAX_OPEN = MAX_DEPTH + 6


def read_functional(
    text: str, file: str, base_iri: str | None = None, budget: Budget | None = None
) -> Document:
    """The ontology in a document. The arguments are those of `syntaxes.read_document`.

    Standard prefixes, such as owl:, need no declaration.
    """
    reader = _Reader(Draft(text, file, base_iri), budget or Budget())
    try:
        reader.read()
    except InputError as error:
        raise placed(error, file, reader.line(reader.position)) from None
    return reader.draft.finish()


def read_functional_axiom(text: str, iri_of: Callable[[str], str]) -> Axiom:
    """One axiom on its own. `iri_of` says what its names stand for."""
    reader = _AxiomReader(text, iri_of)
    opened = sum(token[-1] == "(" and token[0] not in '#"' for token in reader.tokens)
    if opened != reader.tokens.count(")"):
        raise InputError(
            "The brackets or quotes of the axiom do not match",
            cure='Close each ( and each " that it opens',
        )
    reader.read()
    draft = reader.draft
    if len(draft.axioms) != 1 or draft.caveats or draft.imports or draft.ontology_annotations:
        raise InputError("The text is not one axiom of OWL 2", cure="Give each axiom by itself")
    if draft.annotations:
        raise InputError("The axiom has annotations", cure="Leave them out, or put it in a file")
    return next(iter(draft.axioms))


class _Reader:
    """Reads the tokens with a stack of the open constructs, and builds each when it closes."""

    def __init__(self, draft: Draft, budget: Budget) -> None:
        self.draft, self.budget = draft, budget
        self.tokens: list[str] = re.findall(_TOKEN, draft.text)
        self.position = 0
        self._left_out: list[tuple[int, str, constructs.Inexpressible]] = []

    def line(self, position: int) -> int:
        found = next(islice(re.finditer(_TOKEN, self.draft.text), position, None), None)
        return self.draft.text.count("\n", 0, found.start() if found else -1) + 1

    def read(self) -> None:
        while (token := self._next()).rstrip("( \t\r\n") == "Prefix":
            self._prefix()
        if token.rstrip("( \t\r\n") != "Ontology" or token[-1] != "(":
            cause = f"Expected Prefix(...) or Ontology(...), but found {excerpt(token)}"
            raise InputError(cause, cure="Put the axioms inside Ontology(...)")
        self._ontology()
        for position in range(self.position + 1, len(self.tokens)):
            if self.tokens[position][0] != "#":
                self.position = position
                cure = "Look for a closing bracket too many before it"
                raise InputError("Text follows the end of the ontology", cure=cure)
        self._note_left_out()

    def _next(self) -> str:
        while self.position < len(self.tokens):
            self.position += 1
            if (token := self.tokens[self.position - 1])[0] != "#":
                return token
        raise _cut_off("before its ontology begins")

    def _prefix(self) -> None:
        name, equals, iri, close = (self._next() for _ in range(4))
        if name[-1] != ":" or equals != "=" or iri[-1] != ">" or close != ")":
            self.position -= 4
            cure = "Write it as Prefix(name:=<http://example.org/>)"
            raise InputError("A prefix declaration is malformed", cure=cure)
        self.draft.prefixes[name[:-1]] = self._iri(iri)

    def _ontology(self) -> None:
        """Read up to the bracket that closes the ontology, and leave `position` on it."""
        leaves: dict[str, Any] = {}
        stack: list[tuple[str, list[Any], int]] = []
        parts: list[Any] = []
        obstacle: constructs.Inexpressible | None = None
        start = self.position
        for position, token in enumerate(islice(self.tokens, start, None), start):
            self.position = position
            if token == ")":
                if not stack:
                    return
                name, outer, opened = stack.pop()
                try:
                    if not stack:
                        self._state(name, parts, opened, obstacle)
                        obstacle = None
                    elif not obstacle:
                        outer.append(_build(name, parts))
                except constructs.Inexpressible as reason:
                    obstacle = reason
                parts = outer
            elif token[-1] == "(" and token[0] != "#":
                name = token[:-1].rstrip()
                if stack and name in constructs.AXIOMS:
                    raise self._unclosed(stack[0][0], stack[0][2], name)
                stack.append((name, parts, self.position))
                parts = []
                if len(stack) > _MAX_OPEN:
                    raise past_max_depth()
            elif token in leaves and stack:
                parts.append(leaves[token])
            elif token[0] != "#":
                leaves[token] = self._leaf(token)
                if stack:
                    parts.append(leaves[token])
                else:
                    self._identify(leaves[token], token)
        if stack:
            name, _, opened = stack[0]
            raise _cut_off(
                f"inside the {excerpt(name)}(...) that opens on line {self.line(opened)}"
            )
        raise _cut_off("before the bracket that closes Ontology(...)")

    def _unclosed(self, name: str, opened: int, following: str) -> InputError:
        cause = (
            f"The {excerpt(name)}(...) that opens here is not closed "
            f"before the {following}(...) on line {self.line(self.position)}"
        )
        return InputError(cause, None, self.line(opened), "Add the missing )")

    def _state(
        self, name: str, parts: list[Any], opened: int, obstacle: constructs.Inexpressible | None
    ) -> None:
        """Add an axiom to the draft, or note it as left out if a part of it was `Inexpressible`."""
        if not len(self.draft.axioms) % 4096:
            self.budget.check()
        try:
            if not obstacle:
                constructs.state(self.draft, name, _keys(parts) if name == "HasKey" else parts)
        except constructs.Inexpressible as reason:
            obstacle = reason
        if obstacle:
            self._left_out.append((opened, name, obstacle))

    def _note_left_out(self) -> None:
        if self._left_out:
            starts = [found.start() for found in re.finditer(_TOKEN, self.draft.text)]
            line, counted = 1, 0
            for position, name, reason in self._left_out:
                line += self.draft.text.count("\n", counted, starts[position])
                counted = starts[position]
                constructs.leave_out(self.draft, excerpt(name), line, reason)

    def _identify(self, iri: Any, token: str) -> None:
        """Take a name that stands directly in Ontology(...) as its IRI, or as its version IRI."""
        draft = self.draft
        if not isinstance(iri, str) or draft.version_iri or draft.axioms:
            cure = "Look for a closing bracket too many before it"
            raise InputError(f"Expected an axiom, but found {excerpt(token)}", cure=cure)
        if draft.iri is None:
            draft.iri = iri
        else:
            draft.version_iri = iri

    def _leaf(self, token: str) -> Any:
        """The literal, anonymous individual, number or IRI that a token spells."""
        if token[0] == '"':
            if self.position == len(self.tokens) - 1:
                raise _cut_off("inside the string that opens here, or right after it")
            lexical, _, suffix = token[1:].rpartition('"')
            lexical, suffix = unescaped(lexical, controls=False), suffix.strip()
            if suffix.startswith("^^"):
                return make_literal(lexical, self._iri(suffix[2:].lstrip()))
            return make_literal(lexical, language=suffix[1:])
        if token.startswith("_:"):
            return self.draft.anonymous(token)
        if token.lstrip("+-").isdigit():
            return constructs.Number(token)
        return self._iri(token)

    def _iri(self, token: str) -> str:
        if token[0] == "<" and token[-1] == ">":
            return self.draft.absolute(unbracketed(token))
        if ":" in token:
            return self.draft.expand(token)
        if self.position == len(self.tokens) - 1 or (token == "<" and self._on_last_line()):
            raise _cut_off(f"at {excerpt(token)}")
        cure = "Write a name with its prefix, as in :Name, or as a full IRI in angle brackets"
        raise InputError(f"Unexpected {excerpt(token)}", cure=cure)

    def _on_last_line(self) -> bool:
        return self.line(self.position) == self.line(len(self.tokens))


class _AxiomReader(_Reader):
    def __init__(self, text: str, iri_of: Callable[[str], str]) -> None:
        super().__init__(Draft(f"Ontology({text}\n)", "<axiom>", None), Budget())
        self._iri_of = iri_of

    def _iri(self, token: str) -> str:
        return self._iri_of(token)


def _build(name: str, parts: list[Any]) -> Any:
    """`constructs.build`, for the parts that functional syntax writes without a name.

    Those are the two lists of HasKey, and the pairs of a facet and its value.
    """
    if not name:
        return parts
    if name == "DatatypeRestriction":
        pairs = (parts[index : index + 2] for index in range(1, len(parts), 2))
        parts = [*parts[:1], *(constructs.build("FacetRestriction", pair) for pair in pairs)]
    return constructs.build(name, parts)


def _keys(parts: list[Any]) -> list[Any]:
    """The parts of HasKey, with its two bracketed lists of properties spread out."""
    if len(parts) < 3 or not all(isinstance(part, list) for part in parts[-2:]):
        cure = "Write it as HasKey(class (object properties) (data properties))"
        raise InputError("HasKey is malformed", cure=cure)
    roles = (ObjectProperty(p) if isinstance(p, str) else p for p in parts[-2])
    data = (DataProperty(p) if isinstance(p, str) else p for p in parts[-1])
    return [*parts[:-2], *roles, *data]


def _cut_off(where: str) -> InputError:
    cure = "If it was cut off, fetch it again; otherwise close what is open"
    return InputError(f"The file ends {where}", cure=cure)
