"""The keywords of Manchester syntax, with what each stands for in the model.

The parsers read these tables from left to right, and the writer from right to left.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from elasp import model as m

FRAMES: dict[str, type[m.Entity]] = {
    "Class": m.Class,
    "ObjectProperty": m.ObjectProperty,
    "DataProperty": m.DataProperty,
    "Individual": m.NamedIndividual,
    "Datatype": m.Datatype,
    "AnnotationProperty": m.AnnotationProperty,
    "Predicate": m.Predicate,
}
CHARACTERISTICS: dict[str, Callable[[Any], m.Axiom]] = {
    "Functional": m.Functional,
    "InverseFunctional": m.InverseFunctional,
    "Reflexive": m.Reflexive,
    "Irreflexive": m.Irreflexive,
    "Symmetric": m.Symmetric,
    "Asymmetric": m.Asymmetric,
    "Transitive": m.Transitive,
}
LISTS: dict[str, Callable[[Any], m.Axiom]] = {
    "EquivalentClasses": m.EquivalentClasses,
    "DisjointClasses": m.DisjointClasses,
    "EquivalentProperties": m.EquivalentProperties,
    "DisjointProperties": m.DisjointProperties,
    "SameIndividual": m.SameIndividual,
    "DifferentIndividuals": m.DifferentIndividuals,
}
FACETS = {
    ">=": m.XSD + "minInclusive",
    ">": m.XSD + "minExclusive",
    "<=": m.XSD + "maxInclusive",
    "<": m.XSD + "maxExclusive",
    "langRange": m.RDF + "langRange",
    **{
        name: m.XSD + name
        for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")
    },
}
CARDINALITIES = {"min": m.AtLeast, "max": m.AtMost, "exactly": m.Exactly}
