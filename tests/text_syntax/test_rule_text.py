"""The language of rule files."""

import pytest
from notation import axiom, iri, knowledge

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.swrl.reader import read_rules
from elasp.syntax.swrl.writer import write_rules

SCOPE = knowledge(
    "Human DisjointWith Animal",
    "Jack parent Mary",
    "Jack age 5",
    "Class: CaféCrème",
    'Human rdfs:label "human being"',
)
INHERITANCE = "Human(?x) ^ parent(?x, ?y) -> Human(?y)"


def read(text, scope=SCOPE):
    return read_rules(text, "rules.swrl", scope)


def test_the_parts_of_a_rule():
    x, a = m.Variable("x"), m.Variable("a")
    human, animal = (m.ClassAtom(m.Class(iri(name)), (x,)) for name in ("Human", "Animal"))
    body = (
        m.PropertyAtom(m.DataProperty(iri("age")), (x, a)),
        m.BuiltinAtom(m.SWRLB + "greaterThan", (a, m.Literal("17", m.XSD + "integer"))),
    )
    result = read("grown: age(?x, ?a) ^ swrlb:greaterThan(?a, 17) -> Human(?x) | Animal(?x)")
    rule = m.Rule(body, ((human,), (animal,)))
    assert result.sources == {rule: "rules.swrl"}
    assert result.annotations == {rule: (m.Annotation(m.LABEL, m.Literal("grown")),)}


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Human(?x) ∧ parent(?x,?y) → Human(?y)", INHERITANCE),
        ("Rule: Human(?x), parent(?x, ?y)->Human(?y).", INHERITANCE),
        (
            "\ufeff# note\r\n‘human being’(?x) ^ # why\r\n parent(?x, ?y)\r\n -> :Human(?y)",
            INHERITANCE,
        ),
        ("O(?x) ^ O(?y) ^ " + INHERITANCE, INHERITANCE),
        (f"PREFIX t: <{iri('')}>\nt:" + INHERITANCE, INHERITANCE),
        ("O(?x) -> Human(?x) ∨ Animal(?x)", "Thing(?x) -> Human(?x) | Animal(?x)"),
        ("Human(?x) ^ age(?x, “old”) → ⊥", 'Human(?x) ^ age(?x, "old") -> false'),
        ("true -> age(Mary, −1)", "-> age(Mary, -1)"),
        ("parent(?x, ?y) -> owl:sameAs(?x, ?y)", "parent(?x, ?y) -> sameAs(?x, ?y)"),
        ("(inverse parent)(?x, ?y) -> false", "inverse (parent)(?x, ?y) -> false"),
        ("age(?x, ?a) ^ integer(?a) -> false", "age(?x, ?a) ^ xsd:integer(?a) -> false"),
    ],
)
def test_other_spellings(text, plain):
    assert read(text).rules == (axiom(plain, data="age"),)


def test_a_rule_ends_with_its_line():
    result = read("Human(?x) -> false\n(Human or Animal)(?x) -> Human(?x)\n-> Human(Jack)")
    assert [len(rule.body) for rule in result.rules] == [1, 1, 0]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Human(?x) -> new(?x)", m.Class),
        ("(new or Human)(?x) -> Animal(?x)\nHuman(?x) -> new(?x)", m.Class),
        ("parent(?x, ?y) -> new(?y, ?x)", m.ObjectProperty),
        ("age(?x, ?a) ^ swrlb:add(?b, ?a, 1) -> new(?x, ?b)", m.DataProperty),
        ("p(?x, ?y, ?a) -> new(?x, ?a)\nage(?x, ?a) -> p(?x, ?x, ?a)", m.DataProperty),
        ('-> new(Jack, "x")', m.DataProperty),
        ("parent(?x, ?y) -> new(?x, ?y, ?x)", m.Predicate),
        ("age(?x, ?a) -> new(?a)", m.Predicate),
        ("age(?x, ?a) -> new(?a, ?x)", m.Predicate),
        ("-> new(Jack, 1)\n-> new(Jack, Mary)", m.Predicate),
        ("Human(?x) -> new()", m.Predicate),
        ("Predicate: new\nHuman(?x) -> new(?x)", m.Predicate),
        ("Class: new\nnew(?x) -> Human(?x)", m.Class),
        ("Human(new) -> Animal(Jack)\n-> Human(new)", m.NamedIndividual),
    ],
)
def test_a_new_name_gets_its_kind_from_its_arguments(text, kind):
    assert {type(e) for e in read(text).signature if e.iri == iri("new")} == {kind}


