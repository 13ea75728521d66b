"""The program as a text that people can read and that plain clingo runs.

It has the rules that the engine evaluates and the lemmas that the tableau proved, without the
rewriting and the join plans that make them quick.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from elasp.asp import encoding
from elasp.datalog.joins import spelt
from elasp.datalog.rules import HornRule
from elasp.datalog.text import predicate
from elasp.inference.asp_names import AspNames, printable
from elasp.inference.certain import CertainAnswers
from elasp.inference.plan.class_rules import ClassRules
from elasp.inference.plan.translation import Translation
from elasp.inference.search.choices import EQUATING, choice, equating
from elasp.model import Axiom, Class, Entity, Structure, is_reserved
from elasp.normalize.atoms import (
    CLASH,
    INDIVIDUAL,
    KNOWN,
    NAMED,
    SAME,
    Atom,
    Clause,
    Sort,
    X,
    Y,
    head_concepts,
    link,
    linked,
    member,
)
from elasp.normalize.concepts import NOMINAL, TOP


class _PlainTranslation(Translation):
    """Each property is one relation, and its domain and range are rules of their own."""

    def edge(self, role: int, start: int, end: int) -> Atom:
        return linked(role, start, end)

    path = edge

    def domains(self, atom: Atom) -> Iterator[Atom]:
        return iter(())


class Listing:
    """The program of a normal form whose answers have been worked out."""

    def __init__(
        self,
        answers: CertainAnswers,
        show: Callable[[Structure], str],
        sources: Mapping[Axiom, str],
    ) -> None:
        self._answers, self._form, self._show, self._sources = answers, answers.form, show, sources
        self._spelling = AspNames(answers.form, show)
        self._translation = _PlainTranslation(answers.form)
        self._heads: dict[Atom, None] = {}

    def lines(self, caveats: Sequence[str]) -> Iterator[str]:
        """The whole program. Its cautious consequences are the certain answers."""
        yield "% Certain answers hold in every answer set: clingo --enum-mode=cautious --quiet=1"
        yield from (_comment(f"Incomplete: {caveat}") for caveat in caveats)
        sections = {
            "Axioms": self._axioms(),
            "Assertions": self._assertions(),
            "Rules": self._clauses(self._translation.clauses),
            "Proved by the tableau": self._clauses(self._answers.lemmas),
            "Built-ins, on the values that they meet": self._calls(),
            "Equality": self._equality(),
            "Answers": self._shown(),
        }
        for title, section in sections.items():
            if lines := list(section):
                yield from (f"\n% {f' {title} ':=^96}", *lines)

    def _axioms(self) -> Iterator[str]:
        form, translation, terminology = self._form, self._translation, self._form.terminology
        clauses = [*translation.clauses, *self._answers.lemmas]
        concepts = terminology.closure([*form.initial_concepts, *head_concepts(clauses)])
        rules = [rule for rule in translation.role_rules if rule.reads[0].sort != Sort.TOLD]
        rules += ClassRules(form, translation, concepts).rules
        implied = [(INDIVIDUAL.of(X), terminology.universal)]
        implied += (
            (linked(role, X, Y), domain)
            for role, domain in terminology.domains.items()
            if role ^ 1 not in form.roles.data
        )
        for body, consequences in implied:
            for concept, origin in consequences.items():
                heads = translation.conclusions(member(concept).of(X))
                rules += (HornRule(head, (body,), origin) for head in heads)
        by_origin: dict[Axiom | None, list[HornRule]] = {}
        for rule in rules:
            by_origin.setdefault(rule.origin, []).append(rule)
        for origin, own in sorted(by_origin.items(), key=lambda item: item[0] is None):
            yield self._remark(origin) if origin else "\n% What the parts of those expressions mean"
            yield from map(self._rule, own)

    def _assertions(self) -> Iterator[str]:
        form, stated = self._form, self._translation.stated_rows
        atoms = [INDIVIDUAL.of(x) for x in form.terms.individuals]
        read = {atom.relation for clause in self._translation.clauses for atom in clause.body}
        atoms += (r.of(term) for r in (NAMED, KNOWN) if r in read for term in sorted(stated(r)))
        for concept, members in form.assertions.types.items():
            atoms += (
                a
                for x in sorted(members)
                for a in self._translation.conclusions(member(concept).of(x))
            )
        for concept, key in enumerate(form.concepts.key):
            if form.concepts.kind[concept] == NOMINAL and isinstance(key, int):
                atoms.append(member(concept).of(key))
        atoms += (
            link(p).of(*pair)
            for p in form.assertions.properties
            for pair in form.assertions.pairs(p)
        )
        atoms += (SAME.of(*pair) for pair in form.same)
        atoms += sorted(self._answers.atoms(c.conclusions[0].relation for c in form.clauses.firing))
        atoms += sorted(self._answers.atoms(deferred.ready for deferred in form.clauses.deferred))
        yield from (self._rule(HornRule(atom, ())) for atom in dict.fromkeys(atoms))
        term = self._spelling.term
        yield from (f"distinct({i}, {term[x]})." for i, xs in enumerate(form.different) for x in xs)
        yield from (f"opaque({term[value]})." for value in sorted(form.terms.opaque))

    def _clauses(self, clauses: Iterable[Clause]) -> Iterator[str]:
        previous = None
        for clause in clauses:
            if clause.origin and clause.origin != previous:
                yield self._remark(previous := clause.origin)
            rules, disjunction = self._translation.of_clause(clause)
            yield from map(self._rule, rules)
            if disjunction:
                self._heads |= dict.fromkeys(rule.head for rule in disjunction.as_rules())
                name = f"takes{disjunction.instance.relation.symbol}"
                yield choice(disjunction, name, self._atom).rstrip()

    def _calls(self) -> Iterator[str]:
        for (call, *inputs), results in self._answers.builtins.results.items():
            for outputs in results:
                yield f"evaluates({call}, {self._tuple(inputs)}, {self._tuple(outputs)})."

    def _equality(self) -> Iterator[str]:
        relations = sorted({head.relation for head in self._heads} - {SAME})
        yield encoding("equality")
        if any(relation.sort == Sort.COUNTED for relation in relations):
            yield encoding("counting")
        yield from (
            equating(r, self._form.concepts).rstrip() for r in relations if r.sort in EQUATING
        )
        for arity in sorted({r.arity for r in relations if r.sort == Sort.HOLDS}):
            terms = range(X, X - arity, -1)
            for term in terms:
                replaced = self._tuple(X - arity if other == term else other for other in terms)
                merged = f"merged({spelt(term)}, {spelt(X - arity)})"
                yield f"holds(P, {replaced}) :- {merged}, holds(P, {self._tuple(terms)})."

    def _shown(self) -> Iterator[str]:
        form, spelling = self._form, self._spelling
        for concept in range(TOP + 2, len(form.concepts.key), 2):
            if isinstance(form.concepts.key[concept], Class):
                yield f"class({spelling.concept[concept]})."
        for index, property in enumerate(form.roles.properties):
            if isinstance(property, Entity) and not is_reserved(property.iri):
                yield f"property({spelling.role[2 * index]})."
        for symbol, name in enumerate(form.clauses.predicates):
            if not name.iri.startswith("elasp:"):
                yield f"predicate({spelling.predicate[symbol]})."
        yield from (f"anonymous({spelling.term[x]})." for x in sorted(form.terms.anonymous))
        yield encoding("answers")

    def _remark(self, origin: Axiom) -> str:
        file = f"  ({self._sources[origin]})" if origin in self._sources else ""
        return "\n" + _comment(self._show(origin) + file)

    def _rule(self, rule: HornRule) -> str:
        self._heads[rule.head.relation.general()] = None
        head = "" if rule.head.relation == CLASH else self._atom(rule.head)
        if not rule.body:
            return f"{head}." if head else ":- #true."
        return f"{head} :- {', '.join(map(self._atom, rule.body))}.".lstrip()

    def _term(self, term: int) -> str:
        return spelt(term) if term < 0 else self._spelling.term[term]

    def _tuple(self, terms: Iterable[int]) -> str:
        texts = list(map(self._term, terms))
        return f"({texts[0]},)" if len(texts) == 1 else f"({', '.join(texts)})"

    def _atom(self, atom: Atom) -> str:
        (sort, symbol, _), spelling = atom.relation, self._spelling
        terms = list(map(self._term, atom.terms))
        match sort:
            case Sort.MEMBER:
                return f"member({terms[0]}, {spelling.concept[symbol]})"
            case Sort.LINK:
                return f"link({terms[0]}, {spelling.role[symbol]}, {terms[1]})"
            case Sort.HOLDS:
                return f"holds({spelling.predicate[symbol]}, {self._tuple(atom.terms)})"
            case Sort.SAME:
                return f"equated({terms[0]}, {terms[1]})"
            case Sort.UNEQUAL:
                return f"{terms[0]} != {terms[1]}"
            case Sort.IDENTITY:
                is_itself = atom.terms == (symbol,)
                return "#true" if is_itself else f"same({self._term(symbol)}, {terms[0]})"
            case Sort.CALL:
                bound = self._form.clauses.calls[symbol].bound
                inputs, outputs = (
                    self._tuple(t for t, b in zip(atom.terms, bound, strict=True) if b == given)
                    for given in (True, False)
                )
                return f"evaluates({symbol}, {inputs}, {outputs})"
            case Sort.INDIVIDUAL | Sort.NAMED | Sort.KNOWN:
                return f"{sort.name.lower()}({terms[0]})"
        return f"{predicate(atom.relation)}({', '.join(terms) or 0})"


def _comment(text: str) -> str:
    return f"% {printable(text)}"
