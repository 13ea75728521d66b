"""The constructs of OWL 2 and SWRL, under the names that functional syntax and OWL/XML share.

Both syntaxes write a construct as a name with a list of parts. Their readers find that structure,
and call `build` for an inner construct and `state` for an axiom. The tables here say which parts
each construct takes, and how to make its value in the model.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import repeat
from typing import Any, NamedTuple, get_args

from elasp import model as m
from elasp.errors import InputError
from elasp.syntax.common.document import Draft, make_cardinality
from elasp.syntax.common.spelling import excerpt, nearest, with_plain_variables


class Inexpressible(InputError):
    """An axiom that is well formed, but that the model has no place for."""


class Number(NamedTuple):
    """A bare number, which only a cardinality can be."""

    digits: str


class _Group(NamedTuple):
    """A list of parts that means something only to the construct around it."""

    name: str
    parts: tuple[Any, ...]


class _Sort(NamedTuple):
    """What may stand in one place of a construct, such as a class expression.

    `fits` tests a part that has been built. `named` makes the part from a bare IRI, if one may
    stand there.
    """

    description: str
    fits: Callable[[Any], bool]
    named: Callable[[str], Any] | None = None


def _instance(kinds: Any) -> Callable[[Any], bool]:
    return lambda part: isinstance(part, kinds)


def _expression(data: bool) -> Callable[[Any], bool]:
    """The test for a data range if `data` is true, and otherwise for a class expression."""
    # And, Or, Not and OneOf serve for both, so their operands decide.
    shared = {m.And, m.Or, m.Not, m.OneOf}
    ranges = {m.Datatype, m.DatatypeRestriction}
    own = ranges if data else set(get_args(m.Expression)) - ranges - shared
    return lambda part: (
        type(part) in own or (type(part) in shared and m.is_data_range(part) == data)
    )


def _group(name: str) -> _Sort:
    return _Sort(f"{name}(...)", lambda part: isinstance(part, _Group) and part.name == name)


# Names recur often, and finding an entity in a cache costs less than making it again.
_class, _role, _data, _individual = (
    lru_cache(maxsize=4096)(kind)
    for kind in (m.Class, m.ObjectProperty, m.DataProperty, m.NamedIndividual)
)

_SORTS = {
    "class": _Sort("a class expression", _expression(data=False), _class),
    "range": _Sort("a data range", _expression(data=True), m.Datatype),
    "whole": _Sort("a class name", _instance(m.Class), m.Class),
    "datatype": _Sort("a datatype", _instance(m.Datatype), m.Datatype),
    "role": _Sort("an object property", _instance(m.Role), _role),
    "data": _Sort("a data property", _instance(m.DataProperty), _data),
    "note": _Sort("an annotation property", _instance(m.AnnotationProperty), m.AnnotationProperty),
    "individual": _Sort("an individual", _instance(m.Individual), _individual),
    "literal": _Sort("a literal", _instance(m.Literal)),
    "number": _Sort("a number", _instance(Number)),
    "entity": _Sort("an entity, such as Class(...)", _instance(m.Entity)),
    "iri": _Sort("an IRI", _instance(()), str),
    "subject": _Sort("an IRI", _instance(m.AnonymousIndividual), m.IRI),
    "value": _Sort("an IRI or a literal", _instance(m.AnonymousIndividual | m.Literal), m.IRI),
    "facet": _Sort("a facet with its value", _instance(m.Facet)),
    "key": _Sort("a property", _instance(m.Property)),
    "term": _Sort("a variable or a constant", _instance(m.Term), m.NamedIndividual),
    "atom": _Sort("an atom", _instance(m.Atom)),
    "chain": _group("ObjectPropertyChain"),
    "body": _group("Body"),
    "head": _group("Head"),
}


def _junction(kind: type[m.And | m.Or], empty: m.Expression) -> Callable[..., m.Expression]:
    """What builds an intersection or a union. `empty` is its value without operands."""
    return lambda parts: kind(parts) if len(parts) > 1 else parts[0] if parts else empty


def _cardinality(kind: type[m.Cardinality]) -> Callable[..., m.Cardinality]:
    def make(number: Number, property: m.Property, filler: m.Expression | None) -> m.Cardinality:
        return kind(make_cardinality(number.digits), property, filler or m.top_filler(property))

    return make


def _chain(chain: _Group, sup: m.Role) -> m.Axiom:
    if len(chain.parts) == 1:
        return m.SubPropertyOf(chain.parts[0], sup)
    return m.SubPropertyChainOf(chain.parts, sup)


def _rule(body: _Group, head: _Group) -> m.Rule:
    return with_plain_variables(m.Rule(body.parts, (head.parts,) if head.parts else ()))


_NO_LITERAL = m.Not(m.ANY_LITERAL)

# The sorts of each construct's parts, and what builds it. Only the last sort may end in a mark:
# * for any number, + for at least one, ? for at most one.
_PARTS: dict[str, tuple[str, Callable[..., Any]]] = {
    "Class": ("iri", m.Class),
    "Datatype": ("iri", m.Datatype),
    "ObjectProperty": ("iri", m.ObjectProperty),
    "DataProperty": ("iri", m.DataProperty),
    "AnnotationProperty": ("iri", m.AnnotationProperty),
    "NamedIndividual": ("iri", m.NamedIndividual),
    # Expressions
    "ObjectInverseOf": ("role", m.inverse),
    "ObjectPropertyChain": ("role+", partial(_Group, "ObjectPropertyChain")),
    "ObjectIntersectionOf": ("class*", _junction(m.And, m.THING)),
    "ObjectUnionOf": ("class*", _junction(m.Or, m.NOTHING)),
    "ObjectComplementOf": ("class", m.Not),
    "ObjectOneOf": ("individual*", lambda members: m.OneOf(members) if members else m.NOTHING),
    "ObjectSomeValuesFrom": ("role class", m.Some),
    "ObjectAllValuesFrom": ("role class", m.Only),
    "ObjectHasValue": ("role individual", m.HasValue),
    "ObjectHasSelf": ("role", m.HasSelf),
    "ObjectMinCardinality": ("number role class?", _cardinality(m.AtLeast)),
    "ObjectMaxCardinality": ("number role class?", _cardinality(m.AtMost)),
    "ObjectExactCardinality": ("number role class?", _cardinality(m.Exactly)),
    "DataIntersectionOf": ("range*", _junction(m.And, m.ANY_LITERAL)),
    "DataUnionOf": ("range*", _junction(m.Or, _NO_LITERAL)),
    "DataComplementOf": ("range", m.Not),
    "DataOneOf": ("literal*", lambda members: m.OneOf(members) if members else _NO_LITERAL),
    "DatatypeRestriction": ("datatype facet+", m.DatatypeRestriction),
    "FacetRestriction": ("iri literal", m.Facet),
    "DataSomeValuesFrom": ("data range", m.Some),
    "DataAllValuesFrom": ("data range", m.Only),
    "DataHasValue": ("data literal", m.HasValue),
    "DataMinCardinality": ("number data range?", _cardinality(m.AtLeast)),
    "DataMaxCardinality": ("number data range?", _cardinality(m.AtMost)),
    "DataExactCardinality": ("number data range?", _cardinality(m.Exactly)),
    # Annotations
    "Annotation": ("note value", m.Annotation),
    # Rules
    "Body": ("atom*", partial(_Group, "Body")),
    "Head": ("atom*", partial(_Group, "Head")),
    "Variable": ("iri", m.Variable),
    "ClassAtom": ("class term", lambda type, *terms: m.ClassAtom(type, terms)),
    "DataRangeAtom": ("range term", lambda range, *terms: m.DataRangeAtom(range, terms)),
    "ObjectPropertyAtom": ("role term term", lambda role, *terms: m.PropertyAtom(role, terms)),
    "DataPropertyAtom": ("data term term", lambda data, *terms: m.PropertyAtom(data, terms)),
    "BuiltInAtom": ("iri term*", m.BuiltinAtom),
    "SameIndividualAtom": ("term term", lambda *terms: m.SameAtom(terms)),
    "DifferentIndividualsAtom": ("term term", lambda *terms: m.DifferentAtom(terms)),
}
AXIOMS: dict[str, tuple[str, Callable[..., Any]]] = {
    "Declaration": ("entity", m.Declaration),
    # Classes and datatypes
    "SubClassOf": ("class class", m.SubClassOf),
    "EquivalentClasses": ("class*", m.EquivalentClasses),
    "DisjointClasses": ("class*", m.DisjointClasses),
    "DisjointUnion": ("whole class+", m.DisjointUnion),
    "HasKey": ("class key*", m.HasKey),
    "DatatypeDefinition": ("datatype range", m.DatatypeDefinition),
    # Properties
    "SubObjectPropertyOf": ("role role", m.SubPropertyOf),
    "SubPropertyChainOf": ("chain role", _chain),
    "EquivalentObjectProperties": ("role*", m.EquivalentProperties),
    "DisjointObjectProperties": ("role*", m.DisjointProperties),
    "InverseObjectProperties": ("role role", lambda *pair: m.InverseProperties(pair)),
    "ObjectPropertyDomain": ("role class", m.Domain),
    "ObjectPropertyRange": ("role class", m.Range),
    "FunctionalObjectProperty": ("role", m.Functional),
    "InverseFunctionalObjectProperty": ("role", m.InverseFunctional),
    "ReflexiveObjectProperty": ("role", m.Reflexive),
    "IrreflexiveObjectProperty": ("role", m.Irreflexive),
    "SymmetricObjectProperty": ("role", m.Symmetric),
    "AsymmetricObjectProperty": ("role", m.Asymmetric),
    "TransitiveObjectProperty": ("role", m.Transitive),
    "SubDataPropertyOf": ("data data", m.SubPropertyOf),
    "EquivalentDataProperties": ("data*", m.EquivalentProperties),
    "DisjointDataProperties": ("data*", m.DisjointProperties),
    "DataPropertyDomain": ("data class", m.Domain),
    "DataPropertyRange": ("data range", m.Range),
    "FunctionalDataProperty": ("data", m.Functional),
    # Individuals
    "SameIndividual": ("individual*", m.SameIndividual),
    "DifferentIndividuals": ("individual*", m.DifferentIndividuals),
    "ClassAssertion": ("class individual", m.ClassAssertion),
    "ObjectPropertyAssertion": ("role individual individual", m.PropertyAssertion),
    "NegativeObjectPropertyAssertion": ("role individual individual", m.NegativePropertyAssertion),
    "DataPropertyAssertion": ("data individual literal", m.PropertyAssertion),
    "NegativeDataPropertyAssertion": ("data individual literal", m.NegativePropertyAssertion),
    # Annotations
    "AnnotationAssertion": ("note subject value", m.AnnotationAssertion),
    "SubAnnotationPropertyOf": ("note note", m.SubAnnotationPropertyOf),
    "AnnotationPropertyDomain": ("note iri", lambda p, i: m.AnnotationPropertyDomain(p, m.IRI(i))),
    "AnnotationPropertyRange": ("note iri", lambda p, i: m.AnnotationPropertyRange(p, m.IRI(i))),
    # Rules
    "DLSafeRule": ("body head", _rule),
}
"""The constructs that stand directly inside an ontology, and inside nothing else."""


class _Shape(NamedTuple):
    """The sorts of a construct's parts: some `fixed` ones, and a `rest` that `mark` repeats."""

    fixed: tuple[_Sort, ...]
    rest: _Sort | None
    mark: str
    make: Callable[..., Any]


