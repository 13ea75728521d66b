"""Reads rule files (.swrl). docs/rules.md describes the language.

A head may introduce a name that any rule of the file uses, and the kind of that name depends on all
its uses. So the first pass accepts unknown names and collects those of the heads. If it met any,
their kinds are inferred, and a second pass reads the file again with every name known.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from elasp import model as m
from elasp.data.builtins import needs_no_prefix
from elasp.data.safety import check_safety
from elasp.errors import InputError, InputErrors
from elasp.syntax.common import spelling
from elasp.syntax.common.document import Draft, placed
from elasp.syntax.common.names import NOT_INDIVIDUALS, Kind, Names
from elasp.syntax.common.spelling import excerpt
from elasp.syntax.manchester.rules import EQUALITY
from elasp.syntax.manchester.scanner import ManchesterToken
from elasp.syntax.manchester.tokens import tokenize
from elasp.syntax.swrl.new_predicates import entities_for
from elasp.syntax.swrl.statements import LenientNames, Preamble, RuleFileParser, RuleStatement
from elasp.syntax.swrl.titles import rule_title

_GUARD = m.Predicate("O")
"""Papers on DL-safe rules write O(?x) to say that ?x is a named individual."""
# Each check for a typo takes a pass over all names. A file with more is probably generated.
_MOST_NAMES_TO_PROOFREAD = 50


def read_rules(
    text: str, file: str, scope: m.KnowledgeBase, *, functions: bool = True
) -> m.KnowledgeBase:
    """The rules and declarations of a text, whose names and prefixes come from `scope`.

    `functions` says whether the caller can supply Python functions as built-ins later. If so, a
    rule that lacks only such a function is kept as an `InactiveRule`, with a caveat. Raises
    `InputError`, which lists every rule that cannot be read or cannot run.

    >>> fact = read_rules("-> Cat(Tom)", "pets.swrl", m.KnowledgeBase({}, prefixes={"": "urn:"}))
    >>> sorted(fact.signature)
    [Class('urn:Cat'), NamedIndividual('urn:Tom')]
    """
    draft = Draft(text, file, None)
    tokens = tokenize(text)
    draft.prefixes = Preamble(tokens, Names(scope)).prefixes(file)
    declared = Preamble(tokens, Names(scope, prefixes=draft.prefixes)).declarations(file)
    names = Names(scope, declared, draft.prefixes)
    first = _FirstPass(tokens, names, draft)
    stated = first.rules()
    errors, waiting = first.errors, set[m.Rule]()
    if first.lenient.met_unknown:
        known = [*scope.rules, *(first.with_builtins(each.rule) for each in stated)]
        new = entities_for(first.predicates, known) + list(first.individuals)
        lines = [*first.predicates.values(), *first.individuals.values()]
        if len(new) <= _MOST_NAMES_TO_PROOFREAD:
            draft.warnings += _likely_typos(zip(new, lines, strict=True), names, file)
        second = _SecondPass(tokens, Names(scope, [*declared, *new], draft.prefixes), draft, first)
        second.expects_functions = functions
        stated, errors, waiting = second.rules(), second.errors, second.waiting
    for entity in declared:
        draft.add(m.Declaration(entity))
    arities = {atom.predicate: len(atom.terms) for atom in _predicate_atoms(scope.rules)}
    for rule, name, line in stated:
        axiom: m.Axiom = rule
        notes = [m.Annotation(m.LABEL, m.Literal(name))] if name else []
        try:
            _check_arities(rule, arities)
            check_safety(rule)
        except InputError as error:
            if rule in waiting:
                axiom = m.InactiveRule(rule)
                title = rule_title(rule, notes, names)
                draft.caveats.append(f"{file}, line {line}: The rule {title} is left out. {error}")
            else:
                errors.append(placed(error, file, line))
        draft.add(axiom, notes)
    if errors:
        raise _together(errors)
    return draft.finish().knowledge


def _together(errors: list[InputError]) -> InputError:
    """One error for all, in the order of the file, in which each cause appears once."""
    by_cause: dict[tuple[str, str | None], list[InputError]] = {}
    for error in sorted(errors, key=lambda error: error.line or 0):
        by_cause.setdefault((error.cause, error.cure), []).append(error)
    distinct = []
    for first, *repeats in by_cause.values():
        lines = ", ".join(f"line {error.line}" for error in repeats)
        cause = f"{first.cause.rstrip('.')} (also on {lines})" if repeats else first.cause
        distinct.append(InputError(cause, first.file, first.line, first.cure))
    return InputErrors(*distinct) if distinct[1:] else distinct[0]


def _predicate_atoms(rules: Iterable[m.Rule]) -> list[m.PredicateAtom]:
    sides = (atoms for rule in rules for atoms in (rule.body, *rule.head))
    return [
        atom for atoms in sides for atom in m.all_atoms(atoms) if isinstance(atom, m.PredicateAtom)
    ]


def _check_arities(rule: m.Rule, arities: dict[m.Predicate, int]) -> None:
    for atom in _predicate_atoms([rule]):
        if (arity := arities.setdefault(atom.predicate, len(atom.terms))) != len(atom.terms):
            name = excerpt(spelling.local_name(atom.predicate.iri))
            cause = f"{name} has {len(atom.terms)} arguments here, and {arity} elsewhere"
            raise InputError(cause, cure="Give it the same number everywhere")


def _likely_typos(new: Iterable[tuple[m.Entity, int]], names: Names, file: str) -> Iterable[str]:
    """Warnings about new names that are very like known ones."""
    for entity, line in new:
        name = spelling.local_name(entity.iri)
        guess = names.mistyped(name, type(entity))
        if guess and guess.rstrip("0123456789") != name.rstrip("0123456789"):
            yield f"{file}, line {line}: {excerpt(name)} is a new name. Did you mean {guess}?"


def _may_name_function(name: str) -> bool:
    """Whether a name could be a Python function's, which needs a prefix or a full IRI."""
    return ":" in name and name[0] not in "':"


