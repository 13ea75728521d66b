"""The answers of `debug` and `explain`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple
from typing import Literal as Choice

from elasp.budget import Budget
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import Diagnosis, Explanation
from elasp.errors import InputError, Undecided
from elasp.model import Axiom, Class, KnowledgeBase, NonLogicalAxiom, Structure
from elasp.ontology import Ontology, as_axioms
from elasp.report.findings import DiagnosisReport, ExplanationReport, Section, Wording, counted
from elasp.report.reading import reading_order
from elasp.report.sections import as_markdown, as_text
from elasp.results.arguments import require_count
from elasp.results.base import Result
from elasp.syntax.functional_writer import functional
from elasp.syntax.names import Names

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from rdflib import URIRef

    from elasp.debug.ordered_tableau import Clash

_PICTURES = 300
"""So many entries fit on an HTML page."""


class Statement(NamedTuple):
    """An axiom: in Manchester syntax with labels, in functional syntax, and its source file."""

    text: str
    functional: str
    source: str

    def __str__(self) -> str:
        return self.text


Listener = Callable[[list[Statement]], object]
"""Hears each conflict or justification as soon as it is found."""

Printer = Callable[[Section], object]
"""Hears each section of the text report as soon as it is certain."""


class _Reported(Result):
    """A list of minimal sets of axioms, with what comes before and after it in a report."""

    formats: tuple[str, ...] = (*Result.formats, "markdown", "html")

    def __init__(
        self,
        report: DiagnosisReport | ExplanationReport,
        sets: Sequence[Conflict],
        caveats: Iterable[str],
        removed: Iterable[Axiom] = (),
    ) -> None:
        super().__init__(caveats)
        self._report, self._sets, self._removed = report, sets, frozenset(removed)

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
        super().__init__(report, explanation.justifications, explanation.caveats)
        self.entailed = explanation.entailed
        """Whether it follows. None if that is undecided."""
        self.consistent = explanation.consistent
        """Whether the ontology has a model, without which all follows. None if undecided."""

    def __bool__(self) -> bool:
        if self.entailed is None:
            raise Undecided(*self.caveats)
        return self.entailed

    @cached_property
    def justifications(self) -> list[list[Statement]]:
        """The minimal sets of axioms from which it follows, smallest first."""
        return [
            _statements(self._report.entry(0, each), self._report.wording) for each in self._sets
        ]

    def _json(self) -> dict[str, object]:
        vacuous = {"consistent": False} if self.consistent is False else {}
        return {"entailed": self.entailed, **vacuous, "justifications": _spelt(self._sets)}


class Conflicts(_Reported):
    """What is wrong with an ontology, and what to remove."""

    def __init__(self, knowledge: Ontology, diagnosis: Diagnosis, report: DiagnosisReport) -> None:
        removed = diagnosis.repairs[0].axioms if diagnosis.repairs else ()
        super().__init__(report, diagnosis.conflicts, diagnosis.caveats, removed)
        self._knowledge, self._diagnosis = knowledge, diagnosis
        self.consistent = diagnosis.consistent
        """Whether the ontology has a model. None if that is undecided."""
        is_faulty = self.consistent is False or bool(diagnosis.unsatisfiable)
        self.coherent = self._consistency(not is_faulty)
        """Whether it has a model and no unsatisfiable class. None if that is undecided."""
        self.confirmed = bool(diagnosis.repairs) and diagnosis.repairs[0].confirmed
        """Whether reasoning without `repair` has shown that none of the conflicts is left."""

    @property
    def unsatisfiable(self) -> list[URIRef]:
        """The classes that can have no members. None are listed for an inconsistent ontology."""
        return _terms(self._diagnosis.unsatisfiable)

    @cached_property
    def mips(self) -> list[list[Statement]]:
        """The minimal sets that empty a class, or else the minimal inconsistent subsets."""
        return self._in_reading_order(self._sets)

    @property
    def repair(self) -> list[Statement]:
        """A smallest set of axioms whose removal breaks the conflicts."""
        return [_statement(axiom, self._report.wording) for axiom in sorted(self._removed)]

    @property
    def alternatives(self) -> list[list[Statement]]:
        """Other repairs of the same size, as many as were asked for."""
        wording, others = self._report.wording, self._diagnosis.repairs[1:]
        return [[_statement(axiom, wording) for axiom in other.axioms] for other in others]

    @property
    def ranking(self) -> list[tuple[Statement, int]]:
        """The axioms of the conflicts, with how many each takes part in, most first."""
        return [(_statement(a, self._report.wording), n) for a, n in self._diagnosis.ranking()]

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
        """The ontology without `repair`. Raises `Undecided` unless that is confirmed."""
        if self.confirmed:
            return self._knowledge.without(self._removed)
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
        return [[_statement(axiom, wording) for axiom in axioms] for axioms in ordered]

    def _json(self) -> dict[str, object]:
        diagnosis = self._diagnosis
        data: dict[str, object] = {
            "consistent": self.consistent,
            "coherent": self.coherent,
            "unsatisfiable": _iris(diagnosis.unsatisfiable),
            "mips": _spelt(self._sets),
            "repair": _spelt([sorted(self._removed)])[0],
            "confirmed": self.confirmed,
            "alternatives": _spelt(other.axioms for other in diagnosis.repairs[1:]),
            "ranking": [
                {"axiom": functional(a), "conflicts": n, "source": self._knowledge.sources[a]}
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


def debug(
    knowledge: Ontology,
    budget: Budget,
    executor: Executor | None = None,
    *,
    focus: str | None = None,
    keep: Sequence[KnowledgeBase] = (),
    alternatives: int = 0,
    full_repair: bool = False,
    roots: bool = False,
    limit: int | None = None,
    method: Choice["saturation", "tableau"] = "saturation",
    trace: bool = False,
    on_found: Listener | None = None,
    printer: Printer | None = None,
) -> Conflicts:
    """All conflicts and a smallest repair. The options are those of `elasp debug`."""
    _check_search(limit, on_found)
    require_count("alternatives", alternatives, 0)
    if method not in ("saturation", "tableau"):
        raise InputError(f"There is no method {method!r}", cure="Choose saturation or tableau")
    if trace and focus is None:
        raise InputError("A trace needs a class", cure="Name the class to expand")
    for kept in keep:
        knowledge = knowledge.adding(kept)
    named = None if focus is None else Class(Names(knowledge).resolve(str(focus), Class).iri)
    protected = [axiom for kept in keep for axiom in kept.axioms]
    clashes: Sequence[Clash] = ()
    if method == "tableau" or trace:
        diagnosis, clashes = _by_tableau(
            knowledge, budget, limit, protected, named if trace else None
        )
    else:
        diagnosis = Diagnosis(knowledge, budget, executor, limit=limit, protected=protected)
    report = DiagnosisReport(diagnosis, clashes)

    def finish() -> None:
        diagnosis.find_repairs(1 + alternatives, insist=full_repair)
        if roots:
            diagnosis.find_roots()
        if named:
            diagnosis.examine(named)

    _follow(report, diagnosis.find_conflicts(), on_found, printer, finish)
    return Conflicts(knowledge, diagnosis, report)


def explain(
    knowledge: KnowledgeBase,
    axiom: str | Axiom,
    budget: Budget,
    *,
    limit: int | None = None,
    on_found: Listener | None = None,
    printer: Printer | None = None,
) -> Justifications:
    """The justifications of an axiom, which may be given as text."""
    _check_search(limit, on_found)
    (conclusion,) = as_axioms([axiom], knowledge)
    if isinstance(conclusion, NonLogicalAxiom):
        cure = "Ask about an axiom such as 'A SubClassOf B'"
        raise InputError("A declaration or an annotation has no justification", cure=cure)
    explanation = Explanation(knowledge, conclusion, budget, limit)
    report = ExplanationReport(explanation)
    _follow(
        report, explanation.find_justifications(), on_found, printer, explanation.find_consistency
    )
    return Justifications(explanation, report)


def _by_tableau(
    knowledge: KnowledgeBase,
    budget: Budget,
    limit: int | None,
    protected: Sequence[Axiom],
    traced: Class | None,
) -> tuple[Diagnosis, Sequence[Clash]]:
    from elasp.debug.tableau_diagnosis import TableauDiagnosis
    from elasp.debug.terminology import NotATerminology

    try:
        diagnosis = TableauDiagnosis(knowledge, budget, limit=limit, protected=protected)
    except NotATerminology as fault:
        text = Wording(knowledge).text(fault.axiom)
        cause = f"The tableau needs an acyclic ALC terminology, which {text} is not part of"
        raise InputError(
            cause, knowledge.sources[fault.axiom], cure="Use the default method"
        ) from None
    return diagnosis, diagnosis.clashes(traced) if traced else ()


def _follow(
    report: DiagnosisReport | ExplanationReport,
    search: Iterable[Conflict],
    on_found: Listener | None,
    printer: Printer | None,
    finish: Callable[[], None],
) -> None:
    """Run a search to its end, and tell of each step whoever listens."""
    if printer:
        printer(report.opening())
    for number, found in enumerate(search, 1):
        if printer:
            printer(report.entry(number, found))
        if on_found:
            on_found(_statements(report.entry(number, found), report.wording))
    finish()
    if printer:
        for section in report.closing():
            printer(section)


def _check_search(limit: int | None, on_found: Listener | None) -> None:
    if limit is not None:
        require_count("limit", limit, 1)
    if on_found is not None and not callable(on_found):
        raise InputError(f"on_found is {on_found!r}", cure="Give a function of one argument")


def _statement(axiom: Axiom, wording: Wording) -> Statement:
    return Statement(wording.text(axiom), functional(axiom), wording.source(axiom))


def _statements(section: Section, wording: Wording) -> list[Statement]:
    return [_statement(row.axiom, wording) for row in section.rows if row.axiom]


def _spelt(sets: Iterable[Iterable[Axiom]]) -> list[list[str]]:
    spell = cache(functional)
    return [[spell(axiom) for axiom in axioms] for axioms in sets]


def _iris(classes: Iterable[Class]) -> list[str]:
    return [named.iri for named in classes]


def _terms(classes: Iterable[Class]) -> list[URIRef]:
    from rdflib import URIRef

    return [URIRef(named.iri) for named in classes]
