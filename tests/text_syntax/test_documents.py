"""Functional syntax, OWL/XML, Manchester syntax and OBO, as real files have them."""

import pytest
from notation import NAMESPACE, axiom, axioms, expression, knowledge

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.syntax.functional.writer import functional, write_functional
from elasp.syntax.manchester.writer import write_manchester
from elasp.syntax.syntaxes import read_document

FRAMES = {
    "ofn": f"Prefix(:=<{NAMESPACE}>)\nOntology(\n%s\n)",
    "omn": f"Prefix: : <{NAMESPACE}>\nOntology:\n%s",
    "owx": '<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://example.org/t">\n'
    f'<Prefix name="" IRI="{NAMESPACE}"/>\n%s\n</Ontology>',
    "obo": "format-version: 1.2\nontology: t\n%s",
}


def read(syntax, body, file="file"):
    """The ontology with this body, which starts on line 3."""
    return read_document(FRAMES[syntax] % body, syntax, file, "file:///data/here.owl").knowledge


def nested(syntax, depth):
    if syntax == "ofn":
        return f"SubClassOf(:A {'ObjectSomeValuesFrom(:r ' * depth}:B{')' * depth})"
    if syntax == "omn":
        return f"Class: A SubClassOf: {'r some (' * depth}B{')' * depth}"
    inner = f'{"<ObjectComplementOf>" * depth}<Class IRI="#B"/>{"</ObjectComplementOf>" * depth}'
    return f'<SubClassOf><Class IRI="#A"/>{inner}</SubClassOf>'


@pytest.mark.parametrize(
    ("syntax", "body", "expected"),
    [
        ("ofn", "SubClassOf(:A # why (not)\n owl:Thing) # end", "A SubClassOf Thing"),
        ("ofn", "DisjointClasses(:A :A)", "A DisjointWith A"),
        ("ofn", "SubClassOf(:A ObjectUnionOf(:B))", "A SubClassOf B"),
        ("ofn", "SubClassOf(:A ObjectOneOf())", "A SubClassOf Nothing"),
        ("ofn", "InverseObjectProperties(ObjectInverseOf(:r) :s)", "inverse r InverseOf s"),
        ("ofn", "SubObjectPropertyOf(ObjectPropertyChain(:s :r) :t)", "s o r SubPropertyOf t"),
        ("ofn", 'DataPropertyAssertion(:d :a "x@EN"^^rdf:PlainLiteral)', 'a d "x"@en'),
        ("ofn", 'DataPropertyAssertion(:d :a "x@"^^rdf:PlainLiteral)', 'a d "x"'),
        ("ofn", r'DataPropertyAssertion(:d :a "\d\n \" # )")', r'a d "\\d\\n \" # )"'),
        ("ofn", "SubClassOf(<#A> <../b c>)", "<file:///data/here.owl#A> ⊑ <file:///b%20c>"),
        (
            "ofn",
            "DLSafeRule(Body(DataPropertyAtom(:d :a Variable(:v))) Head())",
            "Rule: d(a, ?v) -> false",
        ),
        (
            "ofn",
            "DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(<urn:b#x>))) Head())",
            "r(?x, ?x2) -> false",
        ),
        (
            "owx",
            '<SubClassOf><Class IRI="#A"/><Class abbreviatedIRI="owl:Thing"/></SubClassOf>',
            "A SubClassOf Thing",
        ),
        ("owx", '<SubClassOf><Class IRI=":A"/><Class IRI="./t#B"/></SubClassOf>', "A SubClassOf B"),
        *(
            (
                "owx",
                '<DataPropertyAssertion><DataProperty IRI="#d"/><NamedIndividual IRI="#a"/>'
                f"{element}</DataPropertyAssertion>",
                f"a d {literal}",
            )
            for element, literal in [
                ("<Literal/>", '""'),
                ("<Literal> a &amp; <![CDATA[<b>]]> &#233; </Literal>", '" a & <b> é "'),
            ]
        ),
        ("omn", "Class: A SubClassOf: d min 1 DataProperty: d", "A SubClassOf d min 1"),
        ("omn", "Class: A SubClassOf: d some integer", "A SubClassOf d some xsd:integer"),
        ("omn", "Class: A SubClassOf: B that r some Self", "A SubClassOf B and r Self"),
        ("omn", "Class: r some A SubClassOf: B", "r some A SubClassOf B"),
        ("omn", "Class: A Individuals: a", "a Type A"),
        ("omn", "Individual: a Facts: d 3f", 'a d "3"^^xsd:float'),
        ("omn", "Individual: a Facts: d -INFf", 'a d "-INF"^^xsd:float'),
        ("omn", "Individual: a Facts: not inverse (r) b", "not (a inverse r b)"),
        (
            "omn",
            "Class: A SubClassOf: 'a b' Class: B Annotations: rdfs:label \"a b\"",
            "A SubClassOf B",
        ),
        (
            "omn",
            "Rule: d(?x, ?v), not xsd:int(?v), lessThan(?v, 1) ->\nDataProperty: d",
            "d(?x, ?v) ^ (not xsd:int)(?v) ^ swrlb:lessThan(?v, 1) -> false",
        ),
    ],
)
def test_what_a_text_means(syntax, body, expected):
    assert read(syntax, body).axioms == (axiom(expected, data="d"),)


