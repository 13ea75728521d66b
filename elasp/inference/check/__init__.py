"""Stage 3: whether a candidate extends to a model of the whole knowledge base.

A candidate satisfies the Datalog program, but has no unnamed individuals and leaves unions of
classes undecided. The tableau tries to supply those. If it cannot, its clash becomes a lemma: a
clause that the axioms entail and that the candidate breaks.

The quick check tests one individual of each kind:

    abstraction     groups the individuals into kinds
    neighbourhoods  what their named neighbours already satisfy
    completion      runs the tableau on one kind
    kinds           judges the completions, splits kinds, and collects lemmas

The slow check decides the cases that the quick one cannot:

    abox_tableau    one tableau over many individuals
    model_reader    the atoms of the model that it finds
    together        holds a candidate against that tableau
"""
