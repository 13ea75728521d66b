"""Simple patterns are searched by `re`, which finds what the instructions find."""

from __future__ import annotations

import random

import pytest

from elasp.data import Unsupported
from elasp.data.regex.search import Searcher

ATOMS = [
    *"abB.-] }",
    r"\w",
    r"\S",
    r"\d",
    r"\.",
    r"\n",
    "[a-b]",
    r"[^a\]]",
    r"\p{Lu}",
    "é",
    "[a-z-[b]]",
]
REPEATS = ["", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,}?"]


def random_pattern(rng, depth=2):
    def piece():
        if depth and rng.random() < 0.3:
            return f"({rng.choice(['', '?:'])}{random_pattern(rng, depth - 1)})"
        return rng.choice("^$") if rng.random() < 0.1 else rng.choice(ATOMS) + rng.choice(REPEATS)

    branches = range(rng.choice([1, 1, 2]))
    return "|".join("".join(piece() for _ in range(rng.randrange(4))) for _ in branches)


@pytest.mark.parametrize("seed", range(4))
def test_both_searches_find_the_same_groups(seed):
    rng, compared = random.Random(seed), 0
    for _ in range(150):
        try:
            searcher = Searcher(pattern := random_pattern(rng), rng.choice(["", "s", "i"]))
        except Unsupported:
            continue
        compared += searcher.quick is not None
        for _ in range(8):
            text = "".join(rng.choices("aabbAB1_. ]\n\r", k=rng.randrange(7)))
            assert list(searcher.matches(text)) == list(searcher.stepwise(text)), (pattern, text)
    assert compared > 80


def test_a_pattern_that_would_backtrack_for_long_is_searched_stepwise():
    assert list(Searcher("a*" * 30 + "b", "").matches("a" * 60)) == []
    assert list(Searcher("(a|a)" * 40 + "b", "").matches("a" * 60)) == []
