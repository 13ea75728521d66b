"""Body atoms that wait for certain answers: `not known`, aggregates and swrlx:makeOWLThing.

No monotonic clause can express these. So each is replaced by a table, which `elasp.inference` fills
once all that the atom reads has been settled (stratified evaluation).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from elasp.model import Atom, Axiom, BuiltinAtom, Individual, Literal, Subquery, makes_individuals
from elasp.normalize.atoms import Relation

Term = Individual | Literal


def is_deferred(atom: Atom) -> bool:
    """Whether the atom is `not known`, an aggregate or swrlx:makeOWLThing."""
    return isinstance(atom, Subquery) or makes_individuals(atom)


class Deferred(NamedTuple):
    """One deferred atom, and the relations through which it is evaluated.

    1. Clauses derive the `requests` from the atoms before it in its rule. A request has the
       arguments for a new individual, or those variables of a subquery that the subquery cannot
       bind itself: mostly none.
    2. For a subquery, clauses derive its `matches`.
    3. The engine answers each request by a row of `ready`, which ends in the new individual if
       there is one. It gives the results of a subquery through `call`.

    The rule reads `ready` and `call` in the place of the atom.
    """

    origin: Axiom
    atom: Subquery | BuiltinAtom
    requests: Relation
    ready: Relation
    matches: Relation | None = None
    """The values of the shared variables, of an aggregate's terms, and of the other variables."""
    call: Relation | None = None
    shared: int = 0
    """How many variables a subquery shares with the rest of its rule."""


class Settled(Axiom):
    """The outcome of a deferred atom, as an axiom that fixes it.

    An entailment test adds hypotheses to a knowledge base, and those must not change what counts as
    known. So the test is given the outcomes that the original had. `position` is the atom's index
    in `Clauses.deferred`, `ready` has the rows of that relation, and `results` has those of a
    subquery for each value of its shared variables.
    """

    position: int
    ready: tuple[tuple[Term, ...], ...]
    results: tuple[tuple[tuple[Term, ...], tuple[tuple[Term, ...], ...]], ...]


class SettledBody(tuple[Atom, ...]):
    """A rule's body that carries the `outcomes` of its deferred atoms.

    They then hold in whichever subset of the axioms the rule is tested. As a tuple it equals the
    plain body, so the rule still equals the one that was stated.
    """

    outcomes: list[Settled]

    def placed(self, start: int, is_known: Callable[[Individual], bool]) -> Iterator[Settled]:
        """The outcomes, numbered from `start`, without results about unknown individuals."""

        def can_occur(term: Term) -> bool:
            return isinstance(term, Literal) or is_known(term)

        for position, each in enumerate(self.outcomes, start):
            results = tuple(pair for pair in each.results if all(map(can_occur, pair[0])))
            yield Settled(position, each.ready, results)
