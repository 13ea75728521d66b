"""Names for the unions in merged rules, since SWRL engines want named classes and one head."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import chain

from elasp.merging.forms import plain_atoms
from elasp.model import (
    Atom,
    Class,
    ClassAtom,
    Expression,
    KnowledgeBase,
    Or,
    Rule,
    Term,
)
from elasp.model.boolean import intersection, union

PREFIX, NAMESPACE = "merged", "urn:elasp:merged#"

_LONGEST_NAME = 60
_OR, _UNION = "_or_", "Union"


def spelt_out(rule: Rule, unions: Mapping[Class, Expression]) -> Rule:
    """The rule with names replaced by the unions that they stand for."""
    return rule.replace(lambda part: unions.get(part) if isinstance(part, Class) else None)


def with_joined_alternatives(rule: Rule) -> Rule:
    """The rule with the alternatives that are class atoms on one term joined in a union.

    So G(y) ∨ H(y) becomes (G ⊔ H)(y). Atoms that all alternatives share are factored out first, if
    that leaves a single alternative.
    """
    if len(rule.head) < 2:
        return rule
    shared = set(rule.head[0]).intersection(*rule.head)
    rest = _joined(tuple(tuple(a for a in atoms if a not in shared) for atoms in rule.head))
    if len(rest) == 1:
        return Rule(rule.body, ((*sorted(shared), *rest[0]),))
    return Rule(rule.body, _joined(rule.head))


def _joined(head: tuple[tuple[Atom, ...], ...]) -> tuple[tuple[Atom, ...], ...]:
    cases: dict[Term, list[Expression]] = defaultdict(list)
    others = []
    for atoms in head:
        classes = [a.type for a in atoms if isinstance(a, ClassAtom) and a.terms == atoms[0].terms]
        if atoms and len(classes) == len(atoms):
            cases[atoms[0].terms[0]].append(intersection(classes))
        else:
            others.append(atoms)
    unions = (tuple(plain_atoms([ClassAtom(union(c), (term,))])) for term, c in cases.items())
    return (*unions, *others)


class UnionNames:
    """Gives each union one name, which is not the IRI, short name or label of anything else."""

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self._knowledge = knowledge
        self._uses: Counter[str] = Counter()
        self.names: dict[Expression, Class] = {}

    def named(self, rule: Rule) -> Rule:
        """The rule with a named class in the place of each union."""
        body, *head = (tuple(map(self._atom, atoms)) for atoms in (rule.body, *rule.head))
        return Rule(body, tuple(head))

    def _atom(self, atom: Atom) -> Atom:
        if not isinstance(atom, ClassAtom) or not isinstance(atom.type, Or):
            return atom
        if atom.type not in self.names:
            self.names[atom.type] = self._fresh(atom.type)
        return ClassAtom(self.names[atom.type], atom.terms)

    def _fresh(self, union: Or) -> Class:
        words = [_local(case.iri) if isinstance(case, Class) else "" for case in union.operands]
        stem = _OR.join(words)
        if len(stem) > _LONGEST_NAME or not all(w.isascii() and w.isidentifier() for w in words):
            stem = _UNION
        while True:
            self._uses[stem] += 1
            name = stem if self._uses[stem] == 1 else f"{stem}_{self._uses[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return Class(NAMESPACE + name)

    @cached_property
    def _taken(self) -> set[str]:
        """The labels and short names in use, of those that a union could be given."""
        knowledge = self._knowledge
        labels = (label.lexical for labels in knowledge.labels.values() for label in labels)
        vocabulary = (entity.iri for entity in knowledge.vocabulary)
        iris = chain(vocabulary, knowledge.individual_iris, knowledge.labels)
        return {*labels, *(_local(iri) for iri in iris if _OR in iri or _UNION in iri)}


def _local(iri: str) -> str:
    return re.split("[#/:]", iri)[-1]
