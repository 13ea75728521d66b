"""Seeded random knowledge bases in OWL 2 DL, small enough for a brute-force model finder.

The properties p and q are simple. Only s and t take part in chains, and these stay regular.
"""

import random

from notation import iri

from elasp import model as m

CLASSES = [m.Class(iri(name)) for name in "ABCD"]
SIMPLE = [m.ObjectProperty(iri(name)) for name in "pq"]
CHAINED = [m.ObjectProperty(iri(name)) for name in "st"]
DATA = [m.DataProperty(iri(name)) for name in "de"]
INDIVIDUALS = [m.NamedIndividual(iri(name)) for name in "abc"]
NUMBERS = [m.Literal(str(number), m.XSD + "integer") for number in range(4)]
FEATURES = ("inverse", "counting", "nominals", "chains", "self", "data", "rules", "keys")


def number_range(low, high):
    facets = (
        m.Facet(m.XSD + "minInclusive", NUMBERS[low]),
        m.Facet(m.XSD + "maxInclusive", NUMBERS[high]),
    )
    return m.DatatypeRestriction(m.Datatype(m.XSD + "integer"), facets)


class World:
    """Draws from a random choice of the features, so that each meets the others often."""

    def __init__(self, seed, without=(), most=2, disjunctive_rules=True):
        self.random = random.Random(seed)
        self.features = {f for f in FEATURES if self.random.random() < 0.5 and f not in without}
        self.most, self.disjunctive_rules = most, disjunctive_rules
        self.choice = self.random.choice

    def knowledge(self, *more, size=(3, 9)):
        axioms = [self.axiom() for _ in range(self.random.randint(*size))]
        axioms += [self.assertion() for _ in range(self.random.randint(2, 6))]
        names = [*CLASSES, *SIMPLE, *CHAINED, *DATA, *INDIVIDUALS]
        return m.KnowledgeBase(
            dict.fromkeys([*map(m.Declaration, names), *axioms, *more], "random")
        )

    def pick(self, *options):
        """One of the (feature, weight, maker) options whose feature is on."""
        allowed = [o for o in options if o[0] is None or o[0] in self.features]
        return self.random.choices([o[2] for o in allowed], [o[1] for o in allowed])[0]()

    def flip(self, property):
        is_inverse = "inverse" in self.features and self.random.random() < 0.35
        return m.Inverse(property) if is_inverse else property

    def simple(self):
        return self.flip(self.choice(SIMPLE))

    def role(self):
        return self.flip(self.choice(SIMPLE + CHAINED * ("chains" in self.features)))

    def name(self):
        return self.choice(CLASSES)

    def individual(self):
        return self.choice(INDIVIDUALS)

    def data_range(self):
        low = self.random.randrange(4)
        return self.pick(
            (None, 4, lambda: number_range(low, self.random.randrange(low, 4))),
            (None, 2, lambda: m.OneOf(self.random.sample(NUMBERS, self.random.randint(1, 2)))),
            (None, 1, lambda: m.Not(self.data_range())),
            (None, 1, lambda: m.ANY_LITERAL),
        )

    def expression(self, depth=2):
        if depth == 0 or self.random.random() < 0.25:
            return m.Not(self.name()) if self.random.random() < 0.2 else self.name()

        def inner():
            return self.expression(depth - 1)

        def bound(property, filler):
            kind = self.choice([m.AtLeast, m.AtMost, m.AtMost, m.Exactly])
            return kind(self.random.randint(1, self.most), property, filler)

        return self.pick(
            (None, 2, lambda: m.And((inner(), inner()))),
            (None, 2, lambda: m.Or((inner(), inner()))),
            (None, 1, lambda: m.Not(inner())),
            (None, 4, lambda: m.Some(self.role(), inner())),
            (None, 3, lambda: m.Only(self.role(), inner())),
            ("counting", 4, lambda: bound(self.simple(), self.choice([m.THING, inner()]))),
            ("nominals", 1, lambda: m.OneOf(self.random.sample(INDIVIDUALS, self.choice([1, 2])))),
            ("nominals", 1, lambda: m.HasValue(self.role(), self.individual())),
            ("self", 1, lambda: m.HasSelf(self.simple())),
            (
                "data",
                2,
                lambda: self.choice([m.Some, m.Only])(self.choice(DATA), self.data_range()),
            ),
            ("data", 1, lambda: bound(self.choice(DATA), self.data_range())),
        )

    def chain(self):
        s, t = CHAINED
        return self.choice(
            [
                m.Transitive(self.choice(CHAINED)),
                m.SubPropertyChainOf((self.simple(), self.simple()), s),
                m.SubPropertyChainOf((s, self.simple()), s),
                m.SubPropertyChainOf((self.simple(), s), s),
                m.SubPropertyChainOf((self.flip(s), self.simple(), self.flip(s)), t),
                m.SubPropertyChainOf((t, self.flip(s)), t),
                m.SubPropertyOf(self.simple(), self.choice(CHAINED)),
                m.SubPropertyOf(self.flip(s), t),
            ]
        )

    def axiom(self):
        p, q = SIMPLE
        return self.pick(
            (None, 8, lambda: m.SubClassOf(self.name(), self.expression())),
            (None, 4, lambda: m.SubClassOf(self.expression(), self.expression(1))),
            (None, 3, lambda: m.EquivalentClasses((self.name(), self.expression()))),
            (None, 1, lambda: m.DisjointClasses(self.random.sample(CLASSES, 2))),
            (None, 1, lambda: self.choice([m.Domain, m.Range])(self.role(), self.expression(1))),
            (None, 1, lambda: m.SubPropertyOf(self.simple(), self.simple())),
            ("counting", 2, lambda: m.Functional(self.simple())),
            ("chains", 6, self.chain),
            (
                "self",
                1,
                lambda: self.choice([m.Reflexive, m.Irreflexive, m.Asymmetric])(self.simple()),
            ),
            ("self", 1, lambda: m.DisjointProperties((self.flip(p), q))),
            ("data", 1, lambda: m.Range(self.choice(DATA), self.data_range())),
            ("data", 1, lambda: m.Functional(self.choice(DATA))),
            ("data", 1, lambda: self.choice([m.SubPropertyOf(*DATA), m.DisjointProperties(DATA)])),
            ("keys", 1, lambda: m.HasKey(self.name(), [self.choice(SIMPLE + DATA)])),
            ("rules", 6, self.rule),
        )

    def assertion(self):
        x, y = self.individual(), self.individual()
        return self.pick(
            (None, 4, lambda: m.ClassAssertion(self.name(), x)),
            (None, 3, lambda: m.ClassAssertion(self.expression(), x)),
            (None, 5, lambda: m.PropertyAssertion(self.role(), x, y)),
            ("nominals", 1, lambda: m.NegativePropertyAssertion(self.role(), x, y)),
            ("counting", 1, lambda: m.DifferentIndividuals(self.random.sample(INDIVIDUALS, 2))),
            ("counting", 0.3, lambda: m.SameIndividual(self.random.sample(INDIVIDUALS, 2))),
            ("data", 3, lambda: m.PropertyAssertion(self.choice(DATA), x, self.choice(NUMBERS))),
        )

    def rule(self):
        x, y, z = map(m.Variable, "xyz")

        def atom(variables):
            one, other = self.choice(variables), self.choice(variables)
            return self.pick(
                (None, 6, lambda: m.ClassAtom(self.name(), (one,))),
                (None, 4, lambda: m.PropertyAtom(self.choice(SIMPLE + CHAINED), (one, other))),
                (None, 1, lambda: m.ClassAtom(self.expression(1), (one,))),
                ("counting", 1, lambda: self.choice([m.SameAtom, m.DifferentAtom])((one, other))),
                ("data", 1, lambda: m.PropertyAtom(self.choice(DATA), (one, self.choice(NUMBERS)))),
            )

        body = [atom([x, y, z]) for _ in range(self.random.randint(1, 3))]
        count = self.choice([1, 1, 1, 2, 0] if self.disjunctive_rules else [1])
        return m.Rule(tuple(body), tuple((atom(m.variables(*body)),) for _ in range(count)))
