"""The tableau: a decision procedure for SROIQ(D), the logic of OWL 2 DL.

In go a terminology from `elasp.normalize` and some nodes with concepts and links. Out comes a
complete graph without a clash, which describes a model, or else the assumptions that the clash
depends on. DL-safe rules are not applied here, but in `elasp.inference`.

The calculus is a variant of that in Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ"
(2006). Inference rules are written `premises ⊢ conclusion`: C(x) says that C is in the label of x,
and r(x, y) that x has a link to y of the role r or of a sub-role.

Read the modules in this order:

    graph            nodes, labels, links and their dependencies; undoing
    propagation      the deterministic rules
    search           the main loop, the ⊔ and ≥ rules, and backjumping; it has an example
    counting         the ≤ rule
    blocking         why the search ends
    values           data values
    disjointness     an optimisation: ruling out disjuncts without trying them
    successor_cache  an optimisation: reusing parts of earlier models
    settings         switches and counters
"""
