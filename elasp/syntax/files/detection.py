"""Tells the syntax of a text from its content, and recognises files that are no ontologies."""

from __future__ import annotations

import os
import re

from elasp.errors import InputError

_RAW_FILE = "Download the raw file instead of the page that shows it"
_FRAMES = (
    "Prefix|Ontology|Import|Class|ObjectProperty|DataProperty|AnnotationProperty|Individual|"
    "Datatype|DisjointClasses|EquivalentClasses"
)
_OPENINGS = {
    "turtle": r"@prefix\b|@base\b",
    "xml": r"<[?!]|<[\w.:-]+\s+[\w.:-]+\s*=|<(?:rdf:RDF|Ontology)\b",
    "json-ld": r'\{\s*["}]|\[\s*(?:\{|\]\s*\Z)',
    "ofn": r"(?:Prefix|Ontology)\s*\((?!\s*\?)",
    "omn": rf"(?:{_FRAMES}):(?![^\n]*(?:->|→))(?:\s|<|\Z)",
    "obo": r"(?:!.*\n\s*)*+(?:(?:format-version|data-version|ontology):|\[(?:Term|Typedef)\])",
}
"""How a text in each syntax begins, after comments. The first that matches wins."""
_SYNTAX_OF_SUFFIX = {
    **dict.fromkeys(("ttl", "nt", "n3", "nq", "trig"), "turtle"),
    **dict.fromkeys(("jsonld", "json"), "json-ld"),
    **{suffix: suffix for suffix in ("ofn", "omn", "obo")},
    "swrl": "rules",
}
"""Consulted only where the content does not decide."""
ONTOLOGY_SUFFIXES = frozenset(
    ("owl", "rdf", "rdfs", "xml", "ttl", "n3", "nt", "jsonld", "ofn", "owx", "omn", "obo")
)
"""The files of a folder that are searched for an import."""


def suffix_of(file: str) -> str:
    """The end of a file's name, in lower case and apart from `.gz`."""
    return file.lower().removesuffix(".gz").rpartition(".")[2]


def extension_of(path: str) -> str:
    """Like `suffix_of`, but with the dot, and empty for a name such as `json` that has no dot."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def detect(text: str, file: str) -> str:
    """The syntax of a text: xml, turtle, json-ld, ofn, omn, obo or rules.

    "turtle" includes N-Triples, N-Quads, TriG and N3, and "xml" is RDF/XML or OWL/XML. The name of
    the `file` counts only where the content does not decide. Raises `InputError` for a text in none
    of these, and says what it is instead if it can.

    >>> detect("Prefix: : <urn:zoo#>", "zoo.owl"), detect("Cat(?x) -> Pet(?x)", "zoo.txt")
    ('omn', 'rules')
    """
    by_name = _SYNTAX_OF_SUFFIX.get(suffix_of(file))
    start = _skip(r"(?:\s++|#[^\n]*+)*+", text, 0)
    if start == len(text):
        if by_name == "rules" and text.strip():
            return "rules"
        if by_name == "turtle":  # It needs no header, so this is a graph without triples.
            return "turtle"
        cause = "The file is empty" + (" but for comments" if text.strip() else "")
        raise InputError(cause, file, cure="Check that it was saved or downloaded in full")
    head = text[start : start + 2000]
    _refuse_non_ontologies(head, file)
    for syntax, opening in _OPENINGS.items():
        if re.match(opening, head):
            return "rules" if syntax == "turtle" and _is_rule_text(text, start) else syntax
    if by_name == "rules" or _is_rule_text(text, start):
        return "rules"
    if re.match(r"(?i)(?:select|ask|construct|describe)\s", _first_statement(text, start)):
        raise InputError("This is a SPARQL query, not an ontology", file, cure="Pass it to --query")
    if re.match(r"(?i)(?:prefix|base)\s|[<\[(]|[\w.-]*:\w", head):
        return "turtle"
    if by_name:
        return by_name
    raise InputError(
        f"The file is in no syntax that elasp reads: it starts with {head[:30]!r}",
        file,
        text.count("\n", 0, start) + 1,
        "Use RDF/XML, Turtle, JSON-LD, OWL/XML, functional or Manchester syntax, OBO or rule text",
    )


def _skip(pattern: str, text: str, start: int) -> int:
    match = re.compile(pattern).match(text, start)
    return match.end() if match else start


def _first_statement(text: str, start: int) -> str:
    """The first line after any prefixes and comments."""
    comment, prefix = r"(?:#|//)[^\n]*+|/\*.*?\*/", r"@?(?:prefix|base)\b[^<\n]*+<[^>]*+>\s*+\.?"
    start = _skip(rf"(?is)(?:\s++|{comment}|{prefix})*+", text, start)
    return text[start : start + 2000].partition("\n")[0] + "\n"


def _is_rule_text(text: str, start: int) -> bool:
    """Whether the first statement is a rule, or a declaration as rule files have them."""
    line = _first_statement(text, start)
    if re.match(rf"(?:{_FRAMES}|Predicate):\s+[^\s;,]+(?:,\s*[^\s;,]+)*\s*\Z", line):
        return True  # A declaration: Turtle would go on to a predicate and an object.
    if "?" not in line and "->" not in line and "→" not in line:
        return False
    bare = re.sub(r"""<[^<>\s]*>|"[^"]*"?|'[^']*'?|#.*""", "", line)
    return bool(re.search(r"->|→|\S\(\s*\?", bare)) and not re.match(r"(?i)select\s", bare)


def _refuse_non_ontologies(head: str, file: str) -> None:
    """Raise `InputError` for what a failed download or checkout leaves in an ontology's place."""
    if head.startswith("version https://git-lfs"):
        cause = "This is a Git LFS pointer, not the file that it stands for"
        raise InputError(cause, file, cure="Run `git lfs pull`")
    if head.startswith("<") and re.search(r"(?i)<!doctype\s+html|<html[\s>]", head[:500]):
        first_tag = re.search(r"<(?![?!])([\w:]+)", head)
        if not first_tag or first_tag[1].lower() in ("html", "head", "meta", "title", "body"):
            raise InputError("This is an HTML page, not an ontology", file, cure=_RAW_FILE)
    if "\0" in head:
        raise InputError("This is a binary file, not an ontology", file, cure="Check the path")
    if re.fullmatch(r"(?is)(?:[45]\d\d\b|not found|forbidden).{0,80}", head):
        cause = f"This is a web server's error message, {head.strip()!r}"
        raise InputError(cause, file, cure="Check the address, and download the file again")
