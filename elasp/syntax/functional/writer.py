"""Writes OWL 2 functional syntax, with the DLSafeRule extension for rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from elasp import model as m
from elasp.syntax.common import spelling
from elasp.syntax.common.swrl_form import swrl_parts, with_union_head

_VARIABLES = "urn:swrl:var#"

# A {} stands for Object or Data, which the first operand or the property decides.
_NAMES: dict[type, str] = {
    m.Inverse: "ObjectInverseOf",
    m.And: "{}IntersectionOf",
    m.Or: "{}UnionOf",
    m.Not: "{}ComplementOf",
    m.OneOf: "{}OneOf",
    m.Some: "{}SomeValuesFrom",
    m.Only: "{}AllValuesFrom",
    m.HasValue: "{}HasValue",
    m.HasSelf: "ObjectHasSelf",
    m.AtLeast: "{}MinCardinality",
    m.AtMost: "{}MaxCardinality",
    m.Exactly: "{}ExactCardinality",
    m.SubPropertyOf: "Sub{}PropertyOf",
    m.SubPropertyChainOf: "SubObjectPropertyOf",
    m.EquivalentProperties: "Equivalent{}Properties",
    m.DisjointProperties: "Disjoint{}Properties",
    m.InverseProperties: "InverseObjectProperties",
    m.Domain: "{}PropertyDomain",
    m.Range: "{}PropertyRange",
    m.Functional: "Functional{}Property",
    **{kind: f"{kind.__name__}ObjectProperty" for kind in m.Characteristic.__subclasses__()},
    m.PropertyAssertion: "{}PropertyAssertion",
    m.NegativePropertyAssertion: "Negative{}PropertyAssertion",
    m.Rule: "DLSafeRule",
    m.PropertyAtom: "{}PropertyAtom",
    m.SameAtom: "SameIndividualAtom",
    m.DifferentAtom: "DifferentIndividualsAtom",
    m.BuiltinAtom: "BuiltInAtom",
}


def functional(item: m.Structure) -> str:
    """An axiom, rule or expression on one line, with full IRIs.

    Rules that SWRL cannot say are shown with constructs of our own: `PredicateAtom`, `AnyOf`,
    `NotKnownAtom` and `AggregateAtom`. Characters that do not print are shown as backslash escapes.

    >>> print(functional(m.SubClassOf(m.Class("urn:A"), m.Not(m.Class("urn:B")))))
    SubClassOf(<urn:A> ObjectComplementOf(<urn:B>))
    """
    return spelling.visible(_Writer(spelling.bracketed).write(item))


def write_functional(knowledge: m.KnowledgeBase) -> str:
    """A document with all axioms and annotations. Raises `InputError` for a rule beyond SWRL."""
    prefixes = spelling.by_namespace({**knowledge.prefixes, **m.STANDARD_PREFIXES})
    writer = _Writer(cache(lambda iri: spelling.prefixed(iri, prefixes) or spelling.bracketed(iri)))
    lines = sorted(f"Prefix({p}:={spelling.bracketed(iri)})" for iri, p in prefixes.items())
    lines += ["", f"Ontology({spelling.ontology_iris(knowledge)}"]
    lines += (f"Import({spelling.bracketed(iri)})" for iri in knowledge.imports)
    lines += map(writer.write, knowledge.ontology_annotations)
    for axiom, file in knowledge.sources.items():
        if isinstance(axiom, m.Rule):
            swrl_parts(axiom, file, _Writer(spelling.local_name).write)  # Raises if there are none.
        lines.append(writer.write(axiom, knowledge.annotations.get(axiom, ())))
    return "\n".join([*lines, ")", ""])


class _Writer:
    def __init__(self, iri: Callable[[str], str]) -> None:
        self._iri = iri

    def write(self, item: m.Structure, annotations: Iterable[m.Annotation] = ()) -> str:
        match item:
            case m.InactiveRule(rule):
                return self.write(rule, annotations)
            case m.Entity(iri) | m.IRI(iri):
                return self._iri(iri)
            case m.AnonymousIndividual(label):
                return spelling.blank_node(label)
            case m.Variable(name):
                return f"Variable({spelling.bracketed(_VARIABLES + name)})"
            case m.Literal(lexical, datatype, language):
                text = spelling.quoted(lexical)
                if language:
                    return f"{text}@{language}"
                return text if datatype == m.XSD + "string" else f"{text}^^{self._iri(datatype)}"
            case m.Facet(iri, value):
                return f"{self._iri(iri)} {self.write(value)}"
            case m.And((operand,)) | m.Or((operand,)):
                return self.write(operand)
        name = _NAMES.get(type(item), type(item).__name__)
        if "{}" in name:
            name = name.format("Data" if _is_about_data(item) else "Object")
        return f"{name}({' '.join([*map(self.write, annotations), *self._parts(item)])})"

    def _parts(self, item: m.Structure) -> list[str]:
        match item:
            case m.Cardinality(number, property, filler):
                rest = [property] if filler == m.top_filler(property) else [property, filler]
                return [str(number), *map(self.write, rest)]
            case m.Declaration(entity):
                return [self._group(type(entity).__name__, [entity])]
            case m.SubPropertyChainOf(chain, sup):
                first = self._group("ObjectPropertyChain", chain) if chain[1:] else None
                return [first or self.write(chain[0]), self.write(sup)]
            case m.HasKey(owner, properties):
                data = [p for p in properties if isinstance(p, m.DataProperty)]
                roles = [p for p in properties if not isinstance(p, m.DataProperty)]
                return [self.write(owner), self._group("", roles), self._group("", data)]
            case m.Annotation(property, value, annotations):
                return [self.write(part) for part in (*dict.fromkeys(annotations), property, value)]
            case m.BuiltinAtom(iri, terms):
                return [self._iri(iri), *map(self.write, terms)]
            case m.AggregateAtom(function, result, terms, atoms):
                return [
                    self.write(result),
                    self._group(function, terms),
                    self._group("Body", atoms),
                ]
            case m.Rule():
                return self._rule(with_union_head(spelling.with_plain_variables(item)))
        parts: list[str] = []
        for field in item.fields():
            parts += map(self.write, [field] if isinstance(field, m.Structure) else field)
        return parts

    def _rule(self, rule: m.Rule) -> list[str]:
        heads = [self._group("Head", atoms) for atoms in rule.head or [()]]
        plain = len(heads) == 1 and all(rule.head)
        return [self._group("Body", rule.body), heads[0] if plain else f"AnyOf({' '.join(heads)})"]

    def _group(self, name: str, items: Iterable[m.Structure]) -> str:
        return f"{name}({' '.join(map(self.write, items))})"


def _is_about_data(item: m.Structure) -> bool:
    if isinstance(item, m.And | m.Or | m.Not | m.OneOf):
        return m.is_data_range(item)
    first: Any = item.property if isinstance(item, m.Cardinality) else item.fields()[0]
    return isinstance(first if isinstance(first, m.Structure) else first[0], m.DataProperty)
