"""JSON text that is written a piece at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

_ROWS_A_PIECE = 5_000


def json_pieces(data: Mapping[str, object]) -> Iterator[str]:
    """A JSON object as text, one key a line, in pieces that are small however long a list is.

    A value that is an iterator must yield pieces of JSON text, which are passed on as they are.

    >>> print(*json_pieces({"rows": [1, 2], "complete": True}), sep="", end="")
    {
      "rows": [1, 2],
      "complete": true
    }
    """
    import json  # Asking it to indent would switch off its fast encoder.

    for index, (key, value) in enumerate(data.items()):
        yield (",\n" if index else "{\n") + f'  "{key}": '
        if isinstance(value, list) and value:
            for start in range(0, len(value), _ROWS_A_PIECE):
                rows = json.dumps(value[start : start + _ROWS_A_PIECE])[1:-1]
                yield (", " if start else "[") + rows
            yield "]"
        elif isinstance(value, Iterator):
            yield from value
        else:
            yield json.dumps(value)
    yield "\n}\n"
