"""What two or more rules merge into. The first example is Zhang, Li, Tang and Wang's."""

import pytest
from merging.small import NS, merged, ontology

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.merging import shapes
from elasp.merging.fixpoint import merge

EITHER = "a Type A or B"


def test_the_papers_example_gives_one_rule_and_one_class():
    knowledge = ontology(EITHER, "A(?x) ^ p(?x, ?y) -> A(?y)", "B(?x) ^ p(?x, ?y) -> B(?y)")
    merging = merge(knowledge)
    (name,), (rule,) = merging.introduced, merging.rules
    x, y = m.Variable("x"), m.Variable("y")
    link = m.PropertyAtom(m.ObjectProperty(NS + "p"), (x, y))
    assert rule == m.Rule((m.ClassAtom(name, (x,)), link), ((m.ClassAtom(name, (y,)),),))
    either = m.Or((m.Class(NS + "A"), m.Class(NS + "B")))
    assert merging.definitions == (m.EquivalentClasses((name, either)),)
    assert merging.sources[rule] == knowledge.rules
    assert merging.knowledge.rules == (*knowledge.rules, rule)


@pytest.mark.parametrize(
    ("rules", "expected"),
    {
        "renamed": (
            ["A(?x) ^ p(?x, ?y) -> H(?y)", "p(?y, ?x) ^ B(?y) -> H(?x)"],
            "(A or B)(?x) ^ p(?x, ?y) -> H(?y)",
        ),
        "inverse": (
            ["A(?x) ^ p(?x, ?y) -> H(?y)", "B(?x) ^ (inverse p)(?y, ?x) -> H(?y)"],
            "(A or B)(?x) ^ p(?x, ?y) -> H(?y)",
        ),
        "symmetric atom": (
            [
                "A(?x) ^ p(?x, ?y) ^ differentFrom(?x, ?y) -> H(?y)",
                "B(?y) ^ p(?y, ?x) ^ differentFrom(?x, ?y) -> H(?x)",
            ],
            "(A or B)(?x) ^ p(?x, ?y) ^ differentFrom(?x, ?y) -> H(?y)",
        ),
        "shared on the pivot": (
            ["A(?x) ^ C(?x) -> H(?x)", "(B and C)(?x) -> H(?x)"],
            "C(?x) ^ (A or B)(?x) -> H(?x)",
        ),
        "shared elsewhere": (
            ["A(?x) ^ C(?y) ^ p(?x, ?y) -> H(?x)", "B(?x) ^ C(?y) ^ p(?x, ?y) -> H(?x)"],
            "(A or B)(?x) ^ C(?y) ^ p(?x, ?y) -> H(?x)",
        ),
        "constant for the pivot": (
            ["A(?x) ^ p(?x, ?y) -> H(?y)", "B(a) ^ p(a, ?z) -> H(?z)"],
            "(A or B)(a) ^ p(a, ?y) -> H(?y)",
        ),
        "the same constant": (["A(a) -> H(b)", "B(a) -> H(b)"], "(A or B)(a) -> H(b)"),
        "a constant from each": (
            ["A(a) ^ p(a, ?y) -> H(?y)", "B(?x) ^ p(?x, b) -> H(b)"],
            "(A or B)(a) ^ p(a, b) -> H(b)",
        ),
        "a value for a variable": (
            ["A(?x) ^ age(?x, ?n) -> H(?x)", "B(?x) ^ age(?x, 3) -> H(?x)"],
            "(A or B)(?x) ^ age(?x, 3) -> H(?x)",
        ),
        "built-ins": (
            [f"{c}(?x) ^ age(?x, ?n) ^ swrlb:lessThan(?n, 3) -> H(?x)" for c in "AB"],
            "(A or B)(?x) ^ age(?x, ?n) ^ swrlb:lessThan(?n, 3) -> H(?x)",
        ),
        "disjunctive head": (
            ["A(?x) -> F(?x) | G(?x)", "B(?x) -> H(?x)"],
            "(A or B)(?x) -> (F or G or H)(?x)",
        ),
        "conjunctive head": (
            ["A(?x) -> F(?x) ^ G(?x)", "B(?x) -> H(?x)"],
            "(A or B)(?x) -> (H or (F and G))(?x)",
        ),
        "shared in the head": (
            ["A(?x) -> F(?x) ^ p(?x, a)", "B(?x) -> G(?x) ^ p(?x, a)"],
            "(A or B)(?x) -> p(?x, a) ^ (F or G)(?x)",
        ),
        "heads on two terms": (
            ["A(?x) ^ p(?x, ?y) -> G(?x)", "B(?x) ^ p(?x, ?y) -> H(?y)"],
            "(A or B)(?x) ^ p(?x, ?y) -> G(?x) | H(?y)",
        ),
        "a constraint": (["A(?x) -> false", "B(?x) -> H(?x)"], "(A or B)(?x) -> H(?x)"),
        "two constraints": (["A(?x) -> false", "B(?x) -> false"], "(A or B)(?x) -> false"),
    }.values(),
)
@pytest.mark.parametrize("all_pairs", [False, True])
def test_two_rules_merge(rules, expected, all_pairs):
    assert merged(EITHER, *rules, all_pairs=all_pairs) == [expected]


