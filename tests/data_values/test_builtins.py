import random

import pytest
from data_values.notation import value

from elasp.data import TooLarge, Unsupported, literal_of, value_of
from elasp.data.builtins import BUILTINS, can_evaluate, evaluate, needs_no_prefix
from elasp.model import SWRLB

_ = None


def solutions(name, *written):
    arguments = [None if w is None else value(w) for w in written]
    assert can_evaluate(SWRLB + name, [argument is not None for argument in arguments])
    return evaluate(SWRLB + name, arguments)


def row(*written):
    return tuple(map(value, written))


RESULTS = [
    ("add", "0.3^^decimal", "0.1^^decimal", "0.2^^decimal"),
    ("add", 2**64 + 3, 2**64, 1, 2),
    ("add", "2.5^^double", "1^^float", "1.5^^double"),
    ("add", "16777216^^float", "16777216^^float", 1),
    ("subtract", "NaN^^double", "INF^^double", "INF^^double"),
    ("multiply", "24^^float", "2^^float", 12),
    ("multiply", "INF^^float", "3e38^^float", 10**400),
    ("divide", "22.857142857142857143^^decimal", 160, 7),
    ("divide", "-0.666666666666666667^^decimal", 2, -3),
    ("divide", "0.0333333333333333333^^decimal", "0.1^^decimal", 3),
    ("divide", f"0.{'0' * 30}{'3' * 18}^^decimal", 1, 3 * 10**30),
    ("divide", f"1/{2**70}^^rational", 1, 2**70),
    ("divide", "1/21^^rational", "1/3^^rational", 7),
    ("divide", "3/7^^rational", 1, "7/3^^rational"),
    ("integerDivide", 0, 3 * 10**30 - 1, 3 * 10**30),
    ("pow", "0.111111111111111111^^decimal", 3, -2),
    ("pow", "9/49^^rational", "7/3^^rational", -2),
    ("divideDayTimeDuration", "0.142857142857142857^^decimal", "P1D^^duration", "P7D^^duration"),
    ("divideYearMonthDuration", "0.666666666666666667^^decimal", "P8M^^duration", "P1Y^^duration"),
    ("divide", 2, 6, 3),
    ("divide", "-INF^^double", 1, "-0^^double"),
    ("divide", "NaN^^float", "0^^float", 0),
    ("integerDivide", -3, -7, 2),
    ("integerDivide", 3, "7.5^^double", 2),
    ("mod", -1, -7, 2),
    ("mod", "0.9^^decimal", "4.5^^decimal", "1.2^^decimal"),
    ("mod", "NaN^^double", "1^^double", 0),
    ("pow", 2**100, 2, 100),
    ("pow", "0.125^^decimal", 2, -3),
    ("pow", -1, -1, 10**50 + 1),
    ("pow", 1, 0, 0),
    ("pow", "3^^double", 9, "0.5^^decimal"),
    ("pow", "8^^float", "2^^float", 3),
    ("pow", "NaN^^double", -1, "0.5^^double"),
    ("pow", "-INF^^double", "-10^^double", 999),
    ("pow", "INF^^double", "0^^double", -1),
    ("unaryMinus", "-0^^float", "0^^float"),
    ("unaryPlus", 1, 1),
    ("abs", "0.5^^decimal", "-0.5^^decimal"),
    ("ceiling", "-0^^double", "-0.5^^double"),
    ("floor", "2^^double", "2.7^^double"),
    ("floor", -3, "-2.1^^decimal"),
    ("round", -2, "-2.5^^decimal"),
    ("round", "0^^double", "0.49999999999999994^^double"),
    ("round", "INF^^float", "INF^^float"),
    ("roundHalfToEven", 2, "2.5^^decimal"),
    ("roundHalfToEven", 35600, "35612.25^^decimal", -2),
    ("roundHalfToEven", "3.2^^double", "3.24^^double", 1),
    ("sin", "0^^double", 0),
    ("cos", "1^^double", "0^^float"),
    ("tan", "NaN^^double", "INF^^double"),
    ("booleanNot", "false^^boolean", "true^^boolean"),
    ("stringConcat", "a1-2.5true", "a@en", 1, "-2.5^^decimal", "1^^boolean"),
    ("stringConcat", "100 1.0E6", "100^^double", " ", "1e6^^float"),
    ("substring", "234", "12345", "1.5^^decimal", "2.6^^double"),
    ("substring", "12", "12345", 0, 3),
    ("substring", "12", "12345", "0.49999999999999994^^double", 3),
    ("substring", "345", "12345", "3"),
    ("substring", "", "12345", "-INF^^double", "INF^^double"),
    ("substring", "12345", "12345", -42, "INF^^double"),
    ("stringLength", 2, "a😀"),
    ("normalizeSpace", "a b\xa0", "\t a \n b\xa0 "),
    ("upperCase", "STRASSE", "Straße@de"),
    ("lowerCase", "ab", "aB"),
    ("translate", "AAA", "--aaa--", "aa-", "AB"),
    ("substringBefore", "t", "tattoo", "attoo"),
    ("substringBefore", "", "tattoo", "x"),
    ("substringAfter", "too", "tattoo", "tat"),
    ("substringAfter", "tattoo", "tattoo", ""),
    ("replace", "ba", "aaa", "aa", "b"),
    ("replace", "*c*bra", "abracadabra", "a.*?a", "*"),
    ("replace", "b$a0", "ab", "(a)(b)|(c)", r"$2$3$4\$$10"),
    ("replace", "x-x", "a-A", "a", "x", "i"),
    ("resolveURI", "http://a/g?y", "../../g?y", "http://a/b/c#d"),
    ("resolveURI", "http://a/b/^^anyURI", ".", "http://a/b/c^^anyURI"),
    ("resolveURI", "http://a/b?q#s", "#s", "http://a/b?q"),
    ("resolveURI", "http://a/g", "g", "http://a"),
    ("resolveURI", "http://a/b#g", "g", "http://a/b#"),
    ("resolveURI", "urn:g", "urn:g", "http://a/"),
    ("anyURI", "ftp://h:21/p?q#f", "ftp", "h", 21, "p", "q", "#f"),
    ("anyURI", "urn:a:b", "urn", "", "", "a:b", "", ""),
    ("date", "2024-02-29^^date", 2024, 2, 29),
    ("date", "2024-02-29Z^^date", 2024, 2, 29, "+00:00"),
    ("time", "01:02:03.1-05:30^^time", 1, 2, "3.1^^double", "-05:30"),
    ("dateTime", "2024-02-29T01:02:03^^dateTime", 2024, 2, 29, 1, 2, 3, ""),
    ("yearMonthDuration", "P3Y^^duration", 1, 24),
    ("yearMonthDuration", "-P1Y2M^^duration", -1, 2),
    ("dayTimeDuration", "P1DT1H^^duration", 0, 24, 60, 0),
    ("addYearMonthDurations", "P1Y2M^^duration", "P1Y^^duration", "P1M^^duration", "P1M^^duration"),
    ("subtractYearMonthDurations", "-P11M^^duration", "P1M^^duration", "P1Y^^duration"),
    ("multiplyYearMonthDuration", "P6Y9M^^duration", "P2Y11M^^duration", "2.3^^double"),
    ("divideYearMonthDurations", "P1Y11M^^duration", "P2Y11M^^duration", "1.5^^decimal"),
    ("addDayTimeDurations", "P1DT1S^^duration", "P1D^^duration", "PT1S^^duration"),
    ("subtractDayTimeDurations", "PT23H^^duration", "P1D^^duration", "PT1H^^duration"),
    ("multiplyDayTimeDurations", "PT4H33M^^duration", "PT2H10M^^duration", "2.1^^double"),
    ("divideDayTimeDuration", "PT0.333333333S^^duration", "PT1S^^duration", 3),
    ("divideDayTimeDuration", 24, "P1D^^duration", "PT1H^^duration"),
    ("subtractDates", "P5DT7H^^duration", "2000-10-15-05:00^^date", "2000-10-10+02:00^^date"),
    ("subtractTimes", "-PT1H^^duration", "11:00:00^^time", "12:00:00Z^^time"),
    ("addYearMonthDurationToDate", "2000-02-29Z^^date", "2000-01-31Z^^date", "P1M^^duration"),
    ("subtractYearMonthDurationFromDate", "1999-02-28^^date", "2000-02-29^^date", "P1Y^^duration"),
    ("addDayTimeDurationToDate", "2000-01-02^^date", "2000-01-01^^date", "PT47H^^duration"),
    ("subtractDayTimeDurationFromDate", "1999-12-31^^date", "2000-01-01^^date", "PT1S^^duration"),
    ("addDayTimeDurationToTime", "01:00:00Z^^time", "23:00:00Z^^time", "P1DT2H^^duration"),
    ("subtractDayTimeDurationFromTime", "23:00:00^^time", "01:00:00^^time", "PT2H^^duration"),
]
EARLIER, LATER = "2000-01-31T12:00:00Z^^dateTime", "2001-01-31T12:00:00Z^^dateTime"
RESULTS += [
    ("addYearMonthDurationToDateTime", LATER, EARLIER, "P1Y^^duration"),
    ("addDayTimeDurationToDateTime", LATER, EARLIER, "P366D^^duration"),
    ("subtractYearMonthDurationFromDateTime", EARLIER, LATER, "P1Y^^duration"),
    ("subtractDayTimeDurationFromDateTime", EARLIER, LATER, "P366D^^duration"),
    ("subtractDateTimesYieldingDayTimeDuration", "P366D^^duration", LATER, EARLIER),
    ("subtractDateTimesYieldingYearMonthDuration", "-P1Y^^duration", EARLIER, LATER),
    (
        "subtractDateTimesYieldingYearMonthDuration",
        *("P11M^^duration", LATER.replace("Z", "+00:01"), EARLIER),
    ),
]


