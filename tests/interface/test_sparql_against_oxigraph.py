"""Planning, joining and caching change no answer: the twin asks pyoxigraph, of everything."""

from __future__ import annotations

import random
from collections import Counter
from itertools import count

import pyoxigraph as ox
import pytest
from interface.support import FAMILY, HEADER, NS, reason

import elasp
from elasp.sparql import algebra

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PROLOGUE = f"""PREFIX : <{NS}> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> """
VERBS = [":parent", ":ancestor", ":age", "a", "owl:sameAs", "rdfs:subClassOf", "rdfs:label"]
VERBS += ["rdfs:subPropertyOf", "owl:equivalentClass"]
CONSTANTS = [":Jack", ":Mary", ":Ann", ":Human", ":Being", ":Child", ":parent", "owl:Thing"]
VARIABLES = ["?x", "?y", "?z"]


def random_path(rng, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return rng.choice(VERBS)
    left, right, verb = random_path(rng, depth - 1), random_path(rng, depth - 1), rng.choice(VERBS)
    forms = [f"{left}/{right}", f"^({left})", f"({left})*", f"({left})+", f"({left})?"]
    return rng.choice([*forms, f"(({left})+|{verb})+", f"(!({verb}|^a))+"])


def random_triples(rng):
    def node():
        return rng.choice(VARIABLES if rng.random() < 0.65 else CONSTANTS)

    def verb():
        return "?p" if rng.random() < 0.15 else random_path(rng)

    forms = [f"{node()}", f"{node()}, {node()}", f"{node()} ; {verb()} {node()}"]
    return f"{node()} {verb()} {rng.choices([*forms, f'[ {verb()} {node()} ]'], [6, 1, 1, 1])[0]} ."


def random_group(rng, depth=2):
    if depth == 0 or rng.random() < 0.35:
        return random_triples(rng)
    left, right = random_group(rng, depth - 1), random_group(rng, depth - 1)
    return rng.choice(
        [
            f"{left} {right}",
            f"{{ {left} }} UNION {{ {right} }}",
            f"{left} OPTIONAL {{ {right} }}",
            f"{left} MINUS {{ {right} }}",
            f"{left} FILTER NOT EXISTS {{ {right} }}",
            f"{left} FILTER(?x != ?y || !BOUND(?z) && ?y+1>10)",
            f"{{ SELECT DISTINCT ?x {{ {left} }} }} {right}",
        ]
    )


@pytest.fixture(scope="module")
def everything():
    triples = reason(FAMILY).query("CONSTRUCT WHERE { ?s ?p ?o }").serialize("ntriples")
    store = ox.Store()
    store.load(triples, ox.RdfFormat.N_TRIPLES)
    return store


@pytest.mark.parametrize("seed", range(25))
def test_answers_are_those_over_the_whole_graph(everything, seed):
    rng, reasoner = random.Random(seed), reason(FAMILY)
    for _ in range(4):
        query = f"{PROLOGUE} SELECT DISTINCT ?x ?y ?z {{ {random_group(rng)} }}"
        expected = Counter(tuple(t and t.value for t in row) for row in everything.query(query))
        found = Counter(tuple(t if t is None else str(t) for t in r) for r in reasoner.query(query))
        assert found == expected, query


def dense_triple(rng):
    def node(*constants):
        return rng.choice([*VARIABLES, *VARIABLES, "?w", ":a", ":b", *constants])

    verb = rng.choice([":p", ":p", ":q", ":q", "^:p", ":p/:q", ":p+", "(:p/:q)+"])
    return f"{node()} {verb} {node()} ." if rng.random() < 0.8 else f"{node()} :n {node(1, 2)} ."


def dense_group(rng, depth, names):
    """Nested patterns over few terms. `names` gives the variables that BIND introduces."""
    if depth == 0:
        return " ".join(dense_triple(rng) for _ in range(rng.choice([1, 1, 2])))
    left, right = (dense_group(rng, rng.randrange(depth), names) for _ in range(2))
    one, other = rng.sample([*VARIABLES, "?w"], 2)
    test = rng.choice([f"{one} != {other}", f"!BOUND({one})", f"{one} = :a || {other} > 1"])
    return rng.choice(
        [
            f"{left} {right}",
            f"{left} {{ {right} FILTER({test}) }}",
            f"{left} {{ {right} }} UNION {{ {dense_triple(rng)} }}",
            f"{left} OPTIONAL {{ {right} }}",
            f"{left} OPTIONAL {{ {right} FILTER({test}) }}",
            f"{left} MINUS {{ {right} }}",
            f"FILTER({test}) {left}",
            f"{left} FILTER({one} IN (:a, :c))",
            f"VALUES {one} {{ :b :d }} {left}",
            f"{left} FILTER {rng.choice(['', 'NOT'])} EXISTS {{ {dense_group(rng, 0, names)} }}",
            f"{left} OPTIONAL {{ {right} FILTER NOT EXISTS {{ {dense_triple(rng)} }} }}",
            f"{left} BIND(COALESCE({one}, {other}) AS ?b{next(names)})",
            f"{left} VALUES ({one} {other}) {{ (:a UNDEF) (UNDEF :b) (:c :c) (:c :c) }}",
            f"{left} {{ SELECT {one} (COUNT(*) AS ?b{next(names)}) {{ {right} }} GROUP BY {one} }}",
            f"{left} {{ SELECT DISTINCT {one} {{ {right} }} ORDER BY DESC({one}) LIMIT 2 }}",
        ]
    )


@pytest.mark.parametrize("seed", range(12))
def test_each_row_comes_as_often_as_in_pyoxigraph(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(algebra, "MOST_SEEDS", [0, 3, 1000][seed % 3])
    monkeypatch.setattr(algebra, "SORTED_AT_ONCE", 2)
    links = (f":{s} :{p} :{o} ." for s in "abcd" for p in "pq" for o in "abcd")
    data = " ".join([*(link for link in links if rng.random() < 0.3), ":a :n 1, 2 . :c :n 2 ."])
    reasoner, store = reason(data), ox.Store()
    store.load(HEADER + data, ox.RdfFormat.TURTLE)
    for _ in range(50):
        query = f"{PROLOGUE} SELECT ?x ?y ?z ?w ?b0 {{ {dense_group(rng, 3, count())} }}"
        expected = Counter(tuple(t and t.value for t in row) for row in store.query(query))
        found = Counter(tuple(t if t is None else str(t) for t in r) for r in reasoner.query(query))
        assert found == expected, query


@pytest.mark.parametrize("seed", range(4))
def test_cycles_of_patterns_match_as_in_pyoxigraph(seed):
    rng = random.Random(seed)
    links = (f":{s} :{p} :{o} ." for s in "abcde" for p in "pq" for o in "abcde")
    data = " ".join(link for link in links if rng.random() < 0.4)
    reasoner, store = reason(data), ox.Store()
    store.load(HEADER + data, ox.RdfFormat.TURTLE)
    for _ in range(25):
        ends = (rng.sample([*VARIABLES, "?w"], 2) for _ in range(rng.randint(3, 5)))
        patterns = " ".join(f"{start} :{rng.choice('pq')} {end} ." for start, end in ends)
        start = rng.choice(["", "VALUES (?x ?y) { (:a UNDEF) (UNDEF :b) (:c :d) }"])
        query = f"{PROLOGUE} SELECT ?x ?y ?z ?w {{ {start} {patterns} }}"
        expected = Counter(tuple(t and t.value for t in row) for row in store.query(query))
        found = Counter(tuple(t if t is None else str(t) for t in r) for r in reasoner.query(query))
        assert found == expected, query


def test_mutated_queries_raise_only_our_errors():
    rng, reasoner = random.Random(0), reason(FAMILY)
    parts = [*"{}()[]<>.,;*?'\"\\^|!@#:_0\n\0é\ud800", "AS", " LIMIT 1", "\\u00", "FILTER", " a "]
    outcomes = Counter()
    for _ in range(400):
        query = f"SELECT ?x (COUNT(*) AS ?n) {{ {random_group(rng, 1)} }} GROUP BY ?x"
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(query))
            query = query[:at] + rng.choice([*parts, ""]) + query[at + rng.randint(0, 2) :]
        try:
            reasoner.query(query).serialize("tsv")
            outcomes["answered"] += 1
        except elasp.InputError:
            outcomes["refused"] += 1
    assert min(outcomes["answered"], outcomes["refused"]) > 10
