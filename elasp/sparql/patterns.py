"""Triple patterns with their abbreviations and property paths, read into plain triples."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from elasp.model import IRI, RDF, Variable
from elasp.sparql.query import Blank, Node, Path, Pattern
from elasp.sparql.scanner import Scanner
from elasp.sparql.terms import TYPE

MAX_DEPTH = 64
"""How deep the brackets of a query may nest."""

FIRST, REST, NIL = IRI(RDF + "first"), IRI(RDF + "rest"), IRI(RDF + "nil")

Step = tuple[IRI | Variable | Path, bool]
"""A verb, and whether it is read backwards."""


class PatternReader:
    """Reads triple patterns from a scanner.

    It expands `;`, `,`, `[ ]` and collections. A sequence such as `?x :p/^:q ?y` becomes one
    pattern for each step, joined by new blank nodes. Any other path stays whole, as a `Path`.
    """

    def __init__(self, scanner: Scanner) -> None:
        self._in = scanner
        self._fresh = (Blank(f".{number}") for number in count())
        self._labels: dict[str, Blank] = {}
        self._found: list[Pattern] = []
        self._depth = 0
        self.variables: dict[str, None] = {}
        """The variables of the last triples read, in the order in which they are written."""

    def hidden_variable(self) -> str:
        """The name of a new variable. It begins with a full stop, so no query can spell it."""
        return next(self._fresh).name

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Enter one more level of brackets. Their depth is limited, since the parser recurses."""
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._in.error(f"Brackets nest more than {MAX_DEPTH} deep", "Flatten the query")
        yield
        self._depth -= 1

    def at_triple(self) -> bool:
        """Whether a triple pattern begins at the current token."""
        scanner = self._in
        named = scanner.token.kind in ("iri", "name", "variable")
        return named or scanner.at_literal() or scanner.at("[", "(")

    def triples(self) -> list[Pattern]:
        """Read as many triples as follow one another."""
        self._found, self.variables = [], {}
        while self.at_triple():
            before = len(self._found)
            subject = self._node()
            if len(self._found) == before or self._at_verb():
                self._properties(subject)
            if not self._in.skip("."):
                if self.at_triple():
                    raise self._in.unexpected("a full stop")
                break
        return self._found

    def _node(self) -> Node:
        scanner = self._in
        if scanner.token.kind == "variable":
            return self._variable()
        if scanner.at_literal():
            return scanner.literal()
        if scanner.at_iri():
            return scanner.iri()
        if scanner.token.kind == "name":
            return self._labels.setdefault(scanner.take().text, next(self._fresh))
        with self.nested():
            if scanner.skip("["):
                node = next(self._fresh)
                if not scanner.at("]"):
                    self._properties(node)
                scanner.expect("]")
                return node
            if scanner.skip("("):
                return self._collection()
        raise scanner.unexpected("a variable, a prefixed name, an IRI or a literal")

    def _variable(self) -> Variable:
        name = self._in.take().text[1:]
        self.variables[name] = None
        return Variable(name)

    def _collection(self) -> Node:
        line = self._in.token.line
        members = []
        while not self._in.skip(")"):
            members.append(self._node())
        rest: Node = NIL
        for member in reversed(members):
            cell = next(self._fresh)
            self._found += [Pattern(cell, FIRST, member, line), Pattern(cell, REST, rest, line)]
            rest = cell
        return rest

    def _at_verb(self) -> bool:
        scanner = self._in
        return scanner.token.kind == "variable" or scanner.at_iri() or scanner.at(*"A^!(")

    def _properties(self, subject: Node) -> None:
        scanner = self._in
        while True:
            is_variable = scanner.token.kind == "variable"
            steps: list[Step] = [(self._variable(), False)] if is_variable else self._path()
            while True:
                line = scanner.token.line
                stops = [subject, *(next(self._fresh) for _ in steps[1:]), self._node()]
                for index, (verb, backwards) in enumerate(steps):
                    start, end = stops[index + backwards], stops[index + 1 - backwards]
                    self._found.append(Pattern(start, verb, end, line))
                if not scanner.skip(","):
                    break
            if not scanner.at(";"):
                return
            while scanner.skip(";"):
                pass
            if not self._at_verb():
                return

    def _path(self) -> list[Step]:
        """A path as a sequence of steps."""
        choices = [self._sequence()]
        while self._in.skip("|"):
            choices.append(self._sequence())
        if len(choices) == 1:
            return choices[0]
        return [(Path("|", tuple(map(_joined, choices))), False)]

    def _sequence(self) -> list[Step]:
        steps = self._element()
        while self._in.skip("/"):
            steps += self._element()
        return steps

    def _element(self) -> list[Step]:
        scanner = self._in
        inverted = scanner.skip("^")
        steps: list[Step]
        if scanner.skip("!"):
            steps = [(self._negation(), False)]
        elif scanner.skip("("):
            with self.nested():
                steps = self._path()
            scanner.expect(")")
        else:
            steps = [(self._property(), False)]
        if scanner.at("*", "+", "?") and not scanner.at_number():
            steps = [(Path(scanner.take().text, (_joined(steps),)), False)]
        return [(verb, not back) for verb, back in reversed(steps)] if inverted else steps

    def _negation(self) -> Path:
        """Read a negated property set, after its `!`."""
        scanner = self._in
        bracketed = scanner.skip("(")
        if bracketed and scanner.skip(")"):
            return Path("!", ())
        excluded = [(scanner.skip("^"), self._property())]
        while bracketed and not scanner.skip(")"):
            scanner.expect("|")
            excluded.append((scanner.skip("^"), self._property()))
        forwards = Path("!", tuple(iri for inverted, iri in excluded if not inverted))
        backwards = Path("!", tuple(iri for inverted, iri in excluded if inverted))
        if not backwards.parts:
            return forwards
        inverse = Path("^", (backwards,))
        return Path("|", (forwards, inverse)) if forwards.parts else inverse

    def _property(self) -> IRI:
        if not self._at_verb():
            raise self._in.unexpected("a property")
        return TYPE if self._in.skip("A") else self._in.iri()


def _joined(steps: list[Step]) -> IRI | Path:
    """A sequence of steps as one path."""
    parts: list[IRI | Path] = []
    for verb, backwards in steps:
        assert not isinstance(verb, Variable)
        parts.append(Path("^", (verb,)) if backwards else verb)
    return parts[0] if len(parts) == 1 else Path("/", tuple(parts))
