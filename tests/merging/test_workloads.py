"""Rules over an ontology's own unions, blurred data, and what each engine finds there."""

import csv
import io
import shlex
import subprocess
import sys

import pytest
from merging.test_results import EXAMPLES, PARENTS

import elasp
from elasp import experiments
from elasp import model as m
from elasp.experiments.clock import cpu_seconds
from elasp.experiments.coverings import coverings
from elasp.experiments.owl_rl import as_inclusions
from elasp.merging.fixpoint import merge
from elasp.syntax.common.names import Names
from elasp.syntax.manchester.writer import manchester

PETS = EXAMPLES / "pets.ttl"
NAMES = """Prefix: : <http://example.org/>
    Ontology: Class: A Class: B Class: C ObjectProperty: p DataProperty: d
    Individual: a Individual: b"""


def small(*axioms):
    return elasp.load(io.StringIO(NAMES)).with_axioms(*axioms)


def shown(ontology, items):
    return [manchester(item, Names(ontology).short) for item in items]


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    ("axiom", "cases"),
    [
        ("C EquivalentTo A or B", ["A", "B"]),
        ("C SubClassOf p some C and (A or B)", ["A", "B"]),
        ("DisjointUnion(:C :A :B)", ["A", "B"]),
        ("p Domain A or B", ["A", "B"]),
        ("p Range A or B", ["A", "B"]),
        ("a Type A or (B or C)", ["A", "B", "C"]),
        ("C SubClassOf p only (A or B)", ["A", "B"]),
        ("A EquivalentTo C and not B", ["A", "B"]),
        ("C SubClassOf p only {a, b}", ["p value a", "p value b"]),
        ("A or B SubClassOf C", None),
        ("C SubClassOf d some (xsd:integer or xsd:string)", None),
    ],
)
def test_the_unions_that_leave_a_case_open_are_found(axiom, cases):
    ontology = small(axiom)
    assert [shown(ontology, each) for each in coverings(ontology)] == ([cases] if cases else [])


def test_the_seed_decides_the_workload():
    pets = elasp.load(PETS)
    first, again, other = (experiments.workload(pets, blur=0.5, seed=n).axioms for n in (1, 1, 2))
    assert first == again != other


def test_blurring_only_weakens_and_a_larger_share_only_adds():
    pets = elasp.load(PETS)
    made = [set(experiments.workload(pets, "own", blur=share).axioms) for share in (0, 0.5, 1)]
    lost = [set(pets.axioms) - axioms for axioms in made]
    assert list(map(len, lost)) == [0, 3, 6]
    assert lost[1] < lost[2]
    assert len(added := made[2] - set(pets.axioms)) == 6
    assert elasp.Reasoner(pets).entails(list(added))


@pytest.mark.parametrize("seed", range(3))
def test_a_sample_is_connected_and_keeps_all_that_is_said_within_it(seed):
    path = [f"Individual: i{n} Types: A Facts: p i{n + 1}" for n in range(20)]
    whole = small(*path, "Individual: i20 Types: A", "DifferentIndividuals(:i0 :i9 :i10 :i20)")
    whole = whole.without(map(m.Declaration, whole.entities(m.NamedIndividual)))
    part = experiments.workload(whole, "own", individuals=5, seed=seed)
    kinds = [type(axiom) for axiom in part.axioms]
    assert len(part.individual_iris) == kinds.count(m.ClassAssertion) == 5
    assert kinds.count(m.PropertyAssertion) == 4
    assert elasp.Reasoner(whole).entails(list(part.axioms))


def test_an_ontology_without_data_gets_invented_individuals(tmp_path):
    small("C EquivalentTo A or B").write(file := tmp_path / "schema.ofn")
    rows = experiments.measure_workload(files=file, individuals=10, blur=0.3)
    assert (rows[0]["invented"], rows[0]["blurred"]) == (10, 3)
    assert column(rows, "answers") == [7, 10, 10, 10]


@pytest.mark.parametrize(
    ("shape", "blur", "answers"),
    [
        ("direct", 0, [6, 8, 8, 8]),
        ("direct", 1, [0, 8, 8, 8]),
        ("linked", 0, [6, 8, 8, 8]),
        ("uneven", 0, [6, 6, 8, 8]),
        ("own", 0, [0, 0, 0, 0]),
    ],
)
def test_merging_wins_back_kim_and_pip_unless_the_cases_are_uneven(shape, blur, answers):
    rows = experiments.measure_workload(files=PETS, shape=shape, blur=blur)
    assert column(rows, "semantics") == ["forward", "merged", "certain", "certain+merged"]
    assert column(rows, "answers") == answers


def test_an_ontologys_own_rules_are_judged_by_their_heads():
    rows = experiments.measure_workload(files=PARENTS, shape="own")
    assert rows[2]["answers"] - rows[1]["answers"] == 1  # Carer(Kim)
    assert (rows[0]["rules"], rows[1]["merged_rules"]) == (4, 1)


def test_a_second_workload_has_goals_of_its_own():
    twice = experiments.workload(experiments.workload(elasp.load(PETS)))
    assert len({rule.head for rule in twice.rules}) == 4


