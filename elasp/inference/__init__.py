"""The reasoning services: certain answers, entailment and classification.

A knowledge base and a question go in. What comes out is in `answers`: all of it is true, and its
caveats say why it may not be everything. `engine` is the way in, and picks the method.

Certain answers are the main job. Start with the loop in `certain`, and then follow its stages:

    plan/       stage 1: the Datalog program that a question needs
                stage 2, which evaluates that program, is the package `elasp.datalog`
    check/      stage 3: the tableau decides whether a candidate extends to a model
    search/     stage 4: clingo finds other candidates, where cases are open

Around the loop:

    gap         what one question has learnt about the answers between its bounds
    retrieval   from the caller's names to relations, and from rows back to names
    strata      `not known`, aggregates and new individuals
    updating    added and removed assertions
    listing     the program as text, for `elasp translate`; `asp_names` spells its terms

The other services:

    decisions   consistency and entailment for a set of axioms, with the help of entailment/
    hierarchy/  classification; `reduction` and `release` turn its result into axioms
"""