@pytest.mark.parametrize("case", RESULTS, ids=lambda case: case[0])
def test_results_are_computed_and_confirmed(case):
    name, result, *inputs = case
    assert solutions(name, _, *inputs) == [row(result, *inputs)]
    assert solutions(name, result, *inputs) == [row(result, *inputs)]
    assert solutions(name, "something else", *inputs) == []


@pytest.mark.parametrize(
    ("holds", "case"),
    [
        (True, ("equal", 1, "1^^double")),
        (True, ("equal", "0.1^^decimal", "0.1^^float")),
        (False, ("equal", "0.1^^double", "0.1^^float")),
        (True, ("equal", "0^^float", "-0^^float")),
        (False, ("equal", "NaN^^float", "NaN^^float")),
        (True, ("notEqual", "NaN^^float", "NaN^^float")),
        (True, ("notEqual", 1, "true^^boolean")),
        (True, ("notEqual", "a@en", "a@de")),
        (True, ("equal", "12:00:00Z^^time", "13:00:00+01:00^^time")),
        (True, ("lessThan", 2**64, 2**64 + 1)),
        (False, ("lessThan", 1, "2")),
        (True, ("lessThan", "B", "a")),
        (True, ("lessThan", "false^^boolean", "true^^boolean")),
        (False, ("lessThanOrEqual", "NaN^^double", 1)),
        (True, ("greaterThan", "2000-01-02^^date", "2000-01-01Z^^date")),
        (False, ("greaterThan", LATER, "2000-01-01Z^^date")),
        (True, ("greaterThan", "P1M^^duration", "P27D^^duration")),
        (False, ("greaterThanOrEqual", "P1M^^duration", "P30D^^duration")),
        (False, ("equal", "P400Y^^duration", "P146097D^^duration")),
        (True, ("greaterThanOrEqual", "P1D^^duration", "PT24H^^duration")),
        (True, ("add", "3^^double", 1, 2)),
        (True, ("stringEqualIgnoreCase", "aB", "Ab")),
        (True, ("contains", "abc@en", "b")),
        (False, ("contains", 123, "2")),
        (True, ("containsIgnoreCase", "aBc", "bC")),
        (True, ("startsWith", "urn:a^^anyURI", "urn")),
        (False, ("endsWith", "ab", "a")),
        (True, ("matches", "abc", "b")),
        (False, ("matches", "abc", "^b")),
        (True, ("matches", "a\nb", "^b$", "m")),
        (True, ("matches", "a\nb", "a.b", "s")),
        (True, ("matches", "abAB", r"(?i)^([A-B]+)\1$")),
        (True, ("tokenize", "b", "a b", " ")),
        (False, ("tokenize", "c", "a b", " ")),
        (True, ("date", "2024-02-29Z^^date", 2024, 2, 29)),
        (False, ("date", "2024-02-29Z^^date", 2024, 2, 28)),
    ],
)
def test_tests(holds, case):
    assert solutions(*case) == [row(*case[1:])] * holds


