import datetime
import pickle
import struct
from fractions import Fraction

import pytest
from data_values.notation import literal, value
from hypothesis import given, settings
from hypothesis import strategies as st

from elasp.data import IllTyped, is_opaque, literal_of, value_of
from elasp.data.moments import LAYOUTS
from elasp.data.numerals import simplest
from elasp.data.values import Binary, Double, Duration, Float

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)

# The literals of a row denote one value, whose canonical form comes first.
SYNONYMS = [
    ["1^^integer", "+01^^byte", "1.0^^decimal", "1.^^decimal", "3/3^^rational", " 1\n^^int"],
    ["0^^integer", "-0^^unsignedInt", "-.0^^decimal"],
    ["-0.5^^decimal", "-1/2^^rational", "-.50^^decimal"],
    ["1/3^^rational", "2/06^^rational"],
    ["0.3333333333333333^^decimal"],
    ["1.0^^float", "1^^float", "10E-1^^float", "1.000000059604644775390625^^float"],
    ["1.0000001^^float", "1.00000005960464477539062500001^^float"],
    ["1.0^^double"],
    ["0.0^^float", "1e-50^^float", "1e-99999999999999999999^^float"],
    ["-0.0^^float", "-1e-50^^float"],
    ["1.0E-45^^float", "1.401298464324817e-45^^float"],
    ["3.4028235E38^^float", "3.4028235677973366e38^^float"],
    ["INF^^float", "+INF^^float", "1e39^^float"],
    ["-INF^^double", "-1e999^^double"],
    ["NaN^^float"],
    ["NaN^^double"],
    ["true^^boolean", "1^^boolean"],
    ["false^^boolean", "0^^boolean"],
    ["1", "1^^token", "1^^NMTOKEN", "1@^^PlainLiteral"],
    ["1@en-gb", "1@en-GB", "1@EN-gb^^PlainLiteral"],
    ["1^^anyURI"],
    ["1^^unknown"],
    ["01^^unknown"],
    ["0A^^hexBinary", "0a^^hexBinary"],
    ["Cg==^^base64Binary", "C g = =^^base64Binary"],
    ['<a b="1" c="2"></a>^^XMLLiteral', "<a xmlns:x='urn:x' c='2'\n b='1'/>^^XMLLiteral"],
    ["2000-01-01T00:00:00Z^^dateTime", "1999-12-31T24:00:00.0-00:00^^dateTimeStamp"],
    ["2000-01-01T01:00:00+01:00^^dateTime"],
    ["2000-01-01T00:00:00^^dateTime"],
    ["2000-01-01^^date"],
    ["-0044-03-15-00:30^^date"],
    ["2000^^gYear"],
    ["12000-02^^gYearMonth"],
    ["--02-29^^gMonthDay"],
    ["--02Z^^gMonth"],
    ["---31^^gDay"],
    ["00:00:00^^time", "24:00:00^^time"],
    ["00:00:01.5^^time", "00:00:01.500^^time"],
    ["P3Y^^duration", "P1Y24M^^yearMonthDuration"],
    ["-P1DT0.5S^^duration", "-PT24H.5S^^dayTimeDuration"],
    ["PT0S^^duration", "P0M^^yearMonthDuration", "-P0D^^dayTimeDuration"],
]


@pytest.mark.parametrize("row", SYNONYMS, ids=lambda row: row[0])
def test_synonyms_have_one_value_and_one_canonical_form(row):
    (meant,) = set(map(value, row))
    assert literal_of(meant) == literal(row[0])
    assert pickle.loads(pickle.dumps(meant)) == meant


def test_all_other_literals_differ():
    assert len({value(row[0]) for row in SYNONYMS}) == len(SYNONYMS)


@pytest.mark.parametrize(
    "written",
    [
        *("^^integer", "1.0^^integer", "1_0^^integer", "١^^integer", "+-1^^integer", "128^^byte"),
        *("0^^positiveInteger", ".^^decimal", "1e3^^decimal", "1/0^^rational", "1^^rational"),
        *("1^^real", "inf^^double", "1e^^float", "True^^boolean", "A^^hexBinary", "é^^hexBinary"),
        *("Ch==^^base64Binary", "C^^base64Binary", "a\0", "a  b^^token", "1a^^Name", "a:b^^NCName"),
        *("a\n^^normalizedString", "a^^PlainLiteral", "a^^langString", "a@en_US"),
        *("<a>^^XMLLiteral", "</x><x>^^XMLLiteral", "&a;^^XMLLiteral", "\ud800^^XMLLiteral"),
        *("1900-02-29^^date", "2000-13-01^^date", "200-01-01^^date", "2000-01-01+14:01^^date"),
        *("24:00:01^^time", "12:60:00^^time", "12:00:60^^time", "2000-01-01^^dateTime"),
        *("2000-01-01T00:00:00^^dateTimeStamp", "P^^duration", "P1DT^^duration", "P1S^^duration"),
        *("P1D^^yearMonthDuration", "P1M^^dayTimeDuration"),
    ],
    ids=ascii,
)
def test_malformed_literals_are_ill_typed(written):
    with pytest.raises(IllTyped, match="is not a valid"):
        value(written)


def test_only_unknown_datatypes_give_opaque_values():
    assert is_opaque(value("1^^unknown"))
    assert not is_opaque(value("2000^^gYear"))


@pytest.mark.parametrize(
    "template", ["-{0}^^integer", "{0}.{0}^^decimal", "1/{0}^^rational", "{0}-01-01^^date"]
)
def test_numerals_may_be_longer_than_python_allows(template):
    written = template.format("1234567" * 1000)
    assert literal_of(value(written)) == literal(written)


@seeded
@given(
    st.fractions().map(simplest)
    | st.decimals(allow_nan=False, allow_infinity=False, places=20).map(Fraction).map(simplest)
    | st.floats().map(Double.nearest)
    | st.floats(width=32).map(Float.nearest)
    | st.builds(Binary, st.sampled_from(["hexBinary", "base64Binary"]), st.binary())
    | st.builds(Duration, st.integers(0), st.integers(0))
)
def test_values_survive_a_round_trip(original):
    assert value_of(literal_of(original)) == original


@seeded
@given(st.floats(allow_nan=False, min_value=-3e38, max_value=3e38))
def test_floats_round_as_the_hardware_does(number):
    assert struct.pack("f", Float.nearest(Fraction(number) or number).number) == struct.pack(
        "f", number
    )


@seeded
@given(st.datetimes())
def test_the_calendar_is_pythons(when):
    moment = value(when.isoformat() + "^^dateTime")
    assert moment.clock * 10**6 == (when - datetime.datetime.min) // datetime.timedelta.resolution
    assert datetime.datetime.fromisoformat(literal_of(moment).lexical) == when


@seeded
@given(
    st.text("0123456789+-:./ TZPYMDSEe=", max_size=12),
    st.sampled_from([*LAYOUTS, "int", "decimal", "rational", "float", "duration", "base64Binary"]),
)
def test_any_text_is_a_value_or_ill_typed(lexical, datatype):
    try:
        meant = value(f"{lexical}^^{datatype}")
    except IllTyped as error:
        assert repr(lexical) in str(error)
    else:
        assert value_of(literal_of(meant)) == meant
