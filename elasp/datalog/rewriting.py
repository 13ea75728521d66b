"""Rewrites a program so that it derives little more than its goals need.

- Transitivity becomes linear recursion, and a symmetric, transitive relation its components.
- A closure that a rule enters from a class or a constant is followed from there, and never made.
- A constant in a question restricts the rules behind it, by magic sets (Bancilhon, Maier, Sagiv
  and Ullman, PODS 1986).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence

from elasp.datalog.paths import Closure, Path, Step, as_closure, as_path, body_of
from elasp.datalog.rules import Auxiliaries, HornRule, by_head, connected, tests_last
from elasp.normalize.atoms import INDIVIDUAL, NAMED, Atom, Relation, Sort, X, Y, Z, variables
from elasp.structures.graphs import reachable
from elasp.structures.memo import Memo

Within = frozenset[Relation]
"""The closures that are being followed, and so must not be entered again."""


class Rewriter:
    """Gathers in `rules` a cheaper program that derives the same rows for what is required."""

    def __init__(
        self,
        rules: Iterable[HornRule],
        auxiliaries: Auxiliaries,
        links_individuals: Callable[[Relation], bool],
    ) -> None:
        self._links_individuals = links_individuals
        self.rules: dict[HornRule, None] = {}
        self._definitions, self._auxiliaries = by_head(rules), auxiliaries
        self._required: set[Relation] = set()
        self._specialised: set[Relation] = set()
        self._waiting: list[tuple[HornRule, bool]] = []
        self._closures: Memo[Relation, Closure | None] = Memo(self._find_closure)
        self._hides_recursion: Memo[Relation, bool] = Memo(self._search_for_recursion)
        self._hides_join: Memo[Relation, bool] = Memo(self._search_for_join)

    def require(self, relations: Iterable[Relation]) -> None:
        """All rows of these relations."""
        for relation in relations:
            self._define(relation)
        self._finish()

    def require_from_constants(self, rule: HornRule) -> None:
        """The rows of a rule whose body has constants."""
        self._waiting.append((rule, True))
        self._finish()

    def _finish(self) -> None:
        while self._waiting:
            self._rewrite(*self._waiting.pop(), frozenset())

    def _rewrite(self, rule: HornRule, is_focused: bool, within: Within) -> None:
        """If a rule `is_focused`, a constant or its first atom restricts it to a few rows."""
        for atom in rule.lookups:
            if atom.relation not in within and self._follow(rule, atom, is_focused, within):
                return
        body = [part for atom in rule.body for part in self._by_components(atom, rule)]
        if is_focused:
            body = self._pass_bindings(body)
        self.rules[rule._replace(body=tests_last(body))] = None
        for atom in body:
            self._define(atom.relation)

    # ---- Whole relations

    def _define(self, relation: Relation) -> None:
        if relation in self._required:
            return
        self._required.add(relation)
        closure = self._closures[relation]
        if closure and closure.is_equivalence:
            both = self._by_components(relation.of(X, Y), HornRule(relation.of(X, Y), ()))
            self._waiting.append((HornRule(relation.of(X, Y), tuple(both)), False))
        elif closure and closure.is_transitive:
            self._waiting += ((rule, False) for rule in self._linear(relation, closure))
        else:
            self._waiting += ((rule, False) for rule in self._definitions[relation])

    def _linear(self, relation: Relation, closure: Closure) -> list[HornRule]:
        """T ∘ T ⊑ T becomes T ∘ step ⊑ T, where a step is what the other rules derive."""
        closure = closure.without_symmetry()
        step = self._auxiliaries.relation(("step", relation), 2)
        paths = [*self._bases(closure), *((*path, Step(step)) for path in closure.before)]
        paths += ((Step(step), *path) for path in closure.after)
        self._definitions[step] = [HornRule(step.of(X, Y), body_of(path)) for path in paths]
        self._required.add(step)
        whole, rules = relation, self._definitions[step].copy()
        if closure.is_named_only:
            whole = self._auxiliaries.relation(("among named", relation), 2)
            self._required.add(whole)
            paths = [(Step(whole),), *self._own_base(relation)]
            rules += (HornRule(relation.of(X, Y), body_of(path)) for path in paths)
        self.rules[HornRule(whole.of(X, Y), (step.of(X, Y),))] = None
        self.rules[HornRule(whole.of(X, Z), (whole.of(X, Y), step.of(Y, Z)))] = None
        return rules

    def _own_base(self, relation: Relation) -> tuple[Path, ...]:
        closure = self._closures[relation]
        return closure.base if closure else ()

    @staticmethod
    def _bases(closure: Closure) -> Sequence[Path]:
        """The base paths that the recursion builds on."""
        if closure.is_named_only:
            return [(Step(NAMED), *path, Step(NAMED)) for path in closure.base]
        return closure.base

    def _by_components(self, atom: Atom, rule: HornRule) -> list[Atom]:
        """For an equivalence E, the atom E(x, y) as "x and y are in the same component".

        That is linear in size, where E is quadratic. Any other atom stays as it is.
        """
        closure = self._closures[atom.relation]
        if not (closure and closure.is_equivalence):
            return [atom]
        edge = self._auxiliaries.relation(("base", atom.relation), 2)
        component = self._auxiliaries.relation(("component", atom.relation), 2, Sort.COMPONENT)
        self._definitions[edge] = [HornRule(edge.of(X, Y), body_of(path)) for path in closure.base]
        if component not in self._required:
            self._required.add(component)
            self.rules[HornRule(component.of(X, Y), (edge.of(X, Y),))] = None
            self._define(edge)
        name = min(variables(rule.head, *rule.body), default=0) - 1
        name -= rule.body.index(atom) if atom in rule.body else 0
        return [component.of(term, name) for term in atom.terms]

    # ---- Closures that are followed

    def _find_closure(self, relation: Relation) -> Closure | None:
        rules = self._definitions[relation]
        if relation.arity != 2 or not rules:
            return None
        others = self._auxiliaries.relation(("no path", relation), 2)
        self._closures[others] = None
        self._definitions[others] = [
            rule._replace(head=others.of(*rule.head.terms)) for rule in rules if not as_path(rule)
        ]
        return as_closure(relation, rules, others)

    def _search_for_recursion(self, relation: Relation) -> bool:
        def steps(whole: Relation) -> list[Relation]:
            return [step.relation for path in self._own_base(whole) for step in path]

        closures = map(self._closures.__getitem__, reachable([relation], steps))
        return any(closure and closure.is_recursive for closure in closures)

    def _follow(self, rule: HornRule, atom: Atom, is_focused: bool, within: Within) -> bool:
        """Rewrite a rule so that it walks a closure T from its start, without making all of T.

        A(x), T(x, y) becomes R(y), where R holds what T reaches from any A. Here A is all of the
        body that is connected to x, and R may keep one variable of the head too. Gives False, and
        does nothing, if R would not be smaller than T.
        """
        closure = self._closures[atom.relation]
        if not closure or atom.relation in self._required:
            return False
        if not self._hides_recursion[atom.relation]:
            return False
        rest = [other for other in rule.body if other != atom]
        entries = []
        for (start, end), path in ((atom.terms, closure), (atom.terms[::-1], closure.backwards())):
            side = sorted(connected(rest, [start]), key=rule.body.index)
            own = variables(Atom(atom.relation, (start,)), *side)
            carried = [variable for variable in own if variable in rule.head.terms]
            is_small = start >= 0 or (is_focused and rule.body[0] in side)
            is_bound = start >= 0 or any(start in a.terms for a in side if not a.is_test)
            is_narrowed = any(other.relation != NAMED for other in side)
            is_worth_it = not carried or (
                len(carried) == 1 and is_narrowed and not closure.is_equivalence
            )
            can_start = is_bound or self._links_individuals(atom.relation)
            if end not in own and can_start and (is_small or is_worth_it):
                side = side if is_bound else [INDIVIDUAL.of(start), *side]
                entries.append((not is_small, len(carried), -len(side), start, end, side, path))
        if not entries:
            return False
        is_large, _, _, start, end, side, path = min(entries, key=lambda entry: entry[:3])
        carried = [v for v in variables(*side) if v in rule.head.terms]
        walk = _Walk(self._auxiliaries, (rule, atom), len(carried))
        self._rewrite(HornRule(walk.start.of(*carried, start), tuple(side)), not is_large, within)
        reached = walk.along(path.without_symmetry(), self._bases(path.without_symmetry()), path)
        for step in walk.rules:
            self._rewrite(step, not is_large, within | {atom.relation})
        body = [reached.of(*carried, end), *(other for other in rest if other not in side)]
        self._rewrite(rule._replace(body=tests_last(body)), not is_large, within)
        return True

    # ---- Magic sets

    def _search_for_join(self, relation: Relation) -> bool:
        def reads(whole: Relation) -> list[Relation]:
            rules = () if whole in self._required else self._definitions[whole]
            return [read for rule in rules for read in rule.reads]

        unmade = (r for r in reachable([relation], reads) if r not in self._required)
        return not all(rule.is_copy for r in unmade for rule in self._definitions[r])

    def _pass_bindings(self, body: list[Atom]) -> list[Atom]:
        """The body with each costly relation cut down to the rows that earlier atoms can match."""
        waiting = [atom for atom in body if not atom.is_test]
        done: list[Atom] = []
        while waiting:
            bound = set(variables(*done))
            atom = max(waiting, key=lambda a: any(t >= 0 or t in bound for t in a.terms))
            waiting.remove(atom)
            places = tuple(p for p, term in enumerate(atom.terms) if term >= 0 or term in bound)
            is_costly = atom.relation not in self._required and self._hides_join[atom.relation]
            if places and is_costly and atom.relation.arity > 1:
                magic, cut_down = self._specialise(atom.relation, places)
                asked = magic.of(*(atom.terms[place] for place in places))
                self.rules[HornRule(asked, tuple(done))] = None
                atom = cut_down.of(*atom.terms)
            done.append(atom)
        return [*done, *(atom for atom in body if atom.is_test)]

    def _specialise(self, relation: Relation, places: tuple[int, ...]) -> tuple[Relation, Relation]:
        """The relation of the terms that are asked for at some places, and that of the answers."""
        magic = self._auxiliaries.relation(("magic", relation, places), len(places))
        cut_down = self._auxiliaries.relation(("cut down", relation, places), relation.arity)
        if magic not in self._specialised:
            self._specialised.add(magic)
            closure, rules = self._closures[relation], self._definitions[relation]
            if closure and closure.is_recursive and len(places) == 1:
                rules = [HornRule(relation.of(X, Y), (relation.of(X, Y),))]
            for head, body, origin in rules:
                asked = magic.of(*(head.terms[place] for place in places))
                self._waiting.append(
                    (HornRule(cut_down.of(*head.terms), (asked, *body), origin), True)
                )
        return magic, cut_down


class _Walk:
    """The rules that follow a closure from the rows of `start`.

    They form an automaton, with one relation for each state. A row holds some terms that are
    carried along unchanged, and then the node that has been reached.
    """

    def __init__(self, auxiliaries: Auxiliaries, purpose: Hashable, carried: int) -> None:
        self.rules: list[HornRule] = []
        self._auxiliaries, self._purpose = auxiliaries, purpose
        self._carried = [Z - index for index in range(carried)]
        self.start = self._state("start")

    def along(self, closure: Closure, bases: Sequence[Path], whole: Closure) -> Relation:
        """The state of the nodes that the closure leads to."""
        entry, end = self.start, self._state("end")
        if closure.before:
            self._connect(entry, (), entry := self._state("entry"))
        for path in closure.before:
            self._connect(entry, path, entry)
        for path in bases:
            self._connect(entry, path, end)
        for path in closure.after:
            self._connect(end, path, end)
        if closure.is_transitive:
            for path in [()] if closure.before else bases:
                self._connect(end, path, entry if closure.before else end)
        if closure.is_named_only:
            self._connect(end, (), end := self._state("end, named or not"))
            for path in whole.base:
                self._connect(self.start, path, end)
        return end

    def _state(self, name: Hashable) -> Relation:
        return self._auxiliaries.relation((self._purpose, name), len(self._carried) + 1)

    def _connect(self, source: Relation, path: Path, target: Relation) -> None:
        key = (source, path, target)
        for index, step in enumerate(path or [None]):
            after = target if index >= len(path) - 1 else self._state((key, index))
            here = source.of(*self._carried, X)
            if step and step.relation.arity == 2:
                rule = HornRule(after.of(*self._carried, Y), (here, step.between(X, Y)))
            else:
                tests = [step.relation.of(X)] if step else []
                rule = HornRule(after.of(*self._carried, X), (here, *tests))
            self.rules.append(rule)
            source = after
