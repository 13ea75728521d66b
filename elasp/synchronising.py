"""`elasp.sync`, which stands in for owlready2's Java reasoners."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

from elasp.budget import Budget
from elasp.errors import InputError, Undecided
from elasp.inference.engine import Engine
from elasp.model import DataProperty
from elasp.ontology import load
from elasp.results.arguments import require_seconds
from elasp.results.base import warn_caller
from elasp.results.materialization import new_facts


def sync(
    x: Any = None,
    infer_property_values: bool = True,
    infer_data_property_values: bool | None = None,
    debug: int = 0,
    keep_tmp_file: bool = False,
    ignore_unsupported_datatypes: bool = False,
    *,
    timeout: float | None = None,
) -> None:
    """Reparent the classes, properties and individuals of an owlready2 world, and set their values.

    It takes the arguments of `sync_reasoner_pellet` and `sync_reasoner`, of which the last two have
    no effect. Data values are inferred if links are, unless `infer_data_property_values` says.

    Raises owlready2's `OwlReadyInconsistentOntologyError`, or `Undecided` after `timeout` seconds,
    and then changes nothing. Each caveat is a `UserWarning`.
    """
    if not find_spec("owlready2"):
        raise InputError("sync needs owlready2", cure="Install elasp[owlready2]")
    from owlready2 import OwlReadyInconsistentOntologyError

    from elasp.bridges.owlready import SyncTarget

    require_seconds(timeout)
    if infer_data_property_values is None:
        infer_data_property_values = infer_property_values
    target, budget = SyncTarget(x), Budget(timeout)
    ontology = load(*target.sources)
    engine = Engine(ontology, budget=budget)
    everything = engine.everything()
    wanted = frozenset(
        name
        for name in everything.properties
        if (infer_data_property_values if isinstance(name, DataProperty) else infer_property_values)
    )
    facts = engine.facts(everything._replace(properties=wanted, predicates=frozenset()))
    if not (facts.consistent and (classes := engine.classify()).consistent):
        raise OwlReadyInconsistentOntologyError(
            "The ontology is inconsistent. `elasp.Reasoner(elasp.load(world)).debug()` shows why."
        )
    properties = engine.property_hierarchy()
    caveats = dict.fromkeys(facts.caveats + classes.caveats + properties.caveats)
    # Parents that were found halfway would take the place of the stated ones.
    if caveats and not budget.remaining:
        raise Undecided(*caveats)
    warn_caller([*ontology.warnings, *(f"Incomplete: {caveat}" for caveat in caveats)])
    target.reparent(classes, properties, facts, debug)
    target.relate(new_facts(facts, ontology), debug)
