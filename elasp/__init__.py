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
    "ElaspError",
    "Inconsistent",
    "InputError",
    "Ontology",
    "Reasoner",
    "Undecided",
    "load",
    "merge_rules",
]

# Imported on first use, so that the command starts at once.
_HOMES = {
    "Ontology": "elasp.ontology",
    "Reasoner": "elasp.reasoner",
    "load": "elasp.ontology",
    "merge_rules": "elasp.results.merging",
}

if TYPE_CHECKING:
    from elasp.ontology import Ontology, load
    from elasp.reasoner import Reasoner
    from elasp.results.merging import merge_rules
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'elasp' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
