"""Small ontologies as text, and ways to load them."""

import io

from elasp.model import Class, DataProperty, NamedIndividual, ObjectProperty
from elasp.syntax.loading import load

EX = "http://example.org/"
PREFIXES = f"""@prefix : <{EX}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
"""

A, B, C = (Class(EX + name) for name in "ABC")
p, q = (ObjectProperty(EX + name) for name in "pq")
d, e = (DataProperty(EX + name) for name in "de")
a, b, c = (NamedIndividual(EX + name) for name in "abc")


def from_text(*texts, **options):
    return load([io.StringIO(text) for text in texts], **options)


def turtle(*texts, **options):
    return from_text(*(PREFIXES + text for text in texts), **options)


def functional(axioms):
    return f"Prefix(:=<{EX}>) Ontology({axioms})"


def rdf_xml(body, dtd=""):
    return f"""<?xml version="1.0"?>{dtd}
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns:owl="http://www.w3.org/2002/07/owl#"
  xmlns:ex="{EX}" xml:base="{EX}">
{body}
</rdf:RDF>
"""


def write(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
