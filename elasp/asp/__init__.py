"""Facts in, answer sets out. The only package that imports clingo."""

from elasp.asp.solver import Atoms, Solver, encoding, facts

__all__ = ["Atoms", "Solver", "encoding", "facts"]
