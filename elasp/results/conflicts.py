"""The answers of `debug` and `explain`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from elasp.debug.assumptions import UNIQUE_NAMES
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import Diagnosis, Explanation, Findings
from elasp.errors import Undecided
from elasp.model import Axiom, Class, Entity, Structure
from elasp.ontology import Ontology
from elasp.report.findings import DiagnosisReport, ExplanationReport, Section, Wording, counted
from elasp.report.reading import reading_order
from elasp.report.sections import as_markdown, as_text
from elasp.results.base import Result
from elasp.syntax.functional.writer import functional

if TYPE_CHECKING:
    from rdflib import URIRef

    from elasp.results.near_misses import NearMiss

_PICTURES = 300
"""So many entries fit on an HTML page."""


class Statement(NamedTuple):
    """An axiom: in Manchester syntax with labels, in functional syntax, and its source file."""

    text: str
    functional: str
    source: str

    def __str__(self) -> str:
        return self.text


class _Reported(Result):
    """A list of minimal sets of axioms, with what comes before and after it in a report."""

    formats: tuple[str, ...] = (*Result.formats, "markdown", "html")

    def __init__(
        self,
        report: DiagnosisReport | ExplanationReport,
        sets: Sequence[Conflict],
        findings: Findings,
        removed: Iterable[Axiom] = (),
    ) -> None:
        super().__init__(findings.caveats)
        self._rests_on = list(map(findings.rests_on, sets))
        self._report, self._sets, self._removed = report, sets, frozenset(removed)

    @property
    def rests_on(self) -> list[list[str]]:
        """For each minimal set, the absences and aggregates that it needs."""
        return [list(map(self._report.wording.text, atoms)) for atoms in self._rests_on]

    def to_json(self) -> dict[str, object]:
        """With `rests_on` if any set needs an absence or an aggregate."""
        needed = [list(map(functional, atoms)) for atoms in self._rests_on]
        return super().to_json() | ({"rests_on": needed} if any(needed) else {})

    def _entries(self, limit: int | None = None) -> list[Section]:
        return [self._report.entry(n, each) for n, each in enumerate(self._sets[:limit], 1)]

    def _sections(self) -> list[Section]:
        return [self._report.opening(), *self._entries(), *self._report.closing()]

    def _text(self, colour: bool) -> str:
        return "\n".join(as_text(section, colour) for section in self._sections())

    def _render(self, format: str) -> str:
        if format == "markdown":
            return as_markdown(self._sections(), self.caveats)
        from elasp.report.conflict_page import as_page

        report, entries = self._report, self._entries(_PICTURES)
        if rest := len(self._sets) - len(entries):
            entries.append(Section(f"{rest:,} more", ["The other formats list them all."]))
        return as_page(
            report.opening(), report.closing(), entries, report.wording, self.caveats, self._removed
        )


class Justifications(_Reported):
    """Why an axiom follows. As a bool it is `entailed`, or raises `Undecided`."""

    def __init__(self, explanation: Explanation, report: ExplanationReport) -> None:
        super().__init__(report, explanation.justifications, explanation)
        self.entailed = explanation.entailed
        """Whether it follows. None if that is undecided."""
        self.consistent = explanation.consistent
        """Whether the ontology has a model, without which all follows. None if undecided."""
        self._why_not = explanation.why_not

    def __bool__(self) -> bool:
        if self.entailed is None:
            raise Undecided(*self.caveats)
        return self.entailed

    @cached_property
    def justifications(self) -> list[list[Statement]]:
        """The minimal sets of axioms from which it follows, smallest first."""
        return [
            statements(self._report.entry(0, each), self._report.wording) for each in self._sets
        ]

    @cached_property
    def why_not(self) -> list[NearMiss]:
        """For a fact that does not follow, the rules and definitions that come nearest."""
        from elasp.results.near_misses import near_miss

        misses = self._why_not.misses if self._why_not else ()
        return [near_miss(miss, self._report.wording) for miss in misses]

    @cached_property
    def missing_facts(self) -> list[Statement]:
        """The fewest facts that complete a near miss, if reasoning with them has confirmed it."""
        facts = self._why_not.missing_facts if self._why_not else ()
        return [Statement(self._report.wording.text(fact), functional(fact), "") for fact in facts]

    def _json(self) -> dict[str, object]:
        vacuous = {"consistent": False} if self.consistent is False else {}
        data: dict[str, object] = {
            "entailed": self.entailed,
            **vacuous,
            "justifications": _spelt(self._sets),
        }
        if self._why_not:
            from elasp.results.near_misses import as_json

            data["why_not"] = [as_json(m, self._report.wording) for m in self._why_not.misses]
            data["missing_facts"] = [fact.functional for fact in self.missing_facts]
        return data


class Conflicts(_Reported):
    """What is wrong with an ontology, and what to remove."""

    def __init__(self, repairable: Ontology, diagnosis: Diagnosis, report: DiagnosisReport) -> None:
        removed = diagnosis.repairs[0].axioms if diagnosis.repairs else ()
        super().__init__(report, diagnosis.conflicts, diagnosis, removed)
        self._repairable, self._diagnosis = repairable, diagnosis
        self.consistent = diagnosis.consistent
        """Whether the ontology has a model. None if that is undecided."""
        is_faulty = self.consistent is False or bool(diagnosis.unsatisfiable)
        self.coherent = self._consistency(not is_faulty)
        """Whether it has a model and no unsatisfiable class. None if that is undecided."""
        self.confirmed = bool(diagnosis.repairs) and diagnosis.repairs[0].confirmed
        """Whether reasoning without `repair` has shown that none of the conflicts is left."""
        self.lost_subsumptions = diagnosis.repairs[0].lost if diagnosis.repairs else None
        """How many subsumptions between named classes go with `repair`. None if undecided."""
        self.tied = bool(diagnosis.repairs) and diagnosis.repairs[0].tied
        """Whether another repair of the same size is known to lose just as many."""
        self.statistics = dict(diagnosis.methods)
        """How many modules the `tableau` took, and how many `saturation` did."""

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
        """For each of those a minimal set that empties it: one that `repair` leaves, if any."""
        return {
            _terms([name])[0]: self._in_reading_order([axioms], [name])[0]
            for name, axioms, _ in self._diagnosis.property_conflicts
        }

    @cached_property
    def mips(self) -> list[list[Statement]]:
        """The minimal sets that empty a class, or else the minimal inconsistent subsets."""
        return self._in_reading_order(self._sets)

    @property
    def repair(self) -> list[Statement]:
        """A smallest set of axioms whose removal breaks the conflicts, and loses least."""
        return [statement(axiom, self._report.wording) for axiom in sorted(self._removed)]

    @property
    def alternatives(self) -> list[list[Statement]]:
        """Other repairs of the same size, as many as were asked for, least loss first."""
        wording, others = self._report.wording, self._diagnosis.repairs[1:]
        return [[statement(axiom, wording) for axiom in other.axioms] for other in others]

    @property
    def ranking(self) -> list[tuple[Statement, int]]:
        """The axioms of the conflicts, with how many each takes part in, most first."""
        return [(statement(a, self._report.wording), n) for a, n in self._diagnosis.ranking()]

    @property
    def roots(self) -> list[URIRef] | None:
        """With `roots=True`, the unsatisfiable classes that are not derived from another."""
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
        """With `focus`, the minimal sets that empty that class."""
        found = self._diagnosis.examined
        return self._in_reading_order(found.mups, [found.named]) if found else None

    @property
    def r_mups(self) -> list[list[Statement]] | None:
        """With `focus`, the minimal sets that empty that class or one of its cover."""
        found = self._diagnosis.examined
        return self._in_reading_order(found.r_mups) if found else None

    @property
    def cover(self) -> list[URIRef] | None:
        """With `focus`, the unsatisfiable classes that the class uses."""
        found = self._diagnosis.examined
        return _terms(found.cover) if found else None

    def repaired(self) -> Ontology:
        """The ontology, or its `first_file`, less `repair`. Raises `Undecided` unless confirmed."""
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
        return [[statement(axiom, wording) for axiom in axioms] for axioms in ordered]

    def _json(self) -> dict[str, object]:
        diagnosis = self._diagnosis
        data: dict[str, object] = {
            "consistent": self.consistent,
            "coherent": self.coherent,
            "unsatisfiable": _iris(diagnosis.unsatisfiable),
            "unsatisfiable_properties": _iris(diagnosis.unsatisfiable_properties),
            "mips": _spelt(self._sets),
            "property_conflicts": {
                name.iri: _spelt([axioms])[0] for name, axioms, _ in diagnosis.property_conflicts
            },
            "repair": _spelt([sorted(self._removed)])[0],
            "confirmed": self.confirmed,
            "lost_subsumptions": self.lost_subsumptions,
            "tied": self.tied,
            "alternatives": _spelt(other.axioms for other in diagnosis.repairs[1:]),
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
            data |= {"mups": _spelt(found.mups), "r_mups": _spelt(found.r_mups)}
            data |= {"cover": _iris(found.cover), "is_root": found.root}
        return data


def statement(axiom: Axiom, wording: Wording) -> Statement:
    """An axiom of the knowledge base, as users get it."""
    return Statement(wording.text(axiom), functional(axiom), wording.source(axiom))


def statements(section: Section, wording: Wording) -> list[Statement]:
    """The axioms of a section, in its order."""
    return [statement(row.axiom, wording) for row in section.rows if row.axiom]


def _spelt(sets: Iterable[Iterable[Axiom]]) -> list[list[str]]:
    spell = cache(functional)
    return [[spell(axiom) for axiom in axioms] for axioms in sets]


def _iris(names: Iterable[Entity]) -> list[str]:
    return [name.iri for name in names]


def _terms(names: Iterable[Entity]) -> list[URIRef]:
    from rdflib import URIRef

    return [URIRef(name.iri) for name in names]
