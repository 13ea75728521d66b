"""The public face of reasoning."""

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
    """Reasons about an ontology once, and answers many times. Threads take turns.

    `timeout` is in seconds, for each call. When it runs out, a result holds what is certain so far
    and says so in `complete` and `caveats`, and a yes-or-no question raises `Undecided`.
    `rule_semantics` says when a rule fires. `executor` takes the work that splits.
    Without `disjointness_test`, the tableau tries every disjunct; no answer changes.
    With `unique_names`, individuals differ unless stated `owl:sameAs` assertions join them.
    `builtins` gives rules Python functions by IRI. Each computes the first argument of its atom.

    Without a model, all but `is_consistent`, `debug`, `explain` and `translate` raise
    `Inconsistent`.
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

            # The functions stay in this process, where they need not be picklable.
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
        """State more: rdflib triples and graphs, texts as for `with_axioms`, or lists of those.

        It happens whole or not at all. The `Ontology` that was given never changes.
        """
        with self._transaction():
            self._change(added=self._read(statements))

    def remove(self, *statements: Statements) -> None:
        """Take back what was stated, given as for `add`. A value may be spelt in any way.

        What only follows cannot be removed, and trying to gives a `UserWarning`.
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
        """The certain triples as a live rdflib graph. Changes to it are `add` and `remove`.

        A graph has no `caveats`, so each becomes a `UserWarning`.
        """
        from elasp.bridges.rdflib_store import ReasonerGraph

        with self._transaction():
            return ReasonerGraph(self)

    def is_consistent(self) -> bool:
        """Whether the ontology has a model. Raises `Undecided` if that cannot be settled."""
        with self._call():
            return bool(Decision("consistent", self._engine.consistency()))

    def entails(self, *axioms: Statements) -> bool:
        """Whether all follow: axiom texts, rdflib triples and graphs, or the axioms of ontologies.

        Raises `Undecided` if that cannot be settled.
        """
        given = list(statements_in(axioms))
        single = [each for each in given if isinstance(each, str | Axiom)]
        with self._call():
            claims = KnowledgeBase(dict.fromkeys(as_axioms(single, self._names), "<axioms>"))
            triples = read_triples(list(filter(is_rdf, given)), self._ontology)
            for other in (triples, *given):
                if isinstance(other, KnowledgeBase):
                    claims = claims.adding(other)
            if not all(self._revision.upholds(axiom) for axiom in triples.sources):
                claims = KnowledgeBase({SubClassOf(THING, NOTHING): "<triples>"})
            decision = Entailment(self._engine, claims)
        if decision.vacuous:
            raise Inconsistent(NO_MODEL)
        return bool(decision)

    def structurally_disjoint(self, first: str, second: str) -> bool:
        """Whether their structure shows that two Manchester class expressions share no member.

        True is a proof. False proves nothing: `entails` decides.
        """
        from elasp.inference.decisions import are_structurally_disjoint

        one, other = (querying.class_expression(str(text), self._names) for text in (first, second))
        with self._call():
            return are_structurally_disjoint(self._ontology.axioms, one, other, self._budget)

    def instances(self, expression: str) -> Instances:
        """The named individuals that certainly belong to a Manchester class expression."""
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
        """Answer SPARQL, given as text or as a `Path`, over the certain or the `stated` triples.

        The prefixes of the ontology are declared already. A term that the ontology never mentions
        gives a `UserWarning`. SERVICE is refused without `network`. `bindings` gives variables an
        rdflib term or a Python value, of which a string is a literal.
        """
        parsed = querying.read_query(query, self._ontology, self._names, stated, bindings)
        with self._call():
            return querying.answer(
                parsed, self._stated if stated else self._graph, warn_caller, network
            )

    def sqwrl(self, query: str) -> Rows:
        """Answer a SQWRL query: the label of one that the files store, or its text."""
        from elasp.results.sqwrl import answer_sqwrl

        with self._call():
            return answer_sqwrl(
                str(query), self._ontology, self._names, self._reason, self._builtins
            )

    def verify(
        self, *queries: QueryText | Sequence[QueryText], network: bool = False, stated: bool = False
    ) -> Verification:
        """Run queries, given as for `query`, each row of which is a violation."""
        from elasp.results.verification import verify

        read = (
            querying.read_query(q, self._ontology, self._names, stated) for q in flattened(queries)
        )
        with self._call():
            return verify(list(read), self._stated if stated else self._graph, warn_caller, network)

    def materialize(self, *, new: bool = False) -> Materialization:
        """All certain facts about named individuals, or only the `new` ones that no file states."""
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
        """The class hierarchy.

        `gfp` and `lfp` read the ontology as a cyclic EL terminology. Only they take the other
        arguments, which are the options of `elasp classify`.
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
        """The first file with the direct subclass axioms added, as `elasp reason` writes it."""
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
        """The subsumptions on which descriptive, gfp and lfp semantics differ."""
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
        """The ASP program, which plain clingo runs. `str` of it is its text."""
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
        """The root conflicts, and a smallest repair that spares the axioms of `keep`.

        `keep` is an ontology, something that `load` reads, or a list of those. The other options
        are those of `elasp debug`, with `focus` for `--class`. `on_found` is called with each
        conflict as soon as it is found.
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
        """The minimal sets of axioms from which an axiom, given as for `entails`, follows."""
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
