"""`merge_rules` and its answer: the rules that merging adds to an ontology."""

from __future__ import annotations

import os
import warnings
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from elasp.budget import Budget
from elasp.errors import InputError, Stopped
from elasp.merging.fixpoint import DEFAULT_LIMIT, Merging, can_merge, merge
from elasp.merging.refusals import REASONS, Refusal, Refusals
from elasp.model import KnowledgeBase, Rule
from elasp.ontology import Ontology
from elasp.rendering import escaping
from elasp.rendering.style import paint
from elasp.results.arguments import require_count, require_executor, require_seconds
from elasp.results.base import Result
from elasp.results.rule_wording import RuleWording, owl_file, rule_file
from elasp.syntax import output
from elasp.syntax.files.detection import suffix_of
from elasp.syntax.functional.writer import functional
from elasp.syntax.syntaxes import OWL_FORMATS

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from elasp.results.gains import Comparison


def merge_rules(
    ontology: KnowledgeBase,
    *,
    all_pairs: bool = False,
    limit: int = DEFAULT_LIMIT,
    timeout: float | None = None,
) -> MergedRules:
    """Merge rules through union classes, so that a forward-chaining engine can fire them.

    Such an engine fires a rule only if each atom of its body is known. So it can use neither a rule
    about humans nor one about animals for somebody who is only known to be one or the other. The
    merged rule is about the union of the two classes, and does fire.

    Rules are merged for the unions that the ontology can produce, or with `all_pairs` wherever they
    can be. After `limit` merged rules or `timeout` seconds, the result is not `complete`.

    >>> parents = elasp.load("examples/merging/parents.omn", "examples/merging/parents.swrl")
    >>> elasp.merge_rules(parents).rules[0].text
    'Animal_or_Human(?x) ^ parent(?x, ?y) -> Animal_or_Human(?y)'
    """
    if not isinstance(ontology, KnowledgeBase):
        cause = f"merge_rules takes an ontology, not a {type(ontology).__name__}"
        raise InputError(cause, cure="Read it with elasp.load first")
    require_seconds(timeout)
    require_count("limit", limit, 1)
    budget = Budget(timeout)
    return MergedRules(merge(ontology, all_pairs=all_pairs, limit=limit, budget=budget), budget)


class MergedRule(NamedTuple):
    """A new rule, `text`, and the user's rules that entail it, `sources`, as in a rule file."""

    text: str
    sources: tuple[str, ...]


