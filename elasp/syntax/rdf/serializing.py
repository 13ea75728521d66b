"""Triples as Turtle, N-Triples, RDF/XML or JSON-LD. The same triples give the same bytes."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from elasp.errors import InputError
from elasp.model import RDF, STANDARD_PREFIXES, XSD, Literal
from elasp.structures.memo import Memo
from elasp.syntax.common.iris import escape_iri
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.graph import Node, Triple, is_blank, show
from elasp.syntax.rdf.triples import ANONYMOUS

_STRING = XSD + "string"
_LETTER = "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3041-\ud7ff"
_PREFIX = re.compile(r"(?!xml)(?:[A-Za-z][A-Za-z0-9_-]*)?")
_UNPRINTABLE = re.compile(r'["\\\x00-\x1f\x7f-\x9f\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
# The OWL API's Turtle parser reads \n as the letter n, so white space is written as it is.
_TURTLE_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\n", "\t": "\t"}
_BARE = {
    XSD + "integer": r"[+-]?[0-9]+",
    XSD + "decimal": r"[+-]?[0-9]+\.[0-9]+",
    XSD + "boolean": "true|false",
}


def _by_subject(triples: Iterable[Triple]) -> dict[str, dict[str, list[Node]]]:
    descriptions: dict[str, dict[str, list[Node]]] = {}
    for subject, predicate, value in triples:
        descriptions.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return descriptions


def _usable(prefixes: Mapping[str, str]) -> dict[str, str]:
    """For each namespace, a prefix that is valid in Turtle and XML. The standard prefixes win."""
    chosen = {namespace: name for name, namespace in STANDARD_PREFIXES.items()}
    for name, namespace in prefixes.items():
        is_absolute = re.match(r"[A-Za-z][\w+.-]*:", namespace)
        if name not in STANDARD_PREFIXES and _PREFIX.fullmatch(name) and is_absolute:
            chosen.setdefault(escape_iri(namespace), name)
    return chosen


def _language(literal: Literal) -> str:
    if not re.fullmatch(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*", literal.language):
        cause = f"The language tag {literal.language!r} of {show(literal)} is not well formed"
        raise InputError(cause, cure="Give it a tag such as en or en-GB in the input")
    return literal.language


def _quoted(text: str, escapes: Mapping[str, str]) -> str:
    escaped = _UNPRINTABLE.sub(lambda c: escapes.get(c[0]) or f"\\u{ord(c[0]):04X}", text)
    return f'"""{escaped}"""' if "\n" in escaped else f'"{escaped}"'


def _term(node: Node, names: Mapping[str, str], escapes: Mapping[str, str] = _ESCAPES) -> str:
    if not isinstance(node, Literal):
        return names[node]
    text = _quoted(node.lexical, escapes)
    if node.language:
        return f"{text}@{_language(node)}"
    return text + ("" if node.datatype == _STRING else f"^^{names[node.datatype]}")


def _full_name(node: str) -> str:
    return node if is_blank(node) else f"<{escape_iri(node)}>"


def n_triples(triples: Sequence[Triple], prefixes: Mapping[str, str]) -> str:
    """The triples as N-Triples, one to a line. `prefixes` are not used."""
    names = Memo[str, str](_full_name)
    return "".join(f"{names[s]} {names[p]} {_term(o, names)} .\n" for s, p, o in triples)


def turtle(triples: Sequence[Triple], prefixes: Mapping[str, str]) -> str:
    """The triples as Turtle: a paragraph for each subject, with expressions and lists in place."""
    return _Turtle(triples, prefixes).text()


class _Turtle:
    def __init__(self, triples: Sequence[Triple], prefixes: Mapping[str, str]) -> None:
        self._descriptions = _by_subject(triples)
        self._uses = Counter(value for _, _, value in triples if is_blank(value))
        self._prefix_of = _usable(prefixes)
        self._used: dict[str, str] = {}
        self._names = Memo[str, str](self._name)
        self._local_name = re.compile(f"(?:[{_LETTER}0-9_][{_LETTER}0-9_-]*)?")

    def text(self) -> str:
        paragraphs = []
        for subject in self._descriptions:
            if not self._is_inline(subject):
                is_nameless = self._is_structure(subject) and not self._uses[subject]
                name = "[]" if is_nameless else self._names[subject]
                paragraphs.append(f"{name} {self._predicates(subject, 1)} .\n")
        header = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in sorted(self._used.items()))
        return "\n".join(filter(None, [header, *paragraphs]))

    def _name(self, node: str) -> str:
        cut = max(node.rfind("#"), node.rfind("/")) + 1
        namespace, local = node[:cut], node[cut:]
        if namespace not in self._prefix_of or not self._local_name.fullmatch(local):
            return _full_name(node)
        self._used[self._prefix_of[namespace]] = namespace
        return f"{self._prefix_of[namespace]}:{local}"

    def _is_structure(self, node: str) -> bool:
        return is_blank(node) and not node.startswith(ANONYMOUS)

    def _is_inline(self, node: str) -> bool:
        return self._uses[node] == 1 and self._is_structure(node) and node in self._descriptions

    def _predicates(self, subject: str, level: int) -> str:
        lines = []
        for predicate, values in self._descriptions[subject].items():
            verb = "a" if predicate == v.TYPE else self._names[predicate]
            lines.append(f"{verb} " + ", ".join([self._value(each, level) for each in values]))
        return (" ;\n" + "    " * level).join(lines)

    def _value(self, node: Node, level: int) -> str:
        if isinstance(node, Literal):
            bare = _BARE.get(node.datatype)
            is_bare = bare and re.fullmatch(bare, node.lexical)
            return node.lexical if is_bare else _term(node, self._names, _TURTLE_ESCAPES)
        if not self._is_inline(node):
            return "()" if node == v.NIL else self._names[node]
        if v.FIRST not in self._descriptions[node]:
            return (
                f"[\n{'    ' * (level + 1)}{self._predicates(node, level + 1)}\n{'    ' * level}]"
            )
        items = []
        while isinstance(node, str) and node != v.NIL:
            cell = self._descriptions[node]
            items.append(self._value(cell[v.FIRST][0], level))
            node = cell[v.REST][0]
        return f"( {' '.join(items)} )"


def rdf_xml(
    triples: Sequence[Triple], prefixes: Mapping[str, str], predicates: Iterable[str] = ()
) -> str:
    """One rdf:Description for each subject. Raises `InputError` for what XML cannot hold.

    The namespaces of `predicates` are declared first, whether or not the triples use them.
    """
    known = {namespace: name for namespace, name in _usable(prefixes).items() if name}
    taken, used = set(known.values()), {RDF: "rdf"}
    local_name = re.compile(f"[{_LETTER}_][{_LETTER}0-9_.-]*")

    def element(predicate: str) -> str:
        tail = re.split(f"[^{_LETTER}0-9_.-]", predicate)[-1]
        if not (local := local_name.search(tail)):
            cause = f"RDF/XML cannot write the property {show(predicate)}: it ends in no XML name"
            raise InputError(cause, cure="Write Turtle instead")
        namespace = escape_iri(predicate.removesuffix(local[0]))
        if namespace not in used:
            fresh = (f"ns{n}" for n in range(1, len(taken) + 2) if f"ns{n}" not in taken)
            used[namespace] = known.get(namespace) or next(fresh)
            taken.add(used[namespace])
        return f"{used[namespace]}:{local[0]}"

    def reference(node: str, attribute: str) -> str:
        if is_blank(node):
            return f'rdf:nodeID="{node[2:]}"'
        return f'rdf:{attribute}="{_xml(escape_iri(node))}"'

    elements = Memo[str, str](element)
    elements.update({predicate: element(predicate) for predicate in predicates})
    lines = []
    for subject, description in _by_subject(triples).items():
        lines.append(f"  <rdf:Description {reference(subject, 'about')}>")
        for predicate, values in description.items():
            tag = elements[predicate]
            for value in values:
                if not isinstance(value, Literal):
                    lines.append(f"    <{tag} {reference(value, 'resource')}/>")
                    continue
                kind = (
                    "" if value.datatype == _STRING else f" {reference(value.datatype, 'datatype')}"
                )
                kind = f' xml:lang="{_language(value)}"' if value.language else kind
                lines.append(f"    <{tag}{kind}>{_xml(value.lexical)}</{tag}>")
        lines.append("  </rdf:Description>")
    namespaces = "".join(f'\n    xmlns:{name}="{_xml(iri)}"' for iri, name in used.items())
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{namespaces}>'
    return "\n".join([opening, *lines, "</rdf:RDF>\n"])


def _xml(text: str) -> str:
    if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
        cause = f"XML cannot hold the control characters in {text[:40]!r}"
        raise InputError(cause, cure="Write Turtle instead")
    named = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    return re.sub('[&<>"\r\x7f-\x9f]', lambda c: named.get(c[0]) or f"&#{ord(c[0])};", text)


def json_ld(triples: Sequence[Triple], prefixes: Mapping[str, str]) -> str:
    """The triples as JSON-LD in expanded form, which needs no context. `prefixes` are not used."""

    def identifier(node: str) -> str:
        return node if is_blank(node) else escape_iri(node)

    def value(node: Node) -> dict[str, str]:
        if not isinstance(node, Literal):
            return {"@id": identifier(node)}
        if node.language:
            return {"@value": node.lexical, "@language": _language(node)}
        typed = {} if node.datatype == _STRING else {"@type": escape_iri(node.datatype)}
        return {"@value": node.lexical, **typed}

    document = [
        {"@id": identifier(subject)}
        | {escape_iri(predicate): list(map(value, nodes)) for predicate, nodes in parts.items()}
        for subject, parts in _by_subject(triples).items()
    ]
    text = json.dumps(document, ensure_ascii=False, indent=2) + "\n"
    return re.sub("[\x7f-\x9f]", lambda c: f"\\u{ord(c[0]):04x}", text)
