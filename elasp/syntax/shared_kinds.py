"""Corrects the kinds that a Manchester file guessed for names that other files declare.

`d min 1` does not show whether d is an object property or a data property, nor does `d some T` show
whether T is a class or a datatype. Read alone, a file takes the first of each pair.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.budget import Budget
from elasp.syntax.manchester.reader import read_manchester
from elasp.syntax.parsing import Parsed
from elasp.syntax.rdf.vocabulary import DECLARATIONS

if TYPE_CHECKING:
    from elasp.syntax.rdf.graph import Graph

_MISTAKEN_FOR: dict[type[m.Entity], type[m.Entity]] = {
    m.ObjectProperty: m.DataProperty,
    m.Class: m.Datatype,
}
_RDF_TYPE: dict[type[m.Entity], str] = {kind: iri for iri, kind in DECLARATIONS.items()}


def with_shared_kinds(
    files: Sequence[Parsed], scope: m.KnowledgeBase | None, budget: Budget
) -> list[Parsed]:
    """The files, with each Manchester file read again if other declarations settle its guesses."""
    settled = list(files)
    for index, file in enumerate(files):
        if file.manchester is None or not isinstance(own := file.content, m.KnowledgeBase):
            continue
        others = [other.content for other in files if other is not file]
        known = [
            reading
            for entity in own.vocabulary
            if type(entity) in _MISTAKEN_FOR and m.Declaration(entity) not in own.sources
            for reading in (entity, _MISTAKEN_FOR[type(entity)](entity.iri))
            if (scope and reading in scope.vocabulary) or any(_declares(o, reading) for o in others)
        ]
        if known and (own.warnings or not own.vocabulary.issuperset(known)):
            document = read_manchester(file.manchester, file.file, file.base, budget, known)
            settled[index] = file._replace(content=document.knowledge)
    return settled


def _declares(content: m.KnowledgeBase | Graph | str, entity: m.Entity) -> bool:
    """Whether the content of a parsed file declares the entity."""
    from elasp.syntax.rdf.graph import Graph

    if isinstance(content, m.KnowledgeBase):
        return m.Declaration(entity) in content.sources
    return isinstance(content, Graph) and entity.iri in content.typed(_RDF_TYPE[type(entity)])
