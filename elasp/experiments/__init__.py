"""Experiments on rule merging: seeded generators, a grid of parameters, and tidy rows.

In go the values of some parameters. Out comes a row of measurements for each combination, such as
the share of the certain answers that each rule semantics finds. docs/experiments.md has results.

Read the modules in this order:

    grid, journal                   `run`, and the file from which an interrupted run resumes
    measures, clock                 what is measured at one point of the grid
    generators                      synthetic ontologies with rules
    workloads, coverings, sampling  rules and data for a real ontology
    peers, owl_rl                   the same measurements on other engines

>>> from elasp import experiments
>>> rows = experiments.run({"mergeable": [0.0, 1.0]}, rules=8, individuals=60, instances="Goal")
>>> [(row["mergeable"], row["semantics"], row["recall"]) for row in rows[3:]]
[(1.0, 'forward', 0.5), (1.0, 'merged', 1.0), (1.0, 'certain', 1.0)]
"""

from elasp.experiments.generators import generate, rule_pair
from elasp.experiments.grid import run
from elasp.experiments.measures import measure_merging, measure_semantics, measure_workload
from elasp.experiments.peers import measure_peer
from elasp.experiments.workloads import workload

__all__ = [
    "generate",
    "measure_merging",
    "measure_peer",
    "measure_semantics",
    "measure_workload",
    "rule_pair",
    "run",
    "workload",
]
