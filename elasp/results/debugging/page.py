"""A debugging report as one HTML page, which has no script and loads nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from elasp.model import Axiom
from elasp.rendering import escaping
from elasp.rendering.words import counted
from elasp.results.debugging.picture import ARROW, ConflictPicture
from elasp.results.debugging.sections import Section
from elasp.results.debugging.wording import AxiomWording

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"

_STYLE = """
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1d2430; --soft: #5f6b7c;
  --rule: #dde2e9; --box: #e9f0fb; --red: #c22f2f; --rose: #fdeaea; --amber: #a85b00;
  --sand: #fff3dc }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --card: #1d222a; --ink: #e4e8ee;
  --soft: #9aa6b6; --rule: #343c48; --box: #25344d; --red: #ff8585; --rose: #472528;
  --amber: #f0b350; --sand: #3f331c } }
body { margin: 0 auto; padding: 24px; max-width: 1280px; background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0 0 4px; font-size: 26px } h2 { margin: 0 0 8px; font-size: 17px }
p, summary { margin: 0 0 8px; color: var(--soft) } summary { cursor: pointer; margin-top: 8px }
section { margin: 14px 0; padding: 16px 20px; background: var(--card); border-radius: 10px;
  border: 1px solid var(--rule) }
.caveat { padding: 8px 12px; border-radius: 6px; background: var(--sand); color: var(--ink) }
.columns { display: flex; flex-wrap: wrap; gap: 12px 28px; align-items: flex-start }
.columns > * { flex: 1 1 460px; min-width: 0 } .columns > section { margin: 0 }
.columns > figure { flex: 1 1 auto; margin: 0; text-align: center }
.summary { gap: 14px; margin: 14px 0; align-items: stretch }
figure svg { max-width: 100% } body > svg { position: absolute }
table { width: 100%; border-collapse: collapse }
td { padding: 5px 8px; border-top: 1px solid var(--rule); vertical-align: baseline }
td:first-child, td:last-child { width: 1%; color: var(--soft); font-size: 13px;
  text-align: right; white-space: nowrap }
tr.removed { background: var(--sand) }
svg text { fill: var(--ink); font: 11.5px ui-monospace, monospace; text-anchor: middle;
  dominant-baseline: central }
marker path { fill: var(--soft) }
.box rect { fill: var(--box); stroke: var(--rule) } .box.expression rect { fill: var(--card);
  stroke: var(--soft) }
.box.start rect { fill: var(--rose); stroke: var(--red); stroke-width: 1.5 }
.box.dependant rect { fill: var(--card); stroke: var(--red); stroke-dasharray: 3 2 }
.line path { fill: none; stroke: var(--soft); stroke-width: 1.3 }
.line circle { fill: var(--card); stroke: var(--soft) } .line text { font-size: 10px }
.implies path, .depends path { marker-end: url(#arrow) }
.part path, .depends path { stroke-dasharray: 2 3; stroke-width: 1 }
.disjoint path { stroke: var(--red); stroke-dasharray: 6 3; stroke-width: 2 }
.line.removed path { stroke: var(--amber); stroke-width: 3 }
.line.removed circle { fill: var(--sand); stroke: var(--amber) }
"""

_LEGEND = (
    "In the pictures, numbered lines are axioms: an arrow for what implies, red dashes for what "
    "excludes, amber for what the repair removes. Dots tie an expression to a name in it."
)


def as_page(
    opening: Section,
    closing: Sequence[Section],
    entries: Sequence[Section],
    wording: AxiomWording,
    caveats: Iterable[str],
    removed: Collection[Axiom] = (),
) -> str:
    """The HTML of a report: the closing sections first, then each entry beside its picture.

    The axioms in `removed`, those of the repair, are highlighted.
    """
    title = escaping.html(opening.title)
    parts = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n{ARROW}",
        f"<h1>{title}</h1>{_notes(opening)}",
        *(f'<p class="caveat"><b>Incomplete:</b> {escaping.html(each)}</p>' for each in caveats),
        '<div class="columns summary">',
        *(_card(section, _notes(section) + _table(section, removed)) for section in closing),
        "</div>",
        f"<p>{_LEGEND}</p>" if entries else "",
        *(_entry(section, wording, removed) for section in entries),
        "</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts))


def _entry(section: Section, wording: AxiomWording, removed: Collection[Axiom]) -> str:
    if not section.rows:
        return _card(section, _notes(section))
    details = _notes(section)
    if section.dependants:
        names = escaping.html(", ".join(section.dependants))
        summary = f"Depending on it: {counted(len(section.dependants), 'class')}"
        details = f"<details><summary>{summary}</summary><p>{names}</p></details>{details}"
    picture = ConflictPicture(section, wording, removed).svg()
    columns = f"<div>{_table(section, removed)}{details}</div><figure>{picture}</figure>"
    return _card(section, f'<div class="columns">{columns}</div>')


def _card(section: Section, content: str) -> str:
    return f"<section><h2>{escaping.html(section.title)}</h2>{content}</section>"


def _notes(section: Section) -> str:
    return "".join(f"<p>{escaping.html(note)}</p>" for note in section.notes)


def _table(section: Section, removed: Collection[Axiom]) -> str:
    rows = [
        ('<tr class="removed">' if row.axiom in removed else "<tr>")
        + "".join(f"<td>{escaping.html(cell)}</td>" for cell in (row.mark, row.text, row.source))
        + "</tr>"
        for row in section.rows
    ]
    return f"<table>{''.join(rows)}</table>" if rows else ""
