"""The state of one question in the main loop: the answers between its two bounds."""

from __future__ import annotations

from collections.abc import Iterable

from elasp.datalog.database import Database
from elasp.inference.plan.planner import Plan
from elasp.inference.search.answer_sets import Rows
from elasp.normalize.atoms import SAME, Clause


class Gap:
    """What one question has learnt so far about the answers between its two bounds.

    Until a first model is found there is no upper bound, and `unproved` is None. From then on it
    holds the rows that all models so far have and the lower bound lacks. It shrinks with each
    model, and with each row that is proved, until the gap `is_closed`.
    """

    def __init__(self, certain: Database, lemmas: Iterable[Clause]) -> None:
        self.lemmas = dict.fromkeys(lemmas)
        self.unproved: Rows | None = None
        self.needs_whole_relations = False
        """Whether the next plan must be whole. See `Plan.is_whole`."""
        self.rounds = 0
        """How many checks by kinds have ended in lemmas."""
        self._certain = certain
        self._firings: list[int] | None = None

    @property
    def is_closed(self) -> bool:
        """Whether a model was found, and no answer is left between the bounds."""
        return self.unproved == {}

    def narrow(self, answers: Rows) -> None:
        """Lower the upper bound to the `answers` of one more model."""
        if before := self.unproved:
            answers = {r: rows & before[r] for r, rows in answers.items() if r in before}
        self.unproved = answers
        self.drop_proved()

    def drop_proved(self) -> None:
        """Take out the rows that have joined the lower bound."""
        if self.unproved is None:
            return
        certain, rest = self._certain, {}
        for relation, rows in self.unproved.items():
            if rows:
                rest[relation] = certain.canonical(relation, rows) - certain[relation]
        rest[SAME] = {(one, other) for one, other in rest.get(SAME, ()) if one != other}
        self.unproved = {relation: rows for relation, rows in rest.items() if rows}

    def note_firings(self, plan: Plan) -> None:
        """Forget the upper bound if rules may have fired forward since its models were found."""
        certain = self._certain
        counts = [certain.merges, *(len(certain[relation]) for relation in sorted(plan.feedback))]
        firings = counts if plan.is_whole else None  # Only a whole plan records what has fired.
        if firings is None or firings != self._firings:
            self.unproved = None
        self._firings = firings
