"""Files as the OWL API writes them mean what the same ontology means in functional syntax."""

import pytest
from loading.files import EX, PREFIXES, from_text, functional

from elasp import model as m
from elasp.syntax.common.names import Names
from elasp.syntax.manchester.axioms import parse_axiom
from elasp.syntax.manchester.writer import manchester as as_line
from elasp.syntax.manchester.writer import write_manchester

TRUE = '"true"^^xsd:boolean'


def manchester(frames):
    return f"Prefix: : <{EX}>\nPrefix: owl: <{m.OWL}>\nOntology:\n{frames}"


def owl_xml(body, base=EX):
    return f'<Ontology xmlns="{m.OWL}" xml:base="{base}">{body}</Ontology>'


def axioms(*texts):
    knowledge = from_text(*texts)
    assert knowledge.caveats == ()
    return set(knowledge.axioms)


@pytest.mark.parametrize(
    ("base", "written", "iri"),
    [
        ("http://example.org/zoo", "/Cat", "http://example.org/zoo/Cat"),
        ("http://example.org/zoo", "_Cat", "http://example.org/zoo_Cat"),
        ("http://example.org/zoo", ".owl#Cat", "http://example.org/zoo.owl#Cat"),
        ("http://example.org/zoo#", "Cat", "http://example.org/zoo#Cat"),
        ("http://example.org/zoo#", "#Cat", "http://example.org/zoo#Cat"),
        ("http://example.org/zoo/", "../Cat", "http://example.org/Cat"),
        ("urn:example:zoo", ":Cat", "urn:example:zoo:Cat"),
        (m.OWL, "Thing", m.THING.iri),
    ],
)
def test_owl_xml_joins_the_base_as_text(base, written, iri):
    label = f'<AnnotationProperty IRI="{m.LABEL.iri}"/><IRI>{written}</IRI><Literal>a</Literal>'
    body = f'<Declaration><Class IRI="{written}"/></Declaration>'
    knowledge = from_text(
        owl_xml(f"{body}<AnnotationAssertion>{label}</AnnotationAssertion>", base)
    )
    assert (knowledge.entities(m.Class), list(knowledge.labels)) == ([m.Class(iri)], [iri])


def test_a_plain_literal_of_owl_xml_keeps_its_at_sign():
    literal = f'<Literal datatypeIRI="{m.RDF}PlainLiteral">me@home</Literal>'
    parts = f'<DataProperty IRI="d"/><NamedIndividual IRI="a"/>{literal}'
    (read,) = axioms(owl_xml(f"<DataPropertyAssertion>{parts}</DataPropertyAssertion>"))
    assert read.object == m.Literal("me@home")


@pytest.mark.parametrize(
    ("frames", "meaning"),
    [
        (
            "DataProperty: d Class: A HasKey: d p inverse q",
            "HasKey(:A (:p ObjectInverseOf(:q)) (:d))",
        ),
        ("Class: A HasKey: p, q HasKey: r", "HasKey(:A (:p :q) ()) HasKey(:A (:r) ())"),
        (
            "Individual: a Facts: p OR, MAX b",
            "ObjectPropertyAssertion(:p :a :OR) ObjectPropertyAssertion(:MAX :a :b)",
        ),
        ("Individual: SELF Individual: a Facts: p SELF", "ObjectPropertyAssertion(:p :a :SELF)"),
        (
            "Class: A SubClassOf: MIN OR NOT AND",
            "SubClassOf(:A ObjectUnionOf(:MIN ObjectComplementOf(:AND)))",
        ),
        (
            "Class: A SubClassOf: B AND value SOME SELF",
            "SubClassOf(:A ObjectIntersectionOf(:B ObjectHasSelf(:value)))",
        ),
        (
            "Class: that SubClassOf: B that p some that",
            "SubClassOf(:that ObjectIntersectionOf(:B ObjectSomeValuesFrom(:p :that)))",
        ),
        ("Class: Thing SubClassOf: owl:Thing", "SubClassOf(:Thing owl:Thing)"),
        (
            "Individual: Acme_Inc. Facts: d 5.",
            'DataPropertyAssertion(:d :Acme_Inc. "5."^^xsd:decimal)',
        ),
        ("Individual: a Facts: owl:sameAs b", "SameIndividual(:a :b)"),
    ],
)
def test_manchester(frames, meaning):
    assert axioms(manchester(frames)) == axioms(functional(meaning))


