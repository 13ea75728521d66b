"""Finds the literal with which a file stated a value.

Reasoning works on values, and to it `"035"^^xsd:int` and `35` are the same. To RDF they are two
terms. If a stated fact came back in another spelling, then adding the results to the graph that
they came from would state that fact twice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.inference.answers import Facts
from elasp.rendering import rdf
from elasp.sparql.terms import canonical
from elasp.syntax.rdf.store import GraphStore
from elasp.updates.index import Stated, StatedIndex
from elasp.updates.revision import Revision

if TYPE_CHECKING:
    from rdflib.term import Identifier


class StatedLiterals:
    """Looks up how a knowledge base spells the values of its triples."""

    def __init__(self, knowledge: m.KnowledgeBase) -> None:
        self._knowledge = knowledge
        self._find: Callable[[m.Axiom], Stated]
        if isinstance(knowledge, Revision):
            self._find, knowledge = knowledge.stated, knowledge.original
        else:
            self._find = StatedIndex(knowledge).find
        parsed = (store.parsed for store in knowledge.stores if isinstance(store, GraphStore))
        self._typed_strings = [each.typed_strings for each in parsed if each.typed_strings]

    def of_triple(self, subject: str, verb: str, value: m.Literal) -> m.Literal:
        """The literal with which this triple is stated, or `value` itself if it is not stated."""
        if value.language:
            return value
        stating: list[m.Axiom] = []
        if self._knowledge.mentions(property := m.DataProperty(verb)):
            stating += [m.PropertyAssertion(property, m.NamedIndividual(subject), canonical(value))]
        if self._knowledge.mentions(remark := m.AnnotationProperty(verb)):
            stating += [m.AnnotationAssertion(remark, m.IRI(subject), canonical(value))]
        spellings = (spelt for axiom in stating for spelt in self._find(axiom).spellings)
        return next((spelt.fields()[-1] for spelt in spellings), value)

    def of_facts(self, facts: Facts) -> Facts:
        """The facts, whose values must be canonical, with each stated value spelt as it was."""
        table, _ = self._knowledge.tabulated
        if not (odd := {value for spelt in table.literals if (value := canonical(spelt)) != spelt}):
            return facts

        def respelt(property: m.DataProperty) -> Iterator[tuple[m.NamedIndividual, m.Literal]]:
            for subject, value in facts.values[property]:
                is_odd = value in odd
                yield subject, self.of_triple(subject.iri, property.iri, value) if is_odd else value

        return facts._replace(values={p: list(respelt(p)) for p in facts.values})

    def to_rdflib(self, subject: str, verb: str, spelt: m.Literal) -> Identifier:
        """The literal as rdflib's, with an explicit xsd:string if the loaded graph had one there.

        rdflib takes `"a"` and `"a"^^xsd:string` for two terms.
        """
        from rdflib import Literal

        if any((subject, verb, spelt) in typed for typed in self._typed_strings):
            return Literal(spelt.lexical, datatype=spelt.datatype)
        return rdf.to_rdflib(spelt)
