"""What debugging has found, as sections that each kind of report lays out in its own way."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from elasp import model as m
from elasp.debug.assumptions import UNIQUE_NAMES, Assumption
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import ClassFindings, Diagnosis, Explanation
from elasp.model import Axiom, Entity, KnowledgeBase, Structure
from elasp.report.reading import reading_order
from elasp.syntax.common.names import Names

if TYPE_CHECKING:
    from elasp.debug.ordered_tableau import Clash

_NAMES_SHOWN = 8
_RANKS_SHOWN = 10
_WAYS_OUT = "--alternatives N lists others, and --keep FILE protects the axioms that you trust."


class Row(NamedTuple):
    """A line of a table: an axiom with its file, or a remark. No text is escaped yet."""

    mark: str
    text: str
    source: str = ""
    axiom: Axiom | None = None


class Section(NamedTuple):
    """A heading, some sentences and a table. A conflict also has the classes that it touches."""

    title: str
    notes: Sequence[str] = ()
    rows: Sequence[Row] = ()
    start: Sequence[Structure] = ()
    dependants: Sequence[str] = ()


def counted(number: int, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "class"), counted(1200, "class"), counted(0, "axiom")
    ('1 class', '1,200 classes', '0 axioms')
    """
    if number != 1:
        noun = noun[:-1] + "ies" if noun[-1] == "y" else noun + ("es" if noun[-1] == "s" else "s")
    return f"{number:,} {noun}"


def abridged(names: Sequence[str], limit: int | None = _NAMES_SHOWN) -> str:
    """As many of the names as the limit allows.

    >>> abridged(["a", "b", "c"], 1)
    'a and 2 more'
    """
    rest = len(names) - len(names[:limit])
    return ", ".join(names[:limit]) + (f" and {rest:,} more" if rest else "")


class Wording:
    """Names and axioms as people read them: labels, Manchester syntax and short file names."""

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self._knowledge = knowledge
        self._names = Names(knowledge)
        self._texts: dict[Structure, str] = {}

    def name(self, entity: Entity) -> str:
        """The label, unless another entity has it too, as in many merges."""
        return self._names.caption(entity)

    def text(self, item: Structure) -> str:
        """An axiom or expression on one line."""
        from elasp.syntax.manchester.writer import manchester

        if item not in self._texts:
            self._texts[item] = manchester(item, self.name)
        return self._texts[item]

    def source(self, axiom: Axiom) -> str:
        """The file of an axiom, without its folder if that is not needed."""
        return self._files.get(self._knowledge.sources.get(axiom, ""), UNIQUE_NAMES)

    def label(self, axiom: Axiom) -> str | None:
        """The name of a rule or axiom, if it has one."""
        notes = self._knowledge.annotations.get(axiom, ())
        values = (note.value for note in notes if note.property == m.LABEL)
        return next((value.lexical for value in values if isinstance(value, m.Literal)), None)

    def row(self, mark: str, axiom: Axiom) -> Row:
        """The axiom as a line of a table."""
        return Row(mark, self.text(axiom), self.source(axiom), axiom)

    def rows(self, axioms: Iterable[Axiom], start: Iterable[Structure]) -> list[Row]:
        """The axioms, numbered in reading order."""
        return [self.row(f"{n}.", axiom) for n, axiom in enumerate(reading_order(axioms, start), 1)]

    def assumed(self, assumptions: Iterable[Assumption]) -> list[Row]:
        """The absences and aggregates that the axioms before them rest on."""
        return [Row("and", self.text(assumption)) for assumption in assumptions]

    def sorted_names(self, entities: Iterable[Entity]) -> list[str]:
        """The names in alphabetical order."""
        return sorted(map(self.text, entities), key=lambda name: name.strip("'").casefold())

    def listing(self, entities: Iterable[Entity], limit: int | None = _NAMES_SHOWN) -> str:
        """The first names in alphabetical order."""
        return abridged(self.sorted_names(entities), limit)

    @cached_property
    def _files(self) -> dict[str, str]:
        files = {file: os.path.basename(file) for file in self._knowledge.files}
        uses = Counter(files.values())
        return {file: name if name and uses[name] == 1 else file for file, name in files.items()}


