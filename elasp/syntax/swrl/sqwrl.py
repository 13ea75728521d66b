"""SQWRL, Protégé's query language: a rule whose head says how to tabulate its body's matches."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from elasp import model as m
from elasp.data import IllTyped, value_of
from elasp.data.safety import check_safety
from elasp.errors import InputError
from elasp.syntax.common import spelling
from elasp.syntax.common.names import Names
from elasp.syntax.manchester.rules import RuleParser
from elasp.syntax.manchester.tokens import has_arrow, tokenize
from elasp.syntax.swrl.functions import Functions, with_calls_bound
from elasp.syntax.swrl.stored_rules import inactive_rules, is_query_atom
from elasp.syntax.swrl.titles import rule_title

ANSWER = m.Predicate("urn:elasp:sqwrl")

_AGGREGATES = ("count", "countDistinct", "sum", "avg", "min", "max", "median")
_ORDERS = {"orderBy": False, "orderByDescending": True}
_OPERATORS = ("select", "selectDistinct", *_AGGREGATES, *_ORDERS, "limit", "columnNames")
_COLLECTIONS = "SQWRL's collection operators are not supported"
_INSTEAD = "Write ?n = count(?x : ...) or not known ... in the body, or ask in SPARQL"


class Column(NamedTuple):
    """A column of the answer: a term, or an aggregate of it such as "count".

    An aggregate is taken over each group of rows that agree in all the columns without one.
    """

    term: m.Term
    aggregate: str | None = None


class SqwrlQuery(NamedTuple):
    """A query as a rule that finds the matches, and the way to make a table of them.

    The head of `rule` is one `ANSWER` atom with the variables of the body. `names` are the titles
    of the `columns`. `order` has a pair for each sort key: the position of a column, and whether it
    descends.
    """

    rule: m.Rule
    columns: list[Column]
    names: list[str]
    distinct: bool
    order: list[tuple[int, bool]]
    limit: int | None


def read_query(
    given: str, knowledge: m.KnowledgeBase, names: Names, functions: Functions
) -> SqwrlQuery:
    """The stored query whose label is `given`, or else the query that `given` spells out.

    Its body may call the Python `functions` as built-ins. Raises `InputError`.
    """
    stored = list(_stored(knowledge))
    found = dict.fromkeys((rule, file) for name, rule, file in stored if name == given.strip())
    if len(found) > 1:
        cause = f"{len(found)} stored queries are called {spelling.excerpt(given)}"
        raise InputError(cause, cure="Rename one, or give the query as text")
    if not found and not has_arrow(tokenize(given)):
        known = ", ".join(dict.fromkeys(spelling.excerpt(name) for name, _, _ in stored))
        cure = f"Choose one of {known}" if known else "The files have none with a label"
        example = "or give one as text: Person(?p) -> sqwrl:select(?p)"
        cause = f"There is no stored SQWRL query {spelling.excerpt(given)}"
        raise InputError(cause, cure=f"{cure}, {example}")
    file = "<query>"
    try:
        rule, file = (
            next(iter(found)) if found else (_Parser(given, names, functions).query(), file)
        )
        return _query(with_calls_bound(rule, functions, rule_title(rule, (), names)), names)
    except InputError as error:
        raise InputError(error.cause, file, error.line, error.cure) from None


def _stored(knowledge: m.KnowledgeBase) -> Iterator[tuple[str, m.Rule, str]]:
    """Each label of each stored query, with the query and its file."""
    for inactive, file in inactive_rules(knowledge).items():
        if any(is_query_atom(atom) for atoms in inactive.rule.head for atom in atoms):
            for note in knowledge.annotations.get(inactive, ()):
                if note.property == m.LABEL and isinstance(note.value, m.Literal):
                    yield note.value.lexical, inactive.rule, file


class _Parser(RuleParser):
    def __init__(self, text: str, names: Names, functions: Functions) -> None:
        super().__init__(tokenize(text), names)
        self._functions = functions

    def query(self) -> m.Rule:
        words = (token.text for token in self.tokens if token.kind != "string")
        if any(re.search("[°˚]|:(make(Set|Bag)|groupBy)$", word) for word in words):
            raise InputError(_COLLECTIONS, cure=_INSTEAD)
        rule = self.rule()
        self.accept(".", ";")
        if self.peek().kind != "end":
            raise self.unexpected("the end of the query", "Join atoms with ^")
        if len(rule.head) != 1 or not all(map(is_query_atom, rule.head[0])):
            cause = "The head of a query has nothing but sqwrl: atoms"
            raise InputError(cause, cure="End it with -> sqwrl:select(?x)")
        return rule

    def builtin(self, name: str, terms: tuple[m.Term, ...]) -> str | None:
        if ":" in name and self._library_iri(name) in self._functions:
            return self._library_iri(name)
        return super().builtin(name, terms)


def _query(rule: m.Rule, names: Names) -> SqwrlQuery:
    if any(map(is_query_atom, m.all_atoms(rule.body))):
        raise InputError(_COLLECTIONS, cure=_INSTEAD)
    head = [a for a in rule.head[0] if isinstance(a, m.BuiltinAtom) and is_query_atom(a)]
    check_safety(m.Rule(rule.body, ((m.PredicateAtom(ANSWER, tuple(m.variables(*head))),),)))
    operators = [(_operator(atom), atom.terms) for atom in head]
    columns = [
        Column(term, name if name in _AGGREGATES else None)
        for name, terms in operators
        if name.startswith("select") or name in _AGGREGATES
        for term in terms
    ]
    if not columns:
        raise InputError("The query selects nothing", cure="Add sqwrl:select(?x) to its head")
    order = [
        (_place(term, columns), _ORDERS[name])
        for name, terms in operators
        if name in _ORDERS
        for term in terms
    ]
    titles = [term for name, terms in operators if name == "columnNames" for term in terms]
    answer = m.PredicateAtom(ANSWER, tuple(m.outer_variables(rule.body)))
    return SqwrlQuery(
        m.Rule(rule.body, ((answer,),)),
        columns,
        _names(columns, titles, names),
        any(name == "selectDistinct" for name, _ in operators),
        order,
        min((_limit(terms[0]) for name, terms in operators if name == "limit"), default=None),
    )


def _operator(atom: m.BuiltinAtom) -> str:
    name = atom.iri.rpartition("#")[2]
    if name not in _OPERATORS:
        cause = f"sqwrl:{spelling.excerpt(name)} is not supported"
        raise InputError(cause, cure=f"A head can have {', '.join(_OPERATORS)}")
    if name in (*_AGGREGATES, "limit") and len(atom.terms) != 1:
        cause = f"sqwrl:{name} takes one argument, not {len(atom.terms)}"
        raise InputError(cause, cure="Write one atom for each column")
    return name


def _place(term: m.Term, columns: list[Column]) -> int:
    """The column to order by: the plain one of the term, or else its first aggregate."""
    places = [place for place, column in enumerate(columns) if column.term == term]
    if not places:
        raise InputError("The query orders by something that it does not select", cure="Select it")
    return min(places, key=lambda place: columns[place].aggregate is not None)


def _limit(term: m.Term) -> int:
    try:
        value = value_of(term) if isinstance(term, m.Literal) else None
    except IllTyped:
        value = None
    if not isinstance(value, int) or value < 0:
        raise InputError("sqwrl:limit takes a whole number", cure="Write sqwrl:limit(10)")
    return value


def _names(columns: list[Column], titles: list[m.Term], names: Names) -> list[str]:
    """A distinct name for each column: the given titles, and then such as `age` or `avg(age)`."""
    texts = [title.lexical for title in titles if isinstance(title, m.Literal) and title.lexical]
    if len(texts) < len(titles) or len(titles) > len(columns):
        cause = f"sqwrl:columnNames does not fit the {len(columns)} columns"
        raise InputError(cause, cure="Give at most one string for each")
    for term, aggregate in columns[len(titles) :]:
        text = names.short(term) if isinstance(term, m.Entity) else term.fields()[0] or "text"
        texts.append(f"{aggregate}({text})" if aggregate else text)
    distinct: list[str] = []
    for text in texts:
        while text in distinct:
            text += "_"
        distinct.append(text)
    return distinct
