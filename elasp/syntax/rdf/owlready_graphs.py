"""The triples of an owlready2 world or ontology, read from its quadstore.

Its own writers are not used: they spell `1e-05` as an xsd:decimal, and `inf` as an xsd:double.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal
from typing import Any
from zlib import crc32

import owlready2

from elasp.model import OWL, XSD, Literal
from elasp.structures.memo import Memo
from elasp.syntax.common.iris import loose_iri
from elasp.syntax.rdf import vocabulary as v
from elasp.syntax.rdf.columns import Columns, Node, Triple
from elasp.syntax.rdf.graph import Graph
from elasp.syntax.rdf.nodes import Nodes

_FILE = "<owlready2>"
_OWN_DURATION = r"P(-?[0-9]+)D([0-9]+(?:\.[0-9]+)?(?:e-[0-9]+)?)S"
"""How owlready2 writes a timedelta: without the T, and with the sign on the days."""
_NOT_FINITE = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}


def from_owlready(source: Any) -> Graph:
    """The graph of all ontologies of a world, or of one ontology and those that it imports.

    An owl:imports triple is kept only if the world has not loaded that ontology.
    """
    world, nodes = source.world, Nodes(_FILE, math.inf)
    is_world = isinstance(source, owlready2.World)
    named = Memo[int, str](
        lambda storid: nodes.blank() if storid < 0 else nodes.iri(world._unabbreviate(storid))
    )

    def node(value: Any, datatype: int | str | None) -> Node:
        if datatype is None:
            return named[value]
        if isinstance(datatype, str) or not datatype:
            return nodes.literal(str(value), None, datatype[1:] if datatype else None)
        return _literal(value, named[datatype], nodes)

    filled = {loose_iri(iri): each for iri, each in world.ontologies.items() if len(each.graph) > 1}
    ontologies = [*dict.fromkeys(filled.values())] if is_world else [source]
    triples: list[Triple] = []
    for ontology in ontologies:  # The list grows with the imports.
        for subject, verb, value, datatype in ontology.graph._iter_triples():
            triple = named[subject], named[verb], node(value, datatype)
            imported = triple[1] == v.IMPORTS and _imported(str(triple[2]), world, filled)
            if not imported:
                triples.append(triple)
            elif imported not in ontologies:
                ontologies.append(imported)
    prefixes = {o.name: o.base_iri for o in reversed(ontologies) if o.name.isidentifier()}
    prefixes |= {} if is_world else {"": source.base_iri}
    return Graph(Columns(triples), _FILE, crc32(repr(triples).encode(errors="replace")), prefixes)


def _imported(iri: str, world: Any, filled: dict[str, Any]) -> Any:
    """The ontology with an IRI, unless the world has nothing of it but that name."""
    loaded = (
        o for name, o in world.ontologies.items() if o.loaded and loose_iri(name) == loose_iri(iri)
    )
    return filled.get(loose_iri(iri)) or next(loaded, None)


def _literal(value: object, datatype: str, nodes: Nodes) -> Literal:
    """The literal of a value from the quadstore, in a valid lexical form.

    owlready2 keeps numbers as Python's, and gives every new float the datatype xsd:decimal.
    """
    is_decimal = datatype in (XSD + "decimal", OWL + "real")
    if isinstance(value, float) and not math.isfinite(value):
        return Literal(_NOT_FINITE[repr(value)], XSD + "double" if is_decimal else datatype)
    if isinstance(value, float) and is_decimal:
        return Literal(f"{Decimal(repr(value)):f}", XSD + "decimal")
    if datatype == XSD + "duration" and (own := re.fullmatch(_OWN_DURATION, str(value))):
        seconds = int(own[1]) * 86_400 + Decimal(own[2])
        return Literal(f"{'-' * (seconds < 0)}PT{abs(seconds):f}S", datatype)
    return nodes.literal(str(value), datatype, None)
