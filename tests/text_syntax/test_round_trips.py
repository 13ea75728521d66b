"""What is written reads back the same, and mutated text raises only ElaspError."""

import random
from contextlib import suppress

import pytest
from generators import Generator, random_knowledge, without_anonymous_labels

from elasp import model as m
from elasp.errors import ElaspError
from elasp.syntax.common.names import Names
from elasp.syntax.functional.writer import functional, write_functional
from elasp.syntax.manchester.axioms import parse_axiom, parse_expression
from elasp.syntax.manchester.writer import manchester, write_manchester
from elasp.syntax.swrl.reader import read_rules
from elasp.syntax.swrl.writer import write_rules
from elasp.syntax.syntaxes import read_document

SEEDS = range(30)
WRITERS = {"ofn": write_functional, "omn": write_manchester}


def statements(knowledge):
    return {a for a in without_anonymous_labels(knowledge) if not isinstance(a, m.Declaration)}


def rules_only(seed):
    make = Generator(seed, awkward=True)
    return m.KnowledgeBase({make.rule(beyond_swrl=True): "random" for _ in range(8)})


def test_the_generator_reaches_every_construct():
    def leaves(kind):
        return {leaf for sub in kind.__subclasses__() for leaf in leaves(sub)} or {kind}

    bases = [random_knowledge(seed, rules="any") for seed in SEEDS]
    parts = [p for k in bases for p in (*k.sources, *k.ontology_annotations)]
    made = {type(inner) for part in parts for inner in part.walk()}
    made.add(m.InactiveRule)  # No syntax spells it: loading makes it of a rule.
    assert made == {
        kind for kind in leaves(m.Structure) if kind.__module__.startswith("elasp.model")
    }


@pytest.mark.parametrize("syntax", WRITERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_documents_read_back(syntax, seed):
    written = random_knowledge(seed, awkward=True)
    read = read_document(WRITERS[syntax](written), syntax, "file").knowledge
    assert statements(read) == statements(written)
    assert sorted(read.annotations.values()) == sorted(written.annotations.values())
    assert (read.iri, read.ontology_annotations) == (written.iri, written.ontology_annotations)
    assert read.signature >= written.signature
    assert not read.caveats + read.warnings


@pytest.mark.parametrize("seed", SEEDS)
def test_one_line_axioms_read_back(seed):
    knowledge = random_knowledge(seed, awkward=True, rules="any")
    names = Names(knowledge)
    for axiom in knowledge.sources:
        line = manchester(axiom, names.short)
        assert line.isprintable()
        assert functional(axiom).isprintable()
        assert parse_axiom(line, names) == axiom, line


@pytest.mark.parametrize("seed", SEEDS)
def test_rules_read_back_with_or_without_an_ontology(seed):
    written = rules_only(seed)
    for scope in (m.KnowledgeBase({}), random_knowledge(seed + 1, awkward=True, rules=None)):
        assert read_rules(write_rules(written), "file", scope).rules == written.rules


def as_owl_xml(text):
    import pyhornedowl

    return pyhornedowl.open_ontology_from_string(text, "ofn").save_to_string("owx")


def plain_enough_for_horned(seed):
    """Less the legal axioms that py-horned-owl refuses."""
    knowledge = random_knowledge(seed, annotations=False)

    def refused(part):
        if isinstance(part, m.PropertyAtom) and isinstance(part.property, m.DataProperty):
            return not isinstance(part.terms[0], m.Variable)
        return isinstance(part, m.InverseProperties) and any(
            type(r) is m.Inverse for r in part.pair
        )

    kept = (axiom for axiom in knowledge.sources if not any(map(refused, axiom.walk())))
    return m.KnowledgeBase(dict.fromkeys(kept, "random"))


@pytest.mark.parametrize("seed", SEEDS)
def test_owl_xml_from_another_writer_gives_the_same_axioms(seed):
    written = plain_enough_for_horned(seed)
    read = read_document(as_owl_xml(write_functional(written)), "owx", "file").knowledge
    assert without_anonymous_labels(read) == set(written.sources)


def mutants(text, seed, count):
    chance = random.Random(seed)
    words = text.split()
    junk = [
        *"()[]{}<>\"'\\,:^|?@#=&\n\x00\ud800é",
        "->",
        " not ",
        " inverse ",
        "_:",
        "-1",
        "9" * 5000,
    ]
    for _ in range(count):
        mutant = text
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(mutant) + 1)
            end = start + chance.choice([0, 0, 1, 3, 12, 40, len(mutant)])
            inserted = chance.choice(["", chance.choice(junk), f" {chance.choice(words)} "])
            mutant = mutant[:start] + inserted + mutant[end:]
        yield mutant


@pytest.mark.parametrize("syntax", ["ofn", "omn", "owx"])
@pytest.mark.parametrize("seed", range(8))
def test_mutated_documents_are_read_or_refused_with_a_place(syntax, seed):
    if syntax == "owx":
        text = as_owl_xml(write_functional(plain_enough_for_horned(seed)))
    else:
        text = WRITERS[syntax](random_knowledge(seed, size=10, awkward=True))
    for mutant in mutants(text, seed, 60):
        try:
            knowledge = read_document(mutant, syntax, "file", "http://example.org/base").knowledge
        except ElaspError as error:
            assert (error.file, bool(error.line), bool(error.cure)) == ("file", True, True)
        else:
            assert all(map(functional, knowledge.sources))


@pytest.mark.parametrize("seed", range(8))
def test_mutated_rules_are_read_or_refused_with_a_place(seed):
    scope = random_knowledge(seed, awkward=True)
    for mutant in mutants(write_rules(rules_only(seed)), seed, 40):
        try:
            knowledge = read_rules(mutant, "file", scope)
        except ElaspError as error:
            assert (error.file, bool(error.line)) == ("file", True)
        else:
            assert all(map(functional, knowledge.sources))


@pytest.mark.parametrize("seed", range(8))
def test_mutated_lines_raise_only_our_errors(seed):
    knowledge = random_knowledge(seed, awkward=True, rules="any")
    names = Names(knowledge)
    for axiom in knowledge.sources:
        for mutant in mutants(manchester(axiom, names.short), seed, 8):
            for parse in (parse_axiom, parse_expression):
                with suppress(ElaspError):
                    assert functional(parse(mutant, names))
