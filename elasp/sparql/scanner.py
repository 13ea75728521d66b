"""The tokens of a query, and the terms that they spell."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from elasp.errors import InputError
from elasp.model import IRI, RDF, XSD, Literal
from elasp.sparql.terms import ntriples, resolved
from elasp.syntax.common.document import undeclared_prefix
from elasp.syntax.common.names import Names
from elasp.syntax.common.patterns import compiled_for

# Symbols and quotes as they are pasted from papers stand for their plain forms.
_PASTED = {"∧": "&&", "∨": "||", "¬": "!", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-"}
_LETTER = r"[^\s!-/:-@\[-^`{-~“”‘’∧∨¬≤≥≠−]"
_TOKEN = rf"""(?sx)(?:\s|\#[^\n\r]*)*+(?:
    (?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*+>)
  | (?P<long>\"{{3}}(?:"{{0,2}}(?:[^"\\]|\\.))*+\"{{3}}|'{{3}}(?:'{{0,2}}(?:[^'\\]|\\.))*+'{{3}})
  | (?P<string>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^”\n]*”|‘[^’\n]*’)
  | (?P<variable>[?$]{_LETTER}+)
  | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+]?[0-9]+|[0-9]*\.[0-9]+|[0-9]+)
  | (?P<name>(?:{_LETTER}(?:[.-]|{_LETTER})*+)?:(?:\.*+(?:{_LETTER}|[-:%]|\\[!-/;=?@_~]))*+)
  | (?P<word>[A-Za-z]\w*)
  | (?P<language>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)
  | (?P<symbol>\^\^|&&|\|\||[<>!]=|.)
  | (?P<end>\Z))"""
_ESCAPES = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))


class QueryToken(NamedTuple):
    """`kind` is the name of a group in `_TOKEN`, and `start` is an offset into the text."""

    kind: str
    text: str
    line: int
    start: int


def _with_letters_unescaped(text: str) -> str:
    r"""A letter or digit may be written as \uXXXX anywhere, even in a name or a keyword."""

    def character(escape: re.Match[str]) -> str:
        code = int(escape[1] or escape[2] or "0", 16)
        return chr(code) if code <= 0x10FFFF and chr(code).isalnum() else escape[0]

    return re.sub(r"\\(?:u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|\\)", character, text)


class Scanner:
    """Reads the tokens of a query. `token` is the next one, which has not been taken yet.

    The prefixes of the ontology, in `names`, count as declared. Keywords are passed to the methods
    in capitals, and match in any case.
    """

    def __init__(
        self,
        text: str,
        file: str | None,
        names: Names,
        base: str | None,
        prefixes: Mapping[str, str] | None = None,
    ) -> None:
        self._text, self._file, self._names = _with_letters_unescaped(text), file, names
        self._prefixes = {**names.prefixes, **(prefixes or {})}
        self.base = base
        self._pattern = compiled_for(self._text, _TOKEN)
        self._position = 0
        self.token = QueryToken("end", "", 1, 0)
        self.spelt: list[str] = []
        """What has been read, as standard SPARQL without prefixes."""
        self.take()

    def take(self) -> QueryToken:
        """Move past the current token, and give it."""
        taken = self.token
        found = self._pattern.match(self._text, self._position)
        assert found and found.lastgroup
        kind, start, self._position = found.lastgroup, found.start(found.lastgroup), found.end()
        line = taken.line + (kind != "end") * self._text.count("\n", taken.start, start)
        self.token = QueryToken(kind, _PASTED.get(found[kind], found[kind]), line, start)
        self.spelt.append("a" if taken.text == "A" else taken.text)
        return taken

    def variables_since(self, start: int) -> tuple[str, ...]:
        """The variables that have been read since `spelt` had this length."""
        named = (word[1:] for word in self.spelt[start:] if word[1:] and word[0] in "?$")
        return tuple(dict.fromkeys(named))

    def at(self, *texts: str) -> bool:
        """Whether the current token is one of these symbols or keywords."""
        return self.token.kind in ("word", "symbol") and self.token.text.upper() in texts

    def skip(self, *texts: str) -> bool:
        """Move past the current token if it is one of these, and say whether it was."""
        return self.at(*texts) and bool(self.take())

    def expect(self, text: str) -> QueryToken:
        """Take this symbol or keyword, or raise `InputError`."""
        if not self.at(text):
            raise self.unexpected(text)
        return self.take()

    def expect_kind(self, kind: str, description: str) -> QueryToken:
        """Take a token of this kind, or raise an `InputError` that asks for `description`."""
        if self.token.kind != kind:
            raise self.unexpected(description)
        return self.take()

    def after_operand(self) -> None:
        """Note that an operand has just ended, so that a `<` here is an operator.

        In `?a<5&&?b>3`, the token `<5&&?b>` would otherwise be an IRI.
        """
        if self.token.kind == "iri":
            operator = "<=" if self.token.text[1] == "=" else "<"
            self.token = self.token._replace(kind="symbol", text=operator)
            self._position = self.token.start + len(operator)

    def at_number(self) -> bool:
        """Whether a number begins here, with or without a sign."""
        if self.at("+", "-"):
            return bool(re.match(r"\.?[0-9]", self._text[self._position : self._position + 2]))
        return self.token.kind == "number"

    def at_iri(self) -> bool:
        """Whether the current token is an IRI or a prefixed name, and no blank node label."""
        return self.token.kind in ("iri", "name") and not self.token.text.startswith("_:")

    def at_literal(self) -> bool:
        """Whether a string, a number or a truth value begins here."""
        quoted = self.token.kind in ("string", "long")
        return quoted or self.at_number() or self.at("TRUE", "FALSE")

    def prologue(self) -> None:
        """Read the BASE and PREFIX declarations."""
        while self.at("BASE", "PREFIX"):
            if self.take().text.upper() == "BASE":
                self.base = self.iri().iri
            else:
                prefix = self.expect_kind("name", "a prefix with its colon").text.partition(":")[0]
                self._prefixes[prefix] = self.iri().iri

    def iri(self) -> IRI:
        """Read an IRI or a prefixed name."""
        if not self.at_iri():
            raise self.unexpected("an IRI or a prefixed name")
        text = self.token.text
        iri = self._absolute(text[1:-1]) if self.token.kind == "iri" else self._expanded(text)
        self.take()
        self.spelt[-1] = ntriples(iri)
        return IRI(iri)

    def literal(self) -> Literal:
        """Read a string, a number or a truth value."""
        start, literal = len(self.spelt), self._literal()
        self.spelt[start:] = [ntriples(literal)]
        return literal

    def _literal(self) -> Literal:
        if self.at("TRUE", "FALSE"):
            return Literal(self.take().text.lower(), XSD + "boolean")
        if self.at_number():
            text = (self.take().text if self.at("+", "-") else "") + self.take().text
            kind = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
            return Literal(text, XSD + kind)
        quotes = 3 if self.token.kind == "long" else 1
        lexical = self._unescaped(self.token.text[quotes:-quotes])
        self.take()
        if self.token.kind == "language":
            return Literal(lexical, RDF + "langString", self.take().text[1:].lower())
        return Literal(lexical, self.iri().iri) if self.skip("^^") else Literal(lexical)

    def error(self, cause: str, cure: str | None = None) -> InputError:
        """An error to raise, with the file and the line of the current token."""
        return InputError(cause, self._file, self.token.line, cure)

    def invalid(self, reason: str) -> InputError:
        """The error for a query that fits the grammar, but breaks another rule of SPARQL."""
        return self.error(f"The query is not valid SPARQL: {reason}")

    def unexpected(self, wanted: str) -> InputError:
        """The error for the current token, where `wanted` should have come."""
        if self.token.kind == "end":
            return self.error(f"The query ends where {wanted} should come")
        if self.at('"', "'", "“", "‘"):
            return self.error("A string is never closed", "End it with a quote on the same line")
        return self.error(f"The query has {self.token.text[:40]} where {wanted} should come")

    def _absolute(self, spelling: str) -> str:
        iri = self._unescaped(spelling)
        if re.match(r"[A-Za-z][-+.\w]*:", iri):
            return iri
        if self.base is None:
            raise self.error(f"<{iri}> is relative", "Write it in full, or declare a BASE")
        if absolute := resolved(iri, self.base):
            return absolute
        raise self.error(f"<{iri}> cannot be resolved against the BASE")

    def _expanded(self, name: str) -> str:
        prefix, _, local = name.replace("\\", "").partition(":")
        if prefix in self._prefixes:
            return self._prefixes[prefix] + local
        if prefix:
            unknown = undeclared_prefix(prefix, name, self._prefixes)
            raise self.error(unknown.cause, unknown.cure)
        # Where no file declares the empty prefix, it stands before any short name.
        try:
            entity = self._names.find(local)
        except InputError as ambiguous:
            raise self.error(ambiguous.cause, ambiguous.cure) from None
        return entity.iri if entity else self._names.default_namespace + local

    def _unescaped(self, text: str) -> str:
        def character(escape: re.Match[str]) -> str:
            if escape[1] in _ESCAPES:
                return _ESCAPES[escape[1]]
            code = int(escape[1][1:] or "D800", 16)
            if 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
                raise self.error(f"{escape[0]} is not an escape", r"Write a backslash as \\")
            return chr(code)

        return re.sub(r"(?s)\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", character, text)
