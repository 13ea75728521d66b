"""The model's values, and the knowledge base that holds them."""

import pickle

import pytest
from notation import axiom, knowledge, names

from elasp import model as m


def test_equal_axioms_are_one_axiom():
    assert len(knowledge("A EquivalentTo B and C", "C and B and B EquivalentTo A").axioms) == 1


def test_one_iri_can_name_different_entities():
    assert len({m.Class("urn:a"), m.NamedIndividual("urn:a"), m.ObjectProperty("urn:a")}) == 3


def test_a_pair_of_equals_stays_a_pair():
    assert len(axiom("A DisjointWith A").operands) == 2


def test_values_cannot_be_changed_and_survive_pickling():
    value = axiom("A SubClassOf r min 2 (B or not C)")
    with pytest.raises(AttributeError):
        value.sub = m.THING
    with pytest.raises(TypeError):
        m.SubClassOf(m.THING)
    assert pickle.loads(pickle.dumps(value)) == value


def test_an_axiom_remembers_the_first_file_that_states_it():
    first = knowledge("A SubClassOf B", file="one")
    both = first.adding(knowledge("A SubClassOf B", "B SubClassOf C", file="two"))
    assert [both.sources[stated] for stated in both.axioms] == ["one", "two"]
    assert both.without(first.axioms).signature == names("B", "C", kind=m.Class)


def test_a_subclass_of_rule_is_among_the_rules():
    class Tagged(m.Rule):
        pass

    rule = Tagged((), ((m.ClassAtom(m.Class("urn:A"), m.NamedIndividual("urn:a")),),))
    assert m.KnowledgeBase({rule: "file"}).rules == (rule,)
