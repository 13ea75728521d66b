"""A conflict or justification as an SVG picture.

Each side of an axiom is a box and the axiom is a numbered line between them. A dotted line leads
from an expression to a name inside it. Boxes hang below the one from which they are first reached.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from elasp import model as m
from elasp.model import Axiom, Structure
from elasp.rendering import escaping
from elasp.results.debugging.reading_order import names_in
from elasp.results.debugging.sections import Section
from elasp.results.debugging.wording import AxiomWording

_CHARACTER_WIDTH = 6.9
_CHARACTERS = 34
_BOX_HEIGHT = 24
_ROW_HEIGHT = 56
_GAP = 44
_DEPENDANTS_SHOWN = 3

ARROW = (
    '<svg width="0" height="0" aria-hidden="true"><marker id="arrow" viewBox="0 0 8 8" refX="8" '
    'refY="4" markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto">'
    '<path d="M0 0L8 4L0 8z"/></marker></svg>'
)
"""What a page must hold once for its pictures."""


class _Box:
    def __init__(self, title: str, style: str, row: int) -> None:
        self.title, self.style, self.row = title, style, row
        self.text = title if len(title) <= _CHARACTERS else title[: _CHARACTERS - 1] + "…"
        self.width = len(self.text) * _CHARACTER_WIDTH + 18
        self.children: list[_Box] = []
        self.span = self.x = 0.0

    @property
    def y(self) -> float:
        return self.row * _ROW_HEIGHT + _BOX_HEIGHT / 2 + 2

    def svg(self) -> str:
        left, top = self.x - self.width / 2, self.y - _BOX_HEIGHT / 2
        return (
            f'<g class="box {self.style}"><title>{escaping.html(self.title)}</title>'
            f'<rect x="{left:.0f}" y="{top:.0f}" width="{self.width:.0f}" height="{_BOX_HEIGHT}" '
            f'rx="6"/><text x="{self.x:.0f}" y="{self.y:.0f}">{escaping.html(self.text)}</text></g>'
        )


class _Line(NamedTuple):
    tail: _Box
    head: _Box
    style: str
    number: str = ""

    def svg(self) -> str:
        tail, head = self.tail, self.head
        down = (head.row > tail.row) - (head.row < tail.row)
        x1, y1 = tail.x, tail.y + (down or 1) * _BOX_HEIGHT / 2
        x2, y2 = head.x, head.y - (down or -1) * _BOX_HEIGHT / 2
        # A line within a row dips below it, and one that skips rows swings round what it passes.
        bend_x, bend_y = (x1 + x2) / 2, (y1 + y2) / 2 + (0 if down else 44)
        if abs(head.row - tail.row) > 1 and abs(x1 - x2) < _GAP:
            x1, y1, x2, y2 = x1 + tail.width / 2, tail.y, x2 + head.width / 2, head.y
            bend_x = max(x1, x2) + 2 * _GAP
        elif abs(head.row - tail.row) > 1:
            upper, lower = (tail, head) if down > 0 else (head, tail)
            x1, y1 = upper.x, upper.y + _BOX_HEIGHT / 2
            beside = abs(upper.x - lower.x) > lower.width / 2 + 12
            x2 = lower.x + beside * math.copysign(lower.width / 2, upper.x - lower.x)
            y2 = lower.y - (not beside) * _BOX_HEIGHT / 2
            bend_x, bend_y = x1, y2
            if down < 0:
                x1, y1, x2, y2 = x2, y2, x1, y1
        path = f'<path d="M{x1:.0f} {y1:.0f}Q{bend_x:.0f} {bend_y:.0f} {x2:.0f} {y2:.0f}"/>'
        x, y = (x1 + 2 * bend_x + x2) / 4, (y1 + 2 * bend_y + y2) / 4 - 3 * down
        badge = f'<circle cx="{x:.0f}" cy="{y:.0f}" r="8"/><text x="{x:.0f}" y="{y:.0f}">'
        label = f"{badge}{self.number}</text>" if self.number else ""
        return f'<g class="line {self.style}">{path}{label}</g>'


class ConflictPicture:
    """The picture of a section whose rows are axioms. Those in `removed` stand out."""

    def __init__(self, section: Section, wording: AxiomWording, removed: Collection[Axiom]) -> None:
        self._wording = wording
        self._title = section.title
        self._top = 1 if section.dependants else 0
        self._boxes: dict[Structure | str, _Box] = {}
        self._roots: list[_Box] = []
        self._lines: list[_Line] = []
        axioms = [row.axiom for row in section.rows if row.axiom]
        uses = Counter(name for axiom in axioms for name in names_in([axiom]))
        for start in section.start:
            self._box(start, None).style = "start"
        for number, axiom in enumerate(axioms, 1):
            for tail, head, style in _sides(axiom, uses):
                style += " removed" * (axiom in removed)
                if self._nearness(head) > self._nearness(tail):
                    self._box(tail, self._box(head, None))
                first = self._box(tail, None)
                self._lines.append(_Line(first, self._box(head, first), style, str(number)))
        self._dependants = self._dependant_boxes(section)

    def svg(self) -> str:
        """The element, for a page that holds `ARROW` and the style sheet."""
        boxes = list(self._boxes.values())
        for box in reversed(boxes):
            box.span = max(box.width + _GAP, sum(child.span for child in box.children))
        _spread(self._roots, 0)
        for box in boxes:
            _spread(box.children, box.x)
        _spread(self._dependants, self._roots[0].x)
        boxes += self._dependants
        left = min(box.x - box.width / 2 for box in boxes) - 2
        width = max(box.x + box.width / 2 for box in boxes) + _GAP + 10 - left
        height = (
            max(box.y for box in boxes)
            + _BOX_HEIGHT / 2
            + 32 * any(line.tail.row == line.head.row for line in self._lines)
            + 2
        )
        drawn: list[_Line | _Box] = [*self._lines, *boxes]
        return (
            f'<svg viewBox="{left:.0f} 0 {width:.0f} {height:.0f}" width="{width:.0f}" role="img" '
            f'aria-label="{escaping.html(self._title)}">{"".join(d.svg() for d in drawn)}</svg>'
        )

    def _nearness(self, item: Structure | str) -> tuple[bool, bool]:
        """Whether an item has a box already, and whether it shares a name with any box."""
        return item in self._boxes, any(_related(item, other) for other in self._boxes)

    def _box(self, item: Structure | str, parent: _Box | None) -> _Box:
        """The box of an item. A new one is tied to the boxes that share a name with it."""
        if item in self._boxes:
            return self._boxes[item]
        related = [box for other, box in self._boxes.items() if _related(item, other)]
        title = item if isinstance(item, str) else self._wording.text(item)
        above = parent or (related[-1] if related else None)
        style = "name" if isinstance(item, m.Entity) else "expression"
        box = self._boxes[item] = _Box(title, style, above.row + 1 if above else self._top)
        (above.children if above else self._roots).append(box)
        ties = [other for other in related if other is not parent]
        self._lines += (_Line(other, box, "part") for other in ties[-2:])
        return box

    def _dependant_boxes(self, section: Section) -> list[_Box]:
        titles = list(section.dependants)
        if (rest := len(titles) - _DEPENDANTS_SHOWN + 1) > 1:
            titles[-rest:] = [f"{rest:,} more"]
        boxes = [_Box(title, "dependant", 0) for title in titles]
        for box in boxes:
            box.span = box.width + 10
            self._lines.append(_Line(box, self._roots[0], "depends"))
        return boxes


def _spread(boxes: list[_Box], middle: float) -> None:
    """Place the boxes side by side, centred on `middle`, each as wide as its `span`."""
    left = middle - sum(box.span for box in boxes) / 2
    for box in boxes:
        box.x = left + box.span / 2
        left += box.span


def _related(one: Structure | str, other: Structure | str) -> bool:
    """Whether the two have a name in common."""
    if isinstance(one, str) or isinstance(other, str):
        return False
    return not set(names_in([one])).isdisjoint(names_in([other]))


def _sides(
    axiom: Axiom, uses: Counter[Structure]
) -> Iterator[tuple[Structure, Structure | str, str]]:
    """The lines of an axiom, as tail, head and style. `uses` counts the axioms of each name."""
    match axiom:
        case m.SubClassOf() | m.SubPropertyOf():
            yield axiom.sub, axiom.sup, "implies"
        case m.ClassAssertion(expression, individual):
            yield individual, expression, "implies"
        case m.PropertyAssertion(role, subject, value):
            yield subject, m.HasValue(role, value), "implies"
        case m.Domain(role, domain):
            yield role, domain, "implies"
        case m.Range(role, filler):
            yield role, filler, "implies"
        case m.EquivalentClasses() | m.EquivalentProperties() | m.SameIndividual():
            yield from _chain(axiom.fields()[0], uses, "equal")
        case m.DisjointClasses() | m.DisjointProperties() | m.DifferentIndividuals():
            yield from _chain(axiom.fields()[0], uses, "disjoint")
        case m.Functional(role) | m.Characteristic(role):
            yield role, type(axiom).__name__, "equal"
        case _:
            yield next(iter(names_in([axiom])), m.THING), axiom, "equal"


def _chain(
    operands: tuple[Structure, ...], uses: Counter[Structure], style: str
) -> Iterator[tuple[Structure, Structure, str]]:
    """Lines between those operands that the other axioms speak of too."""
    shared = [each for each in operands if any(uses[name] > 1 for name in names_in([each]))]
    shown = shared if len(shared) > 1 else list(dict.fromkeys([*shared, *operands]))[:2]
    for tail, head in zip(shown, shown[1:] or shown, strict=False):
        yield tail, head, style