class MergedRules(Result):
    """The answer of `merge_rules`: the new rules, their classes, and why others do not merge.

    >>> parents = elasp.load("examples/merging/parents.omn", "examples/merging/parents.swrl")
    >>> elasp.merge_rules(parents).definitions
    {'Animal_or_Human': 'Animal or Human'}
    """

    formats = (*Result.formats, "swrl", *OWL_FORMATS)

    def __init__(self, merging: Merging, budget: Budget) -> None:
        self._merging, self._budget = merging, budget
        self._words = RuleWording(merging)
        self._refusals = Refusals(merging, budget)
        self._unmerged: list[Refusal] = []
        caveats = [*merging.original.caveats, *merging.caveats]
        try:
            self._unmerged += self._refusals.nearest()
        except Stopped as stop:
            caveats.append(str(stop))
        super().__init__(caveats)

    @cached_property
    def rules(self) -> list[MergedRule]:
        """The new rules, each with its sources."""
        show = self._words.show
        found = self._merging.sources.items()
        return [MergedRule(show(rule), tuple(map(show, sources))) for rule, sources in found]

    @cached_property
    def definitions(self) -> dict[str, str]:
        """The union that each introduced name stands for, in Manchester syntax."""
        show = self._words.show
        return {show(name): show(union) for name, union in self._merging.unions.items()}

    @cached_property
    def ontology(self) -> Ontology:
        """The whole ontology with the new rules and classes, which are then like any others."""
        whole = self._merging.knowledge
        return whole if isinstance(whole, Ontology) else Ontology({}).adding(whole)

    def why_not(self, first: str | int, second: str | int) -> str | None:
        """A sentence that says why two rules do not merge, or None if they do.

        A rule is given by its name, or by its number, counting from 1 in the order of the files.
        """
        self._budget.restart()
        return PairReason(self._merging, first, second, self._budget).reason

    def compare(
        self,
        instances: str | None = None,
        executor: Executor | None = None,
        *,
        unique_names: bool = False,
    ) -> Comparison:
        """The answers that `merged` semantics gains over `forward`, and `certain` over `merged`.

        With `instances`, a class expression, its members are compared. Otherwise all facts are, and
        the members of the unions. `executor` and `unique_names` are as for `Reasoner`.

        >>> parents = elasp.load("examples/merging/parents.omn", "examples/merging/parents.swrl")
        >>> elasp.merge_rules(parents).compare("Human or Animal").counts
        {'forward': 1, 'merged': 3, 'certain': 3}
        """
        from elasp.results.gains import Comparison

        require_executor(executor)
        self._budget.restart()
        expression = None if instances is None else str(instances)
        return Comparison(self._merging, expression, self._budget, executor, unique_names)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the new rules as `.swrl`, or the whole ontology with them in a syntax of OWL.

        Warns of each rule that SWRL cannot say, which an OWL file leaves out.
        """
        name = os.fspath(path)
        inputs = dict.fromkeys(self._merging.original.sources.values())
        output.write_file(name, self._render(name), inputs)

    def _render(self, format: str) -> str:
        text, caveats = export(self._merging, format)
        for caveat in caveats:
            warnings.warn(escaping.terminal(caveat), stacklevel=3)
        return text

    def _json(self) -> dict[str, object]:
        merging = self._merging
        return {
            "rules": list(map(functional, merging.rules)),
            "definitions": list(map(functional, merging.definitions)),
            "sources": [list(map(functional, sources)) for sources in merging.sources.values()],
            "unmerged": [
                {"rules": [functional(first), functional(second)], "reason": reason}
                for first, second, reason in self._unmerged
            ],
            "left_alone": list(map(functional, self._left_alone())),
        }

    def _left_alone(self) -> list[Rule]:
        return [rule for rule in self._merging.original.rules if not can_merge(rule)]

    def _text(self, colour: bool) -> str:
        words = self._words
        lines: list[tuple[str, str]] = []
        if self._merging.rules:
            lines.append(("Merged rules", "bold"))
        else:
            lines.append(("No rules merge." if self.complete else "No rules were merged.", ""))
        for rule, sources in self._merging.sources.items():
            lines.append((f"  {words.show(rule)}", ""))
            lines += ((f"    from {words.titled(source)}", "dim") for source in sources)
        if self.definitions:
            lines.append(("Introduced classes", "bold"))
            lines += ((f"  {n} EquivalentTo {union}", "") for n, union in self.definitions.items())
        if self._unmerged:
            lines.append(("Not merged, each with the rule most like it", "bold"))
        for first, second, reason in self._unmerged:
            lines += ((f"  {words.titled(rule)}", "") for rule in (first, second))
            lines.append((f"    {REASONS[reason]}.", "dim"))
        if left_alone := self._left_alone():
            lines.append((REASONS["left-alone"], "bold"))
            lines += ((f"  {words.titled(rule)}", "") for rule in left_alone)
        shown = (paint(escaping.terminal(t), style, colour and bool(style)) for t, style in lines)
        return "\n".join(shown) + "\n"


class PairReason(Result):
    """Whether two rules merge, and the `reason` if they do not."""

    def __init__(
        self, merging: Merging, first: str | int, second: str | int, budget: Budget
    ) -> None:
        super().__init__([*merging.original.caveats, *merging.caveats])
        self._words = RuleWording(merging)
        self._rules = self._words.find(first), self._words.find(second)
        if self._rules[0] == self._rules[1]:
            raise InputError("The same rule is given twice", cure="Name two different rules")
        self._code = Refusals(merging, budget).reason(*self._rules)
        self.reason = self._code and f"{REASONS[self._code]}."

    def _json(self) -> dict[str, object]:
        rules = list(map(functional, self._rules))
        return {"rules": rules, "merged": self._code is None, "reason": self._code}

    def _text(self, colour: bool) -> str:
        lines = [*map(self._words.titled, self._rules), self.reason or "They merge."]
        return "".join(f"{escaping.terminal(line)}\n" for line in lines)


def export(merging: Merging, syntax: str) -> tuple[str, list[str]]:
    """The text of a file with the merged rules, and caveats on the rules that it leaves out.

    `syntax` is a name or a suffix. A `.swrl` file has only the new rules, and any other has the
    whole ontology.
    """
    if suffix_of(syntax) == "swrl":
        remarks = (*merging.original.caveats, *merging.caveats, "Rules merged through unions.")
        header = "".join(f"# {escaping.terminal(remark)}\n" for remark in remarks)
        return header + output.serialize(rule_file(merging), "swrl"), []
    # The OWL API's parser of Manchester syntax fails on a rule that has annotations.
    knowledge, caveats = owl_file(merging, suffix_of(syntax) not in ("omn", "manchester"))
    return output.serialize(knowledge, syntax), caveats
