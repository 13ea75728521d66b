"""Decides which parts of the certain graph must be derived for the triple patterns of a query.

For example, `?x a :Dish` needs the members of one class, `:Ben :ordered ?d` needs the pairs of one
property with one subject, and `?s ?p ?o` needs nearly everything. Each such part is a `Topic`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from elasp.errors import InputError
from elasp.model import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    IRI,
    NOTHING,
    OWL,
    RDF,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    AnnotationProperty,
    Class,
    DataProperty,
    Entity,
    Expression,
    KnowledgeBase,
    Literal,
    ObjectProperty,
    Predicate,
    Variable,
    is_reserved,
    signature,
)
from elasp.sparql import topics
from elasp.sparql.class_patterns import ClassPatterns
from elasp.sparql.patterns import FIRST, REST
from elasp.sparql.query import Blank, Block, Node, Path, Pattern, Query, names_in
from elasp.sparql.remarks import listed, never_mentioned
from elasp.sparql.terms import (
    DIFFERENT_FROM,
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    KINDS,
    SAME_AS,
    SUBCLASS_OF,
    SUBPROPERTY_OF,
    TYPE,
    canonical,
)
from elasp.sparql.topics import Topic
from elasp.syntax.common.names import Names
from elasp.syntax.rdf.vocabulary import BUILT_IN_ANNOTATIONS, IMPORTS, PLAIN_RDF, VERSION_IRI

_ALL_KINDS: tuple[type[Entity], ...] = (*KINDS, Predicate)
_DECLARED = {*KINDS.values(), IRI(OWL + "Ontology")}
_NOT_IN_AXIOMS = BUILT_IN_ANNOTATIONS | PLAIN_RDF | {IMPORTS, VERSION_IRI, NOTHING.iri}
_ALIASES = (IRI("urn:elasp:class:subject"), IRI("urn:elasp:class:object"))
"""The IRIs that replace a class expression as the subject and as the object of a pattern."""

_MOST_CHOICES = 20
"""If a variable can be only so many IRIs, the pairs with each are derived, rather than all."""

Topics = tuple[Topic, ...]


class TopicPlan:
    """What one query needs. Making it does no reasoning, but may raise `InputError`.

    `blocks` maps each basic graph pattern to its triple patterns, each with the topics that hold
    its matches. There, class expressions have been replaced by aliases, and literals are canonical.
    `described` has the topics for DESCRIBE, and `topics` has all. `warnings` is an ordered set,
    about the terms that the ontology never mentions.
    """

    def __init__(self, query: Query, knowledge: KnowledgeBase, names: Names) -> None:
        self.query = query
        self._knowledge, self._names = knowledge, names
        self.sees_blank_nodes = False
        """Whether the query reads the stated axioms, whose blank nodes then come into view."""
        self.warnings: dict[str, None] = {}
        self._unreasoned: dict[str, None] = {}
        self.blocks = {block: list(self._block(block)) for block in query.blocks}
        self.described = tuple(
            dict.fromkeys(chain.from_iterable(map(self._of_pattern, query.described)))
        )
        wanted = (t for block in self.blocks.values() for _, each in block for t in each)
        self.topics: Topics = tuple(dict.fromkeys((topics.Consistency(), *wanted, *self.described)))

    @property
    def caveats(self) -> list[str]:
        """Why the topics may not hold all that follows."""
        if not self._unreasoned:
            return []
        first, *others = self._unreasoned
        more = f" The same goes for {listed(others)}." if others else ""
        return [f"{first} matches only stated axioms, and not all that follow.{more}"]

    def everything(self) -> Topics:
        """The topics of `?s ?p ?o`."""
        return tuple(self._of_any_verb(None, None))

    # ---- Class expressions

    def _block(self, block: Block) -> Iterator[tuple[Pattern, Topics]]:
        """The patterns that remain once class expressions are read, each with its topics."""
        expressions, spelling = self._class_expressions(block.patterns)
        for pattern in block.patterns:
            if pattern in spelling:
                continue
            if defined := {n: expressions[n] for n in _class_places(pattern) if n in expressions}:
                yield self._with_expressions(pattern, defined)
                continue
            if isinstance(pattern.object, Literal):
                pattern = pattern._replace(object=canonical(pattern.object))
            narrowed = (
                _narrowed(topic, pattern, block.choices) for topic in self._of_pattern(pattern)
            )
            yield pattern, tuple(chain.from_iterable(narrowed))

    def _class_expressions(
        self, patterns: list[Pattern]
    ) -> tuple[dict[Node, Expression], set[Pattern]]:
        """The class expression of each node that stands for one, and the patterns that spell them.

        Such a node is a string in Manchester syntax, or a blank node with an OWL description.
        """
        reader = ClassPatterns(patterns, self._knowledge)
        expressions: dict[Node, Expression] = {}
        spelling: set[Pattern] = set()
        for node, line in {n: p.line for p in patterns for n in _class_places(p)}.items():
            if isinstance(node, Literal):
                expressions[node] = self._manchester(node.lexical, line)
            elif isinstance(node, Blank) and reader.is_described(node):
                uses = {p for p in patterns if node in _class_places(p)}
                elsewhere = any(p.object == node for p in patterns if p not in uses)
                if found := None if elsewhere else reader.read(node, uses):
                    expressions[node], used = found
                    spelling |= used
                    self._check_known(sorted(signature([expressions[node]])))
                elif any(use.verb == TYPE for use in uses):
                    cause = "This class expression has a variable in it, or is not well formed"
                    cure = "Spell it out with names, as OWL does in Turtle"
                    raise InputError(cause, self.query.file, line, cure)
        return expressions, spelling

    def _manchester(self, text: str, line: int) -> Expression:
        from elasp.syntax.manchester.axioms import parse_expression

        try:
            return parse_expression(text, self._names)
        except InputError as error:
            raise InputError(error.cause, self.query.file, line, error.cure) from None

    def _with_expressions(
        self, pattern: Pattern, defined: dict[Node, Expression]
    ) -> tuple[Pattern, Topics]:
        """The pattern with an alias for each expression, and a topic that no other pattern sees."""
        ends = (pattern.subject, pattern.object)
        self._check_known([node for node in ends if isinstance(node, IRI)])
        alias = {node: name for node, name in zip(ends, _ALIASES, strict=True) if node in defined}
        subject, object_ = (alias.get(node, node) for node in ends)
        topic: Topic
        if pattern.verb == TYPE:
            topic = topics.Members(defined[pattern.object], alias[pattern.object])
        else:
            definitions = tuple((alias[node], value) for node, value in defined.items())
            topic = topics.Subclasses(self._fixed(subject), self._fixed(object_), definitions)
        return pattern._replace(subject=subject, object=object_), (topic,)

    # ---- Topics

    def _of_pattern(self, pattern: Pattern) -> Topics:
        """The topics that can hold a match of the pattern. Unknown terms in it get a warning."""
        start, verb, end = map(self._fixed, pattern[:3])
        self._check_known([*names_in(pattern), *filter(None, (start, verb, end))])
        if not isinstance(pattern.verb, Path):
            return tuple(self._of_verb(verb, start, end) if verb else self._of_any_verb(start, end))
        return tuple(dict.fromkeys(self._of_path(pattern.verb, start, end)))

    def _fixed(self, node: Node | Path) -> IRI | None:
        """The IRI that a part of a pattern is, or that the caller binds it to."""
        if isinstance(node, Variable):
            term = self.query.bindings.get(node.name)
            return IRI(term) if isinstance(term, str) else None
        return node if isinstance(node, IRI) else None

    def _of_path(self, path: IRI | Path, start: IRI | None, end: IRI | None) -> Iterator[Topic]:
        if isinstance(path, IRI):
            yield from self._of_verb(path, start, end)
        elif path.operator == "!":
            yield from self._of_any_verb(start, end)
        else:
            ends = {"|": (start, end), "?": (start, end), "^": (end, start)}
            for part in path.parts:
                yield from self._of_path(part, *ends.get(path.operator, (None, None)))

    def _of_verb(self, verb: IRI, subject: IRI | None, object_: IRI | None) -> Iterator[Topic]:
        if verb == TYPE:
            yield from self._of_class(object_) if object_ else self._of_any_class()
        elif verb == SAME_AS:
            yield topics.Same()
        elif verb == DIFFERENT_FROM:
            yield topics.Different()
        elif verb in (SUBCLASS_OF, EQUIVALENT_CLASS):
            yield from (topics.Subclasses(subject, object_), topics.Schema())
        elif verb in (SUBPROPERTY_OF, EQUIVALENT_PROPERTY):
            yield from (topics.Subproperties(), topics.Schema())
        elif verb.iri == TOP_OBJECT_PROPERTY.iri:
            yield topics.Links(TOP_OBJECT_PROPERTY, subject, object_)
        elif verb.iri in (BOTTOM_OBJECT_PROPERTY.iri, BOTTOM_DATA_PROPERTY.iri):
            return
        elif verb.iri == TOP_DATA_PROPERTY.iri:
            raise InputError("owl:topDataProperty has infinitely many values", self.query.file)
        elif entities := self._entities(verb, ObjectProperty, DataProperty, Predicate):
            for entity in entities:
                if isinstance(entity, ObjectProperty | DataProperty):
                    yield topics.Links(entity, subject, object_)
                else:
                    yield topics.Tuples(Predicate(verb.iri))
            if self._entities(verb, AnnotationProperty):
                yield topics.Annotations(verb)
        elif not _spells_axioms(verb):
            yield topics.Annotations(verb)
        else:
            yield from (topics.Annotations(verb), self._stated(verb))

    def _of_class(self, name: IRI) -> Iterator[Topic]:
        if name in _DECLARED:
            yield from (topics.Declarations(), topics.Schema())
        elif name.iri == THING.iri or self._entities(name, Class):
            yield topics.Members(Class(name.iri), name)
        elif _spells_axioms(name):
            yield self._stated(name)
        if self._entities(name, Predicate):
            yield topics.Tuples(Predicate(name.iri))

    def _of_any_class(self) -> Iterator[Topic]:
        for named in (THING, *self._knowledge.entities(Class)):
            yield topics.Members(named, IRI(named.iri))
        yield from (topics.Tuples(p) for p in self._knowledge.entities(Predicate))
        yield from (topics.Declarations(), topics.Schema())

    def _of_any_verb(self, subject: IRI | None, object_: IRI | None) -> Iterator[Topic]:
        def may_be(*kinds: type[Entity]) -> bool:
            ends = filter(None, (subject, object_))
            return all(is_reserved(end.iri) or self._entities(end, *kinds) for end in ends)

        knowledge = self._knowledge
        yield from self._of_any_class()
        yield topics.Same()
        linking: list[ObjectProperty | DataProperty] = [*knowledge.entities(ObjectProperty)]
        for property in linking + knowledge.entities(DataProperty):
            if property not in (TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY):
                yield topics.Links(property, subject, object_)
        annotating = {*knowledge.entities(AnnotationProperty)}
        annotating.update(note.property for note in knowledge.ontology_annotations)
        iris = (*sorted(property.iri for property in annotating), VERSION_IRI, IMPORTS)
        yield from (topics.Annotations(IRI(iri)) for iri in iris)
        if may_be(Class):
            yield topics.Subclasses(subject, object_)
        if may_be(ObjectProperty, DataProperty):
            yield topics.Subproperties()

    def _stated(self, term: IRI) -> Topic:
        """The topic for a term such as rdfs:domain, which matches only the stated axioms.

        The query then sees the blank nodes of those axioms, and gets a caveat.
        """
        self.sees_blank_nodes = True
        if term not in (FIRST, REST):
            self._unreasoned[self._names.short(term.iri)] = None
        return topics.Schema()

    def _entities(self, name: IRI, *kinds: type[Entity]) -> list[Entity]:
        found = (kind(name.iri) for kind in kinds)
        return [entity for entity in found if self._knowledge.mentions(entity)]

    # ---- Terms that the ontology never mentions

    def _check_known(self, terms: list[IRI] | list[Entity]) -> None:
        for term in () if self.query.may_miss else terms:
            name = IRI(term.iri)
            if is_reserved(name.iri) or self._entities(name, *_ALL_KINDS):
                continue
            if name not in self._annotated and name.iri != self._knowledge.iri:
                self.warnings[never_mentioned(name.iri, self._names)] = None

    @cached_property
    def _annotated(self) -> set[object]:
        notes = self._knowledge.annotation_assertions()
        return {end for note in notes for end in (note.subject, note.value)}


def _narrowed(topic: Topic, pattern: Pattern, choices: dict[str, list[str]]) -> list[Topic]:
    """The topic, or narrower ones that serve as well.

    If it is all pairs of a property, and `choices` confines one end of the pattern to a few IRIs,
    there is one topic for each of those.
    """
    if not isinstance(topic, topics.Links) or topic.subject or topic.object:
        return [topic]
    for end, node in (("subject", pattern.subject), ("object", pattern.object)):
        iris = choices.get(node.name, []) if isinstance(node, Variable) else []
        if 0 < len(iris) <= _MOST_CHOICES and not isinstance(pattern.verb, Path):
            return [topics.Links(topic.property, **{end: IRI(iri)}) for iri in iris]
    return [topic]


def _spells_axioms(term: IRI) -> bool:
    """Whether the term belongs to the vocabulary in which OWL's axioms are written as triples.

    That is the reserved vocabulary, less annotations, containers and the ontology's header.
    """
    is_plain = term.iri in _NOT_IN_AXIOMS or term.iri.startswith(RDF + "_")
    return is_reserved(term.iri) and not is_plain


def _class_places(pattern: Pattern) -> tuple[Node, ...]:
    """The ends of a pattern that must be classes."""
    if pattern.verb in (SUBCLASS_OF, EQUIVALENT_CLASS):
        return pattern.subject, pattern.object
    return (pattern.object,) if pattern.verb == TYPE else ()
