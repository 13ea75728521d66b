"""The hierarchies of classes and properties."""

from concurrent.futures import ProcessPoolExecutor

import pytest
from notation import iri, knowledge, names
from reasoning.asking import subsumptions

from elasp import model as m
from elasp.asp import saturation, solver
from elasp.budget import Budget
from elasp.inference.engine import Engine
from elasp.inference.hierarchy import classification
from elasp.inference.hierarchy.unsatisfiable import unsatisfiable_among
from elasp.tableau.settings import Settings


def classes(*short):
    return names(*short, kind=m.Class)


def above(name, *axioms):
    found = Engine(knowledge(*axioms)).classify()
    assert not found.caveats
    return found.subsumers[m.THING if name == "Thing" else m.Class(iri(name))]


def test_saturation_is_the_whole_answer_for_el():
    settings = Settings()
    told = knowledge(
        "Finger SubClassOf partOf some Hand",
        "Hand SubClassOf partOf some Arm",
        "Transitive: partOf",
        "ArmPart EquivalentTo partOf some Arm",
    )
    assert (iri("Finger"), iri("ArmPart")) in subsumptions(told, settings=settings)
    assert settings.statistics.runs == 0


@pytest.mark.parametrize(
    "axioms",
    [
        ("A SubClassOf C or D", "C SubClassOf B", "D SubClassOf B"),
        ("A SubClassOf r some C and r only D", "r some (C and D) SubClassOf B"),
        ("A SubClassOf r some C and r some D", "Functional: r", "r some (C and D) SubClassOf B"),
        ("A SubClassOf r some (inverse r some B)", "InverseFunctional: r"),
        ("A SubClassOf r value a", "a Type C", "r some C SubClassOf B"),
        ("A SubClassOf r value a", "a Type C", "C(?x) -> D(?x)", "r some D SubClassOf B"),
        ("A SubClassOf d value 5", "d some xsd:byte SubClassOf B"),
        ("A SubClassOf r Self and r only B",),
    ],
)
def test_the_tableau_closes_each_kind_of_gap(axioms):
    assert classes("B") <= above("A", *axioms)


def test_a_class_that_only_inherits_has_what_its_parent_has():
    axioms = ("A SubClassOf B", "B SubClassOf C", "C SubClassOf D or E", "D or E SubClassOf F")
    assert above("A", *axioms) == classes("B", "C", "F")


def test_a_class_that_is_denied_somewhere_does_not_just_inherit():
    told = knowledge("A SubClassOf B", "B SubClassOf r some (inverse r only (not A))")
    assert Engine(told).classify().unsatisfiable == classes("A")


def test_a_class_can_be_everything():
    assert above("Thing", "not A SubClassOf A", "B SubClassOf C") == classes("A")
    assert above("B", "not A SubClassOf A", "B SubClassOf C") == classes("A", "C")


def test_unsatisfiable_properties_are_found():
    told = knowledge(
        "r Domain A and not A",
        "s SubPropertyOf r",
        "d Range xsd:int",
        "d Range xsd:string",
        "a t b",
    )
    empty = Engine(told).classify().unsatisfiable_properties
    assert {property.iri for property in empty} == set(map(iri, "rsd"))


def test_the_property_hierarchy_holds_what_is_only_implied():
    told = knowledge(
        "r Range {a}", "r Domain s value a", "d Range {5}", "d Domain e value 5 and f value 6"
    )
    found = Engine(told).property_hierarchy().subsumers
    pairs = {(sub.iri, sup.iri) for sub, supers in found.items() for sup in supers}
    assert pairs == {(iri("r"), iri("s")), (iri("d"), iri("e"))}


def test_workers_give_the_same_hierarchy(monkeypatch):
    monkeypatch.setattr(classification, "SHARE", 3)
    axioms = [f"A{i} SubClassOf B{i} or C{i}" for i in range(12)]
    axioms += [f"B{i} or C{i} SubClassOf A{i + 1} and D{i}" for i in range(12)]
    told = knowledge(*axioms, "E SubClassOf A3 and not D9")
    with ProcessPoolExecutor(2) as workers:
        shared = Engine(told, executor=workers).classify()
    assert shared == Engine(told).classify()
    assert shared.unsatisfiable == classes("E")


