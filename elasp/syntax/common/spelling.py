"""How names, strings and numbers are spelt in the text syntaxes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from elasp.model import XSD, KnowledgeBase, Literal, Rule, Structure, Variable, variables
from elasp.syntax.common.iris import escape_iri

OPERATORS = frozenset(["and", "or", "that", "not", "inverse"])
RESTRICTIONS = frozenset(["some", "only", "value", "min", "max", "exactly", "Self"])
CONNECTIVES = frozenset(
    ["SubClassOf", "SuperClassOf", "EquivalentTo", "DisjointWith", "DisjointUnionOf", "HasKey",
     "SubPropertyOf", "SubPropertyChain", "InverseOf"]
)  # fmt: skip
"""Keywords that join the two sides of an axiom."""
VERBS = frozenset(
    ["Type", "Types", "Facts", "SameAs", "DifferentFrom", "Domain", "Range", "Characteristics"]
)
"""Keywords that stand where a property could. Other entities may bear these names."""
IN_CAPITALS = {word.upper(): word for word in OPERATORS | RESTRICTIONS}
"""`OR` for `or`, and so on, which the OWL API reads too."""
_CONSTANTS = frozenset(["true", "false", "INFf", "Infinityf", "NaNf"])
_LISTS = frozenset(
    ["EquivalentClasses", "DisjointClasses", "EquivalentProperties", "DisjointProperties",
     "SameIndividual", "DifferentIndividuals"]
)  # fmt: skip
KEYWORDS = OPERATORS | RESTRICTIONS | CONNECTIVES | _CONSTANTS | _LISTS | {*IN_CAPITALS}
"""The words that need a prefix or quotes to be read as names everywhere."""

_ESCAPES = {"\n": "n", "\r": "r", "\t": "t"}
_UNESCAPES = {letter: character for character, letter in _ESCAPES.items()}
_PLAIN = r"\w(?:[\w.-]*\w)?"
_NUMBER = r"[-+]?(?:[0-9]+(\.[0-9]*)?|(\.[0-9]+))([eE][-+]?[0-9]+)?([fF])?"


def local_name(iri: str) -> str:
    """The last part of an IRI, which is empty if the IRI ends in a separator.

    >>> local_name("http://example.org/family#Human"), local_name("urn:isbn:123")
    ('Human', '123')
    """
    cut = max(iri.rfind("#"), iri.rfind("/"))
    return iri[(cut if cut >= 0 else iri.rfind(":")) + 1 :]


def is_plain(text: str) -> bool:
    """Whether every syntax takes the text as a prefix, or as what follows one."""
    return re.fullmatch(_PLAIN, text) is not None


def is_bare(text: str) -> bool:
    """Whether the text is read as a name when it stands with no prefix and no quotes."""
    return is_plain(text) and text not in KEYWORDS and number(text) is None


def number(text: str) -> Literal | None:
    """The literal that a bare number stands for: an integer, decimal, double or float."""
    if text[:1].isalpha() or not (found := re.fullmatch(_NUMBER, text)):
        return None
    if found[4]:
        return Literal(text[:-1], XSD + "float")
    datatype = "double" if found[3] else "decimal" if found[1] or found[2] else "integer"
    return Literal(text, XSD + datatype)


def typed_number(literal: Literal) -> str | None:
    """A float or double as a bare number that reads back as one, and not as a decimal.

    >>> typed_number(Literal("20.0", XSD + "double")), typed_number(Literal("INF", XSD + "float"))
    ('20.0e0', None)
    """
    for suffix in ("", "e0", "f") if literal.datatype in (XSD + "double", XSD + "float") else ():
        if (read := number(literal.lexical + suffix)) and read.datatype == literal.datatype:
            return literal.lexical + suffix
    return None


def visible(text: str) -> str:
    """The text with each character that does not print as a backslash escape."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _escape(c) for c in text)


def _escape(character: str) -> str:
    if character in _ESCAPES:
        return "\\" + _ESCAPES[character]
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def quoted(text: str, mark: str = '"') -> str:
    """The text in quotes, with the only two escapes that OWL's syntaxes have."""
    return mark + text.replace("\\", "\\\\").replace(mark, "\\" + mark) + mark


