"""All certain facts about named individuals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, filterfalse, groupby, islice, repeat, starmap, tee
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeVar, cast

from elasp.inference.answers import Facts
from elasp.model import (
    NOTHING,
    THING,
    XSD,
    Class,
    KnowledgeBase,
    Literal,
    SameIndividual,
)
from elasp.model.assertions import Pairs
from elasp.rendering import columns, escaping, rdf, tables
from elasp.rendering.columns import PredicateColumns, TriplesBySubject
from elasp.rendering.json_text import json_pieces
from elasp.rendering.style import paint
from elasp.results.answers import TabularResult
from elasp.results.base import Result, warn_caller
from elasp.sparql.terms import (
    SAME_AS,
    SUBCLASS_OF,
    TYPE,
    Row,
    Term,
    Triple,
    canonical,
    predicate_triples,
    rdf_term,
)
from elasp.structures.memo import Memo
from elasp.syntax.common.names import Names
from elasp.syntax.common.spelling import typed_number

if TYPE_CHECKING:
    import pandas
    from rdflib import Graph, URIRef
    from rdflib.term import Identifier

    from elasp.results.spellings import StatedLiterals

T = TypeVar("T")

_FIRST, _SECOND = itemgetter(0), itemgetter(1)
_COLUMNS = ("subject", "predicate", "object")
_VERBS: dict[Term, str] = {TYPE: "type", SAME_AS: "same as"}


class Materialization(Result):
    """The answer of `Reasoner.materialize`: the certain facts about named individuals.

    They are types, links, data values, equalities, and the tuples of the predicates that rules
    introduce. `graph` and `to_pandas` give them as triples.

    >>> facts = elasp.Reasoner(zoo).materialize(new=True)
    >>> facts.graph.query("ASK { :Chick a :Bird }").askAnswer
    True
    """

    formats = (*Result.formats, "table", "csv", "tsv", *rdf.FORMATS)

    def __init__(self, facts: Facts, knowledge: KnowledgeBase, only_new: bool = False) -> None:
        super().__init__(facts.caveats if facts.consistent else ())
        self._facts = new_facts(facts, knowledge) if only_new else _in_canonical_spelling(facts)
        self._knowledge = knowledge
        self._names = Names(knowledge)

    @cached_property
    def graph(self) -> Graph:
        """The facts in an rdflib graph. Tuples that do not fit a triple are only in `tuples`."""
        self._warn_of_unwritable()
        graph, spellings = rdf.to_graph((), self._knowledge.prefixes), self._spellings
        convert = cache(rdf.to_rdflib)
        for subject, verb, end in self._triples(as_stated=True):
            is_string = type(end) is Literal and end.datatype == XSD + "string"
            value = spellings.to_rdflib(subject.iri, verb.iri, end) if is_string else convert(end)  # type: ignore[union-attr, arg-type]
            graph.add((convert(subject), convert(verb), value))
        return graph

    def to_pandas(self) -> pandas.DataFrame:
        """The triples as a pandas DataFrame of Python values, with IRIs as strings.

        A frame has no `caveats`, so each becomes a `UserWarning`.
        """
        self._warn_of_unwritable()
        rows: list[Row] = [tuple(map(rdf_term, triple)) for triple in self._triples()]
        return TabularResult(list(_COLUMNS), rows, self._names, self.caveats).to_pandas()

    @cached_property
    def _spellings(self) -> StatedLiterals:
        from elasp.results.spellings import StatedLiterals

        return StatedLiterals(self._knowledge)

    @cached_property
    def tuples(self) -> dict[URIRef, list[tuple[Identifier, ...]]]:
        """The tuples of each predicate that the rules introduce."""
        from rdflib import URIRef

        return {
            URIRef(predicate.iri): [tuple(map(rdf.to_rdflib, row)) for row in rows]
            for predicate, rows in sorted(self._facts.predicates.items())
        }

    def _classes(self) -> list[Class]:
        return sorted(c for c in self._facts.types if isinstance(c, Class) and c != THING)

    def _relations(self, facts: Facts, predicates: bool) -> Iterator[PredicateColumns]:
        """The facts as columns of triples; with `predicates`, also the tuples of the rules."""
        if not facts.consistent:
            yield [THING], SUBCLASS_OF, [NOTHING]
        for named in self._classes():
            yield facts.types[named], TYPE, repeat(named)
        binary: list[tuple[Term, Sequence[tuple[Term, Term]]]] = [(SAME_AS, facts.same)]
        for verb, pairs in (*binary, *sorted(facts.links.items()), *sorted(facts.values.items())):
            yield map(_FIRST, pairs), verb, map(_SECOND, pairs)
        for predicate, rows in sorted(facts.predicates.items()) if predicates else ():
            for verb, group in groupby(predicate_triples(predicate, rows), _SECOND):
                subjects, objects = tee(group)
                yield map(_FIRST, subjects), verb, map(itemgetter(2), objects)

    def _triples(self, predicates: bool = True, as_stated: bool = False) -> TriplesBySubject:
        facts = self._spellings.of_facts(self._facts) if as_stated else self._facts
        return TriplesBySubject(self._relations(facts, predicates))

    def _tables(self) -> dict[str, Iterator[Iterable[tuple[Term, ...]]]]:
        """The rows under each key of the JSON form, in groups whose rows are of one length."""
        facts = self._facts

        def triples(verb: Term, pairs: Sequence[tuple[Term, Term]]) -> Iterable[Triple]:
            return zip(map(_FIRST, pairs), repeat(verb), map(_SECOND, pairs))

        def tuples(predicate: Term, rows: Sequence[tuple[Term, ...]]) -> Iterable[tuple[Term, ...]]:
            return ((predicate, *row) for row in rows)

        return {
            "types": (zip(facts.types[named], repeat(named)) for named in self._classes()),
            "links": starmap(triples, sorted(facts.links.items())),
            "values": starmap(triples, sorted(facts.values.items())),
            "same": iter([facts.same]),
            "tuples": (
                tuples(predicate, list(alike))
                for predicate, rows in sorted(facts.predicates.items())
                for _, alike in groupby(rows, len)
            ),
        }

    def _json(self) -> dict[str, object]:
        shown = Memo[Term, object](_json_term).__getitem__
        return {"consistent": self._verdict(self._facts.consistent)} | {
            key: [list(map(shown, row)) for rows in groups for row in rows]
            for key, groups in self._tables().items()
        }

    def _json_pieces(self) -> Iterator[str]:
        import json

        spelt = Memo[Term, str](lambda term: json.dumps(_json_term(term))).__getitem__

        def array(groups: Iterable[Iterable[tuple[Term, ...]]]) -> Iterator[str]:
            start = "["
            for rows in map(iter, groups):
                while piece := list(islice(rows, columns.TRIPLES_A_PIECE)):
                    one_row = "[" + ", ".join(["%s"] * len(piece[0])) + "]"
                    template = ", ".join([one_row] * len(piece))
                    yield start + template % tuple(map(spelt, chain.from_iterable(piece)))
                    start = ", "
            yield "[]" if start == "[" else "]"

        return json_pieces(
            {"consistent": self._verdict(self._facts.consistent)}
            | {key: array(groups) for key, groups in self._tables().items()}
            | {"complete": self.complete, "caveats": list(self.caveats)}
        )

    def _text(self, colour: bool) -> str:
        return "".join(self._text_pieces(colour))

    def _text_pieces(self, colour: bool) -> Iterator[str]:
        if not self._facts.consistent:
            yield "not consistent\n"
            return

        @cache
        def shown(term: Term) -> str:
            number = typed_number(term) if isinstance(term, Literal) else None
            text = number or _VERBS.get(term) or tables.caption(term, self._names)
            quoted = isinstance(term, Literal) and term.datatype == XSD + "string"
            return escaping.terminal(f'"{text}"' if quoted else text)

        triples = self._triples(predicates=False)
        for piece in triples.pieces():
            lines = []
            for individual, facts in groupby(triples[piece], _FIRST):
                lines.append(paint(shown(individual), "bold", colour) + "\n")
                for verb, group in groupby(facts, _SECOND):
                    objects = ", ".join(sorted(map(shown, map(itemgetter(2), group))))
                    lines.append(f"  {paint(shown(verb), 'cyan', colour)}: {objects}\n")
            yield "".join(lines)
        for predicate, rows in sorted(self._facts.predicates.items()):
            for some in tables.in_pieces(rows):
                yield "".join(f"{shown(predicate)}({', '.join(map(shown, r))})\n" for r in some)

    def _warn_of_unwritable(self) -> None:
        warn_caller(t for t in unwritable(self._facts, self._names) if t not in self.caveats)

    def _pieces(self, format: str, colour: bool) -> Iterable[str]:
        if format in Result.formats:
            return self._json_pieces() if format == "json" else self._text_pieces(colour)
        self._warn_of_unwritable()
        if format in rdf.FORMATS:
            return rdf.write_in_pieces(
                self._triples(as_stated=True), format, self._knowledge.prefixes
            )
        if format == "table":
            return tables.text_pieces(_COLUMNS, self._triples(), self._names, False)
        write = tables.csv_pieces if format == "csv" else tables.tsv_pieces
        return write(_COLUMNS, self._triples())

    def _html(self) -> str:
        return tables.html_table(_COLUMNS, self._triples(), self._names)

    def __repr__(self) -> str:
        count = sum(1 for groups in self._tables().values() for rows in groups for _ in rows)
        count += not self._facts.consistent
        return f"<Materialization: {count} facts{'' if self.complete else ', incomplete'}>"


def _json_term(term: Term) -> object:
    return tables.json_term(term) if isinstance(term, Literal) else term.fields()[0]


def unwritable(facts: Facts, names: Names) -> list[str]:
    """Caveats for the predicates whose tuples do not fit into triples."""
    return [
        f"The tuples of {names.short(predicate)} do not fit into triples. Text and JSON have them."
        for predicate, rows in sorted(facts.predicates.items())
        if sum(1 for _ in predicate_triples(predicate, rows)) < len(rows)
    ]


def _in_canonical_spelling(facts: Facts) -> Facts:
    """The facts with each value spelt as a query gives it."""

    def respelt(rows: list[Any]) -> list[Any]:
        terms = set(chain.from_iterable(rows))
        spellings = ((term, canonical(term)) for term in terms if type(term) is Literal)
        changed = {old: new for old, new in spellings if old != new}
        return [tuple(map(changed.get, row, row)) for row in rows] if changed else rows

    return facts._replace(
        values={attribute: respelt(values) for attribute, values in facts.values.items()},
        predicates={predicate: respelt(rows) for predicate, rows in facts.predicates.items()},
    )


def new_facts(facts: Facts, knowledge: KnowledgeBase) -> Facts:
    """The facts that no assertion states, with their values in the canonical spelling."""
    facts = _in_canonical_spelling(facts)
    table, others = knowledge.tabulated
    individuals = list(table.individuals)
    literals = list(map(canonical, table.literals))
    equal: dict[object, set[SameIndividual]] = {}
    for axiom in others:
        if isinstance(axiom, SameIndividual):
            for individual in axiom.individuals:
                equal.setdefault(individual, set()).add(axiom)

    def untold(found: list[T], told: Iterable[object]) -> list[T]:
        return list(filterfalse(set(told).__contains__, found))

    def pairs(told: Pairs | None, objects: Sequence[object]) -> Iterable[object]:
        starts, ends = told or ((), ())
        return zip(
            map(individuals.__getitem__, starts), map(objects.__getitem__, ends), strict=True
        )

    return facts._replace(
        types={
            c: untold(found, map(individuals.__getitem__, table.types.get(cast(Class, c), ())))
            for c, found in facts.types.items()
        },
        links={
            p: untold(f, pairs(table.links.get(p), individuals)) for p, f in facts.links.items()
        },
        values={
            p: untold(f, pairs(table.values.get(p), literals)) for p, f in facts.values.items()
        },
        same=[(a, b) for a, b in facts.same if equal.get(a, set()).isdisjoint(equal.get(b, ()))],
    )
