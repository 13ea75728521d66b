from __future__ import annotations

import json
import re
import threading

import pytest
from interface.support import CLASH, FAMILY, MISSING_IMPORT, names, reason, table
from rdflib import RDF, Literal

import elasp
from elasp.inference.engine import Engine
from elasp.rendering import tables
from elasp.sparql import relations


@pytest.fixture(scope="module")
def family():
    return reason(FAMILY)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?x a :Being", "Ann Annie Jack Mary Rex"),
        (":Jack :ancestor ?x", "Ann Annie Mary"),
        (":Jack :parent/:parent ?x", "Ann Annie"),
        ("?x ^:parent :Jack", "Mary"),
        (":Jack :parent* ?x", "Ann Annie Jack Mary"),
        (":Rex :parent* ?x", "Rex"),
        (":Ann owl:sameAs ?x", "Ann Annie"),
        (":Rex owl:differentFrom ?x", "Mary"),
        ("?x a owl:Thing", "Ann Annie Jack Mary Oliver Rex"),
        (":Oliver a ?x FILTER(?x != owl:NamedIndividual)", "Child Orphan Thing"),
        (":Jack ?x :Mary", "ancestor parent"),
        ("?x rdfs:label 'human being'@EN", "Human"),
        ("?x a owl:ObjectProperty", "ancestor parent"),
        ("?x :parent []", "Jack Mary Mary"),
        ("?x a :Being FILTER NOT EXISTS { ?x :age ?age }", "Rex"),
        ("?x :age ?a FILTER(?a<40&&?a>10)", "Mary"),
        ("?x :age ?a FILTER(?a ≥ 10 ∧ ?a ≤ 40)", "Mary"),
        # Literals match by value.
        ("?x :age 35.0", "Mary"),
        ("?x :age '+70'^^xsd:byte", "Ann Annie"),
        ("VALUES ?a { 9.00 } ?x :age ?a", "Jack"),
        ("?x :age 9e0", ""),
        # Class expressions, which reach what has no name.
        ("?x a [ owl:unionOf (:Human :Animal) ]", "Jack Mary Rex"),
        ("?x a 'Human or Animal'", "Jack Mary Rex"),
        ("?x a “Human or Animal”", "Jack Mary Rex"),
        ("?x :parent/a 'Human'", "Jack"),
        ("?x a [ owl:onProperty :parent ; owl:someValuesFrom :Human ]", "Jack Oliver"),
        ("?x a _:c . _:c a owl:Class ; owl:complementOf :Human", "Rex"),
        ("?x a [ owl:onProperty [ owl:inverseOf :parent ] ; owl:hasValue :Jack ]", "Mary"),
        ("?x a [ owl:onProperty :parent ; owl:minCardinality 1 ]", "Jack Mary Oliver"),
        ("?x a [ owl:oneOf (:Ann :Rex) ]", "Ann Annie Rex"),
        (
            """?x a [ owl:onProperty :age ; owl:someValuesFrom [ owl:onDatatype xsd:integer ;
               owl:withRestrictions ([ xsd:maxExclusive 18 ]) ] ]""",
            "Jack",
        ),
        (":Rex a 'not Human', ?x FILTER(?x != owl:NamedIndividual)", "Animal Being Thing"),
        # The inferred hierarchies.
        ("?x rdfs:subClassOf :Child", "Child Orphan Nothing"),
        (":Orphan rdfs:subClassOf ?x", "Child Orphan Thing"),
        ("?x rdfs:subClassOf 'Human or Animal'", "Animal Human Nothing"),
        ("[ owl:unionOf (:Human :Animal) ] rdfs:subClassOf ?x", "Being Thing"),
        ("?x owl:equivalentClass 'parent min 1'", "Child"),
        ("?x rdfs:subPropertyOf :ancestor", "ancestor parent"),
    ],
)
def test_patterns_match_what_is_certain(family, pattern, expected):
    rows = family.query(f"SELECT ?x {{ {pattern} }}")
    assert table(rows) == expected.split()
    assert rows.complete


def test_rows_behave_like_those_of_rdflib(family):
    rows = family.query("SELECT * { ?who a :Human OPTIONAL { ?who :age ?age } BIND(?u AS ?none) }")
    (row,) = rows
    assert list(map(str, rows.vars)) == ["who", "age", "none"]
    assert row.who == row["who"] == row[0] == names("Mary")[0]
    assert (row.age.toPython(), row.none) == (35, None)
    assert row.asdict() == {"who": row.who, "age": Literal(35)}


def test_aggregates_and_subqueries(family):
    query = """SELECT ?x (COUNT(?y) AS ?n) { ?x :ancestor ?y { SELECT ?x { ?x a :Child } } }
               GROUP BY ?x HAVING (COUNT(?y) > 1) ORDER BY DESC(?n)"""
    assert table(family.query(query)) == ["Jack 3", "Mary 2"]


