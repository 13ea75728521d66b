"""The Horn closure, the choice of method and the cost of repairs, against the tableau."""

import random
import subprocess
import sys
from itertools import permutations

import pytest
from debugging import subsets
from generators import Generator
from notation import NAMESPACE, axioms, iri, knowledge

from elasp import model as m
from elasp.budget import Budget
from elasp.data import space_of
from elasp.debug import closure, methods, ranges, satisfiability, stages
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.repairs import Losses
from elasp.debug.satisfiability import SatisfiabilityChecker
from elasp.inference import decisions
from elasp.normalize.modules import Modules
from elasp.results.debugging import debug

GENERATORS = [subsets.TreeGenerator, subsets.ChainGenerator, subsets.CountingGenerator, Generator]


def check_satisfiability(stated, removed):
    classes = subsets.classes_of(stated)
    assert satisfiability.emptied_by(stated, classes) == sorted(subsets.unsatisfiable(stated))
    checker = SatisfiabilityChecker(knowledge(*stated), Budget())
    names = [*checker.classes, *checker.probes]
    for gone in ((), removed):
        left = [axiom for axiom in stated if axiom not in gone] + checker.definitions(names)
        found, _ = checker.unsatisfiable(names, Budget(), gone)
        assert sorted(found) == sorted(subsets.unsatisfiable(left, names))


@pytest.mark.parametrize("generator", GENERATORS)
@pytest.mark.parametrize(("batch", "patience"), [(0, 3000), (1, 3000), (2, 10), (3, 0)])
def test_the_checker_finds_the_empty_names(generator, batch, patience, monkeypatch):
    monkeypatch.setattr(satisfiability, "_PATIENCE", patience)
    samples = (subsets.random_axioms(generator(30 * batch + seed), 7) for seed in range(30))
    consistent = list(filter(subsets.is_plainly_consistent, samples))
    assert consistent
    for stated in consistent:
        check_satisfiability(stated, stated[batch::4])


@pytest.mark.parametrize("generator", GENERATORS)
def test_consistency_is_what_the_tableau_says(generator):
    for seed in range(100):
        source = generator(seed)
        general = m.SubClassOf(m.THING, source.expression())
        stated = [general, *subsets.random_axioms(source, 5)]
        expected = decisions.is_consistent(stated, Budget()).holds
        found = satisfiability.consistency(knowledge(*stated), Modules(stated), Budget()).holds
        assert expected is None or found == expected


def test_too_many_contexts_are_left_to_the_tableau(monkeypatch):
    monkeypatch.setattr(closure, "_CONTEXTS_PER_ATOM", 0)
    check_satisfiability(axioms("A SubClassOf r some (s some B)", "s Range not B"), [])


@pytest.mark.parametrize("generator", [subsets.CountingGenerator, subsets.TreeGenerator])
def test_a_pruned_module_has_every_mups(generator, monkeypatch):
    monkeypatch.setattr(satisfiability, "_MANY_PAIRS", 0)
    dropped = 0
    for seed in range(40):
        source = generator(seed)
        pairs = [m.DisjointClasses(source.random.sample(source.classes, 2)) for _ in range(2)]
        stated = sorted({*subsets.random_axioms(source, 4), *pairs})
        if subsets.is_plainly_consistent(stated):
            checker = SatisfiabilityChecker(knowledge(*stated), Budget())
            for named in subsets.unsatisfiable(stated):
                pruned = checker.pruned(stated, [named], Budget())
                assert set().union(*subsets.all_mups(stated, named)) <= set(pruned)
                dropped += len(stated) - len(pruned)
    assert dropped


def test_the_ranges_that_plainly_have_values_do():
    strings = m.OneOf((m.Literal("low", m.XSD + "string"), m.Literal("", m.XSD + "string")))
    for data_range in (*ranges._COMMON_DATATYPES, strings):
        assert ranges._plainly_has_values(data_range)
        assert not (space_of(data_range, {}) & space_of(m.ANY_LITERAL, {})).is_empty()


