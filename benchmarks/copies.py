"""Writes renamed copies of an ontology: of its individuals, or of all its names.

python copies.py COUNT individuals|all FILE OUTPUT
"""

from __future__ import annotations

import sys

import elasp
from elasp import model


def main(count: str, scope: str, file: str, output: str) -> None:
    ontology = elasp.load(file)
    kinds = model.NamedIndividual if scope == "individuals" else (model.Entity, model.IRI)
    axioms: dict[model.Axiom, str] = {}
    for index in range(int(count)):

        def rename(part: model.Structure, suffix: str = f"_{index}") -> model.Structure | None:
            is_own = isinstance(part, kinds) and not model.is_reserved(part.iri)
            return type(part)(part.iri + suffix) if is_own else None

        axioms |= {axiom.replace(rename): file for axiom in ontology.sources}
    elasp.Ontology(axioms, prefixes=ontology.prefixes).write(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
