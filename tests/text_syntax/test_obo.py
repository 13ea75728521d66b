"""The mapping of OBO 1.4 to OWL, clause by clause."""

import io
import pickle
import random

import pytest

import elasp
from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.spelling import local_name
from elasp.syntax.manchester.writer import manchester

OBO = "http://purl.obolibrary.org/obo/"


def read(text, header=""):
    return elasp.load(io.StringIO(f"format-version: 1.4\nontology: t\n{header}\n{text}"))


def axioms(text, header=""):
    return {manchester(a, lambda entity: local_name(entity.iri)) for a in read(text, header).axioms}


def shown(remark):
    value = remark.value
    text = value.lexical if isinstance(value, m.Literal) else f"<{local_name(value.iri)}>"
    return f"{local_name(remark.property.iri)} {text}"


def remarks(knowledge, name="X_1"):
    about = [a for a in knowledge.annotation_assertions() if a.subject == m.IRI(OBO + name)]
    return {shown(a): sorted(map(shown, knowledge.annotations.get(a, ()))) for a in about}


GCI = '{gci_relation="r", gci_filler="X:9"}'


@pytest.mark.parametrize(
    ("clauses", "axiom"),
    [
        ("is_a: X:2 ! two {or three}", "X_1 SubClassOf X_2"),
        ("  is_a :X:2!two", "X_1 SubClassOf X_2"),
        ('is_a: X:2 {source="a!b}"} ! two', "X_1 SubClassOf X_2"),
        ("is_a: owl:Nothing", "X_1 SubClassOf Nothing"),
        ("equivalent_to: X:2", "X_1 EquivalentTo X_2"),
        ("disjoint_from: X:2", "X_1 DisjointWith X_2"),
        ("union_of: X:2\nunion_of: X:3", "X_1 EquivalentTo X_2 or X_3"),
        ("union_of: X:2\n[Term]\nid: X:1\nunion_of: X:3", "X_1 EquivalentTo X_2 or X_3"),
        (
            "intersection_of: X:2\nintersection_of: r X:3 {minCardinality=2}",
            "X_1 EquivalentTo X_2 and (r min 2 X_3)",
        ),
        ("relationship: r X:2", "X_1 SubClassOf r some X_2"),
        ('relationship: r X:2 {cardinality="2"}', "X_1 SubClassOf r exactly 2 X_2"),
        ('relationship: r X:2 {cardinality="0"}', "X_1 SubClassOf r only (not X_2)"),
        ('relationship: r X:2 {maxCardinality="0"}', "X_1 SubClassOf r only (not X_2)"),
        (
            'relationship: r X:2 {minCardinality="1", maxCardinality="3"}',
            "X_1 SubClassOf (r min 1 X_2) and (r max 3 X_2)",
        ),
        ('relationship: r X:2 {all_only="true"}', "X_1 SubClassOf r only X_2"),
        (
            'relationship: r X:2 {all_only="true", all_some="true"}',
            "X_1 SubClassOf (r only X_2) and (r some X_2)",
        ),
        (
            "relationship: r X:2\n[Typedef]\nid: r\nis_class_level: true",
            "X_1 SubClassOf r value X_2",
        ),
        (f"is_a: X:2 {GCI}", "X_1 and (r some X_9) SubClassOf X_2"),
        (f"relationship: s X:2 {GCI}", "X_1 and (r some X_9) SubClassOf s some X_2"),
        (f"disjoint_from: X:2 {GCI}", "X_2 DisjointWith X_1 and (r some X_9)"),
        (f"equivalent_to: X:2 {GCI}", "X_2 EquivalentTo X_1 and (r some X_9)"),
        (f"union_of: X:2 {GCI}\nunion_of: X:3", "X_1 and (r some X_9) EquivalentTo X_2 or X_3"),
    ],
)
def test_clauses_of_terms(clauses, axiom):
    assert axioms(f"[Term]\nid: X:1\n{clauses}") == {axiom}


@pytest.mark.parametrize(
    ("clause", "axiom"),
    [
        ("is_a: s", m.SubPropertyOf),
        ("intersection_of: s", m.SubPropertyOf),
        ("union_of: s", lambda r, s: m.SubPropertyOf(s, r)),
        ("equivalent_to: s", lambda r, s: m.EquivalentProperties((r, s))),
        ("disjoint_from: s", lambda r, s: m.DisjointProperties((r, s))),
        ("inverse_of: s", lambda r, s: m.InverseProperties((r, s))),
        ("transitive_over: s", lambda r, s: m.SubPropertyChainOf((r, s), r)),
        ("holds_over_chain: s r", lambda r, s: m.SubPropertyChainOf((s, r), r)),
        ("equivalent_to_chain: s s", lambda r, s: m.SubPropertyChainOf((s, s), r)),
        ("domain: X:1", lambda r, _: m.Domain(r, m.Class(OBO + "X_1"))),
        ("range: X:1", lambda r, _: m.Range(r, m.Class(OBO + "X_1"))),
        ("is_transitive: true", lambda r, _: m.Transitive(r)),
        ("is_reflexive: true", lambda r, _: m.Reflexive(r)),
        ("is_symmetric: true", lambda r, _: m.Symmetric(r)),
        ("is_asymmetric: true", lambda r, _: m.Asymmetric(r)),
        ("is_functional: true", lambda r, _: m.Functional(r)),
        ("is_inverse_functional: true", lambda r, _: m.InverseFunctional(r)),
    ],
)
def test_clauses_of_relations(clause, axiom):
    r, s = (m.ObjectProperty(OBO + "t#" + name) for name in "rs")
    others = "is_anti_symmetric: true\nis_cyclic: true\nis_symmetric: false\ndisjoint_over: s"
    assert read(f"[Typedef]\nid: r\n{clause}\n{others}").axioms == (axiom(r, s),)


