"""Class expressions and one-line axioms in Manchester syntax, as Protégé shows them."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.names import Kind
from elasp.syntax.common.spelling import CONNECTIVES, RESTRICTIONS, VERBS, excerpt, nearest
from elasp.syntax.manchester.expressions import Vocabulary
from elasp.syntax.manchester.keywords import CHARACTERISTICS, FRAMES, LISTS
from elasp.syntax.manchester.rules import RuleParser
from elasp.syntax.manchester.tokens import has_arrow, tokenize

_PROPERTIES = (m.ObjectProperty, m.DataProperty, m.AnnotationProperty)
_ABOUT_INDIVIDUALS = ("Type", "Types", "Facts", "SameAs", "DifferentFrom")
_EXAMPLES = "Write an axiom such as 'A SubClassOf B', 'Mary Type Human' or 'Jack parent Mary'"


def parse_expression(text: str, names: Vocabulary) -> m.Expression:
    """The class expression in a text, such as `Human and parent some (age some integer[> 80])`.

    Raises `InputError` if the text is malformed, or has a name that `names` does not know.
    """
    parser = AxiomParser(tokenize(text), names)
    with parser.reporting(None):
        expression = parser.expression()
        parser.finish()
    return expression


def parse_axiom(text: str, names: Vocabulary) -> m.Axiom:
    """One axiom or rule, such as `Mary Type Human`. The colon after a keyword may be left out."""
    parser = AxiomParser(tokenize(text), names)
    with parser.reporting(None):
        axiom = parser.line()
        parser.finish()
    return axiom


def parse_frame(text: str, subject: m.Entity, names: Vocabulary) -> list[m.Axiom]:
    """The axioms of a frame, such as `Individual: Mary Types: Human Facts: age 9`.

    The caller has resolved the name after the first keyword to `subject`.
    """
    parser = AxiomParser(tokenize(text)[2:], names)
    axioms: list[m.Axiom] = []
    with parser.reporting(None):
        while parser.peek().kind == "keyword" or parser.at(*CONNECTIVES, *VERBS):
            axioms += parser.separated(partial(parser.statement, subject, parser.take().text))
        parser.finish()
    return axioms


class AxiomParser(RuleParser):
    """Adds axioms to the grammar. Most have the form subject, keyword, rest: `A SubClassOf B`."""

    fewest_operands = 2

    def finish(self) -> None:
        """Raise `InputError` unless all the text has been read."""
        if self.peek().kind != "end":
            cure = "Join classes with and or or, and put a label with spaces in 'quotes'"
            raise self.unexpected("the end of the text", cure)

    def line(self) -> m.Axiom:
        """The one axiom or rule that the whole text states.

        That is a rule if there is an arrow. Otherwise it is a declaration (`Class: A`), a
        characteristic or a list (`Transitive: r`), a subject with a keyword (`A SubClassOf B`), or
        an assertion (`Jack parent Mary`).
        """
        kind, word, _ = self.peek()
        if has_arrow(self.tokens):
            self.position += kind == "keyword"
            return self.rule()
        keyword = self._keyword()
        may_be_keyword = kind == "keyword" or (
            kind == "name" and not keyword and len(self.tokens) != 4
        )
        if may_be_keyword and word in FRAMES:
            self.take()
            if not (keyword := self._keyword()):
                return m.Declaration(self.entity(FRAMES[word]))
        elif (may_be_keyword or word in LISTS) and word in CHARACTERISTICS | LISTS:
            self.take()
            return self.listing(word) if word in LISTS else self._characteristic(word)
        if not keyword:
            return self._assertion()
        subject = self._subject(keyword)
        if self.peek().text != keyword:
            raise self.unexpected(keyword)
        self.take()
        return self.statement(subject, keyword)

    def _keyword(self) -> str | None:
        """The keyword that follows the subject, if there is one."""
        rest = self.tokens[self.position :]
        for kind, text, _ in rest[1:]:
            if text in CONNECTIVES and kind in ("name", "keyword"):
                return text
        after = 1 if not self.at("inverse") else 4 if self.at("(", ahead=1) else 2
        kind, text, _ = self.peek(after)
        return text if text in VERBS and kind in ("name", "keyword") else None

    def _subject(self, keyword: str) -> Any:
        """What stands before the keyword. A property chain is given as a list."""
        if keyword in _ABOUT_INDIVIDUALS:
            return self.individual()
        if keyword in ("SubPropertyChain", "InverseOf"):
            return self.role()
        if keyword == "SubPropertyOf" and any(self.at("o", ahead=n) for n in self._before(keyword)):
            return list(self.separated(self.role, "o"))
        if keyword in ("SubPropertyOf", "Domain", "Range", "Characteristics"):
            return self._any_property(keyword)
        if keyword in ("EquivalentTo", "DisjointWith"):
            restricted = any(self.at(*RESTRICTIONS, ahead=n) for n in range(len(self.tokens)))
            if not restricted and (self.at("inverse") or self.at("inverse", ahead=2)):
                return self.role()
            if self.peek(1).text == keyword:
                return self._named_subject()
        return self.expression()

    def _before(self, keyword: str) -> range:
        """The offsets of the subject's tokens from the cursor, apart from the first."""
        texts = [token.text for token in self.tokens[self.position :]]
        return range(1, texts.index(keyword, 1))

    def _named_subject(self) -> m.Entity:
        """The name before EquivalentTo or DisjointWith.

        If it names entities of several kinds, the kind of the right-hand side is preferred.
        """
        find, name = self.vocabulary.find, self.name()
        kinds: list[Kind] = [m.Class, m.ObjectProperty, m.DataProperty, m.Datatype]
        if self.at_data_range(1):
            kinds.insert(0, m.Datatype)
        elif self.peek(1).kind == "name" and self.peek(2).kind == "end":
            other = self.peek(1).text
            kinds.sort(key=lambda kind: find(other, kind) is None)
        return self.vocabulary.resolve(name, *kinds)

    def _any_property(self, keyword: str) -> m.Property | m.AnnotationProperty:
        if self.at("inverse"):
            return self.role()
        name = self.name("a property")
        kinds = list(_PROPERTIES)
        if keyword == "Range" and self.at_data_range(1):
            kinds.insert(0, m.DataProperty)
        elif keyword == "SubPropertyOf" and self.peek(1).kind == "name":
            other = self.peek(1).text
            kinds.sort(key=lambda kind: self.vocabulary.find(other, kind) is None)
        return cast(m.Property, self.vocabulary.resolve(name, *kinds))

    def _assertion(self) -> m.Axiom:
        negated = self.accept("not")
        bracketed = negated and self.accept("(")
        kind, verb, _ = self.peek(1)
        if kind not in ("name", "keyword") or self.peek(2).kind == "end":
            raise InputError("The text is not an axiom", cure=_EXAMPLES)
        if verb != "inverse" and not self.vocabulary.find(verb, *_PROPERTIES):
            self._suggest_keyword(verb)
        known = None if verb == "inverse" else self.vocabulary.find(verb, *_PROPERTIES)
        if isinstance(known, m.AnnotationProperty) and not negated:
            subject = self.annotation_subject()
            return m.AnnotationAssertion(
                self.entity(m.AnnotationProperty), subject, self.annotation_value()
            )
        axiom = self._fact(self.individual(), negated)
        if bracketed:
            self.expect(")")
        return axiom

    def _suggest_keyword(self, verb: str) -> None:
        """Raise a helpful error for an unknown middle word, unless it can be a new property."""
        try:
            self.vocabulary.iri(verb)
        except InputError:
            keywords = {word: word for word in CONNECTIVES | VERBS} | {"a": "Type"}
            if guess := nearest(verb, keywords, 0.8):
                cause = f"{excerpt(verb)} is neither a keyword nor a property"
                raise InputError(cause, cure=f"Did you mean {keywords[guess]}?") from None
            if verb in ("and", "or", *RESTRICTIONS):
                raise InputError("The text is not an axiom", cure=_EXAMPLES) from None
            self.vocabulary.resolve(verb, m.ObjectProperty, m.DataProperty)

    def _fact(self, subject: m.Individual, negated: bool) -> m.Axiom:
        property = self.property(self.at_literal(1))
        kind = m.NegativePropertyAssertion if negated else m.PropertyAssertion
        return kind(property, subject, self.value(property))

    def annotation_subject(self) -> m.IRI | m.AnonymousIndividual:
        """What an annotation is about."""
        name = self.name()
        if name.startswith("_:"):
            return self.anonymous(name[2:])
        return m.IRI(self.vocabulary.iri(name))

    def annotation_value(self) -> m.IRI | m.AnonymousIndividual | m.Literal:
        """The value of an annotation."""
        return self.literal() if self.at_literal() else self.annotation_subject()

    def _characteristic(self, word: str) -> m.Axiom:
        return CHARACTERISTICS[word](self.property() if word == "Functional" else self.role())

    def listing(self, keyword: str) -> m.Axiom:
        """An axiom over a list of operands, such as DisjointClasses."""
        operands: tuple[Any, ...]
        if keyword.endswith("Classes"):
            operands = self.separated(self.expression)
        elif keyword.endswith("Properties"):
            first = self.property(self._lists_data_properties())
            more = self.separated(lambda: self._like(first)) if self.accept(",") else ()
            operands = (first, *more)
        else:
            operands = self.separated(self.individual)
        if len(operands) < self.fewest_operands:
            raise self.unexpected("','", f"{keyword} takes two operands or more")
        return LISTS[keyword](operands)

    def _lists_data_properties(self) -> bool:
        ahead = 0
        while self.at(",", ahead=ahead + 1) and self.peek(ahead + 2).kind == "name":
            ahead += 2
            name = self.peek(ahead).text
            if isinstance(self.vocabulary.find(name, *_PROPERTIES), m.DataProperty):
                return True
        return False

    def _like(self, property: m.Property) -> m.Property:
        """A property of the same kind as the given one: a data property, or a role."""
        if isinstance(property, m.DataProperty):
            return self.entity(m.DataProperty, "a data property")
        return self.role()

    def statement(self, subject: Any, keyword: str) -> m.Axiom:
        """The axiom that a subject and a keyword, both read already, form with what comes next."""
        axiom: m.Axiom | None
        if isinstance(subject, list):
            axiom = m.SubPropertyChainOf(tuple(subject), self.role())
        elif isinstance(subject, m.Individual):
            axiom = self._about_individual(subject, keyword)
        elif isinstance(subject, m.Property):
            axiom = self._about_property(subject, keyword)
        elif isinstance(subject, m.AnnotationProperty):
            axiom = self._about_annotation_property(subject, keyword)
        elif isinstance(subject, m.Datatype) and keyword == "EquivalentTo":
            axiom = m.DatatypeDefinition(subject, self.expression(data=True))
        else:
            is_class = isinstance(subject, m.Expression) and not m.is_data_range(subject)
            axiom = self._about_class(subject, keyword) if is_class else None
        if axiom is None:
            cause = f"{excerpt(keyword)} does not apply to this kind of subject"
            raise InputError(cause, cure="Check the kind of the name before it")
        return axiom

    def _about_class(self, subject: m.Expression, keyword: str) -> m.Axiom | None:
        match keyword:
            case "SubClassOf":
                return m.SubClassOf(subject, self.expression())
            case "SuperClassOf":
                return m.SubClassOf(self.expression(), subject)
            case "EquivalentTo":
                return m.EquivalentClasses((subject, self.expression()))
            case "DisjointWith":
                return m.DisjointClasses((subject, self.expression()))
            case "DisjointUnionOf" if isinstance(subject, m.Class):
                return m.DisjointUnion(subject, self.separated(self.expression))
            case "HasKey":
                return m.HasKey(subject, self._key())
            case "Individuals":
                return m.ClassAssertion(subject, self.individual())
        return None

    def _key(self) -> tuple[m.Property, ...]:
        """The properties of a key. The grammar has spaces between them, and the OWL API commas."""
        properties: list[m.Property] = []
        while (properties and self.accept(",")) or (
            self.peek().kind == "name" and not self.at(*CONNECTIVES)
        ):
            properties.append(self.property())
        return tuple(properties)

    def _about_property(self, subject: m.Property, keyword: str) -> m.Axiom | None:
        match keyword:
            case "Domain":
                return m.Domain(subject, self.expression())
            case "Range":
                return m.Range(subject, self.expression(isinstance(subject, m.DataProperty)))
            case "SubPropertyOf":
                return m.SubPropertyOf(subject, self._like(subject))
            case "SuperPropertyOf":
                return m.SubPropertyOf(self._like(subject), subject)
            case "EquivalentTo":
                return m.EquivalentProperties((subject, self._like(subject)))
            case "DisjointWith":
                return m.DisjointProperties((subject, self._like(subject)))
            case "Characteristics":
                allowed = ["Functional"] if isinstance(subject, m.DataProperty) else CHARACTERISTICS
                if not self.at(*allowed):
                    raise self.unexpected("a characteristic", f"Use {', '.join(allowed)}")
                return CHARACTERISTICS[self.take().text](subject)
            case "InverseOf" if isinstance(subject, m.Role):
                return m.InverseProperties((subject, self.role()))
            case "SubPropertyChain" if isinstance(subject, m.Role):
                chain = self.separated(self.role, "o")
                if len(chain) == 1:
                    return m.SubPropertyOf(chain[0], subject)
                return m.SubPropertyChainOf(chain, subject)
        return None

    def _about_annotation_property(
        self, subject: m.AnnotationProperty, keyword: str
    ) -> m.Axiom | None:
        match keyword:
            case "SubPropertyOf":
                return m.SubAnnotationPropertyOf(subject, self.entity(m.AnnotationProperty))
            case "Domain":
                return m.AnnotationPropertyDomain(subject, m.IRI(self.vocabulary.iri(self.name())))
            case "Range":
                return m.AnnotationPropertyRange(subject, m.IRI(self.vocabulary.iri(self.name())))
        return None

    def _about_individual(self, subject: m.Individual, keyword: str) -> m.Axiom | None:
        match keyword:
            case "Type" | "Types":
                return m.ClassAssertion(self.expression(), subject)
            case "Facts":
                return self._fact(subject, self.accept("not"))
            case "SameAs":
                return m.SameIndividual((subject, self.individual()))
            case "DifferentFrom":
                return m.DifferentIndividuals((subject, self.individual()))
        return None
