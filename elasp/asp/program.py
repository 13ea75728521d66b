"""The program whose answer sets are the candidate models over the named individuals."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from elasp.asp.functions import Functions
from elasp.asp.joins import as_tuple, congruence, shared_joins
from elasp.asp.passive import PassiveLinks, can_equate
from elasp.asp.rationing import Ration
from elasp.asp.solver import Atoms, Function, Solver, encoding, facts
from elasp.asp.tables import Row, data_tables, head_concepts, named_individuals, schema_tables
from elasp.budget import Budget
from elasp.normalize.clauses import HOLDS, KNOWN, LINK, MEMBER, SAME, Atom, Clause, Relation
from elasp.normalize.normal_form import NormalForm

_NAMES = {MEMBER: "member", LINK: "link", SAME: "same", HOLDS: "holds"}
_ASKED = {MEMBER: "asked_class", LINK: "asked_property", HOLDS: "asked_predicate"}
_BROAD_FROM = 40
_RESCUE_SECONDS = 0.3


class Question(NamedTuple):
    """What to show of each answer set: some relations, and what the check by the tableau needs."""

    relations: frozenset[Relation]
    needs: bool = False
    kinds: bool = False
    conclusions: bool = False


class Source:
    """All that goes into the program of a normal form with these clauses.

    Unless it is to be `whole`, passive links stay out, as does an unused list of individuals.
    """

    def __init__(self, form: NormalForm, clauses: Sequence[Clause], *, whole: bool = False) -> None:
        self.clauses = clauses
        starts = [*form.initial_concepts, *head_concepts(clauses)]
        self.schema = schema_tables(form.terminology, form.terminology.closure(starts))
        self.is_equating = can_equate(form, self.schema, clauses)
        self.passive = PassiveLinks(form, self.schema, clauses)
        self.data = data_tables(form, self.schema, form.links if whole else self.passive.active)
        if not whole:
            self.data["member"] += self.passive.members()
            if not (clauses or self.schema["universal"] or self.is_equating):
                del self.data["individual"]
        self.may_choose = (
            bool(self.schema["option"])
            or any(limit > 1 for _, limit, _, _ in self.schema["at_most"])
            or any(len(clause.head) > 1 for clause in clauses)
        )
        # An encoding that cannot fire is left out, or clingo would index all the data for it.
        self.encodings = ["classes", "properties"]
        self.encodings += ["equality"] * (self.is_equating or bool(self.schema["at_most"]))
        self.encodings += ["values"] * bool(self.schema["value_trigger"])
        self.switches: list[str] = []
        if clauses:
            relations = {atom[0] for clause in clauses for atom in clause.body}
            self.encodings.append("rules")
            self.data["named"] = named_individuals(form)
            if SAME in relations:
                self.switches.append("compares.")
            if KNOWN in relations:
                self.switches.append("lists_values.")
                self.data["known"] = [(value,) for value in form.terms.values]


class Program:
    """Ground once, then asked and solved many times.

    A `horn` program leaves every disjunction open. All of its one answer set is certain. With a
    `ration`, an answer set that shows `pending` equalities lacks their consequences.
    """

    def __init__(
        self,
        form: NormalForm,
        clauses: Sequence[Clause],
        functions: Functions,
        budget: Budget,
        *,
        horn: bool = False,
        ration: Ration | None = None,
    ) -> None:
        budget.report("Grounding")
        source = Source(form, [c for c in clauses if len(c.head) < 2] if horn else clauses)
        self._may_choose = source.may_choose and not horn
        extras = ["new_values"] * bool(source.schema["tests"]) + ["cases"] * self._may_choose
        calls: dict[str, Function] = {"call": functions.call, "decide": functions.decide}
        self._admission = (
            ration.begin() if ration and self._may_choose and source.is_equating else None
        )
        if self._admission:
            calls["admit"] = self._admission.admit
            extras.append("rationing")
        self._solver = Solver(
            "--heuristic=Domain", "--sign-def=neg", budget=budget, functions=calls
        )
        if not horn:
            extras += ["needs"] + ["unsure"] * bool(
                form.terms.opaque or source.schema["uninterpreted"]
            )
        self._solver.ground(
            encoding(*source.encodings, *extras),
            *(facts(name, rows) for name, rows in (source.schema | source.data).items()),
            *source.switches,
            *shared_joins(source.clauses, form.clauses.calls),
            *congruence(clauses),
            "#show.",
        )
        self.passive = source.passive
        """Links that are true, but that no answer set shows."""
        self.facts: list[Atom] = []
        self._step = 0
        self._question: Question | None = None
        self._doubted: Collection[Atom] = ()
        self._switches: dict[str, int] = {}

    def solve(self, question: Question, doubted: Collection[Atom] = ()) -> Atoms | None:
        """An answer set. If atoms are `doubted`, at least one of them is false in it.

        Its atoms are `facts`, which all answer sets share, and those that it shows as `chosen`.
        """
        is_new = question != self._question
        if is_new:
            self._question = None
            # Not right after solving: the first change to a solved program has clingo tidy it up.
            if "asking" in self._switches:
                self._solver.assign("listing", self._switches["asking"], False)
            parts = ("question", "contingent") if self._may_choose else ("question",)
            self._switch("asking", parts, self._asked(question))
        if doubted != self._doubted:
            self._doubted = frozenset(doubted)
            self._switch("doubting", ("doubt",) if doubted else (), self._doubts(doubted))
        lists_all = is_new and self._is_broad(question)
        self._solver.assign("listing", self._switches["asking"], is_new)
        answer = self._search(lists_all)
        if is_new and answer is not None:
            chosen = set(answer["chosen"])
            atoms = answer["fact"]
            if answer.hidden:
                atoms += _among(question.relations, answer.hidden["member"], answer.hidden["link"])
                answer.hidden = None
            self.facts = [atom for atom in atoms if atom not in chosen]
            self._question = question
        return answer

    def known(self, relations: Collection[Relation]) -> Iterator[Atom]:
        """Some of what grounding alone has proved: all that a search cut short leaves."""
        members = self._solver.known("member", 2, _RESCUE_SECONDS)
        return _among(relations, members, self._solver.known("link", 3, _RESCUE_SECONDS))

    def _search(self, hidden_too: bool) -> Atoms | None:
        """An answer set with no pending equality, if there is one."""
        if self._admission and self._admission.has_refused:
            self._solver.assign("sparing", 0, True)
            if (answer := self._solver.solve(hidden_too=hidden_too)) is not None:
                return answer
            self._solver.assign("sparing", 0, False)
        return self._solver.solve(hidden_too=hidden_too)

    @staticmethod
    def _is_broad(question: Question) -> bool:
        """Whether it is quicker to read all atoms and pick than to have clingo show so many."""
        return len(question.relations) >= _BROAD_FROM

    def _switch(self, external: str, parts: Sequence[str], inputs: Iterable[str]) -> None:
        """Retire the last part of this sort, and ground the next."""
        if external in self._switches:
            self._solver.assign(external, self._switches.pop(external), False)
        if parts:
            self._step += 1
            self._solver.ground(encoding(*parts), *inputs, step=self._step)
            self._solver.assign(external, self._step, True)
            self._switches[external] = self._step

    def _asked(self, question: Question) -> Iterator[str]:
        if not self._is_broad(question):
            yield "narrow(step)."
        for relation, name in _ASKED.items():
            symbols = sorted(symbol for kind, symbol in question.relations if kind == relation)
            yield facts(name, [(self._step, symbol) for symbol in symbols])
        flags = question._asdict() | {"relations": False, "same": (SAME, 0) in question.relations}
        yield from (f"asked_{flag}(step)." for flag, is_set in flags.items() if is_set)

    def _doubts(self, doubted: Collection[Atom]) -> Iterator[str]:
        atoms = sorted(doubted)
        for relation, name in _NAMES.items():
            rows = [atom[1:] for atom in atoms if atom[0] == relation]
            if relation == HOLDS:
                yield from (f"doubted_holds(step, {row[0]}, {as_tuple(row[1:])})." for row in rows)
            else:
                yield facts(f"doubted_{name}", [(self._step, *row) for row in rows])


def _among(
    relations: Collection[Relation], members: Iterable[Row], links: Iterable[Row]
) -> Iterator[Atom]:
    """The rows of `member` and `link` that belong to the relations."""
    yield from [(MEMBER, concept, x) for x, concept in members if (MEMBER, concept) in relations]
    yield from [(LINK, role, x, y) for x, role, y in links if (LINK, role) in relations]
