"""The names of a revised knowledge base, from the indexes that its original has already."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from elasp.model import Entity
from elasp.syntax.common.names import KINDS, Names
from elasp.syntax.common.spelling import local_name
from elasp.updates.revision import Revision


class RevisedNames(Names):
    """A name of the original stays known when the last axiom with it is removed."""

    _knowledge: Revision

    def __init__(self, revision: Revision, former: Names, preferred: Iterable[Entity] = ()) -> None:
        super().__init__(revision, preferred)
        self._original: Names = former._original if isinstance(former, RevisedNames) else former
        if "_by_label" in vars(former) and former._knowledge.labels is revision.labels:
            self._by_label = former._by_label
        if "default_namespace" in vars(former) and former._knowledge.vocabulary:
            self.default_namespace = former.default_namespace

    def preferring(self, entities: Iterable[Entity]) -> Names:
        return RevisedNames(self._knowledge, self, entities)

    def _is_known(self, entity: Entity) -> bool:
        return super()._is_known(entity) or self._original._is_known(entity)

    def _with_local_name(self, local: str) -> Sequence[str]:
        iris = [*self._original._with_local_name(local), *self._knowledge.touched_iris(local)]
        iris += (entity.iri for entity in self._preferred if local_name(entity.iri) == local)
        iris = list(dict.fromkeys(iris))
        is_current = super()._is_known
        return [iri for iri in iris if any(is_current(kind(iri)) for kind in KINDS)] or iris
