"""Answer-set programming with clingo. This is the only package that imports it.

In goes the text of a program: facts over integers, generated rules, and the fixed programs in
`encodings/`. Out come answer sets, as tables of integers.

Read the modules in this order:

    solver       `Solver`, the interface that other packages use, with an example
    backend      the calls to clingo itself
    worker       the same in another process, so that a long grounding can be stopped
    saturation   the first step of classification, with saturation.lp and gaps.lp
    contraction  an optimisation that shrinks the input of saturation
"""

from elasp.asp.solver import Atoms, Solver, bulk_facts, encoding, facts

__all__ = ["Atoms", "Solver", "bulk_facts", "encoding", "facts"]