class ExplanationReport:
    """The sections about an entailment."""

    def __init__(self, explanation: Explanation) -> None:
        self.wording = Wording(explanation.knowledge)
        self._explanation = explanation

    def opening(self) -> Section:
        """What is asked, which is known before any answer."""
        return Section(f"Why {self.wording.text(self._explanation.conclusion)}")

    def entry(self, number: int, justification: Conflict) -> Section:
        """One justification."""
        match conclusion := self._explanation.conclusion:
            case m.ClassAssertion(_, subject) | m.PropertyAssertion(_, subject):
                start: Structure = subject
            case m.SubClassOf() | m.SubPropertyOf():
                start = conclusion.sub
            case _:
                start = conclusion
        notes = [] if justification else ["It holds without any axiom."]
        rows = self.wording.rows(justification, [start])
        rows += self.wording.assumed(self._explanation.rests_on(justification))
        return Section(f"Justification {number}", notes, rows, [start])

    def closing(self) -> list[Section]:
        """The verdict."""
        found = counted(len(self._explanation.justifications), "justification")
        if self._explanation.entailed:
            title = f"Entailed, with {'at least ' * bool(self._explanation.caveats)}{found}"
            if self._explanation.consistent is False:
                note = "Every axiom follows from it. `elasp debug` finds its conflicts."
                return [Section(f"{title}, but the knowledge base is not consistent", [note])]
            return [Section(title)]
        verdict = Section("Undecided" if self._explanation.entailed is None else "Not entailed")
        if not self._explanation.why_not:
            return [verdict]
        from elasp.report.why_not import sections

        return [verdict, *sections(self._explanation.why_not, self.wording)]