def test_limit_cuts_the_fixed_order(family):
    query = "SELECT ?a ?x { ?x :age ?a }"
    assert table(family.query(query)) == ["9 Jack", "35 Mary", "70 Ann", "70 Annie"]
    assert table(family.query(query + " LIMIT 2 OFFSET 1")) == ["35 Mary", "70 Ann"]
    assert table(family.query(query + " ORDER BY DESC(?a) LIMIT 1")) == ["70 Ann"]


def test_a_long_answer_is_the_same_in_any_number_of_pieces(family, monkeypatch):
    answers = [
        family.query("SELECT * { ?x a :Being OPTIONAL { ?x :age ?age } }"),
        family.query("CONSTRUCT WHERE { ?x :age ?age }"),
        family.instances("Being"),
    ]
    whole = [answer.serialize(format) for answer in answers for format in answer.formats]
    monkeypatch.setattr(tables, "_ROWS_A_PIECE", 2)
    assert [answer.serialize(format) for answer in answers for format in answer.formats] == whole
    assert all(json.loads(answer.serialize("json")) == answer.to_json() for answer in answers)


def test_ask(family):
    assert family.query("ASK { :Jack a :Being }")
    assert family.query("ASK { :Jack a :Human }").askAnswer is False


def test_construct_and_describe(family):
    built = family.query("CONSTRUCT { ?x a :Kin ; :note [] } { ?x :ancestor :Ann }")
    assert sorted(built.graph.subjects(RDF.type)) == names("Jack", "Mary")
    assert sorted(re.findall("_:.*", built.serialize("tsv"))) == ["_:b1", "_:b2"]
    assert table(family.query("CONSTRUCT WHERE { :Jack :parent ?p }")) == ["Jack parent Mary"]
    assert "Rex type Being" in table(family.query("DESCRIBE :Rex"))


def test_predicates_of_rules_can_be_asked_for():
    reasoner = reason(FAMILY, "parent(?x, ?y) ^ parent(?y, ?z) -> grand(?x, ?z) ^ Elder(?z)")
    query = "SELECT * { ?x :grand ?z . ?z a :Elder }"
    assert table(reasoner.query(query)) == ["Jack Ann", "Jack Annie"]


def test_the_empty_prefix_needs_no_declaration(tmp_path):
    (tmp_path / "a.nt").write_text(f"<urn:a:Rex> <{RDF.type}> <http://example.org/zoo/Dog> .\n")
    rows = elasp.Reasoner(elasp.load(tmp_path / "a.nt")).query("SELECT ?x { ?x a :Dog }")
    assert table(rows) == ["urn:a:Rex"]


def test_only_what_the_query_needs_is_derived_and_only_once(monkeypatch):
    demands, facts = [], Engine.facts
    monkeypatch.setattr(Engine, "facts", lambda self, d: demands.append(d) or facts(self, d))
    reasoner = reason(FAMILY)
    for pattern in ("?x a :Human ; :parent ?y", "?x :parent ?y", "?x a :Human ; :age ?y"):
        reasoner.query(f"SELECT * {{ {pattern} }}")
    asked = [table([sorted(e.iri for e in d.types | d.properties)]) for d in demands]
    assert asked == [["Human parent"], ["age"]]


def test_a_constant_end_asks_for_only_its_own_pairs(monkeypatch):
    demands, facts = [], Engine.facts
    monkeypatch.setattr(Engine, "facts", lambda self, d: demands.append(d) or facts(self, d))
    reasoner = reason(FAMILY)
    found = [
        table(reasoner.query(f"SELECT ?x {{ {pattern} }}"))
        for pattern in (":Mary :ancestor ?x", "?x :ancestor :Mary", ":Mary ^:ancestor|:age ?x")
    ]
    assert found == [["Ann", "Annie"], ["Jack"], ["Jack", "35"]]
    assert not any(demand.properties for demand in demands)
    asked = [[end and end.iri for end in anchored] for d in demands for anchored in d.anchored]
    assert table(asked) == ["ancestor Mary -", "ancestor - Mary", "age Mary -"]


@pytest.mark.parametrize(
    "limit", ["VALUES ?x { :Mary :Rex }", "FILTER(:Mary = ?x)", "FILTER(?x IN (:Mary) && true)"]
)
def test_so_does_a_variable_that_can_be_only_a_few_names(limit, monkeypatch):
    demands, facts = [], Engine.facts
    monkeypatch.setattr(Engine, "facts", lambda self, d: demands.append(d) or facts(self, d))
    rows = reason(FAMILY).query(f"SELECT ?y {{ ?x :ancestor ?y {limit} }}")
    assert (table(rows), demands[0].properties) == (["Ann", "Annie"], frozenset())


