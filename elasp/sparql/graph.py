"""The certain triples of a knowledge base, derived as queries come to need them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import chain
from operator import attrgetter, itemgetter
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from elasp.budget import Budget
from elasp.errors import Inconsistent
from elasp.inference.answers import Anchored, Demand, Facts
from elasp.inference.engine import Engine
from elasp.model import (
    IRI,
    NOTHING,
    OWL,
    THING,
    AnnotationAssertion,
    AnnotationProperty,
    AnonymousIndividual,
    Assertion,
    Axiom,
    Class,
    Declaration,
    Entity,
    EquivalentClasses,
    Expression,
    InactiveRule,
    KnowledgeBase,
    Literal,
    NamedIndividual,
    ObjectProperty,
    Rule,
)
from elasp.sparql import topics
from elasp.sparql.anonymous import BlankNodes
from elasp.sparql.edges import Edges, Graph, graph_of, nodes_of
from elasp.sparql.terms import (
    DIFFERENT_FROM,
    KINDS,
    SAME_AS,
    TYPE,
    RdfTerm,
    Triple,
    canonical,
    predicate_triples,
    rdf_term,
)
from elasp.sparql.topics import Topic
from elasp.syntax.common.names import Names
from elasp.syntax.rdf.vocabulary import IMPORTS, VERSION_IRI

if TYPE_CHECKING:
    from elasp.sparql.matching import Dataset
    from elasp.sparql.planning import TopicPlan
    from elasp.sparql.query import Block, Pattern, Query

NO_MODEL = "The knowledge base has no model, so it answers nothing. `debug` shows why."

_REMEMBERED_UNIONS = 64
_MANY_LOOK_UPS = 40
_MANY_PAIRS = 500_000
_iri = attrgetter("iri")


class Derived(NamedTuple):
    """The triples of a topic. Those with a blank node are kept apart."""

    named: Graph
    caveats: tuple[str, ...] = ()
    blank: Graph = MappingProxyType({})


class CertainGraph:
    """The certain triples, topic by topic. What has been derived is kept for later queries.

    `reason` makes an engine for a larger knowledge base. That is needed when a query asks for the
    subclasses of a class expression, which must be given a name first.
    """

    def __init__(
        self,
        knowledge: KnowledgeBase,
        names: Names,
        engine: Engine,
        reason: Callable[[KnowledgeBase], Engine],
        budget: Budget,
    ) -> None:
        self.knowledge, self.engine, self._reason, self.budget = knowledge, engine, reason, budget
        self.names, self.blank_nodes = names, BlankNodes(knowledge, names)
        self._derived: dict[Topic, Derived] = {}
        self._made: dict[Topic, tuple[list[Any], Edges]] = {}
        """The facts that the edges of a topic were made of."""
        self._earlier: dict[Topic, tuple[list[Any], Edges]] = {}
        """The same from before the knowledge base changed."""
        self._looked_up: dict[Topic, list[int]] = defaultdict(list)
        """For all pairs of a property, the size of each part of them that has been derived."""
        self._canonical = cache(canonical)
        self.united = lru_cache(_REMEMBERED_UNIONS)(_united)

    def changed(
        self, knowledge: KnowledgeBase, names: Names, engine: Engine, axioms: Sequence[Axiom]
    ) -> CertainGraph:
        """The graph of a knowledge base that differs from this one in some axioms."""
        graph = CertainGraph(knowledge, names, engine, self._reason, self.budget)
        graph.blank_nodes.inherit(self.blank_nodes, axioms)
        graph._earlier = self._earlier | self._made
        annotating = {axiom.property.iri for axiom in axioms if type(axiom) is AnnotationAssertion}
        is_data = all(isinstance(axiom, Assertion | AnnotationAssertion) for axiom in axioms)
        for topic, derived in self._derived.items():
            is_same = type(topic) is topics.Annotations and topic.property.iri not in annotating
            if is_same or (is_data and type(topic) is topics.Schema):
                graph._derived[topic] = derived
        return graph

    def provide(self, wanted: Sequence[Topic]) -> dict[Topic, Derived]:
        """At least the triples of each topic. Raises `Inconsistent`."""
        at_hand = {*wanted, *filter(self._is_cheap, map(_whole, wanted))}
        served = {topic: _whole(topic) if _whole(topic) in at_hand else topic for topic in wanted}
        found = {topic: self._derived[topic] for topic in served.values() if topic in self._derived}
        missing = [topic for topic in dict.fromkeys(served.values()) if topic not in found]
        facts = cache(lambda: self._facts(missing))
        for topic in missing:
            found[topic] = self._derive(topic, facts)
            if self.budget.remaining or not found[topic].caveats:
                self._derived[topic] = found[topic]
            if _whole(topic) != topic:
                self._looked_up[_whole(topic)].append(sum(map(len, found[topic].named.values())))
        return {topic: found[served[topic]] for topic in wanted}

    def dataset(self, query: Query, warn: Callable[[Iterable[str]], None]) -> Dataset:
        """What a query sees. Warnings come before the reasoning does."""
        from elasp.sparql.planning import TopicPlan

        plan = TopicPlan(query, self.knowledge, self.names)
        warn([*plan.warnings, *self.blank_nodes.warnings(_read_by(plan))])
        return CertainDataset(plan, self)

    def _is_cheap(self, whole: Topic) -> bool:
        """Whether to take all pairs of a property where only some are asked for.

        That pays if they are at hand, or if many small parts of them have been asked for already.
        """
        if whole in self._derived:
            return True
        if len(sizes := self._looked_up.get(whole, ())) < _MANY_LOOK_UPS:
            return False
        mean = sum(sizes[-_MANY_LOOK_UPS:]) / _MANY_LOOK_UPS
        return mean * len(self.knowledge.individual_iris) <= _MANY_PAIRS

    def _edges_of(self, topic: Topic, rows: list[Any], make: Callable[[list[Any]], Edges]) -> Edges:
        """The edges for a topic's facts. After a change, the earlier edges are patched."""
        if earlier := self._earlier.pop(topic, None):
            from elasp.sparql.patching import patched

            edges = patched(earlier[1], earlier[0], rows, make)
        else:
            edges = make(rows)
        is_named = type(topic) is topics.Members and type(topic.type) is Class
        is_whole = type(topic) is topics.Links and _whole(topic) == topic
        if (is_named or is_whole) and len(rows) <= _MANY_PAIRS:
            self._made[topic] = list(rows), edges
        return edges

    def _facts(self, wanted: list[Topic]) -> Facts:
        links = [topic for topic in wanted if isinstance(topic, topics.Links)]
        anchored = (_anchored(topic) for topic in links if topic.subject or topic.object)
        facts = self.engine.facts(
            Demand(
                frozenset(t.type for t in wanted if isinstance(t, topics.Members)),
                frozenset(t.property for t in links if not (t.subject or t.object)),
                frozenset(t.predicate for t in wanted if isinstance(t, topics.Tuples)),
                any(isinstance(topic, topics.Same) for topic in wanted),
                any(isinstance(topic, topics.Different) for topic in wanted),
                frozenset(filter(None, anchored)),
            )
        )
        if not facts.consistent:
            raise Inconsistent(NO_MODEL)
        return facts

    def _derive(self, topic: Topic, facts: Callable[[], Facts]) -> Derived:
        from elasp.sparql.hierarchies import property_triples

        match topic:
            case topics.Subclasses():
                return self._subclasses(topic)
            case topics.Subproperties():
                found = self.engine.property_hierarchy()
                return self._of_triples(property_triples(found), found.caveats)
            case topics.Annotations(property):
                return self._of_triples(self._annotations(property))
            case topics.Declarations():
                return Derived({TYPE.iri: self._declarations()})
            case topics.Schema():
                return self._of_triples(self._schema())
        return Derived(self._assertions(topic, facts()), facts().caveats)

    def _assertions(self, topic: Topic, facts: Facts) -> Graph:
        match topic:
            case topics.Members(expression, name):
                members = facts.types.get(expression, [])
                return {TYPE.iri: self._edges_of(topic, members, partial(_typings, name))}
            case topics.Links(property):
                return {property.iri: self._links(topic, facts)}
            case topics.Tuples(predicate):
                triples = predicate_triples(predicate, facts.predicates.get(predicate, ()))
                return self._of_triples(triples).named
            case topics.Same():
                selves, others = self._individuals, _edges(facts.same, _iri)
                return {SAME_AS.iri: Edges([*selves, *others.subjects], [*selves, *others.objects])}
            case topics.Different():
                return {DIFFERENT_FROM.iri: _edges(facts.different, _iri)}
        return {}

    def _links(self, topic: topics.Links, facts: Facts) -> Edges:
        property, pairs = topic.property, list[Any]()
        if isinstance(property, ObjectProperty):
            pairs = facts.links.get(property, pairs)
        else:
            pairs = facts.values.get(property, pairs)
        for place, end in enumerate((topic.subject, topic.object)):
            if end:
                wanted = NamedIndividual(end.iri)
                pairs = [pair for pair in pairs if pair[place] == wanted]
        term = _iri if isinstance(property, ObjectProperty) else self._canonical
        return self._edges_of(topic, pairs, partial(_edges, end=term))

    def _subclasses(self, topic: topics.Subclasses) -> Derived:
        from elasp.sparql.hierarchies import class_triples

        engine, subject, object_ = self.engine, topic.subject, topic.object
        aliases = [Class(alias.iri) for alias, _ in topic.definitions]
        if aliases:
            pairs = zip(aliases, (expression for _, expression in topic.definitions), strict=True)
            definitions = KnowledgeBase({EquivalentClasses(pair): "<query>" for pair in pairs})
            engine = self._reason(self.knowledge.adding(definitions))
        found = engine.classify()
        if not found.consistent:
            raise Inconsistent(NO_MODEL)
        triples = (
            (sub, verb, sup)
            for sub, verb, sup in class_triples(found, subject, object_)
            if (subject or sub not in aliases) and (object_ or sup not in aliases)
        )
        return self._of_triples(triples, found.caveats)

    def _annotations(self, verb: IRI) -> Iterator[Triple]:
        """The assertions with an annotation property, and what the header says with it."""
        knowledge, property = self.knowledge, AnnotationProperty(verb.iri)
        for note in knowledge.annotation_assertions(property):
            yield note.subject, verb, note.value
        if knowledge.iri:
            values = [n.value for n in knowledge.ontology_annotations if n.property == property]
            if verb.iri == VERSION_IRI and knowledge.version_iri:
                values.append(IRI(knowledge.version_iri))
            if (
                verb.iri == IMPORTS
                and (first := knowledge.first_read or knowledge).iri == knowledge.iri
            ):
                values += map(IRI, first.imports)
            yield from ((IRI(knowledge.iri), verb, value) for value in values)

    @cached_property
    def _individuals(self) -> list[str]:
        return sorted(self.knowledge.individual_iris)

    def _declarations(self) -> Edges:
        subjects = [self.knowledge.iri] if self.knowledge.iri else []
        kinds = [OWL + "Ontology"] * len(subjects)
        vocabulary = self.knowledge.vocabulary | {THING, NOTHING}
        for kind, name in KINDS.items():
            if kind is NamedIndividual:
                iris = self._individuals
            else:
                iris = sorted(e.iri for e in vocabulary if type(e) is kind)
            subjects += iris
            kinds += [name.iri] * len(iris)
        return Edges(subjects, kinds)

    def _schema(self) -> Iterator[Triple]:
        from elasp.syntax.rdf.writer import triples_of

        elsewhere = (Assertion, Rule, InactiveRule, AnnotationAssertion, Declaration)
        made = chain.from_iterable(store.made for store in self.knowledge.stores)
        return triples_of(a for a in dict.fromkeys(made) if not isinstance(a, elsewhere))

    def _of_triples(self, triples: Iterable[Triple], caveats: tuple[str, ...] = ()) -> Derived:
        named: list[tuple[RdfTerm, RdfTerm, RdfTerm]] = []
        blank: list[tuple[RdfTerm, RdfTerm, RdfTerm]] = []
        for subject, verb, object_ in triples:
            end = self._canonical(object_) if type(object_) is Literal else rdf_term(object_)
            is_blank = type(subject) is AnonymousIndividual or type(end) is AnonymousIndividual
            (blank if is_blank else named).append((rdf_term(subject), rdf_term(verb), end))
        return Derived(graph_of(named), caveats, graph_of(blank))