def test_several_class_atoms_merge_pairwise_in_the_papers_form_and_else_into_one():
    lines = "a Type A or C", "A(?x) ^ B(?x) -> H(?x)", "C(?x) ^ D(?x) -> H(?x)"
    assert merged(*lines) == ["((A and B) or (C and D))(?x) -> H(?x)"]
    assert merged(*lines, all_pairs=True) == [
        "(A or C)(?x) ^ (A or D)(?x) ^ (B or C)(?x) ^ (B or D)(?x) -> H(?x)"
    ]


def test_merging_variable_by_variable_is_refused():
    rules = "A(?x) ^ B(?y) ^ p(?x, ?y) -> H(?x)", "C(?x) ^ D(?y) ^ p(?x, ?y) -> H(?x)"
    assert merged(*rules, all_pairs=True) == []


@pytest.mark.parametrize("all_pairs", [False, True])
def test_a_merged_rule_merges_again_at_another_term(all_pairs):
    rules = [f"{c}(?x) ^ {d}(?y) ^ p(?x, ?y) -> H(?x)" for c in "AB" for d in "CD"]
    (rule,) = merged(EITHER, "b Type C or D", *rules, all_pairs=all_pairs)
    assert sorted(rule.split(" -> ")[0].split(" ^ ")) == [
        "(A or B)(?x)",
        "(C or D)(?y)",
        "p(?x, ?y)",
    ]


def test_a_symmetric_body_merges_under_each_matching():
    body = "p(?x, ?y) ^ p(?x, ?z)"
    rules = merged(EITHER, f"A(?x) ^ {body} -> q(?y, ?z)", f"B(?x) ^ {body} -> q(?z, ?y)")
    assert len(rules) == 1
    assert rules[0].count("q(") == 1


def test_many_alike_variables_cost_no_search():
    body = " ^ ".join(f"p(?x, ?y{n})" for n in range(12))
    assert len(merged(EITHER, f"A(?x) ^ {body} -> H(?y3)", f"B(?x) ^ {body} -> H(?y7)")) == 1


def test_a_body_that_is_too_symmetric_says_so():
    body = " ^ ".join(f"p(?x, ?y{n}) ^ q(?y{n}, ?z{n})" for n in range(6))
    merging = merge(ontology(EITHER, f"A(?x) ^ {body} -> H(?x)", f"B(?x) ^ {body} -> H(?x)"))
    assert len(merging.rules) == 1
    assert "symmetric body" in merging.caveats[0]


def test_a_variable_never_becomes_an_anonymous_individual():
    assert merged("A(?x) ^ p(?x, _:n) -> H(?x)", "B(?x) ^ p(?x, ?y) -> H(?x)", all_pairs=True) == []


def test_all_pairs_reaches_every_set_of_rules():
    rules = "A(?x) -> F(?x)", "B(?x) -> G(?x)", "C(?x) -> H(?x)"
    assert merged(*rules, all_pairs=True) == [
        "(A or B)(?x) -> (F or G)(?x)",
        "(A or C)(?x) -> (F or H)(?x)",
        "(B or C)(?x) -> (G or H)(?x)",
        "(A or B or C)(?x) -> (F or G or H)(?x)",
    ]


