"""From axioms to the normal form that both clingo and the tableau read.

In go the axioms, assertions and rules of `elasp.model`. Out comes a `NormalForm`, in which
concepts, roles, individuals and values are integers, class axioms are simple rules such as
`C ⊓ D ⊑ E`, and DL-safe rules and keys are clauses. `normal_form` has an example.

Read the modules in this order:

    concepts, roles, terms, ranges  the numberings; the role hierarchy and its chains
    terminology                     the simple rules, and the automata for role chains
    expressions, absorption         from class axioms to those rules
    atoms, clauses, deferred        from DL-safe rules and keys to clauses
    assertions                      the facts
    weakening                       what is outside OWL 2 DL, and the caveats for it
    normal_form                     the entry point, which sends each axiom to one of the above

`modules` stands apart: it extracts locality-based modules from axioms.
"""
