"""An answer that is written in pieces is the one that is written at once."""

import io
import json

import pytest

import elasp
from elasp.rendering import columns
from elasp.results.base import pieces
from elasp.results.materialization import Materialization

DATA = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix rdf: <urn:unused#> .
:a a :A ; :p :b , :c ; :d "100%s\\n\\n@prefix"@en , 01 . :b <http://other/q> :c ; owl:sameAs :e .
:c :d "2020-01-01T00:00:00Z"^^xsd:dateTime ; <urn:r> :a . :p a owl:SymmetricProperty ."""


@pytest.fixture(scope="module")
def result():
    ontology = elasp.load(io.StringIO(DATA)).with_rules("p(?x, ?y) -> near(?x, ?y) ^ Close(?x)")
    return elasp.Reasoner(ontology).materialize()


@pytest.mark.parametrize("format", Materialization.formats)
def test_pieces_make_the_same_text(result, format, monkeypatch):
    def without_rdf_prefix(text):  # It is declared for rdf:type, though `a` stands for that.
        return [line for line in text.splitlines() if not line.startswith("@prefix rdf:")]

    whole = result.serialize(format)
    monkeypatch.setattr(columns, "TRIPLES_A_PIECE", 2)
    parts = list(pieces(result, format))
    assert len(parts) > 1
    assert without_rdf_prefix("".join(parts)) == without_rdf_prefix(whole)


def test_the_json_text_is_the_json_data(result):
    assert json.loads(result.serialize("json")) == result.to_json()
