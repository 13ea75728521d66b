"""Files that bind one prefix to different namespaces."""

import io

import pytest

import elasp


def file(namespace, statement=":zed a :Person ."):
    return io.StringIO(f"@prefix : <{namespace}> . {statement}")


def test_the_first_file_binds_a_prefix_and_unlike_namespaces_are_no_slip():
    both = elasp.load(file("http://a.org/uni#"), file("http://b.org/uni#"))
    assert (both.prefixes[""], both.warnings) == ("http://a.org/uni#", ())


@pytest.mark.parametrize(("one", "other"), [("#", "/"), ("#", "/#"), ("", "#"), ("", "/")])
def test_namespaces_that_differ_only_at_the_end_get_a_warning(one, other):
    one, other = "http://a.org/uni" + one, "http://a.org/uni" + other
    warning = (
        f"The namespaces <{one}> and <{other}> differ only at the end, and both have Person, zed. "
        "Their names are unrelated. If that is a slip, correct the prefix."
    )
    for both in (
        elasp.load(file(one), file(other)),
        elasp.load(file(other), file(one)),
        elasp.load(file(one)).adding(file(other)),
        elasp.load(file(one)).adding(elasp.load(file(other))),
    ):
        assert both.warnings == (warning,)
        assert both.adding(elasp.load(file(one))).warnings == (warning,)


def test_a_schema_and_its_data_may_share_a_stem():
    data = file("http://a.org/uni/", ":ann a <http://a.org/uni#Person> .")
    assert elasp.load(file("http://a.org/uni#"), data).warnings == ()
