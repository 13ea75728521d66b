import operator
import random
import re
from fractions import Fraction

import pytest
from data_values.notation import data_range, iri, literal, space, value

from elasp.data import (
    EVERYTHING,
    IllTyped,
    Unsupported,
    is_supported,
    opaque_space,
    singleton,
    space_of,
)
from elasp.data.values import URI, Double, Moment, Tagged
from elasp.model import And, Datatype, DatatypeRestriction, Facet, Not, OneOf, Or

MANY = 10**30
NOON = "2000-01-01T12:00:00"
FROM_NOON = space("dateTime", minInclusive=NOON + "Z^^dateTime")


def between(name, low, high):
    return space(name, minInclusive=f"{low}^^{name}", maxInclusive=f"{high}^^{name}")


@pytest.mark.parametrize(
    ("values", "size"),
    [
        (space("boolean"), 2),
        (space("long"), 2**64),
        (space("nonNegativeInteger") & space("nonPositiveInteger"), 1),
        (space("integer", minExclusive="0.5^^decimal", maxExclusive="7/2^^rational"), 3),
        (space("decimal", minInclusive="1/3^^rational", maxInclusive="1/3^^rational"), 0),
        (between("rational", "1/3", "1/3"), 1),
        (space("real", minInclusive=0, maxInclusive=0) - space("rational"), 0),
        (space("real", minInclusive=0, maxInclusive=1) - space("rational"), MANY),
        (between("rational", "1/3", "1/2") - space("decimal"), MANY),
        (space("float"), 2**32 - 2**24 + 3),
        (space("float") & space("double") | space("float") & space("real"), 0),
        (space("float", minExclusive="0^^float", maxExclusive="1.4e-45^^float"), 0),
        (between("float", 0, 0), 2),
        (between("float", 1, 2), 2**23 + 1),
        (space("double") - between("double", "-INF", "INF"), 1),
        (space("double", maxInclusive="NaN^^double"), 0),
        (space("double", minInclusive=1, maxExclusive=2), 2**52),
        (space("hexBinary", maxLength=2), 1 + 256 + 256**2),
        (space("hexBinary", length=10**12), MANY),
        (space("hexBinary") & space("base64Binary") | space("anyURI") & space("string"), 0),
        (space("string", length=0), 1),
        (space("string", length=1), 0x110000 - 0x800 - 3),
        (space("string", minLength=3, maxLength=2), 0),
        (space("string", minLength=10**12, maxLength=10**13), MANY),
        (space("string", pattern="(ab)*", maxLength=10**12), 10**12 // 2 + 1),
        (space("string", pattern="(ab)*", length=10**12 + 1), 0),
        (space("string", pattern="a*b*", length=50), 51),
        (space("anyURI", pattern="[a-c]{2}"), 9),
        (space("language", maxLength=1), 52),
        (space("language") - space("NCName") | space("NCName") - space("Name"), 0),
        (space("Name") - space("NMTOKEN") | space("NMTOKEN") - space("token"), 0),
        (space("token") - space("normalizedString"), 0),
        (space("PlainLiteral", length=0), MANY),
        (space("PlainLiteral") - space("string") - space("langString"), 0),
        (space("langString") - space("PlainLiteral", langRange="*"), 0),
        (space("langString", langRange="de-CH") - space("langString", langRange="de"), 0),
        (space("langString", langRange="de") & space("langString", langRange="en"), 0),
        (space("langString", langRange="de") & space("langString", langRange="*-ch"), MANY),
        (between("dateTime", NOON, NOON), 1),
        (between("dateTime", NOON + "Z", NOON + "Z"), 2 * 14 * 60 + 1),
        (between("dateTime", NOON, NOON + ".001"), MANY),
        (between("dateTime", NOON + "Z", "2000-01-02T16:00:00Z") - space("dateTimeStamp"), 0),
        (between("dateTime", NOON + "Z", "2000-01-02T16:00:01Z") - space("dateTimeStamp"), MANY),
        (between("time", "00:00:00Z", "00:00:00Z"), 14 * 60 + 1),
        (between("date", "2000-01-01", "2000-01-02"), 2),
        (between("date", "2000-01-01+12:00", "2000-01-01+12:00"), 2),
        (between("gYear", "2000", "2001"), 2),
        (space("gMonthDay"), 366 * (2 * 14 * 60 + 2)),
        (space("gMonth") | space("gDay"), (12 + 31) * (2 * 14 * 60 + 2)),
        (space("yearMonthDuration") & space("dayTimeDuration"), 1),
        (between("yearMonthDuration", "-P1Y", "P1M"), 14),
        (between("yearMonthDuration", "P0M", "P0M"), 1),
        (between("dayTimeDuration", "P1D", "PT24H"), 1),
        (space("duration") - space("yearMonthDuration") - space("dayTimeDuration"), MANY),
        (space("XMLLiteral"), MANY),
        (~EVERYTHING, 0),
    ],
)
def test_sizes(values, size):
    assert values.count(MANY) == size
    assert values.is_empty() == (size == 0)
    assert (values & ~values).is_empty() and (~(values | ~values)).is_empty()


@pytest.mark.parametrize(
    "values",
    [
        *map(space, ["real", "float", "negativeInteger", "NCName", "langString", "XMLLiteral"]),
        *map(
            space, ["dateTimeStamp", "time", "gYear", "gDay", "base64Binary", "yearMonthDuration"]
        ),
        space("real", minExclusive=0, maxExclusive="0.001^^decimal") - space("rational"),
        space("rational", maxExclusive=-5) - space("decimal"),
        space("duration") - space("yearMonthDuration") - space("dayTimeDuration"),
        space("langString", langRange="de", length=2) - space("langString", langRange="*-a"),
        between("date", "2000-01-01Z", "2000-01-01-01:00"),
        opaque_space(iri("unknown")) - singleton(value("1^^unknown")),
    ],
)
def test_samples_are_distinct_members(values):
    members = values.sample(100)
    assert len(set(members)) == len(members) == values.count(100) > 0
    assert all(member in values and member not in ~values for member in members)


@pytest.mark.parametrize(
    ("written", "values", "expected"),
    [
        ("-0^^float", space("float", minInclusive="0^^float"), True),
        ("0^^float", space("float", minExclusive="-0^^float"), False),
        ("NaN^^float", space("float", minInclusive="-INF^^float"), False),
        ("0.1^^float", space("float", maxInclusive="0.1^^decimal"), True),
        ("a@de-Latn-CH", space("PlainLiteral", langRange="DE-ch"), True),
        ("a@de-x-CH", space("PlainLiteral", langRange="de-CH"), False),
        ("a@den", space("PlainLiteral", langRange="de"), False),
        ("a", space("PlainLiteral", langRange="*"), False),
        ("ab@en", space("PlainLiteral", pattern="a.", length=2), True),
        ("2000-01-02T02:00:00^^dateTime", FROM_NOON, False),
        ("2000-01-02T02:00:01^^dateTime", FROM_NOON, True),
        (NOON + "Z^^dateTime", space("dateTime", maxInclusive=NOON + "^^dateTime"), False),
        ("1^^unknown", ~space("string"), True),
        ("1^^unknown", opaque_space(iri("unknown")), True),
        ("1^^unknown", opaque_space("urn:other"), False),
    ],
)
def test_membership(written, values, expected):
    assert (value(written) in values) == expected


@pytest.mark.parametrize(
    "refused",
    [
        data_range("unknown"),
        data_range("integer", pattern="1"),
        data_range("decimal", totalDigits=2),
        data_range("integer", minInclusive="1^^float"),
        data_range("string", minInclusive=1),
        data_range("string", length=-1),
        data_range("string", langRange="en"),
        data_range("string", pattern="("),
        data_range("PlainLiteral", langRange="e n"),
        data_range("dateTime", minInclusive="2000-01-01^^date"),
        data_range("duration", minInclusive="P1D^^duration"),
    ],
)
def test_what_cannot_be_decided_is_refused(refused):
    with pytest.raises(Unsupported):
        space_of(refused, {})


def test_malformed_literals_in_ranges_are_ill_typed():
    with pytest.raises(IllTyped):
        space("integer", minInclusive="one^^integer")


def test_definitions_unfold():
    small, tiny = Datatype("urn:small"), Datatype("urn:tiny")
    definitions = {small: data_range("byte"), tiny: And([small, data_range("negativeInteger")])}
    assert space_of(Or([small, tiny]), definitions).count(MANY) == 256
    assert is_supported(iri("byte")) and not is_supported(small.iri)
    with pytest.raises(Unsupported, match="defined by itself"):
        space_of(small, {small: Not(tiny), tiny: small})
    with pytest.raises(Unsupported, match="no facets"):
        space_of(DatatypeRestriction(small, [Facet(iri("minInclusive"), literal(1))]), definitions)


def test_a_huge_alphabet_is_past_the_budget():
    with pytest.raises(Unsupported, match="too costly"):
        space("string", pattern="".join(map(chr, range(0x4E00, 0x6000)))).is_empty()


def test_a_whole_fraction_is_an_integer():
    assert Fraction(4, 2) in space("byte")


def test_membership_needs_no_automaton_but_emptiness_has_a_budget():
    values = space("string", pattern="[ab]*a[ab]{30}")
    assert "a" * 31 in values and (values & singleton("b" * 31)).is_empty()
    with pytest.raises(Unsupported, match="too costly"):
        values.is_empty()


# The slow twin: a data range as a predicate, tried on every value of a small universe.

TEXTS = ["", "a", "b", "aa", "ab", "ba", "bb"]
DATES = [f"2000-01-0{day}^^date" for day in (1, 2)]
FINITE = [
    *range(-3, 4),
    *TEXTS,
    *(f"{text}^^anyURI" for text in TEXTS),
    *(f"{number}^^double" for number in ("-5e-324", "-0", "0", "5e-324")),
    *DATES,
    "true^^boolean",
    "false^^boolean",
]
UNIVERSE = Or(
    [
        data_range("integer", minInclusive=-3, maxInclusive=3),
        data_range("string", pattern="[ab]*", maxLength=2),
        data_range("anyURI", pattern="[ab]{0,2}"),
        data_range("double", minInclusive="-5e-324^^double", maxInclusive="5e-324^^double"),
        data_range("date", minInclusive=DATES[0], maxInclusive=DATES[1]),
        data_range("boolean"),
    ]
)
OTHERS = [99, "0.5^^decimal", "1/3^^rational", "NaN^^double", "aab", "a@en", "@de", "x^^unknown"]
PROBES = list(map(value, FINITE + OTHERS))
BOUNDS = {
    "minInclusive": operator.ge,
    "minExclusive": operator.gt,
    "maxInclusive": operator.le,
    "maxExclusive": operator.lt,
}
ORDERED = {
    "integer": (lambda v: isinstance(v, int), Fraction, [-1, 2, "0.5^^decimal"]),
    "decimal": (lambda v: isinstance(v, int) or v == 0.5, Fraction, [0, "1/3^^rational"]),
    "real": (lambda v: isinstance(v, int | Fraction), Fraction, [0, "0.5^^decimal"]),
    "double": (lambda v: isinstance(v, Double), lambda v: v.number, ["0^^double", "-0^^double"]),
    "date": (lambda v: isinstance(v, Moment), lambda v: v.clock, DATES),
}
TEXTUAL = {"string": str, "anyURI": URI, "PlainLiteral": str | Tagged}


def random_leaf(rng):
    if (draw := rng.random()) < 0.3:
        members = rng.sample(FINITE + OTHERS, rng.randint(1, 8))
        return OneOf(map(literal, members)), set(map(value, members))
    if draw < 0.6:
        name, facet = rng.choice(list(ORDERED)), rng.choice(list(BOUNDS))
        belongs, key, bounds = ORDERED[name]
        bound = rng.choice(bounds)
        members = {v for v in PROBES if belongs(v) and BOUNDS[facet](key(v), key(value(bound)))}
        return data_range(name, **{facet: bound}), members
    if draw < 0.65:
        return data_range("PlainLiteral", langRange="en"), {Tagged("a", "en")}
    name, pattern = rng.choice(list(TEXTUAL)), rng.choice([".*", "a.*", ".*b", "(aa|b)*"])
    shortest, longest = rng.randint(0, 2), rng.randint(1, 3)
    texts = {v: getattr(v, "text", v) for v in PROBES if isinstance(v, TEXTUAL[name])}
    members = {
        v
        for v, text in texts.items()
        if shortest <= len(text) <= longest and re.fullmatch(pattern, text)
    }
    return data_range(name, pattern=pattern, minLength=shortest, maxLength=longest), members


def random_range(rng, depth):
    if not depth:
        return random_leaf(rng)
    (left, in_left), (right, in_right) = (random_range(rng, rng.randrange(depth)) for _ in "lr")
    return rng.choice(
        [
            (And([left, right]), in_left & in_right),
            (Or([left, right]), in_left | in_right),
            (And([left, Not(right)]), in_left - in_right),
            (Not(left), set(PROBES) - in_left),
        ]
    )


def test_the_algebra_agrees_with_sets():
    rng, universe = random.Random(1), space_of(UNIVERSE, {})
    for _ in range(600):
        expression, members = random_range(rng, 5)
        values = space_of(expression, {})
        assert {v for v in PROBES if v in values} == members, expression
        inside = members & set(map(value, FINITE))
        assert (values & universe).count(MANY) == len(inside), expression
        assert set((values & universe).sample(MANY)) == inside, expression
        sample = values.sample(12)
        assert len(set(sample)) == values.count(12) and all(v in values for v in sample), expression
        assert values.is_empty() == (not sample)
