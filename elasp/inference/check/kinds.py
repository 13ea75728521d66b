"""The check of a candidate model, once for each kind of individual.

A candidate holds all that the Horn rules derive about named individuals. The tableau *completes* an
individual by deciding its disjunctions and giving it unnamed successors. A completion is *harmless*
if it adds nothing to a named neighbour, and nothing that a rule reads. If every individual has a
harmless completion, then together they make a model.

If a completion is not harmless, the atoms to blame are forbidden and the tableau tries again. When
no completion is left, its clash is a lemma that the candidate breaks. For example, let a be in A ⊔
B, with A ⊑ C and B ⊑ C, and let a rule read C. The first completion adds A and C, so C is
forbidden. Now both cases clash, and the lemma is (A ⊔ B)(x) → C(x).

Individuals start in large groups, which split only where a completion suits some members and not
others. This is abstraction refinement (Glimm, Kazakov and Tran, AAAI 2017).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from elasp.datalog.database import Database
from elasp.inference.check.abstraction import Abstraction, partition
from elasp.inference.check.completion import Completer, Completion, Kind, Neighbour, Refutation
from elasp.inference.check.neighbourhoods import Absences
from elasp.inference.plan.planner import Plan
from elasp.inference.plan.translation import Translation
from elasp.normalize.atoms import SAME, Atom, Clause, Sort, X, member, variables
from elasp.normalize.concepts import AT_LEAST, AT_MOST, ONLY, TOP
from elasp.normalize.normal_form import NormalForm
from elasp.structures.memo import Memo
from elasp.tableau.search import Context

COMMON_FROM = 8
"""Once so many kinds have given one lemma, others that it applies to wait for the next round."""


class CheckResult(NamedTuple):
    """What a check found. With no lemmas and no `entangled` individuals, the candidate passed.

    The completions of `entangled` individuals depend on each other, so those must be checked
    together. If there are any, those `beside_nominals` must be checked with them.
    """

    lemmas: dict[Clause, None]
    entangled: set[int]
    beside_nominals: set[int]


class KindChecker:
    """Checks candidate models of one normal form. It keeps what the tableau has found."""

    def __init__(
        self, form: NormalForm, context: Context, translation: Translation, certain: Database
    ) -> None:
        self._form, self._context = form, context
        self._translation, self._certain = translation, certain
        self._abstraction: tuple[object, Abstraction] | None = None
        self._completer: tuple[object, Completer] | None = None

    def check(self, model: Database, plan: Plan) -> CheckResult:
        """Check a candidate against the terminology.

        It passes if it extends to a model and if, for each asked class that it does not give an
        individual, some such model does not either.
        """
        if not plan.leaves_work or not (abstraction := self._abstract(model, plan)).kinds:
            return CheckResult({}, set(), set())
        completer = self._completer_for(abstraction, plan)
        absences: Absences = {}
        while True:
            run = _Check(
                self._form, self._context, self._translation, abstraction, completer, plan, absences
            )
            result = run.test_all()
            if result.lemmas or run.add_absences():
                return result

    def forget_model(self) -> None:
        """Call this when rows were removed from the last candidate, which its size may not show."""
        self._abstraction = None

    def _abstract(self, model: Database, plan: Plan) -> Abstraction:
        state = [model, model.merges, *(len(model[member(c)]) for c in plan.concepts)]
        state += (len(model[relation]) for relation in plan.edges)
        if not self._abstraction or self._abstraction[0] != state:
            self._abstraction = (
                state,
                Abstraction(self._form, self._translation, model, plan.concepts),
            )
        return self._abstraction[1]

    def _completer_for(self, abstraction: Abstraction, plan: Plan) -> Completer:
        form, find = self._form, abstraction.model.find
        roles, restriction = form.roles, form.concepts.restriction
        sought = {
            restriction[c][1] for c, kind in enumerate(form.concepts.kind) if kind == AT_LEAST
        }
        valued = {sup for role in sought & roles.data for sup in roles.supers[role]}
        valued &= {r.symbol for r in plan.asked | plan.guarded if r.sort == Sort.LINK} | {
            *roles.disjoint
        }
        atoms = (member(c).of(x) for x, label in abstraction.nominals.items() for c in label)
        uncertain = [atom for atom in atoms if atom not in self._certain]
        state = abstraction.nominals, valued
        if not self._completer or self._completer[0] != state:
            different = [set(map(find, group)) for group in form.different]
            nominals = abstraction.nominals
            completer = Completer(form, self._context, nominals, uncertain, different, valued)
            self._completer = state, completer
        return self._completer[1]


class _Task(NamedTuple):
    """Some individuals of a kind, and the atoms that their completions may not derive.

    A harmless completion may still put them in asked classes. Those are `to_refute`: each in turn
    is denied as well, to find a completion without it or else a lemma.
    """

    kind: Kind
    members: set[int]
    denied: frozenset[Atom] = frozenset()
    to_refute: tuple[int, ...] = ()


class _Check:
    """One pass over all kinds.

    A completion may rely on a neighbour to lack a concept, as ∀r.¬A does. The `absences` record
    that, and a completion that gives the neighbour such a concept is not harmless.
    """

    def __init__(
        self,
        form: NormalForm,
        context: Context,
        translation: Translation,
        abstraction: Abstraction,
        completer: Completer,
        plan: Plan,
        absences: Absences,
    ) -> None:
        self._form, self._budget, self._translation = form, context.budget, translation
        self._abstraction, self._around, self._absences = abstraction, abstraction.around, absences
        self._constructors, self._restriction = form.concepts.kind, form.concepts.restriction
        self._completer, self._plan = completer, plan
        self._asked = {r.symbol for r in plan.asked if r.sort == Sort.MEMBER}
        self._guarded = {r.symbol for r in plan.guarded if r.sort == Sort.MEMBER}
        self._read = {r.symbol for r in plan.asked | plan.guarded if r.sort == Sort.LINK}
        self._qualifiers = {
            r[2]
            for r, kind in zip(self._restriction, self._constructors, strict=True)
            if kind == AT_MOST
        }
        self._is_guarded: Memo[int, bool] = Memo(self._feeds_a_rule)
        self._result = CheckResult({}, set(), set())
        self._finders: dict[Clause, set[Kind]] = defaultdict(set)
        self._common: list[tuple[frozenset[int], int]] = []
        """The lemmas that many kinds gave, of the form: whatever has these concepts has that."""
        self._tasks: list[_Task] = []
        self._accepted: list[tuple[_Task, Completion]] = []

    def test_all(self) -> CheckResult:
        """Test every kind."""
        kinds = self._abstraction.kinds
        for index, (kind, members) in enumerate(kinds.items()):
            self._budget.report("Checking kinds of individual", index, len(kinds))
            self._tasks.append(_Task(kind, members))
            while self._tasks:
                task = self._tasks.pop()
                if self._will_change(task.kind):
                    continue
                trial = {member(concept).of(task.kind.subject) for concept in task.to_refute[:1]}
                outcome = self._completer.complete(task.kind, task.denied | trial)
                if isinstance(outcome, Completion):
                    self._judge(task, outcome)
                elif isinstance(outcome, Refutation):
                    self._learn(task, outcome.lemma)
                    self._try_to_refute(task, task.to_refute[1:])
                else:
                    self._result.entangled.update(task.members)
        return self._result

    def add_absences(self) -> bool:
        """Record what the accepted completions rely on their neighbours to lack.

        Gives False if another accepted completion adds just that. The pass must then be repeated.
        """
        around, absences = self._around, self._absences
        holders: dict[int, set[int]] = defaultdict(set)
        for bound in filter(lambda c: self._constructors[c] == AT_MOST, self._plan.concepts):
            holders[bound] |= around.members(bound)
        for task, completion in self._accepted:
            for concept in completion.concepts:
                if self._constructors[concept] in (ONLY, AT_MOST):
                    holders[concept] |= task.members
            for (sort, concept, _), (term, *_) in completion.atoms:
                if sort == Sort.MEMBER:
                    around.satisfying(concept, set(self._values_of(task, term).values()), absences)
        for concept, members in holders.items():
            _, role, filler = self._restriction[concept]
            if members and filler != TOP and role not in self._form.roles.data:
                neighbours = around.neighbours(role, members)
                if self._constructors[concept] == ONLY:
                    around.satisfying(filler, neighbours, absences)
                else:
                    absences.setdefault(filler, set()).update(neighbours)
        return all(
            absences[concept].isdisjoint(task.members)
            for task, completion in self._accepted
            for concept in absences.keys() & completion.concepts.keys()
        )

    # ---- Splitting a group by what suits its members

    def _judge(self, task: _Task, completion: Completion) -> None:
        """Split the members by whether the completion suits them, and go on with each part.

        Members with a further concept that could interfere are tested again under a larger label.
        For the others, the completion is accepted, or yields a lemma, or has its harmful atoms
        denied.
        """
        around, kind = self._around, task.kind
        hidden = ((c, around.members(c)) for c in sorted(completion.sensitive_to & around.present))
        groups = partition(task.members, hidden)
        unaffected = groups.pop((), set())
        for group in groups.values():
            finer = kind._replace(label=around.common_label(group))
            self._tasks.append(task._replace(kind=finer, members=group))
        task = task._replace(members=unaffected)
        harms = self._harms(task, completion) if unaffected else ()
        for atoms, members in partition(unaffected, harms).items():
            part = task._replace(members=members)
            if not atoms:
                self._fit_bounds(part, completion)
            elif self._learn_forced(part, completion, atoms):
                self._try_to_refute(part, task.to_refute[1:])
            else:
                self._tasks.append(part._replace(denied=task.denied.union(atoms)))

    def _harms(self, task: _Task, completion: Completion) -> Iterator[tuple[Atom, set[int]]]:
        """Each addition that is not harmless, with the members for which it is not."""
        around, subject, everyone = self._around, task.kind.subject, task.members
        for concept in completion.concepts:
            kind, atom = self._constructors[concept], member(concept).of(subject)
            # Any tree may reach a nominal, so its label must show all that concerns a neighbour.
            concerns_others = kind in (ONLY, AT_MOST) or concept in self._qualifiers
            if concept in self._guarded or (subject != X and concerns_others):
                yield atom, everyone
                continue
            harmed = everyone & self._absences.get(concept, set())
            if kind == ONLY:
                harmed |= everyone & around.violators[concept]
            elif kind == AT_MOST:
                harmed |= everyone & around.crowded[concept, self._restriction[concept][0]]
            if harmed:
                yield atom, harmed
        for atom in completion.atoms:
            if atom.relation == SAME:
                yield atom, everyone
            elif atom.relation.sort == Sort.MEMBER:
                gainers = self._values_of(task, atom.terms[0])
                content = around.satisfying(atom.relation.symbol, set(gainers.values()), {})
                yield atom, {x for x, gainer in gainers.items() if gainer not in content}
            elif not self._is_harmless_link(atom, subject):
                starts, ends = (self._values_of(task, term) for term in atom.terms)
                edge, model = self._translation.edge, self._abstraction.model
                role = atom.relation.symbol
                yield atom, {x for x in everyone if edge(role, starts[x], ends[x]) not in model}

    def _is_harmless_link(self, atom: Atom, subject: int) -> bool:
        """Whether it is a link to a nominal that the nominal does not count and no rule reads."""
        role, (start, end) = atom.relation.symbol, atom.terms
        if subject not in atom.terms or start == end or self._is_guarded[role]:
            return False
        other, seen_as = (end, role ^ 1) if start == subject else (start, role)
        label, counted = self._abstraction.nominals.get(other), self._form.roles.supers[seen_as]
        return label is not None and not any(
            self._constructors[c] == AT_MOST and self._restriction[c][1] in counted for c in label
        )

    def _feeds_a_rule(self, property: int) -> bool:
        roles = self._form.roles
        implied = {sup & ~1 for sup in roles.supers[property]}
        implied |= roles.chains_through((property, property ^ 1))
        return not implied.isdisjoint([*self._read, *roles.disjoint])

    def _fit_bounds(self, task: _Task, completion: Completion) -> None:
        """Accept a harmless completion, except where it may break an at-most restriction.

        That is where its new neighbours and the named ones are too many. Those members are tested
        again with their named neighbours in the graph.
        """
        members = task.members
        overflows: dict[int, list[int]] = defaultdict(list)
        for bound, count in completion.counted.items():
            if count and bound not in task.kind.opened:
                room = self._restriction[bound][0] - count
                for individual in members & self._around.crowded[bound, room]:
                    overflows[individual].append(bound)
        kinds: dict[Kind, set[int]] = defaultdict(set)
        for x, bounds in overflows.items():
            kinds[self._with_neighbours(task.kind, x, task.kind.opened.union(bounds))].add(x)
        denied = frozenset(atom for atom in task.denied if min(atom.terms) >= X)
        self._tasks += (_Task(kind, xs, denied, task.to_refute) for kind, xs in kinds.items())
        if members := members.difference(overflows):
            self._accept(task._replace(members=members), completion)

    def _accept(self, task: _Task, completion: Completion) -> None:
        """Keep a completion, and try to refute each asked class that it adds."""
        if not self._read.isdisjoint(completion.detours):
            self._result.entangled.update(task.members)
            return
        if completion.meets_nominals:
            self._result.beside_nominals.update(task.members)
        self._accepted.append((task, completion))
        answers = (
            task.to_refute[1:]
            if task.to_refute
            else sorted(self._asked & completion.concepts.keys())
        )
        subject = task.kind.subject
        self._try_to_refute(
            task,
            tuple(
                concept
                for concept in answers
                if concept in completion.concepts
                and not self._learn_forced(task, completion, (member(concept).of(subject),))
            ),
        )

    def _try_to_refute(self, task: _Task, concepts: tuple[int, ...]) -> None:
        if concepts:
            self._tasks.append(task._replace(to_refute=concepts))

    # ---- Named neighbours

    def _counted_neighbours(self, x: int, opened: frozenset[int]) -> dict[int, tuple[int, ...]]:
        """The named neighbours that some at-most restrictions count, with the roles to each.

        They are sorted by roles and labels, so that like individuals list them in the same order.
        """
        roles: dict[int, set[int]] = defaultdict(set)
        for bound in opened:
            for neighbour in self._around.counted[bound].get(x, ()):
                roles[neighbour].add(self._restriction[bound][1])
        labels = self._abstraction.labels
        if unlabelled := {y for y in roles if y not in labels and y not in self._form.terms.values}:
            labels |= self._around.labels(unlabelled)
        found = sorted((tuple(sorted(own)), labels.get(y, ()), y) for y, own in roles.items())
        return {neighbour: own for own, _, neighbour in found}

    def _with_neighbours(self, kind: Kind, x: int, opened: frozenset[int]) -> Kind:
        neighbours = []
        for index, (y, roles) in enumerate(self._counted_neighbours(x, opened).items(), 1):
            if y == x:
                neighbours.append(Neighbour(kind.subject, roles))
            elif y in self._abstraction.nominals or y in self._form.terms.values:
                neighbours.append(Neighbour(y, roles))
            else:
                neighbours.append(Neighbour(X - index, roles, self._abstraction.labels[y]))
        return kind._replace(opened=opened, neighbours=tuple(neighbours))

    def _values_of(self, task: _Task, term: int) -> dict[int, int]:
        """What a term of the kind stands for, for each member."""
        if term >= X:
            return {x: x if term == X else term for x in task.members}
        opened = task.kind.opened
        return {x: [*self._counted_neighbours(x, opened)][X - term - 1] for x in task.members}

    # ---- Lemmas

    def _learn_forced(self, task: _Task, completion: Completion, atoms: tuple[Atom, ...]) -> bool:
        """Learn those of the completion's atoms that needed no choice. True if there are any."""
        hypotheses, is_any = completion.hypotheses, False
        for atom in atoms:
            why = completion.atoms.get(atom)
            why = completion.concepts[atom.relation.symbol] if why is None else why
            if hypotheses.is_forced(why):
                self._learn(task, hypotheses.lemma(why, atom))
                is_any = True
        return is_any

    def _will_change(self, kind: Kind) -> bool:
        """Whether a common lemma will add to the kind's label, so that a test now is wasted."""
        return any(
            sup not in kind.label and subs.issubset(kind.label) for subs, sup in self._common
        )

    def _learn(self, task: _Task, lemma: Clause) -> None:
        for stronger in self._completer.strengthened(task.kind, lemma):
            self._record(task, stronger)

    def _record(self, task: _Task, lemma: Clause) -> None:
        """Keep a lemma. One about several neighbours is instantiated for each member instead.

        As a rule with variables it would be a costly join.
        """
        used = variables(*lemma.body)
        atoms = (*lemma.body, *lemma.conclusions)
        if len(lemma.head) == 1 and all(a == member(a.relation.symbol).of(X) for a in atoms):
            *subs, sup = (atom.relation.symbol for atom in atoms)
            self._finders[lemma].add(task.kind)
            if len(self._finders[lemma]) == COMMON_FROM:
                self._common.append((frozenset(subs), sup))
        if sum(variable < X for variable in used) < 2:
            self._result.lemmas[lemma] = None
            return
        values = {variable: self._values_of(task, variable) for variable in used}
        for x in sorted(task.members):
            self._result.lemmas[lemma.replacing({v: values[v][x] for v in used})] = None
