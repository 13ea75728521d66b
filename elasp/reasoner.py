"""`Reasoner`, which has a method for each kind of question.

The examples use the ontology of the tutorial, as `zoo`. `elasp.load` shows how it is read.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, get_args, overload
from typing import Literal as Choice

from elasp.budget import Budget
from elasp.errors import Inconsistent, InputError
from elasp.inference.answers import RuleSemantics
from elasp.model import NOTHING, THING, Axiom, KnowledgeBase, SubClassOf
from elasp.ontology import Ontology, as_axioms, as_knowledge, flattened
from elasp.reasoner_state import ReasonerState
from elasp.results import querying
from elasp.results.answers import Instances, Rows, Triples, Truth
from elasp.results.arguments import require_executor, require_seconds
from elasp.results.base import warn_caller
from elasp.results.decision import Decision, Entailment
from elasp.results.hierarchy import Hierarchy
from elasp.results.materialization import Materialization
from elasp.results.program import Program
from elasp.sparql.graph import NO_MODEL
from elasp.syntax.common.names import Names
from elasp.syntax.statements import is_rdf, read_triples, statements_in
from elasp.tableau.settings import Settings, Statistics

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from rdflib import Graph
    from rdflib.term import Node

    from elasp.cycles.classification import EngineChoice
    from elasp.ontology import Source
    from elasp.results.debugging import Listener
    from elasp.results.debugging.conflicts import Conflicts
    from elasp.results.debugging.justifications import Justifications
    from elasp.results.fixpoints import FixpointHierarchy
    from elasp.results.release import Release
    from elasp.results.semantics import Disagreements
    from elasp.results.verification import Verification

    QueryText = str | os.PathLike[str]
    Triple = tuple[Node, Node, Node]
    Claim = str | Axiom | KnowledgeBase | Triple | Graph
    Statements = Claim | Iterable[Claim]


class Reasoner(ReasonerState):
    """Answers questions about an ontology. What it derives for one is kept for the next.

    >>> zoo = elasp.load("examples/tutorial/zoo.omn", "examples/tutorial/care.swrl")
    >>> elasp.Reasoner(zoo, timeout=60).instances("Flier")
    Polly

    - `timeout` is the seconds that each call may take. When they run out, a result holds what is
      certain so far, and says so in `complete` and `caveats`. A yes-or-no question raises
      `Undecided`.
    - `rule_semantics` says when a rule fires. `certain` reasons by cases. `forward` fires a rule
      only if each atom of its body is entailed. `merged` is `forward` after `merge_rules`.
    - `executor` is a `concurrent.futures.Executor`, for work that splits into independent tasks.
    - `disjointness_test` lets the tableau rule out disjuncts before it tries them. It changes only
      the speed.
    - `unique_names` makes individuals differ, unless stated `owl:sameAs` assertions join them.
    - `builtins` maps IRIs to Python functions that rules may call. A function computes the first
      argument of its atom from the others.

    If the ontology has no model, questions raise `Inconsistent`, but `is_consistent`, `debug`,
    `explain` and `translate` still answer. Calls from several threads take turns.
    """

    def __init__(
        self,
        ontology: Ontology,
        *,
        timeout: float | None = None,
        rule_semantics: RuleSemantics = "certain",
        executor: Executor | None = None,
        disjointness_test: bool = True,
        unique_names: bool = False,
        builtins: Mapping[str, Callable[..., object]] | None = None,
    ) -> None:
        if not isinstance(ontology, KnowledgeBase):
            cause = f"A Reasoner takes an ontology, not a {type(ontology).__name__}"
            raise InputError(cause, cure="Read it with elasp.load first")
        if rule_semantics not in get_args(RuleSemantics):
            cure = f"Choose one of {', '.join(get_args(RuleSemantics))}"
            raise InputError(f"There is no rule semantics {rule_semantics!r}", cure=cure)
        require_seconds(timeout)
        require_executor(executor)
        if builtins is not None:
            from elasp.syntax.swrl.functions import with_functions

            # With functions, no executor is used, so they need not be picklable.
            ontology, executor = with_functions(ontology, builtins), None if builtins else executor
        self._builtins = {str(iri): function for iri, function in (builtins or {}).items()}
        self._ontology, self._names = ontology, Names(ontology)
        self._rule_semantics, self._executor = rule_semantics, executor
        self._budget, self._settings = Budget(timeout), Settings(disjointness_test, unique_names)

    @property
    def statistics(self) -> Statistics:
        """The tableau's `branches`, `backjumps`, `pruned_disjuncts` and more, over all calls."""
        return self._settings.statistics

    def add(self, *statements: Statements) -> None:
        """Tell the reasoner more facts or axioms.

        A statement is a text as for `Ontology.with_axioms`, an rdflib triple or graph, an ontology,
        or a collection of those. Either all are added, or none is. The `Ontology` that the reasoner
        was given does not change.

        >>> reasoner = elasp.Reasoner(zoo)
        >>> reasoner.add("Chick age 0")
        >>> reasoner.instances("Young")
        Chick
        Pingu
        """
        with self._transaction():
            self._change(added=self._read(statements))

    def remove(self, *statements: Statements) -> None:
        """Take back statements, given as for `add`, and all that follows only from them.

        Values are compared as values, so `035` matches `35`. A fact that follows but was never
        stated cannot be removed, and trying to gives a `UserWarning`.

        >>> reasoner = elasp.Reasoner(zoo)
        >>> reasoner.remove("Polly livesIn Aviary")
        >>> reasoner.entails("Aviary Type NeedsRoof")
        False
        """
        from elasp.updates.index import normalised

        with self._transaction():
            unwanted = list(self._read(statements).sources)
            removed = set(map(normalised, self._change(removed=unwanted)))
            if left := [axiom for axiom in unwanted if normalised(axiom) not in removed]:
                from elasp.syntax.manchester.writer import manchester

                more = f" Nor are {len(left) - 1:,} more." if left[1:] else ""
                text = manchester(left[0], self._names.short)
                warn_caller([f"`{text}` is not stated, so it cannot be removed.{more}"])

    def as_graph(self) -> Graph:
        """The certain triples as an rdflib graph, which derives them when they are asked for.

        It is a view and not a copy: it shows each change to the reasoner, and changing it changes
        the reasoner. A graph has no `caveats`, so each becomes a `UserWarning`.

        >>> from rdflib import RDF, Namespace
        >>> names = Namespace("http://example.org/zoo#")
        >>> (names.Polly, RDF.type, names.Bird) in elasp.Reasoner(zoo).as_graph()
        True
        """
        from elasp.bridges.rdflib_store import ReasonerGraph

        with self._transaction():
            return ReasonerGraph(self)

    def is_consistent(self) -> bool:
        """Whether the ontology has a model. Raises `Undecided` if that cannot be settled.

        >>> elasp.Reasoner(zoo.with_axioms("Polly Type not Bird")).is_consistent()
        False
        """
        with self._call():
            return bool(Decision("consistent", self._engine.consistency()))

    def entails(self, *axioms: Statements) -> bool:
        """Whether all the given axioms are true in every model.

        They are given as for `add`. False means that one does not follow, and not that its opposite
        does. Raises `Undecided` if the question cannot be settled.

        >>> reasoner = elasp.Reasoner(zoo)
        >>> reasoner.entails("Chick Type Flightless"), reasoner.entails("Chick Type Penguin")
        (True, False)
        """
        given = list(statements_in(axioms))
        single = [each for each in given if isinstance(each, str | Axiom)]
        with self._call():
            claims = KnowledgeBase(dict.fromkeys(as_axioms(single, self._names), "<axioms>"))
            triples = read_triples(list(filter(is_rdf, given)), self._ontology)
            for other in (triples, *given):
                if isinstance(other, KnowledgeBase):
                    claims = claims.adding(other)
            # A triple that only annotates or declares holds only if the ontology has it. If one
            # does not, ask instead for a claim that follows only when there is no model.
            if not all(self._revision.upholds(axiom) for axiom in triples.sources):
                claims = KnowledgeBase({SubClassOf(THING, NOTHING): "<triples>"})
            decision = Entailment(self._engine, claims)
        if decision.vacuous:
            raise Inconsistent(NO_MODEL)
        return bool(decision)

    def structurally_disjoint(self, first: str, second: str) -> bool:
        """Whether the disjointness test shows that two class expressions share no member.

        The expressions are in Manchester syntax. The test compares their structure, and builds no
        model. So True is a proof, but False proves nothing; `entails` decides every case.

        >>> elasp.Reasoner(zoo).structurally_disjoint("Bird and Parrot", "not Bird")
        True
        """
        from elasp.inference.decisions import are_structurally_disjoint

        one, other = (querying.class_expression(str(text), self._names) for text in (first, second))
        with self._call():
            return are_structurally_disjoint(self._ontology.axioms, one, other, self._budget)

    def instances(self, expression: str) -> Instances:
        """The named individuals that certainly belong to a class expression in Manchester syntax.

        >>> elasp.Reasoner(zoo).instances("Flightless and livesIn some Enclosure")
        Chick
        """
        with self._call():
            return querying.instances(str(expression), self._graph, warn_caller)

    def query(
        self,
        query: str | os.PathLike[str],
        *,
        network: bool = False,
        stated: bool = False,
        bindings: Mapping[str, object] | None = None,
    ) -> Rows | Truth | Triples:
        """Answer a SPARQL query, given as text or as a `Path`, over the certain triples.

        SELECT gives `Rows`, ASK gives `Truth`, and CONSTRUCT and DESCRIBE give `Triples`. The
        prefixes of the ontology need not be declared. A term that the ontology never mentions gives
        a `UserWarning`.

        With `stated`, the query sees the triples as the files state them, without reasoning.
        `network` allows SERVICE. `bindings` maps names of variables to rdflib terms or Python
        values; a plain string there is a literal.

        >>> rows = elasp.Reasoner(zoo).query("SELECT ?age { ?bird a :Flier ; :age ?age }")
        >>> [row.age.toPython() for row in rows]
        [12]
        """
        parsed = querying.read_query(query, self._ontology, self._names, stated, bindings)
        with self._call():
            return querying.answer(
                parsed, self._stated if stated else self._graph, warn_caller, network
            )

    def sqwrl(self, query: str) -> Rows:
        """The rows of a SQWRL query, given as text or by the label of one that the files store.

        >>> len(elasp.Reasoner(zoo).sqwrl("Flightless(?bird) -> sqwrl:select(?bird)"))
        2
        """
        from elasp.results.sqwrl import answer_sqwrl

        with self._call():
            return answer_sqwrl(
                str(query), self._ontology, self._names, self._reason, self._builtins
            )

    def verify(
        self, *queries: QueryText | Sequence[QueryText], network: bool = False, stated: bool = False
    ) -> Verification:
        """Run SPARQL queries as checks: each row that one finds is a violation.

        The queries and the options are as for `query`, but ASK is refused.

        >>> elasp.Reasoner(zoo).verify("SELECT ?x { ?x :age ?n FILTER(?n > 150) }")
        PASS query 1
        """
        from elasp.results.verification import verify

        read = (
            querying.read_query(q, self._ontology, self._names, stated) for q in flattened(queries)
        )
        with self._call():
            return verify(list(read), self._stated if stated else self._graph, warn_caller, network)

    def materialize(self, *, new: bool = False) -> Materialization:
        """All certain facts about named individuals, or with `new` only those that no file states.

        >>> print(elasp.Reasoner(zoo).materialize(new=True).serialize())  # doctest: +ELLIPSIS
        Aviary
          type: NeedsRoof
        Chick
          type: Animal, Bird, Flightless
        ...
        """
        with self._call():
            warn_caller(self._graph.blank_nodes.warnings((ontology := self._ontology).vocabulary))
            facts = self._engine.facts(self._engine.everything())
        if not facts.consistent:
            raise Inconsistent(NO_MODEL)
        return Materialization(facts, ontology, new)

    @overload
    def classify(self, semantics: Choice["descriptive"] = ...) -> Hierarchy: ...

    @overload
    def classify(
        self,
        semantics: Choice["gfp", "lfp"],
        *,
        engine: EngineChoice = ...,
        node_budget: int | None = ...,
        ignore_unfit: bool = ...,
    ) -> FixpointHierarchy: ...

    def classify(
        self,
        semantics: Choice["descriptive", "gfp", "lfp"] = "descriptive",
        *,
        engine: EngineChoice = "auto",
        node_budget: int | None = None,
        ignore_unfit: bool = False,
    ) -> Hierarchy:
        """The hierarchy of the named classes.

        >>> elasp.Reasoner(zoo).classify().superclasses("Penguin", direct=True)
        [rdflib.term.URIRef('http://example.org/zoo#Flightless')]

        The semantics `descriptive` is OWL's own. Under `gfp` and `lfp`, the ontology must be an EL
        terminology, and a cyclic definition means its greatest or its least solution. Only those
        two take the other arguments, and they give a `FixpointHierarchy`.

        - `engine` is `bdd`, `bitset` or `auto`. `auto` begins with binary decision diagrams, and
          changes to bit sets after `node_budget` nodes, or if pyeda is not installed.
        - `ignore_unfit` leaves out the axioms that do not fit a terminology, each with a caveat.
          Otherwise they raise `InputError`.
        """
        with self._call():
            if semantics != "descriptive":
                from elasp.results.fixpoints import classify_fixpoint

                return classify_fixpoint(
                    self._ontology,
                    semantics,
                    self._budget,
                    engine=engine,
                    node_budget=node_budget,
                    ignore_unfit=ignore_unfit,
                )
            if engine != "auto" or node_budget is not None or ignore_unfit:
                cause = "engine, node_budget and ignore_unfit only go with gfp and lfp semantics"
                raise InputError(cause, cure="Leave them out, or choose one of those")
            found, ontology = self._engine.classify(), self._ontology
        if not found.consistent:
            raise Inconsistent(NO_MODEL)
        return Hierarchy(found, ontology)

    def reason(
        self,
        *,
        equivalences: bool = False,
        types: bool = False,
        values: bool = False,
        annotate: bool = False,
        reduce: bool = False,
        fail_on_equivalences: bool = False,
    ) -> Release:
        """The first file of the ontology, with the direct subclass axioms that follow added to it.

        - `equivalences` also adds the equivalences between named classes.
        - `types` also adds the most specific classes of each individual.
        - `values` also adds the property values of each individual.
        - `annotate` marks each added axiom with `oboInOwl:is_inferred "true"`.
        - `reduce` drops the stated subclass axioms that are not direct, unless they are annotated.
        - `fail_on_equivalences` fails if named classes are equivalent and no axiom says so.

        >>> release = elasp.Reasoner(zoo).reason(types=True)
        >>> release.passed, "Chick Type Flightless" in release.serialize()
        (True, True)
        """
        from elasp.results.release import Release, ReleaseOptions

        options = ReleaseOptions(
            equivalences, types, values, annotate, reduce, fail_on_equivalences
        )
        with self._call():
            return Release(self._ontology, self._engine, options)

    def compare_semantics(
        self,
        *,
        engine: EngineChoice = "auto",
        node_budget: int | None = None,
        ignore_unfit: bool = False,
    ) -> Disagreements:
        """The subsumptions on which descriptive, gfp and lfp semantics differ.

        The ontology must be an EL terminology. The arguments are as for `classify`.

        >>> cats = elasp.load("examples/cycles/cats.ofn")
        >>> elasp.Reasoner(cats).compare_semantics()  # doctest: +ELLIPSIS, +NORMALIZE_WHITESPACE
        claim          descriptive  gfp  lfp
        Lion is empty  no           no   yes
        ...
        """
        from elasp.results.semantics import compare_semantics

        with self._call():
            return compare_semantics(
                self._ontology,
                self._budget,
                self._executor,
                engine=engine,
                node_budget=node_budget,
                ignore_unfit=ignore_unfit,
            )

    def translate(self) -> Program:
        """The ontology as an answer-set program for plain clingo. `str` of the result is its text.

        The certain answers are the cautious consequences of the program.

        >>> "Polly" in str(elasp.Reasoner(zoo).translate())
        True
        """
        with self._call():
            return Program(self._engine)

    def debug(
        self,
        *,
        focus: str | None = None,
        keep: KnowledgeBase | Source | Sequence[KnowledgeBase | Source] | None = None,
        first_file: bool = False,
        alternatives: int = 0,
        full_repair: bool = False,
        roots: bool = False,
        limit: int | None = None,
        method: Choice["auto", "saturation", "tableau"] = "auto",
        trace: bool = False,
        on_found: Listener | None = None,
    ) -> Conflicts:
        """Find what makes the ontology inconsistent or a class unsatisfiable, and a smallest
        repair.

        A conflict is a minimal set of axioms that has no model, or that leaves a class empty. A
        repair is a set of axioms whose removal breaks every conflict.

        >>> both = zoo.adding("examples/tutorial/guide.omn")
        >>> found = elasp.Reasoner(both).debug(keep=zoo)
        >>> found.consistent, [axiom.source for axiom in found.repair]
        (False, ['guide.omn'])

        - `focus` names a class whose `mups`, `r_mups`, `cover` and `is_root` are wanted.
        - `keep` is an ontology, a source as for `load`, or a list of those. Its axioms join the
          input, and no repair removes them.
        - `first_file` lets a repair remove only what the first source alone states.
        - `alternatives` is how many other smallest repairs to look for.
        - `limit` stops the search after so many conflicts. With `full_repair`, the repair breaks
          the unlisted ones too.
        - `roots` tells the root unsatisfiable classes from the derived ones.
        - `method` is `saturation`, `tableau` for acyclic ALCH terminologies only, or `auto`, which
          chooses for each module.
        - `trace` adds the tableau's clashes for `focus` to the report.
        - `on_found` is called with each conflict, a list of `Statement`, as soon as it is found.
        """
        from elasp.results.debugging import debug

        kept = [] if keep is None else flattened([keep])
        with self._call():
            return debug(
                self._ontology,
                self._budget,
                self._executor,
                focus=focus,
                keep=[as_knowledge(each, self._ontology) for each in kept],
                first_file=first_file,
                alternatives=alternatives,
                full_repair=full_repair,
                roots=roots,
                limit=limit,
                method=method,
                trace=trace,
                unique_names=self._settings.unique_names,
                on_found=on_found,
            )

    def explain(
        self,
        axiom: str | Axiom | Triple | Graph,
        *,
        limit: int | None = None,
        on_found: Listener | None = None,
    ) -> Justifications:
        """The justifications of an axiom: the minimal sets of axioms from which it follows.

        The axiom is given as for `entails`. The search stops after `limit` justifications, and
        calls `on_found` with each as soon as it is found. For a fact that does not follow, the
        result has `why_not` and `missing_facts` instead.

        >>> reasoner = elasp.Reasoner(zoo)
        >>> [axiom.text for axiom in reasoner.explain("Polly Type Bird").justifications[0]]
        ['Polly Type Parrot', 'Parrot SubClassOf Bird']
        >>> reasoner.explain("Chick Type Young").why_not[0].text
        'age(Chick, ?years): no such fact is known'
        """
        from elasp.results.debugging import explain

        with self._call():
            if is_rdf(axiom):
                read = read_triples([axiom], self._ontology)
                claims: Sequence[Axiom] = read.axioms or list(read.sources)
            else:
                claims = as_axioms([axiom], self._names)  # type: ignore[list-item]
            if len(claims) != 1:
                raise InputError(f"The triples state {len(claims)} axioms", cure="Ask about one")
            return explain(
                self._ontology,
                claims[0],
                self._budget,
                limit=limit,
                unique_names=self._settings.unique_names,
                on_found=on_found,
            )

    def __repr__(self) -> str:
        return f"<Reasoner of {self._ontology!r}>"
