"""The description graph of an EL terminology, and the proofs that can be read off it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from elasp.cycles.classification import Fixpoint
from elasp.cycles.evidence import Pair, emptiness, evidence
from elasp.cycles.wording import GraphNames, as_data, sentences
from elasp.errors import InputError, Undecided
from elasp.model import NOTHING, THING, Class
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.results.base import Result

if TYPE_CHECKING:
    from networkx import MultiDiGraph

    from elasp.results.terminology import LoadedTerminology


class GraphDescription(Result):
    """The description graph of an EL terminology, which is its normal form as a graph.

    A node is a class, or an expression nested after `some`, and is labelled with the primitive
    classes that it implies. An edge is an existential restriction, and is labelled with its role. A
    node's key is its IRI, or the functional syntax of its expression. The text form is DOT.

    >>> cats = elasp.Reasoner(elasp.load("examples/cycles/cats.ofn")).classify("gfp")
    >>> lion = "http://example.org/cats#Lion"
    >>> cats.description_graph.to_networkx().has_edge(lion, lion)
    True
    """

    formats: tuple[str, ...] = (*Result.formats, "dot")

    def __init__(self, loaded: LoadedTerminology) -> None:
        super().__init__(loaded.caveats)
        self._loaded, self._graph = loaded, loaded.graph
        self._people = GraphNames.for_people(self._graph, loaded.names.label)
        self._programs = GraphNames.for_programs(self._graph)
        targets = {target for edges in self._graph.edges for _, target in edges}
        self._nodes = [n for n, c in enumerate(self._graph.concepts) if c != THING or n in targets]

    def to_networkx(self) -> MultiDiGraph[str]:
        """The graph for networkx. The key of an edge is the IRI of its role.

        A node has the attributes `label`, `names`, `primitives` and `top_level_cycle`.
        """
        from networkx import MultiDiGraph

        graph: MultiDiGraph[str] = MultiDiGraph()
        key = self._programs.node
        for node in self._nodes:
            graph.add_node(key(node), label=self._people.synonyms(node), **self._attributes(node))
        for node in self._nodes:
            for role, target in self._graph.edges[node]:
                graph.add_edge(key(node), key(target), role.iri, label=self._people.entity(role))
        return graph

    def to_dot(self) -> str:
        """The graph for Graphviz.

        A nested expression is a dashed box. A class that unfolds into a cycle without passing
        any `some`, as in `A ≡ A ⊓ P`, has a double border.
        """
        graph, spell = self._graph, self._people
        lines = ["digraph terminology {", "  node [shape=box];"]
        for node in self._nodes:
            rows = spell.synonyms(node), f"{{{', '.join(spell.label(node))}}}"
            label = "\\n".join(escaping.dot(row)[1:-1] for row in rows)
            style = "" if graph.names[node] else ", style=dashed"
            border = ", peripheries=2" if node in graph.circular else ""
            lines.append(f'  n{node} [label="{label}"{style}{border}];')
        lines += [
            f"  n{node} -> n{target} [label={escaping.dot(spell.entity(role))}];"
            for node in self._nodes
            for role, target in graph.edges[node]
        ]
        return "\n".join([*lines, "}\n"])

    def _attributes(self, node: int) -> dict[str, object]:
        return {
            "names": [name.iri for name in self._graph.names[node]],
            "primitives": self._programs.label(node),
            "top_level_cycle": node in self._graph.circular,
        }

    def _json(self) -> dict[str, object]:
        key, edges = self._programs.node, self._graph.edges
        return {
            "nodes": [{"id": key(node), **self._attributes(node)} for node in self._nodes],
            "edges": [[key(n), role.iri, key(to)] for n in self._nodes for role, to in edges[n]],
            **self._loaded.left_out(),
        }

    def _text(self, colour: bool) -> str:
        return self.to_dot()

    def _render(self, format: str) -> str:
        return self.to_dot()


class Reason(Result):
    """The answer of `FixpointHierarchy.why`: a proof or a refutation of one subsumption.

    `entailed` says which. It is None for a refutation if some of the input was left out, since that
    might have proved the claim. As a bool it is `entailed`, or raises `Undecided`.
    """

    def __init__(self, loaded: LoadedTerminology, semantics: Fixpoint, sub: str, sup: str) -> None:
        super().__init__(loaded.caveats)
        self._loaded, self._semantics = loaded, semantics
        self._claim = [Class(loaded.names.resolve(str(name), Class).iri) for name in (sub, sup)]
        below, above = self._claim
        if below == NOTHING:
            raise InputError("owl:Nothing is below every class", cure="Ask about another class")
        graph, least = loaded.graph, semantics == "lfp"
        node = {name: number for number, names in enumerate(graph.names) for name in names}
        for name in self._claim:
            if name not in node and name != NOTHING:
                raise InputError(f"The terminology has no class {name.iri}")
        if above == NOTHING:
            self._evidence = emptiness(graph, node[below], least)
        else:
            self._evidence = evidence(graph, Pair(node[above], node[below]), least, loaded.budget)
        self.entailed = self._evidence.holds or (None if self.caveats else False)

    def __bool__(self) -> bool:
        if self.entailed is None:
            raise Undecided(*self.caveats)
        return self.entailed

    def _json(self) -> dict[str, object]:
        return {
            "semantics": self._semantics,
            "claim": [name.iri for name in self._claim],
            "entailed": self.entailed,
            **as_data(self._evidence, GraphNames.for_programs(self._loaded.graph)),
            **self._loaded.left_out(),
        }

    def _text(self, colour: bool) -> str:
        label = self._loaded.names.label
        verdict = {True: "holds", False: "does not hold", None: "does not follow from what is kept"}
        claim = " ⊑ ".join(map(label, self._claim))
        heading = f"{claim} {verdict[self.entailed]} under {self._semantics} semantics."
        steps = sentences(self._evidence, GraphNames.for_people(self._loaded.graph, label))
        synonyms = [
            f"{label(name)} is a synonym of {label(names[0])}."
            for names in self._loaded.graph.names
            for name in names[1:]
            if name in self._claim
        ]
        first, *rest = map(escaping.terminal, [heading, *synonyms, *steps])
        return "\n".join([paint(first, "bold", colour), *rest]) + "\n"
