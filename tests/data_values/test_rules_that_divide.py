"""What a rule computes from decimals is in the datatypes that an ontology expects of it."""

import io

import elasp

BODY_MASS = """Prefix: : <urn:example:>
Ontology:
DataProperty: weight
DataProperty: height
DataProperty: bmi
  Range: xsd:decimal
Class: Overweight
  EquivalentTo: bmi some xsd:decimal[> 25]
Individual: Ann
  Facts: weight 70, height 1.75
Individual: Bob
  Facts: weight 95, height 1.8
"""
RULE = """weight(?x, ?w) ^ height(?x, ?h) ^ swrlb:multiply(?q, ?h, ?h) ^ swrlb:divide(?b, ?w, ?q) \
-> bmi(?x, ?b)"""


def test_a_body_mass_index_is_a_decimal():
    reasoner = elasp.Reasoner(elasp.load(io.StringIO(BODY_MASS)).with_rules(RULE))
    assert reasoner.is_consistent()
    assert list(map(str, reasoner.instances("Overweight"))) == ["urn:example:Bob"]
    rows = reasoner.query("SELECT ?b { ?x :bmi ?b }")
    assert [str(row.b) for row in rows] == ["22.857142857142857143", "29.320987654320987654"]
