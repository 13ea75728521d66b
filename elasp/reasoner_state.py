"""What a reasoner knows and has derived, and how that changes as one step under a lock."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from threading import RLock
from typing import TYPE_CHECKING

from elasp.budget import Budget
from elasp.errors import Stopped, Undecided
from elasp.inference.answers import RuleSemantics
from elasp.inference.engine import Engine
from elasp.model import Axiom, KnowledgeBase
from elasp.model.stores import without_caches
from elasp.ontology import Ontology
from elasp.results import querying
from elasp.results.base import warn_caller
from elasp.sparql.evaluation import Solutions
from elasp.sparql.graph import CertainGraph
from elasp.sparql.query import Query
from elasp.syntax.common.names import Names
from elasp.syntax.statements import read_statements
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.updates.revision import Revision

_DERIVED = ("_engine", "_graph", "_stated", "_revision")
"""The cached properties that depend on what is known."""


class ReasonerState:
    """The base of `Reasoner`. Its members are for that class and for the rdflib Store alone."""

    _ontology: Ontology
    _names: Names
    _builtins: Mapping[str, Callable[..., object]]
    _rule_semantics: RuleSemantics
    _executor: Executor | None
    _budget: Budget
    _settings: Settings

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)

    def _solutions(self, query: Query) -> Solutions:
        with self._call():
            return querying.solutions(query, self._graph, warn_caller, network=False)

    def _read(self, statements: Iterable[object]) -> KnowledgeBase:
        read = read_statements(statements, self._ontology, self._names)
        if not self._builtins:
            return read
        from elasp.syntax.swrl.functions import with_functions

        return with_functions(read, self._builtins)

    @cached_property
    def _revision(self) -> Revision:
        from elasp.updates.revision import Revision

        return self._ontology if isinstance(self._ontology, Revision) else Revision(self._ontology)

    def _change(
        self, added: KnowledgeBase | None = None, removed: Iterable[Axiom] = ()
    ) -> list[Axiom]:
        """Remove axioms and then add others, in one step. Gives those that were removed."""
        from elasp.updates.names import RevisedNames

        revision, new, gone = self._revision.changed(added or KnowledgeBase({}), removed)
        if not (new or gone or revision.caveats != self._ontology.caveats):
            return []
        names = RevisedNames(revision, self._names)
        state: dict[str, object] = {"_ontology": revision, "_names": names}
        # What follows can be derived again, so a failure from here on costs only time.
        engine, graph, *_ = [vars(self).pop(name, None) for name in _DERIVED]
        if engine:
            with self._call():
                state["_engine"] = engine = engine.changed(revision, new, gone)
            if graph:
                state["_graph"] = graph.changed(revision, names, engine, [*new, *gone])
        vars(self).update(state)
        return gone

    def _reason(self, knowledge: KnowledgeBase) -> Engine:
        return Engine(knowledge, self._rule_semantics, self._budget, self._executor, self._settings)

    @cached_property
    def _engine(self) -> Engine:
        return self._reason(self._ontology)

    @cached_property
    def _graph(self) -> CertainGraph:
        return CertainGraph(self._ontology, self._names, self._engine, self._reason, self._budget)

    @cached_property
    def _stated(self) -> querying.TripleSource:
        from elasp.sparql.stated import StatedGraph

        return StatedGraph(self._ontology, self._names, self._budget)

    @cached_property
    def _lock(self) -> RLock:
        lock: RLock = vars(self).setdefault("_lock", RLock())  # Two threads get the same one.
        return lock

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """Keep other threads out, and undo all changes if it ends in an exception."""
        with self._lock:
            before = self._ontology, self._names
            try:
                yield
            except BaseException:
                if self._ontology is not before[0]:
                    for name in _DERIVED:
                        vars(self).pop(name, None)
                    self._ontology, self._names = before
                raise

    @contextmanager
    def _call(self) -> Iterator[None]:
        """Wraps one public call: takes the lock, and restarts the time limit.

        After Ctrl-C the engine may be half updated, so it is dropped.
        """
        with self._lock:
            self._budget.restart()
            try:
                yield
            except Stopped as stop:
                raise Undecided(str(stop)) from None
            except KeyboardInterrupt:
                vars(self).pop("_engine", None)
                vars(self).pop("_graph", None)
                raise
