"""The knowledge base as users hold it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Self

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import Axiom, KnowledgeBase
from elasp.syntax import loading
from elasp.syntax.names import Names

if TYPE_CHECKING:
    from rdflib import Graph

    Source = str | os.PathLike[str] | IO[str] | IO[bytes] | Graph


class Ontology(KnowledgeBase):
    """Axioms, data and rules from any number of files, read as one. It never changes."""

    def with_rules(self, *rules: str) -> Self:
        """A copy with more rules. Each text holds rules as a `.swrl` file does, one a line."""
        from elasp.syntax.rule_text import read_rules

        return self.adding(read_rules("\n".join(rules), "<rules>", self))

    def with_axioms(self, *axioms: str | Axiom) -> Self:
        """A copy with more axioms, each in Manchester syntax, such as `Mary Type Human`."""
        return self.adding(KnowledgeBase(dict.fromkeys(as_axioms(axioms, self), "<axioms>")))

    def serialize(self, syntax: str = "turtle") -> str:
        """The whole ontology as text. The syntax is given by its name or its file suffix."""
        from elasp.syntax.output import serialize

        return serialize(self, syntax)

    def write(self, path: str | os.PathLike[str], syntax: str | None = None) -> None:
        """Save in the syntax that the suffix says: whole or not at all, never over a source."""
        from elasp.syntax.output import write_file

        text = self.serialize(syntax or os.path.splitext(path)[1] or "turtle")
        write_file(os.fspath(path), text, list(dict.fromkeys(self.sources.values())))


def load(*sources: Source, ignore_imports: bool = False, fetch_imports: bool = False) -> Ontology:
    """Read paths, open files and rdflib graphs, in any mix of syntaxes, as one ontology.

    Imports are looked for on disk, and on the network only with `fetch_imports`. Raises
    `InputError`, which names the file, the line, the cause and the cure.
    """
    if not sources:
        raise InputError("There is nothing to load", cure="Give a path, an open file or a graph")
    return read_ontology(sources, ignore_imports=ignore_imports, fetch_imports=fetch_imports)


def read_ontology(
    sources: Iterable[Source],
    *,
    ignore_imports: bool = False,
    fetch_imports: bool = False,
    scope: KnowledgeBase | None = None,
    budget: Budget | None = None,
) -> Ontology:
    """`load`, within a budget and with the declarations of `scope` at hand."""
    knowledge = loading.load(
        list(sources),
        ignore_imports=ignore_imports,
        fetch_imports=fetch_imports,
        scope=scope,
        budget=budget,
    )
    # Taken over as it is: building it again would hash every axiom and forget the signature.
    ontology = Ontology({})
    vars(ontology).update(vars(knowledge))
    return ontology


def as_axioms(axioms: Iterable[str | Axiom], scope: KnowledgeBase | Names) -> list[Axiom]:
    """The axioms, with those in Manchester syntax read by the names of `scope`."""
    from elasp.syntax.manchester import parse_axiom

    names = scope if isinstance(scope, Names) else Names(scope)
    return [parse_axiom(axiom, names) if isinstance(axiom, str) else axiom for axiom in axioms]
