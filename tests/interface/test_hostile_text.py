"""Whatever an ontology says, it stays text."""

from __future__ import annotations

import csv
import io
import json

import pyoxigraph as ox
import pytest
from interface.support import reason

from elasp.rendering import escaping

TEXTS = [
    "=1+1",
    " @SUM(A1)",
    "\t-2+3",
    "a;=1+1",
    "\x1b[2J\x9b0m\u202e",
    '<script>alert("x")</script>',
    '" . <urn:a> <urn:b> "c',
    "two\nlines\\",
    "日本語",
]


@pytest.fixture(scope="module")
def reasoner():
    statements = (
        f":i{n} a :C{n} ; :says {json.dumps(text)} . :C{n} rdfs:label {json.dumps(text)} ."
        for n, text in enumerate(TEXTS)
    )
    return reason(":says a owl:DatatypeProperty ." + "\n".join(statements))


@pytest.fixture(scope="module")
def rows(reasoner):
    return reasoner.query("SELECT ?text { ?x :says ?text } ORDER BY ?x")


def test_literals_pass_through_the_store_unchanged(rows):
    assert [str(text) for (text,) in rows] == TEXTS


@pytest.mark.parametrize("format", ["json", "tsv"])
def test_exact_formats_read_back(rows, format):
    syntax = ox.QueryResultsFormat.from_extension(format)
    assert [row[0].value for row in ox.parse_query_results(rows.serialize(format), syntax)] == TEXTS


@pytest.mark.parametrize(("format", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_no_cell_is_a_formula(rows, format, delimiter):
    table = list(csv.reader(io.StringIO(rows.serialize(format), newline=""), delimiter=delimiter))
    assert len(table) == len(TEXTS) + 1
    assert not [cell for row in table for cell in row if cell.lstrip()[:1] in tuple("=+-@")]


def test_no_result_steers_a_terminal_or_a_notebook(reasoner, rows):
    for result in (rows, reasoner.classify(), reasoner.materialize(), reasoner.translate()):
        assert not set(result.serialize() + repr(result)) & set("\x1b\x9b\u202e")
        assert "<script" not in result._repr_html_()


def test_markdown_and_dot():
    assert escaping.markdown("1. ![x](http://a) @b") == r"1\. \!\[x\](http\://a) \@b"
    assert escaping.dot('"] -> x [\n') == r'"\"] -> x [\\n"'
