"""The results as Python users see them."""

import pytest
from cycles.terminologies import NS, below, both, concept, defined, knowledge_of, some

from elasp.budget import Budget
from elasp.errors import InputError, Undecided
from elasp.model import IRI, LABEL, AnnotationAssertion, DisjointClasses, Literal
from elasp.results.fixpoints import classify_fixpoint

CATS = (
    defined("Lion", "Animal", some("parent", "Lion")),
    defined("Tiger", "Animal", some("parent", "Tiger")),
    below("Keeper", some("feeds", "Lion", "Old")),
    defined("Loop", "Loop", "Animal"),
)
UNFIT = DisjointClasses((concept("Lion"), concept("Keeper")))


def classified(semantics, *more, **options):
    return classify_fixpoint(knowledge_of(*CATS, *more), semantics, Budget(), **options)


def test_the_hierarchy_names_its_semantics_and_its_engine():
    hierarchy = classified("gfp", engine="bitset")
    assert [str(name) for name in hierarchy.equivalents("Lion")] == [NS + "Tiger"]
    assert (hierarchy.engine, hierarchy.to_json()["engine"]) == ("bitset", "bitset")
    assert hierarchy.serialize().endswith("Semantics: gfp. Engine: bitset.\n")


@pytest.mark.parametrize(("semantics", "engine"), [("gpf", "auto"), ("gfp", "cudd")])
def test_an_unknown_choice_is_refused(semantics, engine):
    with pytest.raises(InputError, match="Choose one of"):
        classified(semantics, engine=engine)


def test_a_proof_is_a_simulation():
    reason = classified("gfp").why("Lion", "Tiger")
    assert reason
    assert reason.to_json()["simulation"] == [[NS + "Lion", NS + "Tiger"]]
    assert reason.serialize().splitlines()[-1] == (
        "  Lion ⊑ Tiger: both have Animal; parent some Lion matches parent some Tiger"
    )


def test_a_reason_says_when_it_goes_on_under_a_synonym():
    lines = classified("gfp", defined("Leo", "Lion")).why("Lion", "Tiger").serialize().splitlines()
    assert lines[1] == "Lion is a synonym of Leo."
    assert lines[3].startswith("  Leo ⊑ Tiger:")


def test_a_refutation_follows_every_edge_that_could_have_matched():
    twins = defined("Twin", "Animal", some("parent", "Old"), some("parent", "Animal"))
    reason = classified("gfp", twins).why("Twin", "Lion")
    assert not reason
    first, *rest = reason.serialize().splitlines()[2:]
    assert first.startswith("  Twin ⋢ Lion: Lion needs parent some Lion, and Twin has only")
    assert sorted(rest) == [
        "  Animal ⋢ Lion: Lion needs parent some Lion, and Animal has no parent edge",
        "  Old ⋢ Lion: Old lacks Animal",
    ]
    assert {"pair": [NS + "Old", NS + "Lion"], "lacks": NS + "Animal"} in (
        reason.to_json()["refutation"]
    )


def test_under_lfp_a_cycle_is_the_reason():
    hierarchy = classified("lfp")
    assert hierarchy.why("Keeper", "owl:Nothing").serialize().splitlines()[1:] == [
        "Keeper is empty, because it reaches a cycle:",
        "  Keeper needs feeds some (Lion and Old)",
        "  (Lion and Old) needs parent some Lion",
        "  Lion needs parent some Lion",
    ]
    refuted = hierarchy.why("Animal", "Loop")
    assert not refuted
    assert "Loop unfolds for ever at the top level" in refuted.serialize()
    assert refuted.to_json()["cycle"] == {"from": NS + "Loop", "path": []}
    assert not hierarchy.why("Animal", "owl:Nothing")


def test_unfit_axioms_are_listed_with_their_file():
    with pytest.raises(InputError, match=r"(?s)1 axiom does not fit.*Keeper.*Lion \(test\.ofn\)"):
        classified("gfp", UNFIT)


def test_leaving_axioms_out_keeps_proofs_but_not_refutations():
    hierarchy = classified("gfp", UNFIT, ignore_unfit=True)
    assert not hierarchy.complete
    assert hierarchy.to_json()["left_out"] == [f"DisjointClasses(<{NS}Keeper> <{NS}Lion>)"]
    assert hierarchy.why("Lion", "Tiger")
    with pytest.raises(Undecided):
        bool(hierarchy.why("Animal", "Lion"))


def test_a_long_list_of_unfit_axioms_is_cut_in_words_but_not_in_json():
    unfit = [below(both("Lion", f"C{i}"), "Old") for i in range(60)]
    hierarchy = classified("gfp", *unfit, ignore_unfit=True)
    assert "10 more" in hierarchy.caveats[-1]
    assert len(hierarchy.to_json()["left_out"]) == 60


def test_no_time_at_all_gives_an_incomplete_answer():
    hierarchy = classify_fixpoint(knowledge_of(*CATS), "lfp", Budget(0))
    answer = hierarchy.to_json()
    assert (answer["complete"], answer["subclass_of"], answer["engine"]) == (False, [], None)
    with pytest.raises(Undecided):
        hierarchy.why("Lion", "Tiger")


def test_the_description_graph_in_networkx():
    graph = classified("gfp").description_graph.to_networkx()
    filler = f"ObjectIntersectionOf(<{NS}Lion> <{NS}Old>)"
    assert set(graph.edges) == {
        (NS + "Lion", NS + "Lion", NS + "parent"),
        (NS + "Tiger", NS + "Tiger", NS + "parent"),
        (NS + "Keeper", filler, NS + "feeds"),
        (filler, NS + "Lion", NS + "parent"),
    }
    assert graph.nodes[NS + "Keeper"]["primitives"] == [NS + "Keeper′"]
    assert graph.nodes[filler]["primitives"] == [NS + "Animal", NS + "Old"]
    assert [node for node, loops in graph.nodes(data="top_level_cycle") if loops] == [NS + "Loop"]


def test_labels_stay_text_in_dot_and_on_a_terminal():
    label = AnnotationAssertion(LABEL, IRI(NS + "Tiger"), Literal('"]; x -> y\x1b[31m\\'))
    hierarchy = classified("gfp", label)
    assert r'[label="\"]; x -> y\\x1b[31m\\\n{Animal}"];' in hierarchy.description_graph.to_dot()
    assert "\x1b" not in hierarchy.why("Lion", NS + "Tiger").serialize()
