"""Reads OBO through py-horned-owl, and maps the lines that it drops or misreads itself.

Those are property chains, disjoint and equivalent relations, relationships with a cardinality or
a quantifier, and the `owl-axioms` header. They follow the mapping of the OBO 1.4 specification.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from elasp import model as m
from elasp.budget import Budget
from elasp.errors import InputError
from elasp.syntax.document import Document, Draft, make_cardinality, placed
from elasp.syntax.functional_reader import read_functional
from elasp.syntax.iris import escape_iri
from elasp.syntax.spelling import excerpt

_OBO = "http://purl.obolibrary.org/obo/"
_QUANTIFIERS = ("cardinality", "minCardinality", "maxCardinality", "all_only")
_CHAINS = ("holds_over_chain", "equivalent_to_chain", "transitive_over")
_STRUCTURAL = {"id", "xref", "is_metadata_tag", "relationship", "intersection_of", *_CHAINS}
_STRUCTURAL |= {"disjoint_from", "equivalent_to", "ontology", "idspace", "owl-axioms"}


class _Clause(NamedTuple):
    line: int
    tag: str
    words: list[str]
    qualifiers: dict[str, str]


class _Stanza(NamedTuple):
    kind: str
    clauses: list[_Clause]

    def values(self, tag: str) -> list[str]:
        return [clause.words[0] for clause in self.clauses if clause.tag == tag and clause.words]


def read_obo(text: str, file: str, budget: Budget | None = None) -> Document:
    """The ontology in an OBO document."""
    lines = re.split(r"\r\n?|\n", text)
    stanzas = _stanzas(lines)
    mapping = _Mapping(stanzas, Draft(text, file, None))
    for stanza in stanzas:
        mapping.add(stanza)
    rest = ("" if number in mapping.mapped else line for number, line in enumerate(lines, 1))
    document = read_functional(_as_functional("\n".join(rest) + "\n", file), file, None, budget)
    knowledge = document.knowledge.adding(mapping.draft.finish().knowledge)
    for clause in stanzas[0].clauses:
        if clause.tag == "owl-axioms":
            knowledge = knowledge.adding(_embedded(lines[clause.line - 1], file, clause.line))
    return document._replace(knowledge=knowledge)


def _as_functional(text: str, file: str) -> str:
    import pyhornedowl

    try:
        return pyhornedowl.open_ontology_from_string(text, "obo").save_to_string("ofn")
    except BaseException as error:
        # A panic of the native parser is no Exception.
        if not isinstance(error, ValueError) and type(error).__name__ != "PanicException":
            raise
        if not (found := re.search(r"line_col: \w+\(\((\d+),", str(error))):
            cause = f"The OBO parser failed with: {excerpt(str(error))}"
            raise InputError(cause, file, cure="Use an OWL release of the ontology") from None
        line = int(found[1])
        cause = f"This is not valid OBO: {excerpt(''.join(text.split(chr(10))[line - 1 : line]))}"
        cure = "Write each line as tag: value, and begin each stanza with its id"
        raise InputError(cause, file, line, cure) from None


def _embedded(line: str, file: str, number: int) -> m.KnowledgeBase:
    escapes = {"n": "\n", "t": "\t", "W": " "}
    text = re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), line.partition(":")[2])
    try:
        return read_functional(text, file).knowledge
    except InputError as error:
        raise InputError(error.cause, file, number, error.cure) from None


def _stanzas(lines: list[str]) -> list[_Stanza]:
    """The header and the stanzas, with only the clauses that matter here."""
    stanzas = [_Stanza("", [])]
    for number, line in enumerate(lines, 1):
        tag, _, value = line.strip().partition(":")
        if tag.startswith("["):
            stanzas.append(_Stanza(tag[1:].partition("]")[0], []))
        elif tag in _STRUCTURAL:
            words, _, block = value.partition("{")
            qualifiers = dict(re.findall(r'(\w+)\s*=\s*"?([^",}]*)', block))
            words, comment, _ = words.partition(" !")
            clause = _Clause(number, tag, words.split(), {} if comment else qualifiers)
            stanzas[-1].clauses.append(clause)
    return stanzas


class _Mapping:
    """Turns clauses into axioms, and notes in `mapped` the numbers of their lines."""

    def __init__(self, stanzas: list[_Stanza], draft: Draft) -> None:
        self.draft = draft
        self.mapped: set[int] = set()
        header = stanzas[0]
        self._ontology = next(iter(header.values("ontology")), "TEMP")
        spaces = (clause.words for clause in header.clauses if clause.tag == "idspace")
        self._spaces = m.STANDARD_PREFIXES | {words[0]: words[1] for words in spaces if words[1:]}
        self._shorthands: dict[str, str] = {}
        self._metadata: set[str] = set()
        for stanza in stanzas:
            for name in stanza.values("id") if stanza.kind == "Typedef" else ():
                if ":" not in name and (xrefs := stanza.values("xref")):
                    self._shorthands[name] = xrefs[0]
                if "true" in stanza.values("is_metadata_tag"):
                    self._metadata.add(name)

    def add(self, stanza: _Stanza) -> None:
        self.mapped.update(clause.line for clause in stanza.clauses if clause.tag == "owl-axioms")
        for name in stanza.values("id")[:1]:
            if stanza.kind == "Term":
                axioms = self._about_term(m.Class(self._iri(name)), stanza.clauses)
            elif stanza.kind == "Typedef" and name not in self._metadata:
                axioms = self._about_relation(self._role(name), stanza.clauses)
            else:
                continue
            for axiom in axioms:
                self.draft.add(axiom)

    def _about_relation(self, role: m.ObjectProperty, clauses: list[_Clause]) -> Iterator[m.Axiom]:
        for clause in clauses:
            roles = tuple(map(self._role, clause.words))
            if clause.tag == "transitive_over" and len(roles) == 1:
                yield m.SubPropertyChainOf((role, *roles), role)
            elif clause.tag in _CHAINS and len(roles) > 1:
                yield m.SubPropertyChainOf(roles, role)
            elif clause.tag == "disjoint_from" and len(roles) == 1:
                yield m.DisjointProperties((role, *roles))
            elif clause.tag == "equivalent_to" and len(roles) == 1:
                yield m.EquivalentProperties((role, *roles))
            else:
                continue
            self.mapped.add(clause.line)

    def _about_term(self, term: m.Class, clauses: list[_Clause]) -> Iterator[m.Axiom]:
        conjuncts = [c for c in clauses if c.tag == "intersection_of" and len(c.words) in (1, 2)]
        if any(map(self._is_quantified, conjuncts)):
            self.mapped.update(clause.line for clause in conjuncts)
            yield m.EquivalentClasses((term, _all_of(list(map(self._expression, conjuncts)))))
        for clause in clauses:
            if clause.tag == "relationship" and self._is_quantified(clause):
                self.mapped.add(clause.line)
                sub: list[m.Expression] = [term]
                relation, filler = map(clause.qualifiers.get, ("gci_relation", "gci_filler"))
                if relation and filler:
                    sub.append(m.Some(self._role(relation), m.Class(self._iri(filler))))
                yield m.SubClassOf(_all_of(sub), self._expression(clause))

    def _is_quantified(self, clause: _Clause) -> bool:
        qualified = any(key in clause.qualifiers for key in _QUANTIFIERS)
        return qualified and len(clause.words) == 2 and clause.words[0] not in self._metadata

    def _expression(self, clause: _Clause) -> m.Expression:
        filler = m.Class(self._iri(clause.words[-1]))
        if len(clause.words) == 1:
            return filler
        role, given = self._role(clause.words[0]), clause.qualifiers
        try:
            exact, least, most = (
                make_cardinality(given[key]) if key in given else None for key in _QUANTIFIERS[:3]
            )
        except InputError as error:
            raise placed(error, self.draft.file, clause.line) from None
        if 0 in (exact, most):
            return m.Only(role, m.Not(filler))
        if exact is not None:
            return m.Exactly(exact, role, filler)
        parts: list[m.Expression] = [] if least is None else [m.AtLeast(least, role, filler)]
        parts += [] if most is None else [m.AtMost(most, role, filler)]
        if not parts and given.get("all_only") == "true":
            parts.append(m.Only(role, filler))
            parts += [m.Some(role, filler)] if given.get("all_some") == "true" else []
        return _all_of(parts or [m.Some(role, filler)])

    def _role(self, name: str) -> m.ObjectProperty:
        return m.ObjectProperty(self._iri(self._shorthands.get(name, name)))

    def _iri(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        if not colon:
            return escape_iri(f"{_OBO}{self._ontology}#{name}")
        if local.startswith("//"):
            return escape_iri(name)
        return escape_iri(self._spaces.get(prefix, f"{_OBO}{prefix}_") + local)


def _all_of(parts: list[m.Expression]) -> m.Expression:
    return m.And(tuple(parts)) if parts[1:] else parts[0]
