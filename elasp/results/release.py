"""A release: the first file of an ontology with its inferred axioms, as ROBOT's `reason` has it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from elasp.errors import Inconsistent, InputError
from elasp.inference import release
from elasp.inference.answers import Demand
from elasp.inference.engine import Engine
from elasp.inference.reduction import Reduction
from elasp.model import (
    XSD,
    Annotation,
    AnnotationProperty,
    Axiom,
    Declaration,
    EquivalentClasses,
    KnowledgeBase,
    Literal,
)
from elasp.ontology import Ontology
from elasp.rendering import escaping
from elasp.results.base import Result
from elasp.results.materialization import new_facts
from elasp.sparql.graph import NO_MODEL
from elasp.syntax.common.names import Names
from elasp.syntax.functional.writer import functional
from elasp.syntax.manchester.writer import manchester
from elasp.syntax.output import check_not_input
from elasp.syntax.syntaxes import OWL_FORMATS

_IS_INFERRED = AnnotationProperty("http://www.geneontology.org/formats/oboInOwl#is_inferred")
_MARK = Annotation(_IS_INFERRED, Literal("true", XSD + "string"))


class ReleaseOptions(NamedTuple):
    """The switches of `elasp reason`."""

    equivalences: bool = False
    types: bool = False
    values: bool = False
    annotate: bool = False
    reduce: bool = False
    fail_on_equivalences: bool = False


class Release(Result):
    """The answer of `Reasoner.reason`: the first file, with the inferred axioms added.

    In a syntax of OWL, `serialize` gives that file. As text or JSON it lists the axioms that were
    added and removed, or else the faults that prevent a release.
    """

    formats = (*OWL_FORMATS, *Result.formats)

    def __init__(self, knowledge: KnowledgeBase, engine: Engine, options: ReleaseOptions) -> None:
        self._knowledge, self._options = knowledge, options
        self._names, self._first = Names(knowledge), knowledge.first_file()
        self._found = found = engine.classify()
        if not found.consistent:
            raise Inconsistent(NO_MODEL)
        super().__init__(found.caveats)
        reduction = Reduction(found.subsumers)
        self._unstated = release.unstated_equivalences(reduction, knowledge.axioms)
        self._added: list[Axiom] = []
        self._removed: list[Axiom] = []
        if self._faults:
            return
        inferred: list[Axiom] = [*reduction.subclass_axioms()]
        if options.equivalences:
            inferred += map(EquivalentClasses, self._unstated)
        if options.types or options.values:
            inferred += self._assertions(engine)
        stated = set(knowledge.axioms)
        self._added = [axiom for axiom in inferred if axiom not in stated]
        if options.reduce:
            notes = self._first.annotations
            redundant = release.redundant_subclass_axioms(reduction, self._first.axioms)
            self._removed = sorted(
                axiom
                for axiom in redundant
                if all(note.property == _IS_INFERRED for note in notes.get(axiom, ()))
            )

    @property
    def passed(self) -> bool | None:
        """Whether the ontology can be released. None if no fault was found, but with caveats.

        A fault is an unsatisfiable class or property, or with `fail_on_equivalences` an equivalence
        that no axiom states.
        """
        return self._verdict(not self._faults)

    @cached_property
    def ontology(self) -> Ontology:
        """The released ontology. Raises `InputError` if `passed` is false."""
        if self._faults:
            counts = ", ".join(f"{name.lower()}: {len(items)}" for name, items in self._faults)
            cure = "The text of this result lists them, and `debug` or `explain` shows why"
            raise InputError(f"The ontology cannot be released ({counts})", cure=cure)
        first = self._first.without(self._removed) if self._removed else self._first
        marked = self._added if self._options.annotate else []
        axioms = [Declaration(_IS_INFERRED), *marked] if marked else self._added
        inferred = KnowledgeBase(
            dict.fromkeys(axioms, "<inferred>"), annotations=dict.fromkeys(marked, (_MARK,))
        )
        return Ontology(
            {},
            stores=(*first.stores, *inferred.stores),
            prefixes=first.prefixes,
            iri=first.iri,
            version_iri=first.version_iri,
            imports=first.imports,
            ontology_annotations=first.ontology_annotations,
            caveats=self.caveats,
        )

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Save `ontology` as `Ontology.write` does. No input is overwritten, not even an import."""
        if isinstance(path, str | os.PathLike):
            check_not_input(path, self._knowledge.files)
        self.ontology.write(path, format)

    def _assertions(self, engine: Engine) -> list[Axiom]:
        everything, options = engine.everything(), self._options
        facts = engine.facts(
            Demand(
                everything.types if options.types else frozenset(),
                everything.properties if options.values else frozenset(),
            )
        )
        if not facts.consistent:
            raise Inconsistent(NO_MODEL)
        self.caveats = tuple(dict.fromkeys(self.caveats + facts.caveats))
        values = release.property_values(new_facts(facts, self._knowledge))
        return release.direct_types(facts, self._found.subsumers) + values

    @cached_property
    def _faults(self) -> list[tuple[str, list[str]]]:
        """Each kind of fault that prevents a release, with the names that have it."""
        label, found = self._names.label, self._found
        refused = self._unstated if self._options.fail_on_equivalences else []
        faults: dict[str, Iterable[str]] = {
            "Unsatisfiable classes": map(label, found.unsatisfiable),
            "Unsatisfiable properties": map(label, found.unsatisfiable_properties),
            "Unstated equivalences": (" ≡ ".join(map(label, node)) for node in refused),
        }
        return [(name, items) for name, texts in faults.items() if (items := sorted(texts))]

    def _json(self) -> dict[str, object]:
        found = self._found
        return {
            "consistent": self._verdict(True),
            "passed": self.passed,
            "unsatisfiable": sorted(named.iri for named in found.unsatisfiable),
            "unsatisfiable_properties": sorted(p.iri for p in found.unsatisfiable_properties),
            "unstated_equivalences": [[named.iri for named in node] for node in self._unstated],
            "added": list(map(functional, self._added)),
            "removed": list(map(functional, self._removed)),
        }

    def _text(self, colour: bool) -> str:
        changes = [
            (name, [manchester(axiom, self._names.label) for axiom in axioms])
            for name, axioms in (("Added", self._added), ("Removed", self._removed))
            if axioms
        ]
        lines = []
        for name, items in self._faults or changes:
            lines += [f"{name} ({len(items):,})", *(f"  {escaping.terminal(it)}" for it in items)]
        return "\n".join(lines or ["Nothing to add."]) + "\n"

    def _render(self, format: str) -> str:
        return self.ontology.serialize(format)
