"""Changes to a knowledge base, at a cost that depends on the change and not on the data.

This package keeps track of what is stated. `elasp.inference.updating` brings the answers up to
date.

    revision  a knowledge base as an original and its differences from that
    overlay   the persistent dictionary that holds the differences
    index     finds an axiom in the original, however it is spelt
    patterns  the stated axioms that match a triple pattern, for rdflib and SPARQL Update
    names     short names in a revised knowledge base
"""
