"""A parsed query, in the terms of SPARQL's algebra (SPARQL 1.1, section 18)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elasp.errors import InputError
from elasp.model import IRI, Literal, Structure, Variable
from elasp.sparql.terms import RdfTerm, Row, canonical

# ---- Triple patterns


class Blank(Structure):
    """A blank node of a pattern: a variable that no result shows."""

    name: str


class Path(Structure):
    """A property path that is more than a sequence of properties.

    The operator is one of `/ | ^ * + ? !`. The parts of `!` are the properties that it excludes.
    """

    operator: str
    parts: tuple[IRI | Path, ...]


Node = IRI | Literal | Variable | Blank


class Pattern(NamedTuple):
    """A triple pattern, with the line of the query on which it stands."""

    subject: Node
    verb: IRI | Variable | Path
    object: Node
    line: int


def variables_of(pattern: Pattern) -> list[str]:
    """The names of a pattern's variables and blank nodes."""
    return [part.name for part in pattern[:3] if isinstance(part, Variable | Blank)]


def names_in(pattern: Pattern) -> list[IRI]:
    """The IRIs of a pattern, other than those that a path excludes."""
    names: list[IRI] = []
    waiting = list(pattern[2::-1])
    while waiting:
        if isinstance(part := waiting.pop(), IRI):
            names.append(part)
        elif isinstance(part, Path) and part.operator != "!":
            waiting += reversed(part.parts)
    return names


# ---- Expressions


class FunctionCall(NamedTuple):
    """An operator, a keyword in capitals or the IRI of a function, with its arguments."""

    name: str
    arguments: tuple[Formula, ...]


class Arithmetic(NamedTuple):
    """Operands with an operator between each two, worked out from left to right."""

    operators: tuple[str, ...]
    arguments: tuple[Formula, ...]


class Exists(NamedTuple):
    """EXISTS. `variables` has all those that its group mentions, at any depth."""

    group: GroupPattern
    variables: tuple[str, ...]


class Constant(NamedTuple):
    """An IRI or a literal in an expression.

    `term` may have been respelt canonically. `written` is the literal as the query has it, which
    STR, DATATYPE and sameTerm use.
    """

    term: RdfTerm
    written: Literal | None = None


Formula = Constant | Variable | FunctionCall | Arithmetic | Exists
"""What SPARQL calls an expression. In the rest of elasp, that word means a class expression."""


def subformulas(formula: Formula) -> Iterator[Formula]:
    """A formula and all those inside it, other than in the group after EXISTS."""
    stack = [formula]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, FunctionCall | Arithmetic):
            stack += reversed(part.arguments)


def variables_in(formula: Formula) -> list[str]:
    """The names of the variables that a formula reads."""
    names: list[str] = []
    for part in subformulas(formula):
        if isinstance(part, Variable):
            names.append(part.name)
        elif isinstance(part, Exists):
            names += part.variables
    return list(dict.fromkeys(names))


class Assignment(NamedTuple):
    """`formula AS ?variable`, in BIND, SELECT or GROUP BY."""

    variable: str
    formula: Formula


class Aggregate(NamedTuple):
    """A set function, whose result goes to a hidden variable. COUNT(*) has no formula."""

    variable: str
    name: str
    distinct: bool
    formula: Formula | None
    separator: str = " "


# ---- Graph patterns


class Block:
    """A basic graph pattern."""

    def __init__(self, patterns: list[Pattern]) -> None:
        self.patterns = patterns
        self.choices: dict[str, list[str]] = {}
        """The IRIs to which VALUES or a filter of the same group confines a variable."""


class GroupPattern(NamedTuple):
    """A group graph pattern: what stands between braces. The filters apply to the whole group."""

    elements: list[Element]
    filters: list[Formula]


