"""Prints whether two files hold the same answer, each read by one of the functions here.

python answers.py READER FILE READER FILE
"""

from __future__ import annotations

import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx

from elasp.model import NOTHING, OWL, RDF, is_reserved

Pairs = set[tuple[str, str]]


def _closure(pairs: list[tuple[str, str]], unsatisfiable: set[str]) -> Pairs:
    graph = networkx.DiGraph(pairs)
    closed = {(sub, sup) for sub in graph for sup in networkx.descendants(graph, sub)}
    named = {
        pair for pair in closed if pair[0] not in unsatisfiable and not any(map(is_reserved, pair))
    }
    return named | {(name, NOTHING.iri) for name in unsatisfiable}


def hierarchy(path: Path) -> Pairs:
    """All subsumptions in the JSON of `classify`."""
    answer = json.loads(path.read_bytes())
    return _closure(list(map(tuple, answer["subclass_of"])), set(answer["unsatisfiable"]))


def owl_xml_hierarchy(path: Path) -> Pairs:
    """All subsumptions in the OWL/XML that Konclude writes."""
    pairs, unsatisfiable = [], set()
    for axiom in ElementTree.parse(path).getroot():
        names = [child.get("IRI") or OWL + child.get("abbreviatedIRI", "")[4:] for child in axiom]
        if axiom.tag.endswith("}SubClassOf"):
            pairs.append((names[0], names[1]))
        elif axiom.tag.endswith("}EquivalentClasses") and NOTHING.iri in names:
            unsatisfiable = set(names) - {NOTHING.iri}
        elif axiom.tag.endswith("}EquivalentClasses"):
            pairs += zip(names, names[1:] + names[:1], strict=True)
    return _closure(pairs, unsatisfiable)


def conflicts(path: Path) -> object:
    """The unsatisfiable classes, and each MIPS as its size and its names."""
    # Relative IRIs resolve against file:/… in Java and file:///… here.
    answer = json.loads(path.read_bytes().replace(b"file:///", b"file:/"))

    def outline(axioms: list[str]) -> tuple[int, list[str]]:
        names = set(re.findall(r"<([^<>\s]+)>", " ".join(axioms)))
        return len(axioms), sorted(name for name in names if not is_reserved(name))

    return sorted(answer["unsatisfiable"]), sorted(map(outline, answer["mips"]))


def facts(path: Path) -> set[tuple[str, ...]]:
    """The types and links in the JSON of `materialize`, as triples."""
    answer = json.loads(path.read_bytes())
    types = {(x, RDF + "type", name) for x, name in answer["types"] if not is_reserved(name)}
    return types | set(map(tuple, answer["links"]))


def rows(path: Path) -> list[list[str]]:
    """The values in each row of SPARQL results in JSON."""
    bindings = json.loads(path.read_bytes())["results"]["bindings"]
    return sorted([row[name]["value"] for name in sorted(row)] for row in bindings)


def xml_rows(path: Path) -> list[list[str]]:
    """The same of the SPARQL results in XML that Konclude writes."""
    results = re.findall(r"<result>.*?</result>", path.read_text(encoding="utf-8"), re.DOTALL)
    bindings = (sorted(ElementTree.fromstring(r), key=lambda b: b.get("name", "")) for r in results)
    return sorted(["".join(binding.itertext()).strip() for binding in row] for row in bindings)


def agree(reader: str, ours: str, their_reader: str, theirs: str) -> bool:
    """With the reader `some_facts`, their links and types need only be among ours."""
    answer = globals()[reader](Path(ours))
    if their_reader == "some_facts":
        return facts(Path(theirs)) <= answer
    return bool(answer == globals()[their_reader](Path(theirs)))


if __name__ == "__main__":
    print(agree(*sys.argv[1:]))
