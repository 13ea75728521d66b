"""Merging DL-safe rules through union classes, so that forward chaining can reason by cases.

In goes a knowledge base. Out come new rules that its own rules entail, with a definition for each
class that they introduce. There is one inference rule, where B is the rest of a body:

    C(x) ∧ B → G,   D(x) ∧ B → H   ⊢   (C ⊔ D)(x) ∧ B → G ∨ H

It is from Zhang, Li, Tang and Wang, "Rule Extraction in Combining Description Logics with DL-safe
Rules". docs/merging.md says where this package departs from the paper.

Read the modules in this order:

    forms                 a normal form for rules
    shapes                which rules have the same B, up to a renaming of variables
    extraction            the inference rule
    fixpoint              the entry point `merge`, which applies it until nothing is new
    shape_index           the table in which rules find their partners
    implications, unions  which merges are worth making, given the unions in the ontology
    subsumption           which merged rules are redundant
    naming, shortcuts     the axioms that go with the merged rules
    refusals              why two rules did not merge
"""