def test_axioms_keep_their_order_and_gather_their_annotations():
    body = """SubClassOf(Annotation(rdfs:comment "1") :C :D) SubClassOf(:A :B)
              SubClassOf(Annotation(rdfs:comment "2") :C :D)"""
    result = read("ofn", body)
    assert list(result.axioms) == axioms("C SubClassOf D", "A SubClassOf B")
    assert [note.value.lexical for note in result.annotations[result.axioms[0]]] == ["1", "2"]


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("ofn", "Prefix(: = <urn:n#>) Ontology(<urn:o> <urn:v> Import(<urn:i>))"),
        ("omn", "Prefix: : <urn:n#> Ontology: <urn:o> <urn:v> Import: <urn:i>"),
        (
            "owx",
            '\n<?xml version="1.0" encoding="latin1"?><!DOCTYPE Ontology [<!ENTITY u "urn:">]>'
            '<Ontology ontologyIRI="&u;o" versionIRI="urn:v"><Prefix name="" IRI="urn:n#"/>'
            "<Import> urn:i </Import></Ontology>",
        ),
    ],
)
def test_the_header_is_kept(syntax, text):
    result, imports, version = read_document(text, syntax, "file")
    assert (result.iri, version, imports) == ("urn:o", "urn:v", ("urn:i",))
    assert result.prefixes == {"": "urn:n#"}


def test_anonymous_individuals_of_two_files_differ():
    body = "ObjectPropertyAssertion(:r _:x _:x)"
    (one,), (other,) = read("ofn", body, "one").axioms, read("ofn", body, "other").axioms
    assert one.subject == one.object != other.subject


def test_a_later_use_shows_that_a_property_without_a_frame_is_a_data_property():
    result = read("omn", "Class: A SubClassOf: d min 2, e min 2 Individual: a Facts: d 1")
    assert list(result.axioms) == axioms("A ⊑ d min 2", "A ⊑ e min 2", "a d 1", data="d")
    assert result.warnings == (
        "file: these have no frame, and were taken for object properties: e.",
    )


@pytest.mark.parametrize(
    ("syntax", "body"),
    [
        (
            "ofn",
            "SubClassOf(:A ObjectComplementOf(DataSomeValuesFrom(:d :e :T))) SubClassOf(:A :B)",
        ),
        (
            "owx",
            '<SubClassOf><Class IRI="#A"/><DataSomeValuesFrom><DataProperty IRI="#d"/>'
            '<DataProperty IRI="#e"/><Datatype IRI="#T"/></DataSomeValuesFrom></SubClassOf>'
            '<SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf>',
        ),
    ],
)
def test_an_axiom_with_no_place_in_the_model_is_a_caveat(syntax, body):
    result = read(syntax, body)
    assert result.axioms == (axiom("A SubClassOf B"),)
    assert [caveat[:13] for caveat in result.caveats] == ["file, line 3:"]


