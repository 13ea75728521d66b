"""For each kind of axiom, what a counterexample to it would be."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from elasp import model
from elasp.model import (
    THING,
    And,
    AnonymousIndividual,
    AtLeast,
    Axiom,
    ClassAssertion,
    DataProperty,
    Expression,
    HasValue,
    NamedIndividual,
    NegativePropertyAssertion,
    Not,
    OneOf,
    Property,
    PropertyAssertion,
    Rule,
    Some,
    Structure,
    Variable,
    inverse,
    top_filler,
)
from elasp.normalize.deferred import is_deferred

_MARK = model.Class("elasp:mark")
_FRESH = DataProperty("elasp:fresh")


class Counterexample(NamedTuple):
    """Axioms that are consistent with the knowledge base exactly when a conclusion does not follow.

    With a `caveat`, inconsistency still proves the conclusion, but consistency refutes nothing.
    The `unknowns` are literals in the axioms that stand for any value.
    """

    axioms: tuple[Axiom, ...]
    caveat: str | None = None
    unknowns: tuple[model.Literal, ...] = ()


def counterexamples(conclusions: Sequence[Axiom]) -> Iterator[Counterexample | Expression]:
    """All ways to refute the conclusions. They follow if none of these is possible.

    A class expression is possible if it can have a member.

    >>> cat, animal = model.Class("urn:Cat"), model.Class("urn:Animal")
    >>> list(counterexamples([model.SubClassOf(cat, animal)])) == [And((cat, Not(animal)))]
    True
    """
    anonymous = []
    for axiom in conclusions:
        is_assertion = isinstance(axiom, model.Assertion)
        if is_assertion and any(isinstance(part, AnonymousIndividual) for part in axiom.walk()):
            anonymous.append(axiom)
        else:
            yield from _against(axiom)
    yield from _against_anonymous(anonymous)


def _both(first: Expression, second: Expression) -> Expression:
    return And((first, second))


def _someone(index: int) -> AnonymousIndividual:
    return AnonymousIndividual(f"elasp:someone:{index}")


def _against(axiom: Axiom) -> Iterator[Counterexample | Expression]:
    match axiom:
        case model.SubClassOf(sub, sup):
            yield _both(sub, Not(sup))
        case model.EquivalentClasses(operands):
            yield from (_both(one, Not(other)) for one, other in permutations(operands, 2))
        case model.DisjointClasses(operands):
            yield from (_both(*pair) for pair in combinations(operands, 2))
        case model.DisjointUnion(whole, parts):
            yield from _against(model.EquivalentClasses((whole, model.Or(parts))))
            yield from _against(model.DisjointClasses(parts))
        case model.Domain(property, domain):
            yield _both(Some(property, top_filler(property)), Not(domain))
        case model.Range(property, filler):
            yield Some(property, Not(filler))
        case model.Functional(property):
            yield AtLeast(2, property, top_filler(property))
        case model.InverseFunctional(role):
            yield AtLeast(2, inverse(role), THING)
        case model.DatatypeDefinition(datatype, data_range):
            for one, other in permutations((datatype, data_range)):
                yield Some(_FRESH, _both(one, Not(other)))
        case model.HasKey() | Rule():
            yield _against_rule(axiom if isinstance(axiom, Rule) else model.key_rule(axiom))
        case model.Assertion():
            yield from map(Counterexample, _against_assertion(axiom))
        case model.NonLogicalAxiom():
            pass
        case _:
            yield from _against_property_axiom(axiom)


def _against_assertion(axiom: Axiom) -> Iterator[tuple[Axiom, ...]]:
    match axiom:
        case ClassAssertion(type, individual):
            yield (ClassAssertion(Not(type), individual),)
        case PropertyAssertion():
            yield (NegativePropertyAssertion(*axiom.fields()),)
        case NegativePropertyAssertion():
            yield (PropertyAssertion(*axiom.fields()),)
        case model.SameIndividual((first, *others)):
            yield from ((model.DifferentIndividuals((first, other)),) for other in others)
        case model.DifferentIndividuals(individuals):
            yield from ((model.SameIndividual(pair),) for pair in combinations(individuals, 2))


def _against_property_axiom(axiom: Axiom) -> Iterator[Counterexample | Expression]:
    x, y = _someone(0), _someone(1)
    match axiom:
        case model.SubPropertyOf(sub, sup):
            yield from _against_inclusion((sub,), sup)
        case model.SubPropertyChainOf(chain, role):
            yield from _against_inclusion(chain, role)
        case model.EquivalentProperties(operands):
            for sub, sup in permutations(operands, 2):
                yield from _against_inclusion((sub,), sup)
        case model.InverseProperties(pair):
            yield from _against(model.EquivalentProperties((pair[0], inverse(pair[-1]))))
        case model.Symmetric(role):
            yield from _against_inclusion((role,), inverse(role))
        case model.Transitive(role):
            yield from _against_inclusion((role, role), role)
        case model.Reflexive(role):
            yield Counterexample((NegativePropertyAssertion(role, x, x),))
        case model.Irreflexive(role):
            yield Counterexample((PropertyAssertion(role, x, x),))
        case model.Asymmetric(role):
            yield Counterexample((PropertyAssertion(role, x, y), PropertyAssertion(role, y, x)))
        case model.DisjointProperties(operands):
            for both in combinations(operands, 2):
                if isinstance(both[0], DataProperty):
                    yield _with_fresh_value(*(model.SubPropertyOf(_FRESH, p) for p in both))
                else:
                    yield Counterexample(tuple(PropertyAssertion(p, x, y) for p in both))
        case _:
            raise TypeError(f"{axiom!r} is not an axiom of OWL 2")


def _against_inclusion(
    chain: Sequence[Property], sup: Property
) -> Iterator[Counterexample | Expression]:
    if sup in (model.TOP_OBJECT_PROPERTY, model.TOP_DATA_PROPERTY):
        return
    if isinstance(sup, DataProperty):
        yield _with_fresh_value(
            model.SubPropertyOf(_FRESH, chain[0]), model.DisjointProperties((_FRESH, sup))
        )
        return
    path: Expression = _MARK
    for step in reversed(chain):
        path = Some(step, path)
    yield _both(path, model.Only(sup, Not(_MARK)))


def _with_fresh_value(*axioms: Axiom) -> Counterexample:
    return Counterexample((*axioms, ClassAssertion(Some(_FRESH, model.ANY_LITERAL), _someone(0))))


def _against_rule(rule: Rule) -> Counterexample:
    """The body holds of new names and unknown values, and yet no alternative of the head does."""
    from elasp.data.safety import data_variables

    if any(map(is_deferred, rule.body)):
        return Counterexample(
            (),
            "Whether a rule follows is not decided if it has a subquery or makes individuals.",
        )
    values = {v: model.Literal(v.name, "elasp:any") for v in sorted(data_variables(rule))}

    def freeze(part: Structure) -> Structure | None:
        if not isinstance(part, Variable):
            return None
        return values.get(part) or NamedIndividual(f"elasp:variable:{part.name}")

    frozen = rule.replace(freeze)
    facts = tuple(
        a for a in frozen.body if not isinstance(a, model.BuiltinAtom | model.DataRangeAtom)
    )
    axioms = (Rule((), (facts,)), *(Rule(alternative, ()) for alternative in frozen.head))
    if len(facts) == len(rule.body):
        return Counterexample(axioms, unknowns=tuple(values.values()))
    return Counterexample(
        axioms, "Whether a rule follows is not decided where its built-ins matter."
    )


def _against_anonymous(assertions: list[Axiom]) -> Iterator[Counterexample | Expression]:
    """Counterexamples to assertions about anonymous individuals, which only have to exist.

    Each tree of them is rolled up into a class expression. The assertions follow unless that
    expression can be empty.
    """
    unused = dict.fromkeys(assertions)
    tangled = False

    def roll_up(node: model.Individual | model.Literal, path: set[Structure]) -> Expression:
        nonlocal tangled
        if not isinstance(node, AnonymousIndividual):
            return OneOf((node,))
        tangled |= node in path
        path.add(node)
        parts: list[Expression] = [THING]
        for axiom in [a for a in assertions if node in a.walk()]:
            if axiom not in unused:
                continue
            del unused[axiom]
            match axiom:
                case ClassAssertion(type, individual) if individual == node and not _hides(type):
                    parts.append(type)
                case PropertyAssertion(property, subject, target) if subject == node:
                    parts.append(Some(property, roll_up(target, path)))
                case PropertyAssertion(
                    model.ObjectProperty() | model.Inverse() as role, subject, _
                ):
                    parts.append(Some(inverse(role), roll_up(subject, path)))
                case NegativePropertyAssertion(property, _, target) if not _hides(target):
                    parts.append(Not(HasValue(property, target)))
                case _:
                    tangled = True
        return And(tuple(parts))

    while unused:
        tangled = False
        start = next(p for p in next(iter(unused)).walk() if isinstance(p, AnonymousIndividual))
        tree = roll_up(start, set())
        if tangled:
            caveat = "Anonymous individuals in a conclusion are only decided where they form trees."
            yield Counterexample((), caveat)
        else:
            yield Counterexample((model.SubClassOf(tree, model.NOTHING),))


def _hides(part: Structure) -> bool:
    """Whether it mentions an anonymous individual."""
    return any(isinstance(inner, AnonymousIndividual) for inner in part.walk())
