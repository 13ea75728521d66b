"""The ordered labels of Ouyang, Su, Ye and Cui, "The ontology debugging method based on concept
R-MUPS", Journal of Software 26(9), 2015, section 3.1.

A label lists the steps that led to an assertion. The paper's labels hold only axioms and NULL.
These also hold the classes unfolded and the disjuncts chosen, so that it can be told exactly which
class a clash belongs to and which choices it depends on. `printed` gives the paper's form.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from elasp.model import Class, ObjectProperty, Structure


class Unfold(Structure):
    """A class was replaced by its definition."""

    named: Class


class Enter(Structure):
    """The definitions of a role were applied to an individual that has a value for it."""

    role: ObjectProperty


Use = int
"""The axiom at this position was applied."""


class Choice(Structure):
    """A disjunct was chosen where the branch split for the `depth`-th time."""

    depth: int


class NullStep(Structure):
    """The paper's NULL, where a ∀ met an ∃. It holds the steps that led to only one of them."""

    universal: Label
    existential: Label


Step = Unfold | Enter | Use | Choice | NullStep
Label = tuple[Step, ...]


def common_prefix(one: Label, other: Label) -> Label:
    """The steps with which both labels begin."""
    for length, (left, right) in enumerate(zip(one, other, strict=False)):
        if left != right:
            return one[:length]
    return min(one, other, key=len)


def joined(universal: Label, existential: Label) -> Label:
    """The label of an assertion that the ∀ rule made: the paper's operation ∞ on the two labels.

    It is their common prefix, followed by a NULL that holds the rest of each.
    """
    shared = common_prefix(universal, existential)
    return (*shared, NullStep(universal[len(shared) :], existential[len(shared) :]))


def flattened(steps: Iterable[Step]) -> Iterator[Step]:
    """The steps in order, with each NULL followed by the steps inside it."""
    stack = list(steps)[::-1]
    while stack:
        yield (step := stack.pop())
        if isinstance(step, NullStep):
            stack += reversed(step.universal + step.existential)


def used(steps: Label) -> tuple[frozenset[Use], frozenset[Choice]]:
    """The axioms and the choices among some steps."""
    kinds = set(map(type, steps))
    flat = list(flattened(steps)) if NullStep in kinds else steps
    choices = [step for step in flat if type(step) is Choice] if kinds & {NullStep, Choice} else ()
    return frozenset([step for step in flat if type(step) is Use]), frozenset(choices)


def printed(label: Label) -> tuple[int | None, ...]:
    """The label as the paper prints it: the positions of its axioms, with None for NULL."""
    return tuple(
        step if isinstance(step, Use) else None
        for step in flattened(label)
        if isinstance(step, Use | NullStep)
    )
