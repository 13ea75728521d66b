"""Rows of RDF terms as tables and in the result formats of SPARQL."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from operator import itemgetter

from elasp.model import IRI, XSD, AnonymousIndividual, Entity, Literal
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.sparql.terms import RdfTerm, Term, ntriples
from elasp.structures.memo import Memo
from elasp.syntax.common.names import Names

Cell = Term | RdfTerm | None
Grid = Sequence[Sequence[Cell]]

_WIDEST_COLUMN = 60
_NOTEBOOK_ROWS = 200
_ROWS_A_PIECE = 2_000
_Spelt = Memo[Cell, str]
"""The text for each term, worked out once."""


def in_pieces(rows: Grid) -> Iterator[Grid]:
    """The rows in slices, so that the text of each slice is small."""
    return (rows[start : start + _ROWS_A_PIECE] for start in range(0, len(rows), _ROWS_A_PIECE))


def _filled(template: str, rows: Grid, spelt: _Spelt) -> str:
    """The template once for each row, with a term for each %s."""
    return template * len(rows) % tuple(map(spelt.__getitem__, chain.from_iterable(rows)))


def caption(term: Cell, names: Names) -> str:
    """A term for people: its label, its short name or its value."""
    if term is None:
        return ""
    if isinstance(term, Literal):
        return term.lexical + (term.language and f" @{term.language}")
    return f"_:{term.label}" if isinstance(term, AnonymousIndividual) else names.label(_iri(term))


def _iri(term: IRI | Entity | str) -> str:
    return term if isinstance(term, str) else term.iri


def text_pieces(columns: Sequence[str], rows: Grid, names: Names, colour: bool) -> Iterator[str]:
    """Aligned columns under a heading. A very long cell pushes its row aside, and is not cut."""
    if not columns:
        yield f"Rows, all without columns: {len(rows)}\n"
        return
    shown = _Spelt(lambda term: escaping.terminal(caption(term, names)))
    heading, widths, padded = list(map(escaping.terminal, columns)), [], []
    for place, title in enumerate(heading):
        terms = set(map(itemgetter(place), rows))
        widths.append(
            min(max(map(_width, [title, *map(shown.__getitem__, terms)])), _WIDEST_COLUMN)
        )
        padded.append({term: _padded(shown[term], widths[-1]) for term in terms})
    yield paint("  ".join(map(_padded, heading, widths)).rstrip(), "bold", colour) + "\n"
    yield paint("  ".join("─" * width for width in widths), "dim", colour) + "\n"
    for piece in in_pieces(rows):
        cells = (
            map(texts.__getitem__, map(itemgetter(n), piece)) for n, texts in enumerate(padded)
        )
        yield "\n".join(map(str.rstrip, map("  ".join, zip(*cells, strict=True)))) + "\n"


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def html_table(columns: Sequence[str], rows: Grid, names: Names) -> str:
    """The first rows, for a notebook."""
    heading = "".join(f"<th>{escaping.html(column)}</th>" for column in columns)
    body = "".join(
        f"<tr>{''.join(f'<td>{escaping.html(caption(term, names))}</td>' for term in row)}</tr>"
        for row in rows[:_NOTEBOOK_ROWS]
    )
    rest = f"<p>{_NOTEBOOK_ROWS} of {len(rows):,} rows</p>" if len(rows) > _NOTEBOOK_ROWS else ""
    return f"<table><thead><tr>{heading}</tr></thead><tbody>{body}</tbody></table>{rest}"


def csv_pieces(columns: Sequence[str], rows: Grid) -> Iterator[str]:
    """SPARQL's CSV, but a field that a spreadsheet would run begins with an apostrophe."""
    return _separated(columns, rows, _csv_field, ",", "\r\n")


def _csv_field(term: Cell) -> str:
    if term is None or isinstance(term, AnonymousIndividual):
        return ntriples(term) if term else ""
    text = escaping.cell(term.lexical if isinstance(term, Literal) else _iri(term))
    text = text if text.isprintable() else escaping.terminal_lines(text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def tsv_pieces(columns: Sequence[str], rows: Grid) -> Iterator[str]:
    """SPARQL's TSV. A literal that a spreadsheet would run gets its first character escaped.

    Its quotes would not protect it, since a spreadsheet drops them.
    """
    return _separated([f"?{column}" for column in columns], rows, _tsv_field, "\t", "\n")


def _tsv_field(term: Cell) -> str:
    if not isinstance(term, Literal):
        return "" if term is None else ntriples(term)
    if term.datatype == XSD + "integer" and re.fullmatch("-?[0-9]+", term.lexical):
        return term.lexical
    text = ntriples(term)
    if escaping.cell(text[1:]) != text[1:] and escaping.cell(term.lexical) != term.lexical:
        return f'"\\u{ord(text[1]):04X}{text[2:]}'
    return text


def _separated(
    heading: Sequence[str], rows: Grid, field: Callable[[Cell], str], separator: str, end: str
) -> Iterator[str]:
    yield separator.join(heading) + end
    template, spelt = separator.join(["%s"] * len(heading)) + end, _Spelt(field)
    yield from (_filled(template, piece, spelt) for piece in in_pieces(rows))


def json_bindings(columns: Sequence[str], rows: Grid) -> Iterator[str]:
    """The text between the brackets of the `bindings` of SPARQL's JSON results."""
    from json.encoder import encode_basestring_ascii as quoted

    def spell(term: Cell) -> str:
        if isinstance(term, str):
            return f'{{"type": "uri", "value": {quoted(term)}}}'
        fields = json_term(term).items() if term else ()
        return "{" + ", ".join([f'"{key}": {quoted(text)}' for key, text in fields]) + "}"

    def sparse(row: Sequence[Cell]) -> str:
        pairs = zip(keys, row, strict=True)
        return (
            ", {" + ", ".join([key + spelt[term] for key, term in pairs if term is not None]) + "}"
        )

    keys, spelt = [f"{quoted(column)}: " for column in columns], _Spelt(spell)
    template = ", {" + ", ".join(key.replace("%", "%%") + "%s" for key in keys) + "}"
    for number, piece in enumerate(in_pieces(rows)):
        is_sparse = not all(chain.from_iterable(piece))
        text = "".join(map(sparse, piece)) if is_sparse else _filled(template, piece, spelt)
        yield text if number else text.removeprefix(", ")


def json_term(term: Term | RdfTerm) -> dict[str, str]:
    """A term as in SPARQL's JSON results."""
    if isinstance(term, AnonymousIndividual):
        return {"type": "bnode", "value": term.label}
    if not isinstance(term, Literal):
        return {"type": "uri", "value": _iri(term)}
    plain = {"type": "literal", "value": term.lexical}
    if term.language:
        return plain | {"xml:lang": term.language}
    return plain if term.datatype == XSD + "string" else plain | {"datatype": term.datatype}
