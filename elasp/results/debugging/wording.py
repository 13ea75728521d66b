"""Axioms and names as the reports of `debug` and `explain` show them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from elasp import model as m
from elasp.debug.assumptions import UNIQUE_NAMES, Assumption
from elasp.model import Axiom, Entity, KnowledgeBase, Structure
from elasp.rendering.words import NAMES_SHOWN, abridged
from elasp.results.debugging.reading_order import reading_order
from elasp.results.debugging.sections import Section, SectionRow
from elasp.syntax.common.names import Names
from elasp.syntax.functional.writer import functional


class Statement(NamedTuple):
    """An axiom in the answer of `debug` or `explain`.

    `text` is in Manchester syntax, with labels, and is also its `str`. `functional` is in
    functional syntax, with full IRIs. `source` names the file that states it.
    """

    text: str
    functional: str
    source: str

    def __str__(self) -> str:
        return self.text


class AxiomWording:
    """Names and axioms as people read them: labels, Manchester syntax and short file names."""

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self._knowledge = knowledge
        self._names = Names(knowledge)
        self._texts: dict[Structure, str] = {}

    def name(self, entity: Entity) -> str:
        """The label of an entity, unless another has the same, as is common after a merge."""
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

    def statement(self, axiom: Axiom) -> Statement:
        """An axiom of the knowledge base, as Python callers get it."""
        return Statement(self.text(axiom), functional(axiom), self.source(axiom))

    def statements(self, section: Section) -> list[Statement]:
        """The axioms in the table of a section, in its order."""
        return [self.statement(row.axiom) for row in section.rows if row.axiom]

    def row(self, mark: str, axiom: Axiom) -> SectionRow:
        """The axiom as a line of a table."""
        return SectionRow(mark, self.text(axiom), self.source(axiom), axiom)

    def rows(self, axioms: Iterable[Axiom], start: Iterable[Structure]) -> list[SectionRow]:
        """The axioms, numbered in reading order."""
        return [self.row(f"{n}.", axiom) for n, axiom in enumerate(reading_order(axioms, start), 1)]

    def assumed(self, assumptions: Iterable[Assumption]) -> list[SectionRow]:
        """A row for each `not known` atom or aggregate that a set of axioms assumes."""
        return [SectionRow("and", self.text(assumption)) for assumption in assumptions]

    def sorted_names(self, entities: Iterable[Entity]) -> list[str]:
        """The names in alphabetical order."""
        return sorted(map(self.text, entities), key=lambda name: name.strip("'").casefold())

    def listing(self, entities: Iterable[Entity], limit: int | None = NAMES_SHOWN) -> str:
        """The first names in alphabetical order."""
        return abridged(self.sorted_names(entities), limit)

    @cached_property
    def _files(self) -> dict[str, str]:
        files = {file: os.path.basename(file) for file in self._knowledge.files}
        uses = Counter(files.values())
        return {file: name if name and uses[name] == 1 else file for file, name in files.items()}
