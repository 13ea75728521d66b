"""Which rules SWRL can say, and how."""

from __future__ import annotations

from collections.abc import Callable

from elasp.errors import InputError
from elasp.model import (
    RDFS,
    And,
    Annotation,
    AnnotationProperty,
    Atom,
    ClassAtom,
    Declaration,
    Expression,
    KnowledgeBase,
    Literal,
    Or,
    Predicate,
    PredicateAtom,
    Rule,
    is_monotonic,
)
from elasp.syntax.common.spelling import excerpt, local_name


def with_union_head(rule: Rule) -> Rule:
    """The rule with one atom for its head, if its alternatives are all classes of one term."""
    if len(rule.head) < 2 or not all(rule.head):
        return rule
    first = rule.head[0][0]
    alternatives: list[Expression] = []
    for atoms in rule.head:
        types = [a.type for a in atoms if isinstance(a, ClassAtom) and a.terms == first.terms]
        if len(types) < len(atoms):
            return rule
        alternatives.append(And(tuple(types)) if types[1:] else types[0])
    return Rule(rule.body, ((ClassAtom(Or(tuple(alternatives)), (first.terms[0],)),),))


def swrl_parts(rule: Rule, file: str | None) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    """The body and head of an equivalent SWRL rule, where an empty head is false.

    Raises `InputError` if there is none.
    """
    if not (obstacle := _obstacle(rule)):
        head = with_union_head(rule).head
        return rule.body, head[0] if head else ()
    from elasp.syntax.manchester.writer import manchester

    shown = excerpt(manchester(rule, lambda entity: local_name(entity.iri)))
    cause = f"SWRL cannot say the rule {shown}, which has {obstacle}"
    raise InputError(cause, file, cure="Keep it in a .swrl file")


def within_swrl(
    knowledge: KnowledgeBase, show: Callable[[Rule], str]
) -> tuple[KnowledgeBase, list[str]]:
    """The knowledge less the rules that SWRL cannot say, and a caveat for each of those.

    All caveats become comments on the ontology, so that a file tells what it lacks.
    """
    unsayable = [rule for rule in knowledge.rules if _obstacle(rule)]
    caveats = [f"SWRL cannot say {show(rule)}, so it is left out." for rule in unsayable]
    kept = knowledge.without([*unsayable, *map(Declaration, knowledge.entities(Predicate))])
    comment = AnnotationProperty(RDFS + "comment")
    notes = (Annotation(comment, Literal(text)) for text in (*knowledge.caveats, *caveats))
    kept.ontology_annotations = tuple(dict.fromkeys((*kept.ontology_annotations, *notes)))
    return kept, caveats


def _obstacle(rule: Rule) -> str | None:
    if not is_monotonic(rule):
        return "`not known` or an aggregate"
    if any(isinstance(part, PredicateAtom) for part in rule.walk()):
        return "a predicate that is neither a class nor a property"
    head = with_union_head(rule).head
    if len(head) > 1 or not all(head):
        return "a head that is neither a conjunction nor a choice of classes for one term"
    return None
