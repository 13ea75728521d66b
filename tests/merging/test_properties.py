"""Merging on random knowledge bases, against truth tables and against merging pair by pair."""

from functools import cache

import pytest
from merging.small import random_ontology
from merging.truth_tables import Table, answers, entails, merge_by_pairs

from elasp import model as m
from elasp.budget import Budget
from elasp.data.safety import check_safety
from elasp.merging.fixpoint import merge
from elasp.merging.forms import plain_rule
from elasp.merging.subsumption import subsumed, subsumes
from elasp.results.rule_wording import RuleWording

SEEDS = range(30)


@cache
def merging_of(seed, all_pairs):
    return merge(random_ontology(seed), all_pairs=all_pairs)


def models_of(merging):
    return Table(merging.original.axioms, merging.unions).forward(merging.rules)


@pytest.mark.parametrize("all_pairs", [False, True])
def test_each_merged_rule_is_safe_and_entailed_by_its_sources(all_pairs):
    count = 0
    for seed in SEEDS:
        merging = merging_of(seed, all_pairs)
        for rule, sources in list(merging.sources.items())[:3]:
            check_safety(rule)
            assert entails(sources, rule, merging.unions), seed
            count += 1
    assert count > 15


def test_forward_is_within_merged_and_merged_within_certain():
    gains = 0
    for seed in range(80):
        merging = merging_of(seed, False)
        table = Table(merging.original.axioms)
        forward, merged = answers(table.forward()), answers(models_of(merging))
        assert forward <= merged <= answers(table.certain()), seed
        gains += forward != merged
    assert gains


def test_merging_for_the_ontologys_unions_loses_nothing_to_all_pairs():
    for seed in SEEDS:
        assert models_of(merging_of(seed, False)) == models_of(merging_of(seed, True)), seed


def test_all_pairs_is_the_fixpoint_of_merging_two_rules_at_a_time():
    tried = 0
    for seed in range(60):
        knowledge = random_ontology(seed)
        names = m.signature(knowledge.rules)
        if len(knowledge.rules) == 3 and not any(isinstance(n, m.NamedIndividual) for n in names):
            expected = Table(knowledge.axioms).forward(merge_by_pairs(knowledge.rules))
            assert models_of(merging_of(seed, True)) == expected, seed
            tried += 1
    assert tried > 4


def test_the_index_finds_the_subsumptions_that_comparing_all_pairs_does():
    budget, dropped = Budget(), 0
    for seed in SEEDS:
        merging = merging_of(seed, True)
        given = [*merging.original.rules, *map(RuleWording(merging).spelt_out, merging.rules[:8])]
        given += random_ontology(seed + 1000).rules
        rules = [plain_rule(rule.body, rule.head) for rule in given]
        gone = subsumed(rules, 0, budget)
        kept = [index for index in range(len(rules)) if index not in gone]
        assert not any(subsumes(rules[a], rules[b], budget) for a in kept for b in kept if a != b)
        assert all(entails([rules[by]], rules[index], {}) for index, by in gone.items()), seed
        dropped += len(gone)
    assert dropped > 4