class _FirstPass(RuleFileParser):
    """Finds the predicates and individuals that heads introduce, each with its first line.

    An atom with an unknown name is read as a `PredicateAtom`, whatever its arguments.
    """

    def __init__(self, tokens: list[ManchesterToken], names: Names, draft: Draft) -> None:
        self.lenient = LenientNames(names)
        super().__init__(tokens, self.lenient, draft)
        self.predicates: dict[m.Predicate, int] = {}
        self.individuals: dict[m.Entity, int] = {}
        self._body_terms: set[m.Term] = set()
        self._bare: dict[m.Predicate, str] = {}

    def arrow(self, body: tuple[m.Atom, ...]) -> None:
        super().arrow(body)
        self._body_terms = {term for atom in m.all_atoms(body) for term in atom.terms}
        self._body_terms.update(m.outer_variables(body))

    def rules(self) -> list[RuleStatement]:
        stated = super().rules()
        whole = {atom.predicate for atom in _predicate_atoms(each.rule for each in stated)}
        self.predicates = {new: line for new, line in self.predicates.items() if new in whole}
        return stated

    def named_atom(self, name: str, terms: tuple[m.Term, ...]) -> m.Atom:
        if not self._is_new(name, terms):
            return super().named_atom(name, terms)
        predicate = m.Predicate(self.lenient.new(name, *NOT_INDIVIDUALS).iri)
        if self.in_head:
            self.predicates.setdefault(predicate, self.peek(-1).line)
        elif needs_no_prefix(name):
            self._bare[predicate] = m.SWRLB + name
        elif _may_name_function(name):
            self._bare[predicate] = predicate.iri
        return m.PredicateAtom(predicate, terms)

    def is_bare_builtin(self, name: str, terms: tuple[m.Term, ...]) -> bool:
        """Never in this pass, since a later head may introduce the name. See `with_builtins`."""
        return False

    def with_builtins(self, rule: m.Rule) -> m.Rule:
        """The rule with its unknown names read as built-ins, where no head introduced them."""
        builtins: dict[m.Structure, m.Structure] = {
            atom: m.BuiltinAtom(self._bare[atom.predicate], atom.terms)
            for atom in _predicate_atoms([rule])
            if atom.predicate in self._bare
            and atom.predicate not in self.predicates
            and len(atom.terms) > 1
        }
        return rule.replace(builtins.get) if builtins else rule

    def _is_new(self, name: str, terms: tuple[m.Term, ...]) -> bool:
        if name in EQUALITY:
            if name.isalpha() and self.lenient.find(name, m.ObjectProperty, m.DataProperty):
                self.draft.warnings.append(
                    f"{self.draft.file}: {name} is read as owl:{name[0].lower()}{name[1:]}. "
                    "Write the property of that name with its prefix."
                )
            return False
        known = self.lenient.find(name, *NOT_INDIVIDUALS)
        if known is None:
            return not self.builtin(name, terms)
        # A bare word such as date or comment may be new, although XML Schema or RDFS has it.
        is_word = ":" not in name and isinstance(known, m.Datatype | m.AnnotationProperty)
        return is_word and m.is_reserved(known.iri)

    def term(self) -> m.Term:
        text, line = self.peek().text, self.peek().line
        term = super().term()
        if self.in_head and isinstance(term, m.NamedIndividual):
            find = self.lenient.find
            if not find(text, m.NamedIndividual) and not find(text, *NOT_INDIVIDUALS):
                if m.Variable(text) in self._body_terms:
                    raise InputError(
                        f"There is no individual {text}", cure=f"Did you mean ?{text}?"
                    )
                if term in self._body_terms and term not in self.individuals:
                    self.draft.warnings.append(
                        f"{self.draft.file}, line {line}: {excerpt(text)} is a new individual. "
                        f"Did you mean the variable ?{excerpt(spelling.local_name(term.iri))}?"
                    )
                self.individuals.setdefault(term, line)
        return term