@pytest.mark.parametrize(
    ("case", "found"),
    [
        (("equal", _, "a"), ["a"]),
        (("equal", 1, _), [1]),
        (("booleanNot", "true^^boolean", _), ["false^^boolean"]),
        (("add", 10, 1, _, 2), [7]),
        (("subtract", 1, _, 2), [3]),
        (("subtract", 1, 5, _), [4]),
        (("unaryMinus", 1, _), [-1]),
        (("date", "-0044-03-15^^date", _, 3, _, _), [-44, 15, ""]),
        (("time", "01:02:03.5+02:00^^time", _, _, _, _), [1, 2, "3.5^^decimal", "+02:00"]),
        (("dateTime", LATER, _, _, _, _, _, _, "+00:00"), [2001, 1, 31, 12, 0, 0]),
        (("yearMonthDuration", "-P14M^^duration", _, _), [-1, -2]),
        (("dayTimeDuration", "PT25H61S^^duration", _, _, _, _), [1, 1, 1, 1]),
        (("anyURI", "x://[::1]/p?q^^anyURI", *[_] * 6), ["x", "[::1]", "", "/p", "q", ""]),
        (("anyURI", "x://h:1#f", *[_] * 6), ["x", "h", "1", "", "", "f"]),
    ],
)
def test_other_arguments_can_be_found(case, found):
    filling = iter(found)
    assert solutions(*case) == [row(*(next(filling) if w is None else w for w in case[1:]))]


