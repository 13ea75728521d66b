"""Small ontologies for tests: written out in text, or drawn at random."""

import random
import re

from elasp import model as m
from elasp.merging.fixpoint import merge
from elasp.ontology import Ontology
from elasp.results.rule_wording import RuleWording

NS = "http://example.org/t#"
CLASSES = [m.Class(NS + name) for name in "ABCDEF"]
INDIVIDUALS = [m.NamedIndividual(NS + name) for name in "abc"]
P, Q = m.ObjectProperty(NS + "p"), m.ObjectProperty(NS + "q")
X, Y, Z = map(m.Variable, "xyz")


def ontology(*lines):
    """Rules and Manchester axioms. Capitals name classes, p to r links, and a to e individuals."""
    classes = {m.Class(NS + name) for name in re.findall(r"\b[A-Z]\d*\b", " ".join(lines))}
    names = [
        *sorted(classes),
        *(m.NamedIndividual(NS + name) for name in "abcde"),
        *(m.ObjectProperty(NS + name) for name in "pqr"),
        m.DataProperty(NS + "age"),
    ]
    declared = Ontology(dict.fromkeys(map(m.Declaration, names), "<test>"), prefixes={"": NS})
    rules = [line for line in lines if "->" in line]
    return declared.with_axioms(*(line for line in lines if "->" not in line)).with_rules(*rules)


def merged(*lines, **options):
    """The merged rules as text, with their unions spelt out."""
    merging = merge(ontology(*lines), **options)
    assert not merging.caveats
    words = RuleWording(merging)
    return [words.show(words.spelt_out(rule)) for rule in merging.rules]


def random_ontology(seed, rich=False):
    """Rules over few shapes, so that many merge. Unless `rich`, truth tables can decide it."""
    chance = random.Random(seed)
    pick = chance.choice

    def some(count):
        return tuple(chance.sample(CLASSES, count))

    def case():
        kinds = [pick(CLASSES)] * 8 + [m.And(some(2)), m.Not(pick(CLASSES))]
        return pick(kinds + [m.Some(P, pick(CLASSES)), m.Only(P, pick(CLASSES))] * rich)

    def either():
        return m.Or(tuple(case() for _ in range(pick([2, 2, 3]))))

    def axiom():
        kinds = [
            m.SubClassOf(case(), pick(CLASSES)),
            m.SubClassOf(pick(CLASSES), either()),
            m.DisjointClasses(some(2)),
            m.Range(P, either()),
            m.SubClassOf(pick(CLASSES), m.Only(P, either())),
            m.DisjointUnion(pick(CLASSES), some(2)),
            m.ClassAssertion(case(), pick(INDIVIDUALS)),
        ]
        return pick(kinds + [m.SubClassOf(pick(CLASSES), m.Some(P, either()))] * rich)

    contexts = [
        [],
        [m.PropertyAtom(P, (X, Y))],
        [m.PropertyAtom(P, (X, Y))],
        [m.PropertyAtom(P, (X, Y)), m.PropertyAtom(P, (X, Z))],
        [m.PropertyAtom(P, (X, Y)), m.PropertyAtom(Q, (Y, X))],
    ]
    contexts = [pick(contexts)] * 4 + [pick(contexts)]

    def rule():
        body = [*pick(contexts), *(m.ClassAtom(c, (X,)) for c in some(pick([1, 1, 1, 2])))]
        terms = m.variables(*body)
        if chance.random() < 0.2:
            body.append(m.ClassAtom(pick(CLASSES[:2]), (pick(terms),)))

        def conclusion():
            if rich and chance.random() < 0.15:
                return m.PropertyAtom(Q, (pick(terms), pick(terms)))
            return m.ClassAtom(pick(CLASSES[2:]), (pick([Y, *terms] if Y in terms else terms),))

        sizes = pick([[1]] * 8 + [[2], [1, 1], []])
        head = tuple(tuple(conclusion() for _ in range(size)) for size in sizes)
        chance.shuffle(body)
        renaming = dict(zip((X, Y, Z), chance.sample((X, Y, Z), 3), strict=True))
        if chance.random() < 0.15:
            renaming[pick(terms)] = pick(INDIVIDUALS)
        return m.Rule(tuple(body), head).replace(renaming.get)

    axioms = [
        *map(m.Declaration, [*CLASSES, *INDIVIDUALS]),
        *(m.ClassAssertion(either(), pick(INDIVIDUALS)) for _ in range(pick([1, 2, 3]))),
        *(m.PropertyAssertion(pick([P, P, Q]), *chance.choices(INDIVIDUALS, k=2)) for _ in "1234"),
        *(axiom() for _ in range(pick([0, 1, 2, 3]))),
        *(rule() for _ in range(chance.randint(3, 6))),
    ]
    return Ontology(dict.fromkeys(axioms, "<test>"), prefixes={"": NS})
