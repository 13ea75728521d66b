"""Words the caveats and warnings of a knowledge base, once all its files have been read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from elasp import model as m
from elasp.syntax.common import spelling
from elasp.syntax.common.names import Names
from elasp.syntax.swrl.titles import rule_title, with_library_prefixes

if TYPE_CHECKING:
    from elasp.data.mismatches import Mismatch
    from elasp.syntax.swrl.stored_rules import SetAside

_MOST_RULES_IN_A_WARNING = 5


def add_remarks(knowledge: m.KnowledgeBase, set_aside: Sequence[SetAside]) -> None:
    """Finish the `caveats` and `warnings` of a knowledge base, in place.

    IRIs are replaced by their labels. The rules that were `set_aside` are reported, in one message
    for all those of a file that have the same cause.
    """
    names = Names(knowledge)
    knowledge.caveats = tuple(map(names.with_labels, knowledge.caveats))
    knowledge.warnings = tuple(map(names.with_labels, knowledge.warnings))
    groups: dict[tuple[str, str, bool], list[str]] = {}
    for file, rule, (fate, is_loss) in set_aside:
        notes = knowledge.annotations.get(m.InactiveRule(rule), ())
        cause = file, names.with_labels(with_library_prefixes(fate)), is_loss
        groups.setdefault(cause, []).append(rule_title(rule, notes, names))
    for (file, fate, is_loss), titles in groups.items():
        rules = _listed(titles, None if is_loss else _MOST_RULES_IN_A_WARNING)
        text = _sentence(f"{file}: The {rules} {'are' if titles[1:] else 'is'} {fate}")
        if is_loss:
            knowledge.caveats += (text,)
        else:
            knowledge.warnings += (text,)
    warn_of_mismatches(knowledge)


def warn_of_mismatches(knowledge: m.KnowledgeBase) -> None:
    """Add warnings, in place, about built-ins that get values of types they cannot work with.

    An example is swrlb:greaterThan on ages that the data gives as strings. There is one warning for
    each built-in and combination of datatypes.
    """
    if not knowledge.rules:
        return
    from elasp.data import literal_of
    from elasp.data.mismatches import mismatches

    names = Names(knowledge)
    groups: dict[tuple[str, ...], list[Mismatch]] = {}
    for found in mismatches(knowledge):
        types = (literal_of(value).datatype for value in found.values)
        groups.setdefault((found.atom.iri, *sorted(types)), []).append(found)
    for group in groups.values():
        rules = dict.fromkeys(found.rule for found in group)
        titles = [rule_title(rule, knowledge.annotations.get(rule, ()), names) for rule in rules]
        opening = f"In the {_listed(titles, _MOST_RULES_IN_A_WARNING)}, {_outcome(group[0])} for "
        if not any(warning.startswith(opening) for warning in knowledge.warnings):
            knowledge.warnings += (opening + _reason(group[0]),)


def _outcome(found: Mismatch) -> str:
    from elasp.data.errors import abbreviated

    iri = found.atom.iri
    return f"{abbreviated(iri)} {'always' if iri == m.SWRLB + 'notEqual' else 'never'} holds"


def _reason(found: Mismatch) -> str:
    from elasp.data import literal_of
    from elasp.data.builtins import COMPARISONS
    from elasp.data.errors import abbreviated

    values = " and ".join(
        spelling.excerpt(spelling.quoted(lexical))
        + (f"@{language}" if language else f"^^{abbreviated(datatype)}")
        for lexical, datatype, language in (literal_of(value).fields() for value in found.values)
    )
    fault = "do not compare" if found.atom.iri in COMPARISONS else "it does not take"
    return f"values such as {values}, whose types {fault}. Check the datatypes of the literals."


def _listed(titles: Sequence[str], limit: int | None) -> str:
    shown = titles[:limit]
    more = f" and {len(titles) - len(shown):,} more" if len(shown) < len(titles) else ""
    return f"rule{'s' * (len(titles) > 1)} {', '.join(shown)}{more}"


def _sentence(text: str) -> str:
    return text if text.endswith("?") else f"{text}."
