"""Writes what follows into an owlready2 world, as its own reasoners do.

owlready2 has no public way to take results. `sync_reasoner` and `sync_reasoner_pellet` hand theirs
to three private functions of `owlready2.reasoning`. This module calls the same three, so the
triples and the Python objects change just as they would with those reasoners.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import permutations
from typing import Any

import owlready2
from owlready2 import reasoning

from elasp import model as m
from elasp.data import IllTyped, value_of
from elasp.data.numerals import numeral
from elasp.data.values import Duration
from elasp.errors import InputError
from elasp.inference.answers import Classification, Facts, PropertyHierarchy
from elasp.inference.reduction import Reduction
from elasp.inference.release import direct_types
from elasp.results.base import warn_caller
from elasp.sparql.terms import canonical


class SyncTarget:
    """The argument of `sync`: the `sources` to reason about, and where the results go."""

    def __init__(self, given: Any) -> None:
        given = owlready2.default_world if given is None else given
        several = given if isinstance(given, list) else []
        if isinstance(given, owlready2.World | owlready2.Ontology):
            self.sources = [given.world]
        elif several and all(isinstance(each, owlready2.Ontology) for each in several):
            self.sources = several
        else:
            cause = f"A value of type {type(given).__name__} cannot be synchronised"
            raise InputError(cause, cure="Give an owlready2 world, ontology or list of ontologies")
        self._world, self._given = self.sources[0].world, given
        if any(source.world is not self._world for source in self.sources):
            raise InputError("The ontologies are of different worlds", cure="Sync each world alone")

    def reparent(
        self, classes: Classification, properties: PropertyHierarchy, facts: Facts, debug: int
    ) -> None:
        """Give each entity its direct parents and its equivalents."""
        parents: dict[int, list[int]] = defaultdict(list)
        equivalents: dict[int, list[int]] = defaultdict(list)
        kinds: dict[int, str] = {}

        def note(table: dict[int, list[int]], kind: str, pairs: Iterable[Any]) -> None:
            for entity, other in pairs:
                if not m.is_reserved(entity.iri):
                    table[self._storid(entity)].append(self._storid(other))
                    kinds[self._storid(entity)] = kind

        empty = classes.unsatisfiable_properties
        as_classes = {
            m.Class(name.iri): frozenset(m.Class(sup.iri) for sup in above)
            for name, above in properties.subsumers.items()
            if name not in empty and not m.is_reserved(name.iri)
        }
        for kind, subsumers in (("class", classes.subsumers), ("property", as_classes)):
            reduction = Reduction(subsumers)
            note(parents, kind, (edge for edge in reduction.edges() if edge[1] != m.THING))
            for node in reduction.equivalences():
                note(equivalents, kind, permutations(node, 2))
        note(equivalents, "class", ((name, m.NOTHING) for name in sorted(classes.unsatisfiable)))
        typings = direct_types(facts, classes.subsumers)
        note(parents, "individual", (typing.fields()[::-1] for typing in typings))
        note(equivalents, "individual", facts.same)
        reasoning._apply_reasoning_results(
            self._world, self._ontology(), debug, parents, equivalents, kinds
        )

    def relate(self, new: Facts, debug: int) -> None:
        """Set the property values that are not stated."""
        world, ontology = self._world, self._ontology()
        reasoning._apply_inferred_obj_relations(world, ontology, debug, list(self._links(new)))
        reasoning._apply_inferred_data_relations(world, ontology, debug, list(self._values(new)))

    def _links(self, new: Facts) -> Iterator[tuple[int, Any, int]]:
        """The new links, less those whose inverse is stated, which owlready2 shows by itself."""
        for name, pairs in new.links.items():
            for role in self._property(name, owlready2.ObjectPropertyClass, pairs):
                inverse = role.inverse_property
                for start, end in (map(self._storid, pair) for pair in pairs):
                    if not (
                        inverse and self._world._has_obj_triple_spo(end, inverse.storid, start)
                    ):
                        yield start, role, end

    def _values(self, new: Facts) -> Iterator[tuple[int, Any, object, int | str]]:
        unreadable: dict[str, None] = {}
        for name, pairs in new.values.items():
            for attribute in self._property(name, owlready2.DataPropertyClass, pairs):
                for subject, literal in pairs:
                    if stored := self._stored(literal):
                        yield self._storid(subject), attribute, *stored
                    else:
                        unreadable[f"{attribute.name} of the datatype <{literal.datatype}>"] = None
        warn_caller(f"Incomplete: owlready2 cannot read some values of {it}." for it in unreadable)

    def _stored(self, literal: m.Literal) -> tuple[object, int | str] | None:
        """A canonical literal as the quadstore holds it, if owlready2 can read that back."""
        if literal.language:
            return literal.lexical, f"@{literal.language}"
        datatype = self._world._abbreviate(literal.datatype)
        with suppress(ValueError, OverflowError, IllTyped):
            value = _cell(literal)
            if value is not None and owlready2.from_literal(value, datatype) is not None:
                return value, datatype
        return None

    def _property(self, name: m.Entity, kind: type, pairs: list[Any]) -> list[Any]:
        """The Python object of a property that has new values, as a list of one or none.

        If the world does not declare it as a property of that `kind`, there is a warning.
        """
        found = self._world[name.iri] if pairs else None
        if pairs and not isinstance(found, kind):
            warn_caller(
                [f"Incomplete: <{name.iri}> gets no values, as it is not declared for them."]
            )
        return [found] if isinstance(found, kind) else []

    def _storid(self, entity: m.Entity) -> int:
        return int(self._world._abbreviate(entity.iri))

    def _ontology(self) -> Any:
        """The ontology that stores the results."""
        if isinstance(self._given, owlready2.Ontology):
            return self._given
        if open_blocks := owlready2.CURRENT_NAMESPACES.get():
            return open_blocks[-1].ontology
        return self._world.get_ontology(reasoning._INFERRENCES_ONTOLOGY)


def _cell(literal: m.Literal) -> object:
    """The value to store for a literal, or None if owlready2 would misread it.

    A number is stored as a Python number, so that owlready2's searches can compare it, unless that
    would change its value. Anything else is stored as text.
    """
    lexical, datatype, _ = literal.fields()
    if datatype == m.XSD + "integer" and abs(Decimal(lexical)) < 2**63:
        return int(lexical)
    if datatype in (m.XSD + "decimal", m.XSD + "double", m.XSD + "float") and lexical != "NaN":
        number = float(lexical)
        is_exact = canonical(m.Literal(f"{Decimal(repr(number)):f}", datatype)) == literal
        return number if is_exact else lexical
    if datatype == m.XSD + "duration":
        # owlready2 takes the minutes of PT5M for months, a month for 30 days, and reads no sign.
        length = value_of(literal)
        is_plain = isinstance(length, Duration) and not length.months and length.seconds >= 0
        return f"PT{numeral(length.seconds)}S" if is_plain else None  # type: ignore[union-attr]
    return lexical
