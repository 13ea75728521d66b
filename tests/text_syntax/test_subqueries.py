"""The syntax and the safety of `not known`, aggregates and swrlx:makeOWLThing."""

import pytest
from notation import iri, knowledge

import elasp
from elasp import model as m
from elasp.data.safety import evaluation_order
from elasp.errors import InputError
from elasp.normalize.modules import Modules
from elasp.ontology import as_ontology
from elasp.syntax.swrl.reader import read_rules
from elasp.syntax.swrl.writer import write_rules

SCOPE = knowledge("Cat DisjointWith Dog", "Ann owns Tom", "Tom age 5", "Class: Person")
X, Y, N = map(m.Variable, "xyn")
OWNS = m.PropertyAtom(m.ObjectProperty(iri("owns")), (X, Y))


def rule(text):
    return read_rules(text, "rules.swrl", SCOPE).rules[-1]


def test_the_parts_of_subqueries():
    read = rule("Person(?x) ^ not known owns(?x, ?y) ^ ?n = count(?y : owns(?x, ?y)) -> n(?x, ?n)")
    assert read.body[1:] == (m.NotKnownAtom((OWNS,)), m.AggregateAtom("count", N, (Y,), (OWNS,)))
    assert [m.shared_variables(read, atom) for atom in read.body[1:]] == [[X], [X]]
    assert read.head[0][0].property == m.DataProperty(iri("n"))


@pytest.mark.parametrize("spelling", ["?n=count(?y:owns", "?n = count(?y: owns"])
def test_an_aggregate_needs_no_spaces(spelling):
    read = rule(f"Person(?x) ^ {spelling}(?x, ?y)) -> age(?x, ?n)")
    assert read.body[1] == m.AggregateAtom("count", N, (Y,), (OWNS,))


@pytest.mark.parametrize(
    "body",
    [
        "not known Cat(?x)",
        "not known (not Cat)(?x)",
        "not known (owns some (Cat or Dog))(?x)",
        "not known inverse owns(?x, ?y)",
        "not known (owns(?x, ?y) ^ (Cat or Dog)(?y))",
        "age(?x, ?a) ^ not known (age(?y, ?b) ^ greaterThan(?b, ?a))",
        "not known (owns(?x, ?y) ^ not known Cat(?y))",
        "not known (2 = count(?y : owns(?x, ?y)))",
        "?s = sum(?a, ?y : owns(?x, ?y) ^ age(?y, ?a)) ^ swrlb:lessThan(?s, 3)",
        "not known owns(?x, ?y) ^ not known age(?x, ?y)",
        "age(?x, ?a) ^ swrlx:makeOWLThing(?new, ?x, ?a, Tom, 1)",
    ],
)
def test_rules_are_written_as_they_are_read(body):
    read = read_rules(f"Person(?x) ^ {body} -> Odd(?x)", "rules.swrl", SCOPE)
    assert read_rules(write_rules(read), "again.swrl", m.KnowledgeBase({})).rules == read.rules


def test_count_sum_and_known_remain_names_of_predicates():
    facts = "-> count(Ann, 1)\n-> sum(1, 2, 3)\n-> known(Ann)\n"
    read = rule(facts + "count(?x, ?n) ^ sum(?n, 2, 3) ^ not known known(?x) -> (not known)(?x)")
    assert read.body[2] == m.NotKnownAtom((m.ClassAtom(m.Class(iri("known")), (X,)),))
    assert read.head[0][0].type == m.Not(m.Class(iri("known")))


def test_the_result_of_an_aggregate_is_bound():
    read = rule("swrlb:add(?m, ?n, 1) ^ ?n = count(?y : Cat(?y)) -> age(Tom, ?m)")
    assert evaluation_order(read) == [(read.body[0], (False, True, True))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("not known Cat(?x) -> Dog(?x)", "outside `not known`"),
        ("?n = count(?y : owns(?x, ?y)) -> age(?x, ?n)", "the body does not bind it"),
        ("Cat(?x) -> not known Dog(?x)", "A head cannot hold"),
        ("Cat(?x) ^ Dog(?y) -> swrlx:makeOWLThing(?y, ?x)", "A head cannot hold"),
        ("?n = count(?y : age(?y, ?m)) ^ add(?m, ?n, 1) -> Cat(Tom)", "needs a value for ?m"),
        ("?n = count(?z : Cat(?y)) -> Cat(Tom)", "count ranges over ?z"),
        ("?n = sum(?y : Cat(?y)) -> Cat(Tom)", "sum needs data values"),
        ("?n = count(?y : Cat(?y)) -> Cat(?n)", "both for an individual and for a data value"),
        ("Cat(?x) ^ not known age(Tom, ?x) -> Dog(?x)", "both for an individual"),
        ("not known swrlb:lessThan(?a, 1) -> Cat(Tom)", "needs a value for ?a"),
        ("not known swrlx:makeOWLThing(?y) -> Cat(Tom)", "cannot stand inside"),
        ("swrlx:makeOWLThing(?y, ?x) -> Cat(?y)", "needs a value for ?x"),
        ("swrlx:makeOWLThing(Tom) -> Cat(Tom)", "is not a variable"),
        ("?n = median(?a : age(?y, ?a)) -> Cat(Tom)", "count, sum, min, max or avg"),
        ("?n = count(Cat(?y)) -> Cat(Tom)", "Write ?n = count(?x :"),
        ("Cat(?x) ^ not known Dgo(?x) -> Cat(?x)", "Dog"),
        ("Cat(?x) ^ not Dog(?x) -> Cat(?x)", "write not known C(?x)"),
        ("not known " * 500 + "Cat(Tom) -> Dog(Tom)", "nested more than"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError) as refusal:
        rule(text)
    assert message in str(refusal.value)


DEFAULTS = as_ontology(SCOPE).with_rules(
    "Cat(?x) ^ not known owns(?y, ?x) -> Stray(?x)\nDog(?x) ^ not known owns(?y, ?x) -> Stray(?x)"
)


def test_merge_leaves_them_alone_and_says_so():
    merged = elasp.merge_rules(DEFAULTS, all_pairs=True)
    assert not merged.rules
    assert len(merged.to_json()["left_alone"]) == 2
    assert "are left alone" in str(merged)


def test_owl_leaves_them_out_with_a_caveat(tmp_path):
    with pytest.warns(UserWarning, match="SWRL cannot say .* not known owns"):
        DEFAULTS.write(tmp_path / "out.ofn")
    assert not elasp.load(tmp_path / "out.ofn").rules


def test_they_are_in_every_module():
    assert set(DEFAULTS.rules) <= set(Modules(DEFAULTS.axioms).star([]))
