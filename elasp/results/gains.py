"""What `merged` semantics gains over `forward`, and `certain` over `merged`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from elasp.budget import Budget
from elasp.errors import Stopped
from elasp.inference.answers import Demand, Facts, RuleSemantics
from elasp.inference.engine import Engine
from elasp.merging.fixpoint import Merging
from elasp.model import (
    THING,
    Atom,
    ClassAtom,
    Declaration,
    KnowledgeBase,
    PredicateAtom,
    PropertyAtom,
    Rule,
    SameAtom,
    signature,
)
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.results.base import Result
from elasp.results.rule_wording import RuleWording, functional_answer
from elasp.syntax.common.names import Names
from elasp.syntax.functional.writer import functional
from elasp.syntax.manchester.axioms import parse_expression
from elasp.tableau.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Executor

Answer = Atom | None
"""A fact, or None for the finding that there is no model."""

_Rules = tuple[Rule, ...]


class Gain(NamedTuple):
    """An answer that one semantics of rules gives, and the next weaker one does not.

    `semantics` is `merged`, which is compared with `forward`, or `certain`, which is compared with
    `merged`. `answer` is the fact as a ground atom.

    `through` is a minimal set of rules that yields the answer, or is empty if the time ran out.
    Under `certain` these are rules of the user. Under `merged` they are the merged rules that are
    needed besides the user's.
    """

    semantics: str
    answer: str
    through: tuple[str, ...]


def answers_in(facts: Facts) -> set[Answer]:
    """The facts as ground atoms, less the memberships of owl:Thing. Without a model, `{None}`."""
    if not facts.consistent:
        return {None}
    found: set[Answer] = set(map(SameAtom, facts.same))
    for type, members in facts.types.items():
        found.update(ClassAtom(type, (member,)) for member in members if type != THING)
    for link, pairs in facts.links.items():
        found.update(PropertyAtom(link, pair) for pair in pairs)
    for attribute, values in facts.values.items():
        found.update(PropertyAtom(attribute, pair) for pair in values)
    for predicate, rows in facts.predicates.items():
        found.update(PredicateAtom(predicate, row) for row in rows)
    return found


def demand_for(engine: Engine, knowledge: KnowledgeBase, instances: str | None) -> Demand:
    """What to ask the engine for: the members of the class expression `instances`, or all facts."""
    if instances is None:
        return engine.everything()
    return Demand(types=frozenset([parse_expression(instances, Names(knowledge))]))


class Comparison(Result):
    """The answer of `MergedRules.compare`: the three semantics of rules on one ontology.

    `counts` maps each semantics to its number of answers, or to None if it finds no model.
    """

    def __init__(
        self,
        merging: Merging,
        instances: str | None,
        budget: Budget,
        executor: Executor | None,
        unique_names: bool = False,
    ) -> None:
        original = merging.original
        reason = partial(
            Engine, budget=budget, executor=executor, settings=Settings(unique_names=unique_names)
        )
        engine = reason(original, "forward")
        demand = demand_for(engine, original, instances)
        if instances is None:
            demand = demand._replace(types=demand.types.union(merging.unions.values()))
        trials = _Trials(demand, budget, reason)
        merged = merging.knowledge
        found = {
            "forward": trials.read(engine),
            "merged": trials.answers(merged, "forward"),
            "certain": trials.answers(original, "certain"),
        }
        self.counts = {name: None if None in each else len(each) for name, each in found.items()}
        self._wording = RuleWording(merging)
        self._gains: list[tuple[str, Answer, _Rules]] = []
        steps: list[tuple[str, str, KnowledgeBase, _Rules, RuleSemantics]] = [
            ("forward", "merged", merged, merging.rules, "forward"),
            ("merged", "certain", original, original.rules, "certain"),
        ]
        for before, after, knowledge, rules, semantics in steps:
            gained = set() if None in found[before] else found[after] - found[before]
            through = trials.trace(gained, knowledge, rules, semantics)
            self._gains += ((after, answer, through.get(answer, ())) for answer in _sorted(gained))
        super().__init__(trials.caveats)

    @property
    def gains(self) -> list[Gain]:
        """The answers that `merged` gains, and then those that only `certain` has."""
        words = self._wording
        return [
            Gain(
                semantics,
                words.answer(answer),
                tuple(words.show(words.spelt_out(r)) for r in rules),
            )
            for semantics, answer, rules in self._gains
        ]

    def _json(self) -> dict[str, object]:
        words = self._wording
        gains = [
            {
                "semantics": semantics,
                "answer": functional_answer(answer),
                "through": [functional(words.spelt_out(rule)) for rule in rules],
            }
            for semantics, answer, rules in self._gains
        ]
        return {"counts": self.counts, "gains": gains}

    def _text(self, colour: bool) -> str:
        grouped: dict[str, dict[_Rules, list[Answer]]] = {name: {} for name in self.counts}
        for semantics, answer, rules in self._gains:
            grouped[semantics].setdefault(rules, []).append(answer)
        lines = []
        for semantics, count in self.counts.items():
            total = "no model" if count is None else f"{count} answer{'s' * (count != 1)}"
            lines.append(paint(f"{semantics}: {total}", "bold", colour))
            for rules, answers in grouped[semantics].items():
                lines += (f"  + {escaping.terminal(self._wording.answer(a))}" for a in answers)
                for rule in map(self._wording.titled, rules):
                    lines.append(paint(f"      through {escaping.terminal(rule)}", "dim", colour))
        return "\n".join(lines) + "\n"


class _Trials:
    """Answers one demand many times, with different rules, and collects the caveats."""

    def __init__(
        self,
        demand: Demand,
        budget: Budget,
        reason: Callable[[KnowledgeBase, RuleSemantics], Engine],
    ) -> None:
        self.caveats: list[str] = []
        self._demand, self._budget, self._reason = demand, budget, reason

    def read(self, engine: Engine) -> set[Answer]:
        facts = engine.facts(self._demand)
        self.caveats += facts.caveats
        return answers_in(facts)

    def answers(self, knowledge: KnowledgeBase, semantics: RuleSemantics) -> set[Answer]:
        return self.read(self._reason(knowledge, semantics))

    def trace(
        self, gained: set[Answer], knowledge: KnowledgeBase, rules: _Rules, semantics: RuleSemantics
    ) -> dict[Answer, _Rules]:
        """For each answer, a minimal subset of the rules with which it still follows."""
        names = KnowledgeBase(dict.fromkeys(map(Declaration, sorted(signature(rules))), "<rules>"))
        declared = knowledge.adding(names)

        @cache
        def follows(kept: frozenset[Rule]) -> set[Answer]:
            found = self.answers(declared.without(set(rules) - kept), semantics)
            self._budget.report("Tracing answers to rules", len(through), len(gained))
            return gained if None in found else gained & found

        through: dict[Answer, _Rules] = {}
        try:
            for answers, needed in _supports(gained, rules, follows):
                through.update(dict.fromkeys(answers, needed))
        except Stopped as stop:
            self.caveats.append(str(stop))
        return through


def _supports(
    wanted: set[Answer], rules: Sequence[Rule], follows: Callable[[frozenset[Rule]], set[Answer]]
) -> Iterator[tuple[set[Answer], _Rules]]:
    """For the `wanted` answers, minimal sets of the rules, each with the answers that it yields.

    `follows` gives the wanted answers that a set of rules yields. Binary search finds the shortest
    prefix of the rules that yields an answer. The last rule of that prefix is needed, and the
    search is repeated among the rules before it. Answers are searched for together until a test
    tells them apart.
    """
    # An entry has answers, the rules known to be needed, and bounds on the length of the prefix.
    stack: list[tuple[set[Answer], _Rules, int, int]] = [(wanted, (), 0, len(rules))]
    while stack:
        answers, needed, low, high = stack.pop()
        if not answers:
            continue
        if high == 0:
            yield answers, needed
        elif low == high:
            stack.append((answers, (rules[high - 1], *needed), 0, high - 1))
        else:
            middle = (low + high) // 2 if low else 0
            early = answers & follows(frozenset([*rules[:middle], *needed]))
            stack += [(answers - early, needed, middle + 1, high), (early, needed, low, middle)]


def _sorted(answers: set[Answer]) -> list[Answer]:
    return [None] if None in answers else [*sorted(filter(None, answers))]
