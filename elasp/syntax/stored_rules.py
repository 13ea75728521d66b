"""The rules that OWL files hold: checked for safety, and told apart from stored queries."""

from __future__ import annotations

from elasp.data.safety import check_safety
from elasp.errors import InputError
from elasp.model import Atom, Axiom, BuiltinAtom, KnowledgeBase, Rule

_QUERY_LIBRARIES = (
    "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "http://swrl.stanford.edu/ontologies/built-ins/3.3/query.owl#",
)


def with_checked_rules(knowledge: KnowledgeBase, file: str) -> KnowledgeBase:
    """The knowledge less its SQWRL queries, which Protégé stores as rules that conclude nothing.

    Raises `InputError` for an unsafe rule.
    """
    queries = [rule for rule in knowledge.rules if any(map(_is_query_atom, _head(rule)))]
    if queries:
        conclusions: dict[Axiom, str] = {
            Rule(rule.body, (atoms,)): file
            for rule in queries
            if (atoms := tuple(atom for atom in _head(rule) if not _is_query_atom(atom)))
        }
        warning = f"{file}: SQWRL queries are not run ({len(queries)} here). Use SPARQL instead."
        knowledge = knowledge.without(queries).adding(
            KnowledgeBase(conclusions, warnings=[warning])
        )
    for rule in knowledge.rules:
        try:
            check_safety(rule)
        except InputError as error:
            from elasp.syntax.manchester_writer import manchester
            from elasp.syntax.names import Names

            cause = f"In the rule {manchester(rule, Names(knowledge).short)}: {error.cause}"
            raise InputError(cause, file, cure=error.cure) from None
    return knowledge


def _head(rule: Rule) -> tuple[Atom, ...]:
    return rule.head[0] if rule.head else ()


def _is_query_atom(atom: Atom) -> bool:
    return isinstance(atom, BuiltinAtom) and atom.iri.startswith(_QUERY_LIBRARIES)
