"""Cyclic EL terminologies under greatest and least fixpoint semantics (gfp and lfp).

In goes a knowledge base of definitions such as `Lion ≡ Animal ⊓ ∃parent.Lion`. Out comes its class
hierarchy, or the evidence for one subsumption.

The definitions become a graph, with a node for each class and an edge for each ∃. Under gfp
semantics, A ⊑ B exactly if A simulates B. The simulation is the greatest relation such that

    A simulates B   ⊢   A has each primitive in the label of B
    A simulates B, and B has an r-edge to B′   ⊢   A has an r-edge to a node that simulates B′

Under lfp semantics, a class that reaches a cycle is empty, and the rest are compared as before. The
method is that of Gu, Lü, Chang and Xu (Journal of Software 25(1), 2014), which rests on theorems of
Baader (IJCAI 2003).

Read the modules in this order:

    terminology             the definitions among the axioms
    graph                   the description graph
    classification          the entry point `classify`, with an example
    bitset_engine, bitsets  the simulation on explicit sets
    bdd_engine, diagrams    the simulation on binary decision diagrams, as in the paper
    evidence, wording       why one subsumption holds or fails
    comparison              where gfp, lfp and OWL's own semantics disagree
"""

from __future__ import annotations

NODE_BUDGET = 300_000
"""How many BDD nodes the engine `auto` computes before it moves to bit sets."""
