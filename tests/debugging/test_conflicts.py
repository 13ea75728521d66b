"""Labelled saturation and the black-box search, against all subsets."""

import random
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations

import pytest
from debugging import subsets
from generators import Generator
from notation import axioms, knowledge

from elasp import model as m
from elasp.budget import Budget
from elasp.debug import blackbox, saturation
from elasp.debug.conflicts import ConflictSearch
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.hitting import members_of_smallest, minimal_conflicts, smallest_hitting_sets
from elasp.debug.saturation import Saturation
from elasp.debug.set_trie import SetTrie
from elasp.inference.answers import Verdict
from elasp.normalize.modules import Modules


def check_labels(stated):
    """Labels never invent a conflict, and miss one only for a class that they leave undecided."""
    search = Saturation(stated, subsets.classes_of(stated), Budget())
    found = subsets.as_sets([stated[i] for i in each] for each in search.conflicts())
    expected = subsets.all_mips(stated)
    assert all(any(mips <= each for mips in expected) for each in found)
    assert all(subsets.unsatisfiable(sorted(each), search.undecided) for each in expected - found)
    assert search.undecided or found == expected
    return expected


def check_search(stated):
    expected, caveats = check_labels(stated), {}
    search = ConflictSearch(stated, subsets.unsatisfiable(stated), Budget(), caveats)
    assert subsets.as_sets(search) == expected
    assert all("irregular" in caveat for caveat in caveats)  # A subset may leave OWL 2 DL.


@pytest.mark.parametrize("generator", [subsets.TreeGenerator, subsets.ChainGenerator, Generator])
@pytest.mark.parametrize("batch", range(4))
def test_the_mips_are_those_of_the_definition(generator, batch):
    samples = (subsets.random_axioms(generator(25 * batch + seed), 6) for seed in range(25))
    consistent = list(filter(subsets.is_plainly_consistent, samples))
    assert consistent
    for stated in consistent:
        check_search(stated)


@pytest.mark.parametrize(
    "lines",
    [
        "A SubClassOf r some B; B SubClassOf inverse r only C; A DisjointWith C",
        "A SubClassOf r some (r some B) and s only not B; Transitive: r; r SubPropertyOf s",
        "A SubClassOf r some B and s some not B; r SubPropertyOf s; Functional: s",
        "A SubClassOf r some (inverse r some not A); InverseFunctional: r",
        "A SubClassOf B or C; B SubClassOf r some D; r Domain not A; C SubClassOf not A",
        "A SubClassOf r some (inverse r only B or inverse r only C); A SubClassOf not (B or C)",
        "A SubClassOf r min 3; A SubClassOf B; B SubClassOf r max 2",
        "A SubClassOf age value 1; A SubClassOf age value 2; Functional: age",
        'A SubClassOf age value "old"; age Range xsd:integer',
        "A SubClassOf age value 5; age some xsd:integer[> 3] SubClassOf not A",
        "A SubClassOf r some Thing; Symmetric: r; Asymmetric: r",
        "A SubClassOf r some (s some B); r o s SubPropertyOf t; t Range not B",
        "A SubClassOf t some (s some B) and u only not B; u o s SubPropertyOf u; t EquivalentTo u",
        "DisjointClasses: B, C, D, E, F; A SubClassOf C; A SubClassOf F",
    ],
)
def test_labels_alone_decide(lines):
    stated = axioms(*lines.split("; "))
    search = Saturation(stated, subsets.unsatisfiable(stated), Budget())
    assert list(search.conflicts()) == [tuple(range(len(stated)))]
    assert not search.undecided


@pytest.mark.parametrize(
    "lines",
    [
        "A SubClassOf r value a; a Type B; r Range not B",
        "A SubClassOf r some B and r some C and r some D and r max 2; DisjointClasses: B, C, D",
        "A SubClassOf r Self; Irreflexive: r",
        "A SubClassOf flag min 3; flag Range xsd:boolean",
        "A SubClassOf {a} and id value 1 and not {b}; b id 1; Thing HasKey id",
        "a Type owl:topObjectProperty only not A",
        "A SubClassOf {a}; a Type B; A(?x) ^ B(?x) -> false",
    ],
)
def test_the_decision_procedure_finishes_what_labels_leave_undecided(lines):
    stated = knowledge(*lines.split("; "))
    diagnosis = Diagnosis(stated, Budget())
    assert list(diagnosis.find_conflicts()) == [tuple(sorted(stated.axioms))]
    assert not diagnosis.caveats


def test_labels_that_multiply_give_way_to_hitting_sets(monkeypatch):
    monkeypatch.setattr(saturation, "_PATIENCE", 3)
    monkeypatch.setattr(saturation, "_PATIENCE_PER_CONFLICT", 3)
    for seed in range(25):
        check_search(subsets.random_terminology(seed, 6))


