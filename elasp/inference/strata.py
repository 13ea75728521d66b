"""`not known`, aggregates and new individuals, stratum by stratum.

These atoms are *deferred*. The rest of a rule's body derives *requests*, which are the bindings
that the atom is needed for. Once all that the atom reads is settled, its results become a fixed
table, and the requests are marked *ready*, which lets the rule fire.

So between two strata the knowledge base is monotonic, and the rest of the engine need not know of
them. At the end, each result that a rule has used must still hold.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from hashlib import sha256

from elasp.data.builtins import evaluate
from elasp.data.builtins.arguments import order
from elasp.datalog.builtins import MAX_FEEDBACK, Builtins, EndlessRule, Precomputed, RuleError
from elasp.datalog.database import Database, atom_of, row_of
from elasp.inference.plan.relevance import Relevance
from elasp.inference.search.answer_sets import Rows
from elasp.model import SWRLB, AggregateAtom, Axiom, NamedIndividual
from elasp.normalize.atoms import INDIVIDUAL, NAMED, SAME, Relation, member, relations_read
from elasp.normalize.deferred import Deferred, Settled
from elasp.normalize.normal_form import NormalForm
from elasp.structures.components import strong_components

MAX_GENERATIONS = 100
"""How often one rule may make individuals for a request that its earlier ones led to."""


class UnstableRules(RuleError):
    """Rules whose conclusions take away an absence, or change an aggregate, that they used."""

    def __init__(self, rules: Sequence[Axiom]) -> None:
        effect = (
            "cannot be evaluated in strata: a conclusion changes a `not known` or an aggregate "
            "that it rests on"
        )
        cure = "Break the cycle, for example by concluding a class of its own"
        super().__init__(rules, effect, cure)


class Strata:
    """The deferred atoms of one normal form.

    `settle` works out relations and says whether there is a model, and `insert` adds rows.
    """

    def __init__(
        self,
        form: NormalForm,
        certain: Database,
        builtins: Builtins,
        settle: Callable[[Collection[Relation]], bool],
        insert: Callable[[Rows], None],
    ) -> None:
        self._form, self._certain, self._builtins = form, certain, builtins
        self._settle, self._insert = settle, insert
        self._generations: Counter[Deferred] = Counter()
        self._offspring: Counter[Deferred] = Counter()

    def evaluate(self, direct: Relevance, full: Relevance, is_incomplete: bool) -> bool:
        """Answer all requests. False if there is no model. Raises `UnstableRules`.

        The strata are ordered by the `full` influences between relations. Within a cycle of those,
        they are ordered by the `direct` influences alone.
        """
        deferred = self._form.clauses.deferred
        cycles = _ordered(deferred, full)
        strata = [(stratum, cycle) for cycle in cycles for stratum in _ordered(cycle, direct)]
        # One search serves all those that wait for no other.
        ready = {each.ready for each in deferred}
        lowest = (d for d in deferred if ready.isdisjoint(full.causes_of(_inputs([d]))[0]))
        self._settle([SAME, *_inputs(lowest)])
        last: Sequence[Deferred] = ()
        is_at_rest = False
        while not is_at_rest:
            is_at_rest = True
            for stratum, cycle in strata:
                while True:
                    if not self._settle([SAME, *_inputs(stratum)]):
                        if sum(each.call is not None for each in last) > 1:
                            raise UnstableRules(_rules_between(last, full))
                        return False
                    if not all(map(self._refresh, stratum)):
                        raise UnstableRules(
                            _rules_between(cycle if cycle[1:] else deferred, full, stratum)
                        )
                    if not (rows := self._answers(stratum, is_incomplete)):
                        break
                    self._insert(rows)
                    last, is_at_rest = stratum, False
        return True

    def settled(self) -> list[Settled]:
        """The results of each deferred atom, over individuals and literals instead of numbers."""
        term, found = self._form.terms.__getitem__, []
        for position, each in enumerate(self._form.clauses.deferred):
            ready = (atom_of(each.ready, row).terms for row in self._certain.expanded(each.ready))
            known = each.call and self._builtins.tables.get(each.call.symbol)
            table = known.results if known else {}
            results = (
                (tuple(map(term, named)), tuple(tuple(map(term, row)) for row in rows))
                for key, rows in table.items()
                for named in self._certain.spellings(key)
            )
            rows = tuple(tuple(map(term, terms)) for terms in ready)
            found.append(Settled(position, rows, tuple(results)))
        return found

    def restore(self) -> bool:
        """Take over the results that the normal form was given, in place of `evaluate`."""
        number = self._form.terms.number
        for position, (_, ready, results) in (
            (p, s.fields()) for p, s in self._form.settled.items()
        ):
            deferred = self._form.clauses.deferred[position]
            if deferred.call:
                outputs = {
                    tuple(map(number, key)): [tuple(map(number, row)) for row in rows]
                    for key, rows in results
                }
                self._builtins.tables[deferred.call.symbol] = Precomputed(
                    outputs, self._result(deferred, set())
                )
            self._insert({deferred.ready: {row_of(tuple(map(number, row))) for row in ready}})
        return True

    # ---- Subqueries

    def _refresh(self, deferred: Deferred) -> bool:
        """Bring a subquery's table up to date. False if that changes a result that was used."""
        if not deferred.call or not deferred.matches:
            return True
        groups: dict[tuple[int, ...], set[tuple[int, ...]]] = defaultdict(set)
        shared, matches = deferred.shared, self._certain[deferred.matches]
        for row in zip(matches) if deferred.matches.arity == 1 else matches:
            groups[row[:shared]].add(row[shared : shared + len(deferred.atom.terms)])
        table = Precomputed(
            {key: self._result(deferred, rows) for key, rows in groups.items()},
            self._result(deferred, set()),
        )
        symbol, find = deferred.call.symbol, self._certain.find
        self._builtins.tables[symbol] = table
        return all(
            result == table.results.get(tuple(map(find, key[1:])), table.default)
            for key, result in self._builtins.results.items()
            if key[0] == symbol
        )

    def _result(self, deferred: Deferred, rows: set[tuple[int, ...]]) -> list[tuple[int, ...]]:
        """The outputs of a subquery with these matches. With none, the rule does not fire."""
        atom, terms = deferred.atom, self._form.terms
        if not isinstance(atom, AggregateAtom):
            return [] if rows else [()]
        if atom.function == "count" or (atom.function == "sum" and not rows):
            return [(terms.value(len(rows)),)]
        numbers = sorted(row[0] for row in rows)
        ranges = self._form.terminology.ranges
        ranges.note_uninterpreted(map(ranges.constant, sorted(terms.opaque.intersection(numbers))))
        if not numbers or any(n in terms.opaque or n not in terms.values for n in numbers):
            return []
        values = [terms.values[number] for number in numbers]
        if atom.function in ("min", "max"):
            best, worse = values[0], (0, 1 if atom.function == "min" else -1)
            for value in values:
                best = best if order(value, best) in worse else value
            return [(terms.value(best),)] * all(order(value, best) in worse for value in values)
        results = evaluate(SWRLB + "add", [None, 0, *values])
        if results and atom.function == "avg":
            results = evaluate(SWRLB + "divide", [None, results[0][0], len(values)])
        return [(terms.value(result[0]),) for result in results]

    # ---- Requests

    def _answers(self, stratum: Sequence[Deferred], is_incomplete: bool) -> Rows:
        """The rows that answer the open requests."""
        rows: Rows = defaultdict(set)
        for each in stratum:
            requests, ready = self._certain[each.requests], self._certain[each.ready]
            if not each.call:
                answered = {row_of(atom_of(each.ready, row).terms[:-1]) for row in ready}
                self._make_individuals(each, sorted(requests - answered), rows)
            elif requests - ready and (is_incomplete or self._form.caveats):
                self._form.weakening.withholds(each.origin)
            elif requests - ready:
                rows[each.ready] = requests - ready
        return rows

    def _make_individuals(self, deferred: Deferred, requests: list[object], rows: Rows) -> None:
        """Make an individual for each request.

        Its IRI is a digest of the rule and the arguments, so it is the same on every run.
        """
        if not requests:
            return
        self._offspring[deferred] += len(requests) * (deferred in self._generations)
        self._generations[deferred] += 1
        if (
            self._generations[deferred] > MAX_GENERATIONS
            or self._offspring[deferred] > MAX_FEEDBACK
        ):
            cure = "Keep the new individuals from matching its body again"
            raise EndlessRule(deferred.origin, "makes new individuals without end", cure)
        terms, groups = self._form.terms, self._certain.groups
        everything = [INDIVIDUAL, NAMED, *map(member, self._form.terminology.universal)]
        prefix = sha256(repr((deferred.origin, deferred.atom)).encode(errors="replace"))
        for row in requests:
            arguments = atom_of(deferred.requests, row).terms
            names = [
                min(map(terms.__getitem__, groups.get(a, (a,))), key=_naming) for a in arguments
            ]
            digest = prefix.copy()
            digest.update(repr(names).encode(errors="replace"))
            new = self._form.add_individual(
                NamedIndividual(f"urn:elasp:thing:{digest.hexdigest()[:24]}")
            )
            rows[deferred.ready].add(row_of((*arguments, new)))
            for relation in everything:
                rows[relation].add(new)


def _naming(term: object) -> tuple[bool, object]:
    """A sort key that puts named individuals first."""
    return not isinstance(term, NamedIndividual), term


def _inputs(deferred: Iterable[Deferred]) -> list[Relation]:
    return [relation for each in deferred for relation in (each.requests, each.matches) if relation]


def _ordered(deferred: Sequence[Deferred], relevance: Relevance) -> list[list[Deferred]]:
    """The groups that depend on each other, each after those that it depends on."""
    causes = {each: relevance.causes_of(_inputs([each]))[0] for each in deferred}
    return strong_components({d: [e for e in deferred if e.ready in causes[d]] for d in deferred})


def _rules_between(
    sources: Sequence[Deferred], relevance: Relevance, targets: Sequence[Deferred] = ()
) -> list[Axiom]:
    """The rules that lead from some deferred atoms to what they, or else the targets, read."""
    ready = {each.ready for each in sources}
    _, clauses = relevance.causes_of(_inputs(targets or sources))
    between = (c for c in clauses if ready & relevance.causes_of(relations_read([c]))[0])
    rules = [*(each.origin for each in targets or sources), *(c.origin for c in between)]
    return [rule for rule in dict.fromkeys(rules) if rule]