def test_a_long_chain_of_existentials_passes_on_its_emptiness():
    chain = [f"C{index} SubClassOf r some C{index + 1}" for index in range(1200)]
    told = knowledge(*chain, "C1200 SubClassOf Nothing", "D EquivalentTo r some E", "r Domain F")
    empty, caveats = unsatisfiable_among(
        told.axioms, sorted({*told.entities(m.Class)} - {m.NOTHING}), Budget()
    )
    assert (set(empty), caveats) == (classes(*(f"C{index}" for index in range(1201))), ())


def test_a_run_that_is_cut_short_holds_the_stated_hierarchy():
    told = knowledge(
        "A SubClassOf B and r some C",
        "B EquivalentTo C or D",
        "E EquivalentTo A",
        "F SubClassOf Nothing",
        "G SubClassOf F",
        "r SubPropertyOf s",
    )
    engine = Engine(told, budget=Budget(0))
    found = engine.classify()
    assert found.caveats
    assert found.subsumers[m.Class(iri("E"))] == classes("A", "B")
    assert found.subsumers[m.Class(iri("C"))] == classes("B")
    assert found.unsatisfiable == classes("F", "G")
    r, s = (m.ObjectProperty(iri(name)) for name in "rs")
    assert engine.property_hierarchy().subsumers == {r: {s}, s: set()}


def test_what_is_proved_before_the_time_is_up_passes_to_the_subclasses():
    told = knowledge("A SubClassOf C or D", "C or D SubClassOf B", "E SubClassOf A and (F or G)")

    def stop_at_the_second_class(activity, done, total):
        if activity == "Testing classes" and done == 1:
            budget.interrupt()

    budget = Budget(progress=stop_at_the_second_class)
    found = Engine(told, budget=budget).classify()
    assert found.caveats
    assert found.subsumers[m.Class(iri("E"))] == classes("A", "B")


CLUB = ("A SubClassOf r value a", "r some C SubClassOf B", "b s a", "b Type D")


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("t(?x, ?y) -> C(?y)", ()),
        ("s(?x, ?y) -> t(?y, ?x)", ()),
        ("s(?x, ?y) ^ D(?x) -> C(?y)", ("B",)),
    ],
)
def test_a_rule_that_a_class_cannot_set_off_is_not_run_for_it(rule, expected, monkeypatch):
    monkeypatch.delattr(classification.Classifier, "_test_with_rules")
    assert above("A", *CLUB, "a Type not (t Self)", rule) == classes(*expected)


@pytest.mark.parametrize(
    "axioms",
    [
        ("A SubClassOf r only E", "E(?x) -> C(?x)"),
        ("A SubClassOf r only {b}", "s(?x, ?x) -> C(?x)"),
        ("A SubClassOf r only {c}", "sameAs(?x, c) -> C(?x)"),
        ("A SubClassOf r only (t value b)", "t(?x, ?y) -> C(?x)"),
        ("A SubClassOf inverse r value b", "Transitive: r", "r(?x, ?y) -> C(?y)"),
        ("A SubClassOf r only (d value 5)", "d(?x, ?v) -> C(?x)"),
        ("A SubClassOf r only (d only {5})", "a Type d some xsd:int", "d(?x, 5) -> C(?x)"),
    ],
)
def test_a_class_can_set_off_a_rule(axioms):
    assert above("A", *CLUB, *axioms) == classes("B")


def test_what_saturation_has_proved_outlasts_the_search_for_gaps(monkeypatch):
    def encoding(*names):
        if names == ("gaps",):
            budget.interrupt()
        return solver.encoding(*names)

    budget = Budget(600)
    monkeypatch.setattr(saturation, "encoding", encoding)
    told = knowledge("A SubClassOf r some C", "r some C SubClassOf B")
    found = Engine(told, budget=budget).classify()
    assert found.caveats == ("Interrupted before the work was done.",)
    assert found.subsumers[m.Class(iri("A"))] == classes("B")


def test_a_successor_is_built_after_all_when_a_sibling_changes_what_it_is_told():
    axioms = (
        "P SubClassOf r some G and (C or D)",
        "A SubClassOf r some G",
        "A SubClassOf P and s some H and s only K",
        "H and K SubClassOf inverse s only (r only X)",
        "G and X SubClassOf inverse r only B",
    )
    assert above("A", *axioms) == classes("P", "B")
