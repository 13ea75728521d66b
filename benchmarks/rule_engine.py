"""Runs a Python rule engine on Turtle files, and prints its facts as `materialize` does.

    python rule_engine.py reasonable|owlrl FILE...

This needs the engine and rdflib, but not elasp.
"""

from __future__ import annotations

import importlib
import json
import sys

import rdflib


def main(engine: str, *files: str) -> None:
    module = importlib.import_module(engine)
    if engine == "reasonable":
        reasoner = module.PyReasoner()
        for file in files:
            reasoner.load_file(file)
        triples = reasoner.reason()
    else:
        triples = rdflib.Graph()
        for file in files:
            triples.parse(file)
        module.DeductiveClosure(module.OWLRL_Semantics).expand(triples)
    named = [t for t in triples if all(isinstance(term, rdflib.URIRef) for term in t)]
    types = [(subject, type) for subject, verb, type in named if verb == rdflib.RDF.type]
    links = [triple for triple in named if not triple[1].startswith("http://www.w3.org/")]
    json.dump({"types": types, "links": links}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
