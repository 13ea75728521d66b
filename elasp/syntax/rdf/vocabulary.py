"""The terms of RDF, RDFS, OWL and SWRL, grouped by their part in the mapping."""

from __future__ import annotations

from elasp import model
from elasp.model import OWL, RDF, RDFS, SWRL, XSD


def terms(namespace: str, names: str) -> frozenset[str]:
    """The IRIs of some names, separated by spaces, in one namespace."""
    return frozenset(namespace + name for name in names.split())


TYPE, FIRST, REST, NIL = RDF + "type", RDF + "first", RDF + "rest", RDF + "nil"
SUBCLASS, SUBPROPERTY = RDFS + "subClassOf", RDFS + "subPropertyOf"
DOMAIN, RANGE = RDFS + "domain", RDFS + "range"
ONTOLOGY, IMPORTS, VERSION_IRI = OWL + "Ontology", OWL + "imports", OWL + "versionIRI"
NAMED_INDIVIDUAL = OWL + "NamedIndividual"
DISJOINT_WITH = OWL + "disjointWith"
ON_PROPERTY, INVERSE_OF = OWL + "onProperty", OWL + "inverseOf"
REIFICATION = (OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget")
TRUE = model.Literal("true", XSD + "boolean")

DECLARATIONS: dict[str, type[model.Entity]] = {
    OWL + "Class": model.Class,
    RDFS + "Datatype": model.Datatype,
    OWL + "ObjectProperty": model.ObjectProperty,
    OWL + "DatatypeProperty": model.DataProperty,
    OWL + "AnnotationProperty": model.AnnotationProperty,
    NAMED_INDIVIDUAL: model.NamedIndividual,
}

CHARACTERISTICS: dict[str, type[model.Characteristic]] = {
    OWL + "InverseFunctionalProperty": model.InverseFunctional,
    OWL + "ReflexiveProperty": model.Reflexive,
    OWL + "IrreflexiveProperty": model.Irreflexive,
    OWL + "SymmetricProperty": model.Symmetric,
    OWL + "AsymmetricProperty": model.Asymmetric,
    OWL + "TransitiveProperty": model.Transitive,
}

CARDINALITIES: dict[str, type[model.AtLeast | model.AtMost | model.Exactly]] = {
    OWL + "minCardinality": model.AtLeast,
    OWL + "maxCardinality": model.AtMost,
    OWL + "cardinality": model.Exactly,
    OWL + "minQualifiedCardinality": model.AtLeast,
    OWL + "maxQualifiedCardinality": model.AtMost,
    OWL + "qualifiedCardinality": model.Exactly,
}

SYNONYMS = {
    OWL + "DataRange": RDFS + "Datatype",
    OWL + "Datatype": RDFS + "Datatype",
    OWL + "DataProperty": OWL + "DatatypeProperty",
    OWL + "OntologyProperty": OWL + "AnnotationProperty",
    OWL + "AntisymmetricProperty": OWL + "AsymmetricProperty",
    OWL + "distinctMembers": OWL + "members",
    OWL + "sameClassAs": OWL + "equivalentClass",
    OWL + "samePropertyAs": OWL + "equivalentProperty",
    OWL + "sameIndividualAs": OWL + "sameAs",
    OWL + "differentIndividualFrom": OWL + "differentFrom",
    OWL + "subject": OWL + "annotatedSource",
    OWL + "predicate": OWL + "annotatedProperty",
    OWL + "object": OWL + "annotatedTarget",
}
"""Terms of OWL 1 and of drafts, with the terms of OWL 2 that replaced them."""

CONNECTIVES = terms(OWL, "intersectionOf unionOf complementOf datatypeComplementOf oneOf")
CONSTRAINTS = terms(OWL, "someValuesFrom allValuesFrom hasValue hasSelf") | set(CARDINALITIES)
FACETS = terms(
    XSD,
    "length minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive "
    "totalDigits fractionDigits whiteSpace enumeration explicitTimezone",
) | {RDF + "langRange"}

PARTS = (
    CONNECTIVES
    | CONSTRAINTS
    | FACETS
    | {FIRST, REST, ON_PROPERTY, *REIFICATION}
    | terms(OWL, "onProperties onClass onDataRange onDatatype withRestrictions members")
    | terms(OWL, "sourceIndividual assertionProperty targetIndividual targetValue")
    | terms(SWRL, "body head classPredicate propertyPredicate dataRange builtin")
    | terms(SWRL, "argument1 argument2 arguments")
)
"""Predicates that give one part of an expression, list, atom or axiom."""

CLASS_LINKS = terms(OWL, "equivalentClass disjointWith") | {SUBCLASS}
PROPERTY_LINKS = terms(OWL, "equivalentProperty propertyDisjointWith") | {SUBPROPERTY}
AXIOM_PREDICATES = (
    CLASS_LINKS
    | PROPERTY_LINKS
    | {DOMAIN, RANGE, INVERSE_OF, IMPORTS, VERSION_IRI}
    | terms(OWL, "disjointUnionOf hasKey propertyChainAxiom sameAs differentFrom")
)
"""Predicates of which one triple is one axiom, or one line of the ontology's header."""

AXIOM_TYPES = terms(
    OWL, "AllDisjointClasses AllDisjointProperties AllDifferent NegativePropertyAssertion"
) | {SWRL + "Imp"}
"""The types of nodes that stand for an axiom."""

PROPERTY_TYPES = (
    terms(OWL, "ObjectProperty DatatypeProperty AnnotationProperty")
    | terms(OWL, "FunctionalProperty DeprecatedProperty")
    | {RDF + "Property", *CHARACTERISTICS}
)
CLASS_TYPES = terms(OWL, "Class Restriction DeprecatedClass") | {RDFS + "Class"}
SILENT_TYPES = (
    terms(OWL, "Ontology Axiom Annotation")
    | terms(SWRL, "Variable Builtin AtomList Atom ClassAtom DataRangeAtom BuiltinAtom")
    | terms(SWRL, "IndividualPropertyAtom DatavaluedPropertyAtom")
    | terms(SWRL, "SameIndividualAtom DifferentIndividualsAtom")
    | {RDF + "List", RDFS + "Resource"}
)
"""Types that are no axiom by themselves."""

SCHEMA_TYPES = AXIOM_TYPES | PROPERTY_TYPES | CLASS_TYPES | SILENT_TYPES | set(DECLARATIONS)

BUILT_IN_ANNOTATIONS = terms(RDFS, "label comment seeAlso isDefinedBy") | terms(
    OWL, "deprecated versionInfo priorVersion backwardCompatibleWith incompatibleWith"
)
PLAIN_RDF = terms(RDF, "value subject predicate object Statement Bag Seq Alt") | terms(
    RDFS, "member Container"
)
"""Containers and reification, to which OWL gives no meaning of their own."""

_BUILT_IN_DATATYPES = (
    terms(RDF, "PlainLiteral XMLLiteral langString HTML JSON")
    | terms(OWL, "real rational")
    | {RDFS + "Literal"}
)
_SKOS_ANNOTATIONS = terms(
    "http://www.w3.org/2004/02/skos/core#",
    "prefLabel altLabel hiddenLabel note changeNote definition editorialNote example "
    "historyNote scopeNote",
)
_ANNOTATION_NAMESPACES = (
    "http://purl.org/dc/elements/1.1/",
    "http://purl.org/dc/terms/",
    "http://purl.org/vocab/vann/",
    "http://purl.obolibrary.org/obo/IAO_",
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://www.w3.org/2003/06/sw-vocab-status/ns#",
    "http://creativecommons.org/ns#",
    "http://protege.stanford.edu/plugins/owl/protege#",
    "http://swrl.stanford.edu/ontologies/3.3/swrla.owl#",
)


def is_built_in_datatype(iri: str) -> bool:
    """Whether the IRI is a datatype without being declared one."""
    return iri.startswith(XSD) or iri in _BUILT_IN_DATATYPES


def is_usually_annotation(iri: str) -> bool:
    """Whether the property belongs to a vocabulary that people use for annotations."""
    return (
        iri.startswith((*_ANNOTATION_NAMESPACES, RDF + "_"))
        or iri in _SKOS_ANNOTATIONS
        or iri in PLAIN_RDF
    )
