"""From axioms to triples, after section 2 of the OWL 2 mapping to RDF graphs, and SWRL."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from elasp import model as m
from elasp.errors import InputError
from elasp.model import OWL, RDF, RDFS, SWRL, XSD, Annotation, Literal, Structure
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.graph import Node, Triple

ANONYMOUS = "_:individual"
"""The start of the labels of anonymous individuals, the only blank nodes that can form cycles."""

_DECLARED_AS = {kind: iri for iri, kind in v.DECLARATIONS.items()}
_TYPE_OF: dict[type, str] = {kind: iri for iri, kind in v.CHARACTERISTICS.items()}
_TYPE_OF[m.Functional] = OWL + "FunctionalProperty"
_PREDICATE_OF: dict[type, str] = {
    m.SubClassOf: v.SUBCLASS,
    m.SubPropertyOf: v.SUBPROPERTY,
    m.SubAnnotationPropertyOf: v.SUBPROPERTY,
    m.Domain: v.DOMAIN,
    m.AnnotationPropertyDomain: v.DOMAIN,
    m.Range: v.RANGE,
    m.AnnotationPropertyRange: v.RANGE,
    m.DatatypeDefinition: OWL + "equivalentClass",
    m.DisjointUnion: OWL + "disjointUnionOf",
    m.HasKey: OWL + "hasKey",
}
_PAIRWISE: dict[type, str] = {
    m.EquivalentClasses: OWL + "equivalentClass",
    m.EquivalentProperties: OWL + "equivalentProperty",
    m.InverseProperties: v.INVERSE_OF,
    m.SameIndividual: OWL + "sameAs",
    m.DisjointClasses: OWL + "disjointWith",
    m.DisjointProperties: OWL + "propertyDisjointWith",
    m.DifferentIndividuals: OWL + "differentFrom",
}
_ALL_DISTINCT: dict[type, str] = {
    m.DisjointClasses: OWL + "AllDisjointClasses",
    m.DisjointProperties: OWL + "AllDisjointProperties",
    m.DifferentIndividuals: OWL + "AllDifferent",
}
_BOUNDS: dict[type, tuple[str, str]] = {
    m.AtLeast: ("minCardinality", "minQualifiedCardinality"),
    m.AtMost: ("maxCardinality", "maxQualifiedCardinality"),
    m.Exactly: ("cardinality", "qualifiedCardinality"),
}
_AS_RULE_TEXT = "Write the rules as rule text, in a .swrl file"

Part = Structure | str | tuple["Part", ...]
"""Something that has a node: a piece of the model, a node itself, or a list of such."""


class TripleWriter:
    """Collects the triples of axioms, in the order given and with numbered blank nodes."""

    def __init__(self) -> None:
        self.triples: dict[Triple, None] = {}
        self._numbers = count(1)
        self.anonymous: dict[m.AnonymousIndividual, str] = {}

    def header(self, knowledge: m.KnowledgeBase) -> None:
        """Add the triples of the ontology's header: its IRIs, imports and annotations."""
        node = knowledge.iri or self._blank()
        self._state(node, v.TYPE, v.ONTOLOGY)
        if knowledge.version_iri:
            self._state(node, v.VERSION_IRI, knowledge.version_iri)
        for iri in knowledge.imports:
            self._state(node, v.IMPORTS, iri)
        self._annotate(node, knowledge.ontology_annotations)

    def add(self, axiom: m.Axiom, annotations: Sequence[Annotation] = ()) -> None:
        """Add an axiom. Raises `InputError` for a rule that SWRL cannot state."""
        if node := self._own_node(axiom):
            self._annotate(node, annotations)
            return
        for statement in self._statements(axiom):
            triple = self._state(*statement)
            if annotations:
                self._annotate(self._reify(OWL + "Axiom", triple), annotations)

    def _statements(self, axiom: m.Axiom) -> Iterator[tuple[Part, str, Part]]:
        """The main triples of an axiom that has no node of its own."""
        kind = type(axiom)
        match axiom:
            case m.PropertyAssertion(m.Inverse(forwards), subject, value):
                yield value, forwards.iri, subject
            case m.PropertyAssertion(m.Entity(iri), subject, value):
                yield subject, iri, value
            case m.ClassAssertion(member_of, individual):
                yield individual, v.TYPE, member_of
            case m.AnnotationAssertion(property, about, content):
                yield about, property.iri, content
            case m.Declaration(entity):
                if not isinstance(entity, m.Predicate):
                    yield entity, v.TYPE, _DECLARED_AS[type(entity)]
            case m.SubPropertyChainOf(chain, sup):
                yield sup, OWL + "propertyChainAxiom", chain
            case _ if kind in _TYPE_OF:
                yield axiom.fields()[0], v.TYPE, _TYPE_OF[kind]
            case _ if kind in _PAIRWISE:
                first, *others = sorted(
                    axiom.fields()[0], key=lambda operand: not isinstance(operand, m.Entity)
                )
                if kind is m.InverseProperties and not others:
                    others = [first]
                yield from ((first, _PAIRWISE[kind], other) for other in others)
            case _:
                left, right = axiom.fields()
                yield left, _PREDICATE_OF[kind], right

    def _own_node(self, axiom: m.Axiom) -> str | None:
        """Add an axiom that is written as a blank node, and return that, or else None."""
        if isinstance(axiom, m.InactiveRule):
            return self._own_node(axiom.rule)
        if isinstance(axiom, m.Rule):
            body, head = (tuple(map(self._atom, atoms)) for atoms in (axiom.body, _head(axiom)))
            return self._describe(SWRL + "Imp", SWRL, body=body, head=head)
        if isinstance(axiom, m.NegativePropertyAssertion):
            target = "targetValue" if isinstance(axiom.object, Literal) else "targetIndividual"
            return self._describe(
                OWL + "NegativePropertyAssertion",
                OWL,
                sourceIndividual=axiom.subject,
                assertionProperty=axiom.property,
                **{target: axiom.object},
            )
        if type(axiom) in _ALL_DISTINCT and len(members := axiom.fields()[0]) > 2:
            return self._describe(_ALL_DISTINCT[type(axiom)], OWL, members=members)
        return None

    def _annotate(self, node: str, annotations: Iterable[Annotation]) -> None:
        for annotation in annotations:
            triple = self._state(node, annotation.property.iri, annotation.value)
            if annotation.annotations:
                self._annotate(self._reify(OWL + "Annotation", triple), annotation.annotations)

    def _reify(self, node_type: str, triple: Triple) -> str:
        return self._describe(node_type, "", **dict(zip(v.REIFICATION, triple, strict=True)))

    # ---- Nodes

    def _blank(self) -> str:
        return f"_:b{next(self._numbers)}"

    def _state(self, subject: Part, predicate: str, value: Part) -> Triple:
        node = self._node(subject)
        assert isinstance(node, str)
        triple = (node, predicate, self._node(value))
        self.triples[triple] = None
        return triple

    def _describe(self, node_type: str | None, namespace: str, **parts: Part) -> str:
        """A new blank node with a type, and parts whose predicates share a namespace."""
        node = self._blank()
        if node_type:
            self._state(node, v.TYPE, node_type)
        for name, value in parts.items():
            self._state(node, namespace + name, value)
        return node

    def _node(self, part: Part) -> Node:
        """The node of a part. An expression or a list gets new blank nodes and triples."""
        if isinstance(part, m.Entity | m.IRI):
            return part.iri
        if isinstance(part, str | Literal):
            return part
        if isinstance(part, m.AnonymousIndividual):
            return self.anonymous.setdefault(part, f"{ANONYMOUS}{len(self.anonymous) + 1}")
        if isinstance(part, m.Variable):
            return self._state("urn:swrl:var#" + part.name, v.TYPE, SWRL + "Variable")[0]
        if isinstance(part, Structure):
            return self._expression(part)
        rest = v.NIL
        for item in reversed([self._node(each) for each in part]):
            rest = self._describe(None, RDF, first=item, rest=rest)
        return rest

    def _expression(self, part: Structure) -> str:
        match part:
            case m.Inverse(forwards):
                return self._describe(None, OWL, inverseOf=forwards)
            case m.Facet(iri, bound):
                return self._describe(None, "", **{iri: bound})
            case m.DatatypeRestriction(datatype, facets):
                return self._describe(
                    RDFS + "Datatype", OWL, onDatatype=datatype, withRestrictions=facets
                )
            case m.And() | m.Or() | m.Not() | m.OneOf():
                data = m.is_data_range(part)
                name = {
                    m.And: "intersectionOf",
                    m.Or: "unionOf",
                    m.Not: "datatypeComplementOf" if data else "complementOf",
                    m.OneOf: "oneOf",
                }[type(part)]
                node_type = RDFS + "Datatype" if data else OWL + "Class"
                return self._describe(node_type, OWL, **{name: part.fields()[0]})
        return self._describe(OWL + "Restriction", OWL, **_restriction(part))

    def _atom(self, atom: m.Atom) -> str:
        if isinstance(atom, m.PredicateAtom):
            cause = f"SWRL has no predicates but classes and properties: <{atom.predicate.iri}>"
            raise InputError(cause, cure=_AS_RULE_TEXT)
        terms: Sequence[Part] = atom.terms
        parts: dict[str, Part] = {}
        match atom:
            case m.BuiltinAtom(iri, arguments):
                return self._describe(
                    SWRL + "BuiltinAtom",
                    SWRL,
                    builtin=str(iri),
                    arguments=tuple(map(_argument, arguments)),
                )
            case m.ClassAtom(member_of):
                name, parts = "ClassAtom", {"classPredicate": member_of}
            case m.DataRangeAtom(data_range):
                name, parts = "DataRangeAtom", {"dataRange": data_range}
            case m.PropertyAtom(m.DataProperty(iri)):
                name, parts = "DatavaluedPropertyAtom", {"propertyPredicate": iri}
            case m.PropertyAtom(role):
                if isinstance(role, m.Inverse):
                    role, terms = role.property, terms[::-1]
                name, parts = "IndividualPropertyAtom", {"propertyPredicate": role}
            case m.SameAtom():
                name = "SameIndividualAtom"
            case m.DifferentAtom():
                name = "DifferentIndividualsAtom"
            case _:
                raise InputError("SWRL has no `not known` and no aggregates", cure=_AS_RULE_TEXT)
        parts |= {f"argument{position}": term for position, term in enumerate(terms, 1)}
        return self._describe(SWRL + name, SWRL, **parts)


