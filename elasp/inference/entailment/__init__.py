"""Entailment by refutation: an axiom follows if no model has a counterexample to it.

`elasp.inference.decisions` drives these modules, and classification uses the last two.

    counterexamples  for each kind of axiom, what a counterexample would be
    representatives  finitely many data values that can stand for all in a counterexample
    subsumption      whether a concept can have a member, and which names are above it
    assertion_model  the same for a concept that reaches a nominal, and so meets the assertions
"""
