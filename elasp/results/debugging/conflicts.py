"""The answer of `debug`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from elasp.debug.assumptions import UNIQUE_NAMES
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import Diagnosis
from elasp.errors import Undecided
from elasp.model import Class, Entity, Structure
from elasp.ontology import Ontology
from elasp.rendering.words import counted
from elasp.results.debugging.diagnosis_report import DiagnosisReport
from elasp.results.debugging.minimal_sets import MinimalSets, in_functional_syntax
from elasp.results.debugging.reading_order import reading_order
from elasp.results.debugging.wording import Statement
from elasp.syntax.functional.writer import functional

if TYPE_CHECKING:
    from rdflib import URIRef


class Conflicts(MinimalSets):
    """The answer of `Reasoner.debug`: what is wrong with an ontology, and what to remove.

    An axiom is a `Statement`, and a conflict or a repair is a list of those.

    >>> found = elasp.Reasoner(zoo.with_axioms("Polly Type not Bird")).debug(keep=zoo)
    >>> [axiom.text for axiom in found.mips[0]]
    ['Polly Type Parrot', 'Polly Type not Bird', 'Parrot SubClassOf Bird']
    >>> elasp.Reasoner(found.repaired()).is_consistent()
    True
    """

    def __init__(self, repairable: Ontology, diagnosis: Diagnosis, report: DiagnosisReport) -> None:
        removed = diagnosis.repairs[0].axioms if diagnosis.repairs else ()
        super().__init__(report, diagnosis.conflicts, diagnosis, removed)
        self._repairable, self._diagnosis = repairable, diagnosis
        self.consistent = diagnosis.consistent
        """Whether the ontology has a model. None if that is undecided."""
        is_faulty = self.consistent is False or bool(diagnosis.unsatisfiable)
        self.coherent = self._verdict(not is_faulty)
        """Whether it has a model and no unsatisfiable class. None if that is undecided."""
        self.confirmed = bool(diagnosis.repairs) and diagnosis.repairs[0].confirmed
        """Whether reasoning without `repair` has shown that none of the conflicts is left."""
        self.lost_subsumptions = diagnosis.repairs[0].lost if diagnosis.repairs else None
        """How many subsumptions between named classes go with `repair`. None if undecided."""
        self.tied = bool(diagnosis.repairs) and diagnosis.repairs[0].tied
        """Whether another repair of the same size is known to lose just as many subsumptions."""
        self.statistics = dict(diagnosis.methods)
        """How many modules each method searched, under the keys `tableau` and `saturation`."""

    @property
    def unsatisfiable(self) -> list[URIRef]:
        """The classes that can have no members. None are listed for an inconsistent ontology."""
        return _terms(self._diagnosis.unsatisfiable)

    @property
    def unsatisfiable_properties(self) -> list[URIRef]:
        """The properties that can have no values."""
        return _terms(self._diagnosis.unsatisfiable_properties)

    @cached_property
    def property_conflicts(self) -> dict[URIRef, list[Statement]]:
        """For each unsatisfiable property, one minimal set of axioms that makes it so.

        A set that `repair` does not break is preferred.
        """
        return {
            _terms([name])[0]: self._in_reading_order([axioms], [name])[0]
            for name, axioms, _ in self._diagnosis.property_conflicts
        }

    @cached_property
    def mips(self) -> list[list[Statement]]:
        """The conflicts, smallest first.

        Each is a minimal set of axioms that makes some class unsatisfiable (a MIPS). If the
        ontology is inconsistent, each is a minimal set that has no model.
        """
        return self._in_reading_order(self._sets)

    @property
    def repair(self) -> list[Statement]:
        """A smallest set of axioms whose removal breaks every conflict.

        Among the sets of that size, it is one that loses the fewest subsumptions.
        """
        return [self._report.wording.statement(axiom) for axiom in sorted(self._removed)]

    @property
    def alternatives(self) -> list[list[Statement]]:
        """Other repairs of the same size, as many as were asked for, by the subsumptions lost."""
        wording, others = self._report.wording, self._diagnosis.repairs[1:]
        return [[wording.statement(axiom) for axiom in other.axioms] for other in others]

    @property
    def ranking(self) -> list[tuple[Statement, int]]:
        """The axioms of the conflicts, with how many each takes part in, most first."""
        return [(self._report.wording.statement(a), n) for a, n in self._diagnosis.ranking()]

    @property
    def roots(self) -> list[URIRef] | None:
        """With `roots=True`, the unsatisfiable classes that do not inherit a fault from another.

        None of the `mups` of such a class makes another class unsatisfiable.
        """
        return None if self._diagnosis.roots is None else _terms(self._diagnosis.roots)

    @property
    def derived(self) -> list[URIRef] | None:
        """With `roots=True`, the unsatisfiable classes that are not roots."""
        roots = self._diagnosis.roots
        return None if roots is None else _terms(self._derived(roots))

    @property
    def is_root(self) -> bool | None:
        """With `focus`, whether that class is a root. None if it is satisfiable or undecided."""
        found = self._diagnosis.examined
        return found.root if found else None

    @property
    def mups(self) -> list[list[Statement]] | None:
        """With `focus`, the minimal sets of axioms that make that class unsatisfiable."""
        found = self._diagnosis.examined
        return self._in_reading_order(found.mups, [found.named]) if found else None

    @property
    def r_mups(self) -> list[list[Statement]] | None:
        """With `focus`, the minimal sets among the MUPS of that class and those of its `cover`."""
        found = self._diagnosis.examined
        return self._in_reading_order(found.r_mups) if found else None

    @property
    def cover(self) -> list[URIRef] | None:
        """With `focus`, the other unsatisfiable classes on which that class may depend."""
        found = self._diagnosis.examined
        return _terms(found.cover) if found else None

    def repaired(self) -> Ontology:
        """The ontology without the axioms of `repair`; with `first_file`, only that file.

        Raises `Undecided` unless the repair is `confirmed`.
        """
        if self.confirmed:
            return self._repairable.without(self._removed)
        if stuck := self._diagnosis.unrepairable:
            raise Undecided(
                f"There is no repair: kept axioms form {counted(len(stuck), 'conflict')}."
            )
        raise Undecided("No repair is confirmed.", *self.caveats)

    def _derived(self, roots: Iterable[Class]) -> list[Class]:
        return sorted({*self._diagnosis.unsatisfiable} - {*roots})

    def _in_reading_order(
        self, conflicts: Iterable[Conflict], start: Sequence[Structure] = ()
    ) -> list[list[Statement]]:
        wording, witnesses = self._report.wording, self._diagnosis.witnesses
        ordered = (reading_order(each, start or witnesses(each)[:1]) for each in conflicts)
        return [[wording.statement(axiom) for axiom in axioms] for axioms in ordered]

    def _json(self) -> dict[str, object]:
        diagnosis = self._diagnosis
        data: dict[str, object] = {
            "consistent": self.consistent,
            "coherent": self.coherent,
            "unsatisfiable": _iris(diagnosis.unsatisfiable),
            "unsatisfiable_properties": _iris(diagnosis.unsatisfiable_properties),
            "mips": in_functional_syntax(self._sets),
            "property_conflicts": {
                name.iri: in_functional_syntax([axioms])[0]
                for name, axioms, _ in diagnosis.property_conflicts
            },
            "repair": in_functional_syntax([sorted(self._removed)])[0],
            "confirmed": self.confirmed,
            "lost_subsumptions": self.lost_subsumptions,
            "tied": self.tied,
            "alternatives": in_functional_syntax(other.axioms for other in diagnosis.repairs[1:]),
            "ranking": [
                {
                    "axiom": functional(a),
                    "conflicts": n,
                    "source": diagnosis.knowledge.sources.get(a, UNIQUE_NAMES),
                }
                for a, n in diagnosis.ranking()
            ],
        }
        if diagnosis.roots is not None:
            data["roots"] = _iris(diagnosis.roots)
            data["derived"] = _iris(self._derived(diagnosis.roots))
        if found := diagnosis.examined:
            data |= {
                "mups": in_functional_syntax(found.mups),
                "r_mups": in_functional_syntax(found.r_mups),
            }
            data |= {"cover": _iris(found.cover), "is_root": found.root}
        return data


def _iris(names: Iterable[Entity]) -> list[str]:
    return [name.iri for name in names]


def _terms(names: Iterable[Entity]) -> list[URIRef]:
    from rdflib import URIRef

    return [URIRef(name.iri) for name in names]
