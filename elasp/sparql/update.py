"""Parses SPARQL 1.1 Update for one graph. `elasp.bridges.rdflib_store` applies the operations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from elasp.model import Variable
from elasp.sparql.parser import Parser
from elasp.sparql.query import Blank, Block, Pattern, Query
from elasp.sparql.scanner import Scanner
from elasp.syntax.common.names import Names


class Modify(NamedTuple):
    """For the solutions of `where`, delete the triples of one template and insert the other's.

    INSERT DATA and DELETE DATA have no `where`.
    """

    deleted: list[Pattern]
    inserted: list[Pattern]
    where: Query | None


class Clear(NamedTuple):
    """Delete everything."""


def parse_update(
    text: str, names: Names, prefixes: Mapping[str, str], base: str | None
) -> list[Modify | Clear]:
    """The operations in their order. Raises `InputError`."""
    scanner, operations = Scanner(text, None, names, base, prefixes), list[Modify | Clear]()
    while True:
        scanner.prologue()
        if scanner.token.kind != "end":
            operations += _OperationParser(scanner, Query(None, by_value=True)).operation()
        if not scanner.skip(";"):
            scanner.expect_kind("end", "; or its end")
            return operations


class _OperationParser(Parser):
    def operation(self) -> Iterator[Modify | Clear]:
        scanner = self._in
        if scanner.skip("CLEAR", "DROP"):
            scanner.skip("SILENT")
            if scanner.skip("DEFAULT", "ALL"):
                yield Clear()
            elif not scanner.skip("NAMED"):
                raise self._no_named_graphs()
        elif scanner.at("INSERT", "DELETE"):
            yield self._modify()
        elif scanner.at("LOAD"):
            raise scanner.error("An update reads no files", "Parse the file, and add its graph")
        elif scanner.at("WITH", "CREATE", "ADD", "MOVE", "COPY"):
            raise self._no_named_graphs()
        else:
            raise scanner.unexpected("INSERT, DELETE, CLEAR or DROP")

    def _modify(self) -> Modify:
        scanner, query, select = self._in, self._query, self._query.select
        start, deletes = len(scanner.spelt), scanner.take().text.upper() == "DELETE"
        is_data = scanner.skip("DATA")
        is_short = deletes and not is_data and scanner.skip("WHERE")
        deleted, inserted = (self._quads(), []) if deletes else ([], self._quads())
        if any(isinstance(part, Blank) for pattern in deleted for part in pattern):
            raise scanner.invalid("a blank node cannot be deleted")
        if is_data:
            if any(isinstance(part, Variable) for each in deleted + inserted for part in each):
                raise scanner.invalid("DATA cannot hold a variable")
            return Modify(deleted, inserted, None)
        if is_short:
            query.blocks.append(Block(deleted))
            select.where.elements.append(query.blocks[-1])
            select.scope = list(self._reader.variables)
        else:
            if deletes and scanner.skip("INSERT"):
                inserted = self._quads()
            if scanner.at("USING"):
                raise self._no_named_graphs()
            scanner.expect("WHERE")
            select.where, scope = self._group()
            select.scope = list(scope)
        select.columns = select.scope
        query.base, query.variables = scanner.base, scanner.variables_since(start)
        return Modify(deleted, inserted, query)

    def _quads(self) -> list[Pattern]:
        self._in.expect("{")
        template = self._template("an update")
        if self._in.at("GRAPH"):
            raise self._no_named_graphs()
        self._in.expect("}")
        return template
