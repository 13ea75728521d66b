"""A normal form as tables of facts, in the vocabulary of the encodings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from elasp.model import Axiom, NamedIndividual
from elasp.normalize.clauses import MEMBER, Clause
from elasp.normalize.concepts import (
    AT_LEAST,
    AT_MOST,
    BOTTOM,
    DATA,
    NOMINAL,
    ONLY,
    SELF,
    TOP,
)
from elasp.normalize.normal_form import NormalForm
from elasp.normalize.terminology import Terminology

Row = tuple[int, ...]
Tables = dict[str, dict[Row, Axiom | None]]
"""The rows of each predicate, each with the axiom that it came from if there is just one."""

COLUMNS = {
    "top": "c", "bottom": "c", "universal": "c", "unfolds": "cc", "jointly": "ccc",
    "complement": "cc", "option": "cc", "only": "crc", "at_least": "cnrc", "at_most": "cnrc",
    "has_value": "crt", "self": "cr", "nominal": "ct", "funnels": "cc",
    "subproperty": "rr", "inverse_subproperty": "rr", "chain": "rrr", "inverse": "rr",
    "followed": "r", "disjoint_roles": "rr", "domain": "rc", "range": "rc",
    "value_trigger": "rcc", "tests": "rc", "uninterpreted": "c",
    "individual": "t", "named": "t", "opaque": "t", "known": "t", "member": "tc", "link": "trt",
    "equated": "tt", "distinct": "nt", "decided": "rt",
}  # fmt: skip
"""What each argument is: a concept, a role, a term or a plain number."""


def concept_tables(terminology: Terminology, concepts: list[int]) -> Tables:
    """The rules within one individual, for concepts closed under `Terminology.closure`."""
    tables: Tables = defaultdict(dict)
    kind, restriction = terminology.concepts.kind, terminology.concepts.restriction
    present, pairs = set(concepts), terminology.pairs
    tables["top"][TOP,] = tables["bottom"][BOTTOM,] = None
    tables["universal"] = {(concept,): origin for concept, origin in terminology.universal.items()}
    for concept in concepts:
        told = terminology.told.get(concept, {})
        for implied in terminology.unfolding[concept]:
            tables["unfolds"][concept, implied] = told.get(implied)
        for partner, consequences in pairs.get(concept, {}).items():
            # The trigger with fewer partners, or else the newer, waits for the other.
            if partner in present and (len(pairs[concept]), partner) < (
                len(pairs[partner]),
                concept,
            ):
                for implied, origin in consequences.items():
                    tables["jointly"][concept, partner, implied] = origin
        if concept & 1 and (concept ^ 1 in present or kind[concept] == DATA) and concept != BOTTOM:
            tables["complement"][concept ^ 1, concept] = None
        if kind[concept] == ONLY:
            tables["only"][concept, *restriction[concept][1:]] = None
        elif kind[concept] == AT_MOST:
            tables["at_most"][concept, *restriction[concept]] = None
        elif kind[concept] == AT_LEAST:
            tables["at_least"][concept, *restriction[concept]] = None
    return tables


def head_concepts(clauses: Iterable[Clause]) -> list[int]:
    """The concepts that clauses conclude."""
    atoms = (atom for clause in clauses for alternative in clause.head for atom in alternative)
    return [atom[1] for atom in atoms if atom[0] == MEMBER]


def schema_tables(terminology: Terminology, concepts: list[int]) -> Tables:
    """All that the terminology says about individuals and the links between them."""
    tables = concept_tables(terminology, concepts)
    kind, key = terminology.concepts.kind, terminology.concepts.key
    for concept in concepts:
        for option in terminology.options.get(concept, ()):
            tables["option"][concept, option] = None
        number, role, filler = terminology.concepts.restriction[concept]
        if kind[concept] == SELF:
            tables["self"][concept, role] = None
        elif kind[concept] == NOMINAL and isinstance(individual := key[concept], int):
            tables["nominal"][concept, individual] = None
        elif kind[concept] == AT_LEAST and number == 1:
            target = key[filler] if kind[filler] == NOMINAL else terminology.ranges.value_of(filler)
            if isinstance(target, int):
                del tables["at_least"][concept, number, role, filler]
                tables["has_value"][concept, role, target] = None
    functional = [row for row in tables["at_most"] if row[1] == 1 and row[3] == TOP]
    bounds = {row[2]: row[0] for row in functional}
    for concept, _, role, _ in tables["at_least"]:
        for sup in terminology.roles.supers[role] & bounds.keys():
            tables["funnels"][concept, bounds[sup]] = None
    _add_roles(terminology, tables)
    _add_data_tests(terminology, tables)
    return tables


def _add_roles(terminology: Terminology, tables: Tables) -> None:
    roles = terminology.roles
    for (sub, sup), origin in roles.inclusions.items():
        tables["inverse_subproperty" if sup & 1 else "subproperty"][sub, sup & ~1] = origin
    for steps, sup, cause in roles.chains:
        so_far = steps[0]
        for length in range(2, len(steps) + 1):
            longer = sup if length == len(steps) else roles.number(steps[:length])
            tables["chain"][so_far, steps[length - 1], longer] = cause
            so_far = longer
    for role, others in roles.disjoint.items():
        if not role & 1:
            tables["disjoint_roles"] |= {(role, other): why for other, why in others.items()}
    for role, domain in terminology.domains.items():
        for concept, cause in domain.items():
            tables["range" if role & 1 else "domain"][role & ~1, concept] = cause
    for role, triggers in terminology.value_triggers.items():
        tables["value_trigger"] |= {(role, *trigger): None for trigger in triggers}

    followed = [row[1] for row in tables["only"]]
    followed += (role for _, _, role, _ in tables["at_most"])
    followed += (role for _, number, role, _ in tables["at_least"] if number > 1 or role & 1)
    followed += (
        role for name in ("chain", "disjoint_roles") for row in tables[name] for role in row[:2]
    )
    tables["followed"] = {(role,): None for role in followed}
    derived = [row[2] for row in tables["chain"]] + [row[1] for row in tables["has_value"]]
    tables["inverse"] = {(role, role ^ 1): None for role in followed + derived if role & 1}


def _add_data_tests(terminology: Terminology, tables: Tables) -> None:
    """The data ranges that the values of each property can meet."""
    concepts = terminology.concepts
    fillers = [(row[0], row[1]) for name in ("range", "value_trigger") for row in tables[name]]
    fillers += (
        (row[-2], row[-1]) for name in ("only", "at_least", "at_most") for row in tables[name]
    )
    for role, filler in fillers:
        if role in terminology.roles.data:
            for part in concepts.parts[filler] or (filler,):
                if concepts.kind[part] == DATA:
                    tables["tests"][role, part & ~1] = None
                    tables["complement"][part & ~1, part | 1] = None
                    if terminology.ranges.space[part] is None:
                        tables["uninterpreted"] |= {(part & ~1,): None, (part | 1,): None}


def data_tables(form: NormalForm, schema: Tables, links: Sequence[Row]) -> dict[str, list[Row]]:
    """The assertions, with each value's membership of the ranges that it is told to meet."""
    terms, terminology = form.terms, form.terminology
    tests: dict[int, list[int]] = defaultdict(list)
    for role, concept in schema["tests"]:
        tests[role].append(concept)
    pairs = {(role, value): None for _, role, value in links if role in tests}
    checks = {(value, concept): None for role, value in pairs for concept in tests[role]}
    verdicts = ((value, terminology.ranges.decide(value, concept)) for value, concept in checks)
    return {
        "individual": [(number,) for number in terms.individuals.values()],
        "opaque": [(number,) for number in sorted(terms.opaque)],
        "member": [*form.members, *((v, c) for v, c in verdicts if c is not None)],
        "link": list(links),
        "equated": list(form.same),
        "distinct": [(index, x) for index, group in enumerate(form.different) for x in group],
        "decided": list(pairs),
    }


def named_individuals(form: NormalForm) -> list[Row]:
    """The individuals that rules can bind."""
    return [(n,) for it, n in form.terms.individuals.items() if isinstance(it, NamedIndividual)]
