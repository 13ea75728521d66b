"""Writes rule files (.swrl)."""

from __future__ import annotations

from collections.abc import Iterable

from elasp import model as m
from elasp.syntax.common import spelling
from elasp.syntax.common.names import Names
from elasp.syntax.manchester.keywords import FRAMES
from elasp.syntax.manchester.writer import manchester

_RESERVED_NAMES = frozenset([*FRAMES, "Prefix", "Rule"])


def write_rules(knowledge: m.KnowledgeBase) -> str:
    """The text of a rule file with the rules of a knowledge base.

    It declares every name, so that it means the same beside any ontology. Rules that are not run
    are written as comments.
    """
    used = sorted(e for e in m.signature(knowledge.rules) if not m.is_reserved(e.iri))
    own = m.KnowledgeBase({m.Declaration(entity): "" for entity in used})
    builtins = {
        part.iri
        for rule in knowledge.rules
        for part in rule.walk()
        if isinstance(part, m.BuiltinAtom)
    }
    libraries = {
        prefix: namespace
        for prefix, namespace in m.LIBRARY_PREFIXES.items()
        if any(iri.startswith(namespace) for iri in builtins)
    }
    prefixes = spelling.by_namespace({"": Names(own).default_namespace, **knowledge.prefixes})
    prefixes = {iri: p for iri, p in prefixes.items() if p not in m.STANDARD_PREFIXES | libraries}
    spelt = {e: spelling.prefixed(e.iri, prefixes) or spelling.bracketed(e.iri) for e in used}
    needed = {name.partition(":")[0] for name in spelt.values()}
    prefixes = {iri: prefix for iri, prefix in prefixes.items() if prefix in needed}
    prefixes |= spelling.by_namespace(libraries)
    names = Names(own, prefixes={prefix: iri for iri, prefix in prefixes.items()})
    header = sorted(f"@prefix {p}: {spelling.bracketed(iri)} ." for iri, p in prefixes.items())
    for keyword, kind in FRAMES.items():
        header += _wrapped(keyword, [spelt[entity] for entity in used if type(entity) is kind])
    lines = [*header, ""] if header else []
    for rule in knowledge.rules:
        notes = knowledge.annotations.get(rule, ())
        lines += [f"# {spelling.visible(text)}" for text in _texts(notes, m.RDFS + "comment")]
        lines.append(_title(_texts(notes, m.LABEL.iri)) + manchester(rule, names.short))
    if inactive := [axiom for axiom in knowledge.sources if isinstance(axiom, m.InactiveRule)]:
        short = Names(knowledge).short
        lines += (f"# Not run: {manchester(rule, short)}" for rule in inactive)
    return "".join(f"{line}\n" for line in lines)


def _wrapped(keyword: str, names: list[str]) -> list[str]:
    lines: list[str] = []
    for name in names:
        if lines and len(lines[-1]) + len(name) < 98:
            lines[-1] += f", {name}"
        else:
            lines.append(f"{keyword}: {name}")
    return lines


def _texts(notes: Iterable[m.Annotation], property: str) -> list[str]:
    values = (note.value for note in notes if note.property.iri == property)
    return [value.lexical for value in values if isinstance(value, m.Literal) and value.lexical]


def _title(labels: list[str]) -> str:
    if not labels:
        return ""
    plain = spelling.is_plain(labels[0]) and labels[0] not in _RESERVED_NAMES
    return f"{labels[0] if plain else spelling.visible(spelling.quoted(labels[0]))}: "
