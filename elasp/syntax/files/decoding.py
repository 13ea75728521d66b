"""From a path, a stream or bytes to text, however it was packed and encoded."""

from __future__ import annotations

import codecs
import os
import re
import sys
from typing import IO, Any, NamedTuple

from elasp.errors import InputError
from elasp.syntax.common import limits

TextSource = str | os.PathLike[str] | IO[Any]
"""A path, `-` for standard input, or an open file."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a ZIP archive",
    b"\xfd7zXZ\x00": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"BZh9": "a bzip2 archive",
    b"%PDF-": "a PDF document",
}
_DOWNLOAD_AGAIN = "Download or export it again"


class Decoded(NamedTuple):
    """Text with plain line ends, and a warning if its encoding had to be guessed."""

    text: str
    warnings: tuple[str, ...] = ()


def name_of(source: TextSource) -> str:
    """What messages call a source."""
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<stream>"


def read_text(source: TextSource) -> str:
    """The text of a path, `-` or an open file: unpacked, decoded, and with plain line ends."""
    return read(source).text


def read(source: TextSource) -> Decoded:
    """The text of a path, `-` or an open file, with any warning. Raises `InputError`."""
    file = name_of(source)
    try:
        if not isinstance(source, str | os.PathLike):
            return _read_stream(source, file)
        if source == "-":
            if sys.stdin is None:
                raise InputError("Standard input is closed", file, cure="Name a file instead")
            return _read_stream(getattr(sys.stdin, "buffer", sys.stdin), file)
        with open(source, "rb") as stream:
            return _read_stream(stream, file)
    except FileNotFoundError:
        raise InputError("There is no such file", file, cure=_missing_file_cure(file)) from None
    except IsADirectoryError:
        raise InputError("This is a folder", file, cure="Name the files in it") from None
    except UnicodeDecodeError as error:
        cause = f"The stream is not in the encoding {error.encoding} that it was opened with"
        raise InputError(cause, file, cure="Open it in binary mode") from None
    except (TypeError, KeyError):  # It has a `read` of another kind, as an archive has.
        cause = f"A value of type {type(source).__name__} cannot be loaded"
        raise InputError(cause, cure="Give a path or an open file") from None
    except (OSError, EOFError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be read: {reason}", file) from None


def _missing_file_cure(path: str) -> str:
    from difflib import get_close_matches

    if "://" in path:
        return "Download it first: only local files are read"
    folder, name = os.path.split(path)
    try:
        nearest = get_close_matches(name, sorted(os.listdir(folder or ".")), n=1, cutoff=0.8)
    except OSError:
        nearest = []
    return f"Did you mean {os.path.join(folder, nearest[0])}?" if nearest else "Check the path"


def _read_stream(stream: IO[Any], file: str) -> Decoded:
    chunks = _chunks(stream, limits.MAX_FILE_SIZE, file, "The file is")
    if chunks and isinstance(chunks[0], str):
        return Decoded(_tidy("".join(chunks)))
    data = b"".join(chunks)
    del chunks
    return decode(data, file)


def _chunks(stream: Any, limit: int, file: str, subject: str) -> list[Any]:
    chunks, size = [], 0
    while chunk := stream.read(limits.MIB):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit:
            cause = f"{subject} larger than the limit of {limit / limits.MIB:,g} MiB"
            raise InputError(cause, file, cure="Split it into smaller files")
    return chunks


def decode(data: bytes, file: str) -> Decoded:
    r"""The text in some bytes, which may be gzipped. Raises `InputError`.

    A byte-order mark or an XML declaration gives the encoding, and otherwise it is UTF-8. Bytes
    that are not valid UTF-8 are read as Windows-1252, with a warning.

    >>> decode("café\r\n".encode("utf-16"), "menu.ttl").text
    'café\n'
    """
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, file)
    for signature, what in _OTHER_FORMATS.items():
        if data.startswith(signature):
            cure = "Give the ontology itself, as plain text or gzip"
            raise InputError(f"This is {what}", file, cure=cure)
    encoding = _wide_encoding(data) or _declared_encoding(data, file)
    try:
        return Decoded(_tidy(data.decode(encoding)))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if encoding != "utf-8":
            cause = f"The text is not valid {encoding.upper()}, so the file is damaged or cut off"
            raise InputError(cause, file, line, _DOWNLOAD_AGAIN) from None
    warning = (
        f"{file}, line {line}: The text is not UTF-8, and was read as Windows-1252. "
        "If names look wrong, save the file as UTF-8."
    )
    return Decoded(_tidy(_legacy_text(data)), (warning,))


def _gunzip(data: bytes, file: str) -> bytes:
    import gzip
    import io
    import zlib

    try:
        stream = gzip.GzipFile(fileobj=io.BytesIO(data))
        plausible = 16 + limits.MAX_PACKING_RATIO * len(data) // limits.MIB
        limit = min(limits.MAX_UNPACKED_SIZE, plausible * limits.MIB)
        return b"".join(_chunks(stream, limit, file, "Unpacked, the file is"))
    except (OSError, EOFError, zlib.error):
        cause = "The gzip data is damaged or cut off"
        raise InputError(cause, file, cure=_DOWNLOAD_AGAIN) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte-order mark or by the zero bytes beside ASCII characters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _UNMARKED.get("".join("x" if byte else "0" for byte in data[:4]))


def _declared_encoding(data: bytes, file: str) -> str:
    """The encoding that an XML declaration names, and UTF-8 if there is none.

    A declaration that can be read as ASCII is not in UTF-16 or UTF-32, whatever it says.
    """
    if not data[:200].lstrip().startswith(b"<?xml"):
        return "utf-8"
    declared = re.match(rb"""[^>]*encoding\s*=\s*["']([\w.:-]+)["']""", data[:400])
    if not declared:
        return "utf-8"
    name = declared[1].decode()
    try:
        encoding = codecs.lookup(name).name
        b"<?xml".decode(encoding, "ignore")
    except (LookupError, UnicodeError):
        cause = f"The XML declaration names the unknown encoding {name}"
        raise InputError(cause, file, 1, "Save the file as UTF-8") from None
    return "utf-8" if encoding.startswith(("utf", "ascii")) else encoding


def _legacy_text(data: bytes) -> str:
    """UTF-8 where the bytes are that, and Windows-1252 elsewhere: edited files mix the two."""
    strays = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
        for byte in range(0x80, 0x100)
    }
    return data.decode("utf-8", "surrogateescape").translate(strays)


def _tidy(text: str) -> str:
    """The text with plain line ends, and without a byte-order mark or padding at its end."""
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
        if "\n" not in text:
            text = text.replace("\r", "\n")
    return text
