"""A file gives the same axioms however it was saved, or a message that names the cause."""

import gzip
import io
import subprocess
import sys

import pytest
from loading.files import EX, PREFIXES, from_text, rdf_xml, write

from elasp.errors import InputError
from elasp.model import RDFS, Class, SubClassOf
from elasp.syntax.files.decoding import read_text
from elasp.syntax.loading import load

CAFE, DRINK = EX + "Café", EX + "Drink"
AXIOMS = (SubClassOf(Class(CAFE), Class(DRINK)),)
SAMPLES = {
    "turtle": PREFIXES + ":Café rdfs:subClassOf :Drink .\n",
    "n-triples": f"<{CAFE}> <{RDFS}subClassOf> <{DRINK}> .\n",
    "rdf/xml": rdf_xml(
        '<owl:Class rdf:about="&ex;Café"><rdfs:subClassOf rdf:resource="Drink"/></owl:Class>',
        "<!DOCTYPE rdf:RDF [<!ENTITY host 'example.org'><!ENTITY ex 'http://&host;/'>]>",
    ),
    "json-ld": f"""{{"@context": {{"ex": "{EX}"}},
        "@id": "ex:Café", "{RDFS}subClassOf": {{"@id": "ex:Drink"}}}}""",
    "functional": f"# A comment\nPrefix(:=<{EX}>)\nOntology(\nSubClassOf(:Café :Drink)\n)\n",
    "manchester": f"Prefix: : <{EX}>\nOntology:\nClass: Drink\nClass: Café\n  SubClassOf: Drink\n",
    "owl/xml": f"""<?xml version="1.0"?>\n<Ontology xmlns="http://www.w3.org/2002/07/owl#">
        <SubClassOf><Class IRI="{CAFE}"/><Class IRI="{DRINK}"/></SubClassOf></Ontology>""",
}
SAVED = {
    "plain": str.encode,
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "legacy": lambda text: text.encode("cp1252"),
    "blank first line": lambda text: f"\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("syntax", SAMPLES)
def test_every_form_of_every_syntax_reads_alike(tmp_path, syntax, saved):
    knowledge = load([write(tmp_path, "Mon Café.OWL", SAVED[saved](SAMPLES[syntax]))])
    assert (knowledge.axioms, knowledge.caveats) == (AXIOMS, ())
    assert ["Windows-1252" in warning for warning in knowledge.warnings] == [True] * (
        saved == "legacy"
    )


def test_a_declared_encoding_is_used():
    text = rdf_xml('<owl:Class rdf:about="Кофе"/>').replace("?>", ' encoding="koi8-r"?>')
    knowledge = load([io.BytesIO(text.encode("koi8-r"))])
    assert (knowledge.signature, knowledge.warnings) == ({Class(EX + "Кофе")}, ())


def test_standard_input_is_read_once(monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(SAMPLES["turtle"].encode("utf-16")))
    )
    assert dict(load(["-", "-"]).sources) == {AXIOMS[0]: "<stdin>"}


def test_relative_iris_resolve_against_the_file(tmp_path):
    path = write(tmp_path, "a b.ttl", PREFIXES + "<#A> a owl:Class .")
    assert load([path]).signature == {Class(path.as_uri() + "#A")}


def test_query_files_get_the_same_care(tmp_path):
    assert read_text(write(tmp_path, "q.rq", "ASK {}\r\n# é".encode("utf-16"))) == "ASK {}\n# é"


def test_entities_stay_as_written_in_cdata():
    body = '<owl:Class rdf:about="A"><rdfs:label><![CDATA[&x;]]> &x;</rdfs:label></owl:Class>'
    knowledge = from_text(rdf_xml(body, "<!DOCTYPE r [<!ENTITY x 'a \"b\"'>]>"))
    assert knowledge.labels[EX + "A"][0].lexical == '&x; a "b"'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing\n", "empty but for comments"),
        ("<!DOCTYPE html>\n<html><body>Sign in", "HTML page"),
        ('<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml"/>', "HTML page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 9", "Git LFS"),
        ("404: Not Found", "web server's error"),
        (b"PK\x03\x04rest", "ZIP"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("name,age\nAnn,3\n", "no syntax"),
        ("<feed a='b'/>", "root element <feed>"),
        ('{"name": "package"}', "no RDF"),
        ("PREFIX a: <urn:a>\nSELECT ?x { ?x ?y ?z }", "SPARQL query"),
        (SAMPLES["rdf/xml"][:-30], "line 5.*cut off"),
        (SAMPLES["turtle"][:-3], "line 9.*cut off"),
        (SAMPLES["json-ld"][:-5], "line 2.*cut off"),
        (gzip.compress(SAMPLES["turtle"].encode())[:-20], "cut off"),
        (SAMPLES["turtle"].encode("utf-16")[:-1], "cut off"),
        ("@prefix : <urn:a> .\n\n:A a owl:Class .", "line 3.*prefix owl:"),
        (rdf_xml('<owl:Class rdf:about="&pizza;A"/>'), "line 5.*&pizza;"),
        (rdf_xml("\n<pizza:A/>\n"), "line 6.*pizza"),
        (PREFIXES + ":a :p <urn:b .\n:c :p <urn:d> .\n", "line 9"),
    ],
    ids=lambda value: repr(value[-24:]),
)
def test_near_misses_say_what_happened(tmp_path, content, message):
    with pytest.raises(InputError, match=f"pizza.owl.*{message}"):
        load([write(tmp_path, "pizza.owl", content)])


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    write(tmp_path, "pizza.owl", "")
    with pytest.raises(InputError, match=r"piza\.owl.*no such file.*pizza\.owl"):
        load([tmp_path / "piza.owl"])
    with pytest.raises(InputError, match="folder"):
        load([tmp_path])


def test_json_keys_that_no_context_defines_are_reported():
    knowledge = from_text(f'{{"@id": "{CAFE}", "@type": "{DRINK}", "price": 3}}')
    assert len(knowledge.axioms) == 1
    assert "price" in knowledge.warnings[0]


def test_a_small_file_imports_no_heavy_library(tmp_path):
    script = (
        "import sys; from elasp.syntax.loading import load; load(sys.argv[1:]); print(*sys.modules)"
    )
    paths = [write(tmp_path, f"{n}.owl", SAMPLES[s]) for n, s in enumerate(["turtle", "rdf/xml"])]
    modules = subprocess.check_output([sys.executable, "-c", script, *paths], text=True).split()
    assert {"rdflib", "urllib.request", "json", "gzip", "dataclasses"}.isdisjoint(modules)
