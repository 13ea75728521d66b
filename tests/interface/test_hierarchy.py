from __future__ import annotations

import io
import random

import networkx as nx
import pytest
from interface.support import NS, names, reason
from rdflib import OWL, RDFS

import elasp
from elasp.inference.answers import Classification
from elasp.model import THING, Class, Declaration, KnowledgeBase
from elasp.results.hierarchy import Hierarchy

ZOO = """
:Cat rdfs:subClassOf :Pet, :Hunter, :Animal . :Kitten rdfs:subClassOf :Cat .
:Pet rdfs:subClassOf :Animal . :Hunter rdfs:subClassOf :Animal ; rdfs:label "predator" .
:Beast owl:equivalentClass :Animal . :Plant owl:disjointWith :Animal .
:Triffid rdfs:subClassOf :Plant, :Hunter .
:stings a owl:ObjectProperty ; rdfs:domain :Triffid .
"""


@pytest.fixture(scope="module")
def zoo():
    return reason(ZOO).classify()


def test_the_tree_shows_each_subtree_once(zoo):
    assert zoo.serialize().splitlines() == [
        "owl:Thing",
        "├─ Animal ≡ Beast",
        "│  ├─ Pet",
        "│  │  └─ Cat",
        "│  │     └─ Kitten",
        "│  └─ predator",
        "│     └─ Cat (see above)",
        "└─ Plant",
        "",
        "Unsatisfiable classes (1)",
        "  Triffid",
        "",
        "Unsatisfiable properties (1)",
        "  stings",
    ]


def test_classes_are_looked_up_by_any_name(zoo):
    assert zoo.superclasses("Cat", direct=True) == names("Hunter", "Pet")
    assert zoo.superclasses("predator") == [*names("Animal", "Beast"), OWL.Thing]
    assert zoo.subclasses(*names("Pet")) == names("Cat", "Kitten")
    assert zoo.equivalents("Beast") == names("Animal")
    assert zoo.equivalents("Triffid") == [OWL.Nothing]
    assert zoo.superclasses("Triffid", direct=True) == names("Kitten", "Plant")
    assert (zoo.unsatisfiable, zoo.unsatisfiable_properties) == (names("Triffid"), names("stings"))


@pytest.mark.parametrize("syntax", ["turtle", "ntriples", "rdfxml"])
def test_the_inferred_axioms_have_the_same_hierarchy(zoo, syntax):
    again = elasp.Reasoner(elasp.load(io.StringIO(zoo.serialize(syntax)))).classify()
    assert again.to_json() == zoo.to_json()


def test_graphs(zoo):
    cat, pet, animal, hunter = names("Cat", "Pet", "Animal", "Hunter")
    assert (cat, RDFS.subClassOf, pet) in zoo.graph
    assert (cat, RDFS.subClassOf, animal) not in zoo.graph
    graph = zoo.to_networkx()
    assert nx.shortest_path(graph, hunter, OWL.Thing) == [hunter, animal, OWL.Thing]
    assert graph.nodes[hunter]["label"] == "predator"
    assert 'label="Animal ≡ Beast"' in zoo.serialize("dot")


@pytest.mark.parametrize("seed", range(40))
def test_direct_superclasses_are_the_transitive_reduction(seed):
    rng = random.Random(seed)
    classes = [THING, *(Class(f"{NS}C{number}") for number in range(9))]
    told = nx.DiGraph([(named, THING) for named in classes])
    told.add_edges_from(rng.sample(classes, 2) for _ in range(rng.randint(3, 14)))
    subsumers = {c: frozenset(nx.descendants(told, c) - {c, THING}) for c in classes}
    knowledge = KnowledgeBase({Declaration(named): "" for named in classes})
    found = Hierarchy(Classification(True, subsumers, frozenset()), knowledge).to_networkx()

    nodes = nx.condensation(told)
    pairs = [*nx.transitive_reduction(nodes).edges, *((node, node) for node in nodes)]
    members = nodes.nodes("members")
    expected = {(a.iri, b.iri) for x, y in pairs for a in members[x] for b in members[y] if a != b}
    assert {(str(sub), str(sup)) for sub, sup in found.edges} == expected
