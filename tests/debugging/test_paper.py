"""The examples and definitions of Ouyang, Su, Ye and Cui, Journal of Software 26(9), 2015."""

import pytest
from debugging import subsets
from notation import axioms, iri, knowledge

from elasp import model as m
from elasp.budget import Budget
from elasp.debug import ordered_tableau
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.hitting import minimal_conflicts
from elasp.debug.tableau_diagnosis import TableauDiagnosis
from elasp.debug.terminology import NotATerminology, UnfoldableTerminology

T1 = axioms(
    "A1 SubClassOf not A and A2 and A3",
    "A2 SubClassOf A and A4",
    "A3 SubClassOf A4 and A5",
    "A4 SubClassOf s only B and C",
    "A5 SubClassOf s some not B",
    "A6 SubClassOf A1 or r some (A3 and not C and A4)",
    "A7 SubClassOf A4 and s some not B",
)

both_methods = pytest.mark.parametrize("method", [Diagnosis, TableauDiagnosis])


def named(name):
    return m.Class(iri(name))


def short(classes):
    return " ".join(each.iri.rpartition("#")[2] for each in classes)


def digits(positions):
    """α6, α1, NULL, α2 as "61-2"."""
    return "".join("-" if position is None else str(position + 1) for position in positions)


def spelt(conflicts, terminology):
    spellings = (digits(sorted(map(terminology.index, each))) for each in conflicts)
    return " ".join(sorted(spellings, key=lambda spelling: (len(spelling), spelling)))


def examined(method, terminology, name):
    diagnosis = method(knowledge(*terminology), Budget())
    diagnosis.examine(named(name))
    assert not diagnosis.caveats
    return diagnosis.examined


@both_methods
@pytest.mark.parametrize(
    ("name", "mups", "r_mups", "cover", "root"),
    [
        ("A1", "12 1345", "12 345", "A3", False),
        ("A3", "345", "345", "", True),
        ("A6", "1246 13456", "12 345", "A1 A3", False),
        ("A7", "47", "47", "", True),
    ],
)
def test_the_classes_of_t1(method, name, mups, r_mups, cover, root):
    found = examined(method, T1, name)
    assert (spelt(found.mups, T1), spelt(found.r_mups, T1)) == (mups, r_mups)
    assert (short(found.cover), found.root) == (cover, root)


@both_methods
def test_the_mips_and_roots_of_t1(method):
    diagnosis = method(knowledge(*T1), Budget())
    assert short(diagnosis.unsatisfiable) == "A1 A3 A6 A7"
    assert spelt(diagnosis.find_conflicts(), T1) == "12 47 345"
    diagnosis.find_roots()
    assert short(diagnosis.roots) == "A3 A7"


def test_the_labels_of_section_3_2():
    tableau = ordered_tableau.OrderedTableau(
        UnfoldableTerminology(T1), named("A6"), Budget(), trace=True
    )
    rows = {
        (
            f"{clash.branch[0]} {'abc'[clash.individual]}:{short([clash.named])}",
            *map(digits, (clash.positive, clash.negative, sorted(clash.conflict))),
            short(clash.common),
            clash.own,
        )
        for clash in tableau.clashes
    }
    assert rows == {
        ("1 a:A", "612", "61", "12", "A6 A1", True),
        ("1 b:B", "61-2435", "6135", "12345", "A6 A1", True),
        ("1 b:B", "613-45", "6135", "345", "A6 A1 A3", True),
        ("2 b:C", "634", "6", "346", "A6", False),
        ("2 b:C", "64", "6", "46", "A6", False),
        ("2 c:B", "63-45", "635", "345", "A6 A3", True),
        ("2 c:B", "6-435", "635", "3456", "A6", False),
    }
    assert [digits(sorted(each)) for each in tableau.conflicts] == ["12", "345"]


@both_methods
def test_a_masked_conflict_leaves_both_classes_roots(method):
    masked = axioms("B1 SubClassOf not A and B2", "B2 SubClassOf A and B3", "B3 SubClassOf not A")
    found = examined(method, masked, "B1")
    assert (spelt(found.mups, masked), spelt(found.r_mups, masked)) == ("12", "12 23")
    assert (short(found.cover), found.root) == ("B2", True)


