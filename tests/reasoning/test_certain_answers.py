"""Certain answers over rules, data and unnamed individuals."""

import pytest
from notation import expression, knowledge, literal, names

from elasp import model as m
from elasp.datalog import builtins
from elasp.errors import InputError
from elasp.inference import certain
from elasp.inference.answers import Demand
from elasp.inference.engine import Engine
from elasp.inference.search import admission
from elasp.inference.search.admission import Admissions
from elasp.tableau.settings import Settings

INHERITANCE = """
Human(?x) ^ parent(?x, ?y) -> Human(?y)
Animal(?x) ^ parent(?x, ?y) -> Animal(?y)
"""


@pytest.fixture(params=["together", "by kinds"], autouse=True)
def either_check(request, monkeypatch):
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", 1000 if request.param == "by kinds" else 0)


def instances(text, *axioms, semantics="certain", settings=None, **options):
    wanted = expression(text)
    engine = Engine(knowledge(*axioms, **options), semantics, settings=settings)
    facts = engine.facts(Demand(types=frozenset({wanted})))
    assert facts.consistent and not facts.caveats
    return set(facts.types[wanted])


def everything(*axioms, **options):
    engine = Engine(knowledge(*axioms, **options))
    return engine.facts(engine.everything())


def values(*axioms, **options):
    facts = everything(*axioms, **options)
    return {value.lexical for pairs in facts.values.values() for _, value in pairs}


def test_rules_reason_by_cases():
    jack = ("Jack Type Human or Animal", "Jack parent Johnson")
    assert instances("Human or Animal", *jack, rules=INHERITANCE) == names("Jack", "Johnson")
    assert instances("Human", *jack, rules=INHERITANCE) == set()


def test_forward_rules_fire_only_on_what_is_entailed():
    jack = ("Jack Type Human or Animal", "Jack parent Johnson")
    assert instances("Human or Animal", *jack, rules=INHERITANCE, semantics="forward") == names(
        "Jack"
    )
    by_cases = ("a Type A or B", "A SubClassOf C", "B SubClassOf C", "C(?x) -> D(?x) | E(?x)")
    axioms = (*by_cases, "D or E SubClassOf F", "F(?x) -> G(?x)")
    assert instances("G", *axioms, semantics="forward") == names("a")


@pytest.mark.parametrize("semantics", ["certain", "forward"])
def test_different_from_sees_entailed_differences(semantics):
    family = ("p child a", "p child b", "q child c", "q child d", "a Type Son", "b Type not Son")
    rule = "child(?p, ?x) ^ child(?p, ?y) ^ differentFrom(?x, ?y) -> Sibling(?x)"
    assert instances("Sibling", *family, rule, semantics=semantics) == names("a", "b")


def test_what_unnamed_individuals_force_fires_rules():
    axioms = ("a Type r some (B or C) and r only D", "r some (B and D) SubClassOf E")
    assert instances(
        "H", *axioms, "r some (C and D) SubClassOf F", "E(?x) -> H(?x)", "F(?x) -> H(?x)"
    ) == names("a")


def test_a_chain_leads_back_through_an_unnamed_individual():
    facts = everything(
        "a Type r some Thing", "a t b", "r o inverse r SubPropertyOf s", "s o t SubPropertyOf u"
    )
    (a,), (b,), (u,) = names("a"), names("b"), names("u", kind=m.ObjectProperty)
    assert facts.links[u] == [(a, b)]


def test_counting_identifies_an_unnamed_individual_with_a_named_one():
    axioms = ("a Type r max 2 and r some A", "a r b", "a r c", "b DifferentFrom c", "c Type not A")
    assert instances("A", *axioms) == names("b")


def test_a_disjunctive_head_and_a_constraint_leave_one_case():
    rules = "A(?x) -> B(?x) | C(?x)\nB(?x) ^ r(?x, ?x) -> false"
    assert instances("C", "a Type A", "b Type A", "a r a", rules=rules) == names("a")


def test_equal_individuals_share_facts_of_any_arity():
    rules = "r(?x, ?y) ^ r(?y, ?z) -> path(?x, ?y, ?z)\npath(?x, ?y, ?z) ^ A(?y) -> B(?z)"
    assert instances(
        "B", "a r b", "b r c", "b SameAs d", "d Type A", "e SameAs c", rules=rules
    ) == names("c", "e")


def test_thousands_of_rules_of_one_shape_each_fire():
    rules = "\n".join(f"C{index}(?x) ^ r(?x, ?y) -> C{index + 1}(?y)" for index in range(2000))
    assert instances("C2000", "a Type C0", "a r b", "b r a", rules=rules) == names("a")


def test_values_compare_by_value_and_stay_exact():
    assert values("a d 1", "a d 1.0", "Functional: d") == {"1"}
    rule = "d(?x, ?v) ^ swrlb:add(?w, ?v, 0.1) -> e(?x, ?w)"
    assert "12345678901234567890123.3" in values("a d 12345678901234567890123.2", rule)


