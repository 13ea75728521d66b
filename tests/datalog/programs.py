"""Seeded random Datalog programs over a small graph, and their least models found naively."""

import itertools
import random

from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, row_of
from elasp.datalog.equality import Equality
from elasp.datalog.evaluation import Evaluator
from elasp.datalog.rules import HornRule
from elasp.normalize.atoms import INDIVIDUAL, NAMED, Relation, Sort, X, Y, Z, variables
from elasp.normalize.normal_form import NormalForm

NODES = range(6)
W = Z - 1
STATED = [Relation(Sort.TOLD, symbol, 2) for symbol in range(2)]
DERIVED = [Relation(Sort.LINK, symbol, 2) for symbol in range(3)]
CLASSES = [Relation(Sort.MEMBER, symbol, 1) for symbol in range(2)]


def random_facts(chance):
    pairs = list(itertools.product(NODES, repeat=2))
    facts = {relation: set(chance.sample(pairs, 4)) for relation in STATED}
    facts |= {relation: set(chance.sample(NODES, 1)) for relation in CLASSES}
    return facts | {INDIVIDUAL: set(NODES), NAMED: set(chance.sample(NODES, 5))}


def random_rules(chance):
    """Mostly the shapes of closures. Some programs apply their recursion to named nodes only."""
    is_guarded = chance.random() < 0.3
    rules = [HornRule(t.of(X, Y), (chance.choice(STATED).of(X, Y),)) for t in DERIVED]
    for _ in range(chance.randint(2, 5)):
        t, (a, b) = chance.choice(DERIVED), chance.choices(CLASSES, k=2)
        e, f = chance.choices(STATED + DERIVED, k=2)
        head, *body = chance.choice(
            [
                (t.of(X, Z), t.of(X, Y), t.of(Y, Z)),
                (t.of(X, Z), t.of(X, Y), t.of(Y, Z)),
                (t.of(X, Y), t.of(Y, X)),
                (t.of(X, Y), e.of(Y, X)),
                (t.of(X, Z), e.of(X, Y), t.of(Y, Z)),
                (t.of(X, Z), t.of(X, Y), a.of(Y), e.of(Z, Y)),
                (t.of(X, W), e.of(X, Y), t.of(Y, Z), f.of(W, Z)),
                (t.of(X, Y), e.of(X, Y), f.of(Y, Z), e.of(Z, X)),
                (t.of(X, Y), a.of(X), e.of(X, Y)),
                (a.of(X), e.of(X, Y), b.of(Y)),
                (a.of(Y), e.of(X, Y)),
                (a.of(X), e.of(chance.choice(NODES), X), f.of(X, X)),
            ]
        )
        guards = [NAMED.of(v) for v in variables(*body)] * is_guarded
        rules.append(HornRule(head, tuple(dict.fromkeys([*body, *guards]))))
    return rules


def random_program(seed):
    chance = random.Random(seed)
    return chance, random_facts(chance), random_rules(chance)


def least_model(facts, rules):
    """Try every rule on every assignment until nothing changes."""
    model = {relation: set(facts.get(relation, ())) for relation in [*facts, *DERIVED]}
    size = None
    while size != (size := sum(map(len, model.values()))):
        for head, body, _ in rules:
            names = variables(*body)
            for values in itertools.product(NODES, repeat=len(names)):
                assignment = dict(zip(names, values, strict=True))
                if all(row_of(a.replacing(assignment).terms) in model[a.relation] for a in body):
                    model[head.relation].add(row_of(head.replacing(assignment).terms))
    return model


def evaluator(facts, executor=None):
    form, database = NormalForm([]), Database(lambda relation: facts.get(relation, ()))
    equality = Equality(database, form.terms, [])
    return database, Evaluator(database, equality, Builtins(form), Budget(), executor)
