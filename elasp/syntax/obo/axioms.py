"""The clauses with logical meaning (sections 5.1 to 5.5 and 5.10)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from elasp import model as m
from elasp.errors import InputError
from elasp.structures.memo import Memo
from elasp.syntax.common.document import Draft, make_cardinality
from elasp.syntax.common.spelling import excerpt
from elasp.syntax.obo import clauses
from elasp.syntax.obo.annotations import AnnotationClause, AnnotationReader, string
from elasp.syntax.obo.identifiers import OBO, RELATION_SPACES, Identifiers

_CHARACTERISTICS: dict[str, Callable[[m.ObjectProperty], m.Axiom]] = {
    "is_transitive": m.Transitive,
    "is_reflexive": m.Reflexive,
    "is_symmetric": m.Symmetric,
    "is_asymmetric": m.Asymmetric,
    "is_functional": m.Functional,
    "is_inverse_functional": m.InverseFunctional,
}
_OF_TERMS = {"is_a", "relationship", "intersection_of", "union_of"}
_OF_TERMS |= {"equivalent_to", "disjoint_from"}
_CHAINS = ("holds_over_chain", "equivalent_to_chain")
_OF_RELATIONS = {*_OF_TERMS, *_CHARACTERISTICS, *_CHAINS} - {"relationship"}
_OF_RELATIONS |= {"domain", "range", "inverse_of", "transitive_over"}
LOGICAL_TAGS = frozenset((*_OF_TERMS, *_OF_RELATIONS, "instance_of"))

_ONE_PLAIN_NAME = re.compile(r" ([\w:]++)(?: !|$)")
_COUNTS = ("cardinality", "minCardinality", "maxCardinality")
_REVERSIBLE = m.Annotation(
    m.AnnotationProperty(OBO + "IAO_isReversiblePropertyChain"), string("true")
)


class _Operand(NamedTuple):
    """One intersection_of or union_of clause."""

    expression: m.Expression
    context: m.Expression | None
    notes: list[m.Annotation]


class AxiomReader:
    """Puts the axioms of clauses in a draft. A malformed logical clause raises `InputError`."""

    def __init__(self, draft: Draft, identifiers: Identifiers, annotator: AnnotationReader) -> None:
        self._draft, self._identifiers, self._annotator = draft, identifiers, annotator
        iri = identifiers.iri
        self.classes = Memo[str, m.Class](lambda name: m.Class(iri(name)))
        self.roles = Memo[str, m.ObjectProperty](lambda name: m.ObjectProperty(iri(name)))
        self.individuals = Memo[str, m.NamedIndividual](lambda n: m.NamedIndividual(iri(n)))
        self.annotation_properties: dict[m.AnnotationProperty, None] = {}
        self.flagged: dict[str, set[str]] = {
            tag: set() for tag in ("is_metadata_tag", "is_class_level", "is_transitive")
        }
        """The IRIs of the relations of which each of these tags is true."""
        self._is_metadata = Memo[str, bool](lambda n: iri(n) in self.flagged["is_metadata_tag"])
        self._definitions: dict[tuple[m.Class, str], list[_Operand]] = {}
        self._weakened: dict[str, None] = {}

    def entity(self, kind: str, name: str) -> m.Entity:
        """The entity that a frame is about. `kind` is term, typedef or instance."""
        if kind != "typedef":
            return self.classes[name] if kind == "term" else self.individuals[name]
        if not self._is_metadata[name]:
            return self.roles[name]
        self.annotation_properties[property := self._annotator.relation(name)] = None
        return property

    def read(self, subject: m.Entity, tag: str, value: str) -> None:
        """Add what a clause says of its frame."""
        if tag == "is_a" and type(subject) is m.Class and (plain := _ONE_PLAIN_NAME.match(value)):
            # Most logical clauses are like this one.
            self._draft.add(m.SubClassOf(subject, self.classes[plain[1]]))
        elif tag == "relationship" and self._is_metadata[(value.split(None, 1) or [""])[0]]:
            self.annotate(subject, self._annotator.property_value(value))
        elif type(subject) is m.Class and tag in _OF_TERMS:
            self._about_term(subject, tag, value)
        elif type(subject) is m.ObjectProperty and tag in _OF_RELATIONS:
            self._about_relation(subject, tag, value)
        elif type(subject) is m.NamedIndividual and tag in ("instance_of", "relationship"):
            self._about_instance(subject, tag, value)
        elif type(subject) is m.AnnotationProperty and tag in ("is_a", "domain", "range"):
            self._about_metadata(subject, tag, value)
        else:
            self.annotate(subject, self._annotator.read(tag, value))

    def annotate(self, subject: m.Entity, clause: AnnotationClause) -> None:
        """Add an annotation assertion."""
        self.annotation_properties[clause.property] = None
        axiom = m.AnnotationAssertion(clause.property, m.IRI(subject.iri), clause.value)
        self._draft.add(axiom, self._annotator.notes(clause))

    def equate(self, name: str, xrefs: Iterable[str]) -> None:
        """Make a relation that has a prefix equivalent to those of RO or BFO among its xrefs."""
        if ":" in name and not self._is_metadata[name]:
            for xref in xrefs:
                if xref.startswith(RELATION_SPACES) and xref != name and " " not in xref:
                    self._draft.add(m.EquivalentProperties((self.roles[name], self.roles[xref])))

    def finish(self) -> None:
        """Add the definitions by intersection_of and union_of, which may span several frames."""
        for (term, tag), operands in self._definitions.items():
            contexts = list(dict.fromkeys(o.context for o in operands if o.context))
            groups: dict[m.Expression | None, list[_Operand]] = {}
            for operand in operands:
                context = contexts[0] if len(contexts) == 1 else operand.context
                groups.setdefault(context, []).append(operand)
            for context, group in groups.items():
                parts = tuple(dict.fromkeys(operand.expression for operand in group))
                connective = m.And if tag == "intersection_of" else m.Or
                sides = _narrowed(term, context), connective(parts) if parts[1:] else parts[0]
                self._draft.add(m.EquivalentClasses(sides), [n for o in group for n in o.notes])
        if self._weakened:
            self._draft.warnings.append(
                f"{self._draft.file}: OWL cannot count along a transitive relation, so OBO reads a "
                f"least number of {', '.join(map(excerpt, self._weakened))} as one, and ignores "
                "a greatest number."
            )

    def _about_term(self, term: m.Class, tag: str, value: str) -> None:
        is_operand = tag in ("intersection_of", "union_of")
        words, qualifiers = _parts(tag, value, 1 + (tag == "relationship"), 1 + is_operand)
        given = dict(qualifiers)
        notes = self._annotator.of_qualifiers(qualifiers) if qualifiers else []
        context = self._context(given) if given else None
        other: m.Expression | None = self.classes[words[-1]]
        if len(words) == 2:
            other = self._restriction(*words, given=given, may_weaken=not is_operand)
        if other is None:
            return
        if is_operand:
            self._definitions.setdefault((term, tag), []).append(_Operand(other, context, notes))
        elif tag in ("is_a", "relationship"):
            self._draft.add(m.SubClassOf(_narrowed(term, context), other), notes)
        else:
            kind = m.DisjointClasses if tag == "disjoint_from" else m.EquivalentClasses
            self._draft.add(kind((_narrowed(term, context), other)), notes)

    def _context(self, given: dict[str, str]) -> m.Expression | None:
        """∃r.C for the qualifiers gci_relation=r and gci_filler=C, which narrow the subject."""
        relation, filler = given.get("gci_relation"), given.get("gci_filler")
        return m.Some(self.roles[relation], self.classes[filler]) if relation and filler else None

    def _restriction(
        self, relation: str, target: str, *, given: dict[str, str], may_weaken: bool
    ) -> m.Expression | None:
        """The restriction for `relation target` with the `given` qualifiers: ∃r.C without any.

        OWL allows no cardinality on a transitive relation. With `may_weaken`, a least number on one
        becomes ∃r.C, and a greatest number alone gives None.
        """
        role, filler = self.roles[relation], self.classes[target]
        if given:
            exact, least, most = (
                make_cardinality(given[k]) if k in given else None for k in _COUNTS
            )
            if 0 in (exact, most):
                return m.Only(role, m.Not(filler))
            if (
                (exact or least or most)
                and may_weaken
                and role.iri in self.flagged["is_transitive"]
            ):
                self._weakened[relation] = None
                return m.Some(role, filler) if exact or least else None
            if exact is not None:
                return m.Exactly(exact, role, filler)
            parts: list[m.Expression] = [] if least is None else [m.AtLeast(least, role, filler)]
            parts += [] if most is None else [m.AtMost(most, role, filler)]
            if not parts and given.get("all_only") == "true":
                parts.append(m.Only(role, filler))
                parts += [m.Some(role, filler)] if given.get("all_some") == "true" else []
            if parts:
                return m.And(tuple(parts)) if parts[1:] else parts[0]
        if role.iri in self.flagged["is_class_level"]:
            return m.HasValue(role, self.individuals[target])
        return m.Some(role, filler)

    def _about_relation(self, role: m.ObjectProperty, tag: str, value: str) -> None:
        words, qualifiers = _parts(tag, value, *((2, 100) if tag in _CHAINS else (1, 1)))
        notes = self._annotator.of_qualifiers(qualifiers)
        if tag in _CHARACTERISTICS:
            if words[0].lower() == "true":
                self._draft.add(_CHARACTERISTICS[tag](role), notes)
            elif words[0].lower() == "false":
                self.annotate(role, self._annotator.read(tag, value))
            else:
                raise malformed(f"{tag}:{value}", "Write true or false")
        elif tag in ("domain", "range"):
            kind = m.Domain if tag == "domain" else m.Range
            self._draft.add(kind(role, self.classes[words[0]]), notes)
        elif tag in _CHAINS:
            self._chain(role, tuple(self.roles[word] for word in words), tag, notes)
        else:
            other = self.roles[words[0]]
            self._draft.add(_between(role, tag, other), notes)
            if tag in ("intersection_of", "union_of"):
                # OWL can say only one direction of these, so an annotation records the clause.
                self.annotate(
                    role,
                    AnnotationClause(self._annotator.property(f"relation_{tag}"), m.IRI(other.iri)),
                )

    def _chain(
        self,
        role: m.ObjectProperty,
        chain: tuple[m.ObjectProperty, ...],
        tag: str,
        notes: list[m.Annotation],
    ) -> None:
        if tag == "holds_over_chain":
            self._draft.add(m.SubPropertyChainOf(chain, role), notes)
            return
        self._draft.add(m.SubPropertyChainOf(chain, role), [*notes, _REVERSIBLE])
        # If r ≡ s ∘ t, then s ∘ r ⊑ r for a transitive s, and r ∘ t ⊑ r for a transitive t.
        for end, longer in ((chain[0], (chain[0], role)), (chain[-1], (role, chain[-1]))):
            if end.iri in self.flagged["is_transitive"]:
                self._draft.add(m.SubPropertyChainOf(longer, role))

    def _about_instance(self, individual: m.NamedIndividual, tag: str, value: str) -> None:
        words, qualifiers = _parts(tag, value, 1 + (tag == "relationship"), 1)
        axiom = (
            m.ClassAssertion(self.classes[words[0]], individual)
            if tag == "instance_of"
            else m.PropertyAssertion(self.roles[words[0]], individual, self.individuals[words[1]])
        )
        self._draft.add(axiom, self._annotator.of_qualifiers(qualifiers))

    def _about_metadata(self, property: m.AnnotationProperty, tag: str, value: str) -> None:
        words, block = clauses.identifiers(value) or ([], "")
        if len(words) != 1:
            self.annotate(property, self._annotator.read(tag, value))
            return
        axiom: m.Axiom
        if tag == "is_a":
            self.annotation_properties[parent := self._annotator.relation(words[0])] = None
            axiom = m.SubAnnotationPropertyOf(property, parent)
        else:
            kind = m.AnnotationPropertyDomain if tag == "domain" else m.AnnotationPropertyRange
            axiom = kind(property, m.IRI(self._identifiers.iri(words[0])))
        self._draft.add(axiom, self._annotator.of_qualifiers(clauses.qualifiers(block)))


def malformed(line: str, cure: str) -> InputError:
    """The refusal of a line that has, or may have, logical meaning."""
    return InputError(f"This is not valid OBO: {excerpt(line)}", cure=cure)


def _parts(tag: str, value: str, least: int, most: int) -> tuple[list[str], clauses.Qualifiers]:
    """The identifiers and the qualifiers of a clause.

    Raises `InputError` unless it has `least` identifiers, or more up to `most`.
    """
    if not (found := clauses.identifiers(value)):
        raise malformed(f"{tag}:{value}", 'Write its qualifiers as {name="value"}, at the end')
    words, block = found
    if len(words) != least and not least < len(words) <= most:
        wanted = "one identifier" if least == 1 else "two identifiers"
        raise malformed(f"{tag}:{value}", f"Give {wanted}, and put ! before any comment")
    return words, clauses.qualifiers(block) if block else []


def _narrowed(term: m.Class, context: m.Expression | None) -> m.Expression:
    return m.And((term, context)) if context else term


def _between(role: m.ObjectProperty, tag: str, other: m.ObjectProperty) -> m.Axiom:
    match tag:
        case "is_a" | "intersection_of":
            return m.SubPropertyOf(role, other)
        case "union_of":
            return m.SubPropertyOf(other, role)
        case "transitive_over":
            return m.SubPropertyChainOf((role, other), role)
        case "inverse_of":
            return m.InverseProperties((role, other))
        case "disjoint_from":
            return m.DisjointProperties((role, other))
    return m.EquivalentProperties((role, other))
