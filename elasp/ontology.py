"""`Ontology`, the knowledge base as users hold it, and `load`, which reads one."""

from __future__ import annotations

import os
from collections.abc import Generator, Hashable, Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, Self, TypeAlias, TypeVar, cast

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.model import Axiom, KnowledgeBase
from elasp.syntax import loading
from elasp.syntax.common.names import Names
from elasp.syntax.files.detection import extension_of

if TYPE_CHECKING:
    from owlready2 import Ontology as OwlreadyOntology
    from owlready2 import World
    from pandas import DataFrame
    from rdflib import Graph

    Source: TypeAlias = (
        str | os.PathLike[str] | IO[str] | IO[bytes] | Graph | World | OwlreadyOntology
    )

K = TypeVar("K", bound=KnowledgeBase)


class Ontology(KnowledgeBase):
    """Axioms, data and rules from any number of files, read as one. `load` makes one.

    It never changes: each method that adds something gives a new ontology. `caveats` lists what was
    lost in reading and could change an answer, such as a missing import. `warnings` lists what was
    odd but could not.
    """

    def with_rules(self, *rules: str | Sequence[str]) -> Self:
        """A copy with more rules. Each text holds rules as a `.swrl` file does, one a line.

        >>> older = zoo.with_rules("age(?a, ?n) ^ swrlb:greaterThan(?n, 10) -> Old(?a)")
        >>> elasp.Reasoner(older).instances("Old")
        Polly
        """
        from elasp.syntax.swrl.reader import read_rules

        texts = flattened(rules)
        for text in texts:
            if not isinstance(text, str):
                cause = f"A value of type {type(text).__name__} is not a rule"
                raise InputError(cause, cure="Give rules as text, or a file to `adding`")
        return _proofread(self.adding(read_rules("\n".join(texts), "<rules>", self)))

    def with_axioms(self, *axioms: str | Axiom | Sequence[str | Axiom]) -> Self:
        """A copy with more axioms, each a text in Manchester or functional syntax.

        Their names must be known to the ontology, so that a slip is caught. A frame, such as
        `Class: Emu`, introduces a new name, which all the texts may then use.

        >>> larger = zoo.with_axioms("Class: Emu", "Emu SubClassOf Flightless")
        >>> elasp.Reasoner(larger).entails("Emu SubClassOf Bird")
        True
        """
        from elasp.syntax.axiom_text import read_axioms

        added = read_axioms(_checked(flattened(axioms)), Names(self))
        return _proofread(self.adding(KnowledgeBase(dict.fromkeys(added, "<axioms>"))))

    def with_table(
        self,
        frame: DataFrame,
        subject: Hashable | None = None,
        type: str | None = None,
        columns: Mapping[Any, str | None] | None = None,
    ) -> Self:
        """A copy with an individual for each row of a pandas DataFrame.

        The column `subject` names the individual, or else the index does, and `type` is its class.
        Each other column gives values of the property with that name or label. `columns` maps a
        column to another property, or to None to skip it. An empty cell states nothing.

        >>> import pandas
        >>> birds = pandas.DataFrame({"name": ["Kiki", "Rio"], "years": [1, 30]})
        >>> larger = zoo.with_table(birds, subject="name", type="Parrot", columns={"years": "age"})
        >>> elasp.Reasoner(larger).instances("Parrot and Young")
        Kiki
        """
        from elasp.syntax.data_frames.reader import read_frame

        return _proofread(self.adding(read_frame(frame, subject, type, columns, self)))

    def adding(self, other: KnowledgeBase | Source) -> Self:
        """A copy with all of `other`, which is an ontology or anything that `load` reads.

        >>> elasp.Reasoner(zoo.adding("examples/tutorial/guide.omn")).is_consistent()
        False
        """
        added = as_knowledge(other, self)
        both = super().adding(added)
        if isinstance(other, Ontology):
            both.warnings += loading.namespace_slips([self, added])
        return _proofread(both) if isinstance(added, Ontology) else both

    def serialize(self, format: str = "turtle") -> str:
        """The ontology as text, in the syntax with that name or file suffix.

        The names are `turtle`, `ntriples`, `rdfxml`, `jsonld`, `functional`, `manchester` and
        `swrl`. The syntaxes of OWL hold rules as SWRL. A rule that SWRL cannot say, such as a
        default, is left out of those with a `UserWarning`.

        >>> guide = elasp.load("examples/tutorial/guide.omn")
        >>> "SubClassOf(:Bird :Airborne)" in guide.serialize("functional")
        True
        """
        return self._export(format)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Save the text of `serialize` in a file. Without `format`, the suffix names the syntax.

        The file is written whole or not at all. Raises `InputError` if it cannot be written, or is
        one of those from which the ontology was read.
        """
        from elasp.syntax.output import write_file

        if not isinstance(path, str | os.PathLike):
            cause = f"A value of type {type(path).__name__} is not a path"
            raise InputError(cause, cure="Give a path, or take the text from `serialize`")
        name = os.fspath(path)
        text = self._export(format or extension_of(name) or "turtle")
        write_file(name, text, self.files)

    def _export(self, format: str) -> str:
        import warnings

        from elasp.syntax.output import export

        text, caveats = export(self, str(format))
        for caveat in caveats:
            warnings.warn(caveat, stacklevel=3)
        return text


def load(*sources: Source, ignore_imports: bool = False, fetch_imports: bool = False) -> Ontology:
    """Read any number of sources as one `Ontology`.

    A source is a path, an open file, an rdflib graph, or an owlready2 world or ontology. The syntax
    of a file is found from its content. Imports are looked for on disk, also on the network with
    `fetch_imports`, and not at all with `ignore_imports`.

    Raises `InputError`, which names the file, the line, the cause and the cure.

    >>> zoo = elasp.load("examples/tutorial/zoo.omn", "examples/tutorial/care.swrl")
    >>> zoo.iri
    'http://example.org/zoo'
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
    functions: bool = True,
) -> Ontology:
    """`load`, with the options that only elasp itself needs.

    The sources may use names that only `scope` declares. Reading raises `Stopped` when the budget
    runs out. Without `functions`, a rule file that calls a Python function is refused.
    """
    knowledge = loading.load(
        list(sources),
        ignore_imports=ignore_imports,
        fetch_imports=fetch_imports,
        scope=scope,
        budget=budget,
        functions=functions,
    )
    return as_ontology(knowledge)


