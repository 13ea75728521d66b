"""Small ontologies in Turtle, and answers by their short names."""

from __future__ import annotations

import io
from pathlib import Path

from rdflib import URIRef

import elasp

NS = "http://example.org/t#"
HEADER = f"""@prefix : <{NS}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

FAMILY = """
:Human a owl:Class ; rdfs:subClassOf :Being ; rdfs:label "human being"@en .
:Animal a owl:Class ; rdfs:subClassOf :Being ; owl:disjointWith :Human .
:Child owl:equivalentClass [ a owl:Restriction ; owl:onProperty :parent ;
    owl:someValuesFrom owl:Thing ] .
:Orphan rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :parent ; owl:someValuesFrom :Human ] .
:parent a owl:ObjectProperty ; rdfs:subPropertyOf :ancestor .
:ancestor a owl:ObjectProperty, owl:TransitiveProperty .
:age a owl:DatatypeProperty ; rdfs:domain :Being .
:Jack a [ owl:unionOf (:Human :Animal) ] ; :parent :Mary ; :age 9 .
:Mary a :Human ; :parent :Ann ; :age "035"^^xsd:int .
:Ann owl:sameAs :Annie ; :age 70.0 .
:Rex a :Animal .
:Oliver a :Orphan .
"""

CLASH = ":Human owl:disjointWith :Animal . :Jack a :Human, :Animal ."
MISSING_IMPORT = "<urn:example:here> a owl:Ontology ; owl:imports <urn:example:absent> ."

DINNER = [
    str(Path(__file__).parents[2] / "examples" / "dinner" / name)
    for name in ("menu.omn", "orders.ttl", "safety.swrl")
]


def ontology(turtle, rules=""):
    loaded = elasp.load(io.StringIO(HEADER + turtle))
    return loaded.with_rules(rules) if rules else loaded


def reason(turtle, rules="", **options):
    return elasp.Reasoner(ontology(turtle, rules), **options)


def names(*short):
    return [URIRef(NS + name) for name in short]


def table(rows):
    """Each row as one string of short names and values, with - for what is unbound."""
    return [
        " ".join("-" if term is None else str(term).rpartition("#")[2] for term in row)
        for row in rows
    ]