@pytest.mark.parametrize("seed", range(25))
def test_mups_r_mups_and_roots_meet_the_definitions(seed):
    stated = subsets.random_axioms(subsets.TreeGenerator(seed), 6)
    stated = (
        stated if subsets.is_plainly_consistent(stated) else subsets.random_terminology(seed, 6)
    )
    diagnosis = Diagnosis(knowledge(*stated), Budget())
    mups = {each: subsets.all_mups(stated, each) for each in subsets.unsatisfiable(stated)}
    assert subsets.as_sets(diagnosis.find_conflicts()) == subsets.all_mips(stated)
    diagnosis.find_roots()
    for named, own in mups.items():
        diagnosis.examine(named)
        found = diagnosis.examined
        assert subsets.as_sets(found.mups) == own
        family = (each for member in [named, *found.cover] for each in mups[member])
        assert subsets.as_sets(found.r_mups) == subsets.minimal_among(family)
        assert subsets.as_sets(found.r_mups) <= subsets.as_sets(diagnosis.conflicts)
        others = [each for other in mups if other != named for each in mups[other]]
        root = not any(inner <= outer for inner in others for outer in own)
        assert found.root == root == (named in diagnosis.roots)


@pytest.mark.parametrize("seed", range(25))
def test_repairs_are_the_smallest_sets_that_leave_no_class_empty(seed):
    stated = subsets.random_terminology(seed, 6)
    protected = stated[: seed % 3]
    diagnosis = Diagnosis(knowledge(*stated), Budget(), protected=protected)
    list(diagnosis.find_conflicts())
    diagnosis.find_repairs(100)
    cures = subsets.minimal_subsets(
        stated[seed % 3 :], lambda gone: not subsets.unsatisfiable(sorted({*stated} - {*gone}))
    )
    confirmed = subsets.as_sets(each.axioms for each in diagnosis.repairs if each.confirmed)
    assert confirmed == {each for each in cures if len(each) == min(map(len, cures))}
    assert bool(diagnosis.unrepairable) == (not cures)
    assert not diagnosis.caveats

    hasty = Diagnosis(knowledge(*stated), Budget(), limit=1, protected=protected)
    list(hasty.find_conflicts())
    hasty.find_repairs(100, insist=True)
    assert subsets.as_sets(each.axioms for each in hasty.repairs if each.confirmed) == confirmed


def test_worker_processes_find_the_same_conflicts():
    copies = (
        line.replace("#", str(number))
        for number in range(10)
        for line in [
            "A# SubClassOf B# and r# value a#",
            "B# SubClassOf not A#",
            "a# Type C#",
            "r# Range not C#",
            "D# SubClassOf A#",
        ]
    )
    stated = knowledge(*copies)
    with ProcessPoolExecutor(2) as pool:
        split, whole = Diagnosis(stated, Budget(), pool), Diagnosis(stated, Budget())
        assert len(list(split.find_conflicts())) == len(list(whole.find_conflicts())) == 20
    assert (split.conflicts, split.caveats) == (whole.conflicts, {})


def random_sets(seed, universe=9, count=8):
    chance = random.Random(seed)
    return [frozenset(chance.sample(range(universe), chance.randint(1, 4))) for _ in range(count)]


def disjoint_sets(seed):
    chance = random.Random(seed)
    places = [chance.randrange(4) for _ in range(9)]
    return [frozenset(n for n in range(9) if places[n] == place) for place in set(places)]


@pytest.mark.parametrize("seed", range(46))
def test_the_encodings_meet_their_definitions(seed):
    sets = random_sets(seed) if seed < 40 else disjoint_sets(seed)
    assert subsets.as_sets(minimal_conflicts(sets, Budget())) == subsets.minimal_among(sets)
    hitting = subsets.minimal_subsets(range(9), lambda s: all(each & set(s) for each in sets))
    smallest = {each for each in hitting if len(each) == min(map(len, hitting))}
    assert subsets.as_sets(smallest_hitting_sets(sets, {}, Budget())) == smallest
    assert members_of_smallest(sets, Budget()) == set().union(*smallest)
    weights = {number: number * seed % 4 for number in range(9)}
    ranked = list(smallest_hitting_sets(sets, weights, Budget()))
    totals = [sum(map(weights.get, each)) for each in ranked]
    assert (subsets.as_sets(ranked), totals) == (smallest, sorted(totals))


@pytest.mark.parametrize("seed", range(15))
def test_the_black_box_finds_any_family(seed, monkeypatch):
    monkeypatch.setattr(blackbox, "NEIGHBOURHOOD", 2)
    stated = [m.SubClassOf(m.Class(f"a{n:02}"), m.Class("b")) for n in range(14)]
    sets = random_sets(seed, 14, 5)

    def decide(chosen):
        return Verdict(any(each <= set(map(stated.index, chosen)) for each in sets))

    oracle = blackbox.Oracle(Modules(stated), None, decide, Budget(), {})
    found = (map(stated.index, each) for each in oracle.minimal_sets())
    assert subsets.as_sets(found) == subsets.minimal_among(sets)


@pytest.mark.parametrize("seed", range(5))
def test_a_family_finds_subsets_as_a_scan_does(seed):
    chance, family, filed = random.Random(seed), SetTrie(), []
    for _ in range(300):
        filed.append(sum(1 << bit for bit in chance.sample(range(24), chance.randint(3, 7))))
        family.add(filed[-1])
        probe = chance.getrandbits(24) & chance.getrandbits(24)
        assert family.holds_subset_of(probe) == any(each & probe == each for each in filed)
    assert all(family.holds_subset_of(one | two) for one, two in combinations(filed[:20], 2))
