"""Added and removed assertions, carried into answers that have been worked out."""

from __future__ import annotations

from collections.abc import Sequence

from elasp import model
from elasp.data import IllTyped, is_opaque, value_of
from elasp.inference.certain import CertainAnswers
from elasp.model import Axiom, KnowledgeBase, Literal, NamedIndividual
from elasp.normalize.atoms import Atom, linked, member
from elasp.normalize.concepts import BOTTOM, NAME, TOP
from elasp.normalize.normal_form import NormalForm


def update(
    answers: CertainAnswers,
    knowledge: KnowledgeBase,
    added: Sequence[Axiom],
    removed: Sequence[Axiom],
) -> bool:
    """Carry added and removed assertions into `answers`, so that they are those of `knowledge`.

    Gives False if the change is not of a kind that can be followed. After that, or after an
    exception, the answers are half changed and must be thrown away.
    """
    form = answers.form
    changes = [
        axiom for axiom in (*removed, *added) if not isinstance(axiom, model.AnnotationAssertion)
    ]
    if not answers.can_revise(len(changes), is_removing=bool(removed)):
        return False
    if not all(_is_plain(form, axiom) for axiom in changes):
        return False
    names = {
        part for axiom in changes for part in axiom.walk() if isinstance(part, NamedIndividual)
    }
    present = {name: knowledge.mentions(name) for name in sorted(names)}
    numbers = {name: form.add_individual(name) for name in present}
    gone, new = ([axiom for axiom in some if axiom in changes] for some in (removed, added))
    for axiom in gone:
        form.assertions.remove(_atom(form, axiom))
    for axiom in new:
        literal = next((part for part in axiom.walk() if isinstance(part, Literal)), None)
        form.assertions.add(_atom(form, axiom), literal.datatype if literal else None)
    return answers.revise(
        [_atom(form, axiom) for axiom in new],
        [_atom(form, axiom) for axiom in gone],
        {numbers[name]: is_present for name, is_present in present.items()},
    )


def _is_plain(form: NormalForm, axiom: Axiom) -> bool:
    """Whether it is an assertion on named individuals that needs nothing but its row."""
    match axiom:
        case model.ClassAssertion(model.Class() as type, NamedIndividual()):
            concept = form.concept.get(type, TOP)
            return (
                concept != TOP and form.concepts.kind[concept] == NAME and type not in form.aliased
            )
        case model.PropertyAssertion(
            property, NamedIndividual(), NamedIndividual() | Literal() as end
        ):
            if isinstance(property, model.Inverse) or not form.roles.uses(property):
                return False
            role, domains = form.roles.number(property), form.terminology.link_domain
            is_empty = BOTTOM in (*domains[role], *domains[role ^ 1])
            is_understood = not isinstance(end, Literal) or _has_value(end)
            return is_understood and not is_empty
    return False


def _has_value(literal: Literal) -> bool:
    try:
        return not is_opaque(value_of(literal))
    except IllTyped:
        return False


def _atom(form: NormalForm, axiom: Axiom) -> Atom:
    number = form.terms.number
    if isinstance(axiom, model.ClassAssertion):
        return member(form.concept[axiom.type]).of(number(axiom.individual))
    assert isinstance(axiom, model.PropertyAssertion)
    return linked(form.roles.number(axiom.property), number(axiom.subject), number(axiom.object))
