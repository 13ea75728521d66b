"""Names, class expressions and one-line axioms as people type them."""

import pytest
from notation import axiom, iri, knowledge

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.names import Names
from elasp.syntax.manchester.axioms import parse_axiom, parse_expression
from elasp.syntax.manchester.writer import manchester

NAMES = Names(
    knowledge(
        "Human DisjointWith Animal",
        "Jack parent Mary",
        "Jack age 5",
        "Jack date 5",
        "CaféCrème SubClassOf Laitier",
        "Bank SubClassOf <http://example.org/rivers#Bank>",
        "<http://purl.obolibrary.org/obo/GO_1> SubClassOf Range",
        'Human rdfs:label "Mensch"@de',
        'Human rdfs:label "human being"@en',
        'Laitier rdfs:label "farmer\'s product"',
    )
)
HUMAN, ANIMAL = m.Class(iri("Human")), m.Class(iri("Animal"))
PARENT, AGE = m.ObjectProperty(iri("parent")), m.DataProperty(iri("age"))
JACK, MARY = m.NamedIndividual(iri("Jack")), m.NamedIndividual(iri("Mary"))
FIVE = m.Literal("5", m.XSD + "integer")


@pytest.mark.parametrize(
    "text", ["Human", ":Human", iri("Human"), f"<{iri('Human')}>", "'human being'", "Mensch"]
)
def test_an_entity_has_many_names(text):
    assert NAMES.resolve(text, m.Class) == parse_expression(text, NAMES) == HUMAN


def test_rarer_names():
    assert NAMES.resolve("human being") == HUMAN
    assert NAMES.resolve("GO:1").iri.endswith("obo/GO_1")
    assert NAMES.resolve("Cafe\u0301Cre\u0300me") == m.Class(iri("CaféCrème"))
    assert NAMES.resolve("Thing") == m.THING
    assert NAMES.resolve("date") == m.DataProperty(iri("date"))


def test_short_names_are_unambiguous():
    iris = [iri("Human"), iri("Bank"), "http://example.org/rivers#Bank", m.THING.iri, iri("New")]
    assert list(map(NAMES.short, iris)) == [
        "Human", ":Bank", "<http://example.org/rivers#Bank>", "owl:Thing", ":New",
    ]  # fmt: skip
    assert (NAMES.label(HUMAN), NAMES.label(ANIMAL)) == ("human being", "Animal")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("parent some Human and Animal", m.And((m.Some(PARENT, HUMAN), ANIMAL))),
        ("Human or not Human and Animal", m.Or((HUMAN, m.And((m.Not(HUMAN), ANIMAL))))),
        ("not parent only parent Self", m.Not(m.Only(PARENT, m.HasSelf(PARENT)))),
        ("inverse parent value Jack", m.HasValue(m.Inverse(PARENT), JACK)),
        ("parent min 2 or {Jack}", m.Or((m.AtLeast(2, PARENT, m.THING), m.OneOf((JACK,))))),
        ("age max 1", m.AtMost(1, AGE, m.ANY_LITERAL)),
        ("‘human being’ ⊓ ¬Animal", m.And((HUMAN, m.Not(ANIMAL)))),
        ("Human OR Animal", m.Or((HUMAN, ANIMAL))),
        (
            "age some integer[<5,>=5]",
            m.Some(
                AGE,
                m.DatatypeRestriction(
                    m.Datatype(m.XSD + "integer"),
                    (m.Facet(m.XSD + "maxExclusive", FIVE), m.Facet(m.XSD + "minInclusive", FIVE)),
                ),
            ),
        ),
    ],
)
def test_expressions(text, expected):
    assert parse_expression(text, NAMES) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mary Type Human", m.ClassAssertion(HUMAN, MARY)),
        ("Mary Types: Human", m.ClassAssertion(HUMAN, MARY)),
        ("Jack parent Mary", m.PropertyAssertion(PARENT, JACK, MARY)),
        ("Jack Facts: not age 5", m.NegativePropertyAssertion(AGE, JACK, FIVE)),
        ("not Jack age 5", m.NegativePropertyAssertion(AGE, JACK, FIVE)),
        ("Human SubClassOf:Animal", m.SubClassOf(HUMAN, ANIMAL)),
        ("Class: Human SubClassOf: Animal", m.SubClassOf(HUMAN, ANIMAL)),
        ("Human SubClassOf Range", m.SubClassOf(HUMAN, m.Class(iri("Range")))),
        ("parent Range Human", m.Range(PARENT, HUMAN)),
        ("Transitive parent", m.Transitive(PARENT)),
        ("age Characteristics: Functional", m.Functional(AGE)),
        ("parent SubPropertyChain: parent o parent", m.SubPropertyChainOf((PARENT,) * 2, PARENT)),
        ("DisjointClasses Human, Animal", m.DisjointClasses((HUMAN, ANIMAL))),
    ],
)
def test_axioms(text, expected):
    assert parse_axiom(text, NAMES) == expected


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_expression, "Laitiér", r"no class Laitiér\. Did you mean Laitier\?"),
        (parse_expression, "cafecreme", r"Did you mean CaféCrème\?"),
        (parse_expression, "'human beeing'", r"Did you mean 'human being'\?"),
        (parse_expression, "<http://other.org/Human>", r"Did you mean :Human\?"),
        (parse_expression, "ex:Human", r"prefix ex: .* did you mean Human\?"),
        (parse_expression, "Bank", "ambiguous.*:Bank, <http://example.org/rivers#Bank>"),
        (parse_expression, "Jack", "Jack is an individual. Put a class there"),
        (parse_expression, "parnet some Human", r"no property parnet\. Did you mean parent\?"),
        (parse_expression, "parent Human", "Expected some, only"),
        (parse_expression, "age some Human", "Human is a class. Put a datatype there"),
        (parse_expression, "Human Or Animal", "Write it as or"),
        (parse_expression, "'human being", "Close the quotes"),
        pytest.param(parse_expression, "." * 300_000, r"found \.\.\.", id="one run of dots"),
        (parse_expression, "", "Expected a class expression"),
        (parse_expression, "not " * 101 + "Human", "limit of 100 levels"),
        (parse_expression, "(" * 5000, "limit of 100 levels"),
        (parse_axiom, "Human subClassOf Animal", r"Did you mean SubClassOf\?"),
        (parse_axiom, "Mary a Human", r"Did you mean Type\?"),
        (parse_axiom, "Jack parnt Mary", r"Did you mean parent\?"),
        (parse_axiom, "Human or Animal", "not an axiom"),
        (parse_axiom, "Jack age Mary", "Expected a literal"),
    ],
)
def test_faults_are_named(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text, NAMES)


def test_labels_are_quoted_and_read_back():
    stated = axiom("Laitier EquivalentTo Animal and parent some Human")
    line = manchester(stated, NAMES.label)
    assert line == r"'farmer\'s product' EquivalentTo Animal and (parent some 'human being')"
    assert parse_axiom(line, NAMES) == stated


def test_the_notation_of_tests_infers_kinds():
    inferred = knowledge(
        "A SubClassOf d min 1", "a d 1", "e SubPropertyOf d", "r EquivalentTo s", "B ≡ A",
        rules="f(?x, ?v) ^ swrlb:lessThan(?v, 1) -> g(?x, ?v) ^ p(?x, ?x, ?v)",
    )  # fmt: skip
    kinds = {m.Class: "AB", m.DataProperty: "defg", m.ObjectProperty: "rs", m.Predicate: "p"}
    for kind, names in kinds.items():
        assert inferred.entities(kind) == [kind(iri(name)) for name in names]