@pytest.mark.parametrize("word", ["not", "inverse", "true", "false", "and", "that"])
@pytest.mark.parametrize(
    ("frames", "meaning"),
    [
        ("ObjectProperty: W Individual: a Facts: W b", "ObjectPropertyAssertion(:W :a :b)"),
        ("DataProperty: W Individual: a Facts: W true", f"DataPropertyAssertion(:W :a {TRUE})"),
        (
            'DataProperty: W Individual: a Facts: W "x"@en, not W "y"',
            'DataPropertyAssertion(:W :a "x"@en) NegativeDataPropertyAssertion(:W :a "y")',
        ),
        (
            "ObjectProperty: W Individual: a Facts: not W b, inverse W c, not inverse (p) b",
            "NegativeObjectPropertyAssertion(:W :a :b)"
            " ObjectPropertyAssertion(ObjectInverseOf(:W) :a :c)"
            " NegativeObjectPropertyAssertion(ObjectInverseOf(:p) :a :b)",
        ),
        (
            'ObjectProperty: W Individual: a Facts: Annotations: rdfs:label "x" W b Types: not A',
            "ObjectPropertyAssertion(:W :a :b) ClassAssertion(ObjectComplementOf(:A) :a)",
        ),
        ("ObjectProperty: W Class: A SubClassOf: W Self", "SubClassOf(:A ObjectHasSelf(:W))"),
        (
            "ObjectProperty: W Rule: W(?x, ?y), (not (A))(?x) -> W(a, ?y)",
            "DLSafeRule(Body(ObjectPropertyAtom(:W Variable(:x) Variable(:y))"
            " ClassAtom(ObjectComplementOf(:A) Variable(:x)))"
            " Head(ObjectPropertyAtom(:W :a Variable(:y))))",
        ),
    ],
)
def test_a_property_with_a_frame_may_be_named_like_a_keyword(word, frames, meaning):
    read = from_text(manchester(frames.replace("W", word)))
    assert set(read.axioms) == set(from_text(functional(meaning.replace("W", word))).axioms)
    assert set(from_text(write_manchester(read)).axioms) == set(read.axioms)
    names = Names(read)
    for axiom in read.axioms:
        assert parse_axiom(as_line(axiom, names.short), names) == axiom


@pytest.mark.parametrize(
    "stated",
    ["SubClassOf(:DisjointClasses :A)", "DLSafeRule(Body() Head(ClassAtom(:A :NaNf)))"],
)
def test_a_line_reads_back_with_names_like_rare_keywords(stated):
    knowledge = from_text(functional(stated))
    names, (axiom,) = Names(knowledge), knowledge.axioms
    assert parse_axiom(as_line(axiom, names.short), names) == axiom


def test_a_name_in_capitals_needs_no_quotes_in_an_axiom():
    knowledge = from_text(functional("ObjectPropertyAssertion(:p :MAX :OR)"))
    assert (parse_axiom("MAX p OR", Names(knowledge)),) == knowledge.axioms


@pytest.mark.parametrize(
    "declarations",
    [
        PREFIXES + ":d a owl:DatatypeProperty . :T a rdfs:Datatype . :p a owl:ObjectProperty .",
        functional(
            "Declaration(DataProperty(:d)) Declaration(Datatype(:T)) "
            "Declaration(ObjectProperty(:p))"
        ),
    ],
)
def test_manchester_takes_kinds_from_other_files(declarations):
    frames = manchester("Class: A SubClassOf: d min 1, d only T, p min 1")
    restrictions = (
        "DataMinCardinality(1 :d)",
        "DataAllValuesFrom(:d :T)",
        "ObjectMinCardinality(1 :p)",
    )
    meaning = functional(" ".join(f"SubClassOf(:A {each})" for each in restrictions))
    assert axioms(frames, declarations) == axioms(meaning)
    assert from_text(frames, declarations).warnings == ()


def test_equality_that_is_asserted_as_a_property():
    stated = (
        "ObjectPropertyAssertion(owl:sameAs :a :b) ObjectPropertyAssertion(owl:differentFrom :a :c)"
    )
    assert axioms(functional(stated)) == axioms(
        PREFIXES + ":a owl:sameAs :b ; owl:differentFrom :c ."
    )


@pytest.mark.parametrize(
    "text",
    [
        owl_xml('<DifferentIndividuals><NamedIndividual IRI="a"/></DifferentIndividuals>' * 2),
        functional("EquivalentClasses(:A)"),
        manchester("DifferentIndividuals: a"),
    ],
)
def test_a_list_of_one_operand_says_nothing(text):
    assert (axioms(text), len(from_text(text).warnings)) == (set(), 1)


def test_axioms_that_are_left_out_for_one_reason_share_a_caveat():
    axiom = "\nSubClassOf(:A DataSomeValuesFrom(:d :e xsd:int))"
    (caveat,) = from_text(functional(axiom * 2)).caveats
    assert caveat.startswith("<stream>, lines 2, 3: SubClassOf was left out")