def _argument(term: m.Term) -> Part:
    """The literal of a list becomes an RDF list, as SWRL has it."""
    if isinstance(term, Literal) and term.datatype == RDF + "List":
        from elasp.data import IllTyped, value_of
        from elasp.data.builtins.arguments import expect
        from elasp.data.values import List

        with suppress(IllTyped):
            return expect(List, value_of(term)).items
    return term


def _restriction(part: Structure) -> dict[str, Part]:
    match part:
        case m.Some(restricted, filler):
            return {"onProperty": restricted, "someValuesFrom": filler}
        case m.Only(restricted, filler):
            return {"onProperty": restricted, "allValuesFrom": filler}
        case m.HasValue(restricted, value):
            return {"onProperty": restricted, "hasValue": value}
        case m.HasSelf(role):
            return {"onProperty": role, "hasSelf": v.TRUE}
    assert isinstance(part, m.Cardinality)
    plain, qualified = _BOUNDS[type(part)]
    number = Literal(str(part.number), XSD + "nonNegativeInteger")
    if part.filler == m.top_filler(part.property):
        return {"onProperty": part.property, plain: number}
    on = "onDataRange" if isinstance(part.property, m.DataProperty) else "onClass"
    return {"onProperty": part.property, qualified: number, on: part.filler}


def _head(rule: m.Rule) -> tuple[m.Atom, ...]:
    """The head as the one conjunction that SWRL allows."""
    if len(rule.head) == 1:
        return rule.head[0]
    if not rule.head:
        about = [a for a in rule.body if isinstance(a, m.ClassAtom | m.PropertyAtom)]
        return (m.ClassAtom(m.NOTHING, (about[0].terms[0],)),) if about else ()
    choices: list[m.Expression] = []
    terms = rule.head[0][0].terms
    for alternative in rule.head:
        types = [a.type for a in alternative if isinstance(a, m.ClassAtom) and a.terms == terms]
        if len(types) < len(alternative):
            cause = "SWRL can state a choice in a rule's head only among classes of one individual"
            raise InputError(cause, cure=_AS_RULE_TEXT)
        choices.append(types[0] if len(types) == 1 else m.And(tuple(types)))
    return (m.ClassAtom(m.Or(tuple(choices)), (terms[0],)),)
