"""Candidates as answer sets of the cases that the lower bound leaves open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from elasp.asp import Atoms, Solver, encoding, facts
from elasp.asp.solver import Function
from elasp.budget import Budget
from elasp.datalog.builtins import Builtins
from elasp.datalog.database import Database, Table, atom_of, column
from elasp.datalog.joins import atom_text, spelt
from elasp.datalog.rules import HornRule, able_to_fire, affected, needed
from elasp.datalog.text import ProgramText, in_plain_datalog, predicate, rows_shown
from elasp.inference.plan.planner import Plan
from elasp.inference.plan.translation import Translation
from elasp.inference.search.admission import Admissions
from elasp.inference.search.choices import EQUATING, choice, equating
from elasp.inference.search.greedy import complete_greedily, exceeds_a_bound
from elasp.normalize.atoms import CLASH, INDIVIDUAL, SAME, UNEQUAL, Atom, Clause, Relation, Sort, X
from elasp.normalize.normal_form import NormalForm

Rows = dict[Relation, Table]
"""Some rows of some relations."""


def open_choices(form: NormalForm, plan: Plan, certain: Database) -> list[Relation]:
    """The relations that a choice adds to. With none, the lower bound is the only candidate."""
    fired = (d for d in plan.disjunctions if certain[d.instance.relation])
    relations = [rule.head.relation for disjunction in fired for rule in disjunction.as_rules()]
    return [*relations, SAME] if exceeds_a_bound(form, plan, certain) else relations


class Candidate(NamedTuple):
    """A database that satisfies the program, and the answers that it has beyond the lower bound."""

    model: Database
    answers: Rows


class Search:
    """The answer sets of one plan. Only the rules that a choice can affect are ground.

    `prerequisites` must be in the lower bound before the first answer set is asked for.
    """

    def __init__(
        self,
        form: NormalForm,
        plan: Plan,
        certain: Database,
        builtins: Builtins,
        translation: Translation,
        admissions: Admissions,
        budget: Budget,
    ) -> None:
        self._form, self._plan, self._certain, self._builtins = form, plan, certain, builtins
        self._translation, self._admissions, self._budget = translation, admissions, budget
        choices = [rule for disjunction in plan.disjunctions for rule in disjunction.as_rules()]
        rules = able_to_fire([*plan.rules, *choices], lambda relation: bool(certain[relation]))
        rules = needed((rule for rule in rules if rule.head.relation not in plan.fired), plan.goals)
        self.prerequisites = list(dict.fromkeys(r for rule in rules for r in rule.reads))

        self._open = affected(rules, open_choices(form, plan, certain))
        for deferred in form.clauses.deferred:
            if deferred.requests in self._open:
                form.weakening.misses_cases(deferred.origin)
        self._is_equating = any(relation.sort in EQUATING for relation in self._open)
        self._shared: dict[Relation, set[int]] = {}
        if self._is_equating:
            derived = {*self.prerequisites, *(rule.head.relation for rule in rules)}
            plain = [part for rule in rules for part in in_plain_datalog(rule)]
            shared = _joined_places(plain, plan.asked, derived)
            self._shared = {r: shared[r] for r in shared if r in derived or certain[r]}
            self._open = affected(rules, [*self._open, *self._shared, SAME])
        live = set(rules)
        self._disjunctions = [d for d in plan.disjunctions if not live.isdisjoint(d.as_rules())]
        self._rules = [
            rule for rule in live.difference(choices) if not self._open.isdisjoint(rule.reads)
        ]
        self._rules.sort(key=lambda rule: rule[:2])
        self._shown = [r for r in dict.fromkeys([*plan.goals, *self._shared]) if r in self._open]
        self._solver: Solver | None = None
        self._unproved: Rows | None = None
        self._step = 0
        self._stated: set[str] = set()
        self.is_exhaustive = True
        """Whether every model has its answer set."""

    def candidate(self, unproved: Rows | None) -> Candidate | None:
        """A candidate in which some `unproved` row is false, or any candidate if that is None.

        Gives None if there is no such candidate. Of its answers, only the unproved ones need be
        listed.
        """
        while True:
            solver = self._solver or self._ground()
            if unproved and unproved != self._unproved:
                self._demand_countermodel(solver, unproved)
            answer = solver.solve()
            if answer and (pending := answer["pending"]):
                if merged := self._by_merging(answer, unproved):
                    return merged
                solver.assign("admitted_only", 0, True)
                answer = solver.solve()
                solver.assign("admitted_only", 0, False)
                if answer is None:
                    self._admissions.require(pending)
                    if self.is_exhaustive:
                        self._solver = None
                        continue
            if answer is None:
                return None
            chosen = self._chosen(answer)
            answers = {r: rows for r, rows in chosen.items() if r in self._plan.asked}
            return Candidate(self._certain.assuming(chosen), answers)

    def _by_merging(self, answer: Atoms, unproved: Rows | None) -> Candidate | None:
        """The candidate for an answer set with equalities not ground, if Datalog finds one."""
        chosen, taken = self._chosen(answer), {SAME}
        for disjunction in self._disjunctions:
            relations = {rule.head.relation for rule in disjunction.as_rules()}
            taken |= set() if SAME in relations else relations  # A merge may settle those.
        model = self._certain.assuming({r: rows for r, rows in chosen.items() if r in taken})
        if not complete_greedily(self._form, self._plan, model, self._builtins, self._budget):
            return None
        if unproved is None:
            certain = self._certain
            rows = {r: certain.canonical(r, set(model.expanded(r))) for r in self._plan.asked}
            return Candidate(model, {r: table - certain[r] for r, table in rows.items()})
        true = {
            r: {row for row in rows if atom_of(r, row) in model} for r, rows in unproved.items()
        }
        return None if true == unproved else Candidate(model, true)

    def exclude(self, lemmas: Iterable[Clause]) -> None:
        """Add lemmas to the running solver as constraints, which needs no new grounding.

        A constraint cannot derive a lemma's head, so some answer sets may be lost. The search is
        then no longer exhaustive: candidates still count, but finding none proves nothing.
        """
        assert self._solver
        program = ProgramText(self._certain, self._builtins, lambda _: False)
        for lemma in lemmas:
            rules, disjunction = self._translation.of_clause(lemma)
            for rule in rules:
                alternatives = disjunction.alternatives if disjunction else [(rule.head,)]
                heads = [atoms[0] for atoms in alternatives]
                tests = [UNEQUAL.of(*atom.terms) for atom in heads if atom.relation == SAME]
                body = [self._literal(program, atom) for atom in (*rule.body, *tests)]
                body += (f"not {self._literal(program, atom)}" for atom in heads)
                if rule.head.relation.sort != Sort.KEY:
                    program.add_text(f":- {', '.join(body)}.\n")
        self._solver.ground(*program.texts(stated=self._stated))
        self._stated |= program.predicates
        self.is_exhaustive = False

    def _literal(self, program: ProgramText, atom: Atom) -> str:
        terms = [self._certain.find(term) for term in atom.terms]
        if atom.relation == UNEQUAL:
            return " != ".join(map(spelt, terms))
        return atom_text("same", terms) if atom.relation == SAME else program.atom(atom)

    def _chosen(self, answer: Atoms) -> Rows:
        rows = {r: set(rows_shown(answer, predicate(r), r.arity)) for r in self._shown}
        rows[SAME] = set(answer["same"])
        return {relation: table for relation, table in rows.items() if table}

    # ---- The program

    def _ground(self) -> Solver:
        self._budget.report("Grounding the open cases")
        program = ProgramText(self._certain, self._builtins, lambda r: r not in self._open)
        for rule in self._rules:
            for plain in in_plain_datalog(rule, *self._component_roots(rule)):
                program.add_rule(plain)
        for index, disjunction in enumerate(self._disjunctions):
            program.add_text(choice(disjunction, f"takes{index}", program.atom))
        program.add_text(f":- {program.atom(CLASH.of())}.\n#show.\n")
        for relation in self._shown:
            if relation.sort not in (*EQUATING, Sort.CLASH):
                program.add_text(_showing_unless_fact(program.atom(relation.general())))
                if relation in self._plan.asked:
                    atom = program.atom(relation.general())
                    program.add_text(f"#heuristic {atom} : open_{atom}. [2, false]\n")
        if self._is_equating:
            self._add_equality(program)

        admission = self._admissions.begin(self._certain.find)
        functions: dict[str, Function] = {
            "call": self._builtins.call,
            "admit": admission.admit,
        }
        terms = self._form.terms
        solver = Solver(
            "--heuristic=Domain",
            "--sign-def=neg",
            # Probing finds what holds by cases in one pass. Search would start anew for each fact.
            *["--lookahead=atom,1"] * (not self._is_equating),
            budget=self._budget,
            functions=functions,
            may_explode=program.may_explode(len(terms.individuals) + len(terms.values)),
        )
        solver.ground_pieces(program.texts())
        self._solver, self._unproved, self._stated = solver, None, program.predicates
        return solver

    def _component_roots(self, rule: HornRule) -> list[Relation]:
        """For a rule that finds connected components, the nodes that are in none yet.

        Only those need to start a component of their own.
        """
        if (component := rule.head.relation).sort != Sort.COMPONENT:
            return []
        roots = self._translation.auxiliaries.relation(("roots", component), 1)
        placed = column(self._certain[component], 2, 0)
        self._certain[roots].update(
            {*self._certain[INDIVIDUAL], *self._form.terms.values}.difference(placed)
        )
        return [roots]

    def _add_equality(self, program: ProgramText) -> None:
        certain, form = self._certain, self._form
        program.add_text(encoding("equality", "lazy_equality", "counting"))
        program.add_table("individual", 1, certain[INDIVIDUAL])
        program.add_table("opaque", 1, form.terms.opaque)
        groups = [(i, certain.find(x)) for i, group in enumerate(form.different) for x in group]
        program.add_table("distinct", 2, groups)
        for relation in self._plan.goals:
            if relation.sort in EQUATING:
                program.add_relation(relation)
                program.add_text(equating(relation, form.concepts))
        # An equality that is one of several alternatives is the last resort.
        same = program.atom(SAME.general())
        program.add_text(f"#external open_{same} : {same}, not {same}. [true]\n")
        program.add_text(f"#heuristic {same} : open_{same}. [3, false]\n")
        for relation, places in self._shared.items():
            # Labels are cheap to share, and show most of the equalities that are impossible.
            equal = "same" if relation.arity == 1 else "merged"
            atom, other = relation.general(), X - relation.arity
            for place in sorted(places):
                copy = program.atom(atom.replacing({atom.terms[place]: other}))
                pair = atom_text(equal, (atom.terms[place], other))
                program.add_text(f"{copy} :- {pair}, {program.atom(atom)}.\n")
        program.note_join(3)

    def _demand_countermodel(self, solver: Solver, unproved: Rows) -> None:
        """Require some of the rows to be false, and have the solver try to make them all false."""
        if self._unproved:
            solver.assign("refuting", self._step, False)
        self._step += 1
        self._unproved = unproved
        texts = [encoding("countermodel")]
        for relation, rows in unproved.items():
            terms, name = relation.general().terms, f"unproved{self._step}_{predicate(relation)}"
            atom = atom_text("same" if relation == SAME else predicate(relation), terms)
            candidate = atom_text(name, terms)
            texts.append(facts(name, sorted(rows)) if terms else f"{candidate}.")
            texts.append(f"refuted(step) :- {candidate}, not {atom}.\n")
            texts.append(f"#heuristic {atom} : {candidate}, refuting(step). [4, false]\n")
        solver.ground(*texts, step=self._step)
        solver.assign("refuting", self._step, True)


def _showing_unless_fact(atom: str) -> str:
    """ASP that shows the true instances of an atom, except those that are facts.

    The grounder drops the condition `a, not a` where a is a fact, and keeps it otherwise. So the
    external exists just for the instances that are open.
    """
    return (
        f"#external open_{atom} : {atom}, not {atom}. [true]\n#show {atom} : open_{atom}, {atom}.\n"
    )


def _joined_places(
    rules: Sequence[HornRule], asked: Collection[Relation], derived: Collection[Relation]
) -> Mapping[Relation, set[int]]:
    """The places at which equal individuals must stand in the same rows.

    A link need not be copied where a rule only joins it to classes, for those are shared already.
    """
    places: dict[Relation, set[int]] = {r: set(range(r.arity)) for r in sorted(asked)}
    for relation in sorted(derived):
        if relation.sort in (Sort.KEY, Sort.COUNTED):
            places[relation] = set(range(relation.arity - 1))
    for rule in rules:
        wide = Counter(
            term for atom in rule.lookups if atom.relation.arity > 1 for term in atom.terms
        )
        for relation, terms in rule.lookups:
            joined = (
                p for p, term in enumerate(terms) if term >= 0 or wide[term] > 1 or len(terms) == 1
            )
            places.setdefault(relation, set()).update(joined)
    return {r: own for r, own in places.items() if own and r not in (SAME, INDIVIDUAL)}
