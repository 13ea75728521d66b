"""The told links that no axiom or rule looks at. These need not go through clingo.

Such a link implies its domain, its range and its super-properties, and nothing else. In most data
that is true of most links.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from elasp.asp.tables import Row, Tables
from elasp.normalize.clauses import LINK, SAME, Atom, Clause, Relation
from elasp.normalize.concepts import DATA
from elasp.normalize.graphs import reachable
from elasp.normalize.normal_form import NormalForm


def can_equate(form: NormalForm, schema: Tables, clauses: Sequence[Clause]) -> bool:
    """Whether anything could make two individuals equal, so that they share their links."""
    heads = (atom for clause in clauses for alternative in clause.head for atom in alternative)
    return bool(
        form.same
        or schema["nominal"]
        or any(role not in form.roles.data for _, _, role, _ in schema["at_most"])
        or any(atom[0] == SAME for atom in heads)
    )


class PassiveLinks:
    """Splits the told links into those that are `active` and the rest."""

    def __init__(self, form: NormalForm, schema: Tables, clauses: Sequence[Clause]) -> None:
        self._form = form
        self._links: dict[int, list[Row]] = defaultdict(list)
        for link in form.links:
            self._links[link[1]].append(link)
        read = {atom[1] for clause in clauses for atom in clause.body if atom[0] == LINK}
        read.update(row[0] & ~1 for name in ("followed", "value_trigger") for row in schema[name])
        read.update(role for _, role in schema["self"])
        read.update(role & ~1 for _, _, role, _ in schema["at_least"])
        is_shared = can_equate(form, schema, clauses)
        self.active: list[Row] = []
        for role in list(self._links):
            is_read = any(sup & ~1 in read for sup in form.roles.supers[role])
            if is_shared or is_read or not self._values_fit(role):
                self.active += self._links.pop(role)

    def __iter__(self) -> Iterator[Row]:
        return (link for links in self._links.values() for link in links)

    def members(self) -> list[Row]:
        """The individuals and concepts of the domains and ranges that the links imply.

        Those that follow from a told type anyway are left out.
        """
        told: dict[int, list[int]] = defaultdict(list)
        for x, concept in self._form.members:
            told[concept].append(x)
        domain, found = self._form.terminology.link_domain, defaultdict[int, set[int]](set)
        for role, links in self._links.items():
            for end, seen_as in ((0, role), (2, role ^ 1))[
                : 1 if role in self._form.roles.data else 2
            ]:
                for concept in domain[seen_as]:
                    found[concept].update([link[end] for link in links])
        for concept, members in told.items():
            for implied in reachable([concept], self._form.terminology.unfolding.__getitem__):
                if implied in found:
                    found[implied].difference_update(members)
        return [(x, concept) for concept, members in found.items() for x in sorted(members)]

    def atoms(self, relations: Collection[Relation]) -> Iterator[Atom]:
        """The links, under those of their super-properties that are among the relations."""
        for role, links in self._links.items():
            for sup in self._form.roles.supers[role]:
                if (LINK, sup) in relations:
                    yield from [(LINK, sup, x, y) for x, _, y in links]
                elif (LINK, sup ^ 1) in relations:
                    yield from [(LINK, sup ^ 1, y, x) for x, _, y in links]

    def _values_fit(self, role: int) -> bool:
        terminology = self._form.terminology
        ranges = terminology.link_domain[role ^ 1] if role in terminology.roles.data else ()
        return all(
            terminology.concepts.kind[concept] == DATA
            and all(
                terminology.ranges.decide(v, concept) == concept for _, _, v in self._links[role]
            )
            for concept in ranges
        )
