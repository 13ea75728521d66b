"""`elasp reason`: the first file, with the inferred axioms added."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from elasp.cli.options import add_rule_semantics, add_tableau
from elasp.cli.session import BAD_NEWS, Session
from elasp.results.release import Release, ReleaseOptions
from elasp.syntax.output import export
from elasp.syntax.syntaxes import OWL_FORMATS

FORMATS = Release.formats


def add_arguments(parser: ArgumentParser) -> None:
    for name, job in {
        "--equivalences": "also add the equivalences between named classes",
        "--types": "also add the most specific classes of each individual",
        "--values": "also add the object and data property values of each individual",
        "--annotate": 'mark each added axiom with oboInOwl:is_inferred "true"',
        "--reduce": "drop stated subclass axioms that are not direct, unless they are annotated",
        "--fail-on-equivalences": "fail if named classes are equivalent and no axiom says so",
    }.items():
        parser.add_argument(name, action="store_true", help=job)
    add_rule_semantics(parser)
    add_tableau(parser)


def run(arguments: Namespace, session: Session) -> int:
    ontology = session.load()
    options = ReleaseOptions(*(getattr(arguments, name) for name in ReleaseOptions._fields))
    release = Release(ontology, session.engine(ontology), options)
    if session.format not in OWL_FORMATS:
        code = session.finish(release)
    elif release.passed is False:
        session.tell(f"failed: Nothing was written.\n{release.serialize().rstrip()}")
        code = session.conclude(release.caveats)
    else:
        text, left_out = export(release.ontology, session.format)
        session.write(text)
        code = session.conclude([*release.caveats, *left_out])
    return BAD_NEWS if release.passed is False else code
