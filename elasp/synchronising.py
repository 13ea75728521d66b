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
    """Write what follows into an owlready2 world, in place of its `sync_reasoner_pellet`.

    `x` is a world, an ontology, a list of ontologies, or None for the default world. Its classes,
    properties and individuals get their direct parents and their equivalents. With
    `infer_property_values`, individuals also get the property values that are not stated. That
    includes data values, unless `infer_data_property_values` says otherwise. With `debug=1`,
    owlready2 prints each change. `keep_tmp_file` and `ignore_unsupported_datatypes` are accepted
    for the sake of existing callers, and have no effect.

    Raises owlready2's `OwlReadyInconsistentOntologyError` if there is no model, and `Undecided`
    after `timeout` seconds. Nothing is changed then. Each caveat is a `UserWarning`.

    >>> import owlready2
    >>> with (pets := owlready2.World().get_ontology("http://example.org/pets#")):
    ...     class Cat(owlready2.Thing): pass
    ...     class chases(owlready2.ObjectProperty): domain = [Cat]
    ...     tom = owlready2.Thing("tom", pets, chases=[owlready2.Thing("jerry", pets)])
    >>> elasp.sync(pets)
    >>> tom.is_a
    [pets.Cat]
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
    # Parents from an unfinished classification would replace the stated ones, so write nothing.
    if caveats and not budget.remaining:
        raise Undecided(*caveats)
    warn_caller([*ontology.warnings, *(f"Incomplete: {caveat}" for caveat in caveats)])
    target.reparent(classes, properties, facts, debug)
    target.relate(new_facts(facts, ontology), debug)
