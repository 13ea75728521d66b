"""The ways of reading RDF in bulk give what reading one triple at a time gives."""

import pickle
import random
from itertools import chain

import pytest
from loading.files import EX, PREFIXES, A, B, a, from_text, functional, turtle

from elasp import load
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import (
    AnnotationAssertion,
    ClassAssertion,
    Entity,
    KnowledgeBase,
    NamedIndividual,
    SubClassOf,
)
from elasp.syntax.common.names import Names
from elasp.syntax.rdf import flat_turtle, mapping, parsing
from elasp.syntax.rdf.graph import Graph
from elasp.syntax.rdf.store import DeferredRows, GraphStore

RESOURCES = [":a", ":b", ":a.b", ":1-", "_:x", "_:y", "<http://e/#c>", "<http://e/a/../é>", "o:a"]
VALUES = [
    *("1", "-01", "+1.50", ".5", "1e3", "1.E-2", "true", '""', '"a b"', '"a . ; , # <"', '"é"'),
    *('"x"@en', '"x"@EN-gb', '"1"^^xsd:int', '"1"^^<http://e/t>', '"a\tb"', '"\'"'),
]
RARE = [
    *("<rel>", "<http://e/a;b,c>", ":", ":é", ":a\\,", "[]", "[ :p _:y ]", "( 1 :a )", "'a \" b'"),
    *('"a\\"b"', '"""a .\n:a :p :b .\n"""', '"x@en"^^rdf:PlainLiteral', '"a\u00a0b"', '"\x01"'),
    *("<http://e/a b>", '"x"^^rdf:langString', '"x"@en--ltr'),
]
INVALID = ["a", "no:a", ".", ";", '"open', '"x"^^_:x', '"x"^^1', '"x"y', "1a", "", ":a :b", "\x01"]
BETWEEN = ["\n", "\n", "\n\n", " ", ' # 5" .\n', "\n# :a :p :b .\n", "\n# x, y; z\n"]
DIRECTIVES = ["@prefix o: <http://other/> .\n", "@base <http://base/> .\n", "PREFIX o: <o#>\n"]


def random_turtle(rng):
    def term(*usual):
        draw = rng.random()
        return rng.choice(INVALID if draw < 0.003 else rng.choice(usual))

    def objects():
        kinds = [RARE] if rng.random() < 0.05 else [RESOURCES, VALUES]
        return rng.choice([", ", " , ", ","]).join(term(*kinds) for _ in range(rng.randint(1, 2)))

    text = PREFIXES + DIRECTIVES[0]
    for _ in range(15):
        verbs = [term([":p", ":q", "a", "<http://e/r>"]) for _ in range(rng.randint(1, 3))]
        said = rng.choice([" ; ", ";\n\t"]).join(f"{verb} {objects()}" for verb in verbs)
        text += f"{term(RESOURCES)} {said}{rng.choice([' .', ' .', '.'])}{rng.choice(BETWEEN)}"
        text += rng.choice(DIRECTIVES) if rng.random() < 0.05 else ""
    return text


def triples_or_error(text):

    try:
        graph = parsing.parse(text, "turtle", "f", "file:///f", {}, Budget())
    except InputError as error:
        return str(error)
    blanks = {}  # A piece that is read twice leaves gaps in their numbers.
    nodes = chain.from_iterable(graph.triples)
    renamed = [blanks.setdefault(n, len(blanks)) if n[:2] == "_:" else n for n in nodes]
    return renamed, dict(graph.prefixes)


