"""Cuts Manchester syntax and rule text into tokens, without regard to their context."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from elasp.syntax.common import spelling
from elasp.syntax.common.patterns import compiled_for


class ManchesterToken(NamedTuple):
    """A token with its line. `kind` is one of these:

    - name: a word, also `and` or `some`, a prefixed name, an <IRI> or a 'label'
    - keyword: a word that ends in a colon, which `text` lacks
    - string, number, variable, language: `text` lacks the quotes, the ? or the @
    - mark: a bracket, a comma, an arrow or the like, in its ASCII spelling
    - stray: a character that starts no token, or a quote or comment that is not closed
    - end: the last token of every text
    """

    kind: str
    text: str
    line: int

    @property
    def is_arrow(self) -> bool:
        """Whether this is the arrow of a rule, in any of its spellings."""
        return self.kind == "mark" and self.text == "->"

    def is_keyword(self, text: str) -> bool:
        """Whether this is `text` with a colon after it. For "" it is a colon alone."""
        return self.kind == "keyword" and self.text == text


_INVISIBLE = "\u200b\ufeff"
_LETTER = rf"""[^\s\x00-\x1f\x7f()\[\]{{}}<>,;^|&"=?@#.\-˄∧∨⋀⋁→⟶⇒⟹←⊥⊤⊓⊔¬⊑≡≤≥“”„‘{_INVISIBLE}]"""
_WORD = rf"(?:{_LETTER}++|-(?!-?>)|\.++(?={_LETTER}))++"
_IRI = r"""<(?![=\s"“+−-]|\.?\d)[^<>\n]*+>"""
_TOKEN = rf"""(?sx) [\s{_INVISIBLE}]*+ (?:
    (?P<comment> (?:\#|//)[^\r\n]*+ | /\*.*?\*/ )
  | (?P<iri> {_IRI} | https?://[^\s()\[\]{{}}<>,^|"]++ )
  | (?P<string> "(?:[^"\\]++|\\.)*+" | [“„”](?:[^“”"\\\n]++|\\.)*+[”“"] )
  | (?P<label> '(?:[^'\\\n]++|\\.)*+' | [‘’](?:[^’\\\n]++|’(?=\w)|\\.)*+’ )
  | (?P<variable> \?(?:{_IRI}|{_WORD}) )
  | (?P<language> @[A-Za-z][A-Za-z0-9-]*+ )
  | (?P<unclosed> (?:"|/\*).* | ['‘“„”][^\n]*+ )
  | (?P<word> {_WORD}\.*+ )
  | (?P<mark> --?> | => | \^\^ | [<>]=? | && | \|\| | \.++ | [()\[\]{{}},;^|&˄∧∨⋀⋁→⟶⇒⟹⊥⊤⊓⊔¬⊑≡≤≥] )
  | (?P<stray> . | \Z ) )
"""
_SYMBOLS = {
    **dict.fromkeys(["∧", "⋀", "˄", "&", "&&"], ("mark", "^")),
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


def scan(text: str, document: bool) -> Iterator[ManchesterToken]:
    """The tokens of a text. It never fails: the parser reports a stray token where it meets it."""
    line, counted = 1, 0
    words: dict[str, list[tuple[str, str]]] = {}
    for found in compiled_for(text, _TOKEN).finditer(text):
        group = found.lastgroup or ""
        content = found[group]
        if group == "comment" or not content:
            continue
        start = found.start(group)
        line += text.count("\n", counted, start)
        counted = start
        if group == "word":
            if content not in words:
                # In documents, the OWL API writes names such as Acme_Inc. and numbers such as 5.
                stem = content if document else content.rstrip(".")
                words[content] = _word(stem)
                if dots := content[len(stem) :]:
                    words[content].append(("mark", dots))
            for kind, word in words[content]:
                yield ManchesterToken(kind, word, line)
        elif group == "iri":
            yield ManchesterToken("name", content if content[0] == "<" else f"<{content}>", line)
        elif group == "string":
            yield ManchesterToken(
                group, spelling.unescaped(content[1:-1], controls=not document), line
            )
        elif group == "label":
            yield ManchesterToken("name", f"'{content[1:-1]}'", line)
        elif group == "variable" and (parts := _before_colon(content, text, found.end())):
            yield from (ManchesterToken(kind, word, line) for kind, word in parts)
        elif group in ("variable", "language"):
            yield ManchesterToken(group, content[1:], line)
        elif group == "unclosed":
            yield ManchesterToken("stray", "/*" if content[0] == "/" else content[0], line)
        else:
            yield ManchesterToken(*_SYMBOLS.get(content, (group, content)), line)
    yield ManchesterToken("end", "", line)


def _before_colon(variable: str, text: str, end: int) -> list[tuple[str, str]]:
    """The tokens of `?b:` or `?b:feeds(`, where no space precedes the colon of an aggregate.

    Empty for any other variable.
    """
    name, colon, rest = variable[1:].partition(":")
    if not colon or name.startswith("<") or (rest and not text.startswith("(", end)):
        return []
    return [("variable", name), ("keyword", ""), *(_word(rest) if rest else ())]


def _word(word: str) -> list[tuple[str, str]]:
    """The kinds and texts of the tokens in a word. `SubClassOf:Animal` has two."""
    prefix, colon, local = word.partition(":")
    if colon and not local:
        return [("keyword", prefix)]
    if colon and (prefix in spelling.CONNECTIVES or prefix in spelling.VERBS):
        return [("keyword", prefix), ("name", local)]
    if spelling.number(digits := word.replace("−", "-")):
        return [("number", digits)]
    return [("name", word)]
