"""The cheap check of an answer set: each kind of individual is tested once, on its own.

clingo has met every restriction that named individuals can meet. If the unnamed individuals that
the others call for add nothing to their root, or to a nominal that they reach, the answer set and
those trees together are a model.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from elasp.asp import Atoms
from elasp.inference.examination import chosen
from elasp.normalize.clauses import MEMBER, Clause
from elasp.normalize.concepts import AT_MOST, NOMINAL, NOT, TOP
from elasp.normalize.graphs import reachable
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.graph import Dependencies, Node
from elasp.tableau.search import Context, Tableau

Labels = dict[int, frozenset[int]]
Claim = tuple[int, int]
"""An individual and a concept."""

_ANY = -1
"""The variable of a lemma: any individual of the kind."""


class Kind(NamedTuple):
    """An individual's concepts, those that are unmet, and how many neighbours each one counts."""

    label: frozenset[int]
    unmet: frozenset[int]
    counts: frozenset[tuple[int, int]]


class Census(NamedTuple):
    """The individuals of an answer set that have unmet restrictions, and its nominals."""

    kinds: dict[Kind, list[int]]
    nominals: Labels


class Finding(NamedTuple):
    """What the tableau says of a kind.

    With `lemmas`, nothing can be of this kind. If `entangled`, that depends on its neighbours.
    Of the properties `touched`, it may have more links or values than the answer set shows.
    """

    lemmas: tuple[Clause, ...] = ()
    entangled: bool = False
    touched: frozenset[int] = frozenset()
    relies_on_nominals: bool = False


def census(answer: Atoms) -> Census:
    """Sort the individuals into kinds."""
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
    return Census(kinds, {x: frozenset(labels[x]) for x in answer.column("nominal")})


class KindTest:
    """The tableau on one kind, beside those nominals that its trees turn out to reach."""

    def __init__(self, form: NormalForm, context: Context, kind: Kind, nominals: Labels) -> None:
        self._form, self._context, self._kind, self._nominals = form, context, kind, nominals
        self._concepts = form.concepts
        self._counts = dict(kind.counts)
        self._labels = {_ANY: kind.label}
        self._denied: dict[Claim, int] = {}
        """Each with the concept that keeps it false."""

    def finding(self) -> Finding:
        """What reaches a named individual is denied, until it is forced or nothing comes."""
        while True:
            self._premises = [
                (x, c) for x, label in self._labels.items() for c in sorted(label - {TOP})
            ]
            self._tableau = tableau = Tableau(self._context)
            tableau.floor = floor = len(self._premises) + len(self._denied)
            if (conflict := tableau.run(self._prepare)) is not None:
                return Finding((self._lemma(conflict),))
            roots = [node for node in tableau.graph.nodes if node.parent is None and node.alive]
            strangers = [root for root in roots if root not in self._roots.values()]
            if met := [
                x for root in strangers for x in self._names(root)[:1] if x in self._nominals
            ]:
                self._labels |= {x: self._nominals[x] for x in met}
                continue
            if roots != list(self._roots.values()):
                return Finding(entangled=True)
            news = {claim: (why, denial) for claim, why, denial in self._news()}
            if not news:
                trees = [node for node in tableau.graph.nodes if node.parent is not None]
                tableau.blocking.remember(trees, tableau.blocked)
                return self._judge_trees()
            if forced := [self._lemma(why, c) for c, (why, _) in news.items() if not why >> floor]:
                return Finding(tuple(forced))
            self._denied |= {claim: denial for claim, (_, denial) in news.items()}

    def _prepare(self) -> None:
        concepts, graph, settled = self._concepts, self._tableau.graph, self._tableau.rules.settled
        self._roots = {x: self._tableau.root() for x in self._labels}
        self._given = {x: {TOP, *label} for x, label in self._labels.items()}
        root = self._roots[_ANY]
        self._tableau.schedule(root)
        for index, (x, concept) in enumerate(self._premises):
            graph.add(self._roots[x], concept, 1 << index)
            if x != _ANY or concept not in self._kind.unmet or concept in self._counts:
                settled.add((self._roots[x], concept))
        for index, ((x, _), denial) in enumerate(self._denied.items(), len(self._premises)):
            graph.add(self._roots[x], denial, 1 << index)
            self._given[x].update(
                reachable([denial], lambda c: self._form.terminology.unfolding[c])
            )
        for concept in sorted(self._kind.unmet & self._counts.keys()):
            number, role, filler = concepts.restriction[concept]
            rest = concepts.at_least(number - self._counts[concept], role, filler)
            graph.add(root, rest, root.label[concept])
            settled.discard((root, rest))
            self._given[_ANY].add(rest)

    def _names(self, root: Node) -> list[int]:
        keys = (self._concepts.key[c] for c in root.label if self._concepts.kind[c] == NOMINAL)
        return [key for key in keys if isinstance(key, int)]

    def _news(self) -> Iterator[tuple[Claim, Dependencies, int]]:
        """What the answer set lacks, why the graph has it, and the concept that would deny it."""
        concepts = self._concepts
        for x, root in self._roots.items():
            for concept, why in list(root.label.items()):
                if concept not in self._given[x] and concepts.kind[concept] != NOT:
                    yield (x, concept), why, self._form.terminology.lacks(concept)
            for name, other in self._roots.items():
                for role, why in root.links.get(other, {}).items() if name not in (_ANY, x) else ():
                    nominal = concepts.atom(name, NOMINAL)
                    if (link := concepts.some(role, nominal)) not in self._given[x]:
                        yield (x, link), why | other.label[nominal], link ^ 1

    def _lemma(self, why: Dependencies, *conclusions: Claim) -> Clause:
        count = len(self._premises)
        body = [*chosen(self._premises, why & (1 << count) - 1)]
        if all(x != _ANY for x, _ in body):
            body.append((_ANY, min(self._kind.unmet)))
        head = [*chosen(list(self._denied), why >> count), *conclusions]
        return Clause(
            tuple((MEMBER, concept, x) for x, concept in body),
            tuple(((MEMBER, concept, x),) for x, concept in head),
        )

    def _judge_trees(self) -> Finding:
        """Whether the new children fit beside the named neighbours, and what they could add."""
        concepts, roles, root = self._concepts, self._form.roles, self._roots[_ANY]
        for bound, named in self._counts.items():
            limit, role, qualifier = concepts.restriction[bound]
            neighbours = self._tableau.graph.neighbours(root, role)
            counted = [node for node, _ in neighbours if qualifier in node.label]
            if concepts.kind[bound] == AT_MOST:
                if named + sum(node.weight for node in counted) > limit:
                    return Finding(entangled=True)
            elif any(node.parent is None for node in counted):
                # A root may be one of the named witnesses, and so be counted twice.
                return Finding(entangled=True)
        values, has_keys = self._tableau.rules.values, bool(self._form.clauses.key_properties)
        touched: set[int] = set()
        for named_root in self._roots.values():
            for node, told in named_root.links.items():
                if node.is_data:
                    if values.possible(node, has_keys):
                        touched.update(sup for role in told for sup in roles.supers[role])
                elif node.parent is named_root:
                    touched.update(
                        roles.chains_through(told) & roles.chains_through(r ^ 1 for r in told)
                    )
                elif node.parent is not None:
                    touched.update(roles.chains_through([*told, *(role ^ 1 for role in told)]))
        must_differ = {concepts.restriction[c][1] for c in self._kind.unmet & self._counts.keys()}
        entangled = not (touched & roles.data).isdisjoint([*roles.disjoint, *must_differ])
        return Finding((), entangled, frozenset(touched), len(self._roots) > 1)
