"""DL-safe rules: their variables range over named individuals and known data values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from elasp.model.axioms import Axiom, HasKey, NonLogicalAxiom
from elasp.model.expressions import Expression, Property
from elasp.model.names import SWRLX, Individual, Literal, Predicate
from elasp.model.structure import Structure

MAKE_OWL_THING = SWRLX + "makeOWLThing"
"""The built-in that binds its first argument to a new individual for each tuple of the others."""
AGGREGATES = ("count", "sum", "min", "max", "avg")


class Variable(Structure):
    """A variable, named without its question mark."""

    name: str


Term = Variable | Individual | Literal


class ClassAtom(Structure):
    """C(x), for any class expression C."""

    type: Expression
    terms: tuple[Term]


class DataRangeAtom(Structure):
    """xsd:integer(v), for any data range."""

    range: Expression
    terms: tuple[Term]


class PropertyAtom(Structure):
    """p(x, y), for an object or data property."""

    property: Property
    terms: tuple[Term, Term]


class SameAtom(Structure):
    """sameAs(x, y)"""

    terms: tuple[Term, Term]


class DifferentAtom(Structure):
    """differentFrom(x, y)"""

    terms: tuple[Term, Term]


class BuiltinAtom(Structure):
    """swrlb:add(z, x, y)"""

    iri: str
    terms: tuple[Term, ...]


class PredicateAtom(Structure):
    """taught(t, s, c), over individuals and data values in any mix."""

    predicate: Predicate
    terms: tuple[Term, ...]


class NotKnownAtom(Structure):
    """Negation as failure, as in not known (livesIn(b, p) ^ Penguin(b)).

    It holds if no binding of its local variables makes all the atoms certain.
    """

    atoms: tuple[Atom, ...]

    @property
    def terms(self) -> tuple[Term, ...]:
        """No terms, so that code can ask any atom for its `terms`."""
        return ()


class AggregateAtom(Structure):
    """An aggregate, as in s = sum(g, b : grams(b, g)).

    Take the distinct tuples of `terms` for which all the atoms are certain. `result` is the
    `function`, one of `AGGREGATES`, of the first components of those tuples.
    """

    function: str
    result: Term
    terms: tuple[Term, ...]
    atoms: tuple[Atom, ...]


Subquery = NotKnownAtom | AggregateAtom
"""The body atoms that ask what is certain. They can be nested, and are not monotonic."""

Atom = (
    ClassAtom
    | DataRangeAtom
    | PropertyAtom
    | SameAtom
    | DifferentAtom
    | BuiltinAtom
    | PredicateAtom
    | NotKnownAtom
    | AggregateAtom
)


class Rule(Axiom):
    """A rule with a disjunctive head: a ∧ b → (c ∧ d) ∨ e.

    `body` is a conjunction of atoms, and `head` is a tuple of alternatives, each a conjunction. A
    SWRL rule has one alternative, and a constraint has none. The name of a rule is an rdfs:label
    among its annotations.
    """

    body: tuple[Atom, ...]
    head: tuple[tuple[Atom, ...], ...]


class InactiveRule(NonLogicalAxiom):
    """A rule that is not run: it is switched off, is a SQWRL query, or cannot be evaluated.

    It is kept so that writing the ontology loses nothing.
    """

    rule: Rule


def variables(*parts: Structure) -> list[Variable]:
    """The variables of atoms or rules, each once, in the order of first use."""
    found = (item for part in parts for item in part.walk() if isinstance(item, Variable))
    return list(dict.fromkeys(found))


def is_monotonic(rule: Rule) -> bool:
    """Whether the body is free of `not known` and aggregates."""
    return not any(isinstance(atom, Subquery) for atom in rule.body)


def makes_individuals(atom: Atom) -> bool:
    """Whether the atom is a call of swrlx:makeOWLThing."""
    return isinstance(atom, BuiltinAtom) and atom.iri == MAKE_OWL_THING


def all_atoms(atoms: Iterable[Atom]) -> Iterator[Atom]:
    """The atoms, and those inside their subqueries at any depth."""
    for atom in atoms:
        yield atom
        if isinstance(atom, Subquery):
            yield from all_atoms(atom.atoms)


def outer_variables(atoms: Iterable[Atom]) -> list[Variable]:
    """The variables that occur outside all subqueries, and the results of aggregates."""
    kept = (atom for atom in atoms if not isinstance(atom, NotKnownAtom))
    return variables(*(a.result if isinstance(a, AggregateAtom) else a for a in kept))


def shared_variables(rule: Rule, atom: Subquery) -> list[Variable]:
    """The variables of a subquery that also occur outside the subqueries of its rule.

    The rest of the rule binds these. The subquery's other variables are local to it, even if
    another subquery has a local variable of the same name.
    """
    outer = set(outer_variables(a for atoms in (rule.body, *rule.head) for a in atoms))
    return [variable for variable in variables(*atom.terms, *atom.atoms) if variable in outer]


def key_rule(key: HasKey) -> Rule:
    """A key as a DL-safe rule: C(x) ∧ C(y) ∧ p(x, k) ∧ p(y, k) ∧ … → sameAs(x, y)."""
    x, y = Variable("x"), Variable("y")
    body: list[Atom] = [ClassAtom(key.owner, (x,)), ClassAtom(key.owner, (y,))]
    for index, property in enumerate(key.properties):
        body += (PropertyAtom(property, (owner, Variable(f"key{index}"))) for owner in (x, y))
    return Rule(tuple(body), ((SameAtom((x, y)),),))
