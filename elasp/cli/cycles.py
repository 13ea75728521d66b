"""`elasp classify --semantics gfp|lfp`: cyclic EL terminologies."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import positive
from elasp.cli.session import Session
from elasp.cycles import NODE_BUDGET


def add_arguments(parser: ArgumentParser) -> None:
    """The options of `classify` that go with gfp and lfp."""
    add_terminology_options(parser)
    instead = parser.add_argument_group("instead of a gfp or lfp hierarchy")
    add = instead.add_mutually_exclusive_group().add_argument
    add(
        "--why",
        nargs=2,
        metavar=("SUB", "SUPER"),
        help="the simulation that proves a subsumption, or the path that refutes it",
    )
    add("--description-graph", action="store_true", help="the normal form, as DOT or JSON")


def add_terminology_options(parser: ArgumentParser) -> None:
    """How a terminology is read and which engine classifies it."""
    add = parser.add_argument_group("under gfp and lfp semantics").add_argument
    add(
        "--engine",
        choices=("auto", "bdd", "bitset"),
        default="auto",
        help="auto (the default) uses BDDs, and bit sets past the node budget or without pyeda",
    )
    add(
        "--node-budget",
        type=positive,
        default=NODE_BUDGET,
        metavar="N",
        help=f"the BDD nodes that auto may compute (default {NODE_BUDGET})",
    )
    add(
        "--ignore-unfit",
        action="store_true",
        help="leave out axioms that do not fit an EL terminology; the answer is then incomplete",
    )


def run_fixpoint(arguments: Namespace, session: Session) -> int:
    """Print the gfp or lfp hierarchy, or what `--why` or `--description-graph` asks for."""
    from elasp.results.fixpoints import FixpointHierarchy
    from elasp.results.terminology import LoadedTerminology

    def read() -> LoadedTerminology:
        return LoadedTerminology(session.load(), session.budget, arguments.ignore_unfit)

    if arguments.why or arguments.description_graph:
        from elasp.results.description_graph import GraphDescription, Reason

        if arguments.description_graph:
            session.require_format(GraphDescription.formats)
            return session.finish(GraphDescription(read()))
        session.require_format(Reason.formats)
        reason = Reason(read(), arguments.semantics, *arguments.why)
        return session.finish(reason, bad_news=not reason.entailed)
    loaded = read()
    outcome = loaded.classify(arguments.semantics, arguments.engine, arguments.node_budget)
    hierarchy = FixpointHierarchy(loaded, arguments.semantics, outcome)
    return session.finish(hierarchy, bad_news=bool(outcome.classification.unsatisfiable))
