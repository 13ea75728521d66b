"""The sections of the report that `debug` prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.debug.blackbox import Conflict
from elasp.debug.diagnosis import ClassFindings, Diagnosis
from elasp.model import Entity
from elasp.rendering.words import counted
from elasp.results.debugging.sections import Section
from elasp.results.debugging.wording import AxiomWording

if TYPE_CHECKING:
    from elasp.debug.ordered_tableau import LabelledClash

_RANKS_SHOWN = 10
_WAYS_OUT = "--alternatives N lists others, and --keep FILE protects the axioms that you trust."


class DiagnosisReport:
    """The sections about a diagnosis. Each can be made as soon as its part has been found.

    `clashes` are those of the ordered-label tableau, if a trace was asked for.
    """

    def __init__(self, diagnosis: Diagnosis, clashes: Sequence[LabelledClash] = ()) -> None:
        self.wording = AxiomWording(diagnosis.knowledge)
        self._diagnosis = diagnosis
        self._clashes = clashes

    def opening(self) -> Section:
        """Whether there is a model and what is unsatisfiable. It needs no conflict yet."""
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
        """The sections that follow the conflicts: the ranking, the roots, the repairs and so on."""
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
