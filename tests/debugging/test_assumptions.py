"""`explain` and `debug` with rules that are not monotonic, and with unique names."""

import pytest
from notation import knowledge
from reasoning.test_strata_against_plain import adding, facts_of, random_strata

import elasp
from elasp import model as m
from elasp.budget import Budget
from elasp.debug.explanation import Explanation
from elasp.ontology import as_ontology

SHELF = as_ontology(
    knowledge(
        "Atlas SubClassOf Reference",
        *("Emma Type Book", "World Type Book", "World Type Atlas", "Ann Type Member"),
        *("Ann has Emma", "Ann has World", "Individual: Cy"),
    )
)
DEFAULT = "Book(?b) ^ not known Reference(?b) -> Lendable(?b)"
COUNT = "Member(?m) ^ ?n = count(?b : has(?m, ?b)) ^ swrlb:greaterThan(?n, 1) -> Busy(?m)"


def reasoner(*rules, axioms=(), **options):
    return elasp.Reasoner(SHELF.with_rules(*rules).with_axioms(axioms), **options)


def texts(sets):
    return [sorted(map(str, each)) for each in sets]


def test_a_justification_lists_its_absence():
    result = reasoner(DEFAULT).explain("Emma Type Lendable")
    assert texts(result.justifications) == [[DEFAULT, "Emma Type Book"]]
    assert result.rests_on == [["not known Reference(Emma)"]]
    assert "NotKnownAtom" in result.to_json()["rests_on"][0][0]
    for format in ("text", "markdown", "html"):
        assert "not known Reference" in result.serialize(format).rpartition("Lendable")[2]


def test_leaving_an_axiom_out_makes_no_absence():
    result = reasoner(DEFAULT).explain("World Type Lendable")
    assert result.entailed is False
    assert result.why_not[0].text == "not known Reference(World): it is known, as Reference(World)"


def test_a_justification_lists_its_aggregate():
    assert reasoner(COUNT).explain("Ann Type Busy").rests_on == [["2 = count(?b : has(Ann, ?b))"]]


def test_leaving_an_axiom_out_changes_no_count():
    rule = "Member(?m) ^ ?n = count(?b : has(?m, ?b)) -> loans(?m, ?n)"
    (miss,) = reasoner(rule).explain("Ann loans 1").why_not
    assert miss.reason == "other-value" and miss.text.endswith("2 = count(?b : has(Ann, ?b))")


def test_an_absence_in_each_case():
    rules = (f"{case}(?x) ^ not known Book(?x) -> Odd(?x)" for case in ("Atlas", "Member"))
    result = reasoner(*rules, axioms=["Cy Type Atlas or Member"]).explain("Cy Type Odd")
    assert result.rests_on == [["not known Book(Cy)"] * 2]


def test_an_individual_that_is_only_declared_counts():
    rule = "owl:Thing(?x) ^ not known (Book or Member)(?x) -> Odd(Ann)"
    assert reasoner(rule).explain("Ann Type Odd").rests_on == [["not known (Book or Member)(Cy)"]]


def test_new_individuals_keep_their_names():
    rules = "has(?m, ?b) ^ swrlx:makeOWLThing(?l, ?m, ?b) -> of(?l, ?b)"
    later = "of(?l, ?b) ^ not known Reference(?b) -> Out(?b)"
    result = reasoner(rules, later).explain("Emma Type Out")
    assert [len(each) for each in result.justifications] == [3]
    assert result.rests_on == [["not known Reference(Emma)"]]


def test_a_conflict_lists_its_absence():
    result = reasoner(DEFAULT, "Lendable(?b) ^ has(?m, ?b) -> false").debug()
    assert result.rests_on == [["not known Reference(Emma)"]]
    assert result.confirmed and elasp.Reasoner(result.repaired()).is_consistent()


def test_a_repair_that_makes_a_new_absence_is_not_enough():
    """Without `World Type Atlas`, the default fires and breaks the second constraint."""
    kept = SHELF.with_rules(DEFAULT, "Atlas(World) -> false", "Lendable(World) -> false")
    atlas = [a for a in kept.axioms if isinstance(a, m.ClassAssertion) and "Atlas" in a.type.iri]
    book = [a for a in kept.axioms if isinstance(a, m.ClassAssertion) and "Book" in a.type.iri]
    debug = elasp.Reasoner(kept).debug
    assert not debug(keep=kept.without(atlas + book)).confirmed
    full = debug(keep=kept.without(atlas + book), full_repair=True)
    assert full.confirmed and texts([full.repair]) == [["World Type Atlas", "World Type Book"]]


def test_unique_names_are_listed_for_those_that_must_differ():
    result = reasoner(unique_names=True).explain("Ann Type has min 2")
    (unique,) = (each for each in result.justifications[0] if each.source == "unique names")
    assert unique.text == "Emma DifferentFrom World"
    assert not reasoner().explain("Ann Type has min 2").entailed


def test_names_that_are_stated_the_same_never_differ():
    joined = reasoner(axioms=["Emma SameAs World"], unique_names=True)
    assert joined.explain("Ann Type has min 2").entailed is False


def test_a_repair_leaves_the_names_unique():
    result = reasoner(axioms=["Functional: has"], unique_names=True).debug(alternatives=5)
    assert [len(each) for each in result.mips] == [4] and result.confirmed
    assert all("Different" not in str(each) for each in (result.repair, result.alternatives))
    assert "unique names" in result.serialize("html") and result.to_json()["mips"]


@pytest.mark.parametrize("seed", range(8))
def test_just_the_certain_facts_have_justifications(seed):
    base, strata = random_strata(seed)
    whole = adding(base, (rule for stratum in strata for rule in stratum))
    facts = facts_of(whole)
    derived = [name for name in facts.types if "Both" in name.iri]
    for name, individual in zip(derived, whole.entities(m.NamedIndividual), strict=False):
        explanation = Explanation(whole, m.ClassAssertion(name, individual), Budget(), limit=1)
        found = list(explanation.find_justifications())
        assert bool(found) == (individual in facts.types[name])
        for atom in (atom for each in found for atom in explanation.rests_on(each)):
            assert m.Variable("x") not in atom.walk()
