"""Small terminologies, random ones, and their fixpoints evaluated as the definitions say."""

import random

from elasp.budget import Budget
from elasp.cycles.graph import description_graph
from elasp.cycles.terminology import ELTerminology
from elasp.inference.answers import Classification
from elasp.model import (
    THING,
    And,
    Class,
    Declaration,
    EquivalentClasses,
    KnowledgeBase,
    ObjectProperty,
    Some,
    SubClassOf,
)

NS = "http://example.org/"


def concept(part):
    return Class(NS + part) if isinstance(part, str) else part


def both(*parts):
    return And(tuple(map(concept, parts))) if len(parts) > 1 else concept(parts[0])


def some(role, *parts):
    return Some(ObjectProperty(NS + role), both(*parts))


def defined(name, *parts):
    return EquivalentClasses((concept(name), both(*parts)))


def below(name, *parts):
    return SubClassOf(concept(name), both(*parts))


def knowledge_of(*axioms):
    return KnowledgeBase(dict.fromkeys(axioms, "test.ofn"), prefixes={"": NS})


def graph_of(*axioms):
    terminology = ELTerminology(knowledge_of(*axioms))
    assert not terminology.misfits
    return description_graph(terminology, Budget())


def node_of(graph, name):
    return next(node for node, names in enumerate(graph.names) if concept(name) in names)


def pairs(found):
    """The subsumptions of a classification, such as "A<B"."""
    return {
        f"{sub.iri.removeprefix(NS)}<{sup.iri.removeprefix(NS)}"
        for sub, above in found.subsumers.items()
        for sup in above
    }


def empty(found):
    return {name.iri.removeprefix(NS) for name in found.unsatisfiable}


class RandomTerminology:
    """Definitions as a map from names to bodies, and the same as axioms."""

    def __init__(self, seed, acyclic=False):
        self._random = rng = random.Random(seed)
        self._roles = "rs"[: rng.randint(1, 2)]
        primitives = [concept(f"P{i}") for i in range(rng.randint(1, 3))]
        names = [concept(f"D{i}") for i in range(rng.randint(1, 8))]
        self.names, self.bodies = primitives + names, {}
        self.axioms = [Declaration(name) for name in self.names]
        for index, name in enumerate(names):
            usable = primitives + (names[:index] if acyclic else names)
            kind = rng.random()
            if kind < 0.15:
                self.bodies[name] = rng.choice([*primitives, *names[:index], THING])
                self.axioms.append(defined(name, self.bodies[name]))
            elif kind < 0.35:
                conditions = [self._body(usable, 2) for _ in range(rng.randint(1, 2))]
                self.bodies[name] = both(Class(name.iri + "-prime"), *conditions)
                self.axioms += [below(name, condition) for condition in conditions]
            else:
                self.bodies[name] = both(self._body(usable, 2), THING)
                self.axioms.append(defined(name, self.bodies[name]))
        rng.shuffle(self.axioms)

    def _body(self, usable, depth):
        rng, parts = self._random, []
        for _ in range(rng.choice([1, 1, 2, 3])):
            if depth and rng.random() < 0.55:
                nested = self._body(usable, depth - 1)
                filler = rng.choice([nested, rng.choice(usable), rng.choice([*usable, THING])])
                parts.append(some(rng.choice(self._roles), filler))
            else:
                parts.append(rng.choice(usable))
        return both(*parts)

    def evaluated(self, semantics):
        """The hierarchy, by iterating the definitions on their canonical interpretation.

        Its elements are the expressions themselves. If A ⋢ B, the element A is in A and not in B.
        """
        parts = {THING, *self.names, *(p for body in self.bodies.values() for p in body.walk())}
        domain = {part for part in parts if not isinstance(part, ObjectProperty)}
        conjuncts = {element: self._conjuncts(element) for element in domain}

        def members(expression, extension):
            if isinstance(expression, And):
                return set.intersection(*(members(o, extension) for o in expression.operands))
            if isinstance(expression, Some):
                links = {
                    Some(expression.property, f) for f in members(expression.filler, extension)
                }
                return {element for element in domain if links & conjuncts[element]}
            if expression in extension:
                return extension[expression]
            return {e for e in domain if expression == THING or expression in conjuncts[e]}

        extension, previous = dict.fromkeys(self.bodies, domain if semantics == "gfp" else set()), 0
        while extension != previous:
            previous = extension
            extension = {name: members(body, previous) for name, body in self.bodies.items()}
        of = {name: members(name, extension) for name in [THING, *self.names]}
        subsumers = {
            sub: frozenset(sup for sup in self.names if sup != sub and of[sub] <= of[sup])
            for sub in of
            if of[sub]
        }
        return Classification(True, subsumers, frozenset(name for name in of if not of[name]))

    def _conjuncts(self, element):
        found, todo = set(), [element]
        while todo:
            if (part := todo.pop()) not in found:
                found.add(part)
                todo += part.operands if isinstance(part, And) else [self.bodies.get(part, part)]
        return found
