"""An OWL 2 reasoner with rules, hosted on the clingo answer-set solver.

>>> import io, elasp
>>> ontology = elasp.load(io.StringIO('''
...     @prefix : <http://example.org/> .
...     :Jack a :Human ; :parent :Mary .'''))
>>> ontology = ontology.with_rules("Human(?x) ^ parent(?x, ?y) -> Human(?y)")
>>> elasp.Reasoner(ontology).instances("Human")
Jack
Mary
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from elasp.errors import ElaspError, Inconsistent, InputError, Undecided

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Conflicts",
    "Disagreements",
    "ElaspError",
    "FixpointHierarchy",
    "Gain",
    "GraphDescription",
    "Hierarchy",
    "Inconsistent",
    "InputError",
    "Instances",
    "Justifications",
    "Materialization",
    "MergedRule",
    "MergedRules",
    "Ontology",
    "Program",
    "Reason",
    "Reasoner",
    "Release",
    "Result",
    "Rows",
    "Statement",
    "Triples",
    "Truth",
    "Undecided",
    "Verification",
    "load",
    "merge_rules",
    "sync",
]

# Imported on first use, so that the command starts at once.
_HOMES = {
    "elasp.ontology": ("Ontology", "load"),
    "elasp.reasoner": ("Reasoner",),
    "elasp.results.answers": ("Instances", "Rows", "Triples", "Truth"),
    "elasp.results.base": ("Result",),
    "elasp.results.debugging.conflicts": ("Conflicts",),
    "elasp.results.debugging.justifications": ("Justifications",),
    "elasp.results.debugging.wording": ("Statement",),
    "elasp.results.description_graph": ("GraphDescription", "Reason"),
    "elasp.results.fixpoints": ("FixpointHierarchy",),
    "elasp.results.gains": ("Comparison", "Gain"),
    "elasp.results.hierarchy": ("Hierarchy",),
    "elasp.results.materialization": ("Materialization",),
    "elasp.results.merging": ("MergedRule", "MergedRules", "merge_rules"),
    "elasp.results.program": ("Program",),
    "elasp.results.release": ("Release",),
    "elasp.results.semantics": ("Disagreements",),
    "elasp.results.verification": ("Verification",),
    "elasp.synchronising": ("sync",),
}

if TYPE_CHECKING:
    from elasp.ontology import Ontology, load
    from elasp.reasoner import Reasoner
    from elasp.results.answers import Instances, Rows, Triples, Truth
    from elasp.results.base import Result
    from elasp.results.debugging.conflicts import Conflicts
    from elasp.results.debugging.justifications import Justifications
    from elasp.results.debugging.wording import Statement
    from elasp.results.description_graph import GraphDescription, Reason
    from elasp.results.fixpoints import FixpointHierarchy
    from elasp.results.gains import Comparison, Gain
    from elasp.results.hierarchy import Hierarchy
    from elasp.results.materialization import Materialization
    from elasp.results.merging import MergedRule, MergedRules, merge_rules
    from elasp.results.program import Program
    from elasp.results.release import Release
    from elasp.results.semantics import Disagreements
    from elasp.results.verification import Verification
    from elasp.synchronising import sync
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module 'elasp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
