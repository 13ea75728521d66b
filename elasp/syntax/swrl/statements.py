"""The statements of a rule file: prefixes, declarations and rules, each on a new line."""

from __future__ import annotations

from typing import NamedTuple

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common import spelling
from elasp.syntax.common.document import Draft
from elasp.syntax.common.names import Kind, Names
from elasp.syntax.common.spelling import excerpt
from elasp.syntax.manchester.keywords import FRAMES
from elasp.syntax.manchester.rules import RuleParser
from elasp.syntax.manchester.scanner import ManchesterToken

_MOST_UNREADABLE_RULES = 100


class RuleStatement(NamedTuple):
    """A rule of a file, with its name, which may be empty, and its first line."""

    rule: m.Rule
    name: str
    line: int


class _StatementParser(RuleParser):
    """Adds the prefixes and declarations of a rule file to the grammar."""

    def at_prefix(self) -> bool:
        kind, text, _ = self.peek()
        return text.lower() == "prefix" and kind != "string" and self.peek(1).kind == "keyword"

    def at_declaration(self) -> bool:
        return self.peek().kind == "keyword" and self.peek().text in FRAMES

    def prefix(self) -> tuple[str, str]:
        prefix = self.peek(1).text
        self.position += 2
        if self.peek().kind != "name" or not self.peek().text.startswith("<"):
            raise self.unexpected("an IRI", "Write @prefix name: <http://example.org/> .")
        return prefix, spelling.unbracketed(self.take().text)

    def declaration(self) -> tuple[Kind, tuple[str, ...]]:
        return FRAMES[self.take().text], self.separated(self.name)


class Preamble(_StatementParser):
    """Collects the prefixes and declarations, which hold for the whole file wherever they stand."""

    vocabulary: Names

    def prefixes(self, file: str) -> dict[str, str]:
        """The namespace of each prefix that the file declares."""
        prefixes: dict[str, str] = {}
        with self.reporting(file):
            while self.peek().kind != "end":
                if not self.at_prefix():
                    self.take()
                    continue
                prefix, iri = self.prefix()
                if prefixes.setdefault(prefix, m.STANDARD_PREFIXES.get(prefix, iri)) != iri:
                    cause = f"The prefix {excerpt(prefix)}: stands for another namespace already"
                    raise InputError(cause, cure="Choose another prefix")
        return prefixes

    def declarations(self, file: str) -> list[m.Entity]:
        """The entities that lines such as `Class: Adult, Child` declare."""
        entities: list[m.Entity] = []
        with self.reporting(file):
            while self.peek().kind != "end":
                if self.at_prefix():
                    self.prefix()
                elif self.at_declaration():
                    kind, names = self.declaration()
                    entities += (
                        LenientNames(self.vocabulary).resolve(name, kind) for name in names
                    )
                else:
                    self.take()
        return entities


class RuleFileParser(_StatementParser):
    """Reads the rules of a file. After a faulty one, it records the error and reads on."""

    def __init__(
        self, tokens: list[ManchesterToken], vocabulary: Names | LenientNames, draft: Draft
    ) -> None:
        super().__init__(tokens, vocabulary)
        self.draft, self.prefixes = draft, vocabulary.prefixes
        self.anonymous = draft.anonymous
        self.errors: list[InputError] = []
        self.broken: dict[int, tuple[int, InputError]] = {}
        """For the start of each statement that could not be read, its end and the error."""

    def rules(self) -> list[RuleStatement]:
        """The rules that can be read. Each of the others adds to `errors`."""
        stated: list[RuleStatement] = []
        while self.peek().kind != "end":
            if len(self.errors) == _MOST_UNREADABLE_RULES:
                cause = f"Reading stopped here, after {_MOST_UNREADABLE_RULES} faulty rules"
                self.errors.append(InputError(cause, self.draft.file, self.peek().line))
                break
            if (start := self.position) not in self.broken:
                try:
                    with self.reporting(self.draft.file):
                        stated += self._statement()
                    continue
                except InputError as error:
                    self.broken[start] = self._end_of_broken(start), error
            self.position, failure = self.broken[start]
            self.errors.append(failure)
        return stated

    def _statement(self) -> list[RuleStatement]:
        line, stated = self.peek().line, []
        self.depth = 0
        if self.at_prefix():
            self.prefix()
        elif self.at_declaration():
            self.declaration()
        else:
            name = self._title()
            stated.append(RuleStatement(self.rule(), name, line))
        self._end_of_statement()
        return stated

    def _end_of_broken(self, start: int) -> int:
        """Where to resume after a faulty statement: at the next line that does not continue it."""
        has_arrow = False
        for index in range(start + 1, len(self.tokens) - 1):
            before, token = self.tokens[index - 1 : index + 1]
            has_arrow |= before.is_arrow
            goes_on = before.kind == "mark" and before.text in ("^", ",", "|", "->", "(")
            goes_on |= token.kind == "mark" and token.text in ("^", ",", "|", ")")
            goes_on |= token.is_arrow and not has_arrow
            if token.line > before.line and index >= self.position and not goes_on:
                return index
        return len(self.tokens) - 1

    def _title(self) -> str:
        """Read the `name:` before a rule. Empty if there is none."""
        kind, text, _ = self.peek()
        if kind == "keyword":
            return "" if self.take().text == "Rule" else text
        if self.peek(1).is_keyword("") and (kind == "string" or text.startswith("'")):
            self.position += 2
            return text if kind == "string" else spelling.unescaped(text[1:-1], controls=True)
        return ""

    def _end_of_statement(self) -> None:
        if self.accept(".", ";") or self.peek().kind == "end":
            return
        if self.peek().line == self.peek(-1).line:
            cure = "Join atoms with ^, and start each rule on a new line"
            if self.at("->"):
                cure = "A rule has one arrow. If the rule before has no head, give it false"
            raise self.unexpected("the end of the line", cure)

    def atom(self) -> m.Atom:
        if self.at("not") and not self.at_not_known():
            cure = "For a default, write not known C(?x). For OWL's complement, write (not C)(?x)"
            raise self.unexpected("an atom", cure)
        return super().atom()

    def builtin(self, name: str, terms: tuple[m.Term, ...]) -> str | None:
        iri = super().builtin(name, terms)
        if "/sqwrl.owl#" in (iri or ""):
            cause = f"{excerpt(name)} is not supported in a rule file, since a query is no rule"
            raise InputError(cause, cure="Ask it with `elasp query --sqwrl`")
        return iri

    def arrow(self, body: tuple[m.Atom, ...]) -> None:
        if body and self.peek().line > self.peek(-1).line and not m.variables(*body):
            cure = "Begin a fact with ->, or move the arrow of a rule up to this line"
            raise InputError("This could be a fact, or the body of the next line", cure=cure)
        self.take()

    def at_head(self) -> bool:
        if not super().at_head():
            raise InputError("The rule has no head", cure="For a constraint, write -> false")
        return True


class LenientNames:
    """A `Vocabulary` that takes an unknown name for a new one, and then sets `met_unknown`."""

    def __init__(self, names: Names) -> None:
        self.find, self.iri, self._names = names.find, names.iri, names
        self.prefixes, self.met_unknown = names.prefixes, False

    def resolve(self, text: str, *kinds: Kind) -> m.Entity:
        return self.find(text, *kinds) or self.new(text, *kinds)

    def new(self, text: str, *kinds: Kind) -> m.Entity:
        self.met_unknown = True
        return self._names.new(text, *kinds)
