"""The tokens of Manchester syntax, with keywords told from names that are spelt like them.

The grammar's keywords are in lower case, so `OR` is a name. People also write `A OR B`, which the
OWL API reads. A word in capitals is therefore a keyword only where no name could stand. The OWL API
also writes an entity called `not` or `that` without a prefix. Such a word is taken as a name where
the keyword would not fit, if the document has a frame for it.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from elasp.syntax.common.spelling import CONNECTIVES, IN_CAPITALS, OPERATORS, RESTRICTIONS, VERBS
from elasp.syntax.manchester.keywords import FRAMES
from elasp.syntax.manchester.scanner import ManchesterToken, scan

_PREFIX = frozenset(["not", "inverse"])
_INFIX = (OPERATORS | RESTRICTIONS | CONNECTIVES | VERBS | {"o"}) - _PREFIX - {"Self"}


def tokenize(text: str, *, document: bool = False) -> list[ManchesterToken]:
    r"""The tokens of a text, in which each keyword is in lower case.

    `document` is for a whole .omn file. Only there do frames declare names, and only elsewhere are
    \n and the like escapes in strings.

    >>> [token.text for token in tokenize("Cat OR ¬Pet")]
    ['Cat', 'or', 'not', 'Pet', '']
    """
    tokens = list(scan(text, document))
    words = {token.text for token in tokens}
    if words.isdisjoint(IN_CAPITALS) and not (document and words & OPERATORS):
        return tokens
    declared = {
        subject.text
        for frame, subject, after in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if frame.kind == "keyword" and frame.text in FRAMES and after.kind in ("keyword", "end")
    }
    if words.isdisjoint(IN_CAPITALS) and declared.isdisjoint(OPERATORS):
        return tokens
    return _with_keywords(tokens, declared if document else ())


def has_arrow(tokens: Iterable[ManchesterToken]) -> bool:
    """Whether the tokens include the arrow of a rule."""
    return any(token.is_arrow for token in tokens)


def _with_keywords(
    tokens: list[ManchesterToken], declared: Container[str]
) -> list[ManchesterToken]:
    """The tokens with each keyword in lower case, and the empty prefix on names like `that`.

    An infix word is a keyword between two operands, and `not` or `inverse` before one. A word in
    capitals that is `declared` is always a name.
    """
    starts_operand = _operand_starts(tokens)
    settled: list[ManchesterToken] = []
    after_operand, section = False, ""
    for index, token in enumerate(tokens):
        if token.kind == "keyword" and not _annotates_an_item(tokens, index):
            section = token.text
        if token.kind != "name":
            is_value = token.kind in ("string", "number", "language", "variable")
            after_operand = is_value or (token.kind == "mark" and token.text in ")]}")
            settled.append(token)
            continue
        word = token.text if token.text in declared else IN_CAPITALS.get(token.text, token.text)
        if word == "Self":
            is_keyword = after_operand or (index > 0 and settled[-1].text == "some")
        elif word in declared and section == "Facts":
            is_keyword = word in _PREFIX and _precedes_fact(tokens, index)
        elif word in declared and word in _PREFIX and _is_applied(tokens, index, declared):
            is_keyword = False
        else:
            fits = word in _PREFIX or (word in _INFIX and after_operand)
            is_keyword = fits and starts_operand[index + 1]
        if is_keyword:
            token = token._replace(text=word)
        elif word in OPERATORS and word in declared and word == token.text:
            token = token._replace(text=f":{word}")
        after_operand = not is_keyword or word == "Self"
        settled.append(token)
    return settled


def _annotates_an_item(tokens: list[ManchesterToken], index: int) -> bool:
    """Whether an `Annotations:` stands inside a section, before one of its items."""
    before = tokens[index - 1]
    return tokens[index].text == "Annotations" and (before.kind == "keyword" or before.text == ",")


def _precedes_fact(tokens: list[ManchesterToken], index: int) -> bool:
    """Whether both a property and a value follow a word: `not p b`, as against `not b`."""
    first = tokens[index + 1]
    if first.kind != "name":
        return first.kind == "mark" and first.text == "("
    second = tokens[index + 2]
    return second.kind in ("name", "string", "number") or second.text == "("


def _is_applied(tokens: list[ManchesterToken], index: int, declared: Container[str]) -> bool:
    """Whether what follows a word needs a name before it: `Self`, or the arguments of an atom."""
    first, *rest = tokens[index + 1 : index + 4]
    if first.kind == "name":
        return first.text == "Self" and "Self" not in declared
    if first.kind != "mark" or first.text != "(" or len(rest) < 2:
        return False
    return rest[0].kind == "variable" or (rest[1].kind == "mark" and rest[1].text == ",")


def _operand_starts(tokens: list[ManchesterToken]) -> list[bool]:
    """For each token, whether an operand can begin there.

    An infix word such as `or` can begin one, as a name, only if no operand follows it.
    """
    starts = [False] * (len(tokens) + 1)
    for index in reversed(range(len(tokens))):
        kind, text, _ = tokens[index]
        if kind == "name":
            starts[index] = IN_CAPITALS.get(text, text) not in _INFIX or not starts[index + 1]
        else:
            starts[index] = kind in ("string", "number") or (kind == "mark" and text in "({")
    return starts
