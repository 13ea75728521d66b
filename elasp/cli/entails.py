"""`elasp entails`: do some axioms follow?"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import add_tableau
from elasp.cli.session import Session
from elasp.errors import InputError
from elasp.model import KnowledgeBase
from elasp.ontology import as_axioms
from elasp.results.decision import Entailment

FORMATS = Entailment.formats


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--axioms",
        action="append",
        default=[],
        metavar="FILE",
        help="a file of axioms or rules, read with the declarations of FILES",
    )
    parser.add_argument(
        "--axiom",
        action="append",
        default=[],
        metavar="TEXT",
        help="an axiom in Manchester or functional syntax, such as 'Mary Type Human'",
    )
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    if not arguments.axioms and not arguments.axiom:
        raise InputError("There is nothing to decide", cure="Give --axioms FILE or --axiom TEXT")
    ontology = session.load()
    claims = session.load(arguments.axioms, ontology) if arguments.axioms else KnowledgeBase({})
    if arguments.axiom:
        inline = dict.fromkeys(as_axioms(arguments.axiom, ontology), "--axiom")
        claims = claims.adding(KnowledgeBase(inline))
    if not claims.axioms:
        session.warn(["None of the axioms to decide has logical meaning, so all of them follow."])
    decision = Entailment(session.engine(ontology), claims)
    return session.finish(decision, bad_news=decision.vacuous or not decision.holds)
