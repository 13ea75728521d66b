"""Runs the searches of `debug` and `explain`, and passes on each finding as it comes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING
from typing import Literal as Choice

from elasp.budget import Budget
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import Diagnosis
from elasp.debug.explanation import Explanation
from elasp.errors import InputError
from elasp.model import Axiom, Class, KnowledgeBase, NonLogicalAxiom
from elasp.ontology import Ontology, as_axioms, as_ontology
from elasp.results.arguments import require_count
from elasp.results.debugging.conflicts import Conflicts
from elasp.results.debugging.diagnosis_report import DiagnosisReport
from elasp.results.debugging.explanation_report import ExplanationReport
from elasp.results.debugging.justifications import Justifications
from elasp.results.debugging.sections import Section
from elasp.results.debugging.wording import AxiomWording, Statement
from elasp.syntax.common.names import Names

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.debug.ordered_tableau import LabelledClash

Listener = Callable[[list[Statement]], object]
"""A callback for each conflict or justification, as soon as it is found."""

Printer = Callable[[Section], object]
"""A callback for each section of the text report, as soon as it is final."""


def debug(
    knowledge: Ontology,
    budget: Budget,
    executor: Executor | None = None,
    *,
    focus: str | None = None,
    keep: Sequence[KnowledgeBase] = (),
    first_file: bool = False,
    alternatives: int = 0,
    full_repair: bool = False,
    roots: bool = False,
    limit: int | None = None,
    method: Choice["auto", "saturation", "tableau"] = "auto",
    trace: bool = False,
    unique_names: bool = False,
    on_found: Listener | None = None,
    printer: Printer | None = None,
) -> Conflicts:
    """Find the conflicts of an ontology and a smallest repair.

    The options are those of `Reasoner.debug`. `printer` gets the sections of the report one by one.
    """
    _check_search(limit, on_found)
    require_count("alternatives", alternatives, 0)
    if method not in ("auto", "saturation", "tableau"):
        raise InputError(
            f"There is no method {method!r}", cure="Choose auto, saturation or tableau"
        )
    if trace and focus is None:
        raise InputError("A trace needs a class", cure="Name the class to expand")
    for kept in keep:
        knowledge = knowledge.adding(kept)
    named = None if focus is None else Class(Names(knowledge).resolve(str(focus), Class).iri)
    protected = [axiom for kept in keep for axiom in kept.axioms]
    repairable = knowledge
    if first_file:
        repairable = as_ontology(knowledge.first_file())
        protected += _stated_elsewhere(knowledge, repairable)
    clashes: Sequence[LabelledClash] = ()
    if method == "tableau" or trace:
        diagnosis, clashes = _by_tableau(
            knowledge, budget, limit, protected, named if trace else None, unique_names
        )
    else:
        diagnosis = Diagnosis(
            knowledge,
            budget,
            executor,
            limit=limit,
            protected=protected,
            try_tableau=method == "auto",
            unique_names=unique_names,
        )
    report = DiagnosisReport(diagnosis, clashes)

    def finish() -> None:
        diagnosis.find_repairs(1 + alternatives, insist=full_repair)
        diagnosis.explain_properties()
        if roots:
            diagnosis.find_roots()
        if named:
            diagnosis.examine(named)

    _follow(report, diagnosis.find_conflicts(), on_found, printer, finish)
    return Conflicts(repairable, diagnosis, report)


def explain(
    knowledge: KnowledgeBase,
    axiom: str | Axiom,
    budget: Budget,
    *,
    limit: int | None = None,
    unique_names: bool = False,
    on_found: Listener | None = None,
    printer: Printer | None = None,
) -> Justifications:
    """Find the justifications of an axiom, or the near misses if it does not follow.

    The options are those of `Reasoner.explain`. `printer` is as for `debug`.
    """
    _check_search(limit, on_found)
    (conclusion,) = as_axioms([axiom], knowledge)
    if isinstance(conclusion, NonLogicalAxiom):
        cure = "Ask about an axiom such as 'A SubClassOf B'"
        raise InputError("A declaration or an annotation has no justification", cure=cure)
    explanation = Explanation(knowledge, conclusion, budget, limit, unique_names=unique_names)
    report = ExplanationReport(explanation)

    def finish() -> None:
        explanation.find_consistency()
        explanation.find_why_not()

    _follow(report, explanation.find_justifications(), on_found, printer, finish)
    return Justifications(explanation, report)


def _stated_elsewhere(whole: KnowledgeBase, part: KnowledgeBase) -> list[Axiom]:
    """The axioms that a file outside `part` states. Removing them from `part` changes nothing."""
    times, own = (Counter(a for store in k.stores for a in store.axioms()) for k in (whole, part))
    return list(times - own)


def _by_tableau(
    knowledge: KnowledgeBase,
    budget: Budget,
    limit: int | None,
    protected: Sequence[Axiom],
    traced: Class | None,
    unique_names: bool,
) -> tuple[Diagnosis, Sequence[LabelledClash]]:
    """A diagnosis by the ordered-label tableau alone, and its clashes for the class `traced`."""
    from elasp.debug.tableau_diagnosis import TableauDiagnosis
    from elasp.debug.terminology import NotATerminology

    try:
        diagnosis = TableauDiagnosis(
            knowledge, budget, limit=limit, protected=protected, unique_names=unique_names
        )
    except NotATerminology as fault:
        text = AxiomWording(knowledge).text(fault.axiom)
        cause = f"The tableau needs an acyclic ALCH terminology, which {text} is not part of"
        raise InputError(
            cause, knowledge.sources.get(fault.axiom), cure="Use the default method"
        ) from None
    return diagnosis, diagnosis.clashes(traced) if traced else ()


def _follow(
    report: DiagnosisReport | ExplanationReport,
    search: Iterable[Conflict],
    on_found: Listener | None,
    printer: Printer | None,
    finish: Callable[[], None],
) -> None:
    """Run the search and then `finish`, passing each finding to `on_found` and `printer`."""
    if printer:
        printer(report.opening())
    for number, found in enumerate(search, 1):
        if printer:
            printer(report.entry(number, found))
        if on_found:
            on_found(report.wording.statements(report.entry(number, found)))
    finish()
    if printer:
        for section in report.closing():
            printer(section)


def _check_search(limit: int | None, on_found: Listener | None) -> None:
    if limit is not None:
        require_count("limit", limit, 1)
    if on_found is not None and not callable(on_found):
        raise InputError(f"on_found is {on_found!r}", cure="Give a function of one argument")
