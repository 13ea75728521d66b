"""Experiments on rule merging: a seeded generator, a grid of parameters, and tidy rows.

>>> from elasp import experiments
>>> rows = experiments.run({"mergeable": [0.0, 1.0]}, rules=8, individuals=60, instances="Goal")
>>> [(row["mergeable"], row["semantics"], row["recall"]) for row in rows[3:]]
[(1.0, 'forward', 0.5), (1.0, 'merged', 1.0), (1.0, 'certain', 1.0)]
"""

from elasp.experiments.generators import generate, rule_pair
from elasp.experiments.grid import run
from elasp.experiments.measures import measure_merging, measure_semantics

__all__ = ["generate", "measure_merging", "measure_semantics", "rule_pair", "run"]
