"""Certain answers: clingo proposes answer sets, and the tableau checks that they are models.

A failed check yields clauses that the axioms entail, and the program is ground again with them.
An atom is certain once no answer set without it is left.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from elasp.asp import Atoms
from elasp.asp.functions import Functions
from elasp.asp.program import Program, Question
from elasp.asp.rationing import Ration
from elasp.asp.saturation import seed
from elasp.asp.tables import head_concepts
from elasp.errors import Stopped
from elasp.inference.examination import Examination
from elasp.inference.kinds import Census, Finding, Kind, KindTest, Labels, census
from elasp.inference.part import Part
from elasp.normalize.clauses import HOLDS, LINK, SAME, Atom, Clause, Relation, relations_read
from elasp.normalize.concepts import NOMINAL
from elasp.normalize.graphs import reachable
from elasp.normalize.normal_form import NormalForm
from elasp.tableau.search import Context

KINDS_FROM = 300
"""With fewer individuals, one tableau over them all is as quick, and needs no new grounding."""
_ROUNDS_OF_KINDS = 8


class Consequences:
    """What a normal form entails together with some clauses."""

    def __init__(
        self, form: NormalForm, context: Context, functions: Functions, clauses: Sequence[Clause]
    ) -> None:
        self.clauses = list(clauses)
        self.lemmas: dict[Clause, None] = {}
        self.idle_lemmas: set[Clause] = set()
        self.is_seeded = False
        self.proved: dict[Relation, dict[Atom, None]] = defaultdict(dict)
        """In the order of their proof, which is much quicker to sort than that of a set."""
        self._form, self._context, self._functions = form, context, functions
        self._settled: set[Relation] | None = None
        self._is_inconsistent = False
        self._guarded = frozenset(r for r in relations_read(clauses) if r[0] != HOLDS)
        if clauses:
            self._guarded |= {(SAME, 0)}

        self._program: Program | None = None
        self._ration = Ration(form.same)
        self._by_kind = len(form.terms.individuals) >= KINDS_FROM
        self._by_part = not self._by_kind
        self._listed: list[Atom] = []
        self._rounds = 0
        self._only_census: Census | None = None
        self._findings: dict[Kind, Finding] = {}
        self._nominals: Labels = {}
        self._part: Part | None = None

    def settle(self, relations: Iterable[Relation] = ()) -> bool:
        """Put all certain atoms of the relations in `proved`. False if there is no model."""
        wanted = frozenset(relations).difference(self._settled or ())
        if self._is_inconsistent or (self._settled is not None and not wanted):
            return not self._is_inconsistent
        try:
            candidates = self._possible(wanted, None)
            self._is_inconsistent = candidates is None
            while candidates:
                self._context.budget.report(f"Testing {len(candidates):,} possible facts")
                possible = self._possible(wanted, candidates)
                if possible is None:
                    self._prove(candidates)
                    break
                candidates &= possible
        except BaseException as interruption:
            if self._program and isinstance(interruption, Stopped):
                self._prove(self._program.known(wanted))
            self._program = self._part = None
            raise
        self._settled = {*wanted, *(self._settled or ())}
        return not self._is_inconsistent

    def _possible(
        self, relations: frozenset[Relation], doubted: set[Atom] | None
    ) -> set[Atom] | None:
        """The unproved atoms of a model, in which a doubted one is false or newly explained."""
        while True:
            if self._program is None:
                self._program, self._only_census = self._ground(), None
            if doubted is None:
                self._prove(self._program.passive.atoms(relations))
            question = self._question(relations)
            answer = self._program.solve(question, doubted or ())
            if answer is None:
                return None
            if answer["pending"]:
                self._ration.extend(answer["pending"])
                self._program = None
                continue
            program = self._program
            if self._listed is not program.facts:
                self._listed = program.facts
                self._prove(program.facts)
            chosen = [atom for atom in answer["chosen"] if atom[:2] in relations]
            if not answer["choosing"]:
                self._prove(chosen)

            lemmas, entangled = self._check_kinds(answer, relations)
            if lemmas:
                self._learn(lemmas)
            elif not entangled:
                return self._unproved(chosen)
            elif not self._by_part:
                self._by_part = True
            else:
                true = {*program.facts, *answer["chosen"]}
                part = self._part_around(entangled, true)
                inside = self._examine(part, true, answer["concluded"], relations, doubted)
                if inside is not None:
                    outside = (a for a in chosen if a[0] == HOLDS or a[2] not in part.roots)
                    return self._unproved([*inside, *outside])

    def _ground(self) -> Program:
        form, budget = self._form, self._context.budget
        if not self.is_seeded:
            seed(form.terminology, [*form.initial_concepts, *head_concepts(self.clauses)], budget)
            self.is_seeded = True
        clauses = [*self.clauses, *self.lemmas]
        return Program(form, clauses, self._functions, budget, ration=self._ration)

    def _question(self, relations: frozenset[Relation]) -> Question:
        needs = self._only_census is None
        if self._by_part:
            relations |= self._guarded
            if self._by_kind:
                roles = self._form.roles
                properties = set(range(0, 2 * len(roles.properties), 2)) - roles.data
                relations |= {(SAME, 0), *((LINK, property) for property in properties)}
        return Question(relations, needs, needs and self._by_kind, self._by_part)

    def _check_kinds(
        self, answer: Atoms, relations: frozenset[Relation]
    ) -> tuple[list[Clause], list[int]]:
        """The lemmas that the kinds call for, and the individuals that no kind can vouch for."""
        if not self._by_kind:
            return [], answer.column("unmet") + answer.column("unsure")
        kinds, nominals = found = self._only_census or census(answer)
        entangled = answer.column("unsure")
        if not answer["choosing"] and not entangled:
            self._only_census = found
        if nominals != self._nominals:
            self._findings, self._nominals = {}, nominals
        read = {symbol for kind, symbol in relations | self._guarded if kind == LINK}
        lemmas: list[Clause] = []
        beside_nominals: list[int] = []
        for index, (kind, individuals) in enumerate(kinds.items()):
            self._context.budget.report("Checking kinds of individual", index, len(kinds))
            if kind not in self._findings:
                self._findings[kind] = KindTest(self._form, self._context, kind, nominals).finding()
            finding = self._findings[kind]
            if finding.lemmas and self._rounds < _ROUNDS_OF_KINDS:
                lemmas += finding.lemmas
            elif finding.lemmas or finding.entangled or not read.isdisjoint(finding.touched):
                entangled += individuals
            elif finding.relies_on_nominals:
                beside_nominals += individuals
        self._rounds += bool(lemmas)
        # A part holds the nominals, and is free to give them other types.
        return lemmas, entangled and entangled + beside_nominals

    def _part_around(self, individuals: list[int], true: set[Atom]) -> Part:
        """The individuals, the nominals, and all that the answer set connects to them."""
        form = self._form
        members: Collection[int] = form.terms.individuals.values()
        if self._by_kind:
            neighbours: dict[int, list[int]] = defaultdict(list)
            pairs = [atom[2:] for atom in true if atom[0] in (SAME, LINK)]
            for one, other in pairs + [(x, y) for x, _, y in form.links]:
                if other not in form.terms.values:
                    neighbours[one].append(other)
                    neighbours[other].append(one)
            closure = form.terminology.closure(
                [*form.asserted_concepts, *head_concepts(self.clauses)]
            )
            keys = (form.concepts.key[c] for c in closure if form.concepts.kind[c] == NOMINAL)
            nominals = [key for key in keys if isinstance(key, int)]
            members = reachable([*individuals, *nominals], neighbours.__getitem__)
        if self._part is None or self._part.roots.keys() != set(members):
            self._part = Part(form, self._context, members)
        return self._part

    def _examine(
        self,
        part: Part,
        true: set[Atom],
        concluded: list[Atom],
        relations: frozenset[Relation],
        doubted: set[Atom] | None,
    ) -> set[Atom] | None:
        self._context.budget.report(f"Checking {len(part.roots):,} individuals together")
        concluded = sorted(atom for atom in concluded if atom[2] in part.roots)
        examination = Examination(part, true, concluded, self._guarded)
        proved = {atom for relation in relations for atom in self.proved[relation]}
        try:
            possible = examination.possible(relations, doubted, proved)
        finally:
            units = [c for c in examination.lemmas if not c.body and len(c.head) == 1]
            self._prove(clause.head[0][0] for clause in units)
        # What no rule reads need not go back to clingo, which is never asked about it again.
        idle = {clause for clause in units if clause.head[0][0][:2] not in self._guarded}
        self._learn([clause for clause in examination.lemmas if clause not in idle])
        self.idle_lemmas |= idle
        return possible

    def _learn(self, lemmas: list[Clause]) -> None:
        if lemmas:
            assert not all(lemma in self.lemmas for lemma in lemmas), "an answer set broke a lemma"
            self.lemmas |= dict.fromkeys(lemmas)
            self._program = None

    def _prove(self, atoms: Iterable[Atom]) -> None:
        for atom in atoms:
            self.proved[atom[:2]][atom] = None

    def _unproved(self, atoms: Iterable[Atom]) -> set[Atom]:
        return {atom for atom in atoms if atom not in self.proved[atom[:2]]}
