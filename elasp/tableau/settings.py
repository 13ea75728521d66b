"""The tableau's switches, and the counters behind `--statistics`."""

from __future__ import annotations


class Statistics:
    """What tableaux have done so far, in this process."""

    def __init__(self) -> None:
        self.runs = 0
        self.branches = 0
        self.backjumps = 0
        self.disjointness_tests = 0
        self.pruned_disjuncts = 0

    def __repr__(self) -> str:
        return ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in vars(self).items())


class Settings:
    """The switch of the disjointness test, and the counters that tableaux add to.

    With `unique_names`, individuals differ unless stated owl:sameAs assertions join them. No
    tableau reads it here: whoever makes a `NormalForm` for these settings passes it on.
    """

    def __init__(self, disjointness_test: bool = True, unique_names: bool = False) -> None:
        self.disjointness_test = disjointness_test
        self.unique_names = unique_names
        self.statistics = Statistics()
