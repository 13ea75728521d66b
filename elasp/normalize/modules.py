"""Syntactic locality modules (Cuenca Grau, Horrocks, Kazakov and Sattler), for OWL 2 and rules.

An axiom is ⊥-local for a signature when it is plainly true once every other class and property is
read as empty, and ⊤-local when it is so once they are read as full. A module is what is left when
local axioms are taken away. It holds every justification of every entailment over the signature.

Rules and keys range over the individuals and values that are named. A module keeps their
entailments as long as those names stay known, although an axiom that mentions them may be gone.

>>> from elasp.model import Class, SubClassOf
>>> a, b, c, d = map(Class, "abcd")
>>> modules = Modules([SubClassOf(a, b), SubClassOf(b, c), SubClassOf(d, a)])
>>> len(modules.bottom([a])), len(modules.star([a, b]))
(2, 1)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property

from elasp import model as m
from elasp.model import Axiom, Class, Entity, Expression

Condition = bool | Entity | list["Condition | int"]
"""A monotone condition on a signature. It is one of:

- True or False;
- an entity, which is met if the signature has it;
- `[k, *conditions]`, which is met if at least k of the conditions are.
"""

_Extraction = tuple[set[Entity], dict[int, int]]
"""The signature so far, and how many more inputs each gate that has had some still needs."""

_FULL = frozenset({m.THING, m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY})
_EMPTY = frozenset({m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY})
_NAMES = (Class, m.ObjectProperty)


def _at_least(needed: int, conditions: Iterable[Condition]) -> Condition:
    """The condition that at least `needed` of the conditions are met, with constants simplified."""
    undecided: list[Condition] = []
    for condition in conditions:
        if condition is True:
            needed -= 1
            if needed <= 0:
                return True
        elif condition is not False:
            undecided.append(condition)
    if needed <= 0 or needed > len(undecided):
        return needed <= 0
    return undecided[0] if len(undecided) == 1 else [needed, *undecided]


def _all(*conditions: Condition) -> Condition:
    return _at_least(len(conditions), conditions)


def _any(*conditions: Condition) -> Condition:
    return _at_least(1, conditions)


class _Locality:
    """Gives for each axiom the condition on a signature under which the axiom is not local.

    The names outside the signature are read as full if `others_full` (⊤-locality), and else as
    empty (⊥-locality).
    """

    def __init__(self, others_full: bool) -> None:
        self.others_full = others_full

    def breakable(self, axiom: Axiom) -> Condition:
        """The condition under which the axiom may be false, and so belongs to the module."""
        some, gap = self._inhabited, self._partial
        match axiom:
            case m.SubClassOf() | m.SubPropertyOf():
                return _all(some(axiom.sub), gap(axiom.sup))
            case m.DisjointClasses() | m.DisjointProperties():
                return _at_least(2, map(some, axiom.operands))
            case m.PropertyAssertion():
                return gap(axiom.property)
            case m.ClassAssertion():
                return gap(axiom.type)
            case m.EquivalentClasses() | m.EquivalentProperties():
                return self._unequal(axiom.operands)
            case m.InverseProperties(pair):
                return self._unequal(pair)
            case m.DisjointUnion(whole, parts):
                return _any(self._unequal((whole, m.Or(parts))), _at_least(2, map(some, parts)))
            case m.Domain(property, filler) | m.Range(property, filler):
                return _all(some(property), gap(filler))
            case m.SubPropertyChainOf(chain, sup):
                return _all(*map(some, chain), gap(sup))
            case m.Symmetric(role) | m.Transitive(role):
                return _all(some(role), gap(role))
            case m.Reflexive(role):
                return gap(role)
            case m.Functional() | m.Characteristic() | m.NegativePropertyAssertion():
                return some(axiom.property)
            case m.HasKey(owner, properties):
                return _all(some(owner), *map(some, properties))
            case m.DatatypeDefinition(datatype):
                return datatype
            case m.Rule() if not m.is_monotonic(axiom) or any(map(m.makes_individuals, axiom.body)):
                return True
            case m.Rule(body, head):
                fires = (name is None or some(name) for name in map(_name_of, body))
                fails = (
                    _any(*(name is None or gap(name) for name in map(_name_of, alternative)))
                    for alternative in head
                )
                return _all(*fires, *fails)
        return not isinstance(axiom, m.NonLogicalAxiom)

    def _unequal(self, operands: Sequence[m.Structure]) -> Condition:
        inhabited = _any(*map(self._inhabited, operands))
        if any(type(each) is Class and self._partial(each) is True for each in operands):
            return inhabited
        return _all(inhabited, _any(*map(self._partial, operands)))

    def _inhabited(self, part: m.Structure) -> Condition:
        """When a class expression, data range or property may have a member."""
        return self._differs(part, False)

    def _partial(self, part: m.Structure) -> Condition:
        """When a class expression, data range or property may lack a member."""
        return self._differs(part, True)

    def _differs(self, part: m.Structure, full: bool) -> Condition:
        """When the part may be other than full, if `full` is true, or else other than empty."""
        if isinstance(part, Entity):
            if type(part) is m.Datatype:
                return not (full and part == m.ANY_LITERAL)
            if part in _FULL or part in _EMPTY:
                return (part in _FULL) != full
            return part if full == self.others_full else True
        match part:
            case m.And(operands) | m.Or(operands):
                needed = 1 if isinstance(part, m.And) == full else len(operands)
                return _at_least(needed, (self._differs(operand, full) for operand in operands))
            case m.Not(operand):
                return self._differs(operand, not full)
            case m.Some(property, filler):
                return self._count_differs(1, property, filler, full)
            case m.Only(property, filler):
                return self._count_differs(1, property, m.Not(filler), not full)
            case m.AtLeast(number, property, filler):
                return self._count_differs(number, property, filler, full)
            case m.AtMost(number, property, filler):
                return self._count_differs(number + 1, property, filler, not full)
            case m.Exactly():
                return self._differs(
                    m.And((m.AtLeast(*part.fields()), m.AtMost(*part.fields()))), full
                )
            case m.Inverse() | m.HasValue() | m.HasSelf():
                return self._differs(part.property, full)
        return True

    def _count_differs(
        self, number: int, property: m.Property, filler: Expression, full: bool
    ) -> Condition:
        """`_differs` for ≥number property.filler. The domain may have one element only."""
        if number == 0:
            return not full
        if not full:
            return _all(self._inhabited(property), self._inhabited(filler))
        return number > 1 or _any(self._partial(property), self._partial(filler))


def _name_of(atom: m.Atom) -> m.Structure | None:
    """The class expression, property or predicate of an atom whose meaning is not fixed."""
    match atom:
        case m.ClassAtom():
            return atom.type
        case m.PropertyAtom():
            return atom.property
        case m.PredicateAtom():
            return atom.predicate
    return None


class _Circuit:
    """The conditions of all axioms as a circuit of threshold gates, whose inputs are entities.

    A gate fires once `needed[gate]` of its inputs have, and then feeds the gate `output[gate]`. The
    first gates are those of the axioms, by position: they have no output, and put their axiom in
    the module. `always` has the axioms that are in every module.
    """

    def __init__(self, axioms: Sequence[Axiom], locality: _Locality) -> None:
        self.always: list[int] = []
        self.inputs: defaultdict[Entity, list[int]] = defaultdict(list)
        self.needed = [1] * len(axioms)
        self.output = [-1] * len(axioms)
        is_bottom = not locality.others_full
        for index in self._wire_atomic(axioms) if is_bottom else range(len(axioms)):
            condition = locality.breakable(axioms[index])
            if condition is True:
                self.always.append(index)
            elif condition is not False:
                self._wire(condition, index)

    def _wire_atomic(self, axioms: Sequence[Axiom]) -> Iterator[int]:
        """Wire A ⊑ B, A ⊑ ∃r.C and A ⊓ B ⊑ ⊥ for ⊥-locality, and yield the other positions.

        These are most of a large ontology, and `_Locality` would say the same more slowly.
        """
        inputs, needed, reserved = self.inputs, self.needed, _FULL | _EMPTY
        for index, axiom in enumerate(axioms):
            if type(axiom) is m.DisjointClasses:
                if len(pair := axiom.operands) == 2:
                    one, other = pair
                    if type(one) is Class and type(other) is Class and reserved.isdisjoint(pair):
                        needed[index] = 2
                        inputs[one].append(index)
                        inputs[other].append(index)
                        continue
            elif type(axiom) is m.SubClassOf:
                sub, sup = axiom.sub, axiom.sup
                name = sup.property if type(sup) is m.Some else sup
                if type(sub) is Class and type(name) in _NAMES and reserved.isdisjoint((sub, name)):
                    inputs[sub].append(index)
                    continue
            yield index

    def _wire(self, condition: Condition | int, gate: int) -> None:
        if isinstance(condition, Entity):
            self.inputs[condition].append(gate)
            return
        assert isinstance(condition, list) and isinstance(condition[0], int)
        self.needed[gate] = condition[0]
        for part in condition[1:]:
            if isinstance(part, list):
                self.needed.append(1)
                self.output.append(gate)
                self._wire(part, len(self.needed) - 1)
            else:
                self._wire(part, gate)


class Modules:
    """Extracts modules of some axioms. After one indexing, each costs about its own size."""

    def __init__(self, axioms: Iterable[Axiom]) -> None:
        self.axioms = tuple(axioms)
        self._signatures: dict[int, set[Entity]] = {}

    def bottom(self, entities: Iterable[Entity]) -> list[Axiom]:
        """The ⊥-module of the entities, in the order of `axioms`. It entails their subsumers."""
        return [self.axioms[i] for i in sorted(self._extract(self._bottom, set(entities), None))]

    def reach(self, entities: Iterable[Entity]) -> set[Entity]:
        """The entities, and the signature of their ⊥-module."""
        seeds = set(entities)
        module = self._extract(self._bottom, seeds, None)
        return seeds.union(*(self._signatures[index] for index in module))

    def reaches(self, classes: Collection[Class]) -> Iterator[tuple[Class, set[Entity]]]:
        """Yield each class with its `reach`, in any order.

        This is quicker than asking one by one: each extraction continues that of a stated
        superclass.
        """
        below: defaultdict[Class | None, list[Class]] = defaultdict(list)
        placed: set[Class] = set()
        for named in classes:
            path: dict[Class, None] = {}
            above: Class | None = named
            while above is not None and above not in placed and above not in path:
                path[above] = None
                above = self._superclass(above)
            above = above if above in placed else None
            for lower in reversed(path):
                below[above].append(lower)
                above = lower
            placed.update(path)
        stack: list[tuple[Class, _Extraction]] = [(top, (set(), {})) for top in below[None]]
        while stack:
            named, (seen, missing) = stack.pop()
            state = seen.copy(), missing.copy()
            self._extract(self._bottom, {named}, None, state)
            if named in classes:
                yield named, state[0]
            stack += ((lower, state) for lower in below.get(named, ()))

    def _superclass(self, named: Class) -> Class | None:
        for gate in self._bottom.inputs.get(named, ()):
            match self.axioms[gate : gate + 1]:
                case [m.SubClassOf(sub, Class() as sup)] if sub == named:
                    return sup
        return None

    def star(self, entities: Iterable[Entity]) -> list[Axiom]:
        """The ⊥⊤* module, in the order of `axioms`: the fixpoint of taking ⊥- and ⊤-modules."""
        return [self.axioms[i] for i in sorted(self.star_positions(entities))]

    def star_positions(
        self, entities: Iterable[Entity], within: Collection[int] | None = None
    ) -> set[int]:
        """The positions of the ⊥⊤* module of those axioms whose positions are `within`."""
        seeds = set(entities)
        module = self._extract(self._bottom, seeds, within)
        circuit, other = self._top, self._bottom
        while len(smaller := self._extract(circuit, seeds, module)) < len(module):
            module, circuit, other = smaller, other, circuit
        return module

    @cached_property
    def _bottom(self) -> _Circuit:
        return _Circuit(self.axioms, _Locality(others_full=False))

    @cached_property
    def _top(self) -> _Circuit:
        return _Circuit(self.axioms, _Locality(others_full=True))

    def _extract(
        self,
        circuit: _Circuit,
        seeds: set[Entity],
        within: Collection[int] | None,
        state: _Extraction | None = None,
    ) -> set[int]:
        """The positions of the module of the seeds, among those `within`.

        With a `state`, an earlier extraction is continued: the state is updated, and only the
        further axioms are returned.
        """
        module: set[int] = set()
        seen, missing = state or (set(), {})
        agenda = list(seeds - seen)
        needed, output, signatures = circuit.needed, circuit.output, self._signatures

        def admit(index: int) -> None:
            if within is None or index in within:
                module.add(index)
                if (names := signatures.get(index)) is None:
                    names = signatures[index] = _signature(self.axioms[index])
                if fresh := names - seen:
                    seen.update(fresh)
                    agenda.extend(fresh)

        is_new = not seen
        seen.update(seeds)
        for index in circuit.always if is_new else ():
            admit(index)
        while agenda:
            for gate in circuit.inputs.get(agenda.pop(), ()):
                while True:
                    left = missing[gate] = missing.get(gate, needed[gate]) - 1
                    if left:
                        break
                    if output[gate] < 0:
                        admit(gate)
                        break
                    gate = output[gate]
        return module


def _signature(axiom: Axiom) -> set[Entity]:
    if type(axiom) is m.SubClassOf or type(axiom) is m.DisjointClasses:
        parts = axiom.fields() if type(axiom) is m.SubClassOf else axiom.fields()[0]
        if len(parts) == 2 and type(parts[0]) is type(parts[1]) is Class:
            return set(parts)
    return m.signature([axiom])