def test_the_words_of_xml_schema_are_free_for_new_names():
    result = read("date(?x, ?a) -> Name(?x)\nage(?x, ?a) -> date(?x, ?a)")
    assert {m.DataProperty(iri("date")), m.Class(iri("Name"))} <= result.signature


def test_without_a_default_prefix_new_names_join_the_classes():
    scope = m.KnowledgeBase(dict(SCOPE.sources))
    assert m.Class(iri("New")) in read("Human(?x) -> New(?x)", scope).signature
    own = read("@prefix : <urn:own#> .\nHuman(?x) -> New(?x)", scope)
    assert own.entities(m.Class) == [m.Class(iri("Human")), m.Class("urn:own#New")]


def test_a_new_name_that_looks_like_a_slip_gets_a_warning():
    assert read("Animal(?x) -> human(?x) ^ Mortal(?x)").warnings == (
        "rules.swrl, line 1: human is a new name. Did you mean Human?",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("CaféCreme(?x) -> Human(?x)", r"CaféCreme\. Did you mean CaféCrème\?"),
        ("parent(?x, Marry) -> Human(?x)", r"Did you mean Mary\?"),
        ("Human(?x) -> parent(?x, ?who)", r"\?who"),
        ("parent(?x, ?y) -> Human(?x, ?y)", "Human takes one argument, not 2"),
        ("-> parent(Jack, 5)", "Argument 2 of parent is a literal"),
        ("-> p(Jack, 1, 2) ^ p(Jack, 1, 2, 3)", "4 arguments here, and 3 elsewhere"),
        ("Human(?x) -> ex:New(?x)", "prefix ex:"),
        ("Human(?x) -> owl:Thng(?x)", r"Did you mean owl:Thing\?"),
        ('Human(?x) -> rdfs:label(?x, "x")', "annotation property"),
        ("Human(?x) ^ not Animal(?x) -> false", r"\(not C\)"),
        ("Human(?x) | Animal(?x) -> false", "one rule for each alternative"),
        ("Human(?x) Animal(?x) -> false", r"Join atoms with \^"),
        ("Human(?x) -> Animal(x)", r"Did you mean \?x\?"),
        ("Human(?x) ->", "write -> false"),
        ("Human(Jack)\n-> Human(Mary)", "could be a fact"),
        ("@prefix xsd: <urn:x#> .", "another namespace"),
    ],
)
def test_faults_are_named_with_their_line(text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(f"# first\n{text}\n")
    assert (caught.value.file, caught.value.line) == ("rules.swrl", 2)


def test_written_rules_keep_their_names_and_stand_by_themselves():
    rules = read(f'"the first": {INHERITANCE}\nnext: age(?x, ?a) -> aged(?a) | Animal(?x)')
    text = write_rules(rules)
    assert text == (
        "@prefix : <http://example.org/t#> .\n"
        "Class: :Animal, :Human\n"
        "ObjectProperty: :parent\n"
        "DataProperty: :age\n"
        "Predicate: :aged\n"
        "\n"
        f'"the first": {INHERITANCE}\n'
        "next: age(?x, ?a) -> aged(?a) | Animal(?x)\n"
    )
    again = read(text, m.KnowledgeBase({}))
    assert (again.rules, again.annotations) == (rules.rules, rules.annotations)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Human(x) -> Animal(x)", "x is a new individual. Did you mean the variable ?x?"),
        ("Animal(?x) -> Hmuan(?x)", "Hmuan is a new name. Did you mean Human?"),
        ("Human(?x) -> parent(?x, Jakc)", "Jakc is a new name. Did you mean Jack?"),
        ("Human(?x) -> parent(?x, Mery)", "Mery is a new name. Did you mean Mary?"),
        ("Human(?x) -> parent(?x, May)", "May is a new name. Did you mean Mary?"),
        ("Human(?x) -> Woman(?x) ^ parent(?x, Jill)", None),
        ("-> Human(Zed)\nHuman(Zed) -> Animal(Zed)", None),
    ],
)
def test_one_wrong_keystroke_gets_a_warning(text, warning):
    assert read(text).warnings == ((f"rules.swrl, line 1: {warning}",) if warning else ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age(?x, ?a) ^ ?a > 17 -> Human(?x)", "Write swrlb:greaterThan(?a, 17)."),
        ("age(?x, ?a) ^ (18 <= ?a) -> Human(?x)", "Write swrlb:lessThanOrEqual(18, ?a)."),
        ("parent(?x, ?y) ^ ?x != ?y -> Human(?x)", "or differentFrom for individuals."),
        ("Human(?x) -> sqwrl:select(?x)", "sqwrl:select is not supported"),
        (
            "@prefix q: <http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#> .\n"
            "Human(?x) -> q:count(?x)",
            "q:count is not supported",
        ),
    ],
)
def test_the_notations_of_other_rule_languages_are_recognised(text, message):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (f"// {INHERITANCE}\n/* two\nlines */ {INHERITANCE} // once", INHERITANCE),
        ("Human(?x) ˄ parent(?x, ?y) -> Human(?y)", INHERITANCE),
        (
            "age(?x, ?a), add(?b, ?a, 1), greaterThan(?b, 9) -> next(?x, ?b)",
            "DataProperty: next\n"
            "age(?x, ?a) ^ swrlb:add(?b, ?a, 1) ^ swrlb:greaterThan(?b, 9) -> next(?x, ?b)",
        ),
        (
            "age(?x, ?a), date(?a, ?y, ?m, ?d), date(?a) -> age(?x, ?y)",
            "age(?x, ?a) ^ swrlb:date(?a, ?y, ?m, ?d) ^ xsd:date(?a) -> age(?x, ?y)",
        ),
        (
            "contains(?x, ?y) -> Human(?y)\nparent(?x, ?y) -> contains(?x, ?y)",
            ":contains(?x, ?y) -> Human(?y)\nparent(?x, ?y) -> :contains(?x, ?y)",
        ),
    ],
)
def test_rules_as_other_tools_write_them(text, plain):
    assert read(text).rules == read(plain).rules


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Human(?x) -> (parent >= 2)(?x)", "Write parent min 2 to count"),
        ("Human(?x) -> (age < 18)(?x)", "age max 17 to count, or age some xsd:decimal[< 18]"),
        ("Human(?x) -> (parent = 2)(?x)", "parent exactly 2"),
        ("age(?x, ?a) ^ swrlb:equal(3, swrlb:abs(?a)) -> Human(?x)", "Atoms do not nest"),
        ("Human(parent(?x)) -> Human(?x)", "Atoms do not nest"),
        ("age(?x, ?a) -> age(?x, ?a + 1)", "swrlb:add"),
        ("age(?x, 'five') -> Human(?x)", "double quotes"),
        ("Human(?x) :- Animal(?x)", "body -> head"),
        ("/* open\nHuman(?x) -> Animal(?x)", "Close the comment"),
        ("Human(? x) -> Animal(?x)", "right after the ?"),
        ("Human ?x -> Animal(?x)", "as in Person(?x)"),
    ],
)
def test_each_slip_has_a_cure(text, message):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert message in str(refusal.value)


def test_all_faulty_rules_are_listed_at_once_and_each_cause_once():
    text = """Human(?x) -> Animal(?y)
        Human(?x) ^ parent(?x = ?y)
            ^ Human(?y) -> Kin(?x)
        Kin(?x) -> Human(?x)
        Hmuan(?x) -> Animal(?x)
        Animal(?x) -> Human(?y)
        age(?x, ?a) ^ swrlb:nope(?a) -> Human(?x)"""
    with pytest.raises(InputError) as refusal:
        read(text)
    assert refusal.value.line == 1
    assert [line.partition(". ")[0] for line in str(refusal.value).splitlines()] == [
        "rules.swrl, line 1: ?y is in the head of the rule, but the body does not bind it "
        "(also on line 6)",
        "rules.swrl, line 2: Expected ',' or ')', but found =",
        "rules.swrl, line 5: There is no class or datatype Hmuan",
        "rules.swrl, line 7: swrlb:nope is not a known built-in",
    ]
