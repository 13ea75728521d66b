"""A knowledge base as text, and files that are written whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from elasp.errors import InputError
from elasp.model import Declaration, InactiveRule, KnowledgeBase, Rule
from elasp.syntax.files.detection import suffix_of
from elasp.syntax.syntaxes import OWL_FORMATS, RULE_TEXT, writer_for

FilePath = str | os.PathLike[str]


def serialize(knowledge: KnowledgeBase, syntax_or_suffix: str) -> str:
    """A knowledge base as text. The syntax is given as "manchester", "omn" or "zoo.omn".

    Raises `InputError` if elasp does not write that syntax, or if it cannot hold all the axioms.
    """
    return _checked_writer(knowledge, syntax_or_suffix)(knowledge)


def export(knowledge: KnowledgeBase, syntax_or_suffix: str) -> tuple[str, list[str]]:
    """The text as from `serialize`, and a caveat for each rule that it leaves out.

    A syntax of OWL leaves out the rules that SWRL cannot say, where `serialize` would refuse them.
    """
    if suffix_of(syntax_or_suffix) in RULE_TEXT:
        return serialize(knowledge, syntax_or_suffix), []
    from elasp.syntax.common.names import Names
    from elasp.syntax.manchester.writer import manchester
    from elasp.syntax.swrl.standard import within_swrl

    names = Names(knowledge)
    kept, caveats = within_swrl(knowledge, lambda rule: manchester(rule, names.short))
    return serialize(kept, syntax_or_suffix), caveats


def check_syntax(knowledge: KnowledgeBase, syntax_or_suffix: str) -> None:
    """Raise `InputError` if elasp does not write the syntax, or if rule text would lose axioms."""
    _checked_writer(knowledge, syntax_or_suffix)


def _checked_writer(
    knowledge: KnowledgeBase, syntax_or_suffix: str
) -> Callable[[KnowledgeBase], str]:
    syntax = suffix_of(syntax_or_suffix)
    cure = "Use one of " + ", ".join(f".{suffixes[0]}" for suffixes in OWL_FORMATS.values())
    if syntax in RULE_TEXT:
        held = Rule | InactiveRule | Declaration
        if lost := sum(not isinstance(axiom, held) for axiom in knowledge.sources):
            cause = f"A .swrl file holds only rules, so the other axioms ({lost:,}) would be lost"
            raise InputError(cause, cure=cure)
    if (write := writer_for(syntax)) is None:
        cause = f"{syntax_or_suffix!r} names no syntax that elasp writes"
        raise InputError(cause, cure=f"{cure}, or .swrl for rules alone")
    return write


def check_not_input(path: FilePath, inputs: Iterable[object]) -> None:
    """Refuse an output that is one of the input paths, under any name or link."""
    for source in inputs:
        with suppress(OSError, ValueError):
            if isinstance(source, str | os.PathLike) and os.path.samefile(path, source):
                cause = "This is an input, and inputs are never overwritten"
                raise InputError(cause, os.fspath(path), cure="Choose another name for the output")


def write_file(path: FilePath, text: bytes | Iterable[str], inputs: Iterable[object] = ()) -> None:
    """Write bytes, a text or the pieces of a text to a file, gzipped if its name ends in `.gz`.

    The file is written under a temporary name and then renamed, so it is whole or absent. Raises
    `InputError` if that fails, or if the path is one of the `inputs`.
    """
    name = os.fspath(path)
    check_not_input(name, inputs)
    pieces = [text] if isinstance(text, str | bytes) else text
    data: Iterable[bytes] = (
        p.encode(errors="replace") if isinstance(p, str) else p for p in pieces
    )
    if name.lower().endswith(".gz"):
        data = _packed(data)
    try:
        if os.path.exists(name) and not os.path.isfile(name):
            with open(name, "wb") as device:  # A pipe or a terminal cannot be replaced.
                device.writelines(data)
        else:
            _replace(os.path.realpath(name), data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        cure = "Check that the folder exists, may be written to, and has room"
        raise InputError(f"The file cannot be written: {reason}", name, cure=cure) from None


def _packed(data: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    gzip = zlib.compressobj(level=9, wbits=16 + zlib.MAX_WBITS)
    yield from map(gzip.compress, data)
    yield gzip.flush()


def _replace(target: str, data: Iterable[bytes]) -> None:
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = os.path.join(os.path.dirname(target), f".elasp-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            stream.writelines(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
