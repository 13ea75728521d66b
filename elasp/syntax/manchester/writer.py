"""Writes Manchester syntax: one line for an axiom, as Protégé shows it, or a whole document."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from elasp import model as m
from elasp.syntax.common import spelling
from elasp.syntax.common.swrl_form import swrl_parts
from elasp.syntax.manchester.keywords import CARDINALITIES, FACETS, FRAMES
from elasp.syntax.manchester.tokens import tokenize

Namer = Callable[[m.Entity], str]

_STANDARD = spelling.by_namespace(m.STANDARD_PREFIXES)
_LIBRARIES = _STANDARD | spelling.by_namespace(m.LIBRARY_PREFIXES)
_FRAME_OF = {kind: keyword for keyword, kind in FRAMES.items()}
_FACET_OF = {iri: word for word, iri in FACETS.items()}
_WORDS: dict[type, str] = {
    m.Some: "some",
    m.Only: "only",
    m.HasValue: "value",
    **{kind: word for word, kind in CARDINALITIES.items()},
}
_PAIRS: dict[type, str] = {
    m.EquivalentClasses: "EquivalentTo",
    m.EquivalentProperties: "EquivalentTo",
    m.DisjointClasses: "DisjointWith",
    m.DisjointProperties: "DisjointWith",
    m.InverseProperties: "InverseOf",
    m.SameIndividual: "SameAs",
    m.DifferentIndividuals: "DifferentFrom",
}
_VERBS: dict[type, str] = {
    m.SubClassOf: "SubClassOf",
    m.DatatypeDefinition: "EquivalentTo",
    m.SubPropertyOf: "SubPropertyOf",
    m.SubAnnotationPropertyOf: "SubPropertyOf",
    m.Domain: "Domain",
    m.AnnotationPropertyDomain: "Domain",
    m.Range: "Range",
    m.AnnotationPropertyRange: "Range",
}


def manchester(item: m.Structure, name: Namer) -> str:
    """An axiom, rule, atom or expression on one line.

    `name` gives the text for an entity, as `Names.short` does. It is quoted if it needs to be.

    >>> human, parent = m.Class("Human"), m.ObjectProperty("has parent")
    >>> print(manchester(m.SubClassOf(human, m.Some(parent, human)), lambda entity: entity.iri))
    Human SubClassOf 'has parent' some Human
    """
    writer = _Writer(lambda entity: _as_name(name(entity)), _LIBRARIES)
    return spelling.visible(writer.line(item) if isinstance(item, m.Axiom) else writer.write(item))


def write_manchester(knowledge: m.KnowledgeBase) -> str:
    """A document with all axioms and annotations. Raises `InputError` for a rule beyond SWRL."""
    prefixes = spelling.by_namespace({**knowledge.prefixes, **m.STANDARD_PREFIXES}) | _STANDARD
    spell = cache(lambda iri: spelling.prefixed(iri, prefixes) or spelling.bracketed(iri))
    writer = _Writer(lambda entity: spell(entity.iri), _STANDARD)
    header = sorted(f"Prefix: {p}: {spelling.bracketed(iri)}" for iri, p in prefixes.items())
    header += ["", f"Ontology: {spelling.ontology_iris(knowledge)}".strip()]
    header += (f"    Import: {spelling.bracketed(iri)}" for iri in knowledge.imports)
    if knowledge.ontology_annotations:
        header.append("    " + writer.annotations(knowledge.ontology_annotations).strip())
    own = sorted(e for e in knowledge.signature if not m.is_reserved(e.iri))
    frames: dict[m.Structure, list[str]] = {entity: [] for entity in own}
    subjects: dict[m.Structure, m.Entity] = {m.IRI(e.iri): e for e in sorted(knowledge.signature)}
    others: list[str] = []
    for axiom, file in knowledge.sources.items():
        notes = writer.annotations(knowledge.annotations.get(axiom, ()))
        if isinstance(axiom, m.InactiveRule):
            axiom = axiom.rule
        if isinstance(axiom, m.Declaration):
            frames.setdefault(axiom.entity, [])
        elif isinstance(axiom, m.Rule):
            sides = swrl_parts(spelling.with_plain_variables(axiom), file, _with_local_names)
            others.append(f"Rule: {notes}" + " -> ".join(map(writer.swrl_atoms, sides)).strip())
        elif statement := writer.statement(axiom):
            subject, keyword, text = statement
            if isinstance(subject, m.IRI):
                # An annotation needs a frame. For an IRI that is no entity, that of an
                # annotation property is used, since declaring one has no logical meaning.
                subject = subjects.get(subject) or m.AnnotationProperty(subject.iri)
            frames.setdefault(subject, []).append(f"    {keyword}: {notes}{text}".rstrip(" "))
        else:
            others.append(f"{type(axiom).__name__}: {notes}{writer.listed(axiom.fields()[0])}")
    blocks = ["\n".join(header)]
    for subject, sections in frames.items():
        declaration = m.Declaration(subject) if isinstance(subject, m.Entity) else None
        notes = writer.annotations(
            knowledge.annotations.get(declaration, ()) if declaration else ()
        )
        blocks.append("\n".join([f"{_frame(subject)}: {notes}{writer.write(subject)}", *sections]))
    return "\n\n".join(blocks + others) + "\n"


def _with_local_names(rule: m.Rule) -> str:
    return manchester(rule, lambda entity: spelling.local_name(entity.iri))


def _frame(subject: m.Structure) -> str:
    if isinstance(subject, m.Inverse | m.AnonymousIndividual):
        return "ObjectProperty" if isinstance(subject, m.Inverse) else "Individual"
    return _FRAME_OF[type(subject)] if isinstance(subject, m.Entity) else "Class"


def _as_name(text: str) -> str:
    """The text as it is if that reads back as one name, and otherwise in quotes, as a label."""
    if spelling.is_bare(text):
        return text
    if ":" in text or text.startswith("<"):
        first = tokenize(text)[0]
        if first.kind == "name" and first.text == text and not text.startswith(("_:", "'")):
            return text
    return spelling.quoted(text, "'")


def _names_first(operands: Iterable[Any]) -> list[Any]:
    return sorted(operands, key=lambda operand: not isinstance(operand, m.Entity))


class _Writer:
    def __init__(self, name: Namer, builtin_prefixes: dict[str, str]) -> None:
        self._name, self._builtin_prefixes = name, builtin_prefixes

    def line(self, axiom: m.Axiom) -> str:
        match axiom:
            case m.Rule():
                return self._rule(spelling.with_plain_variables(axiom))
            case m.InactiveRule(rule):
                return self.line(rule)
            case m.Declaration(entity):
                return f"{_frame(entity)}: {self.write(entity)}"
            case m.Functional(property) | m.Characteristic(property):
                return f"{type(axiom).__name__}: {self.write(property)}"
            case m.SubPropertyChainOf(chain, sup):
                return f"{self.listed(chain, ' o ')} SubPropertyOf {self.write(sup)}"
            case m.ClassAssertion(expression, individual):
                return f"{self.write(individual)} Type {self.write(expression)}"
            case m.PropertyAssertion(property, subject, value):
                return self.listed([subject, property, value], " ")
            case m.NegativePropertyAssertion(property, subject, value):
                return f"not ({self.listed([subject, property, value], ' ')})"
            case m.AnnotationAssertion(note, about, remark):
                return self.listed([about, note, remark], " ")
        if statement := self.statement(axiom):
            return f"{self.write(statement[0])} {statement[1]} {statement[2]}".rstrip(" ")
        return f"{type(axiom).__name__}: {self.listed(axiom.fields()[0])}"

    def statement(self, axiom: m.Axiom) -> tuple[m.Structure, str, str] | None:
        """The frame, section and text of an axiom, or None if it is a list with no subject."""
        fields = axiom.fields()
        if type(axiom) in _VERBS:
            return fields[0], _VERBS[type(axiom)], self.write(fields[1])
        if type(axiom) in _PAIRS and len(fields[0]) == 2:
            first, second = _names_first(fields[0])
            return first, _PAIRS[type(axiom)], self.write(second)
        match axiom:
            case m.DisjointUnion(whole, parts):
                return whole, "DisjointUnionOf", self.listed(parts)
            case m.HasKey(owner, properties):
                return owner, "HasKey", self.listed(properties)
            case m.SubPropertyChainOf(chain, sup):
                return sup, "SubPropertyChain", self.listed(chain, " o ")
            case m.Functional(property) | m.Characteristic(property):
                return property, "Characteristics", type(axiom).__name__
            case m.ClassAssertion(expression, individual):
                return individual, "Types", self.write(expression)
            case m.PropertyAssertion(property, subject, value):
                return subject, "Facts", self.listed([property, value], " ")
            case m.NegativePropertyAssertion(property, subject, value):
                return subject, "Facts", "not " + self.listed([property, value], " ")
            case m.AnnotationAssertion(note, about, remark):
                return about, "Annotations", self.listed([note, remark], " ")
        return None

    def annotations(self, notes: Iterable[m.Annotation]) -> str:
        """The annotations as they stand before what they annotate."""
        text = self.listed(dict.fromkeys(notes))
        return f"Annotations: {text} " if text else ""

    def listed(self, items: Iterable[m.Structure], separator: str = ", ") -> str:
        return separator.join(map(self.write, items))

    def write(self, item: m.Structure) -> str:
        match item:
            case m.Entity():
                return self._name(item)
            case m.IRI(iri):
                return self._name(m.Entity(iri))
            case m.AnonymousIndividual(label):
                return spelling.blank_node(label)
            case m.Variable(name):
                return f"?{name}"
            case m.Literal():
                return self._literal(item)
            case m.Inverse(property):
                return f"inverse ({self.write(property)})"
            case m.And(operands) | m.Or(operands):
                word = " and " if isinstance(item, m.And) else " or "
                return word.join(map(self._operand, _names_first(operands)))
            case m.Not(operand):
                return f"not {self._operand(operand)}"
            case m.OneOf(members):
                return f"{{{self.listed(members)}}}"
            case m.Some(on, filler) | m.Only(on, filler) | m.HasValue(on, filler):
                return f"{self.write(on)} {_WORDS[type(item)]} {self._operand(filler)}"
            case m.HasSelf(role):
                return f"{self.write(role)} Self"
            case m.Cardinality(number, on, filler):
                text = f"{self.write(on)} {_WORDS[type(item)]} {number}"
                return text if filler == m.top_filler(on) else f"{text} {self._operand(filler)}"
            case m.DatatypeRestriction(datatype, facets):
                return f"{self.write(datatype)}[{self.listed(facets)}]"
            case m.Facet(iri, value):
                return f"{_FACET_OF.get(iri) or spelling.bracketed(iri)} {self.write(value)}"
            case m.Annotation(note, remark, notes):
                return self.annotations(notes) + self.listed([note, remark], " ")
        return self._atom(item, "sameAs", "differentFrom")

    def _operand(self, item: m.Structure) -> str:
        simple = m.Entity | m.OneOf | m.DatatypeRestriction | m.Literal | m.AnonymousIndividual
        return self.write(item) if isinstance(item, simple) else f"({self.write(item)})"

    def _literal(self, literal: m.Literal) -> str:
        lexical, datatype = literal.lexical, literal.datatype
        if literal.language:
            return f"{spelling.quoted(lexical)}@{literal.language}"
        if datatype == m.XSD + "string":
            return spelling.quoted(lexical)
        if datatype == m.XSD + "boolean" and lexical in ("true", "false"):
            return lexical
        if (
            datatype != m.XSD + "double"
            and spelling.number(lexical) == literal
            and lexical[-1] != "."
        ):
            return lexical
        return f"{spelling.quoted(lexical)}^^{_spelt(datatype, _STANDARD)}"

    def _rule(self, rule: m.Rule) -> str:
        head = " | ".join(self.listed(atoms, " ^ ") or "true" for atoms in rule.head) or "false"
        return f"{self.listed(rule.body, ' ^ ')} -> {head}".lstrip(" ")

    def swrl_atoms(self, atoms: Iterable[m.Atom]) -> str:
        """One side of a rule in a document."""
        return ", ".join(self._atom(atom, "SameAs", "DifferentFrom") for atom in atoms)

    def _atom(self, atom: m.Structure, same: str, different: str) -> str:
        if isinstance(atom, m.NotKnownAtom):
            inner = self.listed(atom.atoms, " ^ ")
            is_simple = len(atom.atoms) == 1 and not isinstance(atom.atoms[0], m.Subquery)
            return f"not known {inner}" if is_simple else f"not known ({inner})"
        if isinstance(atom, m.AggregateAtom):
            inner = f"{self.listed(atom.terms)} : {self.listed(atom.atoms, ' ^ ')}"
            return f"{self.write(atom.result)} = {atom.function}({inner})"
        *predicates, terms = atom.fields()
        if isinstance(atom, m.SameAtom | m.DifferentAtom):
            name = same if isinstance(atom, m.SameAtom) else different
        elif isinstance(atom, m.BuiltinAtom):
            name = _spelt(atom.iri, self._builtin_prefixes)
        elif isinstance(atom, m.PropertyAtom):
            name = self.write(atom.property)
        else:
            name = self._operand(predicates[0])
        return f"{name}({self.listed(terms)})"


def _spelt(iri: str, prefixes: dict[str, str]) -> str:
    return spelling.prefixed(iri, prefixes) or spelling.bracketed(iri)