def test_a_value_made_by_a_rule_meets_the_facets():
    rule = "born(?x, ?year) ^ swrlb:subtract(?age, 2020, ?year) -> age(?x, ?age)"
    axioms = ("a born 1990", "b born 2010", "Adult EquivalentTo age some xsd:integer[>= 18]", rule)
    assert instances("Adult", *axioms) == names("a")
    assert not everything(*axioms, "age Range xsd:integer[>= 15]").consistent


def test_rules_reason_by_cases_over_a_finite_datatype():
    rules = "d(?x, true) -> A(?x)\nd(?x, false) -> A(?x)"
    assert instances(
        "A", "a Type d some xsd:boolean", "b Type d some xsd:integer", rules=rules
    ) == names("a")


def test_a_value_that_is_forced_is_certain_though_nobody_wrote_it():
    assert values("a Type d some xsd:integer[> 4, < 6]") == {"5"}


def test_a_key_runs_out_of_values():
    flagged = [f"{x} Type A and d some xsd:boolean" for x in "abc"]
    assert everything("A HasKey d", *flagged, "a DifferentFrom b").consistent
    assert not everything("A HasKey d", *flagged, "DifferentIndividuals: a, b, c").consistent


def test_a_test_in_a_head_rules_out_its_alternative():
    rule = "d(?x, ?v) -> swrlb:lessThan(?v, 10) | Large(?x)"
    assert instances("Large", "a d 5", "b d 50", rule) == names("b")


def test_a_rule_that_never_stops_is_named(monkeypatch):
    monkeypatch.setattr(builtins, "MAX_FEEDBACK", 100)
    with pytest.raises(
        InputError, match=r"counting\.swrl: The rule `n\(\?x, \?v\).*its own results"
    ):
        everything("a n 0", "n(?x, ?v) ^ swrlb:add(?w, ?v, 1) -> n(?x, ?w)", file="counting.swrl")
    bounded = "n(?x, ?v) ^ swrlb:lessThan(?v, 50) ^ swrlb:add(?w, ?v, 1) -> n(?x, ?w)"
    assert len(values("a n 0", bounded)) == 51


def test_the_work_of_the_tableau_grows_with_the_kinds_and_not_with_the_individuals(monkeypatch):
    monkeypatch.setattr(certain, "ROUNDS_FOR_FEW", 1000)
    schema = (
        "Person SubClassOf parent exactly 2 Person and job some (Trade or Office)",
        "job some Trade SubClassOf Worker",
        "job some Office SubClassOf Worker",
        "Worker SubClassOf knows only Known",
        "Person SubClassOf handed some Side",
        "Side EquivalentTo {left, right}",
    )

    def runs(count):
        settings = Settings()
        people = [f"p{i} Type Person and knows value q" for i in range(count)]
        parents = [f"p{i} parent p{i + 1}" for i in range(count - 1)]
        assert len(instances("Worker", *schema, *people, *parents, settings=settings)) == count
        return settings.statistics.runs, settings.statistics.branches

    assert runs(400) == runs(20)


def test_literals_keep_their_first_spelling():
    (a,), (d,) = names("a"), names("d", kind=m.DataProperty)
    assert everything('a d "05"^^xsd:int', "a d 5").values[d] == [(a, literal('"05"^^xsd:int'))]


def test_a_named_witness_is_not_counted_again_as_a_nominal():
    assert instances("inverse q value a", "a Type q min 2 {b, c}") == names("b", "c")
    assert instances("B", "a Type q min 2 {b, c}", "q Range B", "a q b") == names("b", "c")


def test_an_individual_that_is_its_own_witness_needs_another():
    axioms = ["a Type q Self", "a Type q min 2 {a, b}", "q Range B"]
    assert instances("B", *axioms) == names("a", "b")


def test_only_the_equalities_that_matter_are_ground(monkeypatch):
    """Two siblings may be equal, which makes cousins siblings, and so on down the tree."""
    tree = [f"p{child} father p{child // 2}" for child in range(2, 128)]
    rule = "father(?x, ?f) ^ father(?y, ?f) ^ differentFrom(?x, ?y) -> Sibling(?x)"
    admissions, begin = [], Admissions.begin
    monkeypatch.setattr(admission, "FIRST_ALLOWANCE", 10)
    monkeypatch.setattr(
        Admissions, "begin", lambda *it: admissions.append(begin(*it)) or admissions[-1]
    )
    assert instances("Sibling", *tree, "p6 DifferentFrom p7", rules=rule) == names("p6", "p7")
    assert admissions[-1].admit(*range(1000, 1002)) == [0]


def test_equal_witnesses_count_once():
    axioms = ["a Type p min 2 {b, c}", "a p b", "a p d", "b SameAs d", "p Range B"]
    assert instances("B", *axioms) == names("b", "c", "d")
    horn = ["a Type p min 2", "a p b", "a p d", "b SameAs d", "p Range {b}"]
    assert not Engine(knowledge(*horn)).facts(Demand()).consistent


@pytest.mark.parametrize("filler", ["D", "{d}"])
def test_a_negated_qualifier_counts_whatever_is_not_known_to_be_outside_it(filler):
    bound = f"a Type q max 1 (not {filler})"
    assert instances(f"q some {filler}", bound, "a Type q min 2") == names("a")
    named = ["a q b", "a q c", "b DifferentFrom c"]
    assert instances(f"q some {filler}", bound, *named) == names("a")
