"""The least model of a Datalog program, stratum by stratum.

clingo evaluates the joins and the recursion. Between its runs, Python copies and projects tables,
calls built-ins in bulk, finds connected components and merges equal individuals.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from elasp.asp import Atoms, Solver
from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database
from elasp.datalog.equality import Equality
from elasp.datalog.maintenance import Changes, Maintainer, TooMuchWork
from elasp.datalog.rules import HornRule, able_to_fire, affected, by_head, needed
from elasp.datalog.scans import scan
from elasp.datalog.text import ProgramText, in_plain_datalog, predicate, rows_shown
from elasp.normalize.atoms import CLASH, SAME, Relation, Sort, variables
from elasp.structures.components import strong_components

if TYPE_CHECKING:
    from concurrent.futures import Executor

SHARE_FROM = 20_000
"""The rows that independent strata must read in all, for an executor to be worth using."""


class Stratum(NamedTuple):
    """Relations that depend on each other, their rules, and the other relations that these read."""

    relations: frozenset[Relation]
    rules: list[HornRule]
    inputs: frozenset[Relation]
    needs_clingo: bool

    @property
    def is_copy(self) -> bool:
        """Whether its rules only select and project."""
        return all(rule.is_copy for rule in self.rules)


def strata(rules: Sequence[HornRule]) -> list[Stratum]:
    """The strata of a program, each after those that it reads."""
    definitions = by_head(rules)
    reads = {head: [r for rule in own for r in rule.reads] for head, own in definitions.items()}
    found = []
    for component in strong_components(reads):
        own = [rule for relation in component for rule in definitions[relation]]
        read = frozenset(r for relation in component for r in reads[relation])
        is_recursive = not read.isdisjoint(component)
        needs_clingo = any(len(r.reads) > 1 or (is_recursive and not r.is_copy) for r in own)
        found.append(Stratum(frozenset(component), own, read.difference(component), needs_clingo))
    return found


class Evaluator:
    """Derives rows into one database. A rule is not applied again until its body has new rows.

    >>> from elasp.normalize.atoms import X, Y, Z, link
    >>> from elasp.normalize.normal_form import NormalForm
    >>> parent, grandparent, form = link(0), link(2), NormalForm([])
    >>> tables = Database(lambda relation: [(1, 2), (2, 3)] if relation == parent else [])
    >>> rule = HornRule(grandparent.of(X, Z), (parent.of(X, Y), parent.of(Y, Z)))
    >>> evaluator = Evaluator(tables, Equality(tables, form.terms, []), Builtins(form), Budget())
    >>> evaluator.evaluate([rule], [grandparent]), tables[grandparent]
    (True, {(1, 3)})
    """

    def __init__(
        self,
        database: Database,
        equality: Equality,
        builtins: Builtins,
        budget: Budget,
        executor: Executor | None = None,
    ) -> None:
        self._database, self._equality, self._builtins = database, equality, builtins
        self._budget, self._executor = budget, executor
        self._applied: dict[HornRule, list[int]] = {}
        self._maintainer = Maintainer(database, builtins, budget)

    def evaluate(self, rules: Iterable[HornRule], goals: Collection[Relation]) -> bool:
        """Derive all rows of the goals. False if the rules clash.

        Whenever it is stopped, the rows so far are true.
        """
        database = self._database
        rules = needed(rules, goals)
        rules = needed(able_to_fire(rules, lambda relation: bool(database[relation])), goals)
        self._extend(rules)
        equating = [SAME, *(relation for relation in goals if relation.sort == Sort.KEY)]
        program = waiting = strata(rules)
        while not (database[CLASH] or self._equality.is_contradictory):
            waiting = self._scan_ready(waiting)
            if self._equality.enforce(equating):
                waiting = program
            elif waiting:
                self._budget.report("Deriving facts", len(program) - len(waiting), len(program))
                batch = self._next_batch(waiting)
                self._run(batch)
                waiting = [stratum for stratum in waiting if stratum.relations not in batch]
            else:
                return not (database[CLASH] or self._equality.is_contradictory)
        return False

    def insert(self, rows: Changes, new_rules: Sequence[HornRule] = ()) -> None:
        """Add some rows and rules.

        If little follows from them, that is derived at once. Otherwise the next `evaluate` does it.
        """
        current = [rule for rule in self._applied if self._is_applied(rule) and _is_joinable(rule)]
        try:
            self._maintainer.insert(current, rows, new_rules)
        except TooMuchWork:
            self._applied |= {rule: [] for rule in current}
            for relation, table in rows.items():
                self._database[relation].update(table)
        else:
            self._applied |= {rule: self._state(rule) for rule in (*current, *new_rules)}

    def retract(self, rows: Changes, is_stated: Callable[[Relation, Any], bool]) -> bool:
        """Remove rows, and what follows only from them. If False, the database is of no use."""
        if not all(map(_is_joinable, self._applied)):
            return False
        current = [rule for rule in self._applied if self._is_applied(rule)]
        try:
            saved = self._maintainer.retract(self._applied, rows, is_stated)
        except TooMuchWork:
            return False
        self._applied = {rule: [] for rule in self._applied} | {r: self._state(r) for r in current}
        self._equality.forget()
        self.insert(saved)
        return True

    def _extend(self, rules: Sequence[HornRule]) -> None:
        """Treat new rules for relations that were derived before, such as lemmas, as a change.

        That is cheaper than running clingo again on all that reads those relations.
        """
        known = {r for rule in self._applied for r in (rule.head.relation, *rule.reads)}
        unapplied = (rule for rule in rules if rule not in self._applied and _is_joinable(rule))
        if new_rules := needed(unapplied, sorted(known)):
            self.insert({}, new_rules)

    def copy_only(self, rules: Iterable[HornRule], goals: Collection[Relation]) -> None:
        """Derive what needs no join and no built-in. This is quick, and heeds no time limit."""
        for stratum in strata(needed((rule for rule in rules if rule.is_copy), goals)):
            self._scan(stratum.rules)

    def _state(self, rule: HornRule) -> list[int]:
        """The sizes of what a rule reads. While they stay the same, it can derive nothing new."""
        return [self._database.merges, *(len(self._database[r]) for r in rule.reads)]

    def _is_applied(self, rule: HornRule) -> bool:
        return self._applied.get(rule) == self._state(rule)

    def _scan_ready(self, waiting: list[Stratum]) -> list[Stratum]:
        """Evaluate each stratum whose inputs are finished and that has no join. Gives the rest."""
        rest: list[Stratum] = []
        unfinished: set[Relation] = set()
        for stratum in waiting:
            is_ready = unfinished.isdisjoint(stratum.inputs)
            if is_ready and not stratum.needs_clingo:
                self._scan(stratum.rules)
            elif not (is_ready and all(map(self._is_applied, stratum.rules))):
                rest.append(stratum)
                unfinished |= stratum.relations
        return rest

    def _scan(self, rules: Sequence[HornRule]) -> None:
        database = self._database
        while due := [rule for rule in rules if not self._is_applied(rule)]:
            for rule in due:
                state = self._state(rule)
                rows = scan(rule, database, self._builtins, self._budget)
                if rows is not (table := database[rule.head.relation]):
                    table.update(list(rows) if rule.head.relation in rule.reads else rows)
                self._applied[rule] = state

    def _next_batch(self, waiting: list[Stratum]) -> dict[frozenset[Relation], Stratum]:
        """As many strata as one run of clingo can take, so that few rows travel there and back.

        Strata whose rules have at most two variables go first. These are mostly the terminology's,
        and are linear in the data. So if a wider rule exceeds the time limit, their results are
        still there.
        """
        for widest in (2, math.inf):
            batch: dict[frozenset[Relation], Stratum] = {}
            in_batch: set[Relation] = set()
            blocked: set[Relation] = set()
            for stratum in waiting:
                if (
                    blocked.isdisjoint(stratum.inputs)
                    and (stratum.needs_clingo or stratum.is_copy)
                    and all(len(variables(*rule.body)) <= widest for rule in stratum.rules)
                    and in_batch.isdisjoint(self._ranked_inputs(stratum))
                ):
                    batch[stratum.relations] = stratum
                    in_batch |= stratum.relations
                else:
                    blocked |= stratum.relations
            if batch:
                return batch
        raise AssertionError("the first stratum that waits is always ready")

    def _ranked_inputs(self, stratum: Stratum) -> Iterator[Relation]:
        """The relations whose values a stratum compares. They must be finished to be ranked."""
        for rule in stratum.rules:
            compared = variables(*filter(self._builtins.operator, rule.body))
            yield from (a.relation for a in rule.lookups if not set(a.terms).isdisjoint(compared))

    def _run(self, batch: dict[frozenset[Relation], Stratum]) -> None:
        """clingo gets the joins and the copies that feed them, and shows what the joins derive."""
        rules = [rule for stratum in batch.values() for rule in stratum.rules]
        changing = affected(rules, (r.head.relation for r in rules if not self._is_applied(r)))
        due = [r for r in rules if not (self._is_applied(r) and changing.isdisjoint(r.reads))]
        joins = [rule for rule in due if not rule.is_copy]
        feeding = needed(due, (relation for rule in joins for relation in rule.reads))
        parts = self._split(list(dict.fromkeys([*joins, *feeding])))
        shown = {rule.head.relation for rule in joins}
        for part, answer in zip(parts, self._answers(parts, shown), strict=True):
            for relation in shown.intersection(rule.head.relation for rule in part):
                rows = rows_shown(answer, predicate(relation), relation.arity)
                self._database[relation].update(rows)
        for stratum in strata([rule for rule in rules if rule.is_copy]):
            self._scan(stratum.rules)
        self._applied |= {rule: self._state(rule) for rule in joins}

    def _split(self, rules: list[HornRule]) -> list[list[HornRule]]:
        """The rules in parts that share no derived relation, if an executor can take those."""
        size = sum(len(self._database[relation]) for rule in rules for relation in rule.reads)
        if not self._executor or size < SHARE_FROM:
            return [rules] * bool(rules)
        definitions = by_head(rules)
        beside: dict[Relation, list[Relation]] = {head: [] for head in definitions}
        for rule in rules:
            for relation in filter(beside.__contains__, rule.reads):
                beside[relation].append(rule.head.relation)
                beside[rule.head.relation].append(relation)
        groups = strong_components(beside)
        return [[rule for head in group for rule in definitions[head]] for group in groups]

    def _answers(self, parts: list[list[HornRule]], shown: set[Relation]) -> list[Atoms]:
        programs = [self._text(part, shown) for part in parts]
        terms = self._builtins.terms
        universe = len(terms.individuals) + len(terms.values)
        if self._executor and len(parts) > 1 and not any(p.has_calls for p in programs):
            from elasp.executors import results

            limit = self._budget.remaining
            tasks = [(list(p.texts()), p.may_explode(universe), limit) for p in programs]
            return results(self._executor, _least_model, tasks, self._budget, "Deriving facts")
        answers = []
        for program in programs:
            functions = {"call": self._builtins.call}
            may_explode = program.may_explode(universe)
            solver = Solver(budget=self._budget, functions=functions, may_explode=may_explode)
            answers.append(_only_answer(solver, program.texts()))
        return answers

    def _text(self, rules: list[HornRule], shown: set[Relation]) -> ProgramText:
        derived = dict.fromkeys(rule.head.relation for rule in rules)
        program = ProgramText(self._database, self._builtins, lambda r: r not in derived)
        for rule in rules:
            for plain in in_plain_datalog(rule):
                program.add_rule(plain)
        program.add_text("#show.\n")
        for relation in filter(shown.__contains__, derived):
            program.add_text(f"#show {predicate(relation)}/{relation.arity or 1}.\n")
        return program


def _is_joinable(rule: HornRule) -> bool:
    return rule.head.relation.sort != Sort.COMPONENT


def _least_model(texts: list[str], may_explode: bool, seconds: float) -> Atoms:
    budget = Budget(seconds if math.isfinite(seconds) else None)
    return _only_answer(Solver(budget=budget, may_explode=may_explode), texts)


def _only_answer(solver: Solver, texts: Iterable[str]) -> Atoms:
    solver.ground_pieces(texts)
    answer = solver.solve()
    assert answer is not None, "a clash is an atom, so Datalog always has its one answer set"
    return answer