@pytest.mark.parametrize(
    "rest",
    [
        "(COUNT(*) AS ?n) { ?a :p ?b . ?c :p ?d . ?e :p ?f . ?g :p ?h }",
        "* { ?a :p ?b . ?c :p ?d . ?e :p ?f . ?g :p ?h FILTER(?a = ?b + ?d + ?f + ?h) }",
        "* { ?a :p ?b FILTER NOT EXISTS { ?c :p ?d . ?e :p ?f . ?g :p ?h FILTER(?d + ?f = ?g) } }",
    ],
)
def test_a_query_that_is_stopped_leaves_nothing_running(rest, monkeypatch):
    monkeypatch.setattr(relations, "_GRACE_SECONDS", 0)
    reasoner = reason(" ".join(f":i{n} :p {n} ." for n in range(1000)), timeout=0.3)
    threads = set(threading.enumerate())
    rows = reasoner.query(f"SELECT {rest}")
    assert (len(rows), "time limit" in rows.caveats[0]) == (0, True)
    assert set(threading.enumerate()) <= threads


def test_stated_schema_is_there_but_is_not_called_complete(family):
    query = "SELECT * { ?c rdfs:subClassOf [ owl:onProperty :parent ; owl:someValuesFrom ?d ] }"
    rows = family.query(query)
    assert table(rows) == ["Orphan Human"]
    assert "owl:onProperty matches only stated axioms" in rows.caveats[0]
    assert family.query("ASK { :age rdfs:domain :Being }")
    assert family.query("ASK { :parent rdfs:domain :Child }").askAnswer is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":a rdf:value|rdf:_1|rdfs:member|owl:incompatibleWith ?x", "1 2"),
        ("?x a rdf:Statement", ""),
        ("<urn:o> owl:versionIRI ?x", "urn:o:1"),
        (r"?\u0078 rdf:v\u0061lue 1", "a"),
    ],
)
def test_vocabulary_that_spells_no_axioms_is_answered_in_full(pattern, expected):
    header = "<urn:o> a owl:Ontology ; owl:versionIRI <urn:o:1> ."
    reasoner = reason(f"{header} :a <{RDF.value}> 1 ; <{RDF}_1> 2 .")
    rows = reasoner.query(f"SELECT ?x {{ {pattern} }}")
    assert (table(rows), rows.complete) == (expected.split(), True)


