"""Rows of RDF terms as tables and in the result formats of SPARQL."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

from elasp.model import XSD, AnonymousIndividual, Literal
from elasp.report import escaping
from elasp.report.style import paint
from elasp.sparql.terms import Term, ntriples
from elasp.syntax.names import Names

Rows = Sequence[Sequence[Term | None]]

_WIDEST_COLUMN = 60
_NOTEBOOK_ROWS = 200


def caption(term: Term | None, names: Names) -> str:
    """A term for people: its label, its short name or its value."""
    if term is None:
        return ""
    if isinstance(term, Literal):
        return term.lexical + (term.language and f" @{term.language}")
    return f"_:{term.label}" if isinstance(term, AnonymousIndividual) else names.label(term.iri)


def text_table(columns: Sequence[str], rows: Rows, names: Names, colour: bool) -> str:
    """Aligned columns under a heading. A very long cell pushes its row aside, and is not cut."""
    if not columns:
        return f"Rows, all without columns: {len(rows)}\n"
    shown = cache(lambda term: escaping.terminal(caption(term, names)))
    heading, cells = list(map(escaping.terminal, columns)), [list(map(shown, row)) for row in rows]
    widths = [
        min(max(map(_width, column)), _WIDEST_COLUMN)
        for column in zip(heading, *cells, strict=True)
    ]

    def line(row: Iterable[str]) -> str:
        padded = (cell + " " * (n - _width(cell)) for cell, n in zip(row, widths, strict=True))
        return "  ".join(padded).rstrip()

    rule = paint(line("─" * width for width in widths), "dim", colour)
    return "\n".join([paint(line(heading), "bold", colour), rule, *map(line, cells)]) + "\n"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def html_table(columns: Sequence[str], rows: Rows, names: Names) -> str:
    """The first rows, for a notebook."""
    heading = "".join(f"<th>{escaping.html(column)}</th>" for column in columns)
    body = "".join(
        f"<tr>{''.join(f'<td>{escaping.html(caption(term, names))}</td>' for term in row)}</tr>"
        for row in rows[:_NOTEBOOK_ROWS]
    )
    rest = f"<p>{_NOTEBOOK_ROWS} of {len(rows):,} rows</p>" if len(rows) > _NOTEBOOK_ROWS else ""
    return f"<table><thead><tr>{heading}</tr></thead><tbody>{body}</tbody></table>{rest}"


def csv_table(columns: Sequence[str], rows: Rows) -> str:
    """SPARQL's CSV, but a field that a spreadsheet would run begins with an apostrophe."""

    @cache
    def field(term: Term | None) -> str:
        if term is None or isinstance(term, AnonymousIndividual):
            return ntriples(term) if term else ""
        text = escaping.cell(term.lexical if isinstance(term, Literal) else term.iri)
        text = escaping.terminal_lines(text)
        return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text

    return "".join(f"{','.join(row)}\r\n" for row in (columns, *(map(field, r) for r in rows)))


def tsv_table(columns: Sequence[str], rows: Rows) -> str:
    """SPARQL's TSV. A spreadsheet drops the quotes, so what it would run is spelt as an escape."""

    @cache
    def field(term: Term | None) -> str:
        if not isinstance(term, Literal):
            return ntriples(term) if term else ""
        if term.datatype == XSD + "integer" and re.fullmatch("-?[0-9]+", term.lexical):
            return term.lexical
        text = ntriples(term)
        if escaping.cell(text[1:]) != text[1:] and escaping.cell(term.lexical) != term.lexical:
            return f'"\\u{ord(text[1]):04X}{text[2:]}'
        return text

    heading = [f"?{column}" for column in columns]
    return "".join("\t".join(row) + "\n" for row in (heading, *(map(field, r) for r in rows)))


def json_term(term: Term) -> dict[str, str]:
    """A term as in SPARQL's JSON results."""
    if isinstance(term, AnonymousIndividual):
        return {"type": "bnode", "value": term.label}
    if not isinstance(term, Literal):
        return {"type": "uri", "value": term.iri}
    plain = {"type": "literal", "value": term.lexical}
    if term.language:
        return plain | {"xml:lang": term.language}
    return plain if term.datatype == XSD + "string" else plain | {"datatype": term.datatype}
