"""Horn axioms that lead from the ontology's own unions to the names that merging gives them.

With `Person ≡ Man ⊔ Woman` and the new `U ≡ Man ⊔ Woman`, it takes reasoning by cases to find
that each person is in U. The shortcut `Person ⊑ U` follows from the two, and needs none.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from elasp import model as m
from elasp.model import Axiom, Class, Expression
from elasp.model.boolean import conjuncts, disjuncts
from elasp.structures.memo import Memo


def shortcuts(axioms: Iterable[Axiom], unions: Mapping[Class, Expression]) -> Iterator[Axiom]:
    """For each axiom that concludes a union, a copy that concludes a new name instead.

    There is one for each name in `unions` whose cases include all those of the axiom's union.
    """
    names_with: dict[Expression, set[Class]] = defaultdict(set)
    for name, union in unions.items():
        for case in disjuncts(union):
            names_with[case].add(name)

    def find_names(concluded: Expression) -> list[Class]:
        open_parts = (cases for cases in map(disjuncts, conjuncts(concluded)) if len(cases) > 1)
        found = (set.intersection(*map(names_with.__getitem__, cases)) for cases in open_parts)
        return sorted(set().union(*found))

    above: Memo[Expression, list[Class]] = Memo(find_names)
    for axiom in axioms:
        match axiom:
            case m.ClassAssertion(concluded, individual):
                yield from (m.ClassAssertion(name, individual) for name in above[concluded])
            case m.SubClassOf(Class() as sub, concluded):
                yield from (m.SubClassOf(sub, name) for name in above[concluded])
            case m.DisjointUnion(whole, parts):
                yield from (m.SubClassOf(whole, name) for name in above[m.Or(parts)])
            case m.EquivalentClasses(operands):
                names = [name for operand in operands for name in above[operand]]
                wholes = (operand for operand in operands if isinstance(operand, Class))
                yield from (m.SubClassOf(whole, name) for whole in wholes for name in names)
            case m.Domain(property, concluded) | m.Range(property, concluded):
                yield from (type(axiom)(property, name) for name in above[concluded])