@both_methods
@pytest.mark.parametrize(
    ("lines", "r_mups"),
    [
        pytest.param(
            ["X SubClassOf r some Thing and r only D", "D SubClassOf A and not A"],
            "2",
            id="a class that is unfolded after a NULL owns its clash",
        ),
        pytest.param(
            ["X SubClassOf A and not A and not D", "D SubClassOf B and not B"],
            "1 2",
            id="the cover holds a class that no branch unfolds",
        ),
        pytest.param(
            [
                "X SubClassOf P and not A and not B and (G or r some Q)",
                "P SubClassOf C and (A or B)",
                "Q SubClassOf P and not C",
            ],
            "12 23",
            id="one axiom at two individuals",
        ),
    ],
)
def test_where_the_published_steps_fall_short(method, lines, r_mups):
    terminology = axioms(*lines)
    assert spelt(examined(method, terminology, "X").r_mups, terminology) == r_mups


@pytest.mark.parametrize("seed", range(120))
def test_the_tableau_meets_the_definitions(seed):
    stated = subsets.random_terminology(seed, 6)
    terminology, empty, budget = (
        UnfoldableTerminology(stated),
        subsets.unsatisfiable(stated),
        Budget(),
    )
    mups = {each: subsets.all_mups(stated, each) for each in empty}

    def chosen(conflicts):
        return subsets.as_sets([stated[position] for position in each] for each in conflicts)

    for each in subsets.classes_of(stated):
        assert chosen(ordered_tableau.mups(terminology, each, budget)) == mups.get(each, set())
    for each in empty:
        family = (s for c in {each, *terminology.uses(each)} for s in mups.get(c, ()))
        found = ordered_tableau.r_mups(terminology, each, empty, budget)
        assert chosen(found) == subsets.minimal_among(family)
    found = minimal_conflicts(
        ordered_tableau.covering_conflicts(terminology, empty, budget), budget
    )
    assert chosen(found) == subsets.minimal_among(s for each in mups.values() for s in each)


@pytest.mark.parametrize("batch", range(6))
def test_the_tableau_meets_the_definitions_beyond_the_paper(batch):
    conflicts = 0
    for seed in range(20 * batch, 20 * batch + 20):
        stated = subsets.random_shallow_ontology(seed, 6)
        try:
            UnfoldableTerminology(stated)
        except NotATerminology:
            continue
        diagnosis = TableauDiagnosis(knowledge(*stated), Budget())
        assert subsets.as_sets(diagnosis.find_conflicts()) == subsets.all_mips(stated)
        conflicts += len(diagnosis.conflicts)
        mups = {each: subsets.all_mups(stated, each) for each in diagnosis.unsatisfiable}
        for each, own in mups.items():
            diagnosis.examine(each)
            found = diagnosis.examined
            family = (s for member in [each, *found.cover] for s in mups[member])
            assert subsets.as_sets(found.mups) == own
            assert subsets.as_sets(found.r_mups) == subsets.minimal_among(family)
    assert conflicts


@pytest.mark.parametrize(
    "lines",
    [
        "A SubClassOf B; B EquivalentTo C; A DisjointWith C",
        "A SubClassOf r some B; r SubPropertyOf s; s Domain C; A DisjointWith C",
        "A SubClassOf r some B; r EquivalentTo s; s Range C; B DisjointWith C",
        "A SubClassOf B and r some C; D EquivalentTo B and r some C; A DisjointWith D",
    ],
)
def test_the_tableau_takes_the_axioms_of_real_ontologies(lines):
    stated = knowledge(*lines.split("; "))
    diagnosis = Diagnosis(stated, Budget())
    assert list(diagnosis.find_conflicts()) == [tuple(sorted(stated.axioms))]
    assert diagnosis.methods == {"tableau": 1, "saturation": 0}


@pytest.mark.parametrize(
    "lines",
    [
        ["A SubClassOf r some A"],
        ["A SubClassOf r min 2"],
        ["r Range r some B"],
        ["r only B SubClassOf A"],
        ["Transitive: r"],
        ["Thing SubClassOf A"],
    ],
)
def test_other_axioms_are_no_terminology(lines):
    with pytest.raises(NotATerminology) as fault:
        UnfoldableTerminology(axioms("C SubClassOf A", *lines))
    assert [fault.value.axiom] == axioms(*lines)


def test_a_branch_that_is_too_deep_is_a_caveat():
    choices = m.And(tuple(m.Or((named(f"B{n}"), named(f"C{n}"))) for n in range(1200)))
    stated = knowledge(m.SubClassOf(named("A"), choices), "A SubClassOf Nothing")
    diagnosis = TableauDiagnosis(stated, Budget())
    assert list(diagnosis.find_conflicts()) == []
    assert "too deep" in next(iter(diagnosis.caveats))
