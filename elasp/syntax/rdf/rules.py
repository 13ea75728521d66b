"""SWRL rules from the nodes of a graph."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from elasp.model import (
    LABEL,
    SWRL,
    Atom,
    BuiltinAtom,
    ClassAtom,
    DataProperty,
    DataRangeAtom,
    DifferentAtom,
    Literal,
    ObjectProperty,
    PropertyAtom,
    Rule,
    SameAtom,
    Term,
    Variable,
)
from elasp.syntax.common.spelling import excerpt, quoted
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.expressions import ExpressionReader
from elasp.syntax.rdf.graph import Graph, Node, Triple, Unmapped, is_blank, show
from elasp.syntax.rdf.kinds import Kind


class RuleReader:
    """Reads one SWRL rule. Its variables get names that are unique within the rule."""

    def __init__(self, reader: ExpressionReader) -> None:
        self._reader, self._graph = reader, reader.graph
        self._variables: dict[str, Variable] = {}
        self._names: set[str] = set()

    def rule(self, node: str) -> Rule:
        """The rule at a swrl:Imp node. An empty head makes it a constraint."""
        has_body = SWRL + "body" in self._graph.parts_of(node)
        try:
            body = self._atoms(self._graph.only(node, SWRL + "body")) if has_body else ()
            head = self._atoms(self._graph.only(node, SWRL + "head"))
        except Unmapped:
            # The rule is reported as a whole, and not its pieces again.
            self._reader.read.update(_pieces(self._graph, [node]))
            raise
        return Rule(body, (head,) if head else ())

    def _atoms(self, head: Node) -> tuple[Atom, ...]:
        return tuple(map(self._atom, self._reader.items(head)))

    def _atom(self, node: Node) -> Atom:
        graph, reader = self._graph, self._reader
        reader.read.add(node)
        parts = graph.parts_of(node)
        if SWRL + "builtin" in parts:
            builtin = graph.only(node, SWRL + "builtin")
            arguments = reader.items(graph.only(node, SWRL + "arguments"))
            iri = builtin.lexical if isinstance(builtin, Literal) else builtin
            return BuiltinAtom(iri, tuple(map(self._term, arguments)))
        first = self._term(graph.only(node, SWRL + "argument1"))
        if SWRL + "classPredicate" in parts:
            return ClassAtom(reader.expression(graph.only(node, SWRL + "classPredicate")), (first,))
        if SWRL + "dataRange" in parts:
            data_range = reader.expression(graph.only(node, SWRL + "dataRange"), data=True)
            return DataRangeAtom(data_range, (first,))
        terms = (first, self._term(graph.only(node, SWRL + "argument2")))
        if node in graph.typed(SWRL + "SameIndividualAtom"):
            return SameAtom(terms)
        if node in graph.typed(SWRL + "DifferentIndividualsAtom"):
            return DifferentAtom(terms)
        predicate = graph.only(node, SWRL + "propertyPredicate")
        return PropertyAtom(reader.property(predicate, self._kind(node, predicate)), terms)

    def _kind(self, atom: Node, predicate: Node) -> Kind | None:
        """The kind of property that an atom's type asks for, or None if it has just one."""
        if len(self._reader.kinds_of(predicate)) == 1:
            return None
        if atom in self._graph.typed(SWRL + "DatavaluedPropertyAtom"):
            return DataProperty
        return ObjectProperty

    def _term(self, node: Node) -> Term:
        if isinstance(node, Literal):
            return node
        if node in self._graph.variables or node.startswith(("urn:swrl#", "urn:swrl:var#")):
            return self._variable(node)
        if node == v.NIL or v.FIRST in self._graph.parts_of(node):
            return self._list(self._reader.items(node))
        return self._reader.individual(node)

    def _list(self, items: Sequence[Node]) -> Literal:
        from elasp.data import IllTyped
        from elasp.data.literals import list_literal

        literals = [item for item in items if isinstance(item, Literal)]
        with suppress(IllTyped):
            if len(literals) == len(items):
                return list_literal(literals)
        raise Unmapped("lists in rules can hold only valid literals of known datatypes")

    def _variable(self, iri: str) -> Variable:
        """A variable named after the end of its IRI, and unlike the others of the rule."""
        if iri not in self._variables:
            name = re.sub(r"\W", "_", re.split("[#/:]", iri)[-1]) or "v"
            while name in self._names:
                name += f"_{len(self._names)}"
            self._names.add(name)
            self._variables[iri] = Variable(name)
        return self._variables[iri]


def unread_rules(
    graph: Graph, lost: dict[str, list[Triple]], annotations: Mapping[str, Sequence[Triple]]
) -> list[str]:
    """The caveats for the rules that could not be read, one for each reason.

    `lost` has the unmapped triples by reason, and those of rules are taken out of it. `annotations`
    has the triples about each node, where a rule's label is looked up.
    """
    caveats = []
    for reason, triples in list(lost.items()):
        if rules := [node for node, *rest in triples if rest == [v.TYPE, SWRL + "Imp"]]:
            lost[reason] = [triple for triple in triples if triple[0] not in rules]
            if not lost[reason]:
                del lost[reason]
            titles = ", ".join(_title(graph, node, annotations.get(node, ())) for node in rules)
            subject = f"rules {titles} are" if rules[1:] else f"rule {titles} is"
            caveats.append(f"{graph.file}: The {subject} left out, because {reason}.")
    return caveats


def _title(graph: Graph, node: str, annotations: Iterable[Triple]) -> str:
    """The label or IRI of a rule, or else what it concludes."""
    for _, predicate, value in annotations:
        if predicate == LABEL.iri and isinstance(value, Literal):
            return excerpt(quoted(value.lexical))
    if not is_blank(node):
        return show(node)
    concluded = (
        show(name)
        for piece in _pieces(graph, graph.parts_of(node).get(SWRL + "head", ()))
        for part in ("classPredicate", "propertyPredicate")
        for name in graph.parts_of(piece).get(SWRL + part, ())
    )
    return f"`... -> {' ^ '.join(concluded) or '...'}`"


def _pieces(graph: Graph, roots: Iterable[Node]) -> list[Node]:
    """The nodes that the structural predicates lead to."""
    pieces = list(roots)
    seen = set(pieces)
    for piece in pieces:  # The list grows.
        for values in graph.parts_of(piece).values():
            pieces += (value for value in dict.fromkeys(values) if value not in seen)
            seen.update(values)
    return pieces