def test_a_small_terminology_is_debugged_without_the_large_imports(tmp_path):
    file = tmp_path / "small.ofn"
    file.write_text(
        """Prefix(:=<urn:x#>) Ontology(
        SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:A ObjectMaxCardinality(1 :r))
        DisjointClasses(:A :B) DisjointClasses(:A :C)
        FunctionalDataProperty(:d) DataPropertyRange(:d xsd:date))"""
    )
    script = (
        "import sys; from elasp.cli import main; code = main(sys.argv[1:]);"
        "print(code, {'clingo', 'elasp.data.datatypes', 'elasp.tableau.search'} & {*sys.modules})"
    )
    arguments = ["debug", file, "--method=saturation", "--format=json"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert done.stdout.endswith("1 set()\n")


def random_el(seed, size=12):
    """Stated and defined classes, with domains, ranges and chains. No class is unsatisfiable."""
    chance = random.Random(seed)
    classes = [m.Class(f"{NAMESPACE}C{n}") for n in range(6)]
    roles = [m.ObjectProperty(NAMESPACE + name) for name in "rs"]

    def axiom():
        (one, two, three), role = chance.sample(classes, 3), chance.choice(roles)
        return chance.choice(
            [
                *[m.SubClassOf(one, two), m.SubClassOf(one, m.Some(role, two))] * 3,
                *[m.EquivalentClasses((one, m.And((two, m.Some(role, three)))))] * 2,
                chance.choice([m.Domain, m.Range])(role, one),
                chance.choice([m.Transitive(role), m.SubPropertyChainOf(tuple(roles), roles[0])]),
            ]
        )

    return sorted({axiom() for _ in range(size)}), classes


def subsumptions(stated, classes):
    claims = (m.SubClassOf(*pair) for pair in permutations(classes, 2))
    return sum(decisions.is_entailed(stated, claim, Budget()).holds for claim in claims)


@pytest.mark.parametrize("seed", range(12))
def test_a_loss_is_the_number_of_subsumptions_that_no_longer_follow(seed):
    stated, classes = random_el(seed)
    losses, before = (
        Losses(SatisfiabilityChecker(knowledge(*stated), Budget()), Budget()),
        subsumptions(stated, classes),
    )
    for removed in (stated[:1], stated[-1:], stated[::4], stated[::2]):
        left = [axiom for axiom in stated if axiom not in removed]
        assert losses.count(removed) == before - subsumptions(left, classes)


@pytest.mark.parametrize("seed", range(12))
def test_the_repair_loses_least_among_the_smallest(seed):
    stated, classes = random_el(seed, 8)
    kept = m.DisjointClasses(tuple(classes[:3]))
    diagnosis = Diagnosis(knowledge(*stated, kept), Budget(), protected=[kept])
    list(diagnosis.find_conflicts())
    diagnosis.find_repairs(100)
    before = subsumptions(stated, classes)
    lost = [before - subsumptions({*stated} - {*r.axioms}, classes) for r in diagnosis.repairs]
    assert [repair.lost for repair in diagnosis.repairs] == lost == sorted(lost)
    diagnosis.find_repairs()
    assert (diagnosis.repairs[0].lost, diagnosis.repairs[0].tied) == (lost[0], lost[0] in lost[1:])


def test_the_best_of_very_many_repairs_is_found():
    faults = ["A# SubClassOf B#", "A# SubClassOf C#", "B# SubClassOf D#"]
    stated = knowledge(*(line.replace("#", str(n)) for n in range(12) for line in faults))
    kept = knowledge(*(f"B{n} DisjointWith C{n}" for n in range(12)))
    found = debug(stated, Budget(), keep=[kept], alternatives=1)
    assert {str(each) for each in found.repair} == {f"A{n} SubClassOf C{n}" for n in range(12)}
    assert (found.lost_subsumptions, found.tied) == (12, False)
    assert "It loses 13 subsumptions" in found.serialize()
    assert debug(stated.adding(kept), Budget()).lost_subsumptions == 0


CELLS = [
    "Neuron SubClassOf Excitable",
    "Neuron SubClassOf Secretory",
    "Motor SubClassOf Neuron",
    "Excitable SubClassOf Responsive",
    "Excitable DisjointWith Secretory",
]


def test_a_wrong_disjointness_goes_before_an_innocent_parent():
    found = debug(knowledge(*CELLS), Budget(), alternatives=5)
    repairs = [str(each) for (each,) in [found.repair, *found.alternatives]]
    assert repairs == [CELLS[4], CELLS[1], CELLS[0]]
    assert (found.lost_subsumptions, found.tied) == (0, False)
    assert all(f"It loses {n} subsumptions" in found.serialize() for n in (0, 2, 4))
    assert "It is not the only one of this size" in found.serialize()


def test_a_tie_points_to_the_ways_of_settling_it():
    found = debug(knowledge(*CELLS[:2]), Budget(), keep=[knowledge(CELLS[4])])
    assert (found.to_json()["lost_subsumptions"], found.to_json()["tied"]) == (1, True)
    assert all(option in found.serialize() for option in ("is tied", "--keep", "--alternatives"))


def test_a_repair_is_found_without_its_loss_when_the_time_is_up():
    budget = Budget()
    found = debug(knowledge(*CELLS), budget, on_found=lambda _: budget.interrupt())
    assert (len(found.repair), found.lost_subsumptions, found.complete) == (1, None, False)


def test_unsatisfiable_properties_are_explained():
    own = ["r Domain Secretory and Inert", "Inert DisjointWith Secretory"]
    found = debug(
        knowledge(*CELLS, *own, "age Domain Motor", "s Range Inert", data="age"), Budget()
    )
    assert list(map(str, found.unsatisfiable_properties)) == [iri("age"), iri("r")]
    why = {str(name): list(map(str, each)) for name, each in found.property_conflicts.items()}
    assert why[iri("r")] == ["r Domain Inert and Secretory", own[1]]
    assert {*why[iri("age")]} == {"age Domain Motor", *CELLS} - {CELLS[3]}
    assert list(found.to_json()["property_conflicts"]) == [iri("age"), iri("r")]
    text = found.serialize()
    assert text.startswith("2 unsatisfiable classes and 2 unsatisfiable properties")
    assert "age is unsatisfiable\n  The repair cures it." in text
    assert "r is unsatisfiable\n  The repair leaves it so." in text


@pytest.mark.parametrize("seed", range(10))
def test_each_property_gets_a_minimal_set_that_empties_it(seed):
    generator = subsets.TreeGenerator(seed)
    alike = [m.Domain(m.ObjectProperty(iri(name)), generator.classes[0]) for name in "rstuv"]
    faults = axioms("A SubClassOf r some B", "B SubClassOf C and not C", "u SubPropertyOf s")
    stated = [*alike, *faults, *subsets.random_axioms(generator, 2)]
    diagnosis = Diagnosis(knowledge(*stated), Budget())
    diagnosis.explain_properties()
    assert len(diagnosis.property_conflicts) >= 5 * diagnosis.consistent
    for name, conflict, _ in diagnosis.property_conflicts:
        claim = m.SubPropertyOf(name, m.BOTTOM_OBJECT_PROPERTY)
        minimal = subsets.minimal_subsets(
            conflict, lambda some, claim=claim: decisions.is_entailed(some, claim, Budget()).holds
        )
        assert minimal == {frozenset(conflict)}
        assert set(conflict) <= set(stated)


def test_an_unsatisfiable_property_leaves_the_classes_coherent():
    found = debug(knowledge("r SubPropertyOf s", "r DisjointWith s"), Budget())
    assert (found.coherent, found.mips, found.repair, found.complete) == (True, [], [], True)
    assert [len(each) for each in found.property_conflicts.values()] == [2]


MIXED = [*CELLS, "X SubClassOf r min 2", "X SubClassOf r max 1", "Y SubClassOf Z and not Z"]


@pytest.mark.parametrize(("method", "by_tableau"), [("auto", 2), ("saturation", 0)])
def test_each_module_gets_its_method(method, by_tableau):
    found = debug(knowledge(*MIXED), Budget(), method=method)
    assert found.statistics == {"tableau": by_tableau, "saturation": 3 - by_tableau}
    assert [len(each) for each in found.mips] == [1, 2, 3]


def test_a_tableau_that_is_slow_gives_way_to_saturation(monkeypatch):
    monkeypatch.setattr(methods, "STEPS_AT_LEAST", 0)
    monkeypatch.setattr(methods, "STEPS_PER_PART", 0)
    found = debug(knowledge(*MIXED), Budget(), limit=2)
    assert found.statistics == {"tableau": 0, "saturation": 3}
    assert [len(each) for each in found.mips] == [1, 2]


@pytest.mark.parametrize("branches", [2, 100])
def test_stages_under_a_limit_miss_no_conflict(monkeypatch, branches):
    monkeypatch.setattr(stages, "LARGE_MODULE", 0)
    monkeypatch.setattr(stages, "FEW_CLASSES", 1)
    monkeypatch.setattr(stages, "BRANCHES", branches)
    for seed in range(15):
        stated, classes = random_el(seed, 9)
        stated = knowledge(*stated, m.DisjointClasses(tuple(classes[:3])))
        staged, whole = (debug(stated, Budget(), limit=limit) for limit in (1000, None))
        assert (staged.mips, staged.complete) == (whole.mips, True)


def test_an_axiom_about_everything_joins_all_modules():
    stated = axioms("Thing SubClassOf {a}", "A SubClassOf r min 2", "B SubClassOf C")
    assert methods.independent_modules(stated) == [[0, 1, 2]]
    assert methods.independent_modules(stated[1:]) == [[0], [1]]
