"""The caveats for axioms that are outside OWL 2 DL, or that cannot be applied in full.

Such an axiom is applied as far as that stays sound. Other modules report it here, and
`Weakening.caveats` words the reports for the user.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextvars import ContextVar

from elasp import data
from elasp.model import Axiom, Datatype, Entity, Expression
from elasp.normalize.roles import Chain
from elasp.normalize.terminology import Terminology

_MAX_NAMED = 5

LABEL_OF: ContextVar[Callable[[Entity], str | None]] = ContextVar("label", default=lambda _: None)
"""Gives an entity's label for messages. A caller that has the annotations can set it."""


def describe(axiom: Axiom) -> str:
    """An axiom in Manchester syntax, with labels or else the last segments of IRIs as names."""
    from elasp.syntax.manchester.writer import manchester

    def name(entity: Entity) -> str:
        return LABEL_OF.get()(entity) or re.split("[#/]", entity.iri)[-1] or entity.iri

    return f"`{manchester(axiom, name)}`"


def _some_of(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    more = f" and {len(distinct) - _MAX_NAMED} more" if len(distinct) > _MAX_NAMED else ""
    return ", ".join(distinct[:_MAX_NAMED]) + more


class Weakening:
    """Collects the departures of one knowledge base from OWL 2 DL."""

    def __init__(self, terminology: Terminology) -> None:
        self.irregular: list[Chain] = []
        self._terminology = terminology
        self._counting: dict[int, list[Axiom | None]] = {}
        self._range_users: dict[int, Axiom | None] = {}
        self.compared: set[int] = set()
        self._others: list[str] = []

    def needs_simple(self, role: int, axiom: Axiom | None) -> None:
        """Note that an axiom, or a query if None, counts or forbids links of the role.

        OWL 2 DL allows that only for a simple role, so any other gets a caveat.
        """
        self.compared.add(role)
        if self._terminology.roles.chained_subs(role):
            self._counting.setdefault(role & ~1, []).append(axiom)

    @property
    def leaves_links_to_datalog(self) -> bool:
        """Whether some links that chains imply are followed, or counted, among names only."""
        return bool(self.irregular or self._counting)

    def needs_meaning(self, data_range: int, axiom: Axiom | None) -> None:
        """Note that an axiom uses a data range.

        If that cannot be interpreted, there is a caveat at once. For a bare unknown datatype there
        is one only when a model relies on it.
        """
        ranges = self._terminology.ranges
        if ranges.space[data_range] is None:
            self._range_users.setdefault(data_range & ~1, axiom)
            if not isinstance(self._terminology.concepts.key[data_range], Datatype):
                ranges.note_uninterpreted([data_range])

    def uses_top_data_property(self) -> None:
        """Note a use of owl:topDataProperty other than as a super-property."""
        self._others.append(
            "owl:topDataProperty is used as more than a super-property, which is outside OWL 2 DL; "
            "it is read as an ordinary data property."
        )

    def withholds(self, rule: Axiom) -> None:
        """Note that a rule is not applied, since its subquery would read incomplete answers."""
        self._others.append(
            f"{describe(rule)} is not applied, because its `not known` or aggregate would rest on "
            "incomplete answers."
        )

    def misses_cases(self, rule: Axiom) -> None:
        """Note that a rule's deferred atom is evaluated only where its other atoms are certain."""
        self._others.append(
            f"{describe(rule)} is applied only where its other atoms certainly hold, though they "
            "may hold in some cases elsewhere."
        )

    def define(self, datatype: Datatype, data_range: Expression, axiom: Axiom) -> None:
        """Give a datatype its definition, unless it has a meaning already."""
        definitions = self._terminology.ranges.definitions
        if data.is_supported(datatype.iri) or datatype in definitions:
            self._others.append(f"{describe(axiom)} defines a datatype again, and is left out.")
        else:
            definitions[datatype] = data_range

    def caveats(self) -> tuple[str, ...]:
        """One sentence for each departure that could matter."""
        roles, terms = self._terminology.roles, self._terminology.terms
        caveats = list(dict.fromkeys(self._others))
        for chain in self.irregular:
            named = describe(chain.origin) if chain.origin else "owl:topObjectProperty"
            caveats.append(
                f"{named} makes the property hierarchy irregular, which is outside OWL 2 DL; "
                "it is applied to named individuals only."
            )
        for role, users in self._counting.items():
            chains = (chain for sub in roles.chained_subs(role) for chain in roles.chains_of(sub))
            causes = (describe(c.origin) if c.origin else "owl:topObjectProperty" for c in chains)
            caveats.append(
                f"{_some_of(describe(user) if user else 'The query' for user in users)} counts or "
                f"forbids links that {_some_of(causes)} implies, which is outside OWL 2 DL; "
                "implied links through unnamed individuals are not counted."
            )
        if ill_typed := [f"{it.lexical!r}^^<{it.datatype}>" for it in terms.ill_typed]:
            caveats.append(f"Ill-typed literals are read as unknown values: {_some_of(ill_typed)}.")
        if reasons := sorted(self._terminology.ranges.uninterpreted.items()):
            places = (
                f"{reason.rstrip('.')} (in {describe(user)})"
                if (user := self._range_users.get(concept))
                else reason.rstrip(".")
                for concept, reason in reasons
            )
            caveats.append(f"Some data is not interpreted: {_some_of(places)}.")
        return tuple(caveats)
