"""The rules that OWL files hold. Those that do not run are set aside, and kept for writing."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from elasp import model as m
from elasp.data.libraries import with_plain_arguments
from elasp.data.safety import check_safety
from elasp.errors import InputError
from elasp.syntax.rdf.vocabulary import is_built_in_datatype

_QUERY_LIBRARIES = (
    "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "http://swrl.stanford.edu/ontologies/built-ins/3.3/query.owl#",
)
_IS_ENABLED = "http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled"


class Obstacle(NamedTuple):
    """Why a rule is not run. `fate` ends a sentence that begins "The rule is"."""

    fate: str
    is_loss: bool
    """Whether its author meant it to run, so that answers may be incomplete without it."""


class SetAside(NamedTuple):
    """A rule of a file that is not run, with the reason."""

    file: str
    rule: m.Rule
    obstacle: Obstacle


def with_checked_rules(
    knowledge: m.KnowledgeBase, file: str
) -> tuple[m.KnowledgeBase, list[SetAside]]:
    """The knowledge with only those rules active that can run, and a list of the others.

    A rule that is switched off, is a SQWRL query or is not safe is replaced by an `InactiveRule`.
    """
    set_aside: list[SetAside] = []
    replaced: dict[m.Rule, list[m.Axiom]] = {}
    for stated in knowledge.rules:
        rule = _with_plain_atoms(stated)
        running, obstacle = what_runs(rule, knowledge.annotations.get(stated, ()))
        standing: list[m.Axiom] = [running] if running else []
        if obstacle:
            set_aside.append(SetAside(file, rule, obstacle))
            standing.append(m.InactiveRule(rule))
        if standing != [stated]:
            replaced[stated] = standing
    if not replaced:
        return knowledge, []
    notes = knowledge.annotations
    substitutes = m.KnowledgeBase(
        {axiom: file for standing in replaced.values() for axiom in standing},
        annotations={new: notes[old] for old in replaced if old in notes for new in replaced[old]},
    )
    checked = knowledge.without(replaced).adding(substitutes)
    checked.first_read = None
    return checked, set_aside


def inactive_rules(knowledge: m.KnowledgeBase) -> dict[m.InactiveRule, str]:
    """The rules that do not run, with their files."""
    made = (pair for store in knowledge.stores for pair in store.made.items())
    return {axiom: file for axiom, file in made if isinstance(axiom, m.InactiveRule)}


def what_runs(rule: m.Rule, notes: Iterable[m.Annotation]) -> tuple[m.Rule | None, Obstacle | None]:
    """The part of a rule that can run, if any, and what keeps the rest from running, if anything.

    `notes` are the rule's annotations. Both results are given only for a SQWRL query whose head
    also has ordinary atoms.
    """
    if _is_switched_off(notes):
        return None, Obstacle("switched off by swrla:isRuleEnabled, and not run", is_loss=False)
    obstacle = None
    if rule.head and any(map(is_query_atom, rule.head[0])):
        # Protégé stores a query as a rule, whose head may conclude something besides.
        obstacle = Obstacle("written in SQWRL, and asked only by `elasp query --sqwrl`", False)
        if not (conclusions := tuple(a for a in rule.head[0] if not is_query_atom(a))):
            return None, obstacle
        rule = m.Rule(rule.body, (conclusions,))
    try:
        check_safety(rule)
    except InputError as error:
        return None, Obstacle(f"left out. {error}".removesuffix("."), is_loss=True)
    return rule, obstacle


def _is_switched_off(notes: Iterable[m.Annotation]) -> bool:
    """Whether the annotations of a rule have swrla:isRuleEnabled false.

    A rule that is stated twice has the annotations of both statements, and runs if either says so.
    """
    flags = [note.value for note in notes if note.property.iri == _IS_ENABLED]
    return bool(flags) and all(
        isinstance(flag, m.Literal) and flag.lexical.strip().lower() in ("false", "0")
        for flag in flags
    )


def is_query_atom(atom: m.Atom) -> bool:
    """Whether the atom is an operator of SQWRL, such as sqwrl:select."""
    return isinstance(atom, m.BuiltinAtom) and atom.iri.startswith(_QUERY_LIBRARIES)


def _with_plain_atoms(rule: m.Rule) -> m.Rule:
    """The rule with the atoms that editors store in a roundabout way in their usual form.

    They store equality as a property atom, and a datatype as a class atom.
    """

    def plain(part: m.Structure) -> m.Structure | None:
        match part:
            case m.PropertyAtom(m.Entity(iri), terms) if iri == m.OWL + "sameAs":
                return m.SameAtom(terms)
            case m.PropertyAtom(m.Entity(iri), terms) if iri == m.OWL + "differentFrom":
                return m.DifferentAtom(terms)
            case m.ClassAtom(m.Class(iri), terms) if is_built_in_datatype(iri):
                return m.DataRangeAtom(m.Datatype(iri), terms)
            case m.BuiltinAtom():
                return with_plain_arguments(part)
        return None if part is rule else part

    return rule.replace(plain)
