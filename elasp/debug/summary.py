"""Summarises many assertions by a few, so that "does not follow" can be proved cheaply."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

from elasp import model as m
from elasp.model import Axiom, Structure

_STRING = m.XSD + "string"


def summary(
    far: Sequence[Axiom], near: Sequence[Axiom], asked: Collection[m.Entity]
) -> list[Axiom]:
    """The `far` axioms, with the individuals that have the same classes merged into one.

    Individuals that occur in `near` or are `asked` about stay as they are. Merging only adds
    consequences: a model of the summary and of a part of `near` gives a model of `far` and that
    part, by reading each name as the one that replaced it. So what does not follow with the summary
    does not follow with `far`. No axiom of the summary is in `near`.
    """
    plain = [axiom for axiom in far if _is_plain(axiom)]
    others = [axiom for axiom in far if not _is_plain(axiom)]
    fixed = m.signature([*near, *others]).union(asked)
    constrained = m.signature(a for a in (*near, *others) if not _allows_any_strings(a))
    constrained |= m.signature(a.domain for a in (*near, *others) if isinstance(a, m.Domain))
    constrained.update(asked)
    has_rules = any(isinstance(axiom, m.Rule) for axiom in (*near, *others))

    classes = defaultdict(set)
    for axiom in plain:
        if isinstance(axiom, m.ClassAssertion):
            classes[axiom.individual].add(axiom.type)
    first_of_kind: dict[frozenset[m.Expression], m.Individual] = {}

    def merged(name: m.Individual) -> m.Individual:
        if name in fixed or not isinstance(name, m.NamedIndividual):
            return name
        return first_of_kind.setdefault(frozenset(classes[name]), name)

    images: dict[Structure | tuple[Structure, Structure], Axiom] = {}
    for axiom in plain:
        match axiom:
            case m.ClassAssertion(named, individual):
                image: Axiom = m.ClassAssertion(named, merged(individual))
            case m.PropertyAssertion(role, subject, m.Literal() as value):
                image = m.PropertyAssertion(role, merged(subject), value)
                if value.datatype == _STRING and role not in constrained and not has_rules:
                    images.setdefault((role, merged(subject)), image)  # One string stands for all.
                    continue
            case m.PropertyAssertion(
                role, subject, m.NamedIndividual() | m.AnonymousIndividual() as other
            ):
                image = m.PropertyAssertion(role, merged(subject), merged(other))
        images[image] = image
    return [*others, *images.values()]


def _is_plain(axiom: Axiom) -> bool:
    if isinstance(axiom, m.ClassAssertion):
        return isinstance(axiom.type, m.Class)
    return isinstance(axiom, m.PropertyAssertion)


def _allows_any_strings(axiom: Axiom) -> bool:
    """Whether the axiom stays true if a subject with one string for its property gets more."""
    if isinstance(axiom, m.Range):
        return axiom.range == m.Datatype(_STRING)
    return isinstance(axiom, m.Domain | m.PropertyAssertion)
