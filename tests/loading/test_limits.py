"""Input past each limit is refused, and input just within it is read."""

import gzip
import io

import pytest
from loading.files import EX, PREFIXES, from_text, functional, rdf_xml, turtle, write

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.syntax.common import limits
from elasp.syntax.files import xml_text
from elasp.syntax.loading import load
from elasp.syntax.output import serialize

OWL = "http://www.w3.org/2002/07/owl#"
NESTED = {
    "turtle": lambda n: PREFIXES + ":a a " + "[ owl:complementOf " * n + ":A" + "]" * n + ".",
    "turtle lists": lambda n: PREFIXES + ":a a " + "[ owl:unionOf (:B " * n + ":A" + ")]" * n + ".",
    "flat triples": lambda n: (
        PREFIXES
        + f":a a _:0 . _:{n} owl:complementOf :A ."
        + "".join(f"_:{i} owl:complementOf _:{i + 1} ." for i in range(n))
    ),
    "rdf/xml": lambda n: rdf_xml(
        "<owl:Class rdf:about='B'><owl:complementOf>"
        + "<owl:Class><owl:complementOf>" * n
        + "<owl:Class rdf:about='A'/>"
        + "</owl:complementOf></owl:Class>" * (n + 1)
    ),
    "json-ld": lambda n: (
        f'{{"@id": "{EX}B", "{OWL}complementOf": '
        + f'{{"{OWL}complementOf": ' * n
        + f'{{"@id": "{EX}A"}}'
        + "}" * (n + 1)
    ),
    "functional": lambda n: functional(f"SubClassOf(:B {'ObjectComplementOf(' * n}:A{')' * n})"),
    "manchester": lambda n: f"Prefix: : <{EX}>\nClass: B SubClassOf: {'not ' * n}B",
    "owl/xml": lambda n: (
        f"<Ontology xmlns='{OWL}'><SubClassOf><Class IRI='{EX}B'/>"
        + "<ObjectComplementOf>" * n
        + f"<Class IRI='{EX}A'/>"
        + "</ObjectComplementOf>" * n
        + "</SubClassOf></Ontology>"
    ),
}


@pytest.mark.parametrize("syntax", NESTED)
def test_nesting(syntax):
    knowledge = from_text(NESTED[syntax](90))
    assert from_text(serialize(knowledge, "ttl")).axioms == knowledge.axioms != ()
    for levels in (150, 20_000):
        with pytest.raises(InputError, match=r"nest.*levels"):
            from_text(NESTED[syntax](levels))


def test_nested_triple_terms():
    with pytest.raises(InputError, match="nesting"):
        turtle(":a :p " + "<<( :a :p " * 50_000 + ":b" + ")>>" * 50_000 + ".")


def test_brackets_in_strings_neither_count_nor_hide_real_ones():
    assert len(turtle(f":a :d '{'[' * 5000}' . # {'(' * 5000}").axioms) == 1
    with pytest.raises(InputError, match="nesting"):
        turtle(":a :p " + "[ :d ']' ; :p " * 5000 + ":b" + "]" * 5000 + ".")


def test_blank_nodes_that_unfold_exponentially():
    doubling = "".join(f"_:{i} owl:unionOf (_:{i + 1} _:{i + 1}) ." for i in range(60))
    with pytest.raises(InputError, match="Shared blank nodes"):
        turtle(f":a a _:0 . {doubling} _:60 owl:complementOf :A .")


def test_an_expression_that_contains_itself():
    with pytest.raises(InputError, match="contains itself"):
        turtle(":a a _:x . _:x owl:complementOf _:x .")


def test_a_looping_list():
    with pytest.raises(InputError, match="list loops"):
        turtle(":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest [ rdf:first :C ; rdf:rest _:x ] .")


def test_depth_is_counted_through_shared_blank_nodes():
    chain = "".join(f"_:{i + 1} owl:complementOf _:{i} . :a a _:{i} ." for i in range(150))
    with pytest.raises(InputError, match="nesting"):
        turtle(f"_:0 owl:complementOf :A . {chain}")


