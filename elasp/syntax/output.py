"""Output files: written whole or not at all, and never over an input."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from elasp.errors import InputError
from elasp.model import KnowledgeBase
from elasp.syntax.detection import suffix_of

FilePath = str | os.PathLike[str]


def serialize(knowledge: KnowledgeBase, syntax_or_suffix: str) -> str:
    """A knowledge base as text, in the syntax that a name, a suffix or a file's name calls for."""
    syntax = suffix_of(syntax_or_suffix)
    if syntax in ("ofn", "functional"):
        from elasp.syntax.functional_writer import write_functional

        return write_functional(knowledge)
    if syntax in ("omn", "manchester"):
        from elasp.syntax.manchester_writer import write_manchester

        return write_manchester(knowledge)
    if syntax in ("swrl", "rules"):
        from elasp.syntax.rule_text import write_rules

        return write_rules(knowledge)

    from elasp.syntax.rdf_writer import RDF_SYNTAXES, write_rdf

    if syntax in RDF_SYNTAXES:
        return write_rdf(knowledge, syntax)
    raise InputError(
        f"{syntax_or_suffix!r} names no syntax that elasp writes",
        cure="Use .ttl, .rdf, .owl, .nt, .jsonld, .ofn, .omn or .swrl",
    )


def check_not_input(path: FilePath, inputs: Iterable[object]) -> None:
    """Refuse an output that is one of the input paths, under any name or link."""
    for source in inputs:
        with suppress(OSError, ValueError):
            if isinstance(source, str | os.PathLike) and os.path.samefile(path, source):
                cause = "This is an input, and inputs are never overwritten"
                raise InputError(cause, os.fspath(path), cure="Choose another name for the output")


def write_file(path: FilePath, text: str | bytes, inputs: Iterable[object] = ()) -> None:
    """Put a file in place in one step, packed if its name ends in `.gz`. Raises `InputError`."""
    name = os.fspath(path)
    check_not_input(name, inputs)
    data = text.encode(errors="replace") if isinstance(text, str) else text
    if name.lower().endswith(".gz"):
        import gzip

        data = gzip.compress(data, mtime=0)
    try:
        if os.path.exists(name) and not os.path.isfile(name):
            with open(name, "wb") as device:  # A pipe or a terminal cannot be replaced.
                device.write(data)
        else:
            _replace(os.path.realpath(name), data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        cure = "Check that the folder exists, may be written to, and has room"
        raise InputError(f"The file cannot be written: {reason}", name, cure=cure) from None


def _replace(target: str, data: bytes) -> None:
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = os.path.join(os.path.dirname(target), f".elasp-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
