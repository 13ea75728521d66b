"""Why a fact does not follow, as Python values, as JSON and as sections of a report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elasp import model as m
from elasp.debug.why_not.lookup import instantiated
from elasp.debug.why_not.misses import Cause, Miss
from elasp.debug.why_not.search import WhyNot
from elasp.rendering.words import counted
from elasp.results.debugging.sections import Section, SectionRow
from elasp.results.debugging.wording import AxiomWording, Statement
from elasp.syntax.functional.writer import functional

_CAUSES: dict[Cause, tuple[str, str]] = {
    "no-such-fact": ("no such fact is known", "only"),
    "false-comparison": ("the comparison is false", ""),
    "incomparable": ("the values do not compare, or are not of the types that it takes", ""),
    "no-result": ("it has no result", ""),
    "some-cases": ("it is true in some cases only", "the others being"),
    "known": ("it is known", "as"),
    "other-value": ("the result is another", "namely"),
    "not-run": ("the rule is switched off, or cannot run", ""),
}
"""For each cause its words, and those that lead to the evidence."""


class NearMiss(NamedTuple):
    """A rule or definition that would conclude a fact, if all of its body held.

    `axiom` is that rule or definition. It is None if the fact is about a class expression, and the
    body is just the parts of that. `matched` has the atoms that hold, and `missing` is the first
    that fails. `reason` is a code for why it fails, and `text` says the same in words. `why_not`
    has the near misses of the missing atom.
    """

    axiom: Statement | None
    matched: list[str]
    missing: str
    reason: str
    text: str
    why_not: list[NearMiss]


def near_miss(miss: Miss, wording: AxiomWording) -> NearMiss:
    """A miss as Python callers get it, with its atoms written as in a rule file."""
    return NearMiss(
        wording.statement(miss.origin) if miss.origin else None,
        list(map(wording.text, miss.matched)),
        wording.text(miss.missing),
        miss.cause,
        _failure(miss, wording),
        [near_miss(each, wording) for each in miss.below],
    )


def as_json(miss: Miss, wording: AxiomWording) -> dict[str, object]:
    """A miss as JSON data, with its axiom and its atoms in functional syntax."""
    origin = miss.origin
    return {
        "axiom": origin and functional(origin),
        "name": origin and wording.label(origin),
        "source": origin and wording.source(origin),
        "matched": list(map(functional, miss.matched)),
        "missing": functional(miss.missing),
        "also_missing": list(map(functional, _also_missing(miss))),
        "reason": miss.cause,
        "text": _failure(miss, wording),
        "why_not": [as_json(each, wording) for each in miss.below],
    }


def _failure(miss: Miss, wording: AxiomWording) -> str:
    """The missing atom, and why it fails."""
    return f"{wording.text(miss.missing)}: {_cause(miss, wording)}"


def _cause(miss: Miss, wording: AxiomWording) -> str:
    """Why the missing atom fails, as part of a sentence."""
    text, lead = _CAUSES[miss.cause]
    if miss.evidence:
        return f"{text}, {lead} {', '.join(map(wording.text, miss.evidence))}"
    if isinstance(miss.missing, m.DifferentAtom):
        return f"{text}; two names may denote one individual, unless names are unique"
    parts = miss.missing.walk() if miss.cause == "no-such-fact" else ()
    if any(isinstance(part, m.Only | m.AtMost | m.Exactly | m.Not) for part in parts):
        return f"{text}; what is not stated may still be so"
    return text


def _also_missing(miss: Miss) -> list[m.Atom]:
    """The atoms that fail besides the first."""
    failed = (instantiated(atom, miss.attempt.binding) for atom in miss.attempt.failed)
    return [atom for atom in failed if atom != miss.missing]


def sections(found: WhyNot, wording: AxiomWording) -> Iterator[Section]:
    """Each near miss, followed by those of its missing atom, and then the facts to add."""
    yield from _misses(found.misses, "", wording)
    if facts := found.missing_facts:
        rows = [SectionRow("+", wording.text(fact)) for fact in facts]
        note = "Confirmed by reasoning again. Other facts may do as well."
        yield Section(f"It would follow with {counted(len(facts), 'more fact')}", [note], rows)
    if found.is_cut_short:
        yield Section("The search for what is missing was cut short")
    elif not found.misses:
        yield Section("No rule or definition comes near to concluding it")


def _misses(misses: Sequence[Miss], above: str, wording: AxiomWording) -> Iterator[Section]:
    for place, miss in enumerate(misses, 1):
        rows = [wording.row("by", miss.origin)] if miss.origin else []
        rows += (SectionRow("holds", wording.text(atom)) for atom in miss.matched)
        rows.append(SectionRow("fails", _failure(miss, wording)))
        rows += (SectionRow("fails", wording.text(atom)) for atom in _also_missing(miss))
        name = wording.label(miss.origin) if miss.origin else None
        title = f"Near miss {above}{place}, for {wording.text(miss.goal)}"
        yield Section(f"{title}: the rule {name}" if name else title, rows=rows)
        yield from _misses(miss.below, f"{above}{place}.", wording)
