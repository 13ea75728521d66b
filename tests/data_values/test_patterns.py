import itertools
import random
import re

import pytest
from data_values.notation import space

from elasp.data import TooLarge, Unsupported
from elasp.data.regex.matcher import matches
from elasp.data.regex.search import searcher

WORDS = ["".join(word) for n in range(5) for word in itertools.product("abc", repeat=n)]


def random_pattern(rng, depth, quantifiers):
    """A pattern that `re` reads alike. Engines differ on loops that can read nothing."""
    if not depth:
        return rng.choice(["a", "b", "c", "[ab]", "[^a]", "."])
    left, right = (random_pattern(rng, rng.randrange(depth), quantifiers) for _ in "lr")
    repeated = f"({left}){rng.choice(quantifiers)}"
    if re.fullmatch(left, "") and "*?" in quantifiers:
        repeated = left
    return rng.choice([left + right, f"({left}|{right})", f"({left}|)", repeated, repeated + right])


def test_automata_agree_with_re():
    rng = random.Random(2)
    quantifiers = ["?", "*", "+", "{2}", "{0,2}", "{2,}", "{0}"]
    for _ in range(200):
        wanted, unwanted = (random_pattern(rng, depth, quantifiers) for depth in (4, 2))
        matching = {word for word in WORDS if re.fullmatch(wanted, word)}
        assert {word for word in WORDS if matches(wanted, word)} == matching, wanted
        shortest = rng.randrange(4)
        expected = {w for w in matching if len(w) >= shortest and not re.fullmatch(unwanted, w)}
        values = space("string", pattern=wanted) - space("string", pattern=unwanted)
        values &= space("string", pattern="[a-c]*", minLength=shortest, maxLength=4)
        assert sorted(values.sample(1000)) == sorted(expected), (wanted, unwanted)
        for limit in (1, 3, 1000):
            assert values.count(limit) == min(limit, len(expected)), (wanted, unwanted)


def test_long_lengths_are_counted_as_they_would_be_one_by_one():
    values = space("string", pattern="x(aaa)*|(bbbbb)+|c{7}")
    for shortest, longest in [(0, 200), (40, 41), (97, 333), (7, 7)]:
        lengths = range(shortest, longest + 1)
        expected = sum((n % 3 == 1) + (n % 5 == 0 < n) + (n == 7) for n in lengths)
        bounded = values & space("string", minLength=shortest, maxLength=longest)
        assert bounded.count(10**6) == expected == len(bounded.sample(10**6))


def test_search_agrees_with_re():
    rng = random.Random(3)
    for _ in range(300):
        pattern = random_pattern(rng, 4, ["?", "*", "+", "{1,2}", "??", "*?", "+?", "{1,2}?"])
        pattern = rng.choice(["", "", "^"]) + pattern + rng.choice(["", "", "$"])
        for word in rng.sample(WORDS, 15):
            expected = re.search(pattern, word)
            found = next(searcher(pattern, "").matches(word), None)
            assert found == (expected and sum(expected.regs, ())), (pattern, word)


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        ("^a$", "^a$", "a"),
        ("[a-z-[aeiou]]", "b", "a"),
        ("[^a-z-[0]]", "1", "0"),
        (r"[-a][a-][\--/]", "--.", "--a"),
        (r"\d\D", "٣a", "a1"),
        (r"\w", "é", "_"),
        (r"\p{Lu}\P{L}", "É1", "Éa"),
        (r"\p{IsGreek}", "λ", "l"),
        (r"\i\c", "a-", "-a"),
        (r"[\s\d]\S", "\ta", "a "),
        (".", "😀", "\r"),
    ],
)
def test_the_dialect_is_xml_schemas(pattern, matching, other):
    values = space("string", pattern=pattern)
    assert matching in values and other not in values
    assert all(text in values for text in values.sample(30))


@pytest.mark.parametrize(
    "pattern",
    [
        *("(", ")", "[", "[]", "[b-a]", r"[a-\d]", "[[]", "*", "a**", "a{2,1}", "a{", "\\", r"\b"),
        *(r"\1", r"\p{Xx}", "(?=a)", "(a{1000}){1000}", "a{99999999999}", "(" * 99 + ")" * 99),
    ],
)
def test_unreadable_patterns_are_refused(pattern):
    with pytest.raises(Unsupported, match="cannot be used"):
        space("string", pattern=pattern)


def test_nested_loops_do_not_explode():
    assert not matches("(a+)+b", "a" * 2000)
    assert not list(searcher("(a+)+b", "").matches("a" * 2000))


def test_a_search_gives_up(monkeypatch):
    monkeypatch.setattr("elasp.data.regex.search.MOST_STEPS", 10_000)
    with pytest.raises(TooLarge):
        list(searcher(r"(a*)(a*)(a*)\1\2\3b", "").matches("a" * 200))
