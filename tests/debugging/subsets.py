"""The definitions, evaluated over all subsets, and small random ontologies to try them on."""

import random
from itertools import combinations

from generators import Generator
from notation import NAMESPACE

from elasp import model as m
from elasp.budget import Budget
from elasp.inference import decisions
from elasp.inference.hierarchy.unsatisfiable import unsatisfiable_among


def minimal_subsets(items, holds):
    """The minimal subsets with a monotone property."""
    found = []
    for size in range(len(items) + 1):
        for subset in map(frozenset, combinations(items, size)):
            if not any(smaller <= subset for smaller in found) and holds(sorted(subset)):
                found.append(subset)
    return set(found)


def minimal_among(sets):
    sets = set(sets)
    return {each for each in sets if not any(other < each for other in sets)}


def as_sets(conflicts):
    """The conflicts as a set of sets. None may come twice."""
    found = [frozenset(conflict) for conflict in conflicts]
    assert len(found) == len(set(found))
    return set(found)


def classes_of(axioms):
    found = m.signature(axioms) - {m.THING, m.NOTHING}
    return sorted(entity for entity in found if isinstance(entity, m.Class))


def unsatisfiable(axioms, classes=None):
    classes = classes_of(axioms) if classes is None else classes
    return list(unsatisfiable_among(axioms, classes, Budget())[0])


def all_mups(axioms, named):
    return minimal_subsets(axioms, lambda subset: unsatisfiable(subset, [named]))


def all_mips(axioms):
    return minimal_subsets(axioms, unsatisfiable)


def is_plainly_consistent(axioms):
    """Consistent, and within what the decision procedure decides."""
    verdict = decisions.is_consistent(axioms, Budget())
    return verdict.holds and not unsatisfiable_among(axioms, classes_of(axioms), Budget())[1]