def test_splitting_flat_turtle_agrees_with_the_parser(monkeypatch):
    texts = [random_turtle(random.Random(seed)) for seed in range(300)]
    monkeypatch.setattr(parsing, "_MAX_FALLBACK_SIZE", 0)
    with monkeypatch.context() as patch:
        patch.setattr(parsing._Reader, "read_in_pieces", lambda *_: False)
        parsed = list(map(triples_or_error, texts))
    outcomes, read = [], flat_turtle.FlatReader.read

    def counted(*arguments):
        outcomes.append(read(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(flat_turtle.FlatReader, "read", counted)
    monkeypatch.setattr(flat_turtle, "_MOST_WORDS", 12)
    monkeypatch.setattr(parsing, "_FIRST_PIECE", 30)
    monkeypatch.setattr(parsing, "_PIECE", 30)
    for text, expected in zip(texts, parsed, strict=True):
        assert triples_or_error(text) == expected, text
    assert sum(outcomes) > 1000


NODES = [":a", ":b", ":c", ":A", ":p", "_:x", "_:y", "<http://example.org/o>"]
VERBS = [":p", ":q", ":d", ":n", "rdfs:label", "dc:title", "owl:sameAs", "xsd:length", "owl:odd"]
TYPES = [":A", ":B", "owl:Thing", "owl:Nothing", "owl:NamedIndividual", "owl:Odd", "_:r", "1"]
SCHEMA = [
    ":p a owl:ObjectProperty .",
    ":d a owl:DatatypeProperty .",
    ":n a owl:AnnotationProperty .",
    "rdfs:label a owl:DatatypeProperty .",
    ":q rdfs:domain :A .",
    ":A rdfs:subClassOf :B .",
    ":a :q ( :b 1 ) .",
    "<http://example.org/o> a owl:Ontology .",
    "_:r owl:onProperty :p ; owl:hasValue :c .",
]


def random_graph(rng):
    lines = rng.sample(SCHEMA, rng.randint(0, 5))
    for _ in range(20):
        subject, verb = rng.choice(NODES), rng.choice([*VERBS, "rdf:type", "rdf:type", "rdf:type"])
        value = rng.choice(TYPES if verb == "rdf:type" else [*NODES, "1", '"x"', '"y"@en'] * 2)
        lines.append(f"{subject} {verb} {value} .")
        if rng.random() < 0.08:
            lines.append(
                f"[] a owl:Axiom ; owl:annotatedSource {subject} ; owl:annotatedProperty {verb} ; "
                f"owl:annotatedTarget {value} ; rdfs:comment {rng.randrange(9)} ."
            )
    rng.shuffle(lines)
    return "\n".join(lines)


def nothing_deferred(self):
    graph = self._graph
    rows = sorted(chain(*graph.statements.values(), *graph.typings.values()))
    return DeferredRows([], {}, {}, {}, {}), graph.declarations, rows


def facts_of(table):
    individuals, literals = table.individuals, table.literals
    facts = {(c, individuals[i]) for c, members in table.types.items() for i in members}
    for pairs, objects in ((table.links, individuals), (table.values, literals)):
        for p, columns in pairs.items():
            facts |= {(p, individuals[s], objects[o]) for s, o in zip(*columns, strict=True)}
    anonymous = [individuals[number] for number in individuals.anonymous]
    return facts, sorted(individuals), sorted(literals), sorted(anonymous)


def everything(knowledge):
    return [
        facts_of(knowledge.tabulated[0]),
        knowledge.tabulated[1],
        knowledge.entities(Entity),
        knowledge.signature,
        knowledge.stated_of_anonymous(),
        list(knowledge.labels.items()),
        knowledge.annotation_assertions(),
        knowledge.files,
        knowledge.axioms,
        list(knowledge.sources.items()),
        dict(knowledge.annotations),
    ]


@pytest.mark.parametrize("seed", range(60))
def test_deferred_axioms_are_those_that_are_made_one_by_one(seed, monkeypatch):
    rng = random.Random(seed)
    texts = [random_graph(rng) for _ in range(rng.randint(1, 2))]
    deferred = turtle(*texts)
    monkeypatch.setattr(mapping._Mapping, "_split_rows", nothing_deferred)
    made = turtle(*texts)
    plain = KnowledgeBase(made.sources, annotations=made.annotations)
    assert everything(pickle.loads(pickle.dumps(deferred))) == everything(plain)
    assert (deferred.caveats, deferred.warnings) == (made.caveats, made.warnings)
    assert deferred.ontology_annotations == made.ontology_annotations
    gone = rng.sample(list(plain.sources), 2)
    assert all(axiom in deferred.sources for axiom in gone)
    assert everything(deferred.without(gone)) == everything(plain.without(gone))


@pytest.mark.parametrize("seed", range(40))
def test_disjoint_pairs_in_bulk_are_those_that_are_read_one_by_one(seed, monkeypatch):
    rng = random.Random(seed)
    lines = rng.sample(SCHEMA, 4)
    for _ in range(10):
        one, other = rng.choices([":A", ":B", ":C", ":p", "owl:Thing", "_:r"], k=2)
        value = "1" if rng.random() < 0.03 else other
        lines += rng.choices(
            [
                f"{one} owl:disjointWith {value} .",
                f"[] a owl:AllDisjointClasses ; owl:members ( {one} {other} ) .",
                f"[] a owl:Axiom ; owl:annotatedSource {one} ; owl:annotatedTarget {other} ; "
                "owl:annotatedProperty owl:disjointWith ; rdfs:comment 1 .",
                f"{one} :n {other} .",
            ],
            weights=[8, 1, 1, 1],
        )
    rng.shuffle(lines)
    in_bulk = turtle("\n".join(lines))
    monkeypatch.setattr(Graph, "_sort_disjointness", lambda _, rows: rows)
    singly = turtle("\n".join(lines))
    plain = KnowledgeBase(singly.sources, annotations=singly.annotations)
    assert everything(in_bulk) == everything(plain)
    assert (in_bulk.caveats, in_bulk.warnings) == (singly.caveats, singly.warnings)


def test_names_rules_and_files_need_no_assertion_to_be_made(monkeypatch):
    monkeypatch.delattr(GraphStore, "_assertions")
    data = PREFIXES + ':A rdfs:subClassOf :B . :a a :A ; :d 1 ; rdfs:label "Ann" .'
    knowledge = from_text(data, "A(?x) ^ d(?x, ?v) ^ swrlb:lessThan(?v, 2) -> p(?x, a)")
    assert Names(knowledge).resolve("Ann") == a
    assert knowledge.sources[SubClassOf(A, B)] == "<stream>"
    assert knowledge.without([SubClassOf(A, B)]).tabulated[1] == knowledge.rules
    assert [type(axiom) for axiom in knowledge.annotation_assertions()] == [AnnotationAssertion]


def test_the_first_file_to_state_an_assertion_is_its_source(tmp_path):

    (tmp_path / "1.ttl").write_text(PREFIXES + ":a a :A .")
    (tmp_path / "2.ofn").write_text(functional("ClassAssertion(:A :a)"))
    knowledge = load(tmp_path / "1.ttl", tmp_path / "2.ofn")
    assert knowledge.sources[ClassAssertion(A, a)].endswith("1.ttl")


def test_short_names_are_the_same_before_and_after_they_are_indexed():
    iris = [f"{EX}{'x' * n}" for n in range(1, 50)] + ["http://other/x"]
    names = Names(turtle("".join(f"<{iri}> a :A ." for iri in iris)))
    shown = [names.short(NamedIndividual(iri)) for iri in iris]
    assert shown == [":x", *("x" * n for n in range(2, 50)), "<http://other/x>"]
