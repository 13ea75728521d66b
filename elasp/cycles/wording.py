"""Description graphs and evidence in words and as data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from elasp.cycles.evidence import Disproof, EdgeToMatch, Evidence, Lasso, Pair, Proof
from elasp.cycles.graph import DescriptionGraph, Edge
from elasp.model import Class, Entity, Expression
from elasp.syntax.functional.writer import functional
from elasp.syntax.manchester.writer import manchester


class GraphNames:
    """What the nodes, primitives and roles of a graph are called. Nothing is escaped."""

    def __init__(
        self,
        graph: DescriptionGraph,
        entity: Callable[[Entity], str],
        filler: Callable[[Expression], str],
    ) -> None:
        self.graph, self.entity, self._filler = graph, entity, filler

    @classmethod
    def for_people(cls, graph: DescriptionGraph, name: Callable[[Entity], str]) -> GraphNames:
        """Nested fillers are in Manchester syntax."""
        return cls(graph, name, lambda filler: f"({manchester(filler, name)})")

    @classmethod
    def for_programs(cls, graph: DescriptionGraph) -> GraphNames:
        """Names are full IRIs, and nested fillers are in functional syntax."""
        return cls(graph, lambda entity: entity.iri, functional)

    def node(self, node: int) -> str:
        """The class that a node stands for, or its nested filler."""
        concept = self.graph.concepts[node]
        return self.entity(concept) if isinstance(concept, Class) else self._filler(concept)

    def synonyms(self, node: int) -> str:
        """All the names of a node, as `A ≡ B`."""
        return " ≡ ".join(map(self.entity, self.graph.names[node])) or self.node(node)

    def primitive(self, owner: int) -> str:
        """A node's own primitive: A, or A′ if A has only necessary conditions."""
        return self.node(owner) + ("′" if owner in self.graph.partial else "")

    def label(self, node: int) -> list[str]:
        """The primitives of a node, sorted."""
        return sorted(map(self.primitive, self.graph.labels[node]))

    def restriction(self, edge: Edge) -> str:
        """An edge, as `r some B`."""
        role, target = edge
        return f"{self.entity(role)} some {self.node(target)}"


def sentences(evidence: Evidence, spell: GraphNames) -> list[str]:
    """A heading, and under it a line for each step."""
    witness = evidence.witness
    if isinstance(witness, Proof):
        return ["These pairs are a simulation:", *_indented(_proof_lines(witness, spell))]
    if isinstance(witness, Disproof):
        lines = (_failure_line(pair, cause, spell) for pair, cause in witness.failures.items())
        return ["No simulation has these pairs:", *_indented(lines)]
    if isinstance(witness, Lasso):
        heading = f"{spell.node(witness.start)} is empty, because it reaches a cycle:"
        closing = [] if evidence.holds else ["The subclass reaches no cycle, so it is not empty."]
        return [heading, *_indented(_lasso_lines(witness, spell)), *closing]
    return ["The description graph is itself a model in which the class has a member."]


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _proof_lines(proof: Proof, spell: GraphNames) -> Iterator[str]:
    for (sup, sub), matches in proof.matches.items():
        label = spell.label(sup)
        grounds = [f"both have {', '.join(label)}"] if label else []
        grounds += [
            f"{spell.restriction((role, pair.sub))} matches {spell.restriction((role, pair.sup))}"
            for role, pair in matches
        ]
        reason = "one node stands for both" if sub == sup else "; ".join(grounds)
        yield f"{spell.node(sub)} ⊑ {spell.node(sup)}: {reason or 'nothing is required'}"


def _failure_line(pair: Pair, cause: int | EdgeToMatch, spell: GraphNames) -> str:
    sub, sup = spell.node(pair.sub), spell.node(pair.sup)
    if not isinstance(cause, EdgeToMatch):
        return f"{sub} ⋢ {sup}: {sub} lacks {spell.primitive(cause)}"
    role, _ = cause.edge
    offered = ", ".join(spell.restriction((role, candidate.sub)) for candidate in cause.candidates)
    has = f"only {offered}" if offered else f"no {spell.entity(role)} edge"
    return f"{sub} ⋢ {sup}: {sup} needs {spell.restriction(cause.edge)}, and {sub} has {has}"


def _lasso_lines(lasso: Lasso, spell: GraphNames) -> Iterator[str]:
    node = lasso.start
    for edge in lasso.path:
        yield f"{spell.node(node)} needs {spell.restriction(edge)}"
        _, node = edge
    if node in spell.graph.circular:
        yield f"{spell.node(node)} unfolds for ever at the top level"


def as_data(evidence: Evidence, spell: GraphNames) -> dict[str, object]:
    """The witness under the key `simulation`, `refutation` or `cycle`. A pair is [sub, super]."""

    def pair(found: Pair) -> list[str]:
        return [spell.node(found.sub), spell.node(found.sup)]

    def edge(found: Edge) -> list[str]:
        role, target = found
        return [spell.entity(role), spell.node(target)]

    def failure(found: Pair, cause: int | EdgeToMatch) -> dict[str, object]:
        if isinstance(cause, EdgeToMatch):
            tried = [pair(candidate) for candidate in cause.candidates]
            return {"pair": pair(found), "needs": edge(cause.edge), "tried": tried}
        return {"pair": pair(found), "lacks": spell.primitive(cause)}

    witness = evidence.witness
    if isinstance(witness, Proof):
        return {"simulation": list(map(pair, witness.matches))}
    if isinstance(witness, Disproof):
        return {"refutation": [failure(*item) for item in witness.failures.items()]}
    if isinstance(witness, Lasso):
        return {"cycle": {"from": spell.node(witness.start), "path": list(map(edge, witness.path))}}
    return {}
