"""Recursive descent over Manchester class expressions, data ranges and literals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeVar, cast

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common import spelling
from elasp.syntax.common.document import (
    MAX_DEPTH,
    make_cardinality,
    make_literal,
    past_max_depth,
    placed,
)
from elasp.syntax.common.names import Kind
from elasp.syntax.common.spelling import CONNECTIVES, OPERATORS, RESTRICTIONS, excerpt
from elasp.syntax.manchester.keywords import CARDINALITIES, FACETS
from elasp.syntax.manchester.scanner import ManchesterToken

T = TypeVar("T")
E = TypeVar("E", bound=m.Entity)

_NOT_NAMES = (OPERATORS | CONNECTIVES) - {"not", "inverse"}
_CONSTANTS = {
    "true": m.Literal("true", m.XSD + "boolean"),
    "false": m.Literal("false", m.XSD + "boolean"),
}
# The OWL API writes these floats bare.
_SPECIAL_FLOATS = ("INFf", "-INFf", "NaNf", "Infinityf", "-Infinityf")
_COUNTS = {">=": "min", ">": "min", "<=": "max", "<": "max", "=": "exactly"}
_FOREIGN = {
    **dict.fromkeys(
        [":-", "←", "<"], "Write a rule as body -> head, and an IRI as <...> without spaces"
    ),
    **dict.fromkeys("+-*/", "Compute with a built-in: swrlb:add(?sum, ?a, 1) binds ?sum"),
    **dict.fromkeys("°˚", "SQWRL's collections are not supported. Ask in SPARQL instead"),
    "/*": "Close the comment with */",
    "%": "Begin a comment with # or //",
    "?": "Write the name of the variable right after the ?",
}
"""Marks that belong to other notations, each with the advice for the error message."""


class Vocabulary(Protocol):
    """Tells a parser what names stand for. `Names` is one.

    Some vocabularies accept unknown names, and give them the first of the kinds.
    """

    def resolve(self, text: str, *kinds: Kind) -> m.Entity:
        """The entity of one of the kinds, or `InputError`."""

    def find(self, text: str, *kinds: Kind) -> m.Entity | None:
        """The entity of one of the kinds, if it is known already."""

    def iri(self, text: str) -> str:
        """The IRI of a name that need not be an entity's."""