def _shape(sorts: str, make: Callable[..., Any]) -> _Shape:
    listed = tuple(_SORTS[sort] for sort in sorts.rstrip("*+?").split())
    if sorts[-1] in "*+?":
        return _Shape(listed[:-1], listed[-1], sorts[-1], make)
    return _Shape(listed, None, "", make)


_SHAPES = {name: _shape(*construct) for name, construct in (_PARTS | AXIOMS).items()}


def check_known(name: str) -> None:
    """Raise `InputError` unless there is a construct of this name."""
    if name not in _SHAPES:
        guess = nearest(name, _SHAPES)
        cure = f"Did you mean {guess}?" if guess else "Remove it"
        raise InputError(f"{excerpt(name)} is not a construct of OWL 2 or SWRL", cure=cure)


def build(name: str, parts: Sequence[Any]) -> Any:
    """The model's value for a construct, given its parts. A string among them is a bare IRI.

    Raises `InputError` if the parts do not fit, and `Inexpressible` if the model has no such value.

    >>> build("ObjectSomeValuesFrom", ["urn:eats", "urn:Fish"])
    Some(ObjectProperty('urn:eats'), Class('urn:Fish'))
    """
    if name == "Annotation":
        notes, parts = _split_annotations(parts)
        plain = _build(name, parts)
        return m.Annotation(plain.property, plain.value, tuple(set(notes))) if notes else plain
    if name in ("DataSomeValuesFrom", "DataAllValuesFrom") and len(parts) > 2:
        raise Inexpressible("OWL 2 has no data ranges over several properties")
    return _build(name, parts)