def _read_by(plan: TopicPlan) -> Iterator[Expression | Entity]:
    """The class expressions and properties whose blank nodes a query does not see."""
    for topic in plan.topics:
        match topic:
            case topics.Members(read) | topics.Links(read):
                yield read
            case topics.Annotations(verb) if not plan.sees_blank_nodes:
                yield AnnotationProperty(verb.iri)


def _whole(topic: Topic) -> Topic:
    """For a topic with some pairs of a property, the topic with all of them."""
    return topics.Links(topic.property, None, None) if type(topic) is topics.Links else topic


def _anchored(topic: topics.Links) -> Anchored | None:
    """What to ask the engine. No value of a data property is an IRI."""
    if topic.object and not isinstance(topic.property, ObjectProperty):
        return None
    ends = (NamedIndividual(end.iri) if end else None for end in (topic.subject, topic.object))
    return Anchored(topic.property, *ends)


def _edges(pairs: Sequence[tuple[NamedIndividual, Any]], end: Callable[[Any], RdfTerm]) -> Edges:
    subjects, objects = map(itemgetter(0), pairs), map(itemgetter(1), pairs)
    return Edges(list(map(_iri, subjects)), list(map(end, objects)))


def _typings(name: IRI, members: Sequence[NamedIndividual]) -> Edges:
    return Edges(list(map(_iri, members)), [name.iri] * len(members))


