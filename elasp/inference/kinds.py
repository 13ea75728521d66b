"""The cheap check of an answer set: each kind of individual is tested once, on its own.

clingo has met every restriction that named individuals can meet. If the unnamed individuals that
the others call for add nothing to the label of their root and reach nobody else, the answer set
and those trees together are a model.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from elasp.asp import Atoms
from elasp.inference.examination import chosen
from elasp.normalize.clauses import MEMBER, Clause
from elasp.normalize.concepts import AT_LEAST, AT_MOST, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau


class Kind(NamedTuple):
    """An individual's concepts, those that are unmet, and how many neighbours each one counts."""

    label: frozenset[int]
    unmet: frozenset[int]
    counts: frozenset[tuple[int, int]]


class Finding(NamedTuple):
    """What the tableau says of a kind.

    With `lemmas`, nothing can be of this kind. If `entangled`, that depends on its neighbours.
    Of the properties `touched`, it may have more links or values than the answer set shows.
    """

    lemmas: tuple[Clause, ...] = ()
    entangled: bool = False
    touched: frozenset[int] = frozenset()


def kinds_in(answer: Atoms) -> dict[Kind, list[int]]:
    """The individuals that have unmet restrictions, by kind."""
    labels: dict[int, list[int]] = defaultdict(list)
    unmet: dict[int, list[int]] = defaultdict(list)
    counts: dict[int, list[int]] = defaultdict(list)
    for name, table in (("label", labels), ("unmet", unmet), ("counts", counts)):
        for row in answer[name]:
            table[row[0]].append(row[1])
    kinds: dict[Kind, list[int]] = {}
    for x in sorted(unmet):
        counted = frozenset(Counter(counts[x]).items()) if x in counts else frozenset()
        kinds.setdefault(Kind(frozenset(labels[x]), frozenset(unmet[x]), counted), []).append(x)
    return kinds


class KindTest:
    """The tableau on one kind."""

    def __init__(self, form: NormalForm, context: Context, kind: Kind) -> None:
        self._form, self._context, self._kind = form, context, kind
        self._premises = sorted(kind.label - {TOP})
        self._counts = dict(kind.counts)
        self._denied: list[int] = []

    def finding(self) -> Finding:
        """Concepts that reach the root are denied in turn, until one is forced or none comes."""
        while True:
            self._tableau = tableau = Tableau(self._context)
            tableau.floor = floor = len(self._premises) + len(self._denied)
            if (conflict := tableau.run(self._prepare)) is not None:
                return Finding((self._lemma(conflict),))
            root = self._root
            if not root.alive or sum(node.parent is None for node in tableau.graph.nodes) > 1:
                return Finding(entangled=True)
            new = {concept: why for concept, why in root.label.items() if concept not in self._own}
            if forced := [self._lemma(why, c) for c, why in new.items() if not why >> floor]:
                return Finding(tuple(forced))
            if not new:
                below = tableau.graph.nodes[1:]
                if any(n.parent is not root and n is not root for n in root.links):
                    return Finding(entangled=True)
                tableau.blocking.remember(below, tableau.blocked)
                return self._judge_children()
            self._denied += new

    def _prepare(self) -> None:
        concepts, graph = self._form.concepts, self._tableau.graph
        root = self._root = self._tableau.root()
        self._tableau.schedule(root)
        additions = [*self._premises, *map(self._form.terminology.lacks, self._denied)]
        self._own = {TOP, *additions}
        for index, concept in enumerate(additions):
            graph.add(root, concept, 1 << index)
            if concepts.kind[concept] != AT_LEAST:
                continue
            if concept not in self._kind.unmet or concept in self._counts:
                self._tableau.rules.settled.add((root, concept))
        for concept in sorted(self._kind.unmet & self._counts.keys()):
            number, role, filler = concepts.restriction[concept]
            rest = concepts.at_least(number - self._counts[concept], role, filler)
            graph.add(root, rest, root.label[concept])
            self._tableau.rules.settled.discard((root, rest))
            self._own.add(rest)

    def _lemma(self, why: Dependencies, *conclusions: int) -> Clause:
        count = len(self._premises)
        body = [*chosen(self._premises, why & (1 << count) - 1)] or [min(self._kind.unmet)]
        head = [*chosen(self._denied, why >> count), *conclusions]
        return Clause(
            tuple((MEMBER, concept, -1) for concept in body),
            tuple(((MEMBER, concept, -1),) for concept in head),
        )

    def _judge_children(self) -> Finding:
        """Whether the new children fit beside the named neighbours, and what they could add."""
        concepts, roles, graph = self._form.concepts, self._form.roles, self._tableau.graph
        for bound, named in self._counts.items():
            if concepts.kind[bound] == AT_MOST:
                limit, role, qualifier = concepts.restriction[bound]
                children = (
                    n for n, _ in graph.neighbours(self._root, role) if qualifier in n.label
                )
                if named + sum(child.weight for child in children) > limit:
                    return Finding(entangled=True)
        touched: set[int] = set()
        for child, told in self._root.links.items():
            if child.is_data and self._may_be_known(child):
                touched.update(sup for role in told for sup in roles.supers[role])
            elif child is not self._root:
                touched.update(roles.round_trips(told))
        must_differ = {concepts.restriction[c][1] for c in self._kind.unmet & self._counts.keys()}
        entangled = not (touched & roles.data).isdisjoint([*roles.disjoint, *must_differ])
        return Finding(entangled=entangled, touched=frozenset(touched))

    def _may_be_known(self, value: Node) -> bool:
        return bool(
            self._tableau.rules.values.possible(value, bool(self._form.clauses.key_properties))
        )
