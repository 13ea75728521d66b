"""Cuts a knowledge base down to what an OWL file with standard SWRL can hold."""

from __future__ import annotations

from collections.abc import Callable

from elasp.model import (
    RDFS,
    Annotation,
    AnnotationProperty,
    Declaration,
    KnowledgeBase,
    Literal,
    Predicate,
    Rule,
)
from elasp.syntax.common.swrl_form import beyond_swrl


def within_swrl(
    knowledge: KnowledgeBase, show: Callable[[Rule], str]
) -> tuple[KnowledgeBase, list[str]]:
    """The knowledge less the rules that SWRL cannot say, and a caveat for each of those.

    `show` writes a rule for its caveat. These caveats and the knowledge base's own are also added
    as comments on the ontology, so that a written file says what it lacks.
    """
    unsayable = [rule for rule in knowledge.rules if beyond_swrl(rule)]
    caveats = [f"SWRL cannot say {show(rule)}, so it is left out." for rule in unsayable]
    kept = knowledge.without([*unsayable, *map(Declaration, knowledge.entities(Predicate))])
    comment = AnnotationProperty(RDFS + "comment")
    notes = (Annotation(comment, Literal(text)) for text in (*knowledge.caveats, *caveats))
    kept.ontology_annotations = tuple(dict.fromkeys((*kept.ontology_annotations, *notes)))
    return kept, caveats