@pytest.mark.parametrize(
    "bad", [{"shape": "round"}, {"blur": 2}, {"unions": 0}, {"individuals": 0}]
)
def test_a_bad_parameter_is_bad_input(bad):
    with pytest.raises(elasp.InputError, match=next(iter(bad))):
        experiments.workload(elasp.load(PETS), **bad)


def test_the_clock_counts_a_child_while_it_runs_and_after():
    work = "import time\nwhile time.process_time() < 0.2: pass\nprint(flush=True)\ninput()"
    start = cpu_seconds()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", work], **pipes) as child:
        child.stdout.readline()
        running = cpu_seconds() - start
        child.communicate(b"\n")
    assert min(running, cpu_seconds() - start) > 0.15


@pytest.mark.parametrize(
    ("rule", "axiom"),
    [
        ("A(?x) ^ p(?x, ?y) -> B(?y)", "inverse p some A SubClassOf B"),
        ("p(?x, a) ^ A(?x) -> B(?x)", "A and p value a SubClassOf B"),
        ("p(?x, ?y) ^ p(?y, ?x) -> B(?x)", None),
        ("p(?x, ?x) -> B(?x)", None),
        ("A(?x) ^ C(?y) -> B(?x)", None),
        ("A(?x) ^ p(?x, ?y) -> p(?y, ?x)", None),
        ("d(?x, ?v) ^ swrlb:lessThan(?v, 3) -> B(?x)", None),
    ],
)
def test_only_a_tree_shaped_rule_rolls_up(rule, axiom):
    [parsed] = small().with_rules(rule).rules
    assert as_inclusions(parsed) == (axiom and list(small(axiom).axioms))


@pytest.mark.parametrize(("shape", "answers"), [("linked", [6, 8]), ("uneven", [6, 6])])
def test_owlrl_gains_what_merged_semantics_does(shape, answers):
    pytest.importorskip("owlrl")
    rows = experiments.measure_peer(files=PETS, shape=shape)
    assert column(rows, "answers") == answers
    assert column(rows, "wrong") == column(rows, "rules_left_out") == [0, 0]


def test_any_command_can_be_the_peer():
    forward = "-m elasp materialize --rule-semantics forward --format json"
    rows = experiments.measure_peer(files=PETS, peer=f"{shlex.quote(sys.executable)} {forward}")
    assert column(rows, "recall") == [0.75, 1]


def test_a_peer_that_runs_out_of_time_has_no_answers():
    peer = shlex.join([sys.executable, "-c", "import time; time.sleep(60)"])
    rows = experiments.measure_peer(files=PETS, peer=peer, timeout=0.1)
    assert {(row["finished"], row["answers"]) for row in rows} == {(False, None)}


@pytest.mark.parametrize("peer", ["", "no-such-peer", shlex.join([sys.executable, "-c", "pass"])])
def test_a_peer_that_does_not_answer_is_bad_input(peer):
    with pytest.raises(elasp.InputError, match="peer"):
        experiments.measure_peer(files=PETS, peer=peer)


def test_the_study_reports_each_ontology_although_one_fails(tmp_path):
    for library in ("pandas", "matplotlib", "owlrl"):
        pytest.importorskip(library)
    ontologies = [tmp_path / "missing.owl", PETS, "+".join(map(str, PARENTS))]
    options = ["--quick", "--blur", "0", "--peer", "owlrl", "-o", tmp_path]
    command = [sys.executable, EXAMPLES / "study.py", *ontologies, *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "missing.owl" in done.stderr

    def table(name):
        return list(csv.DictReader((tmp_path / name).read_text().splitlines()))

    assert [(row["ontology"], row["shape"], row["verdict"]) for row in table("summary.csv")] == [
        ("pets", "direct", "merging wins back 100%"),
        ("pets", "linked", "merging wins back 100%"),
        ("pets", "uneven", "merging wins nothing"),
        ("parents", "own", "merging wins nothing"),
    ]
    assert column(table("peer-summary.csv"), "gained") == ["2", "2", "0", "0"]
    assert len(table("runs.csv")) == 1 + 4 * 4
    for picture in ("recall.png", "time.png"):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("axiom", "shortcut"),
    [
        ("a Type A or B", "a Type A_or_B"),
        ("C SubClassOf p some C and (A or B)", "C SubClassOf A_or_B"),
        ("C EquivalentTo A or B", "C SubClassOf A_or_B"),
        ("DisjointUnion(:C :A :B)", "C SubClassOf A_or_B"),
        ("p Range A or B", "p Range A_or_B"),
        ("a Type A or B or C", None),
        ("A or B SubClassOf C", None),
    ],
)
def test_a_stated_union_has_an_entailed_shortcut_to_its_name(axiom, shortcut):
    merging = merge(small(axiom).with_rules("A(?x) -> H(?x)", "B(?x) -> H(?x)"), all_pairs=True)
    added = list(set(merging.with_shortcuts.axioms) - set(merging.knowledge.axioms))
    assert shown(merging.knowledge, added) == ([shortcut] if shortcut else [])
    assert elasp.Reasoner(merging.knowledge).entails(added)