def test_nested_annotations():
    chain = "".join(
        f"_:{i + 1} a owl:Annotation ; :note 1 ; owl:annotatedSource _:{i} ;"
        "owl:annotatedProperty :note ; owl:annotatedTarget 1 ."
        for i in range(150)
    )
    with pytest.raises(InputError, match="nesting"):
        turtle(f"_:0 a owl:Ontology ; :note 1 . {chain}")


@pytest.mark.parametrize(
    "text",
    [
        PREFIXES + ":a a [ owl:onProperty :p ; owl:minCardinality NUMBER ] .",
        functional("ClassAssertion(ObjectMinCardinality(NUMBER :p) :a)"),
    ],
)
def test_cardinalities(text):
    assert from_text(text.replace("NUMBER", "100000")).axioms[0].type.number == 100_000
    for number in ("100001", "9" * 5000):
        with pytest.raises(InputError, match="cardinality"):
            from_text(text.replace("NUMBER", number))


def labelled(entities, label):
    body = f'<owl:Class rdf:about="A"><rdfs:label>{label}</rdfs:label></owl:Class>'
    return rdf_xml(body, f"<!DOCTYPE rdf:RDF [{entities}]>")


@pytest.mark.parametrize(
    ("entities", "label"),
    [
        (
            "<!ENTITY e0 'ha'>"
            + "".join(f"<!ENTITY e{i + 1} '{f'&e{i};' * 10}'>" for i in range(12)),
            "&e12;",
        ),
        (f"<!ENTITY big '{'x' * 100_000}'>", "&big;" * 100_000),
        ("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "&a;"),
    ],
    ids=["exponential", "quadratic", "circular"],
)
def test_entity_expansion(entities, label):
    with pytest.raises(InputError, match="XML entit"):
        from_text(labelled(entities, label))


def test_external_entities_are_never_read(tmp_path):
    private = write(tmp_path, "private.txt", "<!ENTITY x 'private'>").as_uri()
    with pytest.raises(InputError, match="&x; is external"):
        from_text(labelled(f"<!ENTITY x SYSTEM '{private}'>", "&x;"))
    with pytest.raises(InputError, match="&x; is not declared"):
        from_text(labelled(f"<!ENTITY % dtd SYSTEM '{private}'> %dtd;", "&x;"))


@pytest.mark.parametrize(
    ("limit", "pack"), [("MAX_UNPACKED_SIZE", gzip.compress), ("MAX_FILE_SIZE", bytes)]
)
def test_sizes(monkeypatch, limit, pack):
    monkeypatch.setattr(limits, limit, 2 * limits.MIB)
    with pytest.raises(InputError, match="larger than the limit of 2 MiB"):
        load([io.BytesIO(pack(b" " * 3 * limits.MIB))])


def test_loading_stops_when_the_time_is_up():
    with pytest.raises(Stopped):
        turtle(":a a :A .", budget=Budget(0))


def test_a_small_archive_may_not_unpack_to_a_large_text():
    with pytest.raises(InputError, match="Unpacked, the file is larger"):
        load([io.BytesIO(gzip.compress(b" " * limits.MIB) * 100)])


def test_prefix_expansion(monkeypatch):
    monkeypatch.setattr(limits, "MAX_IRI_GROWTH", limits.MIB)
    names = "".join(f"long:{i} a :A ." for i in range(500))
    with pytest.raises(InputError, match="Prefixes expand"):
        turtle(f"@prefix long: <urn:{'x' * 10_000}> . {names}")


def test_the_length_of_a_literal():
    with pytest.raises(InputError, match="16 MiB"):
        turtle(f":a :d '{'x' * 17 * limits.MIB}' .")


@pytest.mark.parametrize("disguise", ["", "<!-- </a> <b/> -->", "<![CDATA[</a>]]>", "/>"])
def test_xml_depth_is_counted_exactly(disguise):
    def nested(levels):
        return rdf_xml("<a/>" * 20_000 + f"<a>{disguise}" * levels + "</a>" * levels)

    limit = limits.MAX_NESTING["rdf/xml"]
    assert xml_text.prepare(nested(limit - 1), "file").syntax == "rdf/xml"
    with pytest.raises(InputError, match=r"nest.*levels"):
        xml_text.prepare(nested(limit), "file")
