"""Seeded workloads on any ontology: rules over its own unions, and partly blurred data.

To blur an assertion is to weaken it to a union, as `Cat(tom)` to `(Cat ⊔ Dog)(tom)`. Rules for Cat
and for Dog then apply to Tom only by cases.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal as Choice
from typing import NamedTuple, get_args

from elasp import model as m
from elasp.errors import InputError
from elasp.experiments.coverings import Covering, coverings
from elasp.experiments.generators import NAMESPACE, check_counts, check_share
from elasp.experiments.sampling import sampled
from elasp.inference.answers import Demand
from elasp.model import Axiom, Class, ClassAtom, Expression, KnowledgeBase, Rule
from elasp.ontology import Ontology

Shape = Choice["own", "direct", "linked", "uneven"]

_INVENTED = 200
_INVENTED_LINK = m.ObjectProperty(NAMESPACE + "link")
_X, _Y = m.Variable("x"), m.Variable("y")


class Workload(NamedTuple):
    """An ontology with rules, the facts that those are written to find, and how it was made.

    `counts` has the `unions` found, the `rules`, and the individuals in all (`size`), `invented`
    and with a class `blurred`.
    """

    ontology: Ontology
    demand: Demand
    counts: dict[str, int]


def workload(
    ontology: KnowledgeBase,
    shape: Shape = "direct",
    blur: float = 0.0,
    unions: int = 4,
    individuals: int | None = None,
    seed: int = 0,
) -> Ontology:
    """The ontology with rules over at most `unions` of its unions, and a share of its data blurred.

    Each chosen union gets a class `Goal1`, `Goal2`, ..., and each of its cases C leads there:

    - `direct`: `C(x) → Goal(x)`.
    - `linked`: `C(x) ∧ p(x, y) → Near(y)` and `Near(y) → Goal(y)`, with a class Near for each
      case. The property p is one that the data uses. This is the shape of the paper's example.
    - `uneven`: as `direct`, but the first case takes two steps.
    - `own`: no rule is added to the ontology's own.

    `blur` is the share of the stated cases that are replaced by a union that holds them.
    `individuals` keeps only a connected sample of that size. An ontology that links no individuals
    gets that many invented ones, or 200, unless the shape is `own`.

    >>> import elasp
    >>> pets = elasp.load("examples/merging/pets.ttl")
    >>> len(workload(pets, "direct", blur=0.5).rules)
    5
    """
    return build(ontology, shape, blur, unions, individuals, seed).ontology


def build(
    knowledge: KnowledgeBase,
    shape: Shape,
    blur: float,
    unions: int,
    individuals: int | None,
    seed: int,
) -> Workload:
    """What `workload` describes. One seed gives all shapes the same data and the same unions."""
    _check(knowledge, shape, blur, unions, individuals)
    table, _ = knowledge.tabulated
    found = coverings(knowledge)
    chance = random.Random(seed)
    is_cut = individuals is not None and individuals < len(table.individuals)
    axioms = sampled(knowledge, individuals or 0, chance) if is_cut else list(knowledge.axioms)
    chosen = found if shape == "own" else _choose(found, unions, axioms, chance)
    invented = 0
    if chosen and not table.links and shape != "own":
        invented = _INVENTED if individuals is None else individuals
        axioms += _invent(chosen, invented, chance)
    blurred = _blur(axioms, chosen, blur, chance)

    rules: list[Rule] = []
    if shape == "own":
        demand = _heads(knowledge.rules)
    else:
        goals = list(_fresh_goals(knowledge, len(chosen)))
        for goal, cases in zip(goals, chosen, strict=True):
            link = _link(cases, axioms, chance) if shape == "linked" else None
            rules += _rules(goal, cases, link, detour=shape == "uneven")
        demand = Demand(frozenset(goals))

    declarations = map(m.Declaration, sorted(knowledge.vocabulary))
    ontology = Ontology(
        dict.fromkeys([*declarations, *(blurred.get(a, a) for a in axioms), *rules], "<workload>"),
        prefixes={"workload": NAMESPACE, **knowledge.prefixes},
        caveats=knowledge.caveats,
    )
    counts = {
        "unions_found": len(found),
        "rules": len(ontology.rules),
        "size": len(ontology.individual_iris),
        "invented": invented,
        "blurred": len(blurred),
    }
    return Workload(ontology, demand, counts)


def _check(knowledge: object, shape: str, blur: float, unions: int, size: int | None) -> None:
    if not isinstance(knowledge, KnowledgeBase):
        cause = f"A workload takes an ontology, not a {type(knowledge).__name__}"
        raise InputError(cause, cure="Read it with elasp.load first")
    if shape not in get_args(Shape):
        cure = f"Choose one of {', '.join(get_args(Shape))}"
        raise InputError(f"There is no shape {shape!r}", cure=cure)
    check_share("blur", blur)
    check_counts(1, unions=unions, individuals=1 if size is None else size)


def _choose(
    found: list[Covering], count: int, axioms: list[Axiom], chance: random.Random
) -> list[Covering]:
    """Random coverings. Those with a case that the data states come first."""
    stated = {_stated_case(axiom) for axiom in axioms}
    shuffled = chance.sample(found, len(found))
    return sorted(shuffled, key=stated.isdisjoint)[:count]


def _stated_case(axiom: Axiom) -> Expression | None:
    """The class that an assertion puts its subject in. For `p(a, b)` that is `∃p.{b}`."""
    match axiom:
        case m.ClassAssertion(type, _):
            return type
        case m.PropertyAssertion(m.ObjectProperty() as role, _, m.NamedIndividual() as value):
            return m.HasValue(role, value)
    return None


def _subject(axiom: Axiom) -> m.Individual:
    assert isinstance(axiom, m.ClassAssertion | m.PropertyAssertion)
    return axiom.individual if isinstance(axiom, m.ClassAssertion) else axiom.subject


def _invent(chosen: list[Covering], count: int, chance: random.Random) -> Iterator[Axiom]:
    """Individuals that are each in one case of a covering, and linked to a random other."""
    members = [m.NamedIndividual(f"{NAMESPACE}i{number}") for number in range(count)]
    for member in members:
        yield m.ClassAssertion(chance.choice(chance.choice(chosen)), member)
        yield m.PropertyAssertion(_INVENTED_LINK, member, chance.choice(members))


def _blur(
    axioms: list[Axiom], chosen: list[Covering], share: float, chance: random.Random
) -> dict[Axiom, Axiom]:
    """For a share of the assertions that state a case, the blurred assertion that replaces it.

    With the same seed, a larger share blurs the same assertions and more.
    """
    holding: dict[Expression | None, list[Expression]] = defaultdict(list)
    for cases in chosen:
        for case in cases:
            holding[case].append(m.Or(cases))
    weaker: list[tuple[Axiom, Axiom]] = [
        (axiom, m.ClassAssertion(chance.choice(unions), _subject(axiom)))
        for axiom in axioms
        if (unions := holding.get(_stated_case(axiom)))
    ]
    chance.shuffle(weaker)
    return dict(weaker[: round(share * len(weaker))])


def _link(cases: Covering, axioms: list[Axiom], chance: random.Random) -> m.Role:
    """A random property of the stated members of the cases, or of anyone if they have none.

    Each property is weighted by the number of individuals that it leads to, since those are the
    rules' answers.
    """
    members = {_subject(axiom) for axiom in axioms if _stated_case(axiom) in cases}
    links: list[tuple[m.Individual, m.Role, m.Individual]] = []
    for axiom in axioms:
        match axiom:
            case m.PropertyAssertion(m.ObjectProperty() as role, start, m.NamedIndividual() as end):
                links += [(start, role, end), (end, m.Inverse(role), start)]
    links = [link for link in links if link[0] in members] or links
    ends = dict.fromkeys((role, end) for _, role, end in links)
    return chance.choice([role for role, _ in ends] or [_INVENTED_LINK])


def _fresh_goals(knowledge: KnowledgeBase, count: int) -> Iterator[Class]:
    """Goal1, Goal2 and so on, after any that an earlier workload has added."""
    number = 1
    while knowledge.mentions(Class(f"{NAMESPACE}Goal{number}")):
        number += 1
    return (Class(f"{NAMESPACE}Goal{number + more}") for more in range(count))


def _rules(goal: Class, cases: Covering, link: m.Role | None, detour: bool) -> Iterator[Rule]:
    for number, case in enumerate(cases, 1):
        body: list[m.Atom] = [ClassAtom(case, (_X,))]
        if isinstance(link, m.Inverse):
            body.append(m.PropertyAtom(link.property, (_Y, _X)))
        elif link:
            body.append(m.PropertyAtom(link, (_X, _Y)))
        reached = _Y if link else _X
        if link or (detour and number == 1):
            step = ClassAtom(Class(f"{goal.iri}_via{number}"), (reached,))
            yield Rule(tuple(body), ((step,),))
            body = [step]
        yield Rule(tuple(body), ((ClassAtom(goal, (reached,)),),))


def _heads(rules: Sequence[Rule]) -> Demand:
    """The facts of whatever the rules conclude."""
    atoms = [atom for rule in rules for alternative in rule.head for atom in alternative]
    roles = (atom.property for atom in atoms if isinstance(atom, m.PropertyAtom))
    return Demand(
        frozenset(atom.type for atom in atoms if isinstance(atom, ClassAtom)),
        frozenset(role.property if isinstance(role, m.Inverse) else role for role in roles),
        frozenset(atom.predicate for atom in atoms if isinstance(atom, m.PredicateAtom)),
        same=any(isinstance(atom, m.SameAtom) for atom in atoms),
    )
