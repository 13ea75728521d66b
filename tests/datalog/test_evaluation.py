"""Evaluation, rewriting and maintenance against the naive least model."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from datalog.programs import (
    CLASSES,
    DERIVED,
    NODES,
    STATED,
    evaluator,
    least_model,
    random_facts,
    random_program,
    random_rules,
)

from elasp.asp import solver
from elasp.datalog import evaluation, maintenance
from elasp.datalog.rewriting import Rewriter
from elasp.datalog.rules import Auxiliaries, HornRule
from elasp.normalize.atoms import Relation, Sort, X, Y, Z

EVERYTHING = [*DERIVED, *CLASSES]
ANSWER = Relation(Sort.HOLDS, 0, 2)


def rewriter(rules):
    return Rewriter(rules, Auxiliaries(), lambda _: True)


def agrees(database, model, relations=EVERYTHING):
    return {r: database[r] for r in relations} == {r: model[r] for r in relations}


@pytest.mark.parametrize("seed", range(40))
def test_strata_packed_facts_and_shared_work_give_the_least_model(seed, monkeypatch):
    monkeypatch.setattr(solver, "_PACK_FROM", 0)
    monkeypatch.setattr(solver, "_NUMBERS_IN_A_PACK", 4)
    monkeypatch.setattr(evaluation, "SHARE_FROM", 0)
    _, facts, rules = random_program(seed)
    with ThreadPoolExecutor(2) as pool:
        database, derive = evaluator(facts, pool if seed % 2 else None)
        assert derive.evaluate(rules, EVERYTHING)
    assert agrees(database, least_model(facts, rules))


@pytest.mark.parametrize("seed", range(100, 200))
def test_a_rewritten_program_derives_the_same_goal(seed):
    _, facts, rules = random_program(seed)
    model = least_model(facts, rules)
    for goal in EVERYTHING:
        (rewritten := rewriter(rules)).require([goal])
        database, derive = evaluator(facts)
        derive.evaluate(rewritten.rules, [goal])
        assert agrees(database, model, [goal])


@pytest.mark.parametrize("seed", range(200, 300))
def test_a_question_with_constants_gets_the_rows_that_have_them(seed):
    chance, facts, rules = random_program(seed)
    relation, (one, other) = chance.choice(DERIVED), chance.choices(NODES, k=2)
    rows = least_model(facts, rules)[relation]
    for terms in ((one, Y), (X, other), (one, other)):
        rewritten = rewriter(rules)
        rewritten.require_from_constants(HornRule(ANSWER.of(*terms), (relation.of(*terms),)))
        database, derive = evaluator(facts)
        derive.evaluate(rewritten.rules, [ANSWER])
        fits = {r for r in rows if all(t < 0 or t == n for t, n in zip(terms, r, strict=True))}
        assert database[ANSWER] == fits


@pytest.mark.parametrize("seed", range(300, 360))
def test_maintained_rows_are_those_of_a_fresh_evaluation(seed, monkeypatch):
    chance, facts, rules = random_program(seed)
    database, derive = evaluator(facts)
    derive.evaluate(rules, EVERYTHING)
    for round_ in range(4):
        gone = {r: set(chance.sample(sorted(facts[r]), 1)) for r in (*STATED, *CLASSES)}
        for relation, rows in gone.items():
            assert rows <= database[relation]
            facts[relation] -= rows
        assert derive.retract(gone, lambda relation, row: row in facts.get(relation, ()))
        with monkeypatch.context() as patch:
            patch.setattr(maintenance, "MAX_MATCHES", 5 if round_ == 2 else 10**6)
            new = {r: rows for r, rows in random_facts(chance).items() if r in gone}
            derive.insert(new)
            facts.update({relation: facts[relation] | rows for relation, rows in new.items()})
            rules += random_rules(chance)[-1:]
            derive.evaluate(rules, EVERYTHING)
        assert agrees(database, least_model(facts, rules))


def test_a_question_about_one_node_does_not_make_the_whole_closure():
    edge, closure = STATED[0], DERIVED[0]
    rules = [
        HornRule(closure.of(X, Y), (edge.of(X, Y),)),
        HornRule(closure.of(X, Z), (closure.of(X, Y), closure.of(Y, Z))),
    ]
    rewritten = rewriter(rules)
    rewritten.require_from_constants(HornRule(ANSWER.of(0, Y), (closure.of(0, Y),)))
    database, derive = evaluator({edge: {(node, node + 1) for node in range(500)}})
    derive.evaluate(rewritten.rules, [ANSWER])
    assert len(database[ANSWER]) == 500
    assert max(len(database[rule.head.relation]) for rule in rewritten.rules) == 500
