"""The tokens of Manchester syntax and of rule text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from elasp.syntax import spelling


class Token(NamedTuple):
    """`kind` is name, keyword (a word that ends in a colon, which `text` lacks), string, number,
    variable, language, mark, end, or stray (a character that starts nothing, and is the last)."""

    kind: str
    text: str
    line: int


_LETTER = r"""[^\s\x00-\x1f\x7f()\[\]{}<>,;^|&"=?@#.\-∧∨⋀⋁→⟶⇒⟹←⊥⊤⊓⊔¬⊑≡≤≥“”„‘\u200b\ufeff]"""
_WORD = rf"(?:{_LETTER}++|-(?!-?>)|\.++(?={_LETTER}))++"
_IRI = r"""<(?![=\s"“+−-]|\.?\d)[^<>\n]*+>"""
_TOKEN = rf"""(?sx) [\s\u200b\ufeff]*+ (?:
    (?P<comment> \#[^\r\n]*+ )
  | (?P<iri> {_IRI} | https?://[^\s()\[\]{{}}<>,^|"]++ )
  | (?P<string> "(?:[^"\\]++|\\.)*+" | [“„”](?:[^“”"\\\n]++|\\.)*+[”“"] )
  | (?P<label> '(?:[^'\\\n]++|\\.)*+' | [‘’](?:[^’\\\n]++|’(?=\w)|\\.)*+’ )
  | (?P<variable> \?(?:{_IRI}|{_WORD}) )
  | (?P<language> @[A-Za-z][A-Za-z0-9-]*+ )
  | (?P<word> (?![']){_WORD} )
  | (?P<mark> --?> | => | \^\^ | [<>]=? | && | \|\| | \.++ | [()\[\]{{}},;^|&∧∨⋀⋁→⟶⇒⟹⊥⊤⊓⊔¬⊑≡≤≥] )
  | (?P<stray> . | \Z ) )
"""
_SYMBOLS = {
    **dict.fromkeys(["∧", "⋀", "&", "&&"], ("mark", "^")),
    **dict.fromkeys(["∨", "⋁", "||"], ("mark", "|")),
    **dict.fromkeys(["→", "⟶", "⇒", "⟹", "=>", "-->"], ("mark", "->")),
    "≤": ("mark", "<="),
    "≥": ("mark", ">="),
    "⊓": ("name", "and"),
    "⊔": ("name", "or"),
    "¬": ("name", "not"),
    "⊑": ("name", "SubClassOf"),
    "≡": ("name", "EquivalentTo"),
    "⊤": ("name", "owl:Thing"),
    "⊥": ("name", "owl:Nothing"),
}


def tokenize(text: str, *, controls: bool = True) -> Iterator[Token]:
    r"""The tokens of a text. With `controls`, \n and the like are escapes in strings."""
    line, counted = 1, 0
    words: dict[str, list[tuple[str, str]]] = {}
    for found in re.finditer(_TOKEN, text):
        group = found.lastgroup or ""
        content = found[group]
        if group == "comment" or not content:
            continue
        start = found.start(group)
        line += text.count("\n", counted, start)
        counted = start
        if group == "word":
            if content not in words:
                words[content] = _word(content)
            for kind, word in words[content]:
                yield Token(kind, word, line)
        elif group == "iri":
            yield Token("name", content if content[0] == "<" else f"<{content}>", line)
        elif group == "string":
            yield Token(group, spelling.unescaped(content[1:-1], controls=controls), line)
        elif group == "label":
            yield Token("name", f"'{content[1:-1]}'", line)
        elif group in ("variable", "language"):
            yield Token(group, content[1:], line)
        elif group == "stray":
            yield Token(group, content, line)
            break
        else:
            yield Token(*_SYMBOLS.get(content, (group, content)), line)
    yield Token("end", "", line)


def _word(word: str) -> list[tuple[str, str]]:
    prefix, colon, local = word.partition(":")
    if colon and not local:
        return [("keyword", prefix)]
    if colon and (prefix in spelling.CONNECTIVES or prefix in spelling.VERBS):
        return [("keyword", prefix), ("name", local)]
    if spelling.number(digits := word.replace("−", "-")):
        return [("number", digits)]
    return [("name", spelling.SHOUTED.get(word, word))]