def choices_in(group: GroupPattern) -> dict[str, list[str]]:
    """The variables that a group confines to a list of IRIs, each with that list.

    These come from VALUES, and from filters such as `?x = :a` and `?x IN (:a, :b)`.
    """
    listed: list[tuple[str, Sequence[object]]] = []
    for element in group.elements:
        if isinstance(element, InlineData):
            listed += zip(element.variables, zip(*element.rows, strict=True), strict=False)
    for formula in group.filters:
        match formula:
            case FunctionCall("=" | "SAMETERM", (Constant(term), Variable(name))):
                listed.append((name, [term]))
            case FunctionCall("=" | "SAMETERM" | "IN", (Variable(name), *others)):
                listed.append((name, [o.term if isinstance(o, Constant) else o for o in others]))
    return {
        name: list(map(str, terms))
        for name, terms in listed
        if all(isinstance(term, str) for term in terms)
    }


class Union(NamedTuple):
    """One or more groups, with UNION between each two."""

    groups: list[GroupPattern]


class LeftJoin(NamedTuple):
    """OPTIONAL"""

    group: GroupPattern


class Minus(NamedTuple):
    """MINUS. `variables` has those that its group may bind."""

    group: GroupPattern
    variables: tuple[str, ...]


class Bind(NamedTuple):
    """One or more BINDs in a row."""

    assignments: list[Assignment]


class InlineData(NamedTuple):
    """VALUES. In a row, None stands for UNDEF."""

    variables: tuple[str, ...]
    rows: list[Row]


class Service(NamedTuple):
    """SERVICE. `text` is the group to send to the endpoint, with all prefixed names expanded."""

    endpoint: IRI | Variable
    text: str
    variables: tuple[str, ...]
    silent: bool


class Select:
    """A pattern with its solution modifiers, in the order in which they apply."""

    def __init__(self) -> None:
        self.where = GroupPattern([], [])
        self.scope: list[str] = []
        """The variables that `where` may bind."""
        self.keys: list[Assignment] = []
        """GROUP BY"""
        self.aggregates: list[Aggregate] = []
        self.having: list[Formula] = []
        self.values: InlineData | None = None
        self.assignments: list[Assignment] = []
        self.order: list[tuple[Formula, bool]] = []
        """Each condition of ORDER BY, and whether it descends."""
        self.columns: list[str] = []
        self.distinct = False
        self.offset = 0
        self.limit: int | None = None

    @property
    def is_ordered(self) -> bool:
        """Whether the rows are sorted: by ORDER BY, or so that LIMIT and OFFSET are repeatable."""
        return bool(self.order or self.offset or self.limit is not None)


Element = Block | Union | LeftJoin | Minus | Bind | InlineData | Service | Select


class Query:
    """What the parser found. Each flag speaks of the whole query, subqueries included."""

    def __init__(self, file: str | None, by_value: bool) -> None:
        self.file = file
        self.by_value = by_value
        """Whether literals take the canonical spelling, as they do in the certain triples."""
        self.bindings: dict[str, RdfTerm] = {}
        """The terms that the caller gives for some variables."""
        self.variables: tuple[str, ...] = ()
        """The names of all variables in the text."""
        self.form = "SELECT"
        self.base: str | None = None
        self.select = Select()
        self.blocks: list[Block] = []
        """Every basic graph pattern, other than those after SERVICE."""
        self.template: list[Pattern] = []
        """The triples after CONSTRUCT."""
        self.described: list[Pattern] = []
        """For each name after DESCRIBE, the pattern of all its triples."""
        self.documents: list[str] = []
        """The IRIs after FROM."""
        self.may_miss = False
        """If set, a term that the ontology never mentions gets no warning."""
        self.calls_service = False
        self.monotonic = True
        """Whether more triples can only give more rows."""

    def bind(self, name: str, term: RdfTerm) -> None:
        """Let a variable stand for a term, wherever it occurs. Raises `InputError`."""
        name = name[1:] if name[:1] in "?$" else name
        if name not in self.variables:
            known = ", ".join(f"?{variable}" for variable in self.variables)
            cure = f"Bind one of {known}" if known else None
            raise InputError(f"The query has no variable ?{name}", self.file, cure=cure)
        if self.by_value and isinstance(term, Literal):
            term = canonical(term)
        self.bindings[name] = term
