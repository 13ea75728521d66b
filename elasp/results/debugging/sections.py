"""The sections of a debugging report, and their layout as terminal text and as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from elasp.model import Axiom, Structure
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.rendering.words import abridged

_ALIGNED_WIDTH = 70


class SectionRow(NamedTuple):
    """A line of a section's table: an axiom with its file, or a remark.

    `mark` goes before the text, as `1.` or `-` do. No text is escaped yet.
    """

    mark: str
    text: str
    source: str = ""
    axiom: Axiom | None = None


class Section(NamedTuple):
    """A heading, some sentences and a table.

    For a conflict or a justification, `start` has the name at which reading and the picture begin.
    For a conflict, `dependants` names the other unsatisfiable classes that depend on it.
    """

    title: str
    notes: Sequence[str] = ()
    rows: Sequence[SectionRow] = ()
    start: Sequence[Structure] = ()
    dependants: Sequence[str] = ()


def as_text(section: Section, colour: bool) -> str:
    """One section as whole lines for a terminal. The caller puts a blank line between two."""
    lines = [paint(escaping.terminal(section.title), "bold", colour)]
    lines += (f"  {escaping.terminal(note)}" for note in section.notes)
    texts = [escaping.terminal(row.text) for row in section.rows]
    width = max((len(text) for text in texts if len(text) <= _ALIGNED_WIDTH), default=0)
    margin = max((len(row.mark) for row in section.rows), default=0)
    for row, text in zip(section.rows, texts, strict=True):
        mark = paint(row.mark.rjust(margin), "red" if row.mark == "-" else "cyan", colour)
        source = paint(escaping.terminal(row.source), "dim", colour)
        lines.append(f"  {mark} {text.ljust(width)}  {source}".rstrip())
    lines += (f"  {escaping.terminal(note)}" for note in _afterword(section))
    return "\n".join(lines) + "\n"


def as_markdown(sections: Iterable[Section], caveats: Iterable[str]) -> str:
    """A report to paste into a ticket. The first section is its heading."""
    blocks: list[str] = []
    for section in sections:
        blocks.append(f"{'###' if blocks else '##'} {escaping.markdown(section.title)}")
        blocks += map(escaping.markdown, section.notes)
        if section.rows:
            cells = (
                (row.mark, *map(escaping.markdown, (row.text, row.source))) for row in section.rows
            )
            rows = (f"| {' | '.join(row)} |" for row in cells)
            blocks.append("\n".join(["| | axiom | file |", "| ---: | --- | --- |", *rows]))
        blocks += map(escaping.markdown, _afterword(section))
    blocks += (f"**Incomplete:** {escaping.markdown(caveat)}" for caveat in caveats)
    return "\n\n".join(blocks) + "\n"


def _afterword(section: Section) -> list[str]:
    return [f"Depending on it: {abridged(section.dependants)}"] if section.dependants else []