def state(draft: Draft, name: str, parts: Sequence[Any]) -> None:
    """Add an axiom, an import or an annotation of the ontology to the draft, given its parts."""
    if name == "Import":
        draft.imports.append(_take(name, _SORTS["iri"], parts[0] if len(parts) == 1 else None))
    elif name == "Annotation":
        draft.ontology_annotations.append(build(name, parts))
    else:
        notes, parts = _split_annotations(parts)
        if name == "SubObjectPropertyOf" and parts and isinstance(parts[0], _Group):
            name = "SubPropertyChainOf"
        axiom = _build(name, parts)
        if not isinstance(axiom, m.Axiom):
            raise InputError(f"{name} is not an axiom", cure="Check the brackets before it")
        draft.add(axiom, notes)


def leave_out(draft: Draft, name: str, line: int, reason: Inexpressible) -> None:
    """Record that the axiom on a line was not read. `Draft.finish` makes a caveat of that."""
    draft.left_out.setdefault((name, reason.cause), []).append(line)


def _split_annotations(parts: Sequence[Any]) -> tuple[Sequence[m.Annotation], Sequence[Any]]:
    if not parts or type(parts[0]) is not m.Annotation:
        return (), parts
    count = 1
    while count < len(parts) and type(parts[count]) is m.Annotation:
        count += 1
    return parts[:count], parts[count:]


def _build(name: str, parts: Sequence[Any]) -> Any:
    if name not in _SHAPES:
        check_known(name)
    fixed, rest, mark, make = _SHAPES[name]
    spare = len(parts) - len(fixed)
    if spare < (mark == "+") or (spare > (mark == "?") and mark in ("", "?")):
        wanted = [sort.description for sort in (*fixed, rest) if sort]
        cause = f"{name} has too {'many' if spare > 0 else 'few'} parts"
        raise InputError(cause, cure=f"It takes {', then '.join(wanted)}")
    fields = list(map(_take, repeat(name), fixed, parts))
    if rest:
        more = tuple([_take(name, rest, part) for part in parts[len(fixed) :]])
        fields.append(more if mark != "?" else more[0] if more else None)
    return make(*fields)


def _take(name: str, sort: _Sort, part: Any) -> Any:
    """The part as a value of the sort, or an `InputError` that names the construct."""
    if type(part) is str and sort.named:
        return sort.named(part)
    if sort.fits(part):
        return part
    raise InputError(f"A part of {name} is of the wrong kind", cure=f"Put {sort.description} there")