@pytest.mark.parametrize(
    ("syntax", "body", "line", "message"),
    [
        ("ofn", "\nSubClassOf(:A ex:B)", 4, "prefix ex: of ex:B is not declared"),
        ("ofn", "SubclassOf(:A :B)", 3, "Did you mean SubClassOf"),
        ("ofn", "SubClassOf(:A)", 3, "too few parts"),
        ("ofn", 'SubClassOf(:A "B")', 3, "Put a class expression there"),
        ("ofn", "SubClassOf(:A :B))\nSubClassOf(:B :C)", 4, "closing bracket too many"),
        ("ofn", "SubClassOf(:A ObjectMinCardinality(-1 :r))", 3, "-1 is not a cardinality"),
        ("ofn", 'AnnotationAssertion(rdfs:label :A "cut', 3, "ends inside the string"),
        ("ofn", "SubClassOf(:A ObjectUnionOf(:B", 4, "SubClassOf.* opens on line 3"),
        ("omn", "Class: A\n SubclassOf: B", 4, "Did you mean SubClassOf:"),
        ("omn", "Class: A SubClassOf: ex:B", 3, "prefix ex:"),
        ("omn", "ObjectProperty: r Range: xsd:int", 3, "xsd:int is a datatype"),
        ("omn", "Class: A SubClassOf: (B and", 3, "the end of the text"),
        ("owx", "<SubClassOf>", 4, "mismatched tag"),
        ("owx", "<Subclass/>", 3, "not a construct"),
        ("obo", "[Term]\nid: A:1\nis_a A:2", 5, "not valid OBO: is_a A:2"),
        ("obo", '[Term]\nid: A:1\nrelationship: r A:2 {cardinality="x"}', 5, "not a cardinality"),
    ],
)
def test_faults_are_named_with_their_line(syntax, body, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(syntax, body)
    assert (caught.value.file, caught.value.line) == ("file", line)


def test_an_external_entity_is_never_read(tmp_path):
    (tmp_path / "other").write_text("urn:x")
    text = f"""<!DOCTYPE Ontology [<!ENTITY e SYSTEM "{(tmp_path / "other").as_uri()}">]>
               <Ontology><Import>&e;</Import></Ontology>"""
    with pytest.raises(InputError, match="outside the file"):
        read_document(text, "owx", "file")


@pytest.mark.parametrize("syntax", ["ofn", "omn", "owx"])
def test_nesting_is_bounded(syntax):
    deepest = read(syntax, nested(syntax, 100))
    assert read_document(write_manchester(deepest), "omn", "f").knowledge.axioms == deepest.axioms
    assert read_document(write_functional(deepest), "ofn", "f").knowledge.axioms == deepest.axioms
    with pytest.raises(InputError, match="limit of 100 levels"):
        read(syntax, nested(syntax, 5000))


@pytest.mark.parametrize("syntax", ["ofn", "omn", "owx"])
def test_reading_stops_when_time_is_up(syntax):
    with pytest.raises(Stopped):
        read_document(FRAMES[syntax] % nested(syntax, 1), syntax, "file", None, Budget(0))


@pytest.mark.parametrize(
    ("syntax", "write"), [("ofn", write_functional), ("omn", write_manchester)]
)
def test_a_choice_of_classes_is_written_as_a_union(syntax, write):
    text = write(knowledge("A(?x) -> B(?x) | C(?x) ^ D(?x)"))
    assert read_document(text, syntax, "file").knowledge.rules == (
        axiom("A(?x) -> (B or C and D)(?x)"),
    )


@pytest.mark.parametrize("write", [write_functional, write_manchester])
@pytest.mark.parametrize("rule", ["r(?x, ?y) -> A(?x) | A(?y)", "r(?x, ?y) -> p(?x, ?y, ?x)"])
def test_a_document_refuses_a_rule_beyond_swrl(write, rule):
    with pytest.raises(InputError, match=r"SWRL cannot say the rule .*\br\b.*, which has a"):
        write(knowledge(rule))


def test_one_line_shows_any_rule_and_no_control_character():
    assert functional(axiom("-> p() | A(a)")).replace(NAMESPACE, "") == (
        "DLSafeRule(Body() AnyOf(Head(PredicateAtom(<p>)) Head(ClassAtom(<A> <a>))))"
    )
    assert functional(expression(r'{"\u001b[31m\n"}')) == r'DataOneOf("\u001B[31m\n")'


@pytest.mark.parametrize(
    "unclosed",
    ["SubClassOf(:A :B", "SubClassOf(:A ObjectUnionOf(:B :C)", "SubClassOf(:A ObjectUnionOf(:B"],
)
def test_a_missing_bracket_is_blamed_on_its_axiom(unclosed):
    text = f"Prefix(:=<urn:x#>)\nOntology(\n{unclosed}\nClassAssertion(:A :a)\n)"
    with pytest.raises(InputError, match=r"line 3: The SubClassOf.* not closed before .* line 4"):
        read_document(text, "ofn", "file")