def _united(parts: tuple[Edges, ...]) -> Edges:
    return Edges.of(chain.from_iterable(parts))


class CertainDataset:
    """The certain triples as one query sees them. Raises `Inconsistent`."""

    def __init__(self, plan: TopicPlan, graph: CertainGraph) -> None:
        self._plan, self._graph = plan, graph
        self.caveats: list[str] = []
        self._derived: dict[Topic, Derived] = {}
        self._provide(plan.topics)
        self.caveats += plan.caveats
        self._blocks = {
            block: [(pattern, self._view(wanted)) for pattern, wanted in patterns]
            for block, patterns in plan.blocks.items()
        }

    def patterns(self, block: Block) -> Sequence[tuple[Pattern, Graph]]:
        return self._blocks[block]

    def description(self) -> Graph:
        return self._view(self._plan.described)

    def nodes(self) -> Collection[RdfTerm]:
        return self._all_nodes

    def has_node(self, term: RdfTerm) -> bool:
        """Each entity has a declaration, so everything is derived only for other terms."""
        mentions = self._graph.knowledge.mentions
        is_entity = isinstance(term, str) and any(mentions(kind(term)) for kind in KINDS)
        return is_entity or term in self._nodes_at_hand or term in self._all_nodes

    @cached_property
    def _nodes_at_hand(self) -> Collection[RdfTerm]:
        return nodes_of(self._view(self._plan.topics))

    @cached_property
    def _all_nodes(self) -> Collection[RdfTerm]:
        self._provide(self._plan.everything())
        return nodes_of(self._view(self._derived))

    def _provide(self, wanted: Sequence[Topic]) -> None:
        provided = self._graph.provide(wanted)
        self._derived |= provided
        self.caveats += dict.fromkeys(c for each in provided.values() for c in each.caveats)

    def _view(self, wanted: Iterable[Topic]) -> Graph:
        parts: dict[RdfTerm, dict[Edges, None]] = {}
        for topic in wanted:
            named, _, blank = self._derived[topic]
            blank = blank if self._plan.sees_blank_nodes else {}
            for verb, edges in (*named.items(), *blank.items()):
                if edges:
                    parts.setdefault(verb, {})[edges] = None
        united = self._graph.united
        return {
            v: united((*each,)) if len(each) > 1 else next(iter(each)) for v, each in parts.items()
        }