@pytest.mark.parametrize(
    "rules",
    [
        ["A(?x) -> G(?x)", "A(?x) -> H(?x)"],
        ["A(?x) -> B(?x)", "B(?x) -> A(?x)"],
        ["A(?x) ^ C(?x) -> H(?x)", "A(?x) -> H(?x)"],
        ["A(?x) -> H(?x)", "B(?x) -> H(?x)", "(A or B)(?z) -> H(?z)"],
        ["A(?x) ^ p(?x, ?y) -> H(?y)", "B(?x) ^ p(?x, ?y) -> H(?y)", "p(?x, ?y) -> H(?y)"],
    ],
)
def test_duplicate_trivial_and_subsumed_results_are_dropped(rules):
    assert merged(*rules, all_pairs=True) == []


def test_the_limit_is_stated_when_it_is_reached():
    knowledge = ontology(*(f"A{n}(?x) -> H{n}(?x)" for n in range(4)))
    assert merge(knowledge, all_pairs=True, limit=11).caveats == ()
    merging = merge(knowledge, all_pairs=True, limit=10)
    assert len(merging.rules) == 10
    assert "limit of 10 merged rules" in merging.caveats[0]
    assert merging.knowledge.caveats == merging.caveats
    with pytest.raises(InputError):
        merge(knowledge, limit=0)


def test_running_out_of_time_is_a_caveat():
    merging = merge(ontology(EITHER, "A(?x) -> H(?x)", "B(?x) -> H(?x)"), budget=Budget(0))
    assert "time limit" in merging.knowledge.caveats[0]


def test_introduced_names_avoid_iris_short_names_and_labels():
    label = m.AnnotationAssertion(m.LABEL, m.IRI(NS + "A"), m.Literal("A_or_B_3"))
    taken = m.Class("urn:elasp:merged#A_or_B"), m.NamedIndividual(NS + "A_or_B_2")
    knowledge = ontology(EITHER, "A(?x) -> H(?x)", "B(?x) -> H(?x)")
    merging = merge(knowledge.with_axioms(label, *map(m.Declaration, taken)))
    assert merging.introduced == {m.Class("urn:elasp:merged#A_or_B_4")}


@pytest.mark.parametrize("kind", ["own roles", "one role", "own constants", "one head"])
def test_the_work_grows_with_the_rules_and_not_with_their_pairs(kind):
    class Counting(Budget):
        steps = 0

        def check(self):
            self.steps += 1

    def steps(pairs):
        x, y, axioms = m.Variable("x"), m.Variable("y"), []
        for n in range(pairs):
            link = m.ObjectProperty(f"urn:p{n * (kind == 'own roles')}")
            subject = m.NamedIndividual(f"urn:i{n}") if kind == "own constants" else x
            cases = m.Class(f"urn:A{n}"), m.Class(f"urn:B{n}")
            axioms.append(m.ClassAssertion(m.Or(cases), m.NamedIndividual(f"urn:i{n}")))
            for case in cases:
                body = m.ClassAtom(case, (subject,)), m.PropertyAtom(link, (subject, y))
                head = m.Class("urn:H") if kind == "one head" else case
                axioms.append(m.Rule(body, ((m.ClassAtom(head, (y,)),),)))
        budget = Counting()
        assert len(merge(m.KnowledgeBase(dict.fromkeys(axioms, "")), budget=budget).rules) == pairs
        return budget.steps

    assert steps(200) <= 4.1 * steps(50)


def test_shapes_tell_apart_what_colouring_alone_cannot():
    def shape(*rings):
        atoms = [
            f"p(?{a}, ?{b})"
            for ring in rings
            for a, b in zip(ring, ring[1:] + ring[0], strict=True)
        ]
        (rule,) = ontology(" ^ ".join(atoms) + " -> false").rules
        return shapes.canonical(rule, rule.body, None, Budget()).shape

    assert shape("abc", "defg") == shape("gcea", "bfd") != shape("abcdefg")
