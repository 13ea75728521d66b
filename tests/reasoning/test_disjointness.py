"""The structural disjointness test of Ivashko, Grigoriev and Grigoriev."""

import pytest
from notation import expression, knowledge
from reasoning.finite_models import certain_facts
from reasoning.small_worlds import World

import elasp
from elasp import model as m
from elasp.budget import Budget
from elasp.cli import main
from elasp.inference.decisions import are_structurally_disjoint


def are_disjoint(first, second, *axioms):
    told = knowledge(*axioms).axioms
    one, other = expression(first), expression(second)
    verdict = are_structurally_disjoint(told, one, other, Budget())
    assert are_structurally_disjoint(told, other, one, Budget()) == verdict
    return verdict


def test_the_example_of_the_paper():
    assert are_disjoint(
        "not Participant or takes only (not Exam)", "Participant and takes some Exam"
    )


@pytest.mark.parametrize(
    ("first", "second", "axioms"),
    [
        ("A and B", "C and not B", ()),
        ("A or B", "C or D", ("DisjointClasses: A, B, C, D",)),
        ("r some (s some A)", "r only (s only (not A))", ()),
        ("r some A", "s only B", ("r SubPropertyOf s", "A SubClassOf C", "B DisjointWith C")),
        ("r min 3 A", "r max 2", ()),
    ],
)
def test_disjoint_structures_are_seen(first, second, axioms):
    assert are_disjoint(first, second, *axioms)


@pytest.mark.parametrize(
    ("first", "second"),
    [("r only A", "r only (not A)"), ("r some A", "r some (not A)"), ("A or B", "not A")],
)
def test_what_can_overlap_is_not_disjoint(first, second):
    assert not are_disjoint(first, second)


def test_it_is_incomplete():
    assert not are_disjoint("A and B", "C", "A and B SubClassOf not C")


def test_it_is_sound():
    shown = 0
    for seed in range(200):
        world = World(seed, without=("rules", "keys"))
        told = world.knowledge(size=(0, 4))
        first = world.expression()
        second = world.choice([world.expression(), m.And((m.Not(first), world.name()))])
        if are_structurally_disjoint(told.axioms, first, second, Budget()):
            shown += 1
            member = m.ClassAssertion(m.And((first, second)), m.NamedIndividual("urn:probe"))
            assert certain_facts(told.adding(m.KnowledgeBase({member: "test"})), 4) is None
    assert shown > 50


PRUNABLE = knowledge("A SubClassOf (r some B or r some C) and r only D", "D DisjointWith B")


def test_pruning_saves_the_branch_and_is_counted():
    on, off = (elasp.Reasoner(PRUNABLE, disjointness_test=switch) for switch in (True, False))
    assert on.entails("A SubClassOf r some A") == off.entails("A SubClassOf r some A") is False
    assert on.statistics.pruned_disjuncts > off.statistics.pruned_disjuncts == 0
    assert on.statistics.branches < off.statistics.branches


def test_a_pruned_disjunct_comes_back_with_the_choice_that_pruned_it():
    reasoner = elasp.Reasoner(
        knowledge("A SubClassOf (r only (not B) or s some E) and (r some B or r some (B and C))")
    )
    assert reasoner.classify().unsatisfiable == []
    assert reasoner.entails("A SubClassOf s some E")


def test_from_python_and_from_the_command(tmp_path, capsys):
    assert elasp.Reasoner(PRUNABLE).structurally_disjoint("A", "r some B")
    path = tmp_path / "prunable.ofn"
    elasp.Ontology(PRUNABLE.sources).write(path)
    assert main(["disjoint", str(path), "--classes", "A", "r some B"]) == 0
    assert main(["disjoint", str(path), "--classes", "A", "r some C"]) == 3
    assert capsys.readouterr().out == "disjoint\nundecided\n"
    assert main(["classify", str(path), "--statistics", "--no-disjointness-test"]) == 0
    assert "0 pruned disjuncts" in capsys.readouterr().err