def as_ontology(knowledge: KnowledgeBase) -> Ontology:
    """The knowledge base as an `Ontology` that shares its axioms and caches.

    Building a new one would hash every axiom again, and lose the cached signature.
    """
    ontology = Ontology({})
    vars(ontology).update(vars(knowledge))
    return ontology


def as_knowledge(given: KnowledgeBase | Source, scope: KnowledgeBase) -> KnowledgeBase:
    """An ontology as it is, or a source read with the declarations of `scope`."""
    return given if isinstance(given, KnowledgeBase) else read_ontology([given], scope=scope)


def as_axioms(axioms: Iterable[str | Axiom], scope: KnowledgeBase | Names) -> list[Axiom]:
    """The given axioms as objects. Those that are text are parsed with the names of `scope`."""
    from elasp.syntax.axiom_text import read_axiom

    names = scope if isinstance(scope, Names) else Names(scope)
    return [read_axiom(a, names) if isinstance(a, str) else a for a in _checked(axioms)]


def flattened(arguments: Iterable[object]) -> list[Any]:
    """The arguments, with each list, tuple, set or generator replaced by its members.

    >>> flattened(["a", ["b", "c"]])
    ['a', 'b', 'c']
    """
    flat: list[Any] = []
    for given in arguments:
        # Axioms are tuples too, but of their own types.
        is_several = isinstance(given, list | set | frozenset | Generator) or type(given) is tuple
        flat += cast(Iterable[object], given) if is_several else [given]
    return flat


def _proofread(ontology: K) -> K:
    """Fit rules and data to each other, after either has been added to.

    Rules get the RDF lists of the data that they read. A rule that does not fit the data adds to
    `warnings`.
    """
    from elasp.syntax.remarks import warn_of_mismatches

    if ontology.rules:
        from elasp.syntax.swrl.data_lists import with_data_lists

        ontology = with_data_lists(ontology)
    warn_of_mismatches(ontology)
    return ontology


def _checked(axioms: Iterable[object]) -> list[str | Axiom]:
    checked: list[str | Axiom] = []
    for axiom in axioms:
        is_term = hasattr(axiom, "n3") and isinstance(axiom, str)  # rdflib's terms are strings.
        if is_term or not isinstance(axiom, str | Axiom):
            what = "An RDF term or triple" if is_term else f"A value of type {type(axiom).__name__}"
            cure = "Write one as text, such as 'Mary Type Human'"
            raise InputError(f"{what} is not an axiom", cure=cure)
        checked.append(axiom)
    return checked