class _SecondPass(RuleFileParser):
    """Reads the rules once the new names are known. Any other unknown name is an error."""

    expects_functions = False

    def __init__(
        self, tokens: list[ManchesterToken], names: Names, draft: Draft, first: _FirstPass
    ) -> None:
        super().__init__(tokens, names, draft)
        self.broken = dict(first.broken)
        self.waiting: set[m.Rule] = set()
        """The rules that call a function which only a Python caller can give."""
        self._takes_functions = False
        self._maybe_new: set[str] = set()
        """The names in the heads of faulty rules. Using one elsewhere is not a further error."""
        for start, (end, _) in first.broken.items():
            texts = [token.text for token in tokens[start:end]]
            self._maybe_new.update(texts[texts.index("->") :] if "->" in texts else ())

    def rule(self) -> m.Rule:
        """A rule. If it fails, it is read once more with unknown names as Python functions."""
        start = self.position
        try:
            return self._without_guards(super().rule())
        except InputError:
            if not self.expects_functions:
                raise
            from elasp.syntax.swrl.functions import could_run

            stop, self.position, self._takes_functions = self.position, start, True
            with suppress(InputError):
                if could_run(rule := self._without_guards(super().rule())):
                    self.waiting.add(rule)
                    return rule
            self.position = stop
            raise
        finally:
            self._takes_functions = False

    def builtin(self, name: str, terms: tuple[m.Term, ...]) -> str | None:
        iri = super().builtin(name, terms)
        if iri or not self._takes_functions or not _may_name_function(name):
            return iri
        return None if self.vocabulary.find(name) else self.vocabulary.iri(name)

    def _without_guards(self, rule: m.Rule) -> m.Rule:
        """The rule without its atoms O(?x), since every variable here is DL-safe already.

        A variable that nothing else binds gets owl:Thing(?x) instead.
        """
        guards = [a for a in _predicate_atoms([m.Rule(rule.body, ())]) if a.predicate == _GUARD]
        if not guards:
            return rule
        body = [atom for atom in rule.body if atom not in guards]
        bound = m.outer_variables(body)
        alone = (v for v in m.outer_variables(rule.body) if v not in bound)
        things: dict[m.Structure, m.Atom] = {a: m.ClassAtom(m.THING, (a.terms[0],)) for a in guards}
        body = [atom.replace(things.get) for atom in body]
        return m.Rule((*body, *(m.ClassAtom(m.THING, (v,)) for v in alone)), rule.head)

    def unknown(self, name: str, terms: tuple[m.Term, ...], kinds: tuple[Kind, ...]) -> m.Entity:
        if name == _GUARD.iri and len(terms) == 1:
            return _GUARD
        if name in self._maybe_new:
            return m.Predicate(name)
        return super().unknown(name, terms, kinds[:-1] or kinds)