def test_a_query_file_is_its_own_base_and_a_graph_may_be_empty(tmp_path):
    files = {"a.ttl": "<#a> <p> 1 .", "b.nt": "", "q.rq": "SELECT * { <a.ttl#a> <p> ?n }"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ontology = elasp.load(tmp_path / "a.ttl", tmp_path / "b.nt")
    assert table(elasp.Reasoner(ontology).query(tmp_path / "q.rq")) == ["1"]
    assert "b.nt: The file is empty" in ontology.warnings[0]


def test_a_term_in_the_wrong_namespace_gets_a_warning(family):
    with pytest.warns(UserWarning, match="never mentions <urn:wrong:Human>. Did you mean :Human"):
        assert not family.query("SELECT * { ?x a <urn:wrong:Human> }")


def test_an_inconsistent_knowledge_base_answers_nothing():
    with pytest.raises(elasp.Inconsistent):
        reason(CLASH).query("ASK { ?x rdfs:label ?label }")


def test_with_facts_missing_only_monotonic_answers_are_vouched_for():
    reasoner = reason(FAMILY + MISSING_IMPORT)
    plain = reasoner.query("SELECT * { ?x a :Human }")
    negated = reasoner.query("SELECT * { ?x a :Being MINUS { ?x a :Human } }")
    assert not plain.complete
    assert "untrue" not in " ".join(plain.caveats)
    assert "may be untrue" in negated.caveats[-1]
    assert reasoner.query("ASK { :Mary a :Being }").complete
    for query in ("ASK { :Jack a :Human }", "ASK { FILTER NOT EXISTS { :Jack a :Human } }"):
        with pytest.raises(elasp.Undecided):
            bool(reasoner.query(query))


def test_operators_associate_to_the_left(family):
    assert table(family.query("SELECT (8-4-2 AS ?a) (8/4/2 AS ?b) (1+2*-3 AS ?c) {}")) == ["2 1 -5"]


@pytest.mark.parametrize(
    ("query", "line", "message"),
    [
        ("", 1, "ends where SELECT"),
        ("SELECT ?x {\n ?x a rdsf:Class }", 2, "rdsf"),
        ("SELECT ?x {\n ?x a :Human\n ?x a :Animal }", 3, "full stop"),
        ("SELECT ?x {\n\n ?x a Human }", 3, "has Human where"),
        ("SELECT ?x { ?x a <Human> }", 1, "relative"),
        ("SELECT ?x {\n ?x :age 'nine }", 2, "never closed"),
        ("SELECT ?x {\n ?x a 'Humen or Animal' }", 2, "Did you mean Human"),
        ("SELECT ?x { ?x a [ owl:unionOf (:Human ?c) ] }", 1, "has a variable"),
        ("SELECT ?x { ?x :age ?a\n FILTER(STRLEN()) }", 2, "not valid SPARQL"),
        ("SELECT ?x { GRAPH ?g { ?x a :Human } }", 1, "no named graphs"),
        ("INSERT DATA { :a a :Human }", 1, "only answers queries"),
        ("ASK " + "{" * 500 + "}" * 500, 1, "nest more than"),
        ("ASK { FILTER" + "(" * 500 + "1" + ")" * 500 + "}", 1, "nest more than"),
        ("ASK { ?x :parent " + "[ :parent " * 500, 1, "nest more than"),
    ],
)
def test_bad_queries_are_explained(family, query, line, message):
    with pytest.raises(elasp.InputError, match=message) as refusal:
        family.query(query)
    assert refusal.value.line == line


def test_long_chains_of_operators_and_calls(family):
    nested = "REPLACE(" * 40 + "'a'" + ", 'a', 'b')" * 40
    assert table(family.query(f"SELECT ({nested} AS ?x) {{}}")) == ["b"]
    choices = " || ".join(f"?a = {number}" for number in range(10, 300))
    assert table(family.query(f"SELECT ?x {{ ?x :age ?a FILTER({choices}) }} LIMIT 1")) == ["Ann"]


@pytest.mark.parametrize(
    "part", ["?x :age ?a .", "OPTIONAL { ?x :parent ?yN }", "BIND(N AS ?vN)", "FILTER(?a + N > 0)"]
)
def test_a_group_may_have_many_parts(family, part):
    parts = " ".join(part.replace("N ", f"{n} ").replace("N)", f"{n})") for n in range(600))
    assert table(family.query(f"SELECT ?x {{ ?x :age 9, ?a . {parts} }}")) == ["Jack"]


def test_forms_on_which_pyoxigraph_is_no_guide():
    reasoner = reason(":a :p :b, :c . :b :q 1 . :c :q 1 .")
    assert table(reasoner.query("SELECT ?x { ?x !() 1 }")) == ["b", "c"]
    for pattern in ("?x :p []", "?x :p/:q ?y"):
        query = f"SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT *) AS ?distinct) {{ {pattern} }}"
        assert table(reasoner.query(query)) == ["2 1"]


def test_queries_and_materialize_spell_a_value_alike():
    stated = """3.50, "020"^^xsd:int, 3e0, 1e30, "PT0H"^^xsd:dayTimeDuration, "1"^^xsd:boolean,
        "2020-01-01T24:00:00+00:00"^^xsd:dateTime, "2/6"^^owl:rational"""
    reasoner = reason(f":a :v {stated} .", "v(?x, ?v) -> triple(?x, ?x, ?v)")
    rows = reasoner.query("SELECT ?v { :a :v ?v }").to_json()["results"]["bindings"]
    spelt = ["1/3", "3.0", "3.5", "20", "1.0E30", "2020-01-02T00:00:00Z", "PT0S", "true"]
    assert [row["v"]["value"] for row in rows] == spelt
    facts = reasoner.materialize().to_json()
    for key in ("values", "tuples"):
        assert sorted(str(row[-1]) for row in facts[key]) == sorted(str(row["v"]) for row in rows)
    assert reasoner.materialize(new=True).to_json()["values"] == []


BLANK_COURSE = """:gil :takes [ a :Course ; :name "Art" ; rdfs:label "art" ] ; :age 20 ."""


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        (":gil :takes/:name ?x", "name, takes"),
        ("?x a :Course", "Course"),
        ("?x ^:takes+ :gil", "takes"),
        ("?x rdfs:label 'art'", "rdfs:label"),
        ("?x ?p 'Art'", "Course, name, .*takes"),
    ],
)
def test_reading_what_is_stated_of_blank_nodes_gets_a_warning(pattern, named):
    with pytest.warns(UserWarning, match=f"blank nodes with {named} is left out"):
        rows = reason(BLANK_COURSE).query(f"SELECT ?x {{ {pattern} }}")
    assert (table(rows), rows.complete) == ([], True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pattern", ["?x :age 20", "?x a 'takes some Course'"])
def test_other_queries_beside_blank_nodes_get_none(pattern):
    assert table(reason(BLANK_COURSE).query(f"SELECT ?x {{ {pattern} }}")) == ["gil"]