def random_terminology(seed, size=7):
    """Acyclic ALC: each class is defined by those that come after it."""
    chance = random.Random(seed)
    classes = [m.Class(f"{NAMESPACE}C{n}") for n in range(size + 1)]
    roles = [m.ObjectProperty(NAMESPACE + name) for name in "rrs"]

    def expression(later, depth):
        if depth == 0 or chance.random() < 0.2:
            named = chance.choice(later[:3] + later[-1:] * 2)
            return chance.choice([named, named, m.Not(named)])
        kind = chance.choice([m.And, m.And, m.And, m.Or, m.Or, m.Some, m.Only])
        if kind in (m.And, m.Or):
            return kind((expression(later, depth - 1), expression(later, depth - 1)))
        return kind(chance.choice(roles), expression(later, depth - 1))

    owners = [chance.choice([n, n, n, n // 2]) for n in range(size)]
    return sorted({m.SubClassOf(classes[n], expression(classes[n + 1 :], 2)) for n in owners})


class TreeGenerator(Generator):
    """Axioms that labels decide alone or nearly so, and that often clash."""

    def __init__(self, seed):
        super().__init__(seed)
        self.roles = self.roles[: self.random.randint(1, 3)]

    def role(self):
        role = self.random.choice(self.roles)
        return m.Inverse(role) if self.random.random() < 0.35 else role

    def expression(self, depth=2):
        choice = self.random.choice
        if depth == 0 or self.random.random() < 0.25:
            return choice([self.named_class(), self.named_class(), m.Not(self.named_class())])

        def inner():
            return self.expression(depth - 1)

        return self.pick(
            lambda: choice([m.And, m.And, m.Or])((inner(), inner())),
            lambda: choice([m.And, m.And, m.Or])((inner(), inner())),
            lambda: m.Some(self.role(), inner()),
            lambda: m.Some(self.role(), inner()),
            lambda: m.Only(self.role(), inner()),
            lambda: choice([m.AtMost, m.AtMost, m.AtLeast, m.Exactly])(
                choice([1, 1, 2]), self.role(), choice([m.THING, m.THING, inner()])
            ),
        )

    def axiom(self):
        choice, role, named = self.random.choice, self.role, self.named_class
        return self.pick(
            *[lambda: m.SubClassOf(named(), self.expression())] * 6,
            lambda: m.SubClassOf(self.expression(1), self.expression(1)),
            lambda: m.EquivalentClasses((named(), self.expression(1))),
            lambda: m.DisjointClasses(self.several(named)),
            lambda: choice([m.Domain, m.Range])(role(), self.expression(1)),
            lambda: m.SubPropertyOf(role(), role()),
            lambda: choice([m.Functional, m.Functional, m.Transitive, m.Asymmetric])(role()),
        )


class ChainGenerator(TreeGenerator):
    """Long paths, and the chains, inverses and restrictions that read them."""

    def __init__(self, seed):
        super().__init__(seed)
        self.roles = Generator(seed).roles
        self.classes = self.classes[:2]

    def role(self):
        role = self.random.choice(self.roles)
        return m.Inverse(role) if self.random.random() < 0.15 else role

    def path(self, filler):
        for _ in range(self.random.randint(2, 4)):
            filler = m.Some(self.role(), filler)
        return filler

    def axiom(self):
        choice, role, (first, second) = self.random.choice, self.role, self.classes
        return self.pick(
            *[lambda: m.SubClassOf(first, m.And((self.path(second), m.Not(second))))] * 2,
            *[lambda: m.SubPropertyChainOf((role(), role()), role())] * 3,
            lambda: m.SubClassOf(first, m.Only(role(), m.Not(second))),
            lambda: m.SubClassOf(m.Some(role(), second), second),
            lambda: choice([m.Domain, m.Range])(role(), m.Not(choice(self.classes))),
            lambda: choice([m.EquivalentProperties, m.InverseProperties])((role(), role())),
            lambda: m.SubPropertyOf(role(), role()),
            lambda: choice([m.Transitive, m.Transitive, m.Symmetric, m.Functional])(role()),
        )


class CountingGenerator(TreeGenerator):
    """Horn axioms that give an element few values for a role, and limit their number."""

    def axiom(self):
        choice, role, named = self.random.choice, self.role, self.named_class
        return self.pick(
            *[lambda: m.SubClassOf(named(), m.Some(role(), named()))] * 4,
            *[lambda: m.DisjointClasses((named(), named()))] * 2,
            *[lambda: m.Functional(role())] * 2,
            lambda: m.SubClassOf(named(), named()),
            lambda: m.SubClassOf(named(), m.AtLeast(2, role(), named())),
            lambda: m.SubClassOf(named(), m.AtMost(1, role(), named())),
            lambda: choice([m.Domain, m.Range])(role(), named()),
            lambda: m.SubPropertyOf(role(), role()),
        )


def random_shallow_ontology(seed, size=7):
    """ALCH with every kind of axiom that the tableau absorbs. Most have no cycle that it minds."""
    chance = random.Random(seed)
    levels = [[m.Class(f"{NAMESPACE}{c}{n}") for c in "ABC"] for n in range(2)]
    roles = [m.ObjectProperty(NAMESPACE + name) for name in "rs"]

    def literal(level):
        named = chance.choice(levels[level])
        return chance.choice([named, named, m.Not(named)])

    def expression(level, depth=1):
        kind = chance.choice([None, m.And, m.Or, *[m.Some, m.Some, m.Only] * (level == 0)])
        if kind in (m.Some, m.Only):
            return kind(chance.choice(roles), expression(1, 0))
        if kind is None or depth == 0:
            return literal(level)
        return kind((expression(level, depth - 1), expression(level, depth - 1)))

    def axiom():
        level = chance.choice([0, 0, 1])
        (named, other), (role, another) = chance.sample(levels[level], 2), chance.sample(roles, 2)
        return chance.choice(
            [
                *(m.SubClassOf(named, expression(level)) for _ in range(5)),
                m.SubClassOf(named, other),
                m.SubClassOf(m.And((named, expression(level))), literal(level)),
                m.EquivalentClasses((named, chance.choice([other, expression(level)]))),
                m.DisjointClasses((named, chance.choice([other, other, expression(level)]))),
                m.DisjointClasses(tuple(levels[level])),
                m.Domain(role, expression(0)),
                m.Range(role, expression(1)),
                chance.choice([m.SubPropertyOf(role, another), m.EquivalentProperties(roles)]),
            ]
        )

    return sorted({axiom() for _ in range(size)})


def random_axioms(generator, size):
    return sorted({generator.axiom() for _ in range(size)})
