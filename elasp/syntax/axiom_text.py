"""Axioms that are given as text beside an ontology, in Manchester or functional syntax."""

from __future__ import annotations

import re
from collections.abc import Sequence

from elasp import model as m
from elasp.syntax.common.names import Names
from elasp.syntax.common.spelling import CONNECTIVES, VERBS, bracketed, nearest
from elasp.syntax.manchester.axioms import parse_axiom, parse_frame
from elasp.syntax.manchester.keywords import FRAMES
from elasp.syntax.manchester.tokens import has_arrow, tokenize


def read_axiom(text: str, names: Names) -> m.Axiom:
    """The axiom or rule in a text, such as `Mary Type Human` or `SubClassOf(:A :B)`.

    Raises `InputError` if the text is malformed, or has a name that `names` does not know.
    """
    if not _is_functional(text):
        return parse_axiom(text, names)
    axiom = _functional(text, names)
    for entity in sorted(m.signature([axiom])):
        if not m.is_reserved(entity.iri) or isinstance(entity, m.Class):
            names.resolve(bracketed(entity.iri), type(entity))
    return axiom


def read_axioms(
    given: Sequence[str | m.Axiom], known: Names, introduced: Sequence[m.Entity] = ()
) -> list[m.Axiom]:
    """The axioms of several texts, after a declaration for each name that they introduce.

    A frame, such as `Individual: Zed Types: Human`, or a `Declaration(...)` introduces its subject
    for all the texts. Every other name must be `known`, or among the entities that the caller has
    `introduced`. Axioms that are given as objects are passed through. Raises `InputError`, also for
    a rule that is not safe.
    """
    known = known.preferring(introduced) if introduced else known
    declared = {text: _declared(text, known) for text in given if isinstance(text, str)}
    new = [e for e in declared.values() if e and not known.find(bracketed(e.iri), type(e))]
    names = known.preferring([*introduced, *new]) if new else known
    axioms: list[m.Axiom] = [*map(m.Declaration, new)]
    for each in given:
        if not isinstance(each, str):
            axioms.append(each)
        elif (subject := declared[each]) and not _is_functional(each):
            axioms += parse_frame(each, subject, names)
        else:
            axioms.append(read_axiom(each, names))
    for rule in (axiom for axiom in axioms if isinstance(axiom, m.Rule)):
        from elasp.data.safety import check_safety

        check_safety(rule)
    return axioms


def _declared(text: str, names: Names) -> m.Entity | None:
    """The subject of a frame or of a declaration."""
    if _is_functional(text):
        axiom = _functional(text, names) if text.lstrip().startswith("Declaration") else None
        return axiom.entity if isinstance(axiom, m.Declaration) else None
    tokens = tokenize(text)
    if len(tokens) < 3 or has_arrow(tokens):
        return None
    frame, subject, after = tokens[:3]
    is_frame = frame.kind == "keyword" and frame.text in FRAMES and subject.kind == "name"
    is_alone = after.kind in ("keyword", "end") or after.text in CONNECTIVES | VERBS
    if not (is_frame and is_alone) or subject.text.startswith("_:"):
        return None
    kind = FRAMES[frame.text]
    return names.find(subject.text, kind) or names.new(subject.text, kind)


def _is_functional(text: str) -> bool:
    """Whether the text is an axiom in functional syntax, perhaps with a misspelt keyword.

    Manchester text can also begin with a word and a bracket. It is then a rule, which has an arrow,
    or a list, which has commas.
    """
    if not (opening := re.match(r"\s*([A-Z][A-Za-z]+)\s*\(", text)):
        return False
    from elasp.syntax.common.constructs import AXIOMS

    marks = {token.text for token in tokenize(text) if token.kind == "mark"}
    return bool(nearest(opening[1], AXIOMS, 0.9)) and marks.isdisjoint(("->", ","))


def _functional(text: str, names: Names) -> m.Axiom:
    from elasp.syntax.functional.reader import read_functional_axiom

    return read_functional_axiom(text, names.iri)
