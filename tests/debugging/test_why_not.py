"""Why a fact does not follow."""

import io
import json

import pytest
from notation import knowledge
from reasoning.small_worlds import CLASSES, INDIVIDUALS, SIMPLE, World

import elasp
from elasp import model as m
from elasp.budget import Budget
from elasp.debug.why_not.backward_rules import as_fact
from elasp.debug.why_not.lookup import instantiated
from elasp.debug.why_not.search import why_not
from elasp.inference.decisions import is_consistent, is_entailed
from elasp.inference.engine import Engine
from elasp.ontology import as_ontology

PEOPLE = as_ontology(
    knowledge(
        "Student SubClassOf Person",
        "Pet SubClassOf Cat or Dog",
        "CatOwner EquivalentTo Person and owns some Cat",
        "Loner EquivalentTo Person and owns only Cat",
        "Class: Licensed",
        *("Ben Type Student", "Ben age 15", "Ben owns Tom", "Tom Type Pet"),
        *("Cy Type Person", 'Cy age "20"', "Di Type Person"),
    )
).with_rules(
    "adults: Person(?p) ^ age(?p, ?a) ^ swrlb:greaterThan(?a, 17) -> Adult(?p)",
    "Adult(?p) ^ Licensed(?p) -> Driver(?p)",
)


def explain(fact, *rules):
    result = elasp.Reasoner(PEOPLE.with_rules(*rules)).explain(fact)
    assert result.entailed is False
    return result


def test_what_matched_and_what_failed():
    (miss,) = explain("Ben Type Adult").why_not
    assert miss.axiom.text.startswith("Person(?p) ^ age")
    assert miss.matched == ["Person(Ben)", "age(Ben, 15)"]
    assert (miss.missing, miss.reason) == ("swrlb:greaterThan(15, 17)", "false-comparison")


@pytest.mark.parametrize(
    ("fact", "rule", "missing", "reason"),
    [
        ("Cy Type Adult", "", 'swrlb:greaterThan("20", 17)', "incomparable"),
        ("Di Type Adult", "", "age(Di, ?a)", "no-such-fact"),
        ("Ben Type CatOwner", "", "Cat(Tom)", "some-cases"),
        ("Ben Type Loner", "", "(owns only Cat)(Ben)", "no-such-fact"),
        ("Ben Type Odd", "Student(?x) -> Odd(?x) | Even(?x)", "Odd(Ben)", "some-cases"),
        ("Ben n 3", "age(?x, ?a) ^ add(?n, ?a, 1) -> n(?x, ?n)", "add(3, 15, 1)", "other-value"),
        ("Ben Type Odd", "age(?x, ?a) ^ divide(?n, ?a, 0) -> Odd(?x)", "15, 0)", "no-result"),
        ("Ben Type Odd", "age(?x, ?a) ^ xsd:date(?a) -> Odd(?x)", "date(15)", "incomparable"),
        ("Ben Type Odd", "owns(?x, ?y) ^ differentFrom(?x, ?y) -> Odd(?x)", "Tom)", "no-such-fact"),
        ("Ben Type Odd", "Person(?x) ^ not known owns(?x, ?y) -> Odd(?x)", "(Ben, ?y)", "known"),
        ("Di n 1", "Person(?x) ^ ?n = max(?a : age(?x, ?a)) -> n(?x, ?n)", "?a))", "no-result"),
        (
            "Di Type Odd",
            "Pet(?x) ^ swrlx:makeOWLThing(?y, ?x) ^ Cat(?x) -> Odd(Di)",
            "(Tom)",
            "some-cases",
        ),
        ("-> t(Di, Tom, 1)", "owns(?x, ?y) -> t(?x, ?y, 1)", "owns(Di, Tom)", "no-such-fact"),
    ],
)
def test_reasons(fact, rule, missing, reason):
    miss = explain(fact, rule).why_not[0]
    assert miss.missing.endswith(missing) and miss.reason == reason


def test_a_case_that_is_settled_is_no_case():
    assert "some-cases" not in [m.reason for m in explain("Tom Type Cat", "-> Dog(Tom)").why_not]


def test_a_missing_atom_is_followed_down_and_the_missing_facts_are_confirmed():
    result = explain("Di Type Driver")
    assert result.why_not[0].missing == "Adult(Di)"
    assert result.why_not[0].why_not[0].missing == "age(Di, ?a)"
    assert list(map(str, result.missing_facts)) == ["Di age 18", "Di Type Licensed"]


def test_facts_that_would_be_inconsistent_are_not_offered():
    assert explain("Di Type Adult").missing_facts
    assert not explain("Di Type Adult", "Adult(Di) -> false").missing_facts


def test_recursive_rules_end():
    rules = "knows(?x, ?y) ^ knows(?y, ?z) -> knows(?x, ?z)\n-> knows(Ben, Cy)"
    result = explain("Ben knows Di", rules)
    assert list(map(str, result.missing_facts)) == ["Cy knows Di"]


def test_a_rule_that_is_switched_off_is_named():
    text = """Prefix(:=<urn:x:>) Ontology(ClassAssertion(:A :a) Declaration(Class(:B))
    DLSafeRule(Annotation(<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> "false")
    Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x)))))"""
    (miss,) = elasp.Reasoner(elasp.load(io.StringIO(text))).explain(":a Type :B").why_not
    assert (miss.matched, miss.reason) == (["A(a)"], "not-run")


def test_every_format_has_it_and_text_stays_text():
    rule = '"<b>": Person(?p) ^ age(?p, "<script>") -> Odd(?p)'
    result = explain("Ben Type Odd", rule)
    (miss,) = json.loads(result.serialize("json"))["why_not"]
    assert miss["name"] == "<b>" and "#age>" in miss["missing"] and len(miss["matched"]) == 1
    for format in ("text", "markdown", "html"):
        assert "no such fact is known" in result.serialize(format)
    assert "<script>" not in result.serialize("html") and "<b>" not in result.serialize("html")


def test_an_entailed_fact_has_none():
    result = elasp.Reasoner(PEOPLE).explain("Ben Type Person")
    assert not result.why_not and "why_not" not in result.to_json()


def every(misses):
    for miss in misses:
        yield miss
        yield from every(miss.below)


@pytest.mark.parametrize("seed", range(25))
def test_all_that_is_said_is_so(seed):
    """Each claim is checked by refutation, which shares no code with the matching."""
    world = World(seed)
    base, budget = world.knowledge(), Budget()

    def follows(fact, *more):
        return is_entailed([*base.axioms, *more], fact, budget).holds

    someone, other = world.individual(), world.individual()
    goals = [m.ClassAssertion(name, someone) for name in CLASSES]
    for goal in (*goals, m.PropertyAssertion(SIMPLE[0], INDIVIDUALS[0], other)):
        if follows(goal) is not False:
            continue
        found = why_not(base, goal, Engine(base), Engine, budget)
        for miss in every(found.misses):
            failed = [
                miss.missing,
                *(instantiated(a, miss.attempt.binding) for a in miss.attempt.failed),
            ]
            assert all(map(follows, filter(None, map(as_fact, miss.matched))))
            assert not any(map(follows, filter(None, map(as_fact, failed))))
        if facts := found.missing_facts:
            assert follows(goal, *facts) and is_consistent([*base.axioms, *facts], budget).holds
            assert not any(follows(goal, *set(facts) - {fact}) for fact in facts)
