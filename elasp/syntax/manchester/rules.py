"""Recursive descent over rules, in Protégé's notation and in Manchester syntax."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar, cast

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.names import Kind
from elasp.syntax.common.spelling import excerpt, with_plain_variables
from elasp.syntax.manchester.expressions import ClassExpressionParser

T = TypeVar("T")

_LIST_CURE = (
    "A list holds literals. Join variables with swrlb:listConcat(?list, ?a, ?b), "
    "and test for one of some individuals with {Ann, Bob}(?x)"
)
_DEEPEST_SUBQUERY = 8
_SAME = ("sameAs", "SameAs", "owl:sameAs", f"<{m.OWL}sameAs>")
_DIFFERENT = ("differentFrom", "DifferentFrom", "owl:differentFrom", f"<{m.OWL}differentFrom>")
EQUALITY = frozenset(_SAME + _DIFFERENT)
_BUILTINS = (m.SWRLB, "http://swrl.stanford.edu/", "http://sqwrl.stanford.edu/")
_INFIX = {
    ">": "greaterThan",
    ">=": "greaterThanOrEqual",
    "<": "lessThan",
    "<=": "lessThanOrEqual",
    "=": "equal",
    "!": "notEqual",  # != is scanned as two tokens, and so is ==.
    "≠": "notEqual",
}
_OF_INDIVIDUALS = {"equal": "sameAs", "notEqual": "differentFrom"}


class RuleParser(ClassExpressionParser):
    """Adds rules to the grammar. `in_head` says which side is being read.

    Documents, rule files and SQWRL queries differ in details, so their parsers override `arrow`,
    `at_head`, `builtin`, `unknown` and `check_sorts`.
    """

    in_head = False

    def rule(self) -> m.Rule:
        """A body, an arrow and a head. A head that is left out is false."""
        self.in_head = False
        body = () if self.at("->") else self._conjunction()
        if self.at("|"):
            raise self.unexpected("'->'", "Write one rule for each alternative of the body")
        if not self.at("->"):
            cure = "Join atoms with ^, and begin a fact with ->"
            raise self.unexpected("'^' or '->'", cure)
        self.arrow(body)
        self.in_head = True
        alternatives = self.separated(self._alternative, "|") if self.at_head() else ()
        self.in_head = False
        head = tuple(atoms for atoms in alternatives if atoms is not None)
        return with_plain_variables(m.Rule(body, head))

    def arrow(self, body: tuple[m.Atom, ...]) -> None:
        """Read the arrow after a body."""
        self.take()

    def at_head(self) -> bool:
        """Whether a head follows the arrow."""
        return self.peek().kind not in ("keyword", "end")

    def _alternative(self) -> tuple[m.Atom, ...] | None:
        """One alternative of a head, or None for `false`."""
        if not self._has_arguments() and self.accept("false", "owl:Nothing"):
            return None
        return self._conjunction()

    def _conjunction(self) -> tuple[m.Atom, ...]:
        if not self._has_arguments() and self.accept("true"):
            return ()
        if not self.at("(", ahead=1) and self.accept("owl:Thing"):
            return ()
        return self._atoms()

    def _has_arguments(self) -> bool:
        """Whether a bracket follows the next word on its line, so that the word names an atom."""
        return self.at("(", ahead=1) and self.peek(1).line == self.peek().line

    def _atoms(self) -> tuple[m.Atom, ...]:
        atoms = [self.atom()]
        while self.accept("^", ","):
            atoms.append(self.atom())
        return tuple(atoms)

    def atom(self) -> m.Atom:
        """A name or an expression, with its arguments."""
        if self.at_not_known():
            return self._not_known()
        if self.at("(", ahead=3) and self.peek(1).kind == "stray" and self.peek(1).text == "=":
            return self._aggregate()
        self._refuse_infix()
        if self.at("inverse"):
            role = self.role()
            return self._property_atom(role, self._arguments(), "An inverse property")
        if self.at("(") and self.at("inverse", ahead=1) and (role_atom := self._inverse_atom()):
            return role_atom
        if self.at("(", "{", "not") or self.at("[", ahead=1):
            expression = self.primary(self.at_data_range())
            return self._unary_atom(expression, self._arguments(), "An expression")
        line = self.peek().line
        name = self.name("an atom, such as Person(?x)")
        terms = self._arguments()
        try:
            return self.named_atom(name, terms)
        except InputError as error:
            raise InputError(error.cause, None, line, error.cure) from None

    def at_not_known(self) -> bool:
        """Whether `not known` comes next, other than in `not known(?x)`, where it names a class."""
        is_class = self.at("(", ahead=2) and self.at(")", ahead=4) and not self.at("(", ahead=5)
        return self.at("not") and self.at("known", ahead=1) and not is_class

    def _not_known(self) -> m.NotKnownAtom:
        self.position += 2
        if not self.at("(") or self._at_bracketed_expression():
            return m.NotKnownAtom((self._nested(self.atom),))
        self.take()
        return m.NotKnownAtom(self._inner_atoms())

    def _at_bracketed_expression(self) -> bool:
        """Whether arguments follow the brackets that open here, as in (feeds some Bird)(?k)."""
        ahead, depth = 1, 1
        while depth and self.peek(ahead).kind != "end":
            depth += self.at("(", ahead=ahead) - self.at(")", ahead=ahead)
            ahead += 1
        return self.at("(", ahead=ahead)

    def _aggregate(self) -> m.AggregateAtom:
        result = self.term()
        self.take()
        if not self.at(*m.AGGREGATES):
            cure = "Compute anything else with a built-in: swrlb:add(?sum, ?a, 1) binds ?sum"
            raise self.unexpected("count, sum, min, max or avg", cure)
        function = self.take().text
        self.take()
        cure = f"Write ?n = {function}(?x : atoms that bind ?x), with a space after the colon"
        if self.at("(", ahead=1):
            raise self.unexpected("a variable", cure)
        terms = self.separated(self.term)
        if not self.peek().is_keyword(""):
            raise self.unexpected("':'", cure)
        self.take()
        return m.AggregateAtom(function, result, terms, self._inner_atoms())

    def _inner_atoms(self) -> tuple[m.Atom, ...]:
        """The atoms of a subquery, up to its closing bracket."""
        atoms = self._nested(self._atoms)
        if not self.accept(")"):
            raise self.unexpected("'^' or ')'", "Join atoms with ^, and close the brackets")
        return atoms

    def _nested(self, read: Callable[[], T]) -> T:
        if self.depth >= _DEEPEST_SUBQUERY:
            cause = f"`not known` and aggregates are nested more than {_DEEPEST_SUBQUERY} deep"
            raise InputError(cause, cure="Give the inner ones rules of their own")
        self.depth += 1
        found = read()
        self.depth -= 1
        return found

    def _refuse_infix(self) -> None:
        """If a comparison such as ?a > 17 comes next, raise an error that names its built-in."""
        left, operator, right = (self.peek(self.at("(") + ahead) for ahead in range(3))
        if left.kind not in ("variable", "number") or operator.kind == "string":
            return
        if builtin := _INFIX.get(operator.text):
            shown = {"variable": "?{}", "number": "{}"}
            terms = (
                shown.get(kind, "...").format(excerpt(text)) for kind, text, _ in (left, right)
            )
            cure = f"Write swrlb:{builtin}({', '.join(terms)})"
            if builtin in _OF_INDIVIDUALS:
                cure += f", or {_OF_INDIVIDUALS[builtin]} for individuals"
            raise InputError("A comparison is written as a built-in", None, left.line, cure)

    def _inverse_atom(self) -> m.Atom | None:
        """(inverse p)(?x, ?y), unless the brackets hold a restriction."""
        start = self.position
        self.take()
        role = self.role()
        if self.accept(")"):
            return self._property_atom(role, self._arguments(), "An inverse property")
        self.position = start
        return None

    def named_atom(self, name: str, terms: tuple[m.Term, ...]) -> m.Atom:
        """The atom for a name with arguments: an equality, a built-in, or that of an entity."""
        shown = excerpt(name)
        if name in EQUALITY and (len(terms) == 2 or not self.vocabulary.find(name)):
            self._check_arguments(shown, terms, False, False)
            pair = (terms[0], terms[1])
            return m.SameAtom(pair) if name in _SAME else m.DifferentAtom(pair)
        if iri := self.builtin(name, terms):
            from elasp.data.libraries import with_plain_arguments

            return with_plain_arguments(m.BuiltinAtom(iri, terms))
        kinds: tuple[Kind, ...] = (m.Predicate,)
        data = bool(terms) and isinstance(terms[-1], m.Literal)
        if len(terms) == 1:
            kinds = (m.Class, m.Datatype, m.Predicate)
        elif len(terms) == 2:
            kinds = (*(m.ObjectProperty, m.DataProperty)[:: -1 if data else 1], m.Predicate)
        entity = self.vocabulary.find(name, *kinds)
        others = (m.Class, m.Datatype, m.ObjectProperty, m.DataProperty)
        entity = entity or self.vocabulary.find(name, *others) or self.unknown(name, terms, kinds)
        if isinstance(entity, m.Class | m.Datatype):
            return self._unary_atom(entity, terms, shown)
        if isinstance(entity, m.ObjectProperty | m.DataProperty):
            return self._property_atom(entity, terms, shown)
        return m.PredicateAtom(cast(m.Predicate, entity), terms)

    def builtin(self, name: str, terms: tuple[m.Term, ...]) -> str | None:
        """The IRI of the built-in that a name stands for, if it stands for one."""
        if ":" not in name:
            return m.SWRLB + name if self.is_bare_builtin(name, terms) else None
        if name[0] == "'" or self.vocabulary.find(name):
            return None
        iri = self._library_iri(name)
        return iri if iri.startswith(_BUILTINS) else None

    def _library_iri(self, name: str) -> str:
        """The IRI of a prefixed name, where those of Protégé's libraries need no declaration."""
        try:
            return self.vocabulary.iri(name)
        except InputError:
            prefix, _, local = name.partition(":")
            return m.LIBRARY_PREFIXES[prefix] + local if prefix in m.LIBRARY_PREFIXES else ""

    def is_bare_builtin(self, name: str, terms: tuple[m.Term, ...]) -> bool:
        """Whether the name is a built-in without its swrlb:, as Protégé and owlready2 write them.

        A class or property of the same name wins.
        """
        from elasp.data.builtins import needs_no_prefix

        if not needs_no_prefix(name):
            return False
        kinds = (m.Class, m.ObjectProperty, m.DataProperty, m.Predicate)
        if len(terms) == 1 and self.vocabulary.find(name, m.Datatype):
            return False
        return self.vocabulary.find(name, *kinds) is None

    def unknown(self, name: str, terms: tuple[m.Term, ...], kinds: tuple[Kind, ...]) -> m.Entity:
        """The entity for the name of an atom that the vocabulary does not know."""
        return self.vocabulary.resolve(name, *kinds)

    def _arguments(self) -> tuple[m.Term, ...]:
        if not self.accept("("):
            raise self.unexpected("'('", "Give an atom its arguments in brackets, as in Person(?x)")
        terms = () if self.at(")") else self.separated(self.term)
        if not self.accept(")"):
            raise self.unexpected("',' or ')'", "Put commas between the arguments, and close them")
        return terms

    def term(self) -> m.Term:
        """A variable, a literal or an individual."""
        if self.peek().kind == "variable":
            return m.Variable(self.take().text.strip("<>"))
        if self.at_literal():
            return self.literal()
        if self.accept("("):
            return self._list()
        if self.peek().kind != "name":
            cure = "Write a variable as ?x, and give each place between commas one argument"
            raise self.unexpected("a variable, an individual or a literal", cure)
        if self.at("(", ahead=1):
            cause = f"Atoms do not nest, so {excerpt(self.peek().text)}(...) is no argument"
            cure = "Make it an atom of its own, whose first argument is a variable for its result"
            raise InputError(cause, None, self.peek().line, cure)
        if ":" in self.peek().text and self._library_iri(self.peek().text).startswith(m.TEMPORAL):
            from elasp.data.libraries import granularity_named

            if granularity_named(self._library_iri(self.peek().text)):  # It needs no declaration.
                return m.NamedIndividual(self._library_iri(self.take().text))
        try:
            return self.individual()
        except InputError as error:
            if not self.peek(-1).text.startswith("'"):
                raise
            cure = f'For a string, use "double quotes". {error.cure}'
            raise InputError(error.cause, cure=cure) from None

    def _list(self) -> m.Literal:
        """The literals of a list up to its closing bracket, with or without commas."""
        from elasp.data import IllTyped
        from elasp.data.literals import list_literal

        items = []
        while self.at_literal():
            items.append(self.literal())
            self.accept(",")
        if not self.accept(")"):
            raise self.unexpected("a literal or ')'", _LIST_CURE)
        try:
            return list_literal(items)
        except IllTyped as error:
            raise InputError(str(error), None, self.peek(-1).line, "Correct the list") from None

    def _unary_atom(
        self, expression: m.Expression, terms: tuple[m.Term, ...], shown: str
    ) -> m.Atom:
        data = m.is_data_range(expression)
        self._check_arguments(shown, terms, data)
        return (m.DataRangeAtom if data else m.ClassAtom)(expression, (terms[0],))

    def _property_atom(self, property: m.Property, terms: tuple[m.Term, ...], shown: str) -> m.Atom:
        self._check_arguments(shown, terms, False, isinstance(property, m.DataProperty))
        return m.PropertyAtom(property, (terms[0], terms[1]))

    def _check_arguments(self, shown: str, terms: tuple[m.Term, ...], *takes_data: bool) -> None:
        """Check the number and the sorts of the terms. `takes_data` has a flag for each place."""
        if len(terms) != len(takes_data):
            count = "two arguments" if takes_data[1:] else "one argument"
            cure = f"Give it {count}, or give a new predicate a name of its own"
            raise InputError(f"{shown} takes {count}, not {len(terms)}", cure=cure)
        self.check_sorts(shown, terms, takes_data)

    def check_sorts(
        self, shown: str, terms: tuple[m.Term, ...], takes_data: tuple[bool, ...]
    ) -> None:
        """Refuse a literal where an individual belongs, and the reverse."""
        for place, (term, data) in enumerate(zip(terms, takes_data, strict=True), 1):
            if not isinstance(term, m.Variable) and isinstance(term, m.Literal) != data:
                wanted = "a literal" if data else "an individual"
                cause = f"Argument {place} of {shown} is {'an individual' if data else 'a literal'}"
                raise InputError(cause, cure=f"Put a variable or {wanted} there")