def test_a_relation_that_is_a_chain_absorbs_its_transitive_ends():
    ends = "".join(f"[Typedef]\nid: {name}\nis_transitive: true\n" for name in "ab")
    found = axioms(f"[Typedef]\nid: r\nequivalent_to_chain: a b\n{ends}")
    assert {"a o r SubPropertyOf r", "r o b SubPropertyOf r"} <= found


def test_transitive_relations_are_not_counted():
    text = """[Term]\nid: X:1
        relationship: r X:2 {cardinality="2"}
        relationship: r X:3 {maxCardinality="2"}
        [Typedef]\nid: r\nis_transitive: true"""
    assert {axiom for axiom in axioms(text) if "X_1" in axiom} == {"X_1 SubClassOf r some X_2"}
    assert "cannot count along a transitive relation" in read(text).warnings[0]


def test_instances_and_metadata():
    text = """[Instance]\nid: X:1\ninstance_of: X:2\nrelationship: r X:3\nrelationship: see X:4
        [Term]\nid: X:2\nrelationship: Y:1 "any text at all"
        [Typedef]\nid: see\nxref: Y:1\nis_metadata_tag: true\ndomain: X:2\nis_transitive: true"""
    assert axioms(text) == {"X_1 Type X_2", "X_1 r X_3"}
    assert "Y_1 <X_4>" in remarks(read(text))
    assert "Y_1 any text at all" in remarks(read(text), "X_2")


@pytest.mark.parametrize(
    ("xrefs", "iri"),
    [
        ([], OBO + "t#r"),
        (["A:1", "B:1"], OBO + "A_1"),
        (["A:1", "EX:1"], "http://example.org/1"),
        (["EX:1", 'BFO:1 "part of"', "ROD:1"], OBO + "BFO_1"),
        (["A:1", "RO:1 ! comment"], OBO + "RO_1"),
    ],
)
def test_which_xref_names_a_relation(xrefs, iri):
    text = "[Term]\nid: X:1\nrelationship: r X:2\n[Typedef]\nid: r\n"
    text += "".join(f"xref: {xref}\n" for xref in xrefs)
    (axiom,) = read(text, "idspace: EX http://example.org/").axioms
    assert axiom.sup.property.iri == iri


def test_a_prefixed_relation_is_equivalent_to_its_xref_in_ro():
    assert axioms("[Typedef]\nid: X:1\nxref: RO:1\nxref: Y:1") == {"RO_1 EquivalentTo X_1"}


def test_remarks():
    knowledge = read(
        r"""[Term]
name: 2-{1-methyl}é! ! hidden
id: X:1
alt_id: X:0
def: "a \"b\"\n" [A:1 "one, [two]", http\://b/c\,d] {source="s"} ! hidden
def: "never closed
synonym: "s" EXACT ABBR [A:1]
synonym: "old"
narrow_synonym: "older" []
xref: not an identifier
xref: A:2 "two" {source="s"}
xref: https://b/c\:d
subset: slim
property_value: size "1" xsd:integer
property_value: seeAlso http://b/c
is_obsolete: true
colour: red {dc:creator="me"}
""",
        "default-namespace: space",
    )
    assert remarks(knowledge) == {
        "label 2-{1-methyl}é!": [],
        "id X:1": [],
        "hasAlternativeId X:0": [],
        'IAO_0000115 a "b"\n': ["hasDbXref A:1", "hasDbXref http://b/c,d", "source s"],
        'IAO_0000115 "never closed': [],
        "hasExactSynonym s": ["hasDbXref A:1", "hasSynonymType <ABBR>"],
        "hasRelatedSynonym old": [],
        "hasNarrowSynonym older": [],
        "hasDbXref not an identifier": [],
        "hasDbXref A:2": ["label two", "source s"],
        "hasDbXref https://b/c:d": [],
        "inSubset <slim>": [],
        "size 1": [],
        "seeAlso <c>": [],
        "deprecated true": [],
        "colour red": ["dc_creator me"],
        "hasOBONamespace space": [],
    }
    assert "IAO_0100001 <X_1>" in remarks(knowledge, "X_0")
    assert not knowledge.warnings