class DiagnosisReport:
    """The sections about the conflicts of a knowledge base."""

    def __init__(self, diagnosis: Diagnosis, clashes: Sequence[Clash] = ()) -> None:
        self.wording = Wording(diagnosis.knowledge)
        self._diagnosis = diagnosis
        self._clashes = clashes

    def opening(self) -> Section:
        """The symptoms, which are known before any conflict."""
        diagnosis = self._diagnosis
        if diagnosis.consistent is False:
            return Section("The ontology is inconsistent")
        empty: dict[str, Sequence[Entity]]
        empty = {"class": diagnosis.unsatisfiable, "property": diagnosis.unsatisfiable_properties}
        if kinds := [kind for kind, names in empty.items() if names]:
            title = " and ".join(counted(len(empty[k]), f"unsatisfiable {k}") for k in kinds)
            return Section(title, [self.wording.listing(empty[kind]) for kind in kinds])
        return Section("No fault found" if diagnosis.caveats else "Every class is satisfiable")

    def entry(self, number: int, conflict: Conflict) -> Section:
        """One conflict, with the classes that it empties and those that depend on them."""
        witnesses = self._diagnosis.witnesses(conflict)
        dependants = self._diagnosis.dependants(conflict)
        title, notes = f"Conflict {number}", []
        if witnesses:
            title += f" empties {self.wording.listing(witnesses)}"
        if self._diagnosis.protected.issuperset(conflict):
            notes.append("All its axioms are kept, so no repair can break it.")
        rows = self.wording.rows(conflict, witnesses[:1])
        rows += self.wording.assumed(self._diagnosis.rests_on(conflict))
        return Section(title, notes, rows, witnesses[:1], self.wording.sorted_names(dependants))

    def closing(self) -> list[Section]:
        """All that needs the whole list of conflicts."""
        sections = [*self._ranking(), *self._roots(), *self._repairs(), *self._properties()]
        if self._diagnosis.examined:
            sections += self._examined(self._diagnosis.examined)
        return sections + list(self._trace())

    def _ranking(self) -> Iterator[Section]:
        shared = [(axiom, count) for axiom, count in self._diagnosis.ranking() if count > 1]
        if shared:
            rows = [
                self.wording.row(f"{count:,}×", axiom) for axiom, count in shared[:_RANKS_SHOWN]
            ]
            total = len(self._diagnosis.conflicts)
            yield Section(f"Axioms in the most conflicts, of {total:,}", rows=rows)

    def _roots(self) -> Iterator[Section]:
        roots, unsatisfiable = self._diagnosis.roots, self._diagnosis.unsatisfiable
        if roots is not None and unsatisfiable:
            title = (
                f"{counted(len(roots), 'root class')}, {len(unsatisfiable) - len(roots)} derived"
            )
            yield Section(title, [self.wording.listing(roots, None)] if roots else [])

    def _repairs(self) -> Iterator[Section]:
        diagnosis = self._diagnosis
        if diagnosis.unrepairable:
            doubt = (
                f"It leaves {counted(len(diagnosis.unrepairable), 'conflict')} among kept axioms."
            )
        else:
            doubt = "It breaks the conflicts listed, but is not confirmed to break all."
        for number, (axioms, confirmed, lost, tied, alone) in enumerate(diagnosis.repairs):
            if axioms:
                kind = f"Alternative {number}" if number else "Smallest repair"
                notes = ["Confirmed by reasoning again." if confirmed else doubt]
                if lost is not None:
                    notes.append(f"It loses {counted(lost, 'subsumption')} between named classes.")
                if not (alone or number):
                    verb = "is tied with another" if tied else "is not the only one"
                    notes += [f"It {verb} of this size.", _WAYS_OUT]
                rows = [self.wording.row("-", axiom) for axiom in axioms]
                yield Section(f"{kind}: remove {counted(len(axioms), 'axiom')}", notes, rows)
            elif diagnosis.unrepairable:
                yield Section("No repair", ["Every conflict lies among kept axioms."])

    def _properties(self) -> Iterator[Section]:
        repairs = self._diagnosis.repairs
        for name, axioms, outlasts_repair in self._diagnosis.property_conflicts:
            fate = "The repair leaves it so." if outlasts_repair else "The repair cures it."
            notes = [fate] if repairs and repairs[0].axioms else []
            title = f"Why the property {self.wording.text(name)} is unsatisfiable"
            yield Section(title, notes, self.wording.rows(axioms, [name]))

    def _examined(self, found: ClassFindings) -> Iterator[Section]:
        name, diagnosis = self.wording.text(found.named), self._diagnosis
        if found.named not in diagnosis.unsatisfiable:
            if not diagnosis.caveats:
                yield Section(f"{name} is satisfiable")
            return
        kind = {True: "a root class", False: "a derived class", None: "unsatisfiable"}[found.root]
        cover = self.wording.listing(found.cover, None) or "none"
        yield Section(f"{name} is {kind}", [f"Cover: {cover}"])
        for term, conflicts in (("MUPS", found.mups), ("R-MUPS", found.r_mups)):
            for number, conflict in enumerate(conflicts, 1):
                empty = diagnosis.witnesses(conflict)
                start = [found.named] if found.named in empty else empty[:1]
                rows = self.wording.rows(conflict, start)
                yield Section(f"{term} {number} of {name}", rows=rows)

    def _trace(self) -> Iterator[Section]:
        if not self._clashes:
            return
        axioms = self._diagnosis.modules.axioms

        def spell(positions: Iterable[int | None]) -> str:
            return ", ".join("NULL" if each is None else f"α{each + 1}" for each in positions)

        legend = [self.wording.row(spell([i]), axiom) for i, axiom in enumerate(axioms)]
        yield Section("Axioms in the labels", rows=legend)
        for number, clash in enumerate(self._clashes, 1):
            name = self.wording.text(clash.named)
            individual = "abcdefghijklmnopqrstuvwxyz"[clash.individual :][:1] or clash.individual
            branch = f" in branch {'.'.join(map(str, clash.branch))}" if clash.branch else ""
            notes = [f"({individual} : {name}) [{spell(clash.positive)}]"]
            if clash.named != m.NOTHING:
                notes.append(f"({individual} : not {name}) [{spell(clash.negative)}]")
            kind = "own" if clash.own else "ancestor"
            common = ", ".join(map(self.wording.text, clash.common))
            notes.append(f"{kind} conflict {{{spell(sorted(clash.conflict))}}}, common {common}")
            yield Section(f"Clash {number}{branch}", notes)