def unescaped(text: str, *, controls: bool) -> str:
    r"""The content of a quoted text. Unknown escapes, such as \d in a pattern, stay as they are.

    With `controls`, the escapes that `visible` writes are read too.
    """

    def character(found: re.Match[str]) -> str:
        code = found[1]
        if code in "\\\"'":
            return code
        if not controls:
            return found[0]
        if len(code) == 1:
            return _UNESCAPES[code]
        point = int(code[1:], 16)
        return found[0] if 0xD800 <= point <= 0xDFFF else chr(point)

    if "\\" not in text:
        return text
    escape = r"""\\([\\"'nrt]|u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})"""
    return re.sub(escape, character, text)


def bracketed(iri: str) -> str:
    """The IRI in angle brackets, with what no IRI may hold percent-encoded."""
    return f"<{escape_iri(iri)}>"


def ontology_iris(knowledge: KnowledgeBase) -> str:
    """The ontology IRI and the version IRI, for a header. The second needs the first."""
    iris = (knowledge.iri, knowledge.version_iri) if knowledge.iri else ()
    return " ".join(map(bracketed, filter(None, iris)))


def unbracketed(text: str) -> str:
    """The IRI that a text such as `<urn:a b>` spells. Spaces and the like are percent-encoded."""
    return escape_iri(unescaped(text[1:-1], controls=True))


def prefixed(iri: str, prefixes: Mapping[str, str]) -> str | None:
    """The IRI as a prefixed name, or None if it has none. `prefixes` is from `by_namespace`.

    >>> prefixed("urn:zoo#Cat", by_namespace({"zoo": "urn:zoo#"}))
    'zoo:Cat'
    """
    local = local_name(iri)
    prefix = prefixes.get(iri[: len(iri) - len(local)])
    return f"{prefix}:{local}" if prefix is not None and is_plain(local) else None


def by_namespace(prefixes: Mapping[str, str]) -> dict[str, str]:
    """The shortest prefix of each namespace, among those that every syntax can spell."""
    usable = [p for p in prefixes if not p or (p[0].isalpha() and is_plain(p))]
    usable = [p for p in usable if p not in CONNECTIVES and p not in VERBS]
    return {prefixes[p]: p for p in sorted(usable, key=lambda p: (len(p), p), reverse=True)}


def blank_node(label: str) -> str:
    """The label of an anonymous individual as a node ID. Different labels stay different."""
    odd = r"_(?=x)|[^A-Za-z0-9_-]|^-"
    return "_:" + re.sub(odd, lambda found: f"_x{ord(found[0]):X}_", label)


def with_plain_variables(rule: Rule) -> Rule:
    """The rule with plain words as the names of its variables, which OWL files name by IRIs.

    A variable gets the local name of its IRI, with a number if another has that name already.
    """
    used = variables(rule)
    taken = {variable.name for variable in used if is_plain(variable.name)}
    if len(taken) == len(used):
        return rule
    renamed: dict[Structure, Variable] = {}
    for variable in used:
        if variable.name not in taken:
            name = stem = re.sub(r"\W", "_", local_name(variable.name)) or "x"
            count = 1
            while name in taken:
                count += 1
                name = f"{stem}{count}"
            taken.add(name)
            renamed[variable] = Variable(name)
    return rule.replace(renamed.get)


def nearest(text: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that is most like the text, if any is like it. Case and accents count least.

    >>> nearest("cafecreme", ["Café", "CaféCrème", "Crème"])
    'CaféCrème'
    """
    import difflib

    folded: dict[str, list[str]] = {}
    for word in sorted(known):
        folded.setdefault(fold(word), []).append(word)
    wanted = fold(text)
    close = [wanted] if wanted in folded else difflib.get_close_matches(wanted, folded, 1, likeness)
    if not close:
        return None
    return max(folded[close[0]], key=lambda word: difflib.SequenceMatcher(None, text, word).ratio())


def is_typo(one: str, other: str) -> bool:
    """Whether two words differ by one wrong, missing or extra letter, or by a swap of two.

    False if both have fewer than four letters.

    >>> is_typo("Adlut", "Adult"), is_typo("logik", "logic"), is_typo("Mother", "Father")
    (True, True, False)
    """
    if abs(len(one) - len(other)) > 1 or max(len(one), len(other)) < 4:
        return False
    same = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    if same is None:
        return one != other
    one, other = one[same:], other[same:]
    return one[1:] in (other[1:], other) or one in (other[1:], other[1::-1] + other[2:])


def fold(text: str) -> str:
    """The text without case and accents."""
    if text.isascii():
        return text.lower()
    import unicodedata

    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def excerpt(text: str) -> str:
    """A user's text as a message should show it: at most 120 characters, made `visible`."""
    return visible(text if len(text) <= 120 else text[:117] + "...")
