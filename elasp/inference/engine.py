"""The way into reasoning: one object for a knowledge base, with a method for each question."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar

from elasp import model
from elasp.budget import Budget, collection_relaxed
from elasp.errors import InputError, Stopped
from elasp.inference.answers import (
    Anchored,
    Classification,
    Demand,
    Facts,
    PropertyHierarchy,
    RuleSemantics,
    Verdict,
)
from elasp.model import Axiom, Class, Expression, KnowledgeBase
from elasp.normalize.deferred import Settled, SettledBody, is_deferred
from elasp.normalize.normal_form import NormalForm
from elasp.normalize.weakening import LABEL_OF
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

    # Classifying and querying share little code, so each imports its own when it starts.
    from elasp.inference.certain import CertainAnswers
    from elasp.inference.hierarchy.taxonomy import Hierarchies
    from elasp.syntax.common.names import Names

FACTS_FROM = 300
"""From so many individuals on, assertions are looked up among the certain facts."""
_MAX_ANCHORS = 20
_WARM_UP_FROM = 2_000
_PLAIN: tuple[frozenset[Expression], bool] = (frozenset(), False)

P = ParamSpec("P")
T = TypeVar("T")


def _in_the_users_words(
    method: Callable[Concatenate[Engine, P], T],
) -> Callable[Concatenate[Engine, P], T]:
    """Decorates a method, so that its caveats and errors use labels and the names of rules.

    It also keeps the garbage collector from running often while the method does.
    """

    @wraps(method)
    def call(engine: Engine, /, *arguments: P.args, **options: P.kwargs) -> T:
        knowledge = engine._knowledge
        token = LABEL_OF.set(
            lambda it: engine._names.caption(it) if it.iri in knowledge.labels else None
        )
        try:
            with collection_relaxed():
                return method(engine, *arguments, **options)
        except InputError as error:
            from elasp.datalog.builtins import RuleError

            if isinstance(error, RuleError):
                notes = ((r, n) for r in error.rules for n in knowledge.annotations.get(r, ()))
                labels = ((r, n.value) for r, n in notes if n.property == model.LABEL)
                names = {r: text.lexical for r, text in labels if isinstance(text, model.Literal)}
                error.place(knowledge.sources.get(error.rules[0]), names)
            raise
        finally:
            LABEL_OF.reset(token)

    return call


class Engine:
    """Answers questions about one knowledge base, and keeps what it has worked out.

    When the budget runs out, a method returns what is certain so far, with a caveat. Only
    `settled_rules` raises `Stopped`.

    >>> from elasp.model import ClassAssertion, NamedIndividual, SubClassOf
    >>> cat, animal, tom = Class("urn:Cat"), Class("urn:Animal"), NamedIndividual("urn:tom")
    >>> axioms = [SubClassOf(cat, animal), ClassAssertion(cat, tom)]
    >>> engine = Engine(KnowledgeBase(dict.fromkeys(axioms, "example")))
    >>> engine.facts(Demand(types=frozenset({animal}))).types[animal] == [tom]
    True
    """

    def __init__(
        self,
        knowledge: KnowledgeBase,
        rule_semantics: RuleSemantics = "certain",
        budget: Budget | None = None,
        executor: Executor | None = None,
        settings: Settings | None = None,
    ) -> None:
        self._knowledge, self._semantics = knowledge, rule_semantics
        self._budget, self._executor = budget or Budget(), executor
        self._settings = settings or Settings()
        self._opened: dict[tuple[frozenset[Expression], bool], CertainAnswers] = {}
        self._withheld: tuple[str, ...] = ()
        self._consistency: Verdict | None = None
        self._classification: Classification | None = None

    @_in_the_users_words
    def changed(
        self, knowledge: KnowledgeBase, added: Sequence[Axiom], removed: Sequence[Axiom]
    ) -> Engine:
        """An engine for `knowledge`, which is this one's with some axioms added and removed.

        This engine is not used again, whether the call returns or raises.
        """
        from elasp.inference.updating import update

        engine = Engine(knowledge, self._semantics, self._budget, self._executor, self._settings)
        answers = self._opened.get(_PLAIN)
        if answers and self._semantics != "merged" and knowledge.caveats == self._knowledge.caveats:
            with suppress(Stopped, InputError):  # The next question meets these again.
                if update(answers, knowledge, added, removed):
                    engine._opened[_PLAIN] = answers
        return engine

    @_in_the_users_words
    def consistency(self) -> Verdict:
        """Whether the knowledge base has a model."""
        if self._consistency is None:
            try:
                if self._opened or self._semantics != "certain":
                    answers = self._answers()
                else:
                    answers = self._open(self._form(inline=True))
                self._consistency = self._verdict(answers)
            except Stopped as stop:
                return Verdict(None, (*self._knowledge.caveats, str(stop)))
        return self._consistency

    def everything(self) -> Demand:
        """The demand for all facts over the user's names."""
        names = [e for e in self._knowledge.vocabulary if not model.is_reserved(e.iri)]
        return Demand(
            frozenset(e for e in names if isinstance(e, Class)),
            frozenset(e for e in names if isinstance(e, model.ObjectProperty | model.DataProperty)),
            frozenset(e for e in names if isinstance(e, model.Predicate)),
            same=True,
        )

    @_in_the_users_words
    def facts(self, demand: Demand) -> Facts:
        """The certain facts that meet a demand."""
        from elasp.inference.retrieval import Retrieval

        retrieval = Retrieval(self._knowledge, demand)
        try:
            observed = frozenset(e for e in demand.types if not isinstance(e, Class))
            if model.TOP_OBJECT_PROPERTY in {*demand.properties, *(a[0] for a in demand.anchored)}:
                observed |= {model.Some(model.TOP_OBJECT_PROPERTY, model.THING)}
            answers = self._answers(observed, retrieval.compares_all)
        except Stopped as stop:
            return retrieval.told(str(stop))
        try:
            if not retrieval.settle(answers):
                return Facts(False, {}, {}, {}, {}, [], [], ())
        except Stopped as stop:
            return retrieval.read(answers, (*self._caveats(answers), str(stop)), is_cut_short=True)
        return retrieval.read(answers, self._caveats(answers), is_cut_short=False)

    @_in_the_users_words
    def entails(self, conclusions: Iterable[Axiom]) -> Verdict:
        """Whether all the axioms follow, under the certain semantics of rules."""
        from elasp.inference.decisions import is_entailed

        claims = list(conclusions)
        try:
            if self._semantics == "certain" and (decided := self._by_certain_facts(claims)):
                return decided
            table, premises = self._knowledge.tabulated
            premises += self._settled_subqueries()
            verdict = is_entailed(premises, claims, self._budget, self._settings, table)
        except Stopped as stop:
            verdict = Verdict(None, (str(stop),))
        caveats = self._knowledge.caveats + self._withheld
        if verdict.holds or not caveats:
            return verdict
        return Verdict(None, tuple(dict.fromkeys(caveats + verdict.caveats)))

    @_in_the_users_words
    def classify(self) -> Classification:
        """The subsumptions between named classes, and the names that must be empty."""
        if self._classification is not None:
            return self._classification
        found = self._hierarchies().classes()
        if not found.caveats:
            self._classification = found
        return found

    @_in_the_users_words
    def property_hierarchy(self) -> PropertyHierarchy:
        """The subsumptions between named properties."""
        return self._hierarchies().properties()

    @_in_the_users_words
    def program(self) -> str:
        """The knowledge base as a program for plain clingo, with lemmas and built-ins' results."""
        from elasp.inference.listing import Listing
        from elasp.inference.retrieval import Retrieval
        from elasp.syntax.manchester.writer import manchester

        names = self._names
        form = self._form()
        answers = self._open(form, records_calls=True)
        stops: tuple[str, ...] = ()
        try:
            Retrieval(self._knowledge, self.everything()).settle(answers)
        except Stopped as stop:
            stops = (str(stop),)
        listing = Listing(answers, lambda it: manchester(it, names.short), self._knowledge.sources)
        return "\n".join(listing.lines(self._caveats(answers) + stops)) + "\n"

    @_in_the_users_words
    def settled_rules(self) -> tuple[list[model.Rule], tuple[str, ...]]:
        """The rules that have subqueries or make individuals, each with its results, and caveats.

        Such a rule keeps those results in any subset of the axioms, which lets `explain` and
        `debug` treat it as monotonic. Raises `Stopped`.
        """
        answers = self._answers()
        answers.settle()
        outcomes: dict[Axiom, list[Settled]] = {}
        for each in answers.settled_subqueries():
            outcomes.setdefault(answers.form.clauses.deferred[each.position].origin, []).append(
                each
            )
        rules = []
        for rule in filter(outcomes.__contains__, self._knowledge.rules):
            body = SettledBody(rule.body)
            body.outcomes = outcomes[rule]
            rules.append(model.Rule(body, rule.head))
        return rules, answers.form.caveats

    @cached_property
    def _names(self) -> Names:
        from elasp.syntax.common.names import Names

        return Names(self._knowledge)

    def _settled_subqueries(self) -> tuple[Axiom, ...]:
        """The results of subqueries, as axioms. Raises `Stopped`.

        A test by refutation adds hypotheses, and those must not change what `not known` sees.
        """
        if not any(map(is_deferred, (a for rule in self._knowledge.rules for a in rule.body))):
            return ()
        answers = self._answers()
        answers.settle()
        self._withheld = answers.form.caveats
        return tuple(answers.settled_subqueries())

    @cached_property
    def _reasoned(self) -> KnowledgeBase:
        """The knowledge base, with the merged rules if the semantics asks for them."""
        if self._semantics != "merged":
            return self._knowledge
        from elasp.merging.fixpoint import merge

        merging = merge(self._knowledge, budget=self._budget)
        self._budget.check()
        return merging.with_shortcuts.adding(KnowledgeBase({}, caveats=merging.caveats))

    def _form(
        self, observed: Iterable[Expression] = (), *more: Axiom, inline: bool = False
    ) -> NormalForm:
        table, axioms = self._reasoned.tabulated
        if len(table.individuals) >= _WARM_UP_FROM:
            from elasp.asp.worker import warm_up

            warm_up()
        return NormalForm(
            (*axioms, *more),
            sorted(observed),
            table=table,
            inline=inline,
            forward=self._semantics != "certain",
            unique_names=self._settings.unique_names,
            budget=self._budget,
        )

    def _answers(
        self, observed: frozenset[Expression] = frozenset(), compares: bool = False
    ) -> CertainAnswers:
        """Certain answers that cover the `observed` class expressions, reused where possible.

        If it `compares`, they also cover which individuals must differ.
        """
        from elasp.inference.retrieval import difference_rule

        for (has_observed, has_compared), answers in self._opened.items():
            if (
                observed <= has_observed
                and compares <= has_compared
                and _is_neutral(has_observed - observed, answers)
            ):
                return answers
        form = self._form(observed, *[difference_rule()] * compares)
        if observed or compares:  # Keep the plain ones and the latest others.
            self._opened = {k: s for k, s in self._opened.items() if k == _PLAIN}
        answers = self._opened[observed, compares] = self._open(form)
        return answers

    def _open(self, form: NormalForm, *, records_calls: bool = False) -> CertainAnswers:
        from elasp.inference.certain import CertainAnswers
        from elasp.tableau.search import Context

        context = Context(form.terminology, self._budget, self._settings)
        return CertainAnswers(
            form,
            context,
            self._executor,
            records_calls=records_calls,
            is_incomplete=bool(self._reasoned.caveats),
        )

    def _caveats(self, answers: CertainAnswers) -> tuple[str, ...]:
        return self._reasoned.caveats + answers.form.caveats

    def _verdict(self, answers: CertainAnswers) -> Verdict:
        if not answers.settle():
            return Verdict(False)
        caveats = self._caveats(answers)
        return Verdict(None, caveats) if caveats else Verdict(True)

    def _hierarchies(self) -> Hierarchies:
        from elasp.inference.hierarchy.taxonomy import Hierarchies

        return Hierarchies(
            self._knowledge, self._budget, self._settings, self._executor, self._settled_subqueries
        )

    def _by_certain_facts(self, claims: list[Axiom]) -> Verdict | None:
        """The verdict, if all claims are assertions that a demand can ask for, and that is quicker.

        A refutation would cost a whole consistency test for each claim.
        """
        knowledge = self._knowledge
        if len(knowledge.individual_iris) < FACTS_FROM:
            return None
        types, anchors = set(), set()
        for claim in claims:
            terms = [part for part in claim.walk() if isinstance(part, model.Individual)]
            if not all(
                isinstance(t, model.NamedIndividual) and knowledge.mentions(t) for t in terms
            ):
                return None
            match claim:
                case model.ClassAssertion(Class() as type, _):
                    types.add(type)
                case model.PropertyAssertion(
                    model.ObjectProperty() as role,
                    model.NamedIndividual() as x,
                    model.NamedIndividual() as y,
                ):
                    anchors.add(Anchored(role, x, y))
                case _:
                    return None
        whole = {anchor.property for anchor in anchors} if len(anchors) > _MAX_ANCHORS else set()
        facts = self.facts(Demand(frozenset(types), frozenset(whole), anchored=frozenset(anchors)))
        proved: set[Axiom] = {
            model.ClassAssertion(t, x) for t in types for x in facts.types.get(t, ())
        }
        proved.update(
            model.PropertyAssertion(p, *row) for p in facts.links for row in facts.links[p]
        )
        if not facts.consistent or proved.issuperset(claims):
            return Verdict(True)
        return Verdict(None, facts.caveats) if facts.caveats else Verdict(False)


def _is_neutral(expressions: Iterable[Expression], answers: CertainAnswers) -> bool:
    """Whether observing the expressions added no individual, no value and no caveat."""
    parts = [part for expression in expressions for part in expression.walk()]
    brings_terms = any(isinstance(part, model.NamedIndividual | model.Literal) for part in parts)
    return not parts or not (brings_terms or answers.form.caveats)
