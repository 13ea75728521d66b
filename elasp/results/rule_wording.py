"""Merged rules in words, and as files for other tools."""

from __future__ import annotations

from functools import cached_property

from elasp.errors import InputError
from elasp.merging.fixpoint import SOURCE, Merging
from elasp.merging.naming import spelt_out
from elasp.model import (
    LABEL,
    NOTHING,
    RDFS,
    THING,
    Annotation,
    AnnotationProperty,
    Atom,
    Axiom,
    ClassAssertion,
    ClassAtom,
    KnowledgeBase,
    Literal,
    NamedIndividual,
    PropertyAssertion,
    PropertyAtom,
    Rule,
    SameAtom,
    SameIndividual,
    Structure,
    SubClassOf,
)
from elasp.syntax.common.names import Names
from elasp.syntax.functional.writer import functional
from elasp.syntax.manchester.writer import manchester
from elasp.syntax.swrl.standard import within_swrl

_COMMENT = AnnotationProperty(RDFS + "comment")


class RuleWording:
    """Rules and answers as text. A user's rule is known by its name, or else by its number."""

    def __init__(self, merging: Merging) -> None:
        self._merging = merging

    def show(self, item: Structure) -> str:
        """In the notation of rule files, with the introduced names."""
        return manchester(item, self._names.short)

    def spelt_out(self, rule: Rule) -> Rule:
        """The rule with each introduced name replaced by its union."""
        return spelt_out(rule, self._merging.unions)

    def title(self, rule: Rule) -> str:
        """The name of one of the user's rules if it is unique, or else its number."""
        name = self._name(rule)
        return name if name and self._named[name] == [rule] else str(self._numbers[rule])

    def titled(self, rule: Rule) -> str:
        """A rule as text, after its title. A merged rule has the titles of its sources."""
        if rule in self._numbers:
            return f"[{self.title(rule)}] {self.show(rule)}"
        titles = " + ".join(map(self.title, self._merging.sources[rule]))
        return f"[{titles}] {self.show(self.spelt_out(rule))}"

    def find(self, title: str | int) -> Rule:
        """The user's rule with a name, or with a number that counts from 1 in reading order."""
        rules, text = self._merging.original.rules, str(title)
        if isinstance(title, str) and len(named := self._named.get(title, [])) == 1:
            return named[0]
        if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(rules):
            return rules[int(text) - 1]
        cause = f"{'Several rules are' if text in self._named else 'No rule is'} called {text!r}"
        cure = f"Give a rule's own name, or a number from 1 to {len(rules)}"
        raise InputError(cause, cure=cure if rules else "Give a file with rules")

    def answer(self, answer: Atom | None) -> str:
        """A ground atom, or the finding that there is no model."""
        return "false" if answer is None else self.show(answer)

    def _name(self, rule: Rule) -> str:
        notes = self._merging.original.annotations.get(rule, ())
        labels = (note.value for note in notes if note.property == LABEL)
        names = (label.lexical for label in labels if isinstance(label, Literal))
        return next((name for name in names if not name.isdecimal()), "")

    @cached_property
    def _names(self) -> Names:
        return Names(self._merging.knowledge)

    @cached_property
    def _numbers(self) -> dict[Rule, int]:
        return {rule: number for number, rule in enumerate(self._merging.original.rules, 1)}

    @cached_property
    def _named(self) -> dict[str, list[Rule]]:
        named: dict[str, list[Rule]] = {}
        for rule in self._merging.original.rules:
            if name := self._name(rule):
                named.setdefault(name, []).append(rule)
        return named


def functional_answer(answer: Atom | None) -> str:
    """An answer in functional syntax: as an assertion, where OWL has one for it."""
    match answer:
        case None:
            return functional(SubClassOf(THING, NOTHING))
        case ClassAtom(type, (NamedIndividual() as member,)):
            return functional(ClassAssertion(type, member))
        case PropertyAtom(
            property, (NamedIndividual() as left, NamedIndividual() | Literal() as right)
        ):
            return functional(PropertyAssertion(property, left, right))
        case SameAtom((NamedIndividual() as left, NamedIndividual() as right)):
            return functional(SameIndividual((left, right)))
    return functional(answer)


def rule_file(merging: Merging) -> KnowledgeBase:
    """The merged rules alone. A rule file holds no definitions, so the unions are spelt out."""
    words = RuleWording(merging)
    notes: dict[Axiom, tuple[Annotation, ...]] = {
        words.spelt_out(rule): _origin(words, sources) for rule, sources in merging.sources.items()
    }
    prefixes = merging.original.prefixes
    return KnowledgeBase(dict.fromkeys(notes, SOURCE), annotations=notes, prefixes=prefixes)


def owl_file(merging: Merging, annotate_rules: bool) -> tuple[KnowledgeBase, list[str]]:
    """The whole ontology with the merged rules, and a caveat for each rule that SWRL cannot say.

    Those rules are left out. The file repeats all caveats as comments on the ontology.
    """
    words = RuleWording(merging)
    kept, caveats = within_swrl(merging.knowledge, words.titled)
    origins: dict[Axiom, tuple[Annotation, ...]] = {
        rule: _origin(words, sources) for rule, sources in merging.sources.items()
    }
    notes = origins | dict(kept.annotations)
    exported = KnowledgeBase(
        kept.sources,
        annotations={a: n for a, n in notes.items() if annotate_rules or not isinstance(a, Rule)},
        prefixes=kept.prefixes,
        iri=kept.iri,
        version_iri=kept.version_iri,
        imports=kept.imports,
        ontology_annotations=kept.ontology_annotations,
    )
    return exported, caveats


def _origin(words: RuleWording, sources: tuple[Rule, ...]) -> tuple[Annotation, ...]:
    return tuple(Annotation(_COMMENT, Literal(f"From {words.titled(rule)}")) for rule in sources)