class ClassExpressionParser:
    """A cursor over tokens, with a method for each part of the grammar of expressions.

    Methods that begin with `at` only look ahead. The others read their part and move past it, or
    raise `InputError`.
    """

    def __init__(self, tokens: list[ManchesterToken], vocabulary: Vocabulary) -> None:
        self.tokens, self.vocabulary = tokens, vocabulary
        self.position = 0
        self.anonymous: Callable[[str], m.AnonymousIndividual] = m.AnonymousIndividual
        self.depth = 0

    # ---- The cursor

    def peek(self, ahead: int = 0) -> ManchesterToken:
        """The next token, or one further ahead, without reading it. -1 is the one last read."""
        index = self.position + ahead
        return self.tokens[index if index < len(self.tokens) else -1]

    def take(self) -> ManchesterToken:
        """Read one token."""
        token = self.peek()
        self.position += 1
        return token

    def at(self, *texts: str, ahead: int = 0) -> bool:
        """Whether one of the words or marks comes next."""
        token = self.peek(ahead)
        return token.text in texts and token.kind in ("name", "mark")

    def accept(self, *texts: str) -> bool:
        """Read one of the words or marks, if it comes next."""
        found = self.at(*texts)
        self.position += found
        return found

    def expect(self, text: str) -> None:
        """Read a word or mark that must come next."""
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def unexpected(self, wanted: str, cure: str | None = None) -> InputError:
        """The error for a next token that is not what the grammar wants."""
        kind, text, line = self.peek()
        forms = {"string": '"{}"', "variable": "?{}", "language": "@{}", "keyword": "{}:"}
        found = (
            "the end of the text" if kind == "end" else excerpt(forms.get(kind, "{}").format(text))
        )
        if kind == "stray" and text in "\"'“‘":
            cure = "Close the quotes"
        elif kind == "name" and text.lower() in (OPERATORS | RESTRICTIONS) - {text}:
            cure = f"Write it as {text.lower()}"
        elif kind == "end":
            cure = cure or f"Add {wanted}"
        elif kind in ("stray", "mark", "name") and text in _FOREIGN:
            cure = _FOREIGN[text]
        cure = cure or f"Put {wanted} there, or look for a bracket or comma too many before it"
        return InputError(f"Expected {wanted}, but found {found}", None, line, cure)

    @contextmanager
    def reporting(self, file: str | None) -> Iterator[None]:
        """Give an error the file and the current line, or neither if the text has no file."""
        try:
            yield
        except InputError as error:
            if file is None:
                raise InputError(error.cause, cure=error.cure) from None
            raise placed(error, file, self.peek(-1 if self.position else 0).line) from None

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Count one level of nesting, and refuse more than `MAX_DEPTH`."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise past_max_depth()
        yield
        self.depth -= 1

    def separated(self, item: Callable[[], T], separator: str = ",") -> tuple[T, ...]:
        """One item or more."""
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return tuple(items)

    # ---- Names and literals

    def name(self, wanted: str = "a name") -> str:
        """The text of a name."""
        token = self.peek()
        if token.kind != "name" or token.text in _NOT_NAMES:
            raise self.unexpected(wanted)
        self.position += 1
        return token.text

    def entity(self, kind: type[E], wanted: str = "a name") -> E:
        """An entity of one kind."""
        return cast(E, self.vocabulary.resolve(self.name(wanted), kind))

    def individual(self) -> m.Individual:
        """A named or anonymous individual."""
        if self.peek().kind == "name" and self.peek().text.startswith("_:"):
            return self.anonymous(self.take().text[2:])
        return self.entity(m.NamedIndividual, "an individual")

    def role(self) -> m.Role:
        """An object property, or the inverse of one."""
        if not self.accept("inverse"):
            return self.entity(m.ObjectProperty, "an object property")
        with self.nested():
            if not self.accept("("):
                return m.inverse(self.role())
            role = self.role()
        self.expect(")")
        return m.inverse(role)

    def property(self, data_likely: bool = False) -> m.Property:
        """A role or a data property. `data_likely` decides for a name that could be either."""
        if self.at("inverse"):
            return self.role()
        kinds = (m.ObjectProperty, m.DataProperty)[:: -1 if data_likely else 1]
        return cast(m.Property, self.vocabulary.resolve(self.name("a property"), *kinds))

    def at_literal(self, ahead: int = 0) -> bool:
        """Whether a literal comes next."""
        return self.peek(ahead).kind in ("string", "number") or self.at(
            *_CONSTANTS, *_SPECIAL_FLOATS, ahead=ahead
        )

    def literal(self) -> m.Literal:
        """A string, a number or a truth value."""
        if not self.at_literal():
            raise self.unexpected("a literal", 'Write a number, true, false or a "string"')
        kind, text, _ = self.take()
        if kind == "name":
            special = m.Literal(text[:-1].replace("Infinity", "INF"), m.XSD + "float")
            return _CONSTANTS.get(text, special)
        if kind == "number":
            return cast(m.Literal, spelling.number(text))
        if self.peek().kind == "language":
            return make_literal(text, language=self.take().text)
        if not self.accept("^^"):
            return make_literal(text)
        name = self.name("a datatype")
        if ":" in name or name[0] == "<":
            return make_literal(text, self.vocabulary.iri(name))
        return make_literal(text, self.vocabulary.resolve(name, m.Datatype).iri)

    def value(self, property: m.Property) -> m.Individual | m.Literal:
        """A literal if the property is a data property, and otherwise an individual."""
        return self.literal() if isinstance(property, m.DataProperty) else self.individual()

    # ---- Expressions

    def at_data_range(self, ahead: int = 0) -> bool:
        """Whether the next expression is a data range, judging by its first name or literal."""
        while self.at("(", "not", ahead=ahead):
            ahead += 1
        if self.at("{", ahead=ahead):
            return self.at_literal(ahead + 1)
        kind, text, _ = self.peek(ahead)
        if kind != "name" or text in spelling.KEYWORDS or self.at(*RESTRICTIONS, ahead=ahead + 1):
            return False
        if self.at("[", ahead=ahead + 1):
            return True
        find = self.vocabulary.find
        return find(text, m.Class) is None and find(text, m.Datatype) is not None

    def expression(self, data: bool = False) -> m.Expression:
        """A class expression, or with `data` a data range. `and` binds tighter than `or`."""
        alternatives: list[m.Expression] = []
        while not alternatives or self.accept("or"):
            conjuncts = [self.primary(data)]
            while self.accept("and", "that"):
                conjuncts.append(self.primary(data))
            alternatives.append(m.And(tuple(conjuncts)) if conjuncts[1:] else conjuncts[0])
        return m.Or(tuple(alternatives)) if alternatives[1:] else alternatives[0]

    def primary(self, data: bool) -> m.Expression:
        """An expression with no `and` or `or` outside brackets."""
        if self.at("(", "not"):
            with self.nested():
                return m.Not(self._operand(data)) if self.accept("not") else self._operand(data)
        if self.accept("{"):
            members = self.separated(self.literal) if data else self.separated(self.individual)
            self.expect("}")
            return m.OneOf(members)
        if data:
            datatype = self.entity(m.Datatype, "a data range")
            return self._facets(datatype) if self.accept("[") else datatype
        if self.at("inverse") or self.at(*RESTRICTIONS, ahead=1):
            with self.nested():
                return self._restriction()
        if self.peek(1).kind in ("mark", "stray") and self.peek(1).text in _COUNTS:
            self._refuse_comparison()
        if self.peek(1).kind == "name" and self._at_property():
            self.take()
            raise self.unexpected("some, only, value, min, max, exactly or Self")
        return self.entity(m.Class, "a class expression")

    def _refuse_comparison(self) -> None:
        """Raise an error for `child >= 1`, with the right spelling of both its meanings.

        Protégé 3 wrote a cardinality in that way, and people write it to compare a value.
        """
        name, (_, mark, line) = excerpt(self.peek().text), self.peek(1)
        count = bound = excerpt(self.peek(2).text) if self.peek(2).kind == "number" else "1"
        if bound.isascii() and bound.isdigit():
            count = str(max(int(bound) + (mark == ">") - (mark == "<"), 0))
        value = f"value {bound}" if mark == "=" else f"some xsd:decimal[{mark} {bound}]"
        cure = f"Write {name} {_COUNTS[mark]} {count} to count, or {name} {value} to test a value"
        raise InputError(f"A restriction is not written with {mark}", None, line, cure)

    def _at_property(self) -> bool:
        kind, text, _ = self.peek()
        find = self.vocabulary.find
        if kind != "name" or find(text, m.Class):
            return False
        is_property = find(text, m.ObjectProperty, m.DataProperty) is not None
        return is_property and self.peek(1).text not in _NOT_NAMES

    def _operand(self, data: bool) -> m.Expression:
        if not self.accept("("):
            return self.primary(data)
        expression = self.expression(data)
        self.expect(")")
        return expression

    def _restriction(self) -> m.Expression:
        if self.at("value", ahead=1):
            property = self.property(self.at_literal(2))
        else:
            property = self.property(
                self.at_data_range(3 if self.at(*CARDINALITIES, ahead=1) else 2)
            )
        data = isinstance(property, m.DataProperty)
        if not self.at(*RESTRICTIONS):
            raise self.unexpected("some, only, value, min, max, exactly or Self")
        word = self.take().text
        if word == "Self" or (word == "some" and self.accept("Self")):
            if isinstance(property, m.DataProperty):
                raise InputError("Self follows a data property", cure="Use an object property")
            return m.HasSelf(property)
        if word == "value":
            return m.HasValue(property, self.value(property))
        if word in ("some", "only"):
            return (m.Some if word == "some" else m.Only)(property, self._operand(data))
        if self.peek().kind != "number":
            raise self.unexpected(f"a number after {word}")
        number = make_cardinality(self.take().text)
        kind, text, _ = self.peek()
        qualified = self.at("(", "{") or (kind == "name" and text not in _NOT_NAMES)
        filler = self._operand(data) if qualified else m.top_filler(property)
        return cast(m.Expression, CARDINALITIES[word](number, property, filler))

    def _facets(self, datatype: m.Datatype) -> m.DatatypeRestriction:
        facets = self.separated(self._facet)
        self.expect("]")
        return m.DatatypeRestriction(datatype, facets)

    def _facet(self) -> m.Facet:
        kind, text, _ = self.peek()
        if self.accept(*FACETS):
            return m.Facet(FACETS[text], self.literal())
        if kind == "name" and m.XSD + text in FACETS.values():
            return m.Facet(m.XSD + self.take().text, self.literal())
        if kind == "name" and ":" in text:
            return m.Facet(self.vocabulary.iri(self.take().text), self.literal())
        raise self.unexpected("a facet", f"Use one of {', '.join(FACETS)}")