def test_tokenize_gives_each_token_once():
    assert [token for token, *_ in solutions("tokenize", _, "b, a,,b", ", ?")] == ["b", "a", ""]


@pytest.mark.parametrize(
    "case",
    [
        ("equal", _, "NaN^^double"),
        ("add", _, "1", 1),
        ("add", "1^^double", _, "INF^^double"),
        ("divide", _, 1, 0),
        ("mod", _, 1, 0),
        ("integerDivide", _, "1^^double", 0),
        ("pow", _, 0, -1),
        ("replace", _, "a", "b*", "c"),
        ("replace", _, "a", "a", "$"),
        ("tokenize", _, "", " "),
        ("resolveURI", _, "a", "b"),
        ("date", _, 2023, 2, 29),
        ("date", _, 2023, 10**30, 1),
        ("date", "2023-01-01^^date", _, 2, _),
        ("time", _, -1, 0, 0),
        ("time", _, 1, 0, 0, "CET"),
        ("addDayTimeDurations", _, "P1M^^duration"),
        ("divideDayTimeDuration", _, "P1D^^duration", 0),
    ],
)
def test_undefined_results_give_no_solution(case):
    assert solutions(*case) == []


def test_binding_patterns():
    assert needs_no_prefix("add") and not needs_no_prefix("length")
    assert not can_evaluate(SWRLB + "add", [True, False, False])
    assert not can_evaluate(SWRLB + "multiply", [True, False, True])
    assert not can_evaluate(SWRLB + "lessThan", [False, True])
    assert not can_evaluate(SWRLB + "date", [False, True, True, False])
    assert not can_evaluate(SWRLB + "abs", [True] * 3)


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("pow", [2, 10**20]),
        ("multiply", [10**6000] * 2),
        ("roundHalfToEven", [1, 10**20]),
        ("stringConcat", ["a" * 600_000] * 2),
        ("replace", ["a" * 2000, "a", "b" * 2000]),
    ],
)
def test_enormous_results_are_refused(name, inputs):
    with pytest.raises(TooLarge):
        evaluate(SWRLB + name, [None, *inputs])


def test_an_unreadable_pattern_is_not_taken_for_a_mismatch():
    with pytest.raises(Unsupported):
        solutions("matches", "a", "a(?=b)")


def test_any_arguments_give_well_formed_solutions_or_a_refusal():
    rng = random.Random(4)
    pool = list(dict.fromkeys(value(w) for case in RESULTS for w in case[1:]))
    for iri, builtin in BUILTINS.items():
        examples = [row(*case[1:]) for case in RESULTS if SWRLB + case[0] == iri]
        for _ in range(300):
            arguments = list(rng.choice(examples or [rng.choices(pool, k=builtin.least)]))
            arguments[rng.randrange(len(arguments))] = rng.choice(pool)
            arguments[rng.choice([0, rng.randrange(len(arguments))])] = rng.choice([None, None, 1])
            if not can_evaluate(iri, [argument is not None for argument in arguments]):
                continue
            try:
                found = evaluate(iri, arguments)
            except (TooLarge, Unsupported):
                continue
            for solution in found:
                reread = tuple(value_of(literal_of(v)) for v in solution)
                assert reread == solution and list(map(type, reread)) == list(map(type, solution))
                assert evaluate(iri, solution) == [solution], (iri, arguments)