def test_the_header():
    header = """data-version: 2020\nremark: hello\nsaved-by: me\nsubsetdef: slim "Slim"
        property_value: licence http://b/c\ntreat-xrefs-as-is_a: Y"""
    knowledge = read("[Term]\nid: X:1\nxref: Y:1", header)
    assert (knowledge.iri, knowledge.version_iri) == (OBO + "t.owl", OBO + "t/2020/t.owl")
    assert {"comment hello", "saved-by me", "licence <c>"} <= set(
        map(shown, knowledge.ontology_annotations)
    )
    assert remarks(knowledge, "t#slim") == {"comment Slim": []}
    assert not knowledge.axioms


@pytest.mark.parametrize(
    "clauses",
    [
        ["SubClassOf(:X_1 :X_2) SubClassOf(:X_2 owl:Nothing)"],
        ["SubClassOf(:X_1", ":X_2)", "SubClassOf(:X_2 owl:Nothing)"],
        [rf"Prefix(:=<{OBO}X_>)\nOntology(\nSubClassOf(:1 :2)", "SubClassOf(:2 owl:Nothing))"],
        ["Ontology(SubClassOf(:X_1 :X_2))", "Ontology(SubClassOf(:X_2 owl:Nothing))"],
        ["Ontology(SubClassOf(:X_1 :X_2))", "SubClassOf(:X_2 owl:Nothing)"],
    ],
)
def test_embedded_axioms(clauses):
    header = "\n".join(f"owl-axioms: {clause}" for clause in clauses)
    assert axioms("", header) == {"X_1 SubClassOf X_2", "X_2 SubClassOf Nothing"}


def test_an_import_may_be_a_path(tmp_path):
    (tmp_path / "my imports").mkdir()
    (tmp_path / "my imports" / "b.obo").write_text("[Term]\nid: X:1\nis_a: X:2\n")
    (tmp_path / "a.obo").write_text("ontology: a\nimport: my imports/b.obo ! theirs\n")
    knowledge = elasp.load(tmp_path / "a.obo")
    assert (len(knowledge.axioms), knowledge.caveats) == (1, ())


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("[Term]\nid: X:1\nis_a: X:2 two", 6),
        ("[Term]\nid: X:1\nrelationship: X:2", 6),
        ('[Term]\nid: X:1\nis_a: X:2 {gci_relation="r"', 6),
        ("[Term]\nid: X:1\nTerm]\nid: X:2", 7),
        ("[Term]\nname: x\nis_a: X:2", 4),
        ("id: X:1\nis_a: X:2", 4),
        ("[Typedef]\nid: r\nis_transitive: yes", 6),
        ("owl-axioms: SubClassOf(:X_1)", 4),
    ],
)
def test_a_malformed_logical_line_is_refused(text, line):
    with pytest.raises(InputError) as caught:
        read(text)
    assert caught.value.line == line


def test_what_is_skipped_is_told():
    knowledge = read(
        '[Term]\nid: X:1\ndef: "a\nrange of b" []\nisa: X:2\n[Trem]\nid: X:3\nis_a: X:1'
    )
    assert [warning[:17] for warning in knowledge.warnings] == [
        "<stream>, line 7:",
        "<stream>, line 8:",
    ]
    assert "Did you mean is_a?" in knowledge.warnings[1]
    assert "line 9: OBO has no frames like" in knowledge.caveats[0]


TAGS = ["name", "def", "synonym", "xref", "comment", "subset", "property_value", "alt_id"]
TAGS += ["consider", "namespace", "odd"]
PIECES = [*'"[]{}\\!,=:é', " ", " ", "a", "X:1", "EXACT", "xsd:int", "rdfs:label", '"x"', "%", "<"]


@pytest.mark.parametrize("seed", range(40))
def test_any_remark_is_read_and_deferring_it_changes_nothing(seed):
    rng = random.Random(seed)

    def junk():
        values = ("".join(rng.choices(PIECES, k=rng.randrange(7))) for _ in range(8))
        return "".join(f"{rng.choice(TAGS)}: {value}\n" for value in values)

    frames = ("[Term]\nid: X:1\nis_a: X:2\n", "[Typedef]\nid: R:1\n", "[Instance]\nid: I:1\n")
    knowledge = read("".join(frame + junk() for frame in frames), junk())
    assert knowledge.axioms == (m.SubClassOf(m.Class(OBO + "X_1"), m.Class(OBO + "X_2")),)
    plain = m.KnowledgeBase(pickle.loads(pickle.dumps(knowledge)).sources)
    assert knowledge.signature == plain.signature
    assert knowledge.labels == plain.labels
    for property in plain.entities(m.AnnotationProperty):
        assert knowledge.annotation_assertions(property) == plain.annotation_assertions(property)
    written = elasp.load(io.StringIO(knowledge.serialize("functional")))
    assert written.sources.keys() >= plain.sources.keys()
