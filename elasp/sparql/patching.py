"""After a small change, new `Edges` from the old ones, with their indexes patched and reused."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from elasp.sparql.edges import Edges, Pair
from elasp.sparql.terms import RdfTerm

_WINDOW = 32
"""How far to look for the place where two lists agree again."""
_MOST_DIFFERENCES = 200
_LONGEST_STRIDE = 1024


def patched(
    edges: Edges, before: list[Any], after: list[Any], make: Callable[[list[Any]], Edges]
) -> Edges:
    """`make(after)`, given that `edges` is `make(before)`. Only the differences go through `make`.

    The indexes of `edges` move to the result.
    """
    subjects: list[RdfTerm] = []
    objects: list[RdfTerm] = []
    gone: dict[Pair, None] = {}
    new: dict[Pair, None] = {}
    kept = 0
    for count, (old, fresh) in enumerate(_differences(before, after)):
        if count == _MOST_DIFFERENCES:
            return make(after)
        made = make(after[fresh])
        subjects += edges.subjects[kept : old.start]
        objects += edges.objects[kept : old.start]
        subjects += made.subjects
        objects += made.objects
        gone |= dict.fromkeys(Edges(edges.subjects[old], edges.objects[old]))
        new |= dict.fromkeys(made)
        kept = old.stop
    if not (gone or new):
        return edges
    subjects += edges.subjects[kept:]
    objects += edges.objects[kept:]
    result, indexes = Edges(subjects, objects), vars(edges)
    if (pairs := indexes.pop("pairs", None)) is not None:
        pairs.difference_update(gone)
        pairs.update(new)
        result.pairs = pairs
    for name, step in (("forward", 1), ("backward", -1)):
        if (index := indexes.pop(name, None)) is not None:
            _patch(index, [pair[::step] for pair in gone], [pair[::step] for pair in new])
            vars(result)[name] = index
    if "spread" in indexes:  # It only guides the order of joins, so it may lag.
        result.spread = edges.spread
    return result


def _patch(index: dict[RdfTerm, Sequence[RdfTerm]], gone: list[Any], new: list[Any]) -> None:
    """An index may share a list with the columns, so each that changes is copied first."""
    changed = {key: list(index.get(key, ())) for key in dict(gone + new)}
    for key, end in gone:
        changed[key].remove(end)
    for key, end in new:
        changed[key].append(end)
    for key, ends in changed.items():
        if ends:
            index[key] = ends
        else:
            del index[key]


def _differences(before: list[Any], after: list[Any]) -> Iterator[tuple[slice, slice]]:
    """Parts of one list, each with the part of the other that stands in its place.

    >>> before, after = [1, 2, 3], [1, 3, 4]
    >>> [(before[old], after[new]) for old, new in _differences(before, after)]
    [([2], []), ([], [4])]
    """
    i = j = 0
    while True:
        stride = _LONGEST_STRIDE
        while stride:
            if i + stride <= len(before) and before[i : i + stride] == after[j : j + stride]:
                i, j = i + stride, j + stride
            else:
                stride //= 2
        old, new = before[i : i + _WINDOW], after[j : j + _WINDOW]
        if not (old or new):
            return
        places = {row: place for place, row in enumerate(new)}
        shared = ((place, places[row]) for place, row in enumerate(old) if row in places)
        lost, won = next(shared, (len(old), len(new)))
        yield slice(i, i + lost), slice(j, j + won)
        i, j = i + lost, j + won
